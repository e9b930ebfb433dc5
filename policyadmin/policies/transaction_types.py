"""Every type of transaction: the contract's own, and those that must look at what is on record."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from policyadmin.contracts import facts
from policyadmin.contracts.calendar import spelled
from policyadmin.contracts.fields import Day, Reference, Text
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.transaction_type import Approval, Hint, Situation, TransactionType
from policyadmin.contracts.transactions.registry import DECLARED
from policyadmin.policies import desk, transactions
from policyadmin.policies.admission import Submission

# It does not name the file, so that the same row in another file is the same fact.
_REASON = Text("reason", file_default="No reason was given in the file.")

_ON_THE_BOOK = (
    TransactionType(
        "issue",
        facts.PolicyWritten,
        "New business, or a policy taken on in force. The date is the issue date.",
        nested=True,
    ),
    TransactionType(
        "update_person",
        facts.PersonUpdated,
        "All of someone's details anew, on every policy that has their id.",
        nested=True,
        build=transactions.person_update,
    ),
    TransactionType(
        "reverse",
        facts.FactReversed,
        "Undoes an earlier payment or transaction.",
        (Reference("reverses", help="The reference of what is undone."), _REASON),
        date=Day("on", label="Date of the reversal", help="For money, the day that it went back."),
        synonyms=("reversal",),
        approval=Approval.IF_MONEY_MOVES,
        correctable=False,
    ),
    TransactionType(
        "reassign",
        facts.FactReversed,
        "Moves a recorded payment to the policy that is named. The payment keeps its own date.",
        (Reference("payment", help="The payment's reference."), _REASON),
        date=None,
        approval=Approval.IF_MONEY_MOVES,
        build=transactions.reassignment,
    ),
)


def _reinstatement_cost(at: Situation, on: date) -> Mapping[str, Hint]:
    trial = facts.ReinstatementRequested(reference=transactions.new_reference(), on=on)
    cost = desk.quote([Submission(at.number, trial)]).needed or ZERO
    told = f"On {spelled(on)} it takes {dollars(cost)}, beyond what is in suspense."
    return {"amount": Hint(told, cost)}


_ADDITIONS: dict[str, dict[str, Any]] = {
    "reinstate": {"hints": _reinstatement_cost},
    "pay_claim": {"build": transactions.claim_payment, "build_for_file": transactions.claim_order},
}

TYPES = {
    declared.name: replace(declared, **_ADDITIONS.get(declared.name, {}))
    for declared in (*DECLARED, *_ON_THE_BOOK)
}


def submissions(kind: TransactionType, **values: Any) -> list[Submission]:
    """The facts that a transaction stands for. `values` are as `Build` describes."""
    return [Submission(*each) for each in kind.facts(**values)]


def submissions_from_file(kind: TransactionType, **values: Any) -> list[Submission]:
    return [Submission(*each) for each in (kind.build_for_file or kind.facts)(**values)]
