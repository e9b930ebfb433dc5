"""Takes a policy forward: facts and scheduled steps, merged in the order of the calendar."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import Any

from msgspec import Struct

from policyadmin.contracts import facts, form
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.events import Entry, Fact, in_order
from policyadmin.contracts.holds import BlockedStep, StepBlocked
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.recorder import Shortfall
from policyadmin.contracts.riders import registry
from policyadmin.contracts.run import Run
from policyadmin.contracts.schedule import next_step
from policyadmin.contracts.servicing import (
    anniversary,
    claims,
    debt,
    endings,
    exchange,
    grace,
    loans,
    nonforfeiture,
    parties,
    payments,
    payouts,
    premiums,
    reinstatement,
    suspense,
)
from policyadmin.contracts.servicing.status import FactRefused
from policyadmin.refusal import Refusal


def _issue(run: Run, written: facts.PolicyWritten) -> None:
    anniversary.issue(run, written, registry.attached(run.contract, written))


_RULES: dict[type[Fact], Callable[[Run, Any], None]] = {
    facts.PolicyWritten: _issue,
    facts.PolicyDelivered: anniversary.deliver,
    facts.PaymentReceived: payments.receive,
    facts.GraceExtensionGranted: grace.extend,
    facts.GraceExtensionOwed: grace.defer_lapse,
    facts.WarningSent: grace.count_warning,
    facts.RefundRequested: suspense.refund,
    facts.ModeChangeRequested: premiums.change_mode,
    facts.OptionsChosen: nonforfeiture.choose_options,
    facts.AdjustmentRequested: premiums.adjust,
    facts.LoanRequested: loans.lend,
    facts.LoanRepaymentReceived: debt.repay_and_review,
    facts.NonforfeitureElected: nonforfeiture.elect,
    facts.ReinstatementRequested: reinstatement.reinstate,
    facts.SurrenderRequested: endings.surrender,
    facts.CancellationRequested: endings.cancel,
    facts.NumberReserved: exchange.note_origin,
    facts.DeathReported: claims.open_claim,
    facts.ClaimApproved: claims.admit_claim,
    facts.ClaimPaymentOrdered: claims.check_order,
    facts.ClaimPaid: claims.pay_claim,
    facts.PayoutMade: payouts.pay_out,
    facts.OverpaymentReturned: payouts.recover,
    facts.PersonNamed: parties.name_person,
    facts.PersonUpdated: parties.update_person,
    facts.BeneficiariesNamed: parties.name_beneficiaries,
    **{fact: rule for rider in registry.RIDERS for fact, rule in rider.rules.items()},
}
# These may be dated before the issue: money comes early, and a correction can move the issue.
_ON_ANY_DAY = (facts.PaymentReceived, facts.GraceExtensionOwed, facts.WarningSent)


class Progress(Struct, frozen=True):
    policy: Policy
    entries: list[Entry]
    # The facts that were not reached, in order.
    waiting: list[Fact]
    next_day: date | None
    stall: BlockedStep | None


def advance(policy: Policy, news: Sequence[Fact], data: ReferenceData, through: date) -> Progress:
    """Run `policy`, which is used up, to the end of `through`.

    Every fact must fall after the policy's last step, and none may be a reversal: see `redo`.
    """
    run = Run(policy, data.contract(policy.terms), data.market)
    queue = list(reversed(in_order(news)))
    day, stall = None, None
    try:
        while True:
            step = next_step(run)
            fact = queue[-1] if queue else None
            if fact and (step is None or (fact.on, fact.phase) < step[:2]):
                if (day := fact.on) > through:
                    break
                _act(run, fact, data)
                queue.pop()
            elif step and step[0] <= through:
                day, phase, rule = step
                run.begin((day, phase, ""))
                run.attempt(rule)
            else:
                day = step[0] if step else None
                break
            if run.policy.overpaid:
                payouts.withhold_overpayment(run)
    except StepBlocked as blocked:
        stall = BlockedStep(run.day, blocked.hold, blocked.due)
    return Progress(run.policy, run.entries, queue[::-1], day, stall)


def _rule(fact: Fact, data: ReferenceData) -> Callable[[Run, Any], None]:
    if isinstance(fact, facts.ConversionRequested):
        # The one rule that must know another product.
        return partial(exchange.convert, check=partial(form.check_issue, data=data))
    return _RULES[type(fact)]


def _act(run: Run, fact: Fact, data: ReferenceData) -> None:
    run.begin(fact.position)
    try:
        if fact.on < run.policy.terms.on and not isinstance(fact, _ON_ANY_DAY):
            raise Refusal(f"The policy was not issued until {run.policy.terms.on}.")
        for rider in run.policy.riders:
            rider.screen(run, fact)
        run.attempt(_rule(fact, data), fact)
    except Refusal as refusal:
        needed = refusal.needed if isinstance(refusal, Shortfall) else None
        run.emit(FactRefused(reason=str(refusal), needed=needed))
        if needed is not None and isinstance(fact, facts.ReinstatementRequested):
            run.emit(reinstatement.ReinstatementAwaited())
        elif isinstance(fact, facts.DeathReported):
            claims.note_uncovered_death(run)
        _keep_cash(run, fact)


def _keep_cash(run: Run, fact: Fact) -> None:
    """Money that moved with a refused request still has to be somewhere."""
    if isinstance(fact, facts.Disbursement):
        payouts.pay_out(run, fact)
    elif fact.cash:
        run.emit(suspense.SuspenseCredited(amount=fact.cash))
        suspense.use_suspense(run, fact.cash)
        if run.policy.unpaid and run.policy.suspense:
            premiums.tell_if_short(run, min(fact.cash, run.policy.suspense))
