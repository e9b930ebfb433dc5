"""The operations of signed-in people. Each checks the role, and posts or proposes."""

from collections.abc import Sequence
from hashlib import sha256

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from policyadmin.access.abilities import Ability, can, recorded_name, require
from policyadmin.approvals import payloads
from policyadmin.approvals.models import Proposal
from policyadmin.approvals.rules import why_second_person
from policyadmin.contracts.form import check_name
from policyadmin.contracts.terms import LONGEST_TEXT
from policyadmin.policies import desk, revising
from policyadmin.policies.admission import Submission
from policyadmin.policies.desk import Quote, QuoteChanged
from policyadmin.reference.changes import Change, Substitute
from policyadmin.reference.editing import Editor
from policyadmin.refusal import Conflict, Forbidden, NotFound, Refusal


def transact(
    user: User, submissions: Sequence[Submission], token: str | None = None
) -> Quote | Proposal:
    """Post a transaction, or put it to a second person. Sending it again changes nothing."""
    require(user, Ability.TRANSACT)
    quote = desk.quote(submissions)
    if quote.repeated:
        return quote
    why = why_second_person(quote, user)
    if why is None:
        return _post_alone(user, submissions, token, quote)
    if token is not None and token != quote.token:
        raise QuoteChanged(quote)
    if quote.refusal:
        raise Refusal(quote.refusal)
    number, first = submissions[0]
    summary = " ".join(fact.sentence() for _, fact in submissions)
    checked = [Submission(each.number, fact) for each in quote.effects for fact in each.facts]
    payload = payloads.encode_transaction(checked)
    proposal = _propose(
        user, Proposal.Kind.TRANSACTION, first.reference, number, payload, summary, why
    )
    # Not the texts, since an earlier release may have written the same facts in another way.
    if submissions_of(proposal) != checked:
        raise Conflict(
            f"The reference {first.reference} already waits for approval, with other content."
        )
    return proposal


@transaction.atomic
def _post_alone(
    user: User, submissions: Sequence[Submission], token: str | None, quoted: Quote
) -> Quote:
    posted = desk.post(submissions, recorded_name(user), token)
    if not posted.repeated and why_second_person(posted, user):
        raise QuoteChanged(quoted)
    return posted


def why_change_waits(user: User, change: Change) -> str | None:
    """Why a second person must approve, if one must. It refuses a role that may not even ask."""
    if isinstance(change, Substitute) and not can(user, Ability.KEEP_REFERENCE):
        require(user, Ability.TRANSACT)
        return "A second person approves a clerk's substitute."
    require(user, Ability.KEEP_REFERENCE)
    return change.why_approved()


def change_reference(user: User, change: Change, *, confirmed: bool = False) -> Editor | Proposal:
    """Corrections, state rules, backdated scales and a clerk's substitute wait for approval."""
    why = why_change_waits(user, change)
    if why is None:
        return revising.make_change(change, recorded_name(user), confirmed=confirmed)
    editor = revising.draft()
    change.make(editor)
    if not editor.news:
        return editor
    if not confirmed:
        revising.refuse_doubtful(editor)
    payload = payloads.encode_change(change)
    reference = f"change:{sha256(payload.encode()).hexdigest()[:16]}"
    return _propose(user, Proposal.Kind.REFERENCE, reference, "", payload, change.sentence(), why)


def proposals() -> QuerySet[Proposal]:
    return Proposal.objects.select_related("proposed_by", "decided_by")


def find(proposal_id: int) -> Proposal:
    return _one_of(proposals(), proposal_id)


def require_pending(proposal: Proposal) -> None:
    if proposal.state != Proposal.State.PENDING:
        raise Conflict(f"That was already {proposal.state}, by {proposal.decided_by}.")


def pending() -> QuerySet[Proposal]:
    return proposals().filter(state=Proposal.State.PENDING)


def submissions_of(proposal: Proposal) -> list[Submission]:
    return payloads.decode_transaction(proposal.payload)


def change_of(proposal: Proposal) -> Change:
    return payloads.decode_change(proposal.payload)


def may_approve(user: User, proposal: Proposal) -> bool:
    return user.pk != proposal.proposed_by_id and can(user, _approver(proposal))


@transaction.atomic
def approve(user: User, proposal_id: int, token: str | None = None) -> Proposal:
    """Carry a proposal out as the policy now stands. `token` is that of the quote shown."""
    proposal = _take(proposal_id)
    require(user, _approver(proposal))
    if user.pk == proposal.proposed_by_id:
        raise Forbidden("Nobody approves their own. Someone else must approve this.")
    if proposal.state == Proposal.State.APPROVED:
        return proposal
    _decide(proposal, Proposal.State.APPROVED, user, "")
    by = f"{recorded_name(proposal.proposed_by)}, approved by {recorded_name(user)}"
    if proposal.kind == Proposal.Kind.TRANSACTION:
        desk.post(submissions_of(proposal), by, token)
    else:
        revising.make_change(change_of(proposal), by, confirmed=True)
    return proposal


@transaction.atomic
def decline(user: User, proposal_id: int, note: str) -> Proposal:
    """An approver may decline a proposal, and whoever made it may withdraw it."""
    proposal = _take(proposal_id)
    if user.pk != proposal.proposed_by_id:
        require(user, _approver(proposal))
    check_name("note", note, LONGEST_TEXT)
    if proposal.state != Proposal.State.DECLINED:
        _decide(proposal, Proposal.State.DECLINED, user, note)
    return proposal


def _propose(
    user: User, kind: str, reference: str, number: str, payload: str, summary: str, why: str
) -> Proposal:
    """A new proposal, or the one of this kind that already waits under the reference."""
    details = {"number": number, "payload": payload, "summary": summary, "why": why}
    return Proposal.objects.get_or_create(
        kind=kind,
        reference=reference,
        state=Proposal.State.PENDING,
        defaults={**details, "proposed_by": user},
    )[0]


def _approver(proposal: Proposal) -> Ability:
    return Ability.APPROVE if proposal.kind == Proposal.Kind.TRANSACTION else Ability.KEEP_REFERENCE


def _take(proposal_id: int) -> Proposal:
    return _one_of(Proposal.objects.select_for_update(), proposal_id)


def _one_of(among: QuerySet[Proposal], proposal_id: int) -> Proposal:
    if proposal := among.filter(pk=proposal_id).first():
        return proposal
    raise NotFound(f"There is no proposal {proposal_id}.")


def _decide(proposal: Proposal, state: str, user: User, note: str) -> None:
    require_pending(proposal)
    proposal.state, proposal.note = state, note
    proposal.decided_by, proposal.decided_at = user, timezone.now()
    proposal.save()
