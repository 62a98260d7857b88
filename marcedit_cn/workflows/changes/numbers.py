"""The call numbers that differ between two versions of a record, a row for each field or book."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.copies import copy_of, parts_in
from marcedit_cn.profiles.numbers import ShelfNumber, shelved
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.profiles.shelf_marks import scheme_by_shape
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.filing import APART
from marcedit_cn.schemes.reading import BOUNDARY, display
from marcedit_cn.workflows.changes.comparison import RecordPair, system_id
from marcedit_cn.workflows.copies.pairing import FieldPair, NumberField, Pairing, number_fields, paired_fields
from marcedit_cn.workflows.labels.options import Content
from marcedit_cn.workflows.labels.record_labels import labels_of
from marcedit_cn.workflows.labels.sources import LOCAL_TAGS, OF_COPIES
from marcedit_cn.workflows.shelf_list.filing import plain_key


class Shelving(NamedTuple):
    """Where one field says that a book stands."""

    tag: str
    number: str  # as it is shelved; empty if it has none
    key: str = ""  # by which it files
    barcode: str = ""
    item_id: str = ""
    location: str = ""
    volume: str = ""
    is_item: bool = False


class NumberRow(NamedTuple):
    record: int  # its index in the later file
    id: str
    system_id: str
    title: str
    before: Shelving | None
    after: Shelving | None

    @property
    def field(self) -> Shelving:
        """The later version, if there is one."""
        field = self.after or self.before
        assert field
        return field

    @property
    def tag(self) -> str:
        return self.field.tag

    @property
    def barcode(self) -> str:
        return self.field.barcode

    @property
    def old(self) -> str:
        return self.before.number if self.before else ""

    @property
    def new(self) -> str:
        return self.after.number if self.after else ""

    @property
    def location(self) -> str:
        """Where the book is to be fetched from."""
        return (self.before or self.field).location


def _key(number: ShelfNumber) -> str:
    """Many items name no scheme. One that has the shape of none files by its words and numbers."""
    scheme, start = (number.scheme, 0) if number.scheme in SCHEMES else scheme_by_shape(number.text)
    if scheme in SCHEMES:
        return f"{scheme} {SCHEMES[scheme].key(number.text[start:])}"
    return APART + plain_key(number.shown)


def as_shelved(each: NumberField) -> str:
    """A field's number with its prefix and suffix; empty if it has none."""
    _position, field, definition = each
    usage = definition.usage(field)
    parts = parts_in(field, definition.copy, usage.number)
    if each.role not in OF_COPIES:
        is_number = (definition.usages or field.tag in LOCAL_TAGS) and each.role != "practice"
        shown = shelved(field, definition).shown if is_number else ""
        return shown and " ".join((*parts.get("prefix", ()), shown, *parts.get("suffix", ())))
    copy = copy_of(field, definition)
    # Some systems write an item's item part first. A location's number has its prefix already.
    own = display(BOUNDARY.join(field.values(usage.number) + field.values(usage.item)))
    words = (
        (*parts.get("prefix", ()), own)
        if each.role == "item"
        else (shelved(field, definition).shown, copy.title)
    )
    return (
        " ".join(filter(None, (*words, *parts.get("suffix", ())))) if copy.number.text or copy.title else ""
    )


def _shelving(each: NumberField) -> Shelving:
    _position, field, definition = each
    number, key = as_shelved(each), _key(shelved(field, definition))
    if each.role not in OF_COPIES:
        return Shelving(field.tag, number, key)
    parts = parts_in(field, definition.copy, definition.usage(field).number)
    place, volume = (" ".join(parts.get(name, ())) for name in ("location", "volume"))
    key += "  " + plain_key(volume)
    return Shelving(field.tag, number, key, each.barcode, each.item_id, place, volume, each.role == "item")


def _borrowers(record: Record, profile: Profile, fields: list[NumberField]) -> dict[str, Shelving]:
    """By barcode, the books that have no number of their own, each with the one that its label takes."""
    by_position = {each.position: each for each in fields}
    unnumbered = (each.barcode and not "".join(each.number).strip() for each in fields)
    if profile.pieces.tags.isdisjoint(record.tags) and not any(unnumbered):
        return {}
    found = {}
    for label in labels_of(0, record, profile, Content()).labels:
        lender = by_position.get(label.number_position)
        if label.barcode and label.position != label.number_position and lender:
            own = by_position.get(label.position)
            book = _shelving(own) if own else Shelving(record.tags[label.position], "", is_item=True)
            number = _shelving(lender)
            place = " ".join(label.places)
            found[label.barcode] = book._replace(
                number=number.number, key=number.key, barcode=label.barcode, location=place
            )
    return found


def _statement(each: NumberField) -> object:
    """What a duplicate has too. Two copies that nothing names may be two books, and so are never alike."""
    book = each.barcode or each.item_id or object() if each.role in OF_COPIES else ""
    return each.field.tag, book, "".join(as_shelved(each).split())


def _without_duplicates(pairs: list[FieldPair]) -> list[FieldPair]:
    """Deleting one of two 086s that have the same number takes no number away, and adding one gives none."""
    if all(map(all, pairs)):
        return pairs
    staying = {_statement(each) for old, new in pairs if old and new for each in (old, new)}
    return [pair for pair in pairs if all(pair) or staying.isdisjoint(map(_statement, filter(None, pair)))]


def _shelving_pairs(
    before: Record | None, after: Record | None, profile: Profile
) -> Iterator[tuple[Shelving | None, Shelving | None]]:
    olds, news = (list(number_fields(each, profile)) if each else [] for each in (before, after))
    lent_then = _borrowers(before, profile, olds) if before else {}
    lent_now = _borrowers(after, profile, news) if after else {}
    for old, new in _without_duplicates(paired_fields(olds, news)):
        was, now = (
            lent.pop(each.barcode, None) if each else None
            for each, lent in ((old, lent_then), (new, lent_now))
        )
        if was or now or not old or not new or old.field != new.field:
            yield was or (_shelving(old) if old else None), now or (_shelving(new) if new else None)
    for barcode in lent_then | lent_now:  # those in an 876 or the like
        yield lent_then.get(barcode), lent_now.get(barcode)


def rows_of(pair: RecordPair) -> list[NumberRow]:
    index, before, after, profile = pair
    about = index, after.control("001"), system_id(after), title_of(after, profile.kind)
    rows = (NumberRow(*about, *versions) for versions in _shelving_pairs(before, after, profile))
    return [row for row in rows if row.old != row.new]


def _name(book: Shelving | None) -> str:
    return book.barcode or book.item_id if book and book.is_item else ""


def in_order(rows: list[NumberRow], removed: Iterable[tuple[Record, Profile]] = ()) -> list[NumberRow]:
    """In the old shelf order, and then the new numbers.

    An item that has moved to another record is one row, even if its old record was `removed`.
    """
    moved = Pairing((row for row in rows if not row.after), (row for row in rows if not row.before))
    for record, profile in removed if any(_name(row.after) for row in moved.news) else ():
        moved.olds += (
            NumberRow(-1, "", "", "", was, None) for was, _now in _shelving_pairs(record, None, profile)
        )
    moved.by(lambda row: _name(row.field))
    joined = [new._replace(before=old.before) for old, new in moved.pairs if old.old != new.new]
    kept = [row for row in rows if row.before and row.after]
    single = [row for row in (*moved.olds, *moved.news) if row.record >= 0]

    def place(row: NumberRow) -> tuple[object, ...]:
        shelving = row.before if row.before and row.old else row.field
        return not row.old, shelving.key, row.record, row.location, row.tag, row.barcode

    return sorted(kept + joined + single, key=place)
