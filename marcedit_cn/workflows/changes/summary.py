"""Everything that is shown or written of a file's changes, from one pass over its changed records."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from marcedit_cn.document.document import Document, Progress, no_progress
from marcedit_cn.i18n import _, counted, later
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.workflows.changes.cautions import Cautions
from marcedit_cn.workflows.changes.comparison import FileComparison, RecordPair, outstanding
from marcedit_cn.workflows.changes.numbers import NumberRow, in_order, rows_of
from marcedit_cn.workflows.spreadsheets.writer import Cells, write_report

TABLE_SUFFIXES = (".xlsx", ".csv")
# `renumber` and other programs find the columns by these names.
COLUMNS = (
    *(later("barcode"), later("id"), later("system id"), later("item id"), later("location"), later("title")),
    *(later("volume"), later("tag"), later("old"), later("new"), later("record")),
)


class Summary(NamedTuple):
    records: list[int]  # those that differ in any way
    rows: list[NumberRow]  # in the old shelf order
    cautions: Cautions
    remarks: tuple[str, ...] = ()  # on the records that only one of two files has

    def totals(self) -> str:
        records = counted("{n} record has changed.", "{n} records have changed.", len(self.records))
        return records + " " + counted("{n} number differs.", "{n} numbers differ.", len(self.rows))


def _summary(
    document: Document, pairs: Iterable[RecordPair], removed: Iterable[tuple[Record, Profile]] = ()
) -> Summary:
    records, rows, cautions = [], [], Cautions()
    for pair in pairs:
        records.append(pair.record)
        rows += (own := rows_of(pair))
        cautions.see(pair, own, document.overlay.practice.dismissed)
    rows = in_order(rows, removed)
    cautions.finish(records, rows)
    return Summary(records, rows, cautions)


def since_originals(document: Document, progress: Progress = no_progress) -> Summary:
    return _summary(document, outstanding(document, progress))


def since_file(old: Document, new: Document, progress: Progress = no_progress) -> Summary:
    comparison, remarks = FileComparison(old, new, progress), []
    if not comparison.matched:
        remarks.append(_("The two files have no record in common."))
    if added := len(comparison.added):
        remarks.append(
            counted(
                "{n} record is not in {file}, and is listed as new.",
                "{n} records are not in {file}, and are listed as new.",
                added,
                file=old.path.name,
            )
        )
    if removed := len(comparison.removed):
        remarks.append(
            counted(
                "{n} record is only in {file}, and is not listed.",
                "{n} records are only in {file}, and are not listed.",
                removed,
                file=old.path.name,
            )
        )
    return _summary(new, comparison, comparison.removed_records())._replace(remarks=tuple(remarks))


def _cells(row: NumberRow) -> Cells:
    book = row.field
    return (
        *(row.barcode, row.id, row.system_id, book.item_id, row.location, row.title),
        *(book.volume, row.tag, row.old, row.new, row.record + 1),
    )


def write_table(path: Path, rows: Iterable[NumberRow]) -> None:
    """The name's extension chooses between .xlsx and CSV."""
    write_report(path, COLUMNS, map(_cells, rows))
