"""What a change to reference data would do."""

from typing import Any

from policyadmin.office.links import policy_link
from policyadmin.office.parts.cells import Strong, plainly
from policyadmin.office.parts.tables import Right, Table
from policyadmin.policies.dividend_cost import DividendCost
from policyadmin.policies.impact import Impact, preview
from policyadmin.reference.change import Change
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
        "warnings": editor.warnings(),
        "examples": _examples(impact) if impact.examples else None,
        "dividend_costs": cost_tables(impact.costs),
    }


def cost_tables(costs: list[DividendCost]) -> list[tuple[str, Table | None]]:
    """The context of `office/reference/dividend_costs.html`."""
    return [(cost.sentence(), _by_option(cost) if cost.options else None) for cost in costs]


def _by_option(cost: DividendCost) -> Table:
    rows = [(each.label, each.policies, each.present, each.proposed) for each in cost.options]
    total = (Strong("Total"), sum(row[1] for row in rows), cost.present, cost.proposed)
    first = "Option" if cost.examined == cost.in_force else "Option, in the sample"
    return Table(
        [first, *map(Right, ("Policies", "Present scale", "Proposed", "Change"))],
        [[name, f"{count:,}", old, new, new - old] for name, count, old, new in (*rows, total)],
    )


def _examples(impact: Impact) -> Table:
    whole = len(impact.examples) == impact.changed and impact.is_exact
    first = "Policy" if whole else "For example"
    if impact.itemized:
        told = [[policy_link(moved.number), moved.differences] for moved in impact.examples]
        return Table([first, "What would change"], told)
    rows = [
        [policy_link(number), old.death_benefit, new.death_benefit, old.cash_value, new.cash_value]
        for number, old, new, _ in impact.examples
    ]
    return Table([first, *map(Right, _HEADINGS)], rows)
