"""Proposing a Cutter, or a Dewey book mark, and a date for a class number."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, later
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.headings import years_of
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.numbers import ShelfNumber, numbers_in, shelved
from marcedit_cn.profiles.profile import FieldDefinition
from marcedit_cn.schemes import SCHEMES, cutter, nal
from marcedit_cn.schemes.reading import BOUNDARY, Reading
from marcedit_cn.workflows.shelf_list.rows import ShelfRow, key_of

BOOK_MARK_NAMES = {
    "letters": later("Letters of the name (STE)"),
    "cutter": later("Cutter from LC's table (S74)"),
}


class Proposal(NamedTuple):
    field: Field
    cutter: str
    from_table: str  # differs from `cutter` if that had to be moved to fit; empty for letters of the name

    @property
    def reason(self) -> str:
        if not self.from_table:
            return _("{mark} is the opening of the name or title.", mark=self.cutter)
        if self.cutter == self.from_table:
            return _("LC's table gives {cutter}, which fits the shelf list.", cutter=self.cutter)
        return _(
            "LC's table gives {table}. {cutter} is free, and keeps the shelf list in order.",
            table=self.from_table,
            cutter=self.cutter,
        )


class _Pieces(NamedTuple):
    """A number round the Cutter that is to change."""

    classed: ShelfNumber
    letters: str  # the work letters that end the Cutter
    date: str
    rest: str  # volume, copy, a further Cutter: as they stand


def _pieces(field: Field, definition: FieldDefinition) -> _Pieces:
    usage, number = definition.usage(field), shelved(field, definition)
    if not usage.item or usage.scheme not in ("lc", "nal", "dewey"):
        raise InputError(
            _("A Cutter is proposed for an LC, LC-style NAL or Dewey number that has a subfield for it.")
        )
    text, reading = number.text, SCHEMES[usage.scheme].read(number.text)
    if usage.scheme == "nal" and nal.is_usda(reading):
        raise InputError(_("The old USDA scheme does not use LC Cutters."))
    start = _mark_start(reading) if usage.scheme == "dewey" else _item_start(reading)
    if not any(part.name == "class" and part.start < start for part in reading.parts):
        raise InputError(_("Enter the class number first."))
    parts, end, letters, date = [part for part in reading.parts if part.start >= start], start, "", ""
    if parts and parts[0].name in ("cutter", "mark"):
        old = parts.pop(0)
        end, letters = old.end, "".join(re.findall(r"(?<=\d)[a-z]+$", old.text))
    if parts and parts[0].name == "date":
        end, date = parts[0].end, parts[0].text
    rest = text[end:] if end > start else " " + text[end:].lstrip(BOUNDARY + " ")
    classed = number._replace(text=text[:start].rstrip())
    return _Pieces(classed, letters, date, rest.replace(BOUNDARY, " ").rstrip())


def _mark_start(reading: Reading) -> int:
    """A Dewey book mark may have been typed in the subfield of the class."""
    end = len(reading.text.partition(BOUNDARY)[0])
    return min([end, *(part.start for part in reading.parts if part.name == "mark")])


def _item_start(reading: Reading) -> int:
    """At the item's subfield; but a volume, or a last date, shows that it began in the class's."""
    start = len(reading.text.partition(BOUNDARY)[0])
    parts = [part for part in reading.parts if part.start < start]
    names = [part.name for part in parts]
    is_dated = names[-2:] == ["cutter", "date"] and start == len(reading.text)
    if "volume" not in names and not is_dated:
        return start
    head = parts[: names.index("volume") + 1] if "volume" in names else parts
    return next((part for part in reversed(head) if part.name == "cutter"), head[-1]).start


def class_of(field: Field, definition: FieldDefinition) -> ShelfNumber:
    """The number less its item part. Raises InputError if a Cutter cannot follow it."""
    return _pieces(field, definition).classed


def date_for(field: Field, definition: FieldDefinition, record: Record) -> str:
    """The number's own date. A book's LC number that stops at the Cutter gets the year of publication."""
    pieces = _pieces(field, definition)
    is_book = record.leader[7:8] not in ("s", "i") and record.leader[6:7] not in ("x", "y", "z")
    if pieces.date or pieces.rest or not is_book or pieces.classed.scheme == "dewey":
        return pieces.date
    return next(iter(years_of(record)), "")


def propose(
    field: Field,
    definition: FieldDefinition,
    entry: str,
    date: str,
    shelf: Iterable[ShelfRow],
    book_mark: str = "letters",
) -> Proposal:
    """`shelf` holds the numbers under the field's class. Only the Cutter and the date after it change."""
    usage, (number, letters, _date, rest) = definition.usage(field), _pieces(field, definition)
    start = len(key_of(number).partition("\t")[0])
    marks = ((re.match(r" ([A-Z]\d+)", row.key[start:]), row.entry) for row in shelf)
    is_dewey = number.scheme == "dewey"
    if is_dewey and book_mark == "letters":
        fitted, ideal, letters = cutter.name_letters(entry), "", ""
    else:
        fitted = cutter.fitted(entry, [(mark[1], other) for mark, other in marks if mark])
        ideal = cutter.from_table(entry)
    # Only the first Cutter has a period, unless a date stands between the two.
    parts = SCHEMES[number.scheme].read(number.text).parts
    item = f"{'' if is_dewey or parts[-1].name == 'cutter' else '.'}{fitted}{letters} {date}".strip() + rest
    first, *items = numbers_in(field, usage)[0].subfields
    moved = shelved(field, definition).text.partition(BOUNDARY)[0][len(number.text) :]
    new = field.with_value(first, field.subfields[first].value.removesuffix(moved))
    for at in reversed(items):
        new = new.spliced(at, at + 1)
    at = items[0] if items else first + 1
    return Proposal(new.spliced(at, at, (usage.item, item)), fitted, ideal)
