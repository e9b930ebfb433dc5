"""Dividend scales: how they are loaded, corrected and withdrawn."""

from datetime import date
from decimal import Decimal

import pytest

from policyadmin.contracts.dividend_scales import CellKey
from policyadmin.policies import affected
from policyadmin.policies.impact import preview
from policyadmin.reference import feeds
from policyadmin.reference.scale_changes import AdoptScale
from policyadmin.refusal import Refusal
from tests.intake.loads import command, faults, stored, table, take

MORE = ",interest,sex,issue_age,year,per_1000,additions_per_1000,terminal"
ON = "PAR-WL,2020-01-01"
ROWS = (f"{ON},5%,,,,,,", f"{ON},0.05,M,35,2,1.5,2,", f"{ON},,,36,2,1.75,,3")
CORRECT = ("correct", "dividends", "PAR-WL", "2020-01-01", "--reason", "Mistyped", "--yes")

pytestmark = pytest.mark.usefixtures("book")


def scale():
    return feeds.current().market.scales("PAR-WL").on(date(2020, 1, 1))


def per_1000():
    return {tuple(key): str(cell.per_1000) for key, cell in scale().table.items()}


def test_a_table_is_loaded_once():
    assert take("dividends", *ROWS, more=MORE).new == 3
    assert scale().factors.interest == Decimal("0.05")
    assert per_1000() == {("M", 35, 2): "1.5", ("M", 36, 2): "1.75", ("F", 36, 2): "1.75"}
    assert take("dividends", *ROWS, more=MORE).new == 0
    assert len(feeds.records("dividends:PAR-WL")) == 1


def test_every_faulty_row_is_named():
    said = {
        f"{ON},6%,M,35,3,1,,": "Line 2 gives 5% as this scale's interest",
        f"{ON},,F,36,2,1.8,,": "Line 4 gives 1.75",
        f"{ON},5,,,,,,": "Write 5% or 0.05",
        f"{ON},,,,,,,": "no factor and no dividend",
        f"{ON},,M,,4,1,,": "a row of a table needs it",
        f"{ON},,M,35,0,1,,": "count from 1",
        f"{ON},,M,35,5,-1,,": "negative",
        f"{ON},,M,35,6,1001,,": "from 0 to 1,000",
        f"{ON},,M,35,7,,,4": "needs its per_1000",
        "WL-2017,2020-01-01,5%,,,,,,": "earns no dividends",
        "NOPE,2020-01-01,5%,,,,,,": "no product NOPE",
    }
    found = faults("dividends", *ROWS, *said, more=MORE)
    assert list(found) == list(range(5, 5 + len(said)))
    for message, expected in zip(found.values(), said.values(), strict=True):
        assert expected in message


def test_missing_figures_are_added_but_a_different_one_is_a_correction():
    take("dividends", *ROWS, more=MORE)
    added = (f"{ON},,F,35,2,1.25,,", f"{ON},,F,36,2,,4,")
    assert take("dividends", *ROWS, *added, more=MORE).new == 2
    assert scale().table[CellKey("F", 36, 2)].terminal == 3

    changed = (f"{ON},4%,,,,,,", f"{ON},,,35,2,1.25,,", f"{ON},,M,36,2,,,0")
    assert list(faults("dividends", *changed, more=MORE)) == [2, 3, 4]
    take("dividends", *changed, more=MORE, correction="Reissued.")
    assert (per_1000()["M", 35, 2], scale().factors.interest) == ("1.25", Decimal("0.04"))

    again = take("dividends", *ROWS, more=MORE)
    assert again.new == 0
    assert "has since been corrected" in again.warnings[0].message


def test_a_table_for_a_formula_on_record_is_a_correction():
    take("dividends", ROWS[0], more=MORE)
    assert "as a formula, with no table" in faults("dividends", ROWS[1], more=MORE)[2]


def test_a_factor_that_goes_back_to_the_products_or_has_no_effect_is_pointed_out():
    rows = (f"{ON},6%,,,,", "PAR-WL,2021-01-01,,80%,35,2,1")
    loaded = take("dividends", *rows, more=",interest,mortality_ratio,issue_age,year,per_1000")
    reverts, unused = (warning.message for warning in loaded.warnings)
    assert "the product's own applies, and not the 6%" in reverts
    assert "its mortality ratio has no effect" in unused


def test_the_command_corrects_and_withdraws_and_keeps_what_it_is_not_given():
    take("dividends", *ROWS, more=MORE)
    command(*CORRECT, "--accumulation-rate", "3%")
    command(*CORRECT, "--sex", "m", "--issue-age", "35", "--year", "2", "--per-1000", "1.6")
    assert scale().factors.in_words() == "dividend interest rate 5%; accumulation rate 3%"
    assert scale().table[CellKey("M", 35, 2)].additions_per_1000 == 2
    assert per_1000()["M", 35, 2] == "1.6"
    with pytest.raises(Refusal, match="Give one of these"):
        command(*CORRECT, "--per-1000", "1.6")

    command(*CORRECT, "--withdraw")
    assert "has since been withdrawn" in take("dividends", *ROWS, more=MORE).warnings[0].message
    assert scale() is None


def test_a_dry_run_prints_the_cost_and_a_hurried_preview_says_it_is_a_sample(
    book, tmp_path, monkeypatch
):
    for number in ("A", "B"):
        terms = {"issued": "2015-05-10", "paid_to": "2020-05-10", "face": 100_000}
        book.write(number, "PAR-WL", riders={"dividend_option": "cash"}, **terms)
    book.cycle("2019-12-31")
    (file := tmp_path / "scale.csv").write_bytes(table("dividends", f"{ON},,,35,5,4,,", more=MORE))
    before = stored()
    printed = " ".join(command("load", "dividends", file, "--dry-run").split())
    assert "January 1, 2020 through December 31, 2020 would cost $800.00" in printed
    assert "Paid in cash (2 policies): $800.00" in printed
    assert stored() == before

    monkeypatch.setattr(affected, "PAGE", 1)
    monkeypatch.setattr(affected, "REQUEST_SECONDS", 0)
    factors = {"interest": Decimal("0.035"), "mortality_ratio": Decimal(1), "expense": Decimal(3)}
    (cost,) = preview(AdoptScale(product="PAR-WL", on=date(2020, 1, 1), **factors))[1].costs
    assert "a random sample of 1 of the 2 policies" in cost.sentence()
    assert "all of them would cost about $600," in cost.sentence()
