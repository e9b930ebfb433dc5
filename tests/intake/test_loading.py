"""Files of policies, payments and transactions, into the real ledger."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal
from threading import Barrier, BrokenBarrierError

import pytest
from django.db import connection, transaction

from policyadmin.contracts import facts
from policyadmin.contracts.people import Address, Beneficiary, People, Person
from policyadmin.intake.loading import Kind, batches, load
from policyadmin.intake.models import Load
from policyadmin.intake.reading import FaultyFile
from policyadmin.policies import store
from policyadmin.policies.models import PolicyState
from policyadmin.refusal import Refusal
from tests.intake.loads import ANN, command, faults, stored, table, take
from tests.support.book import TESTER
from tests.support.processes import wait_for

PAID = {"more": ",paid_to_date"}


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(batches, "BATCH_ROWS", 2)


def test_a_load_is_recorded_and_a_second_changes_nothing(book):
    take("policies", ANN)
    rows = ("R1,P1,2020-03-10,100.25", "R2,P9,2020-03-11,50")
    take("payments", *rows)
    kept = Load.objects.get(kind="payments")
    assert (kept.loaded_by, kept.rows, kept.new) == (TESTER, 2, 2)
    assert kept.sha256 == hashlib.sha256(table("payments", *rows)).hexdigest()
    assert kept.totals == {"amount": "150.25"}
    assert [(w["line"], "no policy P9" in w["message"]) for w in kept.warnings] == [(3, True)]

    before = stored(but=["intake_load"])
    assert (take("payments", *rows).repeated, take("policies", ANN).repeated) == (2, 1)
    assert stored(but=["intake_load"]) == before


@pytest.mark.parametrize(
    ("kind", "row"),
    [("policies", ANN), ("payments", "R1,P1,2020-03-10,5"), ("prices", "EQUITY,2020-01-02,5")],
)
def test_a_dry_run_counts_and_writes_nothing(book, kind, row):
    before = stored()
    assert take(kind, row, dry_run=True).new == 1
    assert stored() == before
    assert take(kind, row).new == 1


def test_faults_of_form_and_of_reference_come_together(book, small_batches):
    take("policies", ANN)
    found = faults(
        "policies",
        "P2,NOPE,Bo,1980-02-03,M,2020-03-10,50000",
        "P3,COL-WL,Bo,1940-02-03,M,2020-03-10,50000",
        "P4,AL,Bo,1980-02-03,M,2020-03-10,50000",
        "P5,AL,Bo,1980-02-30,M,2020-03-10,50000",
        "P6,AL,Bo,1980-02-03,M,2020-03-10,-50000",
        ANN.replace("50000", "60000"),
    )
    causes = {2: "no product NOPE", 3: "issue age 80", 5: "date", 6: "negative", 7: "face_amount"}
    assert found.keys() == causes.keys()
    assert all(cause in found[line] for line, cause in causes.items()), found


def test_a_reference_is_never_reused_even_by_another_kind(book):
    take("policies", ANN)
    take("payments", "R1,P1,2020-03-10,100")
    assert "other content" in faults("payments", "R1,P1,2020-03-10,101")[2]
    assert "other content" in faults("transactions", "R1,P1,2020-03-10,loan,100,")[2]


def test_one_bad_row_in_the_last_thousand_writes_nothing(book):
    take("policies", ANN)
    take("payments", "R4500,P1,2020-03-10,1")
    rows = [f"R{n},P{n % 50},2020-03-10,2" for n in range(5000)]
    assert list(faults("payments", *rows)) == [4502]


def test_a_faulty_batch_does_not_fault_the_rows_that_refer_to_it(book, small_batches):
    take("policies", ANN)
    rows = ("L1,P1,2021-01-01,loan,5,", "L2,P9,2021-01-01,loan,5,", "X,P1,2021-02-01,reverse,,L1")
    assert faults("transactions", *rows) == {3: "There is no policy P9."}


def test_reversals_may_come_before_their_targets(book, small_batches):
    take("policies", f"{ANN},2024-03-10", **PAID)
    take(
        "transactions",
        "X2,P1,2023-06-03,reverse,,X1",
        "X1,P1,2023-06-02,reverse,,L1",
        "X3,P1,2023-06-02,reverse,,L2",
        "L1,P1,2023-06-01,loan,10,",
        "L2,P1,2023-06-01,loan,20,",
    )
    book.cycle("2023-07-01")
    assert book.standing("P1").loan_balance == 10
    circle = ("Y1,P1,2023-06-03,reverse,,Y2", "Y2,P1,2023-06-03,reverse,,Y1")
    assert list(faults("transactions", *circle)) == [2, 3]


def test_each_type_of_transaction_becomes_its_fact(book):
    take("policies", ANN)
    on = date(2021, 1, 1)
    expected = {
        "adjust,900,,": facts.AdjustmentRequested(reference="0", on=on, annual_premium=900),
        "loan,5,,": facts.LoanRequested(reference="1", on=on, amount=5),
        "loan_repayment,4,,": facts.LoanRepaymentReceived(reference="2", on=on, amount=4),
        "surrender,,,": facts.SurrenderRequested(reference="3", on=on),
        "death,,,": facts.DeathReported(reference="4", on=on),
        "paid_up,,,": facts.NonforfeitureElected(reference="5", on=on, option="paid_up"),
        "extended_term,,,": facts.NonforfeitureElected(
            reference="6", on=on, option="extended_term"
        ),
        'reinstate,7,,"Exam of\nJune 1"': facts.ReinstatementRequested(
            reference="7", on=on, amount=7, evidence="Exam of June 1"
        ),
    }
    rows = (f"{fact.reference},P1,{on},{rest}" for rest, fact in expected.items())
    take("transactions", *rows, more=",evidence")
    assert list(book.view("P1").history.facts.values())[1:] == list(expected.values())


def test_contact_details_belong_to_the_owner_or_else_the_insured(book):
    more = ",owner_name,owner_id,address,city,state,zip,email,beneficiary"
    contact = '"1 Elm St\nApt 2",Fresno,California,93650,a@example.com,Cy Lee'
    other = ANN.replace("P1", "P2")
    take("policies", f"{ANN},,,{contact}", f"{other},Bo Lee,C7,{contact}", more=more)
    details = (Address("1 Elm St, Apt 2", "Fresno", "CA", "93650"), "a@example.com")
    heirs = (Beneficiary("Cy Lee"),)
    own, owned = book.view("P1").policy, book.view("P2").policy
    assert own.people == People(Person("P1:insured", "Ann Lee", *details), beneficiaries=heirs)
    assert owned.people == People(
        Person("P2:insured", "Ann Lee"), Person("C7", "Bo Lee", *details), beneficiaries=heirs
    )
    assert own.terms.state == owned.terms.state == "CA"


def test_ids_that_contradict_the_names_are_refused(book):
    rows = (f"{ANN},,C1,C2", f"{ANN.replace('P1', 'P2')},Bo Lee,C1,C1")
    found = faults("policies", *rows, more=",owner_name,owner_id,insured_id")
    assert "needs an owner_name" in found[2]
    assert "different names" in found[3]


def test_a_conversion_brings_its_balances(book):
    more = ",paid_to_date,conversion_date,loan_balance,suspense"
    summary = take("policies", f"{ANN},2025-03-10,2024-06-01,100.50,20", more=more)
    book.cycle("2024-06-01")
    standing = book.standing("P1")
    assert (standing.loan_balance, standing.suspense) == (Decimal("100.50"), 20)
    assert summary.totals["loan_balance"] == Decimal("100.50")


@pytest.mark.parametrize("cycle_between", [False, True])
def test_a_reversed_issue_can_be_loaded_again_corrected(book, cycle_between):
    wrong, right = f"{ANN},2024-03-10", f"{ANN.replace('50000', '5000')},2024-03-10"
    take("policies", wrong, **PAID)
    book.cycle("2021-01-01")
    take("transactions", "X1,P1,2021-01-01,reverse,,issue:P1")
    if cycle_between:
        book.cycle("2021-01-01")
    assert take("policies", right, **PAID).new == 1
    book.cycle("2021-01-02")
    assert (book.standing("P1").status, book.standing("P1").death_benefit) == ("in_force", 5000)
    assert [take("policies", row, **PAID).new for row in (wrong, right)] == [0, 0]
    assert "Correct or reverse" in faults("policies", right.replace("Ann", "Anne"), **PAID)[2]


def test_an_option_that_would_be_ignored_is_refused(book):
    with pytest.raises(Refusal, match="payments takes no fund"):
        take("payments", "R1,P1,2020-03-10,5", fund="EQUITY")


def test_a_file_of_loans_cannot_be_loaded_as_payments(book):
    assert "loan is no payment" in faults("payments", "L1,P1,2021-01-01,500,Loan", more=",type")[2]
    assert take("payments", "R1,P1,2021-01-01,500,check", more=",type").new == 1


def test_the_warning_of_an_assumed_date_order_comes_last_however_many_others(book, tmp_path):
    path = tmp_path / "payments.csv"
    path.write_bytes(table("payments", *["R1,P1,2020-03-10,5"] * 1100, "R2,P1,3/4/2020,5"))
    *earlier, last = command("load", "payments", path).splitlines()
    assert last.startswith("Warning: No date in this file shows")
    assert "--day-first" in last
    assert "... and 1,051 more warnings." in earlier
    assert "No date in this file" not in command("load", "payments", path, "--month-first")


def in_own_connection(work, *arguments):
    try:
        return work(*arguments)
    finally:
        connection.close()


@pytest.mark.django_db(transaction=True)
def test_two_loads_in_opposite_orders_take_turns(small_batches):
    halfway, met = Barrier(2), []

    def wait_for_the_other(line, lines):
        try:
            met.append(halfway.wait(0.5))
        except BrokenBarrierError:
            return

    def pay(name, numbers):
        content = table("payments", *(f"{name}{n},P{n},2020-01-01,1" for n in numbers))
        return load(Kind.PAYMENTS, content, TESTER, progress=wait_for_the_other).new

    with ThreadPoolExecutor() as pool:
        counts = pool.map(in_own_connection, [pay, pay], "AB", ["1234", "4321"])
        assert list(counts) == [4, 4]
    assert not met
    assert set(PolicyState.objects.values_list("unapplied", flat=True)) == {2}


@pytest.mark.django_db(transaction=True)
def test_a_load_that_crosses_a_clerk_starts_again(small_batches):
    rows = [f"R{n},P{n},2020-01-01,1" for n in "3412"]
    take("payments", *(f"Q{row}" for row in rows))
    lines, clerk = [], []

    def take_both():
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET LOCAL deadlock_timeout = '1min'")
            store.lock(["P1"])
            store.lock(["P3"])

    def someone_waits():
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT 1 FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))"
            )
            return cursor.fetchone()

    def let_the_clerk_in(line, _):
        lines.append(line)
        if not clerk:
            clerk.append(pool.submit(in_own_connection, take_both))
            wait_for(someone_waits)

    with ThreadPoolExecutor() as pool:
        summary = load(Kind.PAYMENTS, table("payments", *rows), TESTER, progress=let_the_clerk_in)
    clerk[0].result()
    assert (lines, summary.rows, summary.new) == ([3, 3, 5], 4, 4)


def test_the_command_exits_alike_with_and_without_dry_run(cli, tmp_path):
    bad, good = tmp_path / "bad.csv", tmp_path / "good.csv"
    bad.write_bytes(table("policies", ANN, "P2,NOPE,Bo,1980-02-03,M,2020-03-10,50000"))
    good.write_bytes(table("payments", 'R1,P1,01/02/2020,"1.250"'))
    refusal = cli("load", "policies", bad, status=1).stderr
    assert "line 3: There is no product NOPE" in refusal
    assert cli("load", "policies", bad, "--dry-run", status=1).stderr == refusal
    summary = cli.json("load", "payments", good, "--day-first", "--decimal-comma")
    assert (summary["name"], summary["totals"]) == ("good.csv", {"amount": "1250.00"})
    assert "future" in cli("cycle", "--through", "2200-01-01", status=1).stderr


@pytest.mark.parametrize(
    ("column", "cell"), [("issue_state", "NY"), ("delivery_date", "2020-03-20")]
)
def test_a_column_that_the_first_release_ignored_is_named_on_loading_again(book, column, cell):
    take("policies", ANN)
    with pytest.raises(FaultyFile, match=rf"\({column}\)\. Release 0\.1\.0 ignored"):
        take("policies", f"{ANN},{cell}", more=f",{column}")
