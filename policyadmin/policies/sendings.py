"""Recording that warnings have gone out, from which a policy's grace may then be counted."""

import logging
from collections.abc import Collection, Mapping, Sequence
from datetime import date

from django.db import Error

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.facts import WarningSent
from policyadmin.contracts.servicing.grace import WarningCounted
from policyadmin.policies import store
from policyadmin.policies.working_copy import WorkingCopy
from policyadmin.reference import feeds
from policyadmin.reference.business_date import business_date

logger = logging.getLogger(__name__)


def lock(numbers: Collection[str]) -> None:
    """Take these policies, and the figures behind them, ahead of any lock on notices."""
    if numbers:
        feeds.held_steady()
        store.lock(numbers)


def record(sent: Mapping[str, Sequence[WarningSent]], by: str) -> list[WorkingCopy]:
    """Add the facts to locked policies, by number, and act on them at once."""
    data, copies = feeds.held_steady(), []
    for number, working in store.lock(sent).items():
        working.record(sent[number])
        through = max(business_date() or date.min, *(fact.on for fact in sent[number]))
        copies.append(_brought_up(working, data, through))
    store.save(copies, data, by)
    return copies


def is_otherwise_unchanged(working: WorkingCopy) -> bool:
    """Whether the warnings were counted, and nothing else happened to the policy."""
    events = (getattr(news, "consequence", news) for news in working.news)
    return not working.stalled and all(isinstance(e, WarningSent | WarningCounted) for e in events)


def _brought_up(working: WorkingCopy, data: ReferenceData, through: date) -> WorkingCopy:
    """The letter has left, so a policy that fails keeps the fact for the next cycle."""
    tried = working.scratch()
    try:
        tried.bring_up(data, through)
    except Error:
        raise
    except Exception:
        logger.exception("A policy could not act on a warning, and is left for the cycle")
        return working
    return tried
