"""The same facts and figures give the same policies, whatever order they came in and whenever the
cycle ran, apart from the facts that the system records about its own timing."""

from datetime import date, timedelta
from random import Random

import pytest
from django.db import transaction
from msgspec.structs import replace

from policyadmin.contracts.calendar import add_years
from policyadmin.policies import affected, revising, streams, viewing
from tests.simulation import audit, economy, issues, owner
from tests.support.book import TESTER

LAST_DAY = date(1998, 12, 31)
FAMILIES = ("CIA-E20", "COL-WL", "FPLI-65", "VL-WL", "AL")
MONTH_ENDS = (date(1988, 2, 29), date(1989, 1, 29), date(1989, 8, 30), date(1990, 1, 31))

# Grace that ran out before a policy's first cycle is owed no warning, so both books share that day.
LOADED = max(MONTH_ENDS)


@pytest.mark.parametrize("seed", economy.seeds(2))
def test_any_order_and_any_cycles_give_the_same_policies(book, seed):
    tidy, jumbled = both_ways(book, seed)
    assert jumbled == tidy


def test_a_correction_that_redid_nothing_would_show(book, monkeypatch):
    monkeypatch.setattr(affected, "touched", lambda editor: ())
    unseen = {"FPLI-65", "VL-WL"}
    # A policy may end before it has read a mistyped figure.
    for seed in range(1, 8):
        with transaction.atomic():
            tidy, jumbled = both_ways(book, seed)
            transaction.set_rollback(True)
        unseen -= {number for number in tidy if tidy[number] != jumbled[number]}
        if not unseen:
            break
    assert not unseen


def both_ways(book, seed):
    random, codes = Random(seed), sorted({*FAMILIES, economy.product_for(seed)})
    figures = economy.figures_for(codes, random, LAST_DAY)
    data, issued, told = economy.reference_data(figures), [], []
    for turn, code in enumerate(codes):
        terms = issues.issue(code, code, random)
        age = data.version_for(code).life(terms).age
        terms = on_a_month_end(terms, age, MONTH_ENDS[(seed + turn) % 4])
        issued.append((code, terms))
        told += [(code, fact) for fact in owner.life(code, terms, data, random, LAST_DAY, LOADED)]

    random.shuffle(figures)
    wrong, right = figures[::2], figures[1::2]
    mistyped = [figure.mistyped(random) for figure in wrong]

    with transaction.atomic():
        load(book, issued)
        enter_figures(mistyped, economy.Figure.publish)
        enter_jumbled(book, random.sample(told, len(told)), right, random)
        enter_figures(wrong, economy.Figure.correct)
        jumbled, own = outcome(book, codes), recorded_by_the_system(codes, issued + told)
        transaction.set_rollback(True)

    # A benefit says that its index month was corrected, so the tidy book has corrections too.
    enter_figures(mistyped + right, economy.Figure.publish)
    enter_figures(wrong, economy.Figure.correct)
    load(book, issued)
    book.record(*told, *own)
    return outcome(book, codes), jumbled


def load(book, issued):
    book.record(*issued)
    book.cycle(LOADED)


def recorded_by_the_system(numbers, told):
    """Such as the extension that a hold earns. Only through these may timing change a value."""
    known = {fact.reference for _, fact in told}
    return [
        (number, fact)
        for number, history in streams.histories(numbers).items()
        for fact in history.facts.values()
        if fact.reference not in known
    ]


def on_a_month_end(terms, age, day):
    born = add_years(day, -age) - timedelta(days=40)
    new_business = dict.fromkeys(("paid_to_date", "conversion", "delivered_on"))
    return replace(terms, on=day, birth_date=born, **new_business)


def enter_jumbled(book, told, figures, random):
    """In five rounds, each ending in a cycle. The figures are all there by the third."""
    days = sorted(LAST_DAY - timedelta(days=random.randint(0, 3000)) for _ in range(5))
    for turn, day in enumerate(days):
        enter_figures(figures[turn::3] if turn < 3 else [], economy.Figure.publish)
        book.record(*told[turn::5])
        book.cycle(day)


def enter_figures(figures, enter):
    with revising.revising(TESTER, confirmed=True) as editor:
        for figure in figures:
            enter(figure, editor)


def outcome(book, numbers):
    book.cycle(LAST_DAY)
    return {
        shown.number: (
            viewing.as_json(shown),
            shown.history.entries(),
            audit.balances(shown.number),
        )
        for shown in viewing.views(numbers)
    }
