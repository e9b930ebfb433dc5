"""Policy loans: lending, interest and repayment."""

from datetime import date, timedelta
from decimal import ROUND_DOWN, Decimal

from msgspec.structs import replace

from policyadmin.contracts.accounts import Account, Transfer, transfer
from policyadmin.contracts.calendar import DAY, add_years, spelled
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import LoanRepaymentReceived, LoanRequested
from policyadmin.contracts.money import CENT, LARGEST_AMOUNT, ZERO, cents, dollars, percent
from policyadmin.contracts.policy import Accrual, Loan, Movement, Policy
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.premiums import needed_through
from policyadmin.contracts.servicing.status import ClerkAlerted
from policyadmin.contracts.servicing.suspense import (
    SuspenseCredited,
    cancel_refunds,
    note_receipt,
    use_suspense,
)
from policyadmin.contracts.servicing.values import (
    accrued_interest,
    debt_on,
    dollar_years,
    values_on,
)
from policyadmin.contracts.terms import Status
from policyadmin.refusal import Refusal

# A mean is no sum of money, and is kept finely enough to move no cent.
_MEAN_PLACES = Decimal("0.000001")


def move_loan(policy: Policy, on: date, amount: Decimal) -> None:
    loan = policy.loan or Loan()
    policy.loan = replace(loan, movements=(*loan.movements, Movement(on, amount)))


class LoanGranted(Consequence, frozen=True, kw_only=True):
    notice = "loan"
    explanatory = ("cash_value", "most_available")
    formula = (
        "debt and its interest to the next anniversary ≤ lendable share × the lowest cash value "
        "until then"
    )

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
            f"due on {spelled(self.due)}."
        )


class LoanInterestAdded(Consequence, frozen=True, kw_only=True):
    formula = "each sum lent or repaid × rate × its days ÷ the days in the policy year"

    accrued_to: date
    balance: Decimal
    rate: Decimal
    amount: Decimal
    # Between anniversaries, only the interest that a repayment reaches joins the balance.
    left_accrued: Decimal = ZERO

    def apply(self, policy: Policy, day: date) -> None:
        loan = policy.loan
        assert loan is not None
        later = tuple(move for move in loan.movements if move.on > self.accrued_to)
        balance = loan.balance + self.amount - sum(move.amount for move in later)
        on_anniversary = self.accrued_to == add_years(policy.terms.on, policy.duration)
        if not on_anniversary:
            _close(policy, self.accrued_to)
        accrual = Accrual(loan.movements, self.amount + self.left_accrued - loan.accrued)
        policy.loan = replace(
            loan,
            movements=(Movement(self.accrued_to, balance), *later),
            earlier=(*loan.earlier, accrual) if policy.unpaid else (),
            accrued=self.left_accrued,
            interest_due=self.amount if on_anniversary else loan.interest_due,
        )

    def transfers(self) -> list[Transfer]:
        return transfer(Account.LOANS, Account.LOAN_INTEREST, self.amount)

    def sentence(self) -> str:
        day = spelled(self.accrued_to)
        if self.amount < 0:
            return f"Interest of {dollars(-self.amount)} after {day} was taken off."
        return f"Interest of {dollars(self.amount)} to {day} was added to the loan."


class LoanRepaid(Consequence, frozen=True, kw_only=True):
    amount: Decimal
    in_full: bool = False

    def apply(self, policy: Policy, day: date) -> None:
        move_loan(policy, day, -self.amount)
        policy.suspense -= self.amount
        policy.premium_credit = min(policy.premium_credit, policy.suspense)
        note_receipt(policy, day, -self.amount)
        cancel_refunds(policy, sum(refund.amount for refund in policy.refunds) - policy.suspense)
        loan = policy.loan
        assert loan is not None
        policy.loan = replace(loan, interest_due=max(ZERO, loan.interest_due - self.amount))
        if self.in_full:
            _close(policy, day)
            policy.loan = None

    def transfers(self) -> list[Transfer]:
        return transfer(Account.SUSPENSE, Account.LOANS, self.amount)

    def sentence(self) -> str:
        return f"{dollars(self.amount)} repaid the loan in {'full' if self.in_full else 'part'}."


def _close(policy: Policy, day: date) -> None:
    """Remember what was on loan until this day, as a loaned part may have earned less."""
    assert policy.loan is not None
    closed = tuple(move for move in policy.loan.movements if move.on <= day)
    policy.closed_loans += (*closed, Movement(day, -sum((move.amount for move in closed), ZERO)))


def add_interest(run: Run, to: date, most: Decimal = LARGEST_AMOUNT) -> None:
    balance, rate = run.policy.loan_balance, run.rules.on(to - DAY).loan_rate
    # A default takes off interest added after its date, but never more than is still owed.
    accrued = max(accrued_interest(run.policy, run.rules, to), -balance)
    if amount := min(accrued, most):
        left = accrued - amount or ZERO
        run.emit(
            LoanInterestAdded(
                accrued_to=to, balance=balance, rate=rate, amount=amount, left_accrued=left
            )
        )


def lowest_value(run: Run, policy: Policy, on: date) -> Decimal:
    """What secures a debt from this day to the next anniversary, if premiums are paid."""
    contract, market, ends = run.contract, run.market, policy.next_anniversary
    assert ends is not None
    today = values_on(policy, contract, market, on).cash_value
    if contract.follows_market:
        # A fund's later values cannot be known, which is why less of this one is lent.
        return today - (ZERO if policy.cover else contract.billing.unearned(policy, on))
    days = (day for day in (policy.paid_to, ends) if on < day <= ends)
    paid = replace(policy, unpaid=())
    return min([today, *(values_on(paid, contract, market, day).cash_value for day in days)])


def most_available(run: Run, on: date) -> Decimal:
    """The largest further loan on a day."""
    most = _lendable(run, lowest_value(run, run.policy, on), on)
    # Where a loaned part earns less, the loan itself lowers the value that secures it.
    borrowed = _with_loan(run.policy, on, most)
    return min(most, _lendable(run, lowest_value(run, borrowed, on), on))


def debt_is_secured(run: Run) -> bool:
    """Whether the debt is within the limit that a new loan would have to keep."""
    policy = run.policy
    if policy.loan is None:
        return True
    assert policy.next_anniversary is not None
    secured = cents(lowest_value(run, policy, run.day) * run.servicing.lendable_share)
    return debt_on(policy, run.rules, policy.next_anniversary) <= secured


def mean_loan(policy: Policy, began: date) -> Decimal:
    """The loan's balance over the policy year that began then, weighted by days."""
    lent = policy.closed_loans + (policy.loan.movements if policy.loan else ())
    if not lent:
        return ZERO
    assert policy.next_anniversary is not None
    within = (Movement(max(move.on, began), move.amount) for move in lent)
    return dollar_years(policy, within, policy.next_anniversary).quantize(_MEAN_PLACES)


def _lendable(run: Run, value: Decimal, on: date) -> Decimal:
    policy, ends = run.policy, run.policy.next_anniversary
    assert ends is not None
    year_days = (ends - run.contract.anniversary(policy, policy.duration)).days
    interest = sum(rate * (end - start).days for start, end, rate in run.rules.loan_rates(on, ends))
    secured = cents(value * run.rules.on(on).lendable_share)
    room = secured - debt_on(policy, run.rules, ends)
    most = max(ZERO, (room / (1 + Decimal(interest) / year_days)).quantize(CENT, ROUND_DOWN))
    # Interest is rounded, which may leave room for one more cent.
    fits = debt_on(_with_loan(policy, on, most + CENT), run.rules, ends) <= secured
    return most + CENT if fits else most


def _with_loan(policy: Policy, on: date, amount: Decimal) -> Policy:
    borrowed = replace(policy)
    move_loan(borrowed, on, amount)
    return borrowed


def lend(run: Run, request: LoanRequested) -> None:
    run.require_cover("A loan")
    policy = run.policy
    if policy.status is Status.EXTENDED_TERM:
        raise Refusal("A loan is not possible: the policy is on extended term.")
    cash_value = values_on(policy, run.contract, run.market, run.day).cash_value
    if not (cash_value or run.contract.has_cash_values):
        raise Refusal(f"A loan is not possible: {policy.terms.product} has no cash value.")
    most = most_available(run, run.day)
    if request.amount > most and request.reference not in policy.honored_loans:
        raise Refusal(
            f"A loan of {dollars(request.amount)} is above the limit: the most available on "
            f"{run.day} is {dollars(most)}, on a cash value of {dollars(cash_value)}."
        )
    run.emit(
        LoanGranted(
            amount=request.amount,
            rate=run.servicing.loan_rate,
            cash_value=cash_value,
            earlier_debt=debt_on(policy, run.rules, run.day),
            most_available=most,
        )
    )


def repay_from_suspense(run: Run, most: Decimal) -> Decimal:
    """Returns what was repaid. The balance comes first, so interest never compounds in a year."""
    if most <= 0:
        return ZERO
    if most > run.policy.loan_balance:
        add_interest(run, run.day, most - run.policy.loan_balance)
    debt = debt_on(run.policy, run.rules, run.day)
    run.emit(LoanRepaid(amount=min(most, debt), in_full=most >= debt))
    return min(most, debt)


def repay(run: Run, repayment: LoanRepaymentReceived) -> None:
    if run.policy.loan is None:
        raise Refusal("A loan repayment is not possible: the policy has no loan.")
    run.emit(SuspenseCredited(amount=repayment.amount))
    if excess := repayment.amount - repay_from_suspense(run, repayment.amount):
        use_suspense(run, excess)
        matter = f"{dollars(excess)} more than the debt was repaid, and was credited."
        run.emit(ClerkAlerted(matter=matter))


def pay_interest(run: Run) -> None:
    """Money that came near the last anniversary, and that no premium needs, pays its interest."""
    policy, loan = run.policy, run.policy.loan
    if not (loan and loan.interest_due and policy.suspense):
        return
    anniversary = run.contract.anniversary(policy, policy.duration)
    window = timedelta(days=run.rules.on(anniversary).loan_interest_days)
    if run.day <= anniversary + window:
        came = sum((r.amount for r in loan.receipts if r.on >= anniversary - window), ZERO)
        spare = policy.suspense - needed_through(run, anniversary + window)
        repay_from_suspense(run, min(loan.interest_due, came, spare, policy.own_suspense))
