"""What the office and the API ask about notices."""

from collections.abc import Collection

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from policyadmin.contracts.form import check_name
from policyadmin.contracts.terms import LONGEST_TEXT
from policyadmin.notices import making, rendering, sending
from policyadmin.notices.letters import letter_for
from policyadmin.notices.letters.parts import content, recipients
from policyadmin.notices.models import UNSENT, Channel, Document, Kind, Notice, take_turn
from policyadmin.notices.occasions import Story
from policyadmin.notices.press import Press, Unprintable
from policyadmin.policies import viewing
from policyadmin.reference.business_date import business_date
from policyadmin.refusal import NotFound


def notices_of(number: str) -> QuerySet[Notice]:
    """Newest first, including those that were withdrawn or replaced."""
    return Notice.objects.filter(number=number).defer("content").order_by("-pk")


def find(notice_id: int) -> Notice:
    if notice := Notice.objects.filter(pk=notice_id).first():
        return notice
    raise NotFound(f"There is no notice {notice_id}.")


def pdf_of(notice_id: int) -> bytes:
    """The same bytes ever after. A notice that no worker has reached is rendered now."""
    document = Document.objects.filter(pk=notice_id)
    if not document.exists():
        with transaction.atomic():
            take_turn()
            if (notice := find(notice_id)).rendered_at is None:
                rendering.render([notice])
        if not document.exists():
            raise Unprintable(notice.problem)
    return bytes(document.get().pdf)


def statement_pdf(number: str, duration: int) -> bytes:
    """Any year's statement, from the ledger as it now stands. Nothing is recorded or sent."""
    shown = viewing.view(number)
    held = shown.history.hold is not None
    story = Story(number, shown.history, shown.data, business_date(), held=held)
    occasion = story.occasions.get(f"statement:{duration}")
    if occasion is None:
        last = max(story.years, default=0)
        years = f"It has them for years 1 to {last}." if last else "It has had no anniversary."
        raise NotFound(f"The policy {number} has no statement for year {duration}. {years}")
    owner = recipients(story.policy, Kind.STATEMENT)["owner"]
    said = content(story, Kind.STATEMENT, "owner", owner, letter_for(story, occasion))
    with Press() as press:
        return press.pdf(said, Kind.STATEMENT.label, story.today)


def unprintable() -> QuerySet[Notice]:
    """The clerks' queue. Each has its cause in `problem`."""
    return Notice.objects.filter(UNSENT).exclude(problem="").defer("content").order_by("pk")


def delaying_lapse() -> QuerySet[Notice]:
    """The warnings without which their policies stay in grace for good."""
    return Notice.objects.filter(UNSENT, delays_lapse=True).defer("content").order_by("pk")


@transaction.atomic
def retry(notice_ids: Collection[int] | None = None) -> int:
    """Put these unprintable notices, or all of them, back in line to be rendered."""
    take_turn()
    stuck = unprintable() if notice_ids is None else unprintable().filter(pk__in=notice_ids)
    return stuck.update(problem="")


@transaction.atomic
def record_sent_by_hand(notice_id: int, note: str, by: str) -> None:
    """For a notice that a clerk has handed over, or has had to write out."""
    check_name("note", note, LONGEST_TEXT)
    unsent = Notice.objects.filter(UNSENT, pk=notice_id)
    if not (taken := sending.take(unsent.all, 1)):
        raise NotFound("That notice is no longer waiting to be sent.")
    unsent.update(sent_at=timezone.now(), sent_how=Channel.HAND, sent_to=note, sent_by=by)
    sending.count_warnings(taken, by)
    if taken[0].is_warning:
        making.review([taken[0].number])
