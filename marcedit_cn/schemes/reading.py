"""The one reading of a call number: its named parts, and where and why it is not sound.

A grammar is a table of states. Each lists the steps that may come next, the sound ones first. The others
take a faulty part for what it was meant to be, so any text has parts, and only spaces lie between them.
"""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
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


Span = tuple[int, int]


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
    words: Callable[[], Iterable[str]] = tuple  # those that the part may be, less a key that was dropped


class Fault(NamedTuple):
    why: Why
    start: int
    end: int


class Reading:
    __slots__ = ("_names", "_parts", "_spans", "faults", "last", "rarity", "text", "words")

    def __init__(
        self, text: str, names: Sequence[str], spans: Sequence[Span] | re.Match[str], last: Mapping[str, str]
    ) -> None:
        self.text, self._names, self._spans = text, names, spans
        self.last = last  # the text of the last part of each name, in the order of their first
        self.faults: tuple[Fault, ...] = ()
        self.rarity = 0  # of its sound forms: each point makes it ten times less likely
        self.words = 0  # how many of the parts are a library's own words before the number
        self._parts: Sequence[Part] = ()

    @property
    def parts(self) -> Sequence[Part]:
        """They are slow to make, and most numbers are checked without them."""
        if not self._parts:
            spans = self._spans.regs[1:] if isinstance(self._spans, re.Match) else self._spans
            self._parts = [
                Part(name, start, end, self.text[start:end])
                for name, (start, end) in zip(self._names, spans, strict=True)
                if start < end
            ]
        return self._parts

    @property
    def well_formed(self) -> bool:
        return all(fault.why.grade == "style" for fault in self.faults)

    @property
    def is_legible(self) -> bool:
        """Whether the reader knows what was meant, whatever faults it has."""
        return not self.faults or all(fault.why.grade for fault in self.faults)

    def part(self, name: str) -> str:
        return next((part.text for part in self.parts if part.name == name), "") if name in self.last else ""


Test = Callable[[Mapping[str, str]], Why | int | None]  # takes the last parts; gives a fault, or a rarity
Holds = Callable[[Mapping[str, str]], bool]


class Step(NamedTuple):
    example: str  # a number in which this step reads what stands between « and »; a test reads it
    name: str
    pattern: str  # its one group is the part
    then: str
    check: Why | Test | None = None
    rarity: int = 0


class UsualForm(NamedTuple):
    """One pattern for a whole number, which saves a tenth of a check of real records.

    A test holds it to the reading that the steps would give.
    """

    names: Sequence[str]  # of its groups' parts, any of which may be absent
    pattern: str
    holds: Holds = bool


def otherwise(state: str) -> Step:
    """Go on as another state would. Sharing its steps so is quicker to compile than repeating them."""
    return Step("", "", "()", state)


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
        self._every = [Step("", "", r"(^GAP+|GAP+(?=GAP|$))", name, STRAY_SPACE), *steps]
        self._every.append(Step("", "other", r"GAP?(WORD)", name, _UNEXPECTED))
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
    def __init__(
        self,
        states: Mapping[str, Sequence[Step]],
        unfinished: Mapping[str, Why],
        *usual_forms: UsualForm,
        usual_words: Collection[str] = (),
    ) -> None:
        """`unfinished` gives the states in which no number ends. `usual_words` may stand before a number."""
        self.states, self.usual_words = states, usual_words
        built: dict[str, _State] = {}
        built |= {name: _State(name, steps, unfinished.get(name), built) for name, steps in states.items()}
        self._start, self.usual_forms = built["start"], usual_forms

    def read_usual(self, text: str) -> Reading | None:
        for names, form, holds in self.usual_forms:
            if match := pattern(form).fullmatch(text):
                last = {name: part for name, part in zip(names, match.groups(), strict=True) if part}
                return Reading(text, names, match, last) if holds(last) else None
        return None

    def read(self, text: str) -> Reading:
        names: list[str] = []
        spans: list[Span] = []
        last: dict[str, str] = {}
        faults: tuple[Fault, ...] = ()
        state, at, size, rarity = self._start, 0, len(text), 0
        while at < size:
            match = state.choose(text, at)
            name, state, check, rare = state.steps[chosen := match.lastindex]
            start, at = span = match.span(chosen)
            if name:
                last[name] = text[start:at]
                names.append(name)
                spans.append(span)
            if check and (verdict := check(last)):
                if isinstance(verdict, Why):
                    faults += (Fault(verdict, start, at),)
                else:
                    rarity += verdict
            rarity += rare
        if state.unfinished:
            faults += (Fault(state.unfinished, spans[-1][0] if spans else 0, size),)
        reading = Reading(text, names, spans, last)
        reading.faults, reading.rarity = faults, rarity
        return reading


def display(text: str) -> str:
    """Join a number's subfields as a catalog shows them."""
    return text.replace(BOUNDARY + ".", ".").replace(BOUNDARY, " ").strip()
