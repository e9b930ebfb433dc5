"""For an auditor: each lapse, default and foreclosure, and which warning went where and when."""

from collections.abc import Iterator, Sequence
from datetime import date

from django.utils import timezone
from msgspec.structs import replace

from policyadmin.contracts import extensions
from policyadmin.contracts.calendar import DAY, spelled
from policyadmin.contracts.events import Phase
from policyadmin.contracts.extensions import Lapse
from policyadmin.contracts.facts import GraceExtensionGranted, GraceExtensionOwed, WarningSent
from policyadmin.contracts.hindsight.rerun import sending_of
from policyadmin.contracts.history import History, fold, written
from policyadmin.contracts.law import Rules
from policyadmin.contracts.policy import Grace, Policy
from policyadmin.contracts.servicing import grace
from policyadmin.contracts.servicing.endings import LoanForeclosed, PolicyCancelled
from policyadmin.contracts.servicing.nonforfeiture import PremiumsStopped
from policyadmin.ledger.models import LedgerEvent
from policyadmin.notices import warnings_sent
from policyadmin.notices.warnings_sent import Sending
from policyadmin.policies import rule_changes, streams
from policyadmin.reference import feeds
from policyadmin.reference.business_date import PastDates
from policyadmin.reports import book
from policyadmin.reports.report import Column, Report, Request, Row

_ENDINGS = [kind.__name__ for kind in (PremiumsStopped, PolicyCancelled, LoanForeclosed)]
_LOADED = "No warning was owed: grace had run out before the policy was loaded."
_NO_ADDRESS = "It had no address, so it does not count as sent."
_NOTICE = "Grace lasted for the full notice after the warning."
# The columns from `role` to `announced_last_day`.
_NO_WARNING = (None,) * 7


def _rows(request: Request) -> Iterator[Row]:
    ended = LedgerEvent.objects.filter(
        name__in=_ENDINGS, effective_date__range=(request.start, request.end)
    )
    if request.policy:
        ended = ended.filter(stream=streams.stream_of(request.policy))
    names = ended.order_by("stream").values_list("stream", flat=True).distinct()
    data, dates = feeds.current(), PastDates()
    for numbers in book.batches(map(streams.number_of, names.iterator()), book.PAGE):
        on_file = warnings_sent.sendings(numbers, dates)
        for number, history in streams.histories(numbers).items():
            if (terms := written(history.live_facts())) is None:
                continue
            rules, sent = data.rules(terms), _every_sending(history, on_file[number])
            loaded = rule_changes.first_cycled(history, terms, dates)
            for lapse in extensions.lapses(history.entries(), None, rules):
                if request.start <= _acted_on(lapse) <= request.end:
                    before, after = _around(lapse, history, history.opening(terms))
                    kind = "debt" if lapse.for_debt else "premium"
                    about = (number, _acted_on(lapse), kind, lapse.due, after.status.value)
                    grace_was = (lapse.last_day, _extension(lapse, history, before, rules))
                    for warning in _warnings(lapse, sent, before, loaded):
                        yield (*about, *warning, *grace_was)


def _acted_on(lapse: Lapse) -> date:
    return lapse.last_day if lapse.for_debt else lapse.last_day + DAY


def _around(lapse: Lapse, history: History, opening: Policy) -> tuple[Policy, Policy]:
    """The policy just before the lapse, and just after it."""
    step = (_acted_on(lapse), Phase.DEBT if lapse.for_debt else Phase.EXPIRY, "")
    before = fold(opening, (entry for entry in history.entries() if entry.position < step))
    return before, fold(replace(before), (e for e in history.entries() if e.position == step))


def _every_sending(history: History, on_file: Sequence[Sending]) -> list[Sending]:
    """Release 0.1.0 kept a sending on its notice alone."""
    filed = {sending_of(sending.warning) for sending in on_file}
    others = (
        Sending(record.event, record.recorded_at)
        for record in history.records
        if isinstance(record.event, WarningSent) and sending_of(record.event) not in filed
    )
    return sorted([*on_file, *others], key=lambda sending: (sending.at, sending.warning.role))


def _warnings(lapse: Lapse, sent: Sequence[Sending], policy: Policy, loaded: date) -> Iterator[Row]:
    """The columns from `note` to `announced_last_day`."""
    unwarned = ["owner"] if lapse.for_debt else grace.unwarned(replace(policy, grace=Grace()))
    for sending in sent:
        warning, at, counts = *sending, sending.counts
        if not _is_about(warning, lapse):
            continue
        is_late = warning.on > lapse.last_day
        if counts and not is_late and warning.role in unwarned:
            unwarned.remove(warning.role)
        note = "It was sent after the last day." if is_late else None
        yield (
            note if counts else _NO_ADDRESS,
            *(warning.role, warning.addressee, warning.address or None, warning.channel),
            *(warning.on, f"{timezone.localtime(at):%Y-%m-%d %H:%M:%S %Z}", warning.last_day),
        )
    if lapse.last_day < loaded and "owner" in unwarned:
        yield (_LOADED, *_NO_WARNING)
        return
    for role in unwarned:
        yield (f"No warning was sent to the {role.replace('_', ' ')}.", role, *_NO_WARNING[1:])


def _is_about(warning: WarningSent, lapse: Lapse) -> bool:
    """A warning of a later premium serves for an earlier one, which a redo may have uncovered."""
    in_grace = lapse.since <= warning.on <= lapse.last_day
    if lapse.for_debt or warning.due is None:
        return in_grace and lapse.for_debt and warning.due is None
    return warning.due == lapse.since or (in_grace and warning.due > lapse.since)


def _extension(lapse: Lapse, history: History, policy: Policy, rules: Rules) -> str | None:
    """Why the last day was later than the usual one, if it was."""
    usual = policy.loan.deadline if lapse.for_debt and policy.loan else None
    usual = usual or grace.usual_last_day(policy, rules, lapse.since)
    if lapse.last_day <= usual:
        return None
    facts = history.live_facts()
    given = [
        fact
        for fact in facts
        if isinstance(fact, GraceExtensionOwed | GraceExtensionGranted)
        and fact.on <= lapse.last_day
        and usual < fact.until
    ]
    why = [fact.sentence() for fact in sorted(given, key=lambda fact: fact.until)]
    if all(fact.until < lapse.last_day for fact in given):
        why.append("The rest is the notice that was owed after the warning." if why else _NOTICE)
    return " ".join([f"The usual last day was {spelled(usual)}.", *why])


LAPSES = Report(
    "lapses",
    "Lapses and their warnings",
    "Each lapse, default and foreclosure, with every warning that was sent: to whom, where, when.",
    ("start", "end", "policy"),
    (
        Column("policy_number"),
        Column("date", "date"),
        Column("cause"),
        Column("due_date", "date"),
        Column("became"),
        Column("note"),
        Column("role"),
        Column("addressee"),
        Column("address"),
        Column("channel"),
        Column("sent_on", "date"),
        Column("sent_at"),
        Column("announced_last_day", "date"),
        Column("last_day", "date"),
        Column("extension"),
    ),
    _rows,
)
