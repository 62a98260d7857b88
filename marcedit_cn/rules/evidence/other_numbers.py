"""A number against the record's other call numbers."""

from collections.abc import Iterator

from marcedit_cn.i18n import later
from marcedit_cn.rules.evidence.siblings import clashes_of
from marcedit_cn.rules.evidence.witness import Witness
from marcedit_cn.rules.machinery.number import NumberPlace
from marcedit_cn.rules.registry import WARNING, rule
from marcedit_cn.schemes.keyboard import DOUBLED, ORDINARY, SWAPPED, slip_between
from marcedit_cn.schemes.reading import display
from marcedit_cn.schemes.scheme import is_classed
from marcedit_cn.schemes.slots import Values, fold, stem_of

TWIN = rule(
    "number-mismatch",
    WARNING,
    "One slip from another of the record's numbers",
    "The record's other call number, or its copy in 852 or an item, is the same but for one slip. Each "
    "library has its own shelf list, so another Cutter, or another last digit, is no fault.",
    unfinished=True,
)
_SAYS = later("The record's {tag} has {theirs}.")
_COPIED = later("The record's {tag} has {right}.")
_POINTS = {"letters": 0.5, "class": 1, "cutter": 1, "core": 2, "volume": 0.4, "date": 0.4}
_TELLING = (SWAPPED, DOUBLED)
MOST_HEARD = 12


def _may_speak(place: NumberPlace, other: NumberPlace) -> bool:
    if place.usage.role in ("item", "location"):
        # Two copies may well stand side by side.
        if other.usage.role == "location":
            return False
        if other.scheme is place.scheme:
            return True
    # So may two Dewey or SuDoc numbers.
    return other.at != place.at and place.scheme.follows_record and other.scheme.follows_record


def _is_loose(place: NumberPlace, other: NumberPlace) -> bool:
    """A library's copies follow its own number to the last digit."""
    return place.usage.role == "call" or other.tag[:2] != "09"


def _is_near(place: NumberPlace, other: NumberPlace) -> bool:
    """One slip in numbers that are otherwise alike, or a slip that no one makes on purpose."""
    mine, theirs = place.last, other.last
    item = (mine.get("cutter") or mine.get("mark") or "").lstrip(".")
    other_item = (theirs.get("cutter") or theirs.get("mark") or "").lstrip(".")
    same_class = mine.get("class") == theirs.get("class")
    if mine.get("letters") != theirs.get("letters"):
        slip = slip_between(mine.get("letters", ""), theirs.get("letters", ""))
        return slip in _TELLING or (bool(slip) and (same_class or item == other_item))
    slip = (
        slip_between(item, other_item)
        if same_class
        else slip_between(mine.get("class", ""), theirs.get("class", ""))
    )
    if slip in _TELLING or (item != other_item and not (same_class and slip)):
        return slip in _TELLING
    core, other_core = _core(place), _core(other)
    slip = slip_between(core, other_core)
    if not _is_loose(place, other):
        return bool(slip)
    is_drift = core[:-1] in (other_core, other_core[:-1]) or core == other_core[:-1]
    return slip in _TELLING or (slip in ORDINARY and not is_drift)


def _core(place: NumberPlace) -> str:
    first, _class_end, end = stem_of(place.reading)
    return fold(place.text[first:end])


def _unread(place: NumberPlace) -> Iterator[tuple[str, str]]:
    """Less those that are plainly a copy of another field."""
    for text, tag in place.case.unread.items():
        if not any(other.at != place.at and other.folded == text for other in place.case.numbers):
            yield text, tag


def doubts(place: NumberPlace) -> bool:
    case = place.case
    if case.unread and any(slip_between(place.folded, text) for text in case.unread):
        return True
    if "other" in place.last and not is_classed(place.reading):
        quoted = (other.folded.rstrip("/") for other in case.numbers if not other.scheme.follows_record)
        if any(
            slip_between(place.folded[-len(text) + more :], text) and text not in place.folded
            for text in quoted
            for more in (-1, 0, 1)
        ):
            return True
    for other in case.numbers:
        if other.text != place.text and _may_speak(place, other) and _is_near(place, other):
            return True
    return False


def witnesses(place: NumberPlace) -> Iterator[Witness]:
    for text, tag in _unread(place):
        yield Witness(TWIN, "whole", text, 3.5, _COPIED, {"tag": tag})
    for other in place.case.numbers:
        details = {"tag": other.tag, "theirs": display(other.text)}
        if not is_classed(place.reading) and not other.scheme.follows_record:
            # A fiche is filed by the number of the document that it copies.
            yield Witness(TWIN, "rest", other.folded.rstrip("/"), 3, _SAYS, details)
        elif (
            other.at != place.at
            and _may_speak(place, other)
            and all(clash.kin == "number" for clash in clashes_of(other))
        ):
            theirs, loose = Values(other.reading), _is_loose(place, other)
            for slot, points in _POINTS.items():
                for expected in theirs[slot] if slot != "core" or other.is_cuttered else ():
                    yield Witness(TWIN, slot, expected, points, _SAYS, details, loose and points > 0.4)
