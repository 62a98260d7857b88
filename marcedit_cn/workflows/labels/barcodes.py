"""Choosing labels by a list of barcodes, as a scanner or a spreadsheet gives them."""

import re
from collections.abc import Iterable
from pathlib import Path

from marcedit_cn.i18n import _
from marcedit_cn.workflows.labels.making import Label, Made, Skipped

_FRAMED = re.compile(r"[A-D](\d+)[A-D]|\*(.+)\*")  # the start and stop signs of Codabar and Code 39
_ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d+")


def _plain(barcode: str) -> str:
    return "".join(char for char in barcode.upper() if char.isprintable() and char != " ")


def _loose(barcode: str) -> str:
    """What is left by a scanner that sends those signs, and by a spreadsheet that drops leading zeros."""
    framed = _FRAMED.fullmatch(barcode)
    return ((framed[1] or framed[2]) if framed else barcode).lstrip("0")


def barcodes_in(text: str) -> list[str]:
    """Those typed, scanned or pasted. A space may be part of one; a tab, comma or semicolon ends it."""
    cells = re.findall(r"\d,\d+E\+\d+|[^\r\n\t,;]+", text)
    return [barcode for cell in cells if (barcode := cell.strip().strip("\"'"))]


def read_barcodes(path: Path) -> list[str]:
    data = path.read_bytes()
    return barcodes_in(
        data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    )


class BarcodeIndex:
    def __init__(self, made: Made) -> None:
        self._copies: dict[str, list[Label | Skipped]] = {}
        self._spellings: dict[str, list[str]] = {}
        every: list[Label | Skipped] = [*made.labels, *made.skipped]
        for each in every:
            if each.barcode:
                self._copies.setdefault(_plain(each.barcode), []).append(each)
        for barcode in self._copies:
            self._spellings.setdefault(_loose(barcode), []).append(barcode)

    def _unknown(self, barcode: str, meant: list[str]) -> str:
        if meant:
            return _("It could be any of {barcodes}.", barcodes=", ".join(meant))
        if _ROUNDED.fullmatch(barcode):
            return _("A spreadsheet has rounded this barcode. Format the column as text, and scan it again.")
        if not self._copies:
            return _("No barcode was found in this file. Its item fields may need a profile.")
        return _("No copy in this file has this barcode.")

    def pick(self, barcodes: Iterable[str]) -> Made:
        """The labels in the order of the list, which is that of the books on the truck."""
        made, seen = Made([], []), set()
        for barcode in barcodes:
            plain = _plain(barcode)
            meant = [plain] if plain in self._copies else self._spellings.get(_loose(plain), [])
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
