"""An author table that the library supplies, such as Cutter-Sanborn, in two columns."""

import re
from bisect import bisect
from functools import lru_cache
from pathlib import Path

from marcedit_cn.errors import InputError, describe
from marcedit_cn.i18n import _
from marcedit_cn.schemes.cutter import filing_form
from marcedit_cn.workflows.shelflisting.fitting import FilingKey, filing_key
from marcedit_cn.workflows.spreadsheets.reader import read_cells

_NUMBER = re.compile(r"([A-Za-z]{0,3}) ?(\d{1,5})")


class AuthorTable:
    def __init__(self, rows: list[tuple[str, str]]) -> None:
        """Each row has the opening of a name, and its number with or without letters."""
        self._rows: list[tuple[FilingKey, str]] = sorted((filing_key((name,)), mark) for name, mark in rows)

    def __len__(self) -> int:
        return len(self._rows)

    def mark_for(self, heading: str) -> str:
        """That of the last line which does not file after the heading."""
        initial = filing_form(heading)[:1]
        at = bisect(self._rows, filing_key((heading,)), key=lambda row: row[0])
        for key, mark in (*self._rows[max(at - 1, 0) : at], *self._rows[at : at + 1]):
            if initial and key[0][0][:1] == initial:
                return (mark if mark[0].isalpha() else initial + mark).capitalize()
        raise InputError(_("The author table has no line for “{heading}”.", heading=heading))


def _line(cells: list[str]) -> tuple[str, str] | None:
    """Either column may come first. In plain text, spaces part them."""
    if len(cells) == 1:
        cells = cells[0].split(maxsplit=1) if _NUMBER.match(cells[0]) else cells[0].rsplit(maxsplit=1)
    for name, number in (cells, cells[::-1]) if len(cells) == 2 else ():
        if (
            (found := _NUMBER.fullmatch(number))
            and filing_form(name)[:1].isalpha()
            and not _NUMBER.fullmatch(name)
        ):
            return name, found[1] + found[2]
    return None


@lru_cache(maxsize=2)
def _read(path: Path, _state: tuple[int, int]) -> AuthorTable:
    rows = []
    for line, cells in enumerate(read_cells(path.read_bytes(), path.name), 1):
        if row := _line(cells):
            rows.append(row)
        elif cells and (rows or line > 1) and not cells[0].startswith("#"):  # the first may be a heading
            raise InputError(_("Line {line} does not have a name and a number.", line=line))
    if not rows:
        raise InputError(_("It has no line with a name and a number."))
    return AuthorTable(rows)


def load(path: Path) -> AuthorTable:
    """Raises InputError, which names the file and the line."""
    try:
        status = path.stat()
        return _read(path, (status.st_size, status.st_mtime_ns))
    except (InputError, OSError) as error:
        raise InputError(
            _("The author table {file} cannot be used. {cause}", file=path.name, cause=describe(error))
        ) from None
