"""What programs may use of `valuation`: names, attributes, parameters, their order and defaults."""

import dataclasses
import inspect
from pathlib import Path
from types import ModuleType
from typing import Literal, get_args, get_origin

import pytest

import valuation
from tests.support.promises import keep_promises

PROMISED = Path(__file__).with_name("valuation.txt")
# The other classes are results, which only the package makes.
MADE_BY_CALLERS = {"Basis", "BenefitRule", "Change", "MortalityTable", "Plan", "Status", "Year"}


def offered(name, thing):
    yield name
    if isinstance(thing, ModuleType):
        for inner in thing.__all__:
            yield from offered(f"{name}.{inner}", getattr(thing, inner))
    elif get_origin(thing) is Literal:
        yield from (f"{name} may be {value!r}" for value in get_args(thing))
    elif inspect.isclass(thing) and not get_origin(thing):
        yield from _members(name, thing)
    elif callable(thing) and not get_origin(thing):
        yield from _parameters(name, thing)


def _members(name, kind):
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    for member in {*fields, *vars(kind)}:
        if not member.startswith("_"):
            value = getattr(kind, member, None)
            yield from offered(f"{name}.{member}", value if inspect.isroutine(value) else None)
    if kind.__name__ in MADE_BY_CALLERS:
        yield from _parameters(name, kind)
    if issubclass(kind, tuple):
        # Callers may unpack it.
        yield f"{name} is the tuple ({', '.join(kind._fields)})"
    if issubclass(kind, Exception):
        yield from (f"{name} is a {base.__name__}" for base in kind.__mro__[1:-3])


def _parameters(name, function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    yield f"{name} needs ({', '.join(p.name for p in parameters if p.default is p.empty)})"
    for at, parameter in enumerate(parameters, 1):
        place = "by name" if parameter.kind is parameter.KEYWORD_ONLY else f"in place {at}"
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        yield f"{name} takes {parameter.name}{default} {place}"


def test_nothing_released_is_taken_away():
    keep_promises(PROMISED, set(offered("valuation", valuation)))


@pytest.mark.parametrize(
    ("holder", "name", "value"),
    [
        (valuation, "__all__", valuation.__all__[1:]),
        (valuation.Plan, "term", classmethod(lambda cls, years=None: None)),
        (valuation.flexible, "least_outlay", lambda year, face: None),
        (valuation.flexible, "growth_factor", lambda term_rate, interest: None),
        (valuation.variable, "z_factor", lambda fund_return, interest, fraction=0.5: None),
        (valuation, "Law", Literal["1980"]),
    ],
)
def test_a_refresh_cannot_hide_a_break(holder, name, value, monkeypatch):
    monkeypatch.setenv("REFRESH_SNAPSHOTS", "1")
    monkeypatch.setattr(holder, name, value)
    with pytest.raises(AssertionError, match="Put them back"):
        test_nothing_released_is_taken_away()
