"""The rows of a shelf list, one for each call number, and packing them for SQLite."""

import json
import re
import sqlite3
from collections.abc import Sequence
from typing import NamedTuple
from zlib import crc32

from marcedit_cn.marc.headings import SERIES_TAGS, filing_title, main_entry, series_of, subject_of
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.numbers import Shelved
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import Reading
from marcedit_cn.schemes.scheme import is_classed
from marcedit_cn.schemes.slots import fold, stem_of
from marcedit_cn.workflows.summary import Entry, search_form

_SET_TAGS = SERIES_TAGS | {"773", "461"}  # a series, or a host item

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


TABLE = f"CREATE TABLE numbers ({', '.join(Row._fields)}, PRIMARY KEY (n, position)) WITHOUT ROWID"


def key_of(number: Shelved) -> str:
    return f"{number.scheme} {number.key()}"


def kin_id(scheme: str, text: str) -> int:
    """Two texts that get one id by chance do no harm: their numbers must also be one slip apart."""
    return crc32(f"{scheme} {text}".encode("utf-8", "replace")) if text else 0


def rows_of(index: int, record: Record, profile: Profile, fields: Sequence[Entry], title: str) -> list[Row]:
    filed = [
        entry
        for entry in fields
        if entry.number.scheme in SCHEMES and entry.number.text and entry.role != "copy"
    ]
    if not filed:
        return []
    kind, rows = profile.kind, []
    heading, work = main_entry(record, kind)[:60], search_form(filing_title(record, kind)[:80])[:40]
    series, subject = search_form(series_of(record)), search_form(subject_of(record, kind))
    for position, field, role, number in filed:
        scheme, text = number.scheme, number.text
        reading = SCHEMES[scheme].read(text)
        first, class_end, end = stem_of(reading)
        start = first if reading.words else 0
        stem, head, marks = fold(text[start:end]), fold(text[first:class_end]), fold(text[class_end:end])
        is_own = role == "call" and kind.endswith("bib") and _is_the_titles_own(record, reading)
        # A class alone is shared by unrelated books, and is near many another.
        letters = (
            reading.part("letters") or "0" if SCHEMES[scheme].follows_record and is_classed(reading) else ""
        )
        has_stem = marks and not reading.part("agency")
        kin = (
            has_stem and series,
            letters and subject,
            has_stem and work and work + heading[:4],
            letters,
            has_stem and head,
            has_stem and marks,
        )
        shelved = (index, position, field.tag, key_of(number), number.shown, title[:80], heading)
        rows.append(
            Row._make(
                (
                    *shelved,
                    work if is_own else "",
                    fold(text),
                    stem,
                    head,
                    *[kin_id(scheme, each or "") for each in kin],
                )
            )
        )
    return rows


def _is_the_titles_own(record: Record, number: Reading) -> bool:
    """False where titles are meant to share a number."""
    names = [part.name for part in number.parts]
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
    return names[-1] not in ("cutter", "mark") or _SET_TAGS.isdisjoint(record.tags)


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
