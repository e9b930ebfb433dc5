"""What the two embedded servers share: starting, recovering and stopping."""

import importlib.util
import os
import signal
import socket
import subprocess
from abc import ABC, abstractmethod
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar

from policyadmin.refusal import Refusal
from policyadmin.runtime.embedded import locks, sockets
from policyadmin.runtime.home import Home

# Long enough for recovery, or a last checkpoint, on a large book.
PATIENCE_SECONDS = 600
LOG_LIMIT_BYTES = 5_000_000


class Server(ABC):
    """A server is alive while its lock is held: every one of its processes inherits the lock.

    Call `start` and `stop` only under the home's control lock, as `Lease` does.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    pid_file: ClassVar[str]
    socket_file: ClassVar[str]
    stop_signal: ClassVar[signal.Signals]

    def __init__(self, home: Home) -> None:
        self.home = home
        self.folder = home.path / self.name
        self.socket_path = sockets.short_name(self.folder) / self.socket_file
        self._process: subprocess.Popen[bytes] | None = None

    @abstractmethod
    def answers(self) -> bool:
        """Whether a client that connected now would be served."""

    @abstractmethod
    def launch(self, **options: Any) -> subprocess.Popen[bytes]:
        """Start the server's process, passing `options` to every subprocess on the way."""

    @property
    def pid(self) -> int | None:
        try:
            pid = int((self.folder / self.pid_file).read_text().split()[0])
        except (FileNotFoundError, IndexError, ValueError):
            return None
        return pid if pid > 0 else None

    def is_alive(self) -> bool:
        # The socket gives away a server that was started by hand, or whose lock file was deleted.
        return locks.is_held(self._lock_file) or self._is_listening()

    def start(self) -> bool:
        """Make the server answer, and say whether it had to be started."""
        sockets.link_short_name(self.folder)
        if self._settle():
            return False
        self._reap()
        (self.folder / self.pid_file).unlink(missing_ok=True)
        with locks.lock(self._lock_file) as life, self._fresh_log().open("ab") as log:
            self._process = self.launch(
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=[life.fileno()],
                start_new_session=True,
            )
        if not self._settle():
            raise self.failure("did not start")
        return True

    def stop(self) -> bool:
        """End the server, and say whether it was running."""
        was_alive = self.is_alive()
        # One that is still starting has yet to write its process id.
        locks.wait_until(lambda: self.pid is not None or not self.is_alive(), PATIENCE_SECONDS)
        if self.is_alive() and (pid := self.pid):
            with suppress(ProcessLookupError):
                os.kill(pid, self.stop_signal)
        if not locks.wait_until(lambda: not self.is_alive(), PATIENCE_SECONDS):
            raise self.failure("did not stop")
        self._reap()
        sockets.unlink_short_name(self.folder)
        return was_alive

    def failure(self, what: str) -> Refusal:
        lines = self._log_file.read_text(errors="replace").strip().splitlines()
        ending = " ".join(line.strip() for line in lines[-3:])
        return Refusal(f"The embedded {self.title} {what}. {self._log_file} ends: {ending}")

    def _is_listening(self) -> bool:
        with socket.socket(socket.AF_UNIX) as client:
            return client.connect_ex(str(self.socket_path)) == 0

    def _settle(self) -> bool:
        """Wait out a start, a recovery or a death; say whether the server then answers."""
        if not locks.wait_until(lambda: not self.is_alive() or self.answers(), PATIENCE_SECONDS):
            raise self.failure("is running but does not answer")
        return self.is_alive() and (self.answers() or self._settle())

    def _reap(self) -> None:
        if self._process:
            self._process.wait()
            self._process = None

    def _fresh_log(self) -> Path:
        if self._log_file.exists() and self._log_file.stat().st_size > LOG_LIMIT_BYTES:
            self._log_file.replace(self._log_file.with_suffix(".old"))
        return self._log_file

    @property
    def _lock_file(self) -> Path:
        return self.home.folder("run") / f"{self.name}.lock"

    @property
    def _log_file(self) -> Path:
        return self.home.folder("logs") / f"{self.name}.log"


def package_folder(package: str, alternative: str) -> Path:
    """Where a server's wheel is installed. Only its programs are used, never its launcher."""
    found = importlib.util.find_spec(package)
    if found is None or found.origin is None:
        raise Refusal(f"The package {package} is not installed. Install it, or set {alternative}.")
    return Path(found.origin).parent
