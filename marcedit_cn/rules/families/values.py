"""The characters and codes of a field's values, which are looked at before its number is read."""

from collections.abc import Iterator
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.rules.families import characters, codes, structure
from marcedit_cn.rules.machinery.field_rules import FieldRules
from marcedit_cn.rules.machinery.number import Origins
from marcedit_cn.rules.registry import Finding
from marcedit_cn.schemes.sierra_marks import unmarked


class Tidied(NamedTuple):
    findings: list[Finding]
    field: Field | None  # without its stray spaces; None if its number cannot be read yet
    origins: Origins


def check_values(field: Field, field_rules: FieldRules, full: bool) -> Tidied:
    findings: list[Finding] = []
    origins: Origins = {}
    if odd := _odd(field, field_rules):
        findings += _check_spacing(field, field_rules, odd, full)
        if signs := list(_check_signs(field, field_rules, odd)):
            return Tidied(findings + signs, None, origins)
        # Stray spaces must not hide a worse fault, so the rest is checked on the tidied values.
        for at in {finding.subfield for finding in findings if finding.subfield is not None}:
            value, origins[at] = characters.tidied(field.subfields[at].value)
            field = field.with_value(at, value)
    for at, subfield in field_rules.coded_at.items():
        if field.subfields[at].value:
            findings += codes.check_value(field, at, subfield)
    return Tidied(findings, field, origins)


def _odd(field: Field, field_rules: FieldRules) -> list[int]:
    """The values that need a closer look. One that we do not read needs only to be there."""
    subfields = field_rules.definition.subfields
    return [
        at
        for at, (code, value) in enumerate(field.subfields)
        if not characters.is_plain(value)
        and (
            at in field_rules.number_at
            or at in field_rules.coded_at
            or not value[:1].isalnum()
            or (code in subfields and subfields[code].constant)
        )
    ]


def _check_spacing(field: Field, field_rules: FieldRules, odd: list[int], full: bool) -> Iterator[Finding]:
    for at in odd:
        code, value = field.subfields[at]
        subfield = field_rules.definition.subfields.get(code)
        tidy = characters.tidied(value)[0]
        if not tidy:
            yield characters.check_empty(field, at, bool(subfield and structure.is_mandatory(subfield, full)))
        elif at in field_rules.number_at or (subfield and subfield.constant):
            yield from characters.check_spacing(field, at, inner_spaces_count=False)
        # In a local code that is not understood, spaces may hold positions.
        elif at in field_rules.coded_at and not any(
            codes.check_value(field.with_value(at, tidy), at, field_rules.coded_at[at])
        ):
            yield from characters.check_spacing(field, at, inner_spaces_count=True)


def _check_signs(field: Field, field_rules: FieldRules, odd: list[int]) -> Iterator[Finding]:
    for at in odd:
        if at in field_rules.number_at:
            # Sierra writes a copy's number with its marks, and the reader takes them for delimiters.
            value, is_of_copy = field.subfields[at].value, field_rules.usage.role in ("location", "item")
            if not (is_of_copy and value.startswith("|") and unmarked(value) != value):
                yield from characters.check_delimiter(field, at)
            if field_rules.scheme and not field_rules.scheme.any_script:
                yield from characters.check_look_alikes(field, at)
