"""The columns that a kind of file has, and how people write their headings."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence

_COMMON_ALIASES = {"policy_no": "policy_number", "policy_#": "policy_number"}
# Too common in other systems' exports to be taken for part of a longer heading.
_VAGUE_WORDS = {"age", "date", "id", "insured", "name", "number", "owner"}
_MISSPELLING_LIKENESS = 0.83


class Layout:
    """`shapes` are the sets of headings that make a file of this kind; any one will do."""

    def __init__(
        self,
        *shapes: Sequence[str],
        optional: Iterable[str] = (),
        aliases: Mapping[str, str] | None = None,
    ) -> None:
        self.shapes = shapes
        spellings = {name: name for names in (*shapes, optional) for name in names}
        spellings |= {**_COMMON_ALIASES, **(aliases or {})}
        self._names = {_squash(spelling): name for spelling, name in spellings.items()}

    def name(self, heading: str) -> str | None:
        """The column that a heading stands for, whatever its case, spacing and punctuation."""
        return self._names.get(_squash(heading))

    def best_shape(self, headings: Iterable[str]) -> tuple[tuple[float, int], Sequence[str]]:
        """The shape nearest to a row, with the share and the count of its headings found."""
        names = set(map(self.name, headings))
        found = [(len(names.intersection(shape)), shape) for shape in self.shapes]
        fits = [((count / len(shape), count), shape) for count, shape in found]
        return max(fits, key=lambda fit: fit[0])


def lookalike(heading: str, names: Collection[str]) -> str | None:
    """The name of which an unknown heading seems to be a misspelling or a shortening."""
    return misspelled(heading, names) or _shortened(heading, names)


def misspelled(heading: str, names: Collection[str]) -> str | None:
    squashed = {_squash(name): name for name in names}
    if close := difflib.get_close_matches(_squash(heading), squashed, 1, _MISSPELLING_LIKENESS):
        return squashed[close[0]]
    for letters, name in squashed.items():
        if sorted(letters) == sorted(_squash(heading)):  # two letters swapped in a short name
            return name
    return None


def _shortened(heading: str, names: Collection[str]) -> str | None:
    words = set(re.findall("[a-z0-9]+", heading.lower()))
    if words <= _VAGUE_WORDS:
        return None
    return next((name for name in names if words <= set(name.split("_"))), None)


def _squash(heading: str) -> str:
    # A percent sign stays: "rate (%)" changes what the figures below it mean.
    return re.sub(r"[^\w%#]|_", "", unicodedata.normalize("NFKC", heading[:100])).lower()
