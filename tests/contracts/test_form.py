from decimal import Decimal

import pytest

from policyadmin.contracts import facts, form
from policyadmin.contracts.people import Beneficiary, Person
from policyadmin.contracts.terms import Status
from policyadmin.refusal import Refusal
from tests.simulation.economy import reference_data
from tests.support.book import Book, day, written


@pytest.mark.parametrize(
    ("kind", "fields", "sentence"),
    [
        (facts.PaymentReceived, {"amount": 0}, "amount must be more than zero"),
        (facts.ReinstatementRequested, {"amount": -1}, "amount must be more than zero"),
        (facts.PaymentReceived, {"amount": 1.005}, "fraction of a cent"),
        (facts.PaymentReceived, {"amount": 1e10}, "too large"),
        (facts.PaymentReceived, {"amount": "NaN"}, "too large"),
        (facts.DeathReported, {"reference": " R"}, "no space at either end"),
        (facts.ClaimApproved, {"birth_date": day("1066-10-14")}, "not a believable date"),
        (facts.AdjustmentRequested, {}, "needs a face amount, a premium or a plan"),
        (facts.FactReversed, {"reverses": "R", "reason": " "}, "needs a reason"),
        (facts.PayoutMade, {"amount": 1, "payee": "a\nb"}, "payee must be one line"),
        (facts.PayoutMade, {"amount": 1, "payee": "a" * 501}, "at most 500 characters"),
        (facts.PersonUpdated, {"person": Person("1", " ")}, "must have a name"),
        (facts.BeneficiariesNamed, {"beneficiaries": (Beneficiary("A", Decimal(0)),)}, "above 0"),
    ],
)
def test_a_fact_of_the_wrong_form_is_refused(kind, fields, sentence):
    with pytest.raises(Refusal, match=sentence):
        form.well_formed(Book().fact(kind, "2001-05-10", **fields))


def test_money_is_recorded_to_two_places():
    fact = Book().fact(facts.PaymentReceived, "2001-05-10", amount="6E+2")
    assert str(form.well_formed(fact).amount) == "600.00"


@pytest.mark.parametrize(
    ("terms", "sentence"),
    [
        ({"product": "NONE"}, "There is no product NONE"),
        ({"age": 76}, "issue age 76 is outside the range of AL, which is 0 to 75"),
        ({"risk_class": "gold"}, "no risk class gold"),
        ({"birth_date": day("2001-05-11")}, "after the issue date"),
        ({"paid_to": "2001-05-09"}, "paid-to date 2001-05-09 is before"),
        ({"conversion": facts.Conversion(day("2001-05-09"))}, "conversion date 2001-05-09 is"),
        (
            {"conversion": facts.Conversion(day("2005-01-01"), Status.LAPSED, Decimal(5))},
            "has lapsed cannot be taken on with a loan",
        ),
    ],
)
def test_terms_that_cannot_be_carried_out_are_refused(terms, sentence):
    issue = written("P", **{"product": "AL", "issued": "2001-05-10", **terms})
    with pytest.raises(Refusal, match=sentence):
        form.pinned(issue, reference_data([]))
