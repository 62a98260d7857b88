"""Finding the records that the rows of a table are for."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from marcedit_cn.document.parcel import Parcel
from marcedit_cn.i18n import _
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.schemes.cutter import search_form
from marcedit_cn.workflows.changes.comparison import system_id
from marcedit_cn.workflows.copies.pairing import number_fields
from marcedit_cn.workflows.labels.barcodes import ROUNDED, loose_barcode, plain_barcode
from marcedit_cn.workflows.renumbering.holders import holders_of, match_key
from marcedit_cn.workflows.renumbering.table import TableRow

_MOST_NAMED = 5
_OCLC_PREFIX = re.compile(r"\A(?:\(OCOLC\))?(?:OCM|OCN|ON)?(?=\d+\Z)")


class LeftError(Exception):
    """Why a row is left."""


class RecordKeys(NamedTuple):
    """What a record can be found by."""

    record: int
    ids: tuple[str, ...]  # its 001, and any others
    belongs_to: str  # for holdings, the 001 of their title
    barcodes: tuple[str, ...]
    # The keys of the numbers that it is shelved by, and of its others.
    numbers: tuple[set[str], ...]
    title: str


def way_of(row: TableRow) -> str:
    """What a row's record is looked up by."""
    if row.barcode:
        return "barcode"
    if row.id or row.system_id:
        return "id"
    return "record" if row.is_exact and row.record else "old"


def barcodes_of(record: Record, profile: Profile) -> list[str]:
    pieces = record.values(profile.pieces.tags, profile.pieces.codes.barcode)
    own = (each.barcode for each in number_fields(record, profile))
    return [plain for each in (*own, *pieces) if (plain := plain_barcode(each))]


def _number_keys(record: Record, profile: Profile) -> tuple[set[str], ...]:
    holders = [each for each in holders_of(record, profile) if each.number]
    shelved_by = [each for each in holders if each.is_own] or [
        each for each in holders if each.usage.role == "call"
    ]
    return (
        {match_key(text) for each in shelved_by for text in {each.whole, each.number}},
        {match_key(each.number) for each in holders if each not in shelved_by},
    )


def keys_in(ways: frozenset[str], parcel: Parcel) -> list[RecordKeys]:
    """Only the keys that some row is looked up by are worked out."""
    return [
        RecordKeys(
            index,
            (record.control("001").strip(), system_id(record)),
            (record.control("004") or record.control("001")).strip()
            if profile.kind == "marc21-holdings"
            else "",
            tuple(barcodes_of(record, profile)) if "barcode" in ways else (),
            _number_keys(record, profile) if "old" in ways else (),
            search_form(title_of(record, profile.kind)) if "record" in ways else "",
        )
        for index, record, profile in parcel.records()
    ]


def _loose(name: str) -> str:
    return loose_barcode(_OCLC_PREFIX.sub("", name))


class _Index:
    """Of ids or barcodes, which a spreadsheet may have robbed of their leading zeros."""

    def __init__(self, pairs: Iterable[tuple[str, RecordKeys]]) -> None:
        self.exact: dict[str, list[RecordKeys]] = {}
        self._loose: dict[str, list[RecordKeys]] = {}
        for name, keys in pairs:
            if name := plain_barcode(name):
                self.exact.setdefault(name, []).append(keys)
                self._loose.setdefault(_loose(name), []).append(keys)

    def find(self, name: str) -> list[RecordKeys]:
        plain = plain_barcode(name)
        return self.exact.get(plain) or (self._loose.get(_loose(plain), []) if plain else [])


class Finder:
    def __init__(self, records: Sequence[RecordKeys]) -> None:
        self._by_title: dict[str, list[RecordKeys]] = {}  # those with no id
        self._barcodes = _Index((barcode, each) for each in records for barcode in each.barcodes)
        self._ids = _Index((name, each) for each in records for name in (each.ids[0], each.belongs_to))
        self._system_ids = _Index((each.ids[1], each) for each in records)
        self._numbers: list[dict[str, list[RecordKeys]]] = [{}, {}]
        for each in records:
            if not any(each.ids):
                self._by_title.setdefault(each.title, []).append(each)
            for index, keys in zip(self._numbers, each.numbers, strict=False):
                for key in keys:
                    index.setdefault(key, []).append(each)

    @property
    def has_barcodes(self) -> bool:
        return bool(self._barcodes.exact)

    def find(self, row: TableRow) -> list[RecordKeys]:
        """A title's record, with any holdings records of its own. Raises LeftError."""
        found = list({each.record: each for each in self._candidates(row)}.values())
        if not found:
            raise LeftError(self._why_not(row))
        if row.is_exact and len(found) > 1:
            own = [each for each in found if each.ids[0] == row.id] or found
            found = [each for each in own if str(each.record + 1) == row.record] or own
        titles = [each for each in found if not each.belongs_to]
        if len(titles) > 1 or len({each.belongs_to or each.ids[0] for each in found}) > 1:
            numbers = [str(each.record + 1) for each in found[:_MOST_NAMED]] + ["…"] * (
                len(found) > _MOST_NAMED
            )
            raise LeftError(_("It matches several titles, in records {records}.", records=", ".join(numbers)))
        return found

    def _with_id(self, row: TableRow) -> list[RecordKeys]:
        """In a system that has one, its own id is the surer."""
        return self._system_ids.find(row.system_id) or self._ids.find(row.id) or self._system_ids.find(row.id)

    def _candidates(self, row: TableRow) -> list[RecordKeys]:
        match way_of(row):
            case "barcode":
                found = self._barcodes.find(row.barcode)
                named = {each.record for each in self._with_id(row)}
                agreed = [each for each in found if each.record in named]
                if found and named and not agreed and not row.is_exact:
                    raise LeftError(_("Its barcode and its id are those of different records."))
                return agreed or found
            case "id":
                return self._with_id(row)
            case "record":  # `changes` has only its title for a record with no id, and its place for a tie
                return self._by_title.get(search_form(row.title), [])
        shelved, others = (index.get(match_key(row.old), []) for index in self._numbers)
        return shelved or others

    def _why_not(self, row: TableRow) -> str:
        way = way_of(row)
        if way in ("barcode", "id") and ROUNDED.fullmatch(row.name):
            return _("A spreadsheet has rounded it. Format the column as text, and fill it in again.")
        if way == "barcode" and not self.has_barcodes:
            return _("No barcode was found in this file. Its items must be read first.")
        if way == "barcode":
            return _("No copy in this file has this barcode.")
        if way == "old" and row.old and (held := self._numbers[0].get(match_key(row.new))):
            return _(
                "No record has this number, but record {record} has the new one. Was this done before?",
                record=held[0].record + 1,
            )
        if way == "old":
            return _("No record has this number.") if row.old else _("It has no barcode, id or old number.")
        return (
            _("No record without an id has this title.") if way == "record" else _("No record has this id.")
        )
