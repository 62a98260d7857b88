"""The Python API. It takes and returns pymarc records, and imports no Qt."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike, fspath

import pymarc

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc import encodings
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Decoded
from marcedit_cn.rules.checker import Checker, Practice, checker_for, require_rules
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.scheme import Scheme

ProfileName = str | PathLike[str] | None


@dataclass(frozen=True)
class Fix:
    field: str  # the field as it would be, in one-line notation; empty if it would be deleted
    safe: bool


@dataclass(frozen=True)
class Finding:
    rule: str
    severity: str  # error, warning or hint
    message: str
    tag: str | None  # None for the record as a whole
    position: int | None  # an index into record.fields
    subfield: str | None  # a code
    span: tuple[int, int] | None  # of characters in that subfield's value
    fixes: tuple[Fix, ...]


@dataclass(frozen=True)
class Part:
    name: str
    text: str
    span: tuple[int, int]


@dataclass(frozen=True)
class CallNumber:
    scheme: str
    text: str
    parts: tuple[Part, ...]
    well_formed: bool
    shelf_key: str  # for comparing within one scheme and one release; not for storing


def check_record(record: pymarc.Record, *, profile: ProfileName = None, hints: bool = False) -> list[Finding]:
    """Check a record's call-number fields. `profile` is an id or a path, for records of its format."""
    ours = _from_pymarc(record)
    return [
        Finding(
            *(each.rule, each.severity, each.message, each.tag, each.position, each.code(ours), each.span),
            fixes=tuple(Fix(fix.notation, fix.safe) for fix in each.fixes),
        )
        for each in _checker(profile).check(ours)
        if hints or each.is_problem
    ]


def fix_record(
    record: pymarc.Record, *, rules: Iterable[str] = (), profile: ProfileName = None
) -> pymarc.Record:
    """Return a copy with the safe fixes applied; or, given rule ids, those rules' fixes, safe or not."""
    fixed = _checker(profile).fix(
        _from_pymarc(record), require_rules([rules] if isinstance(rules, str) else rules)
    )
    result = copy.deepcopy(record)
    result.fields = [
        result.fields[slot]
        if isinstance(slot, int)
        else pymarc.Field(
            slot.tag,
            pymarc.Indicators(slot.ind1, slot.ind2),
            [pymarc.Subfield(*each) for each in slot.subfields],
        )
        for slot in fixed.slots()
    ]
    return result


def parse_call_number(text: str, scheme: str) -> CallNumber:
    """Name the parts of a number. Text that is not understood comes back as `other` parts."""
    reading = _scheme(scheme).read(text)
    parts = tuple(Part(part.name, part.text, (part.start, part.end)) for part in reading.parts)
    return CallNumber(scheme, text, parts, reading.well_formed, _scheme(scheme).key(text))


def sort_call_numbers(numbers: Iterable[str], scheme: str) -> list[str]:
    """Return the numbers in shelf order. Those that file alike keep their order."""
    return sorted(numbers, key=_scheme(scheme).key)


def _scheme(name: str) -> Scheme:
    if name not in SCHEMES:
        raise InputError(_("“{value}” is not one of: {choices}", value=name, choices=", ".join(SCHEMES)))
    return SCHEMES[name]


def _checker(profile: ProfileName) -> Checker:
    return checker_for(Practice((fspath(profile),) if profile else ()))


def _from_pymarc(record: pymarc.Record) -> Decoded:
    leader = str(record.leader)

    def text(value: str | bytes | None) -> str:
        # A record read with to_unicode=False holds bytes.
        if isinstance(value, bytes):
            return encodings.decode(
                value, "utf-8" if encodings.is_utf8(value) and b"\x1b" not in value else "marc-8"
            )
        return value or ""

    def convert(field: pymarc.Field) -> Field:
        if field.is_control_field():
            return Field(field.tag, text=text(field.data))
        pairs = ((text(code), text(value)) for code, value in field.subfields)
        return Field(field.tag, field.indicator1, field.indicator2).with_subfields(pairs)

    return Decoded(leader, map(convert, record.fields))
