"""A number's class against what the record is about, and who issued it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial

from marcedit_cn.bundled import code_table
from marcedit_cn.i18n import later
from marcedit_cn.marc.record import Record
from marcedit_cn.rules.evidence.clues import Testimony, caveat, testimony
from marcedit_cn.rules.evidence.witness import Bond, Witness
from marcedit_cn.rules.families.number_rules import PREFIX_CASE
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import WARNING, rule
from marcedit_cn.schemes import lc, outline
from marcedit_cn.schemes.customs import Custom, customs_in
from marcedit_cn.schemes.keyboard import ORDINARY, WRONG_KEY, slip_between
from marcedit_cn.schemes.portions import Portion, Portions
from marcedit_cn.schemes.reading import pattern

SUBJECT = rule(
    "subject-mismatch",
    WARNING,
    "Class does not fit the subject",
    "The class letters stand for quite another subject than the record's Dewey number does, and they are one "
    "typing slip from letters that fit it. Subject headings that match a caption in LC's outline of the "
    "classes add to the evidence.",
    unfinished=True,
)
_DEWEY = later("The record's Dewey number, {number}, goes with class {right}, not {mine}.")
_PREFIX = later("USDA seems to have issued this, so the capital A is probably NAL's prefix, a small a.")
_BY_USDA = testimony("the issuer is USDA", later("the record's issuer, which seems to be USDA"), 100)
_DEWEY_NUMBER = later("the Dewey number, {number}")
_DEWEY_NEAR = testimony("the Dewey number, near the class typed", _DEWEY_NUMBER, 3)
_DEWEY_FAR = testimony("the Dewey number, far from the class typed", _DEWEY_NUMBER, 5)
_CAPTION = later("the record's subjects, by LC's outline of the classes")
_CAPTIONS = (
    testimony("a caption of the outline", _CAPTION, 4),
    testimony("a second caption of the outline", _CAPTION, 2),
)
# These only choose among the fixes of a faulty number.
_LC_CLASS = later("the record's LC class")
_SAME_LETTERS = testimony("another number's class letters", _LC_CLASS, 2)
_LC_FITS = testimony("the LC class goes with this Dewey class", _LC_CLASS, 5)
_LC_DIFFERS = later("The record's LC class is that of another subject.")
_LC_NEAR = caveat("the LC class is near this Dewey class", _LC_DIFFERS, 0.3)
_LC_FAR = caveat("the LC class is far from this Dewey class", _LC_DIFFERS, 0.1)
_GENERAL = testimony("the subjects fit this class of the 000s", later("the record's subjects"), 2)
_NOT_GENERAL = caveat(
    "the subjects do not fit this class of the 000s",
    later("The record's subjects are not those of a book in the 000s."),
    0.05,
)
_witness = partial(Witness, SUBJECT, Bond.SUBJECT)
_SUBJECT_TAGS = frozenset(("600", "606", "607", "610", "650", "651"))
_DESCRIBING = frozenset(("245", "650", "651"))
_EMPTY_WORDS = frozenset(
    ("gener", "unite", "state", "histo", "speci", "count", "regio", "other", "inclu", "works", "indiv")
)


def _fits(classes: tuple[str, ...], letters: str) -> bool:
    """Whether class letters go with some subclasses at all. Those of another scheme say nothing."""
    return (
        any(each[0] == letters[:1] for each in classes)
        or Custom.ANY_SUBJECT in customs_in(letters)
        or (not lc.is_subclass(letters) and bool(outline.caption(letters)))
    )


@lru_cache(maxsize=4096)
def _near(classes: tuple[str, ...], letters: str) -> list[str]:
    return [
        each for each in classes if each == letters or slip_between(letters, each) in (*ORDINARY, WRONG_KEY)
    ]


def _dewey(number: FieldNumber, context: Context) -> tuple[str, tuple[str, ...]]:
    """The record's Dewey number and the LC classes that go with it, if they bear on this number."""
    if "letters" in number.last:
        for other in context.numbers:
            if classes := other.scheme.lc_classes(other.reading):
                is_general = Custom.ANY_SUBJECT in number.scheme.customs(number.reading)
                return other.reading.part("class"), () if is_general else classes
    return "", ()


def _lost_its_prefix(number: FieldNumber, record: Record) -> bool:
    """AS21 is a real class, so only the record can show that aS21 was meant."""
    text = number.text
    if not pattern(r"A[A-Z]\d").match(text) or number.scheme.read("a" + text[1:]).part("prefix") != "a":
        return False
    others = [other.get("a") for other in record.fields(("050", "090", "086"))]
    issuers = " ".join(other.content() for other in record.fields(("110", "260", "264", "710", "810")))
    by_usda = re.search("Agricultur|Forest Service", issuers) or any(
        re.match(rf"A |{text[1]}\d", each) for each in others
    )
    return bool(by_usda) and not any(other.startswith(text[:2]) for other in others)


def may_object(number: FieldNumber, context: Context) -> bool:
    if not (letters := number.last.get("letters")):
        return False
    if letters[0] == "A" and _lost_its_prefix(number, context.record):
        return True
    classes = () if "volume" in number.last else _dewey(number, context)[1]
    return bool(classes and _near(classes, letters)) and not _fits(classes, letters)


def witnesses(number: FieldNumber, context: Context) -> Iterator[Witness]:
    if _lost_its_prefix(number, context.record):
        yield Witness(PREFIX_CASE, Bond.RECORD, _BY_USDA, Portion.OPENING, "a" + number.text[1], _PREFIX)
    dewey, classes = _dewey(number, context)
    if classes:
        letters = number.last["letters"]
        worth = _DEWEY_NEAR if _fits(classes, letters) else _DEWEY_FAR
        for each in _near(classes, letters):
            yield _witness(worth, Portion.LETTERS, each, _DEWEY, {"number": dewey})


@lru_cache(maxsize=4096)
def _stems(text: str) -> set[str]:
    words = re.findall("[a-z]{4,}", f"{text} ".lower().replace("s ", " "))
    return {word[:5] for word in words} - _EMPTY_WORDS


def captions(record: Record, numbers: Iterable[Portions]) -> Iterator[Witness]:
    """For those numbers whose class the outline describes in the record's own words."""
    about = _stems("  ".join(record.values(_DESCRIBING, "abxz")))
    for each in numbers:
        letters, number = each.reading.part("letters"), lc.class_number(each.reading)
        found = outline.path(letters, number) if letters and number else []
        fitting = [step.caption for step in found if _stems(step.caption) & about]
        for worth in _CAPTIONS[: len(fitting)]:
            yield _witness(worth, Portion.CLASS, each[Portion.CLASS][0])


def of_classes(number: FieldNumber, context: Context, meant: Sequence[Portions]) -> Iterator[Witness]:
    """For choosing among the classes that a faulty number may have."""
    yield from captions(context.record, meant)
    theirs = next((each.last["letters"] for each in context.others(number) if "letters" in each.last), "")
    yield _witness(_SAME_LETTERS, Portion.LETTERS, theirs)
    for each in meant:
        classes, text = number.scheme.lc_classes(each.reading), each[Portion.CLASS][0]
        if classes and theirs:
            worth = _LC_FITS if theirs in classes else _LC_NEAR if _fits(classes, theirs) else _LC_FAR
            yield _witness(worth, Portion.CLASS, text)
        if classes and (general := _general_work(context.record, text)):
            yield _witness(general, Portion.CLASS, text)


def _general_work(record: Record, dewey: str) -> Testimony | None:
    """Any class that has lost a digit could have lost a leading zero, but few books belong in the 000s."""
    words = code_table("dewey-general-works").get(dewey[:2])
    headings = " ".join(record.values(_SUBJECT_TAGS, "avxj")).lower() if words else ""
    if not words or not headings:
        return None
    return _GENERAL if re.search(words[0], headings) else _NOT_GENERAL
