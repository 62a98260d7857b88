"""The record as a whole, and a field against its other fields."""

from collections.abc import Iterator, Mapping

from marcedit_cn.i18n import _
from marcedit_cn.marc import linkage
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import FieldDefinition, Profile
from marcedit_cn.rules.families import series, storage
from marcedit_cn.rules.families.structure import MISSING_FIELD, REPEATED_FIELD
from marcedit_cn.rules.registry import WARNING, Finding, Fix, rule

DUPLICATE = rule(
    "duplicate-field",
    WARNING,
    "The same field twice",
    "Merging records often leaves two identical fields. One is enough.",
)
BROKEN_LINK = rule(
    "broken-link",
    WARNING,
    "Linked 880 is missing or different",
    "$6 ties a field to an 880 that has the same occurrence number and the same indicators.",
)


def check_link(record: Record, field: Field) -> Iterator[Finding]:
    if not linkage.occurrence(field):
        return
    at = [code for code, _value in field.subfields].index("6")
    partners = [record.field(position) for position in linkage.partners(record, field)]
    if not partners:
        yield BROKEN_LINK.found(
            _("No 880 links back to this field."), at, None, Fix(field.spliced(at, at + 1))
        )
    elif any(partner[1:3] != field[1:3] for partner in partners):
        yield BROKEN_LINK.found(_("The linked 880 does not have the same indicators as this field."), at)


def may_recur(field: Field, definition: FieldDefinition) -> bool:
    """Two copies in one place have two identical fields."""
    return definition.usage(field).role in ("location", "item")


def check_record(
    record: Record, profile: Profile, fields: Mapping[int, Field]
) -> Iterator[tuple[int | None, Finding]]:
    """`fields` are those that the profile defines, by position. A finding on the whole record has none."""
    if record.damage:
        yield from ((None, finding) for finding in storage.check_storage(record, profile.tags))
    for tag in profile.required:
        if record.tags and tag not in record.tags:
            yield None, MISSING_FIELD.found(_("The record has no {tag}, which is required.", tag=tag))
    if len({field.tag for field in fields.values()}) < len(fields):
        yield from _check_repeats(profile, fields)
    if profile.kind == "marc21-authority":
        yield from series.check_series(record, profile, fields)


def _check_repeats(profile: Profile, fields: Mapping[int, Field]) -> Iterator[tuple[int, Finding]]:
    seen: set[Field | str] = set()
    for at, field in fields.items():
        definition = profile.fields[field.tag]
        if field in seen and not may_recur(field, definition):
            message = _("This {tag} repeats an earlier one. Delete it.", tag=field.tag)
            yield at, DUPLICATE.found(message, None, None, Fix(None))
        if field.tag in seen and not definition.repeatable:
            yield (
                at,
                REPEATED_FIELD.found(_("This is a second {tag}, and only one is allowed.", tag=field.tag)),
            )
        seen.update((field, field.tag))
