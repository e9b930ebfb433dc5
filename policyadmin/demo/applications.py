"""Who is insured, and on what terms."""

from datetime import date, timedelta
from decimal import Decimal
from random import Random
from typing import NamedTuple

from msgspec.structs import replace

from policyadmin.contracts.calendar import add_months, add_years, months_between, whole_years
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.people import People
from policyadmin.contracts.terms import Mode, Sex
from policyadmin.demo import names
from policyadmin.demo.figures import OLDEST_POLICY_YEARS

# For this long the book has been kept here, payment by payment. Older policies were taken on.
MONTHS_LIVE = 15

_NEW_TABLE = date(2017, 1, 1)
_ADULT = 21
_FACES = (10, 15, 20, 25, 25, 30, 40, 50, 50, 50, 75, 100, 100, 100, 150, 200, 250, 500)


class Line(NamedTuple):
    """A line of business: its products before and since the 2017 table, and who may buy them."""

    older: str
    current: str
    ages: range
    weight: int


INDEXED = Line("COL-WL-1980", "COL-WL-2017", range(_ADULT, 66), 8)
FLEXIBLE = Line("FPLI-65", "FPLI-2017", range(26, 55), 4)
VARIABLE = Line("VL-WL", "VL-2017", range(66), 4)
ADJUSTABLE = Line("AL", "AL-2017", range(71), 4)
LINES = (INDEXED, FLEXIBLE, VARIABLE, ADJUSTABLE)


class Applicant(NamedTuple):
    people: People
    family: str
    sex: Sex
    born: date


def went_live(today: date) -> date:
    return add_months(today.replace(day=1), -MONTHS_LIVE)


def applicant(dice: Random, key: str, born: date, issued: date) -> Applicant:
    """A child's policy is owned by a parent."""
    family, home = names.family_name(dice), names.address(dice)
    sex: Sex = dice.choice(("F", "M"))
    insured = names.person(dice, f"{key}-1", names.full_name(dice, family, sex), home)
    people = People(insured, beneficiaries=names.beneficiaries(dice, family))
    if whole_years(born, issued) < _ADULT or dice.random() < 0.05:
        owner = names.person(dice, f"{key}-2", names.full_name(dice, family), home)
        people = replace(people, owner=owner)
    return Applicant(people, family, sex, born)


def issue_date(dice: Random, line: Line, today: date) -> date:
    """Sales have grown, so recent years have more policies."""
    while True:
        day = today - timedelta(days=int(dice.random() ** 1.7 * 365 * OLDEST_POLICY_YEARS))
        # A January anniversary needs an October's index, and one October was never published.
        if line is not INDEXED or day.month != 1:
            return day


def birth_date(dice: Random, line: Line, issued: date, today: date) -> date:
    """Young enough at issue for the plan to have been running still when it was taken on."""
    ends_at = 64 if line is FLEXIBLE and issued < _NEW_TABLE else 83
    oldest = min(line.ages[-1], ends_at - whole_years(issued, today))
    age = int(dice.triangular(line.ages[0], oldest, min(36, oldest)))
    return add_years(issued, -age) - timedelta(days=dice.randint(15, 350))


def terms(dice: Random, line: Line, who: Applicant, issued: date, today: date) -> PolicyWritten:
    """With no reference as yet. Older policies are smaller, and more often paid yearly."""
    years, home = whole_years(issued, today), who.people.policyholder.address
    weights = (4, 1, 2, 3) if years < 6 else (14, 3, 2, 1)
    written = PolicyWritten(
        reference="",
        on=issued,
        product=line.current if issued >= _NEW_TABLE else line.older,
        birth_date=who.born,
        sex=who.sex,
        face_amount=Decimal(1000 * dice.choice(_FACES[4:] if years < 12 else _FACES[:-4])),
        people=who.people,
        risk_class="rated" if issued >= _NEW_TABLE and dice.random() < 0.06 else "standard",
        state=home.state if home else "",
        premium_mode=dice.choices(list(Mode), weights)[0],
        automatic_premium_loan=line is not FLEXIBLE and dice.random() < 0.15,
        nonforfeiture_option="paid_up" if dice.random() < 0.15 else None,
    )
    if line is ADJUSTABLE and whole_years(who.born, issued) < 50 and dice.random() < 0.4:
        ends = whole_years(who.born, today) < 65
        plan = dice.choice(("life", "term", "endowment")) if ends else "life"
        written = replace(written, plan=plan, premium_to_age=65)
    return paid_to(written, went_live(today)) if issued < went_live(today) else written


def paid_to(written: PolicyWritten, day: date) -> PolicyWritten:
    """Taken on with every premium paid that fell due before the day."""
    return replace(written, paid_to_date=due_on_or_after(written.on, written.premium_mode, day))


def due_on_or_after(issued: date, mode: Mode, day: date) -> date:
    months = max(0, months_between(issued, day))
    months -= months % mode.months
    due = add_months(issued, months)
    return due if due >= day else add_months(issued, months + mode.months)
