"""What the rows for one record would change in it."""

from collections.abc import Iterator
from typing import NamedTuple

from marcedit_cn.document.changes import Change
from marcedit_cn.i18n import _
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.checker import Checker
from marcedit_cn.workflows.copies.pairing import NumberField
from marcedit_cn.workflows.renumbering.choosing import RecordNumbers
from marcedit_cn.workflows.renumbering.finding import LeftError
from marcedit_cn.workflows.renumbering.holders import Holder, holds_numbers, loses_prefix, renumbered
from marcedit_cn.workflows.renumbering.soundness import judge
from marcedit_cn.workflows.renumbering.table import TableRow


class Proposal(NamedTuple):
    row: TableRow
    change: Change
    is_other_scheme: bool = False
    loses_prefix: bool = False


def for_record(
    record: Record, profile: Profile, rows: dict[TableRow, bool], checker: Checker
) -> tuple[list[Proposal], dict[TableRow, str]]:
    """What the rows for one record change, and why any is left. A row is done whole, or not at all."""
    if record.locked:
        return [], dict.fromkeys(rows, record.locked)
    numbers, proposals, refusals = RecordNumbers(record, profile, list(rows)), list[Proposal](), {}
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
    return [Holder(NumberField(-1, definition.new_field(), definition))]


def _proposals(
    row: TableRow, holders: list[Holder], old: str, profile: Profile, checker: Checker
) -> Iterator[Proposal]:
    for holder in holders:
        at = holder.source.position
        if not row.new:
            if holder.is_copy:
                raise LeftError(_("It has no new number, and a copy is never deleted from a table."))
            yield Proposal(row, Change(at, holder.field, None))
            continue
        new = holder.field if holder.whole == row.new else renumbered(holder, row.new, old, bool(row.barcode))
        fault, is_other_scheme = judge(holder, new, profile, checker) if new != holder.field else ("", False)
        # The copies can go from Dewey to LC, though the 092 that they followed cannot.
        if fault and is_other_scheme and any(each.is_copy for each in holders):
            continue
        if fault:
            raise LeftError(_("The new number has a problem. {cause}", cause=fault))
        change = Change(at, holder.field, new) if at >= 0 else Change(None, None, new)
        is_unsaid = bool(row.barcode) and not row.old  # an old number shows that the prefix is known of
        yield Proposal(row, change, is_other_scheme, is_unsaid and loses_prefix(holder, new))


def _without_conflicts(proposals: list[Proposal], refusals: dict[TableRow, str]) -> list[Proposal]:
    """A copy's own row outranks its title's. Equals that give one field different numbers are refused."""
    by_field: dict[int | None, list[Proposal]] = {}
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
