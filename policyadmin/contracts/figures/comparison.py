"""Cost indexes for illustrated policies, and for a policy in force against its replacements."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from itertools import chain, pairwise
from pathlib import Path
from typing import NamedTuple, Protocol

import valuation
from policyadmin.contracts.figures.illustration import CURRENT_SCALE, Scenario
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.riders.registry import RIDERS
from policyadmin.refusal import Refusal

USUAL_INTEREST = 0.05
USUAL_TABLE = 7
PERIODS = (10, 20)
# Any other use of a dividend shows in the values.
_RECEIVED_IN_CASH = [name for kind in RIDERS for name in kind.received_in_cash]


class CostYear(Protocol):
    """A year of one policy's figures. Year 0 gives only the cash value of a policy in force."""

    @property
    def policy(self) -> str: ...
    @property
    def year(self) -> int: ...
    @property
    def premium(self) -> Decimal: ...
    @property
    def death_benefit(self) -> Decimal: ...
    @property
    def cash_value(self) -> Decimal | None: ...
    @property
    def dividend(self) -> Decimal: ...
    @property
    def terminal_dividend(self) -> Decimal: ...


class KeptYear(NamedTuple):
    policy: str
    year: int
    premium: Decimal
    death_benefit: Decimal
    cash_value: Decimal
    dividend: Decimal = ZERO
    terminal_dividend: Decimal = ZERO


class Cost(NamedTuple):
    """The indexes are yearly costs per 1,000 of coverage. The yield is a rate, 0.05 being 5%."""

    policy: str
    years: int
    net_payment_index: float
    surrender_cost_index: float
    mortality_adjusted_index: float
    linton_yield: float | None


class Comparison(NamedTuple):
    age: int
    costs: list[Cost]
    warnings: list[str]
    # Where a policy in force is compared: the anniversary from which the years are counted.
    starts: date | None = None


def comparison_basis(
    interest: float = USUAL_INTEREST, table: int | Path = USUAL_TABLE
) -> valuation.Basis:
    """A bundled table or an XTbML file. Only ultimate rates are fair to a policy in force."""
    try:
        rates = valuation.table(table) if isinstance(table, int) else valuation.read_xtbml(table)
        return valuation.Basis(rates.ultimate(), interest)
    except valuation.ValuationError as error:
        raise Refusal(str(error)) from None


def compare(rows: Iterable[CostYear], age: int, basis: valuation.Basis) -> Comparison:
    """Each policy's costs over 10 years, and over 20 if its figures go so far."""
    policies: dict[str, dict[int, CostYear]] = {}
    for row in rows:
        if policies.setdefault(row.policy, {}).setdefault(row.year, row) is not row:
            raise Refusal(f"{row.policy} has two rows for year {row.year}.")
    if not policies:
        raise Refusal("There are no policies to compare.")
    costs = [cost for name, years in policies.items() for cost in _costs(name, years, age, basis)]
    warnings = [
        f"{cost.policy} has no cash value for year {cost.years}, so it is taken as 0."
        for cost in costs
        if policies[cost.policy][cost.years].cash_value is None
    ]
    return Comparison(age, costs, warnings)


def compare_replacement(
    number: str,
    kept: Scenario,
    proposed: Iterable[CostYear],
    basis: valuation.Basis,
    others: Iterable[Scenario] = (),
) -> Comparison:
    """Keeping a policy past its next anniversary, against new ones that would start then.

    The current dividend scale is compared too if it is among `others`, since the guarantees alone
    would favor a replacement that is shown with its dividends.
    """
    if len(kept.years) <= PERIODS[0]:
        raise Refusal(
            f"{number} does not run for {PERIODS[0]} years after its next anniversary, "
            "which is the shortest period compared."
        )
    first = kept.years[0]
    current = [each for each in others if each.title == CURRENT_SCALE and each is not kept]
    rows = (kept_years(f"Keep {number} ({each.title})", each) for each in (kept, *current))
    return compare(chain(*rows, proposed), first.age, basis)._replace(starts=first.date)


def kept_years(name: str, kept: Scenario) -> Iterator[KeptYear]:
    """An illustration as rows to compare, year 0 being its first anniversary. Debt is left out."""
    yield KeptYear(name, 0, ZERO, ZERO, kept.years[0].cash_value)
    for year, (opening, closing) in enumerate(pairwise(kept.years), 1):
        cash = sum((closing.figures.get(figure, ZERO) for figure in _RECEIVED_IN_CASH), ZERO)
        yield KeptYear(
            name, year, closing.premiums, opening.death_benefit, closing.cash_value, cash
        )


def _costs(name: str, years: dict[int, CostYear], age: int, basis: valuation.Basis) -> list[Cost]:
    last = max(period for period in PERIODS if period <= max(*years, PERIODS[0]))
    if missing := [year for year in range(1, last + 1) if year not in years]:
        raise Refusal(
            f"{name} has no row for year {missing[0]}. Give every year from 1 to 10, or to 20."
        )
    rows = [years[year] for year in range(1, last + 1)]
    try:
        found = valuation.compare_costs(
            basis,
            age,
            premiums=[float(row.premium) for row in rows],
            benefits=[float(row.death_benefit) for row in rows],
            cash_values=[float(row.cash_value or 0) for row in rows],
            dividends=[float(row.dividend) for row in rows],
            terminal_dividends=[float(row.terminal_dividend) for row in rows],
            current_cash_value=float(years[0].cash_value or 0) if 0 in years else 0.0,
            periods=PERIODS,
        )
    except valuation.ValuationError as error:
        raise Refusal(f"{name} cannot be compared. {error}") from None
    return [_rounded(name, indexes) for indexes in found]


def _rounded(name: str, found: valuation.CostIndexes) -> Cost:
    return Cost(
        name,
        found.years,
        round(found.net_payment_index, 4),
        round(found.surrender_cost_index, 4),
        round(found.mortality_adjusted_index, 4),
        None if found.linton_yield is None else round(found.linton_yield, 6),
    )
