"""The reserves for every policy in force on a day."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from operator import add

from policyadmin.contracts.figures.reserves import amount_in_force, reserves
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Policy
from policyadmin.reports import book
from policyadmin.reports.report import Column, Report, Request, Row, Total, money

_FIGURES = money(
    "amount",
    "gross_premium",
    "net_premium",
    "opening_reserve",
    "terminal_reserve",
    "mean_reserve",
    "deficiency_reserve",
)


def _rows(request: Request) -> Iterator[Row]:
    request.require_processed()
    data, counts = book.reference_data(request.known_at), Counter[str]()
    sums: dict[str, list[Decimal]] = defaultdict(lambda: [ZERO] * len(_FIGURES))
    for dossier in book.dossiers(request.end, request.known_at):
        if (policy := dossier.on(request.end)) is None:
            continue
        if policy.year is None:
            yield _not_valued(dossier.number, policy)
            continue
        contract, terms = data.contract(policy.terms), policy.terms
        basis, *held = reserves(policy, contract, data.market)
        figures = [amount_in_force(policy, contract, data.market), *held]
        counts[basis] += 1
        sums[basis] = list(map(add, sums[basis], figures))
        facts = (terms.product, policy.status.value, terms.on, contract.age, policy.duration + 1)
        yield (dossier.number, *facts, basis, 1, *figures, _note(policy, request))
    for basis in sorted(counts):
        yield _total(basis, counts[basis], sums[basis])
    overall = [sum((each[at] for each in sums.values()), ZERO) for at in range(len(_FIGURES))]
    yield _total("All bases", counts.total(), overall)


def _not_valued(number: str, policy: Policy) -> Row:
    """It is listed so that whoever signs the reserves can see what they leave out."""
    facts = (policy.terms.product, policy.status.value, policy.terms.on, None, None)
    return (number, *facts, None, 0, *(None for _ in _FIGURES), "Not valued: waiting at its issue")


def _total(basis: str, count: int, figures: list[Decimal]) -> Total:
    return Total(("Total", None, None, None, None, None, basis, count, *figures, None))


def _note(policy: Policy, request: Request) -> str | None:
    if policy.next_anniversary and policy.next_anniversary <= request.end:
        return f"Waiting at its anniversary of {policy.next_anniversary}"
    return None


VALUATION = Report(
    "valuation",
    "Valuation",
    "Every policy in force on a day, with its net premium and reserves, and totals by basis.",
    ("as_of", "known_at"),
    (
        Column("policy_number"),
        Column("product"),
        Column("status"),
        Column("issue_date", "date"),
        Column("issue_age", "count"),
        Column("policy_year", "count"),
        Column("basis"),
        Column("policies", "count"),
        *_FIGURES,
        Column("note"),
    ),
    _rows,
)
