import re
from decimal import Decimal

import pytest
from pytest import approx

from policyadmin.contracts import facts
from policyadmin.contracts.plans.adjustable import AdjustmentScheduled, Shape
from policyadmin.contracts.terms import Mode
from policyadmin.policies import desk
from policyadmin.policies.admission import Submission
from policyadmin.refusal import Refusal
from tests.support.products import FOREVER, Textbook, column

CSO = Textbook(5, 0.03)


def write(book, number="P", **terms):
    usual = {"issued": "1950-06-01", "age": 30, "face": 30_000, "paid_to": FOREVER}
    book.write(number, "AL", **usual | terms)


def adjust(book, on, number="P", **asked):
    book.load(number, facts.AdjustmentRequested, on, **asked)


def quote(book, **asked):
    """The change that would be scheduled for age 50, or why it would be refused."""
    request = book.fact(facts.AdjustmentRequested, "1970-01-01", evidence="Examined", **asked)
    quoted = desk.quote([Submission("P", request)])
    return quoted.refusal or quoted.effects[0].entries[0].consequence


@pytest.fixture
def at_49(book):
    write(book, premium_to_age=65)
    book.cycle("1970-01-01")
    return book


@pytest.mark.parametrize(
    ("history", "allowances"),
    [
        ([(25, 70, 10_000), (35, 70, 20_000), (45, 60, 40_000)], [105.09, 161.62, 670.94]),
        ([(30, 65, 30_000), (50, 65, 40_000)], [414.81, 323.07]),
    ],
)
def test_the_printed_allowances(book, history, allowances):
    (issue_age, paid_up, face), *changes = history
    write(book, age=issue_age, premium_to_age=paid_up, face=face)
    for age, paid_up, face in changes:
        adjust(book, f"{1950 + age - issue_age}-06-01", face_amount=face, premium_to_age=paid_up)
    book.cycle("1972-01-01")
    earned = column(book, "P", "expense_allowance")
    assert [earned[age - issue_age] for age, *_ in history] == approx(allowances, abs=0.02)
    assert sum(earned) == approx(sum(allowances), abs=0.06)


def test_the_reserve_is_retrospective_too_and_the_new_premium_is_billed(book):
    write(book, premium_to_age=65, premium=700, paid_to="1970-06-01")
    adjust(book, "1969-12-25", face_amount=40_000)
    book.cycle("1970-06-01")
    assert book.standing("P", "1970-05-31").death_benefit == 30_000
    now, year = book.standing("P"), book.view("P").years[20]
    assert float(now.overdue_premium) == approx((float(year.net_premium) + 25) / 0.85, abs=0.011)
    book.pay("P", "1970-06-01", now.overdue_premium)
    book.cycle("1971-06-01")
    opening = float(year.reserve + year.net_premium) - 323.07
    closing = (opening * 1.03 - 40_000 * CSO.q[50]) / (1 - CSO.q[50])
    assert column(book, "P", "cash_value")[21] == approx(closing, abs=0.04)
    assert "$40,000.00 of life paid up at 65" in year.sentence()
    assert "stayed $40,000.00" in book.view("P").years[21].sentence()


def test_a_rise_in_face_equals_a_separate_new_policy(book):
    write(book)
    write(book, "OLD")
    write(book, "NEW", issued="1960-06-01", age=40, face=20_000)
    adjust(book, "1960-06-01", face_amount=50_000)
    book.cycle("1970-06-01")
    for name in ("net_premium", "reserve"):
        apart = column(book, "OLD", name)[-1] + column(book, "NEW", name)[-1]
        assert column(book, "P", name)[-1] == approx(apart, abs=0.02)


def test_going_down_and_up_again_earns_nothing(book):
    write(book)
    for year, face in ((1955, 20_000), (1957, 25_000), (1959, 30_000), (1961, 31_000)):
        adjust(book, f"{year}-06-01", face_amount=face)
    book.cycle("1961-06-01")
    *between, last = column(book, "P", "expense_allowance")[1:]
    assert set(between) == {0}
    assert last == approx(1000 * (CSO.premium(42) - CSO.term(41, 42)), abs=0.01)


@pytest.mark.parametrize(("plan", "to_age"), [("term", 75), ("life", 60), ("endowment", 70)])
def test_any_two_of_face_premium_and_plan_give_the_third(at_49, plan, to_age):
    shape = Shape(Decimal(60_000), plan, to_age)
    change = quote(at_49, face_amount=60_000, plan=plan, premium_to_age=to_age)
    benefits = {"term": CSO.term(50, to_age), "endowment": CSO.endowment(50, to_age)}
    old_premium = (30_000 * CSO.term(30) + 414.81) / CSO.annuity(30, 65)
    held = 30_000 * CSO.term(50) - old_premium * CSO.annuity(50, 65)
    cost = 60_000 * benefits.get(plan, CSO.term(50)) + float(change.expense_allowance) - held
    assert float(change.net_premium) == approx(cost / CSO.annuity(50, to_age), abs=0.01)

    premium = change.annual_premium
    for_face = quote(at_49, annual_premium=premium, plan=plan, premium_to_age=to_age)
    assert float(for_face.shape.face) == approx(60_000, abs=0.2)
    kind = plan if plan == "endowment" else None
    assert quote(at_49, annual_premium=premium, face_amount=60_000, plan=kind).shape == shape
    all_three = {"face_amount": 60_000, "plan": plan, "premium_to_age": to_age}
    assert quote(at_49, annual_premium=premium, **all_three).shape == shape
    assert f"cost ${premium:,} a year" in quote(at_49, annual_premium=premium + 2, **all_three)


def test_a_premium_alone_moves_the_plan_and_with_whole_life_moves_the_face(at_49):
    more = quote(at_49, annual_premium=1000)
    assert (more.shape.face, more.shape.kind) == (30_000, "life")
    assert more.shape.to_age < 65
    assert (
        more.annual_premium
        <= 1000
        < quote(at_49, premium_to_age=more.shape.to_age - 1).annual_premium
    )
    life = quote(at_49, annual_premium=1000, plan="life")
    assert (life.shape.plan_name, life.annual_premium) == ("whole life", 1000)
    assert life.shape.face > 30_000


@pytest.mark.parametrize(
    ("fixed", "asked"),
    [
        ("face_amount", {"face_amount": 5000}),
        ("face_amount", {"face_amount": 500}),
        ("face_amount", {"face_amount": 5000, "plan": "term", "premium_to_age": 60}),
        ("face_amount", {"face_amount": 5000, "annual_premium": 100}),
        ("annual_premium", {"annual_premium": 10, "premium_to_age": 70}),
        ("annual_premium", {"annual_premium": 10, "face_amount": 5_000_000}),
        ("annual_premium", {"annual_premium": 100, "face_amount": 5_000_000}),
        ("annual_premium", {"annual_premium": 100, "face_amount": 60_000, "plan": "endowment"}),
    ],
)
def test_an_impossible_change_names_the_nearest_that_is_accepted(at_49, fixed, asked):
    nearest = minimum_named(quote(at_49, **asked))
    assert isinstance(quote(at_49, **asked | {fixed: nearest}), AdjustmentScheduled)
    assert isinstance(quote(at_49, **asked | {fixed: nearest - Decimal("0.03")}), str)


@pytest.mark.parametrize(
    ("fixed", "asked"),
    [
        ("face_amount", {"face_amount": 10}),
        ("face_amount", {"face_amount": 999}),
        ("annual_premium", {"annual_premium": 10, "premium_to_age": 70}),
        ("annual_premium", {"annual_premium": 31, "premium_to_age": 70}),
    ],
)
def test_the_nearest_change_respects_the_products_minimum_face(book, fixed, asked):
    write(book, issued="1968-06-01", age=48, face=2000)
    book.cycle("1970-01-01")
    nearest = minimum_named(quote(book, **asked))
    assert float(quote(book, **asked | {fixed: nearest}).shape.face) == approx(1000, abs=0.5)


def minimum_named(refusal):
    return Decimal(re.search(r"minimum .* is \$([\d,]+\.\d\d)\.$", refusal)[1].replace(",", ""))


@pytest.mark.parametrize("asked", [{"premium_to_age": 50}, {"plan": "term"}])
def test_a_plan_that_cannot_exist_is_refused_with_the_ages_that_can(at_49, asked):
    assert "must end at an age from 51 to 100" in quote(at_49, **asked)


def test_a_plan_cannot_be_changed_on_the_day_it_ends(book):
    write(book, plan="term", premium_to_age=50)
    book.cycle("1970-01-01")
    assert "the plan ends on 1970-06-01" in quote(book, plan="life")


def test_a_clerk_must_record_evidence_for_a_larger_face_only(at_49):
    with pytest.raises(Refusal, match="evidence of insurability"):
        at_49.post("P", facts.AdjustmentRequested, "1970-01-01", face_amount=40_000)
    effect = at_49.post("P", facts.AdjustmentRequested, "1970-01-01", face_amount=25_000)
    assert "On June 1, 1970 the policy will become $25,000.00" in (
        effect.entries[0].consequence.sentence()
    )


def test_a_second_request_amends_the_first(at_49):
    adjust(at_49, "1970-02-01", face_amount=50_000)
    adjust(at_49, "1970-03-01", premium_to_age=70)
    at_49.cycle("1970-06-01")
    assert at_49.view("P").years[20].shape == Shape(Decimal(50_000), "life", 70)


def test_each_plan_reaches_its_own_end_and_a_paid_up_policy_can_start_again(book):
    for plan in ("term", "life", "endowment"):
        write(book, plan, plan=plan, premium_to_age=40)
    adjust(book, "1962-01-01", "life", face_amount=50_000, premium_to_age=65)
    book.cycle("1962-06-01")
    assert (book.standing("term").status, book.standing("term").payable) == ("expired", 0)
    assert book.standing("endowment").payable == 30_000
    paid_up = book.standing("life", "1960-06-01")
    assert (paid_up.status, paid_up.annual_premium) == ("paid_up", 0)
    assert float(paid_up.cash_value) == round(30_000 * CSO.term(40), 2)
    assert book.standing("life").status == "in_force"


def test_a_default_from_before_a_change_buys_cover_on_the_old_plan(book):
    terms = {"paid_to": "1970-05-01", "premium_mode": Mode.MONTHLY}
    for number in ("P", "UNCHANGED"):
        write(book, number, nonforfeiture_option="paid_up", **terms)
    adjust(book, "1970-03-01", plan="endowment", premium_to_age=55)
    book.cycle("1980-01-01")
    assert book.standing("P").status == "paid_up"
    assert book.standing("P") == book.standing("UNCHANGED")


def test_other_families_cannot_be_adjusted(book):
    book.write("P", "FPLI-65", issued="1969-06-01", paid_to=FOREVER)
    book.cycle("1970-01-01")
    assert "FPLI-65 policy cannot be adjusted" in quote(book, face_amount=20_000)
