"""The record as a whole, and a field against its other fields."""

from collections import Counter
from collections.abc import Iterator

from marcedit_cn.i18n import _
from marcedit_cn.marc import linkage
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import FieldDefinition
from marcedit_cn.rules.families import series
from marcedit_cn.rules.families import storage as files
from marcedit_cn.rules.families.structure import MISSING_FIELD, REPEATED_FIELD
from marcedit_cn.rules.machinery.file_facts import Case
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
        yield BROKEN_LINK.found(_("The linked 880 has other indicators. They should be the same."), at)


def may_recur(field: Field, definition: FieldDefinition) -> bool:
    """Two copies in one place have two identical fields."""
    return definition.usage(field).role in ("location", "item")


def check_whole(case: Case) -> None:
    record, profile, tags, found = case.record, case.profile, case.tags, case.found
    if record.damage:
        found[None] += files.check_storage(record)
    for tag in profile.required:
        if record.tags and tag not in record.tags:
            found[None].append(MISSING_FIELD.found(_("Add a {tag}.", tag=tag)))
    if len(tags) > 1 and len(set(tags.values())) < len(tags):
        _check_repeats(case)
    if profile.kind == "marc21-authority":
        for at, finding in series.check_series(record, profile, {at: record.field(at) for at in tags}):
            found[at].append(finding)


def _check_repeats(case: Case) -> None:
    seen: set[Field | str] = set()
    times = Counter(case.tags.values())
    for at in [at for at, tag in case.tags.items() if times[tag] > 1]:
        field = case.record.field(at)
        definition = case.profile.fields[field.tag]
        if field in seen and not may_recur(field, definition):
            message = _("This {tag} repeats an earlier one. Delete it.", tag=field.tag)
            case.found[at].append(DUPLICATE.found(message, None, None, Fix(None)))
        if field.tag in seen and not definition.repeatable:
            case.found[at].append(REPEATED_FIELD.found(_("{tag} may occur only once.", tag=field.tag)))
        seen.update((field, field.tag))
