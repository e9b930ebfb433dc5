from decimal import Decimal

import pytest
from pytest import approx

from policyadmin.contracts import facts
from policyadmin.contracts.calendar import add_months
from policyadmin.contracts.figures.comparison import KeptYear, compare_replacement, comparison_basis
from policyadmin.contracts.terms import Mode
from policyadmin.ledger.models import LedgerEvent
from policyadmin.policies import revising
from policyadmin.reference.changes import DeclareRate
from policyadmin.refusal import Refusal
from tests.support.book import CPI_W, TESTER, day, money
from tests.support.products import FOREVER, Textbook, column, define


def write(book, product, **terms):
    book.write("P", product, **{"issued": "1990-04-01", "paid_to": FOREVER} | terms)


@pytest.mark.parametrize(
    "product", ["COL-WL", "COL-INC20", "CIA-E20-RISING", "FPLI-65", "VL-2017", "VL-ADD", "AL"]
)
def test_an_illustration_writes_nothing_and_is_what_the_cycle_later_does(book, product):
    book.index("1990-01", "1995-03", growth=0.02)
    book.prices("1990-01", "1995-04", growth=0.1)
    write(book, product, premium_mode=Mode.QUARTERLY, age=50, face=50_000)
    book.load("P", facts.LoanRequested, "1995-04-01", amount=100)
    book.cycle("1995-04-01")
    events, shown = LedgerEvent.objects.count(), book.view("P")
    illustrated = shown.illustrate([0.06])[-1].years[:15]
    assert LedgerEvent.objects.count() == events
    assert (shown.policy, shown.standing) == (book.view("P").policy, book.standing("P"))

    index, price = (shown.data.market.index(CPI_W, day("1995-03")), 100 * 1.1 ** (63 / 12))
    with revising.revising(TESTER) as editor:
        editor.declare_rate("FPLI-65", day("1995-04-02"), money(0.06))
        for n in range(1, 16):
            value = money(f"{float(index.value) * 1.06 ** (n - 1 / 6):.10f}")
            editor.publish_index(CPI_W, add_months(day("1995-01"), 12 * n), value)
            editor.publish_price("EQUITY", day(f"{1995 + n}-04"), money(f"{price * 1.06**n:.9f}"))
    book.cycle("2010-04-01")
    for name in ("death_benefit", "cash_value"):
        expected = [float(getattr(year, name)) for year in illustrated]
        assert column(book, "P", name)[6 : 6 + len(expected)] == approx(expected, abs=0.011)
    assert len(illustrated) > 5
    assert illustrated[4].debt == book.standing("P", "2000-04-01").loan_balance


def test_an_indexed_policy_is_shown_on_its_floor_and_at_three_rates(book):
    book.index("1990-01", "1990-03")
    write(book, "COL-WL", premium=300)
    book.cycle("1990-04-01")
    promised, *assumed = scenarios = book.view("P").illustrate()
    titles = ["Guaranteed", "0% inflation", "3% inflation", "6% inflation"]
    assert [scenario.title for scenario in scenarios] == titles
    assert promised.years == assumed[0].years
    assert [year.death_benefit for year in promised.years[14:17]] == [10_000, 10_310, 10_850]
    assert [year.premiums for year in promised.years[:3]] == [0, 300, 300]
    last = promised.years[-1]
    assert (last.age, last.cash_value, last.status) == (100, 20_000, "matured")


@pytest.mark.parametrize(("guarantee", "benefit"), [(True, 10_000), (False, 0)])
def test_a_variable_policy_promises_only_its_guarantee(book, guarantee, benefit):
    plan = {"guaranteed_death_benefit": guarantee}
    define("VL-DIFF", ages=(55, 55), plan=plan)
    book.prices("1990-04", "1990-04")
    write(book, "MINE", age=55)
    book.cycle("1990-04-01")
    promised, falling, assumed = book.view("P").illustrate([-0.2, 0.03])
    assert {(year.death_benefit, year.cash_value) for year in promised.years} == {(benefit, 0)}
    assert (len(promised.years), promised.ending) == (45, None)
    assert {year.death_benefit for year in assumed.years} == {10_000}
    assert "the policy would be held" in falling.ending


def test_flexible_guarantees_ignore_the_declared_rate_after_this_year(book):
    book.change(DeclareRate(product="FPLI-65", on=day("1990-01"), rate=money(0.05)))
    write(book, "FPLI-65", age=45, face=100_000, premium=3387)
    book.cycle("1990-06-01")
    first, second = (float(y.cash_value) for y in book.view("P").illustrate()[0].years[:2])
    assert first == round(910 / (1 / 1.05 - 0.02387), 2)
    assert second == round((first + 0.91 * (3387 - 648)) / (1 / 1.03437 - 0.00648), 2)


def test_an_overdue_premium_is_supposed_paid_even_on_the_last_day_of_grace(book):
    write(book, "AL", premium=200, paid_to="1995-04-01")
    book.cycle("1995-05-02")
    (only,) = book.view("P").illustrate()
    assert (only.years[0].status, only.years[0].premiums) == ("in_force", 200)


def test_extended_term_is_shown_to_its_end_and_an_ended_policy_not_at_all(book):
    write(book, "AL", paid_to="1993-04-01")
    with pytest.raises(Refusal, match="has not been through its issue"):
        book.view("P").illustrate()
    book.cycle("1993-07-01")
    assert book.view("P").illustrate()[0].ending.endswith("the policy has expired.")
    with pytest.raises(Refusal, match="from -50% to 50%"):
        book.view("P").illustrate([0.51])
    with pytest.raises(Refusal, match="does not run for 10 years"):
        compare_replacement("P", book.view("P").illustrate()[0], [], comparison_basis())
    book.cycle("2020-01-01")
    with pytest.raises(Refusal, match="nothing to illustrate: the policy has expired"):
        book.view("P").illustrate()


def test_a_policy_kept_at_net_cost_costs_what_term_insurance_does(book):
    """Trowbridge's whole life at 35, kept from 45. Its CRVM values cost the same as his."""
    basis = {"interest": 0.05, "tables": {"M": 7, "F": 8}, "extended_term_tables": {"M": 7, "F": 8}}
    define("AL", basis=basis)
    net_premium = round(100_000 * Textbook(7, 0.05).premium(36), 2)
    write(book, "MINE", face=100_000, premium=net_premium)
    book.cycle("1999-12-31")
    cash = {10: Decimal("54.78")}
    term = [KeptYear("Term", n, Decimal("11.78"), 1000, cash.get(n, 0)) for n in range(1, 21)]
    found = compare_replacement("P", book.view("P").illustrate()[0], term, comparison_basis())
    assert (found.age, found.starts) == (45, day("2000-04-01"))
    assert [cost.policy for cost in found.costs] == 2 * ["Keep P (Guaranteed)"] + 2 * ["Term"]
    indexes = [cost.mortality_adjusted_index for cost in found.costs]
    assert indexes == approx([7.86, 11.78, 7.86, 11.78], abs=0.01)
