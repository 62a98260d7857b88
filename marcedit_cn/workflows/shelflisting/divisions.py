"""A class that is divided by place or by topic, or in which a commentary follows its original."""

from collections import Counter

from marcedit_cn.i18n import _
from marcedit_cn.schemes import cutter
from marcedit_cn.workflows.shelf_list.books import FILED, ShelvedBook, heading_id
from marcedit_cn.workflows.shelflisting.neighbours import Filed
from marcedit_cn.workflows.shelflisting.parts import Part
from marcedit_cn.workflows.shelflisting.placing import Heading, Placing, short
from marcedit_cn.workflows.shelflisting.translations import translated

_SAMPLE = 400  # books of a class that are looked at, to see how it is arranged
_LEAST = 2  # that must agree


def _listed(place: str) -> str:
    """Scotland goes with Great Britain."""
    name, _cutter = cutter.listed_place(place) or (place, "")
    return name[:FILED]


def _for_place(place: str) -> str:
    _name, listed = cutter.listed_place(place) or ("", "")
    return listed or cutter.from_table(place)


def _divided(placing: Placing) -> list[Filed]:
    """The books of the class that have two Cutters, if most do."""
    books = {each.shelved.book.n: each for each in placing.shelf.under(placing.text, most=_SAMPLE)}
    double = [each for each in books.values() if len(each.cutters) > 1]
    return double if len(double) * 2 > len(books) else []


def _most_fit(books: list[Filed], names: list[str]) -> bool:
    fitting = sum(cutter.fits(each.cutters[0], name, 2) for each, name in zip(books, names, strict=True))
    return fitting >= _LEAST and fitting * 2 > len(books)


def shelf_divides_by_place(placing: Placing) -> bool:
    books = _divided(placing) if placing.book.subject.place and not placing.cutters else []
    return _most_fit(books, [_listed(each.shelved.book.place) for each in books])


def shelf_divides_by_person(placing: Placing) -> bool:
    books = _divided(placing) if placing.book.person and not placing.cutters else []
    return _most_fit(books, [each.shelved.book.person for each in books])


def for_place(placing: Placing) -> Placing:
    place = placing.book.subject.place
    rule = "G 300" if cutter.listed_place(place) else "G 63"
    heading = Heading((_listed(place),), lambda other: [(_listed(other.book.place),)], rule, table=_for_place)
    return translated(placing.plus_subject(placing.cutter_for(heading), rule))


def shelf_topic(placing: Placing) -> Part | None:
    """The first Cutter that the library's books on this subject have in this class."""
    if placing.cutters or not (heading := placing.shelf.own.with_heading):
        return None
    on_it = {
        each.shelved.book.n: each.cutters
        for each in placing.shelf.under(placing.text, most=_SAMPLE)
        if each.shelved.book.with_heading == heading
    }
    name = placing.book.subject.name
    firsts = Counter(cutters[0] for cutters in on_it.values() if len(cutters) > 1)
    for text, times in firsts.most_common(1):
        if times * 2 > len(on_it) and (times >= _LEAST or cutter.fits(text, name)):
            reason = _("The shelf's other books on “{subject}” have {cutter}.", subject=name, cutter=text)
            return Part("cutter", text, short(name), reason, _("shelf list"))
    return None


def for_topic(placing: Placing) -> Placing:
    def names_of(other: ShelvedBook) -> list[tuple[str]]:
        return [(name,)] if other.book.with_heading == placing.shelf.own.with_heading else []

    name = placing.book.subject.name
    stem = shelf_topic(placing) or placing.cutter_for(Heading((name,), names_of))
    return translated(placing.plus_subject(stem, "G 63"))


def _original(placing: Placing) -> Heading:
    """The work that the book is a commentary on."""
    subject = placing.book.subject
    ids = heading_id(subject.name), heading_id(subject.work)

    def names_of(other: ShelvedBook) -> list[tuple[str, str]]:
        is_it = (other.book.with_author, other.book.work) == ids
        return [(subject.name, subject.work) if is_it else (placing.entry_of(other), placing.title_of(other))]

    return Heading((subject.name, subject.work), names_of, "G 340")


def shelf_has_original(placing: Placing) -> bool:
    if not placing.book.subject.work:
        return False
    heading = _original(placing)
    filed = placing.shelf.under(placing.text, cutter.filing_form(heading.name[0])[:1].upper())
    return any(heading.name_under(each) == heading.name for each in filed)


def for_commentary(placing: Placing) -> Placing:
    """It adds 3 to the Cutter of its original."""
    original = placing.cutter_for(_original(placing))
    reason = f"{original.reason} {_('A commentary adds 3.')}"
    stem = original._replace(text=original.text + "3", reason=reason, rule="G 340")
    return placing.plus_subject(stem, "G 340")
