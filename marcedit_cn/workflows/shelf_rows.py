"""The rows of a shelf list, one for each call number, and packing them for SQLite."""

import json
import re
import sqlite3
from collections.abc import Sequence
from typing import NamedTuple
from zlib import crc32

from marcedit_cn.marc.headings import (
    SERIES_TAGS,
    filing_title,
    main_entry,
    numbering_of,
    places_of,
    series_of,
    subject_of,
)
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.numbers import Shelved
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import Reading
from marcedit_cn.schemes.scheme import is_classed
from marcedit_cn.schemes.slots import fold, stem_of
from marcedit_cn.workflows.summary import Entry, search_form

_SET_TAGS = SERIES_TAGS | {"773", "461"}  # a series, or a host item

_NO_KIN = ("", "", 0, 0, 0, 0, 0, 0)

Packed = tuple[int, str]  # the number of columns, and the rows as JSON


class Row(NamedTuple):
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
    by_subject: int
    by_title: int
    by_letters: int
    by_class: int
    by_marks: int
    # What a proposal for another record is made from.
    text: str  # as its subfields have it, less the library's prefix
    numbering: str  # of its record, in the series
    topic: int  # the kin_id of its first subject heading with its places, in any scheme


TABLE = f"CREATE TABLE numbers ({', '.join(Row._fields)}, PRIMARY KEY (n, position)) WITHOUT ROWID"


def key_of(number: Shelved) -> str:
    return f"{number.scheme} {number.key()}"


def kin_id(scheme: str, text: str) -> int:
    """Two texts that get one id by chance do no harm: their numbers must also be one slip apart."""
    return crc32(f"{scheme} {text}".encode("utf-8", "replace"))


def rows_of(
    index: int, record: Record, profile: Profile, fields: Sequence[Entry], title: str, to_file: bool = True
) -> list[Row]:
    """Unless they are `to_file`, the rows hold only what is needed to find clashes."""
    kind, rows = profile.kind, list[Row]()
    heading = series = subject = numbering = topic = ""
    work = None
    for position, field, role, number in fields:
        scheme, text = SCHEMES.get(number.scheme), number.text
        if not scheme or not text or role == "copy":
            continue
        reading = scheme.read(text)
        is_own = role == "call" and kind.endswith("bib") and _is_the_titles_own(record, reading)
        has_kin = scheme.follows_record or "mark" in reading.last
        if not (to_file or is_own or has_kin):
            continue
        if work is None:
            heading = main_entry(record, kind)[:60] if to_file else ""
            work = search_form(filing_title(record, kind)[:80])[:40]
            series, subject = search_form(series_of(record)), search_form(subject_of(record, kind))
            if to_file:
                numbering = numbering_of(record)
                topic = subject and subject + search_form(places_of(record, kind))
        key, shown = key_of(number) if to_file or is_own else "", number.shown if to_file else ""
        shelved = (
            index,
            position,
            field.tag,
            key,
            shown,
            title[:80],
            heading,
            work if is_own else "",
            fold(text),
        )
        kin = _kin(number.scheme, reading, series, subject, work) if has_kin else _NO_KIN
        topic_id = kin_id(number.scheme, topic) if topic else 0
        rows.append(Row._make((*shelved, *kin, text if to_file else "", numbering, topic_id)))
    return rows


def _kin(scheme: str, reading: Reading, series: str, subject: str, work: str) -> tuple[object, ...]:
    """A row's cells from its stem on."""
    text, (first, class_end, end) = reading.text, stem_of(reading)
    head, marks = fold(text[first:class_end]), fold(text[class_end:end])
    stem = (fold(text[:first]) if first and not reading.words else "") + head + marks
    letters = (
        reading.last.get("letters", "0") if SCHEMES[scheme].follows_record and "class" in reading.last else ""
    )
    # A class alone is shared by unrelated books, and is near many another.
    shared = (marks and series, letters and subject, marks and work, letters, marks and head, marks)
    return stem, head, *[kin_id(scheme, each) if each else 0 for each in shared]


def _is_the_titles_own(record: Record, number: Reading) -> bool:
    """False where titles are meant to share a number."""
    names = number.last
    # A serial keeps its number through changes of title, and a part has that of its host.
    if record.leader[7:8] != "m" or not names:
        return False
    if not is_classed(number):
        return bool(re.search(r"(?i)no\. ?\d", number.text))
    if "agency" in names:
        return bool(re.search(r":.*\w[^/]$|:\w$", number.text.strip()))
    if "cutter" not in names and "mark" not in names:
        return False
    # With a series and no volume or date, it is the number of the whole set.
    return number.parts[-1].name not in ("cutter", "mark") or _SET_TAGS.isdisjoint(record.tags)


def packed(rows: Sequence[Sequence[object]]) -> Packed:
    return len(rows[0]) if rows else 0, json.dumps(rows)


def insert(database: sqlite3.Connection, table: str, rows: Packed) -> None:
    columns, text = rows
    if columns:
        cells = ", ".join(f"json_extract(value, '$[{at}]')" for at in range(columns))
        database.execute(f"INSERT OR REPLACE INTO {table} SELECT {cells} FROM json_each(?)", [text])


def new_database(path: str = "") -> sqlite3.Connection:
    """With no path, it is temporary, and goes to disk as it grows so that memory stays flat."""
    database = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
    database.text_factory = lambda data: data.decode("utf-8", "replace")
    database.executescript(
        "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;"
        "PRAGMA cache_size = -32768; PRAGMA temp_store = FILE"
    )
    return database
