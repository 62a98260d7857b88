"""Running the rules that concern one field."""

from collections.abc import Iterator
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.numbers import numbers_in
from marcedit_cn.profiles.profile import FieldDefinition, SubfieldDefinition, Usage
from marcedit_cn.rules import characters, coded, context, shape, structure
from marcedit_cn.rules.place import NumberPlace
from marcedit_cn.rules.registry import ERROR, WARNING, Finding
from marcedit_cn.schemes.scheme import is_classed

_MOST_PLANS = 4096


class _Plan(NamedTuple):
    """What follows from a field's tag, indicators, codes and source. Real files have few such layouts."""

    usage: Usage
    sound: tuple[bool, bool]  # whether it has no structural problems; and no hints either
    number_at: tuple[int, ...]
    coded_at: tuple[tuple[int, SubfieldDefinition], ...]
    last_at: int | None  # the subfield that ends the field's own number
    link_at: int | None


_plans: dict[tuple[object, ...], _Plan] = {}


def _plan(field: Field, definition: FieldDefinition, full: bool) -> _Plan:
    codes = [code for code, _value in field.subfields]
    layout = (
        definition,
        full,
        field.ind1,
        field.ind2,
        field.text,
        definition.source in codes and field.get(definition.source)[:12],
        *codes,
    )
    if plan := _plans.get(layout):
        return plan
    usage = definition.usage(field)
    subfields = [(at, definition.subfields.get(code)) for at, code in enumerate(codes)]
    number_at = tuple(at for at, code in enumerate(codes) if code and code in usage.number + usage.item)
    own = number_at[:2] if len(number_at) > 1 and codes[number_at[1]] == usage.item else number_at[:1]
    found = structure.check_structure(field, definition, usage, full)
    severities = {definition.severity(each.rule, field) or each.severity for each in found}
    if len(_plans) > _MOST_PLANS:
        _plans.clear()
    plan = _plans[layout] = _Plan(
        usage=usage,
        sound=(severities.isdisjoint((ERROR, WARNING)), severities <= {"off"}),
        number_at=number_at,
        coded_at=tuple((at, subfield) for at, subfield in subfields if subfield and coded.is_coded(subfield)),
        last_at=own[-1] if own and usage.role == "call" else None,
        link_at=codes.index("6") if "6" in codes else None,
    )
    return plan


def check_field(
    record: Record, field: Field, definition: FieldDefinition, full: bool, hints: bool
) -> list[Finding]:
    plan = _plan(field, definition, full)
    findings = (
        [] if plan.sound[hints] else list(structure.check_structure(field, definition, plan.usage, full))
    )
    odd = [at for at, (_code, value) in enumerate(field.subfields) if not characters.PLAIN(value)]
    if not odd:
        return findings + _check_values(record, field, definition, plan, hints)
    spacing = list(_check_spacing(field, definition, plan, odd, full))
    signs = list(_check_signs(field, plan, odd))
    findings += spacing + signs
    if signs:
        return findings  # the number cannot be read until these are settled
    # Stray spaces must not hide a worse fault, so the rest is checked on the tidied values.
    tidy, origins = field, {}
    for at in {finding.subfield for finding in spacing if finding.subfield is not None}:
        value, origins[at] = characters.tidied(field.subfields[at].value)
        tidy = tidy.with_value(at, value)
    return findings + [
        _moved(finding, origins) for finding in _check_values(record, tidy, definition, plan, hints)
    ]


def _moved(finding: Finding, origins: dict[int, list[int]]) -> Finding:
    """Carry a span in a tidied value back to the value as it stands."""
    origin = origins.get(-1 if finding.subfield is None else finding.subfield)
    if not origin or not finding.span:
        return finding
    start, end = finding.span
    return finding._replace(span=(origin[min(start, len(origin) - 1)], origin[max(end, 1) - 1] + 1))


def _check_spacing(
    field: Field, definition: FieldDefinition, plan: _Plan, odd: list[int], full: bool
) -> Iterator[Finding]:
    coded_at = dict(plan.coded_at)
    for at in odd:
        code, value = field.subfields[at]
        subfield = definition.subfields.get(code)
        tidy = characters.tidied(value)[0]
        if not tidy:
            yield characters.check_empty(field, at, bool(subfield and structure.is_mandatory(subfield, full)))
        elif at in plan.number_at or (subfield and subfield.constant):
            yield from characters.check_spacing(field, at, inner_spaces_count=False)
        # In a local code that is not understood, spaces may hold positions.
        elif at in coded_at and not any(coded.check_value(field.with_value(at, tidy), at, coded_at[at])):
            yield from characters.check_spacing(field, at, inner_spaces_count=True)


def _check_signs(field: Field, plan: _Plan, odd: list[int]) -> Iterator[Finding]:
    for at in odd:
        if at in plan.number_at:
            yield from characters.check_delimiter(field, at)
            # UDC and local schemes may use any script.
            if plan.usage.scheme not in ("none", "udc"):
                yield from characters.check_look_alikes(field, at)


def _check_numbers(
    record: Record, field: Field, definition: FieldDefinition, plan: _Plan, hints: bool
) -> list[Finding]:
    usage, findings = plan.usage, list[Finding]()
    numbers = numbers_in(field, usage)
    if len(numbers) > 1 and (findings := list(shape.check_second(field, usage, *numbers[:2]))):
        del numbers[1:]
    for number in numbers:
        place = NumberPlace(field, number, usage, definition, hints)
        reading, last = place.reading, plan.last_at
        if reading.faults and place.text:
            findings += shape.check_number(place, lambda _reading: 1)
        if last in number.subfields and not definition.series and reading.well_formed and not findings:
            if reading.part("volume"):
                findings += context.check_volume(record, field, last)
            if reading.part("cutter") or reading.part("mark"):
                findings += context.check_date(record, field, last, usage, reading)
            if usage.scheme == "nal":
                findings += context.check_prefix(record, field, plan.number_at[0])
        # Local systems put each label line in a $a, so later ones are alternatives only after a real class.
        if not is_classed(reading) or (len(numbers) > 2 and not reading.part("class")):
            break
    return findings


def _check_values(
    record: Record, field: Field, definition: FieldDefinition, plan: _Plan, hints: bool
) -> list[Finding]:
    findings = [] if plan.usage.scheme == "none" else _check_numbers(record, field, definition, plan, hints)
    for at, subfield in plan.coded_at:
        if field.subfields[at].value:
            findings += coded.check_value(field, at, subfield)
    if plan.link_at is not None:
        findings += context.check_link(record, field, plan.link_at)
    return findings
