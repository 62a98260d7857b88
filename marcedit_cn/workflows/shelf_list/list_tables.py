"""The tables that are kept of a library's list. They hold less than a file's, and answer the same queries."""

import sqlite3
from collections.abc import Iterator

from marcedit_cn.rules.machinery.file_facts import Kin
from marcedit_cn.workflows.shelf_list.rows import COLUMNS, KIN, ShelfRow

WHOLE_ROWS = "temp.whole_rows"  # where they are gathered, until the list has been read

# A record's title is kept once. Its numbers stand in shelf order, and so need no index.
# What a number has in common with its kin is kept only as the counts in `usual`.
_KEPT = ("n", "position", "tag", "key", "prefix", "title", "entry", "by_series", "text", "numbering")
_SOURCES = {name: name for name in _KEPT} | {"work": "CASE WHEN is_own THEN work ELSE '' END"}
_VIEWED = ", ".join(
    f"{_SOURCES.get(name, repr(kind()))} AS {name}" for name, kind in ShelfRow.__annotations__.items()
)
_TABLES = f"""
CREATE TABLE titles (n INTEGER PRIMARY KEY, title, entry, work, numbering);
CREATE TABLE filed (
    key, n, position, tag, prefix, text, is_own, by_series, PRIMARY KEY (key, n, position)
) WITHOUT ROWID;
CREATE TABLE usual (kin, id, value, times, PRIMARY KEY (kin, id, value)) WITHOUT ROWID;
CREATE VIEW numbers AS SELECT {_VIEWED} FROM filed CROSS JOIN titles USING (n);
CREATE TABLE {WHOLE_ROWS} ({COLUMNS});
"""


def create_tables(database: sqlite3.Connection) -> None:
    database.executescript(_TABLES)


def filling_statements() -> Iterator[str]:
    """They fill the tables from the whole rows."""
    yield f"INSERT INTO titles SELECT n, title, entry, max(work), numbering FROM {WHOLE_ROWS} GROUP BY n"
    yield f"""INSERT INTO filed SELECT key, n, position, tag, prefix, text, work != '', by_series
        FROM {WHOLE_ROWS} ORDER BY key, n, position"""
    for kin, (value, _least) in sorted(KIN.items()):
        least = 1 if kin is Kin.TITLE else 2
        yield f"""INSERT INTO usual SELECT '{kin}', by_{kin}, {value}, count(DISTINCT n) FROM {WHOLE_ROWS}
            WHERE by_{kin} GROUP BY by_{kin}, {value} HAVING count(DISTINCT n) >= {least}"""
    yield f"DROP TABLE {WHOLE_ROWS}"
