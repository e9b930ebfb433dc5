import doctest
from pathlib import Path

import pytest

import valuation
from valuation import adjustable, flexible, indexed, variable

DOCS = Path(__file__).parents[2] / "docs"
PAGES = [DOCS / "valuation.md", *sorted((DOCS / "methods").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_worked_examples_run(page):
    result = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert result.attempted > 0
    assert result.failed == 0


@pytest.mark.parametrize("module", [valuation, indexed, flexible, variable, adjustable])
def test_every_public_name_is_listed(module):
    page = (DOCS / "valuation.md").read_text(encoding="utf-8")
    assert [n for n in module.__all__ if f"`{n}`" not in page and f".{n}`" not in page] == []
