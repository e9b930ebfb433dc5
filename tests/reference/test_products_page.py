"""docs/products.md says all that it should, and its examples work."""

import re
from datetime import date
from pathlib import Path

import msgspec
from pytest import approx

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.engine import advance
from policyadmin.contracts.figures.ratebook import ratebook_page
from policyadmin.contracts.form import pinned
from policyadmin.contracts.market import Market
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.product import Product, ProductVersion
from policyadmin.policies import revising
from policyadmin.reference.product_faults import settings
from policyadmin.reference.product_files import built_in, read_product
from tests.support.book import TESTER, written
from tests.support.products import Textbook, variant

PAGE = (Path(__file__).parents[2] / "docs" / "products.md").read_text(encoding="utf-8")


def example(language):
    return re.search(f"```{language}\n(.*?)```", PAGE, re.DOTALL)[1]


def test_the_page_has_every_setting_and_no_other():
    tables = PAGE[PAGE.index("### Top level") : PAGE.index("## Reference data")]
    first_cells = " ".join(re.findall(r"^\| (`.*?) \|", tables, re.MULTILINE))
    sections = re.findall(r"`\[(\w+)", tables)
    documented = {*re.findall(r"`(\w+)`", first_cells), *sections, "M", "F"}
    assert documented == {field.name for field in settings()}


def test_the_page_has_every_choice_and_built_in_product():
    for field in settings():
        for choice in getattr(field.type, "values", ()):
            assert f'`"{choice}"`' in PAGE
    for product in (defined.product for defined in built_in()):
        assert re.search(rf"`{product.code}`.*\| {product.min_age}-{product.max_age} \|", PAGE)


def test_the_example_product_loads_and_issues(book):
    with revising.revising(TESTER) as editor:
        editor.define_product(read_product(example("toml").encode()))
    book.index("2025-10", "2025-10", series="CUUR0000SA0")
    book.write("P", "SECURE-20", issued="2026-01-01", face=100_000, state="NY")
    book.cycle("2026-01-01")
    assert book.standing("P").annual_premium == 4120 + 60
    assert book.view("P").contract.rules.free_look_days == 30


def test_the_example_family_runs_through_the_engine():
    family = {"__name__": __name__}
    exec(example("python"), family)
    like = read_product(variant("AL"))
    fields = msgspec.to_builtins(like.product) | {"plan": {"family": "level"}}
    product = msgspec.convert(fields, Product[family["LevelPlan"]])
    data = ReferenceData({"MINE": [ProductVersion(1, product, like.tables)]}, Market({}, {}))
    stopping = {"paid_to": "2010-01-01", "nonforfeiture_option": "paid_up"}
    terms = pinned(written("P", "MINE", issued="2000-01-01", **stopping), data)
    policy = advance(Policy(terms), [terms], data, date(2020, 1, 1)).policy
    cso = Textbook(5, 0.03)
    paid_up = cso.reserve(35, 10) / cso.term(45)
    assert float(policy.cover.amount) == approx(10_000 * paid_up, abs=0.02)
    row = ratebook_page(data.contract(terms)).years[10]
    assert float(row["paid_up_amount"]) == approx(1000 * paid_up, abs=0.005)
