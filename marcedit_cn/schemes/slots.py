"""The pieces of a reading that can be compared with another number, or with the record."""

import re

from marcedit_cn.schemes.reading import Reading, Span, pattern

_HEAD = frozenset(("prefix", "letters", "class", "cutter", "mark", "agency", "series"))
_UNCOUNTED = re.compile(r"[\s().](?:(?<!\.)|(?=[A-Z]))")
_NUMBERING = pattern(r"[A-Za-z]*\.? ?")


def fold(text: str) -> str:
    """Libraries differ on spaces, parentheses and the period before a capital, and they change nothing."""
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
        elif name in ("letters", "class", "agency"):
            class_end = stop
        elif name not in _HEAD and (start > end or name != "other"):
            break
        end = stop
    return first, class_end, end


def slots(reading: Reading) -> dict[str, list[Span]]:
    first, class_end, end = stem_of(reading)
    start = reading.parts[reading.words - 1].end if reading.words else 0
    found = {
        "whole": [(start, len(reading.text))],
        "stem": [(start, end)],
        "core": [(first, end)],
        "class": [(first, class_end)],
    }
    for name, at, stop, text in reading.parts[reading.words :]:
        if name == "letters":
            found["letters"], found["opening"] = [(at, stop)], [(start, stop)]
        elif name in ("cutter", "mark"):
            at += text[0] == "."
            found.setdefault(name, []).append((at, stop))
            found["first 1"], found["first 2"] = [(at, at + 1)], [(at, min(at + 2, stop))]
            found["first 3"] = [(at, min(at + 3, stop))]
        elif name == "date":
            found["date"] = [(at, at + len(text.rstrip("abcdefghijklmnopqrstuvwxyzA")))]
        elif name == "volume" and (caption := _NUMBERING.match(text)):
            found.setdefault("volume", []).append((at + caption.end(), stop))
            found.setdefault("word", []).append((at, at + len(caption[0].rstrip())))
        elif name == "other":
            found.setdefault("word", []).append((at, stop))
            found.setdefault("rest", []).append((at, len(reading.text)))
    return found


class Values:
    """The folded texts in each slot of a reading."""

    def __init__(self, reading: Reading) -> None:
        self.reading, self.spans = reading, slots(reading)
        self._known: dict[str, list[str]] = {}

    def __getitem__(self, slot: str) -> list[str]:
        if slot not in self._known:
            self._known[slot] = [
                fold(self.reading.text[start:end]) for start, end in self.spans.get(slot, ())
            ]
        return self._known[slot]
