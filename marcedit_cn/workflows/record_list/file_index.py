"""A searchable index of an open file, in a temporary database so that memory stays flat.

An index belongs to one thread. Its rows are made by the workers: see `index_rows`.
"""

import json
import pickle
import sqlite3
from array import array
from collections.abc import Collection, Generator, Sequence
from contextlib import closing, suppress

from marcedit_cn.document.document import Document
from marcedit_cn.rules import habits
from marcedit_cn.workflows.checks.local_schemes import learn_local_schemes
from marcedit_cn.workflows.record_list.conditions import (
    CHOSEN,
    all_of,
    facet_condition,
    findings_condition,
    is_descending,
    query_condition,
    sort_key,
)
from marcedit_cn.workflows.record_list.facets import Facet, Topic
from marcedit_cn.workflows.record_list.index_rows import (
    TABLES,
    Described,
    Graded,
    check_parcel,
    graded,
    index_parcel,
    source_digest,
)
from marcedit_cn.workflows.record_list.kept_index import KeptIndex
from marcedit_cn.workflows.record_list.pickles import unpickled
from marcedit_cn.workflows.record_list.query import Query
from marcedit_cn.workflows.record_list.triage import KindCount, Triage
from marcedit_cn.workflows.shelf_list.clashes import Clashes, Group
from marcedit_cn.workflows.shelf_list.database import Packed, insert, new_database
from marcedit_cn.workflows.shelf_list.shelf import ShelfList

MANY = 2000  # past this many changed records, clashes are found afresh
_AT_A_TIME = 500  # records, between which the index can be asked
_Steps = Generator[float, None, list[int]]  # the fractions done, and then the records that it affected


def _at_once(steps: _Steps) -> list[int]:
    while True:
        try:
            next(steps)
        except StopIteration as end:
            affected: list[int] = end.value
            return affected


class FileIndex:
    """Its long work is done by generators, and it can be asked between their steps."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self.statuses = bytearray()  # of the records checked so far; other threads may read it
        self.database = new_database()
        self.database.executescript(TABLES)
        self.shelf = ShelfList(self.database)
        self._clashes, self._tally, self._defined = Clashes(self.shelf), habits.Tally(), set[str]()
        self._is_kept = False  # whether the cache has it as it is

    def building(self) -> Generator[float]:
        yield from self.filling()
        yield from self.comparing()

    def build(self) -> None:
        for _fraction in self.building():
            pass

    def filling(self, kept: KeptIndex | None = None) -> Generator[float]:
        """Index every record, or only those that `kept` has in another state. `comparing` is to follow."""
        differing = (yield from self._restoring(kept)) if kept else None
        if differing is None:
            learn_local_schemes(self._document)
        yield from self._indexing(differing)
        self.shelf.index()
        yield from self._finding_habits()

    def _restoring(self, kept: KeptIndex) -> Generator[float, None, list[int] | None]:
        """Take over a kept index, and return the records that differ from it. None if it is of no use."""
        document, overlay = self._document, self._document.overlay
        if not (source := kept.opened()):
            return None
        with closing(source):
            try:
                differing = yield from self._differing(source)
                (state,) = source.execute("SELECT state FROM kept").fetchone()
                local_schemes, *known = unpickled(state)
            except (sqlite3.Error, pickle.UnpicklingError):
                return None
            if differing is None:
                return None
            overlay.local_schemes = local_schemes
            if differing:
                learn_local_schemes(document)
            if overlay.local_schemes != local_schemes:
                return None
            source.backup(self.database)
        overlay.clashes, overlay.habits, self._tally, self._defined, statuses = known
        self.statuses[:], self._is_kept = statuses, True
        return differing

    def _differing(self, source: sqlite3.Connection) -> Generator[float, None, list[int] | None]:
        """None if records have come or gone, or if so many differ that starting afresh is quicker."""
        document, total = self._document, len(self._document)
        if source.execute("SELECT count(*) FROM sources").fetchone() != (total,):
            return None
        differing = []
        for index, identity, digest in source.execute("SELECT n, identity, digest FROM sources"):
            if digest != source_digest(document.overlay, index, document.snapshot.raw(index), identity):
                differing.append(index)
            if not index % MANY:
                yield index / total
        return differing if len(differing) <= total // 2 else None

    def keep(self, kept: KeptIndex) -> None:
        """Put it in the cache. That is only a saving of time, so a full disk goes unremarked."""
        if self._is_kept:
            return
        overlay = self._document.overlay
        state = (overlay.local_schemes, overlay.clashes, overlay.habits, self._tally, self._defined)
        with suppress(OSError, sqlite3.OperationalError):
            self.database.execute("CREATE TABLE IF NOT EXISTS kept (n INTEGER PRIMARY KEY, state)")
            self.database.execute(
                "REPLACE INTO kept VALUES (0, ?)", [pickle.dumps((*state, bytes(self.statuses)))]
            )
            kept.store(self.database)
            self._is_kept = True

    def refreshing(self, indexes: Sequence[int]) -> _Steps:
        """Index edited records again. Return the records whose findings have changed with them."""
        before = self._clashes.groups_of(indexes) if len(indexes) <= MANY else None
        yield from self._indexing(indexes)
        groups = None if before is None else before | self._clashes.groups_of(indexes)
        return (yield from self.comparing(groups))

    def refresh(self, indexes: Sequence[int]) -> list[int]:
        return _at_once(self.refreshing(indexes))

    def comparing(self, groups: set[Group] | None = None) -> _Steps:
        """Look for clashes among the records of some groups, or among all, and then for habits."""
        overlay = self._document.overlay
        before, overlay.clashes = overlay.clashes, self._clashes.find(groups)
        changed = {
            at for at in before.keys() | overlay.clashes.keys() if before.get(at) != overlay.clashes.get(at)
        }
        for checked in self._document.run(check_parcel, sorted(changed)):
            self._store_findings(checked)
            yield 1
        return sorted(changed.union((yield from self._finding_habits())))

    def _indexing(self, indexes: Sequence[int] | None) -> Generator[float]:
        fractions: list[float] = []
        for described, checked in self._document.run(index_parcel, indexes, fractions.append):
            self._store_descriptions(list(checked.statuses), described)
            self._store_findings(checked)
            yield fractions.pop()

    def _finding_habits(self) -> _Steps:
        """Find the habits, and grade again the records that they bear on. No record is read for it."""
        overlay = self._document.overlay
        told, overlay.habits, retold = overlay.habits, self._tally.habits(), set[int]()
        for kind in told.keys() | overlay.habits.keys():
            old, new = told.get(kind), overlay.habits.get(kind)
            if old and new and old.unlike == new.unlike:
                retold.update((old.first, new.first) if old != new else ())
            else:
                retold.update(self._tally.records[kind])
        indexes = sorted(retold)
        for start in range(0, len(indexes), _AT_A_TIME):
            rows = self.database.execute(
                f"SELECT n, as_found FROM checked WHERE {CHOSEN} AND as_found NOT NULL",
                [json.dumps(indexes[start : start + _AT_A_TIME])],
            )
            self._store_findings(graded(overlay, ((index, unpickled(data)) for index, data in rows)))
            yield 1
        return indexes

    def _replace(self, indexes: list[int], tables: dict[str, Packed]) -> None:
        self._is_kept = False
        for name, rows in tables.items():
            self.database.execute(f"DELETE FROM {name} WHERE {CHOSEN}", [json.dumps(indexes)])
            insert(self.database, name, rows)

    def _store_descriptions(self, indexes: list[int], described: Described) -> None:
        for (tags,) in self.database.execute(
            f"SELECT tags FROM listed WHERE {CHOSEN}", [json.dumps(indexes)]
        ):
            self._tally.fields.subtract(tags.split())
        self._tally.fields.update(described.fields)
        self._defined |= described.defined
        self._replace(indexes, described.tables)

    def _store_findings(self, checked: Graded) -> None:
        self._replace(list(checked.statuses), checked.tables)
        self._tally.forget(checked.statuses)
        for index, kinds in checked.kinds.items():
            self._tally.note(index, kinds)
        for index, status in checked.statuses.items():
            self.statuses[index : index + 1] = [status]

    def select(self, query: Query, given: Collection[int] = ()) -> "array[int]":
        """`given` are the records of a facet that only the window knows of, such as those edited."""
        clause, values = query_condition(query, given)
        order = sort_key(query) + " DESC" * is_descending(query)
        statement = f"SELECT n FROM records WHERE {clause} ORDER BY {order}, n"
        return array("i", (index for (index,) in self.database.execute(statement, values)))

    def stops(self, query: Query, index: int, given: Collection[int] = ()) -> tuple[int, int]:
        """Of the findings that are walked in a list: how many come before a record, and how many in all."""
        clause, values = all_of([findings_condition(query.facet.stops), query_condition(query, given)])
        column = sort_key(query)
        own = f"(SELECT {column} FROM records WHERE n = {index:d})"
        sooner = ">" if is_descending(query) else "<"
        is_before = f"{column} {sooner} {own} OR {column} = {own} AND n < {index:d}"
        before, total = self.database.execute(
            f"SELECT total(times * ({is_before})), total(times)"
            f" FROM findings JOIN records USING (n) WHERE {clause}",
            values,
        ).fetchone()
        return int(before), int(total)

    def with_fixes(self, rule: str) -> list[int]:
        """The records that have a finding of this rule; with no rule, those that have a safe fix."""
        clause, values = ("rule = ?", [rule]) if rule else ("safe", [])
        rows = self.database.execute(f"SELECT DISTINCT n FROM findings WHERE {clause} ORDER BY n", values)
        return [index for (index,) in rows]

    def _count(self, facet: Facet) -> int:
        clause, values = facet_condition(facet, ())
        return int(self.database.execute(f"SELECT count(*) FROM listed WHERE {clause}", values).fetchone()[0])

    def triage(self, fields: frozenset[str] = frozenset()) -> Triage:
        kinds = self.database.execute(
            "SELECT grade, tag, rule, max(status), sum(times), sum(fixable), sum(safe), sum(habitual)"
            " FROM findings GROUP BY grade, tag, rule ORDER BY 4 DESC, 5 DESC, tag, rule"
        )
        return Triage(
            list(map(KindCount._make, kinds)),
            self._count(Facet(Topic.UNNUMBERED, fields)),
            self._count(Facet(Topic.NOT_READY)),
            dict(+self._tally.fields),
            frozenset(self._defined),
        )

    def close(self) -> None:
        self.shelf.close()
        self.database.close()
