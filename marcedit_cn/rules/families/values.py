"""The characters, codes and links of a field whose values are not plainly right."""

from collections.abc import Iterator

from marcedit_cn.marc.field import Field
from marcedit_cn.rules.families import characters, structure
from marcedit_cn.rules.families import codes as coded
from marcedit_cn.rules.families import record as context
from marcedit_cn.rules.machinery.field_layout import Plan
from marcedit_cn.rules.machinery.file_facts import Case
from marcedit_cn.rules.machinery.number import Origins
from marcedit_cn.rules.registry import Finding


def look_closely(
    case: Case, field: Field, plan: Plan, findings: list[Finding]
) -> tuple[Field, Origins] | None:
    """Add to `findings`. Gives the field with its values tidied, unless its number cannot be read yet."""
    odd, origins = _odd(field, plan), Origins()
    spacing, signs = list(_check_spacing(field, plan, odd, case.full)), list(_check_signs(field, plan, odd))
    findings += spacing + signs
    if signs:
        return None
    # Stray spaces must not hide a worse fault, so the rest is checked on the tidied values.
    for at in {finding.subfield for finding in spacing if finding.subfield is not None}:
        value, origins[at] = characters.tidied(field.subfields[at].value)
        field = field.with_value(at, value)
    for at, subfield in plan.coded_at.items():
        findings += coded.check_value(field, at, subfield) if field.subfields[at].value else ()
    findings += context.check_link(case.record, field)
    return field, origins


def _odd(field: Field, plan: Plan) -> list[int]:
    """The values that need a closer look. One that we do not read needs only to be there."""
    subfields = plan.definition.subfields
    return [
        at
        for at, (code, value) in enumerate(field.subfields)
        if not characters.PLAIN(value)
        and (
            at in plan.number_at
            or at in plan.coded_at
            or not value[:1].isalnum()
            or (code in subfields and subfields[code].constant)
        )
    ]


def _check_spacing(field: Field, plan: Plan, odd: list[int], full: bool) -> Iterator[Finding]:
    for at in odd:
        code, value = field.subfields[at]
        subfield = plan.definition.subfields.get(code)
        tidy = characters.tidied(value)[0]
        if not tidy:
            yield characters.check_empty(field, at, bool(subfield and structure.is_mandatory(subfield, full)))
        elif at in plan.number_at or (subfield and subfield.constant):
            yield from characters.check_spacing(field, at, inner_spaces_count=False)
        # In a local code that is not understood, spaces may hold positions.
        elif at in plan.coded_at and not any(
            coded.check_value(field.with_value(at, tidy), at, plan.coded_at[at])
        ):
            yield from characters.check_spacing(field, at, inner_spaces_count=True)


def _check_signs(field: Field, plan: Plan, odd: list[int]) -> Iterator[Finding]:
    for at in odd:
        if at in plan.number_at:
            yield from characters.check_delimiter(field, at)
            if plan.scheme and not plan.scheme.any_script:
                yield from characters.check_look_alikes(field, at)
