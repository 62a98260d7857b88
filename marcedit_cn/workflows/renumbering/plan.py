"""What a table of new numbers would change in a file, and which of its rows are left, and why."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from typing import NamedTuple

from marcedit_cn.document.changes import Change, applied
from marcedit_cn.document.document import Document, Progress, no_progress, stamped
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.checker import Checker
from marcedit_cn.workflows.batch.previews import Row
from marcedit_cn.workflows.copies.pairing import NumberField
from marcedit_cn.workflows.labels.list_labels import ERROR_CELL
from marcedit_cn.workflows.renumbering.choosing import RecordNumbers, require_one_number
from marcedit_cn.workflows.renumbering.finding import Finder, LeftError, keys_in, way_of
from marcedit_cn.workflows.renumbering.holders import Holder, holder_of, holders_of, holds_numbers, renumbered
from marcedit_cn.workflows.renumbering.soundness import judge
from marcedit_cn.workflows.renumbering.table import TableRow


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

    def remarks(self) -> list[str]:
        counts = (
            ("{n} row is left.", "{n} rows are left.", len(self.left)),
            ("{n} row needs no change.", "{n} rows need no change.", self.done_already),
            ("{n} row has no new number.", "{n} rows have no new number.", self.undecided),
            (
                "{n} copy is still coded for the scheme of its old number.",
                "{n} copies are still coded for the scheme of their old numbers.",
                self.other_schemes,
            ),
        )
        return [counted(one, many, count) for one, many, count in counts if count]


class _Proposal(NamedTuple):
    row: TableRow
    change: Change
    is_other_scheme: bool = False


def plan(
    document: Document,
    rows: Sequence[TableRow],
    indexes: Sequence[int] | None = None,
    now: str = "",
    progress: Progress = no_progress,
) -> Plan:
    """Every row is matched against the file as it stands, so numbers may change places."""
    made, decided = Plan(), [row for row in rows if row.new or (row.is_exact and row.old)]
    made.undecided = len(rows) - len(decided)
    job = partial(keys_in, frozenset(map(way_of, decided)))
    finder = Finder(list(chain.from_iterable(document.run(job, indexes, lambda done: progress(done / 2)))))
    refusals: dict[TableRow, str] = {}
    by_record: dict[int, dict[TableRow, bool]] = {}  # each row, and whether its title has holdings records
    for row in decided:
        try:
            _require_number(row)
            found = finder.find(row)
            if len(found) > 1 and not (row.barcode or row.old or row.tag):
                require_one_number([copy for each in found for copy in _copies(document, each.record)])
        except LeftError as error:
            refusals[row] = str(error)
            continue
        for each in found:
            by_record.setdefault(each.record, {})[row] = len(found) > 1
    accepted, changing = set[TableRow](), set[TableRow]()
    for done, (index, own) in enumerate(sorted(by_record.items())):
        progress(0.5 + done / len(by_record) / 2)
        record = document.record(index)
        profile = document.overlay.profile(index, record)
        proposals, refused = _for_record(record, profile, own, document.overlay.checker)
        refusals |= refused
        accepted.update(row for row in own if row not in refused)
        changing.update(each.row for each in proposals)
        made.other_schemes += sum(each.is_other_scheme for each in proposals)
        if changes := list(dict.fromkeys(each.change for each in proposals)):
            outcome, title = (
                stamped(applied(record, changes), now).revision,
                title_of(record, profile.kind)[:80],
            )
            made.changes += (Row(index, title, change, outcome) for change in changes)
    # Of a title's several records, some may have nothing for a row.
    made.left = sorted(Left(row, why) for row, why in refusals.items() if row not in accepted)
    made.done_already = len(accepted - changing)
    return made


def _copies(document: Document, index: int) -> list[Holder]:
    record = document.record(index)
    return [each for each in holders_of(record, document.overlay.profile(index, record)) if each.is_copy]


def _require_number(row: TableRow) -> None:
    if ERROR_CELL.fullmatch(row.new):
        raise LeftError(_("“{text}” is a spreadsheet's error.", text=row.new))
    if "\ufffd" in row.new:
        raise LeftError(_("It has characters that cannot be decoded."))


def _for_record(
    record: Record, profile: Profile, rows: dict[TableRow, bool], checker: Checker
) -> tuple[list[_Proposal], dict[TableRow, str]]:
    """What the rows for one record change, and why any is left. A row is done whole, or not at all."""
    if record.locked:
        return [], dict.fromkeys(rows, record.locked)
    numbers, proposals, refusals = RecordNumbers(record, profile, list(rows)), list[_Proposal](), {}
    for row, has_holdings in rows.items():
        try:
            holders, old = numbers.choose(row, has_holdings)
            holders = holders or _to_add(row, numbers, profile)
            proposals += list(_proposals(row, holders, old, profile, checker))
        except LeftError as error:
            refusals[row] = str(error)
    if len(rows) > 1:
        proposals = _without_conflicts(proposals, refusals)
    return [each for each in proposals if each.change.old != each.change.new], refusals


def _to_add(row: TableRow, numbers: RecordNumbers, profile: Profile) -> list[Holder]:
    """A new field, for a row that names a tag and no old number."""
    if (
        row.barcode
        or row.old
        or any(each.whole == row.new and each.field.tag == row.tag for each in numbers.holders)
    ):
        return []
    definition = profile.fields.get(row.tag)
    if not definition or not holds_numbers(definition) or row.tag in profile.copy_tags:
        raise LeftError(_("The record has no {tag}, and one cannot be added from a table.", tag=row.tag))
    return [holder_of(NumberField(-1, definition.new_field(), definition))]


def _proposals(
    row: TableRow, holders: list[Holder], old: str, profile: Profile, checker: Checker
) -> Iterator[_Proposal]:
    for holder in holders:
        at = holder.source.position
        if not row.new:
            if holder.is_copy:
                raise LeftError(_("It has no new number, and a copy is never deleted from a table."))
            yield _Proposal(row, Change(at, holder.field, None))
            continue
        new = holder.field if holder.whole == row.new else renumbered(holder, row.new, old, bool(row.barcode))
        fault, is_other_scheme = judge(holder, new, profile, checker) if new != holder.field else ("", False)
        # The copies can go from Dewey to LC, though the 092 that they followed cannot.
        if fault and is_other_scheme and any(each.is_copy for each in holders):
            continue
        if fault:
            raise LeftError(_("The new number has a problem. {cause}", cause=fault))
        yield _Proposal(
            row, Change(at, holder.field, new) if at >= 0 else Change(None, None, new), is_other_scheme
        )


def _without_conflicts(proposals: list[_Proposal], refusals: dict[TableRow, str]) -> list[_Proposal]:
    """A copy's own row outranks its title's. Equals that give one field different numbers are refused."""
    by_field: dict[int | None, list[_Proposal]] = {}
    for each in proposals:
        by_field.setdefault(each.change.position, []).append(each)
    kept = by_field.pop(None, [])
    for rivals in by_field.values():
        rivals = [each for each in rivals if each.row.barcode] or rivals
        for each in rivals:
            if other := next((one for one in rivals if one.change != each.change), None):
                refusals[each.row] = _("Row {row} gives it another number.", row=other.row.line)
        kept += rivals
    return [each for each in kept if each.row not in refusals]
