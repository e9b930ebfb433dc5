"""Files of debits for the premiums that are due. Each debit is recorded as a payment."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from itertools import islice
from pathlib import Path
from string import ascii_uppercase, digits
from typing import Literal, NamedTuple, cast

from django.conf import settings
from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from policyadmin.banking import authorizations, nacha, sealing
from policyadmin.banking.models import BankFile, Debit, DraftAuthorization
from policyadmin.banking.owing import Owing, Window, owing
from policyadmin.banking.saving import new_file
from policyadmin.contracts.facts import PaymentReceived
from policyadmin.intake.loading.batches import BATCH_ROWS
from policyadmin.intake.loading.operation import take_turn
from policyadmin.policies import admission, store
from policyadmin.policies.admission import Submission
from policyadmin.reference import feeds
from policyadmin.reference.business_date import business_date
from policyadmin.refusal import NotFound, Refusal

FURTHEST_AHEAD = timedelta(days=31)
_FILE_IDS = ascii_uppercase + digits
_SEQUENCES = 10**7


class Drawing(NamedTuple):
    authorization: DraftAuthorization
    owing: Owing


class Collection(NamedTuple):
    """`file` is None for a dry run, and when nothing is due."""

    effective_date: date
    drawings: list[Drawing]
    warnings: list[str]
    file: BankFile | None = None


def plan(due_by: date, effective_date: date | None = None) -> Collection:
    """What `collect` would draw. Nothing is locked or written."""
    return _plan(due_by, effective_date, lock=False)


def collect(due_by: date, out: Path, by: str, effective_date: date | None = None) -> Collection:
    """Record the debits and write their file. It appears only once they are safely recorded."""
    originator = _originator()
    with new_file(out) as save, transaction.atomic(durable=True):
        take_turn()
        authorizations.hold_still()
        feeds.held_steady()
        planned = _plan(due_by, effective_date, lock=True)
        if not planned.drawings:
            return planned
        file, content = _record(planned, due_by, originator, by)
        save(content)
    return planned._replace(file=file)


def write_again(file_id: int, out: Path) -> BankFile:
    """The same bytes as the first time, whatever has changed since."""
    file = BankFile.objects.filter(pk=file_id).first()
    if file is None:
        raise NotFound(f"There is no bank file {file_id}.")
    with new_file(out) as save:
        save(sealing.unseal(file.sealed_content))
    return file


def _originator() -> nacha.Originator:
    given = {name: value for name, value in settings.ACH_ORIGINATOR.items() if value}
    needed = ("company_name", "company_id", "bank_name", "bank_routing_number")
    if missing := [f"POLICYADMIN_ACH_{name.upper()}" for name in needed if name not in given]:
        raise Refusal(f"A debit file says who sends it. Set {', '.join(missing)}.")
    return nacha.Originator(**given)


def _plan(due_by: date, effective_date: date | None, *, lock: bool) -> Collection:
    today = timezone.localdate()
    paid_on = _effective_date(due_by, effective_date, today)
    planned = Collection(paid_on, [], [])
    for drawing in _drawings(due_by, paid_on, lock=lock):
        if drawing.owing.amount:
            planned.drawings.append(drawing)
        if drawing.owing.warning:
            planned.warnings.append(f"{drawing.authorization.number}: {drawing.owing.warning}")
    if planned.drawings and paid_on < today:
        planned.warnings.append(f"The payments are dated {paid_on}, but the bank will draw later.")
    return planned


def _effective_date(due_by: date, stated: date | None, today: date) -> date:
    """Nobody is debited before a premium is due, and a debit never reopens a closed day."""
    earliest = max(due_by, business_date() or due_by)
    if stated and stated < earliest:
        raise Refusal(
            f"The effective date {stated} is too early. It cannot come before the due date or the "
            f"business date, so the earliest is {earliest}."
        )
    if (day := stated or earliest) > today + FURTHEST_AHEAD:
        raise Refusal(f"Debits are written at most {FURTHEST_AHEAD.days} days ahead, unlike {day}.")
    return day


def _drawings(due_by: date, paid_on: date, *, lock: bool) -> Iterator[Drawing]:
    data, remaining = feeds.current(), iter(authorizations.in_force())
    while page := list(islice(remaining, BATCH_ROWS)):
        numbers = [authorization.number for authorization in page]
        copies = store.lock(numbers) if lock else store.read(numbers)
        earlier = Debit.objects.filter(authorization__number__in=numbers).values_list(
            "authorization__number"
        )
        drawn_to = dict(earlier.annotate(Max("last_due")))
        for authorization in page:
            window = Window(drawn_to.get(authorization.number, date.min), due_by, paid_on)
            yield Drawing(
                authorization,
                owing(copies[authorization.number], data, authorization.payer_id, window),
            )


def _record(
    planned: Collection, due_by: date, originator: nacha.Originator, by: str
) -> tuple[BankFile, bytes]:
    now, count = timezone.localtime(), len(planned.drawings)
    first = _first_sequence(count)
    written = nacha.write_debits(
        originator,
        list(map(_entry, planned.drawings)),
        effective_date=planned.effective_date,
        created=now,
        first_sequence=first,
        file_id=_file_id(now),
    )
    file = BankFile.objects.create(
        due_by=due_by,
        effective_date=planned.effective_date,
        created_by=by,
        created_at=now,
        count=count,
        total=written.total,
        next_sequence=first + count,
        sealed_content=sealing.seal(written.content),
    )
    traced = zip(planned.drawings, written.trace_numbers, strict=True)
    while page := [_debit(file, *pair) for pair in islice(traced, BATCH_ROWS)]:
        Debit.objects.bulk_create(page)
        for refusal in admission.record(list(map(_payment, page)), by).refused.values():
            raise refusal
    return file, written.content


def _first_sequence(count: int) -> int:
    """Seven digits run out in the end, years after the bank could return the first of them."""
    first = BankFile.objects.order_by("pk").values_list("next_sequence", flat=True).last() or 1
    return first if first + count <= _SEQUENCES else 1


def _file_id(now: datetime) -> str:
    earlier = BankFile.objects.filter(created_at__date=now.date()).count()
    if earlier >= len(_FILE_IDS):
        raise Refusal(f"A bank takes at most {len(_FILE_IDS)} files a day. Try tomorrow.")
    return _FILE_IDS[earlier]


def _entry(drawing: Drawing) -> nacha.Debit:
    authorization = drawing.authorization
    return nacha.Debit(
        authorization.number,
        authorization.holder,
        authorization.routing_number,
        authorizations.account_number_of(authorization),
        drawing.owing.amount,
        cast(Literal["checking", "savings"], authorization.account_type),
    )


def _debit(file: BankFile, drawing: Drawing, trace_number: str) -> Debit:
    return Debit(
        file=file,
        authorization=drawing.authorization,
        trace_number=trace_number,
        reference=f"ach:{file.effective_date:%Y%m%d}:{trace_number}",
        amount=drawing.owing.amount,
        last_due=drawing.owing.last_due,
    )


def _payment(debit: Debit) -> Submission:
    on = debit.file.effective_date
    fact = PaymentReceived(reference=debit.reference, on=on, amount=debit.amount)
    return Submission(debit.authorization.number, fact)
