"""The sound texts, one slip from a number, that some witness expects."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from marcedit_cn.rules.evidence.witness import Witness
from marcedit_cn.rules.machinery.number import NumberPlace
from marcedit_cn.schemes.keyboard import slip_between
from marcedit_cn.schemes.reading import NEVER
from marcedit_cn.schemes.slots import Values, counted_places, fold


def _towards(text: str, places: list[int], expected: str, start: int) -> Iterator[str]:
    """The texts in which one slip is undone, at the first place after `start` that is not as expected.

    `places` are those of the characters that count, and then the end twice.
    """
    first, same = bisect_left(places, start), 0
    while same < len(expected) and text.startswith(expected[same], places[first + same]):
        same += 1
    at, after, wanted = places[first + same], places[first + same + 1], expected[same : same + 1]
    head, here, rest = text[:at], text[at : at + 1], text[at + 1 :]
    if not set(expected[same + 1 :]).issubset(here + rest):
        return  # it is more than one slip away
    yield head + rest
    if wanted:
        yield head + wanted + rest
        yield head + text[after : after + 1] + text[at + 1 : after] + here + text[after + 1 :]
        for gap in range(places[first + same - 1] + 1 if same else start, at + 1 + (here == ".")):
            yield text[:gap] + wanted + text[gap:]


def _starts(place: NumberPlace, mine: Values, slot: str, expected: str) -> set[int]:
    spans = zip(mine.spans.get(slot, ()), mine[slot], strict=True)
    if place.is_legible:
        return {span[0] for span, value in spans if slot.startswith("first") or slip_between(value, expected)}
    # The reader may have taken one part for another.
    parts = (part for part in place.reading.parts if part.name != "date" or slot == "date")
    return {span[0] for span, _value in spans} | {part.start + (part.text[0] == ".") for part in parts}


def near_misses(place: NumberPlace, mine: Values, heard: Sequence[Witness]) -> list[Values]:
    text, typed, found = place.text, place.reading, []
    places = [*counted_places(text), len(text), len(text)]
    hopes: dict[str, list[tuple[str, str]]] = {}
    for slot, expected in {each[1:3] for each in heard if each.says and each.expected not in mine[each.slot]}:
        starts = _starts(place, mine, slot, expected)
        for new in {new for start in starts for new in _towards(text, places, expected, start)}:
            if expected in fold(new):
                hopes.setdefault(new, []).append((slot, expected))
    lesser = len(typed.faults) if place.is_legible else 0
    for new in sorted(new for new in hopes if slip_between(text, new)):
        reading = place.scheme.read_afresh(new, place.usage.style)
        is_sound = sum(fault.why.grade != "style" for fault in reading.faults) <= lesser
        if is_sound and reading.rarity - typed.rarity < NEVER:
            theirs = Values(reading)
            found += [theirs] if any(expected in theirs[slot] for slot, expected in hopes[new]) else []
    return found
