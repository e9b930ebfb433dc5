"""What owners do. Each plot starts on a day up to which the premiums have been paid."""

from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal

from policyadmin.contracts import facts
from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.riders import waiver
from policyadmin.contracts.riders.dividends.events import (
    DividendOptionChosen,
    DividendWithdrawalRequested,
)
from policyadmin.contracts.riders.dividends.rider import Dividends
from policyadmin.contracts.servicing.claims import ClaimSettled
from policyadmin.contracts.servicing.status import FactRefused
from policyadmin.demo import names
from policyadmin.demo.story import EARLY_DAYS, Story

Plot = Callable[[Story, date], None]


def keep_paying(story: Story, day: date) -> None:
    story.pay_until(story.today + timedelta(days=EARLY_DAYS))


def stop_paying(story: Story, day: date) -> None:
    """The contract does the rest: an automatic loan, extended term, reduced paid-up, or a lapse."""


def reinstate(story: Story, day: date) -> None:
    on, request = story.due + _days(story, 70, 160), facts.ReinstatementRequested
    refusal = story.answer(FactRefused, request, on) if on <= story.today else None
    if refusal and refusal.needed:
        story.tell(request, on, amount=refusal.needed, evidence="Health statement, accepted.")
        story.pay_from(on + DAY)
        keep_paying(story, on)


def bounce_a_payment(story: Story, day: date) -> None:
    returned_on, amount = story.due + _days(story, 3, 6), story.premium()
    if amount and story.free <= story.due and returned_on <= story.today:
        payment = story.fact(facts.PaymentReceived, story.due, amount=amount)
        reason = "The bank returned it for insufficient funds."
        reversal = story.fact(
            facts.FactReversed, returned_on, reverses=payment.reference, reason=reason
        )
        story.facts += [payment, reversal]
        story.pay_next(days_late=story.dice.randint(12, 24))
    keep_paying(story, day)


def borrow(story: Story, day: date) -> None:
    share = Decimal(story.dice.randint(25, 80)) / 100
    amount = _hundreds(story.standing_on(day).loan_available * share)
    if amount and story.tell(facts.LoanRequested, day, amount=amount):
        story.pay_out(day)
        repaid_on = day + _days(story, 60, 400)
        story.pay_until(min(repaid_on, story.today))
        if repaid := _hundreds(amount / 3):
            story.tell(facts.LoanRepaymentReceived, repaid_on, amount=repaid)
    keep_paying(story, day)


def ask_for_too_much(story: Story, day: date) -> None:
    """A request from a file, which the cycle will refuse and put in the clerks' queue."""
    amount = _hundreds(story.standing_on(day).cash_value) + 2000
    story.facts.append(story.fact(facts.LoanRequested, day, amount=amount))
    keep_paying(story, day)


def adjust(story: Story, day: date) -> None:
    """Only an adjustable policy accepts this."""
    factor = Decimal(story.dice.choice(("0.8", "1.5", "1.5", "2")))
    evidence = "Paramedical examination, standard." if factor > 1 else ""
    face = story.policy.terms.face_amount * factor
    story.tell(facts.AdjustmentRequested, day, face_amount=face, evidence=evidence)
    keep_paying(story, day)


def rename_beneficiaries(story: Story, day: date) -> None:
    named = names.beneficiaries(story.dice, names.family_name(story.dice))
    story.tell(facts.BeneficiariesNamed, day, beneficiaries=named)
    keep_paying(story, day)


def change_dividend_option(story: Story, day: date) -> None:
    option = story.dice.choice(("reduce_premium", "cash", "accumulate"))
    story.tell(DividendOptionChosen, day, option=option)
    keep_paying(story, day)


def withdraw_dividends(story: Story, day: date) -> None:
    held = Dividends.of(story.policy_on(day)).held
    amount = _hundreds(held.accumulated / 2 + held.additions / 8)
    if amount and story.tell(DividendWithdrawalRequested, day, amount=amount):
        story.pay_out(day)
    keep_paying(story, day)


def become_disabled(story: Story, day: date) -> None:
    """The day is that of the notice. Premiums are paid until the claim qualifies, and refunded."""
    began = day - _days(story, 60, 170)
    noted = story.answer(waiver.DisabilityNoted, waiver.DisabilityReported, day, began=began)
    if noted and story.tell(waiver.DisabilityReported, day, began=began):
        story.pay_until(min(noted.qualifies_on - DAY, story.today))
        if noted.qualifies_on <= story.today:
            qualified = waiver.DisabilityQualified(
                began=began, reference=noted.reference, waives_from=began
            )
            story.reach_back(qualified.earns(), max(noted.qualifies_on, story.free - DAY))
            story.pay_out(story.free - DAY)
            recovered_on = story.free + _days(story, 60, 900)
            if story.tell(waiver.RecoveryReported, recovered_on):
                story.pay_from(recovered_on)
    keep_paying(story, day)


def go_paid_up(story: Story, day: date) -> None:
    story.tell(facts.NonforfeitureElected, day, option="paid_up")
    keep_paying(story, day)


def surrender(story: Story, day: date) -> None:
    story.tell(facts.SurrenderRequested, day)


def report_death(story: Story, day: date) -> None:
    story.tell(facts.DeathReported, day)


def approve_claim(story: Story, day: date) -> None:
    report_death(story, day)
    story.tell(facts.ClaimApproved, day + _days(story, 12, 25))


def pay_claim(story: Story, day: date) -> None:
    approve_claim(story, day)
    _pay_approved_claim(story)


def die_by_accident(story: Story, day: date) -> None:
    report_death(story, day)
    story.tell(facts.ClaimApproved, day + _days(story, 20, 35), accidental=True)
    _pay_approved_claim(story)


def _pay_approved_claim(story: Story) -> None:
    on = story.free + _days(story, 1, 5)
    if settled := story.answer(ClaimSettled, facts.ClaimPaid, on, amount=ZERO):
        story.tell(facts.ClaimPaid, on, amount=settled.total)


def _days(story: Story, least: int, most: int) -> timedelta:
    return timedelta(days=story.dice.randint(least, most))


def _hundreds(amount: Decimal) -> Decimal:
    return amount // 100 * 100
