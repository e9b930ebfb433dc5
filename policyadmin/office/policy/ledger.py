"""A policy's ledger as sentences, newest first, a page at a time."""

from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.http import HttpRequest
from django.utils import timezone

from policyadmin.access.abilities import Ability, can
from policyadmin.contracts.events import Fact
from policyadmin.contracts.history import ContractRedone
from policyadmin.contracts.policy import YearEnd
from policyadmin.office.desk import kinds
from policyadmin.office.panels import panel
from policyadmin.office.parts.cells import Link, plainly
from policyadmin.office.parts.tables import Details, Paged
from policyadmin.policies.narrative import Line, narrate
from policyadmin.policies.viewing import PolicyView

PAGE = 25
AS_RECORDED = "recorded"

VIEWS: dict[str, tuple[str, Callable[[Line], bool]]] = {
    "": ("Everything, by date", lambda line: True),
    AS_RECORDED: ("Everything, in the order recorded", lambda line: True),
    "facts": ("Transactions", lambda line: line.kind == "fact"),
    "years": ("Anniversaries", lambda line: line.stands and isinstance(line.record.event, YearEnd)),
    "standing": ("What still stands", lambda line: line.stands),
    "undone": (
        "Reversed and undone",
        lambda line: not line.stands or isinstance(line.record.event, ContractRedone),
    ),
}


class Shown(NamedTuple):
    line: Line
    sentence: str
    inputs: Details
    links: list[Link]
    open: bool


def _when(request: HttpRequest) -> dict[str, str]:
    return {name: request.GET[name] for name in ("as_of", "known_at") if request.GET.get(name)}


def entry_url(request: HttpRequest, sequence: int) -> str:
    return f"?{urlencode(_when(request) | {'entry': sequence})}#entry-{sequence}"


def last_day(request: HttpRequest, view: PolicyView) -> date:
    """The present includes what is dated ahead, such as a payment that waits for the cycle."""
    return view.standing.as_of if request.GET.get("as_of") else date.max


@panel("ledger", "Ledger", "office/policy/ledger.html", order=70)
def ledger(request: HttpRequest, view: PolicyView) -> dict[str, Any]:
    show, year = request.GET.get("show", ""), request.GET.get("year", "")
    everything = narrate(view.history)[::-1]
    if show != AS_RECORDED:
        everything.sort(key=lambda line: line.record.on, reverse=True)
    wanted, through = VIEWS.get(show, VIEWS[""])[1], last_day(request, view)
    lines = [
        line
        for line in everything
        if wanted(line) and line.record.on <= through and year in ("", str(line.record.on.year))
    ]
    # A link may lead to an entry outside the filter, such as a later reversal.
    if _page_sought(request, everything) and not _page_sought(request, lines):
        lines = everything
    number = None if "ledger" in request.GET else _page_sought(request, lines)
    page = Paged(request, lines, PAGE, name="ledger", anchor="ledger", number=number)
    return {
        "entries": [_shown(request, line) for line in page.rows],
        "page": page,
        "views": [(name, label) for name, (label, _) in VIEWS.items()],
        "years": sorted({str(line.record.on.year) for line in everything}, reverse=True),
        "show": show,
        "year": year,
        "when": _when(request),
    }


def _page_sought(request: HttpRequest, lines: list[Line]) -> int | None:
    sought = request.GET.get("entry")
    places = (at for at, line in enumerate(lines) if str(line.record.sequence) == sought)
    return next((at // PAGE + 1 for at in places), None)


def _shown(request: HttpRequest, line: Line) -> Shown:
    record = line.record
    inputs: list[tuple[str, object]] = [
        *line.inputs,
        ("Recorded", [record.recorded_at, f"by {record.recorded_by}"]),
        ("Event", f"{line.name}, entry {record.sequence}"),
    ]
    links = [
        Link(f"{how.capitalize()} entry {to}", entry_url(request, to)) for how, to in line.links
    ]
    known_at = f"{timezone.localtime(record.recorded_at):%Y-%m-%dT%H:%M:%S}"
    links.append(Link("The policy as known then", f"?{urlencode({'known_at': known_at})}"))
    acts = line.stands and not _when(request) and can(request.user, Ability.TRANSACT)
    if acts and isinstance(record.event, Fact):
        links += kinds.offered_on_fact(record.event)
    sought = str(record.sequence) == request.GET.get("entry")
    return Shown(line, plainly(line.sentence), Details(inputs), links, sought)
