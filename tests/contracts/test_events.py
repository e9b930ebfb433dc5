"""What each event says, and reading events that an earlier release recorded."""

from decimal import Decimal

import pytest

from policyadmin.contracts import codec, facts, history, holds, market
from policyadmin.contracts.catalogue import BusinessDateMoved
from policyadmin.contracts.engine import advance
from policyadmin.contracts.events import Entry, Phase
from policyadmin.contracts.people import Beneficiary, Person
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.servicing.debt import DebtCovered
from policyadmin.contracts.servicing.loans import LoanInterestAdded
from policyadmin.contracts.servicing.status import ClerkAlerted
from policyadmin.contracts.terms import Mode
from policyadmin.reference import product_files
from tests.simulation.economy import reference_data
from tests.support.book import Book, day, written


def says(told, expected, **terms):
    """Each of `expected` is among the sentences of this history."""
    issue = written("P", "AL", issued="2001-05-10", premium=600, product_version=1, **terms)
    book = Book()
    events = [issue, *(book.fact(kind, on, **fields) for kind, on, fields in told)]
    entries = advance(Policy(issue), events, reference_data([]), day("2030-01-01")).entries
    said = {event.sentence() for event in [*events, *(entry.consequence for entry in entries)]}
    assert [sentence for sentence in expected if sentence not in said] == [], sorted(said)


def test_premiums_people_and_payouts():
    says(
        [
            (facts.PaymentReceived, "2001-05-10", {"amount": 599}),
            (facts.ModeChangeRequested, "2001-06-01", {"premium_mode": Mode.QUARTERLY}),
            (facts.PersonNamed, "2001-06-02", {"role": "third_party", "person": Person("2", "Al")}),
            (facts.PersonUpdated, "2001-06-03", {"person": Person("2", "Alf")}),
            (facts.PersonNamed, "2001-06-04", {"role": "third_party"}),
            (facts.PaymentReceived, "2001-07-01", {"amount": 9}),
            (facts.RefundRequested, "2001-07-02", {"amount": 9}),
            (facts.PayoutMade, "2001-07-03", {"amount": 12}),
            (facts.OverpaymentReturned, "2001-07-04", {"amount": 3}),
            (facts.CancellationRequested, "2002-07-01", {}),
        ],
        [
            "A policy of AL for $10,000.00 on the life of Insured P was written.",
            "The policy was issued at age 35, for $600.00 a year.",
            "The annual premium of $600.00 fell due on May 10, 2001.",
            "A payment of $599.00 was received.",
            "$9.00 was credited to the policy's suspense.",
            "$599.00 paid the premium due on May 10, 2001, and $1.00 was forgiven.",
            "The owner asked for quarterly premiums.",
            "Premiums will be quarterly from May 10, 2002.",
            "Al was named as third party.",
            "New details were given for Alf.",
            "The third party was removed.",
            "A refund of $9.00 from suspense was requested.",
            "$9.00 in suspense became payable as a refund.",
            "$12.00 was paid to the owner.",
            "$9.00 of what was payable has been paid.",
            "$3.00 was paid out beyond what the contract made payable, and is owed to the company.",
            "$3.00 that had been overpaid came back.",
            "$3.00 that had been overpaid was recovered.",
            "$156.00 due on May 10, 2002 is unpaid. Grace lasts at least through June 10, 2002.",
            "The status went from in force to in grace: the premium due on 2002-05-10 is unpaid.",
            "The owner returned the policy for a refund.",
            "Refused. A cancellation is not possible: the policy has lapsed.",
        ],
    )


def test_loans_default_and_reinstatement():
    options = {"automatic_premium_loan": True, "nonforfeiture_option": "paid_up"}
    says(
        [
            (facts.OptionsChosen, "2010-01-01", options),
            (facts.LoanRequested, "2010-05-10", {"amount": 100}),
            (facts.LoanRepaymentReceived, "2011-05-10", {"amount": 108}),
            (facts.NonforfeitureElected, "2012-05-10", {"option": "paid_up"}),
            (facts.ReinstatementRequested, "2013-05-10", {"amount": 1236}),
            (facts.SurrenderRequested, "2013-05-10", {}),
        ],
        [
            "The premium of $600.00 due on May 10, 2001 counts as paid, "
            "as the policy was taken on with it paid.",
            "The owner chose what happens if a premium is left unpaid.",
            "If a premium is left unpaid, it will be borrowed, or failing that "
            "the cash value will buy reduced paid-up insurance.",
            "The owner asked to borrow $100.00.",
            "A loan of $100.00 at 8% was granted.",
            "Interest of $8.00 to May 10, 2011 was added to the loan.",
            "A loan repayment of $108.00 was received.",
            "$108.00 repaid the loan in full.",
            "$600.00 was lent at 8% to pay the premium due on May 10, 2011.",
            "The owner chose reduced paid-up insurance.",
            "Premiums stopped with effect from May 10, 2012, "
            "with a cash value of $1,613.36 and a debt of $648.00.",
            "$965.36 bought $2,054.72 of reduced paid-up insurance.",
            "On May 10, 2013 coverage of $2,054.72 continued without premiums, worth $988.10.",
            "The owner asked for reinstatement, and sent $1,236.00.",
            "The plan was restored as it stood on May 10, 2012, with its debt of $648.00.",
            "The policy was reinstated for arrears of $1,200.00 and interest of $36.00.",
            "The owner asked to surrender the policy.",
            "The policy was surrendered. Its cash value of $2,388.45, less $699.84 owed, "
            "leaves $1,688.61 payable.",
        ],
        paid_to="2011-05-10",
    )


def test_a_claim():
    says(
        [
            (facts.BeneficiariesNamed, "2002-01-01", {"beneficiaries": (Beneficiary("Ann"),)}),
            (facts.AdjustmentRequested, "2002-01-01", {"face_amount": 20_000, "plan": "life"}),
            (facts.DeathReported, "2002-05-09", {}),
            (facts.ClaimApproved, "2002-06-01", {"suicide": True}),
            (facts.ClaimPaid, "2003-05-09", {"amount": 618}),
        ],
        [
            "The owner named the beneficiaries: Ann.",
            "The owner asked for a face of $20,000.00 and the life plan.",
            "The insured was reported to have died on May 9, 2002.",
            "A contestable claim was opened on a death benefit of $10,000.00, "
            "with proceeds of $10,001.64.",
            "The death claim was approved.",
            "The claim was admitted for $600.00, the premiums paid, under the suicide clause.",
            "The claim was settled for $618.00, with 365 days' interest at 3%: $618.00 to Ann.",
            "$618.00 was paid on the death claim.",
        ],
        paid_to="2002-05-10",
    )


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({}, "The policy was canceled. A refund of premiums of $0.00 is payable."),
        ({"paid_to": "2003-05-10"}, "The extended term insurance ran out on April 20, 2007."),
        (
            {"paid_to": "2003-05-10"},
            "$148.55 bought $10,000.00 of extended term insurance until April 20, 2007.",
        ),
        (
            {"paid_to": "2011-05-10", "plan": "term", "premium_to_age": 45},
            "The plan reached its end with no value.",
        ),
        (
            {"paid_to": "2011-05-10", "plan": "endowment", "premium_to_age": 45},
            "The policy matured. Its closing value of $10,000.00 is payable.",
        ),
    ],
)
def test_endings(terms, expected):
    says([], [expected], **terms)


def test_a_debt_past_the_value():
    old = facts.Conversion(day("2011-05-10"), loan_balance=Decimal(2100))
    says(
        [],
        [
            "The old system's position was taken on: in force, "
            "with a loan of $2,100.00 and $0.00 in suspense.",
            "The debt of $2,100.00 passed the cash value of $2,040.45. "
            "Unless it is reduced, coverage ends on June 10, 2011.",
            # 1,440.45 and 31 days' growth, and 600 for 335 days; 2,100 with 31 days' interest.
            "The policy ended, its cash value of $2,004.28 settling the debt of $2,114.23.",
        ],
        conversion=old,
        paid_to="2012-05-10",
    )


MAY, ONE, TWO = day("2001-05"), Decimal("0.01"), Decimal("0.02")
WHY = {"was": ONE, "reason": "A slip."}


@pytest.mark.parametrize(
    ("event", "sentence"),
    [
        (
            holds.PolicyHeld(cause="missing_price", reason="No price."),
            "The policy was held. No price.",
        ),
        (DebtCovered(), "The debt is within the cash value again."),
        (ClerkAlerted(matter="Look at this."), "Look at this."),
        (
            LoanInterestAdded(accrued_to=MAY, balance=TWO, rate=ONE, amount=-ONE),
            "Interest of $0.01 after May 1, 2001 was taken off.",
        ),
        (holds.HoldLifted(), "The hold was lifted."),
        (
            holds.RulesAccepted(rules_version=2, reason="Agreed."),
            "Version 2 of the rules may replace earlier results: Agreed.",
        ),
        (
            history.ContractRedone(since=MAY, reason="the reversal R", undone=(3,)),
            "The contract was run again, for the reversal R. 1 entry was undone, from May 1, 2001.",
        ),
        (
            facts.FactReversed(reference="X", on=MAY, reverses="R", reason="It bounced."),
            "R was reversed: It bounced.",
        ),
        (BusinessDateMoved(to=MAY), "The business date moved to May 1, 2001."),
        (
            market.IndexPublished(series="S", month=MAY, value=ONE),
            "S for 2001-05 was published as 0.01.",
        ),
        (
            market.IndexSubstituted(series="S", month=MAY, value=ONE, method="declared"),
            "0.01 stands in for S for 2001-05 (declared).",
        ),
        (
            market.IndexCorrected(series="S", month=MAY, value=TWO, **WHY),
            "S for 2001-05 was corrected from 0.01 to 0.02: A slip.",
        ),
        (
            market.IndexLinked(series="S", month=MAY, successor="T", factor=TWO, reason="Ended."),
            "From 2001-05, S continues as T times 0.02: Ended.",
        ),
        (
            market.PricePublished(fund="F", on=MAY, price=ONE),
            "F was priced at 0.01 on May 1, 2001.",
        ),
        (
            market.PriceCorrected(fund="F", on=MAY, price=TWO, **WHY),
            "The price of F on May 1, 2001 was corrected from 0.01 to 0.02: A slip.",
        ),
        (
            market.RateDeclared(product="P", on=MAY, rate=ONE),
            "1% was declared for P from May 1, 2001.",
        ),
        (
            market.RateCorrected(product="P", on=MAY, rate=TWO, **WHY),
            "The rate for P from May 1, 2001 was corrected from 1% to 2%: A slip.",
        ),
    ],
)
def test_the_other_events(event, sentence):
    assert event.sentence() == sentence


def test_a_product():
    sentences = [defined.sentence() for defined in product_files.built_in()]
    assert "A version of AL, Adjustable life, was defined." in sentences


def test_a_reference_with_a_colon_survives_in_a_key():
    entry = Entry((MAY, Phase.PAYMENT, "desk:a.b"), 2, None)
    assert Entry.at_key(MAY, entry.key, None) == entry


def test_an_older_event_is_upgraded_as_it_is_read(monkeypatch, policy):
    policy.write()
    policy.pay("2001-05-10", 600, reference="R")
    steps = {1: lambda old: old | {"reference": "first"}, 2: lambda old: old | {"replaces": "then"}}
    with monkeypatch.context() as later_release:
        later_release.setattr(facts.PaymentReceived, "version", 3)
        later_release.setattr(facts.PaymentReceived, "upgrade", lambda was, old: steps[was](old))
        payment = policy.view().history.facts["first"]
    assert (payment.replaces, payment.amount) == ("then", 600)


def test_a_raised_version_needs_its_upgrade(monkeypatch):
    monkeypatch.setattr(holds.HoldLifted, "version", 2)
    with pytest.raises(NotImplementedError, match="HoldLifted has no upgrade from version 1"):
        codec.decode_event("HoldLifted", 1, "{}")


@pytest.mark.parametrize(("name", "version"), [("HoldLifted", 2), ("DividendDeclared", 1)])
def test_an_event_from_a_newer_release_is_not_guessed_at(name, version):
    with pytest.raises(ValueError, match="recorded by a newer release"):
        codec.decode_event(name, version, "{}")
