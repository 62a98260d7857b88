"""Keeping a field and the 880s linked to it through $6 in step."""

import re
from collections.abc import Mapping

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record, Slot

_LINK = re.compile(r"(\d{3})-(\d{2,})")


def occurrence(field: Field) -> str:
    link = _LINK.match(field.get("6"))
    return link[2] if link and link[1] == "880" and int(link[2]) else ""


def partners(record: Record, field: Field) -> list[int]:
    """The positions of the 880s that stand for `field`."""
    number = occurrence(field)
    if not number:
        return []
    links = (
        (at, _LINK.match(record.field(at).get("6"))) for at, tag in enumerate(record.tags) if tag == "880"
    )
    return [at for at, link in links if link and link.groups() == (field.tag, number)]


def replace_field(record: Record, position: int, new: Field | None) -> Record:
    return replace_fields(record, {position: new})


def replace_fields(record: Record, changes: Mapping[int, Field | None]) -> Record:
    """Change or delete fields, and bring their 880s along."""
    slots: list[Slot | None] = [*record.slots()]
    for position, new in changes.items():
        old = record.field(position)
        if (linked := partners(record, old)) and not _shares_link(record, position):
            for at in linked:
                slots[at] = _follow(record.field(at), old, new)
    for position, new in changes.items():
        slots[position] = new
    return record.revised(slot for slot in slots if slot is not None)


def _shares_link(record: Record, position: int) -> bool:
    field = record.field(position)
    return sum(other.get("6") == field.get("6") for other in record.fields((field.tag,))) > 1


def _follow(partner: Field, old: Field, new: Field | None) -> Field:
    index = [code for code, _value in partner.subfields].index("6")
    number = occurrence(new) if new else ""
    # Occurrence 00 marks an 880 that has no partner, so its text is not lost.
    link = _LINK.sub(f"{(new or old).tag}-{number or '00'}", partner.get("6"), count=1)
    partner = partner.with_value(index, link)
    if not new or not number:
        return partner
    for which in (1, 2):
        if old.indicator(which) != new.indicator(which):
            partner = partner.with_indicator(which, new.indicator(which))
    before, after = old.without("6").subfields, new.without("6").subfields
    if partner.without("6").subfields == before:
        return partner.with_subfields((("6", link), *after))
    # Only what the two had in common follows; text in the other script is the cataloger's to change.
    changes = dict(zip(before, after, strict=True)) if len(before) == len(after) else {}
    return partner.with_subfields(changes.get(pair, pair) for pair in partner.subfields)
