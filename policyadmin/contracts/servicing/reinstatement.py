"""Reinstatement: the policy resumes as if it had never stopped."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from policyadmin.contracts.accounts import Account, Transfer, transfer
from policyadmin.contracts.calendar import exact_years, spelled
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import ReinstatementRequested
from policyadmin.contracts.money import ZERO, cents, dollars
from policyadmin.contracts.policy import Bill, Loan, Movement, Policy
from policyadmin.contracts.recorder import Shortfall
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.anniversary import pass_anniversary
from policyadmin.contracts.servicing.premiums import bill
from policyadmin.contracts.servicing.riders import value_riders
from policyadmin.contracts.servicing.status import change_status, review_status
from policyadmin.contracts.servicing.suspense import SuspenseCredited, reinstatable_until
from policyadmin.contracts.servicing.values import debt_on, values_on
from policyadmin.contracts.terms import Status
from policyadmin.refusal import Refusal


class PlanRestored(Consequence, frozen=True, kw_only=True):
    stopped: date
    debt: Decimal = ZERO

    def apply(self, policy: Policy, day: date) -> None:
        assert policy.default is not None
        loan = policy.loan or Loan()
        movements = loan.movements
        if self.debt:
            movements = (Movement(self.stopped, self.debt), *movements)
        # A warning about the debt goes, since the value that it passed has gone too.
        policy.loan = Loan(movements, accrued=loan.accrued) if movements else None
        policy.unpaid, policy.change = policy.default.unpaid, policy.default.change
        policy.duration = policy.this_year.duration
        policy.next_anniversary = policy.this_year.next_anniversary
        policy.default = policy.cover = None
        policy.reinstated_on, policy.refunds = day, ()

    def transfers(self) -> list[Transfer]:
        return transfer(Account.LOANS, Account.SURRENDERS, self.debt)

    def sentence(self) -> str:
        debt = f", with its debt of {dollars(self.debt)}" if self.debt else ""
        return f"The plan was restored as it stood on {spelled(self.stopped)}{debt}."


class ReinstatementAwaited(Consequence, frozen=True, kw_only=True):
    advisory = True

    def apply(self, policy: Policy, day: date) -> None:
        assert policy.default is not None
        policy.default, policy.refunds = replace(policy.default, reinstatement_asked=True), ()

    def sentence(self) -> str:
        return "Money in suspense is kept for the reinstatement, until the time for that ends."


class ReinstatementCharged(Consequence, frozen=True, kw_only=True):
    notice = "change"
    formula = "cost = each missed premium × (1 + rate)^years, or the rise in cash value if greater"

    arrears: Decimal
    rate: Decimal
    interest: Decimal
    # What variable life pays beyond arrears and interest, to meet the rise in its cash value.
    value_top_up: Decimal = ZERO
    shortfall: Decimal = ZERO
    # Value that was paid out when premiums stopped, and that the restored plan has again.
    value_repaid: Decimal = ZERO

    @property
    def charge(self) -> Decimal:
        return self.interest + self.value_top_up - self.shortfall

    def apply(self, policy: Policy, day: date) -> None:
        policy.suspense -= self.charge + self.value_repaid

    def needs_evidence(self) -> bool:
        return True

    def transfers(self) -> list[Transfer]:
        return [
            *transfer(Account.SUSPENSE, Account.REINSTATEMENT_CHARGES, self.charge),
            *transfer(Account.SUSPENSE, Account.SURRENDERS, self.value_repaid),
            *transfer(Account.SHORTFALLS, Account.REINSTATEMENT_CHARGES, self.shortfall),
        ]

    def sentence(self) -> str:
        top_up = f", with {dollars(self.value_top_up)} more for the rise in value"
        repaid = f" The {dollars(self.value_repaid)} paid out when premiums stopped was repaid."
        return (
            f"The policy was reinstated for arrears of {dollars(self.arrears)} and interest of "
            f"{dollars(self.interest)}{top_up if self.value_top_up else ''}."
            f"{repaid if self.value_repaid else ''}"
        )


def reinstate(run: Run, request: ReinstatementRequested) -> None:
    policy = run.policy
    _require_reinstatable(run)
    assert policy.default is not None
    value_before, paid_out = _net_value(run), policy.default.paid_out
    if request.amount:
        run.emit(SuspenseCredited(amount=request.amount))
    run.emit(PlanRestored(stopped=policy.default.on, debt=policy.default.debt))
    change_status(run, Status.IN_FORCE, "it was reinstated")
    for rider in policy.riders:
        rider.at_reinstatement(run)
    value_riders(run, for_the_year=False)
    missed = _catch_up(run)
    _charge(run, missed, _net_value(run) - value_before, paid_out, request.amount)
    run.contract.billing.collect(run)
    review_status(run)


def _require_reinstatable(run: Run) -> None:
    policy, last_day = run.policy, reinstatable_until(run.policy, run.rules, run.day)
    if last_day is None:
        raise Refusal(
            f"Reinstatement is not possible: the policy {policy.status.phrase}, "
            "and did not stop for want of premiums."
        )
    if policy.default and (died_on := policy.default.died_on):
        raise Refusal(f"Reinstatement is not possible: the insured died on {died_on}.")
    if run.day > last_day:
        raise Refusal(
            f"Reinstatement is not possible: the {run.servicing.reinstatement_years} years "
            f"allowed for it ended on {last_day}."
        )


def _net_value(run: Run) -> Decimal:
    if not run.contract.follows_market:
        return ZERO
    cash_value = values_on(run.policy, run.contract, run.market, run.day).cash_value
    return cash_value - debt_on(run.policy, run.rules, run.day)


def _catch_up(run: Run) -> list[Bill]:
    """Take the steps that were missed, paying each premium from suspense, and list those."""
    policy, billing, missed = run.policy, run.contract.billing, []
    while policy.covered:
        due = billing.next_due(policy)
        if policy.unpaid:
            missed.append(policy.unpaid[0])
            billing.pay_arrear(run)
        elif due and due <= run.day:
            bill(run)
        elif policy.this_year.next_anniversary <= run.day:
            pass_anniversary(run)
        else:
            return missed
    raise Refusal("Reinstatement is not possible: the plan has reached its end.")


def _charge(run: Run, missed: list[Bill], rise: Decimal, paid_out: Decimal, sent: Decimal) -> None:
    issued, rate = run.policy.terms.on, run.servicing.reinstatement_rate
    now = exact_years(issued, run.day)
    arrears = sum((b.amount for b in missed), ZERO)
    with_interest = cents(
        sum(float(b.amount) * float(1 + rate) ** (now - exact_years(issued, b.due)) for b in missed)
    )
    cost = max(with_interest + paid_out, rise)
    lacking = cost - arrears - run.policy.suspense
    if lacking > run.servicing.tolerance:
        raise Shortfall(
            f"Reinstatement on {run.day} costs {dollars(cost)}, of which {dollars(arrears)} is "
            f"arrears. The money on hand falls short by {dollars(lacking)}.",
            needed=sent + lacking,
        )
    run.emit(
        ReinstatementCharged(
            arrears=arrears,
            rate=rate,
            interest=with_interest - arrears,
            value_top_up=cost - with_interest - paid_out,
            shortfall=max(ZERO, lacking),
            value_repaid=paid_out,
        )
    )
