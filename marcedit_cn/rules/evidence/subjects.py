"""A number's class against what the record is about, and who issued it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from marcedit_cn.bundled import code_table
from marcedit_cn.i18n import later
from marcedit_cn.marc.record import Record
from marcedit_cn.rules.evidence.witness import Witness
from marcedit_cn.rules.families.number_rules import PREFIX_CASE
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import WARNING, rule
from marcedit_cn.schemes import lc, outline
from marcedit_cn.schemes.customs import Custom, customs_in, customs_of
from marcedit_cn.schemes.keyboard import ORDINARY, slip_between
from marcedit_cn.schemes.reading import pattern
from marcedit_cn.schemes.slots import Slot, Slots

SUBJECT = rule(
    "subject-mismatch",
    WARNING,
    "Class does not fit the subject",
    "The class letters belong to quite another subject than the record's Dewey number, and one slip away are "
    "letters that fit it. Subject headings that match a caption of LC's outline count too.",
    unfinished=True,
)
_DEWEY = later("The record's Dewey number, {number}, goes with class {right}, not {mine}.")
_PREFIX = later("The record suggests NAL's prefix, a small a.")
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
    return [each for each in classes if each == letters or slip_between(letters, each) in ORDINARY]


def _dewey(number: FieldNumber, context: Context) -> tuple[str, tuple[str, ...]]:
    """The record's Dewey number and the LC classes that go with it, if they bear on this number."""
    if "letters" in number.last:
        for other in context.numbers:
            if classes := other.scheme.lc_classes(other.reading):
                is_general = Custom.ANY_SUBJECT in customs_of(number.reading)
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
        yield Witness(PREFIX_CASE, "the issuer is USDA", Slot.OPENING, "a" + number.text[1], _PREFIX)
    dewey, classes = _dewey(number, context)
    if classes:
        letters = number.last["letters"]
        clue = f"the Dewey number, {'near' if _fits(classes, letters) else 'far from'} the class typed"
        for each in _near(classes, letters):
            yield Witness(SUBJECT, clue, Slot.LETTERS, each, _DEWEY, {"number": dewey})


@lru_cache(maxsize=4096)
def _stems(text: str) -> set[str]:
    words = re.findall("[a-z]{4,}", f"{text} ".lower().replace("s ", " "))
    return {word[:5] for word in words} - _EMPTY_WORDS


def captions(record: Record, numbers: Iterable[Slots]) -> Iterator[Witness]:
    """For those numbers whose class the outline describes in the record's own words."""
    about = _stems("  ".join(record.values(_DESCRIBING, "abxz")))
    for each in numbers:
        letters, number = each.reading.part("letters"), lc.class_number(each.reading)
        found = outline.path(letters, number) if letters and number else []
        fitting = [step.caption for step in found if _stems(step.caption) & about]
        for clue in ("a caption of the outline", "a second caption of the outline")[: len(fitting)]:
            yield Witness(SUBJECT, clue, Slot.CLASS, each[Slot.CLASS][0])


def of_classes(number: FieldNumber, context: Context, meant: Sequence[Slots]) -> Iterator[Witness]:
    """For choosing among the classes that a faulty number may have."""
    yield from captions(context.record, meant)
    theirs = next((each.last["letters"] for each in context.others(number) if "letters" in each.last), "")
    yield Witness(SUBJECT, "another number's class letters", Slot.LETTERS, theirs)
    for each in meant:
        classes, text = number.scheme.lc_classes(each.reading), each[Slot.CLASS][0]
        if classes and theirs:
            how = "goes with" if theirs in classes else "is near" if _fits(classes, theirs) else "is far from"
            yield Witness(SUBJECT, f"the LC class {how} this Dewey class", Slot.CLASS, text)
        if classes and (clue := _general_work(context.record, text)):
            yield Witness(SUBJECT, clue, Slot.CLASS, text)


def _general_work(record: Record, dewey: str) -> str:
    """Any class that has lost a digit could have lost a leading zero, but few books belong in the 000s."""
    words = code_table("dewey-general-works").get(dewey[:2])
    headings = " ".join(record.values(_SUBJECT_TAGS, "avxj")).lower() if words else ""
    if not words or not headings:
        return ""
    return f"the subjects {'fit' if re.search(words[0], headings) else 'do not fit'} this class of the 000s"
