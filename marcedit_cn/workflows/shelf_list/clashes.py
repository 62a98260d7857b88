"""Finding the numbers that another title has too, or that are one slip from what their kin have."""

import json
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import groupby

from marcedit_cn.rules import by_eye
from marcedit_cn.rules.machinery import file_facts
from marcedit_cn.rules.machinery.file_facts import Clash, Kin, SharedNumber
from marcedit_cn.schemes.cutter import search_form
from marcedit_cn.schemes.keyboard import ORDINARY, WRONG_KEY, slip_between
from marcedit_cn.workflows.shelf_list.rows import KIN, ShelfRow
from marcedit_cn.workflows.shelf_list.shelf import ShelfList

_MOST_USUAL = 40  # forms of one group that a number is compared with
_MOST_SHARERS = 20  # titles with one number that each is compared with
_CLOSE_KIN = (Kin.SERIES, Kin.ITEM_NUMBER, Kin.TITLE)  # against these, even a key too many stands out
_CHOSEN = "IN (SELECT value FROM json_each(:chosen))"

Group = tuple[str, object]  # a kind of kin and its id; or "number" and a shelf key
_Found = tuple[Group, int, Clash | SharedNumber]


def _likeness(row: ShelfRow, other: ShelfRow) -> float:
    return SequenceMatcher(None, row.work, other.work).ratio()


def _is_one_work(row: ShelfRow, other: ShelfRow) -> bool:
    """One title may be the other with a subtitle, with the author's name before it, or with a slip."""
    return row.work in other.work or other.work in row.work or _likeness(row, other) >= by_eye.ALIKE_TITLES


def _are_related(row: ShelfRow, other: ShelfRow) -> bool:
    """By their author, or by titles like those of one set's parts."""
    authors = {search_form(each.entry)[:12] for each in (row, other)}
    return len(authors) == 1 or _likeness(row, other) >= by_eye.RELATED_TITLES


def _may_be_slip(mine: str, theirs: str, kin: Kin) -> bool:
    slip = slip_between(mine, theirs)
    if slip in ORDINARY or (slip == WRONG_KEY and kin is Kin.SUBJECT):
        return True
    return bool(slip) and (kin in _CLOSE_KIN or mine.lower() == theirs.lower())


def _is_usual(kin: Kin, times: int, listed: int) -> bool:
    """The library's own number for a title is a witness, even alone."""
    return times >= KIN[kin][1] or (kin is Kin.TITLE and listed > 0)


def _strays(kin: Kin, own: Counter[str], listed: Counter[str]) -> Iterator[tuple[str, Clash]]:
    """The file's forms in one group that are a slip from a usual one. The clashes name no number yet."""
    total = own + listed if listed else own
    usual = [
        (form, times) for form, times in total.most_common(_MOST_USUAL) if _is_usual(kin, times, listed[form])
    ]
    for mine in own:
        if total[mine] > by_eye.FEW_RECORDS and kin is not Kin.SERIES:
            continue
        for theirs, times in usual:
            if (total[mine] == 1 or times >= by_eye.MAJORITY * total[mine]) and _may_be_slip(
                mine, theirs, kin
            ):
                yield mine, Clash("", "", kin, theirs, times, listed[theirs], total[mine], total.total())


class Clashes:
    """They are kept by group, so that an edit has only the groups of its own numbers looked at again."""

    def __init__(self, shelf: ShelfList) -> None:
        self._shelf = shelf
        self._found: dict[Group, list[tuple[int, Clash | SharedNumber]]] = {}

    def _rows(self, clause: str, chosen: Collection[object]) -> Iterator[ShelfRow]:
        values = {"chosen": json.dumps(list(chosen))}
        return map(
            ShelfRow._make, self._shelf.database.execute(f"SELECT * FROM numbers WHERE {clause}", values)
        )

    def groups_of(self, indexes: Sequence[int]) -> set[Group]:
        rows = list(self._rows(f"n {_CHOSEN}", indexes))
        kin: set[Group] = {(name, getattr(row, f"by_{name}")) for row in rows for name in KIN}
        return kin | {("number", row.key) for row in rows if row.work}

    def find(self, groups: set[Group] | None = None) -> dict[int, file_facts.Clashes]:
        """Look again at some groups, or at all. Return every record's clashes."""
        self._found = (
            {} if groups is None else {key: each for key, each in self._found.items() if key not in groups}
        )
        for name in ("number", *KIN):
            chosen = None if groups is None else [group for kind, group in groups if kind == name]
            for group, index, clash in (
                self._shared(chosen) if name == "number" else self._slips(Kin(name), chosen)
            ):
                self._found.setdefault(group, []).append((index, clash))
        by_record: dict[int, set[Clash | SharedNumber]] = {}
        for index, clash in (pair for pairs in self._found.values() for pair in pairs):
            by_record.setdefault(index, set()).add(clash)
        return {index: tuple(sorted(clashes, key=repr)) for index, clashes in by_record.items()}

    def _shared(self, keys: list[object] | None) -> Iterator[_Found]:
        lists, among = self._shelf.lists, "work != ''" + ("" if keys is None else f" AND key {_CHOSEN}")
        if not lists:
            shared = f"SELECT key FROM numbers WHERE {among} GROUP BY key HAVING min(work) != max(work)"
            among += f" AND key IN ({shared})"
        for key, group in groupby(self._rows(f"{among} ORDER BY key, n", keys or ()), lambda row: row.key):
            sharing = list(group)
            statement = "SELECT * FROM numbers WHERE key = ? AND work != '' LIMIT 20"
            held = [ShelfRow._make(row) for each in lists for row in each.rows(statement, [key])]
            firsts = list({row.work: row for row in reversed(sharing)}.values())
            firsts = sorted(firsts, key=lambda row: row.n)[:_MOST_SHARERS] + held
            for row in sharing:
                others = (other for other in firsts if not _is_one_work(row, other))
                if other := next(others, None):
                    record, is_related = max(other.n + 1, 0), _are_related(row, other)
                    yield (
                        ("number", key),
                        row.n,
                        SharedNumber(row.tag, row.number, other.title, record, is_related),
                    )

    def _tallies(self, kin: Kin, ids: list[object] | None) -> Iterator[tuple[int, Counter[str]]]:
        """For each group of kin, how many of the file's records have each form."""
        column, least = KIN[kin]
        among = f"by_{kin}" + ("" if ids is None else f" AND by_{kin} {_CHOSEN}")
        tally = f"SELECT by_{kin} AS id, {column}, count(DISTINCT n) AS times FROM numbers WHERE {among}"
        tally += " GROUP BY 1, 2"
        if not self._shelf.lists:
            with_usual = f"SELECT id FROM tally GROUP BY id HAVING count(*) > 1 AND max(times) >= {least}"
            tally = f"WITH tally AS ({tally}) SELECT * FROM tally WHERE id IN ({with_usual})"
        rows = self._shelf.database.execute(f"{tally} ORDER BY 1", {"chosen": json.dumps(ids)})
        for group, counts in groupby(rows, lambda row: row[0]):
            yield group, Counter({form: times for _id, form, times in counts})

    def _slips(self, kin: Kin, ids: list[object] | None) -> Iterator[_Found]:
        column = KIN[kin][0]
        suspects: dict[tuple[int, str], list[Clash]] = {}
        for group, own in self._tallies(kin, ids):
            listed = Counter[str]()
            for each in self._shelf.lists:
                listed.update(
                    dict(each.rows("SELECT value, times FROM usual WHERE kin = ? AND id = ?", [kin, group]))
                )
            for form, clash in _strays(kin, own, listed):
                suspects.setdefault((group, form), []).append(clash)
        if not suspects:
            return
        members = self._shelf.database.execute(
            f"SELECT by_{kin}, {column}, n, tag, number, work FROM numbers"
            f" WHERE by_{kin} AND by_{kin} {_CHOSEN}",
            {"chosen": json.dumps([group for group, _form in suspects])},
        ).fetchall()
        titles = {number: work for *_others, number, work in members if work}
        held = {member[:3] for member in members}
        for group, form, index, tag, number, work in members:
            for clash in suspects.get((group, form), ()):
                if (group, clash.theirs, index) in held:  # a record is not its own kin
                    clash = clash._replace(times=clash.times - 1, among=clash.among - 1)
                    if not _is_usual(kin, clash.times, clash.listed):
                        continue
                # If another title has the number that this would become, these are two series.
                rest = number[len(form) :] if column == "stem" else ""
                if not rest or titles.get(clash.theirs + rest, work) == work:
                    yield (kin, group), index, clash._replace(tag=tag, number=number)
