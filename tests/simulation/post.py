"""What reaches the office, and when: late, twice, mistaken, and put right afterward."""

from datetime import date, timedelta
from typing import NamedTuple

from msgspec.structs import replace

from policyadmin.contracts.facts import FactReversed
from tests.simulation import issues, owner
from tests.simulation.economy import Figure


class Letter(NamedTuple):
    """Facts that are entered together."""

    arrives: date
    number: str
    facts: tuple


class Bulletin(NamedTuple):
    """A figure's publication or, if one for its date has come before, its correction."""

    arrives: date
    figure: Figure


def letters(number, code, data, random, last_day):
    """One policy's post. An issue may come after the payments for it, or be mis-keyed."""
    terms = issues.issue(number, code, random)
    told = owner.life(number, terms, data, random, last_day)
    sent = list(_issue_letters(number, terms, random))
    for fact in told:
        sent.append(Letter(_later(fact.on, random), number, (fact,)))
        if random.random() < 0.05:
            sent.append(Letter(_later(sent[-1].arrives, random), number, (fact,)))
        if random.random() < 0.04:
            # Most reversals were themselves mistakes. The others change the rest of the life.
            sent += _reversals(sent[-1], random.choice((1, 2, 2, 2, 2, 3, 4)), random)
    strays = owner.life(f"{number}-stray", terms, data, random, last_day)
    for fact in random.sample(strays, min(5, len(strays))):
        sent.append(Letter(_later(fact.on, random), number, (fact,)))
        sent += _reversals(sent[-1], 1, random)
    return sent


def bulletins(figures, random):
    sent = []
    for figure in figures:
        arrives = figure.on + timedelta(days=45 if figure.kind == "index" else 0)
        slip = 0.3 if figure.kind in ("rates", "dividends") else 0.08
        if random.random() < slip:
            arrives += timedelta(days=random.randint(1, 700))
        if random.random() < slip:
            sent.append(Bulletin(arrives, figure.mistyped(random)))
            arrives += timedelta(days=random.randint(1, 1500))
        sent.append(Bulletin(arrives, figure))
    return sent


def _issue_letters(number, terms, random):
    arrives = _later(terms.on, random) - timedelta(days=5)
    if random.random() < 0.3:
        wrong = issues.miskeyed(terms, random)
        yield Letter(arrives, number, (wrong,))
        arrives += timedelta(days=random.randint(1, 3000))
        yield Letter(
            arrives, number, (_reversal(wrong, arrives), replace(terms, replaces=wrong.reference))
        )
        return
    yield (letter := Letter(arrives, number, (terms,)))
    if random.random() < 0.15:
        yield from _reversals(letter, 2, random)


def _reversals(letter, count, random):
    """A reversal of the letter's fact, then one of that reversal, and so on."""
    arrives, (fact,) = letter.arrives, letter.facts
    for _ in range(count):
        dated = max(arrives, fact.on) + timedelta(days=random.choice((0, 10, 60, 700)))
        fact = _reversal(fact, dated)
        arrives = max(arrives, _later(dated, random) - timedelta(days=random.choice((0, 0, 200))))
        yield Letter(arrives, letter.number, (fact,))


def _reversal(fact, on):
    return FactReversed(
        reference=f"{fact.reference}!", on=on, reverses=fact.reference, reason="A mistake."
    )


def _later(day, random):
    longest = random.choices((0, 45, 500, 4000), (80, 12, 7, 1))[0]
    return day + timedelta(days=random.randint(0, longest))
