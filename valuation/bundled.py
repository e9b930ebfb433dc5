"""The CSO and CET tables that ship with the package, by their Society of Actuaries identity."""

import gzip
import json
from functools import cache
from importlib.resources import files
from typing import Any, Literal, NamedTuple

from valuation.errors import ValuationError
from valuation.tables import AgeBasis, MortalityTable

Sex = Literal["M", "F"]
Smoking = Literal["composite", "nonsmoker", "smoker"]


class TableEntry(NamedTuple):
    """A line of the catalogue. `series` is a year and kind, such as "1980 CET"."""

    identity: int
    series: str
    sex: Sex | Literal["both"]
    smoking: Smoking
    age_basis: AgeBasis


@cache
def _records() -> dict[int, dict[str, Any]]:
    packed = files("valuation").joinpath("data/tables.json.gz").read_bytes()
    return {record["identity"]: record for record in json.loads(gzip.decompress(packed))}


@cache
def catalogue() -> tuple[TableEntry, ...]:
    """Every bundled table, in order of identity."""
    return tuple(
        TableEntry(*(record[key] for key in TableEntry._fields)) for record in _records().values()
    )


@cache
def table(identity: int) -> MortalityTable:
    """The bundled table with this identity in the Society of Actuaries' database."""
    if identity not in _records():
        listing = "; ".join(
            f"{series}: " + ", ".join(str(e.identity) for e in catalogue() if e.series == series)
            for series in _series()
        )
        raise ValuationError(f"Table {identity!r} is not bundled. These are: {listing}.")
    return MortalityTable.from_dict(_records()[identity]["table"])


def table_identity(
    series: str, sex: Sex, age_basis: AgeBasis, smoking: Smoking = "composite"
) -> int:
    """The identity of a bundled table, such as 7 for ("1958 CSO", "M", "last")."""
    for entry in catalogue():
        if entry[1:] in ((series, sex, smoking, age_basis), (series, "both", smoking, age_basis)):
            return entry.identity
    raise ValuationError(
        f"No bundled table is {series}, sex {sex}, {smoking}, age {age_basis} birthday. There are "
        f"{', '.join(_series())}; for M and F; by age nearest and last; composite and, from "
        "1980, nonsmoker and smoker."
    )


def _series() -> list[str]:
    return sorted({entry.series for entry in catalogue()})
