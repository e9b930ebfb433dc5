"""What a death pays, and how the examiner's findings change that."""

from datetime import date
from decimal import Decimal
from math import prod
from typing import Literal, NamedTuple

from msgspec.structs import replace

from policyadmin.contracts.accounts import Extra
from policyadmin.contracts.calendar import add_years
from policyadmin.contracts.facts import ClaimApproved
from policyadmin.contracts.misstatement import Misstatement
from policyadmin.contracts.money import ZERO, cents, dollars
from policyadmin.contracts.policy import Claim, Increase, Values
from policyadmin.contracts.rider import in_force
from policyadmin.contracts.run import Run
from policyadmin.contracts.servicing import riders
from policyadmin.contracts.servicing.endings import refundable_premiums, surrender_value
from policyadmin.contracts.servicing.premiums import prepaid
from policyadmin.contracts.servicing.values import base_values, debt_on, values_on
from policyadmin.refusal import Refusal

Finding = Literal[
    "as_written", "suicide", "misstatement", "suicide_after_increase", "conditional_receipt"
]


class Proceeds(NamedTuple):
    values: Values
    debt: Decimal
    overdue: Decimal
    unearned: Decimal
    # What a surrender that day would have paid, which a death never falls below.
    floor: Decimal
    extras: tuple[Extra, ...]

    @property
    def net(self) -> Decimal:
        added = self.unearned + riders.total(self.extras)
        return self.values.death_benefit + added - self.debt - self.overdue

    @property
    def total(self) -> Decimal:
        return max(self.net, self.floor)

    @property
    def top_up(self) -> Decimal:
        return self.total - max(ZERO, self.net)


class Verdict(NamedTuple):
    finding: Finding
    benefit: Decimal
    proceeds: Decimal
    premium_taken: Decimal = ZERO
    rider_benefit: Decimal = ZERO


def proceeds_on(run: Run, day: date) -> Proceeds:
    policy, billing = run.policy, run.contract.billing
    values, debt = values_on(policy, run.contract, run.market, day), debt_on(policy, run.rules, day)
    overdue = unearned = ZERO
    if policy.cover is None:
        unearned = billing.unearned(policy, day) + prepaid(run)
        available = max(ZERO, values.death_benefit + unearned - debt)
        overdue = min(billing.owed_at_death(policy, day), available)
    extras = tuple(extra for rider in in_force(policy) for extra in rider.death_extras(run, day))
    floor = max(ZERO, surrender_value(run, day) - debt)
    return Proceeds(values, debt, overdue, unearned, floor, extras)


def increases_within(run: Run, day: date, years: int) -> list[Increase]:
    return [up for up in run.policy.standing_increases if day < add_years(up.on, years)]


def _at_death(run: Run, claim: Claim) -> Run:
    ended = {"status": claim.status, "unpaid": claim.unpaid, "loan": claim.loan}
    policy = replace(run.policy, claim=None, riders=run.policy.riders_at_death, **ended)
    return Run(policy, run.contract, run.market)


def old_error(run: Run, claim: Claim) -> str | None:
    """What is wrong with a claim that rests on a result of release 0.1.0, as a clause."""
    if run.policy.first_cycled or not claim.death_benefit:
        return None
    at_death = _at_death(run, claim)
    policy = at_death.policy
    if not (policy.premiums_paid or policy.loan):
        return "no premium had been paid"
    if policy.cover:
        most = run.contract.most_cover(policy, run.market)
        if policy.cover.amount > most:
            return (
                f"its coverage of {dollars(policy.cover.amount)} is above the death benefit less "
                f"debt when premiums stopped, {dollars(most)}"
            )
    owed = proceeds_on(at_death, claim.died_on).total
    return None if owed == claim.proceeds else f"today's rules give {dollars(owed)}"


def examine(run: Run, claim: Claim, approval: ClaimApproved) -> Verdict:
    at_death = _at_death(run, claim)
    owed, terms = proceeds_on(at_death, claim.died_on), run.policy.terms
    verdict = Verdict("as_written", claim.death_benefit, claim.proceeds)
    never_paid = not (run.policy.premiums_paid or claim.death_benefit)
    if approval.conditional_receipt:
        if not never_paid:
            raise Refusal("A conditional receipt matters only where no premium had been paid.")
        benefit = owed.values.death_benefit
        verdict = Verdict("conditional_receipt", benefit, owed.total, owed.overdue)
    elif never_paid:
        return verdict
    years = run.rules.on(claim.died_on).suicide_years
    if approval.suicide and claim.died_on < add_years(at_death.policy.suicide_from, years):
        earlier = terms.origin.premiums_paid if terms.origin else ZERO
        premiums = refundable_premiums(at_death) + earlier
        return Verdict("suicide", premiums, max(ZERO, premiums - claim.debt))
    void = increases_within(run, claim.died_on, years) if approval.suicide else []
    if void:
        verdict = _without(void, at_death, claim.died_on, owed, verdict)
        owed = owed._replace(floor=ZERO)
    verdict = _for_true_life(at_death, claim.died_on, owed, verdict, approval, void)
    attached = in_force(at_death.policy)
    more = sum((r.approved_extra(at_death, claim.died_on, approval) for r in attached), ZERO)
    return verdict._replace(proceeds=verdict.proceeds + more, rider_benefit=more)


def _without(
    recent: list[Increase], at_death: Run, day: date, owed: Proceeds, verdict: Verdict
) -> Verdict:
    """The increases pay back their own premiums, and nothing more."""
    policy = at_death.policy
    stopped = policy.default.on if policy.default else date.max
    excluded = sum(up.amount for up in recent) / policy.year_holding(stopped).death_benefit
    base = base_values(policy, at_death.contract, at_death.market, day).death_benefit
    benefit = verdict.benefit - cents(base * excluded)
    share = min(Decimal(1), sum((up.share_of_premium(policy) for up in recent), ZERO))
    refund = sum((up.paid_by(policy) for up in recent), ZERO)
    kept_premium = cents((owed.unearned - owed.overdue) * (1 - share))
    proceeds = max(ZERO, benefit + kept_premium + refund - owed.debt)
    return Verdict("suicide_after_increase", benefit, min(proceeds, verdict.proceeds))


def _for_true_life(
    at_death: Run,
    day: date,
    owed: Proceeds,
    verdict: Verdict,
    approval: ClaimApproved,
    void: list[Increase],
) -> Verdict:
    stated = at_death.policy.terms
    birth_date, sex = approval.birth_date or stated.birth_date, approval.sex or stated.sex
    if birth_date > stated.on:
        raise Refusal(f"The true birth date {birth_date} is after the issue date {stated.on}.")
    rating = prod(rider.mortality_multiple(at_death) for rider in at_death.policy.riders)
    true_terms = replace(stated, birth_date=birth_date, sex=sex)
    truth = Misstatement(true_terms, approval.premium_rate, void, rating)
    benefit = verdict.benefit
    if truth.terms != stated:
        benefit = _bought(at_death, day, Values(benefit, owed.values.cash_value), truth)
    if approval.premium_rate and not truth.used_given_rate:
        raise Refusal("A premium rate is needed only where the product has none for the true age.")
    if truth.terms == stated:
        return verdict
    older = birth_date < stated.birth_date and sex == stated.sex
    if truth.used_given_rate and older and benefit > verdict.benefit:
        raise Refusal(
            f"A rate of {approval.premium_rate} per 1,000 is below the one that was charged, "
            "though the insured was older than stated. Check the rate."
        )
    proceeds = max(owed.floor, verdict.proceeds - owed.top_up + benefit - verdict.benefit)
    finding = "misstatement" if verdict.finding == "as_written" else verdict.finding
    return Verdict(finding, benefit, proceeds, verdict.premium_taken)


def _bought(at_death: Run, day: date, values: Values, truth: Misstatement) -> Decimal:
    attached = in_force(at_death.policy)
    added = sum((rider.death_benefit(at_death, day) for rider in attached), ZERO)
    base = values._replace(death_benefit=values.death_benefit - added)
    bought = at_death.contract.benefit_if_misstated(at_death.policy, base, truth)
    return sum((rider.benefit_if_misstated(at_death, day, truth) for rider in attached), bought)
