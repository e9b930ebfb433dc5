"""A few years in a small book, chosen so that every kind of event is recorded."""

from decimal import Decimal

from django.db import transaction
from msgspec import to_builtins
from msgspec.structs import replace

from policyadmin.contracts import facts, law
from policyadmin.contracts.dividend_scales import CellKey, Place
from policyadmin.contracts.events import RULES_VERSION
from policyadmin.contracts.holds import RulesAccepted
from policyadmin.contracts.people import Address, Beneficiary, People, Person
from policyadmin.contracts.riders import waiver
from policyadmin.contracts.riders.dividends import events as dividends
from policyadmin.contracts.terms import Mode
from policyadmin.policies import desk, revising, store, transactions, viewing
from policyadmin.policies.models import PolicyListing
from policyadmin.reference import changes, feeds
from tests.support.book import CPI_W, TESTER, day
from tests.support.products import define

ISSUED, THROUGH = "2001-05-10", "2005-12-31"
HOME = Address("12 Elm Street", "Springfield", "IL", "62704")
OLD_SYSTEM = day("2003-09-01")


def tell(book):
    _reference_data(book)
    for part in (_in_force, _changed, _borrowing, _unpaid, _ended, _taken_on, _warned, _ordinary):
        part(book)
    book.cycle("2005-06-30")
    _corrections(book)
    _laws_and_scales()
    _late_news(book)
    book.cycle(THROUGH)


def _write(book, number, product, **terms):
    insured = Person(f"{number}:insured", f"Inés {number.title()}", HOME, "ines@example.com")
    heirs = (Beneficiary("Ada", Decimal(60)), Beneficiary("Ben", Decimal(40)))
    terms = {
        "issued": ISSUED,
        "premium": 600,
        "people": People(insured, beneficiaries=heirs),
    } | terms
    book.write(number, product, **terms)


def _pay_yearly(book, number, last=2005):
    for year in range(2001, last + 1):
        book.pay(number, f"{year}-05-10", 600, reference=f"{number}-{year}")


def _reference_data(book):
    book.index("1984-01", "2005-01", growth=0.03)
    book.index("2001-01", "2001-12", series="OLDBASE")
    book.prices("2001-01", "2005-12", growth=0.06)
    book.change(changes.DeclareRate(product="FPLI-65", on=day("2001-01"), rate=Decimal("0.05")))
    define("COL-WL", "OWN", plan={"series": "OLDBASE"}, states={"TX": {"grace_days": 45}})


def _in_force(book):
    for number, product in {
        "INDEXED": "COL-WL",
        "ACCUMULATING": "CIA-WL",
        "FLEXIBLE": "FPLI-65",
        "VARIABLE": "VL-WL",
        "ADJUSTABLE": "AL",
    }.items():
        _write(book, number, product)
        _pay_yearly(book, number)
    book.load("ADJUSTABLE", facts.AdjustmentRequested, "2003-01-15", face_amount=20_000)
    _write(book, "HELD", "OWN", paid_to="2010-05-10", state="TX")
    book.pay("NOBODY", "2005-03-01", 75)


def _changed(book):
    _write(book, "CHANGED", "AL", paid_to="2010-05-10")
    owner = Person("owner", "Grace Owner", HOME)
    for kind, fields in [
        (facts.ModeChangeRequested, {"premium_mode": Mode.SEMIANNUAL}),
        (facts.PersonNamed, {"role": "owner", "person": owner}),
        (facts.PersonUpdated, {"person": Person("owner", "Grace Holder", HOME)}),
        (facts.BeneficiariesNamed, {"beneficiaries": (Beneficiary("Cy", contingent=True),)}),
        (facts.PaymentReceived, {"amount": 9}),
        (facts.RefundRequested, {"amount": 9}),
        (facts.PayoutMade, {"amount": 12, "payee": "Grace Holder"}),
    ]:
        book.load("CHANGED", kind, "2002-07-01", **fields)
    book.load("CHANGED", facts.OverpaymentReturned, "2002-08-01", amount=3)


def _borrowing(book):
    _write(book, "BORROWER", "AL", paid_to="2010-05-10")
    book.load("BORROWER", facts.LoanRequested, "2004-06-01", amount=100)
    book.load("BORROWER", facts.LoanRequested, "2004-06-02", amount=90_000)
    book.load("BORROWER", facts.LoanRepaymentReceived, "2005-06-01", amount=40)
    _write(book, "AUTOMATIC", "AL", issued="1990-05-10", paid_to="2005-05-10")
    options = {"automatic_premium_loan": True, "nonforfeiture_option": "paid_up"}
    book.load("AUTOMATIC", facts.OptionsChosen, "2004-06-01", **options)
    for number in ("OVERDRAWN", "RESCUED"):
        old = facts.Conversion(OLD_SYSTEM, loan_balance=Decimal(900))
        _write(book, number, "AL", paid_to="2010-05-10", conversion=old)
    book.load("RESCUED", facts.LoanRepaymentReceived, "2003-09-20", amount=890)


def _unpaid(book):
    _write(book, "TERM-OVER", "VL-WL", age=60, paid_to="2003-05-10")
    _write(book, "PAID-UP", "AL", paid_to="2005-05-10")
    book.load("PAID-UP", facts.NonforfeitureElected, "2004-05-10", option="paid_up")
    _write(book, "REINSTATED", "COL-WL")
    _pay_yearly(book, "REINSTATED", last=2004)
    book.load("REINSTATED", facts.ReinstatementRequested, "2005-08-01", amount=610, evidence="Exam")


def _ended(book):
    _write(book, "MATURED", "CIA-E20", issued="1984-05-10", paid_to="2010-05-10")
    _write(book, "EXPIRED", "COL-T65", issued="1994-05-10", age=55, paid_to="2010-05-10")
    _write(book, "RETURNED", "AL")
    _pay_yearly(book, "RETURNED", last=2001)
    book.load("RETURNED", facts.CancellationRequested, "2001-05-15")
    for number in ("SURRENDERED", "DIED"):
        _write(book, number, "COL-WL", paid_to="2005-05-10")
    book.load("SURRENDERED", facts.SurrenderRequested, "2004-09-01")
    book.pay("SURRENDERED", "2004-10-01", 600)
    book.load("DIED", facts.DeathReported, "2004-09-01")
    book.load("DIED", facts.ClaimApproved, "2004-10-01", sex="F")


def _taken_on(book):
    old = facts.Conversion(OLD_SYSTEM, suspense=Decimal(25), endowment=Decimal(1500))
    _write(book, "CONVERTED", "FPLI-65", conversion=old)


def _warned(book):
    _write(book, "WARNED", "AL", state="CA", issued="2004-05-10", automatic_premium_loan=True)
    book.load("WARNED", facts.PolicyDelivered, "2004-05-20")
    book.pay("WARNED", "2004-05-20", 600)
    book.pay("WARNED", "2005-05-20", 100)
    for number in ("EXTENDED", "TOO-LATE"):
        _write(book, number, "AL", paid_to="2002-05-10")
    book.load("TOO-LATE", facts.ReinstatementRequested, "2002-08-01", amount=50, evidence="Exam")
    book.load("TOO-LATE", facts.DeathReported, "2002-09-01")
    extension = {"until": day("2002-08-01"), "reason": "A flood."}
    book.load("EXTENDED", facts.GraceExtensionGranted, "2002-07-01", **extension)
    _write(book, "SURPLUS", "AL", plan="term", premium_to_age=39, paid_to="2005-05-10")
    book.load("SURPLUS", facts.NonforfeitureElected, "2004-05-11", option="paid_up")


def _ordinary(book):
    riders = {"table_rating": "2", "flat_extra": "2.50", "term_rider": "5000.00", "waiver": "true"}
    _write(book, "DISABLED", "WL-2017", riders=riders, paid_to="2003-05-10")
    book.pay("DISABLED", "2003-05-10", 800)
    book.load("DISABLED", waiver.DisabilityReported, "2003-04-01", began=day("2003-03-01"))
    book.load("DISABLED", waiver.RecoveryReported, "2005-06-01")
    _write(book, "PAID-AHEAD", "WL-2017", riders={"waiver": "true"}, paid_to="2010-05-10")
    book.load("PAID-AHEAD", waiver.DisabilityReported, "2003-04-01", began=day("2003-03-01"))

    old = facts.Conversion(OLD_SYSTEM, balances={"additions": "90.00", "accumulations": "40.00"})
    terms = {"conversion": old, "paid_to": "2004-04-10", "premium_mode": Mode.MONTHLY}
    _write(book, "SHARING", "PAR-WL", riders={"accidental_death": "10000.00"}, **terms)
    book.load("SHARING", dividends.DividendOptionChosen, "2003-10-01", option="accumulate")
    book.load("SHARING", dividends.DividendWithdrawalRequested, "2003-11-01", amount=10)
    book.load("SHARING", facts.ReinstatementRequested, "2004-07-01", amount=900, evidence="Exam")
    book.load("SHARING", facts.DeathReported, "2005-02-01")
    book.load("SHARING", facts.ClaimApproved, "2005-03-01", accidental=True)
    book.load("SHARING", facts.ClaimPaymentOrdered, "2005-03-01")

    for number in ("TERM", "TERM-GIVEN-UP"):
        _write(book, number, "TERM-20", paid_to="2005-05-10")
    new = {"product": "WL-2017", "new_policy_number": "FROM-TERM"}
    book.load("TERM", facts.ConversionRequested, "2005-05-20", **new)
    book.pay("FROM-TERM", "2005-05-20", 300)
    book.load("TERM-GIVEN-UP", facts.SurrenderRequested, "2004-09-01")


def _laws_and_scales():
    rule = law.StateRule("VT", "claim_interest", "0.06", day("2000-01"), None, "An example")
    void, table, formula = replace(rule, state="NH"), day("2007-01"), day("2005-01")
    with revising.revising(TESTER) as editor:
        editor.record_rule(rule)
        editor.correct_rule(replace(rule, until=day("2030-01")), "It has an end.")
        editor.record_rule(void)
        editor.withdraw_rule(*void.key, "It was struck down.")
        editor.enter_scale("PAR-WL", formula, {Place("interest"): Decimal("0.055")})
        editor.correct_scale("PAR-WL", formula, {Place("interest"): Decimal("0.06")}, "A slip.")
        for year in (2, 3):
            cell = Place("per_1000", CellKey("M", 35, year))
            editor.enter_scale("PAR-WL", table, {cell: Decimal("1.50")})
        editor.withdraw_scale("PAR-WL", table, "It had the wrong date.")
    # Only a book that began under earlier rules would have this.
    upgraded = law.RulesUpgraded(rules_version=RULES_VERSION, after=day("1980-01"))
    with transaction.atomic():
        feeds.append({law.FEED: [(upgraded.after, upgraded)]}, TESTER)


def _late_news(book):
    sent = {"role": "owner", "addressee": "Inés Warned", "address": "12 Elm Street"}
    dates = {"due": day("2005-05-10"), "last_day": day("2005-08-19")}
    book.load("WARNED", facts.WarningSent, "2005-07-20", channel="print", **sent, **dates)


def _corrections(book):
    book.change(changes.Substitute(series=CPI_W, month=day("2005-02")))
    why = {"reason": "It was mistyped."}
    book.change(changes.CorrectIndex(series=CPI_W, month=day("2004-02"), value=Decimal(182), **why))
    book.change(changes.CorrectPrice(fund="EQUITY", on=day("2004-06"), price=Decimal(125), **why))
    rate = Decimal("0.055")
    book.change(changes.CorrectRate(product="FPLI-65", on=day("2001-01"), rate=rate, **why))
    link = {"successor": "NEWBASE", "factor": Decimal(2), "reason": "The series was re-based."}
    book.change(changes.LinkIndex(series="OLDBASE", month=day("2002-01"), **link))
    book.reverse("FLEXIBLE", "FLEXIBLE-2005", "2005-06-15")
    book.cycle("2005-06-30")
    desk.post(transactions.claim_payment("claim", "DIED", day("2005-06-30")), TESTER)
    _accept_rules("INDEXED")


def _accept_rules(number):
    """The office asks for this only after the rules have changed."""
    with transaction.atomic():
        working = store.lock([number])[number]
        working.note(
            RulesAccepted(rules_version=RULES_VERSION, reason="Agreed."), day("2005-06-30")
        )
        store.save([working], feeds.current(), TESTER)


def shown():
    """What `show --json` gives for each policy, and how many events its ledger has."""
    views = viewing.views(list(PolicyListing.objects.order_by("pk").values_list("pk", flat=True)))
    return {
        view.number: to_builtins(viewing.as_json(view)) | {"events": len(view.history.records)}
        for view in views
    }
