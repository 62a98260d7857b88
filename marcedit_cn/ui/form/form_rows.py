"""The rows of a field's form: its subfields, and an empty row for each usual one that it lacks."""

from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.profile import FieldDefinition

_LEADING = "368"  # control subfields that stand before the number


class Row(NamedTuple):
    code: str  # empty for text that stands before the first delimiter
    value: str
    subfield: int | None  # None if the field lacks it; -1 for that text


def _order(field: Field, definition: FieldDefinition) -> list[str]:
    """Of all the codes: the definition's, but with the usual ones as the profile lists them."""
    usual = definition.usual_codes(field)
    listed = iter(usual)
    order = [next(listed) if code in usual else code for code in definition.subfields]
    number = definition.usage(field).number[:1]
    for prefix in definition.copy.prefix if number in order else ():
        if prefix in order:
            order.remove(prefix)
            order.insert(order.index(number), prefix)
    return order


def place_for(code: str, codes: list[str], field: Field, definition: FieldDefinition) -> int:
    """Where a new subfield goes among others. An item number follows its class, and not an alternative."""
    usage, order = definition.usage(field), _order(field, definition)
    if code == usage.item and usage.number[:1] in codes:
        return codes.index(usage.number[0]) + 1
    earlier = order[: order.index(code) + 1]
    leading = next((at for at, each in enumerate(codes) if each not in _LEADING), len(codes))
    return max([leading, *(at + 1 for at, each in enumerate(codes) if each in earlier)])


def rows_of(field: Field, definition: FieldDefinition | None) -> list[Row]:
    """With no definition there are no empty rows; nor with stray text, which is likely what is lacking."""
    rows = [Row("", field.text, -1)] * bool(field.text)
    rows += (Row(code, value, at) for at, (code, value) in enumerate(field.subfields))
    if not definition or field.text:
        return rows
    for code in definition.usual_codes(field):
        if code not in (codes := [row.code for row in rows]):
            rows.insert(place_for(code, codes, field, definition), Row(code, "", None))
    return rows


def row_of(rows: list[Row], subfield: int | None, code: str = "") -> int:
    """That of a subfield, or else the empty one of a code; failing both, the nearest."""
    for at, row in enumerate(rows):
        if row.subfield == subfield and (subfield is not None or row.code == code):
            return at
    filled = [at for at, row in enumerate(rows) if row.subfield is not None]
    return filled[-1] if filled and subfield is not None else 0


def without_empty(typed: Field, stored: Field, definition: FieldDefinition) -> Field:
    """Leave out each empty subfield whose row would stay as it is. Those that are stored are left alone."""

    def shown(field: Field) -> list[tuple[str, str]]:
        return [(row.code, row.value) for row in rows_of(field, definition)]

    for code in definition.usual_codes(typed):
        if typed.values(code) == [""] and (code, "") not in stored.subfields:
            less = typed.without(code)
            typed = less if less.subfields and shown(less) == shown(typed) else typed
    return typed
