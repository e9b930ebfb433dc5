"""How a command ends: its exit status, and a sentence in place of a traceback."""

import enum
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import NoReturn

from policyadmin.refusal import Refusal


class Exit(enum.IntEnum):
    DONE = 0
    REFUSED = 1
    USAGE = 2
    HELD = 3


class Interrupted(KeyboardInterrupt):
    """Raised for any signal that asks the command to end, so that it cleans up as for Ctrl-C."""

    def __init__(self, number: int) -> None:
        self.number = number


def fail(sentence: str, status: int) -> NoReturn:
    print(sentence, file=sys.stderr)
    raise SystemExit(status)


@contextmanager
def clean_exit() -> Iterator[None]:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:  # As nohup leaves it.
            signal.signal(number, _interrupt)
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except Refusal as refusal:
        fail(str(refusal), Exit.REFUSED)
    except Interrupted as interruption:
        fail("Interrupted.", 128 + interruption.number)
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise SystemExit(128 + signal.SIGPIPE) from None


def _interrupt(number: int, frame: FrameType | None) -> NoReturn:
    raise Interrupted(number)
