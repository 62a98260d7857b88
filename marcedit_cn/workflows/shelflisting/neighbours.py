"""The books that a new number has to live among: the library's, the file's, and those just numbered."""

import re
from bisect import bisect_left, insort
from collections.abc import Iterator
from typing import NamedTuple

from marcedit_cn.marc.book import Book
from marcedit_cn.profiles.numbers import ShelfNumber
from marcedit_cn.workflows.shelf_list.books import BookRow, ShelvedBook, book_row
from marcedit_cn.workflows.shelf_list.filing import key_of
from marcedit_cn.workflows.shelf_list.shelf import ShelfList

_CUTTER = re.compile(r"[A-Z]+\d+")
_SAMPLE = 400  # numbers that are read for one author, or of one class
_PER_BOOK = 4  # rows to ask for, since a book often has one number in several fields


class Filed(NamedTuple):
    """A book under a class, with the Cutters that follow the class in its number."""

    cutters: list[str]
    shelved: ShelvedBook


def _key(shelved: ShelvedBook) -> str:
    return shelved.number.key


def _filed_after(key: str, found: list[ShelvedBook]) -> list[Filed]:
    rests = ((each.number.key[len(key) :], each) for each in found if each.number.key.startswith(key))
    return [Filed(_CUTTER.findall(rest), each) for rest, each in rests if _CUTTER.match(rest)]


class Neighbours:
    """The shelf as one book sees it. The book's own numbers in the file, and its holdings, are left out."""

    def __init__(
        self,
        shelf: ShelfList,
        made: list[ShelvedBook],
        index: int,
        book: Book,
        scheme: str,
        our_tags: frozenset[str],
    ) -> None:
        self._shelf, self._made, self._our_tags = shelf, made, our_tags
        self.book, self.scheme = book, scheme
        self.own: BookRow = book_row(index, book)

    def _from(self, first: str, beyond: str, most: int = -1, backwards: bool = False) -> list[ShelvedBook]:
        made = self._made[
            bisect_left(self._made, first, key=_key) : bisect_left(self._made, beyond, key=_key)
        ]
        made = made if most < 0 else made[-most:] if backwards else made[:most]
        found = self._shelf.books_from(first, beyond, most, backwards) + made
        return [each for each in found if not self._is_own(each.book) and not self._is_superseded(each)]

    def _is_superseded(self, shelved: ShelvedBook) -> bool:
        """A book that has our number stands there, and not at the one that came with its copy."""
        return not self.is_in_our_field(shelved) and not self._our_tags.isdisjoint(shelved.book.tags.split())

    def _is_own(self, other: BookRow) -> bool:
        """The record itself, or holdings of it."""
        return other.n == self.own.n or (not other.work and other.id == self.own.id != 0)

    def _key_of(self, text: str) -> str:
        """NAL's prefix only breaks ties, and is left out."""
        return key_of(ShelfNumber(self.scheme, "", text)).partition("\t")[0]

    def is_in_our_field(self, shelved: ShelvedBook) -> bool:
        return shelved.number.tag in self._our_tags

    def is_ours(self, shelved: ShelvedBook) -> bool:
        """False for a number that another record of the file only has in its copy."""
        return shelved.number.n < 0 or self.is_in_our_field(shelved)

    def is_this_book(self, shelved: ShelvedBook) -> bool:
        """The library's list may hold the very record that is being numbered."""
        other, own = shelved.book, self.own
        return other.n < 0 and bool(own.id) and (other.id, other.work) == (own.id, own.work)

    def is_this_work(self, shelved: ShelvedBook) -> bool:
        return (shelved.book.with_author, shelved.book.work) == (self.own.with_author, self.own.work)

    def is_another_work(self, shelved: ShelvedBook) -> bool:
        """False too if the shelf does not say which work it is."""
        return bool(shelved.book.work) and not self.is_this_work(shelved)

    def under(self, stem: str, letter: str = "", most: int = -1) -> list[Filed]:
        """The books whose numbers go on from `stem` with a Cutter. Our own come first, and LC's 050 last."""
        key = self._key_of(stem) + " "
        found = self._from(key + (letter or "A"), key + (letter or "Z") + "~", most)
        found.sort(key=lambda each: (not self.is_ours(each), each.number.tag == "050"))
        return _filed_after(key, found)

    def is_in_use(self, classed: str) -> bool:
        """By our own books. Numbers that are only proposed do not count."""
        key = self._key_of(classed) + " "
        return any(map(self.is_ours, self._shelf.books_from(key, key + "~", _SAMPLE)))

    def by_its_author_under(self, stem: str) -> list[Filed]:
        return _filed_after(
            self._key_of(stem) + " ", self.sharing("with_author", self.own.with_author, most=_SAMPLE)
        )

    def marks_after(self, stem: str, letter: str) -> list[tuple[str, ShelvedBook]]:
        """The marks of letters alone that follow `stem`, in capitals, with their books."""
        key = self._key_of(stem) + " "
        found = self._from(key + letter, key + letter + "~")
        marks = ((each.number.key[len(key) :].partition(" ")[0], each) for each in found)
        return [(mark, each) for mark, each in marks if mark.isalpha()]

    def holder_of(self, text: str) -> ShelvedBook | None:
        """Another book of ours that has this number."""
        key = self._key_of(text)
        holders = self._from(key, key + "\n", most=50)
        return next((each for each in holders if self.is_ours(each) and not self.is_this_book(each)), None)

    def sharing(self, column: str, heading: int, scheme: str = "", most: int = -1) -> list[ShelvedBook]:
        """See `ShelfList.books_with`."""
        found = self._shelf.books_with(column, heading, scheme or self.scheme, most) if heading else []
        return [each for each in found if each.number.n != self.own.n and not self._is_superseded(each)]

    def around(self, text: str, count: int) -> tuple[list[ShelvedBook], list[ShelvedBook]]:
        """The books that stand just before a number, and just after it."""
        key, most = self._key_of(text), count * _PER_BOOK
        before = self._from(f"{self.scheme} ", key + "\n", most, backwards=True)
        after = self._from(key + "\n", f"{self.scheme}!", most)
        return [*_each_once(before)][-count:], [*_each_once(after)][:count]

    def shelve(self, shelved: ShelvedBook) -> None:
        """So that no later book of the batch takes its place."""
        insort(self._made, shelved, key=_key)


def _each_once(found: list[ShelvedBook]) -> Iterator[ShelvedBook]:
    yield from {(each.number.key, each.number.n): each for each in sorted(found, key=_key)}.values()
