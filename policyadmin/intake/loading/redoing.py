"""After the operator's correction: redoing the policies that used the old figure."""

from datetime import date

from policyadmin.policies.advancing import Tally, advance_chunk
from policyadmin.policies.models import PolicyState
from policyadmin.reference.business_date import business_date


def redo_corrected(by: str) -> tuple[int, int]:
    """How many were redone, and how many are held: only a cycle tries those again."""
    through, tally = business_date() or date.min, Tally()
    marked = PolicyState.objects.filter(revised_from__isnull=False)
    while done := advance_chunk(marked.filter(stalled=False), through, by):
        tally += done
    return tally["redone"], marked.count()
