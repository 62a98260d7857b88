"""Choosing the fields of a record that a row of the table is for."""

from marcedit_cn.i18n import _
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.copies import copy_of
from marcedit_cn.profiles.entries import leading_entry
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.workflows.labels.barcodes import loose_barcode, plain_barcode
from marcedit_cn.workflows.labels.pieces import with_pieces
from marcedit_cn.workflows.labels.sources import copy_fields
from marcedit_cn.workflows.renumbering.finding import LeftError
from marcedit_cn.workflows.renumbering.holders import Holder, holders_of, match_key
from marcedit_cn.workflows.renumbering.table import TableRow


def _loose(barcode: str) -> str:
    return loose_barcode(plain_barcode(barcode))


def _has(holder: Holder, number: str) -> bool:
    return bool(holder.number) and match_key(number) in (match_key(holder.whole), match_key(holder.number))


def require_one_number(holders: list[Holder]) -> None:
    """An id alone cannot say which of several is meant."""
    if len(numbers := {match_key(each.number): each.number for each in holders if each.number}) > 1:
        raise LeftError(
            _(
                "The title is shelved under several numbers: {numbers}. Give the old one, or a barcode.",
                numbers="; ".join(list(numbers.values())[:3]),
            )
        )


class RecordNumbers:
    """The numbers of one record, as the rows for it see them."""

    def __init__(self, record: Record, profile: Profile, rows: list[TableRow]) -> None:
        self._record, self._profile, self._rows = record, profile, rows
        self.holders = holders_of(record, profile)
        self._by_barcode: dict[str, list[Holder]] = {}
        self._pieces: dict[int, set[str]] = {}  # the barcodes in the 876s of each 852
        self._taken: set[int] = set()  # by rows that each stand for one field
        if any(row.barcode for row in rows):
            self._index_barcodes()

    def _index_barcodes(self) -> None:
        record, profile = self._record, self._profile
        for holder in self.holders:
            if barcode := holder.source.barcode:
                self._by_barcode.setdefault(_loose(barcode), []).append(holder)
        if profile.pieces.tags.isdisjoint(record.tags):
            return
        locations = [each for each in copy_fields(record, profile) if each.usage.role == "location"]
        by_position = {each.source.position: each for each in self.holders}
        for piece in with_pieces(record, locations, profile.pieces):
            if piece.copy.barcode and piece.position in by_position:
                self._pieces.setdefault(piece.position, set()).add(barcode := _loose(piece.copy.barcode))
                self._by_barcode.setdefault(barcode, [by_position[piece.position]])

    def choose(self, row: TableRow, has_holdings: bool) -> tuple[list[Holder], str]:
        """The fields, and the old number by which they were chosen. Raises LeftError.

        With `has_holdings`, the title is shelved by the numbers of records of their own.
        """
        if row.barcode:
            return self._of_copy(row), row.old
        if row.is_exact:
            return self._one_field(row), row.old
        among = [each for each in self.holders if each.field.tag == row.tag or not row.tag]
        if row.tag and not row.old and not any(each.number for each in among):
            return among, ""
        old = row.old or self._shelf_number(among, row, has_holdings)
        found = [each for each in among if _has(each, old)]
        if not row.tag and (has_holdings or any(each.is_own for each in found)):
            # The number that an agency gave stays as it was given. A 4 says that it is the library's.
            found = [each for each in found if each.is_own or each.field.ind2 == "4"]
        return found or self._done_already(among, row), old

    def _shelf_number(self, among: list[Holder], row: TableRow, has_holdings: bool) -> str:
        """The one number that a title stands under."""
        numbered = [each for each in among if each.number]
        choices = [each for each in numbered if each.is_copy] or [each for each in numbered if each.is_own]
        if not choices and row.tag:
            choices = numbered
        require_one_number(choices)
        if choices:
            return choices[0].number
        leading = None if has_holdings else leading_entry(self._record, self._profile)
        if not leading:
            raise LeftError(_("The record has no number to replace. Name a field in a column “tag”."))
        return leading.number.shown

    def _done_already(self, among: list[Holder], row: TableRow) -> list[Holder]:
        """For a row whose old number is not there: no field is to change, if its new one is."""
        if row.new and any(_has(each, row.new) for each in among):
            return []
        if numbers := list(dict.fromkeys(each.whole for each in among if each.whole)):
            raise LeftError(_("It has {numbers}, and not the old number.", numbers="; ".join(numbers[:3])))
        raise LeftError(_("It does not have the old number."))

    def _of_copy(self, row: TableRow) -> list[Holder]:
        found = self._by_barcode.get(_loose(row.barcode), [])
        if row.is_exact:
            found = [each for each in found if each.field.tag == row.tag] or found
        if not found:
            raise LeftError(_("This copy has no field for a number."))
        is_borrowed = not found[0].number or (row.is_exact and found[0].field.tag != row.tag)
        if is_borrowed and any(
            not each.barcode and (each.old, each.new) == (row.old, row.new) for each in self._rows
        ):
            return []  # it takes its number from a field that has a row of its own
        renumbered = {_loose(each.barcode) for each in self._rows if each.new == row.new}
        if any(self._pieces.get(each.source.position, set()) - renumbered for each in found):
            raise LeftError(_("Other copies share its number, and the table does not give them the new one."))
        if not row.old:
            return found
        lenders = self.holders if not found[0].number else []
        matched = [each for each in found if any(_has(one, row.old) for one in (each, *lenders))]
        return matched or self._done_already(found, row)

    def _one_field(self, row: TableRow) -> list[Holder]:
        """Of several that have the old number, the likeliest that no other row has taken."""
        among = [each for each in self.holders if each.field.tag == row.tag]
        free = [each for each in among if each.source.position not in self._taken]
        found = [each for each in free if match_key(each.whole) == match_key(row.old)]
        if not found:
            return self._done_already(among, row) if row.old else []
        chosen = min(found, key=lambda each: self._unlikeness(each, row))
        self._taken.add(chosen.source.position)
        return [chosen]

    @staticmethod
    def _unlikeness(holder: Holder, row: TableRow) -> tuple[bool, ...]:
        source = holder.source
        location = " ".join(copy_of(source.field, source.definition).location)
        return (
            source.item_id != row.item_id,
            bool(source.barcode),
            holder.whole != row.old,
            location != row.location,
        )
