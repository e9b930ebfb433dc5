"""Which policies a change to dividend scales affects: those to redo, and those it would hold."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import islice

from django.db.models import QuerySet

from policyadmin.contracts.calendar import add_years, spelled, whole_years
from policyadmin.contracts.catalogue import ReferenceData
from policyadmin.contracts.dividend_scales import CellKey, scale_name
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.riders.dividends import needs
from policyadmin.contracts.terms import COVERED, Status
from policyadmin.plurals import counted
from policyadmin.policies import store
from policyadmin.policies.models import PolicyState
from policyadmin.reference.business_date import business_date
from policyadmin.reference.editing import Editor

# These read the scale on a day that need not be an anniversary.
_ENDINGS = (Status.DEATH_CLAIM, Status.SURRENDERED)
_AT_ONCE = 500
_GAPS_LISTED = 10


def touched(editor: Editor) -> Iterator[tuple[str, date]]:
    """Each policy that has read a figure which the editor changes, and the day to redo it from."""
    for product, dates in editor.changed_scales().items():
        before, after = editor.recorded.market.scales(product), editor.data.market.scales(product)
        start = min(dates)
        rows = PolicyState.objects.filter(policy__product=product, last_step__gte=start)
        listed = rows.values_list("number", "policy__issue_date", "last_step", "status")
        candidates = [
            number
            for number, issued, last_step, status in listed
            if status in _ENDINGS or (last_step and _last_anniversary(issued, last_step) >= start)
        ]
        for number, policy in _policies(candidates):
            contract = editor.data.contract(policy.terms)
            if since := needs.first_difference(policy, contract, before, after, start):
                yield number, since


def in_force(product: str) -> QuerySet[PolicyState]:
    return PolicyState.objects.filter(policy__product=product, status__in=COVERED)


def gap_warnings(data: ReferenceData, product: str, effective: date) -> Iterator[str]:
    """What a table lacks that policies in force will need: each row that is needed within a year,
    and a count of the rest."""
    scales = data.market.scales(product)
    if not (scale := scales.scales[effective]).table:
        return
    counts: dict[tuple[CellKey, str], int] = defaultdict(int)
    first_needed: dict[tuple[CellKey, str], date] = {}
    for _, policy in _policies(list(in_force(product).values_list("number", flat=True))):
        contract = data.contract(policy.terms)
        for need in needs.rows_needed(policy, contract, scale, scales.replaced_on(effective)):
            if need.lacking:
                gap, day = (need.row, need.lacking), max(need.on, effective)
                counts[gap] += 1
                first_needed[gap] = min(day, first_needed.get(gap, day))
    gaps = sorted(first_needed, key=lambda gap: (first_needed[gap], gap))
    horizon = add_years(max(effective, business_date() or effective), 1)
    listed = [gap for gap in gaps[:_GAPS_LISTED] if first_needed[gap] <= horizon]
    opening = f"The {scale_name(product, effective)}"
    for row, lacking in listed:
        policies = counted(counts[row, lacking], "policy", "policies")
        yield (
            f"{opening} has no {lacking} for {row}, which {policies} will need, first by "
            f"{spelled(first_needed[row, lacking])}. Without it, a policy is held."
        )
    if rest := gaps[len(listed) :]:
        row, lacking = rest[0]
        yield (
            f"{opening} has {counted(len(rest), 'gap', 'gaps')} that policies in force will reach"
            f"{' after those' if listed else ''}, unless a new scale comes first. The earliest is "
            f"the {lacking} for {row}, needed by {spelled(first_needed[rest[0]])}."
        )


def _last_anniversary(issued: date, day: date) -> date:
    return add_years(issued, whole_years(issued, day)) if day > issued else issued


def _policies(numbers: list[str]) -> Iterator[tuple[str, Policy]]:
    remaining = iter(numbers)
    while batch := list(islice(remaining, _AT_ONCE)):
        for number, working in store.read(batch).items():
            if policy := working.snapshot.policy:
                yield number, policy
