"""The words in an item number against the record's own."""

import re
from collections.abc import Iterator

from marcedit_cn.i18n import later
from marcedit_cn.rules.evidence.witness import Case, Witness
from marcedit_cn.rules.place import NumberPlace
from marcedit_cn.rules.registry import WARNING, rule
from marcedit_cn.schemes.keyboard import ORDINARY, slip_between
from marcedit_cn.schemes.scheme import is_classed

WORD = rule(
    "word-mismatch",
    WARNING,
    "Word differs from the record",
    "A word in the item number, such as a place or a language, is nowhere in the record, and is one slip "
    "from a word that is.",
    unfinished=True,
)
_SAYS = later("The record has “{right}”, not “{mine}”.")
# These describe the copy, so the record need not have them.
_USUAL = (
    *("Suppl.", "suppl.", "subser.", "Index", "Title", "title", "Level", "Map", "Maps"),
    *("Electronic", "online", "Internet", "Spanish", "French", "English"),
)
_KNOWN = later("The usual word is “{right}”.")


def witnesses(case: Case, place: NumberPlace, thorough: bool) -> Iterator[Witness]:
    for name, _start, _end, text in place.reading.parts[2:]:
        word = text.strip("()")
        if name == "volume" and text[:2] in ("n.", "N.") and case.record.control("008")[35:38] == "eng":
            yield Witness(WORD, "word", text[0] + "o.", 3, _KNOWN)  # n. is right in other languages
        if (
            name != "other"
            or len(word) < 4
            or not word.rstrip(".").isalpha()
            or word in _USUAL
            or word + "." in _USUAL
        ):
            continue
        if not is_classed(place.reading):
            return
        record = case.record
        described = " ".join(
            value
            for at, tag in enumerate(record.tags)
            if "100" <= tag < "850"
            for _code, value in record.field(at).subfields
        )
        found = set(re.findall(r"[^\W\d_]{5,}", described))
        if word.rstrip(".").lower() in map(str.lower, found):
            continue
        for says, others in ((_SAYS, sorted(found) if len(word) > 4 else ()), (_KNOWN, _USUAL)):
            near = (other for other in others if slip_between(word, other) in ORDINARY)
            yield from (Witness(WORD, "word", other, 3, says, loose=True) for other in near)
