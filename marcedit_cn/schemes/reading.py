"""The one reading of a call number: its named parts, and where and why it is not sound.

A grammar is a table of states. Each lists the steps that may come next, the sound ones first. The others
take a faulty part for what it was meant to be, so any text has parts, and only spaces lie between them.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, Literal, NamedTuple

from marcedit_cn.i18n import later

BOUNDARY = "\x1f"  # stands in a number's text where one subfield ends and the next begins
NEVER = 3  # the rarity of a form that is accepted, but that no fix may bring
_WORDS = {"WORD": r"[^\s¦]+?END", "END": r"(?=,?(?:GAP|$))", "GAP": r"[\s¦]", "¦": BOUNDARY}


@cache
def pattern(text: str) -> re.Pattern[str]:
    """Compile a pattern, in which ¦ is a boundary, GAP that or a space, and END the end of a WORD."""
    for word, meaning in _WORDS.items():
        text = text.replace(word, meaning)
    return re.compile(text, re.ASCII | re.DOTALL)


class Part(NamedTuple):
    name: str
    start: int
    end: int
    text: str


Piece = tuple[str, int, int, str]  # a part as a plain tuple


class Why(NamedTuple):
    """What is wrong with a part."""

    reason: str
    rule: str = "malformed-number"
    # Graded, the reader knows what was meant: it is sure of it, the cure is safe, or it is mere style.
    grade: Literal["", "sure", "safe", "style"] = ""
    missing: str = ""  # the characters that may have been left out; a lone one stands for all of its kind


class Fault(NamedTuple):
    why: Why
    start: int
    end: int


class Reading:
    __slots__ = ("_parts", "faults", "last", "pieces", "rarity", "text", "words")

    def __init__(
        self, text: str, pieces: list[Piece], faults: tuple[Fault, ...], rarity: int, last: Mapping[str, str]
    ) -> None:
        self.text, self.pieces, self.faults = text, pieces, faults
        self.rarity = rarity  # of its sound forms: each point makes it ten times less likely
        self.last = last  # the text of the last part of each name, in the order of their first
        self.words = 0  # how many of the parts are a library's own words before the number
        self._parts: Sequence[Part] = ()

    @property
    def parts(self) -> Sequence[Part]:
        """They are slow to make, and most numbers are checked without them."""
        self._parts = self._parts or [tuple.__new__(Part, piece) for piece in self.pieces]
        return self._parts

    @property
    def well_formed(self) -> bool:
        return all(fault.why.grade == "style" for fault in self.faults)

    def part(self, name: str) -> str:
        for piece in self.pieces:
            if piece[0] == name:
                return piece[3]
        return ""


Test = Callable[[Mapping[str, str]], Why | int | None]  # takes the last parts; gives a fault, or a rarity


class Step(NamedTuple):
    name: str
    pattern: str  # its one group is the part
    then: str
    check: Why | Test | None = None
    rarity: int = 0


STRAY_SPACE = Why(later("There is a stray space."), "stray-space", "safe")
_UNEXPECTED = Why(later("“{text}” does not belong here."))


def _always(why: Why) -> Test:
    return lambda _last: why


class _State:
    """A state's steps as one pattern, compiled when first needed: most files use few of them."""

    __slots__ = ("_all", "_every", "choose", "steps", "unfinished")

    def __init__(
        self, name: str, steps: Sequence[Step], unfinished: Why | None, states: Mapping[str, "_State"]
    ) -> None:
        self._every = [Step("", r"(^GAP+|GAP+(?=GAP|$))", name, STRAY_SPACE), *steps]
        self._every.append(Step("other", r"GAP?(WORD)", name, _UNEXPECTED))
        self._all, self.unfinished = states, unfinished
        self.choose: Callable[[str, int], Any] = self._compile_and_choose  # it always matches
        self.steps: dict[int, tuple[str, _State, Test | None, int]] = {}

    def _compile_and_choose(self, text: str, at: int) -> re.Match[str] | None:
        choice = pattern("|".join(f"(?:{step.pattern})" for step in self._every))
        assert choice.groups == len(self._every)
        for group, step in enumerate(self._every, 1):
            check = _always(step.check) if isinstance(step.check, Why) else step.check
            self.steps[group] = step.name, self._all[step.then], check, step.rarity
        self.choose = choice.match
        return choice.match(text, at)


class Grammar:
    def __init__(self, states: Mapping[str, Sequence[Step]], unfinished: Mapping[str, Why]) -> None:
        """`unfinished` gives the states in which no number ends."""
        built: dict[str, _State] = {}
        built |= {name: _State(name, steps, unfinished.get(name), built) for name, steps in states.items()}
        self._start = built["start"]

    def read(self, text: str) -> Reading:
        pieces: list[Piece] = []
        last: dict[str, str] = {}
        faults: tuple[Fault, ...] = ()
        state, at, size, rarity = self._start, 0, len(text), 0
        while at < size:
            match = state.choose(text, at)
            chosen = match.lastindex
            name, state, check, rare = state.steps[chosen]
            start, at = match.span(chosen)
            if name:
                last[name] = part = text[start:at]
                pieces.append((name, start, at, part))
            if check:
                verdict = check(last)
                if isinstance(verdict, Why):
                    faults += (Fault(verdict, start, at),)
                elif verdict:
                    rarity += verdict
            rarity += rare
        if state.unfinished:
            faults += (Fault(state.unfinished, pieces[-1][1] if pieces else 0, size),)
        return Reading(text, pieces, faults, rarity, last)


def display(text: str) -> str:
    """Join a number's subfields as a catalog shows them."""
    return text.replace(BOUNDARY + ".", ".").replace(BOUNDARY, " ").strip()
