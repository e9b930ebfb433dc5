import pytest

pytest.register_assert_rewrite("tests.contracts.case")


@pytest.fixture
def policy(book):
    from tests.contracts.case import Case

    return Case(book)
