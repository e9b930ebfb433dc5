"""Reading a table in XTbML, the format of the Society of Actuaries' table database."""

import os
import re
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree  # type: ignore[import-untyped,unused-ignore]

from valuation.errors import ValuationError
from valuation.tables import AgeBasis, MortalityTable

# A select table for every age, with 25 years of selection, is about 100 kB.
LARGEST_FILE = 2_000_000

Cells = dict[int, float]


def read_xtbml(source: bytes | str | os.PathLike[str]) -> MortalityTable:
    """The table in an XTbML file, given as its bytes or its path.

    The file holds one table by age, or a select table followed by its ultimate table.
    """
    root = _parse(source if isinstance(source, bytes) else _read(Path(source)))
    tables = root.findall("Table")
    if [len(table.findall("MetaData/AxisDef")) for table in tables] not in ([1], [2, 1]):
        raise ValuationError(
            "The XTbML file must hold one table by age, or a select table and its ultimate table."
        )
    for table in tables:
        _check_metadata(table)
    select = _select_cells(tables[0]) if len(tables) == 2 else {}
    ultimate = _with_young_ages(_cells(tables[-1]), select)
    rows = {age: row for age, row in select.items() if age in row}
    _check_unbroken(rows, "issue age")
    name = " ".join(root.findtext("ContentClassification/TableName", "").split())
    description = root.findtext("ContentClassification/TableDescription", "")
    return MortalityTable(
        name=name or "Unnamed table",
        first_age=min(ultimate),
        rates=_in_order(ultimate),
        first_select_age=min(rows, default=0),
        select_rates=tuple(_in_order(rows[age]) for age in sorted(rows)),
        age_basis=_age_basis(name) or _age_basis(description),
    )


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise ValuationError(f"Cannot read {path}: {error.strerror}.") from error


def _parse(content: bytes) -> Element:
    if len(content) > LARGEST_FILE:
        raise ValuationError(f"The XTbML file is over {LARGEST_FILE:,} bytes: too big for a table.")
    try:
        root: Element = ElementTree.fromstring(content, forbid_dtd=True)
    except DefusedXmlException as error:
        raise ValuationError("An XTbML file may not declare a DTD or entities.") from error
    except (ParseError, LookupError, ValueError) as error:
        raise ValuationError(f"The XTbML file is not well-formed XML: {error}.") from error
    if root.tag != "XTbML":
        raise ValuationError("The file is XML, but not XTbML.")
    return root


def _check_metadata(table: Element) -> None:
    if table.findtext("MetaData/ScalingFactor", "").strip() not in ("", "0"):
        raise ValuationError("The XTbML file has a scaling factor; rates must be per 1.")
    axis = table.find("MetaData/AxisDef")
    if axis is None or "age" not in f"{axis.get('id')} {axis.findtext('AxisName')}".lower():
        raise ValuationError("The XTbML file's rates are not by age.")


def _label(element: Element) -> int:
    label = element.get("t", "").strip()
    if not re.fullmatch(r"[0-9]{1,3}", label):
        raise ValuationError(f"The XTbML file has {label[:20]!r} for an age or duration.")
    return int(label)


def _cells(parent: Element) -> Cells:
    """The rates under an element, by their labels. Blank cells are left out."""
    cells: Cells = {}
    for cell in parent.iter("Y"):
        label, text = _label(cell), (cell.text or "").strip()
        if label in cells:
            raise ValuationError(f"The XTbML file has two rates for age or duration {label}.")
        try:
            cells |= {label: float(text)} if text else {}
        except ValueError as error:
            raise ValuationError(f"The XTbML file has {text[:20]!r} for a rate.") from error
    return cells


def _select_cells(table: Element) -> dict[int, Cells]:
    """Select rates by issue age, then attained age. Files count policy years from 0 or from 1."""
    first_year = min(map(_label, table.iter("Y")), default=1)
    return {
        _label(row): {_label(row) + year - first_year: q for year, q in _cells(row).items()}
        for row in table.findall("Values/Axis")
    }


def _with_young_ages(ultimate: Cells, select: dict[int, Cells]) -> Cells:
    """Where the ultimate column starts late, as the 2001 CSO's does, the first row precedes it."""
    if not ultimate:
        raise ValuationError("The XTbML file holds no rates.")
    first_row = select[min(select)] if select else {}
    return {age: q for age, q in first_row.items() if age < min(ultimate)} | ultimate


def _check_unbroken(by_age: Cells | dict[int, Cells], what: str) -> None:
    for age in range(min(by_age, default=0), max(by_age, default=0)):
        if age not in by_age:
            raise ValuationError(f"The XTbML file has no rate for {what} {age}.")


def _in_order(by_age: Cells) -> tuple[float, ...]:
    _check_unbroken(by_age, "age")
    return tuple(by_age[age] for age in sorted(by_age))


def _age_basis(text: str) -> AgeBasis | None:
    nearest = re.search(r"\bANB\b|nearest birthday", text, re.IGNORECASE)
    last = re.search(r"\bALB\b|last birthday", text, re.IGNORECASE)
    if bool(nearest) == bool(last):
        return None
    return "nearest" if nearest else "last"
