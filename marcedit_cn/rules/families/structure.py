"""Indicators and subfield codes against the profile."""

from collections.abc import Iterator

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.profile import Condition, FieldDefinition, SubfieldDefinition, Usage
from marcedit_cn.rules.families.characters import INVISIBLE, hidden_character, tidied
from marcedit_cn.rules.registry import ERROR, HINT, WARNING, Finding, Fix, rule
from marcedit_cn.schemes import SCHEMES

UNDEFINED_INDICATOR = rule(
    "undefined-indicator",
    ERROR,
    "Indicator value is not defined",
    "The profile lists the values that each indicator may take, and an undefined indicator is blank. "
    "Any other value is kept until you change it.",
)
UNDEFINED_SUBFIELD = rule(
    "undefined-subfield",
    ERROR,
    "Subfield is not defined",
    "The field has no subfield with this code in the profile. The same tag can differ between formats: "
    "070 has $d in authority records only.",
)
LOCAL_SUBFIELD = rule(
    "local-subfield",
    HINT,
    "Local subfield",
    "MARC leaves $9 to local use, so its meaning depends on the supplier.",
)
OBSOLETE = rule(
    "obsolete-value",
    HINT,
    "Obsolete value",
    "The standard once allowed this, and older records still have it. Do not use it in new cataloging.",
)
REPEATED_SUBFIELD = rule(
    "repeated-subfield",
    ERROR,
    "Subfield is not repeatable",
    "This subfield may occur once in a field. Another number, range or copy takes a field of its own.",
)
MISSING_SUBFIELD = rule(
    "missing-subfield",
    ERROR,
    "Subfield is missing",
    "The field must have this subfield, either always or because of an indicator. For example, $2 names a "
    "source, and in authority records $5 names the library that assigned the number. In OCLC's profile, "
    "Leader/17 decides whether the Full or the Minimal input standard applies.",
    unfinished=True,
)
UNEXPECTED_SUBFIELD = rule(
    "unexpected-subfield",
    HINT,
    "Subfield does not go with the indicator",
    "The indicator and this subfield both name the scheme, so one of the two may be wrong. If they name "
    "different schemes, this is a warning.",
)
SUBFIELD_ORDER = rule(
    "subfield-order",
    WARNING,
    "Subfields out of order",
    "The class comes before its item number, and $6 comes before everything else.",
)
STRAY_TEXT = rule(
    "stray-text",
    ERROR,
    "Text outside any subfield",
    "Text stands between the indicators and the first delimiter, where most systems ignore it. "
    "It is usually a $a whose delimiter was lost.",
)
MISSING_FIELD = rule(
    "missing-field",
    ERROR,
    "Required field is missing",
    "The local profile requires this field in every record.",
)
REPEATED_FIELD = rule(
    "repeated-field",
    ERROR,
    "Field is not repeatable",
    "The local profile allows this field once in a record.",
)


def shown(code: str) -> str:
    return code.replace(" ", "#")


def is_mandatory(subfield: SubfieldDefinition, full: bool) -> bool:
    if subfield.standard:
        return (subfield.standard.full if full else subfield.standard.minimal) == "M"
    return subfield.required


def check_structure(field: Field, definition: FieldDefinition, usage: Usage, full: bool) -> Iterator[Finding]:
    """Findings that depend on the field's indicators, codes and source, and on no other value."""
    if definition.deprecated:
        yield OBSOLETE.found(_("Field {tag} is obsolete in this format.", tag=field.tag))
    if field.text:
        yield _stray_text(field)
    yield from _indicators(field, definition)
    yield from _codes(field, definition)
    yield from _presence(field, definition, usage, full)
    yield from _order(field, usage)


def _stray_text(field: Field) -> Finding:
    text, bare = tidied(field.text)[0], field._replace(text="")
    if not text and field.text.strip(" "):
        return INVISIBLE.found(hidden_character(field.text.strip(" ")[0]), None, None, Fix(bare, safe=True))
    message = _("“{text}” stands before the first subfield. It may belong in $a.", text=field.text)
    return STRAY_TEXT.found(message, None, None, Fix(bare.spliced(0, 0, ("a", text)) if text else bare))


def _indicators(field: Field, definition: FieldDefinition) -> Iterator[Finding]:
    for which, indicator in enumerate(definition.indicators, 1):
        value = field.indicator(which)
        code = indicator.codes.get(value)
        if not indicator.codes or (code and not code.deprecated):
            continue
        current = [choice for choice, meaning in indicator.codes.items() if not meaning.deprecated]
        details = {"which": which, "value": shown(value), "choices": ", ".join(map(shown, current))}
        fixes = [Fix(field.with_indicator(which, choice)) for choice in current[:3]]
        if code:
            message = _(
                "{value} is obsolete in indicator {which}. The values now in use are {choices}.", **details
            )
            yield OBSOLETE.found(message, None, None, *fixes, indicator=which)
            continue
        if value:
            message = _(
                "Indicator {which} cannot be {value}. It takes one of these values: {choices}.", **details
            )
        else:
            message = _("Indicator {which} is missing. It takes one of these values: {choices}.", **details)
        yield UNDEFINED_INDICATOR.found(
            message, None, None, *fixes, indicator=which, shape=f"{which} {shown(value)}"
        )


def _codes(field: Field, definition: FieldDefinition) -> Iterator[Finding]:
    seen = set()
    for at, (code, _value) in enumerate(field.subfields):
        subfield = definition.subfields.get(code)
        if subfield is None and code == "9":
            yield LOCAL_SUBFIELD.found(_("$9 holds a library's own data."), at)
        elif subfield is None:
            current = " ".join(
                f"${known}" for known, other in definition.subfields.items() if not other.deprecated
            )
            message = _(
                "${code} is not defined for {tag}, which takes {codes}.",
                tag=field.tag,
                code=code,
                codes=current,
            )
            fixes = [Fix(field.with_code(at, code.lower()))] if code.lower() in definition.subfields else []
            yield UNDEFINED_SUBFIELD.found(message, at, None, *fixes, shape=code)
        elif subfield.deprecated:
            yield OBSOLETE.found(_("${code} is obsolete, or local to one library.", code=code), at)
        elif code in seen and not subfield.repeatable:
            message = _(
                "This is a second ${code}, and only one is allowed. Join the two, or use another {tag}.",
                code=code,
                tag=field.tag,
            )
            fixes = [Fix(field.spliced(at, at + 1))] if field.subfields[at] in field.subfields[:at] else []
            yield REPEATED_SUBFIELD.found(message, at, None, *fixes, shape=code)
        seen.add(code)


def _presence(field: Field, definition: FieldDefinition, usage: Usage, full: bool) -> Iterator[Finding]:
    codes = [code for code, _value in field.subfields]
    missing = {
        code: ERROR
        for code, subfield in definition.subfields.items()
        if is_mandatory(subfield, full) and code not in codes
    }
    for condition in definition.conditions:
        if not condition.when.holds(field):
            continue
        if condition.needed and condition.subfield not in codes:
            missing.setdefault(condition.subfield, condition.severity)
        elif not condition.needed and condition.subfield in codes:
            yield _unexpected(field, definition, condition)
    for code, severity in missing.items():
        yield _missing(field, definition, usage, code)._replace(severity=severity, shape=code)


def _unexpected(field: Field, definition: FieldDefinition, condition: Condition) -> Finding:
    code, indicated = condition.subfield, definition.usage(field.without(condition.subfield)).scheme
    if indicated in SCHEMES and definition.usage(field).scheme != indicated:
        message = _(
            "The first indicator says {scheme}, but ${code} names another scheme, “{source}”.",
            scheme=_(SCHEMES[indicated].name),
            code=code,
            source=field.get(code),
        )
        fix = Fix(field.with_indicator(1, " "))
        return UNEXPECTED_SUBFIELD.found(message, None, None, fix, indicator=1, severity=WARNING)
    at = [each.code for each in field.subfields].index(code)
    message = _("${code} is not used with this indicator, so one of the two is probably wrong.", code=code)
    return UNEXPECTED_SUBFIELD.found(message, at, severity=condition.severity)


def _missing(field: Field, definition: FieldDefinition, usage: Usage, code: str) -> Finding:
    # An indicator can name the scheme in place of the source code.
    for each in definition.usages if code == "2" and field.ind1 == " " else ():
        indicated, scheme = field.with_indicator(1, each.when.indicator1), SCHEMES.get(each.scheme)
        is_named = len(each.when.indicator1) == 1 and each.when.holds(indicated)
        if scheme and is_named and scheme.claims(scheme.read(field.get(each.number[:1]))):
            message = _(
                "The field does not say which scheme this number follows. It looks like {scheme}, for "
                "which the first indicator is {value}.",
                scheme=_(scheme.name),
                value=indicated.ind1,
            )
            return MISSING_SUBFIELD.found(message, None, None, Fix(indicated))
    codes = [each.code for each in field.subfields]
    is_miscoded = code in usage.number and codes.count(usage.item) > 1
    fixes = [Fix(field.with_code(codes.index(usage.item), code))] if is_miscoded else []
    label = _(definition.subfields[code].label) if code in definition.subfields else ""
    return MISSING_SUBFIELD.found(
        _("${code} ({label}) is missing.", code=code, label=label), None, None, *fixes
    )


def _order(field: Field, usage: Usage) -> Iterator[Finding]:
    codes = [code for code, _value in field.subfields]
    first = usage.number[:1]
    if "6" in codes[1:] and codes[0] != "6":
        at, target, message = codes.index("6"), 0, _("$6 is not the first subfield.")
    elif (
        usage.item
        and usage.item in codes
        and first in codes[codes.index(usage.item) :][1:]
        and first not in codes[: codes.index(usage.item)]
    ):
        at, target = codes.index(first), codes.index(usage.item)
        message = _("${code} stands after ${item}, and belongs before it.", code=first, item=usage.item)
    else:
        return
    yield SUBFIELD_ORDER.found(
        message, at, None, Fix(field.spliced(at, at + 1).spliced(target, target, field.subfields[at]))
    )
