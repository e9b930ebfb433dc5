"""The invariants hold on every product, and each complains when the rule behind it is spoiled."""

import pytest
from msgspec.structs import replace

from policyadmin.contracts import billing
from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.contract import Contract, Purchase
from policyadmin.contracts.events import Phase
from policyadmin.contracts.figures import standing
from policyadmin.contracts.misstatement import Misstatement
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.policy import Cover
from policyadmin.contracts.servicing import debt, grace, loans, proceeds, values
from tests.simulation import economy, invariants, probing
from tests.simulation.lives import lives


@pytest.mark.parametrize("seed", economy.seeds(2))
def test_the_invariants_hold(seed):
    for life in lives(seed):
        probing.check(life)


# Each fault is given the sound rule first, and then that rule's arguments.


def _debt_cuts_grace_short(sound, run, before):
    last_day, phase, _ = run.policy.position
    if deadline := run.policy.loan.deadline:
        return max(deadline, last_day if phase < Phase.DEBT else last_day + DAY)
    return sound(run, before)


def _grace_ignores_what_was_promised(sound, policy, rules):
    return grace.usual_last_day(policy, rules, policy.paid_to)


def _grace_is_shown_a_day_long(sound, run):
    return sound(run) and sound(run) + DAY


def _suspense_is_left_idle(sound, run, spare):
    pass


def _extended_term_forgives_the_loan(sound, contract, policy, option, market):
    default = replace(policy.default, cash_value=policy.default.value_left, debt=ZERO)
    return sound(contract, replace(policy, default=replace(default, paid_out=ZERO)), option, market)


def _paid_up_has_no_cap(sound, contract, policy, option, market):
    bought, default = sound(contract, policy, option, market), policy.default
    if not (bought.cover and bought.surplus):
        return bought
    amount = contract.paid_up_amount(policy, default.on, default.value_left)
    return Purchase(Cover("paid_up", amount), ZERO)


def _a_death_owes_the_whole_premium(sound, premiums, policy, day):
    return policy.overdue


def _a_death_has_no_floor(sound, run, day):
    return ZERO


def _an_older_life_buys_more(sound, truth, stated_rate, true_rate):
    return 1 / sound(truth, stated_rate, true_rate)


def _todays_value_is_lent(sound, run, policy, day):
    return values.values_on(policy, run.contract, run.market, day).cash_value


def _a_repaid_loan_is_forgotten(sound, policy, day):
    pass


def _a_repayment_compounds_interest(sound, run, to, most=None):
    sound(run, to)


def _an_odd_cent_pays_nothing(sound, premiums, run, received=ZERO):
    return received if received * 100 % 2 else sound(premiums, run, received)


def _an_odd_face_pays_more(sound, contract, terms):
    return sound(contract, terms) + 100 * (terms.face_amount % 1 > 0)


ANNOUNCED = (invariants.coverage_lasts_as_announced, "ended before the day announced")
SHOWN = (invariants.a_death_on_the_last_day_shown_is_a_claim, "ended before the day announced")
IN_HAND = (invariants.money_in_hand_prevents_a_lapse, "in hand")
BOUGHT = (invariants.stopping_premiums_gains_no_coverage, "bought more than")
ELECTED = (invariants.any_election_gains_no_coverage, "bought more than")
IN_GRACE = (invariants.a_death_in_grace_costs_only_the_premium, "a death in grace paid")
FLOOR = (invariants.a_death_pays_no_less_than_a_surrender, "less than a surrender")
DEARER = (invariants.a_dearer_age_never_raises_a_claim, "raised the claim")
QUOTED = (invariants.a_loan_within_the_quote_lasts_the_year, "led to")
REQUEST = (invariants.a_cent_in_a_request_moves_little, "a cent moved")
FACT = (invariants.a_cent_in_a_fact_moves_little, "a cent moved")
ISSUE = (invariants.a_cent_in_the_issue_moves_little, "a cent moved")


FAULTS = [
    (ANNOUNCED, debt, "next_check", _debt_cuts_grace_short, None),
    (ANNOUNCED, grace, "last_day", _grace_ignores_what_was_promised, None),
    (SHOWN, standing, "grace_ends", _grace_is_shown_a_day_long, None),
    (IN_HAND, debt, "_reduce_debt", _suspense_is_left_idle, None),
    (BOUGHT, Contract, "buy_cover", _extended_term_forgives_the_loan, None),
    (ELECTED, Contract, "buy_cover", _paid_up_has_no_cap, None),
    (IN_GRACE, billing.FixedPremiums, "owed_at_death", _a_death_owes_the_whole_premium, None),
    (FLOOR, proceeds, "surrender_value", _a_death_has_no_floor, None),
    (DEARER, Misstatement, "share_bought", _an_older_life_buys_more, None),
    (QUOTED, loans, "lowest_value", _todays_value_is_lent, None),
    (REQUEST, loans, "_close", _a_repaid_loan_is_forgotten, "flexible"),
    (REQUEST, loans, "add_interest", _a_repayment_compounds_interest, None),
    (FACT, billing.FixedPremiums, "collect", _an_odd_cent_pays_nothing, None),
    (ISSUE, Contract, "first_premium", _an_odd_face_pays_more, None),
]


@pytest.mark.parametrize("planted", FAULTS, ids=lambda planted: planted[3].__name__.strip("_"))
def test_a_planted_fault_breaks_its_invariant(monkeypatch, planted):
    (invariant, complaint), holder, name, fault, family = planted
    sound = getattr(holder, name)
    with pytest.raises(AssertionError, match=complaint):
        # Not every life gives a fault its chance.
        for seed in range(40):
            sound_lives = lives(seed)
            with monkeypatch.context() as patch:
                patch.setattr(holder, name, lambda *given, **named: fault(sound, *given, **named))
                for life in sound_lives:
                    if family in (None, life.data.contract(life.terms).product.family):
                        probing.check(life.again(), only=invariant, days=30)


def test_every_invariant_has_a_planted_fault():
    listed = {*invariants.OF_A_HISTORY, *invariants.OF_AN_ISSUE, *invariants.OF_A_DAY}
    assert {invariant for (invariant, _), *_ in FAULTS} == listed
