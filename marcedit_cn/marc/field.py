"""One field, as an immutable value."""

from collections.abc import Iterable
from typing import NamedTuple

DELIMITER = "\x1f"
FIELD_END = "\x1e"
RECORD_END = "\x1d"
STRUCTURAL = DELIMITER + FIELD_END + RECORD_END


class Subfield(NamedTuple):
    """Equal to pymarc's own, which would bring all of pymarc into the editor's start-up."""

    code: str
    value: str


class Field(NamedTuple):
    """A frozen pymarc field that can also hold damage: absent indicators and stray text."""

    tag: str
    ind1: str = ""
    ind2: str = ""
    subfields: tuple[Subfield, ...] = ()
    text: str = ""  # a control field's data, or what stands before the first delimiter

    @property
    def is_control(self) -> bool:
        if self.ind1 or self.ind2 or self.subfields:
            return False
        return self.tag < "010" or not self.tag.isdigit()

    def get(self, code: str) -> str:
        for subfield_code, value in self.subfields:
            if subfield_code == code:
                return value
        return ""

    def values(self, codes: str) -> list[str]:
        return [value for code, value in self.subfields if code and code in codes]

    def indicator(self, which: int) -> str:
        return self.ind1 if which == 1 else self.ind2

    def with_indicator(self, which: int, value: str) -> "Field":
        return self._replace(ind1=value) if which == 1 else self._replace(ind2=value)

    def with_subfields(self, pairs: Iterable[tuple[str, str]]) -> "Field":
        return self.spliced(0, len(self.subfields), *pairs)

    def spliced(self, start: int, stop: int, *pairs: tuple[str, str]) -> "Field":
        """Put `pairs` in place of the subfields from `start` up to `stop`."""
        old = self.subfields
        return self._replace(subfields=(*old[:start], *map(Subfield._make, pairs), *old[stop:]))

    def with_value(self, index: int, value: str) -> "Field":
        return self.spliced(index, index + 1, (self.subfields[index].code, value))

    def with_code(self, index: int, code: str) -> "Field":
        return self.spliced(index, index + 1, (code, self.subfields[index].value))

    def appended(self, code: str, value: str) -> "Field":
        return self.with_subfields((*self.subfields, (code, value)))

    def without(self, codes: str) -> "Field":
        return self.with_subfields(pair for pair in self.subfields if not pair.code or pair.code not in codes)

    def content(self) -> str:
        """The field as ISO 2709 holds it, less the terminator."""
        body = self.text + "".join(DELIMITER + code + value for code, value in self.subfields)
        return body if self.is_control else (self.ind1 or " ") + (self.ind2 or " ") + body


def from_pieces(tag: str, pieces: list[str]) -> Field:
    """Build a field from its content split at the delimiters."""
    head = pieces[0]
    if len(pieces) == 1 and (tag < "010" or not tag.isdigit()):
        return Field(tag, text=head)
    subfields = tuple([Subfield(piece[:1], piece[1:]) for piece in pieces[1:]])
    return Field(tag, head[:1], head[1:2], subfields, head[2:])
