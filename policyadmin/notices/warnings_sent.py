"""The warnings that have gone out, read from their notices. Release 0.1.0 kept no other record."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime
from typing import NamedTuple

from policyadmin.contracts.facts import WarningSent
from policyadmin.notices.models import ANNOUNCING, Notice
from policyadmin.notices.sending import address_reached, announced
from policyadmin.reference.business_date import PastDates


class Sending(NamedTuple):
    warning: WarningSent
    at: datetime

    @property
    def counts(self) -> bool:
        """Paper with no address reached no one."""
        return bool(self.warning.address)


def sendings(numbers: Collection[str], dates: PastDates) -> dict[str, list[Sending]]:
    """By policy, in the order in which they went."""
    found = defaultdict(list)
    sent = Notice.objects.filter(number__in=numbers, kind__in=ANNOUNCING).exclude(sent_at=None)
    for notice in sent.order_by("sent_at", "pk"):
        assert notice.sent_at is not None
        if terms := announced(notice):
            warning = WarningSent(
                reference=notice.counted_as or f"notice:{notice.pk}:{notice.digest}",
                on=max(dates.at(notice.sent_at) or date.min, notice.dated),
                due=terms[0],
                last_day=terms[1],
                role=notice.role,
                addressee=notice.addressee,
                address=address_reached(notice),
                channel=notice.sent_how,
            )
            found[notice.number].append(Sending(warning, notice.sent_at))
    return found


def of_policy(number: str) -> list[WarningSent]:
    """Those that count."""
    return [sent.warning for sent in sendings([number], PastDates())[number] if sent.counts]
