"""Writing rows as CSV or as a workbook, so that no cell is taken for a formula."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO

from marcedit_cn.document.atomic import replacing
from marcedit_cn.i18n import _, language

Cells = Sequence[object]
_SHEET_ROWS = 1_048_575  # a worksheet's limit, less the heading
_FORMULA_OPENERS = tuple("=+-@＝＋－＠")


def csv_text(rows: Iterable[Cells], separator: str = ",") -> str:
    """A cell that a spreadsheet would take for a formula is led by an apostrophe."""
    text = io.StringIO()
    # Quoting everything keeps a semicolon from opening a cell where that is the list separator.
    csv.writer(text, delimiter=separator, quoting=csv.QUOTE_ALL).writerows(map(_inert, row) for row in rows)
    return text.getvalue()


def _inert(value: object) -> str:
    text = "" if value is None else str(value)
    return "'" + text if text.lstrip().startswith(_FORMULA_OPENERS) or text.startswith(("\t", "\r")) else text


def write_report(path: Path, columns: Sequence[str], rows: Iterable[Cells]) -> None:
    """The name's extension chooses between .xlsx and CSV."""
    headings, remaining = [_(column) for column in columns], iter(rows)
    with replacing(path) as file:
        if path.suffix.lower() == ".xlsx":
            _write_workbook(file, headings, remaining)
            return
        separator = ";" if language() == "fr" else ","  # Excel's, where the comma is the decimal mark
        file.write(csv_text([headings], separator).encode("utf-8-sig"))  # Excel needs the mark to read UTF-8
        while some := list(islice(remaining, 500)):
            file.write(csv_text(some, separator).encode("utf-8", "replace"))


def _write_workbook(file: BinaryIO, headings: list[str], rows: Iterator[Cells]) -> None:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    try:
        with Workbook(file, {"constant_memory": True, "use_zip64": True}) as workbook:
            _write_sheet(workbook, headings, islice(rows, _SHEET_ROWS))
            while (first := next(rows, None)) is not None:
                _write_sheet(workbook, headings, islice(chain([first], rows), _SHEET_ROWS))
    except FileCreateError as error:
        raise error.args[0] from None


def _write_sheet(workbook: Any, headings: list[str], rows: Iterable[Cells]) -> None:
    sheet = workbook.add_worksheet()
    text, bold = (workbook.add_format({"num_format": "@", "bold": bold}) for bold in (False, True))
    widths = [0] * len(headings)
    for line, row in enumerate(chain([headings], rows)):
        for column, cell in enumerate(map(str, row)):
            if cell.startswith("<r>") and cell.endswith("</r>"):
                cell += " "  # XlsxWriter would pass it through as markup
            sheet.write_string(line, column, cell, text if line else bold)
            widths[column] = max(widths[column], len(cell))
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(width + 2, 60), text)
    sheet.freeze_panes(1, 0)
