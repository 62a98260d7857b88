"""What a source of evidence says that a piece of a number should be."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, Protocol

from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.place import NumberPlace
from marcedit_cn.rules.registry import Finding, Rule


class Clash(NamedTuple):
    """What other records say of a number. It names the number, so it lapses as soon as that is edited."""

    tag: str
    number: str
    kin: str  # what the records have in common: number, series, subject, title, letters, class or marks
    other: str  # what they have in its place; for the same number, the other title
    figure: int  # how many they are; for the same number, the other record's (0 in the library's list)
    listed: int = 0  # how many of them are in the library's list


class Case:
    """A record being checked."""

    __slots__ = ("clashes", "found", "full", "numbers", "profile", "record", "tags", "unread")

    def __init__(self, record: Record, profile: Profile, clashes: Sequence[Clash]) -> None:
        self.record, self.profile, self.clashes = record, profile, clashes
        self.full = profile.is_full(record.leader)
        self.tags = record.tagged(profile.tags)
        self.found: dict[int | None, list[Finding]] = {}  # by the field's position
        self.numbers: list[NumberPlace] = []  # those that may speak of the others
        self.unread: dict[str, str] = {}  # the numbers that have no scheme, folded, with their tags


Trial = tuple[Case, NumberPlace, list[Finding]]  # a number, with the list that its findings go to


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

    def doubts(self, case: Case, place: NumberPlace) -> bool:
        """Whether it may have something against a number. This is asked of every one, so it is quick."""

    def witnesses(self, case: Case, place: NumberPlace) -> Iterator[Witness]:
        """All that it knows, for the number as well as against."""
