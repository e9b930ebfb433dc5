"""Making and dropping the tests' databases."""

from contextlib import contextmanager

import psycopg
from psycopg import sql

from tests.support.isolation import database_name, new_database_url, server_url


def create(url, template=None):
    source = database_name(template) if template else "template0"
    _execute("CREATE DATABASE {} TEMPLATE {} ENCODING 'UTF8'", database_name(url), source)


def drop(url):
    _execute("DROP DATABASE IF EXISTS {} WITH (FORCE)", database_name(url))


@contextmanager
def temporary(template=None, url=None):
    """The URL of a database that lasts for the block: empty, or a copy of `template`."""
    url = url or new_database_url()
    create(url, template)
    try:
        yield url
    finally:
        drop(url)


def _execute(statement, *names):
    with psycopg.connect(server_url(), autocommit=True) as server:
        server.execute(sql.SQL(statement).format(*map(sql.Identifier, names)))
