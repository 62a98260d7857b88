"""MARC 21's own items: each 876, 877 or 878 is one piece of what an 852 locates."""

import re
from collections.abc import Sequence

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.copies import Copy, absence_among, parts_in
from marcedit_cn.profiles.numbers import ShelfNumber
from marcedit_cn.profiles.profile import CopyCodes, Pieces, Usage
from marcedit_cn.workflows.labels.sources import Source

# Systems tie a piece to its 852 by a link or holdings number, in either code, or by an item number.
_LINKS = {"8": "holding", "0": "holding", "a": "item"}
_ENUMERATION_TAGS = {"876": ("853", "863"), "877": ("854", "864"), "878": ("855", "865")}
_COUNT = re.compile(r"(?:^|, )\d+ pieces?$", re.IGNORECASE)  # Voyager writes this after the volume


def _links(field: Field) -> set[tuple[str, str]]:
    return {(_LINKS[code], value.strip()) for code, value in field.subfields if code in _LINKS}


def _enumeration(record: Record, piece: Field) -> str:
    """The volume of the 863 that a piece is linked to, with the captions of its 853."""
    link, tags = piece.get("8"), _ENUMERATION_TAGS.get(piece.tag)
    if not tags or "." not in link:
        return ""
    captions, figures = (
        next((each for each in record.fields((tag,)) if each.get("8") == wanted), Field(tag))
        for tag, wanted in zip(tags, (link.partition(".")[0], link), strict=True)
    )
    # A caption in parentheses, such as (year), is not to be shown.
    words = (
        re.sub(r"\(.*\)", "", captions.get(code)) + value
        for code, value in figures.subfields
        if code and code in "abcdefi"
    )
    return " ".join(words)


def _as_copy(record: Record, at: int, location: Source, codes: CopyCodes) -> Source:
    piece, whole = record.field(at), location.copy
    own = parts_in(piece, codes)
    volumes = own.get("volume") or [_enumeration(record, piece) or location.field.get(codes.volume).strip()]
    copy = whole._replace(
        volume=_COUNT.sub("", " ".join(volumes)) or whole.volume,
        copy=own.get("copy", ("",))[0].lstrip("0") or whole.copy,
        barcode=own.get("barcode", ("",))[0],
        absence=absence_among(own) or whole.absence,
    )
    return location._replace(copy=copy, piece=at)


def with_pieces(record: Record, locations: Sequence[Source], listed_in: Pieces) -> list[Source]:
    """Each location gives way to its pieces. One that has a barcode and no pieces is its own."""
    tags, codes = listed_in
    linked = {link: each for each in locations for link in _links(each.field)}
    pieces: dict[int, list[Source]] = {}
    for at in record.positions(tags):
        field = record.field(at)
        if (field.ind1 + field.ind2).strip():  # Aleph uses these tags for a layout of its own
            continue
        location = next((linked[link] for link in sorted(_links(field)) if link in linked), None)
        if not location and len({each.copy.number for each in locations}) == 1:
            location = locations[0]
        if not location:  # it has no number of its own, and so is told of
            location = Source(at, field, None, Usage(role="item"), Copy(ShelfNumber("none", "", "")))
        pieces.setdefault(location.position, []).append(_as_copy(record, at, location, codes))
    copies = []
    for each in locations:
        itself = _as_copy(record, each.position, each, codes) if each.copy.barcode else each
        copies += pieces.pop(each.position, [itself])
    return copies + [piece for unplaced in pieces.values() for piece in unplaced]
