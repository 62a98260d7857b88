"""Whether a record is ready to shelve: it has a number of ours, which goes on beyond its class."""

from collections.abc import Sequence

from marcedit_cn.marc.book import Book
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.headings import years_of
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.entries import Entry, entries
from marcedit_cn.profiles.numbers import ShelfNumber, is_status
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.schemes import SCHEMES, cutter, lc
from marcedit_cn.schemes.cutter import Arrangement
from marcedit_cn.schemes.reading import BOUNDARY, Reading
from marcedit_cn.schemes.scheme import is_classed

_ALWAYS_DATED = "1982"  # since when LC has ended every book's number with its date
_OF_THE_CLASS = ("prefix", "letters", "class", "punctuation")


def is_agencys(field: Field) -> bool:
    """Whether a national library vouches for the field, so that a Cutter added would pass for theirs."""
    return field.ind2 != "4" if field.tag == "050" else field.tag in ("055", "060", "070")


def _belongs_to_class(text: str, reading: Reading, book: Book, is_others_070: bool) -> bool:
    """Whether a lone Cutter stands for what the book is about, or for an author, rather than for the book."""
    arrangement = cutter.arrangement_of(reading.part("letters"), lc.class_number(reading))
    if (arrangement and arrangement is not Arrangement.COMMITTEES) or cutter.fits(text, book.person):
        return True
    year, headings = next(iter(years_of(book.record)), ""), (book.entry, book.title)
    # The schedules' Cutters for topics and places mostly have one digit. So do those of older books, and
    # those that other agencies have put in a 070, which lack NAL's prefix.
    is_short = len(text) == 2
    may_be_own = not is_short or (book.is_monograph and "" < year < _ALWAYS_DATED) or is_others_070
    if may_be_own and any(cutter.fits(text, heading) for heading in headings):
        return False
    _name, of_place = cutter.listed_place(book.subject.place) or ("", "")
    if cutter.fits(text, book.subject.name, leeway=0) or (of_place and text.startswith(of_place)):
        return True
    has_initial = any(cutter.fits(text, heading, leeway=9) for heading in headings)
    return not has_initial and book.is_monograph and (year >= _ALWAYS_DATED if year else is_short)


def stops_at_class(number: ShelfNumber, book: Book, field: Field | None = None) -> bool:
    """HV696 does, and so does HV696.F6 for a book on food stamps. `field` is what holds the number."""
    if number.scheme not in ("lc", "nal", "dewey") or BOUNDARY in number.text:
        return False
    reading = SCHEMES[number.scheme].read(number.text, "")
    if not is_classed(reading) or "class" not in reading.last:
        return False
    beyond = [part for part in reading.parts if part.name not in _OF_THE_CLASS]
    names = [part.name for part in beyond]
    # LC always puts a book's own Cutter in $b. A class may have a date, and a map's may have more Cutters.
    if field and (field.tag, field.ind2) == ("050", "0") and "volume" not in names:
        return "cutter" not in names or names == ["cutter"] or reading.part("letters") == "G"
    if names != ["cutter"]:
        return not names
    is_others_070 = number.scheme == "nal" and "prefix" not in reading.last
    return _belongs_to_class(beyond[0].text.lstrip("."), reading, book, is_others_070)


def _is_foreign(entry: Entry) -> bool:
    """An 090 that is no LC number is mostly another library's shelf mark, which came with the copy."""
    number = entry.number
    return (
        entry.field.tag == "090" and number.scheme == "lc" and not is_classed(SCHEMES["lc"].read(number.text))
    )


def is_finished(entry: Entry, book: Book) -> bool:
    text = entry.number.text.strip()
    if not text or is_status(text) or _is_foreign(entry):
        return False
    return not stops_at_class(entry.number, book, entry.field)


def _is_local(entry: Entry) -> bool:
    return entry.field.tag.startswith("09") or entry.field.tag == "680" or entry.role in ("location", "item")


def is_ready(record: Record, profile: Profile, found: Sequence[Entry] | None = None, tag: str = "") -> bool:
    """Until the house rules or `tag` name our field, any local field or copy may hold our number.

    `found` are the record's entries, if they are at hand. A record that describes no book is ready.
    """
    if not profile.kind.endswith("bib") or not record.tags:
        return True
    tag, book = tag or profile.house_rules.tag, Book(record, profile.kind)
    tag = tag if tag in profile.fields else ""
    return any(
        (entry.field.tag == tag if tag else _is_local(entry)) and is_finished(entry, book)
        for entry in (entries(record, profile) if found is None else found)
    )
