"""`values`, `compare`, `illustrate` and `products`."""

import csv
import json
from datetime import date
from io import StringIO
from math import ceil
from pathlib import Path

import pytest
from django.core.management import call_command
from pytest import approx

from policyadmin.reference import feeds
from policyadmin.reference.product_files import built_in_files, read_product
from policyadmin.refusal import Refusal
from tests.support.products import FOREVER, Textbook, define

# Trowbridge's policies: the premium, and the cash values that he printed.
WHOLE_LIFE = ("12.25", {10: "120.05", 20: "274.51"})
TERM = ("5.02", {10: "22.36"})
KEPT = ("12.25", {0: "120.05", 10: "274.51", 20: "449.76"})
NEW_TERM = ("11.78", {10: "54.78", 20: "0"})


def run(*arguments):
    out, errors = StringIO(), StringIO()
    call_command(*map(str, arguments), stdout=out, stderr=errors)
    return out.getvalue(), errors.getvalue()


def as_json(*arguments):
    return json.loads(run(*arguments, "--json")[0])


@pytest.fixture
def illustrations(tmp_path):
    def write(years=range(1, 21), **policies):
        lines = ["policy,year,premium,death_benefit,cash_value"]
        for name, (premium, cash) in policies.items():
            lines += [f"{name},0,,,{cash[0]}"] if 0 in cash else []
            lines += [f"{name},{n},{premium},1000,{cash.get(n, '')}" for n in years]
        path = tmp_path / "compare.csv"
        path.write_text("\n".join(lines))
        return path

    return write


def test_values_gives_the_printed_row_in_each_form(db):
    page = as_json("values", "col-wl", "--age", 35)
    premium = 2000 * Textbook(7, 0.035).premium(35) / 0.85
    assert (page["product"], page["age"], page["sex"]) == ("COL-WL", 35, "M")
    assert (page["premium_per_1000"], page["policy_fee"]) == (f"{premium:.2f}", "29.41")
    row = page["years"][10]
    assert (row["duration"], row["cash_value"], row["paid_up_amount"]) == (10, "271.00", "655.00")
    reserves = [ceil(float(row[name])) for name in ("reserve", "crvm_reserve", "net_level_reserve")]
    assert reserves == [299, 299, 321]
    years, part = divmod(Textbook(11, 0.035).extended_term(45, 0.271), 1)
    assert (row["extended_term_years"], row["extended_term_days"]) == (years, ceil(365 * part))

    lines = list(csv.DictReader(StringIO(run("values", "COL-WL", "--age", 35, "--csv")[0])))
    assert lines[10] == {name: str(value) for name, value in row.items()}
    assert len(lines) == 66
    text = run("values", "COL-WL", "--age", 35)[0]
    assert [str(value) for value in row.values()] in [line.split() for line in text.splitlines()]


def test_every_ratebook_has_the_three_usual_columns(db):
    for code in built_in_files():
        out, errors = run("values", code, "--age", 40, "--sex", "f", "--json")
        for row in json.loads(out)["years"]:
            assert all(float(row[n]) >= 0 for n in ("cash_value", "paid_up_amount", "reserve"))
        assert (
            ("at 45, 16.30 per 1,000 against 7.62" in errors) if code == "FPLI-65" else not errors
        )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("values", "NOPE", "--age", 35), "There is no product NOPE"),
        (("values", "COL-WL", "--age", 14), "which is 15 to 65"),
        (("values", "COL-WL", "--age", 35, "--class", "rated"), "no risk class rated"),
        (("products", "AL", "--version", 2), "AL has no version 2"),
        (("products", "--version", 1), "Name the product"),
        (("illustrate", "P"), "There is no policy P"),
    ],
)
def test_what_is_not_on_offer_is_refused(db, arguments, cause):
    with pytest.raises(Refusal, match=cause):
        run(*arguments)


def test_compare_gives_the_printed_indexes_without_a_database(illustrations):
    file = illustrations(life=WHOLE_LIFE, term=TERM)
    out, errors = run("compare", file, "--age", 35, "--json")
    costs = {name: [cost[name] for cost in json.loads(out)] for name in json.loads(out)[0]}
    assert costs == {
        "policy": ["life", "life", "term", "term"],
        "years": [10, 20, 10, 20],
        "net_payment_index": [12.25, 12.25, 5.02, 5.02],
        "surrender_cost_index": approx([3.16, 4.34, 3.33, 5.02], abs=0.01),
        "mortality_adjusted_index": approx([3.37, 5.02, 3.37, 5.02], abs=0.01),
        "linton_yield": approx([0.05, 0.05, 0.05, None], abs=0.0005),
    }
    assert "term has no cash value for year 20" in errors
    assert "4.34" in run("compare", file, "--age", 35)[0]


def test_compare_counts_the_cash_value_of_a_policy_in_force(illustrations):
    costs = as_json("compare", illustrations(kept=KEPT, new=NEW_TERM), "--age", 45)
    indexes = [cost["mortality_adjusted_index"] for cost in costs]
    assert indexes == approx([7.86, 11.78] * 2, abs=0.01)


@pytest.mark.parametrize("interest", ["6%", "0.06"])
def test_compare_takes_another_rate_or_table(illustrations, interest):
    arguments = ("compare", illustrations(life=WHOLE_LIFE), "--age", 35, "--interest", interest)
    assert as_json(*arguments)[1]["mortality_adjusted_index"] == approx(5.83, abs=0.01)
    cso = Textbook(42, 0.06)
    expected = 12.25 - 274.51 * cso.D[55] / sum(cso.D[35:55])
    found = as_json(*arguments, "--table", 42)[1]["mortality_adjusted_index"]
    assert found == approx(expected, abs=0.0001)


def test_compare_takes_three_decimals_unless_semicolons_leave_the_mark_in_doubt(illustrations):
    file = Path(illustrations(term=("5.025", {})))
    arguments = ("compare", file, "--age", 35)
    assert as_json(*arguments)[0]["net_payment_index"] == 5.025
    file.write_text(file.read_text().replace(",", ";"))
    with pytest.raises(Refusal, match="--decimal-point"):
        run(*arguments)
    assert as_json(*arguments, "--decimal-point")[0]["net_payment_index"] == 5.025


def test_compare_counts_dividends_and_gives_only_the_periods_reached(tmp_path):
    lines = [f"P,{n},20,1000,100,1.05,13.207" for n in range(1, 16)]
    file = tmp_path / "dividends.csv"
    heading = "policy,year,premium,death_benefit,cash_value,dividend,terminal_dividend"
    file.write_text("\n".join([heading, *lines]))
    (cost,) = as_json("compare", file, "--age", 35)
    assert (cost["years"], cost["net_payment_index"]) == (10, 19)
    assert cost["surrender_cost_index"] == approx(19 - 100 / 13.207 - 1, abs=0.001)


@pytest.mark.parametrize(
    ("years", "options", "cause"),
    [
        (range(1, 21), ("--interest", "5"), "Write 5% or 0.05"),
        (range(1, 21), ("--interest=-0.01",), "must be at least 0"),
        (range(1, 21), ("--table", "99"), "Table 99 is not bundled"),
        (range(1, 21), ("--table", "absent.xml"), "Cannot read absent.xml"),
        (range(1, 21), ("--age", "95"), "life cannot be compared.*runs past the table's end"),
        (range(1, 10), (), "life has no row for year 10"),
        ([*range(1, 11), 20], (), "life has no row for year 11"),
        ([], (), "no policies to compare"),
    ],
)
def test_compare_refuses_what_it_cannot_work_out(illustrations, years, options, cause):
    with pytest.raises(Refusal, match=cause):
        run("compare", illustrations(years, life=WHOLE_LIFE), "--age", 35, *options)


def test_illustrate_at_the_rates_asked_for_and_against_a_replacement(book, illustrations):
    book.index("1990-01", "1990-03")
    book.write("P", "COL-WL", issued="1990-04-01", paid_to=FOREVER)
    book.cycle("1990-04-01")
    shown = as_json("illustrate", "P", "--rate", "5%", "-0.01", "--rate", "0.1")
    assert [scenario["rate"] for scenario in shown["scenarios"]] == [None, 0.05, -0.01, 0.1]
    first = shown["scenarios"][1]["years"][0]
    assert (first["date"], first["death_benefit"]) == ("1991-04-01", "10415.00")  # Ten months on.
    text = run("illustrate", "P", "--rate", "5%", "--against", illustrations(term=TERM))[0]
    assert "Keep P (5%" in text
    assert "in force" in text
    assert "in_force" not in text
    assert "from age 36 on 1991-04-01" in text


def test_products_lists_versions_and_prints_files_that_load_again(db):
    define("FPLI-65", states={"NY": {"grace_days": 70}}, classes={"rated": {"multiple": 2}})
    define("FPLI-65", name="Second", effective_from=date(2020, 1, 1))
    versions = as_json("products", "MINE")
    assert [(v["version"], v["effective_from"]) for v in versions] == [(1, None), (2, "2020-01-01")]
    assert all(code in run("products")[0] for code in built_in_files())
    assert run("products", "al-2017")[0] == built_in_files()["AL-2017"].decode()
    first, second = (version.product for version in feeds.current().versions("MINE"))
    assert read_product(run("products", "MINE", "--version", 1)[0].encode()).product == first
    assert read_product(run("products", "MINE")[0].encode()).product == second
