"""What a source of evidence says that a portion of a number should be."""

from collections.abc import Iterator, Mapping
from enum import StrEnum
from typing import NamedTuple, Protocol

from marcedit_cn.rules.evidence.clues import Clues, Testimony
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import Finding, Rule
from marcedit_cn.schemes.portions import Portion, Portions


class Bond(StrEnum):
    """What ties a number to a witness. Each bond allows other differences to be made on purpose."""

    COPY = "its copy"  # which is no witness for the number, since a slip is copied too
    SERIES = "its series"  # with which it is classed
    RECORD = "its record"  # from which its date and volume are taken
    WORDS = "its words"  # which are spelled as the record or the language has them
    OTHER_NUMBER = "another number"  # of the same book, from another shelf list
    KIN = "its kin"
    SUBJECT = "its subject"
    HEADING = "its heading"  # from which its Cutter is made


class Witness(NamedTuple):
    rule: Rule
    bond: Bond
    testimony: Testimony
    portion: Portion
    expected: str  # folded
    says: str = ""  # a message, which may hold {mine} and {right}. With none, it raises no doubt of its own.
    details: Mapping[str, object] = {}  # for its message and its clues
    speaker: FieldNumber | None = None  # if it is another of the record's numbers
    is_weak: bool = False  # sound numbers often differ from it, so alone it only hints at imported copy

    def agrees(self, portions: Portions) -> bool:
        return self.expected in portions[self.portion]

    def prefers(self, one: Portions, other: Portions) -> bool:
        return self.agrees(one) and not self.agrees(other)


class Contradiction(NamedTuple):
    """A number is plainly at odds with something, though no slip may explain it."""

    finding: Finding
    clues: Clues


class Source(Protocol):
    """A module of evidence."""

    def may_object(self, number: FieldNumber, context: Context) -> bool:
        """Whether it may have something against a number. This is asked of every one, so it is quick."""

    def witnesses(self, number: FieldNumber, context: Context) -> Iterator[Witness]:
        """All that it knows, for the number as well as against."""
