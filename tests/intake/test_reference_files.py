"""Products, index values, prices and rates: loading, substituting, correcting and linking."""

import io
from datetime import date
from decimal import Decimal

import pytest

from policyadmin.intake.loading import Kind, Options, load
from policyadmin.reference import feeds
from policyadmin.reference.product_files import built_in_files
from policyadmin.refusal import Refusal
from tests.intake.loads import command, faults, stored, table, take
from tests.intake.samples import real_file
from tests.support.book import CPI_W, TESTER

CORRECTION = ("correct", "index", CPI_W, "2002-02", "--value", "110", "--reason", "Revised.")


def index(month, series=CPI_W):
    return feeds.current().market.index(series, date.fromisoformat(f"{month}-01")).value


def product(code, like="COL-WL"):
    return built_in_files()[like].decode().replace(f'"{like}"', f'"{code}"')


@pytest.fixture
def indexed(book):
    """Its first anniversary reads February 2002, when the index is 3% up."""
    book.index("2000-01", "2003-12", growth=0.03, values={"2001-02": 100, "2002-02": 103})
    book.write("P1", issued="2001-05-10", face=10_000, paid_to="2004-05-10")
    book.cycle("2002-06-01")
    assert book.standing("P1").death_benefit == 10_300
    return book


def test_every_real_cpi_file_loads_and_they_agree(book):
    files = sorted(real_file("cpi").iterdir())
    assert len(files) >= 10
    repeated = 0
    for path in files:
        options = Options(series="CUUR0000SA0" if "resaved" in path.name else None)
        summary = load(Kind.INDEX, path, TESTER, options)
        assert summary.rows
        repeated += summary.repeated
    assert repeated > 2000
    assert index("2016-06") == Decimal("235.289")
    assert not feeds.current().market.series("CWSR0000SA0").readings


def test_a_figure_on_record_is_final_and_a_wild_one_needs_confirming(book):
    take("index", f"{CPI_W},2020-01,250")
    rows = (f"{CPI_W},2020-02,2510", f"{CPI_W},2020-01,251")
    found = faults("index", *rows)
    assert "far from" in found[2]
    assert "on record as 250" in found[3]
    assert "far from" in take("index", rows[0], confirm=True).warnings[0].message
    assert index("2020-02") == 2510


def test_rates_need_a_product_that_credits_them_and_an_unused_fund_is_warned_of(book):
    assert list(faults("rates", "NOPE,2020-01-01,5%", "AL,2020-01-01,5%")) == [2, 3]
    assert "No product uses EQUITTY" in take("prices", "EQUITTY,2020-01-02,5").warnings[0].message


def test_a_substitute_outlasts_its_months_publication_even_in_a_file_of_corrections(book):
    take("index", f"{CPI_W},2020-01,250")
    assert "251 now stands" in command("substitute", CPI_W.lower(), "2020-02", "--value", "251")
    summary = take("index", f"{CPI_W},2020-02,252", correction="Revised.")
    assert "substitute 251 stays" in summary.warnings[0].message
    assert index("2020-02") == 251


def test_a_correction_shows_its_effect_and_waits_for_a_yes(indexed):
    before = stored()
    shown = command(*CORRECTION, "--dry-run")
    assert "1 policy would change: death benefits by $700.00" in shown
    with pytest.raises(Refusal, match="Add --yes"):
        command(*CORRECTION)
    assert stored() == before
    assert "1 policy was redone" in command(*CORRECTION, "--yes")
    assert indexed.standing("P1").death_benefit == 11_000
    assert "nothing to correct" in command(*CORRECTION)


def test_a_terminal_is_asked(indexed, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr("sys.stdin", Terminal("\ny\n"))
    with pytest.raises(Refusal, match="Nothing was recorded"):
        command(*CORRECTION)
    assert index("2002-02") == 103
    command(*CORRECTION)
    assert index("2002-02") == 110


def test_prices_and_rates_are_corrected_singly_or_by_file(book):
    day, why = date(2020, 1, 2), ("--reason", "Mistyped.", "--yes")
    take("prices", f"EQUITY,{day},5")
    take("rates", f"FPLI-65,{day},5%")

    def figures():
        market = feeds.current().market
        return market.price("EQUITY", day).value, market.declared_rate("FPLI-65", day)

    command("correct", "price", "equity", day, "--value", "5.5", *why)
    command("correct", "rate", "FPLI-65", day, "--value", "4%", *why)
    assert figures() == (Decimal("5.5"), Decimal("0.04"))
    take("prices", f"EQUITY,{day},6", correction="Again.")
    take("rates", f"FPLI-65,{day},3%", correction="Again.")
    assert figures() == (6, Decimal("0.03"))


def test_a_file_of_corrections_redoes_the_policies(indexed, tmp_path):
    path = tmp_path / "revised.csv"
    path.write_bytes(table("index", f"{CPI_W},2002-02,110", f"{CPI_W},2004-01,112"))
    arguments = ("load", "index", path, "--correct", "--reason", "Revised.")
    with pytest.raises(Refusal, match="go together"):
        command(*arguments[:4])
    with pytest.raises(Refusal, match="Add --yes"):
        command(*arguments)
    assert index("2002-02") == 103
    assert "death benefits by $700.00" in command(*arguments, "--yes")
    assert (indexed.standing("P1").death_benefit, index("2004-01")) == (11_000, 112)


def test_a_file_of_corrections_leaves_a_held_policy_to_the_next_cycle(indexed, tmp_path):
    indexed.cycle("2004-05-20")
    assert "2004" in indexed.standing("P1").hold
    path = tmp_path / "revised.csv"
    path.write_bytes(table("index", f"{CPI_W},2002-02,104", f"{CPI_W},2004-02,112"))
    printed = command("load", "index", path, "--correct", "--reason", "Revised.", "--yes")
    assert "1 on hold is left to the next cycle" in printed
    assert indexed.standing("P1").hold
    indexed.cycle("2004-05-20")
    assert (indexed.standing("P1").hold, indexed.standing("P1").death_benefit) == (None, 11_200)


def test_a_link_carries_the_index_into_a_new_series(book):
    take("index", f"{CPI_W},2020-01,250")
    link = ("link", CPI_W, "2020-02", "--to", "NEW", "--factor", "2.5", "--reason", "Rebased.")
    assert "Would record" in command(*link, "--dry-run")
    assert "Recorded" in command(*link)
    assert take("index", "NEW,2020-02,101").warnings == []
    assert index("2020-02") == Decimal("252.5")


def test_a_link_that_makes_the_index_jump_needs_confirming(book):
    book.index("2020-01", "2020-01")
    book.index("2020-02", "2020-02", series="NEW")
    link = ("link", CPI_W, "2020-02", "--to", "NEW", "--factor", "10", "--reason", "Rebased.")
    for more in (["--dry-run"], []):
        with pytest.raises(Refusal, match="far from"):
            command(*link, *more)
    assert "Recorded" in command(*link, "--confirm")


def test_a_product_that_follows_an_unheard_of_index_loads_with_a_warning(book):
    assert load(Kind.PRODUCTS, product("MINE").encode(), TESTER).warnings == []
    mistyped = product("YOURS").replace(CPI_W, "CPI-W").encode()
    (warning,) = load(Kind.PRODUCTS, mistyped, TESTER).warnings
    assert "YOURS follows CPI-W, which has no figures" in warning.message


def test_a_folder_of_products_loads_whole_or_not_at_all(book, tmp_path):
    (tmp_path / "a.toml").write_text(product("MINE"))
    (tmp_path / "b.toml").write_text("max_agee = 60\n" + product("FLEX", "FPLI-65"))
    (tmp_path / "c.toml").write_text(product("MINE"))
    with pytest.raises(Refusal, match=r"(?s)b\.toml: .*max_agee.*c\.toml: a\.toml also"):
        command("load", "products", tmp_path)
    assert "MINE" not in feeds.current().products

    (tmp_path / "b.toml").write_text(product("FLEX", "FPLI-65"))
    (tmp_path / "c.toml").unlink()
    printed = command("load", "products", tmp_path)
    assert "2 new" in printed
    assert "FLEX does not comply" in printed
    assert "0 new, 1 already" in command("load", "products", tmp_path / "a.toml")


@pytest.mark.parametrize("kind", ["products", "payments"])
def test_a_missing_file_and_an_empty_folder_are_refused(book, tmp_path, kind):
    with pytest.raises(Refusal, match="absent cannot be opened"):
        command("load", kind, tmp_path / "absent")
    with pytest.raises(Refusal, match=r"no product files|Is a directory"):
        command("load", kind, tmp_path)
