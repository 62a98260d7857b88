"""A number's class against what the record is about, and who issued it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from marcedit_cn.i18n import later
from marcedit_cn.marc.record import Record
from marcedit_cn.rules.evidence.witness import Witness
from marcedit_cn.rules.machinery.number import NumberPlace
from marcedit_cn.rules.registry import RULES, WARNING, rule
from marcedit_cn.schemes import lc, outline
from marcedit_cn.schemes.keyboard import ORDINARY, slip_between
from marcedit_cn.schemes.reading import Reading, pattern
from marcedit_cn.schemes.slots import Values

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


def _fits(classes: tuple[str, ...], letters: str) -> bool:
    """Whether class letters go with some subclasses at all. Those of another scheme say nothing."""
    initials = "AZ" + "".join([each[0] for each in classes])
    return letters[:1] in initials or (not lc.is_subclass(letters) and bool(outline.caption(letters)))


def _near(classes: tuple[str, ...], letters: str) -> list[str]:
    return [each for each in classes if each == letters or slip_between(letters, each) in ORDINARY]


@lru_cache(maxsize=4096)
def _is_astray(classes: tuple[str, ...], letters: str) -> bool:
    return not _fits(classes, letters) and bool(_near(classes, letters))


def _lost_its_prefix(place: NumberPlace) -> bool:
    """AS21 is a real class, so only the record can show that aS21 was meant."""
    text, record = place.text, place.record
    if not pattern(r"A[A-Z]\d").match(text) or place.scheme.read("a" + text[1:]).part("prefix") != "a":
        return False
    others = [other.get("a") for other in record.fields(("050", "090", "086"))]
    issuers = " ".join(other.content() for other in record.fields(("110", "260", "264", "710", "810")))
    by_usda = re.search("Agricultur|Forest Service", issuers) or any(
        re.match(rf"A |{text[1]}\d", each) for each in others
    )
    return bool(by_usda) and not any(other.startswith(text[:2]) for other in others)


def doubts(place: NumberPlace) -> bool:
    if place.text[0] == "A" and _lost_its_prefix(place):
        return True
    for other in place.case.numbers if "volume" not in place.last else ():
        if not other.scheme.follows_record and (classes := other.scheme.lc_classes(other.reading)):
            return _is_astray(classes, place.last["letters"])
    return False


def witnesses(place: NumberPlace) -> Iterator[Witness]:
    if _lost_its_prefix(place):
        yield Witness(RULES["prefix-case"], "opening", "a" + place.text[1], 4, _PREFIX)
    for other in place.case.numbers if "letters" in place.last else ():
        if classes := other.scheme.lc_classes(other.reading):
            fits, near = _fits(classes, place.last["letters"]), _near(classes, place.last["letters"])
            details = {"number": other.reading.part("class")}
            yield from (
                Witness(SUBJECT, "letters", each, 0.5 if fits else 1.5, _DEWEY, details) for each in near
            )
            return


@lru_cache(maxsize=4096)
def _stems(text: str) -> set[str]:
    return {word[:5] for word in re.findall("[a-z]{4,}", text.lower().replace("s ", " "))} - _EMPTY_WORDS


def of_classes(place: NumberPlace, readings: Sequence[Reading]) -> Iterator[Witness]:
    """For choosing among the classes that a faulty number may have. Another LC class then says much."""
    yield from captions(place.record, readings)
    others = (each.last for each in place.case.numbers if each.at != place.at)
    theirs = next((last["letters"] for last in others if "letters" in last), "")
    yield Witness(SUBJECT, "letters", theirs, 2, "")
    for reading in readings if theirs else ():
        if classes := place.scheme.lc_classes(reading):
            points = 2 if theirs in classes else 0 if _fits(classes, theirs) else -3
            yield Witness(SUBJECT, "class", Values(reading)["class"][0], points, "")


def captions(record: Record, readings: Iterable[Reading]) -> Iterator[Witness]:
    """For those readings whose class the outline describes in the record's own words."""
    about = _stems("  ".join(record.values(_DESCRIBING, "abxz")) + " ")
    for reading in readings:
        letters, number = reading.part("letters"), lc.class_number(reading)
        found = outline.path(letters, number) if letters and number else []
        if fitting := [each for each in found if _stems(each.caption + " ") & about]:
            points, details = min(len(fitting), 2) * 1.3, {"caption": fitting[-1].caption}
            yield Witness(SUBJECT, "class", Values(reading)["class"][0], points, _HEADINGS, details)
