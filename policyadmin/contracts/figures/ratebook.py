"""A page of a product's ratebook: its premium and values per 1,000 of face, for one life."""

from decimal import Decimal
from typing import NamedTuple

from policyadmin.contracts.contract import Contract
from policyadmin.contracts.money import ZERO, cents
from policyadmin.contracts.terms import Sex

Row = dict[str, Decimal | float | int | None]

_EXTENDED_TERM = ("extended_term_years", "extended_term_days", "pure_endowment")


class RatebookPage(NamedTuple):
    product: str
    name: str
    version: int
    age: int
    sex: Sex
    risk_class: str
    # A year's gross premium is face / 1,000 times the first, plus the second.
    premium_per_1000: Decimal
    policy_fee: Decimal
    # One for each duration from 0. Premiums and rates in a row are for the year ahead.
    years: list[Row]


def ratebook_page(contract: Contract) -> RatebookPage:
    """`ReferenceData.offer` gives the contract for a product, sex, age and class."""
    columns = contract.ratebook()
    years: list[Row] = []
    for duration, figures in enumerate(zip(*columns.values(), strict=True)):
        exact = dict(zip(columns, figures, strict=True))
        shown = {name: x if name.endswith("_interest") else cents(x) for name, x in exact.items()}
        term = _extended_term(contract, duration, exact)
        years.append({"duration": duration, "age": contract.age + duration, **shown, **term})
    return RatebookPage(
        product=contract.product.code,
        name=contract.product.name,
        version=contract.version.number,
        age=contract.age,
        sex=contract.life.sex,
        risk_class=contract.life.risk_class,
        premium_per_1000=cents(1000 * contract.gross_rate(None)),
        policy_fee=cents(contract.gross_fee),
        years=years,
    )


def _extended_term(contract: Contract, duration: int, figures: dict[str, float]) -> Row:
    """Blank where no premium could be missed, or the value would buy paid-up insurance instead."""
    plan, term = contract.written_plan, None
    years = plan.periods(contract.basis.table, contract.age)[0]
    if duration < min(contract.periods[1], years) and contract.has_cash_values:
        value, amount = figures["cash_value"], figures.get("term_amount", 1000.0)
        term = contract.term_bought(plan, duration, value, amount)
    names = _EXTENDED_TERM if plan.kind == "endowment" else _EXTENDED_TERM[:2]
    if printed := contract.printed_term(duration):
        to_the_end = duration + printed[0] == years
        computed = cents(term.pure_endowment) if term and to_the_end else ZERO
        endowment = computed if printed[2] is None else cents(printed[2])
        return dict(zip(names, (*printed[:2], endowment), strict=False))
    if term is None:
        return dict.fromkeys(names)
    bought: tuple[int, int, Decimal] = (term.years, term.days, cents(term.pure_endowment))
    return dict(zip(names, bought, strict=False))
