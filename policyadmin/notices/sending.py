"""What every way of delivering a notice shares: taking it, and recording a warning that went."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date

from django.db.models import Q, QuerySet

from policyadmin.contracts.facts import WarningSent
from policyadmin.ledger import reading
from policyadmin.notices.models import ANNOUNCING, Channel, Kind, Notice, Review, take_turn
from policyadmin.policies import sendings
from policyadmin.policies.working_copy import WorkingCopy
from policyadmin.reference.business_date import business_date


def take(waiting: Callable[[], QuerySet[Notice]], limit: int) -> list[Notice]:
    """The first of those waiting, which nobody else can touch until the transaction ends.

    A warning's policy is locked first, so the query is asked both before and after.
    """
    first = waiting().values_list("number", "kind")[:limit]
    numbers = {number for number, kind in first if kind in ANNOUNCING}
    sendings.lock(numbers)
    take_turn()
    return list(waiting().filter(~Q(kind__in=ANNOUNCING) | Q(number__in=numbers))[:limit])


def count_warnings(sent: Iterable[Notice], by: str) -> None:
    """Tell each policy of the warnings among these notices, which were taken and have just gone."""
    announcing = [notice.pk for notice in sent if notice.kind in ANNOUNCING]
    if not announcing:
        return
    today = business_date() or date.min
    notices = list(Notice.objects.filter(pk__in=announcing).order_by("pk"))
    if facts := as_facts(notices, lambda notice: today):
        copies = sendings.record(facts, by)
        keep_reviewed([working for working in copies if sendings.is_otherwise_unchanged(working)])


def as_facts(
    notices: Sequence[Notice], sent_on: Callable[[Notice], date]
) -> dict[str, list[WarningSent]]:
    """By policy, for the sent notices that count as warnings. Each is marked with its fact."""
    facts = defaultdict(list)
    taken = reading.by_reference([f"notice:{notice.pk}" for notice in notices])
    for notice in notices:
        if (address := address_reached(notice)) and (terms := announced(notice)):
            reference = f"notice:{notice.pk}"
            # A payment or a request may have been given any reference at all.
            notice.counted_as = f"{reference}:{notice.digest}" if reference in taken else reference
            fact = WarningSent(
                reference=notice.counted_as,
                # A clerk may have taken the policy past the business date.
                on=max(sent_on(notice), notice.dated),
                due=terms[0],
                last_day=terms[1],
                role=notice.role,
                addressee=notice.addressee,
                address=address,
                channel=notice.sent_how,
            )
            facts[notice.number].append(fact)
    Notice.objects.bulk_update([n for n in notices if n.counted_as], ["counted_as"])
    return facts


def announced(notice: Notice) -> tuple[date | None, date] | None:
    """The unpaid premium's due date, or None for a debt, and the last day that it gives."""
    figures, read = notice.content["figures"], date.fromisoformat
    if notice.is_retraction:
        return None
    if notice.kind == Kind.LAPSE_WARNING:
        return read(figures["due"]), read(figures["last_day_of_grace"])
    if notice.kind == Kind.DEBT_WARNING:
        return None, read(figures["deadline"])
    owing = notice.content["background"]["now"]["owing"]
    return (read(owing["due"]), read(owing["last_day"])) if owing else None


def keep_reviewed(copies: Iterable[WorkingCopy]) -> None:
    """A sending makes none of a policy's other notices untrue, so they stay ready to go."""
    by_number = {working.number: working for working in copies}
    current = [
        review
        for review in Review.objects.filter(number__in=by_number)
        if review.sequence == by_number[review.number].head.sequence
    ]
    for review in current:
        review.sequence += len(by_number[review.number].news)
    Review.objects.bulk_update(current, ["sequence"])


def address_reached(notice: Notice) -> str:
    """Where it went. Blank for paper with no address, which reaches nobody."""
    if notice.sent_how in (Channel.EMAIL, Channel.HAND):
        return notice.sent_to
    return ", ".join(notice.content["to"]["address"]) if notice.has_address else ""
