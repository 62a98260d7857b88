"""What a source of evidence says that a piece of a number should be."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, Protocol

from marcedit_cn.rules.machinery.number import NumberPlace
from marcedit_cn.rules.registry import Rule


class Witness(NamedTuple):
    """It agrees with a number that has `expected` in that slot. See schemes/slots.py."""

    rule: Rule
    slot: str
    expected: str
    points: float  # 3 make a warning, and 2 a hint
    says: str  # a message, which may hold {mine} and {right}
    details: Mapping[str, object] = {}
    loose: bool = False  # whether the two may well differ in a last digit, as shelf lists do
    insists: str = ""  # the severity of a difference that no slip explains


class Source(Protocol):
    """A module of evidence."""

    def doubts(self, place: NumberPlace) -> bool:
        """Whether it may have something against a number. This is asked of every one, so it is quick."""

    def witnesses(self, place: NumberPlace) -> Iterator[Witness]:
        """All that it knows, for the number as well as against."""
