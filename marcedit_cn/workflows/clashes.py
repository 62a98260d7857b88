"""Finding the numbers that another title has too, or that are one slip from what their kin have."""

import json
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from marcedit_cn.rules.machinery.file_facts import Clash
from marcedit_cn.rules.evidence.siblings import is_worth_hearing
from marcedit_cn.schemes.keyboard import slip_between
from marcedit_cn.workflows.library import KIN
from marcedit_cn.workflows.shelf_list import ShelfList
from marcedit_cn.workflows.shelf_rows import Row

_MAJORITY = 5  # how many times commoner the usual form must be, if the rare one is not alone
_FEW = 2  # a form that more records have is no slip, unless their series says otherwise
_MOST_USUAL = 40  # forms of one group that a number is compared with
_CHOSEN = "IN (SELECT value FROM json_each(:chosen))"

Group = tuple[str, object]  # a kind of kin and its id; or "number" and a shelf key
_Found = tuple[Group, int, Clash]


class Clashes:
    """They are kept by group, so that an edit has only the groups of its own numbers looked at again."""

    def __init__(self, shelf: ShelfList) -> None:
        self._shelf = shelf
        self._found: dict[Group, list[tuple[int, Clash]]] = {}

    def _rows(self, clause: str, chosen: Collection[object]) -> Iterator[Row]:
        values = {"chosen": json.dumps(list(chosen))}
        return map(Row._make, self._shelf.database.execute(f"SELECT * FROM numbers WHERE {clause}", values))

    def groups_of(self, indexes: Sequence[int]) -> set[Group]:
        rows = list(self._rows(f"n {_CHOSEN}", indexes))
        kin: set[Group] = {(name, getattr(row, f"by_{name}")) for row in rows for name in KIN}
        return kin | {("number", row.key) for row in rows if row.work}

    def find(self, groups: set[Group] | None = None) -> dict[int, tuple[Clash, ...]]:
        """Look again at some groups, or at all. Return every record's clashes."""
        self._found = (
            {} if groups is None else {key: each for key, each in self._found.items() if key not in groups}
        )
        for name in ("number", *KIN):
            chosen = None if groups is None else [group for kind, group in groups if kind == name]
            for group, index, clash in (
                self._shared(chosen) if name == "number" else self._slips(name, chosen)
            ):
                self._found.setdefault(group, []).append((index, clash))
        by_record: dict[int, set[Clash]] = {}
        for index, clash in (pair for pairs in self._found.values() for pair in pairs):
            by_record.setdefault(index, set()).add(clash)
        return {index: tuple(sorted(clashes)) for index, clashes in by_record.items()}

    def _shared(self, keys: list[object] | None) -> Iterator[_Found]:
        lists, among = self._shelf.lists, "work != ''" + ("" if keys is None else f" AND key {_CHOSEN}")
        if not lists:
            shared = f"SELECT key FROM numbers WHERE {among} GROUP BY key HAVING min(work) != max(work)"
            among += f" AND key IN ({shared})"
        for key, group in groupby(self._rows(f"{among} ORDER BY key, n", keys or ()), lambda row: row.key):
            sharing = list(group)
            statement = "SELECT * FROM numbers WHERE key = ? AND work != '' LIMIT 20"
            held = [Row._make(row) for each in lists for row in each.execute(statement, [key])]
            firsts = list({row.work: row for row in reversed(sharing)}.values())
            firsts = sorted(firsts, key=lambda row: row.n) + held
            for row in sharing:
                # One title may be the other with a subtitle, or with the author's name before it.
                others = (each for each in firsts if each.work not in row.work and row.work not in each.work)
                if other := next(others, None):
                    yield (
                        ("number", key),
                        row.n,
                        Clash(row.tag, row.number, "number", other.title, max(other.n + 1, 0)),
                    )

    def _slips(self, kin: str, ids: list[object] | None) -> Iterator[_Found]:
        (column, least), lists = KIN[kin], self._shelf.lists
        if kin == "title" and not lists:
            return  # of two records in one file, neither is the better witness
        among = f"by_{kin}" + ("" if ids is None else f" AND by_{kin} {_CHOSEN}")
        tally = f"SELECT by_{kin} AS id, {column}, count(DISTINCT n) AS times FROM numbers WHERE {among}"
        tally += " GROUP BY 1, 2"
        if not lists:
            with_usual = f"SELECT id FROM tally WHERE times >= {least}"
            tally = f"WITH tally AS ({tally}) SELECT * FROM tally WHERE id IN ({with_usual})"
        rows = self._shelf.database.execute(f"{tally} ORDER BY 1", {"chosen": json.dumps(ids)})
        suspects: dict[tuple[int, str], list[tuple[str, int, int]]] = {}
        for group, counts in groupby(rows, lambda row: row[0]):
            own, listed = Counter({value: times for _id, value, times in counts}), Counter[str]()
            for each in lists:
                listed.update(
                    dict(
                        each.execute("SELECT value, times FROM usual WHERE kin = ? AND id = ?", [kin, group])
                    )
                )
            total = own + listed if listed else own
            usual = [
                pair
                for pair in (listed if kin == "title" else total).most_common(_MOST_USUAL)
                if pair[1] >= least
            ]
            for value in own:
                if total[value] > _FEW and kin != "series":
                    continue
                needed = _MAJORITY * total[value] if total[value] > 1 else least
                if near := [
                    (other, times, listed[other])
                    for other, times in usual
                    if times >= needed
                    and slip_between(value, other)
                    and is_worth_hearing(kin, times, value, other)
                ]:
                    suspects[group, value] = near
        for row in (
            self._rows(f"by_{kin} AND by_{kin} {_CHOSEN}", {group for group, _value in suspects})
            if suspects
            else ()
        ):
            group = getattr(row, f"by_{kin}")
            for other in suspects.get((group, getattr(row, column)), ()):
                yield (kin, group), row.n, Clash(row.tag, row.number, kin, *other)
