"""What is doubtful about a form's values. They are what it promises, so none is refused."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import get_args

import valuation
from policyadmin.contracts.contract import contract_for
from policyadmin.contracts.plans.ordinary.contract import OrdinaryContract
from policyadmin.contracts.plans.ordinary.printed import PrintedRow, by_life
from policyadmin.contracts.product import Life, ProductVersion
from policyadmin.contracts.terms import Sex
from policyadmin.plurals import counted

# A form rounds to the cent, or to the day.
_CENT, _DAY = 0.01, 1
_CASH = "a cash value below the legal minimum"
_PAID_UP = "less paid-up insurance than the legal minimum"
_TERM = "less extended term than the legal minimum"
_RESERVE = "a reserve below the cash value, which is held instead"
_DROP = "a last cash value above the computed one that follows it, so that the value falls"


def values_withheld(version: ProductVersion) -> list[str]:
    """The law exempts term of up to 20 years that ends before 71, and values up to 2.5% of face."""
    for age, sex in itertools.product(version.product.ages, get_args(Sex)):
        contract = contract_for(version, Life(sex, age))
        assert isinstance(contract, OrdinaryContract)
        years, most = contract.level_years, 1000 * float(contract.minimum.cash_value.max())
        short_term = contract.written_plan.kind == "term" and years <= 20 and age + years < 71
        if most > 25 and not short_term:
            return [
                f"{version.product.code} has no cash values, but the legal minimum for sex {sex} "
                f"at issue age {age} reaches {most:.2f} per 1,000."
            ]
    return []


def doubts(version: ProductVersion, stored: str) -> list[str]:
    """One sentence for each kind of doubt, with its first case."""
    product, lives, found = version.product, by_life(stored), defaultdict(list)
    for (risk_class, sex, age), rows in lives.items():
        contract = contract_for(version, Life(sex, age, risk_class))
        assert isinstance(contract, OrdinaryContract)
        for row in rows.values():
            for doubt, figures in _doubts_of(contract, row):
                found[doubt].append(
                    f"class {risk_class}, sex {sex}, issue age {age}, duration {row.duration}: "
                    f"{figures}"
                )
    said = [
        f"{product.code} prints {doubt}, in {counted(len(cases), 'row')}. The first is {cases[0]}."
        for doubt, cases in found.items()
    ]
    offered = [(c, sex, age) for c in product.risk_classes for sex in "MF" for age in product.ages]
    if lacking := [life for life in offered if life not in lives]:
        said.append(
            f"{product.code} prints no values for {len(lacking)} of the {len(offered)} lives that "
            "it offers, such as class {}, sex {}, issue age {}. Theirs are computed.".format(
                *lacking[0]
            )
        )
    return said


def _doubts_of(contract: OrdinaryContract, row: PrintedRow) -> Iterator[tuple[str, str]]:
    t, minimum = row.duration, contract.minimum
    printed, least = float(row.cash_value), 1000 * float(minimum.cash_value[t])
    if printed < least - _CENT:
        yield _CASH, f"{printed:.2f} against {least:.2f}"
    paid_up = 1000 * float(minimum.paid_up[t])
    if row.paid_up_amount and float(row.paid_up_amount) < paid_up - _CENT:
        yield _PAID_UP, f"{row.paid_up_amount:.2f} against {paid_up:.2f}"
    if row.term:
        basis, plan = contract.term_basis, contract.written_plan
        owed = valuation.extended_term(basis, plan, contract.age, t, least, 1000)
        if 365 * row.term[0] + row.term[1] < 365 * owed.years + owed.days - _DAY:
            yield _TERM, f"{_period(*row.term)} against {_period(owed.years, owed.days)}"
    if row.reserve is not None and row.reserve < row.cash_value:
        yield _RESERVE, f"{row.reserve:.2f} against {printed:.2f}"
    if t < contract.level_years and t + 1 not in contract.printed:
        following = 1000 * float(minimum.cash_value[t + 1])
        if least < following < printed:
            yield _DROP, f"{printed:.2f} and then {following:.2f}"


def _period(years: int, days: int) -> str:
    return f"{counted(years, 'year')} and {counted(days, 'day')}"
