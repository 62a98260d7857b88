"""A class that is arranged by person: biography (G 320), and artists (G 330)."""

import re

from marcedit_cn.i18n import _
from marcedit_cn.schemes import cutter
from marcedit_cn.schemes.cutter import Arrangement
from marcedit_cn.workflows.shelflisting.kinds_of_work import LABELS, Kind, is_by, kind_of
from marcedit_cn.workflows.shelflisting.placing import Placing, span_of
from marcedit_cn.workflows.shelflisting.translations import translated


def person_of(placing: Placing) -> str:
    """The first subject; or the author, in a class whose Cutter is known to be a person's."""
    book = placing.book
    is_own_class = placing.arrangement is Arrangement.PERSONS and book.entry_kind == "person"
    if not book.person and is_own_class and any(cutter.fits(text, book.entry) for text in placing.cutters):
        return book.entry
    return book.person


def _has_the_cutter(placing: Placing, person: str) -> bool:
    return any(cutter.fits(text, person, leeway=2) for text in placing.cutters[:1])


def is_for_a_person(placing: Placing) -> bool:
    person = person_of(placing)
    return bool(person) and (placing.arrangement is Arrangement.PERSONS or _has_the_cutter(placing, person))


def _of_an_artist(placing: Placing, person: str) -> Placing:
    book, kind = placing.book, kind_of(placing.book, person)
    if book.subject.work:
        return placing.plus_cutter(placing.by_title(book.subject.work, "G 330", span_of("artist work")))
    if re.search("Exhibitions|Catalog|Pictorial works", book.subject.forms) or kind in (
        Kind.COLLECTED,
        Kind.SELECTIONS,
        Kind.WORK,
    ):
        kind = Kind.REPRODUCTIONS
    return _by_table(placing, "artist", kind, "G 330")


def _by_table(placing: Placing, table: str, kind: Kind, rule: str) -> Placing:
    if kind in LABELS and cutter.span_for(name := f"{table} {kind.value}"):
        reason = _("The table keeps this Cutter for: {kind}.", kind=_(LABELS[kind]))
        return placing.plus_kind(name, _(LABELS[kind]), reason, rule)
    return translated(placing.plus_cutter(placing.by_entry(rule, span_of(f"{table} about"))))


def for_person(placing: Placing) -> Placing:
    """The person's Cutter, if the class lacks it, and then the kind of work's."""
    person = person_of(placing)
    is_given = _has_the_cutter(placing, person) or (
        placing.cutters and placing.arrangement is Arrangement.PERSONS
    )
    if not is_given:
        stem = placing.cutter_for(placing.by_person(person, "G 320"))
        if not placing.has_room_for_two:
            return placing.plus_digits(stem, "G 320")
        placing = placing.plus(stem)
    letters, number = placing.classed
    if letters.startswith("N") or (letters, number) == ("TR", 140):
        return _of_an_artist(placing, person)
    kind = kind_of(placing.book, person)
    if kind is Kind.WORK and is_by(placing.book, person):
        kind = Kind.AUTOBIOGRAPHY
    return _by_table(placing, "person", kind, "G 320")
