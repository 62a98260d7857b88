"""Finding the field that stands for a copy, and the part that each of its subfields holds."""

from collections import Counter
from collections.abc import Callable
from math import sqrt
from typing import NamedTuple

from marcedit_cn.profiles.inference import signs
from marcedit_cn.profiles.inference.columns import Column, Table, is_local
from marcedit_cn.profiles.inference.signs import FAIR, SLIGHT, STRONG, WEAK
from marcedit_cn.profiles.item_layout import ItemLayout, Part

_ENOUGH = 10  # fields, for weak signs to count
_MARC21 = ("marc21-bib", "marc21-holdings")


class Found(NamedTuple):
    column: Column
    score: float


class Guess(NamedTuple):
    table: Table
    layout: ItemLayout
    found: dict[Part, Found]

    def score(self, part: Part) -> float:
        return self.found[part].score if part in self.found else 0

    def support(self, part: Part) -> float:
        """A subfield that few of the fields have can look like anything."""
        return self.found[part].score * self.found[part].column.fill if part in self.found else 0

    @property
    def is_item_field(self) -> bool:
        """Many local fields have something like a number, or like a barcode. Few have two such things."""
        number, barcode, place = map(self.support, (Part.NUMBER, Part.BARCODE, Part.LOCATION))
        if not is_local(self.table.tag):
            return min(number, barcode) >= FAIR and max(number, barcode) >= STRONG and place > 0
        if len(self.table.rows) < _ENOUGH and self.score(Part.NUMBER) <= FAIR:
            return barcode >= STRONG + SLIGHT and place > 0
        mark = max(number, self.support(Part.VOLUME) * (barcode > FAIR + SLIGHT))
        has_both = min(mark, barcode) >= SLIGHT and mark + barcode >= STRONG - SLIGHT
        return has_both or (place > 0 and (number >= STRONG or barcode >= STRONG + SLIGHT))

    @property
    def weight(self) -> float:
        """A holdings field has a number too, and only an item has a barcode."""
        return sqrt(self.table.size) * (min(self.support(Part.NUMBER), 1) + 4 * self.support(Part.BARCODE))


class _Search:
    """Each part takes the likeliest column that is left, the parts with the surest signs first."""

    def __init__(self, table: Table) -> None:
        self.free = table.columns()
        self.found: dict[Part, Found] = {}

    def take(self, part: Part, likeness: Callable[[Column], float], least: float) -> Column | None:
        likely = [Found(column, score) for column in self.free if (score := likeness(column)) >= least]
        if not likely:
            return None
        # Of two that are alike, the one that more items have is the one that the system keeps up.
        best = self.found[part] = max(likely, key=lambda each: each.score * sqrt(each.column.fill))
        self.free.remove(best.column)
        return best.column

    def take_places(self) -> None:
        location = self.take(Part.LOCATION, signs.as_location, FAIR)
        library = location and self.take(
            Part.LIBRARY, lambda column: signs.as_library(column, location), FAIR
        )
        if (
            location and library and len(library.counts) > 2 * len(location.counts)
        ):  # a library has many places
            self.found |= {Part.LOCATION: self.found[Part.LIBRARY], Part.LIBRARY: self.found[Part.LOCATION]}


def guess_from(table: Table) -> Guess:
    """The best layout for a tag, even if it is no item field."""
    search = _Search(table)
    search.take(Part.SCHEME, signs.as_scheme, FAIR)
    if number := search.take(Part.NUMBER, signs.as_number, 2 * SLIGHT):
        search.take(Part.ITEM, lambda column: signs.as_item_part(column, number), FAIR)
    search.take(Part.VOLUME, signs.as_volume, WEAK + SLIGHT)
    search.take(Part.BARCODE, signs.as_barcode, 2 * SLIGHT)
    search.take(Part.COPY, signs.as_copy, WEAK)
    search.take(Part.STATUS, signs.as_status, FAIR)
    search.take(Part.PREFIX, signs.as_prefix, FAIR)
    search.take_places()
    kind = Counter(row.book.kind for row in table.rows).most_common(1)[0][0]
    codes = {part: found.column.code for part, found in search.found.items()}
    others = "".join(column.code for column in search.free if signs.is_code(column))
    return Guess(
        table, ItemLayout(table.tag, _MARC21 if kind in _MARC21 else (kind,), codes, others), search.found
    )
