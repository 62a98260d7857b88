"""A searchable index of an open file, kept in a temporary database so that memory stays flat.

A catalog belongs to one thread. Rows come from the workers as JSON and are unpacked by SQLite,
which leaves the interpreter to the window.
"""

import json
from array import array
from collections import Counter
from collections.abc import Generator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from marcedit_cn.document.document import Document
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.marc.headings import filing_title
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.rules import habits
from marcedit_cn.schemes.cutter import filing_form
from marcedit_cn.workflows import shelf_rows
from marcedit_cn.workflows.summary import Status, entries, leading, search_form, status_of

if TYPE_CHECKING:
    from marcedit_cn.workflows.clashes import Group

_TABLES = """
CREATE TABLE records (n INTEGER PRIMARY KEY, status, call_number, title, id, marks, words, tags);
CREATE TABLE findings (n, rule, severity, times, fixable, PRIMARY KEY (n, rule, severity)) WITHOUT ROWID;
"""
_CHOSEN = "n IN (SELECT value FROM json_each(?))"
SORT_COLUMNS = ("n", "status", "call_number", "title", "id")
_GAP = "ǀ"  # counts as a letter, so it survives folding and keeps a match from spanning two values
MANY = 2000  # past this many changed records, clashes are found afresh
_Steps = Generator[float, None, list[int]]  # the fractions done, and then the records that it affected


class Query(NamedTuple):
    """Which records to list, and in what order."""

    text: str = ""
    status: Status = Status.UNKNOWN  # at least this bad
    edited: bool = False
    rule: str = ""
    severity: str = ""  # of the rule's findings
    has_tag: str = ""
    lacks_tag: str = ""
    scheme: str = ""
    sort: str = "n"
    descending: bool = False

    @property
    def filters(self) -> bool:
        return self._replace(sort="n", descending=False) != Query()

    @property
    def narrows_rule(self) -> bool:
        return self._replace(rule="", severity="").filters


class RuleCount(NamedTuple):
    rule: str
    severity: str
    findings: int
    records: int
    fixable: int  # records in which a batch has a fix to apply


class Indexed(NamedTuple):
    indexes: Sequence[int]
    statuses: bytes
    tables: dict[str, shelf_rows.Packed]
    kinds: dict[int, list[habits.Kind]]  # of each record's warnings
    fields: Counter[str]  # by tag


def index_parcel(parcel: Parcel) -> Indexed:
    statuses = bytearray()
    records: list[tuple[object, ...]] = []
    findings: list[tuple[object, ...]] = []
    numbers: list[shelf_rows.Row] = []
    overlay, kinds, tags = parcel.overlay, {}, list[str]()
    for index, record, profile, found in parcel.checked():
        fields = entries(record, profile)
        own_tags = [entry.field.tag for entry in fields]
        tags += own_tags
        if found:
            kinds[index], found = habits.kinds_in(found), habits.folded(found, index, overlay.habits)
        statuses.append(status_of(found))
        if found:
            counts = Counter((finding.rule, finding.severity) for finding in found)
            fixable = {(each.rule, each.severity) for each in found if each.batch_fix}
            findings += ((index, *kind, times, int(kind in fixable)) for kind, times in counts.items())
        title, identifier, lead = title_of(record, profile.kind), record.control("001"), leading(fields)
        rows = shelf_rows.rows_of(index, record, profile, fields, title)
        numbers += rows
        key = "~~"  # records with no number come last, after those whose number has no scheme
        if lead:
            key = next((row.key for row in rows if row.position == lead.position), "~ " + lead.number.shown)
        marks = " ".join({*record.tags, *(entry.number.scheme for entry in fields)})
        words = search_form(_GAP.join([identifier, title, *(entry.number.shown for entry in fields)]))
        sort_title = filing_form(filing_title(record, profile.kind)[:80])
        records.append(
            (index, statuses[-1], key, sort_title, identifier, f" {marks} ", words, " ".join(own_tags))
        )
    tables: dict[str, Sequence[Sequence[object]]] = {
        "records": records,
        "findings": findings,
        "numbers": numbers,
    }
    packed = {name: shelf_rows.packed(rows) for name, rows in tables.items()}
    return Indexed(parcel.indexes, bytes(statuses), packed, kinds, Counter(tags))


def _at_once(steps: _Steps) -> list[int]:
    while True:
        try:
            next(steps)
        except StopIteration as end:
            affected: list[int] = end.value
            return affected


class Catalog:
    def __init__(self, document: Document) -> None:
        # The window imports this module for its queries, long before it has a catalog.
        from marcedit_cn.workflows.clashes import Clashes
        from marcedit_cn.workflows.shelf_list import ShelfList

        self._document = document
        self.statuses = bytearray()  # of the records checked so far; other threads may read it
        self.database = shelf_rows.new_database()
        self.database.executescript(_TABLES)
        self.shelf = ShelfList(self.database)
        self._clashes, self._tally = Clashes(self.shelf), habits.Tally()

    def building(self) -> Generator[float]:
        """Index the whole file, a parcel at each step. The catalog can be asked between steps."""
        fractions: list[float] = []
        for indexed in self._document.run(index_parcel, None, fractions.append):
            self._store(indexed)
            yield fractions.pop()
        self.shelf.index()
        yield from self.comparing()

    def build(self) -> None:
        for _fraction in self.building():
            pass

    def _store(self, indexed: Indexed) -> None:
        for name, rows in indexed.tables.items():
            shelf_rows.insert(self.database, name, rows)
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

    def select(self, query: Query) -> "array[int]":
        conditions = [("instr(words, ?)", word) for word in map(search_form, query.text.split()) if word]
        conditions += [
            (condition, value)
            for condition, value in (
                (
                    "n IN (SELECT n FROM findings WHERE ? IN (rule, rule || ' ' || severity))",
                    f"{query.rule} {query.severity}".strip(),
                ),
                ("instr(marks, ' ' || ? || ' ')", query.has_tag),
                ("NOT instr(marks, ' ' || ? || ' ')", query.lacks_tag),
                ("instr(marks, ' ' || ? || ' ')", query.scheme),
                (_CHOSEN, json.dumps(list(self._document.overlay.edits)) if query.edited else ""),
            )
            if value
        ]
        where = " AND ".join(
            [f"status >= {query.status:d}", *(condition for condition, _value in conditions)]
        )
        assert query.sort in SORT_COLUMNS
        # The worst status is the first that a cataloger wants to see.
        direction = "DESC" if query.descending != (query.sort == "status") else "ASC"
        statement = f"SELECT n FROM records WHERE {where} ORDER BY {query.sort} {direction}, n"
        return array(
            "i",
            (index for (index,) in self.database.execute(statement, [value for _text, value in conditions])),
        )

    def triage(self) -> list[RuleCount]:
        """The file's findings by rule: the gravest first, then the commonest."""
        rows = self.database.execute(
            "SELECT rule, severity, sum(times), count(*), sum(fixable) FROM findings GROUP BY rule, severity"
        )
        return sorted(
            map(RuleCount._make, rows),
            key=lambda row: (-Status[row.severity.upper()], -row.findings, row.rule),
        )

    def close(self) -> None:
        self.shelf.close()
        self.database.close()
