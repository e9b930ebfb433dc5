"""Products and ratebooks, illustrations, and the comparison with a replacement."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from policyadmin.intake.loading import Kind, load
from policyadmin.office.links import policy_url, url
from policyadmin.reference.product_files import built_in_files
from tests.office.clerking import link, submit, text_of
from tests.support.book import TESTER

LEVEL = {"premium": "500", "death_benefit": "50,000", "value_at_10": "0"}


@pytest.fixture
def viewer(staff):
    return staff.client("viewer")


@pytest.fixture
def policy(viewer, book):
    book.index("2015-01", "2020-05")
    book.write("P1", issued="2015-05-10", premium=600, paid_to="2021-05-10")
    book.cycle("2020-06-01")
    return viewer.get(policy_url("P1"))


def test_every_product_has_its_settings_its_file_and_a_ratebook(viewer):
    listing = viewer.get(url("products"))
    for code, file in built_in_files().items():
        page = viewer.get(link(listing, code))
        assert "loan_rate 0.08" in text_of(page)
        assert viewer.get(link(page, "Download its file")).getvalue() == file
        assert "Annual premium $" in text_of(viewer.get(link(page, "Ratebook")))


def test_each_version_keeps_its_own_settings_and_ratebook(viewer, book):
    load(Kind.PRODUCTS, built_in_files()["COL-WL"].replace(b"25.00", b"40.00"), TESTER)
    latest = viewer.get(link(viewer.get(url("products")), "COL-WL"))

    for page, fee in ((latest, "40.00"), (viewer.get(link(latest, "Version 1")), "25.00")):
        assert f"policy_fee {fee}" in text_of(page)
        # The owner pays the fee grossed up for the load.
        ratebook = text_of(viewer.get(link(page, "Ratebook")))
        assert f"plus ${float(fee) / (1 - 0.15):.2f} a policy" in ratebook
    assert viewer.get(url("product", "COL-WL", 3)).status_code == 404


def test_a_ratebook_is_for_the_life_asked_for(viewer):
    page = viewer.get(url("ratebook", "COL-WL", 1, age=50, sex="F")).context["ratebook"]
    assert (page.age, page.sex) == (50, "F")
    assert "equal to 65" in text_of(viewer.get(url("ratebook", "COL-WL", 1, age=90)))


def test_an_illustration_runs_at_the_rates_asked_for(viewer, policy):
    address = link(policy, "Illustrate")
    assert len(viewer.get(address).context["scenarios"]) == 4

    page = viewer.get(address, {"low": "-1%", "high": "10%"})
    guaranteed, falling, rising = (scenario.years for scenario, _ in page.context["scenarios"])
    assert guaranteed[2].death_benefit == falling[2].death_benefit == 10_000
    assert round(rising[2].death_benefit / rising[1].death_benefit * 1000) == 1100
    assert "ambiguous" in text_of(viewer.get(address, {"low": "5"}))


def test_a_replacement_is_typed_or_read_from_a_file(viewer, policy):
    form = viewer.get(link(policy, "Compare with a replacement"))
    rows = "".join(f"Replacement,{year},500,50000,0\n" for year in range(1, 11))
    content = f"policy,year,premium,death_benefit,cash_value\n{rows}".encode()

    for typed in (LEVEL, {"file": SimpleUploadedFile("offer.csv", content)}):
        said = text_of(submit(form, **typed))
        # Level term at 500 a year for 50,000 costs 10 per 1,000 by any index.
        assert "Replacement 10 10.00 10.00 10.00" in said
        assert "from age 41 on May 10, 2021" in said
        assert "Keep P1 (Guaranteed) 20" in said
    assert "Replacement 20 10.00" in text_of(submit(form, **LEVEL, value_at_20="0"))
    assert "Keep P1 (4% inflation)" in text_of(submit(form, **LEVEL, rate="4%"))


def test_a_comparison_says_what_it_lacks(viewer, policy):
    form = viewer.get(url("replacement", "P1"))
    assert "Give this, or choose a file." in text_of(submit(form, premium="500"))
    assert "99999" in str(submit(form, **LEVEL, table="99999").context["form"].non_field_errors())
    faulty = SimpleUploadedFile("offer.csv", b"policy,year\nA,1\n")
    assert "death_benefit" in str(submit(form, file=faulty).context["form"].non_field_errors())
