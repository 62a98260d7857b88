"""Dividing a number that is written in one piece, such as QM25 .K3413 2002, between its subfields."""

from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.profile import FieldDefinition, Usage
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.portions import fold
from marcedit_cn.schemes.reading import BOUNDARY
from marcedit_cn.schemes.scheme import LONGEST_NUMBER, is_classed


class Halves(NamedTuple):
    number: str
    item: str
    may_be_class: bool  # as S417.C3 may, whose Cutter can stand for a topic


class Division(NamedTuple):
    field: Field
    item: int  # the subfield that now has the item number
    is_sure: bool  # False if the text may be a class, or if dividing it replaces other text


def halves(text: str, usage: Usage) -> Halves | None:
    """None if the field does not divide its numbers, or if the text is not a class with an item number."""
    if not usage.item or usage.whole or usage.scheme not in SCHEMES or len(text) > LONGEST_NUMBER:
        return None
    scheme, text = SCHEMES[usage.scheme], text.strip()
    at = scheme.item_start(whole := scheme.read(text, usage.style))
    number, item = text[:at].strip(), text[at:].strip()
    divided = scheme.read(number + BOUNDARY + item, usage.style)
    if not (number and item and is_classed(divided) and divided.is_legible) or whole.part("edition"):
        return None
    last = divided.parts[-1]
    is_first_cutter = last.name == "cutter" and not scheme.read(number, usage.style).part("cutter")
    is_joined = " " not in text[len(number) : -len(item)]
    is_last_part = last.text == item and (is_first_cutter or is_joined)
    return Halves(number, item, is_last_part or scheme.is_class_alone(whole))


def division(field: Field, at: int, definition: FieldDefinition) -> Division | None:
    """What a field becomes if one of its subfields is taken to hold the whole number."""
    usage, codes = definition.usage(field), [code for code, _value in field.subfields]
    if not usage.number or not usage.item or usage.number[0] not in codes:
        return None
    number = codes.index(usage.number[0])
    item = codes.index(usage.item) if usage.item in codes else None
    if at not in (number, item) or not (split := halves(field.subfields[at].value, usage)):
        return None
    if item is None:
        divided = field.spliced(at, at + 1, (codes[at], split.number), (usage.item, split.item))
        return Division(divided, at + 1, not split.may_be_class)
    divided = field.with_value(number, split.number).with_value(item, split.item)
    other = field.subfields[item if at == number else number].value
    if other and at == number and (split.may_be_class or split.item[:1].isdigit()):
        return None  # as in $aZ5185.V5$bV5 and $aHA201 1950$b.A4
    if fold(other).casefold() == fold(split.item if at == number else split.number).casefold():
        return Division(divided, item, True)
    if at == item and _is_item_number(field.subfields[at].value, other or split.number, usage):
        return None
    return Division(divided, item, not other and not split.may_be_class)


def _is_item_number(text: str, number: str, usage: Usage) -> bool:
    """A4 1990 would pass for a class with its date, but it reads better after a class."""
    alone = SCHEMES[usage.scheme].read(text, usage.style)
    after = SCHEMES[usage.scheme].read(number + BOUNDARY + text, usage.style)
    return after.well_formed or not (alone.part("cutter") or alone.part("mark"))


def with_number(field: Field, text: str, definition: FieldDefinition) -> Field:
    """The field with a whole number in place of its own. A last Cutter is taken for the item number."""
    usage, split = definition.usage(field), halves(text, definition.usage(field))
    code = usage.number[:1] or "a"
    pairs = [(code, split.number), (usage.item, split.item)] if split else [(code, text.strip())]
    codes = [each.code for each in field.subfields]
    if code not in codes:
        return field.without(usage.item).spliced(0, 0, *pairs)
    at = codes.index(code) - codes[: codes.index(code)].count(usage.item)
    return field.without(usage.item).spliced(at, at + 1, *pairs)
