"""One attempt at one file."""

from collections.abc import Callable
from dataclasses import dataclass

from policyadmin.intake.loading.options import Options
from policyadmin.intake.loading.summary import Summary
from policyadmin.intake.reading import Source


@dataclass(frozen=True)
class Job:
    source: Source
    options: Options
    by: str
    # An upload may hold nothing that could need a second person. The operator needs none.
    by_operator: bool
    # To be told, now and then, the line that has been reached.
    reached: Callable[[int], None]
    summary: Summary
