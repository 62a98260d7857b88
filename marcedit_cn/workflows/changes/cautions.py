"""What could go wrong when changed records, or the table of their numbers, are loaded into a system."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator
from enum import Enum, auto

from marcedit_cn.i18n import _, counted, later
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.shelf_marks import scheme_by_shape
from marcedit_cn.rules.checker import Dismissal
from marcedit_cn.workflows.changes.comparison import RecordPair, koha_id, sierra_id, system_id
from marcedit_cn.workflows.changes.numbers import NumberRow
from marcedit_cn.workflows.copies.pairing import (
    KOHA_ITEMS,
    NumberField,
    definition_of,
    is_local,
    number_fields,
    paired_fields,
)
from marcedit_cn.workflows.copies.sync import followers, unread_carriers

_MOST_NAMED = 5


class Output(Enum):
    TABLE = auto()
    RECORDS = auto()


class Caution(Enum):
    """Each value is its message."""

    UNREAD = later("A local field has changed that is not read as an item, so it has no row.")
    NO_ROW = later(
        "No number differs as it is shelved, so the table has no row. "
        "Such a change, of a stray space or a duplicate field for instance, is only in the changed records."
    )
    UNREAD_WAITING = later("A local field that is not read as an item still has the old number.")
    WAITING = later("A number has changed, and a copy still has the old one.")
    NO_ID = later("The record has no 001 or system number, so a load cannot find it and may add it again.")
    SHARED_ID = later("Another changed record has the same id, so a load may overlay the wrong one.")
    NO_ITEM_KEY = later(
        "An item has no barcode or item number, so a load cannot find it and may add it again."
    )
    SHARED_BARCODE = later("Two changed items have the same barcode.")
    PARTIAL_ITEM = later("An item is not whole. Loading it may blank the subfields that it lacks.")
    NO_KOHA_ID = later("The record has Koha’s items, but not its record number in 999 $c.")
    NO_SIERRA_ID = later("The record has Sierra’s items, but not its .b number in 907 $a.")
    KOHA_REPLACES = later(
        "Koha replaces an item whole, so an old export puts back old statuses and locations. "
        "Load items only from a fresh export."
    )
    SIERRA_ADDS = later(
        "Sierra’s usual load tables add the items again. Use a table that updates them, or leaves them out."
    )


def _codes(field: Field) -> set[str]:
    return {code for code, value in field.subfields if value.strip()}


def _is_partial(old: NumberField | None, new: NumberField) -> bool:
    """It has lost subfields other than its number's, or has nothing but its number and its keys."""
    usage, copy = new.definition.usage(new.field), new.definition.copy
    of_number = set(usage.number + usage.item + copy.prefix + copy.suffix)
    if old and not _codes(old.field) - of_number <= _codes(new.field):
        return True
    # Koha refuses an item without a library, so every one that it exports has more than these.
    return new.field.tag in KOHA_ITEMS and _codes(new.field) <= {*of_number, *copy.barcode, "9", "2", "6"}


def _of_items(pair: RecordPair) -> Iterator[Caution]:
    _index, before, after, profile = pair
    if profile.item_tags.isdisjoint(after.tags):
        return
    olds = number_fields(before, profile) if before else ()
    for old, new in paired_fields(olds, number_fields(after, profile)):
        if not new or new.role != "item":
            continue
        if not new.barcode and not new.item_id:
            yield Caution.NO_ITEM_KEY
        if _is_partial(old, new):
            yield Caution.PARTIAL_ITEM
        if new.field.tag in KOHA_ITEMS and new.field.get("9").strip().isdigit():
            yield Caution.KOHA_REPLACES
            if new.field.tag == "952" and not koha_id(after):  # in UNIMARC the number is in the 001
                yield Caution.NO_KOHA_ID
        if new.item_id.startswith(".i"):
            yield Caution.SIERRA_ADDS
            if not sierra_id(after):
                yield Caution.NO_SIERRA_ID


def _has_unread_change(pair: RecordPair) -> bool:
    """Where items are read, other local fields change for many reasons, so only a shelf mark counts."""
    _index, before, after, profile = pair
    if not before:
        return False
    tags = set(filter(is_local, after.tags)).intersection(before.tags)
    olds = before.fields(tags)
    changed = [each for each in set(after.fields(tags)).difference(olds) if not definition_of(each, profile)]
    if profile.item_tags.isdisjoint(after.tags):
        return bool(changed)
    values = {value for each in changed for _code, value in each.subfields}
    values -= {value for each in olds for _code, value in each.subfields}
    return any(scheme_by_shape(value)[0] != "none" for value in values)


class Cautions:
    """Gathers them over the changed records of a file."""

    def __init__(self) -> None:
        self._records: dict[tuple[Output, Caution], list[int]] = {}
        self._by_id: dict[str, list[int]] = {}

    def _note(self, caution: Caution, records: list[int], outputs: Iterable[Output]) -> None:
        for output in outputs:
            self._records.setdefault((output, caution), []).extend(records)

    def see(self, pair: RecordPair, rows: list[NumberRow], left: Container[Dismissal]) -> None:
        index, before, after, profile = pair
        for caution in set(_of_items(pair)):
            self._note(caution, [index], [Output.RECORDS])
        if name := system_id(after) or after.control("001").strip():
            self._by_id.setdefault(name, []).append(index)
        else:
            by_id_alone = any(not row.barcode and not row.field.item_id for row in rows)
            self._note(Caution.NO_ID, [index], Output if by_id_alone else [Output.RECORDS])
        if any(row.after and row.after.is_item and not row.barcode and not row.after.item_id for row in rows):
            self._note(Caution.NO_ITEM_KEY, [index], [Output.TABLE])
        if _has_unread_change(pair):
            self._note(Caution.UNREAD, [index], [Output.TABLE])
        if before and rows and unread_carriers(after, before, profile, left):
            self._note(Caution.UNREAD_WAITING, [index], Output)
        if before and rows and followers(after, before, profile, left):
            self._note(Caution.WAITING, [index], Output)

    def finish(self, records: list[int], rows: list[NumberRow]) -> None:
        explained = {row.record for row in rows}.union(self._records.get((Output.TABLE, Caution.UNREAD), ()))
        self._note(Caution.NO_ROW, [at for at in records if at not in explained], [Output.TABLE])
        self._note(
            Caution.SHARED_ID,
            [at for same in self._by_id.values() if same[1:] for at in same],
            [Output.RECORDS],
        )
        barcodes = Counter((row.tag, row.barcode) for row in rows if row.barcode and row.after)
        shared = [row.record for row in rows if barcodes[row.tag, row.barcode] > 1]
        self._note(Caution.SHARED_BARCODE, shared, Output)

    def of(self, *outputs: Output) -> dict[Caution, list[int]]:
        """Each that bears on these outputs, with its records."""
        found = {
            caution: sorted({at for output in outputs for at in self._records.get((output, caution), ())})
            for caution in Caution
        }
        return {caution: records for caution, records in found.items() if records}

    def messages(self, *outputs: Output) -> list[str]:
        return [_message(*each) for each in self.of(*outputs).items()]


def _message(caution: Caution, records: list[int]) -> str:
    named = ", ".join([str(at + 1) for at in records[:_MOST_NAMED]] + ["…"] * (len(records) > _MOST_NAMED))
    where = counted("Record {records}", "{n} records ({records})", len(records), records=named)
    return _("{name}: {parts}", name=where, parts=_(caution.value))
