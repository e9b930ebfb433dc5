"""Running the real `policyadmin` command, and watching the processes that it starts."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from policyadmin.runtime.embedded import lease
from policyadmin.runtime.home import Home

ROOT = Path(__file__).parents[2]
PATIENCE_SECONDS = 120


def wait_for(condition, seconds=PATIENCE_SECONDS):
    """Poll until `condition` gives something true, and return that."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"{condition} was still false after {seconds} seconds"
        time.sleep(0.02)
    return found


def is_running(process: psutil.Process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Background(subprocess.Popen):
    """A command left running. What it prints goes to a file, so it never blocks on a pipe."""

    def __init__(self, command, **options):
        descriptor, name = tempfile.mkstemp(dir=Home.current().path, suffix=".log")
        self._log = Path(name)
        super().__init__(command, stdout=descriptor, stderr=descriptor, **options)
        os.close(descriptor)

    @property
    def output(self):
        return self._log.read_text()

    def wait_for_output(self, text):
        wait_for(lambda: text in self.output or self.poll() is not None)
        assert text in self.output, self.output

    def descendants(self):
        return psutil.Process(self.pid).children(recursive=True)


class Cli:
    """The command line of one installation. Keyword arguments are environment variables."""

    def __init__(self, home, **variables):
        self.home = Home(Path(home))
        ours = ("DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE")
        inherited = {name: value for name, value in os.environ.items() if name not in ours}
        self.environment = inherited | {"POLICYADMIN_HOME": str(home)} | variables
        self.program = [sys.executable, str(ROOT / "manage.py")]
        self._started = []

    def __call__(self, *arguments, status=0, input="", **variables):
        """Run a command to its end, and check its exit status and that it left no traceback."""
        done = subprocess.run(
            [*self.program, *map(str, arguments)],
            env=self.environment | variables,
            input=input,
            capture_output=True,
            text=True,
            timeout=PATIENCE_SECONDS,
        )
        assert "Traceback" not in done.stderr, done.stderr
        assert status is None or done.returncode == status, (done.returncode, done.stderr)
        return done

    def json(self, *arguments, **options):
        return json.loads(self(*arguments, "--json", **options).stdout)

    def start(self, *arguments, **variables):
        process = Background(
            [*self.program, *map(str, arguments)],
            env=self.environment | variables,
            stdin=subprocess.DEVNULL,
            # A shell's background jobs ignore Ctrl-C, and pytest may be one of them.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self._started.append(process)
        return process

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        for process in self._started:
            with suppress(ProcessLookupError):
                process.kill()
            process.wait()
        lease.stop(self.home)
        lease.stop(self.home.demo)
