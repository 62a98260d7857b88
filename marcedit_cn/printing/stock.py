"""Label stock, and where each label goes on a roll or a sheet. Lengths are in millimetres."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import dist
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
_SAME_LABEL = 0.6  # a label's size is often given to the nearest millimetre

Lines = Sequence[str]
Corner = tuple[float, float]
Page = list[tuple[Corner, Lines]]


class Margins(NamedTuple):
    left: float = 0
    top: float = 0
    right: float = 0
    bottom: float = 0


# What a LabelWriter cannot reach on each size of roll: the ImageableArea of Dymo's CUPS driver.
_ROLL_MARGINS = {
    (25.4, 38.1): Margins(1.44, 5.76, 1.02, 1.53),
    (25.4, 25.4): Margins(1.44, 2.54, 1.02, 1.53),
    (25.4, 54.0): Margins(1.44, 2.29, 1.02, 1.85),
    (57.15, 31.75): Margins(1.02, 1.53, 1.02, 1.53),
}
_SHEET_MARGINS = Margins(*[25.4 / 6] * 4)  # the sixth of an inch that most office printers leave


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

    @property
    def unreachable(self) -> Margins:
        """The edges of the page that the stock's printer cannot print on, as far as they are known."""
        if self.paper in PAPERS:
            return _SHEET_MARGINS
        return next(
            (margins for size, margins in _ROLL_MARGINS.items() if dist(size, self.page) < _SAME_LABEL),
            Margins(),
        )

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
        if not 0 <= used < len(places):
            raise InputError(_("The first label must be from 1 to {most} on this stock.", most=len(places)))
        pages: list[Page] = []
        for at, lines in enumerate(labels, used):
            if not pages or not at % len(places):
                pages.append([])
            pages[-1].append((places[at % len(places)], lines))
        return pages


# Each id's name and measures. docs/reference/labels.md says where the measures come from.
STOCKS = {
    "dymo-30347": ("Dymo 30347", Stock("roll", 25.4, 38.1)),
    "dymo-30332": ("Dymo 30332", Stock("roll", 25.4, 25.4)),
    "dymo-30336": ("Dymo 30336", Stock("roll", 25.4, 54.0)),
    "dymo-30334": ("Dymo 30334, 11354", Stock("roll", 57.15, 31.75)),
    "demco-14942260": ("Demco WS14942260", Stock("letter", 38.1, 25.4, 6.35, 12.7, 1.59, 0, 5, 10)),
    "ol28": ("Online Labels OL28", Stock("letter", 19.05, 25.4, 10.23, 12.7, 3.0, 0, 9, 10)),
    "ol114": ("Online Labels OL114", Stock("letter", 25.4, 50.8, 6.35, 12.7, 0, 0, 8, 5)),
    "avery-5160": ("Avery 5160", Stock("letter", 66.68, 25.4, 4.76, 12.7, 3.17, 0, 3, 10)),
    "avery-5167": ("Avery 5167", Stock("letter", 44.45, 12.7, 7.14, 12.7, 7.94, 0, 4, 20)),
    "avery-l7651": ("Avery L7651", Stock("a4", 38.1, 21.2, 4.7, 10.9, 2.5, 0, 5, 13)),
    "avery-l7654": ("Avery L7654", Stock("a4", 45.7, 25.4, 10.0, 22.0, 2.8, 0, 4, 10)),
}


def stock_id(stock: Stock) -> str:
    """The named stock that has these measures, if any."""
    shapes = {
        name: (each.page, each.width, each.height, each.places())
        for name, (_title, each) in (STOCKS | {"": ("", stock)}).items()
    }
    return next(name for name, shape in shapes.items() if shape == shapes[""])
