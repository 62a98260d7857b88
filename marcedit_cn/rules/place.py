"""A number in its field."""

from collections.abc import Mapping

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import Number, local_prefix
from marcedit_cn.profiles.profile import FieldDefinition, Usage
from marcedit_cn.rules.mending import fits
from marcedit_cn.rules.registry import ERROR, RULES, WARNING, Finding, Fix, Rule
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import BOUNDARY, Fault, display, pattern
from marcedit_cn.schemes.scheme import is_classed
from marcedit_cn.schemes.slots import fold

_UNTIDIED: Mapping[int, list[int]] = {}


def _shape(text: str) -> str:
    """Aa9 for Ag84: each run of capitals, small letters or digits as one character."""
    for run, sign in ((r"[A-Z]+", "A"), (r"[a-z]+", "a"), (r"\d+", "9")):
        text = pattern(run).sub(sign, text)
    return display(text)


class NumberPlace:
    """Reads the number, and turns spans and edits of its text into those of subfields."""

    __slots__ = (
        *("at", "definition", "field", "hints", "is_legible", "last", "number"),
        *("offset", "origins", "reading", "scheme", "text", "usage"),
    )

    def __init__(
        self, at: int, field: Field, number: Number, usage: Usage, definition: FieldDefinition, hints: bool
    ) -> None:
        """`at` is the field's position in its record, and `hints` whether they are wanted."""
        self.at, self.field, self.number = at, field, number
        self.usage, self.definition, self.hints = usage, definition, hints
        self.origins: Mapping[int, list[int]] = _UNTIDIED  # where a tidied subfield's characters came from
        self.scheme = scheme = SCHEMES[usage.scheme]
        text, offset = number.text, 0
        if definition.prefixes or usage.whole or usage.role == "copy":
            offset = local_prefix(text, definition)
            offset += scheme.start_of(text[offset:]) if usage.whole else 0
            text = text[offset:].removesuffix("." if usage.role == "copy" and text[-2:-1].isdigit() else "")
        self.text, self.offset = text, offset
        self.reading = reading = scheme.read(text, usage.style)
        self.last = reading.last
        self.is_legible = not reading.faults or all(fault.why.grade for fault in reading.faults)

    @property
    def folded(self) -> str:
        return fold(self.text)

    @property
    def is_cuttered(self) -> bool:
        return ("cutter" in self.last or "mark" in self.last) and is_classed(self.reading)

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
