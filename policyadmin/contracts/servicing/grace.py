"""How long an unpaid premium may wait: its warning, and all that can make its grace longer."""

from datetime import date, timedelta
from decimal import Decimal

from msgspec.structs import replace

from policyadmin.contracts.calendar import DAY, business_day_from, spelled
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import GraceExtensionGranted, GraceExtensionOwed, WarningSent
from policyadmin.contracts.law import Rules
from policyadmin.contracts.money import dollars
from policyadmin.contracts.policy import Policy, Sending
from policyadmin.contracts.run import Run
from policyadmin.contracts.settings import Servicing
from policyadmin.refusal import Refusal


class LapseWarned(Consequence, frozen=True, kw_only=True):
    """The warning is owed. `WarningSent` records that it went."""

    notice = "lapse_warning"
    advisory = True

    due: date
    amount: Decimal
    # Where a lapse needs notice, this is only the earliest that it can be.
    last_day_of_grace: date

    def apply(self, policy: Policy, day: date) -> None:
        policy.warned_of = self.due
        policy.promise(self.last_day_of_grace)

    def sentence(self) -> str:
        return (
            f"{dollars(self.amount)} due on {spelled(self.due)} is unpaid. "
            f"Grace lasts at least through {spelled(self.last_day_of_grace)}."
        )


class WarningCounted(Consequence, frozen=True, kw_only=True):
    advisory = True

    due: date | None = None
    role: str
    last_day: date

    def apply(self, policy: Policy, day: date) -> None:
        policy.promise(self.last_day)
        if self.due and policy.unpaid:
            needed = (sent for sent in policy.grace.sendings if sent.due >= policy.paid_to)
            sendings = (*needed, Sending(self.due, self.role, day))
            policy.grace = replace(policy.grace, sendings=sendings)
        elif self.due is None and self.role == "owner" and debt_deadline(policy):
            assert policy.loan is not None
            policy.loan = replace(policy.loan, warning_sent=True)

    def sentence(self) -> str:
        return f"The {self.role.replace('_', ' ')} counts as warned from this day."


class LapseDeferred(Consequence, frozen=True, kw_only=True):
    until: date
    warn_from: date | None = None
    by_supervisor: bool = False

    def apply(self, policy: Policy, day: date) -> None:
        policy.promise(self.until)
        if self.warn_from:
            policy.grace = replace(policy.grace, warn_from=self.warn_from)
        if self.by_supervisor:
            policy.grace = replace(policy.grace, granted=self.until)

    def sentence(self) -> str:
        return f"The policy cannot lapse until after {spelled(self.until)}."


class GraceExtended(Consequence, frozen=True, kw_only=True):
    notice = "extension"

    until: date

    def apply(self, policy: Policy, day: date) -> None:
        policy.promise(self.until)
        policy.grace = replace(policy.grace, granted=self.until)

    def sentence(self) -> str:
        return f"Grace was extended through {spelled(self.until)}."


def usual_last_day(policy: Policy, rules: Rules, due: date) -> date:
    """The last day for paying the premium of that date, before any extension."""
    return _moved(_counted_day(policy, rules.on(due), due), rules.on(due))


def _counted_day(policy: Policy, settings: Servicing, due: date) -> date:
    if due == policy.terms.on:
        start, days = policy.delivered_on or due, settings.first_premium_days
    else:
        # Premiums that fell due while the first was awaited have their grace from its payment.
        start, days = policy.first_paid_on or due, settings.grace_days
    return max(due, start) + timedelta(days=days)


def earliest_last_day(policy: Policy, rules: Rules) -> date:
    """The oldest unpaid premium's last day of grace, if its warning goes out in good time."""
    due = policy.unpaid[0].due
    return _moved(max(usual_last_day(policy, rules, due), policy.grace.promised), rules.on(due))


def last_day(policy: Policy, rules: Rules) -> date | None:
    """The oldest unpaid premium's last day of grace. None while that waits on a warning."""
    earliest = earliest_last_day(policy, rules)
    if not needs_notice(policy, rules):
        return earliest
    sent = _first_warnings(policy).values()
    if None in sent:
        return None
    return last_day_if_warned_on(policy, rules, max(filter(None, sent)))


def outlasts_due_date(policy: Policy, rules: Rules) -> bool:
    """Asked for every premium, so the usual case is settled first."""
    due = policy.unpaid[0].due
    if rules.on(due).grace_days and due != policy.terms.on:
        return True
    return last_day(policy, rules) != due


def last_day_if_warned_on(policy: Policy, rules: Rules, day: date) -> date:
    settings, earliest = rules.on(policy.unpaid[0].due), earliest_last_day(policy, rules)
    if not needs_notice(policy, rules):
        return earliest
    return max(earliest, _moved(day + timedelta(days=settings.lapse_notice_days), settings))


def last_day_before_loan(policy: Policy, rules: Rules) -> date:
    """An automatic premium loan waits for a supervisor's extension, and for no other."""
    due = policy.unpaid[0].due
    return _moved(max(usual_last_day(policy, rules, due), policy.grace.granted), rules.on(due))


def within_plan(run: Run, day: date) -> date:
    """No grace outlasts the plan, which ends on the morning of its last anniversary."""
    policy = run.policy
    expires = policy.cover and policy.cover.expires
    return min(day, (expires or run.contract.anniversary(policy, run.contract.term(policy))) - DAY)


def grace_ends(run: Run) -> date | None:
    """The last day to announce for a policy in grace."""
    day = last_day(run.policy, run.rules)
    if debt_comes_first(run.policy):
        day = min(filter(None, (day, debt_deadline(run.policy))))
    return day and within_plan(run, day)


def debt_deadline(policy: Policy) -> date | None:
    """The last day of coverage, while the debt is past the cash value."""
    deadline = policy.loan.deadline if policy.loan else None
    return deadline and max(deadline, policy.grace.promised)


def debt_comes_first(policy: Policy) -> bool:
    """A premium that falls due after a debt's deadline cannot put that deadline off."""
    deadline = policy.loan.deadline if policy.loan else None
    return deadline is not None and (not policy.unpaid or policy.unpaid[0].due > deadline)


def warning_is_owed(policy: Policy, rules: Rules) -> bool:
    """Not while it would promise a later day than the debt allows."""
    due = policy.unpaid[0].due
    if policy.warned_of == due:
        return False
    return (
        not debt_comes_first(policy) or usual_last_day(policy, rules, due) <= policy.grace.promised
    )


def warning_day(policy: Policy, rules: Rules) -> date:
    """A last day that moves past a weekend does not delay the warning."""
    due = policy.unpaid[0].due
    settings = rules.on(due)
    unmoved = max(_counted_day(policy, settings, due), policy.grace.promised)
    return max(due + DAY, unmoved - timedelta(days=settings.lapse_notice_days))


def needs_notice(policy: Policy, rules: Rules) -> bool:
    """A policy whose first premium was never paid has no coverage to lose, unless converted."""
    due = policy.unpaid[0].due
    if not rules.on(due).lapse_needs_notice or (due == policy.terms.on and not policy.terms.origin):
        return False
    return not is_loaded_history(policy, rules, earliest_last_day(policy, rules))


def is_loaded_history(policy: Policy, rules: Rules, last_day: date) -> bool:
    """Whether coverage that ends after this day had done so before the system could warn of it."""
    since = policy.first_cycled or rules.upgraded
    return since == date.min or last_day < since


def unwarned(policy: Policy) -> list[str]:
    """The roles that must be warned of the oldest unpaid premium, and have not been."""
    return [role for role, sent in _first_warnings(policy).items() if sent is None]


def _first_warnings(policy: Policy) -> dict[str, date | None]:
    """A warning of a later premium serves for an earlier one, which a redo may have uncovered."""
    grace, due, people = policy.grace, policy.unpaid[0].due, policy.people
    counted = [sent for sent in grace.sendings if sent.due >= due and sent.on >= grace.warn_from]
    roles = ["owner"]
    if third := people.third_party:
        # Someone with two roles gets one copy.
        holders = {"owner": people.policyholder, "payer": people.payer, "assignee": people.assignee}
        same = (role for role, person in holders.items() if person and person.id == third.id)
        roles.append(next(same, "third_party"))
    return {role: min((s.on for s in counted if s.role == role), default=None) for role in roles}


def _moved(day: date, settings: Servicing) -> date:
    return business_day_from(day) if settings.grace_ends_on_business_day else day


def warn(run: Run) -> None:
    bill, ends = run.policy.unpaid[0], within_plan(run, earliest_last_day(run.policy, run.rules))
    run.emit(LapseWarned(due=bill.due, amount=bill.amount, last_day_of_grace=max(ends, run.day)))


def count_warning(run: Run, sent: WarningSent) -> None:
    run.emit(WarningCounted(due=sent.due, role=sent.role, last_day=sent.last_day))


def defer_lapse(run: Run, owed: GraceExtensionOwed) -> None:
    by_supervisor = owed.cause == "supervisor"
    run.emit(LapseDeferred(until=owed.until, warn_from=owed.warn_from, by_supervisor=by_supervisor))


def extend(run: Run, request: GraceExtensionGranted) -> None:
    """After a lapse, `follow_ups` has already put the extension in its place."""
    policy = run.policy
    if request.until != policy.grace.granted:
        run.require_cover("An extension of grace")
        ends = debt_deadline(policy)
        if policy.unpaid:
            ends = last_day(policy, run.rules) or earliest_last_day(policy, run.rules)
        if ends is None:
            raise Refusal(
                f"There is no grace to extend: the policy {policy.status.phrase}, with no premium "
                "unpaid and no debt above its value."
            )
        if request.until <= ends:
            raise Refusal(f"Grace already lasts through {ends}. Give a later date.")
    run.emit(GraceExtended(until=within_plan(run, request.until)))
