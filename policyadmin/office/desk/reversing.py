"""Forms that take back a recorded fact."""

from policyadmin.contracts.form import LONGEST_NUMBER
from policyadmin.office.desk.base import TransactionForm
from policyadmin.office.forms import DateField, LineField
from policyadmin.policies import transactions
from policyadmin.policies.admission import Submission


class Reversal(TransactionForm):
    field_order = ["reason"]

    reason = LineField()
    on = DateField(label="Date of the reversal", help_text="For money, the day that it went back.")

    def submissions(self) -> list[Submission]:
        given, wrong = self.cleaned_data, self.recorded.fact.reference
        return transactions.reversal(given["reference"], wrong, given["on"], given["reason"])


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
