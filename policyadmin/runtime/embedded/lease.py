"""Sharing a home's servers between commands: the first starts them and the last stops them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from policyadmin.refusal import Refusal
from policyadmin.runtime.embedded import locks
from policyadmin.runtime.embedded.broker import Broker
from policyadmin.runtime.embedded.postgres import Postgres
from policyadmin.runtime.embedded.server import Server
from policyadmin.runtime.home import Home

NOTICE_SECONDS = 10


class Stopped(Refusal):
    """`policyadmin stop` was run while this command was using the servers."""


class Lease:
    """Keeps `servers` running. Each holder has a shared lock on the home's file of users."""

    def __init__(self, home: Home, servers: Sequence[Server]) -> None:
        self._home = home
        self._servers = servers

    def __enter__(self) -> Self:
        with _control(self._home):
            self._share = locks.lock(_users(self._home), shared=True)
        try:
            self.revive()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        self._share.close()
        if not self._home.path.exists():
            return
        with _control(self._home):
            if not locks.is_held(_users(self._home)):
                _stop_servers(self._home, self._servers)

    def revive(self) -> bool:
        """Start any server that is not running, and say whether there was one."""
        with _control(self._home):
            if locks.is_deleted(self._share):
                raise Stopped("The embedded servers were stopped by `policyadmin stop`.")
            started = [server.start() for server in self._servers]
        return any(started)


def stop(home: Home) -> bool:
    """Stop a home's servers, whoever is using them, and say whether any was running."""
    try:
        if not (home.path / "run").is_dir():
            return False
    except OSError as error:
        raise home.unusable(error) from error
    with _control(home):
        was_running = Postgres(home).is_alive() or Broker(home).is_alive()
        # Deleting the file ends every lease, so that `serve` leaves rather than starts them again.
        users = _users(home).open("ab")
        _users(home).unlink()
    with users:
        locks.wait_until(lambda: locks.try_lock(users), NOTICE_SECONDS)
    with _control(home):
        _stop_servers(home)
    return was_running


def _stop_servers(home: Home, own: Sequence[Server] = ()) -> None:
    # Our own objects are preferred because they can reap the processes that they started.
    servers = {server.name: server for server in (Broker(home), Postgres(home), *own)}
    for server in servers.values():
        server.stop()


@contextmanager
def _control(home: Home) -> Iterator[None]:
    """Let one command at a time start or stop anything."""
    try:
        with locks.lock(home.folder("run") / "control.lock"):
            yield
    except OSError as error:
        raise home.unusable(error) from error


def _users(home: Home) -> Path:
    return home.folder("run") / "users.lock"
