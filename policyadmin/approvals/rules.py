"""Which transactions need a second person."""

from django.conf import settings

from policyadmin.contracts.facts import ClaimApproved, Disbursement, FactReversed
from policyadmin.policies.desk import Quote


def why_second_person(quote: Quote) -> str | None:
    facts = [fact for effect in quote.effects for fact in effect.facts]
    if any(isinstance(fact, ClaimApproved) for fact in facts):
        return "A second person approves every claim."
    if (
        sum(fact.amount for fact in facts if isinstance(fact, Disbursement))
        > settings.APPROVAL_LIMIT
    ):
        return f"A second person approves a payout above ${settings.APPROVAL_LIMIT:,}."
    if _reverses_money(quote):
        return "A second person approves every reversal of money."
    return None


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
