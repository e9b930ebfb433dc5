"""Setting one policy's notices against its history: which to make, and which to withdraw."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, timedelta
from hashlib import sha256

import msgspec

from policyadmin.contracts.people import Person
from policyadmin.notices import deadlines
from policyadmin.notices.frozen import contradicts
from policyadmin.notices.letters import letter_for
from policyadmin.notices.letters.parts import Letter, content, position, recipients
from policyadmin.notices.letters.premium import interest_notice, premium_notice
from policyadmin.notices.models import ANNOUNCING, BILLS, WARNINGS, Kind, Notice
from policyadmin.notices.occasions import DESPITE_HOLD, Occasion, Story
from policyadmin.notices.sending import announced

# A topic, and the role of the person who is told of it.
Thread = tuple[str, str]

# A warning's last day may only move later, and to learn that it has is no correction.
_MOVES_WITH_TIME = ("on", "last_day_of_grace", "deadline", "to_pay")
# These ask for something, and once that is settled there is nothing in them to correct.
_OF_THE_MOMENT = (*ANNOUNCING, Kind.MONEY)
_MONEY_MATTERS_FOR = timedelta(days=60)


class Reviewer:
    """`since` is the last event that an earlier review saw; `bills` the due dates now near."""

    def __init__(
        self, story: Story, notices: Iterable[Notice], since: int, bills: Mapping[Kind, date | None]
    ) -> None:
        self.story = story
        self.bills = {f"{kind}:{due}": (kind, due) for kind, due in bills.items() if due}
        self.rewritten_from = story.rewritten_from(since)
        self.told: dict[Thread, Notice] = {}
        self.unsent: dict[Thread, Notice] = {}
        for notice in sorted(notices, key=lambda notice: notice.pk):
            if notice.sent_at:
                self.told[notice.topic, notice.role] = notice
            elif not story.held or (notice.kind in DESPITE_HOLD and not notice.replaces_id):
                self.unsent[notice.topic, notice.role] = notice

    def changes(self) -> tuple[list[Notice], list[Notice], list[Notice]]:
        """The notices to make, unsaved; then the unsent ones to keep, and those to withdraw."""
        # What a redo has undone may come back once a hold clears, so corrections wait for that.
        corrections = () if self.story.held else self._corrections()
        wanted = {(n.topic, n.role): n for n in (*self._news(), *corrections)}
        kept = {
            thread
            for thread, notice in self.unsent.items()
            if thread in wanted and wanted[thread].digest == notice.digest
        }
        return (
            [notice for thread, notice in wanted.items() if thread not in kept],
            [notice for thread, notice in self.unsent.items() if thread in kept],
            [notice for thread, notice in self.unsent.items() if thread not in kept],
        )

    def _news(self) -> Iterator[Notice]:
        story = self.story
        occasions = [occasion for occasion in story.occasions.values() if story.is_news(occasion)]
        if not story.held:
            occasions += [Occasion(kind, topic, on, -1) for topic, (kind, on) in self.bills.items()]
        for occasion in occasions:
            for role, person in recipients(story.policy, occasion.kind).items():
                told = self.told.get((occasion.topic, role))
                owed = told is None or self._is_owed_again(told, person)
                if owed and (letter := self._letter(occasion)):
                    yield self._notice(occasion, role, person, letter)

    def _is_owed_again(self, told: Notice, person: Person) -> bool:
        """A warning that never arrived, went to someone else, or came before its time began."""
        story, occasion = self.story, self.story.occasions.get(told.topic)
        if told.kind not in WARNINGS or occasion is None or not story.is_news(occasion):
            return False
        sending = story.live_facts.get(told.counted_as)
        if sending is None or told.addressee != person.name:
            return True
        return sending.on < max(occasion.on, story.policy.grace.warn_from)

    def _letter(self, occasion: Occasion) -> Letter | None:
        if occasion.kind == Kind.PREMIUM_DUE:
            return premium_notice(self.story, occasion.on)
        if occasion.kind == Kind.INTEREST_DUE:
            billed = self.told.get((f"{Kind.PREMIUM_DUE}:{occasion.on}", "payer"))
            shown = billed and billed.content["background"].get("interest")
            return None if shown else interest_notice(self.story, occasion.on)
        return letter_for(self.story, occasion)

    def _corrections(self) -> Iterator[Notice]:
        for told in self.told.values():
            person = recipients(self.story.policy, told.kind).get(told.role)
            if person is None or self._is_owed_again(told, person):
                continue
            correction = self._correction(told, person)
            if correction and _differs(told, correction):
                yield correction

    def _correction(self, told: Notice, person: Person) -> Notice | None:
        """What a sent notice would say today, if there is any reason to think that it differs."""
        as_told = Occasion(told.kind, told.topic, told.on, -1)
        occasion = self.story.occasions.get(told.topic)
        if told.kind in BILLS:
            # A bill is corrected while it is still to be paid, and after that no longer matters.
            occasion = as_told if told.topic in self.bills else None
        elif occasion is None:
            if not self._is_worth_retracting(told):
                return None
            retraction = Letter({}, {"now": position(self.story)})
            return self._notice(as_told, told.role, person, retraction, told)
        elif not self._in_doubt(told, occasion) or (
            told.kind in _OF_THE_MOMENT and not self.story.is_news(occasion)
        ):
            return None
        if occasion is None or (letter := self._letter(occasion)) is None:
            return None
        if occasion is not as_told and not self.story.is_news(occasion):
            letter.background["overtaken"] = self.story.policy.status.phrase
        return self._notice(occasion, told.role, person, letter, told)

    def _is_worth_retracting(self, told: Notice) -> bool:
        if told.kind == Kind.MONEY:
            # If the payment itself is gone, the notice of its return says so.
            payment = told.topic.removeprefix("money:for:")
            returned = any(
                reversal.reverses == payment and reversal.reference not in self.story.unreported
                for reversal in self.story.returns
            )
            return not returned and told.dated >= self.story.today - _MONEY_MATTERS_FOR
        return told.kind not in WARNINGS or self._is_false_alarm(told)

    def _is_false_alarm(self, warning: Notice) -> bool:
        """Whether its reader may still be working toward a last day that no longer threatens."""
        policy, terms = self.story.policy, announced(warning)
        if terms is None or terms[1] < self.story.today:
            return False
        if terms[0] is None:
            return deadlines.last_day_to_repay(self.story) is None
        return not (policy.unpaid and policy.paid_to <= terms[0])

    def _in_doubt(self, told: Notice, occasion: Occasion) -> bool:
        return (
            self.rewritten_from <= told.on
            or told.is_retraction
            or (told.topic, told.role) in self.unsent
            # As when a default reaches back past an anniversary, and restates it.
            or (occasion.on != told.on and self.story.is_news(occasion))
        )

    def _notice(
        self,
        occasion: Occasion,
        role: str,
        person: Person,
        letter: Letter,
        replaces: Notice | None = None,
    ) -> Notice:
        story, address = self.story, person.address
        said = content(story, occasion.kind, role, person, letter)
        email = person.email if person.notices_by_email else ""
        notice = Notice(
            number=story.number,
            kind=occasion.kind,
            topic=occasion.topic,
            role=role,
            on=occasion.on,
            dated=story.today,
            addressee=person.name,
            has_address=bool(address and address.street and (address.zip or address.city)),
            zip=address.zip if address else "",
            email=email,
            content=said,
            digest=_digest([said, email]),
            replaces=replaces,
            is_retraction=not letter.figures,
            repeat=replaces.repeat if replaces else 0,
        )
        if notice.kind in ANNOUNCING and not notice.is_retraction:
            self._time(notice)
            self._take_over(notice)
        return notice

    def _time(self, notice: Notice) -> None:
        """Where grace counts from the sending, a letter gives the full notice only on its day."""
        story = self.story
        if told := not notice.replaces_id and self.told.get((notice.topic, notice.role)):
            notice.repeat = told.repeat + 1
        if story.awaited and notice.kind != Kind.DEBT_WARNING:
            notice.delays_lapse = notice.is_warning and notice.role in story.awaited
            # One with nowhere to go is kept for a clerk to hand over, and not made every night.
            notice.fresh_until = story.today if notice.can_go else deadlines.last_day_to_pay(story)
        timing = [notice.repeat, notice.replaces_id, notice.fresh_until, notice.delays_lapse]
        notice.digest = _digest([notice.digest, *timing])

    def _take_over(self, notice: Notice) -> None:
        """Being made again neither repeats a file nor keeps a failing email from going on paper."""
        thread = (notice.topic, notice.role)
        earlier, told = self.unsent.get(thread), self.told.get(thread)
        if notice.is_warning and not notice.has_address:
            # Release 0.1.0 marked such a file as sent.
            filed = told.sent_at if told and not (told.has_address or told.counted_as) else None
            notice.filed_at = (earlier and earlier.filed_at) or filed
        if earlier and earlier.email == notice.email:
            notice.email_attempts, notice.email_after = earlier.email_attempts, earlier.email_after
            notice.email_failure = earlier.email_failure


def _differs(told: Notice, now: Notice) -> bool:
    if told.is_retraction or now.is_retraction:
        return told.is_retraction != now.is_retraction
    moving = _MOVES_WITH_TIME if told.kind in WARNINGS else ()
    figures = {name: value for name, value in now.content["figures"].items() if name not in moving}
    return contradicts(told.content["figures"], figures)


def _digest(value: object) -> str:
    return sha256(msgspec.json.encode(value, order="sorted")).hexdigest()[:32]
