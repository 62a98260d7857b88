"""One field's layout as a cataloger sees it, a subfield for each part; and the profile that says the same."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum

from marcedit_cn.i18n import _, later
from marcedit_cn.profiles.copy_status import AbsenceCode
from marcedit_cn.profiles.loader import Json
from marcedit_cn.profiles.profile import FieldDefinition, When
from marcedit_cn.profiles.shape import FORMAT_VERSIONS
from marcedit_cn.schemes import SCHEMES

# A system's items are not held to MARC's rules of form, as in the bundled layouts.
_RULES_OFF = (
    *("empty-subfield", "duplicate-field", "broken-link", "book-mark", "undefined-indicator"),
    *("undefined-subfield", "repeated-subfield", "subfield-order"),
)
_ALWAYS = When()
SCHEME_NAMES = {
    **{name: scheme.id for scheme in SCHEMES.values() for name in scheme.system_names},
    **dict.fromkeys(("alphanum", "asis", "auto", "099"), "none"),
}


class Part(Enum):
    """Each value is the part's name."""

    NUMBER = later("Call number")
    ITEM = later("Item part")
    BARCODE = later("Barcode")
    VOLUME = later("Volume")
    COPY = later("Copy number")
    PREFIX = later("Call number prefix")
    SUFFIX = later("Call number suffix")
    LOCATION = later("Shelving location")
    LIBRARY = later("Library")
    SCHEME = later("Shelving scheme")
    STATUS = later("Status")


_NAMED_ALIKE = (
    Part.PREFIX,
    Part.VOLUME,
    Part.COPY,
    Part.SUFFIX,
    Part.BARCODE,
    Part.STATUS,
)  # in a `copy` rule


def _either(choices: Iterable[str]) -> str:
    return _(" or ").join(choices)


@dataclass(frozen=True)
class ItemLayout:
    tag: str
    formats: tuple[str, ...]
    codes: Mapping[Part, str]  # a part that the field lacks is left out; a bundled layout may give it several
    other_codes: str = ""  # known to hold nothing for a label
    absence_codes: tuple[AbsenceCode, ...] = ()
    schemes: Mapping[str, str] = field(default_factory=lambda: SCHEME_NAMES)
    when: When = _ALWAYS  # which fields of the tag are copies

    @classmethod
    def of(cls, definition: FieldDefinition) -> "ItemLayout":
        usage, copy = max(definition.usages, key=lambda each: bool(each.number)), definition.copy
        schemes = {name: each.scheme for each in definition.usages for name in each.when.source}
        codes = {part: getattr(copy, part.name.lower()) for part in _NAMED_ALIKE} | {
            Part.NUMBER: usage.number,
            Part.ITEM: usage.item,
            Part.LOCATION: copy.location[-1:],
            Part.LIBRARY: copy.location[:-1],
            Part.SCHEME: definition.source if schemes else "",
        }
        return cls(
            definition.tag,
            definition.formats,
            {part: code for part, code in codes.items() if code},
            "".join(sorted(definition.described.difference(*codes.values()))),
            definition.absence_codes,
            schemes or SCHEME_NAMES,
            usage.when._replace(source=(), subfield="2")
            if definition.usages[-1].role == "other"
            else _ALWAYS,
        )

    def code(self, part: Part) -> str:
        return self.codes.get(part, "")

    def part_of(self, code: str) -> Part | None:
        return next((part for part in Part if code in self.code(part)), None)

    def with_code(self, part: Part, code: str) -> "ItemLayout":
        """A subfield holds one part, so it leaves any other. An empty code takes the part away."""
        codes = {each: held.replace(code, "") for each, held in self.codes.items()} | {part: code}
        return replace(self, codes={each: held for each, held in codes.items() if held})

    def which_fields(self) -> str:
        """In words, if not every field of the tag is a copy."""
        first, second = (each.replace(" ", "#") for each in self.when[:2])
        conditions = [
            *[_("whose first indicator is {value}", value=_either(first))] * bool(first),
            *[_("whose second indicator is {value}", value=_either(second))] * bool(second),
            *[_("that has {codes}", codes=_either([f"${code}" for code in self.when.has]))]
            * bool(self.when.has),
        ]
        text = _("Only a {tag} {condition} is a copy.", tag=self.tag, condition=", ".join(conditions))
        return text if conditions else ""

    def _field_rules(self) -> list[Json]:
        copy = {part.name.lower(): self.code(part) for part in _NAMED_ALIKE}
        copy["location"] = self.code(Part.LIBRARY) + self.code(Part.LOCATION)
        number = {"number": self.code(Part.NUMBER), "item": self.code(Part.ITEM), "whole": True}
        schemes = {"class": "schemes", "subfield": self.code(Part.SCHEME), "values": dict(self.schemes)}
        when = {
            name: value for name in ("indicator1", "indicator2", "has") if (value := getattr(self.when, name))
        }
        others = {"class": "scheme", "scheme": "none", "role": "other", "number": "", "item": ""}
        return [
            {"class": "formats", "formats": list(self.formats)},
            {"class": "replaces"},
            {"class": "scheme", "scheme": "none", "role": "item"} | number | ({"when": when} if when else {}),
            *[others] * bool(when),
            *[schemes] * (Part.SCHEME in self.codes),
            {"class": "copy"} | {name: codes for name, codes in copy.items() if codes},
            *({"class": "absence"} | each._asdict() for each in self.absence_codes),
        ]

    def to_profile(self, title: str) -> Json:
        others = {code: {"label": _("Other item data"), "repeatable": True} for code in self.other_codes}
        parts = {code: {"label": _(part.value)} for part in reversed(Part) for code in self.code(part)}
        item = {
            "label": _("Item"),
            "repeatable": True,
            "subfields": dict(sorted((others | parts).items())),
            "rules": self._field_rules(),
        }
        return layout_profile(title, {self.tag: item})


def layout_profile(title: str, fields: Json) -> Json:
    return {
        "title": title,
        "rules": [
            {"class": "version", "version": FORMAT_VERSIONS[-1]},
            {"class": "layout"},
            {"class": "severity", "rule": list(_RULES_OFF), "severity": "off"},
            {"class": "severity", "rule": "cutter-period", "severity": "hint"},
        ],
        "fields": fields,
    }
