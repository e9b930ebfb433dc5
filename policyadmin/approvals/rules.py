"""Which transactions need a second person."""

from decimal import Decimal

from django.conf import settings
from django.contrib.auth.models import User

from policyadmin.access.abilities import Ability, can
from policyadmin.contracts.events import Fact
from policyadmin.contracts.facts import Disbursement, FactReversed
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.servicing.payouts import PayableDischarged
from policyadmin.contracts.transaction_type import Approval
from policyadmin.policies import streams
from policyadmin.policies.admission import on_record
from policyadmin.policies.desk import Effect, Quote
from policyadmin.policies.transaction_types import TYPES


def why_second_person(quote: Quote, poster: User) -> str | None:
    facts = [fact for effect in quote.effects for fact in effect.facts]
    if why := _declared_reason(facts, Approval.ALWAYS):
        return why
    supervised = _declared_reason([_subject(fact) for fact in facts], Approval.UNLESS_SUPERVISOR)
    if supervised and not can(poster, Ability.APPROVE):
        return supervised
    if sum(map(_payout, quote.effects)) > settings.APPROVAL_LIMIT:
        return f"A second person approves a payout above ${settings.APPROVAL_LIMIT:,}."
    if _reverses_money(quote):
        return "A second person approves every reversal of money."
    return None


def _declared_reason(facts: list[Fact], approval: Approval) -> str | None:
    made = set(map(type, facts))
    kinds = (kind for kind in TYPES.values() if kind.approval is approval and kind.fact in made)
    return next((kind.approval_reason for kind in kinds), None)


def _subject(fact: Fact) -> Fact:
    """What a reversal takes back or restores, since that is a supervisor's decision too."""
    while isinstance(fact, FactReversed) and (found := on_record([fact.reverses])):
        fact = found[fact.reverses].fact
    return fact


def _payout(effect: Effect) -> Decimal:
    """A sum paid in parts is one payout, so the earlier parts count."""
    parts = {fact.reference: fact.amount for fact in effect.facts if isinstance(fact, Disbursement)}
    return sum(parts.values(), _paid_so_far(effect.number, set(parts))) if parts else ZERO


def _paid_so_far(number: str, besides: set[str]) -> Decimal:
    """What has been paid out since the policy last had nothing payable."""
    history = streams.histories([number])[number]
    if (terms := history.last_issue()) is None:
        return ZERO
    policy: Policy = Policy(terms)
    paid = ZERO
    for entry in history.entries():
        if isinstance(entry.consequence, PayableDischarged):
            if entry.cause in besides:
                continue
            paid += entry.consequence.amount
        entry.consequence.apply(policy, entry.on)
        if not policy.payable:
            paid = ZERO
    return paid


def _reverses_money(quote: Quote) -> bool:
    """Placing unmatched money on a policy takes nothing from anyone, so a clerk may do it alone."""
    cash_moves = sum(fact.cash for effect in quote.effects for fact in effect.facts) != 0
    for effect in quote.effects:
        reversals = [fact for fact in effect.facts if isinstance(fact, FactReversed)]
        if not reversals or (effect.before is None and not cash_moves):
            continue
        moved = (entry.consequence.transfers() for entry in (*effect.undone, *effect.knock_on))
        if any(reversal.cash for reversal in reversals) or any(moved):
            return True
    return False
