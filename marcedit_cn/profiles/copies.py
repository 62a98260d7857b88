"""What a field says of one copy: its number, what stands round that, its barcode and its place."""

from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import Shelved, local_prefix, shelved
from marcedit_cn.profiles.profile import FieldDefinition, Usage
from marcedit_cn.profiles.whole import split_whole

_BOUNDARY = "\x1f"


class Copy(NamedTuple):
    """A part that the field lacks is empty. The tuples have a member for each subfield."""

    number: Shelved  # without the parts below
    prefix: tuple[str, ...] = ()
    title: str = ""  # the form of title that it is shelved by
    volume: str = ""
    copy: str = ""
    suffix: tuple[str, ...] = ()
    barcode: str = ""
    location: tuple[str, ...] = ()  # the widest first


def _in_number(field: Field, definition: FieldDefinition, usage: Usage) -> tuple[Shelved, str, str, str, str]:
    """The number, and the prefix, volume, copy and suffix that share its subfields."""
    if usage.role != "item":
        number = shelved(field, definition)
        own = "".join(f"{word} " for word in field.values(definition.copy.prefix))
        return number._replace(prefix=""), number.prefix.removeprefix(own).strip(), "", "", ""
    text = _BOUNDARY.join(filter(None, map(str.strip, field.values(usage.number + usage.item))))
    known = local_prefix(text, definition)
    if not usage.whole:
        return Shelved(usage.scheme, "", text[known:]), text[:known].strip(), "", "", ""
    prefix, text, volume, copy, suffix = map(str.strip, split_whole(text, usage.scheme, known))
    return Shelved(usage.scheme, "", text), prefix, volume, copy, suffix


def copy_of(field: Field, definition: FieldDefinition) -> Copy:
    """Works for any field of a profile; one that describes no copy gives its number alone."""
    usage, codes = definition.usage(field), definition.copy
    number, prefix, volume, copy, suffix = _in_number(field, definition, usage)
    parts, found, past_number = codes.parts, dict[str, tuple[str, ...]](), False
    for code, value in field.subfields:
        if code in parts:
            if value := value.strip():
                # A code that is given for both is a prefix before the number, and a suffix after it.
                part = parts[code][-1 if past_number else 0]
                found[part] = (*found.get(part, ()), value)
        elif code in usage.number:
            past_number = True
    location = found.get("location", ())
    if len(location) > 1:
        location = tuple(
            filter(None, (each.strip() for code in codes.location for each in field.values(code)))
        )
    own_volume, own_copy = " ".join(found.get("volume", ())), found.get("copy", ("",))[0]
    return Copy(
        number,
        (*found.get("prefix", ()), *prefix.split()),
        " ".join(found.get("shelving_title", ())),
        volume if own_volume in (volume, "") else f"{volume} {own_volume}".lstrip(),
        copy or own_copy,
        (*suffix.split(), *found.get("suffix", ())),
        found.get("barcode", ("",))[0],
        location,
    )
