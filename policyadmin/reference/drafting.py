"""Reference data as it would be after some changes, and the checks that all changes share."""

import re
from collections import defaultdict
from datetime import date
from decimal import Decimal

from policyadmin.contracts.calendar import EARLIEST, LATEST
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.events import Event
from policyadmin.contracts.form import check_name
from policyadmin.contracts.market import Market, Revision
from policyadmin.contracts.terms import LONGEST_TEXT
from policyadmin.refusal import Conflict, NotFound, Refusal


class DataDraft:
    """`data` shares each stream with `recorded` until it is first changed, and copies it then."""

    def __init__(self, recorded: ReferenceData, today: date) -> None:
        self.recorded = recorded
        self.today = today
        series, quotations = recorded.market.all_series, recorded.market.all_quotations
        scales = dict(recorded.market.all_scales)
        market = Market(dict(series), dict(quotations), recorded.market.law, scales)
        self.data = ReferenceData(dict(recorded.products), market)
        self.news: dict[str, list[tuple[date, Event]]] = defaultdict(list)
        # The figures that policies may already have gone past.
        self.revisions: list[Revision] = []


def check_figure(kind: str, name: str, on: date, label: str, figure: Decimal) -> None:
    if not re.fullmatch(r"[A-Z0-9][A-Z0-9_.-]{0,31}", name):
        raise Refusal(f"A {kind} is named by up to 32 capitals, digits and dashes, not {name!r}.")
    check_date(on)
    if not (figure.is_finite() and Decimal("1e-9") <= figure < Decimal("1e12")):
        raise Refusal(f"The {label} must be more than zero and below a trillion, not {figure}.")


def check_date(on: date) -> None:
    if not EARLIEST <= on <= LATEST:
        raise Refusal(f"{on} is not a believable date.")


def require_same(what: str, value: Decimal, published: Decimal, current: Decimal) -> None:
    if value not in (published, current):
        raise Conflict(
            f"{what} is on record as {current}, not {value}. A published figure is final: "
            "enter the new one as a correction, with a reason."
        )


def correctable(what: str, recorded: Decimal | None, reason: str) -> Decimal:
    if recorded is None:
        raise NotFound(f"Nothing is on record for {what}, so there is nothing to correct.")
    check_name("reason", reason, LONGEST_TEXT)
    return recorded
