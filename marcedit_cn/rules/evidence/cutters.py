"""A number's Cutters against what the shelflisting rules make of the record's names and titles."""

from collections.abc import Iterator
from functools import lru_cache, partial
from typing import NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import later
from marcedit_cn.marc.book import Book
from marcedit_cn.marc.headings import filing_title, main_entry
from marcedit_cn.rules.evidence.clues import testimony
from marcedit_cn.rules.evidence.witness import Bond, Witness
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import WARNING, rule
from marcedit_cn.schemes import cutter, lc
from marcedit_cn.schemes.customs import Custom
from marcedit_cn.schemes.cutter import Arrangement
from marcedit_cn.schemes.portions import CUTTER_OPENINGS, Portion
from marcedit_cn.schemes.reading import pattern

CUTTER = rule(
    "cutter-mismatch",
    WARNING,
    "Cutter does not fit the main entry",
    "The Cutter fits no name or title in the record, and undoing one slip gives just what LC's shelflisting "
    "rules give for the main entry, the title, or the author or person whom the class is arranged by. A "
    "Cutter that was merely adjusted to the shelf is not reported.",
    unfinished=True,
)
_SAYS = later("The Cutter is {mine} here, but the Cutter table gives {cutter} for “{entry}”.")
_OPENS = later("A mark for “{entry}” would open with {right}, not {mine}.")
_FOR_NAME = later("In this class the first Cutter stands for “{entry}”, for which the table gives {cutter}.")
_TABLE = later("the Cutter table, which gives {cutter} for “{entry}”")
_FROM_TABLE = (
    testimony("the Cutter table's letter", _TABLE, 5),
    testimony("the Cutter table's letter and digit", _TABLE, 4),
    testimony("the Cutter table's letter and two digits", _TABLE, 2),
)
_FAR_DIGIT = testimony("the Cutter table's digit, far from the one typed", _TABLE, 5)
_OF_NAME = (
    testimony("the letter of the name that the class is arranged by", _TABLE, 10),
    testimony("the letter and digit of the name that the class is arranged by", _TABLE, 5),
    testimony("the letter and two digits of the name that the class is arranged by", _TABLE, 3),
)
_PLACE = testimony("the Cutter of its place", later("LC's Cutter for {place}"), 10)
_INITIAL = testimony("the entry's initial", later("the initial of “{entry}”"), 5)
_OTHER_HEADING = testimony("the Cutter of another heading", later("another heading in the record"), 5)
_OTHER_ENTRIES = frozenset(
    ("240", "246", "600", "610", "611", "630", "650", "651", "700", "710", "711", "730")
)
_PERSONS = frozenset(("600", "700"))
_LITERARY = (Arrangement.AUTHORS, Arrangement.AUTHORS_BY_SECOND_LETTER)
_witness = partial(Witness, CUTTER, Bond.HEADING, is_weak=True)  # catalogers fit Cutters to their shelves


class _Heading(NamedTuple):
    text: str
    cutter: str  # as the rules give it, before it is fitted to a shelf; empty if they give none

    @property
    def details(self) -> dict[str, object]:
        return {"cutter": self.cutter, "entry": self.text[:30].rstrip(" ,.:;/")}


@lru_cache(maxsize=2**15)
def _from_opening(opening: str, span: cutter.Span | None) -> str:
    if cutter.filing_form(opening)[:1].isdigit():
        return "A1"  # numerals have any of A12 to A19
    try:
        return span.cutter_for(opening) if span else cutter.from_table(opening)
    except InputError:
        return ""


def _from_table(text: str, span: cutter.Span | None = None) -> str:
    return _from_opening(text[:6], span)


def _heading(text: str, span: cutter.Span | None = None) -> _Heading:
    return _Heading(text, _from_table(text, span))


def _cutters(number: FieldNumber) -> list[str]:
    return [part.text.lstrip(".") for part in number.reading.parts if part.name == "cutter"]


def _arrangement(number: FieldNumber) -> Arrangement | None:
    return cutter.arrangement_of(number.last.get("letters", ""), lc.class_number(number.reading))


def _name_of_class(arrangement: Arrangement | None, book: Book, typed: str) -> _Heading | None:
    """The person for whom the first Cutter stands, in a class that is arranged so.

    It may be anyone whom the record names. If no name gives the Cutter's letter, the likeliest is taken.
    """
    names = [book.person, book.entry if book.entry_kind == "person" else ""]
    if not any(names) or arrangement not in (*_LITERARY, Arrangement.PERSONS):
        return None
    is_by_second_letter = arrangement is Arrangement.AUTHORS_BY_SECOND_LETTER
    headings = [
        _Heading(name, _from_table(cutter.after_initial(name) if is_by_second_letter else name))
        for name in filter(None, [*names, *book.record.values(_PERSONS, "a")])
    ]
    return next((heading for heading in headings if heading.cutter[:1] == typed[:1]), headings[0])


def _headings_after_name(arrangement: Arrangement | None, book: Book, typed: str) -> list[_Heading]:
    """What a Cutter after the name's stands for. One outside the span is fixed, as for letters."""
    if arrangement not in _LITERARY:
        kind, texts = "person about", [book.entry]
    elif book.person:
        kind, texts = "author about", [book.entry]
    else:
        kind, texts = "author work", [book.title, book.original_title]
    span = cutter.span_for(kind)
    return [_heading(text, span) for text in texts] if span and span.holds(typed) else []


def _last_headings(number: FieldNumber, book: Book) -> list[_Heading]:
    """Those for which the last Cutter may stand."""
    cutters, arrangement = _cutters(number), _arrangement(number)
    if cutters and _name_of_class(arrangement, book, cutters[0]):
        return _headings_after_name(arrangement, book, cutters[-1]) if len(cutters) > 1 else []
    entry, titles = _heading(book.entry), [_heading(book.title), _heading(book.original_title)]
    # Other classes too may have an earlier Cutter for the name, and then the last is for the work.
    return titles if any(earlier[:2] == entry.cutter[:2] for earlier in cutters[:-1]) else [*titles, entry]


def _is_from_a_heading(number: FieldNumber) -> bool:
    """A series has the Cutter of its own title, and some classes have theirs from a table."""
    return (
        number.scheme.follows_record
        and "volume" not in number.last
        and Custom.FIXED_CUTTERS not in number.scheme.customs(number.reading)
    )


def _undone(typed: str, table: str) -> str:
    """The Cutter with a slip undone, if that makes it the table's; or else nothing.

    Only those slips count that a cataloger is unlikely to make on purpose, in fitting a Cutter to the shelf.
    """
    if len(table) < 3 or typed[:3] == table:
        return ""
    is_wrong_letter = typed[1:3] == table[1:]
    is_swapped = typed[:3] == table[0] + table[2] + table[1]
    if is_wrong_letter or is_swapped:
        return table + typed[3:]
    is_doubled = typed[:4] == table[:2] + table[1:]
    return table + typed[4:] if is_doubled else ""


def _digits_apart(typed: str, table: str) -> int:
    """How far the first digit of a Cutter, which may have lost its letter, is from the table's."""
    mine, theirs = (pattern("[0-9]").search(text) for text in (typed, table))
    return abs(int(mine[0]) - int(theirs[0])) if mine and theirs else 0


def may_object(number: FieldNumber, context: Context) -> bool:
    if "cutter" not in number.last or "volume" in number.last:
        return False
    record, last = context.record, number.last["cutter"].lstrip(".")
    if arrangement := _arrangement(number):
        book, first = Book(record, context.kind), _cutters(number)[0]
        if (name := _name_of_class(arrangement, book, first)) and _meant_for(name, first):
            return True
        return any(_undone(last, heading.cutter) for heading in _last_headings(number, book))
    table = _from_table(main_entry(record, context.kind))
    if last[:1] != table[:1] and not _undone(last, table):
        table = _from_table(filing_title(record, context.kind))
    return bool(_undone(last, table))


def _meant_for(name: _Heading, typed: str) -> str:
    """What the first Cutter would be, but for a slip. Its letter is never a matter of choice."""
    is_wrong_letter = name.cutter and typed[:1] != name.cutter[0] and not _digits_apart(typed, name.cutter)
    return name.cutter[0] + typed[1:] if is_wrong_letter else _undone(typed, name.cutter)


def _on_first_cutter(number: FieldNumber, book: Book) -> Iterator[Witness]:
    if not (cutters := _cutters(number)):
        return
    if name := _name_of_class(_arrangement(number), book, cutters[0]):
        meant = _meant_for(name, cutters[0])
        expected = meant or cutters[0]
        for size, worth in enumerate(_OF_NAME[: len(name.cutter)], 1):
            # What the number and its near miss have in common speaks for neither.
            if expected[:size] == name.cutter[:size] and meant[:size] != cutters[0][:size]:
                yield _witness(worth, Portion.CUTTER, expected, _FOR_NAME, name.details)
    elif len(cutters) > 1 and (place := cutter.listed_place(book.subject.place)):
        yield _witness(_PLACE, Portion.CUTTER, place[1], details={"place": place[0]})


def _on_last_cutter(number: FieldNumber, book: Book) -> Iterator[Witness]:
    typed = number.last.get("cutter", "").lstrip(".")
    for table, heading in {heading.cutter: heading for heading in _last_headings(number, book)}.items():
        # Fitting a Cutter to the shelf moves its first digit by one at most.
        is_far = _digits_apart(typed, table) > 1
        for at in range(min(len(table), len(CUTTER_OPENINGS))):
            says = "" if is_far and not at else _SAYS  # the letter alone would not make it the heading's
            yield _witness(_FROM_TABLE[at], CUTTER_OPENINGS[at], table[: at + 1], says, heading.details)
        if is_far:
            yield _witness(_FAR_DIGIT, Portion.CUTTER_TO_1_DIGIT, table[:2], details=heading.details)
    others = book.record.values(_OTHER_ENTRIES, "azt")
    if typed and any(_from_table(text)[:2] == typed[:2] for text in others):
        yield _witness(_OTHER_HEADING, Portion.CUTTER_TO_1_DIGIT, typed[:2])


def witnesses(number: FieldNumber, context: Context) -> Iterator[Witness]:
    if not _is_from_a_heading(number):
        return
    book = Book(context.record, context.kind)
    if "mark" in number.last:
        entry = _heading(book.entry)
        yield _witness(_INITIAL, Portion.CUTTER_LETTER, entry.cutter[:1], _OPENS, entry.details)
    else:
        yield from _on_first_cutter(number, book)
        yield from _on_last_cutter(number, book)
