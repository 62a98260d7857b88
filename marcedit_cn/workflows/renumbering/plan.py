"""What a table of new numbers would change in a file, and which of its rows are left, and why."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from typing import NamedTuple

from marcedit_cn.document import workers
from marcedit_cn.document.changes import applied
from marcedit_cn.document.document import Document, Progress, no_progress, stamped
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.profiles.numbers import is_status
from marcedit_cn.workflows.batch.previews import Row
from marcedit_cn.workflows.copies.layout_sample import unread_tag
from marcedit_cn.workflows.labels.list_labels import ERROR_CELL
from marcedit_cn.workflows.renumbering.choosing import require_one_number
from marcedit_cn.workflows.renumbering.finding import Finder, LeftError, keys_in, way_of
from marcedit_cn.workflows.renumbering.holders import Holder, holders_of
from marcedit_cn.workflows.renumbering.one_record import for_record
from marcedit_cn.workflows.renumbering.table import TableRow

_NOTES_IN_CAPITALS = ("N/A", "NA", "NONE", "SAME", "KEEP", "TBD", "WEED", "WITHDRAW", "LOST", "MISSING")


class Left(NamedTuple):
    row: TableRow
    why: str


@dataclass
class Plan:
    changes: list[Row] = field(default_factory=list)  # in the order of the records
    left: list[Left] = field(default_factory=list)  # in the order of the table
    done_already: int = 0  # rows whose number is the new one
    undecided: int = 0  # rows with no new number yet
    other_schemes: int = 0  # copies whose field names another scheme than their new number's
    lost_prefixes: int = 0  # copies that stood under a prefix, which their new number lacks
    unread_tag: str = ""  # of the file's items, if they are not being read
    lacks_barcodes: bool = False  # whether there are barcodes to find, and the file shows none

    @property
    def lacks_items(self) -> bool:
        """Whether reading the file's items would help."""
        return bool(self.unread_tag) or self.lacks_barcodes

    def remarks(self) -> list[str]:
        left, done, undecided, coded = len(self.left), self.done_already, self.undecided, self.other_schemes
        deleted = sum(not row.change.new for row in self.changes)
        remarks = (
            self.unread_tag
            and _(
                "Each {tag} seems to be a copy, but is not read as one, and so stays.", tag=self.unread_tag
            ),
            deleted and counted("{n} field is deleted.", "{n} fields are deleted.", deleted),
            left and counted("{n} row is skipped.", "{n} rows are skipped.", left),
            done and counted("{n} row needs no change.", "{n} rows need no change.", done),
            undecided and counted("{n} row has no new number.", "{n} rows have no new number.", undecided),
            coded
            and counted(
                "{n} copy is still coded for the scheme of its old number.",
                "{n} copies are still coded for the scheme of their old numbers.",
                coded,
            ),
            self.lost_prefixes
            and counted(
                "{n} copy loses its prefix, such as REF, since its new number has none.",
                "{n} copies lose their prefixes, such as REF, since their new numbers have none.",
                self.lost_prefixes,
            ),
        )
        return [remark for remark in remarks if remark]


_RowsByRecord = dict[int, dict[TableRow, bool]]  # with each row, whether its title has holdings records


class _Assignment(NamedTuple):
    """Some records with their own rows, so that a worker is not sent the whole table."""

    parcel: Parcel
    rows: _RowsByRecord

    @property
    def data(self) -> bytes:
        return self.parcel.data


@dataclass
class _Outcome:
    """Rows are named by their lines."""

    changes: list[Row] = field(default_factory=list)
    refusals: dict[int, str] = field(default_factory=dict)
    accepted: set[int] = field(default_factory=set)
    changing: set[int] = field(default_factory=set)
    other_schemes: int = 0
    lost_prefixes: int = 0


def plan(
    document: Document,
    rows: Sequence[TableRow],
    indexes: Sequence[int] | None = None,
    now: str = "",
    progress: Progress = no_progress,
    helping: bool = False,
) -> Plan:
    """Every row is matched against the file as it stands, so numbers may change places."""
    decided = [row for row in rows if row.new or (row.is_exact and row.old)]
    job = partial(keys_in, frozenset(map(way_of, decided)))
    keys = document.run(job, indexes, lambda done: progress(done / 3), helping)
    finder = Finder(list(chain.from_iterable(keys)))
    by_record, refusals = _assigned(document, decided, finder)
    assignments = (
        _Assignment(parcel, {index: by_record[index] for index in parcel.indexes})
        for parcel in document.parcels(sorted(by_record))
    )
    size = document.snapshot.size * len(by_record) // len(document)
    made, accepted, changing, done = Plan(undecided=len(rows) - len(decided)), set[int](), set[int](), 0
    for assignment, outcome in workers.run(partial(_work_out, now), assignments, size, helping):
        done += len(assignment.rows)
        progress((1 + 2 * done / len(by_record)) / 3)
        made.changes += outcome.changes
        made.other_schemes += outcome.other_schemes
        made.lost_prefixes += outcome.lost_prefixes
        refusals |= outcome.refusals
        accepted |= outcome.accepted
        changing |= outcome.changing
    # Of a title's several records, some may have nothing for a row.
    made.left = [Left(row, refusals[row.line]) for row in decided if row.line not in accepted]
    made.unread_tag = unread_tag(document)
    made.lacks_barcodes = not finder.has_barcodes and any(row.barcode for row in decided)
    made.done_already = len(accepted - changing)
    return made


def _assigned(
    document: Document, rows: list[TableRow], finder: Finder
) -> tuple[_RowsByRecord, dict[int, str]]:
    """The rows of each record; and by its line, why any other has no record."""
    by_record: _RowsByRecord = {}
    refusals = {}
    for row in rows:
        try:
            _require_number(row)
            found = finder.find(row)
            if len(found) > 1 and not (row.barcode or row.old or row.tag):
                require_one_number([copy for each in found for copy in _copies(document, each.record)])
        except LeftError as error:
            refusals[row.line] = str(error)
            continue
        for each in found:
            by_record.setdefault(each.record, {})[row] = len(found) > 1
    return by_record, refusals


def _work_out(now: str, assignment: _Assignment) -> _Outcome:
    outcome, parcel = _Outcome(), assignment.parcel
    for index, record, profile in parcel.records():
        rows = assignment.rows[index]
        proposals, refusals = for_record(record, profile, rows, parcel.overlay.checker)
        outcome.refusals |= {row.line: why for row, why in refusals.items()}
        outcome.accepted.update(row.line for row in rows if row not in refusals)
        outcome.changing.update(each.row.line for each in proposals)
        outcome.other_schemes += sum(each.is_other_scheme for each in proposals)
        outcome.lost_prefixes += sum(each.loses_prefix for each in proposals)
        if changes := list(dict.fromkeys(each.change for each in proposals)):
            revision = stamped(applied(record, changes), now).revision
            title = title_of(record, profile.kind)[:80]
            outcome.changes += (Row(index, title, change, revision) for change in changes)
    return outcome


def _copies(document: Document, index: int) -> list[Holder]:
    record = document.record(index)
    return [each for each in holders_of(record, document.overlay.profile(index, record)) if each.is_copy]


def _require_number(row: TableRow) -> None:
    if ERROR_CELL.fullmatch(row.new):
        raise LeftError(_("“{text}” is a spreadsheet's error.", text=row.new))
    if "\ufffd" in row.new:
        raise LeftError(_("It has characters that cannot be decoded."))
    if not row.is_exact and _is_note(row.new):
        raise LeftError(_("“{text}” looks like a note, and not a call number.", text=row.new))


def _is_note(text: str) -> bool:
    """A mark with no figure in it is in capitals, as FIC is, or opens with one and has a name after it."""
    if any(map(str.isdigit, text)):
        return False
    is_mark = text.isupper() or (text[:1].isupper() and " " in text)
    return not is_mark or is_status(text) or text.rstrip("?!.") in _NOTES_IN_CAPITALS
