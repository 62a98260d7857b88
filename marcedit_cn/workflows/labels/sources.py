"""The fields that a label may come from: a record's copies, and its own numbers."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.copies import Copy, copy_of
from marcedit_cn.profiles.numbers import ShelfNumber, is_status
from marcedit_cn.profiles.profile import FieldDefinition, Profile, Usage
from marcedit_cn.schemes.reading import BOUNDARY, display

OF_COPIES = ("item", "location")
LOCAL_TAGS = frozenset(f"09{digit}" for digit in range(10))  # MARC 21 leaves them to a library's own numbers
_CATEGORY_TAGS = ("084", "085", "686")  # with no known scheme and no book number, these only name a subject
_DIGIT = re.compile(r"\d")
# Sierra's number for a record, and its command line for a load, stand in the tags that its items have.
_SYSTEM_TEXT = re.compile(r"\.[a-z]?\d{6,}[\dxa]$|\*\w+=")


def _text_of(field: Field) -> str:
    return BOUNDARY.join(value for code, value in field.subfields if code.isalpha())


class Source(NamedTuple):
    position: int
    field: Field
    definition: FieldDefinition | None  # None for a local field that the profile does not describe
    usage: Usage
    copy: Copy
    piece: int | None = None  # the position of the 876 that this copy is, if it is one

    @property
    def has_number(self) -> bool:
        return bool(self.copy.number.text.strip() or self.copy.title)

    @property
    def is_free_text(self) -> bool:
        return not (self.definition and self.definition.usages)

    @property
    def shown(self) -> str:
        return display(" ".join((*self.copy.prefix, self.copy.number.text, self.copy.title)))

    @property
    def whole_text(self) -> str:
        return display(_text_of(self.field))

    def objection(self) -> str:
        """Why what the field holds must not go on a spine."""
        number = self.copy.number
        # An agency's field with a word and no digit, such as LAW, says why it has no number.
        wordy = (
            self.usage.role not in OF_COPIES
            and number.scheme not in ("none", "dewey")
            and not _DIGIT.search(number.text)
            and BOUNDARY not in number.text.strip(BOUNDARY + " ")
        )
        text = " ".join((*self.copy.prefix, number.text)) if self.copy.prefix else number.text
        if wordy or is_status(text) or self._is_category:
            return _("{tag} has “{text}”, which is not a shelf number.", tag=self.field.tag, text=self.shown)
        if "\ufffd" in text:
            return _("{tag} has characters that cannot be decoded.", tag=self.field.tag)
        return ""

    @property
    def _is_category(self) -> bool:
        return self.field.tag in _CATEGORY_TAGS and self.usage.scheme == "none" and not self.field.get("b")


def source_at(record: Record, at: int, profile: Profile) -> Source:
    field = record.field(at)
    if not (definition := profile.fields.get(field.tag)):
        return Source(at, field, None, Usage(), Copy(ShelfNumber("none", "", _text_of(field))))
    usage = definition.usage(field)
    return Source(at, field, definition, usage, copy_of(field, definition, usage))


def copy_fields(record: Record, profile: Profile) -> Iterator[Source]:
    """The items and locations that say anything about a copy."""
    for at in record.positions(profile.copy_tags):
        source = source_at(record, at, profile)
        if (
            source.usage.role in OF_COPIES
            and (source.has_number or any(source.copy[1:]) or source.field.values(source.usage.item))
            and not _SYSTEM_TEXT.match(source.copy.number.text)
        ):
            yield source


def record_numbers(record: Record, profile: Profile, tag: str) -> list[Source]:
    """The record's fields of a tag. With none, all that the profile has: local and whole numbers first."""
    found = [source_at(record, at, profile) for at in record.positions((tag,) if tag else profile.tags)]
    found = [each for each in found if each.has_number and each.usage.role not in (*OF_COPIES, "practice")]
    return sorted(
        found,
        key=lambda each: (
            each.field.tag not in LOCAL_TAGS,
            each.usage.scheme == "none",
            each.usage.role != "call",
        ),
    )


def other_holder(location: Source, organization: str) -> str:
    """The library that an 852 of imported copy names, if that is not the one with this code."""
    holder = location.field.get("a").strip() if location.usage.role == "location" else ""
    is_ours = not organization or holder.casefold() == organization.casefold()
    return "" if is_ours or _SYSTEM_TEXT.match(holder) else holder
