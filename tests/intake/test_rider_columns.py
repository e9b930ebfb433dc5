"""Riders in files of policies and of transactions."""

from decimal import Decimal

import pytest

from policyadmin.intake.reading import read_policies
from policyadmin.policies import streams, viewing
from tests.intake.loads import command, faults, take
from tests.intake.samples import POLICY, only_fault, source, table, warnings

BO = "P1,WL-2017,Bo Lee,1985-03-10,M,2020-03-10,100000"
PAR = BO.replace("WL-2017", "PAR-WL")
EVERY = ",table_rating,flat_extra,term_rider,accidental_death,waiver"


def policies(**columns):
    return read_policies(source(table(POLICY | columns)))


def shown(number="P1"):
    return viewing.as_json(viewing.view(number))


@pytest.mark.parametrize(
    ("column", "written", "stored"),
    [
        ("table_rating", "4", "4"),
        ("table_rating", "d", "4"),
        ("table_rating", "P", "16"),
        ("flat_extra", "2.5", "2.50"),
        ("flat_extra", "2.5000", "2.50"),
        ("flat_extra", "2.125", "2.125"),
        ("term_rider", "$50,000", "50000.00"),
        ("waiver", "Y", "true"),
        ("dividend_option", "Reduce premium", "reduce_premium"),
    ],
)
def test_a_term_is_stored_one_way_however_it_is_written(column, written, stored):
    (row,) = policies(**{column: written}).all()
    assert row.rider_terms == ((column, stored),)


@pytest.mark.parametrize("written", ["", "0", "0.00", "$0.00", "no", "None"])
def test_a_blank_a_zero_and_a_no_all_mean_none(written):
    names = (*EVERY[1:].split(","), "flat_extra_years", "dividend_option", "additions")
    assert policies(**dict.fromkeys(names, written)).all() == policies().all()


@pytest.mark.parametrize(
    ("column", "written", "said"),
    [
        ("table_rating", "Q", "a letter from A to P"),
        ("table_rating", "N", "no, or 14"),
        ("table_rating", "150%", "whole number"),
        ("term_rider", "yes", "not a number"),
        ("waiver", "12.50", "yes or no"),
        ("dividend_option", "4", "additions"),
        ("accumulations", "100", "conversion_date"),
    ],
)
def test_a_cell_that_cannot_be_read_is_named(column, written, said):
    fault = only_fault(policies(**{column: written}))
    assert (fault.column, said in fault.message) == (column, True)


def test_an_older_file_keeps_a_column_whose_name_is_part_of_a_newer_one():
    warning = warnings(policies(rating="B"))
    assert "Rename it if it is table_rating" in warning
    assert "table_rating" in only_fault(policies(rating="B", waiver="yes")).message
    assert "table_rating" in only_fault(policies(table_ratng="B")).message


def test_the_printed_example_is_loaded_once_and_shown(book):
    summary = take("policies", f"{BO},D,2.5,50000,100000,yes", more=EVERY)
    assert summary.totals["term_rider"] == 50_000
    assert "release 0.1.0 left them out" in summary.general_warnings[0].message
    assert take("policies", f"{BO},4,2.50,50000.00,100000,true", more=EVERY).new == 0
    book.cycle("2020-03-10")

    policy = shown()
    assert (policy["annual_premium"], policy["death_benefit"]) == (Decimal("2615.24"), 150_000)
    premiums = {rider["name"]: rider["annual_premium"] for rider in policy["riders"]}
    assert sum(premiums.values()) == Decimal("2615.24") - Decimal("1305.63")
    assert (premiums["flat_extra"], premiums["accidental_death"]) == (375, 100)
    assert "Term rider: $50,000.00 until March 10, 2040" in command("show", "P1")


def test_a_rider_that_cannot_be_issued_refuses_the_file(book):
    assert "does not apply" in faults("policies", f"{BO},cash", more=",dividend_option")[2]
    assert "from 1 to 16" in faults("policies", f"{BO},17", more=",table_rating")[2]
    assert "no rate" in faults("policies", f"{BO},5", more=",flat_extra_years")[2]
    ended = faults(
        "policies", f"{PAR},2023-03-10,lapsed,50", more=",conversion_date,status,additions"
    )
    assert "cannot be taken on with additions" in ended[2]


def test_a_policy_on_record_does_not_gain_a_rider_by_being_loaded_again(book):
    take("policies", BO)
    book.cycle("2020-03-10")
    assert "(riders)" in faults("policies", f"{BO},yes", more=",waiver")[2]


def test_a_file_that_the_first_release_loaded_still_changes_nothing(book, monkeypatch):
    with monkeypatch.context() as first_release:
        first_release.setattr(streams, "RULES_VERSION", 1)
        take("policies", BO)
        book.cycle("2020-03-10")
    summary = take("policies", f"{BO},yes", more=",waiver")
    assert (summary.new, shown()["riders"]) == (0, [])
    assert "Correct its issue" in summary.warnings[-1].message


def test_balances_are_taken_on_and_the_riders_transactions_are_loaded(book):
    more = ",conversion_date,paid_to_date,additions,accumulations,waiver,accidental_death"
    take("policies", f"{PAR},2023-03-10,2025-03-10,900,250,yes,40000", more=more)
    take(
        "transactions",
        "T1,P1,2023-03-10,withdraw_dividends,100,,,,",
        "T2,P1,2023-03-10,dividend_option,,,cash,,",
        "T3,P1,2023-04-01,disability,,,,2023-03-20,",
        more=",option,began,accidental",
    )
    book.cycle("2023-04-01")
    _, waiver, dividends = shown()["riders"]
    assert dividends["terms"] == {"dividend_option": "cash"}
    assert (shown()["payable"], dividends["holdings"]["additions"]) == (100, 900)
    assert "has yet to qualify" in waiver["description"]

    take(
        "transactions",
        "T4,P1,2023-05-01,recovery,,,",
        "T5,P1,2023-06-01,death,,,",
        more=",accidental",
    )
    book.cycle("2023-06-01")
    opened = shown()["claim"]["proceeds"]
    take("transactions", "T6,P1,2023-06-02,approve_claim,,,yes", more=",accidental")
    book.cycle("2023-06-02")
    assert shown()["claim"]["proceeds"] == opened + 40_000
    assert not any(rider["in_force"] for rider in shown()["riders"])
