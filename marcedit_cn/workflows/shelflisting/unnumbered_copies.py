"""Giving our number to the copies of a record that have none."""

from collections.abc import Iterator

from marcedit_cn.document.changes import Change
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.entries import entries
from marcedit_cn.profiles.numbers import ShelfNumber
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import BOUNDARY
from marcedit_cn.workflows.shelflisting.parts import with_number


def numbered_copies(
    record: Record, profile: Profile, ours: ShelfNumber, spared: int | None
) -> Iterator[Change]:
    """A copy that says it is shelved by another scheme is left alone. So is the field at `spared`."""
    scheme = "lc" if ours.scheme == "nal" else ours.scheme
    number, _boundary, item = ours.text.partition(BOUNDARY)
    for position, old, role, own in entries(record, profile):
        if role not in ("item", "location") or own.text.strip() or position == spared:
            continue
        definition, field = profile.fields[old.tag], old
        if role == "location" and not old.ind1.strip():
            field = old.with_indicator(1, SCHEMES[scheme].shelving_indicator)
        usage = definition.usage(field)
        if not usage.number or usage.scheme not in ((scheme,) if role == "location" else (scheme, "none")):
            continue
        if role == "location" and ours.prefix and not field.get("k"):
            field = with_number(field, usage, number, item)
            at = [code for code, _value in field.subfields].index(usage.number[0])
            yield Change(position, old, field.spliced(at, at, ("k", ours.prefix.strip())))
        else:
            prefix = ours.prefix if role == "item" else ""
            yield Change(position, old, with_number(field, usage, prefix + number, item))
