"""Where the user is in a record, and where that is once the record is another."""

from difflib import SequenceMatcher
from enum import IntEnum
from typing import NamedTuple

from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.registry import Finding, is_half_typed


class Cursor(NamedTuple):
    """An element of the current record."""

    position: int
    subfield: int | None = None
    indicator: int = 0
    span: tuple[int, int] | None = None
    code: str = ""  # of a row of the form whose subfield the field may lack, or lack again after an undo


class FocusDepth(IntEnum):
    """How far into the forms the keyboard is. A key edits only what the keyboard is inside."""

    OUTSIDE = 0
    RECORD = 1
    FIELD = 2
    SUBFIELD = 3


def at_number(position: int, record: Record, profile: Profile) -> Cursor:
    """Where a field's number begins, or would. An 852 opens with its location, and a linked field with $6."""
    field = record.field(position)
    if not (definition := profile.fields.get(field.tag)):
        return Cursor(position, 0)
    usage = definition.usage(field)
    codes = usage.number + usage.control_number
    for at, (code, _value) in enumerate(field.subfields):
        if code in codes:
            return Cursor(position, at)
    has_empty_row = not field.text and not record.locked and codes[:1] in set(definition.usual_codes(field))
    return Cursor(position, code=codes[0]) if has_empty_row else Cursor(position, 0)


def cursor_of(finding: Finding) -> Cursor | None:
    if finding.position is None:
        return None
    return Cursor(finding.position, finding.subfield, finding.indicator, finding.span)


def cursor_to_mend(finding: Finding, record: Record) -> Cursor | None:
    """Its span is what typing should replace. For something that is missing, that is only a caret."""
    cursor = cursor_of(finding)
    if not cursor or cursor.subfield is None:
        return cursor
    value = record.field(cursor.position).subfields[cursor.subfield].value
    start, end = cursor.span or (0, len(value))
    if not finding.fixes:
        return cursor._replace(span=(end, end)) if is_half_typed(finding, value) else cursor
    fixed = finding.fixes[0].field
    if not fixed or cursor.subfield >= len(fixed.subfields):
        return cursor
    changes = SequenceMatcher(None, value, fixed.subfields[cursor.subfield].value).get_opcodes()
    inserted = [first for kind, first, _last, *_ in changes if kind == "insert" and start <= first <= end]
    replaces = any(
        kind in ("replace", "delete") and first < end and last > start for kind, first, last, *_ in changes
    )
    return cursor._replace(span=(inserted[0],) * 2) if inserted and not replaces else cursor


class FieldAddress(NamedTuple):
    """A cursor as a cataloger would name it, such as the $b of the second 070. It holds in any record."""

    tag: str
    nth_field: int
    code: str | None
    nth_subfield: int
    indicator: int

    @classmethod
    def at(cls, cursor: Cursor, record: Record) -> "FieldAddress":
        field = record.field(cursor.position)
        codes = (
            [] if cursor.subfield is None else [code for code, _ in field.subfields[: cursor.subfield + 1]]
        )
        code = codes.pop() if codes else None
        if cursor.code and cursor.code != code:
            code, codes = cursor.code, []
        nth_field = record.tags[: cursor.position].count(field.tag)
        return cls(field.tag, nth_field, code, codes.count(code or ""), cursor.indicator)

    def cursor_in(self, record: Record, profile: Profile) -> Cursor | None:
        """None if the record lacks the tag. If it only lacks the subfield, its empty row, or the first."""
        positions = record.positions({self.tag} & profile.fields.keys())
        if not positions:
            return None
        position = positions[: self.nth_field + 1][-1]
        field = record.field(position)
        subfields = field.subfields
        if self.code is None or not subfields:
            return Cursor(position, None, self.indicator)
        same = [at for at, (code, _value) in enumerate(subfields) if code == self.code]
        if not same and self.code in profile.fields[self.tag].usual_codes(field) and not record.locked:
            return Cursor(position, code=self.code)
        return Cursor(position, same[: self.nth_subfield + 1][-1] if same else 0)
