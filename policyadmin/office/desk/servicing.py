"""Forms for premiums, loans, changes of plan, endings and claims."""

from typing import Any

from django import forms

from policyadmin.contracts import facts
from policyadmin.contracts.form import LONGEST_REFERENCE
from policyadmin.contracts.money import ZERO, dollars
from policyadmin.contracts.terms import OPTION_NAMES, Mode
from policyadmin.office.desk.base import TransactionForm
from policyadmin.office.forms import DateField, LineField, MoneyField
from policyadmin.office.parts.cells import day
from policyadmin.policies import desk, transactions
from policyadmin.policies.admission import Submission

MODES = [(mode.value, mode.capitalize()) for mode in Mode]
OPTIONS = [(option, name.capitalize()) for option, name in OPTION_NAMES.items()]
PLANS = [("life", "Life"), ("term", "Term"), ("endowment", "Endowment")]
SEXES = [("F", "Female"), ("M", "Male")]


class _Amount(TransactionForm):
    amount = MoneyField()
    field_order = ["amount"]

    def suggest(self, help_text: str, amount: object = None) -> None:
        self.fields["amount"].widget.attrs["autofocus"] = True
        self.fields["amount"].help_text, self.initial["amount"] = help_text, amount


class Payment(_Amount):
    own_reference = LineField(
        LONGEST_REFERENCE,
        label="Payment reference",
        required=False,
        help_text="The bank's reference, to find it by. No two payments may share one.",
    )

    def prepare(self) -> None:
        self.fields["on"].label = "Date received"
        due = self.view.standing.overdue_premium
        self.suggest(f"{dollars(due)} is due." if due else "No premium is overdue.")

    def submissions(self) -> list[Submission]:
        given = self.cleaned_data
        return self.as_fact(
            facts.PaymentReceived, amount=given["amount"], reference=given["own_reference"]
        )


class Refund(_Amount):
    fact = facts.RefundRequested

    def prepare(self) -> None:
        held = self.view.standing.suspense
        self.suggest(f"Suspense holds {dollars(held)}. The refund then waits to be paid out.", held)


class Loan(_Amount):
    fact = facts.LoanRequested

    def prepare(self) -> None:
        now = self.view.standing
        self.suggest(f"Up to {dollars(now.loan_available)} on {day(now.as_of)}.")


class Repayment(_Amount):
    fact = facts.LoanRepaymentReceived

    def prepare(self) -> None:
        now = self.view.standing
        self.suggest(f"{dollars(now.debt)} clears the debt on {day(now.as_of)}.")


class Payout(_Amount):
    fact = facts.PayoutMade
    payee = LineField(label="Paid to", required=False, help_text="The owner, if left blank.")

    def prepare(self) -> None:
        payable = self.view.standing.payable
        self.suggest(f"{dollars(payable)} is payable.", payable)


class OverpaymentReturn(_Amount):
    fact = facts.OverpaymentReturned

    def prepare(self) -> None:
        owed = self.view.standing.overpaid
        self.suggest(f"{dollars(owed)} is owed to the company.", owed)


class Reinstatement(_Amount):
    fact = facts.ReinstatementRequested
    amount = MoneyField(ZERO, label="Amount received")
    evidence = LineField(label="Evidence of insurability", help_text="Say what was received.")

    def prepare(self) -> None:
        reference, on = transactions.new_reference(), self.usual_day
        trial = facts.ReinstatementRequested(reference=reference, on=on)
        cost = desk.quote([Submission(self.view.number, trial)]).needed or ZERO
        self.suggest(f"On {day(on)} it takes {dollars(cost)}, beyond what is in suspense.", cost)


class ModeChange(TransactionForm):
    fact = facts.ModeChangeRequested
    premium_mode = forms.TypedChoiceField(label="New mode", choices=MODES, coerce=Mode)

    def prepare(self) -> None:
        self.initial["premium_mode"] = self.view.policy.next_mode or self.view.policy.mode


class DefaultOptions(TransactionForm):
    fact = facts.OptionsChosen
    nonforfeiture_option = forms.ChoiceField(label="The cash value buys", choices=OPTIONS)
    automatic_premium_loan = forms.BooleanField(
        label="First borrow the premium, while the cash value allows", required=False
    )

    def prepare(self) -> None:
        policy, usual = self.view.policy, self.view.contract.rules.nonforfeiture_option
        self.initial["nonforfeiture_option"] = policy.nonforfeiture_option or usual
        self.initial["automatic_premium_loan"] = policy.automatic_premium_loan


class Election(TransactionForm):
    fact = facts.NonforfeitureElected
    option = forms.ChoiceField(label="The cash value buys", choices=OPTIONS)


class Adjustment(TransactionForm):
    fact = facts.AdjustmentRequested
    legends = {"Give any two of face, premium and plan": "face_amount", "The request": "on"}
    field_order = ["face_amount", "annual_premium", "plan", "premium_to_age"]

    face_amount = MoneyField(required=False)
    annual_premium = MoneyField(required=False)
    plan = forms.ChoiceField(
        choices=[("", "As it is, or as the rest allow"), *PLANS], required=False
    )
    premium_to_age = forms.IntegerField(
        label="Premiums to age", min_value=1, max_value=121, required=False
    )
    evidence = LineField(
        label="Evidence of insurability", required=False, help_text="Needed if the face rises."
    )

    def prepare(self) -> None:
        now = self.view.standing
        self.fields["face_amount"].help_text = f"Now {dollars(now.death_benefit)}."
        self.fields["annual_premium"].help_text = f"Now {dollars(now.annual_premium)}."
        self.fields["on"].label = "Date requested"
        self.fields["on"].help_text = "The change starts on the anniversary after this."


class Surrender(TransactionForm):
    fact = facts.SurrenderRequested


class Cancellation(TransactionForm):
    fact = facts.CancellationRequested


class Death(TransactionForm):
    fact = facts.DeathReported
    on = DateField(label="Date of death", help_text="Whatever was processed after it is undone.")

    def prepare(self) -> None:
        del self.initial["on"]


class ClaimApproval(TransactionForm):
    fact = facts.ClaimApproved
    legends = {"Findings, if any": "birth_date"}

    birth_date = DateField(label="True date of birth", required=False)
    sex = forms.ChoiceField(label="True sex", choices=[("", "As stated"), *SEXES], required=False)
    suicide = forms.BooleanField(label="The death was a suicide", required=False)
    predeceased = forms.MultipleChoiceField(
        label="Beneficiaries who did not survive the insured",
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    def prepare(self) -> None:
        policy = self.view.policy
        self.fields["birth_date"].help_text = f"Stated as {day(policy.terms.birth_date)}."
        field: Any = self.fields["predeceased"]
        field.choices = [(named.name, named.name) for named in policy.people.beneficiaries]
        if not field.choices:
            del self.fields["predeceased"]

    def clean_predeceased(self) -> tuple[str, ...]:
        return tuple(self.cleaned_data["predeceased"])


class ClaimPayment(TransactionForm):
    on = DateField(label="Date paid", help_text="Interest runs from the death to this day.")

    def submissions(self) -> list[Submission]:
        given = self.cleaned_data
        return transactions.claim_payment(given["reference"], self.view.number, given["on"])
