"""The last days that letters give. None is later than coverage really lasts."""

from datetime import date, timedelta

from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing import grace
from policyadmin.notices.occasions import Story


def last_day_to_pay(story: Story) -> date:
    """For the oldest unpaid premium. Where that waits on a warning, as if one went today."""
    policy, rules = story.policy, story.rules
    day = grace.last_day(policy, rules) or grace.last_day_if_warned_on(policy, rules, story.today)
    return within_plan(story, day)


def last_day_to_repay(story: Story) -> date | None:
    """While the debt is past the cash value."""
    deadline = grace.debt_deadline(story.policy)
    if deadline and deadline < story.today and story.policy.unpaid:
        return last_day_to_pay(story)
    return deadline and within_plan(story, deadline)


def last_day_for_interest(story: Story, anniversary: date) -> date:
    return anniversary + timedelta(days=story.rules.on(anniversary).loan_interest_days)


def within_plan(story: Story, day: date) -> date:
    return grace.within_plan(Run(story.policy, story.contract, story.data.market), day)
