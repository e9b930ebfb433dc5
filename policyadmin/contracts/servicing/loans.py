"""Policy loans: lending, interest and repayment."""

from datetime import date
from decimal import ROUND_DOWN, Decimal

from msgspec.structs import replace

from policyadmin.contracts.accounts import Account, Transfer, transfer
from policyadmin.contracts.calendar import spelt
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import LoanRepaymentReceived, LoanRequested
from policyadmin.contracts.money import CENT, ZERO, cents, dollars, percent
from policyadmin.contracts.policy import Loan, Movement, Policy
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.status import ClerkAlerted
from policyadmin.contracts.servicing.suspense import SuspenseCredited, use_suspense
from policyadmin.contracts.servicing.values import accrued_interest, debt_on, values_on
from policyadmin.contracts.terms import Status
from policyadmin.refusal import Refusal


def move_loan(policy: Policy, on: date, amount: Decimal) -> None:
    loan = policy.loan or Loan()
    policy.loan = replace(loan, movements=(*loan.movements, Movement(on, amount)))


class LoanGranted(Consequence, frozen=True, kw_only=True):
    notice = "loan"
    formula = "debt and its interest to the next anniversary ≤ cash value × lendable share"

    amount: Decimal
    rate: Decimal
    cash_value: Decimal
    earlier_debt: Decimal
    most_available: Decimal

    def apply(self, policy: Policy, day: date) -> None:
        move_loan(policy, day, self.amount)
        policy.payable += self.amount

    def transfers(self) -> list[Transfer]:
        return transfer(Account.LOANS, Account.PAYABLE, self.amount)

    def sentence(self) -> str:
        return f"A loan of {dollars(self.amount)} at {percent(self.rate)} was granted."


class PremiumBorrowed(Consequence, frozen=True, kw_only=True):
    notice = "loan"

    due: date
    amount: Decimal
    rate: Decimal

    def apply(self, policy: Policy, day: date) -> None:
        move_loan(policy, self.due, self.amount)
        policy.suspense += self.amount

    def transfers(self) -> list[Transfer]:
        return transfer(Account.LOANS, Account.SUSPENSE, self.amount)

    def sentence(self) -> str:
        return (
            f"{dollars(self.amount)} was lent at {percent(self.rate)} to pay the premium "
            f"due on {spelt(self.due)}."
        )


class LoanInterestAdded(Consequence, frozen=True, kw_only=True):
    formula = "each sum lent or repaid × rate × its days ÷ the days in the policy year"

    accrued_to: date
    balance: Decimal
    rate: Decimal
    amount: Decimal

    def apply(self, policy: Policy, day: date) -> None:
        loan = policy.loan
        assert loan is not None
        later = tuple(move for move in loan.movements if move.on > self.accrued_to)
        balance = loan.balance + self.amount - sum(move.amount for move in later)
        policy.loan = replace(
            loan,
            movements=(Movement(self.accrued_to, balance), *later),
            earlier=loan.movements if policy.unpaid else (),
            added_since=self.amount if policy.unpaid else ZERO,
        )

    def transfers(self) -> list[Transfer]:
        return transfer(Account.LOANS, Account.LOAN_INTEREST, self.amount)

    def sentence(self) -> str:
        if self.amount < 0:
            return (
                f"Interest of {dollars(-self.amount)} after {spelt(self.accrued_to)} was taken off."
            )
        return (
            f"Interest of {dollars(self.amount)} to {spelt(self.accrued_to)} was added to the loan."
        )


class LoanRepaid(Consequence, frozen=True, kw_only=True):
    amount: Decimal
    in_full: bool = False

    def apply(self, policy: Policy, day: date) -> None:
        move_loan(policy, day, -self.amount)
        policy.suspense -= self.amount
        if self.in_full:
            policy.loan = None

    def transfers(self) -> list[Transfer]:
        return transfer(Account.SUSPENSE, Account.LOANS, self.amount)

    def sentence(self) -> str:
        return f"{dollars(self.amount)} repaid the loan in {'full' if self.in_full else 'part'}."


def add_interest(run: Run, to: date) -> None:
    balance, rate = run.policy.loan_balance, run.rules.loan_rate
    # A default takes off interest added after its date, but never more than is still owed.
    if amount := max(accrued_interest(run.policy, run.rules, to), -balance):
        run.emit(LoanInterestAdded(accrued_to=to, balance=balance, rate=rate, amount=amount))


def most_available(run: Run, cash_value: Decimal, on: date) -> Decimal:
    """The largest further loan on a day whose debt at the next anniversary the value covers."""
    policy, ends = run.policy, run.policy.next_anniversary
    assert ends is not None
    year_days = (ends - run.contract.anniversary(policy, policy.duration)).days
    interest = run.rules.loan_rate * (ends - on).days / year_days
    room = cents(cash_value * run.rules.lendable_share) - debt_on(policy, run.rules, ends)
    return max(ZERO, (room / (1 + interest)).quantize(CENT, ROUND_DOWN))


def lend(run: Run, request: LoanRequested) -> None:
    run.require_cover("A loan")
    policy = run.policy
    if policy.status is Status.EXTENDED_TERM:
        raise Refusal("A loan is not possible: the policy is on extended term.")
    cash_value = values_on(policy, run.contract, run.market, run.day).cash_value
    most = most_available(run, cash_value, run.day)
    if request.amount > most:
        raise Refusal(
            f"A loan of {dollars(request.amount)} is above the limit: the most available on "
            f"{run.day} is {dollars(most)}, on a cash value of {dollars(cash_value)}."
        )
    run.emit(
        LoanGranted(
            amount=request.amount,
            rate=run.rules.loan_rate,
            cash_value=cash_value,
            earlier_debt=debt_on(policy, run.rules, run.day),
            most_available=most,
        )
    )


def repay(run: Run, repayment: LoanRepaymentReceived) -> None:
    """Money goes to the balance first, so that interest never compounds within a year."""
    if run.policy.loan is None:
        raise Refusal("A loan repayment is not possible: the policy has no loan.")
    run.emit(SuspenseCredited(amount=repayment.amount))
    if repayment.amount > run.policy.loan_balance:
        add_interest(run, run.day)
    debt = debt_on(run.policy, run.rules, run.day)
    run.emit(LoanRepaid(amount=min(repayment.amount, debt), in_full=repayment.amount >= debt))
    if repayment.amount > debt:
        use_suspense(run)
        excess = dollars(repayment.amount - debt)
        run.emit(ClerkAlerted(matter=f"{excess} more than the debt was repaid, and was credited."))
