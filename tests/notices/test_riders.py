"""Riders and ordinary plans in letters, read back out of the PDFs.

The policy is 100,000 on a man of 35, issued on May 10, 2001.
"""

import re
from decimal import Decimal

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.riders.waiver import DisabilityReported, RecoveryReported
from policyadmin.contracts.terms import Mode
from policyadmin.notices.models import Notice
from policyadmin.policies import revising, viewing
from policyadmin.reference.product_files import built_in_files, read_product
from tests.notices.reading import amount_after, amounts_after, lines_add_up, only, people
from tests.notices.test_format import STORED
from tests.support.book import TESTER, day

EVERY_RIDER = {
    "table_rating": "4",
    "flat_extra": "2.50",
    "term_rider": "50000",
    "accidental_death": "100000",
    "waiver": "true",
}
# The worked premium with all of them, and that for waiver alone: 1,305.63 and 4%.
WITH_EVERY_RIDER, WITH_WAIVER = Decimal("2615.24"), Decimal("1357.86")


def write(book, product="WL-2017", riders=EVERY_RIDER, number="P1", **terms):
    usual = {"issued": "2001-05-10", "face": 100_000, "people": people(), "riders": riders}
    book.write(number, product, **usual | terms)


def add_product(plan, like="WL-2017"):
    text = built_in_files()[like].decode().replace(like, "OWN").replace('cover = "life"', plan)
    with revising.revising(TESTER, confirmed=True) as editor:
        editor.define_product(read_product(text.replace("max_age = 80", "max_age = 50").encode()))


def shown_years(book, number="P1"):
    return viewing.as_json(book.view(number))["years"]


def test_a_statement_has_the_totals_and_their_parts(book, send):
    write(book, paid_to="2012-05-10")
    book.cycle("2011-05-10")

    (statement,) = send()

    *_, opening, closing = shown_years(book)
    text = statement.text
    assert amounts_after("Death benefit", text) == [150_000, 150_000]
    assert amounts_after("Cash value", text) == [opening["cash_value"], closing["cash_value"]]
    assert amount_after("You paid", text) == WITH_EVERY_RIDER
    assert amounts_after("Base plan", text) == [100_000, closing["cash_value"], Decimal("1305.63")]
    assert amounts_after("Whole policy", text) == [150_000, closing["cash_value"], WITH_EVERY_RIDER]
    parts = re.search("Base plan(.*)Whole policy", text)[1]
    premiums = re.findall(r"\$([\d,.]+) (?=[A-Z]|$)", parts)
    assert sum(Decimal(each.replace(",", "")) for each in premiums) == WITH_EVERY_RIDER
    assert "Flat extra – – $375.00" in text
    assert "$50,000.00 until May 10, 2021" in text
    assert "disabled before May 10, 2031" in text


def test_a_statement_says_when_riders_have_run_out(book, send):
    write(book, riders=EVERY_RIDER | {"flat_extra_years": "5"}, age=50, paid_to="2023-05-10")
    book.cycle("2021-05-10")

    (statement,) = send()

    assert amounts_after("Death benefit", statement.text) == [150_000, 100_000]
    assert statement.text.count("you no longer pay for it") == 3
    assert "per $1,000 for 5 years has ended" in statement.text


def test_a_schedule_shows_the_riders_and_leaves_them_out_of_the_cost_indexes(book, send):
    write(book)
    write(book, number="RATED", riders={"table_rating": "4", "flat_extra": "2.50"})
    write(book, number="PLAIN", riders={})
    book.cycle("2001-05-10")

    plain, ridden, rated = (
        only("schedule", [notice for notice in sent if notice.number == number]).text
        for sent in [send()]
        for number in ("PLAIN", "P1", "RATED")
    )

    assert amounts_after("Whole policy", ridden) == [150_000, WITH_EVERY_RIDER]
    assert amounts_after(" 1 36", ridden)[:2] == [WITH_EVERY_RIDER, 150_000]
    assert "Table 4, priced on 200% of standard mortality" in ridden
    assert "will buy reduced paid-up insurance" in ridden
    assert amounts_after("Net payment index", plain) == [Decimal("13.06")] * 2
    index = amounts_after("Net payment index", rated)
    assert amounts_after("Net payment index", ridden) == index
    assert index[0] > Decimal("13.06") + Decimal("2.50")


@pytest.mark.parametrize(
    ("plan", "says"),
    [
        ('cover = "life"', "Your coverage is for life. The base plan’s premium never rises."),
        ("premium_years = 20", "none is due from May 10, 2021"),
        ("premium_years = 5", "It is fully paid for."),
        ('cover = "endowment"\nto_age = 65', "If the insured is living on May 10, 2031"),
        ('cover = "term"\nyears = 30', "Your coverage ends on May 10, 2031"),
    ],
)
def test_an_ordinary_statement_says_how_the_plan_runs(book, send, plan, says):
    add_product(plan)
    write(book, "OWN", {}, paid_to="2012-05-10")
    book.cycle("2011-05-10")

    assert says in only("statement", send()).text


def test_the_owner_of_term_insurance_is_warned_before_it_renews(book, send):
    write(book, "TERM-20", {"waiver": "true"}, paid_to="2020-05-10")
    book.cycle("2019-06-01")
    early = only("statement", send()).text
    book.cycle("2020-04-25")
    last_level = only("premium_due", send()).text
    book.pay("P1", "2020-05-10", "372.54")
    book.cycle("2021-04-25")
    sent = send()
    book.cycle("2021-05-10")

    renewal = shown_years(book)[20]["annual_premium"]
    assert renewal > 2 * Decimal("372.54")
    assert "This plan has no cash value" in early
    assert "level until May 10, 2021" in early
    assert amount_after("starts at", early) == renewal
    for text in (last_level, only("statement", sent).text):
        assert "Your premium will rise on May 10, 2021" in text
        assert amount_after("It will be", text) == renewal
    assert f"goes from $372.54 to ${renewal:,} a year" in only("premium_due", sent).text


def test_a_claim_shows_the_accidental_death_benefit_on_its_own_line(book, send):
    write(book, "PAR-WL", paid_to="2012-05-10")
    book.load("P1", facts.LoanRequested, "2010-01-01", amount=2000)
    book.load("P1", facts.DeathReported, "2011-11-10")
    book.load("P1", facts.ClaimApproved, "2011-12-01", accidental=True)
    book.load("P1", facts.ClaimPaymentOrdered, "2011-12-05")
    book.cycle("2011-12-05")

    text = only("claim", send()).text

    assert amount_after("Accidental death benefit", text) == 100_000
    assert amount_after("Final dividend", text) > 0
    assert "includes $50,000.00 from the term rider" in text
    assert "Adjustment" not in text and "not owed" not in text
    assert lines_add_up("How we worked it out", "Total paid", text)


def test_the_nonforfeiture_letter_names_the_riders_that_ended(book, send):
    write(book, paid_to="2011-05-10")
    book.cycle("2011-07-01")

    text = only("lapse", send()).text

    assert amount_after("Coverage before", text) == 150_000
    ended = "the term rider, the accidental death benefit and the waiver of premium."
    assert f"You no longer have {ended}" in text


def test_a_disability_from_its_notice_to_recovery(book, send):
    write(book, riders={"waiver": "true"}, paid_to="2010-05-10")
    book.pay("P1", "2010-05-10", WITH_WAIVER)
    book.load("P1", DisabilityReported, "2010-06-01", began=day("2010-03-01"))
    book.cycle("2010-06-01")
    assert "It can qualify on September 1, 2010" in only("change", send()).text

    book.cycle("2010-09-01")
    qualified = only("change", send()).text
    assert "Premiums due from March 1, 2010 until recovery are waived" in qualified
    assert amount_after("We will refund", qualified) == WITH_WAIVER
    assert "We are paying your premiums" in qualified

    book.cycle("2011-05-01")
    assert send() == []
    book.cycle("2011-05-10")
    (statement,) = send()
    assert amount_after("We waived", statement.text) == WITH_WAIVER
    assert amount_after("You paid", statement.text) == 0

    book.load("P1", RecoveryReported, "2012-04-25")
    book.cycle("2012-04-25")
    sent = send()
    assert "Premiums due from that day are yours to pay" in only("change", sent).text
    assert amount_after("Please pay", only("premium_due", sent).text) == WITH_WAIVER


def test_a_waiver_that_undoes_a_lapse_retracts_its_letter(book, send):
    write(book, riders={"waiver": "true"}, premium_mode=Mode.MONTHLY, paid_to="2010-07-10")
    book.cycle("2010-10-01")
    only("lapse", send())

    book.load("P1", DisabilityReported, "2011-01-15", began=day("2010-06-01"))
    book.cycle("2011-01-15")

    sent = send()
    retraction = only("lapse", sent).text
    assert "Please disregard our nonforfeiture notice dated October 1, 2010" in retraction
    assert "We are paying your premiums" in retraction
    assert "has qualified" in only("change", sent).text


@pytest.mark.parametrize("copied", ["**/*.typ", "parts.typ"])
def test_a_companys_earlier_templates_print_policies_with_riders(
    book, send, settings, tmp_path, copied
):
    earlier, own = STORED / "templates_0.1.0", tmp_path / "own"
    (own / "families").mkdir(parents=True)
    for path in earlier.glob(copied):
        (own / path.relative_to(earlier)).write_bytes(path.read_bytes())
    settings.NOTICE_TEMPLATES = str(own)
    for product in ("PAR-WL", "TERM-20"):
        write(book, product, number=f"NEW {product}", issued="2011-12-01")
        write(book, product, number=f"STOPPED {product}", paid_to="2011-05-10")
        write(book, product, number=product, paid_to="2012-05-10")
    book.load("PAR-WL", DisabilityReported, "2011-11-01", began=day("2011-10-01"))
    write(book, "PAR-WL", paid_to="2012-05-10")
    book.load("P1", facts.DeathReported, "2011-11-10")
    book.load("P1", facts.ClaimApproved, "2011-12-01", accidental=True)
    book.load("P1", facts.ClaimPaymentOrdered, "2011-12-05")
    book.cycle("2011-12-05")

    sent = send()

    kinds = {"schedule", "statement", "lapse", "change", "claim"}
    assert {notice.kind for notice in sent} >= kinds
    assert not Notice.objects.exclude(problem="").exists()
    assert "not owed" not in only("claim", sent).text
    assert lines_add_up("How we worked it out", "Total paid", only("claim", sent).text)
