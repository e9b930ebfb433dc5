"""One old policy, set against what today's rules make of the same facts."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace

from policyadmin.contracts.calendar import DAY, add_years, spelled
from policyadmin.contracts.events import Entry
from policyadmin.contracts.figures.standing import processed_to
from policyadmin.contracts.hindsight.causes import Cause, cause_of
from policyadmin.contracts.hindsight.differences import Difference, Party, Version, differences
from policyadmin.contracts.hindsight.rerun import OldPolicy
from policyadmin.contracts.history import fold
from policyadmin.contracts.money import dollars
from policyadmin.contracts.servicing.endings import LoanForeclosed
from policyadmin.contracts.servicing.loans import LoanGranted
from policyadmin.contracts.terms import Status
from policyadmin.refusal import Refusal

LOAN = "loan"


class Finding(NamedTuple):
    cause: Cause
    difference: Difference


class Review(NamedTuple):
    recorded_status: Status
    corrected_status: Status
    # Empty for a policy that today's rules treat alike.
    findings: list[Finding]


def review(old: OldPolicy, business_date: date | None) -> Review:
    """As far as the record goes. Refuses where a figure that today's rules need is missing."""
    recorded, policy = old.recorded.entries(), old.recorded.replay().policy
    assert policy is not None
    day, told = processed_to(policy, old.data, business_date), old.acted_on()
    owed = old.missing_facts(told, day)
    progress = old.as_if_never_upgraded().run([*told, *owed], day)
    corrected, opening = progress.entries, old.recorded.opening(policy.terms)
    opening.first_cycled = old.first_cycled
    if (stall := progress.stall) and stall.day < day and stall.due < day:
        raise Refusal(stall.reason)
    if stall and stall.day < day:
        # The figure is not due yet, so the comparison stops where any policy would wait.
        day = stall.day - DAY
        recorded, corrected = ([e for e in run if e.on <= day] for run in (recorded, corrected))
    then, now = (Version(run, fold(replace(opening), run)) for run in (recorded, corrected))
    findings = []
    if found := differences(then, now, old.data, day):
        cause = cause_of(opening, recorded, corrected, owed, old.data)
        findings = [Finding(cause, difference) for difference in found]
    findings += _overlent(corrected, recorded)
    return Review(then.policy.status, now.policy.status, findings)


def _overlent(corrected: Sequence[Entry], recorded: Sequence[Entry]) -> Iterator[Finding]:
    ended = [entry.on for entry in recorded if isinstance(entry.consequence, LoanForeclosed)]
    for entry in corrected:
        loan = entry.consequence
        if isinstance(loan, LoanGranted) and loan.amount > loan.most_available:
            why = f"A loan of {dollars(loan.amount)} was above today's limit, and stands."
            # The limit is there to keep a debt from ending the policy so soon.
            fatal = [day for day in ended if entry.on < day < add_years(entry.on, 1)]
            if fatal:
                why += f" The debt ended the policy on {spelled(fatal[0])}."
            against: Party = "owner" if fatal else "company"
            above = Difference(LOAN, against, loan.amount, loan.most_available)
            yield Finding(Cause(entry.on, why), above)
