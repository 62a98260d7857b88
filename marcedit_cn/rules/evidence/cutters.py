"""The last Cutter against the names and titles that it may stand for."""

from collections.abc import Callable, Iterator
from functools import lru_cache

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import later
from marcedit_cn.marc.headings import filing_title, main_entry
from marcedit_cn.marc.record import Record
from marcedit_cn.rules.evidence.witness import Witness
from marcedit_cn.rules.machinery.number import NumberPlace
from marcedit_cn.rules.registry import WARNING, rule
from marcedit_cn.schemes import cutter
from marcedit_cn.schemes.keyboard import BESIDE

CUTTER = rule(
    "cutter-mismatch",
    WARNING,
    "Cutter does not fit the main entry",
    "The last Cutter fits no name or title in the record, and undoing one slip gives just what LC's Cutter "
    "table gives for the main entry or the title. A Cutter that was merely adjusted to the shelf is no "
    "fault.",
    unfinished=True,
)
_SAYS = later("The Cutter table gives {cutter} for “{entry}”.")
_OPENS = later("The mark would stand for “{entry}”.")
_OTHER_ENTRIES = frozenset(
    ("240", "246", "600", "610", "611", "630", "650", "651", "700", "710", "711", "730")
)


@lru_cache(maxsize=2**15)
def _from_table(opening: str) -> str:
    try:
        return cutter.from_table(opening)
    except InputError:
        return ""


@lru_cache(maxsize=4)
def _of_heading(heading: Callable[[Record, str], str], record: Record, kind: str) -> str:
    """Each of a record's numbers asks for it in turn."""
    return _from_table(heading(record, kind)[:6])


def _is_slip(typed: str, table: str) -> bool:
    """Only the slips that a cataloger does not make on purpose, in fitting a Cutter to the shelf."""
    if typed[:1] != table[:1]:
        return typed[1:3] == table[1:3] and typed[:1] in BESIDE.get(table[:1], " ")
    return len(table) == 3 and (typed[1:3] == table[:0:-1] or typed[1:4] == table[1] + table[1:])


def doubts(place: NumberPlace) -> bool:
    if "volume" in place.last or "cutter" not in place.last:
        return False  # a series has the Cutter of its own title
    record, kind, typed = place.record, place.case.profile.kind, place.last["cutter"].lstrip(".")
    table = _of_heading(main_entry, record, kind)
    if typed[:1] != table[:1] and not _is_slip(typed, table):
        table = _of_heading(filing_title, record, kind)
    return typed[:3] != table and _is_slip(typed, table)


def witnesses(place: NumberPlace) -> Iterator[Witness]:
    if "volume" in place.last:
        return
    record, kind, typed = place.record, place.case.profile.kind, place.last.get("cutter", "").lstrip(".")
    entry = main_entry(record, kind)
    if "mark" in place.last:
        yield Witness(CUTTER, "first 1", _from_table(entry[:6])[:1], 1, _OPENS, {"entry": entry[:30]})
        return
    tables = {_from_table(text[:6]): text for text in (filing_title(record, kind), entry)}
    # In biography and literature, an earlier Cutter stands for the name, and the last for anything.
    cutters = [part.text.lstrip(".") for part in place.reading.parts if part.name == "cutter"]
    if any(each[:2] == _from_table(entry[:6])[:2] for each in cutters[:-1]):
        del tables[_from_table(entry[:6])]
    for table, text in tables.items():
        details = {"cutter": table, "entry": text[:30].rstrip(" ,.:;/")}
        for size, points in enumerate((0.5, 1, 1.2)[: len(table)], 1):
            yield Witness(CUTTER, f"first {size}", table[:size], points, _SAYS, details, loose=size > 1)
    others = record.values(_OTHER_ENTRIES, "azt")
    if typed and any(_from_table(text[:6])[:2] == typed[:2] for text in others):
        yield Witness(CUTTER, "first 2", typed[:2], 2, "")
