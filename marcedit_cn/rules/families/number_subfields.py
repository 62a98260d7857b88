"""A part of a number that stands in the wrong subfield."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from marcedit_cn.i18n import _
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import HINT, WARNING, Finding, Fix, rule
from marcedit_cn.schemes.reading import BOUNDARY, pattern
from marcedit_cn.schemes.scheme import is_classed

A_FOR_B = rule(
    "a-for-b",
    WARNING,
    "Part in the wrong subfield",
    "A Cutter or a date belongs in the subfield for the item number. A second $a is for an alternative "
    "class, and in 852, $b is for a location and $j for a shelving control number. The end of a span of "
    "classes also has a subfield of its own.",
)
_ITEM_NUMBER = pattern(r"\.?[A-Z]\d{2,}[a-z]*(?: .*)?|\.?[A-Z]\d[a-z]* \d{4}.*|\.[A-Z]\d.*")
_SPAN = pattern(r"(([A-Z]{1,3})[\d.]+)-(\2)?([\d.]+)")


def check_subfields(numbers: Sequence[FieldNumber]) -> Finding | None:
    own = numbers[0]
    if len(numbers) > 1:
        return _second_class(own, numbers[1])
    if own.usage.role == "location" and own.field_rules.lacks_item:
        return _location_for_item(own)
    return _span(own) if len(own.usage.number) == 2 else None


def alternatives(numbers: Sequence[FieldNumber]) -> Iterator[FieldNumber]:
    """Local systems put each label line in a $a, so later ones are alternatives only after a real class."""
    for before, number in pairwise(numbers):
        if not is_classed(before.reading) or (len(numbers) > 2 and "class" not in before.last):
            return
        yield number


def _as_item(own: FieldNumber, at: int, message: str) -> Finding:
    field = own.field
    fixes = [Fix(field.with_code(at, own.usage.item))] if own.field_rules.lacks_item else []
    text = field.subfields[at].value
    return A_FOR_B.found(message, at, (0, len(text)), *fixes)


def _second_class(first: FieldNumber, second: FieldNumber) -> Finding | None:
    """What stands as an alternative class may really be the first one's item number."""
    at, scheme, usage = second.subfields[0], first.scheme, first.usage
    if not usage.item or at != first.subfields[-1] + 1:
        return None
    head, alone = first.reading, second.reading
    if alone.well_formed and not (first.field_rules.lacks_item and scheme.takes_as_item(head, alone)):
        return None
    joined = scheme.read(first.text + BOUNDARY + second.text, usage.style)
    item = next((part.name for part in joined.parts if part.start > len(first.text)), "other")
    if not joined.well_formed or (item not in ("cutter", "mark", "date", "volume") and is_classed(head)):
        return None
    message = _("This is an item number, not another class. It belongs in ${code}.", code=usage.item)
    return _as_item(first, at, message)


def _location_for_item(own: FieldNumber) -> Finding | None:
    """The item number is $b in every other field, so fingers type that in 852 too. Some systems use $j."""
    at = own.subfields[-1] + 1
    code, text = own.field.subfields[at] if at < len(own.field.subfields) else ("", "")
    if code not in ("b", "j") or not _ITEM_NUMBER.fullmatch(text):
        return None
    if not own.scheme.read(own.text + BOUNDARY + text, own.usage.style).is_legible:
        return None
    if code == "j":
        message = _(
            "This is a Cutter, not a shelving control number. It belongs in ${code}.", code=own.usage.item
        )
        return _as_item(own, at, message)._replace(severity=HINT)
    return _as_item(
        own, at, _("This is an item number, not a location. It belongs in ${code}.", code=own.usage.item)
    )


def _span(own: FieldNumber) -> Finding | None:
    at, end_code = own.subfields[0], own.usage.number[1]
    if not (span := _SPAN.fullmatch(own.field.subfields[at].value)):
        return None
    start, letters, _repeated, end = span.groups()
    fixed = own.field.spliced(at, at + 1, (own.usage.number[0], start), (end_code, letters + end))
    message = _("This is a span of classes. Its end belongs in ${code}.", code=end_code)
    return A_FOR_B.found(message, at, (len(start), span.end()), Fix(fixed))
