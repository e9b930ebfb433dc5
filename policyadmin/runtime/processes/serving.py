"""Running the office, the workers and the schedule until told to stop."""

import errno
import socket
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress

from django.conf import settings
from django.db import connections

from policyadmin.refusal import Refusal
from policyadmin.runtime.embedded.lease import Stopped
from policyadmin.runtime.processes import children
from policyadmin.runtime.processes.children import Child
from policyadmin.runtime.services import Needs, running

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 8000
BACKGROUND_PARTS = ("cycle", "notices", "intake", "beat")
GRACE_SECONDS = 8
_EVERY_ADDRESS = ("0.0.0.0", "::")


def listen(host: str = LOOPBACK, port: int = DEFAULT_PORT) -> socket.socket:
    """Claim the port. From now on requests wait for the web server, even while it restarts."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise Refusal(f"Port {port} is already in use. Choose another with --port.") from error
        raise Refusal(f"Cannot listen on {host}, port {port}: {error.strerror}.") from error
    except TypeError as error:  # What a socket raises for a name that it cannot encode.
        raise Refusal(f"Cannot listen on {host!r}, which is not a host name.") from error


def address(listener: socket.socket) -> str:
    return f"http://{_host(listener)}:{listener.getsockname()[1]}/"


def serve(
    listener: socket.socket | None, parts: Collection[str] = BACKGROUND_PARTS, workers: int = 1
) -> None:
    """Run the web server on `listener`, and `parts`, restarting whatever dies.

    Returns after Ctrl-C, SIGTERM or `policyadmin stop`.
    """
    family = list(_children(listener, parts, workers))
    with running(Needs.BROKER) as services, suppress(KeyboardInterrupt, Stopped):
        connections.close_all()
        try:
            while True:
                services.revive()
                for child in family:
                    if not child.is_alive():
                        child.start()
                time.sleep(0.5)
        finally:
            _stop(family)


def _children(
    listener: socket.socket | None, parts: Collection[str], workers: int
) -> Iterator[Child]:
    environment = children.child_environment("info")
    if listener:
        hosts = {"POLICYADMIN_ALLOWED_HOSTS": ",".join([*settings.ALLOWED_HOSTS, _host(listener)])}
        descriptor = listener.fileno()
        yield Child("web server", ["web", descriptor], environment | hosts, [descriptor])
    if "cycle" in parts:
        yield children.worker("cycle", workers, environment)
    if "notices" in parts:
        yield children.worker("notices", 1, environment)
    if "intake" in parts:
        yield children.worker("intake", 1, environment)
    if "beat" in parts:
        yield Child("scheduler", ["beat"], environment)


def _stop(family: Sequence[Child]) -> None:
    deadline = time.monotonic() + GRACE_SECONDS
    try:
        for child in family:
            child.ask_to_stop()
        for child in family:
            child.wait(deadline)
    finally:
        for child in family:
            child.kill()


def _host(listener: socket.socket) -> str:
    host: str = listener.getsockname()[0]
    if host in _EVERY_ADDRESS:
        return "localhost"
    return f"[{host}]" if ":" in host else host
