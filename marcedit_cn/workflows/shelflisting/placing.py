"""Making one Cutter: the one that the shelf already has for a heading, or else the table's, fitted in."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.book import Book
from marcedit_cn.schemes import SCHEMES, cutter, lc
from marcedit_cn.schemes.cutter import Arrangement, Span
from marcedit_cn.workflows.shelf_list.books import FILED, ShelvedBook
from marcedit_cn.workflows.shelflisting.fitting import Name, Taken, fitted, side_of
from marcedit_cn.workflows.shelflisting.neighbours import Filed, Neighbours
from marcedit_cn.workflows.shelflisting.parts import Part, Parts, cutters_in, text_of

WHOLE_ALPHABET = Span()
_NUMERALS = Span("A1", "A19")


class Heading(NamedTuple):
    """What a Cutter is to stand for, and how to tell what those of the other books stand for."""

    name: Name
    names_of: Callable[[ShelvedBook], Iterable[Name]]  # the likeliest first
    rule: str = "G 63"
    span: Span = WHOLE_ALPHABET
    table: Callable[[str], str] | None = None  # if it is not the span's

    def from_table(self, name: Name) -> str:
        return (self.table or self.span.cutter_for)(name[0])

    def name_under(self, filed: Filed) -> Name | None:
        """A Cutter that was made from something else says nothing about alphabetical order."""
        for name in self.names_of(filed.shelved) if filed.shelved.book.work else ():
            try:
                if self.from_table(name)[0] == filed.cutters[0][0]:
                    return name
            except InputError:
                continue
        return None


def short(heading: str) -> str:
    """A surname, or the opening of a title."""
    words = heading.partition(",")[0]
    return words if len(words) <= 20 else words[:20].rsplit(" ", 1)[0] + "…"


def less_translation(own: str, language: str) -> str:
    """The Cutter of a book's original."""
    original = own.removesuffix(cutter.translation_digits(language)) if language else own
    return original if original[1:] else own


def kept(filed: Filed, heading: str) -> Part:
    """The Cutter that a heading has in a number on the shelf."""
    number, book = filed.shelved
    reason = _(
        "“{heading}” keeps the Cutter that it has on the shelf, in {number}.",
        heading=heading,
        number=number.shown,
    )
    text = less_translation(filed.cutters[0], book.language if len(filed.cutters) == 1 else "")
    return Part("cutter", text, short(heading), reason, _("shelf list"), is_fitted=True)


@dataclass(frozen=True)
class Placing:
    """A number that is being built, as far as it has got."""

    parts: Parts
    shelf: Neighbours
    preferred: str = ""  # the copy's Cutter, which stands in for the table's

    @property
    def book(self) -> Book:
        return self.shelf.book

    @property
    def text(self) -> str:
        return text_of(self.parts)

    @property
    def cutters(self) -> list[str]:
        return cutters_in(self.parts)

    @cached_property
    def classed(self) -> tuple[str, float]:
        """Its class letters and number."""
        reading = SCHEMES["lc"].read(next((part.text for part in self.parts if part.kind == "class"), ""))
        return reading.part("letters"), lc.class_number(reading)

    @property
    def arrangement(self) -> Arrangement | None:
        return cutter.arrangement_of(*self.classed)

    @property
    def is_map(self) -> bool:
        letters, number = self.classed
        return letters == "G" and number >= 3160

    @property
    def has_room_for_two(self) -> bool:
        """A number has two Cutters at most (G 55)."""
        return not self.cutters

    def plus(self, *parts: Part) -> "Placing":
        return replace(self, parts=self.parts + parts)

    def with_last(self, part: Part) -> "Placing":
        return replace(self, parts=(*self.parts[:-1], part))

    def entry_of(self, other: ShelvedBook) -> str:
        """The list shortens headings, so one that is this book's own is given as this book has it."""
        if not other.book.with_author:
            return self.title_of(other)
        return self.book.entry if other.book.with_author == self.shelf.own.with_author else other.number.entry

    def title_of(self, other: ShelvedBook) -> str:
        if other.book.work == self.shelf.own.work:
            return self.book.original_title
        return other.book.original_title or other.number.title.partition(" : ")[0]

    def by_entry(self, rule: str = "G 63", span: Span = WHOLE_ALPHABET) -> Heading:
        """Each work has a Cutter of its own, in the order of the authors and then of their titles."""
        name = self.book.entry, self.book.original_title
        return Heading(name, lambda other: [(self.entry_of(other), self.title_of(other))], rule, span)

    def by_title(self, title: str, rule: str = "G 63", span: Span = WHOLE_ALPHABET) -> Heading:
        return Heading((title,), lambda other: [(self.title_of(other),)], rule, span)

    def by_person(self, name: str, rule: str, table: Callable[[str], str] | None = None) -> Heading:
        """The books by a person and those about the person share a Cutter."""

        def names_of(other: ShelvedBook) -> list[Name]:
            names = [(other.book.person,), (self.entry_of(other)[:FILED],)]
            return sorted(names, key=lambda each: each != (name[:FILED],))

        return Heading((name[:FILED],), names_of, rule, table=table)

    def cutter_for(self, heading: Heading) -> Part:
        """The next Cutter. Raises InputError if the heading is not in Latin letters."""
        ideal, words = heading.from_table(heading.name), heading.name[0]
        is_numeral = heading.span == WHOLE_ALPHABET and not heading.table and _NUMERALS.holds(ideal)
        span = _NUMERALS if is_numeral else heading.span
        filed = [each for each in self.shelf.under(self.text, ideal[0]) if span.holds(each.cutters[0])]
        if self.preferred:  # one copy's Cutter is not moved for another's
            filed = [each for each in filed if self.shelf.is_ours(each.shelved)]
        taken = [Taken(each.cutters[0], heading.name_under(each)) for each in filed]
        for each, (_cutter, name) in zip(filed, taken, strict=True):
            if name and side_of(name, heading.name) == 0:
                return kept(each, words)
        reason = _("The table gives {cutter} for “{heading}”.", cutter=ideal, heading=words)
        if self.preferred[:1] == ideal[0] and span.holds(self.preferred):
            ideal, reason = self.preferred, _("The copy has {cutter}.", cutter=self.preferred)
        text = fitted(ideal, heading.name, taken, span)
        if text != ideal:
            reason += " " + _("{cutter} is free, and keeps the shelf in order.", cutter=text)
        return Part("cutter", text, short(words), reason, heading.rule, is_fitted=text != ideal)

    def plus_cutter(self, heading: Heading) -> "Placing":
        return self.plus(self.cutter_for(heading))

    def plus_digits(self, stem: Part, rule: str, joint: str = "") -> "Placing":
        """Where there is no room for another Cutter, `stem` gains digits for the main entry."""
        opening = stem.text + joint
        last = self.cutter_for(self.by_entry(rule, Span(opening + "2", opening + "9")))
        reason = _("{cutter} adds to it for “{heading}”.", cutter=last.text, heading=self.book.entry)
        return self.plus(stem._replace(text=last.text, reason=f"{stem.reason} {reason}", rule=rule))

    def plus_subject(self, stem: Part, rule: str) -> "Placing":
        """A Cutter for what the book is about, and after it the main entry."""
        if not self.has_room_for_two:
            return self.plus_digits(stem, rule)
        placed = self.plus(stem)
        return placed.plus_cutter(placed.by_entry())

    def plus_kind(self, kind: str, label: str, reason: str, rule: str) -> "Placing":
        """The Cutter that a table keeps for one kind of work, such as "author letters"."""
        return self.plus(Part("cutter", span_of(kind).first, label, reason, rule))


def span_of(kind: str) -> Span:
    span = cutter.span_for(kind)
    assert span
    return span
