"""Products for tests to vary, and a plain second calculation of the factors behind them."""

import tomllib

import tomli_w

import valuation
from policyadmin.policies import revising, viewing
from policyadmin.reference.product_files import built_in_files, read_product
from tests.support.book import TESTER

FOREVER = "2200-01-01"


def variant(base, code="MINE", ages=(35, 35), **changes):
    """A built-in product's file with some settings changed. Few ages keep it quick to load."""
    fields = tomllib.loads(built_in_files()[base].decode())
    fields |= {"code": code, "min_age": ages[0], "max_age": ages[1]}
    for name, change in changes.items():
        fields[name] = fields.get(name, {}) | change if isinstance(change, dict) else change
    return tomli_w.dumps(fields).encode()


def define(base, code="MINE", ages=(35, 35), **changes):
    with revising.revising(TESTER) as editor:
        return editor.define_product(read_product(variant(base, code, ages, **changes)))


def column(book, number, name):
    """One figure from each row of a policy's years, by duration."""
    rows = viewing.as_json(book.view(number))["years"]
    return [None if row[name] is None else float(row[name]) for row in rows]


class Textbook:
    """Commutation functions, sharing only the table's rates with the code under test."""

    def __init__(self, table, interest, multiple=1):
        self.q = [min(1, multiple * q) for q in valuation.table(table).rates]
        self.D, self.C = [1.0], []
        for q in self.q:
            self.C.append(self.D[-1] * q / (1 + interest))
            self.D.append(self.D[-1] * (1 - q) / (1 + interest))

    def term(self, age, to_age=None):
        return sum(self.C[age:to_age]) / self.D[age]

    def endowment(self, age, to_age):
        return self.term(age, to_age) + self.D[to_age] / self.D[age]

    def annuity(self, age, to_age=None):
        return sum(self.D[age:to_age]) / self.D[age]

    def premium(self, age):
        return self.term(age) / self.annuity(age)

    def reserve(self, age, duration):
        return self.term(age + duration) - self.premium(age) * self.annuity(age + duration)

    def adjusted_premium(self, age):
        """For whole life, under the older law."""
        premium = 0.0
        for _ in range(50):
            premium = (self.term(age) + 0.02 + 0.65 * min(premium, 0.04)) / self.annuity(age)
        return premium

    def cash_value(self, age, duration):
        future = self.adjusted_premium(age) * self.annuity(age + duration)
        return max(0.0, self.term(age + duration) - future)

    def extended_term(self, age, value):
        """The years, with their fraction, for which `value` buys coverage of 1."""
        years = 0
        while self.term(age, age + years + 1) <= value:
            years += 1
        spent, next_year = self.term(age, age + years), self.C[age + years] / self.D[age]
        return years + (value - spent) / next_year
