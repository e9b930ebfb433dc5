"""What a change to reference data would do."""

from typing import Any

from policyadmin.office.links import policy_link
from policyadmin.office.parts.cells import plainly
from policyadmin.office.parts.tables import Right, Table
from policyadmin.policies.impact import Impact, preview
from policyadmin.reference.changes import Change
from policyadmin.reference.rule_settings import event_in_words

_HEADINGS = ("Benefit before", "Benefit after", "Cash value before", "Cash value after")


def effect_of(change: Change) -> dict[str, Any]:
    """The context of `office/reference/effect.html`."""
    editor, impact = preview(change)
    events = (event for news in editor.news.values() for _, event in news)
    return {
        "impact": impact,
        "news": [plainly(event_in_words(event)) for event in events],
        "doubts": [plainly(doubt.sentence) for doubt in editor.doubts()],
        "warnings": [warning for _, warning in editor.rule_warnings()],
        "examples": _examples(impact) if impact.examples else None,
    }


def _examples(impact: Impact) -> Table:
    whole = len(impact.examples) == impact.changed and impact.is_exact
    first = "Policy" if whole else "For example"
    if impact.of_rules:
        told = [[policy_link(moved.number), moved.differences] for moved in impact.examples]
        return Table([first, "What would change"], told)
    rows = [
        [policy_link(number), old.death_benefit, new.death_benefit, old.cash_value, new.cash_value]
        for number, old, new, _ in impact.examples
    ]
    return Table([first, *map(Right, _HEADINGS)], rows)
