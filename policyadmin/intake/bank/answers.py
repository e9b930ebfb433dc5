"""The bank's answers: a return reverses its payment, and whatever needs a person is queued."""

import hashlib
from datetime import date
from pathlib import Path

import msgspec
from django.db import transaction
from django.utils import timezone

from policyadmin.contracts.facts import FactReversed
from policyadmin.contracts.money import dollars
from policyadmin.intake import nacha
from policyadmin.intake.bank import mandates, sealing
from policyadmin.intake.bank.items import NewDetails
from policyadmin.intake.loading import Summary
from policyadmin.intake.loading.operation import printable_name, take_turn
from policyadmin.intake.models import BankItem, Debit
from policyadmin.intake.nacha.codes import ENDS_MANDATE
from policyadmin.intake.nacha.structure import LARGEST_FILE
from policyadmin.intake.reading import Report, Source
from policyadmin.intake.reading.report import excerpt
from policyadmin.policies import admission
from policyadmin.policies.admission import Submission
from policyadmin.reference import feeds

Answer = nacha.Return | nacha.ChangeNotice


@transaction.atomic
def load_returns(
    content: Path | bytes, by: str, *, name: str = "", dry_run: bool = False
) -> Summary:
    """The next cycle acts on the reversals. Loading a file again changes nothing."""
    today = timezone.localdate()
    name = printable_name(name or (content.name if isinstance(content, Path) else ""))
    text = Source(content, today).checked().start(LARGEST_FILE + 1)
    file = nacha.read_returns(text)
    take_turn()
    mandates.hold_still()
    feeds.held_steady()
    sha256 = hashlib.sha256(text).hexdigest()
    summary = Summary(kind="returns", name=name, sha256=sha256, dry_run=dry_run)
    desk = _Desk(min(file.created, today), by)
    for returned in file.returns:
        summary.add("returned debits" if returned.is_debit else "returned credits", returned.amount)
        summary.recorded += desk.take_return(returned)
    summary.recorded += sum(map(desk.take_change, file.changes))
    summary.rows = len(file.returns) + len(file.changes)
    for line in file.other_lines:
        desk.report.warn("This entry is no return or change notice, and is left out.", line)
    summary.take_warnings(desk.report)
    if dry_run:
        transaction.set_rollback(True)
    else:
        summary.keep(by)
    return summary


class _Desk:
    """Each `take_…` is False for an answer that has been dealt with before."""

    def __init__(self, on: date, by: str) -> None:
        self.on, self.by, self.report = on, by, Report()

    def take_return(self, returned: nacha.Return) -> bool:
        debit = _debit_of(returned) if returned.is_debit else None
        if debit is None:
            obstacle = "No debit has its trace number."
        elif debit.amount != returned.amount:
            obstacle = f"The debit with its trace number was for {dollars(debit.amount)}."
        elif debit.return_code == returned.code:
            return False
        elif refusal := self._reverse(debit, returned):
            obstacle = refusal
        else:
            self._end_mandate(debit, returned)
            return True
        matter = f"A return of {dollars(returned.amount)} reversed nothing. {obstacle}"
        return self._queue(BankItem.Kind.UNMATCHED, returned, debit, matter)

    def take_change(self, notice: nacha.ChangeNotice) -> bool:
        details = NewDetails.of(notice)
        matter = f"The bank asks for a change{details.phrase()}."
        sealed = sealing.seal(msgspec.json.encode(details))
        return self._queue(BankItem.Kind.CHANGE, notice, _debit_of(notice), matter, sealed)

    def _reverse(self, debit: Debit, returned: nacha.Return) -> str | None:
        """Why the payment could not be reversed, if it could not."""
        reversal = FactReversed(
            reference=f"{debit.reference}:{returned.code}",
            on=max(self.on, debit.file.effective_date),
            reverses=debit.reference,
            reason=f"The bank returned it with the code {returned.code}. {returned.meaning}.",
        )
        admitted = admission.record([Submission(debit.mandate.number, reversal)], self.by)
        if admitted.refused:
            return str(admitted.refused[0])
        debit.return_code = returned.code
        debit.save()
        return None

    def _end_mandate(self, debit: Debit, returned: nacha.Return) -> None:
        if returned.code in ENDS_MANDATE and debit.mandate.revoked_at is None:
            mandates.revoke(debit.mandate.number, f"{returned.code}: {returned.meaning}", self.by)
            died = returned.date_of_death
            matter = "The payment was reversed, and the mandate revoked."
            matter += f" The bank gives {died} as the date of death." if died else ""
            self._queue(BankItem.Kind.REVOKED, returned, debit, matter)

    def _queue(
        self, kind: str, answer: Answer, debit: Debit | None, matter: str, sealed_change: str = ""
    ) -> bool:
        whose = excerpt(f"{answer.name} {answer.identification}".strip())
        matter = f"{answer.code} ({answer.meaning}), for {whose}. {matter}"
        _, new = BankItem.objects.get_or_create(
            key=f"{answer.code}:{answer.original_trace}:{excerpt(answer.trace)}",
            defaults={
                "kind": kind,
                "on": self.on,
                "code": answer.code,
                "trace_number": answer.original_trace,
                "debit": debit,
                "number": debit.mandate.number if debit else "",
                "matter": matter,
                "sealed_change": sealed_change,
            },
        )
        if new:
            self.report.warn(f"{matter} This waits for a clerk.", answer.line)
        return new


def _debit_of(answer: Answer) -> Debit | None:
    debits = Debit.objects.filter(trace_number=answer.original_trace).order_by("pk")
    return debits.select_related("mandate", "file").defer("file__sealed_content").last()
