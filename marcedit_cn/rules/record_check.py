"""Running the rules that concern one field."""

from collections.abc import Iterator, Sequence
from functools import partial

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import numbers_in
from marcedit_cn.rules.evidence import other_numbers as twins
from marcedit_cn.rules.evidence import siblings, weighing
from marcedit_cn.rules.families import number_form as shape
from marcedit_cn.rules.families import structure
from marcedit_cn.rules.families.values import look_closely
from marcedit_cn.rules.machinery.field_layout import plan_for
from marcedit_cn.rules.machinery.file_facts import Case
from marcedit_cn.rules.machinery.number import NumberPlace
from marcedit_cn.schemes.reading import BOUNDARY
from marcedit_cn.schemes.scheme import is_classed
from marcedit_cn.schemes.slots import fold


def read_field(
    case: Case, at: int, hints: bool, places: list[NumberPlace], stand_in: Field | None = None
) -> None:
    """Note what is wrong with a field apart from its numbers, and add those to `places`."""
    plan, values = plan_for(case, at, stand_in)
    field, numbers, origins = stand_in, plan.numbers, None
    if not plan.is_sound[hints]:
        field = field or case.record.field(at)
        case.found[at] += structure.check_structure(field, plan.definition, plan.usage, case.full)
    if not plan.is_plain(values):
        if not (tidied := look_closely(case, field or case.record.field(at), plan, case.found[at])):
            return
        if not case.found[at]:
            plan.approve(values)
        field, origins = tidied
        values, numbers = field.dissected()[1], [each.subfields for each in numbers_in(field, plan.usage)]
    if not numbers:
        return
    text, role = _joined(values, numbers[0]), plan.usage.role
    # However many items a record has, each is weighed against only a few numbers.
    if plan.scheme:
        places.append(place := NumberPlace(case, at, field, plan, numbers[0], text, origins))
        if place.is_legible and role != "item" and not stand_in and len(case.numbers) < twins.MOST_HEARD:
            case.numbers.append(place)
        if len(numbers) > 1:
            places += _alternatives(place, values, numbers, hints)
    elif role == "location" and not stand_in and len(case.unread) < twins.MOST_HEARD:
        case.unread[fold(text)] = case.tags[at]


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
