"""Proposals as the first release stored them. These texts never change; new forms are added."""

from datetime import date
from decimal import Decimal
from typing import get_args

import pytest

from policyadmin.approvals import acting, payloads
from policyadmin.approvals.models import Proposal
from policyadmin.contracts import facts
from policyadmin.policies.admission import Submission
from policyadmin.reference import changes
from tests.support.staff import Staff

PAYOUT = (
    '{"facts": [{"policy_number": "P1", "name": "PayoutMade", "version": 1, "body": '
    '{"event": "PayoutMade", "reference": "out", "on": "2020-06-01", "amount": "20000.00"}}]}'
)
MONTH = '"series": "CPI", "month": "2020-01-01"'
PRICE = '"fund": "EQUITY", "on": "2020-01-02", "price": "10.50"'
RATE = '"product": "FPLI-65", "on": "2020-01-02", "rate": "0.05"'
SCALE = '"product": "PAR-WL", "on": "2020-01-01"'
WHY = '"reason": "Typo."'
RULE = '"state": "NY", "setting": "grace_days", "on": "2020-03-01"'
# Each tag, its fields, and the values that they hold, in the order of the fields.
CHANGES = {
    "publish_index": (f'{MONTH}, "value": "1.5"', "CPI 2020-01-01 1.5"),
    "substitute": (f'{MONTH}, "value": null', "CPI 2020-01-01 None"),
    "correct_index": (f'{MONTH}, "value": "1.5", {WHY}', "CPI 2020-01-01 1.5 Typo."),
    "link_index": (
        f'{MONTH}, "successor": "NEW", "factor": "2", {WHY}',
        "CPI 2020-01-01 NEW 2 Typo.",
    ),
    "publish_price": (PRICE, "EQUITY 2020-01-02 10.50"),
    "correct_price": (f"{PRICE}, {WHY}", "EQUITY 2020-01-02 10.50 Typo."),
    "declare_rate": (RATE, "FPLI-65 2020-01-02 0.05"),
    "adopt_scale": (f'{SCALE}, "expense": "1.5"', "PAR-WL 2020-01-01 None None 1.5 None"),
    "correct_scale": (
        f'{SCALE}, "interest": "0.04", {WHY}',
        "PAR-WL 2020-01-01 0.04 None None None Typo.",
    ),
    "correct_scale_row": (
        f'{SCALE}, "sex": "F", "issue_age": 0, "year": 2, "terminal": "3", {WHY}',
        "PAR-WL 2020-01-01 F 0 2 None None 3 Typo.",
    ),
    "withdraw_scale": (f"{SCALE}, {WHY}", "PAR-WL 2020-01-01 Typo."),
    "correct_rate": (f"{RATE}, {WHY}", "FPLI-65 2020-01-02 0.05 Typo."),
    "record_rule": (
        f'{RULE}, "value": "90", "until": null, "citation": "Order"',
        "NY grace_days 2020-03-01 90 None Order",
    ),
    "correct_rule": (
        f'{RULE}, "value": "61", "until": "2020-07-06", "citation": "Order", {WHY}',
        "NY grace_days 2020-03-01 61 2020-07-06 Order Typo.",
    ),
    "withdraw_rule": (f"{RULE}, {WHY}", "NY grace_days 2020-03-01 Typo."),
}


def payout(amount):
    fact = facts.PayoutMade(reference="out", on=date(2020, 6, 1), amount=Decimal(amount))
    return [Submission("P1", fact)]


def test_a_stored_transaction_is_recognized_when_sent_again_and_is_approved(book):
    book.write("P1", "AL", issued="2000-05-10", face=500_000, paid_to="2021-05-10")
    book.cycle("2020-06-01")
    book.post("P1", facts.LoanRequested, "2020-06-01", amount=30_000)
    clerk = Staff().user("clerk")
    stored = Proposal.objects.create(
        kind="transaction", reference="out", number="P1", payload=PAYOUT, proposed_by=clerk
    )

    assert acting.transact(clerk, payout(20_000)) == stored
    acting.approve(Staff().user("supervisor"), stored.pk)
    assert book.standing("P1").payable == 10_000


def test_a_fact_of_an_older_version_is_upgraded(monkeypatch):
    def upgrade(version, fields):
        return fields | {"amount": fields["sum"]}

    older = payloads.encode_transaction(payout(7)).replace('"amount"', '"sum"')
    monkeypatch.setattr(facts.PayoutMade, "version", facts.PayoutMade.version + 1)
    monkeypatch.setattr(facts.PayoutMade, "upgrade", upgrade)

    assert payloads.decode_transaction(older) == payout(7)


@pytest.mark.parametrize("kind", get_args(changes.AnyChange))
def test_a_stored_change_is_read(kind):
    tag = kind.__struct_config__.tag
    fields, values = CHANGES[tag]

    change = payloads.decode_change(f'{{"change": {{"change": "{tag}", {fields}}}}}')

    assert type(change) is kind
    held = [str(getattr(change, name)) for name in change.__struct_fields__]
    assert held[: len(values.split())] == values.split()
    assert payloads.decode_change(payloads.encode_change(change)) == change


def test_no_kind_of_change_is_dropped():
    assert {kind.__struct_config__.tag for kind in get_args(changes.AnyChange)} == set(CHANGES)
