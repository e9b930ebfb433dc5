"""The ledger's self-check: chains, caches against their replay, and the books."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

import msgspec
from django.db import connection, transaction
from django.db.models import Q, QuerySet, Sum
from msgspec.structs import astuple

from policyadmin.contracts import codec
from policyadmin.contracts.accounts import Account
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.history import ContractRedone, History, Snapshot
from policyadmin.contracts.money import ZERO
from policyadmin.contracts.run import Run
from policyadmin.contracts.schedule import next_step
from policyadmin.ledger import chain, reading
from policyadmin.ledger.chain import Head, Stored
from policyadmin.ledger.models import LedgerEvent, Posting
from policyadmin.policies import columns, streams
from policyadmin.policies.models import PolicyListing, PolicyState
from policyadmin.reference import feeds
from policyadmin.reference.models import Feed
from policyadmin.refusal import Refusal

# A page is read at once, so it ends at either of these.
PAGE_POLICIES = 2000
PAGE_EVENTS = 50_000

# Every policy's stream sorts from the prefix up to this.
_PAST_POLICIES = streams.PREFIX[:-1] + chr(ord(streams.PREFIX[-1]) + 1)

# The policy numbers from the first, up to but not including the second; None is past them all.
Page = tuple[str, str | None]


@dataclass
class Findings:
    policies: int = 0
    events: int = 0
    faults: list[str] = field(default_factory=list)

    def add(self, other: "Findings") -> None:
        self.policies += other.policies
        self.events += other.events
        self.faults += other.faults


def verify() -> Findings:
    """Everything, in this process. The parts below can also be spread over workers."""
    findings = verify_shared()
    for page in pages():
        findings.add(verify_page(page))
    return findings


def pages() -> Iterator[Page]:
    """Ranges that leave no gap, so that a stream whose row has gone is still met."""
    start = ""
    while True:
        rows = PolicyState.objects.filter(number__gte=start).order_by("number")
        end, events = None, 0
        for count, (number, size) in enumerate(
            rows.values_list("number", "sequence")[: PAGE_POLICIES + 1]
        ):
            if count == PAGE_POLICIES or events >= PAGE_EVENTS:
                end = number
                break
            events += size
        yield start, end
        if end is None:
            return
        start = end


def verify_shared() -> Findings:
    """The reference streams, and the company's accounts against the sum over its policies."""
    with _one_moment():
        outside = Q(stream__lt=streams.PREFIX) | Q(stream__gte=_PAST_POLICIES)
        stored = reading.by_stream(LedgerEvent.objects.filter(outside))
        heads = {feed.stream: feed.head for feed in Feed.objects.all()}
        faults = [
            f"{name}: {fault}."
            for name in sorted(stored.keys() | heads.keys())
            for fault in chain.faults(stored[name], heads.get(name, Head()))
        ]
        if Posting.objects.filter(outside).exists():
            faults.append("There are postings that belong to no policy.")
        return Findings(0, sum(map(len, stored.values())), [*faults, *_company_faults()])


def verify_page(page: Page) -> Findings:
    start, end = page
    span = {
        "stream__gte": streams.stream_of(start),
        "stream__lt": _PAST_POLICIES if end is None else streams.stream_of(end),
    }
    with _one_moment():
        stored = reading.by_stream(LedgerEvent.objects.filter(**span))
        posted = _postings(Posting.objects.filter(**span))
        states = {row["number"]: row for row in _within(PolicyState.objects, page).values()}
        listed = {row["state_id"]: row for row in _within(PolicyListing.objects, page).values()}
        findings = Findings(len(listed), sum(map(len, stored.values())))
        try:
            data = feeds.current()
        except (Refusal, ValueError, LookupError, AssertionError) as error:
            findings.faults.append(f"The reference data cannot be read: {error}.")
            return findings
    for number in sorted({*states, *listed, *map(streams.number_of, [*stored, *posted])}):
        stream = streams.stream_of(number)
        row = _Row(number, states.get(number), listed.get(number), posted[stream])
        findings.faults += [
            f"Policy {number}: {fault}." for fault in row.faults(stored[stream], data)
        ]
    return findings


@dataclass
class _Row:
    number: str
    state: dict[str, Any] | None
    listing: dict[str, Any] | None
    postings: list[tuple]

    def faults(self, events: list[Stored], data: ReferenceData) -> list[str]:
        if self.state is None:
            return ["it has events, postings or a listing, but no cached row"]
        found = list(chain.faults(events, Head(self.state["sequence"], self.state["hash"])))
        try:
            history = History(map(feeds.decoded, events))
            replay = history.replay()
            found += _cache_faults(self.state, replay, data)
            found += self._listing_faults(replay)
            found += _posting_faults(self.postings, history, replay)
        except Exception as error:  # An altered event can break a replay in any way at all.
            found.append(f"its events cannot be replayed ({type(error).__name__}: {error})")
        return found

    def _listing_faults(self, replay: Snapshot) -> Iterator[str]:
        expected = columns.listing(self.number, replay.subject)._asdict() if replay.subject else {}
        return _differences(self.listing or {}, expected)


def _cache_faults(state: dict[str, Any], replay: Snapshot, data: ReferenceData) -> Iterator[str]:
    summary = columns.summary(replay, data)._asdict()
    if state["stalled"] and state["hold"].startswith(columns.UNRECORDED_HOLD):
        del summary["hold"]
    if state["revised_from"]:
        del summary["cover_ends"]  # A new state rule may have moved it.
    yield from _differences({name: state[name] for name in summary}, summary)
    if state["cache_format"] == codec.CACHE_FORMAT and state["snapshot"] != codec.encode(replay):
        try:
            cached = codec.decode_snapshot(state["snapshot"])
        except msgspec.DecodeError:
            yield "its cached state is unreadable"
        else:
            if cached != replay:
                yield from _differences(msgspec.to_builtins(cached), msgspec.to_builtins(replay))
    if replay.policy and not (state["stalled"] or state["revised_from"]):
        step = next_step(Run(replay.policy, data.contract(replay.policy.terms), data.market))
        days = [fact.on for fact in replay.waiting] + ([step[0]] if step else [])
        if days and (state["next_due"] or date.max) > min(days):
            yield f"it has something to do on {min(days)}, but its next_due is {state['next_due']}"


def _differences(cached: Any, replayed: Any, path: str = "") -> Iterator[str]:
    if isinstance(cached, dict) and isinstance(replayed, dict):
        for name in sorted(cached.keys() | replayed.keys()):
            yield from _differences(cached.get(name), replayed.get(name), f"{path}.{name}")
    elif cached != replayed:
        yield f"its cached {path[1:]} is {cached}, but replay gives {replayed}"


def _posting_faults(postings: list[tuple], history: History, replay: Snapshot) -> Iterator[str]:
    expected = []
    for record in history.records:
        lines = streams.lines_of(record.event, record.on)
        if isinstance(record.event, ContractRedone):
            undone = (history.records[sequence - 1] for sequence in record.event.undone)
            lines = streams.reversing_lines((other.on, other.event) for other in undone)
        expected += [(record.sequence, *astuple(line), record.recorded_at) for line in lines]
    if postings != expected:
        stored, due = Counter(postings), Counter(expected)
        for sequence in sorted({line[0] for line in (stored - due) + (due - stored)}):
            yield f"the postings of event {sequence} are not those that it makes"
    balances: dict[str, Decimal] = defaultdict(lambda: ZERO)
    for _, debit, credit, amount, *_ in postings:
        balances[debit] += amount
        balances[credit] -= amount
    for account, held in _held(replay).items():
        if balances[account] != held:
            yield f"its {account} account stands at {balances[account]}, but replay gives {held}"


def _held(replay: Snapshot) -> dict[Account, Decimal]:
    """The debit balance that each account should have for this policy."""
    policy = replay.policy
    claim = policy.claim if policy else None
    kept = (rider.liabilities().items() for rider in (policy.riders if policy else ()))
    return {
        **{account: -balance for balances in kept for account, balance in balances},
        Account.UNAPPLIED: -sum((fact.cash for fact in replay.waiting), ZERO),
        Account.LOANS: policy.loan_balance if policy else ZERO,
        Account.OVERPAID: policy.overpaid if policy else ZERO,
        Account.SUSPENSE: -policy.suspense if policy else ZERO,
        Account.PAYABLE: -policy.payable if policy else ZERO,
        Account.CLAIMS_PENDING: -claim.proceeds if claim and not claim.paid else ZERO,
    }


def _company_faults() -> Iterator[str]:
    ties = {
        Account.LOANS: ("loan_balance", 1),
        Account.SUSPENSE: ("suspense", -1),
        Account.UNAPPLIED: ("unapplied", -1),
        Account.PAYABLE: ("payable", -1),
    }
    held = PolicyState.objects.aggregate(
        **{f"all_{name}": Sum(name, default=ZERO) for name, _ in ties.values()}
    )
    moved = Posting.objects.values_list("debit", "credit").annotate(Sum("amount"))
    for account, (name, sign) in ties.items():
        booked = sign * sum(total * ((d == account) - (c == account)) for d, c, total in moved)
        if booked != held[f"all_{name}"]:
            yield (
                f"The {account} account stands at {booked}, but the policies' {name} adds up to "
                f"{held[f'all_{name}']}."
            )


def _postings(rows: QuerySet[Posting]) -> dict[str, list[tuple]]:
    found: dict[str, list[tuple]] = defaultdict(list)
    names = ("sequence", "debit", "credit", "amount", "effective_date", "recorded_at")
    for row in rows.order_by("stream", "sequence", "line").values_list("stream", *names):
        found[row[0]].append(row[1:])
    return found


def _within(manager: Any, page: Page) -> Any:
    rows = manager.filter(pk__gte=page[0])
    return rows if page[1] is None else rows.filter(pk__lt=page[1])


@contextmanager
def _one_moment() -> Iterator[None]:
    """Read as of one instant, so that work going on meanwhile is not taken for a fault."""
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        yield
