"""Taking a chunk of policies up to a date. A policy that fails is held, and the rest go on."""

import logging
from collections import Counter
from datetime import date

from django.db import DataError, Error, IntegrityError, transaction
from django.db.models import QuerySet

from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.policy import YearEnd
from policyadmin.contracts.redo import Outcome
from policyadmin.contracts.servicing.status import FactRefused, StatusChanged
from policyadmin.policies import columns, store, successors
from policyadmin.policies.models import PolicyState
from policyadmin.policies.working_copy import WorkingCopy
from policyadmin.reference import feeds

logger = logging.getLogger(__name__)

CHUNK_POLICIES = 2000
# Catching up decades makes hundreds of events a policy, so a chunk also ends at this many.
CHUNK_EVENTS = 30_000
# The SQLSTATEs of a row that is too large, and of one that a trigger refuses.
_ROW_REFUSED = ("54", "P0001")

Tally = Counter[str]


@transaction.atomic
def advance_chunk(rows: QuerySet[PolicyState], through: date, by: str) -> Tally:
    """Bring up some of the rows, and count what that did. An empty tally means none was free."""
    copies: list[WorkingCopy] = []
    data = feeds.held_steady()
    try:
        # Locked outside the savepoint that updates it, a row would cost PostgreSQL a multixact.
        with transaction.atomic():
            copies = store.lock_some(rows, CHUNK_POLICIES)
            return _advance(copies, data, through, by)
    except Exception as error:
        if not (copies and _is_one_policys(error)):
            raise
    # Some policy's rows could not be made or saved. Taking them singly finds out whose.
    again = store.lock_some(rows.filter(number__in=[f.number for f in copies]), len(copies))
    return sum((_advance_alone(f.number, data, through, by) for f in again), Tally())


def wake_stalled(through: date) -> None:
    """Have the run try again each policy that is waiting for data or a person."""
    free = PolicyState.objects.filter(stalled=True).select_for_update(skip_locked=True)
    PolicyState.objects.filter(number__in=free.values("number")).update(next_due=through)


def _advance(copies: list[WorkingCopy], data: ReferenceData, through: date, by: str) -> Tally:
    tally, done, events = Tally(), list[WorkingCopy](), 0
    for working in copies:
        try:
            outcome = working.bring_up(data, through)
            if not store.try_lock(successors.numbers(working)):
                continue  # Two workers that waited could deadlock. It stays due.
            _count(outcome, tally)
        except Error:
            raise
        except Exception as error:
            logger.exception("A policy failed, and is held")
            working.hold(_failure(error), through)
        done.append(working)
        events += len(working.news)
        if events >= CHUNK_EVENTS:
            break
    store.save(done, data, by)
    return tally + Tally(policies=len(done), events=events) + follow(done, data, through, by)


def follow(saved: list[WorkingCopy], data: ReferenceData, through: date, by: str) -> Tally:
    """Issue or reverse the policies that these have been converted to, and bring them up."""
    tally = Tally()
    for old in saved:
        for number in sorted(successors.numbers(old)):
            new = store.lock([number])[number]
            if facts := successors.owed(old, new):
                new.record(facts)
                # Saved first, so that a failure of the new policy holds it and loses nothing.
                store.save([new], data, by)
                last_day = max(through, *(fact.on for fact in facts))
                tally += _advance([store.lock([number])[number]], data, last_day, by)
    # A run counts its progress in the rows that were due.
    del tally["policies"]
    return tally


def _advance_alone(number: str, data: ReferenceData, through: date, by: str) -> Tally:
    try:
        with transaction.atomic():
            return _advance([store.lock([number])[number]], data, through, by)
    except Exception as error:
        if not _is_one_policys(error):
            raise
        logger.exception("A policy could not be saved, and is held")
        _hold(number, _failure(error), data, through, by)
        return Tally(policies=1)


def _hold(number: str, reason: str, data: ReferenceData, through: date, by: str) -> None:
    """Where even the hold cannot be recorded, the row alone says so, and the run can go on."""
    try:
        with transaction.atomic():
            working = store.lock([number])[number]
            working.hold(reason, through)
            store.save([working], data, by)
    except Exception as error:
        if not _is_one_policys(error):
            raise
        PolicyState.objects.filter(number=number).update(
            hold=f"{columns.UNRECORDED_HOLD} {reason}", stalled=True, next_due=through + DAY
        )


def _is_one_policys(error: Exception) -> bool:
    """False for an outage or the like, which would fail any policy and so must hold none."""
    if isinstance(error, DataError | IntegrityError) or not isinstance(error, Error):
        return True
    return str(getattr(error.__cause__, "sqlstate", "")).startswith(_ROW_REFUSED)


def _failure(error: Exception) -> str:
    cause = "".join(filter(str.isprintable, str(error).partition("\n")[0][:200]))
    return (
        f"The contract could not be run ({type(error).__name__}: {cause}). "
        "Each cycle will try it again."
    )


def _count(outcome: Outcome, tally: Tally) -> None:
    if outcome.redone:
        tally["redone"] += 1
    for entry in outcome.added:
        consequence = entry.consequence
        if isinstance(consequence, YearEnd):
            tally["anniversaries" if consequence.duration else "issued"] += 1
        elif isinstance(consequence, StatusChanged):
            tally["status_changes"] += 1
        elif isinstance(consequence, FactRefused):
            tally["refused"] += 1
