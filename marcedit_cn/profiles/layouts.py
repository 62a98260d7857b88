"""The layouts that a file's records seem to follow. They are for offering, never for assuming."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.copies import copy_of
from marcedit_cn.profiles.inference import signs
from marcedit_cn.profiles.inference.columns import Column, Table, is_local, tables_of
from marcedit_cn.profiles.inference.search import Guess, guess_from
from marcedit_cn.profiles.inference.signs import FAIR, STRONG, WEAK
from marcedit_cn.profiles.item_layout import ItemLayout, Part
from marcedit_cn.profiles.loader import LAYOUTS, build_profile, read_profile
from marcedit_cn.profiles.profile import FieldDefinition, Profile

_BARCODE = re.compile(r"(?![\d/-]*/)\D{0,8}\d[\w .-]*")  # not initials, and not a date
# Fields to a record. A few records copied from another library do not give a file its layout.
_RARE, _COMMON = 0.03, 0.1
# The parts that decide what is printed on which book. The others are too hard to tell to dispute.
_DISPUTED = (Part.NUMBER, Part.ITEM, Part.BARCODE, Part.VOLUME, Part.COPY, Part.PREFIX)
_CODED_PARTS = (Part.LOCATION, Part.LIBRARY, Part.SCHEME, Part.STATUS)  # a code may look like anything
_KEY_PARTS = {Part.NUMBER: signs.as_number, Part.BARCODE: signs.as_barcode}
# The codes in which MARC 21 has each part, or something that can look like it.
_STANDARD = {Part.NUMBER: "hij", Part.BARCODE: "p08", Part.VOLUME: "3ijmxz"}
_STANDARD_TAGS = ("852", "876", "877", "878")


class Dispute(NamedTuple):
    """A subfield whose values are those of a part that a layout does not give it."""

    code: str
    part: Part
    example: str

    def describe(self) -> str:
        return _(
            "${code} (“{example}”) looks like: {part}.",
            code=self.code,
            part=_(self.part.value),
            example=self.example,
        )


class CloseGuess(NamedTuple):
    """A part that decides what is printed on which book, and that the data leaves open."""

    part: Part
    column: Column
    rival: Column | None  # None if the other reading is that no subfield holds the part

    def otherwise(self, layout: ItemLayout) -> ItemLayout:
        return layout.with_code(self.part, self.rival.code if self.rival else "")

    def describe(self) -> str:
        first = {"part": _(self.part.value), "code": self.column.code, "example": self.column.cells[0].text}
        if not self.rival:
            return _("{part}: ${code} (“{example}”) is only a guess.", **first)
        return _(
            "{part}: it may be ${code} (“{example}”) or ${rival} (“{other}”).",
            **first,
            rival=self.rival.code,
            other=self.rival.cells[0].text,
        )


def _is_close(part: Part, guess: Guess) -> bool:
    found = guess.found[part]
    if part is Part.PREFIX:
        return found.column.fill >= STRONG  # what every item has may well be its location
    is_borne_out = part is Part.NUMBER and Part.ITEM in guess.found
    enough = FAIR if guess.is_item_field else STRONG
    return part in _KEY_PARTS and (bool(found.rival) or (found.score < enough and not is_borne_out))


class Proposal(NamedTuple):
    guess: Guess
    layout: ItemLayout  # as the data has it
    bundled: Profile | None = None  # the system whose signs the fields show
    disputes: tuple[Dispute, ...] = ()  # with that system's layout

    @property
    def close_guesses(self) -> list[CloseGuess]:
        if self.bundled and not any(each.part in _KEY_PARTS for each in self.disputes):
            return []  # a system's own layout is no guess
        found = self.guess.found.items()
        return [
            CloseGuess(part, each.column, each.rival) for part, each in found if _is_close(part, self.guess)
        ]

    def disputes_with(self, layout: ItemLayout) -> tuple[Dispute, ...]:
        return _disputes(layout, self.guess)


@cache
def _bundled() -> list[Profile]:
    return [build_profile(name, read_profile(name, ())) for name in LAYOUTS]


def _likeness(field: Field, definition: FieldDefinition) -> int:
    """The length of the longest of the definition's signs that the field shows."""
    usage, barcode = definition.usage(field), field.get(definition.copy.barcode).strip()
    if not usage.number or (barcode and not _BARCODE.fullmatch(barcode)):
        return 0
    codes = {code for code, value in field.subfields if value.strip()}
    if not usage.when.source:
        codes.discard(definition.source)  # it holds something that names no scheme of this system
    return max((len(sign) for sign in definition.signs if codes.issuperset(sign)), default=0)


def _system_of(table: Table) -> Profile | None:
    weights = {}
    for profile in _bundled():
        if definition := profile.fields.get(table.tag):
            alike = [
                _likeness(row.field, definition) * (row.book.kind in definition.formats) for row in table.rows
            ]
            # Where most fields of the tag are something else, the few that look alike do so by chance.
            if 2 * sum(map(bool, alike)) >= len(alike):
                weights[profile] = sum(alike)
    return max(weights, key=weights.__getitem__, default=None)


def _misreads_others(definition: FieldDefinition, table: Table, guess: Guess) -> bool:
    """Whether a system's layout would find a number or a barcode in fields of the tag that are no copies."""
    others = (copy_of(row.field, definition) for row in table.rows if not guess.layout.when.holds(row.field))
    return any(each.number.text or each.barcode for each in others)


def _each_dispute(layout: ItemLayout, guess: Guess) -> Iterator[Dispute]:
    """Where the data is plainly against a layout."""
    columns = {column.code: column for column in guess.table.columns()}

    def dispute(column: Column, part: Part) -> Dispute:
        return Dispute(column.code, part, column.counts.most_common(1)[0][0])

    for part in _DISPUTED:
        code, own = guess.layout.code(part), columns.get(layout.code(part)[:1])
        if guess.score(part) < FAIR or code in layout.code(part):
            continue
        if part in _KEY_PARTS:
            is_disputed = not own or _KEY_PARTS[part](own) < guess.score(part) * FAIR
        else:
            is_disputed = code not in layout.other_codes and layout.part_of(code) not in _CODED_PARTS
        if is_disputed:
            yield dispute(columns[code], part)
    # Another subfield may be as like a copy number, but by this one every book would be labelled v.1.
    volume = columns.get(layout.code(Part.VOLUME)[:1])
    if volume and volume.fill >= FAIR and signs.as_copy(volume) > signs.as_volume(volume):
        yield dispute(volume, Part.COPY)


def _disputes(layout: ItemLayout, guess: Guess) -> tuple[Dispute, ...]:
    return tuple(dict.fromkeys(_each_dispute(layout, guess)))


def _is_standard(guess: Guess) -> bool:
    """MARC 21's own 852 and 876 need no layout."""
    return guess.table.tag in _STANDARD_TAGS and all(
        guess.layout.code(part) in codes or guess.support(part) < FAIR for part, codes in _STANDARD.items()
    )


class Doubt(NamedTuple):
    """Why the layouts in use may not serve a file."""

    proposal: Proposal
    disputes: tuple[Dispute, ...]  # with the one that reads its tag; none if that is not read

    @property
    def is_plain(self) -> bool:
        """Whether a bundled layout would serve as it is."""
        return bool(self.proposal.bundled) and not self.proposal.disputes and not self.disputes


class LayoutSurvey:
    """What a sample of records shows. A few hundred are enough."""

    def __init__(self, records: Sequence[Record]) -> None:
        self._size = len(records)
        self.tables = {table.tag: table for table in tables_of(records)}
        tables = (table for table in self.tables.values() if table.may_hold_items)
        every = (self.proposal_for(table.tag) for table in tables if table.size >= self._size * _RARE)
        found = (
            each
            for each in every
            if each.bundled or (each.guess.may_be_item_field and not _is_standard(each.guess))
        )
        self.proposals = sorted(found, key=lambda each: -each.guess.weight)  # the likeliest first
        self.best = next(iter(self.proposals), None)

    @property
    def candidate_tags(self) -> list[str]:
        """The likeliest first, and then any that a cataloger might know better of."""
        local = (tag for tag, table in self.tables.items() if is_local(tag) and table.may_hold_items)
        by_size = sorted(local, key=lambda tag: -self.tables[tag].size)
        return list(dict.fromkeys((*(each.layout.tag for each in self.proposals), *by_size)))

    @property
    def has_standard_copies(self) -> bool:
        return any(tag in self.tables for tag in _STANDARD_TAGS)

    def proposal_for(self, tag: str) -> Proposal:
        guess = guess_from(self.tables[tag])
        system = _system_of(guess.table)
        if not system:
            return Proposal(guess, guess.layout)
        layout = ItemLayout.of(system.fields[tag])
        disputes = _disputes(layout, guess)
        for each in disputes:
            layout = layout.with_code(each.part, each.code)
        is_other_system = any(each.part in _KEY_PARTS for each in disputes)
        if _misreads_others(system.fields[tag], self.tables[tag], guess):
            return Proposal(
                guess, guess.layout if is_other_system else replace(layout, when=guess.layout.when)
            )
        return Proposal(guess, guess.layout if is_other_system else layout, system, disputes)

    def doubt(self, in_use: Sequence[Profile]) -> Doubt | None:
        """What is worth saying unasked. A library's own layout is never disputed."""
        best = self.best
        if not best or best.guess.table.size < self._size * _COMMON:
            return None
        readers = {tag: profile for profile in in_use for tag in profile.fields}
        if not (reader := readers.get(best.layout.tag)):
            is_chosen = any(
                each.layout.tag in readers and readers[each.layout.tag].id not in LAYOUTS
                for each in self.proposals
            )
            has_barcodes = best.guess.support(Part.BARCODE) >= WEAK or best.guess.score(Part.BARCODE) >= FAIR
            return Doubt(best, ()) if (best.bundled or has_barcodes) and not is_chosen else None
        if reader.id not in LAYOUTS:
            return None
        disputes = _disputes(ItemLayout.of(reader.fields[best.layout.tag]), best.guess)
        is_other_system = best.bundled and best.bundled.id != reader.id
        return Doubt(best, disputes * (not is_other_system)) if disputes or is_other_system else None
