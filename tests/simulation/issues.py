"""Random terms of issue: new business, take-ons and conversions."""

from calendar import monthrange
from datetime import date, timedelta
from decimal import Decimal

from msgspec.structs import replace

from policyadmin.contracts.calendar import add_months, add_years
from policyadmin.contracts.facts import Conversion, PolicyWritten
from policyadmin.contracts.people import Address, Beneficiary, People, Person
from policyadmin.contracts.terms import COVERED, Mode, Status
from tests.simulation import riders
from tests.simulation.economy import products, reference_data

_RELATIVE = Person("relative", "Lee", Address("1 Elm Street"))
_OLD_STATUSES = [*Status, *[Status.IN_FORCE] * 12, *[Status.PAID_UP, Status.EXTENDED_TERM] * 3]


def dollars_up_to(random, most):
    return Decimal(random.randint(1, max(1, int(most * 100)))).scaleb(-2)


def beneficiaries(random):
    names = random.sample(("Ann", "Bo", "Cy", "Di"), random.randint(0, 4))
    return tuple(
        Beneficiary(name, Decimal(random.choice((100, 100, 35))), random.random() < 0.3)
        for name in names
    )


def issue(number, code, random):
    product = products()[code][0].product
    year, month = random.randint(1985, 1992), random.choice((1, 2, *range(1, 13)))
    day = random.choice((random.randint(1, 28), 29, 30, 31))
    issued = date(year, month, min(day, monthrange(year, month)[1]))
    # The oldest lives reach the end of their plans.
    age = random.choice((random.choice(product.ages), product.max_age))
    terms = PolicyWritten(
        reference=f"issue:{number}",
        on=issued,
        product=code,
        product_version=1,
        birth_date=add_years(issued, -age) - timedelta(days=random.randint(1, 150)),
        sex=random.choice("MF"),
        face_amount=Decimal(random.choice((1000, 10_000, 123_457))).quantize(Decimal("0.01")),
        people=People(
            Person(number, f"Insured {number}"),
            third_party=random.choice((None, None, _RELATIVE)),
            beneficiaries=beneficiaries(random),
        ),
        risk_class=random.choice(product.risk_classes),
        state=random.choice(("", "NY", "CA")),
        premium_mode=random.choice((Mode.ANNUAL, *Mode)),
        automatic_premium_loan=random.random() < 0.35,
        nonforfeiture_option=random.choice((None, "paid_up", "extended_term")),
    )
    if product.family == "adjustable" and random.random() < 0.6:
        plan = random.choice(("life", "term", "endowment"))
        terms = replace(terms, plan=plan, premium_to_age=age + random.randint(3, 22))
    if product.family == "flexible" and random.random() < 0.5:
        # Only a monthly part has a grace that can pass the anniversary.
        terms = replace(terms, premium_mode=Mode.MONTHLY)
    if random.random() < 0.2:
        # Far above the net premium, so that premium not yet earned is much of the cash value.
        terms = replace(terms, annual_premium=round(terms.face_amount * Decimal("0.3"), 2))
    if random.random() < 0.1:
        terms = replace(terms, delivered_on=issued + timedelta(days=random.randint(0, 60)))
    if random.random() < 0.4:
        terms = _taken_on(terms, product, random)
    contract = reference_data([]).contract(terms)
    return riders.attach_some(terms, contract, random)


def miskeyed(terms, random):
    slips = (
        {"face_amount": terms.face_amount * 2},
        {"sex": "F" if terms.sex == "M" else "M"},
        {"premium_mode": random.choice(list(Mode)), "state": "CA", "automatic_premium_loan": True},
        {"on": add_months(terms.on, -1), "birth_date": add_months(terms.birth_date, -1)},
    )
    return replace(terms, reference=f"{terms.reference}:miskeyed", **random.choice(slips))


def _taken_on(terms, product, random):
    paid_to = add_months(terms.on, terms.premium_mode.months * random.randint(1, 12))
    paid_to = add_years(paid_to, random.randint(0, 10))
    if random.random() < 0.4:
        return replace(terms, paid_to_date=paid_to)
    status, most = random.choice(_OLD_STATUSES), terms.face_amount / 10
    gap = random.choice((0, random.randint(-28, 70), random.randint(0, 900)))
    lent = status in COVERED and random.random() < 0.5
    saved = product.family == "flexible" and random.random() < 0.7
    old = Conversion(
        on=paid_to + timedelta(days=gap),
        status=status,
        loan_balance=dollars_up_to(random, most) if lent else Decimal("0.00"),
        suspense=random.choice((Decimal("0.00"), dollars_up_to(random, most))),
        endowment=dollars_up_to(random, most * random.choice((1, 15))) if saved else None,
    )
    return replace(terms, paid_to_date=random.choice((paid_to, paid_to, None)), conversion=old)
