"""Recording that warnings have gone out, from which a policy's grace may then be counted."""

import logging
from collections.abc import Collection, Mapping, Sequence
from datetime import date

from django.db import Error

from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.facts import WarningSent
from policyadmin.contracts.servicing.grace import WarningCounted
from policyadmin.policies import store
from policyadmin.policies.folder import Folder
from policyadmin.reference import feeds
from policyadmin.reference.business_date import business_date

logger = logging.getLogger(__name__)


def lock(numbers: Collection[str]) -> None:
    """Take these policies, and the figures behind them, ahead of any lock on notices."""
    if numbers:
        feeds.held_steady()
        store.lock(numbers)


def record(sent: Mapping[str, Sequence[WarningSent]], by: str) -> list[Folder]:
    """Add the facts to locked policies, by number, and act on them at once."""
    data, folders = feeds.held_steady(), []
    for number, folder in store.lock(sent).items():
        folder.record(sent[number])
        through = max(business_date() or date.min, *(fact.on for fact in sent[number]))
        folders.append(_brought_up(folder, data, through))
    store.save(folders, data, by)
    return folders


def is_otherwise_unchanged(folder: Folder) -> bool:
    """Whether the warnings were counted, and nothing else happened to the policy."""
    events = (getattr(news, "consequence", news) for news in folder.news)
    return not folder.stalled and all(isinstance(e, WarningSent | WarningCounted) for e in events)


def _brought_up(folder: Folder, data: ReferenceData, through: date) -> Folder:
    """The letter has left, so a policy that fails keeps the fact for the next cycle."""
    tried = folder.scratch()
    try:
        tried.bring_up(data, through)
    except Error:
        raise
    except Exception:
        logger.exception("A policy could not act on a warning, and is left for the cycle")
        return folder
    return tried
