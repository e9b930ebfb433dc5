"""When two runs of one policy parted for good, and a sentence for why."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.events import Consequence, Entry, Fact, Phase
from policyadmin.contracts.facts import GraceExtensionOwed
from policyadmin.contracts.history import fold
from policyadmin.contracts.money import dollars
from policyadmin.contracts.policy import Policy, Year
from policyadmin.contracts.servicing import grace
from policyadmin.contracts.servicing.claims import ClaimAdmitted, ClaimOpened
from policyadmin.contracts.servicing.debt import DebtPassedValue
from policyadmin.contracts.servicing.endings import LoanForeclosed, PolicyCancelled, Settlement
from policyadmin.contracts.servicing.loans import LoanRepaid
from policyadmin.contracts.servicing.nonforfeiture import PremiumsStopped
from policyadmin.contracts.servicing.suspense import SuspenseRefunded
from policyadmin.contracts.terms import Mode

C = TypeVar("C", bound=Consequence)


class Cause(NamedTuple):
    since: date
    sentence: str


class _Day(NamedTuple):
    """What one run did on a day, with the policy before and after that."""

    entries: Sequence[Entry]
    before: Policy
    policy: Policy

    def next(self, entries: Sequence[Entry]) -> "_Day":
        return _Day(entries, self.policy, fold(replace(self.policy), entries))

    def did(self, kind: type[C]) -> C | None:
        return next((c for e in self.entries if isinstance(c := e.consequence, kind)), None)

    def told(self) -> list[str]:
        return [e.consequence.sentence() for e in self.entries if not e.consequence.advisory]


def cause_of(
    opening: Policy,
    recorded: Sequence[Entry],
    corrected: Sequence[Entry],
    owed: Sequence[Fact],
    data: ReferenceData,
) -> Cause:
    """A difference that later healed, such as a day more of grace, is passed over."""
    days: dict[date, tuple[list[Entry], list[Entry]]] = defaultdict(lambda: ([], []))
    for side, entries in enumerate((recorded, corrected)):
        for entry in entries:
            days[entry.on][side].append(entry)
    then = now = _Day((), opening, opening)
    parted = first = None
    for day, (did, would) in sorted(days.items()):
        then, now = then.next(did), now.next(would)
        if _position(then.policy) == _position(now.policy):
            parted = None
        else:
            parted = parted or (day, then, now)
            first = first or parted
    day, then, now = parted or first or (day, then, now)
    why = (
        _of_time(day, then, now, owed, data) or _of_money(then, now, data) or _contrasted(then, now)
    )
    warned = (e.on for e in corrected if isinstance(e.consequence, DebtPassedValue))
    return Cause(max(warned, default=day) if why is MONTHLY_TEST else day, why)


def _position(policy: Policy) -> tuple:
    year, claim = policy.year, policy.claim
    return (
        policy.status,
        policy.cover,
        policy.loan_balance,
        policy.payable - policy.overpaid,
        year and (year.death_benefit, year.cash_value),
        claim and (claim.proceeds, claim.contestable),
    )


MONTHLY_TEST = (
    "A variable policy's debt is now tested every month. This one had passed the cash value, "
    "which would have brought a warning and then ended the policy."
)
_IN_PARTS = "The year's minimum premium was wanted at once. It may now be paid in parts."


def _of_time(
    day: date, then: _Day, now: _Day, owed: Sequence[Fact], data: ReferenceData
) -> str | None:
    """Where the runs disagree on whether the policy was still going."""
    contract = data.contract(now.policy.terms)
    if then.did(LoanForeclosed) and not now.did(LoanForeclosed):
        return _more_time(day, owed) or (
            "The policy was ended for its debt. Money in suspense now repays debt first, and a "
            "debt no longer cuts grace short."
        )
    if now.did(LoanForeclosed) and then.policy.covered and contract.follows_market:
        return MONTHLY_TEST
    flexible = "endowment" in contract.takes
    if flexible and now.policy.mode is not Mode.ANNUAL and now.policy.paid_to > then.policy.paid_to:
        return _IN_PARTS
    expired = any(entry.position[1] is Phase.EXPIRY for entry in then.entries)
    expires = any(entry.position[1] is Phase.EXPIRY for entry in now.entries)
    if expired and not expires and now.before.unpaid:
        return _more_time(day, owed) or _longer_grace(day, now.before, data)
    return None


def _of_money(then: _Day, now: _Day, data: ReferenceData) -> str | None:
    contract = data.contract(now.policy.terms)
    if stopped := now.did(PremiumsStopped):
        return _default(stopped, then)
    if (opened := now.did(ClaimOpened)) and (before := then.did(ClaimOpened)):
        return _claim(before, opened)
    if now.did(ClaimAdmitted) and then.did(ClaimAdmitted):
        return "The examiner's findings are now applied to each layer of the benefit by itself."
    if now.did(PolicyCancelled) and not then.did(PolicyCancelled):
        return "The free look now runs from delivery or the first payment, so it was still open."
    if now.did(Settlement) and then.did(Settlement) and contract.follows_market:
        return "A variable policy's value stood still in grace. It now follows the fund."
    if now.did(LoanRepaid) and not then.did(LoanRepaid):
        return "Money waited in suspense while the debt grew. It now repays the loan."
    if now.did(SuspenseRefunded) and not then.did(SuspenseRefunded):
        return "Money that came after premiums had stopped was kept. It is now refunded."
    if "endowment" in contract.takes and now.did(Year) and then.did(Year):
        return "A loan that was repaid within the year now lowers that year's interest credit."
    return None


def _more_time(day: date, owed: Sequence[Fact]) -> str | None:
    why = {
        "hold": "A hold kept the warning back",
        "reversal": "A reversal left the policy short after the fact",
    }
    for fact in owed:
        if isinstance(fact, GraceExtensionOwed) and fact.on < day <= fact.until:
            return f"{why[fact.cause]}, so grace should have lasted through {spelled(fact.until)}."
    return None


def _longer_grace(day: date, policy: Policy, data: ReferenceData) -> str | None:
    rules, due = data.rules(policy.terms), policy.unpaid[0].due
    usual = grace.usual_last_day(policy, rules, due)
    if due == policy.terms.on:
        return f"The first premium may now be paid through {spelled(usual)}."
    if usual >= day:
        return f"Grace on the premium due on {spelled(due)} now lasts through {spelled(usual)}."
    if not grace.needs_notice(policy, rules):
        return None
    days = rules.on(due).lapse_notice_days
    return (
        f"In {policy.terms.governing_state or 'its state'}, grace now lasts "
        f"until {days} days after a "
        f"warning is sent. None was sent that early for the premium due on {spelled(due)}."
    )


def _default(stopped: PremiumsStopped, then: _Day) -> str | None:
    if (before := then.did(PremiumsStopped)) is None:
        return None
    if before.cash_value != stopped.cash_value:
        why = "follows the fund in grace" if stopped.valued_on else "counts premium paid ahead"
        return f"The value that buys coverage when premiums stop now {why}."
    if stopped.debt:
        return (
            f"The coverage bought when premiums stopped ignored the debt of "
            f"{dollars(stopped.debt)}. It is now at most the death benefit less debt."
        )
    return "The coverage bought when premiums stopped is now at most the policy's own benefit."


def _claim(before: ClaimOpened, opened: ClaimOpened) -> str | None:
    if opened.never_paid:
        return "No premium had been paid, so the claim is now for nothing."
    if opened.overdue_premium != before.overdue_premium:
        return (
            f"{dollars(before.overdue_premium)} of unpaid premium came off the claim. Now only "
            f"{dollars(opened.overdue_premium)}, for the days before the death, does."
        )
    if opened.top_up:
        return "A death now pays no less than a surrender on that day would have."
    if opened.unearned_premium != before.unearned_premium:
        return "A claim now returns the premiums that were paid ahead."
    if opened.contestable_increase:
        return "An increase that the owner asked for now has a contestable period of its own."
    return None


def _contrasted(then: _Day, now: _Day) -> str:
    was, right = then.told(), now.told()
    only_was, only_right = (
        " ".join([sentence for sentence in one if sentence not in other][:2]) or "Nothing happens."
        for one, other in ((was, right), (right, was))
    )
    return f"On record: {only_was} Under today's rules: {only_right}"
