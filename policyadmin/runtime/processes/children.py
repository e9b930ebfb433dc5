"""Starting and watching the long-running processes. The module `child` is their code."""

import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress

from policyadmin.refusal import Refusal

# A child that fails by itself this often, each time this soon after starting, never will start.
FAILED_STARTS = 3
START_SECONDS = 20

logger = logging.getLogger(__name__)


class Child:
    """A process group that cannot outlive this process.

    Its standard input is a pipe that only this process can write to. The kernel closes the pipe
    when this process ends, even by `kill -9`, and the child then ends its whole group.
    """

    def __init__(
        self,
        title: str,
        arguments: Sequence[object],
        environment: Mapping[str, str],
        descriptors: Sequence[int] = (),
    ) -> None:
        self.title = title
        self._command = [sys.executable, "-Pm", f"{__package__}.child", *map(str, arguments)]
        self._environment = {**environment, "PYTHONPATH": os.pathsep.join(sys.path)}
        self._descriptors = descriptors
        self._process: subprocess.Popen[bytes] | None = None
        self._started_at = 0.0
        self._failed_starts = 0

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process else None

    def start(self) -> None:
        self._started_at = time.monotonic()
        self._process = subprocess.Popen(
            self._command,
            env=self._environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            pass_fds=self._descriptors,
            start_new_session=True,
        )

    def is_alive(self) -> bool:
        """Also clears away what is left of a child that has died."""
        if self._process and (status := self._process.poll()) is not None:
            self.kill()
            self._note_death(status)
        return self._process is not None

    def ask_to_stop(self) -> None:
        if self._process:
            self._process.terminate()

    def wait(self, deadline: float) -> None:
        if self._process:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(max(0, deadline - time.monotonic()))

    def kill(self) -> None:
        if self._process:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.communicate()
            self._process = None

    def _note_death(self, status: int) -> None:
        logger.warning("The %s ended with status %s.", self.title, status)
        failed_to_start = status > 0 and time.monotonic() - self._started_at < START_SECONDS
        self._failed_starts = self._failed_starts + 1 if failed_to_start else 0
        if self._failed_starts >= FAILED_STARTS:
            raise Refusal(f"The {self.title} fails as soon as it starts; its errors are above.")


def child_environment(log_level: str) -> dict[str, str]:
    """This process's environment, with a log level for the case that the user set none."""
    return {"POLICYADMIN_LOG_LEVEL": log_level, **os.environ}


def worker(queue: str, count: int, environment: Mapping[str, str]) -> Child:
    return Child(f"{queue} worker", ["worker", queue, count], environment)
