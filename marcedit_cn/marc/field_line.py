"""A field, or one of its values, as text to be edited: `0#$aSF485$b.R63`.

Notation that is pasted is read loosely. This is read exactly, and any text reads as some field, so that each
keystroke can be an edit of the record and changes only the part that it touches.
"""

import re
import sys
from bisect import bisect_right
from itertools import accumulate
from typing import NamedTuple

from marcedit_cn.marc.field import Field, Subfield
from marcedit_cn.marc.notation import DOLLAR, storable

DELIMITERS = "$ǂ‡"
_BLANKS = "#\\_"
_NAMES = {"$": DOLLAR, "{": "{lcub}"}
_NAMED = {name: char for char, name in _NAMES.items()}
NAME = re.compile(r"\{(?:dollar|lcub|U\+[0-9A-F]{4,6})\}")  # a character that is spelled out
_CHARACTER = re.compile(f"{NAME.pattern}|.", re.DOTALL)
Span = tuple[int, int]


def is_tag(text: str) -> bool:
    return bool(re.fullmatch("(?!000)[0-9]{3}", text))


def _name(char: str) -> str:
    return _NAMES.get(char) or f"{{U+{ord(char):04X}}}"


def _spelled(text: str, marks: str) -> str:
    """A text box would turn what is not printable into spaces and line breaks, or hide it."""
    text = NAME.sub(lambda name: _name("{") + name[0][1:], text)
    return text.translate(
        {ord(char): _name(char) for char in set(text) if char in marks or not char.isprintable()}
    )


def _plain(written: str, field: Field) -> str:
    """A character that would break a record can be named only where the field has it already."""

    def character(name: re.Match[str]) -> str:
        if name[0] in _NAMED:
            return _NAMED[name[0]]
        point = int(name[0][3:-1], 16)
        if point > sys.maxunicode:
            return name[0]
        held = field.text + "".join(map("".join, field.subfields))
        return chr(point) if storable(chr(point)) == chr(point) or chr(point) in held else name[0]

    return NAME.sub(character, written)


class _Piece(NamedTuple):
    """What stands before the first delimiter, or a subfield."""

    start: int
    characters: list[str]  # as written; a subfield's first two are its delimiter and code

    def offset(self, count: int) -> int:
        return self.start + sum(map(len, self.characters[:count]))


class FieldValue:
    """The text of one subfield's value. A delimiter in it is data."""

    def __init__(self, field: Field, subfield: int, text: str | None = None) -> None:
        """With `text`, this is what `field` becomes when the value is changed to that."""
        self._written, self._subfield = field, subfield
        self.text = self.spelled(field.subfields[subfield].value) if text is None else text
        self.field = field if text is None else field.with_value(subfield, _plain(text, field))

    def retyped(self, text: str) -> "FieldValue":
        return FieldValue(self._written, self._subfield, text)

    def rewritten(self, field: Field, subfield: int) -> "FieldValue":
        return FieldValue(field, subfield)

    def spelled(self, text: str) -> str:
        return _spelled(text, "")

    def span(self, subfield: int | None, indicator: int = 0, within: Span | None = None) -> Span:
        if not within:
            return 0, len(self.text)
        piece = _Piece(0, _CHARACTER.findall(self.text))
        return piece.offset(within[0]), piece.offset(within[1])

    def part_at(self, cursor: int) -> tuple[int | None, int]:
        return self._subfield, 0

    def value_before(self, subfield: int, cursor: int) -> str:
        return _plain(self.text[:cursor], self._written)

    def codes(self) -> list[Span]:
        return []


class FieldLine:
    """The text of a field, and where each of its parts stands in that text."""

    def __init__(
        self, field: Field, delimiter: str = "$", text: str | None = None, tagged: bool = False
    ) -> None:
        """With `text`, this is what `field` becomes when its line is changed to that.

        A line that is `tagged` opens with its tag, which can then be changed.
        """
        self._written, self._delimiter, self.tagged = field, delimiter, tagged
        tag, start = self._tag_in(text)
        field = _retagged(field, tag)
        self._marks = "" if field.is_control else DELIMITERS + delimiter
        head, subfields = self._head(field), list(map(self._subfield, field.subfields))
        self.text = f"{tag} " * tagged + head + "".join(subfields) if text is None else text
        self._lead, *pieces = self._split(start)
        # What a line cannot spell, such as a code of two letters, is kept for as long as it is left alone.
        kept = {written[1:]: each for written, each in zip(subfields, field.subfields, strict=True)}
        self._subfields, read = [], []
        for piece in pieces:
            known = kept.get("".join(piece.characters[1:]))
            if known or piece.characters[1:]:
                self._subfields.append(piece)
                code, value = piece.characters[1:2], piece.characters[2:]
                read.append(known or Subfield(self._plain(code), self._plain(value)))
        if "".join(self._lead.characters) != head:
            field = self._with_head(field, self._lead.characters)
        self.field = field if text is None else field._replace(subfields=tuple(read))

    def retyped(self, text: str) -> "FieldLine":
        return FieldLine(self._written, self._delimiter, text, self.tagged)

    def rewritten(self, field: Field, subfield: int | None = None) -> "FieldLine":
        return FieldLine(field, self._delimiter, tagged=self.tagged)

    def spelled(self, text: str) -> str:
        return _spelled(text, self._marks)

    def _plain(self, characters: list[str]) -> str:
        return _plain("".join(characters), self._written)

    def _tag_in(self, text: str | None) -> tuple[str, int]:
        """The tag, and where the rest starts. MarcEdit puts = before it, and a second space after.

        In a line that has none, habit may still type the field's own.
        """
        own = self._written.tag
        if text is None:
            return own, (len(own) + 1) * self.tagged
        if self.tagged and not text.startswith(f"{own} "):
            match = re.match(r"=(\S*) {0,2}|(\S*) ?", text)
            assert match
            return match[1] or match[2] or "", match.end()
        may_be_typed = self.tagged or not self._written.is_control
        match = re.match(f"={re.escape(own)}  ?|{re.escape(own)} ", text) if may_be_typed else None
        return own, match.end() if match else 0

    def _head(self, field: Field) -> str:
        indicators = (field.ind1 or " " * bool(field.ind2)) + field.ind2
        shown = ("#" if char == " " else _spelled(char, self._marks + _BLANKS + "{") for char in indicators)
        return "".join(shown) + self.spelled(field.text)

    def _subfield(self, subfield: Subfield) -> str:
        return self._delimiter + self.spelled(subfield.code + subfield.value)

    def _split(self, start: int) -> list[_Piece]:
        pieces, characters = [_Piece(start, [])], _CHARACTER.findall(self.text, start)
        for at, each in zip(accumulate(map(len, characters), initial=start), characters, strict=False):
            if each in self._marks:
                pieces.append(_Piece(at, []))
            pieces[-1].characters.append(each)
        return pieces

    def _with_head(self, field: Field, characters: list[str]) -> Field:
        if not self._marks:
            text, is_marcedit = self._plain(characters), self.tagged and self.text.startswith("=")
            return field._replace(text=text.replace("\\", " ") if is_marcedit else text)
        first, second = (
            " " if each in _BLANKS else self._plain([each]) for each in [*characters, " ", " "][:2]
        )
        return field._replace(ind1=first, ind2=second, text=self._plain(characters[2:]))

    def span(self, subfield: int | None, indicator: int = 0, within: Span | None = None) -> Span:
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
        return _plain(self.text[self._subfields[subfield].offset(2) : cursor], self._written)

    def codes(self) -> list[Span]:
        """Where each delimiter stands, with its code."""
        return [(piece.start, piece.offset(2)) for piece in self._subfields]


def _retagged(field: Field, tag: str) -> Field:
    """A control field and a data field have nothing in common."""
    if tag == field.tag or not is_tag(tag) or field.is_control == (tag < "010"):
        return field._replace(tag=tag)
    return Field(tag) if tag < "010" else Field(tag, " ", " ")
