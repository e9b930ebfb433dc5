"""Made-up state rules, and how they reach the office: backdated, corrected and withdrawn."""

from datetime import date, timedelta
from typing import NamedTuple

from msgspec.structs import replace

from policyadmin.contracts.law import EVERY_STATE, StateRule
from tests.simulation.economy import FIRST_DAY

VALUES = {
    "semiannual_factor": "0.5",
    "quarterly_factor": "0.25",
    "monthly_factor": "0.085",
    "tolerance": "5.00",
    "grace_days": "120",
    "grace_ends_on_business_day": "true",
    "first_premium_days": "150",
    "lapse_notice_days": "45",
    "lapse_needs_notice": "true",
    "election_days": "90",
    "reinstatement_years": "5",
    "reinstatement_rate": "0.04",
    "refund_days": "20",
    "loan_rate": "0.05",
    "lendable_share": "0.9",
    "loan_interest_days": "60",
    "debt_notice_days": "75",
    "free_look_days": "30",
    "contestable_years": "1",
    "suicide_years": "1",
    "claim_interest": "0.09",
}
# These decide when a policy ends, so they come up more often.
_DEADLINES = ("grace_days", "grace_days", "debt_notice_days", "loan_rate", "lapse_needs_notice")


class Act(NamedTuple):
    """A rule's entry or, if one of the same name has come before, its correction."""

    arrives: date
    rule: StateRule
    withdraws: bool = False

    def enter(self, editor, standing):
        """`standing` is the office's own list of the rules, kept apart from the ledger."""
        if self.withdraws:
            editor.withdraw_rule(*self.rule.key, "It was struck down.")
            del standing[self.rule.key]
            return
        if self.rule.key in standing:
            editor.correct_rule(self.rule, "Its last day was wrong.")
        else:
            editor.record_rule(self.rule)
        standing[self.rule.key] = self.rule


def state_rules(random, last_day):
    settings = [*random.sample(sorted(VALUES), 4), *random.sample(_DEADLINES, 2)]
    days = random.sample(range((last_day - FIRST_DAY).days * 2 // 3), len(settings))
    return [
        _rule(setting, FIRST_DAY + timedelta(days=day), random)
        for setting, day in zip(settings, days, strict=True)
    ]


def acts(rules, random):
    """The true rules, some with a wrong last day at first, and others that are later withdrawn."""
    entered = []
    for rule in rules:
        arrives = rule.effective + timedelta(days=random.choice((-30, 0, 40, 400, 2000)))
        if random.random() < 0.3:
            entered.append(Act(arrives, replace(rule, until=_last_day(rule.effective, random))))
            arrives += timedelta(days=random.randint(1, 1500))
        entered.append(Act(arrives, rule))
    for setting, rule in zip(random.sample(_DEADLINES, 2), rules, strict=False):
        void = _rule(setting, rule.effective - timedelta(days=random.randint(1, 900)), random)
        if all(act.rule.key != void.key for act in entered):
            struck = void.effective + timedelta(days=random.randint(1, 3000))
            entered += [Act(void.effective, void), Act(struck, void, withdraws=True)]
    return entered


def _rule(setting, effective, random):
    state = random.choice((EVERY_STATE, EVERY_STATE, "NY", "CA"))
    return StateRule(state, setting, VALUES[setting], effective, _last_day(effective, random))


def _last_day(effective, random):
    return random.choice((None, effective + timedelta(days=random.choice((90, 700, 3000)))))
