"""The call numbers in a field, as the profile says to read them."""

import re
from functools import cache
from typing import NamedTuple

from marcedit_cn.bundled import code_table
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.mark_parts import split_whole
from marcedit_cn.profiles.profile import FieldDefinition, Usage
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.ending import CAPTION
from marcedit_cn.schemes.reading import BOUNDARY, display, pattern
from marcedit_cn.schemes.sierra_marks import unmarked


class Number(NamedTuple):
    text: str  # its subfields' values, joined by BOUNDARY
    subfields: tuple[int, ...]


def numbers_in(field: Field, usage: Usage) -> list[Number]:
    """The field's own number first, then any alternatives or the end of a span."""
    numbers: list[Number] = []
    for at, (code, value) in enumerate(field.subfields):
        if not code or not value:
            continue
        if code in usage.number or (code == usage.item and not numbers and usage.scheme == "none"):
            numbers.append(Number(value, (at,)))
        elif code == usage.item and numbers and (len(numbers[-1].subfields) == 1 or usage.role == "location"):
            numbers[-1] = Number(numbers[-1].text + BOUNDARY + value, (*numbers[-1].subfields, at))
        elif code == usage.table:
            break
    return numbers


def local_prefix(text: str, definition: FieldDefinition) -> int:
    """The length of the library's own prefix, with the space after it."""
    for prefix in definition.prefixes:
        if text.startswith(prefix):
            return len(text) - len(text[len(prefix) :].lstrip(" " + BOUNDARY))
    return 0


@cache
def _status_words() -> re.Pattern[str]:
    return re.compile(rf"\W*(?:{'|'.join(code_table('status-words'))})(?![a-z])", re.IGNORECASE)


def is_status(text: str) -> bool:
    """Whether words such as IN PROCESS stand in place of a number."""
    return bool(_status_words().match(text))


class ShelfNumber(NamedTuple):
    """A field's own number, ready to be shown, filed or put on a label."""

    scheme: str
    prefix: str
    text: str

    @property
    def shown(self) -> str:
        return display(self.prefix + self.text)

    def key(self) -> str:
        return SCHEMES[self.scheme].key(self.text) if self.scheme in SCHEMES else ""

    def explanation(self) -> str:
        return SCHEMES[self.scheme].explain(self.text) if self.scheme in SCHEMES and self.text.strip() else ""

    def label_lines(self) -> list[str]:
        if self.scheme in SCHEMES:
            lines = SCHEMES[self.scheme].label_lines(self.text)
        elif BOUNDARY in self.text:
            lines = self.text.split(BOUNDARY)
        else:
            lines = pattern(rf"(?:{CAPTION}\. |[Cc]opy )?\S+").findall(self.text)
        return [line for line in (*self.prefix.replace(BOUNDARY, " ").split(), *lines) if line]


def shelved(field: Field, definition: FieldDefinition) -> ShelfNumber:
    usage = definition.usage(field)
    numbers = numbers_in(field, usage)
    if usage.scheme == "none" and usage.role == "call":
        # Free text: every $a is a line of the one number.
        return ShelfNumber("none", "", BOUNDARY.join(unmarked(number.text) for number in numbers))
    text = unmarked(numbers[0].text) if numbers else ""
    prefix = local_prefix(text, definition)
    if usage.whole:
        prefix = len(split_whole(text, usage.scheme, prefix).prefix)
    if usage.role == "location":
        text = text or field.get("j")
        return ShelfNumber(
            usage.scheme, "".join(f"{word} " for word in field.values("k")) + text[:prefix], text[prefix:]
        )
    return ShelfNumber(usage.scheme, text[:prefix], text[prefix:])
