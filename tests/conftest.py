"""Real servers for the tests that ask for them. The others start nothing.

| a test that uses                          | gets                                                |
|-------------------------------------------|-----------------------------------------------------|
| `pytest.mark.django_db`                   | the database of a new home, rolled back afterward  |
| `pytest.mark.django_db(transaction=True)` | the same with real commits, replaced afterward     |
| `book`                                    | a `Book` on that database, verified after the test  |
| `broker`                                  | a running broker, for tasks sent from this process  |
| `cli`                                     | the real command, on a new home and database        |
| `embedded_cli`                            | the same, starting and stopping servers of its own  |

DATABASE_URL and REDIS_URL, if set, name the servers to use. Their own data is left alone.
"""

import os
from contextlib import ExitStack
from unittest import mock

import pytest
from django.conf import settings
from django.db import connections
from django.test import TransactionTestCase

from policyadmin.runtime import schema
from policyadmin.runtime.embedded.broker import Broker
from policyadmin.runtime.embedded.lease import Lease
from policyadmin.runtime.embedded.postgres import Postgres
from tests.support import databases
from tests.support.book import Book
from tests.support.isolation import given_database_url
from tests.support.processes import Cli


@pytest.fixture(autouse=True)
def own_environment():
    """A command called in this process may set variables, which later commands would inherit."""
    with mock.patch.dict(os.environ):
        yield


@pytest.fixture(scope="session")
def database_server():
    with Lease(settings.HOME, [] if given_database_url() else [Postgres(settings.HOME)]):
        yield


@pytest.fixture(scope="session")
def broker():
    """The broker's URL."""
    with Lease(settings.HOME, [Broker(settings.HOME)] if settings.EMBEDDED_BROKER else []):
        yield settings.BROKER_ADDRESS


@pytest.fixture(scope="session")
def template_database(database_server, django_db_blocker):
    """Set this process's database up as a first command would, and keep a copy of it."""
    with ExitStack() as stack:
        own = stack.enter_context(databases.temporary(url=os.environ["DATABASE_URL"]))
        with django_db_blocker.unblock():
            schema.bring_up_to_date()
        yield stack.enter_context(databases.temporary(template=own))
        connections.close_all()


@pytest.fixture(scope="session")
def django_db_setup(template_database):
    """Replace the database after a test that commits, as the ledger refuses Django's TRUNCATE."""
    own = os.environ["DATABASE_URL"]

    def replace_database(test_case):
        connections.close_all()
        databases.drop(own)
        databases.create(own, template_database)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TransactionTestCase, "_fixture_teardown", replace_database)
        yield


@pytest.fixture
def book(db):
    book = Book()
    yield book
    assert book.faults() == []


@pytest.fixture
def cli(tmp_path, template_database, broker):
    with (
        databases.temporary(template_database) as database,
        Cli(tmp_path / "home", DATABASE_URL=database, REDIS_URL=broker) as installation,
    ):
        yield installation


@pytest.fixture
def embedded_cli(tmp_path):
    with Cli(tmp_path / "home") as installation:
        yield installation
