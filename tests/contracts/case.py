"""One policy in a `book`, for histories that need no other.

Unless a test says otherwise it is 10,000 of adjustable whole life, issued on 10 May 2001 at age 35
for 600 a year. That product needs no index or price, and `life_table` gives its values.
"""

import re
from decimal import ROUND_HALF_UP, Decimal

from policyadmin.contracts.facts import WarningSent
from policyadmin.contracts.servicing.status import FactRefused
from policyadmin.policies import revising
from policyadmin.policies.admission import Submission
from policyadmin.policies.models import QueueItem
from policyadmin.reference import product_files
from tests.contracts.life_table import whole_life_value
from tests.simulation.audit import balances
from tests.support.book import TESTER, day

NUMBER = "P"
_DATES = ("as_of", "paid_to_date", "grace_ends")


def usd(amount):
    return Decimal(f"{amount:.6f}").quantize(Decimal("0.01"), ROUND_HALF_UP)


def value_in(year):
    """The usual policy's cash value on its anniversary in that year."""
    return float(usd(10_000 * whole_life_value(35, year - 2001)))


def value_between(year, share):
    return value_in(year) * (1 - share) + value_in(year + 1) * share


class Case:
    def __init__(self, book):
        self.book = book

    def write(self, product="AL", *, issued="2001-05-10", premium=600, **terms):
        self.book.write(NUMBER, product, issued=issued, premium=premium, **terms)

    def variant(self, code, more_settings):
        """Define a built-in product again with more in its file, and return its new code."""
        text = product_files.built_in_files()[code].decode().replace(f'"{code}"', '"VARIANT"', 1)
        # One issue age is enough, and far quicker to rehearse.
        text = re.sub(r"(min|max)_age = \d+", r"\1_age = 35", text)
        with revising.revising(TESTER) as editor:
            editor.define_product(product_files.read_product(f"{text}\n{more_settings}".encode()))
        return "VARIANT"

    def tell(self, kind, on, **fields):
        return self.book.load(NUMBER, kind, on, **fields)

    def pay(self, on, amount, **fields):
        return self.book.pay(NUMBER, on, amount, **fields)

    def reverse(self, reference, on):
        return self.book.reverse(NUMBER, reference, on)

    def warn(self, on, due, last_day, role="owner"):
        """Record that a lapse warning was sent."""
        sent = {"role": role, "addressee": "Pat", "address": "1 Elm St", "channel": "print"}
        return self.tell(WarningSent, on, due=day(due), last_day=day(last_day), **sent)

    def submission(self, kind, on, **fields):
        return [Submission(NUMBER, self.book.fact(kind, on, **fields))]

    def view(self, **when):
        return self.book.view(NUMBER, **when)

    def shows(self, through, **expected):
        """Run the cycle, and check these figures of the policy's standing."""
        self.book.cycle(through)
        now = self.view().standing
        assert {name: getattr(now, name) for name in expected} == {
            name: day(figure) if name in _DATES else _exact(figure)
            for name, figure in expected.items()
        }
        return now

    def events(self, kind):
        return self.book.consequences(NUMBER, kind)

    def only(self, kind):
        (event,) = self.events(kind)
        return event

    def dates(self, kind):
        entries = self.view().history.entries()
        return [str(entry.on) for entry in entries if isinstance(entry.consequence, kind)]

    def refusals(self):
        return [refusal.reason for refusal in self.events(FactRefused)]

    def queue(self):
        still_open = QueueItem.objects.filter(number=NUMBER, closed_at=None).order_by("on")
        return [item.matter for item in still_open]

    def has_books(self, **debit_balances):
        assert balances(NUMBER) == {name: usd(sum_) for name, sum_ in debit_balances.items()}


def _exact(figure):
    return usd(figure) if isinstance(figure, int | float) else figure
