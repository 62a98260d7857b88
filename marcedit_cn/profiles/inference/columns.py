"""A sample's fields of one tag as a table: a column for each subfield code, each value beside its book."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.kinds import kind_of
from marcedit_cn.marc.record import Record
from marcedit_cn.schemes.reading import display
from marcedit_cn.schemes.sierra_marks import unmarked

_MOST_OF_A_RECORD = 8  # or one long serial would speak for the whole file
_SMALL_SAMPLE = 60  # fields, which a file of few records may give from those that it has
_FEW = 6
_CLASS_TAGS = frozenset(("050", "055", "060", "070", "080", "082", "086", "090", "092", "096", "099"))
_CLASS_TAGS |= {"675", "676", "680"}
_OWN_NUMBERS = {"852": "hij"} | {f"09{digit}": "abc" for digit in range(10)}  # and their codes
_ID_TAGS = frozenset(("010", "020", "022", "024", "035", "073"))
_HEADINGS = {
    "marc21": frozenset(("100", "110", "111", "245", "600")),
    "unimarc": frozenset(("200", "700", "710")),
}
_CLASS = re.compile(r"[A-Za-z]{1,3} ?\d+|\d{3}")


def spelling(text: str) -> str:
    """Letters and digits alone, in capitals and without accents."""
    return re.sub(r"[^A-Z\d]", "", unicodedata.normalize("NFKD", text).upper())


class Book:
    """What the rest of a record says that an item may repeat."""

    def __init__(self, record: Record) -> None:
        self.record, self.kind = record, kind_of(record)

    @cached_property
    def classes(self) -> list[str]:
        return [
            spelling(found[0])
            for each in self.record.values(_CLASS_TAGS, "a")
            if (found := _CLASS.match(each))
        ]

    @cached_property
    def shelf_marks(self) -> dict[str, str]:
        """The library's own numbers, whatever their scheme, each with its tag."""
        fields = self.record.fields(_OWN_NUMBERS)
        return {spelling("".join(each.values(_OWN_NUMBERS[each.tag]))): each.tag for each in fields}

    @cached_property
    def names(self) -> list[str]:
        """What a book mark is taken from: the author, or the title with or without its article."""
        headings = self.record.values(_HEADINGS[self.kind.partition("-")[0]], "a")
        return [
            spelling(each)
            for heading in headings
            for each in (heading, *re.split("[ ']", heading, maxsplit=1)[1:])
        ]

    @cached_property
    def identifiers(self) -> set[str]:
        texts = (self.record.control("001"), *self.record.values(_ID_TAGS, "a"))
        return {digits.lstrip("0") for text in texts for digits in re.findall(r"\d{5,}", text)}


class Row(NamedTuple):
    field: Field
    book: Book
    position: int


class Cell(NamedTuple):
    text: str
    row: Row


class Column:
    def __init__(self, code: str, rows: list[Row]) -> None:
        self.code = code
        self.cells = [
            Cell(text, row) for row in rows if (text := display(unmarked(row.field.get(code).strip())))
        ]
        self.counts = Counter(cell.text for cell in self.cells)
        self.fill = len(self.cells) / len(rows)

    def mean(self, sign: Callable[[Cell], float]) -> float:
        return sum(map(sign, self.cells)) / len(self.cells)

    def share(self, test: Callable[[str], object]) -> float:
        return sum(count for text, count in self.counts.items() if test(text)) / len(self.cells)

    @property
    def uniqueness(self) -> float:
        """1 if no two copies have the same value."""
        return len(self.counts) / len(self.cells)

    @cached_property
    def books(self) -> int:
        return len({cell.row.book for cell in self.cells})

    @property
    def variety(self) -> float:
        """1 if no two books have the same value; near 0 for a code."""
        return min(len(self.counts) / self.books, 1)


class Table(NamedTuple):
    tag: str
    rows: list[Row]
    size: int  # how many fields the rows were taken from

    @property
    def may_hold_items(self) -> bool:
        """An item has a number, a barcode and a place; in a local tag, two of them will do."""
        is_wide = 2 * sum(len(row.field.subfields) > 2 for row in self.rows) >= len(self.rows)
        return self.tag not in _CLASS_TAGS and (is_local(self.tag) or is_wide)

    def first_few(self) -> list[Row]:
        """One from each of the first records, and then the first to have each subfield that those lack."""
        shown = list({row.book: row for row in reversed(self.rows)}.values())[::-1][:_FEW]
        shown += [row for row in self.rows if row not in shown][: _FEW - len(shown)]
        for column in self.columns():
            if not any(row.field.get(column.code).strip() for row in shown):
                shown.append(column.cells[0].row)
        return shown

    def columns(self) -> list[Column]:
        codes = dict.fromkeys(
            code for row in self.rows for code, value in row.field.subfields if value.strip()
        )
        return [column for code in codes if code.isalnum() and (column := Column(code, self.rows)).cells]


def is_local(tag: str) -> bool:
    """Tags with a 9 are left to local use, though OCLC has taken some. Systems also adapt 852 and 876."""
    is_free = not tag.isdigit() or "9" in tag or tag == "852" or "870" <= tag <= "879"
    return is_free and tag not in ("019", "029", "490", "891", "938")


def tables_of(records: Sequence[Record]) -> list[Table]:
    rows, sizes = dict[str, list[Row]](), Counter[str]()
    most = max(_MOST_OF_A_RECORD, _SMALL_SAMPLE // max(len(records), 1))
    for record in records:
        book, positions = Book(record), dict[str, list[int]]()
        for at, tag in enumerate(record.tags):
            positions.setdefault(tag, []).append(at)
        for tag, every in positions.items():
            some = (Row(record.field(at), book, at) for at in every[:: (len(every) - 1) // most + 1])
            if found := [row for row in some if len(row.field.subfields) > 1]:
                rows.setdefault(tag, []).extend(found)
                sizes[tag] += len(every)
    return [Table(tag, rows[tag], sizes[tag]) for tag in sorted(rows)]
