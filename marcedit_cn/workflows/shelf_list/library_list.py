"""The library's own list: an export of its catalog, indexed once and kept in the cache."""

import hashlib
import os
import sqlite3
from collections.abc import Generator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from marcedit_cn.document import workers
from marcedit_cn.document.parcel import Overlay, Parcel, stream_parcels
from marcedit_cn.document.snapshot import scratch_folder
from marcedit_cn.errors import InputError
from marcedit_cn.fingerprint import program_fingerprint
from marcedit_cn.i18n import _
from marcedit_cn.marc.stream import RecordStream
from marcedit_cn.profiles.entries import entries
from marcedit_cn.rules.checker import Practice, load_profile
from marcedit_cn.workflows.shelf_list import books
from marcedit_cn.workflows.shelf_list.database import Packed, insert, new_database, packed
from marcedit_cn.workflows.shelf_list.list_tables import WHOLE_ROWS, create_tables, filling_statements
from marcedit_cn.workflows.shelf_list.rows import ShelfRow, rows_of

_MOST_KEPT = 8


def _rows(parcel: Parcel) -> tuple[Packed, Packed]:
    """Those of the numbers, and those of the books."""
    number_rows: list[ShelfRow] = []
    book_rows: list[books.BookRow] = []
    for index, record, profile in parcel.records():
        numbers = rows_of(-1 - index, record, profile, entries(record, profile))
        number_rows += numbers
        book_rows += books.book_rows(-1 - index, record, profile, numbers)
    return packed(number_rows), packed(book_rows)


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode("utf-8", "replace")).hexdigest()[:16]


def _kept_index(path: Path, practice: Practice) -> Path | None:
    """Its name changes with anything that the rows depend on."""
    folder, status = scratch_folder(), path.stat()
    profiles = [load_profile(name) for name in practice.profiles]
    layouts = [(tag, field.usages, field.prefixes) for each in profiles for tag, field in each.fields.items()]
    state = _digest((status.st_size, status.st_mtime_ns, layouts, program_fingerprint()))
    return (
        Path(folder, f"list-{_digest((path.resolve(), practice.profiles))}-{state}.sqlite")
        if folder
        else None
    )


def _reopened(index: Path) -> sqlite3.Connection | None:
    if not index.is_file():
        return None
    database = None
    try:
        database = new_database(str(index))
        database.execute("SELECT * FROM numbers, usual, books LIMIT 1").fetchall()
        index.touch()
    except (sqlite3.Error, OSError):  # a damaged index is made again
        if database:
            database.close()
        return None
    return database


def _build(database: sqlite3.Connection, path: Path, practice: Practice) -> Generator[float]:
    create_tables(database)
    database.execute(books.TABLE)
    with path.open("rb") as file:
        stream = RecordStream(file, path.name)
        size = stream.unpacked_size or path.stat().st_size
        parcels = stream_parcels(stream, Overlay(stream.format, practice._replace(forced="")))
        with closing(workers.run(_rows, parcels, size)) as results:
            for _parcel, (number_rows, book_rows) in results:
                insert(database, WHOLE_ROWS, number_rows)
                insert(database, "books", book_rows)
                yield min(stream.bytes_read / max(size, 1), 1)
    indexes = [books.LIST_INDEX, *map(books.index_on, books.SHARED)]
    for statement in (*filling_statements(), *indexes):
        yield 1
        database.execute(statement)


def _forget_others(index: Path) -> None:
    """An earlier state of the same list is of no more use, and neither is a list that is long unused."""
    with suppress(OSError):
        others = sorted(set(index.parent.glob("list-*.sqlite")) - {index}, key=os.path.getmtime, reverse=True)
        for at, other in enumerate(others):
            if at >= _MOST_KEPT or other.name[:21] == index.name[:21]:
                other.unlink()


def _opening(path: Path, practice: Practice, afresh: bool) -> Generator[float, None, sqlite3.Connection]:
    """Yields the fraction done, and returns the index. Raises OSError or InputError."""
    if path.exists() and not path.is_file():
        raise InputError(_("{file} is not a file.", file=path))
    index = _kept_index(path, practice)
    if index and not afresh and (database := _reopened(index)):
        return database
    # Another program sees only a whole index, and a build that is stopped leaves nothing.
    partial = index and index.with_suffix(f".{os.getpid()}-{id(index)}.part")
    database = new_database(str(partial or ""))
    try:
        yield from _build(database, path, practice)
        if not index or not partial:
            return database
        database.close()
        with suppress(PermissionError):  # on Windows, another program has made it first and is using it
            partial.replace(index)
    except BaseException as error:
        database.close()
        if isinstance(error, sqlite3.OperationalError):
            raise InputError(_("{file} cannot be indexed: {cause}", file=path.name, cause=error)) from None
        raise
    finally:
        if partial:
            partial.unlink(missing_ok=True)
    _forget_others(index)
    return new_database(str(index))


class LibraryList:
    def __init__(self, path: Path, practice: Practice) -> None:
        self._path, self._practice = path, practice
        self._database: sqlite3.Connection | None = None

    def loading(self, afresh: bool = False) -> Generator[float]:
        """Yields the fraction done. Raises OSError or InputError."""
        self._database = yield from _opening(self._path, self._practice, afresh)

    def rows(self, statement: str, values: Any = ()) -> list[Any]:
        """Checking a large index whole would take long, so it is made again when a query meets damage."""
        assert self._database
        try:
            return self._database.execute(statement, values).fetchall()
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorname not in ("SQLITE_CORRUPT", "SQLITE_NOTADB"):
                raise
        self.close()
        for _fraction in self.loading(afresh=True):
            pass
        return self._database.execute(statement, values).fetchall()

    def close(self) -> None:
        if self._database:
            self._database.close()
