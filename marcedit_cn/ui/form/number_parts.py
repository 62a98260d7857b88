"""A field's number as the window shows it: in named parts, each tied to the subfield that it came from."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import numbers_in, shelved
from marcedit_cn.profiles.profile import FieldDefinition
from marcedit_cn.rules.registry import Finding
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import BOUNDARY
from marcedit_cn.schemes.scheme import LONGEST_NUMBER
from marcedit_cn.ui.form.subfield_codes import SubfieldCodes
from marcedit_cn.ui.widgets.marks import Mark, Marked
from marcedit_cn.ui.widgets.text import readable


class NamedPart(NamedTuple):
    name: str  # in the user's language; empty for what has none
    start: int
    end: int


class ShownNumber:
    def __init__(self, field: Field, definition: FieldDefinition) -> None:
        own = shelved(field, definition)
        self._field, self._definition, self._prefix = field, definition, len(own.prefix)
        self.own = own._replace(text=own.text[:LONGEST_NUMBER])
        self.text = (own.prefix + self.own.text).replace(BOUNDARY, " ")
        self._scheme = SCHEMES.get(own.scheme) if own.text.strip() else None
        self._starts = self._subfield_starts(own.prefix + own.text)

    def _subfield_starts(self, whole: str) -> dict[int, int]:
        """Where each subfield's value starts in the text."""
        starts, at = {}, 0
        numbers = numbers_in(self._field, self._definition.usage(self._field))
        for subfield in (each for number in numbers for each in number.subfields):
            value = self._field.subfields[subfield].value
            if (start := whole.find(value, at)) >= 0:
                starts[subfield], at = start, start + len(value)
        return starts

    def parts(self) -> list[NamedPart]:
        """With any stray spaces between them."""
        parts, at = [], 0
        for part in [*self._read_parts(), NamedPart("", len(self.text), len(self.text))]:
            is_inside = at > 0 and part.start < len(self.text)
            if part.start - at > is_inside:
                parts.append(NamedPart("", at, part.start))
            if part.end > part.start:
                parts.append(part)
            at = part.end
        return parts

    def _read_parts(self) -> Iterator[NamedPart]:
        if not self._scheme:
            yield NamedPart("", 0, len(self.text))
            return
        names = self._scheme.part_names
        if self._prefix:
            yield NamedPart(_(names["prefix"]), 0, len(self.text[: self._prefix].rstrip()))
        for name, start, end, _text in self._scheme.read(self.own.text).parts:
            yield NamedPart(_(names.get(name, "")), start + self._prefix, end + self._prefix)

    def marked(self, findings: Sequence[Finding]) -> Marked:
        marks = []
        for each in findings:
            if each.subfield is not None and (start := self._starts.get(each.subfield)) is not None:
                first, last = each.span or (0, len(self._field.subfields[each.subfield].value))
                marks.append(Mark(start + first, start + last, each.severity))
        return Marked(self.text, marks)

    def source_of(self, part: NamedPart) -> tuple[int, tuple[int, int]] | None:
        """A part's subfield, and its span there."""
        before = [(start, subfield) for subfield, start in self._starts.items() if start <= part.start]
        if not before:
            return None
        start, subfield = max(before)
        return subfield, (part.start - start, part.end - start)

    def words(self) -> str:
        """For a field that holds no number: what its codes mean. Empty for any other."""
        if self._definition.usage(self._field).number:
            return ""
        codes = SubfieldCodes(self._definition)
        meanings = (codes.meaning(code, value) for code, value in self._field.subfields)
        return " · ".join(filter(None, meanings)) or _("No code has been chosen")

    def applies_to(self) -> list[str]:
        """Which volumes, and in a series which libraries."""
        codes = self._definition.subfields
        libraries = self._field.values("5") if self._definition.series else []
        ranges = [
            f"{_(codes[code].constant)} {value}"
            for code, value in self._field.subfields
            if code in codes and codes[code].constant and value
        ]
        return ranges + [", ".join(libraries)] * any(libraries)

    def subject(self) -> str:
        return self._scheme.subject(self._scheme.read(self.own.text)) if self._scheme else ""

    def caption(self) -> str:
        """What it applies to; its scheme; its broad subject, by which a wrong class letter stands out."""
        scheme = self._scheme.title(self._scheme.read(self.own.text)) if self._scheme else ""
        return readable(" · ".join(filter(None, (*self.applies_to(), scheme, self.subject())))[:400])
