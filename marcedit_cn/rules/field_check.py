"""Running the rules that concern one field."""

from collections.abc import Iterator, Sequence
from functools import partial

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import numbers_in
from marcedit_cn.rules import characters, coded, context, shape, structure
from marcedit_cn.rules.evidence import siblings, twins, weighing
from marcedit_cn.rules.evidence.witness import Case, Trial
from marcedit_cn.rules.place import NumberPlace, Origins
from marcedit_cn.rules.plan import Plan
from marcedit_cn.rules.registry import Finding
from marcedit_cn.schemes.reading import BOUNDARY
from marcedit_cn.schemes.scheme import is_classed
from marcedit_cn.schemes.slots import fold

_MOST_PLANS = 4096
_MOST_CODES = 256
_plans: dict[tuple[object, ...], Plan] = {}


def _new_plan(key: tuple[object, ...], case: Case, field: Field) -> Plan:
    if len(_plans) > _MOST_PLANS:
        _plans.clear()
    plan = _plans[key] = Plan(field, case.profile, case.full)
    return plan


def read_fields(case: Case, hints: bool, trials: list[Trial]) -> None:
    """Add the record's numbers to `trials`."""
    for at in case.positions:
        findings, places = read_field(case, at, hints)
        case.found[at] = findings
        for place in places:
            trials.append((case, place, findings))
            # However many items a record has, each is weighed against only a few numbers.
            if (
                place.is_own
                and place.is_legible
                and place.usage.role != "item"
                and len(case.numbers) < twins.MOST_HEARD
            ):
                case.numbers.append(place)


def read_field(
    case: Case, at: int, hints: bool, field: Field | None = None
) -> tuple[list[Finding], list[NumberPlace]]:
    """What is wrong with a field apart from its numbers, and those numbers.

    A `field` stands in for the record's own, which is not even built unless something is amiss.
    """
    record = case.record
    layout, values = field.dissected() if field else record.dissected(at)
    key = case.profile, case.full, record.tag(at), *layout
    plan = _plans.get(key) or _new_plan(key, case, field or record.field(at))
    if plan.source_at is not None:
        key += None, values[plan.source_at][:12]
        plan = _plans.get(key) or _new_plan(key, case, field or record.field(at))
    findings: list[Finding] = []
    numbers, origins = plan.numbers, None
    codes = tuple([values[each] for each in plan.coded_at]) if plan.coded_at else ()
    if not (
        plan.is_sound[hints]
        and plan.is_simple
        and codes in plan.good_codes
        and characters.PLAIN(" ".join(values))
    ):
        field = field or record.field(at)
        findings += (
            ()
            if plan.is_sound[hints]
            else structure.check_structure(field, plan.definition, plan.usage, case.full)
        )
        field, numbers, origins = _look_closely(case, field, plan, findings)
        values = field.dissected()[1]
        if not findings and len(plan.good_codes) < _MOST_CODES:
            plan.good_codes.add(codes)
    places: list[NumberPlace] = []
    for subfields in numbers if plan.scheme or plan.usage.role == "location" else ():
        text = BOUNDARY.join([values[each] for each in subfields])
        if not plan.scheme:
            if len(case.unread) < twins.MOST_HEARD:
                case.unread[fold(text)] = record.tag(at)
            break
        place = NumberPlace(record, at, field, plan, subfields, text, origins)
        place.is_own = not places
        places.append(place)
        # Local systems put each label line in a $a, so later ones are alternatives only after a real class.
        if len(numbers) > 1 and (
            not is_classed(place.reading) or (len(numbers) > 2 and "class" not in place.last)
        ):
            break
    return findings, places


def _look_closely(
    case: Case, field: Field, plan: Plan, findings: list[Finding]
) -> tuple[Field, list[tuple[int, ...]], Origins]:
    """Add to `findings`. Gives the field with its values tidied, and the subfields of each number."""
    odd, origins = _odd(field, plan), Origins()
    spacing, signs = list(_check_spacing(field, plan, odd, case.full)), list(_check_signs(field, plan, odd))
    findings += spacing + signs
    if signs:
        return field, [], origins  # the number cannot be read until these are settled
    # Stray spaces must not hide a worse fault, so the rest is checked on the tidied values.
    for at in {finding.subfield for finding in spacing if finding.subfield is not None}:
        value, origins[at] = characters.tidied(field.subfields[at].value)
        field = field.with_value(at, value)
    for at, subfield in plan.coded_at.items():
        findings += coded.check_value(field, at, subfield) if field.subfields[at].value else ()
    findings += context.check_link(case.record, field)
    numbers = numbers_in(field, plan.usage)
    if plan.scheme and len(numbers) > 1 and (second := shape.check_second(field, plan.usage, *numbers[:2])):
        findings.append(second)
        del numbers[1:]
    return field, [number.subfields for number in numbers], origins


def check_numbers(trials: Sequence[Trial], hints: bool) -> None:
    """Evidence bears on a field's own number, and not on its alternatives."""
    weighed = []
    for trial in trials:
        case, place, findings = trial
        is_weighed = place.is_own and place.plan.is_weighed
        if place.reading.faults and place.text:
            findings += shape.check_number(
                place, hints, partial(weighing.rank, case, place) if is_weighed else list
            )
        if (
            is_weighed
            and place.is_legible
            and place.text
            and (place.scheme.follows_record or place.usage.role != "call" or case.clashes)
        ):
            weighed.append(trial)
    weighing.check(weighed)
    for case, place, findings in trials:
        if case.clashes and place.is_own and place.text:
            findings += siblings.check_same(case, place)


def _odd(field: Field, plan: Plan) -> list[int]:
    """The values that need a closer look. One that we do not read needs only to be there."""
    subfields = plan.definition.subfields
    return [
        at
        for at, (code, value) in enumerate(field.subfields)
        if not characters.PLAIN(value)
        and (
            at in plan.number_at
            or at in plan.coded_at
            or not value[:1].isalnum()
            or (code in subfields and subfields[code].constant)
        )
    ]


def _check_spacing(field: Field, plan: Plan, odd: list[int], full: bool) -> Iterator[Finding]:
    for at in odd:
        code, value = field.subfields[at]
        subfield = plan.definition.subfields.get(code)
        tidy = characters.tidied(value)[0]
        if not tidy:
            yield characters.check_empty(field, at, bool(subfield and structure.is_mandatory(subfield, full)))
        elif at in plan.number_at or (subfield and subfield.constant):
            yield from characters.check_spacing(field, at, inner_spaces_count=False)
        # In a local code that is not understood, spaces may hold positions.
        elif at in plan.coded_at and not any(
            coded.check_value(field.with_value(at, tidy), at, plan.coded_at[at])
        ):
            yield from characters.check_spacing(field, at, inner_spaces_count=True)


def _check_signs(field: Field, plan: Plan, odd: list[int]) -> Iterator[Finding]:
    for at in odd:
        if at in plan.number_at:
            yield from characters.check_delimiter(field, at)
            if plan.scheme and not plan.scheme.any_script:
                yield from characters.check_look_alikes(field, at)
