from collections import Counter
from datetime import date
from decimal import Decimal

import pytest

from policyadmin.contracts import facts, form
from policyadmin.contracts.calendar import add_months
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.history import Snapshot
from policyadmin.contracts.market import Market, MissingData
from policyadmin.contracts.redo import bring_up
from policyadmin.contracts.riders.dividends.scale import OPTION_NAMES
from policyadmin.contracts.riders.registry import TERMS
from policyadmin.contracts.riders.waiver import DisabilityReported
from policyadmin.demo import figures
from policyadmin.demo.generator import generate
from policyadmin.reference import product_files
from policyadmin.reference.editing import Editor

TODAY = date(2026, 11, 10)


def in_memory(today):
    """All that `generate` needs, with no database."""
    editor = Editor(ReferenceData({}, Market({}, {})), today)
    for product in product_files.built_in():
        editor.define_product(product)
    figures.add_figures(editor)
    figures.add_prices(editor)
    return editor.data


@pytest.fixture(scope="module")
def data():
    return in_memory(TODAY)


def test_the_same_seed_gives_the_same_book(data):
    assert generate(data, TODAY, 30) == generate(data, TODAY, 30)
    assert generate(data, TODAY, 30) != generate(data, TODAY, 30, seed=2)


def test_a_book_has_every_family_and_every_kind_of_history(data):
    told = [fact for _, fact in generate(data, TODAY, 500)]
    issues = [fact for fact in told if isinstance(fact, facts.PolicyWritten)]

    assert len(issues) == 500
    assert len({fact.reference for fact in told}) == len(told)
    assert len({data.contract(terms).product.family for terms in issues}) == 5
    assert sum(data.contract(terms).product.family == "ordinary" for terms in issues) > 350
    assert {terms.riders.get("dividend_option") for terms in issues} == {None, *OPTION_NAMES}
    assert {name for terms in issues for name in terms.riders} == {field.name for field in TERMS}
    assert len({terms.premium_mode for terms in issues}) == 4
    assert any(terms.conversion for terms in issues)
    assert not all(terms.people.insured.name.isascii() for terms in issues)
    assert max(Counter(terms.people.insured.id for terms in issues).values()) == 4
    assert {type(fact) for fact in told} >= {
        *(facts.LoanRequested, facts.LoanRepaymentReceived, facts.AdjustmentRequested),
        *(facts.ReinstatementRequested, facts.SurrenderRequested, facts.FactReversed),
        *(facts.DeathReported, facts.ClaimApproved, facts.ClaimPaid, facts.PayoutMade),
    }


def test_only_published_months_pass_as_published():
    market = in_memory(date(2031, 5, 5)).market
    readings = market.series(figures.CPI_U).readings

    # The Bureau's figures for the peak before the fall of 2009, and for a year later.
    assert readings[date(2008, 7, 1)][1:] == (Decimal("219.964"), "published")
    assert readings[date(2009, 7, 1)][1:] == (Decimal("215.351"), "published")
    last = max(figures.published_cpi())
    assert {r.origin for month, r in readings.items() if month > last} == {"substitute"}
    assert max(readings) == date(2031, 3, 1)
    with pytest.raises(MissingData):
        market.index(figures.CPI_U, date(2025, 10, 1))


@pytest.mark.parametrize("today", ["2027-01-01", "2028-02-29", "2033-01-31", "2047-08-18"])
def test_on_any_date_just_two_policies_are_held_and_two_requests_refused(today):
    today = date.fromisoformat(today)
    data, snapshots = in_memory(today), {}
    for number, fact in generate(data, today, 60):
        assert form.well_formed(fact).on <= today
        snapshots.setdefault(number, Snapshot()).add([fact])
    # A reversal or a waiver needs the ledger, which the tests of the book have.
    unreversed = (
        snapshot
        for snapshot in snapshots.values()
        if not any(
            isinstance(fact, facts.FactReversed | DisabilityReported) for fact in snapshot.waiting
        )
    )

    outcomes = [bring_up(snapshot, None, data, today) for snapshot in unreversed]

    matters = [m for done in outcomes for e in done.added if (m := e.consequence.attention())]
    assert len(matters) == 2
    assert all("above the limit" in matter for matter in matters)
    stalls = [outcome.stall for outcome in outcomes if outcome.stall]
    assert [add_months(stall.day.replace(day=1), -3) for stall in stalls] == [date(2025, 10, 1)] * 2
