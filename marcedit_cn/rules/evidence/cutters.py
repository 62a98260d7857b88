"""The last Cutter against the names and titles that it may stand for."""

from collections.abc import Iterator
from functools import lru_cache

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import later
from marcedit_cn.marc.headings import filing_title, main_entry
from marcedit_cn.rules.evidence.witness import Case, Witness
from marcedit_cn.rules.place import NumberPlace
from marcedit_cn.rules.registry import WARNING, rule
from marcedit_cn.schemes import cutter
from marcedit_cn.schemes.keyboard import ORDINARY, slip_between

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


@lru_cache(maxsize=4096)
def _from_table(opening: str) -> str:
    try:
        return cutter.from_table(opening)
    except InputError:
        return ""


def witnesses(case: Case, place: NumberPlace, thorough: bool) -> Iterator[Witness]:
    record, kind, typed = case.record, case.profile.kind, place.head[2]
    if place.reading.part("volume") or not (typed or thorough):
        return  # a series has the Cutter of its own title
    entry = main_entry(record, kind)
    if place.reading.part("mark"):
        if thorough and entry[:1].isascii():
            yield Witness(CUTTER, "first 1", entry[:1].upper(), 1, _OPENS, {"entry": entry[:30]})
        return
    if not thorough and typed[:2] == _from_table(entry[:6])[:2]:
        return
    tables = {_from_table(text[:6]): text for text in (filing_title(record, kind), entry)}
    if not thorough and not any(
        slip_between(typed[:size], table[:length]) in ORDINARY
        for table in tables
        for size, length in ((3, 3), (4, 3), (2, 3), (3, 2))
    ):
        return
    # In biography and literature, an earlier Cutter stands for the name, and the last for anything.
    cutters = [part.text.lstrip(".") for part in place.reading.parts if part.name == "cutter"]
    if any(each[:2] == _from_table(entry[:6])[:2] for each in cutters[:-1]):
        del tables[_from_table(entry[:6])]
    for table, text in tables.items():
        details = {"cutter": table, "entry": text[:30].rstrip(" ,.:;/")}
        for size, points in enumerate((0.5, 1, 1.2)[: len(table)], 1):
            yield Witness(CUTTER, f"first {size}", table[:size], points, _SAYS, details, loose=size > 1)
    for field in record.fields(_OTHER_ENTRIES) if thorough else ():
        for table in {_from_table(text[:6]) for text in field.values("azt")}:
            if table[:2] == typed[:2]:
                yield Witness(CUTTER, "first 2", typed[:2], 2, "")
