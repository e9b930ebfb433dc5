"""Files of policies."""

from collections.abc import Iterable, Iterator, Sequence

from msgspec.structs import replace

from policyadmin.contracts import form
from policyadmin.contracts.facts import Conversion, PolicyWritten
from policyadmin.contracts.history import History, written
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.people import Address, Beneficiary, People, Person
from policyadmin.contracts.terms import STANDARD_CLASS, Status
from policyadmin.intake.loading.batches import Line, record_rows
from policyadmin.intake.loading.job import Job
from policyadmin.intake.reading import PolicyRow, Report, read_policies
from policyadmin.policies import streams
from policyadmin.policies.admission import Submission, issue_reference
from policyadmin.refusal import Refusal

_TOTALED = ("face_amount", "annual_premium", "loan_balance", "suspense", "endowment")


def load_policies(job: Job) -> None:
    record_rows(job, read_policies(job.source), _lines, _reissues)


def _lines(job: Job, rows: Iterable[PolicyRow], report: Report) -> Iterator[Line]:
    for row in rows:
        for column in _TOTALED:
            job.summary.add(column, getattr(row, column))
        try:
            yield Line(row.line, Submission(row.policy_number, _terms(row)))
        except Refusal as refusal:
            report.fault(str(refusal), row.line)


def _terms(row: PolicyRow) -> PolicyWritten:
    return PolicyWritten(
        reference=row.reference or issue_reference(row.policy_number),
        on=row.issue_date,
        product=row.product,
        birth_date=row.birth_date,
        sex=row.sex,
        face_amount=row.face_amount,
        people=_people(row),
        risk_class=row.risk_class or STANDARD_CLASS,
        state=row.issue_state or row.state or "",
        annual_premium=row.annual_premium,
        premium_mode=row.premium_mode,
        premium_to_age=row.premium_to_age,
        plan=row.plan,
        automatic_premium_loan=bool(row.automatic_premium_loan),
        paid_to_date=row.paid_to_date,
        conversion=_conversion(row),
        delivered_on=row.delivery_date,
    )


def _conversion(row: PolicyRow) -> Conversion | None:
    if row.conversion_date is None:
        return None
    return Conversion(
        row.conversion_date,
        row.status or Status.IN_FORCE,
        row.loan_balance or ZERO,
        row.suspense or ZERO,
        row.endowment,
    )


def _people(row: PolicyRow) -> People:
    beneficiaries = (Beneficiary(row.beneficiary),) if row.beneficiary else ()
    insured_id = row.insured_id or f"{row.policy_number}:insured"
    two_ids = row.owner_id and row.insured_id and row.owner_id != row.insured_id
    if row.owner_name in (None, row.insured_name) and not two_ids:
        insured = _with_contact(row.owner_id or insured_id, row.insured_name, row)
        return People(insured, beneficiaries=beneficiaries)
    if row.owner_name is None:
        raise Refusal("The owner_id is not the insured's, so the row needs an owner_name.")
    if row.owner_id == insured_id:
        raise Refusal("The owner and the insured have the same id, but different names.")
    owner = _with_contact(row.owner_id or f"{row.policy_number}:owner", row.owner_name, row)
    return People(Person(insured_id, row.insured_name), owner, beneficiaries=beneficiaries)


def _with_contact(person_id: str, name: str, row: PolicyRow) -> Person:
    parts = (row.address or "", row.city or "", row.state or "", row.zip or "")
    address = Address(*parts) if any(parts) else None
    return Person(person_id, name, address, row.email or "", bool(row.notices_by_email))


def _reissues(refused: Sequence[Line]) -> list[Line]:
    """A reversed issue keeps its reference, so the row that corrects it needs another."""
    histories = streams.histories([each.submission.number for each in refused])
    amended = []
    for line, (number, terms), _ in refused:
        assert isinstance(terms, PolicyWritten)
        if other := _under_another_reference(number, terms, histories[number]):
            amended.append(Line(line, Submission(number, other)))
    return amended


def _under_another_reference(
    number: str, terms: PolicyWritten, history: History
) -> PolicyWritten | None:
    if not isinstance(history.facts.get(terms.reference), PolicyWritten):
        return None
    issues = [fact for fact in history.facts.values() if isinstance(fact, PolicyWritten)]
    for issue in issues:
        same = replace(terms, reference=issue.reference, replaces=issue.replaces)
        if same == form.as_entered(issue):
            return same
    pending = [reversal.reference for reversal in history.waiting_reversals()]
    if written(history.live_facts(pending)):
        return None
    reference = f"reissue:{len(issues)}:{number}"
    return replace(terms, reference=reference, replaces=issues[-1].reference)
