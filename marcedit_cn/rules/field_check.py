"""Running the rules that concern one field."""

from collections.abc import Iterator
from functools import partial
from operator import itemgetter
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import Number, numbers_in
from marcedit_cn.profiles.profile import FieldDefinition, SubfieldDefinition, Usage
from marcedit_cn.rules import characters, coded, context, shape, structure
from marcedit_cn.rules.evidence import siblings, twins, weighing
from marcedit_cn.rules.evidence.witness import Case
from marcedit_cn.rules.place import NumberPlace
from marcedit_cn.rules.registry import ERROR, WARNING, Finding
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import BOUNDARY
from marcedit_cn.schemes.scheme import is_classed
from marcedit_cn.schemes.slots import fold

_MOST_PLANS = 4096
_MOST_CODES = 256
_WEIGHED = ("call", "location", "item")


class _Plan(NamedTuple):
    """What follows from a field's tag, indicators, codes and source. Real files have few such layouts."""

    usage: Usage
    sound: tuple[bool, bool]  # whether it has no structural problems; and no hints either
    number_at: tuple[int, ...]
    lone_at: tuple[int, ...]  # the subfields of its number, if it has just one, in a scheme
    coded_at: tuple[tuple[int, SubfieldDefinition], ...]
    good_codes: set[tuple[int, str]]  # the coded values that have been found right
    link_at: int | None


_plans: dict[tuple[object, ...], _Plan] = {}
_CODE, _VALUE = itemgetter(0), itemgetter(1)


def _make_plan(field: Field, definition: FieldDefinition, full: bool) -> _Plan:
    usage, codes = definition.usage(field), [code for code, _value in field.subfields]
    subfields = [(at, definition.subfields.get(code)) for at, code in enumerate(codes)]
    found = structure.check_structure(field, definition, usage, full)
    severities = {definition.severity(each.rule, field) or each.severity for each in found}
    numbers = numbers_in(field.with_subfields((code, "x") for code in codes), usage)
    return _Plan(
        usage=usage,
        sound=(severities.isdisjoint((ERROR, WARNING)), severities <= {"off"}),
        number_at=tuple(at for at, code in enumerate(codes) if code and code in usage.number + usage.item),
        lone_at=numbers[0].subfields if len(numbers) == 1 and usage.scheme != "none" else (),
        coded_at=tuple((at, subfield) for at, subfield in subfields if subfield and coded.is_coded(subfield)),
        good_codes=set(),
        link_at=codes.index("6") if "6" in codes else None,
    )


def read_field(
    case: Case, position: int, field: Field, full: bool, hints: bool
) -> tuple[list[Finding], list[NumberPlace]]:
    """What is wrong with a field apart from its numbers, and those numbers."""
    tag, ind1, ind2, subfields, text = field
    definition, codes, values = (
        case.profile.fields[tag],
        tuple(map(_CODE, subfields)),
        tuple(map(_VALUE, subfields)),
    )
    source = definition.source in codes and values[codes.index(definition.source)][:12]
    plan = _plans.get(layout := (definition, full, ind1, ind2, text, source, codes))
    if not plan:
        if len(_plans) > _MOST_PLANS:
            _plans.clear()
        plan = _plans[layout] = _make_plan(field, definition, full)
    usage, sound, _number_at, lone_at, coded_at, good_codes, link_at = plan
    findings = [] if sound[hints] else list(structure.check_structure(field, definition, usage, full))
    origins: dict[int, list[int]] = {}
    odd = () if all(map(characters.PLAIN, values)) else _odd(field, plan, definition)
    if odd:
        spacing = list(_check_spacing(field, definition, plan, odd, full))
        signs = list(_check_signs(field, plan, odd))
        findings += spacing + signs
        if signs:
            return findings, []  # the number cannot be read until these are settled
        # Stray spaces must not hide a worse fault, so the rest is checked on the tidied values.
        for at in {finding.subfield for finding in spacing if finding.subfield is not None}:
            value, origins[at] = characters.tidied(values[at])
            field = field.with_value(at, value)
    for at, subfield in coded_at:
        if (value := field.subfields[at].value) and (at, value) not in good_codes:
            findings += (found := list(coded.check_value(field, at, subfield)))
            if not found and len(good_codes) < _MOST_CODES:
                good_codes.add((at, value))
    if link_at is not None:
        findings += context.check_link(case.record, field, link_at)
    if lone_at and not odd:  # most fields
        number = Number(
            values[lone_at[0]] if len(lone_at) == 1 else BOUNDARY.join([values[at] for at in lone_at]),
            lone_at,
        )
        return findings, [NumberPlace(position, field, number, usage, definition, hints)]
    numbers, places = numbers_in(field, usage), []
    if usage.scheme == "none":
        if numbers and usage.role == "location" and len(case.unread) < twins.MOST_HEARD:
            case.unread[fold(numbers[0].text)] = tag
        return findings, []
    if len(numbers) > 1 and (second := list(shape.check_second(field, usage, *numbers[:2]))):
        findings += second
        del numbers[1:]
    for number in numbers:
        place = NumberPlace(position, field, number, usage, definition, hints)
        place.origins = origins
        places.append(place)
        # Local systems put each label line in a $a, so later ones are alternatives only after a real class.
        if not is_classed(place.reading) or (len(numbers) > 2 and "class" not in place.last):
            break
    return findings, places


def check_numbers(case: Case, places: list[NumberPlace]) -> list[Finding]:
    """Evidence bears on the field's own number, and not on its alternatives."""
    findings: list[Finding] = []
    for place in places:
        if not place.text:
            continue
        is_own, role = place is places[0], place.usage.role
        is_weighed = is_own and role in _WEIGHED and case.profile.kind.endswith("bib")
        if place.reading.faults:
            findings += shape.check_number(place, partial(weighing.rank, case, place) if is_weighed else list)
        if (
            is_weighed
            and place.is_legible
            and (place.scheme.follows_record or role != "call" or case.clashes)
        ):
            findings += weighing.check(case, place)
        if case.clashes and is_own:
            findings += siblings.check_same(case, place)
    return findings


def _odd(field: Field, plan: _Plan, definition: FieldDefinition) -> list[int]:
    """The values that need a closer look. One that we do not read needs only to be there."""
    read = {*plan.number_at, *map(_CODE, plan.coded_at)}
    return [
        at
        for at, (code, value) in enumerate(field.subfields)
        if not characters.PLAIN(value)
        and (
            at in read
            or not value[:1].isalnum()
            or (code in definition.subfields and definition.subfields[code].constant)
        )
    ]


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
