"""SQLite as the indexes use it: for what can always be made again."""

import sqlite3
from collections.abc import Sequence
from itertools import chain

Packed = tuple[int, list[object]]  # the number of columns, and the cells of all the rows
_MOST_CELLS = 999  # that any SQLite takes in one statement


def packed(rows: Sequence[Sequence[object]]) -> Packed:
    return len(rows[0]) if rows else 0, list(chain.from_iterable(rows))


def _storable(cell: object) -> object:
    """A JSON file can spell half a surrogate pair, which UTF-8 cannot."""
    return cell.encode("utf-8", "replace").decode() if isinstance(cell, str) else cell


def insert(database: sqlite3.Connection, table: str, rows: Packed) -> None:
    """Many rows go in each statement, since after each the thread must wait its turn behind the window."""
    columns, cells = rows
    if not columns:
        return
    row, step = f"({', '.join('?' * columns)})", _MOST_CELLS // columns * columns
    for start in range(0, len(cells), step):
        some = cells[start : start + step]
        statement = f"INSERT OR REPLACE INTO {table} VALUES {', '.join([row] * (len(some) // columns))}"
        try:
            database.execute(statement, some)
        except UnicodeEncodeError:
            database.execute(statement, list(map(_storable, some)))


def new_database(path: str = "") -> sqlite3.Connection:
    """With no path, it is temporary, and goes to disk as it grows so that memory stays flat."""
    database = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
    database.text_factory = lambda data: data.decode("utf-8", "replace")
    try:
        database.executescript(
            "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;"
            "PRAGMA cache_size = -32768; PRAGMA temp_store = FILE"
        )
    except sqlite3.Error:
        database.close()  # or Windows cannot replace the damaged file
        raise
    return database
