"""Loaded scales, through the ledger: 100,000 of PAR-WL on a man of 35, issued on 10 May 2001."""

from decimal import Decimal

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.riders.dividends.events import DividendCredited
from policyadmin.contracts.servicing.endings import PolicyMatured, PolicySurrendered
from policyadmin.policies.impact import preview
from policyadmin.policies.models import PolicyState
from policyadmin.reference.scale_changes import AdoptScale, CorrectScaleRow, WithdrawScale
from tests.contracts.case import usd
from tests.contracts.riders.test_dividends import pay_through, worked, write
from tests.intake.loads import command, take
from tests.simulation.audit import balances
from tests.support.book import day
from tests.support.products import Textbook, define

FACTORS = ",interest,mortality_ratio,expense,accumulation_rate"
TABLE = ",sex,issue_age,year,per_1000,additions_per_1000,terminal"


@pytest.fixture(autouse=True)
def verified(book):
    yield
    assert book.faults() == []


def formula(on, factors, **options):
    return take("dividends", f"PAR-WL,{on},{factors}", more=FACTORS, **options)


def table(on, *rows, product="PAR-WL", more="", **options):
    rows = (f"{product},{on},{row}" for row in rows)
    return take("dividends", *rows, more=TABLE + more, **options)


def dividends(policy):
    return {credited.duration: credited.amount for credited in policy.events(DividendCredited)}


def marked():
    rows = PolicyState.objects.exclude(revised_from=None).values_list("number", "revised_from")
    return {number: str(since) for number, since in rows}


def contribution(year, interest, mortality_ratio, expense):
    """On whole life, the commissioners' reserve is the net level one for a year older."""
    life = Textbook(3287, 0.035)
    opening, closing = life.reserve(36, year - 2), life.reserve(36, year - 1)
    on_interest = (interest - 0.035) * (opening + life.premium(36))
    on_mortality = (1 - mortality_ratio) * life.q[34 + year] * (1 - closing)
    return usd(100_000 * (on_interest + on_mortality + expense / 1000))


def test_a_formula_serves_from_its_date_and_takes_the_products_other_factors(policy):
    formula("2010-05-10", "6%,60%,(0.25),")
    formula("2011-05-11", "4%,,,")
    write(policy, "cash", paid_to="2020-05-10")
    policy.shows("2012-05-10")
    assert [dividends(policy)[year] for year in (8, 9, 10, 11)] == [
        worked("cash", 8, "dividend"),
        contribution(9, 0.06, 0.6, -0.25),
        contribution(10, 0.06, 0.6, -0.25),
        contribution(11, 0.04, 0.7, 1),
    ]


def test_a_table_gives_the_dividend_on_the_face_and_on_additions(policy):
    table("2002-01-01", "M,35,2,3.00,,", "F,35,2,9,,", ",35,3,4.125,20,")
    write(policy, paid_to="2020-05-10")
    policy.shows("2004-05-10")
    additions = usd(300 / Textbook(3287, 0.035).term(37))
    assert dividends(policy) == {2: 300, 3: usd(412.5 + float(additions) * 0.02)}


def test_a_tables_interest_serves_only_for_direct_recognition(policy):
    table("2011-01-01", "M,35,10,5,,,4%", "M,35,11,6,,,", more=",interest")
    write(policy, "cash", paid_to="2020-05-10")
    policy.tell(facts.LoanRequested, "2011-05-10", amount=2000)
    policy.shows("2012-05-10")
    loan_rate = policy.view().data.version_for("PAR-WL").product.servicing.loan_rate
    margin = loan_rate - Decimal("0.01") - Decimal("0.04")
    assert margin != 0
    assert (dividends(policy)[10], dividends(policy)[11]) == (500, 600 + 2000 * margin)


def test_a_terminal_dividend_is_paid_on_surrender_and_death_for_the_whole_years(policy):
    table("2011-01-01", "M,35,10,5,,7.50", "M,35,11,6,,9")
    write(policy, "cash", paid_to="2012-05-10")
    before = policy.shows("2011-11-09")
    surrender = policy.tell(facts.SurrenderRequested, "2011-11-09")
    policy.shows("2011-11-09")
    assert policy.only(PolicySurrendered).value == before.cash_value + 750
    assert balances("P")["dividends"] == 750

    policy.reverse(surrender, "2011-11-09")
    policy.tell(facts.DeathReported, "2011-11-09")
    policy.shows("2011-11-09")
    # Half the year has gone: half its dividend is earned, and half its premium is not.
    assert policy.view().policy.claim.proceeds == 100_000 + 300 + 750 + Decimal("746.08")


def test_a_terminal_dividend_is_paid_at_maturity_beside_the_last_dividend(policy):
    define("PAR-WL", plan={"cover": "endowment", "years": 10})
    table("2011-01-01", "M,35,10,5,8,20", product="MINE")
    write(policy, "cash", product="MINE", paid_to="2011-05-10")
    policy.shows("2011-05-10", status="matured", payable=102_500)
    assert policy.only(PolicyMatured).value == 102_000
    assert balances("P")["dividends"] == 2500


def test_a_late_scale_makes_an_overpayment_of_a_dividend_paid_out(book, policy):
    write(policy, "cash")
    pay_through(policy, 2003)
    paid = policy.shows("2003-06-01").payable
    assert paid == worked("cash", 2, "dividend")
    policy.tell(facts.PayoutMade, "2003-06-01", amount=paid)
    policy.shows("2003-06-01", payable=0)

    told = table("2003-01-01", "M,35,2,1,,", dry_run=True).impact
    assert f"Overpayments would rise by ${paid - 100} in all." in told
    assert f"Past dividends would fall by ${paid - 100} in all." in told
    table("2003-01-01", "M,35,2,1,,")
    policy.shows("2003-06-01", overpaid=paid - 100)
    assert balances("P")["dividends"] == 100

    book.change(WithdrawScale(product="PAR-WL", on=day("2003-01-01"), reason="Not ours."))
    policy.shows("2003-06-01", overpaid=0, payable=0)


def test_a_late_accumulation_rate_serves_for_the_years_that_begin_under_it(policy):
    write(policy, "accumulate", paid_to="2020-05-10")
    policy.shows("2012-05-10")
    formula("2011-01-01", ",,,10%")
    policy.shows("2012-05-10")
    *_, tenth, eleventh = policy.events(DividendCredited)
    assert tenth.interest == usd(worked("accumulate", 9, "accumulations") * Decimal("0.035"))
    assert eleventh.interest == usd(worked("accumulate", 10, "accumulations") / 10)


def test_a_missing_figure_holds_the_policy_until_it_is_loaded(policy, capsys):
    write(policy, paid_to="2020-05-10")
    policy.shows("2011-04-01")
    (near, far) = table("2011-01-01", "F,35,10,5,6,").warnings
    assert "no row for sex M, issue age 35 and year 10, which 1 policy will need" in near.message
    assert "row for sex M, issue age 35 and year 11, needed by May 10, 2012" in far.message
    command("report", "anniversaries")
    assert "year 10: load its row in a file of dividends" in capsys.readouterr().out

    assert "has no row for sex M, issue age 35 and year 10" in policy.shows("2011-06-01").hold
    table("2011-01-01", "M,35,10,5,,")
    assert "has no additions_per_1000" in policy.shows("2011-06-01").hold
    table("2011-01-01", "M,35,10,,6,")
    assert marked() == {}
    policy.shows("2011-06-01", hold=None)
    assert dividends(policy)[10] == usd(500 + worked("additions", 9, "additions") * 6 / 1000)


def test_a_missing_terminal_dividend_holds_a_surrender_but_not_a_loan(policy):
    write(policy, "cash", paid_to="2012-05-10")
    available = policy.shows("2011-11-09").loan_available
    table("2011-06-01", "M,35,11,6,,9")
    (note,) = policy.shows("2011-11-09", loan_available=available).provisional
    assert note.startswith("The surrender value is incomplete.")
    assert "year 10" in note
    policy.tell(facts.SurrenderRequested, "2011-11-09")
    assert "year 10" in policy.shows("2011-11-09").hold


def mixed_book(book):
    def issue(number, issued, **terms):
        riders = {"dividend_option": terms.pop("option", "cash")}
        terms |= {"issued": issued, "paid_to": f"2012{issued[4:]}", "riders": riders}
        book.write(number, "PAR-WL", face=100_000, **terms)

    issue("MAY", "2001-05-10")
    issue("HERS", "2001-05-10", sex="F", option="accumulate")
    issue("JANUARY", "2001-01-10")
    issue("NEW", "2011-04-01")
    for number, kind, on in (
        ("DIED", facts.DeathReported, "2011-04-01"),
        ("DIED-BEFORE", facts.DeathReported, "2011-02-01"),
        ("LEFT", facts.SurrenderRequested, "2011-04-01"),
    ):
        issue(number, "2001-01-10")
        book.load(number, kind, on)
    book.load("JANUARY", facts.LoanRequested, "2011-06-01", amount=100)
    book.cycle("2011-07-01")


def test_a_late_scale_marks_only_the_policies_that_read_it(book):
    mixed_book(book)
    rise = contribution(10, 0.06, 0.7, 1) - worked("cash", 10, "dividend")
    told = formula("2011-03-01", "6%,,,", dry_run=True).impact
    assert f"MAY: Past dividends would rise by ${rise}." in told
    formula("2011-03-01", "6%,,,")
    assert marked() == {"MAY": "2011-05-10", "HERS": "2011-05-10", "DIED": "2011-04-01"}


def test_a_corrected_row_marks_only_its_own_policies(book):
    mixed_book(book)
    table("2011-03-01", ",35,10,5,,7", ",35,11,6,,8")
    assert marked().keys() == {"MAY", "HERS", "DIED", "LEFT"}
    book.cycle("2011-07-01")
    value = book.consequences("LEFT", PolicySurrendered)[0].value
    row = {"product": "PAR-WL", "on": day("2011-03-01"), "issue_age": 35, "reason": "Typo."}

    book.change(CorrectScaleRow(**row, sex="F", year=10, per_1000=Decimal(4)))
    assert marked().keys() == {"HERS"}
    book.change(CorrectScaleRow(**row, sex="M", year=10, terminal=Decimal(10)))
    assert marked().keys() == {"HERS", "DIED", "LEFT"}
    book.cycle("2011-07-01")
    assert book.consequences("LEFT", PolicySurrendered)[0].value == value + 300


def test_the_preview_gives_the_next_twelve_months_cost_by_option(book):
    for number, option in (("A", "cash"), ("B", "cash"), ("C", "accumulate"), ("GONE", "cash")):
        terms = {"issued": "2001-05-10", "paid_to": "2011-05-10", "face": 100_000}
        book.write(number, "PAR-WL", riders={"dividend_option": option}, **terms)
    book.load("GONE", facts.SurrenderRequested, "2010-05-10")
    book.cycle("2010-05-10")
    old, new = worked("cash", 10, "dividend"), contribution(10, 0.06, 0.7, 1)

    _, impact = preview(AdoptScale(product="PAR-WL", on=day("2011-01"), interest=Decimal("0.06")))
    (cost,) = impact.costs
    assert (impact.changed, cost.in_force, cost.last_day) == (0, 3, day("2011-05-10"))
    assert [(each.option, each.policies, each.present, each.proposed) for each in cost.options] == [
        ("cash", 2, 2 * old, 2 * new),
        ("accumulate", 1, old, new),
    ]
    (cost,) = table("2011-01-01", "F,35,10,5,,", dry_run=True).dividend_costs
    assert "The first sum leaves out 3 policies that a missing figure" in cost.sentence()


def test_the_anniversaries_report_counts_the_additions(policy, capsys):
    write(policy, paid_to="2020-05-10")
    policy.shows("2011-04-01")
    command("report", "anniversaries")
    *_, passed, coming = capsys.readouterr().out.strip().splitlines()
    before, after = (f"{worked('additions', year, 'death_benefit'):,}" for year in (8, 9))
    assert passed.split()[7:9] == [before, after]
    assert coming.split()[7] == after
