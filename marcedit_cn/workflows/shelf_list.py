"""Numbers in shelf order: a number's neighbours, and the numbers that clash."""

import json
import re
import sqlite3
from collections.abc import Container, Iterator, Sequence
from functools import partial
from itertools import chain, groupby
from pathlib import Path
from typing import NamedTuple

from marcedit_cn.document import workers
from marcedit_cn.document.parcel import Overlay, Parcel, stream_parcels
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.record import Record
from marcedit_cn.marc.stream import RecordStream
from marcedit_cn.profiles.numbers import Shelved
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.checker import Practice
from marcedit_cn.rules.context import SERIES_TAGS
from marcedit_cn.rules.shelf import SAME_NUMBER, SIBLING_CASE, Clash
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import BOUNDARY, Reading
from marcedit_cn.schemes.scheme import is_classed
from marcedit_cn.workflows.summary import Entry, entries, filing_title, main_entry, search_form

_SET_TAGS = SERIES_TAGS | {"773", "461"}  # a series, or a host item
_MAJORITY = 5  # how many times commoner the usual spelling must be


class Row(NamedTuple):
    n: int  # the record's index; negative in the library's own list
    position: int
    tag: str
    key: str  # the scheme, then the shelf key
    shown: str
    title: str
    entry: str  # what its Cutter would be made from
    work: str  # tells titles apart; empty if the number may be shared
    stem: str  # the number up to the end of its last Cutter or mark
    family: str  # the stem with no case


def key_of(number: Shelved) -> str:
    return f"{number.scheme} {number.key()}"


def rows_of(index: int, record: Record, profile: Profile, fields: Sequence[Entry], title: str) -> list[Row]:
    filed = [
        entry
        for entry in fields
        if entry.number.scheme in SCHEMES and entry.number.text and entry.role != "copy"
    ]
    if not filed:
        return []
    heading, work = main_entry(record, profile)[:60], search_form(filing_title(record, profile)[:80])[:40]
    rows = []
    for position, field, role, number in filed:
        parsed = SCHEMES[number.scheme].read(number.text)
        marks = [part for part in parsed.parts if part.name in ("cutter", "mark")]
        stem = number.text[: marks[-1].end].replace(BOUNDARY, " ") if marks and number.text.isascii() else ""
        own = role == "call" and profile.kind.endswith("bib") and _is_the_titles_own(record, parsed)
        key, family = key_of(number), stem and f"{number.scheme}:{stem.lower()}"
        rows.append(
            Row(
                index,
                position,
                field.tag,
                key,
                number.shown,
                title[:80],
                heading,
                work if own else "",
                stem,
                family,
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


def packed(rows: Sequence[Sequence[object]]) -> tuple[int, str]:
    return len(rows[0]) if rows else 0, json.dumps(rows)


def insert(database: sqlite3.Connection, table: str, rows: tuple[int, str]) -> None:
    columns, text = rows
    if columns:
        cells = ", ".join(f"json_extract(value, '$[{at}]')" for at in range(columns))
        database.execute(f"INSERT OR REPLACE INTO {table} SELECT {cells} FROM json_each(?)", [text])


def _library_rows(parcel: Parcel) -> tuple[int, str]:
    rows: list[Row] = []
    for index, record, profile in parcel.records():
        rows += rows_of(-1 - index, record, profile, entries(record, profile), title_of(record, profile.kind))
    return packed(rows)


class ShelfList:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        database.execute(
            f"CREATE TABLE numbers ({', '.join(Row._fields)}, PRIMARY KEY (n, position)) WITHOUT ROWID"
        )

    def index(self) -> None:
        """Done after loading, which is several times quicker than keeping order throughout."""
        self._database.execute("CREATE INDEX IF NOT EXISTS by_key ON numbers (key, work)")
        self._database.execute(
            "CREATE INDEX IF NOT EXISTS by_family ON numbers (family, stem) WHERE family != ''"
        )

    def loading(self, path: Path | None, practice: Practice) -> Iterator[float]:
        """Put the library's own export beside the file's numbers, in place of any earlier one."""
        self._database.execute("DELETE FROM numbers WHERE n < 0")
        if path:
            with path.open("rb") as file:
                stream, size = RecordStream(file, path.name), path.stat().st_size
                parcels = stream_parcels(stream, Overlay(stream.format, practice))
                for _parcel, rows in workers.run(_library_rows, parcels, size):
                    insert(self._database, "numbers", rows)
                    yield stream.bytes_read / max(size, 1)

    def _rows(self, clause: str, **values: object) -> list[Row]:
        return list(map(Row._make, self._database.execute(f"SELECT * FROM numbers WHERE {clause}", values)))

    def neighbours(self, number: Shelved, index: int, count: int) -> tuple[list[Row], list[Row]]:
        """The numbers of other records that file just before and just after this one, in its scheme."""
        near = partial(self._rows, key=key_of(number), scheme=number.scheme, index=index, count=count)
        before = near("key > :scheme AND key <= :key AND n != :index ORDER BY key DESC LIMIT :count")
        return before[::-1], near(
            "key > :key AND key < :scheme || '!' AND n != :index ORDER BY key LIMIT :count"
        )

    def under(self, number: Shelved, index: int) -> list[Row]:
        """The numbers of other records that go on from this one."""
        key = key_of(number).partition("\t")[0]
        return self._rows(
            "key > :key || ' ' AND key < :key || '!' AND n != :index LIMIT 20000", key=key, index=index
        )

    def in_order(self) -> Iterator[Row]:
        return map(Row._make, self._database.execute("SELECT * FROM numbers WHERE n >= 0 ORDER BY key, n"))

    def size(self) -> int:
        return int(self._database.execute("SELECT count(*) FROM numbers WHERE n >= 0").fetchone()[0])

    def groups_of(self, indexes: Sequence[int]) -> set[str]:
        """The keys and families that these records' numbers belong to."""
        rows = self._rows("n IN (SELECT value FROM json_each(:chosen))", chosen=json.dumps(list(indexes)))
        return {group for row in rows for group in (row.work and row.key, row.family) if group}

    def members(self, groups: set[str], among: Container[int]) -> list[int]:
        """Which of some records have a number in one of the groups."""
        statement = f"SELECT n FROM numbers WHERE {_in('key', groups)} UNION "
        statement += f"SELECT n FROM numbers WHERE {_in('family', groups)}"
        rows = self._database.execute(statement, {"groups": json.dumps(list(groups))}) if among else ()
        return [index for (index,) in rows if index in among]

    def clashes(self, groups: set[str] | None) -> dict[int, tuple[Clash, ...]]:
        found: dict[int, tuple[Clash, ...]] = {}
        for row, rule, other, figure in chain(self._shared(groups), self._miscased(groups)):
            clash = Clash(row.tag, row.shown, rule, other, figure)
            if row.n >= 0 and clash not in found.get(row.n, ()):
                found[row.n] = tuple(sorted((*found.get(row.n, ()), clash)))
        return found

    def _shared(self, groups: set[str] | None) -> Iterator[tuple[Row, str, str, int]]:
        clause = f"""work != '' AND key IN (
            SELECT key FROM numbers WHERE work != '' AND {_in("key", groups)}
            GROUP BY key HAVING min(work) != max(work)
        ) ORDER BY key, n < 0, n"""
        for _key, group in groupby(
            self._rows(clause, groups=json.dumps(list(groups or ()))), lambda row: row.key
        ):
            sharing = list(group)
            works = {row.work: row for row in reversed(sharing)}
            firsts = sorted(works.values(), key=lambda row: (row.n < 0, row.n))
            for row in sharing:
                # One title may be the other with a subtitle, or with the author's name before it.
                other = next(
                    (each for each in firsts if each.work not in row.work and row.work not in each.work), None
                )
                if other:
                    yield row, SAME_NUMBER.id, other.title, max(other.n + 1, 0)

    def _miscased(self, groups: set[str] | None) -> Iterator[tuple[Row, str, str, int]]:
        statement = f"""SELECT family, stem, count(DISTINCT n) AS times FROM numbers
        WHERE family != '' AND family IN (
            SELECT family FROM numbers WHERE {_in("family", groups)}
            GROUP BY family HAVING min(stem) != max(stem)
        ) GROUP BY family, stem ORDER BY family, times DESC"""
        counts = self._database.execute(statement, {"groups": json.dumps(list(groups or ()))}).fetchall()
        for family, group in groupby(counts, lambda row: row[0]):
            (_family, usual, many), *others = group
            for _family, stem, few in others:
                if many >= _MAJORITY * few and sum(map(str.__ne__, stem, usual)) == 1:
                    word = next(
                        right
                        for right, wrong in zip(usual.split(), stem.split(), strict=True)
                        if right != wrong
                    )
                    for row in self._rows(
                        "family != '' AND family = :family AND stem = :stem", family=family, stem=stem
                    ):
                        yield row, SIBLING_CASE.id, word, many


def _in(column: str, groups: set[str] | None) -> str:
    """The condition that a column has a value: one of :groups, if there are any."""
    chosen = "" if groups is None else f" AND {column} IN (SELECT value FROM json_each(:groups))"
    return f"{column} != ''{chosen}"
