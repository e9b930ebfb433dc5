"""What each kind of notice says, as data. The words are in the templates."""

from collections.abc import Callable

from policyadmin.notices.letters import money, schedule, servicing, statement, warnings
from policyadmin.notices.letters.parts import Letter
from policyadmin.notices.occasions import Occasion, Story

_WRITERS: dict[str, Callable[[Story, Occasion], Letter]] = {
    "statement": statement.statement,
    "schedule": schedule.schedule,
    "lapse_warning": warnings.lapse_warning,
    "debt_warning": warnings.debt_warning,
    "extension": warnings.extension,
    "returned_payment": money.returned_payment,
    "money": money.money,
    "lapse": servicing.lapse,
    "loan": servicing.loan,
    "change": servicing.change,
    "ending": servicing.ending,
    "claim": servicing.claim,
}


def letter_for(story: Story, occasion: Occasion) -> Letter:
    return _WRITERS[occasion.kind](story, occasion)
