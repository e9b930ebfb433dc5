"""A file takes the types that the API does, and the manual lists them as they are declared."""

import os
import re
from decimal import Decimal
from pathlib import Path

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.terms import Mode
from policyadmin.contracts.transaction_type import Approval, TransactionType
from policyadmin.intake.loading import Kind, load
from policyadmin.intake.reading import FaultyFile
from policyadmin.intake.reading.kinds.transactions import IN_FILES
from policyadmin.policies import transactions
from policyadmin.policies.transaction_types import TYPES
from tests.intake.loads import ANN, stored, take
from tests.support.book import TESTER, day

MANUAL = Path(__file__).parents[2] / "docs" / "transactions.md"


@pytest.fixture
def policy(db):
    take("policies", ANN)


def file_of(*rows):
    """Each row is a type and its columns. The references are T0, T1 and so on."""
    usual = {"policy_number": "P1", "date": "2020-04-01"}
    full = [{"reference": f"T{n}", **usual, "type": t, **more} for n, (t, more) in enumerate(rows)]
    columns = list(dict.fromkeys(column for row in full for column in row))
    lines = [columns, *([f'"{row.get(column, "")}"' for column in columns] for row in full)]
    return "\n".join(map(",".join, lines)).encode()


def loaded(*rows, **options):
    return load(Kind.TRANSACTIONS, file_of(*rows), TESTER, **options)


def causes(*rows, **options):
    before = stored()
    with pytest.raises(FaultyFile) as refused:
        loaded(*rows, **options)
    assert stored() == before
    return " ".join(fault.message for fault in refused.value.faults)


FINDINGS = {
    "suicide": "Yes",
    "birth_date": "2/23/1978",
    "sex": "male",
    "predeceased": "Lee, Bo; Cy Lee",
    "premium_rate": "12.345",
    "conditional_receipt": "y",
}
FOUND = {
    "suicide": True,
    "birth_date": day("1978-02-23"),
    "sex": "M",
    "predeceased": ("Lee, Bo", "Cy Lee"),
    "premium_rate": Decimal("12.345"),
    "conditional_receipt": True,
}


@pytest.mark.parametrize(
    ("word", "columns", "fact", "fields"),
    [
        ("payment", {"amount": "5"}, facts.PaymentReceived, {"amount": 5}),
        ("refund", {"amount": "5"}, facts.RefundRequested, {"amount": 5}),
        ("payout", {"amount": "5", "payee": "Bo"}, facts.PayoutMade, {"amount": 5, "payee": "Bo"}),
        ("overpayment_return", {"amount": "5"}, facts.OverpaymentReturned, {"amount": 5}),
        ("adjust", {"amount": "900"}, facts.AdjustmentRequested, {"annual_premium": 900}),
        ("cancel", {}, facts.CancellationRequested, {}),
        ("deliver", {}, facts.PolicyDelivered, {}),
        ("approve_claim", {}, facts.ClaimApproved, {}),
        ("approve_claim", FINDINGS, facts.ClaimApproved, FOUND),
        (
            "Change Mode",
            {"premium_mode": "Half-yearly"},
            facts.ModeChangeRequested,
            {"premium_mode": Mode.SEMIANNUAL},
        ),
        (
            "choose_options",
            {"automatic_premium_loan": "no", "nonforfeiture_option": "paid-up"},
            facts.OptionsChosen,
            {"automatic_premium_loan": False, "nonforfeiture_option": "paid_up"},
        ),
        (
            "extend_grace",
            {"until": "2020-07-01", "reason": "A flood"},
            facts.GraceExtensionGranted,
            {"until": day("2020-07-01"), "reason": "A flood"},
        ),
    ],
)
def test_a_row_becomes_its_fact_once(policy, word, columns, fact, fields):
    assert (loaded((word, columns)).new, loaded((word, columns)).new) == (1, 0)
    assert transactions.recorded("T0").fact == fact(reference="T0", on=day("2020-04-01"), **fields)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([("extend_grace", {"reason": "A flood"})], "needs until"),
        ([("choose_options", {"nonforfeiture_option": "paid_up"})], "needs automatic_premium_loan"),
        ([("pay_claim", {"amount": "5"})], "pay_claim takes no amount"),
        ([("cancel", {"until": "2020-07-01"})], "cancel takes no until"),
        ([("death", {"suicide": "yes"}), ("approve_claim", {})], "death takes no suicide"),
        ([("approve_claim", {"suicde": "yes"})], "Rename it if it is suicide"),
        ([("approve_claim", {"birth_date": "2/23/30"})], "century"),
        ([("approve_claim", {"premium_rate": "1200"})], "between 0 and 1,000"),
        ([("reassign", {"payment": "R9"})], "no fact with the reference R9"),
        ([("name_person", {})], "This is not known"),
    ],
)
def test_faults(policy, rows, cause):
    assert cause in causes(*rows)


def test_a_file_of_the_first_types_still_has_its_own_columns_left_out(policy):
    """The birth date would make the file day-first, and `mode` looks like `premium_mode`."""
    own = {"sex": "unknown", "payee": "#N/A", "birth_date": "23/2/1978", "mode": "web"}
    summary = loaded(("loan", {"amount": "5", "date": "4/1/2020", "reason": "A car", **own}))
    assert {warning.value for warning in summary.warnings} >= set(own)
    expected = facts.LoanRequested(reference="T0", on=day("2020-04-01"), amount=5)
    assert transactions.recorded("T0").fact == expected


def test_a_file_of_payments_may_call_them_payments(policy):
    assert take("payments", "R1,P1,2020-04-01,5,Payment", more=",type").new == 1
    with pytest.raises(FaultyFile, match="refund is no payment"):
        take("payments", "R2,P1,2020-04-01,5,refund", more=",type")


def test_a_payment_is_moved_and_keeps_its_date(policy):
    take("payments", "R1,P9,2020-03-10,100")
    first, again = (loaded(("reassign", {"payment": "R1"})) for _ in range(2))
    assert (first.rows, first.new, again.rows, again.new) == (1, 1, 1, 0)
    number, moved = transactions.recorded("T0")
    assert (number, moved.on, moved.amount, moved.replaces) == ("P1", day("2020-03-10"), 100, "R1")


@pytest.mark.parametrize(
    "row",
    [
        ("approve_claim", {}),
        ("pay_claim", {}),
        ("payout", {"amount": "5"}),
        ("extend_grace", {"until": "2020-07-01", "reason": "A flood"}),
        ("reassign", {"payment": "R1"}),
    ],
    ids=lambda row: row[0],
)
def test_only_the_operator_loads_what_may_need_a_second_person(policy, row):
    take("payments", "R1,P9,2020-03-10,100")
    assert "cannot be uploaded" in causes(row, by_operator=False)
    assert loaded(row).new == 1
    assert loaded(row, by_operator=False).new == 0


def test_a_policy_has_its_own_state_and_delivery_date(db):
    more = ",state,issue_state,delivery_date"
    take(
        "policies", f"{ANN},OH,California,2020-03-20", f"{ANN},OH,,".replace("P1", "P2"), more=more
    )
    moved, stayed = (transactions.recorded(f"issue:{number}").fact for number in ("P1", "P2"))
    assert (moved.state, moved.people.insured.address.state) == ("CA", "OH")
    assert (moved.delivered_on, stayed.delivered_on, stayed.state) == (
        day("2020-03-20"),
        None,
        "OH",
    )


def test_a_type_cannot_be_declared_without_its_safeguard():
    with pytest.raises(ValueError, match="who approves"):
        TransactionType("gift", facts.PayoutMade, "")
    with pytest.raises(ValueError, match="say why"):
        TransactionType("gift", facts.PolicyDelivered, "", approval=Approval.ALWAYS)


def _manual_row(kind):
    def named(field):
        return field.name + (f" (in a file, {field.column})" if field.file_column else "")

    required = [named(field) for field in kind.fields if field.required]
    optional = ", ".join(named(field) for field in kind.fields if not field.required)
    fields = ", ".join([*required, *([f"[{optional}]"] if optional else [])])
    return f"| `{kind.name}` | {kind.summary} | {fields} | {kind.approval.value} |\n"


def test_the_manual_lists_every_type():
    """REFRESH_SNAPSHOTS=1 rewrites the table."""
    page, rows = MANUAL.read_text(), "".join(map(_manual_row, IN_FILES.values()))
    before, listed, after = re.split(r"(?<=\|---\|---\|---\|---\|\n)((?:\|.*\n)*)", page)
    if os.environ.get("REFRESH_SNAPSHOTS"):
        MANUAL.write_text(before + (listed := rows) + after)
    assert listed == rows
    assert all(f"| `{name}` |" in after for name in TYPES.keys() - IN_FILES.keys())
