"""Value paid out on a default, timed refunds and claims for nothing, through the accounts."""

from decimal import Decimal

from policyadmin.contracts import facts
from policyadmin.contracts.terms import Mode
from tests.reports.rows import picked, report

PERIOD = {"start": "2020-01-01"}


def closing():
    return {
        row["account_name"]: row["closing_balance"] for row in report("trial-balance", **PERIOD)
    }


def exhibit():
    return {row["line"]: (row["policies"], row["amount"]) for row in report("exhibit", **PERIOD)}


def test_value_paid_out_on_a_default_comes_back_with_a_reinstatement(book):
    terms = {"plan": "term", "premium_to_age": 35, "paid_to": "2025-03-01"}
    book.write("P1", "AL-2017", issued="2020-03-01", age=30, face=100_000, premium=714, **terms)
    book.load("P1", facts.NonforfeitureElected, "2024-03-02", option="paid_up")
    book.cycle("2024-05-01")
    surplus = book.standing("P1").payable
    assert closing()["Surrenders"] == surplus > 0
    assert report("valuation")[0]["amount"] == exhibit()["In force at the end"][1] == 100_000

    book.post("P1", facts.ReinstatementRequested, "2024-05-01", amount=2000, evidence="Seen.")
    assert closing()["Surrenders"] == 0
    assert report("suspense")[0]["amount"] == -closing()["Policy suspense"]
    assert exhibit()["Unexplained"] == (0, 0)
    assert book.faults() == []


def test_money_after_a_lapse_leaves_suspense_on_its_refund_day(book):
    book.write(
        "P1",
        "AL",
        issued="2020-01-10",
        premium=600,
        premium_mode=Mode.MONTHLY,
        paid_to="2020-02-10",
    )
    book.pay("P1", "2020-04-01", 105, reference="late")
    book.cycle("2020-06-01")

    waiting = report("suspense", as_of="2020-05-30")[:1]
    assert picked(waiting, "policy_number", "amount", "references") == [("P1", "105.00", "late")]
    assert {row["amount"] for row in report("suspense", as_of="2020-05-31")} == {0}
    assert closing()["Payable to owners and beneficiaries"] == -105


def test_a_claim_for_nothing_costs_nothing_until_a_receipt_makes_it_good(book):
    book.write("P1", "AL", issued="2020-03-01", premium=730)
    book.load("P1", facts.DeathReported, "2020-03-11")
    book.cycle("2020-04-01")
    assert not any(closing().values())
    assert (exhibit()["Deaths"], exhibit()["Unexplained"]) == ((-1, -10_000), (0, 0))

    book.post("P1", facts.ClaimApproved, "2020-04-01", conditional_receipt=True)
    # Ten days of a premium of 730 come off the benefit.
    accounts = [closing()[name] for name in ("Death benefits", "Premiums", "Death claims pending")]
    assert accounts == [10_000, -20, Decimal(-9980)]
