"""Policies that earlier rules ran: how today's would treat them, and putting one right."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from django.utils import timezone

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.events import RULES_VERSION
from policyadmin.contracts.facts import PolicyWritten, WarningSent
from policyadmin.contracts.figures.standing import Standing, standing
from policyadmin.contracts.hindsight import review as hindsight
from policyadmin.contracts.hindsight.causes import MONTHLY_TEST, Cause
from policyadmin.contracts.hindsight.differences import Difference, Version, differences
from policyadmin.contracts.hindsight.rerun import OldPolicy
from policyadmin.contracts.history import FirstCycled, History, written
from policyadmin.contracts.holds import RulesAccepted
from policyadmin.contracts.money import dollars
from policyadmin.ledger.models import LedgerEvent
from policyadmin.policies import store
from policyadmin.policies.streams import number_of, stream_of
from policyadmin.policies.working_copy import WorkingCopy
from policyadmin.reference import feeds
from policyadmin.reference.business_date import PastDates, business_date
from policyadmin.refusal import NotFound, Refusal

NO_CHANGE = "The redo would change none of the policy's figures."


class Preview(NamedTuple):
    """What accepting today's rules would do to a policy, with any fact that waits for them."""

    causes: list[Cause]
    before: Standing
    after: Standing
    differences: list[Difference]

    def rows(self) -> list[list[object]]:
        """Each figure that would change: its name, its two values, and their difference."""
        was, now = self.before, self.after
        rows: list[list[object]] = []
        if was.status is not now.status:
            rows.append(["Status", was.status.label, now.status.label, None])
        rows += (
            [found.figure.capitalize(), found.recorded, found.corrected, found.amount]
            for found in self.differences
            if found.amount
        )
        if was.suspense != now.suspense:
            rows.append(["In suspense", was.suspense, now.suspense, now.suspense - was.suspense])
        return rows

    def notes(self) -> Iterator[str]:
        if (more := self.after.overpaid - self.before.overpaid) > 0:
            yield f"{dollars(more)} that has been paid out would become a debt to the company."
        if self.after.hold:
            yield f"The policy would be on hold. {self.after.hold}"
        if any(cause.sentence == MONTHLY_TEST for cause in self.causes):
            yield "A redo adds no monthly test to the past, since the owner was not warned."


def with_old_events(numbers: Collection[str]) -> list[str]:
    """Those of the policies that are worth asking `has_old_results` of."""
    old = LedgerEvent.objects.filter(stream__in=map(stream_of, numbers), rules__lt=RULES_VERSION)
    return sorted(map(number_of, old.values_list("stream", flat=True).distinct()))


def has_old_results(history: History) -> bool:
    """Whether earlier rules made any of its record, and no one has yet accepted today's."""
    if history.rules_accepted == RULES_VERSION or written(history.live_facts()) is None:
        return False
    return any(record.rules != RULES_VERSION for _, record in history.standing)


def first_cycled(history: History, terms: PolicyWritten, dates: PastDates) -> date:
    """Release 0.1.0 did not record this. It is the business date on which the issue was run."""
    if recorded := history.opening(terms).first_cycled:
        return recorded
    issues = (record for record in history.records if record.key == f"issue.0:{terms.reference}")
    issue = next(issues, None)
    if issue is None:
        return terms.on
    batch = (r.on for r in history.records if r.key and r.recorded_at == issue.recorded_at)
    return max([*batch, dates.at(issue.recorded_at) or date.min])


def review(
    working: WorkingCopy, history: History, sent: Sequence[WarningSent], dates: PastDates
) -> hindsight.Review:
    """For a policy that `has_old_results`."""
    data = feeds.current()
    if working.revised_from:
        # A correction that is still to be acted on is no change of the rules.
        data = feeds.known_at(max(record.recorded_at for _, record in history.standing))
    return hindsight.review(_old_policy(history, data, sent, dates), dates.latest)


def preview(number: str, sent: Sequence[WarningSent]) -> Preview:
    """Refuses as `redo` does."""
    working, data, reached = store.read([number])[number], feeds.current(), business_date()
    before = working.history()
    findings = redo(working, data, "A preview.", sent)
    after = working.history()
    was, now = before.replay(), after.replay()
    if was.policy is None or now.policy is None:
        raise Refusal(f"The issue of the policy {number} is reversed, so there is nothing to show.")
    old, new = standing(was, data, reached), standing(now, data, reached)
    versions = Version(before.entries(), was.policy), Version(after.entries(), now.policy)
    causes = sorted({finding.cause for finding in findings})
    return Preview(causes, old, new, differences(*versions, data, new.as_of))


def redo(
    working: WorkingCopy, data: ReferenceData, reason: str, sent: Sequence[WarningSent]
) -> list[hindsight.Finding]:
    """Run the policy again from its issue, and say what called for that. Nothing is saved."""
    if not working.head.sequence:
        raise NotFound(f"There is no policy {working.number}.")
    history, dates, today = working.history(), PastDates(), timezone.localdate()
    is_held = history.hold is not None and history.hold.cause == "changed_rules"
    findings = []
    try:
        if has_old_results(history):
            findings = review(working, history, sent, dates).findings
    except Refusal as refusal:
        if not is_held:
            raise Refusal(f"The policy {working.number} cannot be compared. {refusal}") from None
    if not (is_held or findings):
        raise Refusal(
            f"The policy {working.number} is not held for a change of rules, and they change none "
            "of its figures."
        )
    through, live = dates.latest or today, history.live_facts()
    if terms := written(live):
        old = _old_policy(history, data, sent, dates)
        if history.opening(terms).first_cycled is None:
            loaded = FirstCycled(issue=terms.reference, through=old.first_cycled)
            working.note(loaded, loaded.through)
        if missing := old.missing_facts(live, through):
            working.record(missing)
    working.note(RulesAccepted(rules_version=RULES_VERSION, reason=reason), today)
    working.revised_from = date.min
    working.bring_up(data, through)
    return findings


def _old_policy(
    history: History, data: ReferenceData, sent: Sequence[WarningSent], dates: PastDates
) -> OldPolicy:
    terms = written(history.live_facts())
    assert terms is not None
    return OldPolicy(history, data, first_cycled(history, terms, dates), sent)
