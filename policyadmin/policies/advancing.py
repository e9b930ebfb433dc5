"""Taking a chunk of policies up to a date. A policy that fails is held, and the rest go on."""

import logging
from collections import Counter
from datetime import date

from django.db import DatabaseError, DataError, IntegrityError, InterfaceError, transaction
from django.db.models import QuerySet

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.policy import YearEnd
from policyadmin.contracts.redo import Outcome
from policyadmin.contracts.status import FactRefused, StatusChanged
from policyadmin.policies import store
from policyadmin.policies.folder import Folder
from policyadmin.policies.models import PolicyState
from policyadmin.reference import feeds

logger = logging.getLogger(__name__)

CHUNK_POLICIES = 2000
# Catching up decades makes hundreds of events a policy, so a chunk also ends at this many.
CHUNK_EVENTS = 30_000

Tally = Counter[str]


@transaction.atomic
def advance_chunk(rows: QuerySet[PolicyState], through: date, by: str) -> Tally:
    """Bring up some of the rows, and count what that did. An empty tally means none was free."""
    data = feeds.held_steady()
    folders = store.lock_some(rows, CHUNK_POLICIES)
    try:
        return _advance(folders, data, through, by)
    except (DataError, IntegrityError):
        # The database refused some policy's rows. Taking them singly finds out whose.
        return sum((_advance_alone(f.number, data, through, by) for f in folders), Tally())


def wake_stalled(through: date) -> None:
    """Have the run try again each policy that is waiting for data or a person."""
    free = PolicyState.objects.filter(stalled=True).select_for_update(skip_locked=True)
    PolicyState.objects.filter(number__in=free.values("number")).update(next_due=through)


@transaction.atomic
def _advance(folders: list[Folder], data: ReferenceData, through: date, by: str) -> Tally:
    tally, events = Tally(), 0
    for folder in folders:
        try:
            _count(folder.bring_up(data, through), tally)
        except (DatabaseError, InterfaceError):
            raise
        except Exception as error:
            logger.exception("A policy failed, and is held")
            folder.hold(_failure(error), through)
        tally["policies"] += 1
        events += len(folder.drafts)
        if events >= CHUNK_EVENTS:
            break
    if folders:
        tally["events"] = len(store.save(folders[: tally["policies"]], data, by).events)
    return tally


def _advance_alone(number: str, data: ReferenceData, through: date, by: str) -> Tally:
    try:
        return _advance([store.lock([number])[number]], data, through, by)
    except (DataError, IntegrityError) as error:
        logger.exception("A policy could not be saved, and is held")
        folder = store.lock([number])[number]
        folder.hold(_failure(error), through)
        store.save([folder], data, by)
        return Tally(policies=1)


def _failure(error: Exception) -> str:
    cause = str(error).partition("\n")[0][:200]
    return (
        f"The contract could not be run ({type(error).__name__}: {cause}). "
        "Each cycle will try it again."
    )


def _count(outcome: Outcome, tally: Tally) -> None:
    if outcome.redone:
        tally["redone"] += 1
    for _, _, consequence in outcome.added:
        if isinstance(consequence, YearEnd):
            tally["anniversaries" if consequence.duration else "issued"] += 1
        elif isinstance(consequence, StatusChanged):
            tally["status_changes"] += 1
        elif isinstance(consequence, FactRefused):
            tally["refused"] += 1
