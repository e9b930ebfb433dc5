from policyadmin.contracts import facts
from policyadmin.contracts.servicing.status import StatusChanged
from policyadmin.reports import exhibit
from tests.reports.rows import picked, report


def a_year_of_comings_and_goings(book):
    book.index("1999-01", "2011-01", values={"2009-12": 110})
    old = {"issued": "2000-03-01", "paid_to": "2011-03-01"}
    book.write("RISES", **old)
    book.write("DIES", "AL", face=20_000, **old)
    book.write("CASHED", "AL", face=30_000, **old)
    book.write("SHRINKS", "AL", face=40_000, **old)
    book.write("MATURES", "AL", face=5_000, plan="endowment", premium_to_age=45, **old)
    book.write("EXPIRES", "AL", face=6_000, plan="term", premium_to_age=45, **old)
    book.write("LAPSES", "AL", face=7_000, issued="2009-05-01", paid_to="2010-05-01")
    book.write("REVIVES", "AL", face=8_000, issued="2008-05-01", paid_to="2009-05-01")
    book.write("NEW", "AL", face=50_000, issued="2010-01-01", paid_to="2011-01-01")
    book.write("NOT TAKEN", "AL", face=9_000, issued="2010-02-01")
    book.load("DIES", facts.DeathReported, "2010-07-04")
    book.load("CASHED", facts.SurrenderRequested, "2010-12-31")
    book.load("SHRINKS", facts.AdjustmentRequested, "2010-01-10", face_amount=36_000)
    book.load("REVIVES", facts.ReinstatementRequested, "2010-02-01", amount=2_000)
    book.cycle("2010-12-31")


def test_every_kind_of_movement(book):
    a_year_of_comings_and_goings(book)

    assert picked(report("exhibit"), "line", "policies", "amount") == [
        ("In force at the start", "7", "118000.00"),
        ("Issues", "2", "59000.00"),
        ("Increases", None, "1000.00"),
        ("Revivals", "1", "8000.00"),
        ("Deaths", "-1", "-20000.00"),
        ("Lapses", "-1", "-7000.00"),
        ("Surrenders", "-1", "-30000.00"),
        ("Maturities", "-1", "-5000.00"),
        ("Expiries", "-1", "-6000.00"),
        ("Cancellations", "-1", "-9000.00"),
        ("Decreases", None, "-4000.00"),
        ("In force at the end", "4", "105000.00"),
        ("Unexplained", "0", "0.00"),
    ]


def test_a_conversion_is_an_ending_and_an_issue(book):
    book.write("T", "TERM-20", issued="2015-01-01", face=50_000, paid_to="2021-01-01")
    new = {"product": "WL-2017", "new_policy_number": "N", "face_amount": 20_000}
    book.load("T", facts.ConversionRequested, "2020-12-01", **new)
    book.cycle("2020-12-31")
    lines = picked(report("exhibit"), "line", "policies", "amount")
    assert {
        ("Conversions", "-1", "-50000.00"),
        ("Issues", "1", "20000.00"),
        ("Unexplained", "0", "0.00"),
    } <= set(lines)


def test_a_movement_that_the_events_do_not_show_is_unexplained(book, monkeypatch):
    a_year_of_comings_and_goings(book)
    movements = exhibit.movements

    def blind_to_deaths(entries):
        died = lambda c: isinstance(c, StatusChanged) and c.now == "death_claim"  # noqa: E731
        return movements([entry for entry in entries if not died(entry.consequence)])

    monkeypatch.setattr(exhibit, "movements", blind_to_deaths)

    assert picked(report("exhibit")[-1:], "policies", "amount") == [("-1", "-20000.00")]


def test_every_product_reconciles_through_default_and_reinstatement(book):
    book.index("1999-01", "2012-01", growth=0.04)
    book.prices("1999-01", "2012-01", growth=0.07)
    for product in ("COL-WL", "COL-INC20", "COL-RIDER20", "CIA-E20", "FPLI-65", "VL-ADD", "AL"):
        for option in ("paid_up", "extended_term"):
            terms = {
                "issued": "2000-03-01",
                "paid_to": "2006-03-01",
                "nonforfeiture_option": option,
            }
            book.write(f"{product} {option}", product, **terms)
            book.write(f"{product} {option} back", product, **terms)
            back = (f"{product} {option} back", facts.ReinstatementRequested, "2008-06-01")
            book.load(*back, amount=9_000)
    book.cycle("2011-12-31")

    for year in (2000, 2006, 2007, 2008, 2011):
        rows = report("exhibit", end=f"{year}-12-31")
        assert picked(rows[-1:], "policies", "amount") == [("0", "0.00")]
        valued = report("valuation", as_of=f"{year}-12-31")[-1]
        assert (valued["policies"], valued["amount"]) == (rows[-2]["policies"], rows[-2]["amount"])
