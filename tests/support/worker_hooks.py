"""Changes that tests make inside real workers, which load this as their CELERY_CONFIG_MODULE."""

import os
import signal
from pathlib import Path

from celery import signals

CHUNK_POLICIES = 3


def environment(*hooks, **variables):
    """For processes whose workers take small chunks, with the named functions below run too."""
    return {"CELERY_CONFIG_MODULE": __name__, "TESTS_HOOKS": " ".join(hooks), **variables}


@signals.worker_init.connect
def _install(**_):
    from policyadmin.policies import advancing

    advancing.CHUNK_POLICIES = CHUNK_POLICIES
    for name in os.environ["TESTS_HOOKS"].split():
        globals()[name]()


def deliver_twice():
    """Each message that a worker takes is put back on the broker once."""

    @signals.task_prerun.connect(weak=False)
    def repeat(task, task_id, args, **_):
        if not task_id.endswith("-again"):
            task.apply_async(args, task_id=f"{task_id}-again")


def die_on_first_page():
    """The first worker to be given a page to verify is killed, and the file says which page."""
    from policyadmin.policies import verifying

    verify_page = verifying.verify_page

    def or_die(page):
        try:
            with Path(os.environ["TESTS_FILE"]).open("x") as file:
                file.write(page[0])
        except FileExistsError:
            return verify_page(page)
        return os.killpg(0, signal.SIGKILL)

    verifying.verify_page = or_die
