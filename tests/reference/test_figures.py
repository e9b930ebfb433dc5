"""Index values, prices and rates: what may be recorded, and what that does to policies."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import msgspec
import pytest
from django.utils import timezone

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.market import Market
from policyadmin.intake.reading import Source, read_index, read_prices
from policyadmin.policies import affected, revising
from policyadmin.policies.impact import preview
from policyadmin.reference import changes, feeds
from policyadmin.reference.editing import Editor
from policyadmin.refusal import Conflict, NotFound, Refusal
from tests.support.book import CPI_W, TESTER, day, money
from tests.support.products import FOREVER, column

DATA = Path(__file__).parents[3] / "shared" / "data"
TODAY = date(2030, 6, 15)
WHY = "Restated"


def publish(month, value, series=CPI_W):
    return changes.PublishIndex(series=series, month=day(month), value=money(value))


def substitute(month, value=None, series=CPI_W):
    return changes.Substitute(series=series, month=day(month), value=money(value))


def correct(month, value, series=CPI_W, reason=WHY):
    return changes.CorrectIndex(series=series, month=day(month), value=money(value), reason=reason)


def link(month, successor, factor, series=CPI_W):
    return changes.LinkIndex(
        series=series, month=day(month), successor=successor, factor=money(factor), reason=WHY
    )


def price(on, value, fund="EQUITY"):
    return changes.PublishPrice(fund=fund, on=day(on), price=money(value))


def reprice(on, value):
    return changes.CorrectPrice(fund="EQUITY", on=day(on), price=money(value), reason=WHY)


def rate(on, value, product="FPLI-65"):
    return changes.DeclareRate(product=product, on=day(on), rate=money(value))


def rerate(on, value):
    return changes.CorrectRate(product="FPLI-65", on=day(on), rate=money(value), reason=WHY)


def after(*made, on=None):
    """An editor with these changes made. It writes nothing."""
    editor = Editor(on.data if on else feeds.current(), TODAY)
    for change in made:
        change.make(editor)
    return editor


@pytest.fixture
def recorded(db):
    return after(
        publish("2000-01", 100),
        publish("2001-01", 110),
        correct("2001-01", 111),
        substitute("2001-02", 112),
        publish("2000-01", 50, "OLD"),
        link("2000-02", CPI_W, 0.5, "OLD"),
        price("2000-01-03", 10),
        rate("2000-01-01", 0.05),
    )


@pytest.mark.parametrize(
    "change",
    [
        publish("2000-01", "100.000"),
        publish("2001-01", 110),
        publish("2001-01", 111),
        correct("2001-01", 111),
        substitute("2001-02"),
        substitute("2001-02", 112),
        link("2000-02", CPI_W, 0.5, "OLD"),
        price("2000-01-03", 10),
        reprice("2000-01-03", 10),
        rate("2000-01-01", 0.05),
        rerate("2000-01-01", 0.05),
    ],
    ids=lambda change: change.sentence(),
)
def test_what_is_already_on_record_changes_nothing(recorded, change):
    stored = msgspec.json.decode(msgspec.json.encode(change), type=changes.AnyChange)
    editor = after(stored, on=recorded)
    assert (editor.news, editor.revisions) == ({}, [])


@pytest.mark.parametrize(
    ("change", "kind", "cause"),
    [
        (publish("2000-01", 101), Conflict, "on record as 100, not 101. A published figure is fin"),
        (price("2000-01-03", 11), Conflict, "is final"),
        (rate("2000-01-01", 0.06), Conflict, "is final"),
        (publish("2030-07", 100), Refusal, "in the future"),
        (price("2030-06-16", 10), Refusal, "in the future"),
        (publish("2002-01-15", 100), Refusal, "by its first day"),
        (publish("1700-01", 100), Refusal, "not a believable date"),
        (publish("2002-01", 0), Refusal, "more than zero"),
        (publish("2002-01", "NaN"), Refusal, "more than zero"),
        (price("2002-01-01", 10, "my fund"), Refusal, "named by up to 32 capitals"),
        (rate("2002-01-01", 5), Refusal, "0.05 is 5%"),
        (rate("2002-01-01", 0.05, "AL"), Refusal, "AL is not credited with a declared rate"),
        (rate("2002-01-01", 0.05, "NOPE"), NotFound, "no product NOPE"),
        (correct("2000-01", 101, reason=""), Refusal, "A reason is"),
        (correct("2000-06", 101), NotFound, "nothing to correct"),
        (reprice("2000-01-04", 11), NotFound, "nothing to correct"),
        (rerate("2000-01-02", 0.06), NotFound, "nothing to correct"),
        (correct("2001-01", 55, "OLD"), Refusal, f"continues as {CPI_W}, so correct that"),
        (substitute("2001-03", series="OLD"), Refusal, "so substitute in that series"),
        (substitute("2000-01"), Conflict, "is on record as 100"),
        (substitute("2001-02", 113), Conflict, "has the substitute 112"),
        (substitute("2030-06"), Refusal, "is not over"),
        (substitute("1999-12"), Refusal, "no published month before"),
        (substitute("2000-02"), Refusal, "needs CWUR0000SA0 for 1999-01"),
        (substitute("2000-02", series="NOPE"), NotFound, "No values"),
        (link("2001-02", CPI_W, 3), Conflict, "A link starts after the last"),
        (link("2002-01-15", CPI_W, 3), Refusal, "by its first day"),
        (link("2002-01", "NEW", 3, "OLD"), Conflict, "already linked from 2000-02"),
        (link("2002-01", "OLD", 2), Conflict, "OLD already continues as"),
        (link("2002-01", "NEW", 3, "NOPE"), NotFound, "No values"),
    ],
)
def test_a_change_that_contradicts_the_record_or_itself_is_refused(recorded, change, kind, cause):
    with pytest.raises(kind, match=cause):
        after(change, on=recorded)


def test_a_draft_leaves_what_is_on_record_alone(recorded):
    after(correct("2000-01", 101), reprice("2000-01-03", 11), on=recorded)
    market = recorded.data.market
    assert market.index(CPI_W, day("2000-01")).value == 100
    assert market.price("EQUITY", day("2000-01-03")).value == 10
    assert all(event.sentence() for news in recorded.news.values() for _, event in news)


def test_the_treasurys_rule_compounds_the_last_published_years_rise(db):
    editor = after(publish("2000-01", 100), publish("2001-01", 121), substitute("2001-02", 500))
    assert editor.substitute(CPI_W, day("2001-07")) == Decimal("133.100")


def test_the_treasurys_rule_gives_a_value_on_the_current_base(db):
    editor = after(publish("2000-01", 200), link("2001-01", CPI_W, 2), publish("2001-01", 121))
    assert editor.substitute(CPI_W, day("2001-07")) == Decimal("133.100")


@pytest.mark.skipif(not DATA.exists(), reason="the real CPI and market files are not here")
def test_real_history_needs_no_confirming_and_its_gap_is_filled():
    editor = Editor(ReferenceData({}, Market({}, {})), TODAY)
    for row in read_index(Source(DATA / "cpi" / "cw.data.1.AllItems", TODAY), CPI_W).all():
        editor.publish_index(row.series, row.month, row.value)
    for row in read_prices(Source(DATA / "equity" / "sp500_total_return.csv", TODAY)).all():
        editor.publish_price(row.fund, row.date, row.price)
    assert editor.doubts() == []
    assert editor.substitute(CPI_W, day("2025-10")) == Decimal("318.909")


@pytest.mark.parametrize(
    "made",
    [
        [publish("2001-03", 1130)],
        [publish("2001-03", 38)],
        [publish("1999-12", 9.99)],
        [substitute("2001-03", 11.3)],
        [correct("2000-01", 1000)],
        [price("2000-01-04", 100)],
        [link("2001-03", CPI_W, 3), publish("2001-03", 113)],
        [publish("2001-03", 1130, "NEW"), link("2001-03", "NEW", 10)],
    ],
    ids=lambda made: made[-1].sentence(),
)
def test_a_figure_far_from_its_neighbors_is_doubted(recorded, made):
    (doubt,) = after(*made, on=recorded).doubts()
    assert "far from" in doubt.sentence


def test_a_doubted_figure_is_recorded_only_when_confirmed(book):
    book.index("2000-01", "2000-02")
    with pytest.raises(revising.Unconfirmed, match="2000-03 is 1000, far from 100"):
        revising.make_change(publish("2000-03", 1000), TESTER)
    assert day("2000-03") not in feeds.current().market.series(CPI_W).readings
    revising.make_change(publish("2000-03", 1000), TESTER, confirmed=True)
    assert feeds.current().market.index(CPI_W, day("2000-03")).value == 1000


@pytest.fixture
def policies(book):
    """MAY reads each February, and JUNE each March. The index rises 10% in 2001, and stops."""
    book.index("2000-01", "2001-12", growth=0.1)
    book.write("MAY", issued="2000-05-10", paid_to=FOREVER)
    book.write("JUNE", issued="2000-06-10", paid_to=FOREVER)
    book.cycle("2002-01-01")
    return book


def benefits(book, number="MAY", through="2002-05-31"):
    book.cycle(through)
    return column(book, number, "death_benefit")


@pytest.mark.parametrize(
    ("change", "benefit"), [(correct("2001-02", 112), 11_200), (correct("2000-02", 88), 12_500)]
)
def test_a_correction_shows_its_impact_then_redoes_only_the_policies_that_used_it(
    policies, change, benefit
):
    _, impact = preview(change)
    assert (impact.changed, impact.death_benefit) == (1, benefit - 11_000)
    assert benefits(policies, through="2002-01-01") == [10_000, 11_000]
    before = timezone.now()
    policies.change(change)
    assert benefits(policies, through="2002-01-01") == [10_000, benefit]
    assert column(policies, "JUNE", "death_benefit") == [10_000, 11_000]
    assert policies.view("MAY", known_at=before).standing.death_benefit == 11_000
    then, now = feeds.known_at(before), feeds.known_at(timezone.now())
    assert then.market.index(CPI_W, change.month).origin == "published"
    assert now.market.index(CPI_W, change.month)[1:] == (change.value, "corrected")


def test_a_substitute_releases_a_hold_and_outlives_the_months_publication(policies):
    policies.cycle("2002-05-31")
    assert "no value for 2002-02" in policies.standing("MAY").hold
    assert preview(substitute("2002-02", 115))[1].released == 1
    policies.change(substitute("2002-02", 115))
    assert benefits(policies)[2] == 11_500
    assert "(substitute)" in policies.view("MAY").years[2].sentence()
    assert policies.change(publish("2002-02", 120)).news
    assert benefits(policies)[2] == 11_500
    with pytest.raises(Conflict, match="on record as 120, not 115"):
        policies.change(publish("2002-02", 115))
    policies.change(correct("2002-02", 120))
    assert benefits(policies)[2] == 12_000


def test_a_follow_up_passes_over_the_policies_that_still_lack_their_figure(policies, monkeypatch):
    monkeypatch.setattr(affected, "REQUEST_SECONDS", 0)
    monkeypatch.setattr(affected, "PAGE", 1)
    policies.cycle("2002-06-30")
    assert preview(publish("2002-03", 115))[1].candidates == 1
    policies.change(publish("2002-03", 115))
    assert revising.follow_up(TESTER) == revising.FollowUp(redone=0, released=1, waiting=0)
    assert policies.standing("MAY").hold


def test_a_preview_does_not_count_a_policy_that_would_come_out_the_same(book):
    book.prices("2000-01", "2001-12", growth=0.05)
    book.write("V", "VL-WL", issued="2000-05-01", paid_to=FOREVER)
    book.cycle("2001-12-01")
    unused = changes.CorrectPrice(fund="EQUITY", on=day("2001-02"), price=money(106), reason="Typo")
    impact = preview(unused)[1]
    assert (impact.candidates, impact.sentence()) == (1, "No policy would change.")


def test_a_change_of_base_changes_no_benefit(policies):
    policies.change(link("2002-01", CPI_W, 2.5))
    assert not policies.change(publish("2002-02", 48.4)).doubts()
    assert benefits(policies) == [10_000, 11_000, 12_100]


def test_a_change_of_series_holds_even_if_the_old_one_is_still_published(policies):
    policies.change(link("2002-01", "NEW", 0.5))
    assert benefits(policies) == [10_000, 11_000]
    assert preview(publish("2002-02", 242, "NEW"))[1].released == 1
    policies.change(publish("2002-02", 242, "NEW"))
    assert benefits(policies) == [10_000, 11_000, 12_100]
    policies.change(publish("2002-02", 130))
    policies.write("LATE", issued="2000-05-10", paid_to=FOREVER)
    assert benefits(policies) == benefits(policies, "LATE") == [10_000, 11_000, 12_100]
    policies.change(correct("2002-02", 250, "NEW"))
    assert benefits(policies)[2] == 12_500
