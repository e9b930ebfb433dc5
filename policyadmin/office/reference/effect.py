"""What a change to reference data would do."""

from typing import Any

from policyadmin.office.links import policy_link
from policyadmin.office.parts.cells import plainly
from policyadmin.office.parts.tables import Right, Table
from policyadmin.policies.impact import preview
from policyadmin.reference.changes import Change

_HEADINGS = ("Benefit before", "Benefit after", "Cash value before", "Cash value after")


def effect_of(change: Change) -> dict[str, Any]:
    """The context of `office/reference/effect.html`."""
    editor, impact = preview(change)
    rows = [
        [policy_link(number), old.death_benefit, new.death_benefit, old.cash_value, new.cash_value]
        for number, old, new in impact.examples
    ]
    events = (event for news in editor.news.values() for _, event in news)
    first = "Policy" if len(rows) == impact.changed and impact.is_exact else "For example"
    return {
        "impact": impact,
        "news": [plainly(event.sentence()) for event in events],
        "doubts": [plainly(doubt.sentence) for doubt in editor.doubts()],
        "examples": Table([first, *map(Right, _HEADINGS)], rows) if rows else None,
    }
