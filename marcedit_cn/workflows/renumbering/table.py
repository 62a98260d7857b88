"""The table of new numbers: which of its columns is which, and its rows."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.notation import storable
from marcedit_cn.workflows.labels.barcodes import BARCODE_HEADINGS, ungrouped
from marcedit_cn.workflows.labels.list_labels import NUMBER_HEADINGS
from marcedit_cn.workflows.spreadsheets.reader import NoColumnError, Table, find_table, several_columns

# The usual headings of each column. They include those that `changes` writes, in either language.
HEADINGS = {
    "new": (
        *("new", "new number", "new call number", "new call no.", "new call no", "new call #"),
        *("new_call_number", "new callnumber", "new shelfmark", "nouvelle", "nouvelle cote"),
    ),
    "barcode": BARCODE_HEADINGS,
    "id": (
        *("id", "001", "record id", "bib id", "mms id", "control number", "biblionumber"),
        *("identifiant", "numéro de contrôle"),
    ),
    "old": (
        *("old", "old number", "old call number", "old call no.", "old call no", "old call #"),
        *("old_call_number", "old callnumber", "old shelfmark", "current call number"),
        *("ancienne", "ancienne cote", *NUMBER_HEADINGS),
    ),
    "tag": ("tag", "zone"),
    "system id": ("system id", "identifiant système"),
    "item id": ("item id", "identifiant d’exemplaire"),
    "location": ("location", "localisation"),
    "record": ("record", "notice"),
    "title": ("title", "titre"),
}
CHOOSABLE = {
    "new": later("New number"),
    "barcode": later("Barcode"),
    "id": later("Record’s id"),
    "old": later("Old number"),
}
_KEYS = ("barcode", "id", "old")
_DECIMAL_COMMA = re.compile(r"\d{1,3},\d+")  # French Excel's, in a Dewey class


class TableRow(NamedTuple):
    line: int  # the number that the spreadsheet gives it
    new: str
    barcode: str = ""
    id: str = ""
    old: str = ""
    tag: str = ""
    system_id: str = ""
    item_id: str = ""
    location: str = ""
    record: str = ""
    title: str = ""
    is_exact: bool = False  # whether it comes from `changes`, and so stands for one field and says all of it

    @property
    def name(self) -> str:
        """What it finds its book by."""
        return self.barcode or self.id or self.system_id or self.old or self.title


def open_table(data: bytes, name: str, chosen: Mapping[str, str]) -> Table:
    """Raises NoColumnError, which lists the headings, if the column of new numbers cannot be found."""
    return find_table(data, name, *([chosen["new"]] if chosen.get("new") else HEADINGS["new"]))


def columns_of(table: Table, name: str, chosen: Mapping[str, str]) -> dict[str, str]:
    """The heading of each column, which is empty if there is none. A choice outranks the usual headings."""
    columns = {role: table.heading(heading) for role, heading in chosen.items()}
    for role, heading in chosen.items():
        if heading and not columns[role]:
            raise NoColumnError(
                _(
                    "{file} has no column “{column}”. It has: {headings}.",
                    file=name,
                    column=heading,
                    headings=_listed(table),
                )
            )
    for role, usual in HEADINGS.items():
        found = (heading for each in usual if (heading := table.heading(each)))
        columns.setdefault(role, next((each for each in found if each not in columns.values()), ""))
    return columns


def _listed(table: Table) -> str:
    return ", ".join(f"“{heading[:40]}”" for heading in table.headings[:30] if heading)


def rows_of(table: Table, name: str, columns: Mapping[str, str]) -> list[TableRow]:
    """Those that are not empty. Raises InputError if the columns cannot say which book a row is for."""
    if not any(columns[role] for role in _KEYS):
        raise NoColumnError(
            _(
                "{file} has no column “barcode”, “id” or “old” to find each book by. It has: {headings}.",
                file=name,
                headings=_listed(table),
            )
        )
    for role in CHOOSABLE:
        if columns[role] and table.headings.count(columns[role]) > 1:
            raise several_columns(name, columns[role])
    is_exact = all(columns[role] for role in ("tag", "old", "record"))
    cells = zip(*(map(_cleaned, table.column(columns[role])) for role in HEADINGS), strict=True)
    return [
        TableRow(
            line,
            _number(new),
            ungrouped(barcode),
            id,
            _number(old),
            _tag(tag),
            system,
            item,
            place,
            record,
            title,
            is_exact,
        )
        for line, (new, barcode, id, old, tag, system, item, place, record, title) in enumerate(
            cells, table.first_row
        )
        if new or barcode or id or old
    ]


def _cleaned(cell: str) -> str:
    return cell if cell.isprintable() else storable(cell.replace("\xa0", " ")).strip()


def _number(cell: str) -> str:
    return cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell


def _tag(cell: str) -> str:
    """A spreadsheet makes 50 of 050."""
    return cell.zfill(3) if cell.isdigit() else cell.upper()
