"""The words in an item number against the record's own."""

import re
from collections.abc import Iterator

from marcedit_cn.i18n import later
from marcedit_cn.marc.headings import DESCRIPTIVE_TAGS
from marcedit_cn.rules.evidence.witness import Witness
from marcedit_cn.rules.machinery.number import NumberPlace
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


def _words(place: NumberPlace) -> list[str]:
    words = (part.text.strip("()") for part in place.reading.parts[2:] if part.name == "other")
    return [
        word
        for word in words
        if len(word) > 3 and word.rstrip(".").isalpha() and {word, word + "."}.isdisjoint(_USUAL)
    ]


def _has_odd_caption(place: NumberPlace) -> bool:
    """n. is right in other languages."""
    return place.last.get("volume", "")[:2] in ("n.", "N.") and place.record.control("008")[35:38] == "eng"


def doubts(place: NumberPlace) -> bool:
    return _has_odd_caption(place) or (
        "other" in place.last and is_classed(place.reading) and bool(_words(place))
    )


def witnesses(place: NumberPlace) -> Iterator[Witness]:
    if _has_odd_caption(place):
        yield Witness(WORD, "word", place.last["volume"][0] + "o.", 3, _KNOWN)
    record = place.record
    for word in _words(place) if is_classed(place.reading) else ():
        described = " ".join(
            value for field in record.fields(DESCRIPTIVE_TAGS) for _code, value in field.subfields
        )
        if not re.search(rf"(?i)\b{word.rstrip('.')}\b", described):
            found = sorted(set(re.findall(r"[^\W\d_]{5,}", described))) if len(word) > 4 else ()
            for says, others in ((_SAYS, found), (_KNOWN, _USUAL)):
                near = (other for other in others if slip_between(word, other) in ORDINARY)
                yield from (Witness(WORD, "word", other, 3, says, loose=True) for other in near)
