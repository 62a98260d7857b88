"""A label, what must be said about it, and a copy that gets none."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple


class Concern(Enum):
    DOUBT = auto()  # the label may be wrong, so printing asks first
    REMARK = auto()  # it follows from the library's own choices and customs


class Notice(NamedTuple):
    text: str
    concern: Concern = Concern.DOUBT


class Label(NamedTuple):
    record: int  # or the row of a typed list
    id: str
    position: int  # of the copy's field, or else of the number's; negative for a typed number
    tag: str  # of the field that gave the number; empty for a typed one
    barcode: str
    lines: list[str]
    notices: tuple[Notice, ...] = ()
    number_position: int = -1  # of the field that gave the number
    places: tuple[str, ...] = ()  # the codes of its library and location

    @property
    def doubts(self) -> list[str]:
        return [notice.text for notice in self.notices if notice.concern is Concern.DOUBT]


class Skipped(NamedTuple):
    record: int | None  # None for a barcode that no record has
    barcode: str
    reason: str


class LabelSet(NamedTuple):
    labels: list[Label]
    skipped: list[Skipped]


def together(parts: Iterable[LabelSet]) -> LabelSet:
    made = LabelSet([], [])
    for labels, skipped in parts:
        made.labels.extend(labels)
        made.skipped.extend(skipped)
    return made
