"""Carrying a class-number field between UNIMARC and MARC 21."""

from typing import NamedTuple

from marcedit_cn.bundled import code_table
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.profile import Profile


class _Pair(NamedTuple):
    unimarc: str
    marc21: str
    indicators: str  # to write in MARC 21
    codes: dict[str, str]  # UNIMARC to MARC 21
    system: str = ""  # the 686 $2 that the MARC 21 tag implies


_PAIRS = {
    "bib": (
        _Pair("675", "080", "  ", {"a": "a", "v": "2"}),
        _Pair("676", "082", "0 ", {"a": "a", "v": "2"}),
        _Pair("680", "050", " 4", {"a": "a", "b": "b"}),
        _Pair("686", "070", "  ", {"a": "a", "b": "b"}, "usnal"),
        _Pair("686", "060", " 4", {"a": "a", "b": "b"}, "usnlm"),
        _Pair("686", "084", "  ", {"a": "a", "b": "b", "2": "2"}),
        _Pair("680", "090", "  ", {"a": "a", "b": "b"}),
        _Pair("676", "092", "0 ", {"a": "a", "v": "2"}),
        _Pair("686", "096", "  ", {"a": "a", "b": "b"}, "usnlm"),
        _Pair("680", "055", " 4", {"a": "a", "b": "b"}),
    ),
    "authority": (
        _Pair("675", "080", "  ", {"a": "a", "v": "2"}),
        _Pair("676", "083", "04", {"a": "a", "b": "b", "c": "c", "v": "2"}),
        _Pair("680", "053", " 4", {"a": "a", "b": "b", "c": "c"}),
        _Pair("686", "065", "  ", {"a": "a", "b": "b", "c": "c", "2": "2"}),
    ),
}


class Conversion(NamedTuple):
    fields: list[Field]
    lost: list[str]  # in words


def carry(field: Field, profile: Profile) -> Conversion | None:
    """Convert a field of the other family for a record of `profile`; None if there is no way across."""
    family, _dash, kind = profile.kind.partition("-")
    pairs = _PAIRS.get(kind, ())
    if family == "unimarc":
        pair = next((pair for pair in pairs if pair.marc21 == field.tag), None)
        return _to_unimarc(field, pair) if pair and not (field.tag == "055" and field.ind2 > "5") else None
    system = field.get("2").lower().replace("usunal", "usnal")
    pair = next((pair for pair in pairs if pair.unimarc == field.tag and pair.system in ("", system)), None)
    return _to_marc21(field, pair, profile) if pair else None


def _lost(code: str, value: str) -> str:
    return f"${code} {value}"


def _to_marc21(field: Field, pair: _Pair, profile: Profile) -> Conversion:
    new, lost = Field(pair.marc21, *pair.indicators), []
    language = field.get("z") if pair.unimarc == "676" and field.get("v") else ""
    subfields = profile.fields[pair.marc21].subfields if pair.marc21 in profile.fields else {}
    for code, value in field.subfields:
        target = pair.codes.get(code, "")
        if (code == "2" and pair.system) or (code == "z" and language):
            continue
        if target not in subfields or (new.values(target) and not subfields[target].repeatable):
            lost.append(_lost(code, value))
            continue
        if code == "v" and pair.unimarc == "676":
            new = new.with_indicator(1, "1" if value.endswith("a") else "0")
            value = value.removesuffix("a") + (f"/{language}" if language else "")
        elif code == "2":
            value = _same_code(value, "classification-sources")
        new = new.appended(target, value)
    return Conversion([new], lost)


def _to_unimarc(field: Field, pair: _Pair) -> Conversion:
    codes = {theirs: ours for ours, theirs in pair.codes.items()}
    fields, shared, lost = [Field(pair.unimarc, " ", " ")], [], []
    for code, value in field.subfields:
        last = fields[-1]
        if code == "x" and pair.unimarc == "675" and last.subfields:
            fields[-1] = last.with_value(0, last.subfields[0].value + value)
        elif code not in codes:
            lost.append(_lost(code, value))
        elif code == "2" and pair.unimarc == "676":
            edition, language, day = [*value.split("/", 2), "", ""][:3]
            shared += [
                ("v", edition + ("a" if field.ind1 == "1" else "")),
                *([("z", language)] if language else []),
            ]
            lost += [_("the date {date} in $2", date=day)] if day else []
        elif code == "2":
            shared.append(
                (codes[code], _same_code(value, "unimarc-systems") if pair.unimarc == "686" else value)
            )
        elif code == "a" and last.values("a") and pair.unimarc != "686":
            fields.append(Field(pair.unimarc, " ", " ").appended("a", value))  # $a does not repeat there
        else:
            fields[-1] = last.appended(codes[code], value)
    shared += [("2", pair.system)] if pair.system else []
    for which in (1, 2):
        value = field.indicator(which).strip()
        if value and not (which == 1 and pair.unimarc == "676" and value in "01" and field.get("2")):
            lost.append(_("indicator {which} ({value})", which=which, value=value))
    return Conversion([each.with_subfields((*each.subfields, *shared)) for each in fields], lost)


def _same_code(value: str, table: str) -> str:
    """The other list's spelling, if it has the code. One that it lacks is kept, and will be flagged."""
    return next((code for code in code_table(table) if code.lower() == value.lower()), value)
