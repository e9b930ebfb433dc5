import json
from dataclasses import asdict

import pytest
from pytest import approx

from tests.valuation.printed import ADJUSTABLE_BASIS as BASIS
from tests.valuation.printed import SELECT_BASIS, WHOLE_LIFE
from valuation import Plan, ValuationError, reserves
from valuation.adjustable import (
    Change,
    ImpossibleChange,
    chapin_allowances,
    goldfinger_allowances,
    gross_premium,
    hill_allowances,
    issue,
    net_premium,
    rebase,
    reserve,
    solve_face,
    solve_plan,
)

FIRST = [(25, 70, 10_000), (35, 70, 20_000), (45, 60, 40_000)]
SECOND = [(30, 65, 30_000), (50, 65, 40_000)]
PLANS = [WHOLE_LIFE, Plan.limited_pay(to_age=65), Plan.term(to_age=70), Plan.endowment(to_age=65)]
POLICY = issue(BASIS, 30, 50_000, WHOLE_LIFE)


@pytest.mark.parametrize(
    ("rule", "history", "printed"),
    [
        (goldfinger_allowances, FIRST, [105.09, 161.62, 670.94]),
        (chapin_allowances, FIRST, [105.09, 155.69, 810.26]),
        (hill_allowances, FIRST, [105.09, 135.04, 442.25]),
        (goldfinger_allowances, SECOND, [414.81, 323.07]),
        (chapin_allowances, SECOND, [414.81, 211.06]),
    ],
)
def test_printed_allowances(rule, history, printed):
    changes = [Change(age, face, Plan.limited_pay(to_age=end)) for age, end, face in history]
    assert rule(BASIS, changes) == approx(printed, abs=0.02)


@pytest.mark.parametrize("basis", [BASIS, SELECT_BASIS])
@pytest.mark.parametrize("plan", [*PLANS, Plan.limited_pay(20)], ids=str)
def test_no_change_gives_no_allowance_and_leaves_an_ordinary_crvm_policy(basis, plan):
    old = issue(basis, 30, 10_000, plan)
    new = rebase(basis, old, 40, 10_000, old.plan)
    assert (new.allowance, new.net_premium) == approx((0, old.net_premium))
    assert reserve(basis, new, 45) == approx(
        10_000 * reserves(basis, plan, 30, "crvm").terminal[15]
    )


@pytest.mark.parametrize("plan", PLANS, ids=str)
def test_a_rise_in_face_alone_is_a_separate_new_policy(plan):
    old, separate = issue(BASIS, 30, 10_000, plan), issue(BASIS, 40, 5000, plan)
    new = rebase(BASIS, old, 40, 15_000, plan)
    assert new.allowance == approx(separate.allowance)
    assert new.net_premium == approx(old.net_premium + separate.net_premium)


def test_going_down_and_up_again_earns_nothing():
    down = rebase(BASIS, POLICY, 35, 30_000, WHOLE_LIFE)
    part_way = rebase(BASIS, down, 37, 40_000, WHOLE_LIFE)
    assert down.allowance == part_way.allowance == 0
    assert rebase(BASIS, part_way, 40, 50_000, WHOLE_LIFE).allowance == 0
    beyond = rebase(BASIS, part_way, 40, 51_000, WHOLE_LIFE)
    assert beyond.allowance == approx(issue(BASIS, 40, 1000, WHOLE_LIFE).allowance)


def test_a_benchmark_that_is_paid_up_by_now_takes_nothing_off():
    cut = rebase(BASIS, issue(BASIS, 30, 50_000, Plan.limited_pay(10)), 32, 20_000, WHOLE_LIFE)
    later = rebase(BASIS, cut, 45, 20_000, WHOLE_LIFE)
    assert later.allowance == approx(issue(BASIS, 45, 20_000, WHOLE_LIFE).allowance)


@pytest.mark.parametrize("basis", [BASIS, SELECT_BASIS])
def test_prospective_equals_retrospective(basis):
    changes = {
        25: (10_000, Plan.term(to_age=60)),
        26: (40_000, WHOLE_LIFE),
        35: (25_000, Plan.limited_pay(to_age=70)),
        45: (60_000, Plan.endowment(to_age=65)),
    }
    status, fund = None, 0
    for age, q in enumerate(basis.table.rates_from(25)[:40], 25):
        if age in changes:
            status = rebase(basis, status, age, *changes[age])
            fund -= status.allowance
        fund = ((fund + status.net_premium) * (1 + basis.interest) - q * status.face) / (1 - q)
        assert reserve(basis, status, age + 1) == approx(fund, abs=1e-6)
    assert fund == approx(60_000)


@pytest.mark.parametrize("plan", PLANS, ids=str)
@pytest.mark.parametrize("face", [30_000, 120_000])
def test_any_two_of_face_premium_and_plan_give_the_third(plan, face):
    status = rebase(BASIS, POLICY, 40, face, plan)
    assert solve_face(BASIS, POLICY, 40, status.net_premium, plan).face == approx(face)
    kind = "endowment" if plan.kind == "endowment" else None
    solved = solve_plan(BASIS, POLICY, 40, face, status.net_premium, kind)
    assert solved == status


def test_a_premium_between_two_plans_buys_the_lesser():
    to_60, to_61 = (issue(BASIS, 30, 50_000, Plan.term(to_age=age)) for age in (60, 61))
    assert solve_plan(BASIS, None, 30, 50_000, to_61.net_premium - 0.01) == to_60


def test_a_negative_premium_is_refused_with_the_least_face():
    with pytest.raises(ImpossibleChange, match="minimum face") as refusal:
        rebase(BASIS, POLICY, 60, 10_000, WHOLE_LIFE)
    least = refusal.value.least_face
    assert rebase(BASIS, POLICY, 60, least, WHOLE_LIFE).net_premium == approx(0, abs=0.01)
    with pytest.raises(ImpossibleChange):
        rebase(BASIS, POLICY, 60, least - 0.01, WHOLE_LIFE)
    with pytest.raises(ImpossibleChange, match="minimum face"):
        solve_plan(BASIS, POLICY, 60, 10_000, 500)


def test_too_small_a_premium_is_refused_with_the_least_that_would_do():
    with pytest.raises(ImpossibleChange) as refusal:
        solve_plan(BASIS, None, 30, 50_000, 10)
    least = refusal.value.least_net_premium
    assert solve_plan(BASIS, None, 30, 50_000, least).plan == Plan.term(to_age=31)
    with pytest.raises(ImpossibleChange, match="buys no insurance"):
        solve_face(BASIS, None, 30, 0, WHOLE_LIFE)


def test_gross_and_net_premiums():
    assert gross_premium(155, 25, 0.1) == approx(200)
    assert net_premium(200, 25, 0.1) == approx(155)
    with pytest.raises(ImpossibleChange, match=r"minimum is 27\.78"):
        net_premium(20, 25, 0.1)


def test_a_status_is_plain_data():
    assert json.loads(json.dumps(asdict(POLICY))) == asdict(POLICY)


@pytest.mark.parametrize(
    ("cause", "question"),
    [
        ("age must be from 30", lambda: rebase(BASIS, POLICY, 29, 50_000, WHOLE_LIFE)),
        ("face", lambda: rebase(BASIS, POLICY, 40, 0, WHOLE_LIFE)),
        ("net premium", lambda: solve_face(BASIS, POLICY, 40, -1, WHOLE_LIFE)),
        ("ended", lambda: rebase(BASIS, issue(BASIS, 30, 1, Plan.term(5)), 35, 1, WHOLE_LIFE)),
        ("at least the issue", lambda: hill_allowances(BASIS, [])),
        ("after the last", lambda: chapin_allowances(BASIS, [Change(30, 1, WHOLE_LIFE)] * 2)),
    ],
)
def test_an_impossible_change_names_its_cause(cause, question):
    with pytest.raises(ValuationError, match=cause):
        question()
