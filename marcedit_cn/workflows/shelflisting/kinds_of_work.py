"""What kind of work a book is, among those by or about one person. LC's tables file each kind apart."""

import re
from enum import Enum

from marcedit_cn.i18n import later
from marcedit_cn.marc.book import Book
from marcedit_cn.schemes.cutter import search_form

_COLLECTIVE = re.compile(
    r"(?i)(?:(?:prose )?works|selections|poems|plays|novels|(?:short )?stories|essays|speeches"
    r"|correspondence)\W*"
)


class Kind(Enum):
    """The values name rows of cutter-spans.tsv."""

    COLLECTED = "collected"
    SELECTIONS = "selections"
    WORK = "work"
    AUTOBIOGRAPHY = "autobiography"
    LETTERS = "letters"
    SPEECHES = "speeches"
    DICTIONARY = "dictionary"
    REPRODUCTIONS = "reproductions"
    ABOUT_A_WORK = "about a work"
    ABOUT = "about"


LABELS = {
    Kind.COLLECTED: later("collected works"),
    Kind.SELECTIONS: later("selections"),
    Kind.AUTOBIOGRAPHY: later("autobiography"),
    Kind.LETTERS: later("correspondence"),
    Kind.SPEECHES: later("speeches or interviews"),
    Kind.DICTIONARY: later("dictionary or index"),
    Kind.REPRODUCTIONS: later("reproductions"),
}


def is_by(book: Book, person: str) -> bool:
    return book.entry_kind == "person" and search_form(book.entry) == search_form(person)


def is_collection(book: Book) -> bool:
    """Its uniform title, such as Poems, names no one work."""
    return bool(book.uniform_title and _COLLECTIVE.fullmatch(book.uniform_title.get("a")))


def _own_work(book: Book, forms: str) -> Kind:
    uniform = book.uniform_title
    title = uniform.get("a") if uniform else ""
    if "Correspondence" in forms + title:
        return Kind.LETTERS
    if re.search("Interviews|Speeches", forms + title):
        return Kind.SPEECHES
    if uniform and is_collection(book):
        return Kind.SELECTIONS if "Selections" in title + uniform.get("k") else Kind.COLLECTED
    is_own_life = is_by(book, book.person) and not book.subject.work and not book.is_literary
    return Kind.AUTOBIOGRAPHY if is_own_life and "Translations" not in forms else Kind.WORK


def kind_of(book: Book, person: str) -> Kind:
    forms = book.subject.forms if search_form(book.person) == search_form(person) else ""
    if is_by(book, person):
        return _own_work(book, forms)
    if re.search("Dictionaries|Indexes|Concordances", forms):
        return Kind.DICTIONARY
    return Kind.ABOUT_A_WORK if book.subject.work else Kind.ABOUT
