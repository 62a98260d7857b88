"""The words in an item number against the record's own."""

import re
from collections.abc import Iterator

from marcedit_cn.i18n import later
from marcedit_cn.marc.headings import DESCRIPTIVE_TAGS
from marcedit_cn.rules.evidence.clues import testimony
from marcedit_cn.rules.evidence.witness import Bond, Witness
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import WARNING, rule
from marcedit_cn.schemes.keyboard import ORDINARY, slip_between
from marcedit_cn.schemes.portions import Portion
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
_KNOWN = later("The usual word is “{right}”, not “{mine}”.")
_IN_RECORD = testimony("a word of the record", later("a word in the record"), 100)
_USUAL_WORD = testimony("a usual word", later("a word that call numbers often have"), 100)
_USUAL_CAPTION = testimony("the usual caption", later("the usual caption in English"), 40)
# These describe the copy, so the record need not have them.
_USUAL = (
    *("Suppl.", "suppl.", "subser.", "Index", "Title", "title", "Level", "Map", "Maps"),
    *("Electronic", "online", "Internet", "Spanish", "French", "English"),
)


def _words(number: FieldNumber) -> list[str]:
    """Each language shortens words in its own way, so one with a period is left alone."""
    if "other" not in number.last or not number.scheme.follows_record or not is_classed(number.reading):
        return []
    words = (part.text.strip("()") for part in number.reading.parts[2:] if part.name == "other")
    return [
        word for word in words if len(word) > 3 and word.isalpha() and {word, word + "."}.isdisjoint(_USUAL)
    ]


def _has_odd_caption(number: FieldNumber, context: Context) -> bool:
    """n. is right in other languages."""
    is_odd = number.last.get("volume", "")[:2] in ("n.", "N.")
    return is_odd and context.record.control("008")[35:38] == "eng"


def may_object(number: FieldNumber, context: Context) -> bool:
    return _has_odd_caption(number, context) or bool(_words(number))


def witnesses(number: FieldNumber, context: Context) -> Iterator[Witness]:
    if _has_odd_caption(number, context):
        usual = number.last["volume"][0] + "o."  # though some libraries prefer n.
        yield Witness(WORD, Bond.WORDS, _USUAL_CAPTION, Portion.WORD, usual, _KNOWN, is_weak=True)
    for word in _words(number):
        fields = context.record.fields(DESCRIPTIVE_TAGS)
        described = " ".join(value for field in fields for _code, value in field.subfields)
        if re.search(rf"(?i)\b{word}\b", described):
            continue
        found = sorted(set(re.findall(r"[^\W\d_]{5,}", described))) if len(word) > 4 else ()
        for worth, says, others in ((_IN_RECORD, _SAYS, found), (_USUAL_WORD, _KNOWN, _USUAL)):
            near = (other for other in others if slip_between(word, other) in ORDINARY)
            yield from (Witness(WORD, Bond.WORDS, worth, Portion.WORD, other, says) for other in near)
