"""The one reading of a call number: its named parts, and where and why it is not sound.

A grammar is a table of states. Each lists the steps that may come next, the sound ones first. The others
take a faulty part for what it was meant to be, so any text has parts, and only spaces lie between them.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Literal, NamedTuple

from marcedit_cn.i18n import later

BOUNDARY = "\x1f"  # stands in a number's text where one subfield ends and the next begins
NEVER = 3  # the rarity of a form that is accepted, but that no fix may bring
_WORDS = {"WORD": r"[^\s¦]+?END", "END": r"(?=,?(?:GAP|$))", "GAP": r"[\s¦]", "¦": r"\x1f"}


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


class Reading(NamedTuple):
    text: str
    parts: Sequence[Part]
    faults: tuple[Fault, ...]
    rarity: int  # of its sound forms: each point makes it ten times less likely
    words: int = 0  # how many of the parts are a library's own words before the number

    @property
    def well_formed(self) -> bool:
        return all(fault.why.grade == "style" for fault in self.faults)

    def part(self, name: str) -> str:
        for part in self.parts:
            if part.name == name:
                return part.text
        return ""


Test = Callable[[Sequence[Part]], Why | int | None]  # judges the last part: a fault, or its rarity


class Step(NamedTuple):
    name: str
    pattern: str  # its one group is the part
    then: str
    check: Why | Test | None = None
    rarity: int = 0


STRAY_SPACE = Why(later("There is a stray space."), "stray-space", "safe")


class Grammar:
    def __init__(self, states: Mapping[str, Sequence[Step]], unfinished: Mapping[str, Why]) -> None:
        """`unfinished` gives the states in which a number cannot end."""
        self._states, self._unfinished = states, unfinished
        self._compiled: dict[str, tuple[Callable[[str, int], re.Match[str] | None], list[Step]]] = {}

    def _compile(self, state: str) -> tuple[Callable[[str, int], re.Match[str] | None], list[Step]]:
        steps = [Step("", r"(^GAP+|GAP+(?=GAP|$))", state, STRAY_SPACE), *self._states[state]]
        choice = pattern("|".join(f"(?:{step.pattern})" for step in steps))
        assert choice.groups == len(steps)
        self._compiled[state] = choice.match, steps
        return choice.match, steps

    def read(self, text: str) -> Reading:
        parts: list[Part] = []
        faults: tuple[Fault, ...] = ()
        state, at, size, rarity, compiled = "start", 0, len(text), 0, self._compiled
        new = tuple.__new__  # skips the named tuples' Python constructors
        while at < size:
            choose, steps = compiled.get(state) or self._compile(state)
            match = choose(text, at)
            assert match and match.lastindex, "every state ends in a step that takes any word"
            chosen = match.lastindex
            name, _pattern, state, check, rare = steps[chosen - 1]
            start, at = match.span(chosen)
            rarity += rare
            if name:
                parts.append(new(Part, (name, start, at, text[start:at])))
            if check and (verdict := check if isinstance(check, Why) else check(parts)):
                if isinstance(verdict, Why):
                    faults += (Fault(verdict, start, at),)
                else:
                    rarity += verdict
        if state in self._unfinished:
            faults += (Fault(self._unfinished[state], parts[-1].start if parts else 0, size),)
        return new(Reading, (text, parts, faults, rarity, 0))


def display(text: str) -> str:
    """Join a number's subfields as a catalog shows them."""
    return text.replace(BOUNDARY + ".", ".").replace(BOUNDARY, " ").strip()
