"""The last Cutter against the names and titles that it may stand for."""

from collections.abc import Iterator
from functools import lru_cache, partial

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import later
from marcedit_cn.marc.headings import filing_title, main_entry
from marcedit_cn.rules.evidence.witness import Witness
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import WARNING, rule
from marcedit_cn.schemes import cutter
from marcedit_cn.schemes.customs import Custom, customs_of
from marcedit_cn.schemes.keyboard import BESIDE
from marcedit_cn.schemes.reading import pattern
from marcedit_cn.schemes.slots import CUTTER_OPENINGS, Slot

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
_CLUES = ("letter", "letter and digit", "letter and two digits")
_OTHER_ENTRIES = frozenset(
    ("240", "246", "600", "610", "611", "630", "650", "651", "700", "710", "711", "730")
)
_witness = partial(Witness, CUTTER, is_weak=True)  # catalogers fit Cutters to their shelves


@lru_cache(maxsize=2**15)
def _from_opening(opening: str) -> str:
    try:
        return cutter.from_table(opening)
    except InputError:
        return ""


def _from_table(heading: str) -> str:
    return _from_opening(heading[:6])


def _is_from_a_heading(number: FieldNumber) -> bool:
    """A series has the Cutter of its own title, and some classes have theirs from a table."""
    return (
        number.scheme.follows_record
        and "volume" not in number.last
        and Custom.FIXED_CUTTERS not in customs_of(number.reading)
    )


def _is_slip(typed: str, table: str) -> bool:
    """Only the slips that a cataloger is unlikely to make on purpose, in fitting a Cutter to the shelf."""
    if typed[:1] != table[:1]:
        return typed[1:3] == table[1:3] and typed[:1] in BESIDE.get(table[:1], " ")
    return len(table) == 3 and (typed[1:3] == table[:0:-1] or typed[1:4] == table[1] + table[1:])


def _digits_apart(typed: str, table: str) -> int:
    digits = typed[1:2] + table[1:2]
    return abs(int(digits[0]) - int(digits[1])) if pattern(r"\d\d").fullmatch(digits) else 0


def may_object(number: FieldNumber, context: Context) -> bool:
    if "cutter" not in number.last or "volume" in number.last:
        return False
    typed, table = number.last["cutter"].lstrip("."), _from_table(main_entry(context.record, context.kind))
    if typed[:1] != table[:1] and not _is_slip(typed, table):
        table = _from_table(filing_title(context.record, context.kind))
    return typed[:3] != table and _is_slip(typed, table)


def witnesses(number: FieldNumber, context: Context) -> Iterator[Witness]:
    if not _is_from_a_heading(number):
        return
    record, entry = context.record, main_entry(context.record, context.kind)
    if "mark" in number.last:
        initial = _from_table(entry)[:1]
        yield _witness("the entry's initial", Slot.CUTTER_LETTER, initial, _OPENS, {"entry": entry[:30]})
        return
    cutters = [part.text.lstrip(".") for part in number.reading.parts if part.name == "cutter"]
    headings = {_from_table(text): text for text in (filing_title(record, context.kind), entry)}
    # In biography and literature, an earlier Cutter stands for the name, and the last for anything.
    if any(each[:2] == _from_table(entry)[:2] for each in cutters[:-1]):
        del headings[_from_table(entry)]
    for table, text in headings.items():
        details = {"cutter": table, "entry": text[:30].rstrip(" ,.:;/")}
        for size, (slot, clue) in enumerate(zip(CUTTER_OPENINGS[: len(table)], _CLUES, strict=False), 1):
            yield _witness(f"the Cutter table's {clue}", slot, table[:size], _SAYS, details)
        # Fitting a Cutter to the shelf moves its first digit by one at most.
        if cutters and _digits_apart(cutters[-1], table) > 1:
            yield _witness(
                "the Cutter table's digit, far from the one typed", Slot.CUTTER_TO_1_DIGIT, table[:2]
            )
    others = record.values(_OTHER_ENTRIES, "azt")
    if cutters and any(_from_table(text)[:2] == cutters[-1][:2] for text in others):
        yield _witness("the Cutter of another heading", Slot.CUTTER_TO_1_DIGIT, cutters[-1][:2])
