"""Lists as people keep them: one value on each line, or a table, as CSV or in a workbook.

Rows are held as bytes, so that a list can be written out again just as it came. A workbook's are made CSV.
"""

import codecs
import csv
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc import encodings
from marcedit_cn.workflows.spreadsheets.workbook import is_workbook, sheets
from marcedit_cn.workflows.spreadsheets.writer import csv_text

_SEPARATORS = ",;\t|"
_NO_SEPARATOR = "\x1f"
_HEADER_WITHIN = 100  # rows
# Excel saves in the code page of its system. The one that gives the column's name is taken to be it.
_CODE_PAGES = (*encodings.TEXT_ENCODINGS[1:], "cp1253", "cp1255", "cp1256", "gbk", "cp932", "cp949", "big5")
_GUARDED = re.compile(r"=\"(.*)\"|'(.*)")  # two ways to keep a spreadsheet from making a number of a text


class NoColumnError(InputError):
    """The table has no column of the name, or is no table."""

    headings: Sequence[str] = ()  # those that it has


class ValueList(NamedTuple):
    values: list[str]  # one for each row; empty where the row has none
    rows: list[bytes]  # without their line breaks
    breaks: list[bytes]
    head: bytes = b""  # a table's title and header
    tail: bytes = b""
    wide: str = ""  # the encoding to write, if it is UTF-16 or UTF-32

    def written(self, order: Sequence[int]) -> bytes:
        """The list with its rows in this order. The line breaks stay where they were."""
        rows = (self.rows[at] + line_break for at, line_break in zip(order, self.breaks, strict=True))
        data = b"".join([self.head, *rows, self.tail])
        return data.decode("utf-8", "surrogatepass").encode(self.wide, "surrogatepass") if self.wide else data


def _narrowed(data: bytes, name: str) -> tuple[bytes, str]:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b\x08", b"{\\rtf")):
        raise InputError(
            _(
                "{file} is a workbook, a document or an archive of a kind that cannot be read here. "
                "Save it as .xlsx, as CSV or as plain text.",
                file=name,
            )
        )
    wide = encodings.wide_encoding(data)
    try:
        return (data.decode(wide, "surrogatepass").encode("utf-8", "surrogatepass") if wide else data), wide
    except UnicodeError:
        raise InputError(_("{file} is not valid {encoding}.", file=name, encoding=wide.upper())) from None


def read_lines(data: bytes, name: str) -> ValueList:
    """Each line keeps its bytes, but UTF-16 becomes UTF-8, a byte-order mark goes, and all end alike."""
    if is_workbook(data):
        cells = next(sheets(data, name), [])
        data = "".join("\t".join(" ".join(each.split()) for each in row) + "\n" for row in cells).encode()
    data = _narrowed(data, name)[0].removeprefix(codecs.BOM_UTF8)
    rows, encoding = data.splitlines(), encodings.text_encoding(data)
    line_break = b"\r\n" if b"\r\n" in data else b"\n"
    return ValueList([encodings.decode(row, encoding) for row in rows], rows, [line_break] * len(rows))


def read_cells(data: bytes, name: str) -> list[list[str]]:
    """The cells that are not empty in each line of a list that has no headings.

    A comma or a semicolon parts cells only if every line has one, since a value may hold it too.
    """
    if is_workbook(data):
        return [[value for cell in row if (value := _value(cell))] for row in next(sheets(data, name), [])]
    lines = [line.replace("\x1a", "") for line in read_lines(data, name).values]
    filled = [line for line in lines if line.strip()]
    common = (each for each in ",;" if all(re.search(rf"{each}(?! )", line) for line in filled))
    separator = "\t" if any("\t" in line for line in lines) else next(common, _NO_SEPARATOR)
    try:
        rows = [next(csv.reader([line], delimiter=separator), []) for line in lines]
    except csv.Error:  # a line of megabytes
        rows = [line.split(separator) for line in lines]
    return [[value for cell in row if (value := _value(cell))] for row in rows]


class _Header(NamedTuple):
    separator: str
    encoding: str
    cells: list[str]
    row: int  # from 1
    end: int  # the line after it
    places: list[int]  # of the cells that have the name


class Table(NamedTuple):
    """The rows under a table's headings."""

    headings: list[str]
    cells: list[list[str]]
    first_row: int  # the number that a spreadsheet gives the first of them
    listing: ValueList  # of the column by which the headings were found

    def heading(self, *names: str) -> str:
        """The first of these that the table has, in any letter case, as the table spells it; or empty."""
        spelled = {_folded(each): each for each in reversed(self.headings) if each}
        found = (name if name in self.headings else spelled.get(_folded(name)) for name in names if name)
        return next(filter(None, found), "")

    def column(self, heading: str) -> list[str]:
        """With no heading, an empty value for each row."""
        at = self.headings.index(heading) if heading else -1
        return [_value(row[at]) if 0 <= at < len(row) else "" for row in self.cells]


def read_table(data: bytes, name: str, *columns: str) -> ValueList:
    """The values under the first of `columns` that the table has, in any letter case."""
    return find_table(data, name, *columns).listing


def find_table(data: bytes, name: str, *columns: str) -> Table:
    """The table that has one of `columns`. In a workbook, it may be on any sheet."""
    if not is_workbook(data):
        return _text_table(data, name, columns)
    failures = []
    for rows in sheets(data, name):
        try:
            return _text_table(csv_text(rows).encode("utf-8-sig", "replace"), name, columns)
        except NoColumnError as error:
            failures.append(error)
    raise max(
        failures, key=lambda each: len(each.headings), default=NoColumnError(_("{file} is empty.", file=name))
    )


def _text_table(data: bytes, name: str, columns: Sequence[str]) -> Table:
    data, wide = _narrowed(data, name)
    body = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    lines = body.splitlines(keepends=True)
    header = _find_header(lines, encodings.text_encoding(body), name, columns)
    if len(header.places) > 1:
        raise several_columns(name, header.cells[header.places[0]])
    (place,) = header.places
    found, rows, breaks, start = [], [], [], header.end
    try:
        for cells, count in _rows(lines[start:], header.separator, header.encoding):
            raw = b"".join(lines[start : header.end + count])
            found.append(cells)
            rows.append(raw.rstrip(b"\r\n"))
            breaks.append(raw[len(rows[-1]) :])
            start = header.end + count
    except csv.Error:
        raise InputError(
            _("{file}, line {line}: a quotation mark is never closed.", file=name, line=start + 1)
        ) from None
    mark = codecs.BOM_UTF8 if data.startswith(codecs.BOM_UTF8) else b""
    tail = b"\x1a" if data.endswith(b"\x1a") else b""
    values = [_value(cells[place]) if place < len(cells) else "" for cells in found]
    listing = ValueList(values, rows, breaks, mark + b"".join(lines[: header.end]), tail, wide)
    return Table([*map(_value, header.cells)], found, header.row + 1, listing)


def several_columns(name: str, heading: str) -> InputError:
    return InputError(_("{file} has several columns called “{column}”.", file=name, column=heading))


def _rows(lines: list[bytes], separator: str, encoding: str) -> Iterator[tuple[list[str], int]]:
    """Each row's cells, and how many lines have been read by its end. A cell may span lines."""

    def texts() -> Iterator[str]:
        yield from (encodings.decode(line, encoding) for line in lines)
        yield "\n"  # it joins the last row only if that is left open

    reader, done = csv.reader(texts(), delimiter=separator, skipinitialspace=True), 0
    while done < len(lines):
        cells, done = next(reader), reader.line_num
        if done > len(lines):
            raise csv.Error
        yield cells, done


def _value(cell: str) -> str:
    text = cell.strip()
    return (guarded[1] or guarded[2] or "") if (guarded := _GUARDED.fullmatch(text)) else text


def _folded(heading: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", _value(heading)).casefold().replace("’", "'").split())


def _find_header(lines: list[bytes], encoding: str, name: str, columns: Sequence[str]) -> _Header:
    wanted, widest = [*filter(None, map(_folded, columns))], list[str]()
    for candidate in (encoding, *_CODE_PAGES) if encoding == "cp1252" else (encoding,):
        found = []
        for separator in _SEPARATORS:
            with suppress(csv.Error):  # under the wrong separator, quotation marks do not pair
                for row, (cells, end) in enumerate(
                    islice(_rows(lines, separator, candidate), _HEADER_WITHIN), 1
                ):
                    folded = [*map(_folded, cells)]
                    if first := next((each for each in wanted if each in folded), ""):
                        places = [at for at, each in enumerate(folded) if each == first]
                        exact = [at for at in places if cells[at].strip() in columns]
                        found.append(_Header(separator, candidate, cells, row, end, exact or places))
                    if candidate == encoding and _filled(cells) > _filled(widest):
                        widest = cells
        if found:
            # A title may be the very name of the column, but it stands alone in its row.
            best = min(found, key=lambda each: (_filled(each.cells) < 2, each.end, -len(each.cells)))
            return best if len(best.cells) > 1 else best._replace(separator=_NO_SEPARATOR)
    if not widest:
        raise NoColumnError(_("{file} is empty.", file=name))
    headings = ", ".join(f"“{cell.strip()[:40]}”" for cell in widest[:30] if cell.strip())
    error = NoColumnError(
        _(
            "{file} has no column “{column}”. It has: {headings}.",
            file=name,
            column=columns[0],
            headings=headings,
        )
    )
    error.headings = [cell.strip() for cell in widest if cell.strip()]
    raise error


def _filled(cells: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)
