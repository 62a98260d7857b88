"""What a source of evidence says that a piece of a number should be."""

from collections.abc import Iterator, Mapping
from enum import StrEnum
from typing import NamedTuple, Protocol

from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import Rule
from marcedit_cn.schemes.slots import Slot, Slots


class Bond(StrEnum):
    """Why the number should be just as a witness expects, to the last digit."""

    NONE = ""
    COPY = "its copy"  # which is no witness for the number, since a slip is copied too
    SERIES = "its series"  # with which it is classed
    RECORD = "its record"  # from which its date, volume and words are taken


class Witness(NamedTuple):
    rule: Rule
    clue: str  # its name in the table of weights
    slot: Slot
    expected: str  # folded
    says: str = ""  # a message, which may hold {mine} and {right}. With none, it raises no doubt of its own.
    details: Mapping[str, object] = {}
    speaker: FieldNumber | None = None  # if it is another of the record's numbers
    bond: Bond = Bond.NONE
    is_weak: bool = False  # sound numbers often differ from it, so alone it only hints at imported copy

    def agrees(self, slots: Slots) -> bool:
        return self.expected in slots[self.slot]


class Source(Protocol):
    """A module of evidence."""

    def may_object(self, number: FieldNumber, context: Context) -> bool:
        """Whether it may have something against a number. This is asked of every one, so it is quick."""

    def witnesses(self, number: FieldNumber, context: Context) -> Iterator[Witness]:
        """All that it knows, for the number as well as against."""
