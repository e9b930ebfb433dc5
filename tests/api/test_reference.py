"""Reading reference data, and changing it."""

import tomllib

import pytest

from policyadmin.intake import upload_work
from tests.api.calling import TODAY, Caller, answer, problem, write_paid_up_to_date
from tests.api.test_work import upload
from tests.support.book import CPI_W

CHANGES, IMPACTS = "reference-data/changes/", "reference-data/impacts/"


def index(kind, month, **fields):
    return {"type": kind, "series": CPI_W, "month": month, **fields}


def test_products(clerk):
    products = {product["code"]: product for product in clerk.everything("products/", page_size=5)}
    assert (products["COL-WL"]["min_age"], products["COL-WL"]["max_age"]) == (15, 65)
    assert tomllib.loads(products["AL"]["file"])["code"] == "AL"
    assert clerk.read("products/AL/", version=1) == products["AL"]
    problem(clerk.get("products/AL/", version=2), 404, "not_found")
    problem(clerk.get("products/NONE/rates/"), 404, "not_found")
    problem(clerk.get("products/COL-WL/ratebook/", age=80), 400, "refused")


def test_a_published_figure_is_recorded_once_with_every_digit_and_is_final(supervisor):
    for month, value in (("2020-02", "251.935"), ("2020-01", "251.360")):
        published = index("publish_index", month, value=value)
        assert len(answer(supervisor.post(CHANGES, published), 201)["records"]) == 1
    assert answer(supervisor.post(CHANGES, published), 200)["records"] == []
    problem(
        supervisor.post(CHANGES, published | {"value": "251.361"}),
        409,
        "conflict",
    )
    assert supervisor.everything("indexes/") == [
        {"series": CPI_W, "first_month": "2020-01", "last_month": "2020-02"}
    ]
    values = f"indexes/{CPI_W}/values/"
    assert [v["value"] for v in supervisor.everything(values, page_size=1)] == [
        "251.360",
        "251.935",
    ]
    assert supervisor.everything(values, since="2020-02-01") == [
        {"month": "2020-02", "value": "251.935", "origin": "published"}
    ]


def test_a_slipped_decimal_point_needs_confirming(book, supervisor):
    book.index("2020-01", "2020-02")
    slipped = index("publish_index", "2020-03", value="1000")
    (doubt,) = answer(supervisor.post(IMPACTS, slipped))["doubts"]
    assert problem(supervisor.post(CHANGES, slipped), 400, "unconfirmed")["message"] == doubt
    answer(supervisor.post(CHANGES, slipped | {"confirm": True}), 201)


def test_prices_and_rates_and_their_corrections(supervisor):
    actuary = Caller("actuary")
    price = {"fund": "EQUITY", "date": TODAY, "price": "10.123456789012"}
    rate = {"product": "FPLI-65", "effective_date": TODAY, "rate": "0.0525"}
    answer(actuary.post(CHANGES, {"type": "publish_price", **price}), 201)
    answer(actuary.post(CHANGES, {"type": "declare_rate", **rate}), 201)
    assert actuary.everything("funds/") == [
        {"fund": "EQUITY", "first_date": TODAY, "last_date": TODAY}
    ]
    assert actuary.everything("funds/EQUITY/prices/")[0]["price"] == "10.123456789012"
    for correction in (
        price | {"type": "correct_price", "price": "11"},
        rate | {"type": "correct_rate", "rate": "0.05"},
    ):
        proposed = answer(supervisor.post(CHANGES, correction | {"reason": "Typo."}), 202)
        answer(actuary.post(f"proposals/{proposed['proposal']['id']}/approve/"))
    assert actuary.everything("funds/EQUITY/prices/") == [{"date": TODAY, "price": "11"}]
    assert actuary.everything("products/FPLI-65/rates/")[0]["rate"] == "0.05"


def test_a_correction_shows_its_impact_and_once_approved_redoes_the_policies(book, supervisor):
    book.index("2009-01", "2011-06")
    write_paid_up_to_date(book)
    book.cycle("2011-06-01")
    month = book.view("P1").years[1].index_month
    correction = index("correct_index", f"{month:%Y-%m}", value="110", reason="Mis-keyed.")
    impact = answer(supervisor.post(IMPACTS, correction))
    assert (impact["policies_changed"], impact["death_benefit_change"]) == (1, "10000.00")

    address = "proposals/{id}/".format(
        **answer(supervisor.post(CHANGES, correction), 202)["proposal"]
    )
    assert supervisor.read(address + "preview/") == {"quote": None, "impact": impact}
    assert supervisor.read("policies/P1/")["death_benefit"] == "100000.00"
    answer(Caller("actuary").post(address + "approve/"))
    assert supervisor.read("policies/P1/")["death_benefit"] == "110000.00"
    problem(supervisor.get(address + "preview/"), 409, "conflict")


@pytest.mark.parametrize("role", ["actuary", "clerk"])
def test_a_substitute_releases_the_policies_held_for_it(book, supervisor, role):
    book.index("2015-01", "2020-01")
    book.write("H1", issued="2015-05-10", premium=600, paid_to="2030-05-10")
    book.cycle("2020-06-01")
    assert "2020-02" in book.standing("H1").hold

    sent = Caller(role).post(CHANGES, index("substitute", "2020-02", value="103"))
    if proposal := answer(sent, 202 if role == "clerk" else 201)["proposal"]:
        assert (proposal["kind"], proposal["policy_number"]) == ("reference_data", None)
        answer(supervisor.post(f"proposals/{proposal['id']}/approve/"))
    else:
        assert sent.json()["follow_up"]["policies_released"] == 1

    standing = book.standing("H1")
    assert (standing.hold, standing.death_benefit) == (None, 10_300)


def test_a_clerk_may_propose_a_substitute_and_nothing_else(book, clerk, supervisor):
    book.index("2019-01", "2020-02")
    problem(
        clerk.post(CHANGES, index("publish_index", "2020-03", value="100")),
        403,
        "forbidden",
    )
    assert answer(clerk.post(CHANGES, index("substitute", "2020-03")), 202)["state"] == "proposed"
    link = index("link_index", "2020-03", successor=CPI_W, factor="2", reason="A new base.")
    assert "times 2" in answer(supervisor.post(CHANGES, link), 202)["proposal"]["summary"]


def test_a_state_rule_waits_for_a_second_person_and_is_then_listed(book, supervisor):
    name = {"state": "VT", "setting": "claim_interest", "effective_date": "2010-01-01"}

    def carry_out(**change):
        before = supervisor.read("state-rules/")
        proposal = answer(supervisor.post(CHANGES, name | change), 202)["proposal"]
        assert supervisor.read("state-rules/") == before
        answer(Caller("actuary").post(f"proposals/{proposal['id']}/approve/"))
        return supervisor.read("state-rules/?state=vt")["results"]

    useless = answer(supervisor.post(IMPACTS, name | {"type": "record_rule", "value": "1%"}))
    assert "has no effect in Vermont" in useless["warnings"][0]
    listed = {"value": "0.06", "until": None, "citation": "A statute", "status": "in_force"}
    assert carry_out(type="record_rule", value="6%", citation="A statute") == [
        name | listed | {"description": "Interest on death claims: 6%"}
    ]
    [rule] = carry_out(type="correct_rule", value="0.07", until="2011-01-01", reason="Repealed.")
    assert (rule["value"], rule["citation"], rule["status"]) == ("0.07", "A statute", "ended")
    assert carry_out(type="withdraw_rule", reason="Never passed.") == []


def test_a_dividend_scale_is_costed_adopted_and_read(book, supervisor):
    terms = {"issued": "2015-05-10", "paid_to": "2030-05-10", "face": 100_000}
    book.write("D1", "PAR-WL", riders={"dividend_option": "cash"}, **terms)
    book.cycle(TODAY)
    factors = {"interest": "0.035", "mortality_ratio": "1", "expense": "4"}
    scale = {"type": "adopt_scale", "product": "PAR-WL", "effective_date": "2021-01-01", **factors}
    (cost,) = answer(supervisor.post(IMPACTS, scale))["dividend_costs"]
    assert (cost["proposed"], cost["options"][0]["dividend_option"]) == ("400.00", "cash")
    answer(supervisor.post(CHANGES, scale), 201)
    answer(supervisor.post(CHANGES, scale | {"effective_date": "2020-01-01"}), 202)
    problem(supervisor.post(CHANGES, scale | {"product": "AL"}), 400, "refused")

    rows = b"product,effective_date,issue_age,year,per_1000\nPAR-WL,2021-02-01,35,6,5\n"
    address = f"uploads/{answer(upload(supervisor, rows, kind='dividends'), 202)['id']}/"
    upload_work.work_once()
    (cost,) = supervisor.read(address)["summary"]["dividend_costs"]
    assert (cost["present"], cost["proposed"]) == ("400.00", "500.00")
    answer(supervisor.post(f"{address}commit/"), 202)
    upload_work.work_once()

    formula, table = supervisor.everything("products/PAR-WL/dividend-scales/")
    assert (formula["expense"], formula["accumulation_rate"], table["rows"]) == ("4", None, 2)
    listed = supervisor.everything("products/PAR-WL/dividend-rows/", page_size=1)
    assert [(row["sex"], row["per_1000"]) for row in listed] == [("F", "5"), ("M", "5")]
