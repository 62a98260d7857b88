"""Reading a profile, and those that it extends, into definitions."""

import json
from collections.abc import Collection
from dataclasses import asdict
from pathlib import Path
from string import ascii_lowercase, digits
from typing import Any

from marcedit_cn.bundled import RESOURCES
from marcedit_cn.errors import InputError, describe
from marcedit_cn.folders import folder
from marcedit_cn.i18n import _, later
from marcedit_cn.marc.marcjson import cause_of_json_error
from marcedit_cn.profiles.copy_status import Absence, AbsenceCode
from marcedit_cn.profiles.house_rules import house_rules_of
from marcedit_cn.profiles.profile import (
    LAYOUT,
    Agency,
    Code,
    Condition,
    CopyCodes,
    FieldDefinition,
    IndicatorDefinition,
    InputStandard,
    Override,
    Pieces,
    Profile,
    SubfieldDefinition,
    Usage,
    When,
)
from marcedit_cn.profiles.shape import KINDS, check_profile

BUNDLED = (*KINDS[:1], "oclc-bib", KINDS[1], "marc21-authority-1999", *KINDS[2:])
LAYOUTS = ("evergreen", "koha", "polaris", "sierra", "symphony")
_UNDEFINED = IndicatorDefinition(later("Undefined"), {" ": Code(later("Undefined"))})

Json = dict[str, Any]


def local_folder() -> Path:
    return folder("config") / "profiles"


def _locate(name: str, beside: Path) -> Path:
    if name in BUNDLED + LAYOUTS:
        return RESOURCES / "profiles" / f"{name}.json"
    for path in (beside / name, local_folder() / f"{name}.json"):
        if path.is_file():
            return path
    raise InputError(
        _(
            "There is no profile “{name}”. Give the path of a file, or one of: {ids}.",
            name=name,
            ids=", ".join(BUNDLED + LAYOUTS),
        )
    )


def read_profile(
    name: str, rule_ids: Collection[str], beside: Path = Path(), seen: tuple[Path, ...] = ()
) -> Json:
    """Read a profile by id or path, merged over those that it extends."""
    path = _locate(name, beside).resolve()
    try:
        if path in seen:
            raise InputError(_("it extends itself"))
        data: Json = json.loads(path.read_bytes())
        if name not in BUNDLED + LAYOUTS:
            check_profile(data, rule_ids)
        parent = _first(data, "extends")
        if not parent and not _all(data, "format", "layout"):
            raise InputError(_("“rules” must name the profile that it extends"))
        data.setdefault("title", path.stem)
        base = read_profile(parent["profile"], rule_ids, path.parent, (*seen, path)) if parent else {}
    except json.JSONDecodeError as error:
        cause = _(
            "line {line}, column {column}: {cause}",
            line=error.lineno,
            column=error.colno,
            cause=cause_of_json_error(error),
        )
        raise InputError(_("Profile {file}, {cause}", file=path, cause=cause)) from None
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        cause = _("line {line}: the text is not UTF-8. Save the file as UTF-8.", line=line)
        raise InputError(_("Profile {file}, {cause}", file=path, cause=cause)) from None
    except (OSError, ValueError, RecursionError) as error:
        raise InputError(_("Profile {file}, {cause}", file=path, cause=describe(error))) from None
    # A profile-wide severity yields to its own file's fields, and outranks those of the parent.
    everywhere = {"rules": _all(data, "severity")}
    tags = [tag for source in (base, data) for tag, _data in _present(source.get("fields"))]
    omitted = {
        tag: {"subfields": dict.fromkeys(code for rule in _all(field, "omits") for code in rule["subfields"])}
        for tag, field in _present(data.get("fields"))
    }
    for layer in ({"fields": dict.fromkeys(tags, everywhere)}, {"fields": omitted}, data):
        base = _merge(base, layer)
    return base


def _merge(parent: Json, child: Json) -> Json:
    """Objects merge key by key, null removes, and the child's rules come first."""
    merged = dict(parent)
    for key, value in child.items():
        old = merged.get(key)
        if value is None:
            merged.pop(key, None)
        elif isinstance(value, dict):
            merged[key] = _merge(
                old if isinstance(old, dict) else {"label": old} if key != "codes" and old else {}, value
            )
        else:
            merged[key] = value + (old or []) if key == "rules" else value
    return merged


def _all(data: Json, *classes: str) -> list[Json]:
    return [rule for rule in data.get("rules", ()) if rule["class"] in classes]


def _first(data: Json, name: str) -> Json:
    return next(iter(_all(data, name)), {})


def _present(schedule: Json | None) -> list[tuple[str, Any]]:
    return [(key, value) for key, value in (schedule or {}).items() if value is not None]


def _when(rule: Json) -> When:
    when = rule.get("when", {})
    sources = tuple(source.lower() for source in when.get("source", ()))
    return When(when.get("indicator1", ""), when.get("indicator2", ""), sources, has=when.get("has", ""))


def _overrides(data: Json) -> tuple[Override, ...]:
    return tuple(
        Override(rule_id, rule["severity"], _when(rule), rule.get("shape", ""))
        for rule in _all(data, "severity")
        for rule_id in ([rule["rule"]] if isinstance(rule["rule"], str) else rule["rule"])
    )


def _standard(data: Json) -> InputStandard | None:
    rule = _first(data, "input-standard")
    return InputStandard(rule["full"], rule["minimal"]) if rule else None


def _codes(codes: Json | None) -> dict[str, Code]:
    return {
        code: Code(value)
        if isinstance(value, str)
        else Code(value.get("label", ""), value.get("deprecated", False))
        for code, value in _present(codes)
    }


def _indicator(data: Json | None) -> IndicatorDefinition:
    return IndicatorDefinition(data.get("label", ""), _codes(data.get("codes"))) if data else _UNDEFINED


def _subfield(data: Json) -> SubfieldDefinition:
    codes = data.get("codes")
    return SubfieldDefinition(
        label=data.get("label", ""),
        description=data.get("description", ""),
        repeatable=data.get("repeatable", False),
        required=data.get("required", False),
        deprecated=data.get("deprecated", False),
        pattern=data.get("pattern", ""),
        codes=codes if isinstance(codes, str) else _codes(codes),
        syntax=_first(data, "syntax").get("syntax", ""),
        constant=_first(data, "display").get("constant", ""),
        standard=_standard(data),
    )


def _usages(data: Json) -> tuple[Usage, ...]:
    """A table of schemes stands for a usage for each of its values, before each `scheme` rule."""
    usages = []
    tables, source = _all(data, "schemes"), _first(data, "schemes").get("subfield")
    for rule in _all(data, "scheme"):
        usage = Usage(**{key: rule[key] for key in Usage._fields[:-1] if key in rule}, when=_when(rule))
        usages += [
            usage._replace(
                scheme=scheme,
                when=usage.when._replace(source=(value.strip().lower(),), subfield=table["subfield"]),
            )
            for table in tables
            for value, scheme in _present(table["values"])
            if usage.number and table["subfield"] == source and not usage.when.source
        ]
        usages.append(usage)
    return tuple(usages)


def _copy_codes(data: Json, name: str) -> CopyCodes:
    """A profile may change one part, and inherit the rest."""
    rules = reversed(_all(data, name))
    return CopyCodes(**{part: rule[part] for rule in rules for part in asdict(CopyCodes()) if part in rule})


def _prefixes(*sources: Json) -> tuple[str, ...]:
    prefixes = (prefix for data in sources for rule in _all(data, "prefix") for prefix in rule["prefixes"])
    juvenile = (_first(data, "house-rules").get("juvenile_prefix") for data in sources)
    return tuple(sorted(filter(None, (*prefixes, *juvenile)), key=len, reverse=True))


def _field(tag: str, data: Json, profile: Json) -> FieldDefinition:
    subfields = {code: _subfield(subfield) for code, subfield in _present(data.get("subfields"))}
    described = frozenset(subfields)
    if _first(profile, "layout"):  # each site exports what it likes in the other subfields
        other = _subfield({"label": later("Other item data"), "repeatable": True})
        subfields |= {code: other for code in ascii_lowercase + digits if code not in subfields}
    return FieldDefinition(
        tag=tag,
        label=data.get("label", ""),
        description=data.get("description", ""),
        url=data.get("url", ""),
        repeatable=data.get("repeatable", False),
        required=data.get("required", False),
        deprecated=data.get("deprecated", False),
        indicators=(_indicator(data.get("indicator1")), _indicator(data.get("indicator2"))),
        subfields=subfields,
        usages=_usages(data),
        conditions=tuple(
            Condition(rule["subfield"], rule["class"] == "needs", rule.get("severity", ""), _when(rule))
            for rule in _all(data, "needs", "excludes")
        ),
        overrides=_overrides(data),
        prefixes=_prefixes(data, profile),
        standard=_standard(data),
        series=next((rule["class"][7:] for rule in _all(data, "series-number", "series-practice")), ""),
        copy=_copy_codes(data, "copy"),
        source=_first(data, "schemes").get("subfield", "2"),
        formats=tuple(_first(data, "formats").get("formats", ("marc21-bib", "marc21-holdings"))),
        signs=tuple(_first(data, "signs").get("subfields", ())),
        replaces=bool(_first(data, "replaces")),
        described=described,
        absence_codes=tuple(
            AbsenceCode(rule["subfield"], rule["pattern"], Absence(rule["means"]))
            for rule in _all(data, "absence")
        ),
        pieces=Pieces(frozenset(_first(data, "pieces").get("tags", ())), _copy_codes(data, "pieces")),
        usual=_first(data, "usual").get("subfields", ""),
        conventions=tuple(rule["description"] for rule in _all(data, "convention")),
        examples=tuple(_first(data, "examples").get("fields", ())),
        agencies=tuple(Agency(rule["code"], _when(rule)) for rule in _all(data, "agency")),
    )


def build_profile(name: str, data: Json) -> Profile:
    fields = {tag: _field(tag, field, data) for tag, field in sorted(_present(data.get("fields")))}
    return Profile(
        id=name,
        title=data["title"],
        kind=LAYOUT if _first(data, "layout") else _first(data, "format")["format"],
        fields=fields,
        overrides=_overrides(data),
        full_levels=_first(data, "input-level").get("full", ""),
        required=tuple(tag for tag, field in fields.items() if field.required),
        prefixes=_prefixes(data),
        house_rules=house_rules_of(_first(data, "house-rules")),
    )
