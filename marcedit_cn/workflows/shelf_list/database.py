"""SQLite as the indexes use it: for what can always be made again."""

import json
import sqlite3
from collections.abc import Sequence

Packed = tuple[int, str]  # the number of columns, and the rows as JSON


def packed(rows: Sequence[Sequence[object]]) -> Packed:
    return len(rows[0]) if rows else 0, json.dumps(rows)


def insert(database: sqlite3.Connection, table: str, rows: Packed) -> None:
    columns, text = rows
    if columns:
        cells = ", ".join(f"json_extract(value, '$[{at}]')" for at in range(columns))
        database.execute(f"INSERT OR REPLACE INTO {table} SELECT {cells} FROM json_each(?)", [text])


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
