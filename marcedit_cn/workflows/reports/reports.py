"""The reports of problems, of changes and of the shelf list."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

from marcedit_cn.document.changes import differences
from marcedit_cn.document.document import Document, Progress, no_progress
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.i18n import _, later
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.rules import habits
from marcedit_cn.rules.registry import SEVERITY_NAMES
from marcedit_cn.workflows.shelf_list.filing import name_of_run
from marcedit_cn.workflows.shelf_list.shelf import ShelfList
from marcedit_cn.workflows.spreadsheets.writer import Cells, write_report

REPORT_NAMES = {"problems": later("Problems"), "changes": later("Changes made"), "shelf": later("Shelf list")}
_PROBLEM_COLUMNS = (
    *(later("Record"), later("Id"), later("Title"), later("Field"), later("Severity")),
    *(later("Rule"), later("Message"), later("Fix")),
)
_CHANGE_COLUMNS = (later("Record"), later("Id"), later("Title"), later("Before"), later("After"))
_SHELF_COLUMNS = (later("Call number"), later("Scheme"), later("Tag"), later("Title"), later("Record"))


def problem_rows(parcel: Parcel) -> list[Cells]:
    rows: list[Cells] = []
    for index, record, profile, findings in parcel.checked():
        for finding in habits.said_once(findings, index, parcel.overlay.habits):
            if finding.is_problem:
                field = "" if finding.position is None else to_notation(record.field(finding.position))
                fixes = " | ".join(fix.notation or _("Delete the field") for fix in finding.fixes)
                about = (index + 1, record.control("001"), title_of(record, profile.kind))
                rows.append(
                    (*about, field, _(SEVERITY_NAMES[finding.severity]), finding.rule, finding.message, fixes)
                )
    return rows


def change_rows(
    document: Document, indexes: Sequence[int], progress: Progress = no_progress
) -> Iterator[Cells]:
    for done, index in enumerate(indexes):
        progress(done / len(indexes))
        record = document.record(index)
        title = title_of(record, document.overlay.profile(index, record).kind)
        for change in differences(document.baseline(index), record):
            fields = (to_notation(field) if field else "" for field in (change.old, change.new))
            yield (index + 1, record.control("001"), title, *fields)


def write_problems(path: Path, document: Document, indexes: Sequence[int] | None, progress: Progress) -> None:
    write_report(path, _PROBLEM_COLUMNS, chain.from_iterable(document.run(problem_rows, indexes, progress)))


def write_changes(path: Path, document: Document, indexes: Sequence[int], progress: Progress) -> None:
    write_report(path, _CHANGE_COLUMNS, change_rows(document, indexes, progress))


def write_shelf(path: Path, shelf: ShelfList, chosen: set[int] | None, progress: Progress) -> None:
    def rows() -> Iterator[Cells]:
        total = shelf.size()
        for done, row in enumerate(shelf.in_order()):
            progress(done / total)
            if chosen is None or row.n in chosen:
                yield row.shown, name_of_run(row.key), row.tag, row.title, row.n + 1

    write_report(path, _SHELF_COLUMNS, rows())
