"""Riders in requests and in answers."""

from tests.api.calling import TODAY, problem, transaction

ISSUE = {
    "reference": ...,
    "policy_number": "N1",
    "product": "WL-2017",
    "birth_date": "1985-06-01",
    "sex": "M",
    "face_amount": "100000",
    "people": {"insured": {"id": "bo", "name": "Bo Lee"}},
}
EVERY = {
    "table_rating": 4,
    "flat_extra": "2.5",
    "term_rider": "50000",
    "accidental_death": "100000",
    "waiver": True,
}


def test_an_issue_takes_riders_and_the_policy_lists_them(policy, clerk):
    clerk.transact("issue", **ISSUE, **EVERY)
    clerk.transact("issue", **ISSUE, **EVERY | {"flat_extra": "2.500", "flat_extra_years": 0})
    shown = clerk.read("policies/N1/")
    assert shown["annual_premium"] == shown["years"][0]["annual_premium"] == "2615.24"
    assert [rider["name"] for rider in shown["riders"]] == list(EVERY)
    assert shown["riders"][3] == {
        "name": "accidental_death",
        "label": "Accidental death benefit",
        "terms": {"accidental_death": "100000.00"},
        "description": "$100,000.00 until June 1, 2055",
        "in_force": True,
        "annual_premium": "100.00",
        "death_benefit": "0.00",
        "contingent_benefit": "100000.00",
        "cash_value": "0.00",
        "holdings": {},
    }


def test_a_rider_that_the_product_lacks_is_refused(policy, clerk):
    sent = transaction("issue", **ISSUE, dividend_option="cash")
    assert (
        "does not apply to WL-2017"
        in problem(clerk.post("transactions/", sent), 400, "refused")["message"]
    )


def test_a_conversion_takes_balances_which_can_then_be_withdrawn(policy, clerk):
    old = {"date": TODAY, "additions": "900", "accumulations": "250"}
    terms = {"product": "PAR-WL", "date": "2015-06-01", "paid_to_date": "2021-06-01"}
    clerk.transact("issue", **ISSUE | terms, conversion=old)
    clerk.transact("withdraw_dividends", policy_number="N1", amount="100")
    clerk.transact("dividend_option", policy_number="N1", option="accumulate")
    (dividends,) = clerk.read("policies/N1/")["riders"]
    assert dividends["terms"] == {"dividend_option": "accumulate"}
    held = {"additions": "900.00", "accumulations": "150.00", "one_year_term": "0.00"}
    assert dividends["holdings"] == held


def test_a_product_says_which_riders_it_offers(policy, clerk):
    offered = {rider["name"]: rider for rider in clerk.read("products/PAR-WL/")["riders"]}
    assert set(offered) == {*EVERY, "dividends"}
    assert (offered["waiver"]["min_age"], offered["waiver"]["max_age"]) == (18, 55)
    assert clerk.read("products/FPLI-65/")["riders"] == []
