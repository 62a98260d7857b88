"""What a field says of one copy: its number, what stands round that, its barcode and its place."""

import re
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.copy_status import Absence, absence_in
from marcedit_cn.profiles.mark_parts import split_whole
from marcedit_cn.profiles.numbering import is_copy_number, is_volume, unsaid, words_of
from marcedit_cn.profiles.numbers import ShelfNumber, local_prefix, shelved
from marcedit_cn.profiles.profile import CopyCodes, FieldDefinition, Usage
from marcedit_cn.schemes.reading import BOUNDARY
from marcedit_cn.schemes.sierra_marks import unmarked


class Copy(NamedTuple):
    """A part that the field lacks is empty. The tuples have a member for each subfield."""

    number: ShelfNumber  # without the parts below
    prefix: tuple[str, ...] = ()
    title: str = ""  # the form of title that it is shelved by
    volume: str = ""
    copy: str = ""
    suffix: tuple[str, ...] = ()
    barcode: str = ""
    location: tuple[str, ...] = ()  # the widest first
    absence: Absence | None = None


def _in_number(
    field: Field, definition: FieldDefinition, usage: Usage
) -> tuple[ShelfNumber, str, str, str, str]:
    """The number, and the prefix, volume, copy and suffix that share its subfields."""
    if usage.role != "item":
        number = shelved(field, definition)
        own = "".join(f"{word} " for word in field.values(definition.copy.prefix))
        return number._replace(prefix=""), number.prefix.removeprefix(own).strip(), "", "", ""
    # Some systems write their subfields in the order of the codes, which may put the item part first.
    values = field.values(usage.number) + field.values(usage.item)
    text = BOUNDARY.join(filter(None, (unmarked(value.strip()) for value in values)))
    known = local_prefix(text, definition)
    if not usage.whole:
        return ShelfNumber(usage.scheme, "", text[known:]), text[:known].strip(), "", "", ""
    prefix, text, volume, copy, suffix = map(str.strip, split_whole(text, usage.scheme, known))
    return ShelfNumber(usage.scheme, "", text), prefix, volume, copy, suffix


def _part_of(value: str, parts: list[str], past_number: bool) -> str:
    """A code that is given for both is a prefix before the number, and a suffix after it."""
    part = parts[-1 if past_number else 0]
    # One site's code for a prefix is another's for a volume or a copy, which never stand first.
    if part in ("prefix", "volume") and is_copy_number(value):
        return "copy"
    if (part == "prefix" or "volume" in parts) and (is_volume(value) or (past_number and value.isdigit())):
        return "volume"
    return part


def parts_in(field: Field, codes: CopyCodes, number: str = "") -> dict[str, tuple[str, ...]]:
    """The values of each part that the field has. `number` gives the codes of its number."""
    parts, found, past_number = codes.parts, dict[str, tuple[str, ...]](), False
    for code, value in field.subfields:
        if code in parts:
            if value := value.strip():
                part = _part_of(value, parts[code], past_number)
                found[part] = (*found.get(part, ()), value)
        elif code in number:
            past_number = True
    if len(found.get("location", ())) > 1:
        places = (each.strip() for code in codes.location for each in field.values(code))
        found["location"] = tuple(dict.fromkeys(filter(None, places)))
    return found


def absence_among(parts: dict[str, tuple[str, ...]]) -> Absence | None:
    # Some systems move such a copy to a location called LOST. A name such as Lost Creek is no code.
    codes = [place for place in parts.get("location", ())[-1:] if " " not in place]
    return next(filter(None, map(absence_in, (*parts.get("status", ()), *codes))), None)


def copy_of(field: Field, definition: FieldDefinition, usage: Usage | None = None) -> Copy:
    """Works for any field of a profile; one that describes no copy gives its number alone."""
    usage = usage or definition.usage(field)
    if usage.role == "other":  # it only shares its tag with copies
        return Copy(ShelfNumber("none", "", ""))
    number, prefix, volume, copy, suffix = _in_number(field, definition, usage)
    found = parts_in(field, definition.copy, usage.number)
    for own in found.get("volume", ()):
        volume = " ".join([volume, *unsaid(words_of(own), words_of(volume))]).strip() if volume else own
    absence = absence_among(found)
    for code in definition.absence_codes:
        if re.fullmatch(code.pattern, field.get(code.subfield).strip()):
            absence = absence or code.means
    return Copy(
        number,
        (*found.get("prefix", ()), *prefix.split()),
        " ".join(found.get("shelving_title", ())),
        volume,
        copy or found.get("copy", ("",))[0],
        (*suffix.split(), *found.get("suffix", ())),
        found.get("barcode", ("",))[0],
        found.get("location", ()),
        absence,
    )
