"""What the Cutter of an LC number can stand for, and which of those a book's class most likely calls for."""

import re
from collections.abc import Callable
from typing import NamedTuple

from marcedit_cn.i18n import _, later
from marcedit_cn.schemes import cutter, outline
from marcedit_cn.schemes.cutter import Arrangement
from marcedit_cn.workflows.shelflisting import biography, dates, divisions, literature
from marcedit_cn.workflows.shelflisting.placing import Heading, Placing, kept, span_of
from marcedit_cn.workflows.shelflisting.translations import translated

_COMMITTEE = re.compile(r".*?Committee (?:on|to|of|for) (?:the )?(.+)")


class CutterRule(NamedTuple):
    id: str
    label: str
    heading: Callable[[Placing], str]  # what it would stand for; empty if the book has no such thing
    is_called_for: Callable[[Placing], bool]
    apply: Callable[[Placing], Placing]


def _for_entry(placing: Placing) -> Placing:
    """A body or a meeting has one Cutter for all that it issues, but in law (G 220, G 230)."""
    if placing.is_map and "date" not in (part.kind for part in placing.parts):
        # A map's date comes before its Cutter.
        placing = placing.plus(*filter(None, [dates.date_of(placing.book)]))
    book, rule = placing.book, {"body": "G 220", "meeting": "G 230"}.get(placing.book.entry_kind)
    if rule and not placing.classed[0].startswith("K"):
        return placing.plus_cutter(Heading((book.entry,), lambda other: [(placing.entry_of(other),)], rule))
    return translated(placing.plus_cutter(placing.by_entry()))


def _for_title(placing: Placing) -> Placing:
    """The tables for an author with a whole number keep translations apart, so G 150 does not apply."""
    placed = placing.plus_cutter(placing.by_title(placing.book.original_title))
    return placed if literature.has_whole_number(placing) else translated(placed)


def for_words(placing: Placing, words: str) -> Placing:
    """Those that the cataloger has typed, such as the romanized form of a name."""
    heading = placing.by_entry()._replace(name=(words, placing.book.original_title))
    return translated(placing.plus_cutter(heading))


def _committee(entry: str) -> str:
    return found[1] if (found := _COMMITTEE.match(entry)) else ""


def _for_committee(placing: Placing) -> Placing:
    """A committee that is renamed keeps its Cutter, whatever the letter. Its subcommittees add digits."""
    name, shelf = _committee(placing.book.entry), placing.shelf
    hearings = shelf.by_its_author_under(placing.text)
    if filed := min(hearings, key=lambda each: len(each.cutters[0]), default=None):
        part = kept(filed, name)
    else:
        part = placing.cutter_for(
            Heading((name,), lambda other: [(_committee(placing.entry_of(other)),)], "G 58")
        )
    question = _("Which Cutter do the schedules give this committee, or its subcommittee?")
    return placing.plus(part._replace(question=question))


def _society(placing: Placing) -> str:
    """In class A, the body that the class's own Cutter stands for."""
    book = placing.book
    names = (book.entry if book.entry_kind == "body" else "", book.subject.name)
    is_societies = placing.classed[0] in ("AM", "AS") and placing.cutters
    return next((name for name in names if is_societies and cutter.fits(placing.cutters[0], name, 2)), "")


def _for_society(placing: Placing) -> Placing:
    book = placing.book
    if _society(placing) != book.entry:
        return placing.plus_cutter(placing.by_entry("G 240", span_of("society about")))
    span = span_of("society monograph" if book.is_monograph else "society serial")
    return placing.plus_cutter(placing.by_title(book.original_title, "G 240", span))


def _is_for_children(placing: Placing) -> bool:
    return placing.arrangement is Arrangement.JUVENILE


# The first that is called for is used, unless the cataloger chooses another.
RULES = (
    CutterRule(
        "children",
        later("author and title"),
        lambda placing: placing.book.entry if _is_for_children(placing) else "",
        _is_for_children,
        literature.for_children,
    ),
    CutterRule(
        "committee",
        later("committee"),
        lambda placing: _committee(placing.book.entry),
        lambda placing: placing.arrangement is Arrangement.COMMITTEES,
        _for_committee,
    ),
    CutterRule(
        "author",
        later("literary author"),
        lambda placing: literature.author_of(placing) if placing.classed[0].startswith("P") else "",
        literature.is_for_an_author,
        literature.for_author,
    ),
    CutterRule(
        "editor",
        later("editor or translator"),
        literature.editor_of,
        literature.goes_by_editor,
        literature.for_editor,
    ),
    CutterRule(
        "collection",
        later("collected works"),
        lambda placing: placing.book.entry if literature.is_earlier_collection(placing) else "",
        lambda _placing: True,
        literature.for_date_alone,
    ),
    CutterRule(
        "person",
        later("person"),
        biography.person_of,
        lambda placing: biography.is_for_a_person(placing) or divisions.shelf_divides_by_person(placing),
        biography.for_person,
    ),
    CutterRule("society", later("society"), _society, lambda _placing: True, _for_society),
    CutterRule(
        "commentary",
        later("work discussed"),
        lambda placing: placing.book.subject.work if placing.book.person else "",
        divisions.shelf_has_original,
        divisions.for_commentary,
    ),
    CutterRule(
        "place",
        later("place"),
        lambda placing: placing.book.subject.place,
        divisions.shelf_divides_by_place,
        divisions.for_place,
    ),
    CutterRule(
        "topic",
        later("topic"),
        lambda placing: placing.book.subject.topic,
        lambda placing: bool(divisions.shelf_topic(placing)),
        divisions.for_topic,
    ),
    CutterRule(
        "title",
        later("title"),
        lambda placing: placing.book.original_title if placing.book.entry_kind != "title" else "",
        literature.has_whole_number,
        _for_title,
    ),
    CutterRule(
        "entry", later("main entry"), lambda placing: placing.book.entry, lambda _placing: True, _for_entry
    ),
)


def schedule_question(placing: Placing, rule: CutterRule) -> str:
    """What only the schedules could settle about this way of Cuttering. `placing` is the class alone."""
    book, name = placing.book, placing.text
    if rule.id in ("title", "editor", "collection") and literature.has_whole_number(placing):
        return _(
            "Does {number} belong to this author alone? The schedules then have a table for it.", number=name
        )
    if rule.id != "entry" or placing.cutters:
        return ""
    captions = " ".join(each.caption for each in outline.path(*placing.classed)[-1:])
    if book.person or book.subject.place or "A-Z" in captions:
        return _(
            "Do the schedules divide {number} by person, place or topic? If so, choose that for the Cutter.",
            number=name,
        )
    return ""
