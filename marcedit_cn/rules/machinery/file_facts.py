"""A record being checked."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.registry import Finding

if TYPE_CHECKING:
    from marcedit_cn.rules.machinery.number import NumberPlace


class Clash(NamedTuple):
    """What other records say of a number. It names the number, so it lapses as soon as that is edited."""

    tag: str
    number: str
    kin: str  # what the records have in common: number, series, subject, title, letters, class or marks
    other: str  # what they have in its place; for the same number, the other title
    figure: int  # how many they are; for the same number, the other record's (0 in the library's list)
    listed: int = 0  # how many of them are in the library's list


class Case:
    __slots__ = ("clashes", "found", "full", "numbers", "profile", "record", "tags", "unread", "with_fixes")

    def __init__(
        self, record: Record, profile: Profile, clashes: Sequence[Clash], fixes: bool = True
    ) -> None:
        """Without `fixes`, its findings have none, and no time goes in making and vetting them."""
        self.record, self.profile, self.clashes = record, profile, clashes
        self.with_fixes = fixes and not record.locked
        self.full = profile.is_full(record.leader)
        self.tags = record.tagged(profile.tags)
        self.found: dict[int | None, list[Finding]] = defaultdict(list)  # by the field's position
        self.numbers: list[NumberPlace] = []  # those that may speak of the others
        self.unread: dict[str, str] = {}  # the numbers that have no scheme, folded, with their tags
