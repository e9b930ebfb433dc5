"""How two runs of one policy differ on a day, figure by figure."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from policyadmin.contracts.accounts import Account
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.events import Entry
from policyadmin.contracts.figures.assumed import LatestKnown
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.servicing.claims import ClaimOpened
from policyadmin.contracts.servicing.endings import LoanForeclosed
from policyadmin.contracts.servicing.values import debt_on, values_on
from policyadmin.contracts.terms import Status

Party = Literal["owner", "company"]

STATUS, CLAIM, CONTESTABLE = "status", "claim proceeds", "contestable amount"
# Each figure that is compared, and who is the better off for its being higher.
FIGURES: dict[str, Party] = {
    CLAIM: "owner",
    "death benefit": "owner",
    "cash value": "owner",
    "endowment": "owner",
    "debt": "company",
    "made payable": "owner",
    "debt written off": "owner",
    CONTESTABLE: "company",
}
# From the worst for an owner to the best. Any other status has no coverage and pays nothing.
_STATUSES = (
    *(Status.EXTENDED_TERM, Status.PAID_UP, Status.IN_GRACE, Status.IN_FORCE),
    *(Status.SURRENDERED, Status.MATURED, Status.DEATH_CLAIM),
)


class Version(NamedTuple):
    """One run of a policy: its consequences, and the state that they led to."""

    entries: Sequence[Entry]
    policy: Policy


class Difference(NamedTuple):
    """A difference of status has no amounts."""

    figure: str
    # Who is the worse off while the record stands.
    against: Party
    recorded: Decimal | None = None
    corrected: Decimal | None = None

    @property
    def amount(self) -> Decimal | None:
        if self.recorded is None or self.corrected is None:
            return None
        return self.corrected - self.recorded


def differences(then: Version, now: Version, data: ReferenceData, day: date) -> list[Difference]:
    """The largest first, and any difference of status last."""
    recorded, corrected = dict(_figures(then, data, day)), dict(_figures(now, data, day))
    claims = (then.policy.claim, now.policy.claim)
    if len({claim.contestable for claim in claims if claim}) < 2:
        # Otherwise it would only repeat the difference in the benefit.
        recorded[CONTESTABLE] = corrected[CONTESTABLE] = ZERO
    found = []
    for figure, gainer in FIGURES.items():
        was, right = recorded.get(figure, ZERO), corrected.get(figure, ZERO)
        if was != right:
            found.append(Difference(figure, gainer if right > was else _other(gainer), was, right))
    found.sort(key=lambda difference: -abs(difference.amount or ZERO))
    if then.policy.status is not now.policy.status:
        better = _rank(now.policy.status) > _rank(then.policy.status)
        by_status: Party = "owner" if better else "company"
        found.append(Difference(STATUS, found[0].against if found else by_status))
    return found


def _figures(version: Version, data: ReferenceData, day: date) -> Iterator[tuple[str, Decimal]]:
    policy, consequences = version.policy, [entry.consequence for entry in version.entries]
    contract = data.contract(policy.terms)
    values = values_on(policy, contract, LatestKnown(data.market), day)
    yield "death benefit", values.death_benefit
    yield "cash value", values.cash_value
    if policy.covered:
        yield "debt", debt_on(policy, data.rules(policy.terms), day)
    if policy.as_written and "endowment" in contract.takes:
        yield "endowment", policy.this_year.cash_value
    if claim := policy.claim:
        yield CLAIM, claim.proceeds
        if claim.contestable:
            increases = (c.contestable_increase for c in consequences if isinstance(c, ClaimOpened))
            yield CONTESTABLE, sum(increases, ZERO) or claim.death_benefit
    foreclosures = (c for c in consequences if isinstance(c, LoanForeclosed))
    yield "debt written off", sum((max(ZERO, c.debt - c.value) for c in foreclosures), ZERO)
    payable = ZERO
    for moved in (moved for each in consequences for moved in each.transfers()):
        if moved.credit is Account.PAYABLE and moved.debit is not Account.CLAIMS_PENDING:
            payable += moved.amount
        elif moved.debit is Account.PAYABLE and moved.credit is Account.CONVERSION:
            payable -= moved.amount
    yield "made payable", payable


def _other(party: Party) -> Party:
    return "company" if party == "owner" else "owner"


def _rank(status: Status) -> int:
    return _STATUSES.index(status) if status in _STATUSES else -1
