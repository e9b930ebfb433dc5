"""A policy as it stood on a day, and as that was known at a time. It is read from the ledger."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.contract import Contract
from policyadmin.contracts.events import Fact
from policyadmin.contracts.figures.assumed import LatestKnown
from policyadmin.contracts.figures.illustration import Scenario, illustrate
from policyadmin.contracts.figures.riders import RiderStanding, rider_standings, year_figures
from policyadmin.contracts.figures.standing import processed_to, standing
from policyadmin.contracts.history import History
from policyadmin.contracts.holds import Cause, PolicyHeld
from policyadmin.contracts.law import Rules
from policyadmin.contracts.market import Market
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Policy, YearEnd
from policyadmin.contracts.servicing.claims import share_out
from policyadmin.contracts.settings import Servicing
from policyadmin.contracts.standing import Standing
from policyadmin.policies import columns, streams
from policyadmin.policies.models import PolicyState
from policyadmin.reference import feeds
from policyadmin.reference.business_date import business_date
from policyadmin.refusal import NotFound, Refusal

_OUTDATED = (
    "A figure that this policy may have used has changed, and these values do not allow for that "
    "yet. The next cycle, or any transaction, brings them up to date."
)


@dataclass(frozen=True)
class PolicyView:
    number: str
    policy: Policy
    standing: Standing
    years: list[YearEnd]
    # Recorded, and not yet acted on.
    waiting: tuple[Fact, ...]
    history: History
    data: ReferenceData

    @property
    def contract(self) -> Contract:
        return self.data.contract(self.policy.terms)

    @property
    def rules(self) -> Rules:
        return self.data.rules(self.policy.terms)

    @property
    def market(self) -> Market:
        """For figures that are only shown: the latest known stands in for any that is missing."""
        return LatestKnown(self.data.market)

    @property
    def riders(self) -> list[RiderStanding]:
        return rider_standings(self.policy, self.contract, self.market, self.standing.as_of)

    @property
    def servicing(self) -> Servicing:
        """The settings for a request dated on the day shown."""
        return self.rules.on(self.standing.as_of)

    @property
    def hold_cause(self) -> Cause | None:
        return self.history.hold.cause if self.history.hold and self.standing.hold else None

    def illustrate(self, rates: list[float] | None = None) -> list[Scenario]:
        return illustrate(self.policy, self.data, self.standing.as_of, rates)


def view(number: str, as_of: date | None = None, known_at: datetime | None = None) -> PolicyView:
    found = views([number], as_of, known_at) if number.isprintable() else []
    if not found:
        known = f" as known at {known_at:%Y-%m-%d %H:%M:%S}" if known_at else ""
        raise NotFound(f"There is no policy {number}{known}.")
    return found[0]


def views(
    numbers: Collection[str], as_of: date | None = None, known_at: datetime | None = None
) -> list[PolicyView]:
    """In the same few queries however many there are. A number with no policy is left out."""
    # The date is read first, so that a cycle under way cannot put it ahead of the events.
    reached = business_date(known_at)
    histories = streams.histories(numbers, known_at)
    outdated = set() if known_at else _note_unfinished(histories)
    data = feeds.known_at(known_at) if known_at else feeds.current()
    found = [
        view_of(number, history, data, reached, as_of)
        for number, history in histories.items()
        if history.last_issue()
    ]
    return [_as_outdated(view) if view.number in outdated else view for view in found]


def _note_unfinished(histories: dict[str, History]) -> set[str]:
    """The ledger cannot tell that it could not be added to, or that a redo is still to come.

    This gives the first to the histories as a hold, and returns the numbers that await the second.
    """
    rows, outdated = PolicyState.objects.filter(number__in=histories), set()
    for number, hold, revised_from in rows.values_list("number", "hold", "revised_from"):
        if hold.startswith(columns.UNRECORDED_HOLD):
            histories[number].hold = PolicyHeld(cause="failure", reason=hold)
        if revised_from:
            outdated.add(number)
    return outdated


def _as_outdated(view: PolicyView) -> PolicyView:
    now = view.standing
    return replace(view, standing=now._replace(provisional=(*now.provisional, _OUTDATED)))


def view_of(
    number: str, history: History, data: ReferenceData, reached: date | None, as_of: date | None
) -> PolicyView:
    snapshot = history.replay()
    policy, waiting = snapshot.subject, snapshot.waiting
    assert policy is not None
    if as_of is not None:
        latest = processed_to(policy, data, reached)
        if as_of < policy.terms.on:
            raise Refusal(f"The policy {number} was not issued until {policy.terms.on}.")
        if as_of > max(latest, reached or latest):
            raise Refusal(f"The policy {number} has been processed only through {latest}.")
        if as_of < latest:
            snapshot = history.replay(as_of)
            snapshot.hold, snapshot.waiting = None, ()
        reached = as_of
    assert snapshot.subject is not None
    now = standing(snapshot, data, reached)
    return PolicyView(
        number, snapshot.subject, now, history.years(now.as_of), waiting, history, data
    )


def as_json(shown: PolicyView) -> dict[str, Any]:
    """What `show --json` and the API give. Nothing in it depends on the order of entry."""
    terms, people, figures = shown.policy.terms, shown.policy.people, shown.standing._asdict()
    return {
        "policy_number": shown.number,
        "product": terms.product,
        "product_version": terms.product_version,
        "insured_name": people.insured.name,
        "owner_name": people.policyholder.name,
        "birth_date": terms.birth_date,
        "sex": terms.sex,
        "issue_date": terms.on,
        "issue_age": shown.contract.age,
        "face_amount": terms.face_amount,
        "premium_mode": shown.policy.mode if shown.policy.year else terms.premium_mode,
        **figures,
        "hold_cause": shown.hold_cause,
        "cover_expires": shown.policy.cover and shown.policy.cover.expires,
        "issue_state": terms.governing_state or None,
        "delivery_date": shown.policy.delivered_on,
        "converted_from": terms.origin and terms.origin.number,
        "converted_to": shown.policy.converted_to,
        "claim": _claim_json(shown.policy),
        "riders": [rider._asdict() for rider in shown.riders],
        "years": years_json(shown),
    }


def years_json(shown: PolicyView) -> list[dict[str, Any]]:
    valued, extras = shown.history.rider_years(shown.standing.as_of), shown.contract.year_type.shown
    debts = shown.history.anniversary_debts(shown.standing.as_of)
    rows = []
    for year in shown.years:
        rows.append(
            {
                "duration": year.duration,
                "date": year.anniversary,
                "death_benefit": year.death_benefit,
                "cash_value": year.cash_value,
                "reserve": year.reserve,
                "annual_premium": getattr(year, "annual_premium", ZERO),
                "loan_balance": debts[year.duration],
                **{name: getattr(year, name, None) for name in extras},
                **year_figures(shown.policy, valued.get(year.duration)),
            }
        )
    return rows


def _claim_json(policy: Policy) -> dict[str, Any] | None:
    if (claim := policy.claim) is None:
        return None
    shares = share_out(claim.proceeds, policy.people, claim.predeceased)
    return {
        "state": "paid" if claim.paid else "approved" if claim.approved else "reported",
        "date_of_death": claim.died_on,
        "proceeds": claim.proceeds,
        "contestable": claim.contestable,
        "payees": [{"name": s.payee, "amount": s.amount, "paid": claim.paid} for s in shares],
    }
