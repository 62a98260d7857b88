"""Running the rules that concern one field."""

from collections.abc import Sequence
from functools import partial

from marcedit_cn.marc.field import Field
from marcedit_cn.rules import characters, shape, structure
from marcedit_cn.rules.close_look import look_closely
from marcedit_cn.rules.evidence import siblings, twins, weighing
from marcedit_cn.rules.evidence.witness import Case, Trial
from marcedit_cn.rules.place import NumberPlace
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
    is_plain = plan.is_simple and codes in plan.good_codes and characters.PLAIN(" ".join(values))
    if not plan.is_sound[hints]:
        findings += structure.check_structure(
            field or record.field(at), plan.definition, plan.usage, case.full
        )
    if not is_plain:
        field, numbers, origins = look_closely(case, field or record.field(at), plan, findings)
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
