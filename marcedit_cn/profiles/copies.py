"""What a field says of one copy: its number, what stands round that, its barcode and its place."""

from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import Shelved, shelved
from marcedit_cn.profiles.profile import FieldDefinition


class Copy(NamedTuple):
    """A part that the field lacks is empty. The tuples have a member for each subfield."""

    number: Shelved  # without its prefix
    prefix: tuple[str, ...] = ()
    title: str = ""  # the form of title that it is shelved by
    volume: str = ""
    copy: str = ""
    suffix: tuple[str, ...] = ()
    barcode: str = ""
    location: tuple[str, ...] = ()  # the widest first


def copy_of(field: Field, definition: FieldDefinition) -> Copy:
    def values(codes: str) -> tuple[str, ...]:
        return tuple(filter(None, map(str.strip, field.values(codes))))

    number = shelved(field, definition)
    copy = Copy(number._replace(prefix=""), tuple(number.prefix.split()))
    if definition.usage(field).role != "location":
        return copy._replace(suffix=values("ef")) if field.tag.startswith("09") else copy
    title, which, barcode = (" ".join(values(code)) for code in "ltp")
    return copy._replace(title=title, copy=which, suffix=values("m"), barcode=barcode, location=values("bc"))
