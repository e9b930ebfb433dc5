"""Seeded books for the benchmarks. Every policy pays its annual premium in cash, when due."""

import random
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from itertools import islice

from msgspec.structs import replace

from benchmarks.measuring import BY
from policyadmin.contracts import form
from policyadmin.contracts.calendar import add_months, add_years
from policyadmin.contracts.engine import advance
from policyadmin.contracts.facts import PaymentReceived, PolicyWritten
from policyadmin.contracts.people import Address, Beneficiary, People, Person
from policyadmin.contracts.policy import Policy
from policyadmin.policies import admission, revising
from policyadmin.policies.admission import Submission
from policyadmin.reference import feeds

MIXED = ("COL-WL", "FPLI-65", "VL-WL", "AL")
FIRST_NAMES = ("Ada", "Ben", "Carmen", "Dev", "Elif", "Grace", "Hiro", "Inés", "José", "Zoë")
SYLLABLES = ("an", "ber", "cas", "del", "fer", "gon", "har", "iz", "kow", "lin", "ros", "sán")
BATCH = 5000


def load_market(first_year=1975, last_year=2024):
    """Invented series that wander as the real ones do."""
    rng, index, price = random.Random(1), 50.0, 10.0
    with revising.revising(BY) as editor:
        for month in range(12 * (last_year - first_year + 1)):
            on = add_months(date(first_year, 1, 1), month)
            index, price = index * rng.gauss(1.0025, 0.003), price * rng.gauss(1.007, 0.03)
            editor.publish_index("CWUR0000SA0", on, Decimal(f"{index:.3f}"))
            editor.publish_price("EQUITY", on, Decimal(f"{price:.4f}"))
        editor.declare_rate("FPLI-65", date(first_year, 1, 1), Decimal("0.045"))


def policies(numbers, first_day, days=365, products=MIXED, ages=(25, 50)):
    """The same policies for the same arguments, issued over `days` from `first_day`."""
    for n in numbers:
        rng = random.Random(n)
        issued, face = first_day + timedelta(rng.randrange(days)), 5000 * rng.randint(2, 100)
        surname = "".join(rng.choices(SYLLABLES, k=3)).title()
        address = Address(f"{rng.randint(1, 9999)} Elm Street", "Springfield", "IL", "62704")
        insured = Person(f"person-{n}", f"{rng.choice(FIRST_NAMES)} {surname}", address)
        heir = Beneficiary(f"{rng.choice(FIRST_NAMES)} {surname}")
        number = f"P{n:07}"
        terms = PolicyWritten(
            reference=admission.issue_reference(number),
            on=issued,
            product=products[n % len(products)],
            birth_date=add_years(issued, -rng.randint(*ages)) - timedelta(rng.randrange(150)),
            sex=rng.choice("MF"),
            face_amount=Decimal(face),
            annual_premium=Decimal(face // 25),
            people=People(insured, beneficiaries=(heir,)),
        )
        yield Submission(number, terms)


def with_two_riders(submission):
    number, terms = submission
    riders = {"accidental_death": f"{terms.face_amount:.2f}", "term_rider": "50000.00"}
    return Submission(number, replace(terms, riders=riders))


def _whole_premium(terms):
    if not terms.riders:
        return terms.annual_premium
    data = _products()
    terms = form.pinned(terms, data)
    return advance(Policy(terms), [terms], data, terms.on).policy.annual_premium


_products = cache(feeds.current)


def payments(written, duration):
    for number, terms in written:
        on, amount = add_years(terms.on, duration), _whole_premium(terms)
        yield Submission(
            number, PaymentReceived(reference=f"{number}-{duration}", on=on, amount=amount)
        )


def record(submissions):
    submissions = iter(submissions)
    while batch := list(islice(submissions, BATCH)):
        assert not admission.record(batch, BY).refused


def with_first_payments(written):
    for submission in written:
        yield submission
        yield from payments([submission], 0)
