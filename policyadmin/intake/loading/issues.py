"""Files of policies."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from msgspec.structs import replace

from policyadmin.contracts import fields, form
from policyadmin.contracts.facts import Conversion, PolicyWritten
from policyadmin.contracts.history import History, written
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.people import Address, Beneficiary, People, Person
from policyadmin.contracts.riders import registry as riders
from policyadmin.contracts.terms import STANDARD_CLASS, Status
from policyadmin.intake.loading.batches import Line, record_rows
from policyadmin.intake.loading.job import Job
from policyadmin.intake.reading import PolicyRow, Report, read_policies
from policyadmin.policies import streams
from policyadmin.policies.admission import Submission, issue_reference
from policyadmin.refusal import Refusal

_TOTALED = ("face_amount", "annual_premium", "loan_balance", "suspense", "endowment")
_RIDER_AMOUNTS = {
    field.name for field in (*riders.TERMS, *riders.BALANCES) if isinstance(field, fields.Money)
}
_RIDERS_READ = (
    "The columns for riders are read, where release 0.1.0 left them out. Riders are charged on top "
    "of any annual_premium, which is for the base plan alone."
)


def load_policies(job: Job) -> None:
    reading = read_policies(job.source)
    record_rows(job, reading, _lines, lambda refused: _amended(refused, reading.report))


def _lines(job: Job, rows: Iterable[PolicyRow], report: Report) -> Iterator[Line]:
    for row in rows:
        for column in _TOTALED:
            job.summary.add(column, getattr(row, column))
        for name, amount in (*row.rider_terms, *row.rider_balances):
            if name in _RIDER_AMOUNTS:
                job.summary.add(name, Decimal(amount))
        if row.rider_terms:
            report.warn_once(_RIDERS_READ)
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
        riders=dict(row.rider_terms),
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
        dict(row.rider_balances),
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


def _amended(refused: Sequence[Line], report: Report) -> list[Line]:
    histories = streams.histories([each.submission.number for each in refused])
    amended = []
    for line, (number, terms), _ in refused:
        assert isinstance(terms, PolicyWritten)
        if other := _under_another_reference(number, terms, histories[number]):
            amended.append(Line(line, Submission(number, other)))
        elif first := _as_first_release_read(terms, histories[number]):
            report.warn(
                f"Release 0.1.0 loaded {number} without the columns that it did not know, and it "
                "stays so. Correct its issue to add what they say.",
                line,
            )
            amended.append(Line(line, Submission(number, first)))
    return amended


def _as_first_release_read(terms: PolicyWritten, history: History) -> PolicyWritten | None:
    """The issue on record, if that release made it from this same row."""
    issue = history.facts.get(terms.reference)
    if not (isinstance(issue, PolicyWritten) and any(each.rules == 1 for each in history.records)):
        return None
    old = terms.conversion and replace(terms.conversion, balances={})
    then = replace(terms, riders={}, conversion=old, delivered_on=None, state=issue.state)
    return then if then == form.as_entered(issue) else None


def _under_another_reference(
    number: str, terms: PolicyWritten, history: History
) -> PolicyWritten | None:
    """A reversed issue keeps its reference, so the row that corrects it needs another."""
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
