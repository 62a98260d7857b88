"""Running the rules that concern one field."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import numbers_in
from marcedit_cn.profiles.profile import FieldDefinition, SubfieldDefinition, Usage
from marcedit_cn.rules import characters, coded, context, shape, structure
from marcedit_cn.rules.evidence import siblings, weighing
from marcedit_cn.rules.evidence.witness import Case
from marcedit_cn.rules.place import NumberPlace
from marcedit_cn.rules.registry import ERROR, WARNING, Finding
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.scheme import is_classed

_MOST_PLANS = 4096
_MOST_UNREAD = 8
_WEIGHED = ("call", "location", "item")


class _Plan(NamedTuple):
    """What follows from a field's tag, indicators, codes and source. Real files have few such layouts."""

    usage: Usage
    sound: tuple[bool, bool]  # whether it has no structural problems; and no hints either
    number_at: tuple[int, ...]
    coded_at: tuple[tuple[int, SubfieldDefinition], ...]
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
    found = structure.check_structure(field, definition, usage, full)
    severities = {definition.severity(each.rule, field) or each.severity for each in found}
    if len(_plans) > _MOST_PLANS:
        _plans.clear()
    plan = _plans[layout] = _Plan(
        usage=usage,
        sound=(severities.isdisjoint((ERROR, WARNING)), severities <= {"off"}),
        number_at=number_at,
        coded_at=tuple((at, subfield) for at, subfield in subfields if subfield and coded.is_coded(subfield)),
        link_at=codes.index("6") if "6" in codes else None,
    )
    return plan


def read_field(case: Case, field: Field, full: bool, hints: bool) -> tuple[list[Finding], list[NumberPlace]]:
    """What is wrong with a field apart from its numbers, and those numbers."""
    definition = case.profile.fields[field.tag]
    plan = _plan(field, definition, full)
    usage, origins = plan.usage, {}
    findings = [] if plan.sound[hints] else list(structure.check_structure(field, definition, usage, full))
    if odd := [at for at, (_code, value) in enumerate(field.subfields) if not characters.PLAIN(value)]:
        spacing = list(_check_spacing(field, definition, plan, odd, full))
        signs = list(_check_signs(field, plan, odd))
        findings += spacing + signs
        if signs:
            return findings, []  # the number cannot be read until these are settled
        # Stray spaces must not hide a worse fault, so the rest is checked on the tidied values.
        for at in {finding.subfield for finding in spacing if finding.subfield is not None}:
            value, origins[at] = characters.tidied(field.subfields[at].value)
            field = field.with_value(at, value)
    for at, subfield in plan.coded_at:
        if field.subfields[at].value:
            findings += coded.check_value(field, at, subfield)
    if plan.link_at is not None:
        findings += context.check_link(case.record, field, plan.link_at)
    numbers, places = numbers_in(field, usage), []
    if usage.scheme == "none":
        if numbers and usage.role == "location" and len(case.unread) < _MOST_UNREAD:
            case.unread[numbers[0].text] = field.tag
        return findings, []
    if len(numbers) > 1 and (second := list(shape.check_second(field, usage, *numbers[:2]))):
        findings += second
        del numbers[1:]
    for number in numbers:
        place = NumberPlace(field, number, usage, definition, hints)
        place.origins = origins
        places += [place] if place.text else []
        # Local systems put each label line in a $a, so later ones are alternatives only after a real class.
        if not is_classed(place.reading) or (len(numbers) > 2 and not place.reading.part("class")):
            break
    return findings, places


def check_numbers(case: Case, places: list[NumberPlace]) -> list[Finding]:
    """Evidence bears on the field's own number, and not on its alternatives."""
    findings: list[Finding] = []
    for place in places:
        is_weighed = place is places[0] and place.usage.role in _WEIGHED and case.profile.kind.endswith("bib")
        if place.reading.faults:
            findings += shape.check_number(place, partial(weighing.rank, case, place) if is_weighed else list)
        if is_weighed and place.is_legible:
            findings += weighing.check(case, place)
        if case.clashes and place is places[0]:
            findings += siblings.check_same(case, place)
    return findings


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
            if plan.usage.scheme in SCHEMES and not SCHEMES[plan.usage.scheme].any_script:
                yield from characters.check_look_alikes(field, at)
