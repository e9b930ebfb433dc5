"""Who is insured, and on what terms."""

from datetime import date, timedelta
from decimal import Decimal
from random import Random
from typing import NamedTuple

from msgspec.structs import replace

from policyadmin.contracts.calendar import add_months, add_years, months_between, whole_years
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.people import People
from policyadmin.contracts.riders.registry import as_text
from policyadmin.contracts.terms import Mode, Sex
from policyadmin.demo import names
from policyadmin.demo.figures import OLDEST_POLICY_YEARS

# For this long the book has been kept here, payment by payment. Older policies were taken on.
MONTHS_LIVE = 15

_NEW_TABLE = date(2017, 1, 1)
_ADULT = 21
_FACES = (10, 15, 20, 25, 25, 30, 40, 50, 50, 50, 75, 100, 100, 100, 150, 200, 250, 500)
_TERM_FACES = (100, 100, 150, 200, 250, 250, 250, 300, 500, 500, 750, 1000)
_DIVIDEND_OPTIONS = {
    "additions": 60,
    "accumulate": 14,
    "reduce_premium": 12,
    "cash": 8,
    "repay_loan": 3,
    "term": 3,
}


class Line(NamedTuple):
    """A line of business: its products before and since the 2017 table, and who may buy them.

    One with no older product has been sold only since then.
    """

    older: str
    current: str
    ages: range
    weight: int


WHOLE_LIFE = Line("WL-1980", "WL-2017", range(76), 27)
PARTICIPATING = Line("PAR-WL-1980", "PAR-WL", range(71), 31)
TERM = Line("", "TERM-20", range(_ADULT, 50), 22)
INDEXED = Line("COL-WL-1980", "COL-WL-2017", range(_ADULT, 66), 8)
FLEXIBLE = Line("FPLI-65", "FPLI-2017", range(26, 55), 4)
VARIABLE = Line("VL-WL", "VL-2017", range(66), 4)
ADJUSTABLE = Line("AL", "AL-2017", range(71), 4)
ORDINARY_LINES = (WHOLE_LIFE, PARTICIPATING, TERM)
OTHER_LINES = (INDEXED, FLEXIBLE, VARIABLE, ADJUSTABLE)
LINES = (*ORDINARY_LINES, *OTHER_LINES)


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
        if (line.older or day >= _NEW_TABLE) and (line is not INDEXED or day.month != 1):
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
    by_class = line in OTHER_LINES and issued >= _NEW_TABLE
    written = PolicyWritten(
        reference="",
        on=issued,
        product=line.current if issued >= _NEW_TABLE else line.older,
        birth_date=who.born,
        sex=who.sex,
        face_amount=Decimal(1000 * dice.choice(_FACES[4:] if years < 12 else _FACES[:-4])),
        people=who.people,
        risk_class="rated" if by_class and dice.random() < 0.06 else "standard",
        state=home.state if home else "",
        premium_mode=dice.choices(list(Mode), weights)[0],
        automatic_premium_loan=line is not FLEXIBLE and dice.random() < 0.15,
        nonforfeiture_option="paid_up" if dice.random() < 0.15 else None,
    )
    if line is ADJUSTABLE and whole_years(who.born, issued) < 50 and dice.random() < 0.4:
        ends = whole_years(who.born, today) < 65
        plan = dice.choice(("life", "term", "endowment")) if ends else "life"
        written = replace(written, plan=plan, premium_to_age=65)
    if line is TERM:
        face = Decimal(1000 * dice.choice(_TERM_FACES))
        written = replace(
            written, face_amount=face, automatic_premium_loan=False, nonforfeiture_option=None
        )
    if line in ORDINARY_LINES:
        written = replace(written, riders=as_text(_riders(dice, line, written)))
    return paid_to(written, went_live(today)) if issued < went_live(today) else written


def _riders(dice: Random, line: Line, written: PolicyWritten) -> dict[str, object]:
    """The oldest ages leave a year to spare, as the issue age is at the nearest birthday."""
    age, face = whole_years(written.birth_date, written.on), written.face_amount

    def bought(share: float, oldest: int) -> bool:
        return _ADULT <= age < oldest and dice.random() < share

    riders: dict[str, object] = {
        "waiver": bought(0.22, 55),
        "accidental_death": bought(0.12, 60) and min(face, Decimal(150_000)),
        "term_rider": line is not TERM and bought(0.06, 50) and face * dice.randint(1, 3),
        "table_rating": bought(0.05, 75) and dice.choice((2, 2, 3, 4, 4, 6, 8)),
    }
    if bought(0.015, 65):
        riders["flat_extra"] = Decimal(dice.choice(("2.50", "5.00", "7.50")))
        riders["flat_extra_years"] = dice.choice((None, 3, 5))
    if line is PARTICIPATING:
        (option,) = dice.choices(list(_DIVIDEND_OPTIONS), list(_DIVIDEND_OPTIONS.values()))
        riders["dividend_option"] = option
    return riders


def paid_to(written: PolicyWritten, day: date) -> PolicyWritten:
    """Taken on with every premium paid that fell due before the day."""
    return replace(written, paid_to_date=due_on_or_after(written.on, written.premium_mode, day))


def due_on_or_after(issued: date, mode: Mode, day: date) -> date:
    months = max(0, months_between(issued, day))
    months -= months % mode.months
    due = add_months(issued, months)
    return due if due >= day else add_months(issued, months + mode.months)
