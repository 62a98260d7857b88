"""Spine labels: which to make, and where each goes on a roll or a sheet. Lengths are in millimetres."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import NamedTuple

from marcedit_cn.document.parcel import Parcel
from marcedit_cn.workflows.summary import entries, leading

PAPERS = {"letter": (215.9, 279.4), "a4": (210.0, 297.0)}
LIMITS = {
    "width": (8, 200),
    "height": (8, 200),
    "points": (5, 36),
    "left": (0, 100),
    "top": (0, 100),
    "across": (0, 50),
    "down": (0, 50),
}


class Label(NamedTuple):
    record: int
    lines: list[str]


@dataclass(frozen=True)
class Stock:
    """The labels being printed on."""

    paper: str = "roll"
    width: float = 25.0
    height: float = 38.0
    points: float = 11.0
    left: float = 8.0  # a sheet's margins
    top: float = 12.0
    across: float = 3.0  # the gaps between a sheet's labels
    down: float = 0.0

    @classmethod
    def from_settings(cls, stored: Mapping[str, str]) -> "Stock":
        values = {}
        for name, (least, most) in LIMITS.items():
            try:
                value = float(stored[name])
            except (KeyError, ValueError):
                continue
            if least <= value <= most:
                values[name] = value
        return cls(stored["paper"] if stored.get("paper") in PAPERS else "roll", **values)

    def to_settings(self) -> dict[str, str]:
        return {name: str(value) for name, value in asdict(self).items()}

    @property
    def page(self) -> tuple[float, float]:
        return PAPERS.get(self.paper, (self.width, self.height))

    def places(self) -> list[tuple[float, float]]:
        """The top left corner of each label on a page, row by row."""
        if self.paper not in PAPERS:
            return [(0, 0)]

        def starts(length: float, margin: float, size: float, gap: float) -> list[float]:
            count = int((length - margin + gap + 0.01) // (size + gap))
            return [margin + at * (size + gap) for at in range(max(count, 1))]

        columns = starts(self.page[0], self.left, self.width, self.across)
        return [(x, y) for y in starts(self.page[1], self.top, self.height, self.down) for x in columns]


def labels_in(tag: str, parcel: Parcel) -> list[Label]:
    """One label for each record that has the tag; with no tag, from the number that the record list shows."""
    labels = []
    for index, record, profile in parcel.records():
        entry = leading(each for each in entries(record, profile) if tag in ("", each.field.tag))
        if entry and (lines := entry.number.label_lines()):
            labels.append(Label(index, lines))
    return labels
