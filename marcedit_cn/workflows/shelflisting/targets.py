"""The field that our number goes in."""

from typing import NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles import house_rules
from marcedit_cn.profiles.entries import Entry, entries
from marcedit_cn.profiles.numbers import ShelfNumber
from marcedit_cn.profiles.profile import Profile, Usage
from marcedit_cn.schemes import SCHEMES, nal
from marcedit_cn.workflows.shelflisting.readiness import is_agencys

SCHEME_IDS = ("lc", "nal", "dewey")  # those that numbers are made in


class Target(NamedTuple):
    field: Field  # as it stands; with no subfields if it is yet to be added
    usage: Usage
    position: int | None = None
    number: ShelfNumber = ShelfNumber("none", "", "")


def _empty(tag: str) -> Field:
    """The indicators claim neither that a national library has the item, nor that it classed it."""
    return Field(tag, "0" if tag == "852" else " ", "4" if tag == "050" else " ")


def tags_for(profile: Profile) -> list[str]:
    """Those that our number can be written in."""
    tags = [tag for tag in house_rules.TAGS if tag in profile.fields and profile.kind.endswith("bib")]
    return [tag for tag in tags if profile.fields[tag].usage(_empty(tag)).scheme in SCHEME_IDS]


def usual_tag(record: Record, profile: Profile, rules: house_rules.HouseRules) -> str:
    """That of the house rules. Until they name one, the record's own local field, or else the 090."""
    tags = tags_for(profile)
    if not tags:
        raise InputError(_("Numbers are proposed for bibliographic records only."))
    if rules.tag in tags:
        return rules.tag
    return next((tag for tag in tags if tag.startswith("09") and tag in record.tags), tags[0])


def _of(entry: Entry, profile: Profile) -> Target:
    usage = profile.fields[entry.field.tag].usage(entry.field)
    number = entry.number if entry.role == "call" else entry.number._replace(prefix="")
    return Target(entry.field, usage, entry.position, number)


def takes_a_number(entry: Entry, profile: Profile) -> bool:
    """An old USDA number is not made over: its marks come from a table that we do not have."""
    usage = _of(entry, profile).usage
    if usage.scheme == "nal" and nal.is_usda(SCHEMES["nal"].read(entry.number.text)):
        return False
    return usage.scheme in SCHEME_IDS and bool(usage.item) and not usage.whole


def target_at(position: int, record: Record, profile: Profile) -> Target:
    """The field that the cataloger is in, whoever assigned it. Raises InputError if it takes no Cutter."""
    for entry in entries(record, profile):
        if entry.position == position and takes_a_number(entry, profile):
            return _of(entry, profile)
    raise InputError(
        _("A Cutter is proposed for an LC, LC-style NAL or Dewey number that has a subfield for it.")
    )


def target_for(tag: str, record: Record, profile: Profile, organization: str = "") -> Target:
    """Our own field of that tag, or a new one. Raises InputError if the record cannot have it."""
    if tag not in tags_for(profile):
        raise InputError(_("This kind of record has no {tag}.", tag=tag))
    for entry in entries(record, profile):
        if entry.field.tag == tag and not is_agencys(entry.field):
            if takes_a_number(entry, profile):
                return _of(entry, profile)
            if tag == "852" and not entry.number.text:  # it has a location, and waits for its number
                field = entry.field.with_indicator(1, "0")
                return Target(field, profile.fields[tag].usage(field), entry.position)
    field = _empty(tag).with_subfields([("a", organization)] if tag == "852" and organization else [])
    return Target(field, profile.fields[tag].usage(field))
