"""Carrying out an order to pay a claim. These are finders for `follow_ups`.

A file is loaded without running the contract, so its row cannot know the amount. The payment is
recorded once the policy reaches the order. Being a fact, it is then never changed by a redo.
"""

from hashlib import sha256

from policyadmin.contracts.events import Fact
from policyadmin.contracts.facts import ClaimPaid, ClaimPaymentOrdered, FactReversed
from policyadmin.contracts.servicing.status import FactRefused
from policyadmin.contracts.trial import Trial


def payment(trial: Trial) -> Fact | None:
    """An order pays at most once, and never beside another payment, whatever that one's date."""
    for entry in trial.outcome.added:
        refusal = entry.consequence
        if not isinstance(refusal, FactRefused) or refusal.needed is None:
            continue
        known = trial.history().facts
        order, reference = known[entry.cause], _reference("claim", entry.cause)
        if (
            isinstance(order, ClaimPaymentOrdered)
            and reference not in known
            and not any(isinstance(fact, ClaimPaid) for fact in trial.live_facts())
        ):
            return ClaimPaid(
                reference=reference, on=order.on, amount=refusal.needed, order=order.reference
            )
    return None


def reversal(trial: Trial) -> Fact | None:
    """To reverse an order is to reverse its payment."""
    for name in trial.outcome.redone.reversals if trial.outcome.redone else ():
        known = trial.history().facts
        cause = known[name]
        assert isinstance(cause, FactReversed)
        paid = known.get(_reference("claim", cause.reverses))
        reversed_ = {fact.reverses for fact in known.values() if isinstance(fact, FactReversed)}
        if paid and paid.reference not in reversed_:
            return FactReversed(
                reference=_reference("claim-reversal", name),
                on=cause.on,
                reverses=paid.reference,
                reason=cause.reason,
                cash_returned=-paid.cash,
            )
    return None


def _reference(kind: str, cause: str) -> str:
    return f"{kind}:{sha256(cause.encode()).hexdigest()[:20]}"
