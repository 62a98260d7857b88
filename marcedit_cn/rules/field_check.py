"""Running the rules that concern one field."""

from collections.abc import Iterator, Sequence
from functools import partial

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import numbers_in
from marcedit_cn.rules import characters, shape, structure
from marcedit_cn.rules.case import Case
from marcedit_cn.rules.close_look import look_closely
from marcedit_cn.rules.evidence import siblings, twins, weighing
from marcedit_cn.rules.place import NumberPlace
from marcedit_cn.rules.plan import Plan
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


def read_field(
    case: Case, at: int, hints: bool, places: list[NumberPlace], stand_in: Field | None = None
) -> None:
    """Note what is wrong with a field apart from its numbers, and add those to `places`.

    The record's own field is not even built unless something is amiss.
    """
    record, field = case.record, stand_in
    layout, values = field.dissected() if field else record.dissected(at)
    key = case.profile, case.full, case.tags[at], *layout
    plan = _plans.get(key) or _new_plan(key, case, field or record.field(at))
    if plan.source_at is not None:
        key += None, values[plan.source_at][:12]
        plan = _plans.get(key) or _new_plan(key, case, field or record.field(at))
    numbers, origins = plan.numbers, None
    if not plan.is_sound[hints]:
        case.found[at] += structure.check_structure(
            field or record.field(at), plan.definition, plan.usage, case.full
        )
    codes = plan.codes_in(values)
    if plan.is_linked or codes not in plan.good_codes or not characters.PLAIN(" ".join(values)):
        if not (tidied := look_closely(case, field or record.field(at), plan, case.found[at])):
            return
        field, origins = tidied
        values, numbers = field.dissected()[1], [each.subfields for each in numbers_in(field, plan.usage)]
        if not case.found[at] and len(plan.good_codes) < _MOST_CODES:
            plan.good_codes.add(codes)
    if not plan.scheme:
        if numbers and plan.usage.role == "location" and len(case.unread) < twins.MOST_HEARD:
            case.unread[fold(_joined(values, numbers[0]))] = case.tags[at]
    elif numbers:
        place = NumberPlace(case, at, field, plan, numbers[0], _joined(values, numbers[0]), origins)
        places.append(place)
        # However many items a record has, each is weighed against only a few numbers.
        if place.is_legible and plan.speaks and not stand_in and len(case.numbers) < twins.MOST_HEARD:
            case.numbers.append(place)
        if len(numbers) > 1:
            places += _alternatives(place, values, numbers, hints)


def _joined(values: Sequence[str], subfields: tuple[int, ...]) -> str:
    return BOUNDARY.join(values if len(values) == len(subfields) else map(values.__getitem__, subfields))


def _alternatives(
    first: NumberPlace, values: Sequence[str], numbers: list[tuple[int, ...]], hints: bool
) -> Iterator[NumberPlace]:
    """Local systems put each label line in a $a, so later ones are alternatives only after a real class."""

    def leads_on(place: NumberPlace) -> bool:
        return is_classed(place.reading) and (len(numbers) == 2 or "class" in place.last)

    if not (hints or leads_on(first) or shape.A_FOR_B.id not in first.plan.lesser):
        return
    place = first
    for subfields in numbers[1:]:
        other = first.alternative(subfields, _joined(values, subfields))
        if place is first and (found := shape.check_second(first, other)):
            first.note([found])
            return
        if not leads_on(place):
            return
        yield (place := other)


def check_numbers(places: Sequence[NumberPlace], hints: bool) -> None:
    """Evidence bears on a field's own number, and not on its alternatives."""
    for place in places:
        if place.reading.faults and place.text:
            rank = partial(weighing.rank, place) if place.is_own and place.plan.is_weighed else list
            place.note(shape.check_number(place, hints, rank))
    own = [place for place in places if place.is_own and place.text]
    weighing.check(
        [
            place
            for place in own
            if place.plan.is_weighed
            and place.is_legible
            and (place.scheme.follows_record or place.usage.role != "call" or place.case.clashes)
        ]
    )
    for place in own:
        if place.case.clashes:
            place.note(siblings.check_same(place))
