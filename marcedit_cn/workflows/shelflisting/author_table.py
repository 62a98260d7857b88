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

_NAME, _BETWEEN, _MARK = r"(?P<name>\D+?)", r'[\s,;|"]+', r"(?P<mark>[A-Za-z]{0,3}[0-9]{1,5})"
_LAYOUTS = (re.compile(_NAME + _BETWEEN + _MARK), re.compile(_MARK + _BETWEEN + _NAME))  # Dick,548; D548 Dick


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


def _row(line: str) -> tuple[str, str] | None:
    found = next(filter(None, (layout.fullmatch(line) for layout in _LAYOUTS)), None)
    if not found or not filing_form(found["name"])[:1].isalpha():
        return None
    return found["name"], found["mark"]


@lru_cache(maxsize=2)
def _read(path: Path, _state: tuple[int, int]) -> AuthorTable:
    """Whatever stands above the first name is a title, or the columns' headings."""
    rows = []
    for number, cells in enumerate(read_cells(path.read_bytes(), path.name), 1):
        line = " ".join(re.sub(r"^([A-Z]) (?=\d+$)", r"\1", cell) if cells[1:] else cell for cell in cells)
        line = line.strip(' ,;|"')
        if row := _row(line):
            rows.append(row)
        elif rows and line and not line.startswith("#"):
            raise InputError(
                _(
                    "Line {line} has “{text}”. It should have only a name and its number.",
                    line=number,
                    text=line[:40],
                )
            )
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
