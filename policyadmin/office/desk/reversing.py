"""Forms that take back a recorded fact."""

from policyadmin.contracts.form import LONGEST_NUMBER
from policyadmin.office.desk.base import TransactionForm
from policyadmin.office.desk.declared import DeclaredForm
from policyadmin.office.forms import LineField
from policyadmin.policies import transactions
from policyadmin.policies.admission import Submission
from policyadmin.policies.transaction_types import TYPES, submissions


class _Reversal(DeclaredForm):
    field_order = ["reason"]

    def prepare(self) -> None:
        del self.fields["reverses"]

    def submissions(self) -> list[Submission]:
        number, fact = self.recorded
        return submissions(self.kind, number=number, reverses=fact.reference, **self.cleaned_data)


Reversal = _Reversal.of(TYPES["reverse"])


class Move(TransactionForm):
    number = LineField(LONGEST_NUMBER, label="The right policy's number")
    reason = LineField()

    def prepare(self) -> None:
        del self.fields["on"]

    def submissions(self) -> list[Submission]:
        given, wrong = self.cleaned_data, self.recorded.fact.reference
        return transactions.reassignment(
            given["reference"], wrong, given["number"], given["reason"]
        )
