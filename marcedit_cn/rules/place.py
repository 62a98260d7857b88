"""A number in its field."""

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import Number, local_prefix
from marcedit_cn.profiles.profile import FieldDefinition, Usage
from marcedit_cn.rules.registry import Finding, Fix, Rule
from marcedit_cn.schemes.scheme import BOUNDARY


class NumberPlace:
    """Turns spans and edits of a number's text into those of subfields."""

    def __init__(self, field: Field, number: Number, usage: Usage, definition: FieldDefinition) -> None:
        self.field, self.number, self.usage, self.definition = field, number, usage, definition
        self.offset = local_prefix(number.text, definition)
        self.text = number.text[self.offset :]
        if usage.role == "copy":
            self.text = self.text.removesuffix(".") if self.text[-2:-1].isdigit() else self.text

    def fixed(self, text: str) -> Field | None:
        whole = self.number.text
        values = (whole[: self.offset] + text + whole[self.offset + len(self.text) :]).split(BOUNDARY)
        field, indexes = self.field, self.number.subfields
        if len(values) == len(indexes) + 1 == 2 and self.usage.item and not field.values(self.usage.item):
            field = field.spliced(indexes[0] + 1, indexes[0] + 1, (self.usage.item, values.pop()))
        if len(values) != len(indexes) or not all(values):
            return None
        for at, value in zip(indexes, values, strict=True):
            field = field.with_value(at, value)
        return field

    def found(self, by: Rule, message: str, start: int, end: int, *fixes: Fix) -> Finding:
        whole = self.number.text
        start, end = start + self.offset, end + self.offset
        if whole[start : start + 1] == BOUNDARY:
            start += 1
        start = min(start, len(whole) - 1)
        opening = whole.rfind(BOUNDARY, 0, start) + 1
        at = self.number.subfields[whole.count(BOUNDARY, 0, start)]
        stop = min(max(end, start + 1) - opening, len(self.field.subfields[at].value))
        return by.found(message, at, (start - opening, stop), *fixes)

    def fixes(self, *texts: str) -> list[Fix]:
        return [Fix(field) for field in map(self.fixed, texts) if field]
