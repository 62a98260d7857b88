"""Reading the sheets of an .xlsx workbook as text."""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import datetime, time
from typing import Any
from zipfile import BadZipFile, ZipFile

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.archives import ALWAYS_ALLOWED, MAX_RATIO

_PADDED = re.compile(r"#*(0+)(?:\.(0*)#*)?")  # a format such as 000.00, which shows a Dewey class's zeros
_EXACT = 10**15  # a spreadsheet rounds larger numbers


def is_workbook(data: bytes) -> bool:
    if not data.startswith(b"PK\x03\x04"):
        return False
    try:
        return "xl/workbook.xml" in ZipFile(io.BytesIO(data)).namelist()
    except (BadZipFile, OSError, ValueError, NotImplementedError):
        return False


def sheets(data: bytes, name: str) -> Iterator[list[list[str]]]:
    """The rows of each sheet that is neither hidden nor empty, the one that was open first."""
    from openpyxl import load_workbook

    if sum(each.file_size for each in ZipFile(io.BytesIO(data)).infolist()) > max(
        ALWAYS_ALLOWED, MAX_RATIO * len(data)
    ):
        raise InputError(_("{file} unpacks to more than a list can hold. Save it as CSV.", file=name))
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and charts that it passes over
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        for sheet in sorted(visible, key=lambda each: each is not book.active):
            if rows := _rows(sheet):
                yield rows
    except Exception:  # openpyxl lets through whatever its zip and XML readers raise
        raise InputError(_("{file} is a workbook, and is damaged. Save it again.", file=name)) from None


def _rows(sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    with warnings.catch_warnings(action="ignore"):
        rows = [_trimmed([_text(cell) for cell in row]) for row in sheet.iter_rows()]
    while rows and not rows[-1]:
        rows.pop()
    return rows


def _trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if isinstance(value, float) and abs(value) >= _EXACT:
        return f"{value:.5E}"  # as it is shown, so that it is not taken for the number that was typed
    whole, _point, decimals = (str(value) if isinstance(value, int) else f"{value:.15g}").partition(".")
    if padded := _PADDED.fullmatch(cell.number_format):
        whole, decimals = whole.zfill(len(padded[1])), decimals.ljust(len(padded[2] or ""), "0")
    return f"{whole}.{decimals}" if decimals else whole
