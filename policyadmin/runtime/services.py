"""Making the database and the broker ready for a command, whether embedded or real."""

import enum
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import psycopg
from django.conf import settings
from django.db import InterfaceError, OperationalError, connection, connections

from policyadmin.refusal import Refusal
from policyadmin.runtime import schema
from policyadmin.runtime.celery import BrokerError, broker_connection
from policyadmin.runtime.embedded.broker import Broker
from policyadmin.runtime.embedded.lease import Lease
from policyadmin.runtime.embedded.postgres import Postgres
from policyadmin.runtime.embedded.server import Server

OLDEST_POSTGRESQL = 15
_TRY_AGAIN = "Nothing is half written, and the command can be run again."


class Needs(enum.IntEnum):
    """What a command needs. Each level includes those before it."""

    NOTHING = enum.auto()
    BARE_DATABASE = enum.auto()  # Reachable, but neither migrated nor given its products.
    DATABASE = enum.auto()
    BROKER = enum.auto()


class Services:
    def __init__(self, lease: Lease | None) -> None:
        self._lease = lease

    def revive(self) -> bool:
        """Start again any embedded server that has died, and say whether there was one."""
        return self._lease is not None and self._lease.revive()


@contextmanager
def running(needs: Needs) -> Iterator[Services]:
    """Have what is needed ready for the length of the block. Blocks may be nested."""
    with ExitStack() as stack:
        servers = _embedded_servers(needs)
        lease = stack.enter_context(Lease(settings.HOME, servers)) if servers else None
        if needs >= Needs.BARE_DATABASE:
            stack.callback(connections.close_all)
            _check_database()
        if needs >= Needs.BROKER:
            check_broker()
        if needs >= Needs.DATABASE:
            schema.bring_up_to_date()
        yield Services(lease)


@contextmanager
def explained_outages() -> Iterator[None]:
    """Turn a server's failure into a refusal. Any other error is a bug, and keeps its traceback."""
    try:
        yield
    except (OperationalError, InterfaceError, psycopg.OperationalError) as error:
        raise Refusal(f"The database failed: {_cause(error)}. {_TRY_AGAIN}") from error
    except BrokerError as error:
        raise Refusal(f"The broker failed: {_cause(error)}. {_TRY_AGAIN}") from error


def _cause(error: BaseException) -> str:
    """The gist of a client library's error, as one line."""
    lines = str(error).strip().splitlines() or [type(error).__name__]
    return " ".join(lines[0].split()).rstrip(".")


def _embedded_servers(needs: Needs) -> list[Server]:
    servers: list[Server] = []
    if needs >= Needs.BARE_DATABASE and settings.EMBEDDED_DATABASE:
        servers.append(Postgres(settings.HOME))
    if needs >= Needs.BROKER and settings.EMBEDDED_BROKER:
        servers.append(Broker(settings.HOME))
    return servers


def _check_database() -> None:
    try:
        connection.ensure_connection()
    except OperationalError as error:
        which = "The embedded database" if settings.EMBEDDED_DATABASE else "DATABASE_URL"
        raise Refusal(f"{which} cannot be reached: {_cause(error)}.") from error
    server = connection.connection.info
    if server.server_version < OLDEST_POSTGRESQL * 10_000:
        raise Refusal(f"DATABASE_URL must name PostgreSQL {OLDEST_POSTGRESQL} or later.")
    if server.parameter_status("server_encoding") != "UTF8":
        raise Refusal("DATABASE_URL must name a database whose encoding is UTF8.")


def check_broker() -> None:
    try:
        with broker_connection():
            pass
    except (BrokerError, OSError, ValueError) as error:
        which = "The embedded broker" if settings.EMBEDDED_BROKER else "REDIS_URL"
        raise Refusal(f"{which} cannot be reached: {_cause(error)}.") from error
