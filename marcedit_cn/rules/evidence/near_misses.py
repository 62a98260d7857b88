"""The sound texts, one slip from a number, that some witness expects; and the clues to each."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from marcedit_cn.rules.evidence.witness import Bond, Witness
from marcedit_cn.rules.machinery.mending import difference
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.schemes.keyboard import BESIDE, EXTRA_KEY, slip_between
from marcedit_cn.schemes.reading import NEVER, Reading, pattern
from marcedit_cn.schemes.slots import CUTTER_OPENINGS, Slot, Slots, counted_places

_LOOK_ALIKES = str.maketrans("OL", "01")


class NearMiss(NamedTuple):
    slots: Slots
    clues: frozenset[str]
    supporters: list[Witness]  # those that agree with it, and not with the number
    opponents: list[Witness]  # and the other way round

    @property
    def text(self) -> str:
        return self.slots.reading.text


def _towards(typed: Slots, expected: str, start: int) -> Iterator[str]:
    """The texts in which one slip is undone, at the first character after `start` that is not as expected."""
    text = typed.reading.text
    places = [*counted_places(typed.text), len(text), len(text)]
    first, same = bisect_left(places, start), 0
    while same < len(expected) and typed.text.startswith(expected[same], places[first + same]):
        same += 1
    at, after, wanted = places[first + same], places[first + same + 1], expected[same : same + 1]
    if not set(expected[same + 1 :]).issubset(typed.text[at:]):
        return  # it is more than one slip away
    head, here, rest = text[:at], text[at : at + 1], text[at + 1 :]
    yield head + rest
    if wanted:
        yield head + wanted + rest
        yield head + text[after : after + 1] + text[at + 1 : after] + here + text[after + 1 :]
        # A dropped key may belong on either side of a space or a period.
        for gap in range(places[first + same - 1] + 1 if same else start, at + 1 + (here == ".")):
            yield text[:gap] + wanted + text[gap:]


def _starts(typed: Slots, slot: Slot, expected: str) -> set[int]:
    """Where in the number the expected text might begin."""
    spans = zip(typed.spans[slot], typed[slot], strict=True)
    if typed.reading.is_legible:
        return {span[0] for span, value in spans if slot in CUTTER_OPENINGS or slip_between(value, expected)}
    # The reader may have taken one part for another.
    parts = (part for part in typed.reading.parts if part.name != "date" or slot is Slot.DATE)
    return {span[0] for span, _value in spans} | {part.start + (part.text[0] == ".") for part in parts}


def expected_readings(number: FieldNumber, typed: Slots, heard: Sequence[Witness]) -> Iterator[Slots]:
    hopes: dict[str, list[tuple[Slot, str]]] = {}
    for slot, expected in {
        (each.slot, each.expected) for each in heard if each.says and not each.agrees(typed)
    }:
        for text in {new for at in _starts(typed, slot, expected) for new in _towards(typed, expected, at)}:
            hopes.setdefault(text, []).append((slot, expected))
    faults_allowed = len(number.reading.faults) if number.is_legible else 0
    for text in sorted(text for text in hopes if slip_between(number.text, text)):
        reading = number.scheme.read_afresh(text, number.usage.style)
        is_sound = sum(fault.why.grade != "style" for fault in reading.faults) <= faults_allowed
        if is_sound and reading.rarity - number.reading.rarity < NEVER:
            slots = Slots(reading)
            if any(expected in slots[slot] for slot, expected in hopes[text]):
                yield slots


def looks_alike(typed: str, meant: str) -> bool:
    """Whether they differ only in case, or by O for 0 or l for 1."""
    return typed.upper().translate(_LOOK_ALIKES) == meant.upper().translate(_LOOK_ALIKES)


def slip_name(typed: str, meant: str) -> str:
    slip, at = slip_between(typed, meant), difference(typed, meant)[0]
    if looks_alike(typed, meant):
        return "case or look-alike"
    if slip == EXTRA_KEY and set(BESIDE.get(typed[at], "")) & set(typed[max(at - 1, 0) : at + 2]):
        return "two keys at once"
    return slip or "more than one"


def _place_name(typed: str, meant: Reading) -> str:
    """Shelf lists differ on purpose in some places, such as the last digit of a Cutter, and not in others."""
    start, end = difference(meant.text, typed)
    changed = meant.text[start:end] + typed[start : end + len(typed) - len(meant.text)]
    # A key too many belongs to the part before it.
    part = next((each for each in meant.parts if each.end > start - (start == end)), meant.parts[-1])
    name = {"mark": "cutter", "item": "volume", "series": "agency"}.get(part.name, part.name)
    before, after = meant.text[part.start : start], meant.text[end : part.end]
    if name == "class" and "." in before:
        name = "decimal"
    if name == "cutter" and changed.isalpha():
        return "work letter" if pattern(r"\d").search(before) else "cutter letter"
    if name not in ("class", "decimal", "cutter", "volume", "date", "agency") or not changed.isdigit():
        return name
    return f"{name} digit" if after[:1].isdigit() or end - start > 1 else f"last {name} digit"


def clues_to(typed: Slots, meant: Slots, heard: Sequence[Witness]) -> NearMiss:
    old, new = typed.reading, meant.reading
    supporters = [each for each in heard if each.agrees(meant) and not each.agrees(typed)]
    opponents = [
        each for each in heard if each.bond is not Bond.COPY and each.agrees(typed) and not each.agrees(meant)
    ]
    clues = {f"for: {each.clue}" for each in supporters} | {f"against: {each.clue}" for each in opponents}
    slip, place = slip_name(old.text, new.text), _place_name(old.text, new)
    # Some differences are made on purpose and others never, according to what the number is held to.
    for source in {f"by {each.bond or each.rule.id}" for each in supporters if each.says}:
        clues |= {source, f"{source}: {slip}", f"{source}: {place}"}
    clues |= {f"slip: {slip}", f"place: {place}"}
    if old.rarity != new.rarity:
        clues.add("form: more usual" if old.rarity > new.rarity else "form: less usual")
    return NearMiss(meant, frozenset(clues), supporters, opponents)
