"""A clerk backdates a payment by forty years on a monthly policy, so every later premium moves."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from benchmarks import books
from benchmarks.measuring import BY, show, stopwatch
from policyadmin.contracts.calendar import add_months
from policyadmin.contracts.facts import PaymentReceived
from policyadmin.contracts.terms import Mode
from policyadmin.cycle.runs import run_here
from policyadmin.policies import desk
from policyadmin.policies.admission import Submission

ISSUED = date(1980, 1, 15)
MONTHS = 481
MONTHLY_PREMIUM = Decimal("350.00")


def main():
    books.load_market()
    written = list(books.policies(range(len(books.MIXED)), ISSUED, days=1, ages=(25, 25)))
    for number, terms in written:
        monthly = replace(
            terms,
            premium_mode=Mode.MONTHLY,
            face_amount=Decimal(25_000),
            annual_premium=Decimal(4000),
        )
        books.record([Submission(number, monthly), *(_payment(number, m) for m in range(MONTHS))])
    run_here(add_months(ISSUED, MONTHS - 1), BY)
    for number, terms in written:
        late = Submission(number, replace(_payment(number, 0).fact, reference=f"{number}-late"))
        with stopwatch() as watch:
            (effect,) = desk.post([late], BY).effects
        show(terms.product, f"{watch.seconds:.2f} s; {len(effect.undone):,} entries undone")


def _payment(number, month):
    on, reference = add_months(ISSUED, month), f"{number}-{month}"
    return Submission(number, PaymentReceived(reference=reference, on=on, amount=MONTHLY_PREMIUM))
