"""Where the user is in a record, and where that is once the record is another."""

from difflib import SequenceMatcher
from enum import IntEnum
from typing import NamedTuple

from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.registry import Finding, is_half_typed


class Place(NamedTuple):
    """An element of the current record."""

    position: int
    subfield: int | None = None
    indicator: int = 0
    span: tuple[int, int] | None = None


class Depth(IntEnum):
    """How far into the forms the keyboard is. A key edits only what the keyboard is inside."""

    OUTSIDE = 0
    RECORD = 1
    FIELD = 2
    SUBFIELD = 3


def place_of(finding: Finding) -> Place | None:
    if finding.position is None:
        return None
    return Place(finding.position, finding.subfield, finding.indicator, finding.span)


def place_to_mend(finding: Finding, record: Record) -> Place | None:
    """Its span is what typing should replace. For something that is missing, that is only a caret."""
    place = place_of(finding)
    if not place or place.subfield is None:
        return place
    value = record.field(place.position).subfields[place.subfield].value
    start, end = place.span or (0, len(value))
    if not finding.fixes:
        return place._replace(span=(end, end)) if is_half_typed(finding, value) else place
    fixed = finding.fixes[0].field
    if not fixed or place.subfield >= len(fixed.subfields):
        return place
    changes = SequenceMatcher(None, value, fixed.subfields[place.subfield].value).get_opcodes()
    inserted = [first for kind, first, _last, *_ in changes if kind == "insert" and start <= first <= end]
    replaces = any(
        kind in ("replace", "delete") and first < end and last > start for kind, first, last, *_ in changes
    )
    return place._replace(span=(inserted[0],) * 2) if inserted and not replaces else place


class Aim(NamedTuple):
    """A place as a cataloger would name it, such as the $b of the second 070. It holds in any record."""

    tag: str
    nth_field: int
    code: str | None
    nth_subfield: int
    indicator: int

    @classmethod
    def at(cls, place: Place, record: Record) -> "Aim":
        field = record.field(place.position)
        codes = [] if place.subfield is None else [code for code, _ in field.subfields[: place.subfield + 1]]
        code = codes.pop() if codes else None
        nth_field = record.tags[: place.position].count(field.tag)
        return cls(field.tag, nth_field, code, codes.count(code or ""), place.indicator)

    def place_in(self, record: Record, profile: Profile) -> Place | None:
        """None if the record lacks the tag. If it only lacks the subfield, the field's first."""
        positions = record.positions({self.tag} & profile.fields.keys())
        if not positions:
            return None
        position = positions[: self.nth_field + 1][-1]
        subfields = record.field(position).subfields
        if self.code is None or not subfields:
            return Place(position, None, self.indicator)
        same = [at for at, (code, _value) in enumerate(subfields) if code == self.code]
        return Place(position, same[: self.nth_subfield + 1][-1] if same else 0)
