import os

import pytest
from django.db import connection

from tests.faults import scene
from tests.support import worker_hooks
from tests.support.book import Book
from tests.support.processes import Cli


@pytest.fixture
def book(transactional_db):
    """As everywhere, but committed, for other processes to see."""
    book = Book()
    yield book
    connection.close()
    assert book.faults() == []


@pytest.fixture
def undisturbed(book):
    """Writes the mixed book, and gives the rows that a run with no faults would leave."""
    scene.write_book(book)
    with scene.rehearsal():
        assert book.cycle(scene.THROUGH).anniversaries > 3 * len(scene.NUMBERS)
        return scene.rows()


@pytest.fixture
def cli(book, broker, tmp_path):
    """The real command, on the database of `book`."""
    servers = {"DATABASE_URL": os.environ["DATABASE_URL"], "REDIS_URL": broker}
    with Cli(tmp_path / "home", **servers, **worker_hooks.environment()) as installation:
        yield installation


@pytest.fixture
def gate(undisturbed):
    gate = scene.Gate(os.environ["DATABASE_URL"])
    yield gate
    gate.open()
