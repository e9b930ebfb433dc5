"""Form, quote, confirm. The amounts expected follow from the premiums and dates given here."""

from decimal import Decimal

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.people import Address, Beneficiary, People, Person
from policyadmin.ledger.models import LedgerEvent
from policyadmin.office.desk import kinds
from policyadmin.office.links import policy_url, url
from tests.office.clerking import approve, confirm, link, quote, submit, text_of, transact
from tests.support.book import day

ANN = Person("ann", "Ann Lee", Address("1 Elm St", "Dayton", "OH", "45402"))


@pytest.fixture
def clerk(book, staff):
    """P1 is in force and G1 is in grace; E1 has been on extended term since May 10, 2019."""
    people = People(ANN, beneficiaries=(Beneficiary("Bo"), Beneficiary("Cy")))
    terms = {"issued": "2010-05-10", "face": 50_000, "premium": 600}
    book.write("P1", "AL", paid_to="2021-05-10", people=people, **terms)
    book.write("G1", "AL", paid_to="2020-05-10", people=People(ANN), **terms)
    book.write("E1", "AL", paid_to="2019-05-10", **terms)
    book.cycle("2020-06-01")
    return staff.client("clerk")


def recorded(name):
    return LedgerEvent.objects.filter(name=name)


def test_a_quote_writes_nothing_and_a_double_click_posts_once(clerk, book):
    events = LedgerEvent.objects.count()
    quoted = quote(clerk, "G1", "payment", amount="$600", own_reference="CHK 77")
    assert "Status In grace In force Paid to May 10, 2020 May 10, 2021" in text_of(quoted)
    assert LedgerEvent.objects.count() == events

    assert "Posted. A payment of $600.00 was received." in text_of(confirm(quoted))
    assert "Already posted" in text_of(confirm(quoted))
    (payment,) = recorded("PaymentReceived")
    assert (payment.reference, payment.recorded_by) == ("CHK 77", "user:clerk")
    assert book.standing("G1").paid_to_date == day("2021-05-10")


def test_a_policy_that_changed_since_the_quote_is_quoted_afresh(clerk, book):
    stale = quote(clerk, "P1", "loan", amount="1,000.00")
    book.post("P1", facts.LoanRequested, "2020-06-01", amount=200)

    fresh = confirm(stale)
    assert "The policy has changed since it was quoted." in text_of(fresh)
    assert "Loan 200.00 1,200.00" in text_of(fresh)
    assert book.standing("P1").loan_balance == 200
    confirm(fresh)
    assert book.standing("P1").loan_balance == 1200


def test_a_field_altered_after_the_quote_is_not_posted_unseen(clerk, book):
    quoted = quote(clerk, "P1", "loan", amount="100")
    assert "Loan 0.00 900.00" in text_of(submit(quoted, "token", amount="900"))
    assert book.standing("P1").loan_balance == 0


def test_a_refusal_and_a_change_of_mind_both_return_to_what_was_typed(clerk):
    refused = quote(clerk, "P1", "loan", amount="49,000")
    assert 'role="alert"' in refused.text
    assert 'value="49,000"' in refused.text
    assert 'value="250"' in submit(submit(refused, amount="250"), "edit").text
    assert not recorded("LoanRequested")


@pytest.mark.parametrize("typed", ["1,00", "12,34.50", "0", "-5", "1.005", "NaN", "1e30", "ten"])
def test_a_doubtful_amount_is_never_guessed_at(clerk, typed):
    assert 'id="id_amount_error"' in quote(clerk, "P1", "payment", amount=typed).text


def test_a_backdated_payment_shows_what_it_undoes(clerk, book):
    quoted = quote(clerk, "E1", "payment", amount="600", on="2019-05-20")
    assert "Will be undone" in text_of(quoted)
    assert "Status Extended term In grace" in text_of(quoted)
    confirm(quoted)
    assert book.standing("E1").paid_to_date == day("2020-05-10")


def test_a_loan_is_paid_out_and_repaid_and_spare_money_refunded(clerk, book):
    transact(clerk, "P1", "loan", amount="1000")
    transact(clerk, "P1", "payout")
    for _ in range(4):  # On one day, each must fall after the loan.
        transact(clerk, "P1", "repayment", amount="100")
    transact(clerk, "P1", "payment", amount="30")
    transact(clerk, "P1", "refund")
    now = book.standing("P1")
    assert (now.loan_balance, now.suspense, now.payable) == (600, 0, 30)


def test_a_payout_that_loses_its_footing_is_taken_back(clerk, book):
    loan = book.post("P1", facts.LoanRequested, "2020-06-01", amount=300).facts[0]
    transact(clerk, "P1", "payout")
    book.post("P1", facts.FactReversed, "2020-06-01", reverses=loan.reference, reason="Wrong.")
    assert book.standing("P1").overpaid == 300
    transact(clerk, "P1", "overpayment")
    assert book.standing("P1").overpaid == 0


def test_the_reinstatement_form_gives_the_cost(clerk, book):
    # Two premiums at 6%, for a year and 22 days and for 22 days.
    cost = f"{600 * 1.06 ** (1 + 22 / 365) + 600 * 1.06 ** (22 / 365):,.2f}"
    form = clerk.get(url("transact", "E1", "reinstate"))
    assert f"it takes ${cost}" in text_of(form)
    assert f"The amount must be ${cost}." in text_of(submit(form, amount="5", evidence="Exam"))
    confirm(submit(form, evidence="Exam"))
    assert book.standing("E1").status == "in_force"


def test_changes_of_mode_options_and_plan(clerk, book):
    transact(clerk, "P1", "mode", premium_mode="monthly")
    transact(clerk, "P1", "options", nonforfeiture_option="paid_up", automatic_premium_loan="on")
    unproven = quote(clerk, "P1", "adjust", face_amount="80,000", premium_to_age="65")
    assert "needs evidence of insurability" in text_of(unproven)
    confirm(submit(unproven, evidence="Exam"))
    policy = book.view("P1").policy
    assert (policy.next_mode, policy.nonforfeiture_option) == ("monthly", "paid_up")
    assert policy.automatic_premium_loan
    assert (policy.change.face_amount, policy.change.premium_to_age) == (80_000, 65)


def test_an_election_a_surrender_and_a_cancellation(clerk, book):
    book.write("N1", "AL", issued="2020-05-28", premium=600)
    book.pay("N1", "2020-05-28", 600)
    book.cycle("2020-06-01")
    transact(clerk, "G1", "elect", option="paid_up")
    transact(clerk, "P1", "surrender")
    transact(clerk, "N1", "cancel")
    statuses = [book.standing(number).status for number in ("G1", "P1", "N1")]
    assert statuses == ["paid_up", "surrendered", "cancelled"]
    assert book.standing("N1").payable == 600


def test_a_claim_goes_from_report_through_two_approvals_to_payment(clerk, staff, book):
    supervisor = staff.client("supervisor")
    transact(clerk, "P1", "death", on="2020-05-09")
    proposal = transact(clerk, "P1", "approve-claim", predeceased="Cy")
    assert "someone else must approve" in text_of(proposal)
    assert "Died May 9, 2020 Contestable No Beneficiaries Bo, Cy" in text_of(proposal)
    assert link(clerk.get(url("index")), "Waits for approval") == proposal.request["PATH_INFO"]
    assert not book.view("P1").policy.claim.approved
    approve(supervisor, proposal)

    quoted = quote(clerk, "P1", "pay-claim")
    proceeds = book.view("P1").policy.claim.proceeds
    total = proceeds + round(proceeds * Decimal("0.03") * 23 / 365, 2)
    assert f"${total:,} to Bo." in text_of(quoted)
    assert "Approved and posted." in text_of(approve(supervisor, confirm(quoted)))
    assert book.view("P1").policy.claim.paid
    page = text_of(clerk.get(policy_url("P1")))
    assert "Did not survive Cy" in page
    assert f"Plus interest ${total - proceeds:,} Paid ${total:,} to Bo" in page
    assert recorded("ClaimPaid").get().recorded_by == "user:clerk, approved by user:supervisor"


def test_parties_are_named_reused_and_removed(clerk, book):
    quoted = quote(clerk, "P1", "party", role="owner", name="Dee Fox", state="oh")
    confirm(quoted)
    assert "Already posted" in text_of(confirm(quoted))
    transact(clerk, "P1", "party", role="payer", who="id:ann")
    people = book.view("P1").policy.people
    assert (people.owner.name, people.owner.address.state, people.payer) == ("Dee Fox", "OH", ANN)
    transact(clerk, "P1", "party", role="payer", who="nobody")
    assert book.view("P1").policy.people.payer is None
    assert "Give the new person's name." in text_of(quote(clerk, "P1", "party", role="owner"))


def test_beneficiaries_shares_must_add_up(clerk, book):
    short = quote(clerk, "P1", "beneficiaries", share_1="60", share_2="30")
    assert "must add up to 100" in text_of(short)
    confirm(submit(short, share_2="40", name_3="Di", rank_3="contingent"))
    assert book.view("P1").policy.people.beneficiaries == (
        Beneficiary("Bo", Decimal(60)),
        Beneficiary("Cy", Decimal(40)),
        Beneficiary("Di", contingent=True),
    )


def test_new_details_reach_every_policy_of_the_person(clerk, book):
    form = clerk.get(link(clerk.get(url("person", "ann")), "Change their details"))
    confirm(submit(form, street="9 Oak Ave"))
    moved = Address("9 Oak Ave", "Dayton", "OH", "45402")
    assert [book.view(n).policy.people.insured.address for n in ("P1", "G1")] == [moved, moved]


NEW = {"number": "N/2", "product": "AL", "face_amount": "20,000", "birth_date": "1980-01-15"}


def test_a_policy_is_taken_on_and_its_mis_keyed_face_corrected(clerk, book):
    position = {"paid_to_date": "2021-03-01", "loan_balance": "500", "on": "2008-03-01"}
    typed = NEW | position | {"insured_name": "Eve Ng", "insured_state": "CA", "sex": "F"}
    undated = submit(clerk.get(url("new_business")), **typed)
    assert "Give the day on which the position below stood." in text_of(undated)
    quoted = submit(undated, conversion_date="2020-04-01")
    page = confirm(quoted)
    assert "Already posted" in text_of(confirm(quoted))
    first = book.view("N/2").policy.terms
    assert (first.reference, first.state, first.conversion.loan_balance) == ("issue:N/2", "CA", 500)

    form = clerk.get(link(page, "Correct the issue"))
    quoted = submit(form, face_amount="25,000", reason="Misread")
    confirm(quoted)
    assert "Already posted" in text_of(confirm(quoted))
    second = book.view("N/2").policy.terms
    differing = {n for n in first.__struct_fields__ if getattr(first, n) != getattr(second, n)}
    assert differing == {"reference", "replaces", "face_amount"}
    assert book.standing("N/2").death_benefit == 25_000


def test_a_new_policy_for_a_known_person_is_theirs(clerk, book):
    form = clerk.get(url("person_transaction", "ann", "own"))
    confirm(submit(form, **NEW, insured_name="Eve Ng", sex="F"))
    assert book.view("N/2").policy.people.owner == ANN


def test_a_number_in_use_is_refused(clerk):
    typed = NEW | {"number": "P1", "insured_name": "Eve Ng", "sex": "F"}
    assert "already on record" in text_of(submit(clerk.get(url("new_business")), **typed))


def test_a_returned_payment_is_reversed_by_two_people_and_stays_linked(clerk, staff, book):
    page = transact(clerk, "G1", "payment", amount="600")
    sent = confirm(submit(clerk.get(link(page, "Reverse")), reason="The check bounced."))
    approve(staff.client("supervisor"), sent)
    assert book.standing("G1").status == "in_grace"
    reversal = recorded("FactReversed").get().sequence
    followed = clerk.get(link(clerk.get(policy_url("G1")), f"Reversed by entry {reversal}"))
    assert f'id="entry-{reversal}" open' in followed.text


@pytest.mark.parametrize(
    ("number", "offered"),
    [
        ("P1", "payment loan adjust mode options elect beneficiaries party surrender death"),
        ("E1", "payment extend-grace reinstate beneficiaries party surrender death"),
    ],
)
def test_the_menu_suits_the_policy_and_the_role(clerk, staff, number, offered):
    def menu(client):
        page = client.get(policy_url(number)).text
        return [slug for slug in kinds.ON_POLICY if url("transact", number, slug) in page]

    assert menu(clerk) == offered.split()
    assert menu(staff.client("viewer")) == []


def test_every_form_opens_and_is_refused_plainly_on_an_ended_policy(clerk, book):
    book.post("P1", facts.SurrenderRequested, "2020-05-20")
    for slug in kinds.ON_POLICY.keys() - {"payment", "payout", "repayment", "death", "overpayment"}:
        typed = {"amount": "5", "evidence": "Exam", "face_amount": "9000", "name": "Al"}
        typed |= {"until": "2020-08-01", "reason": "A storm", "began": "2020-01-01"}
        typed |= {"product": "WL-2017", "new_policy_number": "N1"}
        assert 'class="note bad"' in quote(clerk, "P1", slug, **typed).text, slug


def test_a_conversion_quotes_both_policies_and_links_them(clerk, book):
    book.write("T1", "TERM-20", issued="2015-01-01", paid_to="2021-01-01")
    book.cycle("2020-06-01")
    quoted = quote(clerk, "T1", "convert", product="PAR-WL", new_policy_number="N1")
    assert "Status In force Converted" in text_of(quoted)
    assert "The policy was issued at age 41" in text_of(quoted)
    assert "Converted to N1" in text_of(confirm(quoted))
    page = text_of(clerk.get(policy_url("N1")))
    assert "Converted from T1" in page
    assert "Correct the issue" not in page
    refused = clerk.get(url("fact", book.view("N1").policy.terms.reference, "correct"), follow=True)
    assert "follow from the conversion of policy T1" in text_of(refused)


def test_a_clerks_extension_of_grace_waits_for_a_supervisor(clerk, staff, book):
    quoted = quote(clerk, "G1", "extend-grace", until="2020-08-01", reason="A flood")
    assert "Only a supervisor may extend grace" in text_of(quoted)
    sent = confirm(quoted)
    assert not recorded("GraceExtensionGranted")
    approve(staff.client("supervisor"), sent)
    book.cycle("2020-08-01")
    assert book.standing("G1").status == "in_grace"


def test_a_supervisor_undoes_a_lapse_alone_and_a_clerk_cannot_take_that_back(clerk, staff, book):
    book.cycle("2020-07-01")
    assert book.standing("G1").status == "extended_term"
    supervisor = staff.client("supervisor")
    transact(supervisor, "G1", "extend-grace", until="2020-08-01", reason="A flood")
    assert book.standing("G1").status == "in_grace"
    form = clerk.get(url("fact", recorded("GraceExtensionGranted").get().reference, "reverse"))
    assert "Sent for approval" in text_of(confirm(submit(form, reason="No flood.")))


@pytest.mark.parametrize("at_issue", [True, False])
def test_delivery_is_offered_until_it_is_recorded(clerk, book, at_issue):
    typed = NEW | {"on": "2020-05-20", "delivered_on": "2020-05-25" if at_issue else ""}
    page = confirm(submit(clerk.get(url("new_business")), **typed, insured_name="Eve Ng", sex="F"))
    if not at_issue:
        form = clerk.get(link(page, "Record the delivery"))
        page = confirm(submit(form, on="2020-05-25"))
    assert book.view("N/2").policy.delivered_on == day("2020-05-25")
    assert "Record the delivery" not in text_of(page)
