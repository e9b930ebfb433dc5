"""A book for tests to write dated histories in. It runs the real operations on the real database.

book.index("2000-01", growth=0.03)
book.write("P1", "COL-WL", issued="2001-05-10", age=35, face=10_000, premium=600)
book.pay("P1", "2001-05-10", 600)
book.cycle("2002-05-10")
assert book.standing("P1").death_benefit == 10_300
"""

from datetime import date
from decimal import Decimal
from itertools import count

from policyadmin.contracts import facts
from policyadmin.contracts.calendar import add_months, add_years
from policyadmin.contracts.people import People, Person
from policyadmin.cycle import runs
from policyadmin.policies import admission, desk, revising, verifying, viewing
from policyadmin.policies.admission import Submission

CPI_W = "CWUR0000SA0"
TESTER = "operator:test"


def day(text):
    """A date from YYYY-MM-DD, or a month's first day from YYYY-MM."""
    if text is None or isinstance(text, date):
        return text
    return date.fromisoformat(text if len(text) > 7 else f"{text}-01")


def money(amount):
    return None if amount is None else Decimal(str(amount))


def written(number, product="COL-WL", *, issued, age=35, face=10_000, premium=None, **terms):
    """An issue, on a life whose birthday was a month before it."""
    terms.setdefault("reference", admission.issue_reference(number))
    terms.setdefault("birth_date", add_months(add_years(day(issued), -age), -1))
    terms.setdefault("sex", "M")
    terms.setdefault("people", People(Person(f"{number}:insured", f"Insured {number}")))
    terms["paid_to_date"] = day(terms.pop("paid_to", None))
    return facts.PolicyWritten(
        on=day(issued),
        product=product,
        face_amount=money(face),
        annual_premium=money(premium),
        **terms,
    )


class Book:
    def __init__(self):
        self._references = (f"R{n:05}" for n in count(1))

    def index(self, first, last="2025-09", *, growth=0.0, series=CPI_W, values=None):
        """Monthly values from 100, rising by `growth` each January; `values` overrides months."""
        given = {day(month): money(value) for month, value in (values or {}).items()}
        with revising.revising(TESTER, confirmed=True) as editor:
            for month in _months(first, last):
                value = money(f"{100 * (1 + growth) ** (month.year - day(first).year):.6f}")
                editor.publish_index(series, month, given.get(month, value))

    def prices(self, first, last="2025-09", *, growth=0.0, fund="EQUITY", values=None):
        """A price on the first of each month, from 100, rising smoothly by `growth` a year."""
        given = {day(on): money(price) for on, price in (values or {}).items()}
        steady = {
            month: money(f"{100 * (1 + growth) ** (n / 12):.9f}")
            for n, month in enumerate(_months(first, last))
        }
        with revising.revising(TESTER, confirmed=True) as editor:
            for on, price in (steady | given).items():
                editor.publish_price(fund, on, price)

    def change(self, change):
        """Make one of `policyadmin.reference.changes`."""
        return revising.make_change(change, TESTER, confirmed=True)

    def fact(self, kind, on, **fields):
        fields.setdefault("reference", next(self._references))
        for name in fields.keys() & {"amount", "face_amount", "annual_premium"}:
            fields[name] = money(fields[name])
        return kind(on=day(on), **fields)

    def record(self, *submissions):
        """As from a file: the next cycle acts on them."""
        admitted = admission.record([Submission(*pair) for pair in submissions], TESTER)
        for refusal in admitted.refused.values():
            raise refusal
        return admitted

    def write(self, number, product="COL-WL", **terms):
        self.record((number, written(number, product, **terms)))

    def load(self, number, kind, on, **fields):
        """Record one fact as from a file, and return its reference."""
        fact = self.fact(kind, on, **fields)
        self.record((number, fact))
        return fact.reference

    def pay(self, number, on, amount, **fields):
        return self.load(number, facts.PaymentReceived, on, amount=amount, **fields)

    def reverse(self, number, reference, on):
        return self.load(number, facts.FactReversed, on, reverses=reference, reason="A test.")

    def post(self, number, kind, on, **fields):
        """As at a clerk's desk: acted on at once, or refused."""
        return desk.post([Submission(number, self.fact(kind, on, **fields))], TESTER).effects[0]

    def cycle(self, through):
        return runs.run_here(day(through), TESTER)

    def view(self, number, as_of=None, known_at=None):
        return viewing.view(number, day(as_of), known_at)

    def standing(self, number, as_of=None):
        return self.view(number, as_of).standing

    def consequences(self, number, kind):
        """Those of a kind that stand, in the contract's order."""
        entries = self.view(number).history.entries()
        return [entry.consequence for entry in entries if isinstance(entry.consequence, kind)]

    def faults(self):
        return verifying.verify().faults


def _months(first, last):
    month = day(first)
    while month <= day(last):
        yield month
        month = add_months(month, 1)
