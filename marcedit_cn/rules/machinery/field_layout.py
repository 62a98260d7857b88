"""What follows from a field's tag, indicators, codes and source. Real files have few such layouts."""

from collections.abc import Sequence
from functools import cached_property

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import numbers_in
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.families import codes as coded
from marcedit_cn.rules.families import structure
from marcedit_cn.rules.families.characters import PLAIN
from marcedit_cn.rules.machinery.file_facts import Case
from marcedit_cn.rules.registry import ERROR, RULES, WARNING
from marcedit_cn.schemes import SCHEMES

_WEIGHED = ("call", "location", "item")
_MOST_PLANS = 4096
_MOST_CODES = 256


class Plan:
    def __init__(self, field: Field, profile: Profile, full: bool) -> None:
        self.definition = definition = profile.fields[field.tag]
        self.usage = usage = definition.usage(field)
        self.scheme, self._model = SCHEMES.get(usage.scheme), field
        self.is_weighed = usage.role in _WEIGHED and profile.kind.endswith("bib")
        self.has_affixes = bool(definition.prefixes) or usage.whole or usage.role == "copy"

        codes = [code for code, _value in field.subfields]
        self.source_at = codes.index(definition.source) if definition.source in codes else None
        self.lacks_item = bool(usage.item) and usage.item not in codes
        self.number_at = [at for at, code in enumerate(codes) if code and code in usage.number + usage.item]
        # The subfields of each number, so long as none is empty.
        filled = field.with_subfields((code, "x") for code in codes)
        self.numbers = [each.subfields for each in numbers_in(filled, usage)]
        subfields = enumerate(map(definition.subfields.get, codes))
        self.coded_at = {at: subfield for at, subfield in subfields if subfield and coded.is_coded(subfield)}
        self._is_linked = "6" in codes
        self._good_codes: set[tuple[str, ...]] = set()  # the coded values that have been found right

        found = structure.check_structure(field, definition, usage, full)
        severities = {definition.severity(each.rule, field) or each.severity for each in found}
        # Whether the layout itself has no problems; and no hints either.
        self.is_sound = severities.isdisjoint((ERROR, WARNING)), severities <= {"off"}

    def is_plain(self, values: Sequence[str]) -> bool:
        """Whether a field's values can be read as they are, with no closer look."""
        if self.coded_at and tuple([values[at] for at in self.coded_at]) not in self._good_codes:
            return False
        return not self._is_linked and PLAIN(" ".join(values)) is not None

    def approve(self, values: Sequence[str]) -> None:
        if len(self._good_codes) < _MOST_CODES:
            self._good_codes.add(tuple([values[at] for at in self.coded_at]))

    @cached_property
    def lesser(self) -> frozenset[str]:
        """The rules that find no problem in such a field, but at most a hint."""
        severities = {
            name: self.definition.severity(name, self._model) or RULES[name].severity for name in RULES
        }
        return frozenset(name for name, severity in severities.items() if severity not in (ERROR, WARNING))


_plans: dict[tuple[object, ...], Plan] = {}


def plan_for(case: Case, at: int, stand_in: Field | None) -> tuple[Plan, Sequence[str]]:
    """The plan and the values of a field, which is not even built if its layout has been met before."""
    layout, values = stand_in.dissected() if stand_in else case.record.dissected(at)
    key = case.profile, case.full, case.tags[at], *layout
    plan = _plans.get(key) or _new_plan(key, case, stand_in or case.record.field(at))
    if plan.source_at is not None:
        key += None, values[plan.source_at][:12]
        plan = _plans.get(key) or _new_plan(key, case, stand_in or case.record.field(at))
    return plan, values


def _new_plan(key: tuple[object, ...], case: Case, field: Field) -> Plan:
    if len(_plans) > _MOST_PLANS:
        _plans.clear()
    plan = _plans[key] = Plan(field, case.profile, case.full)
    return plan
