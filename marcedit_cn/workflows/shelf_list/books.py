"""What the shelf list keeps of each classed book, so that a new one can be placed among them."""

from collections.abc import Sequence
from typing import NamedTuple
from zlib import crc32

from marcedit_cn.marc.book import Book, Subject
from marcedit_cn.marc.headings import series_of
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.schemes.cutter import search_form
from marcedit_cn.workflows.shelf_list.rows import ShelfRow

FILED = 24  # characters of a heading that are kept: enough to put it in order
_CLASSED = ("lc ", "nal ", "dewey ")  # the openings of shelf keys


class BookRow(NamedTuple):
    n: int  # as in ShelfRow
    id: int  # the heading_id of its 001; for holdings, that of their book
    original_title: str  # empty if the title opens with it, as most do
    work: int  # the heading_id of that title; 0 for holdings, which do not name the work
    language: str  # of a translation
    person: str  # of its first subject, like the next
    place: str
    tags: str  # of the fields that have its numbers, if there are several
    # What it has in common with other books, each as a heading_id.
    with_author: int
    with_series: int
    with_heading: int  # the opening of its first subject
    with_subject: int  # the same with its topics and its place


class ShelvedBook(NamedTuple):
    number: ShelfRow
    book: BookRow


SHARED = tuple(name for name in BookRow._fields if name.startswith("with_"))
TABLE = f"CREATE TABLE books (n INTEGER PRIMARY KEY, {', '.join(BookRow._fields[1:])})"

# A list's numbers stand in shelf order. This finds those of one book; SuDoc numbers would double its size.
NOT_SUDOC = "key NOT LIKE 'sudoc %'"
LIST_INDEX = f"CREATE INDEX of_book ON filed (n) WHERE {NOT_SUDOC}"


def index_on(column: str) -> str:
    return f"CREATE INDEX IF NOT EXISTS books_{column} ON books ({column}) WHERE {column}"


def heading_id(text: str) -> int:
    """0 for no text. SQLite keeps 31 bits in four bytes."""
    return crc32(search_form(text).encode("utf-8", "replace")) >> 1


def subject_id(subject: Subject) -> int:
    return heading_id(subject.name + subject.work + subject.topics + subject.place)


def book_row(index: int, book: Book, tags: str = "") -> BookRow:
    subject, is_holdings = book.subject, book.kind.endswith("holdings")
    return BookRow(
        index,
        heading_id(book.record.control("004" if is_holdings else "001")),
        ""
        if title_of(book.record, book.kind).startswith(book.original_title)
        else book.original_title[:FILED],
        0 if is_holdings else heading_id(book.original_title),
        book.language,
        book.person[:FILED],
        subject.place[:FILED],
        tags,
        with_author=heading_id(book.entry) if book.entry_field else 0,
        with_series=heading_id(series_of(book.record)),
        with_heading=heading_id(subject.name),
        with_subject=subject_id(subject),
    )


def book_rows(index: int, record: Record, profile: Profile, numbers: Sequence[ShelfRow]) -> list[BookRow]:
    """One, if any of the record's `numbers` is in a scheme that we make numbers in."""
    tags = sorted({row.tag for row in numbers if row.key.startswith(_CLASSED)})
    several = " ".join(tags) if tags[1:] else ""
    return [book_row(index, Book(record, profile.kind), several)] if tags else []
