"""A field as a line of text to be edited: `0#$aSF485$b.R63`.

Notation that is pasted is read loosely. This is read exactly, and any text reads as some field, so that each
keystroke can be an edit of the record and changes only the part that it touches.
"""

import re
from bisect import bisect_right
from itertools import accumulate
from typing import NamedTuple

from marcedit_cn.marc.field import Field, Subfield

DELIMITERS = "$ǂ‡"
DOLLAR = "{dollar}"
_BLANKS = "#\\_"
_NAMES = {"$": DOLLAR, "{": "{lcub}"} | {char: f"{{U+{ord(char):04X}}}" for char in "ǂ‡|" + _BLANKS}
_NAMED = {name: char for char, name in _NAMES.items()}
_NAME = re.compile("|".join(map(re.escape, _NAMED)))
_CHARACTER = re.compile(f"{_NAME.pattern}|.", re.DOTALL)


class _Piece(NamedTuple):
    """What stands before the first delimiter, or a subfield."""

    start: int
    characters: list[str]  # as written; a subfield's first two are its delimiter and code

    def offset(self, count: int) -> int:
        return self.start + sum(map(len, self.characters[:count]))


def _plain(characters: list[str]) -> str:
    return "".join(_NAMED.get(each, each) for each in characters)


class FieldLine:
    """The text of a field, and where each of its parts stands in that text."""

    def __init__(self, field: Field, delimiter: str = "$", text: str | None = None) -> None:
        """With `text`, this is what `field` becomes when its line is changed to that."""
        self._delimiter, self._marks = delimiter, "" if field.is_control else DELIMITERS + delimiter
        head, subfields = self._head(field), list(map(self._subfield, field.subfields))
        self.text = head + "".join(subfields) if text is None else text
        self._lead, *pieces = self._split(self.text, f"{field.tag} " if self._marks and text else "")
        # What a line cannot spell, such as a code of two letters, is kept for as long as it is left alone.
        kept = {written[1:]: each for written, each in zip(subfields, field.subfields, strict=True)}
        self._subfields, read = [], []
        for piece in pieces:
            known = kept.get("".join(piece.characters[1:]))
            if known or piece.characters[1:]:
                self._subfields.append(piece)
                read.append(known or Subfield(_plain(piece.characters[1:2]), _plain(piece.characters[2:])))
        if "".join(self._lead.characters) != head:
            field = self._with_head(field, self._lead.characters)
        self.field = field if text is None else field._replace(subfields=tuple(read))

    def escaped(self, text: str) -> str:
        text = _NAME.sub(lambda name: _NAMES["{"] + name[0][1:], text)
        return text.translate({ord(mark): _NAMES[mark] for mark in self._marks})

    def _head(self, field: Field) -> str:
        indicators = (field.ind1 or " " * bool(field.ind2)) + field.ind2
        shown = ("#" if char == " " else _NAMES.get(char, char) for char in indicators)
        return "".join(shown) + self.escaped(field.text)

    def _subfield(self, subfield: Subfield) -> str:
        return self._delimiter + self.escaped(subfield.code + subfield.value)

    def _split(self, text: str, tag: str) -> list[_Piece]:
        """The tag is not part of the line, but habit may type it."""
        start = len(tag) if text.startswith(tag) else 0
        pieces, characters = [_Piece(start, [])], _CHARACTER.findall(text, start)
        for at, each in zip(accumulate(map(len, characters), initial=start), characters, strict=False):
            if each in self._marks:
                pieces.append(_Piece(at, []))
            pieces[-1].characters.append(each)
        return pieces

    def _with_head(self, field: Field, characters: list[str]) -> Field:
        if not self._marks:
            return field._replace(text=_plain(characters))
        first, second = (" " if each in _BLANKS else _plain([each]) for each in [*characters, " ", " "][:2])
        return field._replace(ind1=first, ind2=second, text=_plain(characters[2:]))

    def span(
        self, subfield: int | None, indicator: int = 0, within: tuple[int, int] | None = None
    ) -> tuple[int, int]:
        """Where an indicator, a value or some of its characters stand; with neither, all of the line."""
        if indicator:
            return self._lead.offset(indicator - 1), self._lead.offset(indicator)
        if subfield is None or subfield >= len(self._subfields):
            return 0, len(self.text)
        piece = self._subfields[subfield]
        start, end = within or (0, len(piece.characters))
        return piece.offset(start + 2), piece.offset(end + 2)

    def part_at(self, cursor: int) -> tuple[int | None, int]:
        """The subfield, or else the indicator, that a cursor is in or at the end of."""
        at = bisect_right([piece.start for piece in self._subfields], cursor - 1) - 1
        if at >= 0 or not self._marks:
            return (at if at >= 0 else None), 0
        return None, 1 if cursor < self._lead.offset(1) else 2 if cursor <= self._lead.offset(2) else 0

    def value_before(self, subfield: int, cursor: int) -> str:
        """As much of a subfield's value as stands before a cursor."""
        piece = self._subfields[subfield]
        return _plain(_CHARACTER.findall(self.text, piece.offset(2), cursor))

    def delimiters(self) -> list[tuple[int, int]]:
        """Where each delimiter stands, with its code."""
        return [(piece.start, piece.offset(2)) for piece in self._subfields]
