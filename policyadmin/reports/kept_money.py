"""Money that release 0.1.0 kept after premiums had stopped, and of which it told no one."""

from collections.abc import Iterator

from policyadmin.contracts.money import ZERO
from policyadmin.contracts.servicing.suspense import reinstatable_until
from policyadmin.policies import queues
from policyadmin.reference import feeds
from policyadmin.reports import book
from policyadmin.reports.report import Column, Report, Request, Row, Total


def _rows(request: Request) -> Iterator[Row]:
    data, total = feeds.current(), ZERO
    for number, policy in book.cached(queues.money_kept().order_by("-suspense", "number")):
        stopped = policy.default.on if policy.default else None
        last_day = reinstatable_until(policy, data.rules(policy.terms), request.end)
        total += policy.suspense
        owner = policy.people.policyholder.name
        yield (number, owner, policy.status.value, stopped, policy.suspense, last_day)
    yield Total(("Total", None, None, None, total, None))


KEPT_MONEY = Report(
    "kept-money",
    "Money kept after a lapse",
    "Money from before the upgrade on policies whose premiums have stopped, for a clerk to refund.",
    (),
    (
        Column("policy_number"),
        Column("owner_name"),
        Column("status"),
        Column("premiums_stopped", "date"),
        Column("amount", "money"),
        Column("may_reinstate_until", "date"),
    ),
    _rows,
)
