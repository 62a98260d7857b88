"""A loaded profile and the definitions in it."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.copy_status import AbsenceCode
from marcedit_cn.profiles.house_rules import HouseRules

LAYOUT = "layout"  # the kind of a profile that only adds item fields to the others


class Code(NamedTuple):
    label: str
    deprecated: bool = False


def source_in(marc: Field, code: str) -> str:
    return marc.get(code).partition("/")[0].strip().lower()


class When(NamedTuple):
    """A condition on a field. An empty part holds for every field."""

    indicator1: str = ""
    indicator2: str = ""
    source: tuple[str, ...] = ()  # values of that subfield
    subfield: str = "2"
    has: str = ""  # codes, of which the field has any

    def holds(self, marc: Field) -> bool:
        return (
            (not self.indicator1 or (marc.ind1 or " ") in self.indicator1)
            and (not self.indicator2 or (marc.ind2 or " ") in self.indicator2)
            and (not self.source or source_in(marc, self.subfield) in self.source)
            and (not self.has or bool(marc.values(self.has)))
        )


class Usage(NamedTuple):
    """How a field holds its number."""

    scheme: str = "none"
    number: str = "a"  # the codes that each start a number
    item: str = "b"  # the code that continues one
    role: str = "call"
    style: str = ""
    table: str = ""  # the code that makes the numbers after it table numbers
    whole: bool = False  # whether the number comes with its prefix, book mark, volume and copy
    when: When = When()

    @property
    def control_number(self) -> str:
        """The code of a shelving control number, which a location may have in place of a classed one."""
        return "j" if self.role == "location" else ""


@dataclass(frozen=True)
class CopyCodes:
    """The subfield codes that hold each part of a copy."""

    prefix: str = ""
    shelving_title: str = ""
    volume: str = ""
    copy: str = ""
    suffix: str = ""
    barcode: str = ""
    location: str = ""  # the widest first
    status: str = ""  # in words, such as Available or Lost

    @cached_property
    def parts(self) -> dict[str, list[str]]:
        """The names of the parts that each code holds."""
        named = asdict(self)
        return {code: [name for name in named if code in named[name]] for code in "".join(named.values())}


class Pieces(NamedTuple):
    """The fields that list the copies at a location, one for each."""

    tags: frozenset[str] = frozenset()
    codes: CopyCodes = CopyCodes()


class Condition(NamedTuple):
    """A subfield that is needed, or ruled out, when a condition holds."""

    subfield: str
    needed: bool
    severity: str
    when: When


class Agency(NamedTuple):
    """The library that assigns a field's numbers when a condition holds."""

    code: str
    when: When


class Override(NamedTuple):
    rule: str
    severity: str
    when: When
    shape: str = ""  # if given, only for the findings of that shape


def chosen_severity(overrides: tuple[Override, ...], rule: str, marc: Field, shape: str = "") -> str:
    for each in overrides:
        if each.rule == rule and each.shape in ("", shape) and each.when.holds(marc):
            return "" if each.severity == "default" else each.severity
    return ""


class InputStandard(NamedTuple):
    full: str
    minimal: str


@dataclass(frozen=True)
class IndicatorDefinition:
    label: str
    codes: dict[str, Code]


@dataclass(frozen=True)
class SubfieldDefinition:
    label: str
    description: str
    repeatable: bool
    required: bool
    deprecated: bool
    pattern: str
    codes: dict[str, Code] | str  # a closed list, or the name of one in resources/codes
    syntax: str
    constant: str
    standard: InputStandard | None

    @property
    def system_supplied(self) -> bool:
        return self.standard is not None and self.standard.full == "S"


@dataclass(frozen=True, eq=False)
class FieldDefinition:
    tag: str
    label: str
    description: str
    url: str
    repeatable: bool
    required: bool
    deprecated: bool
    indicators: tuple[IndicatorDefinition, IndicatorDefinition]
    subfields: dict[str, SubfieldDefinition]
    usages: tuple[Usage, ...]
    conditions: tuple[Condition, ...]
    overrides: tuple[Override, ...]
    prefixes: tuple[str, ...]
    standard: InputStandard | None
    series: str  # "number" for a series call number, "practice" for the field that calls for one
    copy: CopyCodes
    source: str  # the code of the subfield whose value can decide the usage
    formats: tuple[str, ...]  # in a layout, the records that have this field
    signs: tuple[str, ...]  # in a layout, sets of codes that tell this field from others of its tag
    replaces: bool  # in a layout, whether it takes the place of the standard field of its tag
    described: frozenset[str]  # the codes whose meaning is known; a layout allows any other
    absence_codes: tuple[AbsenceCode, ...]
    pieces: Pieces
    usual: str  # the codes that a form always shows, in order; if empty, those of its number
    conventions: tuple[str, ...]  # how it is typed, in sentences
    examples: tuple[str, ...]  # in our notation, without the tag
    agencies: tuple[Agency, ...]

    def usage(self, marc: Field) -> Usage:
        for usage in self.usages:
            if usage.when.holds(marc):
                return usage
        return Usage()

    @cached_property
    def may_be_nal(self) -> bool:
        return any(usage.scheme == "nal" for usage in self.usages)

    def severity(self, rule: str, marc: Field) -> str:
        """What the profile makes of a rule in this field; empty if it leaves that to the rule."""
        return chosen_severity(self.overrides, rule, marc)

    def _needed(self, marc: Field) -> str:
        required = [code for code, subfield in self.subfields.items() if subfield.required]
        return "".join(
            required + [each.subfield for each in self.conditions if each.needed and each.when.holds(marc)]
        )

    def usual_codes(self, marc: Field) -> str:
        """Those of the subfields that a field with these indicators usually has."""
        usage = self.usage(marc)
        codes = dict.fromkeys((self.usual or usage.number[:1] + usage.item) + self._needed(marc))
        return "".join(
            code for code in codes if code in self.subfields and not self.subfields[code].system_supplied
        )

    def new_field(self, organization: str = "", indicators: str = "") -> Field:
        """An empty field, with likely indicators unless given. A $5 that it needs names the library."""
        ind1, ind2 = (
            next((code for code in " 40" if code in current), current[0])
            for current in (
                [code for code, meaning in indicator.codes.items() if not meaning.deprecated] or [" "]
                for indicator in self.indicators
            )
        )
        marc = Field(self.tag, indicators[:1] or ind1, indicators[1:] or ind2)
        codes = self.usage(marc).number + self.usual_codes(marc)
        first = next((code for code in codes if code in self.subfields), "a")
        given = [("5", organization)] if organization and "5" in self._needed(marc) else []
        return marc.with_subfields([(first, ""), *given])


@dataclass(frozen=True, eq=False)
class Profile:
    id: str
    title: str
    kind: str  # the format of the records that it applies to
    fields: dict[str, FieldDefinition]
    overrides: tuple[Override, ...]
    full_levels: str  # the values of Leader/17 that take the Full input standard
    required: tuple[str, ...]  # the tags that every record must have
    prefixes: tuple[str, ...] = ()
    house_rules: HouseRules = HouseRules()  # noqa: RUF009 - it is frozen

    def with_items(self, layout: "Profile") -> "Profile":
        """Add a layout's fields, under this profile's prefixes and severities."""
        added = {
            tag: replace(
                field,
                overrides=field.overrides + self.overrides,
                prefixes=tuple(sorted(field.prefixes + self.prefixes, key=len, reverse=True)),
            )
            for tag, field in layout.fields.items()
            if self.kind in field.formats and (field.replaces or tag not in self.fields)
        }
        required = tuple(tag for tag, field in added.items() if field.required)
        fields = dict(sorted((self.fields | added).items()))
        return replace(self, fields=fields, required=self.required + required) if added else self

    @cached_property
    def tags(self) -> frozenset[str]:
        return frozenset(self.fields)

    def _tags_of(self, *roles: str) -> frozenset[str]:
        return frozenset(
            tag for tag, field in self.fields.items() if any(usage.role in roles for usage in field.usages)
        )

    @cached_property
    def item_tags(self) -> frozenset[str]:
        return self._tags_of("item")

    @cached_property
    def copy_tags(self) -> frozenset[str]:
        return self._tags_of("item", "location")

    @cached_property
    def pieces(self) -> Pieces:
        return next((field.pieces for field in self.fields.values() if field.pieces.tags), Pieces())

    def is_full(self, leader: str) -> bool:
        return (leader[17:18] or "u") in self.full_levels
