import random
from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from pytest import approx

from policyadmin.contracts.contract import contract_for
from policyadmin.contracts.product import Life, ProductVersion
from policyadmin.policies import revising
from policyadmin.reference import feeds, product_files
from policyadmin.reference.product_files import built_in_files, read_product
from policyadmin.refusal import Conflict, Refusal
from tests.support.book import TESTER
from tests.support.products import FOREVER, Textbook, define, variant

RATES = {"M": {"35": 20}, "F": {"35": 18}}


def version_of(content):
    defined = read_product(content)
    return ProductVersion(1, defined.product, defined.tables)


@pytest.mark.parametrize("code", built_in_files())
def test_a_built_in_file_passes_the_checks_that_a_users_must(code):
    assert read_product(built_in_files()[code]).product.code == code


@pytest.mark.parametrize(
    ("base", "changes", "cause"),
    [
        ("COL-WL", {"least_fase": 5}, "no setting called `least_fase`. Did you mean `least_face`"),
        ("COL-WL", {"plan": {"rachet": True}}, "at plan: .* `rachet`. Did you mean `ratchet`"),
        ("COL-WL", {"plan": {"fund": "X"}}, "`fund`. It belongs to another section"),
        ("COL-WL", {"classes": {"a": {"zzz": 1}}}, r"at classes\.\*: .* `zzz`\.$"),
        ("COL-WL", {"states": {"NY": {"grace": 9}}}, "at states.NY: .* `grace`"),
        ("COL-WL", {"states": {"NY": {"loan_rate": 8}}}, "states.NY: `loan_rate` must be 0 to"),
        ("COL-WL", {"states": {"ny": {}}}, "states.ny: A state is named by its two capital"),
        ("COL-WL", {"states": {"NY": 3}}, "at states.*Expected a table"),
        ("COL-WL", {"servicing": 3}, "at servicing: Expected a table"),
        ("COL-WL", {"basis": {"interest": 3.5}}, "at basis.interest: Expected a .* 0.035 is 3.5%"),
        ("COL-WL", {"basis": {"interest": "3%"}}, "at basis.interest: .* got text.* a fraction"),
        ("COL-WL", {"effective_from": "2026-01-01"}, "A date has no quotes"),
        ("COL-WL", {"basis": {"interest": float("nan")}}, "at basis.interest"),
        ("COL-WL", {"basis": {"tables": {"M": 7}}}, "basis.tables: The file must give `F`"),
        ("COL-WL", {"basis": {"tables": {"M": 7, "F": 999}}}, "table 999 cannot be used"),
        ("COL-WL", {"basis": {"tables": {"M": 7, "F": 6}}}, "all go by age last birthday"),
        ("COL-WL", {"basis": {"age_basis": "nearest"}}, "all go by age last birthday"),
        ("COL-WL", {"basis": {"tables": {"M": 7, "F": "f.xml"}}}, "must be loaded by command"),
        ("VL-WL", {"basis": {"tables": {"M": 3287, "F": 3288}}}, "must end at the same age"),
        ("COL-WL", {"plan": {"family": "unit"}}, "choices are indexed, flexible, variable, adj"),
        ("VL-WL", {"plan": {"design": "best"}}, "plan.design: .*choices are .*ratio"),
        ("COL-WL", {"min_age": 36}, "`min_age` is above `max_age`"),
        ("COL-WL", {"code": "my plan"}, "at code: Expected text of up to 32 capitals"),
        ("COL-WL", {"least_face": "NaN"}, "`least_face` must be"),
        ("COL-WL", {"premiums": {"policy_fee": -1}}, "`policy_fee` must be"),
        ("COL-WL", {"plan": {"multiple": "none"}}, "need a multiple or a yearly limit"),
        ("COL-WL", {"plan": {"series": "CUSR0000SA0"}}, "seasonally adjusted"),
        ("COL-WL", {"plan": {"rising_premiums": True}}, "needs index_accumulation"),
        ("CIA-WL", {"plan": {"cover": "income", "years": 9}}, "needs the change_of_state"),
        ("COL-INC20", {"plan": {"to_age": 65}}, "takes only `years`"),
        ("COL-T65", {"max_age": 65}, "cannot start at age 65"),
        ("FPLI-65", {"min_age": 24}, "no guaranteed rate for age 24"),
        ("FPLI-65", {"plan": {"set_up_charge": 0.01}}, "belongs to the milgrom form"),
        ("FPLI-65", {"plan": {"form": "milgrom"}}, "takes no term rates"),
        ("COL-WL", {"classes": {"Rated": {}}}, "named in small letters"),
        ("COL-WL", {"premiums": {"rates": {"standrd": RATES}}}, "'standrd', which is not among"),
        ("AL", {"premiums": {"rates": {"standard": RATES}}}, "takes no premiums.rates"),
        (
            "COL-WL",
            {"max_age": 36, "premiums": {"rates": {"standard": RATES}}},
            "premiums.rates.standard.M has no rate for age 36",
        ),
    ],
)
def test_a_wrong_setting_is_refused_by_name(base, changes, cause):
    with pytest.raises(Refusal, match=cause):
        read_product(variant(base, **changes))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "must give `code`"),
        (b"code = ", "not valid TOML"),
        (b"\xe9", "not text"),
        (b"#" * 1_000_001, "at most 1,000,000 bytes"),
    ],
    ids=["empty", "cut", "binary", "huge"],
)
def test_a_file_that_is_no_product_is_refused(content, cause):
    with pytest.raises(Refusal, match=cause):
        read_product(content)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_is_read(encoding):
    content = variant("AL", name="Société")
    saved = content.decode().replace("\n", "\r\n").encode(encoding)
    assert read_product(saved) == read_product(content)


@pytest.mark.parametrize("base", ["COL-RIDER20", "CIA-E20", "FPLI-2017", "VL-2017", "AL"])
def test_damaged_bytes_give_only_refusals(base):
    dice, sound, read = random.Random(base), variant(base), 0
    for _ in range(150):
        damaged = bytearray(sound)
        at = dice.randrange(len(damaged))
        damaged[at : at + dice.randrange(3)] = dice.choices(
            b'019-.e"[]\n =\xff', k=dice.randrange(3)
        )
        with suppress(Refusal):
            read += bool(read_product(bytes(damaged)))
    assert 0 < read < 150


@pytest.mark.parametrize(("base", "method"), [("CIA-WL", "crvm"), ("AL", "net_level")])
def test_a_reserve_method_that_the_plan_cannot_use_is_warned_of(base, method):
    assert version_of(variant(base)).warnings == []
    (warning,) = version_of(variant(base, basis={"reserve_method": method})).warnings
    assert "Set basis.reserve_method" in warning


def test_servicing_comes_from_the_state_then_the_file_then_the_family():
    changes = {"servicing": {"loan_rate": 0.06}, "states": {"NY": {"loan_rate": 0.074}}}
    product = read_product(variant("VL-WL", **changes)).product
    rules = [product.rules_in(state) for state in ("TX", "NY", "CA")]
    assert [str(each.loan_rate) for each in rules] == ["0.06", "0.074", "0.06"]
    assert [each.grace_days for each in rules] == [31, 31, 60]
    assert {each.lendable_share for each in rules} == {Decimal("0.75")}


def test_select_rates_and_claims_at_death_change_the_net_premium():
    def net(**basis):
        return contract_for(version_of(variant("VL-2017", basis=basis)), Life("M", 35)).net_rate(
            None
        )

    assert net() == approx(Textbook(3287, 0.035).premium(35))
    assert net(claims_at_death=True) == approx(net() * 0.035 / 0.0344014267)
    assert net(select=True) < net()


def test_a_version_keeps_its_own_copy_of_a_table_from_a_file(book, tmp_path):
    cells = "".join(f'<Y t="{age}">{1 if age == 37 else 0.5}</Y>' for age in (35, 36, 37))
    table = tmp_path / "own.xml"
    table.write_text(
        '<XTbML><Table><MetaData><AxisDef id="Age"/></MetaData>'
        f"<Values><Axis>{cells}</Axis></Values></Table></XTbML>"
    )
    basis = {"interest": 0, "tables": {"M": "own.xml", "F": "own.xml"}}
    changes = {"classes": {"rated": {}}, "premiums": {"load": 0, "policy_fee": 0}}
    with pytest.raises(Refusal, match=r"give basis\.age_basis"):
        read_product(variant("AL-2017", basis=basis, **changes), tmp_path)
    content = variant("AL-2017", basis=basis | {"age_basis": "last"}, **changes)
    with revising.revising(TESTER) as editor:
        editor.define_product(read_product(content, tmp_path))
    table.unlink()
    book.write("P", "MINE", issued="2000-01-01", face=7000, paid_to=FOREVER)
    book.cycle("2001-01-01")
    # The first year is bought as term. After it, 7,000 is funded by one premium and half another.
    assert book.view("P").years[1].net_premium == Decimal("4666.67")
    with pytest.raises(Refusal, match=r"own\.xml cannot be used"):
        read_product(content, tmp_path)


def test_a_policy_keeps_its_version_and_a_new_one_takes_the_version_for_its_date(book):
    def premium(number, issued):
        book.write(number, "MINE", issued=issued, paid_to=FOREVER)
        book.cycle("2010-01-01")
        return book.standing(number).annual_premium

    def fee(amount, since):
        return define("AL", effective_from=since, premiums={"load": 0, "policy_fee": amount})

    assert fee(0, date(2000, 1, 1))
    net = premium("FIRST", "2006-01-01")
    assert fee(10, date(2005, 1, 1))
    assert not fee(10, date(2005, 1, 1))
    assert fee(5, date(2000, 1, 1))
    assert premium("BEFORE", "2004-12-31") == net + 5
    assert premium("AFTER", "2005-01-01") == net + 10
    assert book.standing("FIRST").annual_premium == net
    with pytest.raises(Refusal, match="for policies issued from 2000-01-01"):
        premium("EARLY", "1999-12-31")


def test_a_code_stays_in_its_family(db):
    with pytest.raises(Conflict, match="AL is adjustable"):
        define("VL-WL", "AL")


def test_a_new_release_updates_only_the_built_in_products_that_nobody_made_their_own(
    db, monkeypatch
):
    define("VL-WL", "VL-WL", name="Ours")
    newer = {code: variant(code, code, name="Newer") for code in ("AL", "VL-WL")}
    monkeypatch.setattr(product_files, "built_in_files", lambda: newer)
    product_files.install_built_in()
    product_files.install_built_in()
    names = {code: [v.product.name for v in feeds.current().versions(code)][1:] for code in newer}
    assert names == {"AL": ["Newer"], "VL-WL": ["Ours"]}
