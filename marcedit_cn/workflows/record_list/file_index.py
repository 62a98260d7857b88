"""A searchable index of an open file, kept in a temporary database so that memory stays flat.

An index belongs to one thread. Rows come from the workers as JSON and are unpacked by SQLite,
which leaves the interpreter to the window.
"""

import json
from array import array
from collections import Counter
from collections.abc import Collection, Generator, Iterable, Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from marcedit_cn.document.document import Document
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.marc.headings import filing_title
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.profiles.entries import entries, leading
from marcedit_cn.rules import habits
from marcedit_cn.rules.registry import Finding
from marcedit_cn.schemes.cutter import filing_form
from marcedit_cn.workflows.checks.local_schemes import learn_local_schemes
from marcedit_cn.workflows.record_list.facets import OF_FINDINGS, OF_THE_SITTING, Facet, Topic, grade_of
from marcedit_cn.workflows.record_list.query import Query
from marcedit_cn.workflows.record_list.search import terms_of, words_of
from marcedit_cn.workflows.record_list.status import status_of
from marcedit_cn.workflows.shelf_list.books import BookRow, book_rows
from marcedit_cn.workflows.shelf_list.database import Packed, insert, new_database, packed
from marcedit_cn.workflows.shelf_list.rows import ShelfRow, rows_of

if TYPE_CHECKING:
    from marcedit_cn.workflows.shelf_list.clashes import Group

_TABLES = """
CREATE TABLE records (n INTEGER PRIMARY KEY, status, call_number, title, id, marks, tags);
CREATE TABLE words (n INTEGER PRIMARY KEY, words);
CREATE TABLE findings (
    n, grade, tag, rule, status, times, fixable, safe, PRIMARY KEY (n, grade, tag, rule)
) WITHOUT ROWID;
"""
_CHOSEN = "n IN (SELECT value FROM json_each(?))"
SORT_COLUMNS = ("n", "status", "call_number", "title", "id")
_NO_NUMBER = "~~"  # such records sort last, after those whose number has no scheme
MANY = 2000  # past this many changed records, clashes are found afresh
_MARKED = "instr(marks, ' ' || ? || ' ')"
_MOST_TERMS = 50  # SQLite refuses a condition with a thousand
_Condition = tuple[str, Sequence[object]]  # SQL, and the values for its question marks
_Steps = Generator[float, None, list[int]]  # the fractions done, and then the records that it affected


class KindCount(NamedTuple):
    """The file's findings of one kind."""

    grade: str
    tag: str
    rule: str
    status: int  # of the gravest
    findings: int
    fixable: int  # those for which a batch has a fix
    safe: int  # the fields that the safe fixes would change


class Triage(NamedTuple):
    kinds: list[KindCount]  # the gravest first, then the commonest
    unnumbered: int
    fields: dict[str, int]  # how many there are of each tag


class IndexedParcel(NamedTuple):
    indexes: Sequence[int]
    statuses: bytes
    tables: dict[str, Packed]
    kinds: dict[int, list[habits.Kind]]  # of each record's warnings
    fields: Counter[str]  # by tag


def _finding_rows(index: int, findings: list[Finding]) -> Iterator[tuple[object, ...]]:
    by_kind: dict[tuple[str, str, str], list[Finding]] = {}
    for each in findings:
        by_kind.setdefault((grade_of(each), each.tag or "", each.rule), []).append(each)
    # A field counts once, however many safe fixes it has.
    safe = {
        each.position: each for each in findings if each.is_problem and (fix := each.batch_fix) and fix.safe
    }
    for kind, some in by_kind.items():
        fixable = sum(bool(each.batch_fix) for each in some)
        yield (
            index,
            *kind,
            status_of(some),
            len(some),
            fixable,
            sum(safe.get(each.position) is each for each in some),
        )


def index_parcel(parcel: Parcel) -> IndexedParcel:
    statuses = bytearray()
    records: list[tuple[object, ...]] = []
    words: list[tuple[object, ...]] = []
    findings: list[tuple[object, ...]] = []
    numbers: list[ShelfRow] = []
    books: list[BookRow] = []
    overlay, kinds, tags = parcel.overlay, {}, list[str]()
    for index, record, profile, found in parcel.checked():
        fields = entries(record, profile)
        own_tags = [entry.field.tag for entry in fields]
        tags += own_tags
        if found:
            kinds[index], found = habits.kinds_in(found), habits.folded(found, index, overlay.habits)
        statuses.append(status_of(found))
        findings += _finding_rows(index, found) if found else ()
        title, identifier, lead = title_of(record, profile.kind), record.control("001"), leading(fields)
        rows = rows_of(index, record, profile, fields)
        numbers += rows
        books += book_rows(index, record, profile, rows)
        key = _NO_NUMBER
        if lead:
            key = next((row.key for row in rows if row.position == lead.position), "~ " + lead.number.shown)
        marks = " ".join({*record.tags, *(entry.number.scheme for entry in fields)})
        words.append((index, words_of(record, title, fields)))
        sort_title = filing_form(filing_title(record, profile.kind)[:80])
        records.append((index, statuses[-1], key, sort_title, identifier, f" {marks} ", " ".join(own_tags)))
    tables: dict[str, Sequence[Sequence[object]]] = {
        "records": records,
        "words": words,
        "findings": findings,
        "numbers": numbers,
        "books": books,
    }
    sent = {name: packed(rows) for name, rows in tables.items()}
    return IndexedParcel(parcel.indexes, bytes(statuses), sent, kinds, Counter(tags))


def _at_once(steps: _Steps) -> list[int]:
    while True:
        try:
            next(steps)
        except StopIteration as end:
            affected: list[int] = end.value
            return affected


def _all_of(conditions: Iterable[_Condition]) -> _Condition:
    clauses, values = zip(*conditions, strict=True)
    return " AND ".join(f"({each})" for each in clauses), list(chain.from_iterable(values))


def _findings_condition(facet: Facet) -> _Condition:
    """`Facet.counts`, for the table of findings."""
    elsewhere = facet.topic is Topic.ELSEWHERE
    mine = "tag IN (SELECT value FROM json_each(?))" if facet.fields else "?"
    conditions: list[_Condition] = [
        ("grade = ?", [Topic.PROBLEMS if elsewhere else facet.topic]),
        (f"NOT {mine}" if elsewhere else mine, [json.dumps(list(facet.fields)) if facet.fields else True]),
    ]
    return _all_of([*conditions, *[("tag = ? AND rule = ?", [facet.tag, facet.rule])] * bool(facet.rule)])


def _is_descending(query: Query) -> bool:
    """The worst status is the first that a cataloger wants to see."""
    assert query.sort in SORT_COLUMNS
    return query.descending != (query.sort == "status")


def _sort_key(query: Query) -> str:
    """SQL, for a row of the records. Shelf order goes by the number that the list shows."""
    tags = ", ".join(f"'{tag}'" for tag in query.facet.fields if tag.isalnum())
    if query.sort != "call_number" or not tags:
        return f"records.{query.sort}"
    mine = f"SELECT key FROM numbers WHERE numbers.n = records.n AND numbers.tag IN ({tags})"
    return f"coalesce(({mine} ORDER BY key NOT LIKE 'nal %', position), call_number)"


class FileIndex:
    def __init__(self, document: Document) -> None:
        # The window imports this module for its queries, long before it has an index.
        from marcedit_cn.workflows.shelf_list.clashes import Clashes
        from marcedit_cn.workflows.shelf_list.shelf import ShelfList

        self._document = document
        self.statuses = bytearray()  # of the records checked so far; other threads may read it
        self.database = new_database()
        self.database.executescript(_TABLES)
        self.shelf = ShelfList(self.database)
        self._clashes, self._tally = Clashes(self.shelf), habits.Tally()

    def building(self) -> Generator[float]:
        """Index the whole file, a parcel at each step. It can be asked between steps."""
        learn_local_schemes(self._document)
        fractions: list[float] = []
        for indexed in self._document.run(index_parcel, None, fractions.append):
            self._store(indexed)
            yield fractions.pop()
        self.shelf.index()
        yield from self.comparing()

    def build(self) -> None:
        for _fraction in self.building():
            pass

    def _store(self, indexed: IndexedParcel) -> None:
        for name, rows in indexed.tables.items():
            insert(self.database, name, rows)
        self._tally.fields += indexed.fields
        for index, kinds in indexed.kinds.items():
            self._tally.note(index, kinds)
        if isinstance(indexed.indexes, range):
            self.statuses[indexed.indexes.start : indexed.indexes.stop] = indexed.statuses
        else:
            for index, status in zip(indexed.indexes, indexed.statuses, strict=True):
                self.statuses[index] = status

    def refreshing(self, indexes: Sequence[int]) -> _Steps:
        """Index edited records again. Return the records whose findings have changed with them."""
        before = self._clashes.groups_of(indexes) if len(indexes) <= MANY else None
        yield from self._reindexing(indexes)
        groups = None if before is None else before | self._clashes.groups_of(indexes)
        return (yield from self.comparing(groups))

    def refresh(self, indexes: Sequence[int]) -> list[int]:
        return _at_once(self.refreshing(indexes))

    def _reindexing(self, indexes: Sequence[int]) -> Generator[float]:
        self._tally.forget(indexes)
        fractions: list[float] = []
        for indexed in self._document.run(index_parcel, indexes, fractions.append):
            chosen = [json.dumps(list(indexed.indexes))]
            for (tags,) in self.database.execute(f"SELECT tags FROM records WHERE {_CHOSEN}", chosen):
                self._tally.fields.subtract(tags.split())
            for name in indexed.tables:
                self.database.execute(f"DELETE FROM {name} WHERE {_CHOSEN}", chosen)
            self._store(indexed)
            yield fractions.pop()

    def comparing(self, groups: "set[Group] | None" = None) -> _Steps:
        """Look for clashes among the records of some groups, or among all, and then for habits."""
        overlay = self._document.overlay
        before, overlay.clashes = overlay.clashes, self._clashes.find(groups)
        changed = {
            at for at in before.keys() | overlay.clashes.keys() if before.get(at) != overlay.clashes.get(at)
        }
        yield from (1 for _step in self._reindexing(sorted(changed)))
        told, overlay.habits, retold = overlay.habits, self._tally.habits(), set[int]()
        for kind in told.keys() | overlay.habits.keys():
            old, new = told.get(kind), overlay.habits.get(kind)
            if old != new:
                retold.update((old.first, new.first) if old and new else self._tally.records[kind])
        yield from (1 for _step in self._reindexing(sorted(retold)))
        return sorted(changed | retold)

    def _kinds(self) -> list[KindCount]:
        rows = self.database.execute(
            "SELECT grade, tag, rule, max(status), sum(times), sum(fixable), sum(safe) FROM findings"
            " GROUP BY grade, tag, rule ORDER BY 4 DESC, 5 DESC, tag, rule"
        )
        return list(map(KindCount._make, rows))

    def _facet_condition(self, facet: Facet, given: Collection[int]) -> _Condition:
        if facet.topic in OF_FINDINGS:
            clause, values = _findings_condition(facet)
            return f"n IN (SELECT n FROM findings WHERE {clause})", values
        if facet.topic in OF_THE_SITTING:
            return _CHOSEN, [json.dumps(list(given))]
        if facet.topic is Topic.ALL:
            return "1", []
        if facet.fields:
            return " AND ".join([f"NOT {_MARKED}"] * len(facet.fields)), list(facet.fields)
        return "call_number = ?", [_NO_NUMBER]

    def _condition(self, query: Query, given: Collection[int]) -> _Condition:
        conditions = [self._facet_condition(query.facet, given)]
        marks = ((_MARKED, query.has_tag), (f"NOT {_MARKED}", query.lacks_tag), (_MARKED, query.scheme))
        conditions += ((clause, [value]) for clause, value in marks if value)
        if terms := terms_of(query.text)[:_MOST_TERMS]:
            clause, values = _all_of(
                (" OR ".join(["instr(words, ?)"] * len(each)), [*each]) for each in terms
            )
            conditions.append((f"n IN (SELECT n FROM words WHERE {clause})", values))
        return _all_of(conditions)

    def select(self, query: Query, given: Collection[int] = ()) -> "array[int]":
        """`given` are the records of a facet that only the window knows of, such as those edited."""
        clause, values = self._condition(query, given)
        order = _sort_key(query) + " DESC" * _is_descending(query)
        statement = f"SELECT n FROM records WHERE {clause} ORDER BY {order}, n"
        return array("i", (index for (index,) in self.database.execute(statement, values)))

    def stops(self, query: Query, index: int, given: Collection[int] = ()) -> tuple[int, int]:
        """Of the findings that are walked in a list: how many come before a record, and how many in all."""
        clause, values = _all_of([_findings_condition(query.facet.stops), self._condition(query, given)])
        column = _sort_key(query)
        own = f"(SELECT {column} FROM records WHERE n = {index:d})"
        sooner = ">" if _is_descending(query) else "<"
        is_before = f"{column} {sooner} {own} OR {column} = {own} AND n < {index:d}"
        before, total = self.database.execute(
            f"SELECT total(times * ({is_before})), total(times)"
            f" FROM findings JOIN records USING (n) WHERE {clause}",
            values,
        ).fetchone()
        return int(before), int(total)

    def triage(self, fields: frozenset[str] = frozenset()) -> Triage:
        clause, values = self._facet_condition(Facet(Topic.UNNUMBERED, fields), ())
        (unnumbered,) = self.database.execute(
            f"SELECT count(*) FROM records WHERE {clause}", values
        ).fetchone()
        return Triage(self._kinds(), unnumbered, dict(+self._tally.fields))

    def close(self) -> None:
        self.shelf.close()
        self.database.close()
