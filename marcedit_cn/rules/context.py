"""The record as a whole, and a field against its other fields."""

from collections import Counter
from collections.abc import Iterator, Mapping

from marcedit_cn.i18n import _
from marcedit_cn.marc import linkage
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import FieldDefinition, Profile
from marcedit_cn.rules import files, series
from marcedit_cn.rules.registry import WARNING, Finding, Fix, rule
from marcedit_cn.rules.structure import MISSING_FIELD, REPEATED_FIELD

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

_Found = list[tuple[int | None, Finding]]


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
        yield BROKEN_LINK.found(_("The linked 880 has other indicators. They should be the same."), at)


def may_recur(field: Field, definition: FieldDefinition) -> bool:
    """Two copies in one place have two identical fields."""
    return definition.usage(field).role in ("location", "item")


def check_whole(record: Record, profile: Profile, tags: Mapping[int, str]) -> _Found:
    """`tags` are those of the profile's fields, by position. A finding of the record itself has none."""
    found: _Found = []
    if record.damage:
        found += ((None, finding) for finding in files.check_storage(record))
    for tag in profile.required:
        if record.tags and tag not in record.tags:
            found.append((None, MISSING_FIELD.found(_("Add a {tag}.", tag=tag))))
    if len(tags) > 1 and len(set(tags.values())) < len(tags):
        times = Counter(tags.values())
        found += _check_repeats({at: record.field(at) for at in tags if times[tags[at]] > 1}, profile)
    if profile.kind == "marc21-authority":
        found += series.check_series(record, profile, {at: record.field(at) for at in tags})
    return found


def _check_repeats(fields: Mapping[int, Field], profile: Profile) -> Iterator[tuple[int, Finding]]:
    seen: set[Field | str] = set()
    for at, field in fields.items():
        definition = profile.fields[field.tag]
        if field in seen and not may_recur(field, definition):
            message = _("This {tag} repeats an earlier one. Delete it.", tag=field.tag)
            yield at, DUPLICATE.found(message, None, None, Fix(None))
        if field.tag in seen and not definition.repeatable:
            yield at, REPEATED_FIELD.found(_("{tag} may occur only once.", tag=field.tag))
        seen.update((field, field.tag))
