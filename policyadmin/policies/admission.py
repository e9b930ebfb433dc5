"""Recording facts: their form and references are checked, and never a policy's state."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone
from msgspec.structs import replace

from policyadmin.contracts import form
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.events import Fact
from policyadmin.contracts.facts import (
    ConversionRequested,
    DeathReported,
    FactReversed,
    NumberReserved,
    PaymentReceived,
    PolicyWritten,
)
from policyadmin.contracts.history import written
from policyadmin.contracts.money import ZERO
from policyadmin.ledger import reading
from policyadmin.policies import store, successors
from policyadmin.policies.streams import number_of
from policyadmin.policies.working_copy import WorkingCopy
from policyadmin.reference import feeds
from policyadmin.refusal import Conflict, NotFound, Refusal

# What a policies file calls these fields of an issue.
_COLUMNS = {"on": "issue_date", "state": "issue_state", "delivered_on": "delivery_date"}


class Submission(NamedTuple):
    """A fact, and the number of the policy that it is about."""

    number: str
    fact: Fact


@dataclass
class Admitted:
    """What became of each submission, by its index."""

    recorded: dict[int, Fact] = field(default_factory=dict)
    repeated: list[int] = field(default_factory=list)
    refused: dict[int, Refusal] = field(default_factory=dict)
    # Recorded payments that name no policy, and so wait in the company's suspense.
    unmatched: list[int] = field(default_factory=list)


def issue_reference(number: str) -> str:
    return f"issue:{number}"


@transaction.atomic
def record(submissions: Sequence[Submission], by: str) -> Admitted:
    """Record all of them for the next cycle to act on, or, if any is refused, none."""
    data = feeds.current()
    copies = store.lock(valid_numbers(submissions))
    admitted = admit(submissions, copies, data)
    if admitted.refused:
        transaction.set_rollback(True)
        return admitted
    store.save([working for working in copies.values() if working.news], data, by)
    return admitted


def valid_numbers(submissions: Sequence[Submission]) -> set[str]:
    """`admit` refuses the others, which the database could not even be asked about."""
    named = {number for number, _ in submissions}
    named |= {f.new_policy_number for _, f in submissions if isinstance(f, ConversionRequested)}
    return {number for number in named if number.isprintable() and len(number) < 1000}


def on_record(references: Sequence[str]) -> dict[str, Submission]:
    stored = reading.by_reference([name for name in references if name.isprintable()])
    found = {
        name: (number_of(row.stream), feeds.decoded(row).event) for name, row in stored.items()
    }
    return {
        name: Submission(n, fact) for name, (n, fact) in found.items() if isinstance(fact, Fact)
    }


def admit(
    submissions: Sequence[Submission], copies: dict[str, WorkingCopy], data: ReferenceData
) -> Admitted:
    """Put each acceptable fact into its working copy."""
    named = [name for _, fact in submissions for name in _references(fact)]
    gate, admitted = _Gate(copies, on_record(named), data), Admitted()
    for at, (number, fact) in enumerate(submissions):
        try:
            accepted = gate.accept(number, fact)
        except Refusal as refusal:
            admitted.refused[at] = refusal
            continue
        if accepted is None:
            admitted.repeated.append(at)
            continue
        admitted.recorded[at] = accepted
        if isinstance(fact, PaymentReceived) and not gate.is_written(number):
            admitted.unmatched.append(at)
    for number, facts in gate.accepted.items():
        copies[number].record(facts)
    return admitted


def _references(fact: Fact) -> list[str]:
    names = [fact.reference, fact.replaces, isinstance(fact, FactReversed) and fact.reverses]
    return [name for name in names if name]


class _Gate:
    def __init__(
        self, copies: dict[str, WorkingCopy], known: dict[str, Submission], data: ReferenceData
    ) -> None:
        self.working_copies = copies
        self.known = known
        self.data = data
        self.accepted: dict[str, list[Fact]] = defaultdict(list)
        self.today = timezone.localdate()

    def accept(self, number: str, fact: Fact) -> Fact | None:
        """The fact as it is to be recorded, or None if it already has been."""
        form.check_name("policy number", number, form.LONGEST_NUMBER)
        fact = form.well_formed(fact)
        if earlier := self.known.get(fact.reference):
            if (number, form.as_entered(fact)) == (earlier.number, form.as_entered(earlier.fact)):
                return None
            raise Conflict(_clash(number, fact, earlier))
        if fact.replaces and fact.replaces not in self.known:
            raise NotFound(f"There is no fact {fact.replaces} for this one to replace.")
        fact = self._completed(number, fact)
        self.known[fact.reference] = Submission(number, fact)
        self.accepted[number].append(fact)
        if isinstance(fact, ConversionRequested):
            self.accepted[fact.new_policy_number].append(successors.reservation(fact))
        return fact

    def is_written(self, number: str) -> bool:
        """Or reserved, for a conversion to write."""
        return bool(
            self.working_copies[number].snapshot.policy
            or written(self.accepted.get(number, ()))
            or successors.unreversed(NumberReserved, self._pending(number))
        )

    def _pending(self, number: str) -> list[Fact]:
        return [*self.working_copies[number].snapshot.waiting, *self.accepted.get(number, ())]

    def _issues(self, number: str) -> list[PolicyWritten]:
        policy = self.working_copies[number].snapshot.policy
        facts = [*([policy.terms] if policy else []), *self._pending(number)]
        return successors.unreversed(PolicyWritten, facts)

    def _completed(self, number: str, fact: Fact) -> Fact:
        if isinstance(fact, PolicyWritten):
            self._require_unwritten(number)
            paid_ahead = fact.paid_to_date and fact.paid_to_date > self.today
            return form.pinned(
                replace(fact, entered_on=self.today if paid_ahead else None), self.data
            )
        if isinstance(fact, FactReversed):
            return replace(fact, cash_returned=ZERO - self._reversible(number, fact).cash)
        if not isinstance(fact, PaymentReceived) and not self.is_written(number):
            raise NotFound(f"There is no policy {number}.")
        if isinstance(fact, DeathReported) and fact.on > self.today:
            raise Refusal(f"The date of death {fact.on} is in the future.")
        if isinstance(fact, ConversionRequested):
            return self._conversion(number, fact)
        return fact

    def _conversion(self, number: str, request: ConversionRequested) -> ConversionRequested:
        if not (issues := self._issues(number)):
            raise NotFound(f"The policy {number} has not been issued, so it cannot be converted.")
        request = form.pinned_conversion(request, number, issues[-1], self.data)
        new = request.new_policy_number
        # A conversion may be entered again, corrected, under the number that it has already used.
        if any(not i.origin or i.origin.number != number for i in self._issues(new)):
            raise Conflict(f"There is already a policy {new}. Give the new policy another number.")
        self._require_unreserved(new, unless_for=number)
        return request

    def _require_unwritten(self, number: str) -> None:
        if self._issues(number):
            raise Conflict(f"There is already a policy {number}. Correct or reverse its issue.")
        self._require_unreserved(number)

    def _require_unreserved(self, number: str, unless_for: str = "") -> None:
        for reserved in successors.unreversed(NumberReserved, self._pending(number)):
            if reserved.for_policy != unless_for:
                raise Conflict(
                    f"The number {number} is reserved for the conversion of policy "
                    f"{reserved.for_policy}."
                )

    def _reversible(self, number: str, reversal: FactReversed) -> Fact:
        target = self.known.get(reversal.reverses)
        if target is None:
            raise NotFound(f"There is no fact with the reference {reversal.reverses} to reverse.")
        if target.number != number:
            raise Refusal(f"{reversal.reverses} belongs to policy {target.number}, not {number}.")
        if old := successors.owner(target.fact):
            raise Refusal(
                f"{reversal.reverses} follows from the conversion of policy {old}. Reverse or "
                "correct that conversion, or that policy's issue, and this policy will follow."
            )
        if isinstance(target.fact, FactReversed) and reversal.on < target.fact.on:
            raise Refusal(
                f"{reversal.reverses} cannot be reversed before its date, {target.fact.on}."
            )
        facts = [
            *self.working_copies[number].history().facts.values(),
            *self.accepted.get(number, ()),
        ]
        for other in facts:
            if isinstance(other, FactReversed) and other.reverses == reversal.reverses:
                raise Conflict(
                    f"{reversal.reverses} has already been reversed, by {other.reference}."
                )
        return target.fact


def _differs_by_newer_columns(old: Fact, names: list[str]) -> bool:
    """Whether the issue on record could be this row, read without the columns added since 0.1.0."""
    if not isinstance(old, PolicyWritten) or old.delivered_on:
        return False
    address = (old.people.owner or old.people.insured).address
    from_address = old.state == (address.state if address else "")
    return set(names) <= ({"delivered_on", "state"} if from_address else {"delivered_on"})


def _clash(number: str, fact: Fact, earlier: Submission) -> str:
    if isinstance(fact, PolicyWritten) and number == earlier.number:
        old, new = form.as_entered(earlier.fact), form.as_entered(fact)
        names = [n for n in fact.__struct_fields__ if getattr(old, n, None) != getattr(new, n)]
        differing = ", ".join(_COLUMNS.get(name, name) for name in names)
        if _differs_by_newer_columns(old, names):
            return (
                f"The policy {number} is already on record with other details ({differing}). "
                "Release 0.1.0 ignored the columns issue_state and delivery_date. If it loaded "
                "this policy, remove them to load the file again. To put their values on record, "
                "correct the issue or record the delivery."
            )
        return (
            f"The policy {number} is already on record, under the reference {fact.reference}, "
            f"with other details ({differing}). Correct or reverse its issue instead."
        )
    return (
        f"The reference {fact.reference} is already on record with other content: on "
        f"{earlier.fact.on}, for policy {earlier.number}. {earlier.fact.sentence()}"
    )
