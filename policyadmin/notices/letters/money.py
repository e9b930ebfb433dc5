"""The letters about a payment that paid nothing: it was returned, or the policy cannot use it."""

from policyadmin.contracts.facts import FactReversed
from policyadmin.contracts.servicing.suspense import MoneyKept, reinstatable_until
from policyadmin.contracts.servicing.values import debt_on
from policyadmin.notices import deadlines
from policyadmin.notices.letters.parts import Letter, position
from policyadmin.notices.occasions import Occasion, Story


def returned_payment(story: Story, occasion: Occasion) -> Letter:
    reversal = story.history.facts[occasion.topic.removeprefix("returned_payment:for:")]
    assert isinstance(reversal, FactReversed)
    policy, payment = story.policy, story.history.facts[reversal.reverses]
    figures = {"on": reversal.on, "amount": payment.cash, "paid_on": payment.on}
    background = {
        "reason": reversal.reason,
        "now": position(story),
        "overdue": [{"due": bill.due, "amount": bill.amount} for bill in policy.unpaid],
        "debt": debt_on(policy, story.rules, story.today),
    }
    return Letter(figures, background)


def money(story: Story, occasion: Occasion) -> Letter:
    """Only while it is news."""
    policy, event = story.policy, story.entries[occasion.at].consequence
    kept = story.kept_money(occasion)
    assert isinstance(event, MoneyKept) and kept
    reinstate_by = reinstatable_until(policy, story.rules, story.today)
    may_reinstate = policy.default and not policy.default.died_on and reinstate_by
    background = {
        "sums": [{"on": each.on, "amount": each.amount} for each in kept.sums],
        "held": kept.held,
        "refunded": kept.refunded,
        "refunds": [{"on": each.on, "amount": each.amount} for each in policy.refunds],
        "due": event.due,
        "short_by": kept.short_by,
        "last_day": event.due and deadlines.last_day_for(story, policy, event.due),
        "reinstatement_asked": bool(policy.default and policy.default.reinstatement_asked),
        "reinstate_by": may_reinstate if may_reinstate and may_reinstate >= story.today else None,
        "now": position(story),
    }
    figures = {"on": occasion.on, "amount": event.amount, "why": event.why}
    # An earlier payment that is entered late changes this, and so corrects the letter.
    return Letter(figures | {"held_then": story.policy_after(occasion.at).suspense}, background)
