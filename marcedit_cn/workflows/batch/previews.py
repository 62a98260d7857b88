"""Planning a batch as the rows of a preview, and making edits of those that are left ticked."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

from marcedit_cn.document.changes import Change, applied
from marcedit_cn.document.document import Document, Progress, no_progress, stamped
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.record import Revision
from marcedit_cn.workflows.batch.operations import ApplyFixes, BatchRecord, Operation, Replace
from marcedit_cn.workflows.copies.sync import following_changes


class Row(NamedTuple):
    """One line of a preview."""

    record: int
    title: str
    change: Change
    outcome: Revision | None  # of the record, if its rows stay ticked as they begin

    @property
    def ticked(self) -> bool:
        return not self.change.note


def plan_parcel(operation: Operation, now: str, parcel: Parcel) -> list[Row]:
    rows: list[Row] = []
    for at, record, profile in parcel.records():
        if changes := list(operation.changes(BatchRecord(at, record, profile, parcel.overlay))):
            if isinstance(operation, ApplyFixes | Replace):
                check = partial(parcel.overlay.unfolded, at, profile=profile, hints=False)
                changes += following_changes(record, tuple(changes), profile, check)
            if record.locked:
                changes = [change._replace(note=record.locked, refused=True) for change in changes]
            outcome = stamped(
                applied(record, [change for change in changes if not change.note]), now
            ).revision
            title = title_of(record, profile.kind)[:80]
            rows += (Row(at, title, change, outcome) for change in changes)
    return rows


def plan(
    document: Document,
    operation: Operation,
    indexes: Sequence[int] | None = None,
    now: str = "",
    progress: Progress = no_progress,
) -> list[Row]:
    """`now` is the 005 for the records that change, if that is wanted."""
    return [
        row for rows in document.run(partial(plan_parcel, operation, now), indexes, progress) for row in rows
    ]


def edits_for(
    document: Document,
    rows: Sequence[Row],
    ticks: Sequence[int],
    now: str = "",
    progress: Progress = no_progress,
) -> dict[int, Revision | None]:
    """The new state of each record that has a ticked row."""
    edits: dict[int, Revision | None] = {}
    for at, group in groupby(range(len(rows)), lambda line: rows[line].record):
        lines = list(group)
        progress(lines[0] / len(rows))
        chosen = [rows[line].change for line in lines if ticks[line]]
        if not chosen:
            continue
        if chosen == [rows[line].change for line in lines if rows[line].ticked]:
            edits[at] = rows[lines[0]].outcome
        else:
            edits[at] = stamped(applied(document.record(at), chosen), now).revision
    return edits
