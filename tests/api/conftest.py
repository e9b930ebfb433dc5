import pytest

from tests.api.calling import TODAY, Caller, write_paid_up_to_date


@pytest.fixture
def clerk(db):
    return Caller("clerk")


@pytest.fixture
def supervisor(db):
    return Caller("supervisor")


@pytest.fixture
def policy(book):
    """P1: indexed whole life, ten years old and paid to its next anniversary."""
    book.index("2009-01", "2021-06", growth=0.02)
    write_paid_up_to_date(book)
    book.cycle(TODAY)
