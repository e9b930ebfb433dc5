"""Death claims: reported, approved, then paid."""

from datetime import date
from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from policyadmin.contracts.accounts import Account, Extra, Transfer, recharged, transfer
from policyadmin.contracts.calendar import add_years
from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import ClaimApproved, ClaimPaid, ClaimPaymentOrdered, DeathReported
from policyadmin.contracts.money import ZERO, cents, dollars, percent, split
from policyadmin.contracts.people import People
from policyadmin.contracts.policy import Claim, Policy
from policyadmin.contracts.recorder import Shortfall
from policyadmin.contracts.rider import in_force
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.loans import add_interest
from policyadmin.contracts.servicing.payouts import pay_out
from policyadmin.contracts.servicing.premiums import question_prepayment
from policyadmin.contracts.servicing.proceeds import (
    Finding,
    examine,
    increases_within,
    old_error,
    proceeds_on,
)
from policyadmin.contracts.servicing.status import ClerkAlerted, change_status
from policyadmin.contracts.servicing.suspense import refund_suspense
from policyadmin.contracts.terms import Status
from policyadmin.refusal import Refusal


class Share(Struct, frozen=True):
    payee: str
    amount: Decimal


class ClaimOpened(Consequence, frozen=True, kw_only=True):
    formula = (
        "proceeds = death benefit − debt − unpaid premium for the days before the death + premium "
        "paid for later time, and never less than a surrender would have paid"
    )

    death_benefit: Decimal
    debt: Decimal = ZERO
    overdue_premium: Decimal = ZERO
    unearned_premium: Decimal = ZERO
    proceeds: Decimal
    contestable: bool = False
    # Where only an increase can still be contested, its amount.
    contestable_increase: Decimal = ZERO
    # What brings the proceeds up to the surrender value.
    top_up: Decimal = ZERO
    never_paid: bool = False
    # These are part of the proceeds, and not of the death benefit.
    extras: tuple[Extra, ...] = ()

    def apply(self, policy: Policy, day: date) -> None:
        figures = (self.death_benefit, self.proceeds, self.debt, self.contestable)
        policy.claim = Claim(day, *figures, policy.status, policy.unpaid, policy.loan)
        policy.riders_at_death = policy.riders
        policy.loan = policy.change = None
        policy.unpaid = ()

    def transfers(self) -> list[Transfer]:
        benefit = self.proceeds - self.unearned_premium
        return [
            *transfer(Account.DEATH_BENEFITS, Account.LOANS, self.debt),
            *transfer(Account.DEATH_BENEFITS, Account.PREMIUMS, self.overdue_premium),
            *transfer(Account.DEATH_BENEFITS, Account.CLAIMS_PENDING, benefit),
            *transfer(Account.PREMIUMS, Account.CLAIMS_PENDING, self.unearned_premium),
            *recharged(self.extras, Account.DEATH_BENEFITS),
        ]

    def sentence(self) -> str:
        if self.never_paid:
            return (
                "A claim was opened for nothing, as no premium had been paid. The examiner may "
                "admit it on a conditional receipt."
            )
        increase = f" Only an increase of {dollars(self.contestable_increase)} can be contested."
        return (
            f"A {'contestable ' if self.contestable else ''}claim was opened on a death benefit "
            f"of {dollars(self.death_benefit)}, with proceeds of {dollars(self.proceeds)}."
            f"{increase if self.contestable_increase else ''}"
        )


class DeathNoted(Consequence, frozen=True, kw_only=True):
    advisory = True

    def apply(self, policy: Policy, day: date) -> None:
        assert policy.default is not None
        policy.default = replace(policy.default, died_on=day)

    def sentence(self) -> str:
        return "The insured died after the coverage had ended, so it cannot be reinstated."


class ClaimAdmitted(Consequence, frozen=True, kw_only=True):
    formula = "a misstatement pays what the premium would have bought; early suicide, the premiums"

    finding: Finding
    death_benefit: Decimal
    adjustment: Decimal = ZERO
    proceeds: Decimal
    predeceased: tuple[str, ...] = ()
    # The premium taken off a claim that a conditional receipt has made good.
    overdue_premium: Decimal = ZERO
    # What riders pay on the findings, such as an accidental death benefit.
    rider_benefit: Decimal = ZERO

    def apply(self, policy: Policy, day: date) -> None:
        assert policy.claim is not None
        policy.claim = replace(
            policy.claim,
            death_benefit=self.death_benefit,
            proceeds=self.proceeds,
            predeceased=self.predeceased,
            approved=True,
        )

    def transfers(self) -> list[Transfer]:
        return [
            *transfer(Account.DEATH_BENEFITS, Account.CLAIMS_PENDING, self.adjustment),
            *transfer(Account.DEATH_BENEFITS, Account.PREMIUMS, self.overdue_premium),
        ]

    def sentence(self) -> str:
        why = {
            "as_written": "",
            "suicide": ", the premiums paid, under the suicide clause",
            "misstatement": ", on what the premium would have bought at the true age and sex",
            "suicide_after_increase": ", with the premiums paid in place of a recent increase, "
            "under the suicide clause",
            "conditional_receipt": ", on a conditional receipt",
        }
        more = f" That includes {dollars(self.rider_benefit)} for a death by accident."
        admitted = f"The claim was admitted for {dollars(self.proceeds)}{why[self.finding]}."
        return f"{admitted}{more if self.rider_benefit else ''}"


class ClaimSettled(Consequence, frozen=True, kw_only=True):
    notice = "claim"
    formula = "interest = proceeds × rate × days from death to payment ÷ 365"

    proceeds: Decimal
    rate: Decimal
    days: int
    interest: Decimal
    total: Decimal
    # An earlier overpayment, kept back from the total before it is shared.
    withheld: Decimal = ZERO
    shares: tuple[Share, ...]

    def apply(self, policy: Policy, day: date) -> None:
        assert policy.claim is not None
        policy.claim = replace(policy.claim, paid=True, paid_on=day)
        policy.payable += self.total

    def transfers(self) -> list[Transfer]:
        return [
            *transfer(Account.CLAIMS_PENDING, Account.PAYABLE, self.proceeds),
            *transfer(Account.CLAIM_INTEREST, Account.PAYABLE, self.interest),
        ]

    def sentence(self) -> str:
        shares = "; ".join(f"{dollars(share.amount)} to {share.payee}" for share in self.shares)
        less = f", less {dollars(self.withheld)} overpaid earlier" if self.withheld else ""
        return (
            f"The claim was settled for {dollars(self.total)}, with {self.days} days' interest "
            f"at {percent(self.rate)}{less}: {shares}."
        )


class ClaimOrderCarriedOut(Consequence, frozen=True, kw_only=True):
    def sentence(self) -> str:
        return "The claim was paid as ordered."


def open_claim(run: Run, death: DeathReported) -> None:
    run.require_cover("A death claim")
    policy = run.policy
    question_prepayment(run)
    # A converted policy continues coverage, so it does not wait for its first premium.
    if not (policy.premiums_paid or policy.loan or policy.terms.origin):
        run.emit(ClaimOpened(death_benefit=ZERO, proceeds=ZERO, contestable=True, never_paid=True))
    else:
        for rider in in_force(policy):
            rider.at_death(run)
        owed = proceeds_on(run, run.day)
        add_interest(run, run.day)
        years = run.servicing.contestable_years
        whole = run.day < add_years(policy.contestable_from, years)
        increases = [] if whole else increases_within(run, run.day, years)
        recent = sum((increase.amount for increase in increases), ZERO)
        run.emit(
            ClaimOpened(
                death_benefit=owed.values.death_benefit,
                debt=policy.loan_balance,
                overdue_premium=owed.overdue,
                unearned_premium=owed.unearned,
                proceeds=owed.total,
                contestable=whole or bool(recent),
                contestable_increase=recent,
                top_up=owed.top_up,
                extras=owed.extras,
            )
        )
        for rider in in_force(policy):
            rider.at_end(run, Account.DEATH_BENEFITS)
    change_status(run, Status.DEATH_CLAIM, "the insured died")
    refund_suspense(run)


def note_uncovered_death(run: Run) -> None:
    policy = run.policy
    if policy.default and not (policy.claim or policy.default.died_on):
        run.emit(DeathNoted())


def admit_claim(run: Run, approval: ClaimApproved) -> None:
    policy, claim = run.policy, run.policy.claim
    if claim is None:
        raise Refusal("There is no death claim to approve.")
    if claim.approved:
        raise Refusal("The death claim has already been approved.")
    named = {beneficiary.name for beneficiary in policy.people.beneficiaries}
    if strangers := sorted(set(approval.predeceased) - named):
        raise Refusal(f"{strangers[0]} was not a beneficiary of record at the death.")
    verdict = examine(run, claim, approval)
    run.emit(
        ClaimAdmitted(
            finding=verdict.finding,
            death_benefit=verdict.benefit,
            adjustment=verdict.proceeds - claim.proceeds,
            proceeds=verdict.proceeds,
            predeceased=approval.predeceased,
            overdue_premium=verdict.premium_taken,
            rider_benefit=verdict.rider_benefit,
        )
    )
    if error := old_error(run, claim):
        run.emit(
            ClerkAlerted(
                matter=f"The claim was opened for {dollars(claim.proceeds)} on an earlier "
                f"release's figures, but {error}. Before it is paid, a supervisor can put it "
                "right from the rule-changes report."
            )
        )


def pay_claim(run: Run, payment: ClaimPaid) -> None:
    run.emit(_settlement(run))
    pay_out(run, payment)


def check_order(run: Run, order: ClaimPaymentOrdered) -> None:
    """`claim_orders` answers the shortfall with a payment, unless it has a reason not to."""
    if run.policy.claim and run.policy.claim.paid_on == run.day:
        run.emit(ClaimOrderCarriedOut())
        return
    owed = _settlement(run)
    raise Shortfall(
        "The order to pay the claim was not carried out: its payment has been reversed, or "
        "another payment of the claim is on record.",
        owed.total - owed.withheld,
    )


def _settlement(run: Run) -> ClaimSettled:
    claim = run.policy.claim
    if claim is None or not claim.approved:
        raise Refusal("A claim cannot be paid: none has been approved.")
    if claim.paid:
        raise Refusal("The death claim has already been paid.")
    days, rate = (run.day - claim.died_on).days, run.rules.on(claim.died_on).claim_interest
    interest = cents(claim.proceeds * rate * days / 365)
    total = claim.proceeds + interest
    withheld = min(total, run.policy.overpaid)
    shares = share_out(total - withheld, run.policy.people, claim.predeceased)
    return ClaimSettled(
        proceeds=claim.proceeds,
        rate=rate,
        days=days,
        interest=interest,
        total=total,
        withheld=withheld,
        shares=shares,
    )


def share_out(total: Decimal, people: People, predeceased: tuple[str, ...]) -> tuple[Share, ...]:
    """Among surviving primary beneficiaries, else contingent ones, else to the owner or estate."""
    living = [named for named in people.beneficiaries if named.name not in predeceased]
    takers = [named for named in living if not named.contingent] or living
    if not takers:
        owner = people.policyholder
        died = owner.id == people.insured.id
        return (Share(f"the estate of {owner.name}" if died else owner.name, total),)
    amounts = split(total, [taker.share for taker in takers])
    return tuple(Share(t.name, amount) for t, amount in zip(takers, amounts, strict=True))
