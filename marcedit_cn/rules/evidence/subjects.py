"""A number's class against what the record is about, and who issued it."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from marcedit_cn.bundled import code_table
from marcedit_cn.i18n import later
from marcedit_cn.rules.evidence.witness import Case, Witness
from marcedit_cn.rules.place import NumberPlace
from marcedit_cn.rules.registry import RULES, WARNING, rule
from marcedit_cn.schemes import lc, outline
from marcedit_cn.schemes.keyboard import ORDINARY, slip_between
from marcedit_cn.schemes.reading import Reading, pattern
from marcedit_cn.schemes.slots import fold, stem_of

SUBJECT = rule(
    "subject-mismatch",
    WARNING,
    "Class does not fit the subject",
    "The class letters belong to quite another subject than the record's Dewey number, and one slip away are "
    "letters that fit it. Subject headings that match a caption of LC's outline count too.",
    unfinished=True,
)
_DEWEY = later("The record's Dewey number, {number}, goes with class {right}, not {mine}.")
_HEADINGS = later("The record's subject fits {right} ({caption}), not {mine}.")
_PREFIX = later("The record suggests NAL's prefix, a small a.")
_DESCRIBING = frozenset(("245", "650", "651"))
_EMPTY_WORDS = frozenset(
    ("gener", "unite", "state", "histo", "speci", "count", "regio", "other", "inclu", "works", "indiv")
)


@lru_cache(maxsize=4096)
def _fitting(dewey: str, letters: str) -> tuple[bool, list[str]]:
    """Whether class letters go with a Dewey class at all, and if not, the near misses that do."""
    table = code_table("dewey-to-lc")
    fitting = [each for size in (1, 2, 3) for each in table.get(dewey[:size], [""])[0].split()]
    fits = any(each[0] == letters[:1] for each in fitting) or letters[:1] in "AZ"
    return fits, [each for each in fitting if slip_between(letters, each) in ORDINARY or each == letters]


def witnesses(case: Case, place: NumberPlace, thorough: bool) -> Iterator[Witness]:
    letters = place.head[3]
    if not letters or (place.reading.part("volume") and not thorough):
        return
    for other in case.numbers.values():
        if other.text[:3].isdigit() and other.scheme.id == "dewey" and not other.reading.faults:
            fits, near = _fitting(other.text[:3], letters)
            for each in near if thorough or not fits else ():
                yield Witness(
                    SUBJECT,
                    "letters",
                    each,
                    0.5 if fits else 1.5,
                    _DEWEY,
                    {"number": other.reading.part("class")},
                )
            break


def prefix(case: Case, place: NumberPlace, thorough: bool) -> Iterator[Witness]:
    """AS21 is a real class, so only the record can show that aS21 was meant."""
    text, record = place.text, case.record
    if (
        text[0] != "A"
        or not pattern(r"A[A-Z]\d").match(text)
        or place.scheme.read("a" + text[1:]).part("prefix") != "a"
    ):
        return
    others = [other.get("a") for other in record.fields(("050", "090", "086"))]
    if any(other.startswith(text[:2]) for other in others):
        return
    issuers = " ".join(other.content() for other in record.fields(("110", "260", "264", "710", "810")))
    if re.search("Agricultur|Forest Service", issuers) or any(
        re.match(rf"A |{text[1]}\d", other) for other in others
    ):
        yield Witness(RULES["prefix-case"], "opening", "a" + text[1], 4, _PREFIX)


def _stems(text: str) -> set[str]:
    return {word[:5] for word in re.findall("[a-z]{4,}", text.lower().replace("s ", " "))} - _EMPTY_WORDS


def captions(case: Case, readings: Iterable[Reading]) -> Iterator[Witness]:
    """For those readings whose class the outline describes in the record's own words."""
    about = _stems(
        " ".join(text + " " for field in case.record.fields(_DESCRIBING) for text in field.values("abxz"))
    )
    for reading in readings:
        letters, number = reading.part("letters"), lc.class_number(reading)
        found = outline.path(letters, number) if letters and number else []
        if fitting := [each for each in found if _stems(each.caption + " ") & about]:
            first, end, _stem_end = stem_of(reading)
            details = {"caption": fitting[-1].caption}
            yield Witness(
                SUBJECT,
                "class",
                fold(reading.text[first:end]),
                min(len(fitting), 2) * 1.3,
                _HEADINGS,
                details,
            )
