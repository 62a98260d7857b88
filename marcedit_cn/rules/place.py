"""A number in its field."""

from collections.abc import Mapping
from functools import cached_property

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import Number, local_prefix
from marcedit_cn.profiles.profile import FieldDefinition, Usage
from marcedit_cn.rules.mending import fits
from marcedit_cn.rules.registry import ERROR, RULES, WARNING, Finding, Fix, Rule
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import BOUNDARY, Fault, display, pattern
from marcedit_cn.schemes.scheme import is_classed
from marcedit_cn.schemes.slots import fold, stem_of


def _shape(text: str) -> str:
    """Aa9 for Ag84: each run of capitals, small letters or digits as one character."""
    for run, sign in ((r"[A-Z]+", "A"), (r"[a-z]+", "a"), (r"\d+", "9")):
        text = pattern(run).sub(sign, text)
    return display(text)


class NumberPlace:
    """Reads the number, and turns spans and edits of its text into those of subfields."""

    at = -1  # the field's position in its record
    origins: Mapping[int, list[int]] = {}  # for a subfield that was tidied, where each character came from

    def __init__(
        self, field: Field, number: Number, usage: Usage, definition: FieldDefinition, hints: bool
    ) -> None:
        self.field, self.number, self.usage, self.definition = field, number, usage, definition
        self.hints = hints  # whether they are wanted
        self.scheme = SCHEMES[usage.scheme]
        self.offset = local_prefix(number.text, definition) if definition.prefixes else 0
        if usage.whole:
            self.offset += self.scheme.start_of(number.text[self.offset :])
        self.text = number.text[self.offset :]
        if usage.role == "copy" and self.text[-2:-1].isdigit():
            self.text = self.text.removesuffix(".")
        self.reading = self.scheme.read(self.text, usage.style)

    @cached_property
    def folded(self) -> str:
        return fold(self.text)

    @property
    def is_legible(self) -> bool:
        """Whether the reader is sure of every part."""
        return all(fault.why.grade for fault in self.reading.faults)

    @cached_property
    def head(self) -> tuple[str, str, str, str]:
        """To compare quickly: the class with its Cutters, the class, the last Cutter, the letters."""
        first, class_end, end = stem_of(self.reading)
        cutter = next((part.text for part in reversed(self.reading.parts) if part.name == "cutter"), "")
        text = self.text
        return (
            fold(text[first:end]),
            fold(text[first:class_end]),
            cutter.lstrip("."),
            self.reading.part("letters"),
        )

    @property
    def is_cuttered(self) -> bool:
        return self.head[0] != self.head[1] and is_classed(self.reading)

    def is_problem(self, name: str) -> bool:
        return (self.definition.severity(name, self.field) or RULES[name].severity) in (ERROR, WARNING)

    def reason(self, fault: Fault) -> str:
        return _(fault.why.reason, text=display(self.text[fault.start : fault.end]))

    @property
    def may_split(self) -> bool:
        """Whether the field has room for an item number that the text lacks."""
        item = self.usage.item
        return bool(item) and len(self.number.subfields) == 1 and not self.field.values(item)

    def fixed(self, text: str) -> Field | None:
        if not fits(self.text, text, self.may_split):
            return None
        whole, field, indexes = self.number.text, self.field, self.number.subfields
        values = (whole[: self.offset] + text + whole[self.offset + len(self.text) :]).split(BOUNDARY)
        if len(values) > len(indexes):
            field = field.spliced(indexes[0] + 1, indexes[0] + 1, (self.usage.item, values.pop()))
        for at, value in zip(indexes, values, strict=True):
            field = field.with_value(at, value)
        return field

    def found(
        self, by: Rule, message: str, start: int, end: int, *fixes: Fix, fault: Fault | None = None
    ) -> Finding:
        whole = self.number.text
        start, end = start + self.offset, end + self.offset
        if whole[start : start + 1] == BOUNDARY:
            start += 1
        start = min(start, len(whole) - 1)
        opening = whole.rfind(BOUNDARY, 0, start) + 1
        at = self.number.subfields[whole.count(BOUNDARY, 0, start)]
        stop = min(max(end, start + 1) - opening, len(self.field.subfields[at].value))
        start -= opening
        if origin := self.origins.get(at):
            start, stop = origin[min(start, len(origin) - 1)], origin[max(stop, 1) - 1] + 1
        finding = by.found(message, at, (start, stop), *fixes)
        return (
            finding._replace(shape=_shape(self.text[fault.start : fault.end]))
            if fault and not fault.why.grade
            else finding
        )

    def fixes(self, *texts: str, safe: bool = False) -> list[Fix]:
        return [Fix(field, safe) for field in map(self.fixed, texts) if field]
