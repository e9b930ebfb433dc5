"""The bank's answers: a return reverses its payment, and whatever needs a person is queued."""

import hashlib
from datetime import date
from pathlib import Path

import msgspec
from django.utils import timezone

from policyadmin.banking import authorizations, nacha, sealing
from policyadmin.banking.items import NewDetails
from policyadmin.banking.models import BankItem, Debit
from policyadmin.banking.nacha.codes import ENDS_AUTHORIZATION
from policyadmin.banking.nacha.structure import LARGEST_FILE
from policyadmin.contracts.facts import FactReversed
from policyadmin.contracts.money import dollars
from policyadmin.intake.loading import Summary
from policyadmin.intake.loading.operation import printable_name, recording
from policyadmin.intake.reading import Report, Source
from policyadmin.intake.reading.report import excerpt
from policyadmin.policies import admission
from policyadmin.policies.admission import Submission
from policyadmin.policies.models import PolicyState
from policyadmin.reference import feeds

Answer = nacha.Return | nacha.ChangeNotice


def load_returns(source: Path | bytes, by: str, *, dry_run: bool = False) -> Summary:
    """The next cycle acts on the reversals. Loading a file again changes nothing."""
    today = timezone.localdate()
    content = Source(source, today).checked().start(LARGEST_FILE + 1)
    file = nacha.read_returns(content)
    summary = Summary(
        kind="returns",
        name=printable_name(source.name if isinstance(source, Path) else ""),
        sha256=hashlib.sha256(content).hexdigest(),
        dry_run=dry_run,
    )
    with recording(summary, by):
        authorizations.hold_still()
        feeds.held_steady()
        _take_all(file, _Desk(min(file.created, today), by), summary)
    return summary


def _take_all(file: nacha.ReturnFile, desk: "_Desk", summary: Summary) -> None:
    for returned in file.returns:
        summary.add("returned debits" if returned.is_debit else "returned credits", returned.amount)
        summary.new += desk.take_return(returned)
    summary.new += sum(map(desk.take_change, file.changes))
    summary.rows = len(file.returns) + len(file.changes)
    for line in file.other_lines:
        desk.report.warn("This entry is no return or change notice, and is left out.", line)
    summary.take_warnings(desk.report)


class _Desk:
    """Each `take_…` is False for an answer that has been dealt with before."""

    def __init__(self, on: date, by: str) -> None:
        self.on, self.by, self.report = on, by, Report()

    def take_return(self, returned: nacha.Return) -> bool:
        debit = _debit_of(returned) if returned.is_debit else None
        unmatched = f"A return of {dollars(returned.amount)} reversed nothing."
        if debit is None:
            matter = f"{unmatched} It matches no debit on record."
        elif debit.amount != returned.amount:
            matter = f"{unmatched} The debit with its trace number was for {dollars(debit.amount)}."
        elif debit.return_code == returned.code:
            return False
        else:
            obstacle, stopped = self._reverse(debit, returned), self._stop_drawing(debit, returned)
            if not obstacle:
                if stopped:
                    matter = f"The payment was reversed. {stopped}"
                    self._queue(BankItem.Kind.REVOKED, returned, debit, matter)
                return True
            matter = f"{unmatched} {obstacle} {stopped}".strip()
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
        admitted = admission.record([Submission(debit.authorization.number, reversal)], self.by)
        if admitted.refused:
            return str(admitted.refused[0])
        debit.return_code = returned.code
        debit.save()
        return None

    def _stop_drawing(self, debit: Debit, returned: nacha.Return) -> str:
        """Revoke the authorization if the code calls for it, and say what a clerk should know."""
        if returned.code not in ENDS_AUTHORIZATION:
            return ""
        number, said = debit.authorization.number, []
        if debit.authorization.revoked_at is None:
            authorizations.revoke(number, f"{returned.code}: {returned.meaning}", self.by)
            said.append("The authorization was revoked.")
        elif authorizations.in_force().filter(number=number).exists():
            said.append("A newer authorization is still in force: check that it may be drawn on.")
        if returned.date_of_death:
            said.append(f"The bank gives {returned.date_of_death} as the date of death.")
        return " ".join(said)

    def _queue(
        self, kind: str, answer: Answer, debit: Debit | None, matter: str, sealed_change: str = ""
    ) -> bool:
        whose = excerpt(f"{answer.name} {answer.identification}".strip())
        matter = f"{answer.code} ({answer.meaning}), for {whose}. {matter}"
        _, new = BankItem.objects.get_or_create(
            key=f"{answer.code}:{answer.original_trace}:{answer.trace}:{answer.batch_date}",
            defaults={
                "kind": kind,
                "on": self.on,
                "code": answer.code,
                "trace_number": answer.original_trace,
                "debit": debit,
                "number": debit.authorization.number if debit else "",
                "matter": matter,
                "sealed_change": sealed_change,
            },
        )
        if new:
            self.report.warn(f"{matter} This waits for a clerk.", answer.line)
        return new


def _debit_of(answer: Answer) -> Debit | None:
    """Any system that sends through the same bank, such as the one replaced, counts through the
    same trace numbers. So an answer that names another policy is not about our debit."""
    debits = Debit.objects.filter(trace_number=answer.original_trace).order_by("pk")
    debit = debits.select_related("authorization", "file").defer("file__sealed_content").last()
    if debit is None or answer.quotes(debit.authorization.number):
        return debit
    names_another = PolicyState.objects.filter(number=answer.identification).exists()
    return None if names_another else debit
