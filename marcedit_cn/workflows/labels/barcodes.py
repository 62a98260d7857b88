"""Choosing labels by a list of barcodes, as a scanner or a spreadsheet gives them."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.workflows.labels.label import Label, LabelSet, Skipped
from marcedit_cn.workflows.spreadsheets.reader import NoColumnError, read_lines, read_table

_FRAMED = re.compile(r"[A-D](\d+)[A-D]|\*(.+)\*")  # the start and stop signs of Codabar and Code 39
BARCODE_HEADINGS = (
    *("barcode", "barcodes", "bar code", "item barcode", "item_barcode", "item id"),
    *("code-barres", "codes-barres", "code-barre", "code barre", "code à barres"),
)
_ROUND_A_CELL = " \xa0\x1a\"'="
_GROUPED = re.compile(r"\d{1,3}(?:[,.']\d{3}){2,}")  # as a spreadsheet shows a large number
ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d+")


def plain_barcode(barcode: str) -> str:
    text = unicodedata.normalize("NFKC", barcode).upper().replace(" ", "")
    return text if text.isprintable() else "".join(filter(str.isprintable, text))


def loose_barcode(barcode: str) -> str:
    """What is left by a scanner that sends those signs, and by a spreadsheet that drops leading zeros."""
    framed = _FRAMED.fullmatch(barcode)
    return ((framed[1] or framed[2]) if framed else barcode).lstrip("0").removesuffix(".0")


def ungrouped(cell: str) -> str:
    return re.sub(r"\D", "", cell) if _GROUPED.fullmatch(cell) else cell


def barcodes_in(text: str) -> list[str]:
    """Those typed, scanned or pasted. A space may be part of one; a tab, comma or semicolon ends it."""
    cells = (cell.strip(_ROUND_A_CELL) for cell in re.findall(r"\d,\d+E\+\d+|[^\r\n\t,;]+", text))
    return [cell for cell in cells if plain_barcode(cell) and cell.casefold() not in BARCODE_HEADINGS]


def read_barcodes(path: Path) -> list[str]:
    """A scanner's list, or a table with a column of barcodes. Raises InputError or OSError."""
    data, name = path.read_bytes(), str(path)
    try:
        values = filter(plain_barcode, read_table(data, name, *BARCODE_HEADINGS).values)
        found = list(map(ungrouped, values))
    except NoColumnError:
        rows = [row for line in read_lines(data, name).values if (row := barcodes_in(line))]
        found = [barcode for row in rows for barcode in row]
        if any(re.search(r"[\x00\x1d-\x1f]", barcode) for barcode in found):
            raise InputError(_("{file} is not a list of barcodes.", file=name)) from None
        if 1 < len(rows) < len(found):  # a table, in which any number might be taken for a barcode
            raise
    if not found:
        raise InputError(_("{file} has no barcodes.", file=name))
    return found


class BarcodeIndex:
    def __init__(self, made: LabelSet) -> None:
        self._copies: dict[str, list[Label | Skipped]] = {}
        self._spellings: dict[str, list[str]] = {}
        every: list[Label | Skipped] = [*made.labels, *made.skipped]
        for each in every:
            if each.barcode:
                self._copies.setdefault(plain_barcode(each.barcode), []).append(each)
        for barcode in self._copies:
            self._spellings.setdefault(loose_barcode(barcode), []).append(barcode)

    def _unknown(self, barcode: str, meant: list[str]) -> str:
        if meant:
            return _("It could be any of {barcodes}.", barcodes=", ".join(meant))
        if ROUNDED.fullmatch(barcode):
            return _("A spreadsheet has rounded this barcode. Format the column as text, and scan it again.")
        if not self._copies:
            return _("No barcode was found in this file. Its item fields may need a profile.")
        return _("No copy in this file has this barcode.")

    def pick(self, barcodes: Iterable[str]) -> LabelSet:
        """The labels in the order of the list, which is that of the books on the truck."""
        made, seen = LabelSet([], []), set()
        for barcode in barcodes:
            plain = plain_barcode(barcode)
            meant = [plain] if plain in self._copies else self._spellings.get(loose_barcode(plain), [])
            if len(meant) != 1:
                made.skipped.append(Skipped(None, barcode, self._unknown(plain, meant)))
                continue
            copies = self._copies[meant[0]]
            if meant[0] in seen:
                made.skipped.append(Skipped(copies[0].record, barcode, _("It is in the list already.")))
            elif labels := [each for each in copies if isinstance(each, Label)]:
                made.labels.extend(labels)
            else:
                made.skipped.extend(each for each in copies if isinstance(each, Skipped))
            seen.add(meant[0])
        return made
