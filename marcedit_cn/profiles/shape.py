"""What a profile file may hold. A mistake is refused with its place."""

import re
from collections.abc import Callable, Collection
from dataclasses import asdict
from typing import Any

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.profiles.copy_status import Absence
from marcedit_cn.profiles.house_rules import house_rules_of
from marcedit_cn.profiles.profile import CopyCodes
from marcedit_cn.schemes import SCHEMES

FORMAT_VERSIONS = (1, 2, 3, 4)  # each only adds to the one before
KINDS = ("marc21-bib", "marc21-authority", "marc21-holdings", "unimarc-bib", "unimarc-authority")
SEVERITIES = ("error", "warning", "hint")
CODE_LISTS = ("classification-sources", "unimarc-systems", "languages")
SYNTAXES = (
    *("control-number", "uri", "organization", "organization-and-copy", "linkage", "provenance"),
    *("field-link", "sequence-number", "dewey-edition", "unimarc-dewey-edition", "unimarc-edition"),
)

Check = Callable[[Any, str], None]


def mistake(place: str, cause: str) -> InputError:
    return InputError(_("at {place}: {cause}", place=place or "/", cause=cause))


def _typed(kind: type, name: str) -> Check:
    def check(value: Any, place: str) -> None:
        if type(value) is not kind:
            raise mistake(place, _("expected {expected}", expected=name))

    return check


_TEXT, _FLAG = _typed(str, '"…"'), _typed(bool, "true, false")
_MAPPING, _ARRAY = _typed(dict, "{…}"), _typed(list, "[…]")


def _one_of(choices: Collection[object]) -> Check:
    def check(value: Any, place: str) -> None:
        if isinstance(value, dict | list) or value not in choices:
            raise mistake(
                place,
                _("“{value}” is not one of: {choices}", value=value, choices=", ".join(map(str, choices))),
            )

    return check


def _object(required: Collection[str] = (), /, **members: Check) -> Check:
    def check(value: Any, place: str) -> None:
        _MAPPING(value, place)
        for key in required:
            if key not in value:
                raise mistake(place, _("“{key}” is missing", key=key))
        for key, member in value.items():
            # Avram lets applications add keys that start with an underscore.
            if key not in _ANNOTATIONS and not key.startswith("_"):
                if key in _NOT_READ and key not in members:
                    raise mistake(place, _("Avram's “{key}” is not supported here", key=key))
                _one_of(members)(key, place)
                members[key](member, f"{place}/{key}")

    return check


def _each(item: Check, single: bool = False) -> Check:
    def check(value: Any, place: str) -> None:
        if single and not isinstance(value, list):
            return item(value, place)
        _ARRAY(value, place)
        for at, member in enumerate(value):
            item(member, f"{place}/{at}")
        return None

    return check


def _schedule(key_length: int, item: Check) -> Check:
    def check(value: Any, place: str) -> None:
        _MAPPING(value, place)
        for key, member in value.items():
            if key_length and len(key) != key_length:
                raise mistake(
                    place, _("“{key}” should have a length of {length}", key=key, length=key_length)
                )
            _or_null(item)(member, f"{place}/{key}")

    return check


def _or_null(item: Check) -> Check:
    return lambda value, place: None if value is None else item(value, place)


def _text_or(text: Check, other: Check) -> Check:
    return lambda value, place: (text if isinstance(value, str) else other)(value, place)


def _pattern(value: Any, place: str) -> None:
    _TEXT(value, place)
    try:
        re.compile(value)
    except (re.error, OverflowError, ValueError, RecursionError) as error:
        raise mistake(place, str(error)) from None


def _code(value: Any, place: str) -> None:
    _TEXT(value, place)
    if len(value) != 1:
        raise mistake(place, _("“{key}” should have a length of {length}", key=value, length=1))


def _version(value: Any, place: str) -> None:
    if isinstance(value, str):
        raise mistake(place, _("expected a number, without quotation marks"))
    _one_of(FORMAT_VERSIONS)(value, place)


def _house_rules(value: Any, place: str) -> None:
    house_rules_of(value, place)


def _rules(**classes: Check) -> Check:
    by_name = {name.replace("_", "-"): check for name, check in classes.items()}

    def check(value: Any, place: str) -> None:
        _MAPPING(value, place)
        _one_of(by_name)(value.get("class"), f"{place}/class")
        by_name[value["class"]]({key: item for key, item in value.items() if key != "class"}, place)

    return _each(check)


# Avram keys that only document a schema.
_ANNOTATIONS = {"$schema", "family", "language", "created", "modified", "tag", "code", "examples", "uri"}
_ANNOTATIONS |= {"categories", "pica3", "records", "total"}
# To pass over these would let records through that the profile's author means to stop.
_NOT_READ = {
    "checks",
    "codelists",
    "codes",
    "counter",
    "occurrence",
    "order",
    "pattern",
    "positions",
    "types",
}


def check_profile(data: Any, rule_ids: Collection[str]) -> None:
    def rule_id(value: Any, place: str) -> None:
        if not isinstance(value, str) or value not in rule_ids:
            raise mistake(place, _("there is no rule “{rule}”", rule=value))

    when = _object(indicator1=_TEXT, indicator2=_TEXT, source=_each(_TEXT), has=_TEXT)
    level = _one_of((*SEVERITIES, "off", "default"))
    severity = _object(
        ["rule", "severity"], rule=_each(rule_id, single=True), severity=level, when=when, shape=_TEXT
    )
    standard = _object(["full", "minimal"], full=_one_of(tuple("MAOS")), minimal=_one_of(tuple("MAOS")))
    prefix = _object(["prefixes"], prefixes=_each(_TEXT))
    described = {"label": _TEXT, "description": _TEXT, "url": _TEXT, "deprecated": _FLAG}
    element = {**described, "repeatable": _FLAG, "required": _FLAG}
    code = _text_or(_TEXT, _object((), **described))
    indicator = _or_null(_object((), codes=_schedule(1, code), **described))
    subfield_rules = _rules(
        syntax=_object(["syntax"], syntax=_one_of(SYNTAXES)),
        display=_object(["constant"], constant=_TEXT),
        input_standard=standard,
    )
    codes = _text_or(_one_of(CODE_LISTS), _schedule(0, code))
    subfield = _object((), pattern=_pattern, codes=codes, rules=subfield_rules, **element)
    scheme = _object(
        ["scheme"],
        scheme=_one_of((*SCHEMES, "none")),
        number=_TEXT,
        item=_TEXT,
        table=_TEXT,
        role=_one_of(("call", "class", "copy", "location", "item", "practice", "other")),
        whole=_FLAG,
        style=_one_of([style for scheme in SCHEMES.values() for style in scheme.grammars if style]),
        when=when,
    )
    condition = _object(["subfield"], subfield=_TEXT, severity=_one_of(SEVERITIES), when=when)
    copy_codes = dict.fromkeys(asdict(CopyCodes()), _TEXT)
    field_rules = _rules(
        scheme=scheme,
        schemes=_object(
            ["subfield", "values"], subfield=_code, values=_schedule(0, _one_of((*SCHEMES, "none")))
        ),
        copy=_object((), **copy_codes),
        pieces=_object(["tags"], tags=_each(_TEXT), **copy_codes),
        absence=_object(
            ["subfield", "pattern", "means"], subfield=_code, pattern=_pattern, means=_one_of(list(Absence))
        ),
        replaces=_object(),
        formats=_object(["formats"], formats=_each(_one_of(KINDS))),
        signs=_object(["subfields"], subfields=_each(_TEXT)),
        needs=condition,
        excludes=condition,
        severity=severity,
        prefix=prefix,
        input_standard=standard,
        omits=_object(["subfields"], subfields=_TEXT),
        usual=_object(["subfields"], subfields=_TEXT),
        convention=_object(["description"], description=_TEXT),
        examples=_object(["fields"], fields=_each(_TEXT)),
        agency=_object(["code"], code=_TEXT, when=when),
        series_number=_object(),
        series_practice=_object(),
    )
    field = _object(
        (),
        indicator1=indicator,
        indicator2=indicator,
        subfields=_schedule(1, subfield),
        rules=field_rules,
        **element,
    )
    profile_rules = _rules(
        version=_object(["version"], version=_version),
        format=_object(["format"], format=_one_of(KINDS)),
        layout=_object(),
        extends=_object(["profile"], profile=_TEXT),
        input_level=_object(["full"], full=_TEXT),
        house_rules=_house_rules,
        severity=severity,
        prefix=prefix,
    )
    root = _object(
        title=_TEXT,
        description=_TEXT,
        url=_TEXT,
        profile=_TEXT,
        rules=profile_rules,
        fields=_schedule(3, field),
    )
    root(data, "")
