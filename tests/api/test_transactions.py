"""Every type of transaction, from its request to the policy."""

from decimal import Decimal

import pytest

from policyadmin.api.resources.transaction_types import ANY_TRANSACTION
from policyadmin.contracts import codec, facts
from policyadmin.contracts.events import Earned, Fact
from policyadmin.intake.loading import Kind, load
from policyadmin.ledger.models import LedgerEvent
from tests.api.calling import TODAY, Caller, answer, problem, transaction, write_paid_up_to_date

ANN = {"id": "ann", "name": "Ann Lee", "address": {"street": "1 Elm St", "state": "NY"}}
ISSUE = {
    "reference": ...,
    "policy_number": "N1",
    "product": "AL",
    "birth_date": "1985-01-20",
    "sex": "F",
    "face_amount": "50000",
    "people": {"insured": ANN},
}


def approve(caller, receipt, **body):
    return caller.post(f"proposals/{receipt['proposal']['id']}/approve/", body)


def after(receipt):
    return receipt["effects"][-1]["after"]


def test_every_fact_has_a_type():
    made = {variant.kind.fact for variant in ANY_TRANSACTION.variants.values()}
    known = {kind for kind in codec.EVENT_TYPES.values() if issubclass(kind, Fact)}
    automatic = {facts.GraceExtensionOwed, facts.WarningSent, facts.ClaimPaymentOrdered}
    automatic |= {facts.NumberReserved}
    automatic |= {kind for kind in known if issubclass(kind, Earned)}
    assert known - made - automatic == {Fact, facts.Receipt, facts.Disbursement}


def test_a_conversion_answers_with_both_policies(book, clerk):
    book.write("P1", "TERM-20", issued="2015-01-01", paid_to="2034-01-01")
    done = clerk.transact("convert", date="2020-01-01", product="PAR-WL", new_policy_number="N1")
    assert [effect["after"]["status"] for effect in done["effects"]] == ["converted", "in_force"]
    assert answer(clerk.get("policies/N1/"))["converted_from"] == "P1"
    assert answer(clerk.get("policies/P1/"))["converted_to"] == "N1"


def test_new_business_and_its_correction(policy, clerk):
    issued = clerk.transact("issue", **ISSUE, premium_mode="monthly")
    assert (issued["reference"], issued["effects"][0]["before"]) == ("issue:N1", None)
    assert after(issued)["death_benefit"] == "50000.00"
    assert clerk.read("policies/N1/people/")["insured"]["address"]["street"] == "1 Elm St"

    corrects = {"reference": "issue:N1", "date": TODAY, "reason": "The face was mis-keyed."}
    clerk.transact("issue", **ISSUE | {"reference": "C1", "face_amount": "5000"}, corrects=corrects)
    assert clerk.read("policies/N1/")["death_benefit"] == "5000.00"


def test_taking_on_a_policy_with_its_loan_and_no_endowment(policy, clerk):
    old = {"date": TODAY, "loan_balance": "300", "endowment": "0"}
    taken = {"date": "2010-01-20", "paid_to_date": "2021-01-20", "conversion": old}
    assert after(clerk.transact("issue", **ISSUE, **taken))["loan_balance"] == "300.00"


def test_a_quote_writes_nothing_and_is_what_is_then_posted(policy, clerk):
    events = LedgerEvent.objects.count()
    quote = answer(clerk.post("quotes/", transaction("loan", amount="1000.10")))
    assert LedgerEvent.objects.count() == events
    assert (quote["refusal"], quote["approval_reason"], quote["on_record"]) == (None, None, False)
    posted = clerk.transact("loan", amount="1000.10", quote_token=quote["quote_token"])
    assert posted["effects"] == quote["effects"]
    assert (after(posted)["loan_balance"], after(posted)["payable"]) == ("1000.10", "1000.10")
    assert after(clerk.transact("payout", amount="1000.10"))["payable"] == "0.00"
    repaid = clerk.transact("loan_repayment", amount="400.10", date="2020-06-02")
    assert after(repaid)["loan_balance"] == "600.00"


def test_a_stale_quote_posts_nothing(policy, clerk):
    loan = transaction("loan", amount="1000")
    token = answer(clerk.post("quotes/", loan))["quote_token"]
    clerk.transact("payment", amount="5")
    problem(clerk.post("transactions/", loan | {"quote_token": token}), 409, "quote_changed")
    assert clerk.read("policies/P1/")["loan_balance"] == "0.00"


def test_what_the_contract_refuses_is_explained_and_leaves_its_reference_free(policy, clerk):
    loan = transaction("loan", amount="9000000")
    reason = answer(clerk.post("quotes/", loan))["refusal"]
    assert problem(clerk.post("transactions/", loan), 400, "refused")["message"] == reason
    problem(clerk.post("transactions/", loan | {"policy_number": "NONE"}), 404, "not_found")
    clerk.transact("loan", amount="90")


def test_an_adjustment_by_premium(book, policy, clerk):
    write_paid_up_to_date(book, "A1", "AL")
    book.cycle("2021-03-01")
    adjusted = clerk.transact(
        "adjust", policy_number="A1", date="2021-03-01", annual_premium="3500"
    )
    assert "an annual premium of $3,500.00" in adjusted["effects"][0]["facts"][0]["sentence"]
    # Plans end at whole ages, so the premium is that of the best plan which this one buys.
    assert 3000 < Decimal(after(adjusted)["annual_premium"]) <= 3500
    assert after(adjusted)["death_benefit"] == "100000.00"


@pytest.mark.parametrize(
    ("kind", "status"),
    [("surrender", "surrendered"), ("paid_up", "paid_up"), ("extended_term", "extended_term")],
)
def test_stopping_premiums(book, policy, clerk, kind, status):
    book.cycle("2021-03-10")
    assert after(clerk.transact(kind, date="2021-03-10"))["status"] == status


def test_reinstating(book, policy, clerk):
    book.cycle("2021-06-01")
    asked = {"date": "2021-06-01", "evidence": "A paramedical exam."}
    needed = answer(clerk.post("quotes/", transaction("reinstate", **asked)))["amount_needed"]
    assert after(clerk.transact("reinstate", **asked, amount=needed))["status"] == "in_force"


def test_canceling_and_refunding(policy, clerk):
    clerk.transact("issue", **ISSUE)
    assert after(clerk.transact("cancel", policy_number="N1"))["status"] == "cancelled"
    clerk.transact("payment", amount="20")
    assert after(clerk.transact("refund", amount="15"))["suspense"] == "5.00"


def test_changing_terms_and_people(book, policy, clerk):
    clerk.transact("change_mode", premium_mode="quarterly")
    clerk.transact("choose_options", automatic_premium_loan=True, nonforfeiture_option="paid_up")
    clerk.transact("name_person", role="owner", person=ANN)
    clerk.transact("name_beneficiaries", beneficiaries=[{"name": "Bo", "share": "60"}])
    clerk.transact("update_person", policy_number=..., person=ANN | {"name": "Ann Roe"})
    people = clerk.read("policies/P1/people/")
    assert (people["owner"]["name"], people["payer"]) == ("Ann Roe", None)
    assert people["beneficiaries"] == [{"name": "Bo", "share": "60", "contingent": False}]
    assert book.view("P1").policy.automatic_premium_loan
    book.cycle("2021-03-01")
    assert clerk.read("policies/P1/")["premium_mode"] == "quarterly"


def test_unmatched_money_is_queued_until_it_is_reassigned(policy, clerk):
    stray = clerk.transact("payment", policy_number="P11", amount="80")
    assert "no policy P11" in stray["effects"][0]["warnings"][0]
    (item,) = clerk.everything("queue/", section="unmatched")
    assert (item["policy_number"], item["amount"]) == ("P11", "80.00")
    moved = clerk.transact("reassign", date=..., payment="PAYMENT", reason="Mis-keyed.")
    assert after(moved)["suspense"] == "80.00"
    assert clerk.everything("queue/", section="unmatched") == []


def test_a_claim_needs_a_second_person_to_approve_and_to_pay(policy, supervisor):
    second = Caller("supervisor", "sam")
    assert after(supervisor.transact("death"))["status"] == "death_claim"
    proposed = supervisor.transact("approve_claim", 202, predeceased=[])
    assert (proposed["state"], proposed["effects"]) == ("proposed", [])
    problem(approve(supervisor, proposed), 403, "forbidden")

    preview = second.read(f"proposals/{proposed['proposal']['id']}/preview/")
    problem(approve(second, proposed, quote_token="stale"), 409, "quote_changed")
    decided = answer(approve(second, proposed, quote_token=preview["quote"]["quote_token"]))
    assert (decided["state"], decided["decided_by"]) == ("approved", "user:sam")
    assert "approved" in supervisor.everything("queue/", section="claims")[0]["sentence"]

    answer(approve(second, supervisor.transact("pay_claim", 202)))
    paid = next(e for e in second.everything("policies/P1/events/") if e["name"] == "ClaimPaid")
    assert paid["recorded_by"] == "user:supervisor, approved by user:sam"
    assert supervisor.everything("queue/", section="claims") == []


def test_a_reversal_of_money_waits_and_may_be_withdrawn(policy, clerk, supervisor):
    clerk.transact("payment", amount="80")
    reversal = {"reverses": "PAYMENT", "reason": "Returned."}
    first = clerk.transact("reverse", 202, **reversal)["proposal"]["id"]
    assert answer(clerk.post(f"proposals/{first}/decline/", {"note": "Wrong."}))["note"] == "Wrong."
    problem(supervisor.post(f"proposals/{first}/approve/"), 409, "conflict")
    assert clerk.read("policies/P1/")["suspense"] == "80.00"

    again = clerk.transact("reverse", 202, reference="AGAIN", **reversal)
    assert clerk.everything("proposals/", state="pending") == [again["proposal"]]
    answer(approve(supervisor, again))
    assert clerk.read("policies/P1/")["suspense"] == "0.00"


def test_overpaid_money_comes_back(book, policy, clerk):
    clerk.transact("loan", amount="500")
    clerk.transact("payout", amount="500")
    book.reverse("P1", "LOAN", TODAY)
    book.cycle(TODAY)
    assert clerk.read("policies/P1/")["overpaid"] == "500.00"
    returned = clerk.transact("overpayment_return", amount="500", date="2020-06-02")
    assert after(returned)["overpaid"] == "0.00"


def test_a_row_of_a_file_and_a_request_are_the_same_fact(policy, clerk):
    row = b"reference,policy_number,date,type,amount\nLOAN,P1,2020-06-01,loan,500\n"
    load(Kind.TRANSACTIONS, row, "operator:test", name="loans.csv")
    problem(clerk.post("transactions/", transaction("loan", amount="501")), 409, "conflict")
    events = LedgerEvent.objects.count()
    assert clerk.transact("loan", 200, amount="500")["state"] == "posted"
    assert LedgerEvent.objects.count() == events


def test_only_a_supervisor_extends_grace_alone(book, policy, clerk, supervisor):
    book.cycle("2021-03-10")
    asked = {"date": "2021-03-10", "until": "2021-06-01", "reason": "A flood"}
    quotes = (c.post("quotes/", transaction("extend_grace", **asked)) for c in (clerk, supervisor))
    assert [bool(answer(quote)["approval_reason"]) for quote in quotes] == [True, False]
    clerk.transact("extend_grace", 202, **asked)
    supervisor.transact("extend_grace", reference="OWN", **asked)
    book.cycle("2021-06-01")
    assert clerk.read("policies/P1/")["status"] == "in_grace"


def test_an_issue_takes_its_delivery_date(book, policy, clerk):
    clerk.transact("issue", **ISSUE, date="2020-05-01", delivery_date="2020-05-09")
    assert str(book.view("N1").policy.delivered_on) == "2020-05-09"


@pytest.mark.parametrize(("given", "kept"), [("ny", "NY"), ("new york", "NY"), ("Ontario",) * 2])
def test_an_issue_records_its_state_by_postal_code(book, policy, clerk, given, kept):
    clerk.transact("issue", **ISSUE, date="2020-05-01", state=given)
    assert book.view("N1").policy.terms.state == kept
