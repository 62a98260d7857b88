"""What the profile asks of a field with some tag, indicators, codes and source. Files have few such."""

from functools import cached_property, lru_cache

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import numbers_in
from marcedit_cn.profiles.profile import FieldDefinition, Override, Usage, When, chosen_severity
from marcedit_cn.rules.registry import ERROR, HINT, RULES, WARNING
from marcedit_cn.schemes import SCHEMES

_LOCAL_TAGS = ("090", "092", "096")
# A local field may hold anything, so these are only hints there. The profiles say so for the 09Xs.
_LENIENT_RULES = (
    "malformed-number",
    "wrong-scheme",
    "unknown-class",
    "class-range",
    "class-space",
    "a-for-b",
)
_ANY = When()


def is_local(field: Field, usage: Usage) -> bool:
    """Whether the field's scheme is only presumed, or is not stated at all."""
    is_silent = usage.role == "item" or (usage.role == "location" and not field.ind1.strip())
    return field.tag in _LOCAL_TAGS or (is_silent and usage.scheme == "none" and not usage.when.source)


class FieldRules:
    def __init__(
        self, model: Field, definition: FieldDefinition, file_scheme: str, strict: frozenset[str]
    ) -> None:
        """`file_scheme` is the one that the file's fields of this tag follow, if it has shown one.

        The `strict` rules have their full severity, even in a local field.
        """
        self.model, self.definition = model, definition
        usage, overrides = definition.usage(model), definition.overrides
        self.is_local = is_local(model, usage)
        self.is_own = self.is_local or usage.role in ("location", "item")  # and not part of the copy
        self.is_confirmed = self.is_local and bool(file_scheme)
        if self.is_confirmed and usage.scheme == "none":
            overrides += tuple(Override(name, HINT, _ANY) for name in _LENIENT_RULES)
        self.usage = usage = usage._replace(scheme=file_scheme) if self.is_confirmed else usage
        self.scheme = SCHEMES.get(usage.scheme)
        # A library's own severities come before the standard's, and so are kept.
        lenient = {each.rule: at for at, each in enumerate(overrides) if each.severity == HINT}
        waived = {lenient.get(name) for name in strict}
        self.overrides = tuple(each for at, each in enumerate(overrides) if at not in waived)

        codes = [code for code, _value in model.subfields]
        self.is_linked = "6" in codes
        self.lacks_item = bool(usage.item) and usage.item not in codes
        self.number_at = [at for at, code in enumerate(codes) if code and code in usage.number + usage.item]
        # The subfields of each number, so long as none is empty.
        self.numbers = [
            each.subfields for each in numbers_in(model.with_subfields((c, "x") for c in codes), usage)
        ]
        subfields = enumerate(map(definition.subfields.get, codes))
        self.coded_at = {
            at: each for at, each in subfields if each and (each.syntax or each.codes or each.pattern)
        }

    def severity(self, rule: str, shape: str = "") -> str:
        """What the profile makes of a rule in this field; empty if it leaves that to the rule."""
        return chosen_severity(self.overrides, rule, self.model, shape)

    @cached_property
    def lesser(self) -> frozenset[str]:
        """Those that find no problem in such a field, but at most a hint."""
        severities = {name: self.severity(name) or rule.severity for name, rule in RULES.items()}
        return frozenset(name for name, severity in severities.items() if severity not in (ERROR, WARNING))


@lru_cache(maxsize=4096)
def _shared_rules(
    definition: FieldDefinition,
    opening: tuple[str, str, str],
    codes: tuple[str, ...],
    source: str,
    file_scheme: str,
    strict: frozenset[str],
) -> FieldRules:
    ind1, ind2, text = opening
    pairs = ((code, source if code == definition.source else "") for code in codes)
    model = Field(definition.tag, ind1, ind2, text=text).with_subfields(pairs)
    return FieldRules(model, definition, file_scheme, strict)


def rules_for(
    field: Field, definition: FieldDefinition, file_scheme: str = "", strict: frozenset[str] = frozenset()
) -> FieldRules:
    codes = tuple([subfield.code for subfield in field.subfields])
    source = field.get(definition.source) if definition.source in codes else ""
    return _shared_rules(definition, (field.ind1, field.ind2, field.text), codes, source, file_scheme, strict)
