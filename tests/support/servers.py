"""Debian's PostgreSQL 15 and Redis, started on loopback as an operator's own servers would be."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest

from policyadmin.runtime.embedded.unprivileged import choose_runner
from tests.support.processes import wait_for

POSTGRESQL_15 = Path("/usr/lib/postgresql/15/bin")
_QUIET = {"stdout": subprocess.DEVNULL}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextmanager
def postgresql(password, flags=()):
    """Gives the address of a server whose database `policyadmin` belongs to an ordinary user of
    that name, and which sorts text and writes dates unlike the embedded one."""
    _require((POSTGRESQL_15 / "postgres").exists(), "postgresql-15")
    # Not pytest's folder, which the user that PostgreSQL runs as for root cannot enter.
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        yield from _postgresql(Path(folder), password, flags)


def _postgresql(folder, password, flags):
    runner, port = choose_runner(POSTGRESQL_15, folder), free_port()
    runner.take_over(folder)
    locale = ["--encoding=UTF8", "--locale-provider=icu", "--icu-locale=en-US"]
    setting_up = ["--auth-host=scram-sha-256", "--auth-local=reject", "--no-sync", *locale]
    assert runner.start("initdb", setting_up, folder, **_QUIET).wait() == 0
    alone = ["--single", "-F", "-c", "exit_on_error=on", "postgres"]
    runner.start("postgres", alone, folder, stdin=subprocess.PIPE, **_QUIET).communicate(
        f"CREATE USER policyadmin PASSWORD '{password}'\n"
        "CREATE DATABASE policyadmin OWNER policyadmin\n".encode()
    )
    where = ["-h", "127.0.0.1", "-p", str(port), "-k", "", "-c", "DateStyle=German"]
    address = f"127.0.0.1:{port}"
    with _ending(runner.start("postgres", [*flags, *where], folder), signal.SIGQUIT) as server:
        url = f"postgresql://policyadmin:{password}@{address}/policyadmin".encode()
        ready = psycopg.pq.Ping.OK
        wait_for(lambda: server.poll() is not None or psycopg.pq.PGconn.ping(url) == ready)
        yield address


@contextmanager
def redis(folder, command):
    _require(shutil.which("redis-server"), "redis-server")
    port = free_port()
    server = subprocess.Popen(
        [*command, "--bind", "127.0.0.1", "--port", str(port)], cwd=folder, **_QUIET
    )
    with _ending(server, signal.SIGKILL):
        wait_for(lambda: server.poll() is not None or _is_listening(port))
        yield f"127.0.0.1:{port}"


def _is_listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def _ending(process, stop):
    try:
        yield process
    finally:
        process.send_signal(stop)
        process.wait()


def _require(found, package):
    if not found:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up(f"Debian's package {package} is not installed.")
