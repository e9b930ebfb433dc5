"""Files of policies to issue or take on."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import product
from operator import itemgetter
from typing import Any

from policyadmin.contracts import fields
from policyadmin.contracts.fields import MODE_SYNONYMS
from policyadmin.contracts.riders import registry as riders
from policyadmin.contracts.terms import Mode, PlanKind, Sex, Status
from policyadmin.intake.reading import limits
from policyadmin.intake.reading.kinds.declared_fields import cell_parser, columns_of
from policyadmin.intake.reading.report import BadValue, Report
from policyadmin.intake.reading.source import Source
from policyadmin.intake.reading.stream import Reading
from policyadmin.intake.reading.tables.layout import Layout
from policyadmin.intake.reading.tables.records import Parser, Row, Values, records, without_repeats
from policyadmin.intake.reading.tables.table import Table, open_table
from policyadmin.intake.reading.values import numbers, places, texts
from policyadmin.intake.reading.values.dates import WRITE_THE_CENTURY


class PolicyRow(Row, frozen=True):
    policy_number: str
    product: str
    insured_name: str
    birth_date: date
    sex: Sex
    issue_date: date
    face_amount: Decimal
    annual_premium: Decimal | None = None
    premium_mode: Mode = Mode.ANNUAL
    paid_to_date: date | None = None
    premium_to_age: int | None = None
    owner_name: str | None = None
    address: str | None = None
    city: str | None = None
    state: str | None = None
    zip: str | None = None
    email: str | None = None
    beneficiary: str | None = None
    conversion_date: date | None = None
    status: Status | None = None
    loan_balance: Decimal | None = None
    suspense: Decimal | None = None
    endowment: Decimal | None = None
    risk_class: str | None = None
    plan: PlanKind | None = None
    automatic_premium_loan: bool | None = None
    notices_by_email: bool | None = None
    owner_id: str | None = None
    insured_id: str | None = None
    reference: str | None = None
    issue_state: str | None = None
    delivery_date: date | None = None
    # From the columns that riders declare: each field's name, and its text as an issue stores it.
    rider_terms: tuple[tuple[str, str], ...] = ()
    rider_balances: tuple[tuple[str, str], ...] = ()


_RIDER_FIELDS = {"rider_terms": riders.TERMS, "rider_balances": riders.BALANCES}
_DECLARED = {field.column: field for group in _RIDER_FIELDS.values() for field in group}
_NONE = re.compile(r"\$?\s*0+([.,]0*)?|no?|none|false", re.IGNORECASE)

_LAYOUT = Layout(
    ("policy_number", "product", "insured_name", "birth_date", "sex", "issue_date", "face_amount"),
    optional=[*(n for n in PolicyRow.__struct_fields__[1:] if n not in _RIDER_FIELDS), *_DECLARED],
    aliases={
        "date_of_birth": "birth_date",
        "dob": "birth_date",
        "gender": "sex",
        "zip_code": "zip",
        "email_address": "email",
    },
)
_DATES = ("birth_date", "issue_date", "paid_to_date", "conversion_date", "delivery_date")
_BALANCES = ("loan_balance", "suspense", "endowment")
_OLDEST_AT_ISSUE = 100


def read_policies(source: Source) -> Reading[PolicyRow]:
    return Reading(source, _unique_policies)


def _unique_policies(source: Source, report: Report) -> Iterator[PolicyRow]:
    return without_repeats(_policies(source, report), report, "policy_number")


def _policies(source: Source, report: Report) -> Iterator[PolicyRow]:
    with open_table(source, _LAYOUT) as table:
        for line, values in records(table, _parsers(table, report), report, newer=_DECLARED):
            if uncertain := _settle_centuries(values, source.today):
                for column in uncertain:
                    report.fault(WRITE_THE_CENTURY, line, column, f"{values[column][0]:%b %d, %y}")
                continue
            declared = {column: values.pop(column, None) for column in _DECLARED}
            for name, group in _RIDER_FIELDS.items():
                given = riders.as_text({field.name: declared[field.column] for field in group})
                values[name] = tuple(given.items())
            row = PolicyRow(line, **values)
            faults = list(_contradictions(row))
            for column, message in faults:
                report.fault(message, line, column, declared.get(column) or getattr(row, column))
            if not faults:
                yield row


def _parsers(table: Table, report: Report) -> dict[str, Parser]:
    dates = table.dates(report, *_DATES, *columns_of(_DECLARED.values(), fields.Day))
    amounts = columns_of(_DECLARED.values(), fields.Money, fields.Number)
    figures = table.numbers(report, "face_amount", "annual_premium", *_BALANCES, *amounts)
    return {
        "policy_number": texts.policy_number,
        "product": texts.code,
        "sex": texts.one_of(("M", "F"), male="M", female="F"),
        "face_amount": figures.money,
        "annual_premium": figures.money,
        "premium_mode": texts.one_of(Mode, **MODE_SYNONYMS),
        "premium_to_age": numbers.age,
        "address": texts.address,
        "state": places.state,
        "issue_state": places.state,
        "zip": places.zip_code,
        "email": texts.email,
        "status": texts.one_of(Status, canceled=Status.CANCELLED),
        "risk_class": texts.risk_class,
        "plan": texts.plan,
        **dict.fromkeys(("insured_name", "owner_name", "city", "beneficiary"), texts.name),
        **dict.fromkeys(_DATES, dates.candidates),
        **dict.fromkeys(_BALANCES, figures.balance),
        **dict.fromkeys(("automatic_premium_loan", "notices_by_email"), texts.yes_or_no),
        **dict.fromkeys(("owner_id", "insured_id", "reference"), texts.reference),
        **{
            column: partial(_unless_none, field, cell_parser(field, dates, figures))
            for column, field in _DECLARED.items()
        },
    }


def _unless_none(field: fields.Field, parse: Parser, cell: str) -> Any:
    if isinstance(field, fields.Whole) and "N" in field.letters and cell.strip().upper() == "N":
        raise BadValue(f"This may mean no, or {parse(cell)}. Write the number, or leave it blank.")
    return None if _NONE.fullmatch(cell.strip()) else parse(cell)


def _settle_centuries(values: Values, today: date) -> list[str]:
    """Replace each date's candidates by the one that fits a life; name those left in doubt."""
    columns = [column for column in _DATES if column in values]
    lives = list(product(*itemgetter(*columns)(values)))
    if len(lives) > 1:
        lives = [life for life in lives if _is_possible(today, *life)]
    if len(lives) == 1:
        values.update(zip(columns, lives[0], strict=True))
        return []
    return [
        column
        for at, column in enumerate(columns)
        if len(values[column]) > 1 and len({life[at] for life in lives}) != 1
    ]


def _is_possible(today: date, birth: date, issue: date, *later: date) -> bool:
    return (
        today.year - limits.OLDEST_AGE <= birth.year
        and birth <= issue
        and issue.year <= min(today.year + 1, birth.year + _OLDEST_AT_ISSUE)
        and all(issue <= day and day.year <= birth.year + limits.OLDEST_AGE for day in later)
    )


def _contradictions(row: PolicyRow) -> Iterator[tuple[str, str]]:
    """Each column that disagrees with the rest of the row, and how."""
    if row.birth_date > row.issue_date:
        yield "birth_date", f"This is after the issue date, {row.issue_date}. Check both."
    elif row.issue_date.year - row.birth_date.year > limits.OLDEST_AGE:
        yield "birth_date", f"The insured would be over {limits.OLDEST_AGE} at issue. Check it."
    for column in ("paid_to_date", "conversion_date", "delivery_date"):
        if (day := getattr(row, column)) and day < row.issue_date:
            yield column, f"This is before the issue date, {row.issue_date}. Check both."
    if row.conversion_date is None:
        undated = "This is a position on some day. Give that day as the conversion_date."
        held = [column for column in _BALANCES if getattr(row, column)]
        held += [
            field.column for field in riders.BALANCES if field.name in dict(row.rider_balances)
        ]
        yield from ((column, undated) for column in held)
        if row.status not in (None, Status.IN_FORCE):
            yield "status", undated
    if row.notices_by_email and not row.email:
        yield "email", "This is blank, but notices are to go by email. Fill it in."
