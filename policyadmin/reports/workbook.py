"""A report as an Excel workbook, built on disk a row at a time."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import xlsxwriter

from policyadmin.reports.report import Cell, Column, Result, Total

# Excel's limit, less the row of titles. A longer report goes on in another sheet.
SHEET_ROWS = 1_048_575

_CHUNK_BYTES = 1 << 16
_FIRST_EXCEL_DATE = date(1900, 3, 1)
_NUMBER_FORMATS = {"text": "@", "date": "yyyy-mm-dd", "count": "#,##0", "money": "#,##0.00"}
_WIDTHS = {"text": 20, "date": 12, "count": 9, "money": 17}


def write_xlsx(result: Result) -> Iterator[bytes]:
    with TemporaryDirectory(prefix="policyadmin-report-") as folder:
        path = Path(folder) / "report.xlsx"
        options = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
        with xlsxwriter.Workbook(path, options) as workbook:
            _fill(workbook, result)
        with path.open("rb") as file:
            while chunk := file.read(_CHUNK_BYTES):
                yield chunk


def _fill(workbook: Any, result: Result) -> None:
    columns = result.report.columns
    plain, bold = (
        [workbook.add_format({"num_format": _NUMBER_FORMATS[c.kind], "bold": b}) for c in columns]
        for b in (False, True)
    )
    workbook.set_properties({"title": result.caption})
    sheet = _new_sheet(workbook, result)
    for count, row in enumerate(result.rows):
        if count and count % SHEET_ROWS == 0:
            sheet = _new_sheet(workbook, result)
        styles = bold if isinstance(row, Total) else plain
        for at, cell in enumerate(row):
            _put(sheet, (count % SHEET_ROWS + 1, at), cell, styles[at])


def _new_sheet(workbook: Any, result: Result) -> Any:
    earlier = len(workbook.worksheets())
    sheet = workbook.add_worksheet(result.report.title + (f" {earlier + 1}" if earlier else ""))
    sheet.set_header("&L" + result.caption.replace("&", "&&"))
    sheet.freeze_panes(1, 0)
    for at, column in enumerate(result.report.columns):
        sheet.set_column(at, at, max(_WIDTHS[column.kind], len(column.title) + 2))
        sheet.write_string(0, at, column.title, _title_style(workbook, column))
    return sheet


def _title_style(workbook: Any, column: Column) -> Any:
    side = "left" if column.kind == "text" else "right"
    return workbook.add_format({"bold": True, "bottom": 1, "align": side})


def _put(sheet: Any, place: tuple[int, int], cell: Cell, style: Any) -> None:
    """Each type has its own call, so nothing guesses that text is a formula or a link."""
    if isinstance(cell, date) and cell >= _FIRST_EXCEL_DATE:
        sheet.write_datetime(*place, cell, style)
    elif isinstance(cell, str | date):
        # The library would pass text between these tags into the file as markup.
        markup = isinstance(cell, str) and cell.startswith("<r>") and cell.endswith("</r>")
        sheet.write_string(*place, f"{cell} " if markup else str(cell), style)
    elif cell is not None:
        sheet.write_number(*place, cell, style)
