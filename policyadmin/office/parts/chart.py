"""A line chart, drawn as inline SVG so that it needs no script."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby
from math import ceil, floor, log10
from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from policyadmin.office.parts.cells import day

X = date | int
Point = tuple[X, Decimal | float | None]

WIDTH, HEIGHT = 760, 240
LEFT, RIGHT, TOP, BOTTOM = 72, WIDTH - 28, 12, HEIGHT - 26
_MOST_DOTS = 60


@dataclass
class Series:
    """A point whose value is None breaks the line. A stepped line holds each value to the next."""

    label: str
    points: Sequence[Point]
    stepped: bool = False


@dataclass
class Chart:
    """`title` is read to those who cannot see it. `marks` are upright lines, such as gaps."""

    title: str
    series: Sequence[Series]
    label: Callable[[float], str] = "{:,.10g}".format
    from_zero: bool = True
    marks: Sequence[tuple[X, str]] = ()

    def __str__(self) -> SafeString:
        known = [(x, float(y)) for line in self.series for x, y in line.points if y is not None]
        if not known:
            return SafeString("")
        places = [*(x for x, _ in known), *(x for x, _ in self.marks)]
        first, last = min(places, key=_along), max(places, key=_along)
        heights = [y for _, y in known] + [0.0] * self.from_zero
        levels = _round_steps(min(heights), max(heights), 4)
        across = _scale(_along(first), _along(last), LEFT, RIGHT)
        up = _scale(levels[0], levels[-1], BOTTOM, TOP)
        context = {
            "chart": self,
            "box": {"width": WIDTH, "height": HEIGHT, "left": LEFT, "right": RIGHT},
            "top": TOP,
            "bottom": BOTTOM,
            "levels": [(up(level), self.label(level)) for level in levels],
            "ticks": [(across(_along(x)), text) for x, text in _ticks(first, last)],
            "marks": [(across(_along(x)), text) for x, text in self.marks],
            "lines": [self._line(line, across, up) for line in self.series],
        }
        return render_to_string("office/parts/chart.html", context)

    def _line(self, line: Series, across: Callable, up: Callable) -> dict[str, Any]:
        path, dots = [], []
        for _, run in groupby(line.points, key=lambda point: point[1] is None):
            for at, (x, y) in enumerate(run):
                if y is None:
                    break
                left, top = across(_along(x)), up(float(y))
                onward = f"H{left}V{top}" if line.stepped else f"L{left} {top}"
                path.append(onward if at else f"M{left} {top}")
                when = day(x) if isinstance(x, date) else x
                dots.append((left, top, f"{line.label}, {when}: {self.label(float(y))}"))
        few = len(dots) <= _MOST_DOTS
        return {"label": line.label, "path": "".join(path), "dots": dots if few else []}


def _along(x: X) -> float:
    return x.toordinal() if isinstance(x, date) else x


def _scale(low: float, high: float, start: int, end: int) -> Callable[[float], float]:
    span = high - low
    return lambda value: round(start + (end - start) * ((value - low) / span if span else 0.5), 1)


def _round_steps(low: float, high: float, about: int, least: float = 0) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten, from at or below `low` to at or above `high`."""
    rough = max((high - low or abs(high) or about) / about, least)
    power = 10.0 ** floor(log10(rough))
    step = next(power * multiple for multiple in (1, 2, 5, 10) if power * multiple >= rough)
    first = floor(low / step)
    return [round(n * step, 10) for n in range(first, max(ceil(high / step), first + 1) + 1)]


def _ticks(first: X, last: X) -> list[tuple[X, str]]:
    if not (isinstance(first, date) and isinstance(last, date)):
        steps = _round_steps(_along(first), _along(last), 8, least=1)
        return [(int(x), f"{x:.0f}") for x in steps if _along(first) <= x <= _along(last)]
    years = [int(year) for year in _round_steps(first.year, last.year, 8, least=1)]
    starts = [date(year, 1, 1) for year in years if first.year < year <= last.year]
    if len(starts) < 2:
        return [(end, f"{end:%b %Y}") for end in dict.fromkeys((first, last))]
    return [(start, str(start.year)) for start in starts]
