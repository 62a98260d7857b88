"""The rows of each report, and writing them as CSV or as a workbook."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO

from marcedit_cn.document.atomic import replacing
from marcedit_cn.document.document import Document, Progress
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.i18n import _, language, later
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules import habits
from marcedit_cn.rules.registry import SEVERITY_NAMES
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.workflows.changes import differences
from marcedit_cn.workflows.shelf_list import ShelfList

Cells = Sequence[object]

REPORT_NAMES = {"problems": later("Problems"), "changes": later("Changes made"), "shelf": later("Shelf list")}
_PROBLEM_COLUMNS = (
    *(later("Record"), later("Id"), later("Title"), later("Field"), later("Severity")),
    *(later("Rule"), later("Message"), later("Fix")),
)
_CHANGE_COLUMNS = (later("Record"), later("Id"), later("Title"), later("Before"), later("After"))
_SHELF_COLUMNS = (later("Call number"), later("Scheme"), later("Tag"), later("Title"), later("Record"))
_SHEET_ROWS = 1_048_575  # a worksheet's limit, less the heading
_FORMULA_OPENERS = tuple("=+-@＝＋－＠")


def problem_rows(parcel: Parcel) -> list[Cells]:
    rows: list[Cells] = []
    for index, record, profile, findings in parcel.checked():
        for finding in habits.folded(findings, index, parcel.overlay.habits):
            if finding.is_problem:
                field = "" if finding.position is None else to_notation(record.field(finding.position))
                fixes = " | ".join(fix.notation or _("Delete the field") for fix in finding.fixes)
                about = (index + 1, record.control("001"), title_of(record, profile.kind))
                rows.append(
                    (*about, field, _(SEVERITY_NAMES[finding.severity]), finding.rule, finding.message, fixes)
                )
    return rows


def change_rows(parcel: Parcel) -> list[Cells]:
    return [
        row
        for index, record, profile in parcel.records()
        if record.revision
        for row in _changes(index, record.original, record, profile)
    ]


def _changes(index: int, before: Record, after: Record, profile: Profile) -> Iterator[Cells]:
    for change in differences(before, after):
        fields = (to_notation(field) if field else "" for field in (change.old, change.new))
        yield (index + 1, after.control("001"), title_of(after, profile.kind), *fields)


def write_problems(path: Path, document: Document, indexes: Sequence[int] | None, progress: Progress) -> None:
    write_report(path, _PROBLEM_COLUMNS, chain.from_iterable(document.run(problem_rows, indexes, progress)))


def write_changes(path: Path, document: Document, indexes: Sequence[int], progress: Progress) -> None:
    """A parcel knows nothing of what came before a reload or a conversion, so such a file is done here."""

    def from_the_start() -> Iterator[Cells]:
        for done, at in enumerate(indexes):
            progress(done / len(indexes))
            record = document.record(at)
            yield from _changes(at, document.as_opened(at), record, document.overlay.profile(at, record))

    rows = (
        from_the_start()
        if document.past
        else chain.from_iterable(document.run(change_rows, indexes, progress))
    )
    write_report(path, _CHANGE_COLUMNS, rows)


def write_shelf(path: Path, shelf: ShelfList, chosen: set[int] | None, progress: Progress) -> None:
    def rows() -> Iterator[Cells]:
        total = shelf.size()
        for done, row in enumerate(shelf.in_order()):
            progress(done / total)
            if chosen is None or row.n in chosen:
                yield row.shown, _(SCHEMES[row.key.partition(" ")[0]].name), row.tag, row.title, row.n + 1

    write_report(path, _SHELF_COLUMNS, rows())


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
