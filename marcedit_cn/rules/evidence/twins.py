"""A number against the record's other call numbers."""

from collections.abc import Iterator

from marcedit_cn.i18n import later
from marcedit_cn.rules.evidence.witness import Case, Witness
from marcedit_cn.rules.place import NumberPlace
from marcedit_cn.rules.registry import WARNING, rule
from marcedit_cn.schemes.keyboard import DOUBLED, SWAPPED, slip_between
from marcedit_cn.schemes.reading import display
from marcedit_cn.schemes.scheme import is_classed
from marcedit_cn.schemes.slots import fold, values

TWIN = rule(
    "number-mismatch",
    WARNING,
    "One slip from another of the record's numbers",
    "The record's other call number, or its copy in 852 or an item, is the same but for one slip. Each "
    "library has its own shelf list, so another Cutter, or another last digit, is no fault.",
    unfinished=True,
)
_SAYS = later("The record's {tag} has {theirs}.")
_POINTS = {"letters": 0.5, "class": 1, "cutter": 1, "core": 2}
_MOST = 12  # different numbers that are heard


def _is_near(mine: NumberPlace, theirs: NumberPlace) -> bool:
    (core, start, cutter, letters), (other_core, other_start, other_cutter, other_letters) = (
        mine.head,
        theirs.head,
    )
    if core == other_core:
        return False
    if start == other_start or cutter == other_cutter:
        return bool(
            slip_between(core, other_core)
            or slip_between(cutter, other_cutter)
            or slip_between(start, other_start)
        )
    pairs = ((start, other_start), (cutter, other_cutter), (letters, other_letters))
    return any(slip_between(*pair) in (SWAPPED, DOUBLED) for pair in pairs)


def witnesses(case: Case, place: NumberPlace, thorough: bool) -> Iterator[Witness]:
    is_copy, classed = place.usage.role in ("item", "location"), is_classed(place.reading)
    for text, tag in case.unread.items():
        is_anothers = any(
            other.folded == fold(text) and other.at != place.at for other in case.numbers.values()
        )
        if not is_anothers and (thorough or slip_between(place.folded, fold(text))):
            yield Witness(TWIN, "whole", fold(text), 3.5, _SAYS, {"tag": tag, "theirs": display(text)})
    for count, other in enumerate(case.numbers.values()):
        if count > _MOST:
            break
        if other.at == place.at or not other.is_legible or other.usage.role == "item":
            continue
        if is_copy and other.usage.role == "location":
            continue  # two copies may well stand side by side
        details = {"tag": other.field.tag, "theirs": display(other.text)}
        if not classed and other.scheme is not place.scheme:
            # A fiche is filed by the number of the document that it copies.
            yield Witness(TWIN, "rest", other.folded.rstrip("/"), 3, _SAYS, details)
        elif not (place.scheme.follows_record and other.scheme.follows_record) and not (
            is_copy and other.scheme is place.scheme
        ):
            continue  # a record may well have two Dewey or SuDoc numbers side by side
        elif (thorough or _is_near(place, other)) and not any(
            clash[:2] == (other.field.tag, other.folded) and clash.kin != "number" for clash in case.clashes
        ):
            theirs = values(other.reading)
            # A library's copies follow its own number, to the last digit.
            loose = not (is_copy and other.field.tag[:2] == "09")
            for slot, points in _POINTS.items():
                for expected in theirs.get(slot, ()) if slot != "core" or other.is_cuttered else ():
                    yield Witness(TWIN, slot, expected, points, _SAYS, details, loose)
            for slot in ("volume", "date"):
                yield from (
                    Witness(TWIN, slot, expected, 0.5, _SAYS, details) for expected in theirs.get(slot, ())
                )
