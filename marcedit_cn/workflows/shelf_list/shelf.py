"""A file's numbers in shelf order, among those of the library's own lists."""

import sqlite3
from collections.abc import Iterator, Sequence
from pathlib import Path

from marcedit_cn.profiles.numbers import ShelfNumber
from marcedit_cn.rules.checker import Practice
from marcedit_cn.workflows.shelf_list import books
from marcedit_cn.workflows.shelf_list.books import BookRow, ShelvedBook
from marcedit_cn.workflows.shelf_list.filing import key_of, run_of
from marcedit_cn.workflows.shelf_list.library_list import LibraryList
from marcedit_cn.workflows.shelf_list.rows import KIN, TABLE, ShelfRow


class ShelfList:
    def __init__(self, database: sqlite3.Connection) -> None:
        self.database = database
        self.lists: list[LibraryList] = []
        database.execute(TABLE)
        database.execute(books.TABLE)

    def index(self) -> None:
        """Done after loading, which is several times quicker than keeping order throughout."""
        self.database.execute("CREATE INDEX IF NOT EXISTS by_key ON numbers (key, work)")
        for kin, (value, _least) in KIN.items():
            self.database.execute(
                f"CREATE INDEX IF NOT EXISTS of_{kin} ON numbers (by_{kin}, {value}) WHERE by_{kin}"
            )

    def loading(self, paths: Sequence[Path], practice: Practice) -> Iterator[float]:
        """Put the library's own exports beside the file's numbers, in place of any earlier ones."""
        self.close()
        for path in paths:
            yield from (library := LibraryList(path, practice)).loading()
            self.lists.append(library)

    def close(self) -> None:
        """Let go of the lists."""
        while self.lists:
            self.lists.pop().close()

    def _rows(self, clause: str, **values: object) -> list[ShelfRow]:
        """From the file and from each list, in shelf order."""
        statement = f"SELECT * FROM numbers WHERE {clause}"
        found = (
            self.database.execute(statement, values),
            *(each.rows(statement, values) for each in self.lists),
        )
        return sorted((ShelfRow._make(row) for rows in found for row in rows), key=lambda row: row.key)

    def neighbours(
        self, number: ShelfNumber, index: int, count: int
    ) -> tuple[list[ShelfRow], list[ShelfRow]]:
        """The numbers of other records that file just before and just after this one, in its scheme."""
        key = key_of(number)
        values = {"key": key, "scheme": run_of(key), "index": index, "count": count}
        before = self._rows(
            "key > :scheme AND key <= :key AND n != :index ORDER BY key DESC LIMIT :count", **values
        )
        after = self._rows(
            "key > :key AND key < :scheme || '!' AND n != :index ORDER BY key LIMIT :count", **values
        )
        return before[-count:], after[:count]

    def _books(self, tables: str, clause: str, **values: object) -> list[ShelvedBook]:
        """From the lists, and then from the file."""
        statement, width = f"SELECT numbers.*, books.* FROM {tables} WHERE {clause}", len(ShelfRow._fields)
        found = [row for each in self.lists for row in each.rows(statement, values)]
        found += self.database.execute(statement, values)
        return [ShelvedBook(ShelfRow._make(row[:width]), BookRow._make(row[width:])) for row in found]

    def books_from(
        self, first: str, beyond: str, most: int = -1, backwards: bool = False
    ) -> list[ShelvedBook]:
        """Those whose keys are from `first` up to `beyond`. The file and each list give `most` at most."""
        return self._books(
            "numbers CROSS JOIN books USING (n)",
            f"key >= :first AND key < :beyond ORDER BY key {'DESC' if backwards else ''} LIMIT :most",
            first=first,
            beyond=beyond,
            most=most,
        )

    def books_with(self, column: str, heading: int, scheme: str, most: int = -1) -> list[ShelvedBook]:
        """The numbers, in one scheme, of the books that have this id in one of the `books.SHARED` columns."""
        # Most files are never asked, so theirs is not made until then.
        self.database.execute(books.index_on(column))
        return self._books(
            "books CROSS JOIN numbers ON numbers.n = +books.n",  # without the +, a list's index goes unused
            f"{column} AND {column} = :heading AND {books.NOT_SUDOC} AND key LIKE :keys LIMIT :most",
            heading=heading,
            keys=f"{scheme} %",
            most=most,
        )

    def in_order(self) -> Iterator[ShelfRow]:
        return map(ShelfRow._make, self.database.execute("SELECT * FROM numbers ORDER BY key, n"))

    def size(self) -> int:
        return int(self.database.execute("SELECT count(*) FROM numbers").fetchone()[0])
