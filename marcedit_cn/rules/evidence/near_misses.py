"""The sound texts, one slip from a number, that some witness expects; and the clues to each."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from marcedit_cn.rules.evidence.circumstances import NEVER_ON_PURPOSE, circumstances, looks_alike
from marcedit_cn.rules.evidence.clues import Clues
from marcedit_cn.rules.evidence.witness import Bond, Witness
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.schemes.keyboard import slip_between
from marcedit_cn.schemes.portions import CUTTER_OPENINGS, Portion, Portions, counted_places
from marcedit_cn.schemes.reading import NEVER, Reading


class NearMiss(NamedTuple):
    portions: Portions
    clues: Clues
    supporters: list[Witness]  # those that agree with it, and not with the number

    @property
    def text(self) -> str:
        return self.portions.reading.text

    @property
    def objectors(self) -> list[Witness]:
        """The supporters that raise the doubt. The others only add to it."""
        return [witness for witness in self.supporters if witness.says]


def _towards(typed: Portions, expected: str, start: int) -> Iterator[str]:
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


def _starts(typed: Portions, portion: Portion, expected: str) -> set[int]:
    """Where in the number the expected text might begin."""
    spans = zip(typed.spans[portion], typed[portion], strict=True)
    if typed.reading.is_legible:
        return {
            span[0] for span, value in spans if portion in CUTTER_OPENINGS or slip_between(value, expected)
        }
    # The reader may have taken one part for another.
    parts = (part for part in typed.reading.parts if part.name != "date" or portion is Portion.DATE)
    return {span[0] for span, _value in spans} | {part.start + (part.text[0] == ".") for part in parts}


def _is_no_worse(reading: Reading, number: FieldNumber) -> bool:
    faults_allowed = len(number.reading.faults) if number.is_legible else 0
    # A witness's capital, as in No.366, is no reason to give up the usual style.
    counts_style = number.is_legible and reading.text.lower() == number.text.lower()
    faults = sum(counts_style or fault.why.grade != "style" for fault in reading.faults)
    return faults <= faults_allowed and reading.rarity - number.reading.rarity < NEVER


def expected_readings(number: FieldNumber, heard: Sequence[Witness]) -> Iterator[Portions]:
    typed = number.portions
    objections = {(witness.portion, witness.expected) for witness in heard if witness.says}
    expected_of: dict[str, set[tuple[Portion, str]]] = {}  # what each candidate text was made to satisfy
    for portion, expected in objections:
        for start in () if expected in typed[portion] else _starts(typed, portion, expected):
            for text in _towards(typed, expected, start):
                expected_of.setdefault(text, set()).add((portion, expected))
    for text in sorted(text for text in expected_of if slip_between(number.text, text)):
        reading = number.scheme.read_afresh(text, number.usage.style)
        if _is_no_worse(reading, number):
            meant = number.scheme.portions(reading)
            if any(expected in meant[portion] for portion, expected in expected_of[text]):
                yield meant


def testimonies(supporters: Sequence[Witness], opponents: Sequence[Witness]) -> Clues:
    clues = {witness.testimony.for_near_miss: witness.details for witness in supporters}
    return clues | {witness.testimony.for_number: witness.details for witness in opponents}


def near_miss(typed: Portions, meant: Portions, heard: Sequence[Witness]) -> NearMiss:
    supporters = [witness for witness in heard if witness.prefers(meant, typed)]
    opponents = [
        witness for witness in heard if witness.bond is not Bond.COPY and witness.prefers(typed, meant)
    ]
    miss = NearMiss(meant, testimonies(supporters, opponents), supporters)
    bonds = [witness.bond for witness in miss.objectors]
    miss.clues.update({clue: {} for clue in circumstances(typed.reading, meant.reading, bonds)})
    # Another of the record's numbers may as well be the one that has the slip.
    is_undisputed = not opponents and any(not witness.speaker for witness in miss.objectors)
    if is_undisputed and looks_alike(typed.reading.text, miss.text):
        miss.clues[NEVER_ON_PURPOSE] = {}
    return miss
