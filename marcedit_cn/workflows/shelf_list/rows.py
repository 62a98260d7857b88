"""The rows of a shelf list, one for each call number."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple
from zlib import crc32

from marcedit_cn.marc.headings import (
    SERIES_TAGS,
    filing_title,
    item_number_of,
    main_entry,
    numbering_of,
    places_of,
    series_of,
    subject_of,
)
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.entries import Entry
from marcedit_cn.profiles.numbers import ShelfNumber
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.machinery.file_facts import Kin
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.customs import Custom, customs_of
from marcedit_cn.schemes.cutter import search_form
from marcedit_cn.schemes.reading import Reading
from marcedit_cn.schemes.scheme import is_classed
from marcedit_cn.schemes.slots import compared_text, fold, stem_of

_SET_TAGS = SERIES_TAGS | {"773", "461"}  # a series, or a host item

# For each kind of kin: the column that its members are compared on, and how many make a value usual.
KIN = {
    Kin.SERIES: ("stem", 2),
    Kin.ITEM_NUMBER: ("stem", 2),
    Kin.SUBJECT: ("head", 2),
    Kin.TITLE: ("stem", 2),
    Kin.LETTERS: ("head", 20),
    Kin.CLASS: ("stem", 5),
    Kin.MARKS: ("stem", 5),
}


class ShelfRow(NamedTuple):
    n: int  # the record's index; negative in the library's own list
    position: int
    tag: str
    key: str  # the scheme, then the shelf key
    shown: str
    title: str
    entry: str  # what its Cutter would be made from
    work: str  # tells titles apart; empty if the number may be shared
    number: str  # folded, like the next two
    stem: str  # up to the end of its last Cutter or mark
    head: str  # its class
    # What it has in common with other numbers of its scheme, each as a kin_id; 0 for nothing.
    by_series: int
    by_item_number: int
    by_subject: int
    by_title: int
    by_letters: int
    by_class: int
    by_marks: int
    # What a proposal for another record is made from.
    text: str  # as its subfields have it, less the library's prefix
    numbering: str  # of its record, in the series
    topic: int  # the kin_id of its first subject heading with its places, in any scheme


TABLE = f"CREATE TABLE numbers ({', '.join(ShelfRow._fields)}, PRIMARY KEY (n, position)) WITHOUT ROWID"
INSERT = f"INSERT INTO numbers VALUES ({', '.join('?' * len(ShelfRow._fields))})"


def key_of(number: ShelfNumber) -> str:
    return f"{number.scheme} {number.key()}"


def kin_id(scheme: str, text: str) -> int:
    """Two texts that get one id by chance do no harm: their numbers must also be one slip apart."""
    return crc32(f"{scheme} {text}".encode("utf-8", "replace")) if text else 0


class _Headings:
    """Those of one record, each found when a row first needs it."""

    def __init__(self, record: Record, kind: str) -> None:
        self.record, self._kind = record, kind
        self.entry = main_entry(record, kind)[:60]
        self.work = search_form(filing_title(record, kind)[:80])[:40]
        self.series = search_form(series_of(record))

    @cached_property
    def subject(self) -> str:
        return search_form(subject_of(self.record, self._kind))

    @cached_property
    def topic(self) -> str:
        return self.subject and self.subject + search_form(places_of(self.record, self._kind))


def rows_of(
    index: int, record: Record, profile: Profile, fields: Sequence[Entry], title: str, to_file: bool = True
) -> list[ShelfRow]:
    """Unless they are `to_file`, the rows hold only what is needed to find clashes."""
    filed = [
        each for each in fields if each.number.scheme in SCHEMES and each.number.text and each.role != "copy"
    ]
    if not filed:
        return []
    headings, rows = _Headings(record, profile.kind), []
    for position, field, role, number in filed:
        reading = SCHEMES[number.scheme].read(number.text)
        is_own = role == "call" and profile.kind.endswith("bib") and _is_the_titles_own(record, reading)
        stem, head, kin = _kin(number.scheme, reading, headings)
        if not (to_file or is_own or kin):
            continue
        key, shown = key_of(number) if to_file or is_own else "", number.shown if to_file else ""
        filing = (index, position, field.tag, key, shown, title[:80], headings.entry)
        compared = (headings.work if is_own else "", fold(number.text), stem, head)
        kin_ids = (kin_id(number.scheme, kin.get(each, "")) for each in KIN)
        proposing = (
            (number.text, numbering_of(record), kin_id(number.scheme, headings.topic))
            if to_file
            else ("", "", 0)
        )
        rows.append(ShelfRow._make((*filing, *compared, *kin_ids, *proposing)))
    return rows


def _kin(scheme: str, reading: Reading, headings: _Headings) -> tuple[str, str, dict[Kin, str]]:
    """A number's stem and class, and what it has in common with others."""
    last, follows_record = reading.last, SCHEMES[scheme].follows_record
    # A Dewey library's book marks are its own, unless they are made as Cutters are.
    if not (follows_record or scheme == "sudoc" or re.search(r"\d", last.get("mark", ""))):
        return "", "", {}
    text, (first, class_end, end) = compared_text(reading), stem_of(reading)
    head, marks = fold(text[first:class_end]), fold(text[class_end:end])
    stem = (fold(text[:first]) if first and not reading.words else "") + head + marks
    kin: dict[Kin, str] = {}
    if follows_record and "class" in last:
        kin |= {Kin.LETTERS: last.get("letters", "0"), Kin.SUBJECT: headings.subject}
    # A class alone is shared by unrelated books, and is near many another.
    if marks and Custom.FIXED_CUTTERS not in customs_of(reading):
        kin |= {Kin.SERIES: headings.series, Kin.TITLE: headings.work, Kin.CLASS: head, Kin.MARKS: marks}
    if scheme == "sudoc":
        kin[Kin.ITEM_NUMBER] = item_number_of(headings.record)
    return stem, head, kin


def _is_the_titles_own(record: Record, number: Reading) -> bool:
    """False where titles are meant to share a number."""
    names = number.last
    # A serial keeps its number through changes of title, and a part has that of its host.
    if record.leader[7:8] != "m" or not names or Custom.SHARED_NUMBERS in customs_of(number):
        return False
    if not is_classed(number):
        return bool(re.search(r"(?i)no\. ?\d", number.text))
    if "agency" in names:
        return bool(re.search(r":.*\w[^/]$|:\w$", number.text.strip()))
    if not re.search(r"\d", names.get("cutter") or names.get("mark", "")):
        return False  # a class; or a name's first letters, which many authors have
    # With a series and no volume or date, it is the number of the whole set.
    return number.parts[-1].name not in ("cutter", "mark") or _SET_TAGS.isdisjoint(record.tags)
