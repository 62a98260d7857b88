"""Checking a file's records against each other and against the library's lists, once, for a command."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

from marcedit_cn.document.document import Document, Progress, no_progress
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.profiles.entries import entries
from marcedit_cn.rules import habits
from marcedit_cn.rules.registry import Finding
from marcedit_cn.workflows.checks.local_schemes import learn_local_schemes
from marcedit_cn.workflows.checks.results import RecordFindings, record_findings
from marcedit_cn.workflows.shelf_list.clashes import Clashes
from marcedit_cn.workflows.shelf_list.database import new_database
from marcedit_cn.workflows.shelf_list.rows import INSERT, ShelfRow, rows_of
from marcedit_cn.workflows.shelf_list.shelf import ShelfList


class _Surveyed(NamedTuple):
    records: list[RecordFindings]
    rows: list[tuple[object, ...]]
    fields: Counter[str]


def _survey_parcel(hints: bool, fixes: bool, parcel: Parcel) -> _Surveyed:
    records, rows, tags = [], list[ShelfRow](), list[str]()
    for index, record, profile, findings in parcel.checked(hints, fixes):
        if findings:
            records.append(record_findings(index, record, findings))
        fields = entries(record, profile)
        rows += rows_of(index, record, profile, fields, to_file=False)
        tags += [entry.field.tag for entry in fields]
    return _Surveyed(records, list(map(tuple, rows)), Counter(tags))


def _check_parcel(hints: bool, fixes: bool, parcel: Parcel) -> list[RecordFindings]:
    checked = parcel.checked(hints, fixes)
    return [record_findings(at, record, findings) for at, record, _profile, findings in checked]


def check_together(
    document: Document,
    lists: Sequence[Path],
    hints: bool,
    progress: Progress = no_progress,
    fixes: bool = True,
) -> Iterator[RecordFindings]:
    """The records that have findings, in order. It leaves the clashes in the document's overlay."""
    found: dict[int, RecordFindings] = {}
    tally = habits.Tally()
    learn_local_schemes(document)
    with closing(new_database()) as database, closing(ShelfList(database)) as shelf:
        for fraction in shelf.loading(lists, document.overlay.practice):
            progress(fraction)
        database.execute("BEGIN")
        for records, rows, fields in document.run(
            partial(_survey_parcel, hints, fixes), None, progress, helping=True
        ):
            found |= {each.at: each for each in records}
            database.executemany(INSERT, rows)
            tally.fields += fields
        clashes = document.overlay.clashes = Clashes(shelf).find()
    # Only the records that clash are read a second time.
    for records in document.run(partial(_check_parcel, hints, fixes), sorted(clashes), helping=True):
        found |= {each.at: each for each in records}
    for each in found.values():
        tally.note(each.at, habits.kinds_in(each.findings))
    return _said_once(found, tally.habits(), hints)


def _said_once(
    found: dict[int, RecordFindings], told: dict[habits.Kind, habits.Habit], hints: bool
) -> Iterator[RecordFindings]:
    for index in sorted(found):
        each = found[index]
        pairs: Iterator[tuple[Finding, str | None]] = zip(
            habits.said_once(each.findings, index, told), each.codes, strict=True
        )
        kept = [pair for pair in pairs if hints or pair[0].is_problem]
        yield each._replace(
            findings=[finding for finding, _code in kept], codes=[code for _finding, code in kept]
        )
