"""The letters that announce a last day of coverage: the two warnings, and an extension."""

from policyadmin.contracts.servicing import grace
from policyadmin.contracts.servicing.values import debt_on
from policyadmin.notices import deadlines
from policyadmin.notices.frozen import Fields, in_full
from policyadmin.notices.letters import riders
from policyadmin.notices.letters.parts import (
    Letter,
    figures_of,
    first_premium,
    option_on_default,
    position,
)
from policyadmin.notices.occasions import Occasion, Story


def lapse_warning(story: Story, occasion: Occasion) -> Letter:
    """Only for a premium that is still unpaid."""
    policy, rules = story.policy, story.rules
    bill = policy.unpaid[0]
    last_day, settings = deadlines.last_day_to_pay(story), rules.on(bill.due)
    lends = policy.automatic_premium_loan and policy.grace.not_lent != bill.due
    then = story.policy_after(occasion.at)
    background = {
        "to_pay": deadlines.needed_by_last_day(story),
        "first_premium": bill.due == policy.terms.on,
        "first": first_premium(story) if bill.due == policy.terms.on else None,
        "automatic_premium_loan": lends,
        "option": option_on_default(policy, settings.nonforfeiture_option),
        "plan": in_full(story.contract.settings.abridged()),
        "death_benefit": then.this_year.death_benefit + then.rider_benefit,
        "riders": riders.sections(story, policy, policy.this_year.anniversary),
        "overdue": [{"due": each.due, "amount": each.amount} for each in policy.unpaid],
        "suspense": policy.suspense,
        "lent_after": min(last_day, grace.last_day_before_loan(policy, rules)) if lends else None,
        "notice_days": settings.lapse_notice_days if story.awaited else None,
    }
    return Letter(figures_of(story, occasion) | {"last_day_of_grace": last_day}, background)


def debt_warning(story: Story, occasion: Occasion) -> Letter:
    """Repaying the excess with its interest to the deadline is always enough."""
    policy, deadline = story.policy_after(occasion.at), deadlines.last_day_to_repay(story)
    assert policy.loan and deadline
    to_pay = debt_on(policy, story.rules, deadline) - policy.loan.value_passed
    return Letter(
        figures_of(story, occasion) | {"deadline": deadline, "to_pay": to_pay},
        {"loan_rate": story.rules.on(occasion.on).loan_rate},
    )


def extension(story: Story, occasion: Occasion) -> Letter:
    figures = figures_of(story, occasion)
    background: Fields = {
        "now": position(story),
        "covered_to": deadlines.within_plan(story, figures["until"]),
    }
    return Letter(figures, background)
