"""The classes that the library's own books have, on a book's subjects and by its author."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from marcedit_cn.i18n import counted
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import Reading
from marcedit_cn.workflows.shelf_list.books import ShelvedBook, heading_id, subject_id
from marcedit_cn.workflows.shelflisting.neighbours import Neighbours

MOST = 5
_SUBJECTS = 4  # of the book's, that are looked up
_LATER = 0.5  # the weight of each subject after the first
_AUTHOR = 0.7
_SAMPLE = 100  # numbers that are read for one heading, from the file and from each list


class Suggestion(NamedTuple):
    text: str  # the class
    caption: str
    on_subjects: int  # how many titles in it share a subject with the book
    by_author: int
    titles: list[str]  # some of those

    @property
    def support(self) -> str:
        on_subjects = counted("{n} title on its subjects", "{n} titles on its subjects", self.on_subjects)
        by_author = counted("{n} title by its author", "{n} titles by its author", self.by_author)
        return ", ".join([on_subjects] * bool(self.on_subjects) + [by_author] * bool(self.by_author))


def is_of_a_series(reading: Reading) -> bool:
    """A volume with no date before it is counted in a series or a set."""
    names = [part.name for part in reading.parts]
    return "volume" in names and "date" not in names[: names.index("volume")]


def class_in(text: str, scheme: str) -> str:
    """The class alone; empty if the number does not say what its own book is about."""
    reading = SCHEMES[scheme].read(text, "")
    found = reading.part("class")
    # A Dewey book mark that was typed into the class's subfield leaves the class plain to see.
    if not found or any(why.grade != "style" and why.rule != "book-mark" for why, *_span in reading.faults):
        return ""
    if SCHEMES[scheme].is_decimal:
        return "" if found.endswith(" s") else found.strip("[]*").replace("/", "").replace(" ", "")
    # The marks of the old USDA scheme come from a table that we do not have.
    return (
        reading.part("letters") + found if "letters" in reading.last and not is_of_a_series(reading) else ""
    )


def caption_of(text: str, scheme: str) -> str:
    return SCHEMES[scheme].subject(SCHEMES[scheme].read(text, ""))


def _look_ups(shelf: Neighbours) -> Iterator[tuple[str, int, float]]:
    """A whole heading and its opening each have a say, so that a narrow heading need not match."""
    weights: dict[tuple[str, int], float] = {}
    for at, subject in enumerate(shelf.book.subjects[:_SUBJECTS]):
        weights.setdefault(("with_subject", subject_id(subject)), _LATER if at else 1)
        weights.setdefault(("with_heading", heading_id(subject.name)), _LATER if at else 1)
    weights["with_author", shelf.own.with_author] = _AUTHOR
    # The books about a person mostly stand with those by the person.
    weights.setdefault(("with_author", heading_id(shelf.book.person)), _AUTHOR)
    yield from ((column, heading, weight) for (column, heading), weight in weights.items())


def _titles_by_class(found: list[ShelvedBook], scheme: str) -> dict[str, dict[int, str]]:
    """Editions and copies of one title count once."""
    classes: dict[str, dict[int, str]] = {}
    for number, book in found:
        if text := class_in(number.text, scheme):
            classes.setdefault(text, {})[book.work] = number.title
    return classes


def suggestions(shelf: Neighbours) -> list[Suggestion]:
    """The likeliest first. Each heading shares one vote among the classes of the books that have it."""
    votes: defaultdict[str, float] = defaultdict(float)
    on_subjects: dict[str, dict[int, str]] = {}
    by_author: dict[str, dict[int, str]] = {}
    for column, heading, weight in _look_ups(shelf):
        classes = _titles_by_class(shelf.sharing(column, heading, most=_SAMPLE), shelf.scheme)
        total = sum(map(len, classes.values())) + 1  # so that one book alone says less than many
        for text, titles in classes.items():
            votes[text] += weight * len(titles) / total
            is_its_author = (column, heading) == ("with_author", shelf.own.with_author)
            (by_author if is_its_author else on_subjects).setdefault(text, {}).update(titles)
    return [
        Suggestion(
            text,
            caption_of(text, shelf.scheme),
            len(on_subjects.get(text, ())),
            len(by_author.get(text, ())),
            [*(on_subjects.get(text, {}) | by_author.get(text, {})).values()][:3],
        )
        for text in sorted(votes, key=lambda text: -votes[text])[:MOST]
    ]
