"""What follows from a field's tag, indicators, codes and source. Real files have few such layouts."""

from functools import cached_property
from operator import itemgetter

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import numbers_in
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules import coded, structure
from marcedit_cn.rules.registry import ERROR, RULES, WARNING
from marcedit_cn.schemes import SCHEMES

_WEIGHED = ("call", "location", "item")


class Plan:
    def __init__(self, field: Field, profile: Profile, full: bool) -> None:
        self.definition = definition = profile.fields[field.tag]
        self.usage = usage = definition.usage(field)
        self.scheme, self._model = SCHEMES.get(usage.scheme), field
        self.is_weighed = usage.role in _WEIGHED and profile.kind.endswith("bib")
        self.speaks = usage.role != "item"  # of the record's other numbers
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
        self.codes_in = itemgetter(*self.coded_at) if self.coded_at else len
        self.good_codes: set[object] = set() if self.coded_at else {len(codes)}  # those found right

        found = structure.check_structure(field, definition, usage, full)
        severities = {definition.severity(each.rule, field) or each.severity for each in found}
        # Whether the layout itself has no problems; and no hints either.
        self.is_sound = severities.isdisjoint((ERROR, WARNING)), severities <= {"off"}
        self.is_linked = "6" in codes

    @cached_property
    def lesser(self) -> frozenset[str]:
        """The rules that find no problem in such a field, but at most a hint."""
        severities = {
            name: self.definition.severity(name, self._model) or RULES[name].severity for name in RULES
        }
        return frozenset(name for name, severity in severities.items() if severity not in (ERROR, WARNING))
