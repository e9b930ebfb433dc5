"""Waiver of premium while the insured is disabled."""

from datetime import date
from decimal import Decimal
from typing import Any

from msgspec import Struct

import valuation
from policyadmin.contracts import fields
from policyadmin.contracts.accounts import Account, Transfer, transfer
from policyadmin.contracts.billing import Billed, TakenAsPaid, next_period
from policyadmin.contracts.calendar import add_months, spelled
from policyadmin.contracts.events import Consequence, Earned, Fact
from policyadmin.contracts.facts import AdjustmentRequested, ConversionRequested
from policyadmin.contracts.money import ZERO, cents, dollars, scaled
from policyadmin.contracts.policy import Bill, Policy
from policyadmin.contracts.rider import Rider, RiderReserve, RiderSettings
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing.suspense import Refunded
from policyadmin.contracts.settings import Age, Years, require_within
from policyadmin.contracts.transaction_type import Approval, Menu, Situation, TransactionType
from policyadmin.refusal import Refusal


class WaiverSettings(RiderSettings, frozen=True, kw_only=True):
    min_age: Age = 18
    max_age: Age = 55
    # Of all the policy's other premium.
    rate: Decimal = Decimal("0.04")
    to_age: Age = 65
    # A disability that starts after this anniversary is waived only until `to_age`.
    full_benefit_to_age: Age = 60
    waiting_months: Years = 6
    months_before_notice: Years = 12

    def __post_init__(self) -> None:
        require_within(self, "rate", 0, 1)


class DisabilityReported(Fact, frozen=True, kw_only=True):
    """`on` is the date of the notice."""

    began: date

    def sentence(self) -> str:
        return f"The insured was reported to have been disabled since {spelled(self.began)}."


class RecoveryReported(Fact, frozen=True, kw_only=True):
    def sentence(self) -> str:
        return f"The insured was reported to have recovered on {spelled(self.on)}."


class WaiverEarned(Earned, frozen=True, kw_only=True):
    """`on` is the first day on which a premium that falls due is waived."""

    began: date

    def sentence(self) -> str:
        return f"The disability that began on {spelled(self.began)} has earned a waiver."


class Disability(Struct, frozen=True):
    """One that has been reported, and is waiting to qualify."""

    began: date
    notice: str
    notified_on: date


class DisabilityNoted(Consequence, frozen=True, kw_only=True):
    notice = "change"

    began: date
    reference: str
    qualifies_on: date

    def apply(self, policy: Policy, day: date) -> None:
        Waiver.change(policy, waiting=Disability(self.began, self.reference, day))

    def sentence(self) -> str:
        return (
            f"A disability from {spelled(self.began)} was noted. Premiums stay due until it "
            f"qualifies for a waiver, on {spelled(self.qualifies_on)}."
        )


class DisabilityQualified(Consequence, frozen=True, kw_only=True):
    is_followed_up = True
    notice = "change"

    began: date
    reference: str
    waives_from: date

    def apply(self, policy: Policy, day: date) -> None:
        waiver = Waiver.of(policy)
        refundable = waiver.refundable if waiver.waived_until else ZERO
        Waiver.change(policy, waiting=None, qualified=self.began, refundable=refundable)

    def earns(self) -> Earned:
        return WaiverEarned(
            reference=f"waiver:{self.reference}",
            on=self.waives_from,
            source=self.reference,
            began=self.began,
        )

    def sentence(self) -> str:
        return (
            f"The disability qualified. Premiums due from {spelled(self.waives_from)} until "
            "recovery are waived, and any that were paid are refunded."
        )


class WaiverBegan(Consequence, frozen=True, kw_only=True):
    began: date
    # The first day on which premiums are due again, even without a recovery.
    until: date

    def apply(self, policy: Policy, day: date) -> None:
        Waiver.change(policy, disabled_since=self.began, waived_until=self.until)

    def sentence(self) -> str:
        return f"Premiums are waived until recovery, or at the latest {spelled(self.until)}."


class PremiumWaived(Billed, frozen=True, kw_only=True):
    def apply(self, policy: Policy, day: date) -> None:
        super().apply(policy, day)
        # The owner paid nothing, and so gets nothing back for time not yet run.
        policy.last_paid = Bill(self.due, self.until, ZERO)
        Waiver.change(policy, refundable=Waiver.of(policy).refundable + self.amount)

    def transfers(self) -> list[Transfer]:
        return transfer(Account.WAIVED_PREMIUMS, Account.PREMIUMS, self.amount)

    def sentence(self) -> str:
        return f"The premium of {dollars(self.amount)} due on {spelled(self.due)} was waived."


class WaivedPremiumsRefunded(Refunded, frozen=True, kw_only=True):
    def apply(self, policy: Policy, day: date) -> None:
        super().apply(policy, day)
        Waiver.change(policy, refundable=Waiver.of(policy).refundable - self.amount)

    def sentence(self) -> str:
        return f"{dollars(self.amount)} that was paid for waived premiums became payable."


class TakenOnPremiumWaived(TakenAsPaid, frozen=True, kw_only=True):
    def apply(self, policy: Policy, day: date) -> None:
        super().apply(policy, day)
        policy.last_paid = Bill(self.due, self.until, ZERO)
        Waiver.change(policy, taken_on=Waiver.of(policy).taken_on + self.amount)


class TakenOnPremiumsSettled(Consequence, frozen=True, kw_only=True):
    """Waived premiums that had counted as paid when the policy was taken on."""

    amount: Decimal
    # Otherwise any refund was the old system's to make.
    refunded: bool = False
    in_doubt: bool = False

    def apply(self, policy: Policy, day: date) -> None:
        Waiver.change(policy, taken_on=ZERO)
        if self.refunded:
            policy.payable += self.amount
            policy.premiums_paid -= self.amount

    def transfers(self) -> list[Transfer]:
        refund = self.amount if self.refunded else ZERO
        return transfer(Account.WAIVED_PREMIUMS, Account.PAYABLE, refund)

    def attention(self) -> str | None:
        check = "Refund it if it was really paid, and the old system did not."
        return f"{self.sentence()} {check}" if self.in_doubt else None

    def sentence(self) -> str:
        what = f"{dollars(self.amount)} of waived premiums had been taken on as paid"
        return f"{what}, and {'became payable' if self.refunded else 'was not refunded here'}."


class RecoveryNoted(Consequence, frozen=True, kw_only=True):
    notice = "change"

    # The notice of a disability may still come, after the recovery from it.
    unexpected: bool = False
    too_soon: bool = False

    def apply(self, policy: Policy, day: date) -> None:
        waiver = Waiver.of(policy)
        Waiver.change(
            policy,
            recovered_on=day,
            disabled_since=None,
            waived_until=None,
            waiting=None if self.too_soon else waiver.waiting,
            refundable=ZERO if waiver.has_qualified else waiver.refundable,
        )

    def attention(self) -> str | None:
        return "A recovery was reported, but no disability is known." if self.unexpected else None

    def sentence(self) -> str:
        if self.too_soon:
            return "The insured recovered too soon for any premium to be waived."
        return "The insured has recovered, and premiums that fall due from now on must be paid."


def _note_disability(run: Run, report: DisabilityReported) -> None:
    policy, began = run.policy, report.began
    waiver, settings = Waiver.of(policy), Waiver.settings(run.contract.version)
    ends = run.contract.anniversary_at(policy, settings.to_age)
    if began > run.day:
        raise Refusal(f"A disability cannot begin on {began}, after the notice of it.")
    if not policy.terms.on <= began < ends:
        raise Refusal(
            f"The waiver covers a disability that begins from {policy.terms.on} and before {ends}."
        )
    known = waiver.waiting.began if waiver.waiting else waiver.disabled_since
    if waiver.waiting or waiver.has_qualified or known not in (None, began):
        raise Refusal(f"A disability from {known} is already on record, with no recovery.")
    lasted = add_months(began, settings.waiting_months)
    if any(day and began <= day < lasted for day in (waiver.recovered_on, _died_on(policy))):
        raise Refusal(f"The disability did not last the {settings.waiting_months} months needed.")
    qualifies_on = max(lasted, run.day)
    run.emit(DisabilityNoted(began=began, reference=report.reference, qualifies_on=qualifies_on))


def _begin_waiver(run: Run, earned: WaiverEarned) -> None:
    run.require_plan_as_written(f"A waiver of premiums from {run.day}")
    policy, contract, settings = run.policy, run.contract, Waiver.settings(run.contract.version)
    until = contract.anniversary(policy, contract.term(policy))
    if earned.began > contract.anniversary_at(policy, settings.full_benefit_to_age):
        until = min(until, contract.anniversary_at(policy, settings.to_age))
    recovered_on = Waiver.of(policy).recovered_on
    if recovered_on and recovered_on >= earned.began:
        raise Refusal(f"The insured recovered on {recovered_on}, too long before the notice.")
    run.emit(WaiverBegan(began=earned.began, until=until))


def _note_recovery(run: Run, report: RecoveryReported) -> None:
    waiver = Waiver.of(run.policy)
    months = Waiver.settings(run.contract.version).waiting_months
    too_soon = bool(waiver.waiting and run.day < add_months(waiver.waiting.began, months))
    run.emit(RecoveryNoted(unexpected=not waiver.is_disabled, too_soon=too_soon))


def _died_on(policy: Policy) -> date | None:
    ended = policy.claim or policy.default
    return ended.died_on if ended else None


def _is_well(at: Situation) -> bool:
    waiver = Waiver.on(at.policy)
    return bool(waiver and not waiver.is_disabled)


def _is_disabled(at: Situation) -> bool:
    waiver = Waiver.on(at.policy)
    return bool(waiver and waiver.is_disabled and at.policy.covered)


class Waiver(Rider, frozen=True, kw_only=True):
    name, label, settings_type = "waiver", "Waiver of premium", WaiverSettings
    terms = (fields.Flag("waiver", label="Waiver of premium", default=False),)
    standard = True
    rules = {
        DisabilityReported: _note_disability,
        WaiverEarned: _begin_waiver,
        RecoveryReported: _note_recovery,
    }
    consequences = (
        DisabilityNoted,
        DisabilityQualified,
        WaiverBegan,
        PremiumWaived,
        WaivedPremiumsRefunded,
        TakenOnPremiumsSettled,
        RecoveryNoted,
    )
    transactions = (
        TransactionType(
            "disability",
            DisabilityReported,
            "Claims the waiver of premium. The date is that of the notice.",
            (fields.Day("began", label="Disabled since"),),
            date=fields.Day("on", label="Date of the notice"),
            approval=Approval.ALWAYS,
            approval_reason="A second person approves every claim.",
            menu=Menu.CHANGES,
            label="Report a disability",
            offered=_is_well,
        ),
        TransactionType(
            "recovery",
            RecoveryReported,
            "Ends a disability. Premiums that fall due from this date must be paid.",
            date=fields.Day("on", label="Date of recovery"),
            menu=Menu.CHANGES,
            label="Report a recovery",
            offered=_is_disabled,
        ),
    )

    waiver: bool = True
    waiting: Disability | None = None
    # The start of the last disability that qualified.
    qualified: date | None = None
    # Set from the first waived day. That is put in its place once the disability has qualified.
    disabled_since: date | None = None
    waived_until: date | None = None
    recovered_on: date | None = None
    # Waived premiums that the owner may have paid all the same.
    refundable: Decimal = ZERO
    # Waived premiums that were taken on as paid, and so are not in suspense.
    taken_on: Decimal = ZERO

    @property
    def is_disabled(self) -> bool:
        return bool(self.waiting or self.disabled_since)

    @property
    def has_qualified(self) -> bool:
        return self.disabled_since is not None and self.qualified == self.disabled_since

    def describe(self, run: Run) -> str:
        if self.disabled_since and self.has_qualified:
            return f"Premiums are waived, for a disability since {spelled(self.disabled_since)}"
        if self.waiting:
            return f"A disability since {spelled(self.waiting.began)} has yet to qualify"
        ends = run.contract.anniversary_at(run.policy, self.settings(run.contract.version).to_age)
        return f"For a disability that begins before {spelled(ends)}"

    def is_running(self, run: Run) -> bool:
        age = run.contract.age + run.policy.duration
        waiving = self.waived_until and run.policy.this_year.anniversary < self.waived_until
        return age < self.settings(run.contract.version).to_age or bool(self.waiting or waiving)

    def letter_details(self, run: Run, day: date) -> dict[str, Any]:
        ends = run.contract.anniversary_at(run.policy, self.settings(run.contract.version).to_age)
        since, until = self.disabled_since, self.waived_until
        return {"ends": ends, "disabled_since": since, "waived_until": until}

    def still_bears_out(self, consequence: Consequence) -> bool:
        if isinstance(consequence, DisabilityNoted):
            return self.waiting is not None and self.waiting.notice == consequence.reference
        return not (isinstance(consequence, RecoveryNoted) and consequence.unexpected)

    def annual_premium(self, run: Run, others: Decimal) -> Decimal:
        settings = self.settings(run.contract.version)
        running = run.contract.age + run.policy.duration < settings.to_age
        return cents(others * settings.rate) if running else ZERO

    def reserving(self, run: Run) -> RiderReserve:
        """A claim holds the value of the premiums to be waived, as if there were no recovery."""
        policy, contract, rate = run.policy, run.contract, self.settings(run.contract.version).rate
        running = self.annual_premium(run, policy.annual_premium)
        cost = cents(policy.annual_premium * rate / (1 + rate)) if running else ZERO
        if not (self.waived_until and self.has_qualified):
            return RiderReserve(net_premium=cost)
        years = min(contract.premium_years(policy), self.waived_until.year - policy.terms.on.year)
        if years <= policy.duration:
            return RiderReserve(net_premium=cost)
        annuity = valuation.factors(
            contract.basis, valuation.Plan.term(years), contract.age
        ).annuity
        claim = scaled(policy.annual_premium, float(annuity[policy.duration]))
        return RiderReserve(claim, cost, claim)

    def pays_premium(self, run: Run) -> bool:
        policy = run.policy
        if self.waived_until is None:
            return False
        due, until, mode = next_period(policy)
        if not policy.terms.on < due < self.waived_until:
            return False  # The first premium is never waived: coverage depends on it.
        amount = run.rules.on(due).modal_premium(policy.annual_premium, mode)
        waived = TakenOnPremiumWaived if policy.terms.counts_as_paid(due) else PremiumWaived
        run.emit(waived(due=due, until=until, amount=amount, mode=mode))
        return True

    def screen(self, run: Run, fact: Fact) -> None:
        if isinstance(fact, AdjustmentRequested) and self.is_disabled:
            raise Refusal("An adjustment is not possible while the insured is disabled.")
        # A disability that is reported only afterward leaves the conversion standing.
        if isinstance(fact, ConversionRequested) and (self.waiting or self.has_qualified):
            raise Refusal(
                "A conversion is not possible while the insured is disabled, as it would end the "
                "waiver of premium."
            )

    def next_step(self, run: Run) -> date | None:
        if self.waiting:
            months = self.settings(run.contract.version).waiting_months
            lasted = add_months(self.waiting.began, months)
            return lasted if lasted <= (_died_on(run.policy) or date.max) else None
        due = self.has_qualified and (self.taken_on or self._to_refund(run.policy))
        return date.min if due else None

    def take_step(self, run: Run) -> None:
        if amount := self._to_refund(run.policy):
            run.emit(WaivedPremiumsRefunded(amount=amount))
        if self.taken_on:
            run.emit(self._settle_taken_on(run))
        if waiting := self.waiting:
            months = self.settings(run.contract.version).months_before_notice
            waives_from = max(waiting.began, add_months(waiting.notified_on, -months))
            run.emit(
                DisabilityQualified(
                    began=waiting.began, reference=waiting.notice, waives_from=waives_from
                )
            )

    def _settle_taken_on(self, run: Run) -> TakenOnPremiumsSettled:
        """Without a conversion, what was taken on as paid ahead may be a guess."""
        terms = run.policy.terms
        if terms.conversion:
            return TakenOnPremiumsSettled(amount=self.taken_on, refunded=run.policy.converted)
        past = terms.is_history(run.day)
        if self.waiting:
            return TakenOnPremiumsSettled(amount=self.taken_on, refunded=not past, in_doubt=past)
        return TakenOnPremiumsSettled(amount=self.taken_on, in_doubt=not past)

    def _to_refund(self, policy: Policy) -> Decimal:
        """Money that an earlier premium still needs stays where it is. A dividend's credit goes
        too, since the premium that it was for will never be asked for."""
        return ZERO if policy.unpaid else min(self.refundable, policy.suspense)
