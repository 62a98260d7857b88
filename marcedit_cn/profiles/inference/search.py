"""Finding the field that stands for a copy, and the part that each of its subfields holds."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import sqrt
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.inference import signs
from marcedit_cn.profiles.inference.columns import Column, Table, is_local, spelling
from marcedit_cn.profiles.inference.kinds import condition_for, kinds_in, part_of
from marcedit_cn.profiles.inference.signs import FAIR, SLIGHT, STRONG, WEAK
from marcedit_cn.profiles.item_layout import ItemLayout, Part

_ENOUGH = 10  # fields, for weak signs to count
_CLOSE = 0.8  # of the best column's rank
_MARC21 = ("marc21-bib", "marc21-holdings")


class Found(NamedTuple):
    column: Column
    score: float
    rival: Column | None = None  # one that is nearly as likely, and has other values

    @property
    def rank(self) -> float:
        """Of two that are alike, the one that more items have is the one that the system keeps up."""
        return self.score * sqrt(self.column.fill)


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
    def may_be_item_field(self) -> bool:
        """Items with weak numbers or none still have a barcode and a place, and one of those is plain."""
        if self.is_item_field or not is_local(self.table.tag) or Part.LOCATION not in self.found:
            return self.is_item_field
        is_named_place = self.found[Part.LOCATION].column.share(signs.is_place) >= FAIR
        has_more = not self.found.keys().isdisjoint((Part.NUMBER, Part.COPY, Part.VOLUME, Part.STATUS))
        if is_named_place and has_more:
            barcode = self.support(Part.BARCODE)
            return barcode >= WEAK or (barcode >= SLIGHT and self.support(Part.NUMBER) >= WEAK)
        return self.support(Part.BARCODE) >= STRONG and len(self.table.rows) >= _ENOUGH

    @property
    def is_item_field(self) -> bool:
        """Many local fields have something like a number, or like a barcode. Few have two such things."""
        number, barcode, place = map(self.support, (Part.NUMBER, Part.BARCODE, Part.LOCATION))
        if not is_local(self.table.tag):
            return min(number, barcode) >= FAIR and max(number, barcode) >= STRONG and place > 0
        if len(self.table.rows) < _ENOUGH and self.score(Part.NUMBER) <= FAIR:
            return barcode >= STRONG + SLIGHT and place > 0
        mark = max(number, self.support(Part.VOLUME) * (barcode > FAIR + SLIGHT))
        has_both = (
            min(mark, barcode) >= SLIGHT and max(mark, barcode) >= FAIR and mark + barcode >= STRONG - SLIGHT
        )
        return has_both or (place > 0 and (number >= STRONG or barcode >= STRONG + SLIGHT))

    @property
    def weight(self) -> float:
        """A holdings field has a number too, and only an item has a barcode."""
        return sqrt(self.table.size) * (min(self.support(Part.NUMBER), 1) + 4 * self.support(Part.BARCODE))


def _differ(one: Column, other: Column) -> bool:
    """Some systems export a number twice, perhaps once with its volume."""
    theirs = {cell.row: spelling(cell.text) for cell in other.cells}
    pairs = [(spelling(cell.text), theirs[cell.row]) for cell in one.cells if cell.row in theirs]
    return 2 * sum(mine not in its and its not in mine for mine, its in pairs) > len(pairs) or not pairs


class _Search:
    """Each part takes the likeliest column that is left, the parts with the surest signs first."""

    def __init__(self, table: Table) -> None:
        self.free = table.columns()
        self.found: dict[Part, Found] = {}

    def take(self, part: Part, likeness: Callable[[Column], float], least: float) -> Column | None:
        likely = [Found(column, score) for column in self.free if (score := likeness(column)) >= least]
        if not likely:
            return None
        best, *others = sorted(likely, key=lambda each: -each.rank)
        close = (each.column for each in others if each.rank >= _CLOSE * best.rank)
        self.found[part] = best._replace(
            rival=next((each for each in close if _differ(each, best.column)), None)
        )
        self.free.remove(best.column)
        return best.column

    def take_number(self) -> None:
        """A constant is a number only as the first half of one. Otherwise the next likeliest is tried."""
        constants = []
        while number := self.take(Part.NUMBER, signs.as_number, 2 * SLIGHT):
            item = self.take(Part.ITEM, partial(signs.as_item_part, number=number), FAIR)
            if (item and item.fill >= FAIR * number.fill) or not signs.is_constant(number):
                break
            constants.append(self.found.pop(Part.NUMBER).column)
            self.free += [self.found.pop(Part.ITEM).column] if item else []
        self.free += constants

    def take_places(self) -> None:
        location = self.take(Part.LOCATION, signs.as_location, FAIR)
        library = location and self.take(
            Part.LIBRARY, lambda column: signs.as_library(column, location), FAIR
        )
        if (
            location and library and len(library.counts) > 2 * len(location.counts)
        ):  # a library has many places
            self.found |= {Part.LOCATION: self.found[Part.LIBRARY], Part.LIBRARY: self.found[Part.LOCATION]}


def _guess(table: Table) -> Guess:
    search = _Search(table)
    search.take(Part.SCHEME, signs.as_scheme, FAIR)
    search.take_number()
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


def _is_a_model(guess: Guess) -> bool:
    """Among several kinds, one may show weak signs by chance."""
    return guess.may_be_item_field and max(guess.support(Part.NUMBER), guess.support(Part.BARCODE)) > WEAK


def _follows(kind: Table, model: Guess) -> bool:
    """Whether fields of another kind have a barcode where the model has, or else a number."""
    columns = {column.code: column for column in kind.columns()}
    if barcodes := columns.get(model.layout.code(Part.BARCODE)):
        return barcodes.mean(signs.barcode_signs) >= SLIGHT
    numbers = columns.get(model.layout.code(Part.NUMBER))
    return bool(numbers and numbers.mean(signs.number_signs) >= SLIGHT)


def guess_from(table: Table) -> Guess:
    """The best layout for a tag, even if it is no item field. Its table holds only the copies."""
    kinds = kinds_in(table) if is_local(table.tag) else [table]
    common = [kind for kind in kinds if len(kind.rows) >= min(_ENOUGH, len(table.rows) * SLIGHT)]
    models = [guess for guess in map(_guess, common) if _is_a_model(guess)] if len(kinds) > 1 else []
    if not models:
        return _guess(table)
    model = max(models, key=lambda guess: guess.weight)
    copies, others = list[Field](), list[Field]()
    for kind in kinds:
        (copies if kind is model.table or _follows(kind, model) else others).extend(
            row.field for row in kind.rows
        )
    when = condition_for(copies, others)
    guess = _guess(part_of(table, [row for row in table.rows if when.holds(row.field)]))
    return guess._replace(layout=replace(guess.layout, when=when))
