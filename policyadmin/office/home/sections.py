"""The work queue. Each row leads to what clears it."""

from datetime import date
from functools import cache
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Count, OuterRef, QuerySet, Subquery, Sum

from policyadmin.access.abilities import Ability, can
from policyadmin.approvals import acting
from policyadmin.approvals.models import Proposal
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.holds import PolicyHeld
from policyadmin.contracts.servicing import grace
from policyadmin.office.desk.kinds import policy_action
from policyadmin.office.links import policy_link, url
from policyadmin.office.parts.cells import Link
from policyadmin.office.parts.tables import Right
from policyadmin.office.queue import MOST_COUNTED, NEXT, Work, section
from policyadmin.office.reference.changing import may_substitute
from policyadmin.plurals import counted
from policyadmin.policies import queues, store
from policyadmin.policies.models import PolicyState, QueueItem
from policyadmin.reference import feeds


def _with_proposals(states: QuerySet[PolicyState]) -> QuerySet[PolicyState]:
    """Each with the id of a proposal that waits on it, if one does."""
    proposed = acting.pending().filter(number=OuterRef("number")).values("pk")
    states = states.annotate(proposal=Subquery(proposed[:1]))
    return states.select_related("policy").defer("snapshot")


def _action(user: User, slug: str, state: Any) -> Link | None:
    """Money may always come in. What goes out is not offered again while it waits for approval."""
    if state.proposal and slug not in ("payment", "repayment"):
        return Link("Waits for approval", url("proposal", state.proposal))
    return policy_action(slug, state.number, button=True) if can(user, Ability.TRANSACT) else None


@section("holds", "Holds", order=10)
def holds(user: User) -> Work:
    def row(alike: queues.HeldAlike) -> list[object]:
        hold, count, first = alike
        many = Link(f"{count:,} policies", url("policies_policy_changelist", hold=hold.reason))
        return [many if count > 1 else policy_link(first), hold.reason, _release(user, hold, first)]

    return Work(["Held", "Cause", NEXT], queues.holds(MOST_COUNTED + 1), row)


def _release(user: User, hold: PolicyHeld, number: str) -> Link | None:
    match hold.cause:
        case "missing_index" if may_substitute(user):
            address = url("substitute", series=hold.source, month=f"{hold.figure_for:%Y-%m}")
            return Link("Declare a substitute", address, button=True)
        case "missing_price" | "impossible_price":
            return Link("Open its prices", url("fund_prices", hold.source), button=True)
        case "missing_dividend":
            address = url("product_scales", hold.source, on=hold.figure_for)
            return Link("Add to its table", address, button=True)
        case "changed_rules" if can(user, Ability.APPROVE):
            return Link("Review the rules", url("accept_rules", number), button=True)
    return None


@section("approvals", "Approvals", order=20)
def approvals(user: User) -> Work:
    def row(proposal: Proposal) -> list[object]:
        label = "Review" if acting.may_approve(user, proposal) else "See"
        step = Link(label, url("proposal", proposal.pk), button=True)
        return [proposal.number or "Reference data", proposal.summary, proposal.proposed_by, step]

    return Work(["For", "To be recorded", "Proposed by", NEXT], acting.pending(), row)


@section("unmatched", "Unmatched money", order=30)
def unmatched(user: User) -> Work:
    def row(state: PolicyState) -> list[object]:
        label = "Place or refund" if can(user, Ability.TRANSACT) else "See"
        return [state.number, state.unapplied, Link(label, url("unmatched", state.number), True)]

    # By the indexed column: ordered by number, a few rows would be sought among all policies.
    states = queues.unmatched().order_by("-unapplied", "number")
    return Work(["Number given", Right("Amount"), NEXT], states, row)


def _items(user: User, *, refused: bool) -> Work:
    def row(item: QueueItem) -> list[object]:
        step = Link(
            "Review the refusal" if refused else "Resolve the exception",
            url("queue_item", item.pk),
            button=True,
        )
        able = can(user, Ability.TRANSACT)
        return [policy_link(item.number), item.on, item.matter, step if able else None]

    items = queues.open_items().filter(refused=refused).order_by("on", "id")
    return Work(["Policy", "Date", "Description", NEXT], items, row)


@section("refused", "Refused transactions", order=40)
def refused(user: User) -> Work:
    return _items(user, refused=True)


@section("matters", "Exceptions", order=45)
def matters(user: User) -> Work:
    return _items(user, refused=False)


@section("claims", "Claims", order=50)
def claims(user: User) -> Work:
    def row(state: PolicyState) -> list[object]:
        step = _action(user, "pay-claim" if state.claim == "approved" else "approve-claim", state)
        stage = state.claim.capitalize()
        return [
            policy_link(state.number),
            state.policy.insured_name,
            stage,
            state.death_benefit,
            step,
        ]

    states = _with_proposals(queues.claims()).order_by("claim", "number")
    return Work(["Policy", "Insured", "Stage", Right("Death benefit"), NEXT], states, row)


@section("payable", "Disbursements", order=70)
def payable(user: User) -> Work:
    def row(state: PolicyState) -> list[object]:
        owner = state.policy.owner_name
        return [policy_link(state.number), owner, state.payable, _action(user, "payout", state)]

    states = _with_proposals(queues.payable()).order_by("-payable", "number")
    return Work(["Policy", "Owner", Right("Payable"), NEXT], states, row)


@section("lapsing", "Near lapse", order=80)
def lapsing(user: User) -> Work:
    data = cache(feeds.current)

    def row(state: PolicyState) -> list[object]:
        unpaid = state.paid_to and state.last_step and state.paid_to <= state.last_step
        for_debt = state.loan_balance and not (unpaid and state.next_premium)
        why = "The debt has passed the value" if for_debt else "A premium is unpaid"
        step = _action(user, "repayment" if for_debt else "payment", state)
        last_day = _last_day(state, data())
        return [policy_link(state.number), state.policy.owner_name, why, last_day, step]

    states = _with_proposals(queues.lapsing()).defer(None).order_by("cover_ends", "number")
    return Work(["Policy", "Owner", "Why", "Last day of coverage", NEXT], states, row)


def _last_day(state: PolicyState, data: ReferenceData) -> date | str | None:
    """The row has only the earliest that it can be."""
    if state.hold:
        return "Not set while on hold"
    policy = store.working_copy(state).snapshot.policy
    if policy and policy.unpaid and not grace.last_day(policy, data.rules(policy.terms)):
        return "Not set until a warning is sent"
    return state.cover_ends


@section("kept", "Money kept after a lapse", order=75)
def kept(user: User) -> Work:
    """One row for the whole list, which an upgrade leaves behind and which only shrinks."""

    def row(found: dict[str, Any]) -> list[object]:
        step = Link("Open the list", url("report", "kept-money"), button=True)
        return [
            f"{counted(found['policies'], 'policy', 'policies')} from before the upgrade",
            found["amount"],
            step,
        ]

    found = queues.money_kept().aggregate(policies=Count("*"), amount=Sum("suspense"))
    return Work(["Kept on", Right("Amount"), NEXT], [found] if found["policies"] else [], row)
