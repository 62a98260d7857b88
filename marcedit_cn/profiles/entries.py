"""A record's call-number fields with their numbers, and the one that stands for the record."""

from collections.abc import Iterable
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.numbers import ShelfNumber, shelved
from marcedit_cn.profiles.profile import Profile


class Entry(NamedTuple):
    """A call-number field with its number."""

    position: int
    field: Field
    role: str
    number: ShelfNumber


def entry_at(record: Record, profile: Profile, position: int) -> Entry:
    field = record.field(position)
    definition = profile.fields[field.tag]
    return Entry(position, field, definition.usage(field).role, shelved(field, definition))


def entries(record: Record, profile: Profile) -> list[Entry]:
    return [entry_at(record, profile, at) for at in record.positions(profile.tags)]


def leading(found: Iterable[Entry], our_tag: str = "") -> Entry | None:
    """The number that stands for the record: ours, or NAL's, or else the first whole call number."""
    numbered = (entry for entry in found if entry.role != "practice" and entry.number.text)
    return min(
        numbered,
        key=lambda entry: (
            entry.field.tag != our_tag,
            entry.number.scheme != "nal",
            entry.number.scheme == "none",
            entry.role in ("class", "copy"),
        ),
        default=None,
    )


def leading_entry(record: Record, profile: Profile) -> Entry | None:
    """The same, without reading the items that cannot outrank a number already found."""
    found: list[Entry] = []
    is_shelved, our_tag = False, profile.house_rules.tag
    for at in record.positions(profile.tags):
        definition = profile.fields[record.tags[at]]
        if is_shelved and definition.tag in profile.item_tags and not definition.may_be_nal:
            continue
        role = definition.usage(field := record.field(at)).role
        found.append(Entry(at, field, role, number := shelved(field, definition)))
        is_shelved |= bool(number.text) and number.scheme != "none" and role in ("call", "location", "item")
    return leading(found, our_tag)
