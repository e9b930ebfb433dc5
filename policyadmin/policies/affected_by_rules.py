"""Which policies a change to state rules reaches, and from what day."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Q, QuerySet

from policyadmin.contracts import law
from policyadmin.contracts.calendar import DAY
from policyadmin.contracts.events import Phase
from policyadmin.contracts.law import EVERY_STATE, Law
from policyadmin.contracts.settings import Servicing
from policyadmin.contracts.terms import Status
from policyadmin.policies import streams
from policyadmin.policies.models import PolicyListing, PolicyState
from policyadmin.reference.editing import Editor

# A step may read these up to a year ahead. A loan must leave room for its interest to the next
# anniversary, and money that comes early is measured against the next premium.
_READ_AHEAD = {"loan_rate", "tolerance", "semiannual_factor", "quarterly_factor", "monthly_factor"}
# These are read only for the date of a death, in this step of its claim.
_FOR_CLAIMS = {"suicide_years": Phase.APPROVAL, "claim_interest": Phase.PAYOUT}
_HISTORIES_AT_ONCE = 200
# A policy with none of these has no step ahead whose date depends on a rule.
_HAS_A_DEADLINE = (
    Q(status=Status.IN_GRACE.value)
    | Q(cover_ends__isnull=False)
    | Q(loan_balance__gt=0)
    | Q(suspense__gt=0)
)


def touched(editor: Editor) -> dict[str, date]:
    """Each policy whose settings the editor changes, and the day to redo it from.

    It compares the settings before and after, so a rule that another already covers, or a new
    citation, reaches nothing, and a later last day reaches only the days that it adds.
    """
    if law.FEED not in editor.news:
        return {}
    before, after = editor.recorded.market.law, editor.data.market.law
    changed = set(before.state_rules.values()) ^ set(after.state_rules.values())
    states, settings = {rule.state for rule in changed}, {rule.setting for rule in changed}
    listed = PolicyListing.objects.all()
    if EVERY_STATE not in states:
        listed = listed.filter(issue_state__in=states)
    # The states that share a product version and a change, so that one query serves them all.
    alike: dict[tuple[str, int, str, tuple[date, date]], list[str]] = defaultdict(list)
    groups = listed.values_list("product", "product_version", "issue_state").distinct()
    for code, version, state in groups:
        servicing = editor.data.version(code, version).product.rules_in(state)
        for setting in settings:
            if span := _span_of_change(before, after, servicing, state, setting):
                alike[code, version, setting, span].append(state)
    found: dict[str, date] = {}
    for (code, version, setting, span), among in alike.items():
        rows = PolicyState.objects.filter(
            policy__product=code, policy__product_version=version, policy__issue_state__in=among
        )
        for number, since in _reached(rows, setting, *span):
            found[number] = min(since, found.get(number, since))
    return found


def _span_of_change(
    before: Law, after: Law, product: Servicing, state: str, setting: str
) -> tuple[date, date] | None:
    """The first day on which the setting differs, and the first on which it no longer does."""
    old, new = before.rules(product, state), after.rules(product, state)
    rules = [*before.state_rules.values(), *after.state_rules.values()]
    edges = sorted({*(r.effective for r in rules), *(r.until + DAY for r in rules if r.until)})
    spans = [
        (start, end)
        for start, end in zip(edges, [*edges[1:], date.max], strict=True)
        if getattr(old.on(start), setting) != getattr(new.on(start), setting)
    ]
    return (spans[0][0], spans[-1][1]) if spans else None


def _reached(
    rows: QuerySet[PolicyState], setting: str, start: date, end: date
) -> Iterator[tuple[str, date]]:
    rows = rows.filter(policy__issue_date__lt=end, last_step__isnull=False)
    if setting in _FOR_CLAIMS:
        claims = rows.filter(status=Status.DEATH_CLAIM.value, last_step__gte=start)
        yield from _claims(list(claims.values_list("number", flat=True)), setting, start, end)
        return
    since = start - timedelta(days=366) if setting in _READ_AHEAD else start
    rows = rows.filter(Q(last_step__gte=since) | _HAS_A_DEADLINE)
    yield from ((number, since) for number in rows.values_list("number", flat=True))


def _claims(numbers: list[str], setting: str, start: date, end: date) -> Iterator[tuple[str, date]]:
    """A claim that has not yet come to the step that reads the setting needs no redo."""
    for first in range(0, len(numbers), _HISTORIES_AT_ONCE):
        for number, history in streams.histories(
            numbers[first : first + _HISTORIES_AT_ONCE]
        ).items():
            policy = history.replay().policy
            if policy and policy.claim and start <= (died := policy.claim.died_on) < end:
                steps = (e.on for e in history.entries() if e.position[1] is _FOR_CLAIMS[setting])
                if since := next((day for day in steps if day >= died), None):
                    yield number, since
