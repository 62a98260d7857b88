"""Making an LC call-number field from an LC-style 070, for the `derive` step of saved tasks."""

import re

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.book import Book
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import shelved
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.schemes import SCHEMES, lc, nal
from marcedit_cn.schemes.reading import display
from marcedit_cn.schemes.scheme import is_classed
from marcedit_cn.workflows.shelflisting.readiness import stops_at_class


def from_nal(
    field: Field, tag: str, profile: Profile, organization: str = "", book: Book | None = None
) -> Field:
    """Raises InputError with the reason if the number cannot be carried over."""
    if tag not in profile.fields:
        raise InputError(_("This kind of record has no {tag}.", tag=tag))
    nals = shelved(field, profile.fields[field.tag])
    text = re.sub(" +", " ", nals.text).strip()
    reading = SCHEMES["nal"].read(text)
    if nal.is_usda(reading):
        raise InputError(_("It is in the old USDA scheme, which has no LC equivalent."))
    if not reading.well_formed:
        raise InputError(_("It is not a sound LC-style number. Correct it first."))
    if not is_classed(reading):
        raise InputError(_("It is a shelf or accession number, not a class number."))
    start = next(part.start for part in reading.parts if part.name == "letters")
    number, item = lc.split_item(display(text[start:]))
    if book and stops_at_class(nals._replace(text=text), book):
        number, item = display(text[start:]), ""
    if tag == "852":
        ind1, ind2, pairs = "0", " ", [("a", organization), ("h", number), ("i", item)]
    else:
        ind1, ind2, pairs = " ", "4" if tag == "050" else " ", [("a", number), ("b", item)]
        if profile.fields[tag].series:
            pairs += [("d", field.get("d")), ("5", organization if tag == "050" else "")]
    return Field(tag, ind1, ind2).with_subfields(pair for pair in pairs if pair[1])
