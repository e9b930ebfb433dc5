"""Which notices a stretch of consequences makes the company owe."""

from collections.abc import Sequence

from policyadmin.contracts.events import Entry
from policyadmin.contracts.policy import Policy, YearEnd


def notices_owed(policy: Policy, entries: Sequence[Entry]) -> list[tuple[int, str]]:
    """Each notice's kind, with the index of the entry behind it.

    A request is answered each time. What the calendar brings is told once, as it last stood, so
    catching up ten years owes one statement.
    """
    latest: dict[tuple[str, str], int] = {}
    for at, entry in enumerate(entries):
        consequence, kind = entry.consequence, entry.consequence.notice
        if kind is None or (kind == "schedule" and policy.terms.taken_on):
            continue
        if not isinstance(consequence, YearEnd):
            latest[kind, entry.cause] = at
        elif consequence.duration:
            latest[kind, ""] = at
    return [(at, kind) for (kind, _), at in latest.items()]
