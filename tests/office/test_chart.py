import re
from datetime import date

import pytest

from policyadmin.office.parts.chart import BOTTOM, LEFT, RIGHT, TOP, Chart, Series


def drawn(points, **options):
    svg = str(Chart("A chart", [Series("<b>", points)], **options))
    assert "<b>" not in svg
    return re.search(r'<path d="([^"]*)"', svg)[1], re.findall(r">([^<>]+)</text>", svg)


def test_the_line_spans_the_axes_and_the_labels_are_round():
    path, labels = drawn([(date(2000, 6, 1), 0), (date(2003, 6, 1), 2000)])
    assert path == f"M{LEFT:.1f} {BOTTOM:.1f}L{RIGHT:.1f} {TOP:.1f}"
    assert labels == ["0", "500", "1,000", "1,500", "2,000", "2001", "2002", "2003"]


def test_a_missing_value_breaks_the_line():
    path, _ = drawn([(1, 5), (2, 6), (3, None), (4, 7), (5, 8)])
    assert re.sub(r"[^A-Z]", "", path) == "MLML"


@pytest.mark.parametrize("values", [[0], [0, 0], [7, 7], [-0.03, 0.05]])
def test_flat_single_and_negative_series_stay_inside_the_axes(values):
    path, _ = drawn(list(enumerate(values)), from_zero=False)
    heights = [float(y) for y in re.findall(r" ([\d.-]+)", path)]
    assert len(heights) == len(values)
    assert all(TOP <= y <= BOTTOM for y in heights)
