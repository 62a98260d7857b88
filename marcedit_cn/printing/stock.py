"""Label stock, and where each label goes on a roll or a sheet. Lengths are in millimetres."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _

PAPERS = {"letter": (215.9, 279.4), "a4": (210.0, 297.0)}
LIMITS = {
    "width": (8, 200),
    "height": (8, 200),
    "left": (0, 100),
    "top": (0, 100),
    "across": (0, 50),
    "down": (0, 50),
    "columns": (0, 30),
    "rows": (0, 40),
}
POINTS = (5, 36)
_SLACK = 0.01

Lines = Sequence[str]
Corner = tuple[float, float]
Page = list[tuple[Corner, Lines]]


class Lettering(NamedTuple):
    points: float = 11.0  # the most: a label that needs it gets less
    centred: bool = False


@dataclass(frozen=True)
class Stock:
    paper: str = "roll"
    width: float = 25.0
    height: float = 38.0
    left: float = 8.0  # a sheet's margins
    top: float = 12.0
    across: float = 3.0  # the gaps between a sheet's labels
    down: float = 0.0
    columns: int = 0  # 0 is as many as fit
    rows: int = 0

    @property
    def page(self) -> tuple[float, float]:
        return PAPERS.get(self.paper, (self.width, self.height))

    def places(self) -> list[Corner]:
        """The top left corner of each label on a page, row by row; none if the margins leave no room."""
        if self.paper not in PAPERS:
            return [(0, 0)]

        def starts(length: float, margin: float, size: float, gap: float, most: int) -> list[float]:
            count = int((length - margin + gap + _SLACK) // (size + gap))
            return [margin + at * (size + gap) for at in range(min(count, most or count))]

        columns = starts(self.page[0], self.left, self.width, self.across, self.columns)
        rows = starts(self.page[1], self.top, self.height, self.down, self.rows)
        return [(x, y) for y in rows for x in columns]

    def pages(self, labels: Sequence[Lines], used: int = 0) -> list[Page]:
        """`used` is how many labels of the first sheet are gone already."""
        places = self.places()
        if not places:
            raise InputError(_("No label of this size fits on the sheet within its margins."))
        pages: list[Page] = []
        for at, lines in enumerate(labels, used % len(places)):
            if not pages or not at % len(places):
                pages.append([])
            pages[-1].append((places[at % len(places)], lines))
        return pages
