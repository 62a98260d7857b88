"""The portions of a reading that can be compared with another number, or with the record."""

import re
from collections import defaultdict
from enum import IntEnum, auto
from string import ascii_letters

from marcedit_cn.schemes.reading import Part, Reading, Span, pattern

CLASS_PARTS = frozenset(("class", "agency"))  # a scheme for documents classes them by their agency
_HEAD = CLASS_PARTS | {"prefix", "letters", "cutter", "mark", "series"}
_UNCOUNTED = re.compile(r"[\s().](?:(?<!\.)|(?=[A-Z]))|,(?=\s)")
_CAPTION = pattern(r"[A-Za-z]*\.? ?")
# Where a piece of a numbering such as PNW-RP-583 or S.HRG.118-325 begins.
PIECE_START = pattern(r"(?<![A-Za-z\d])(?=[A-Z\d].*\d|\d)|(?<=[A-Za-z])(?=\d)")


class Portion(IntEnum):
    """With what each holds of aSD11.A42 no.95-4 1996, or of another number where that has none."""

    WHOLE = auto()
    STEM = auto()  # aSD11A42
    CORE = auto()  # SD11A42
    CLASS = auto()  # SD11
    OPENING = auto()  # aSD
    LETTERS = auto()  # SD
    CUTTER = auto()  # A42; each, if there are several
    CUTTER_LETTER = auto()  # A, of the last Cutter or mark
    CUTTER_TO_1_DIGIT = auto()  # A4
    CUTTER_TO_2_DIGITS = auto()  # A42
    VOLUME = auto()  # 95-4, and 4. A SuDoc number's is what follows its colon.
    DATE = auto()  # 1996
    WORD = auto()  # no.
    REST = auto()  # all from a word on, as A13.78:16 of Fiche S-133 (A 13.78:16)


CUTTER_OPENINGS = (Portion.CUTTER_LETTER, Portion.CUTTER_TO_1_DIGIT, Portion.CUTTER_TO_2_DIGITS)


def fold(text: str) -> str:
    """Libraries differ on spaces, parentheses, commas and the period before a capital."""
    return text if text.isalnum() else _UNCOUNTED.sub("", text)


def counted_places(text: str) -> list[int]:
    """Those of the characters that `fold` keeps."""
    return [at for at, char in enumerate(_UNCOUNTED.sub(" ", text)) if char != " "]


def stem_of(reading: Reading) -> tuple[int, int, int]:
    """Where the class starts after any prefix, where it ends, and where its last Cutter or mark ends."""
    parts = reading.parts
    if parts and parts[0].name == "other":
        return 0, parts[0].end, parts[:2][-1].end  # a shelf and its number, as in Fiche S-133
    first = class_end = end = 0
    for name, start, stop, _text in parts:
        if name == "prefix":
            first = stop
        elif name == "letters" or name in CLASS_PARTS:
            class_end = stop
        elif name not in _HEAD and (start > end or name != "other"):
            break
        end = stop
    return first, class_end, end


def split_volume(part: Part) -> tuple[str, str]:
    """Its caption, with any period and space, and its numbering."""
    size = caption.end() if part.name == "volume" and (caption := _CAPTION.match(part.text)) else 0
    return part.text[:size], part.text[size:]


def _numberings(part: Part) -> list[Span]:
    """A series may number a volume by any end of it. SuDoc adds parts and years after slashes."""
    caption, numbering = split_volume(part)
    at = part.start + len(caption)
    ends = [each.start() for each in pattern("/").finditer(numbering[:40])] if part.name == "item" else []
    return [
        (at + start, at + end)
        for end in (*ends, len(numbering))
        for start in sorted({0, *(each.start() for each in PIECE_START.finditer(numbering[: min(end, 40)]))})[
            ::-1
        ]
    ]


def _spans(reading: Reading) -> dict[Portion, list[Span]]:
    first, class_end, end = stem_of(reading)
    start, size = reading.parts[reading.words - 1].end if reading.words else 0, len(reading.text)
    found: defaultdict[Portion, list[Span]] = defaultdict(list)
    found[Portion.WHOLE], found[Portion.STEM] = [(start, size)], [(start, end)]
    found[Portion.CORE], found[Portion.CLASS] = [(first, end)], [(first, class_end)]
    for part in reading.parts[reading.words :]:
        name, at, stop, text = part
        if name == "letters":
            found[Portion.LETTERS], found[Portion.OPENING] = [(at, stop)], [(start, stop)]
        elif name in ("cutter", "mark"):
            at += text[0] == "."
            found[Portion.CUTTER].append((at, stop))
            for length, portion in enumerate(CUTTER_OPENINGS, 1):
                found[portion] = [(at, min(at + length, stop))]
        elif name == "date":
            found[Portion.DATE] = [(at, at + len(text.rstrip(ascii_letters)))]
        elif name in ("volume", "item"):
            found[Portion.VOLUME] += _numberings(part)
            found[Portion.WORD].append((at, at + len(split_volume(part)[0].rstrip())))
        elif name == "other":
            found[Portion.WORD].append((at, stop))
            found[Portion.REST].append((at, size))
    return found


class Portions:
    """The folded texts in each portion of a reading."""

    def __init__(self, reading: Reading, text: str) -> None:
        """`text` is the reading's, as its scheme compares it."""
        self.reading, self.text, self.spans = reading, text, _spans(reading)
        self._known: dict[Portion, list[str]] = {}

    def __getitem__(self, portion: Portion) -> list[str]:
        if portion not in self._known:
            self._known[portion] = [fold(self.text[start:end]) for start, end in self.spans[portion]]
        return self._known[portion]
