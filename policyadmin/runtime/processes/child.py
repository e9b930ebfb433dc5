"""What runs inside a process that `children` started."""

import logging
import os
import signal
import sys
import threading
import warnings
from typing import Any

import django
from celery.exceptions import SecurityWarning
from django.conf import settings

from policyadmin.runtime.processes.startup import hurry

WEB_PROCESSES = 2
WEB_THREADS = 4


def run_worker(queue: str, count: str) -> None:
    from policyadmin.runtime.celery import app

    # The checks load every page's code, which a worker has no use for.
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    # Celery's warning about root is for pickled messages, which are refused here.
    warnings.filterwarnings("ignore", category=SecurityWarning)
    app.worker_main(
        [
            "--quiet",
            "worker",
            f"--queues={queue}",
            f"--concurrency={count}",
            f"--hostname={queue}-{os.getpid()}@%h",
            "--without-gossip",
            "--without-heartbeat",
            "--without-mingle",
        ]
    )


def run_beat() -> None:
    from policyadmin.runtime.celery import app
    from policyadmin.runtime.processes.watching import keep_watch

    threading.Thread(target=keep_watch, daemon=True).start()
    # This scheduler keeps no file. It is the database that knows whether a night was missed.
    app.start(["--quiet", "beat", "--scheduler=celery.beat:Scheduler", "--max-interval=30"])


def run_web(descriptor: str) -> None:
    from gunicorn.app.base import BaseApplication

    from policyadmin.runtime.wsgi import application

    class Web(BaseApplication):
        def load_config(self) -> None:
            for name, value in _gunicorn_options(descriptor).items():
                if name in self.cfg.settings:
                    self.cfg.set(name, value)

        def load(self) -> Any:
            return application

    Web().run()


def _gunicorn_options(descriptor: str) -> dict[str, Any]:
    loggers = {
        "gunicorn.access": {"level": "ERROR"},  # Off, as a search puts a name in the address.
        "gunicorn.error": {"level": settings.LOG_LEVEL.upper(), "propagate": True},
        "gunicorn.http": {"level": "ERROR"},  # It warns about every HEAD request.
    }
    return {
        "bind": f"fd://{descriptor}",
        "workers": WEB_PROCESSES,
        "threads": WEB_THREADS,
        "graceful_timeout": 5,
        "control_socket_disable": True,
        "logconfig_dict": settings.LOGGING | {"loggers": loggers},
    }


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os.killpg(0, signal.SIGKILL)


if __name__ == "__main__":
    hurry()
    threading.Thread(target=_end_with_parent, daemon=True).start()
    os.environ["DJANGO_SETTINGS_MODULE"] = "policyadmin.runtime.settings"
    django.setup()
    logging.captureWarnings(True)
    match sys.argv[1:]:
        case ["worker", queue, count]:
            run_worker(queue, count)
        case ["beat"]:
            run_beat()
        case ["web", descriptor]:
            run_web(descriptor)
