"""Logs as one JSON object a line.

An exception's message can quote a row, and so a person. Its type and stack are logged instead.
Counts and dates passed as `extra={"figures": {...}}` become fields of their own.
"""

import json
import logging
import traceback
from datetime import UTC, datetime

# Celery puts a task's arguments, result and exception into its messages under these names.
_WITHHELD = dict.fromkeys(("args", "kwargs", "return_value", "exc", "traceback"), "(withheld)")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
            "message": _message(record),
        }
        entry |= getattr(record, "figures", {})
        if record.exc_info and record.exc_info[0]:
            kind, _, stack = record.exc_info
            entry["error"] = f"{kind.__module__}.{kind.__qualname__}"
            entry["stack"] = [
                f"{frame.f_code.co_filename}:{line} {frame.f_code.co_name}"
                for frame, line in traceback.walk_tb(stack)
            ]
        return json.dumps(entry, default=str)


def _message(record: logging.LogRecord) -> str:
    if not record.args:
        return str(_without_text(record.msg))
    if not isinstance(record.args, tuple):
        named = {key: _WITHHELD.get(key, value) for key, value in record.args.items()}
        return str(record.msg) % named
    return str(record.msg) % tuple(_without_text(value) for value in record.args)


def _without_text(value: object) -> object:
    return type(value).__name__ if isinstance(value, BaseException) else value
