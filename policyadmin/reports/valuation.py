"""The reserves for every policy in force on a day."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from operator import add

from policyadmin.contracts.contract import Contract
from policyadmin.contracts.figures.reserves import amount_in_force, reserves, rider_reserves
from policyadmin.contracts.market import Market
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.riders.registry import RIDERS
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
# What riders owe apart from their reserves.
_ACCOUNTS = list(dict.fromkeys(account for kind in RIDERS for account in kind.accounts))
_LIABILITIES = money(*(account.value for account in _ACCOUNTS))
_NOTHING = [ZERO] * (len(_FIGURES) + len(_LIABILITIES))


def _rows(request: Request) -> Iterator[Row]:
    request.require_processed()
    data, counts = book.reference_data(request.known_at), Counter[str]()
    sums: dict[str, list[Decimal]] = defaultdict(lambda: _NOTHING)
    for dossier in book.dossiers(request.end, request.known_at):
        if (policy := dossier.on(request.end)) is None:
            continue
        if policy.year is None:
            yield _not_valued(dossier.number, policy)
            continue
        contract, terms = data.contract(policy.terms), policy.terms
        facts = (terms.product, policy.status.value, terms.on, contract.age, policy.duration + 1)
        for basis, count, figures in _lines(policy, contract, data.market):
            counts[basis] += count
            sums[basis] = list(map(add, sums[basis], figures))
            yield (dossier.number, *facts, basis, count, *_around(_note(policy, request), figures))
    for basis in sorted(counts):
        yield _total(basis, counts[basis], sums[basis])
    overall = [sum((each[at] for each in sums.values()), ZERO) for at in range(len(_NOTHING))]
    yield _total("All bases", counts.total(), overall)


def _lines(
    policy: Policy, contract: Contract, market: Market
) -> Iterator[tuple[str, int, list[Decimal]]]:
    """The base plan's, with the policy's count, amount and liabilities; then each rider's."""
    basis, *held = reserves(policy, contract, market)
    owed = [rider.liabilities() for rider in policy.riders]
    liabilities = [sum((each.get(account, ZERO) for each in owed), ZERO) for account in _ACCOUNTS]
    yield basis, 1, [amount_in_force(policy, contract, market), *held, *liabilities]
    for basis, *held in rider_reserves(policy, contract, market) if policy.riders else ():
        yield basis, 0, [ZERO, *held, *(ZERO for _ in _ACCOUNTS)]


def _around(note: str | None, figures: Sequence[Decimal | None]) -> Row:
    """The liabilities come after the note, so that no released column has moved."""
    return (*figures[: len(_FIGURES)], note, *figures[len(_FIGURES) :])


def _not_valued(number: str, policy: Policy) -> Row:
    """It is listed so that whoever signs the reserves can see what they leave out."""
    facts = (policy.terms.product, policy.status.value, policy.terms.on, None, None)
    return (
        number,
        *facts,
        None,
        0,
        *_around("Not valued: waiting at its issue", [None] * len(_NOTHING)),
    )


def _total(basis: str, count: int, figures: list[Decimal]) -> Total:
    return Total(("Total", None, None, None, None, None, basis, count, *_around(None, figures)))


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
        *_LIABILITIES,
    ),
    _rows,
)
