"""The class that the other books with a first subject heading have."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from marcedit_cn.schemes import SCHEMES, nal
from marcedit_cn.schemes.reading import display
from marcedit_cn.schemes.slots import fold
from marcedit_cn.workflows.shelf_list.rows import ShelfRow

_LEAST, _SHARE = 3, 2 / 3  # of the titles on the subject that must agree


class UsualClass(NamedTuple):
    text: str
    times: int
    titles: int


def class_in(text: str, scheme: str) -> str:
    """The class, with any Cutter for a topic; empty if the number does not say what its own book is about."""
    reading = SCHEMES[scheme].read(text)
    parts = [part for part in reading.parts[reading.words :] if part.name != "prefix"]
    names = [part.name for part in parts]
    if "class" not in names or not reading.well_formed:
        return ""
    if scheme == "dewey":
        found = parts[names.index("class")].text
        return "" if found.endswith(" s") else found.strip("[]*").replace("/", "")  # s marks that of a series
    if "volume" in names and "date" not in names[: names.index("volume")]:
        return ""  # it is the class of a whole series
    cutters = [part for part in parts if part.name == "cutter"]
    end = cutters[-2].end if len(cutters) > 1 else parts[names.index("class")].end
    return display(text[parts[0].start : end])


def usual_class(rows: Iterable[ShelfRow], scheme: str) -> UsualClass | None:
    """Editions and copies of one title count once."""
    classes = {(row.title, text) for row in rows if (text := class_in(row.text, scheme))}
    titles = len({title for title, _text in classes})
    counts = Counter(each for _title, each in {(title, fold(text)) for title, text in classes})
    (best, times), (_other, rival) = [*counts.most_common(2), ("", 0), ("", 0)][:2]
    if times < max(_LEAST, titles * _SHARE) or times == rival:
        return None
    text = min(sorted(text for _title, text in classes if fold(text) == best), key=len)
    # The marks of the old USDA scheme come from a table that we do not have.
    return (
        None
        if scheme == "nal" and nal.is_usda(SCHEMES[scheme].read(text))
        else UsualClass(text, times, titles)
    )
