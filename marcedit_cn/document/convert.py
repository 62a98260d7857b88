"""Writing records in another format or encoding, and saying what that loses."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO, NamedTuple

from marcedit_cn.document.parcel import Parcel
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc import archives, encodings
from marcedit_cn.marc.format import Format
from marcedit_cn.marc.iso2709 import Iso2709
from marcedit_cn.marc.kinds import is_unimarc
from marcedit_cn.marc.lines import Export, LineRecord
from marcedit_cn.marc.marcjson import MarcJson
from marcedit_cn.marc.record import Record
from marcedit_cn.marc.stream import FORMATS, at_record, format_for
from marcedit_cn.marc.text_records import TextRecords


class Target(NamedTuple):
    format: Format
    to_utf8: bool = False
    in_place: bool = False  # keep the file's own bytes, and change only the records that need it


@dataclass
class ConvertedParcel:
    """A parcel as written. Remarks are (record index, words)."""

    data: bytes = b""
    count: int = 0
    omitted: int = 0  # records that cannot be written at all
    losses: list[tuple[int, str]] = field(default_factory=list)
    notices: list[tuple[int, str]] = field(default_factory=list)


def target_for(
    source: Format, source_path: Path, path: Path, to_utf8: bool = False, by_name: bool = True
) -> Target:
    """How to write a whole file under a new name, whose extension gives the format.

    Without `by_name`, an extension that is unknown, or is the source's own, keeps the source's format.
    """
    suffix, source_suffix = (archives.inner_path(each).suffix.lower() for each in (path, source_path))
    same_suffix = suffix == source_suffix or (isinstance(source, Export) and suffix in source.extensions)
    wanted = format_for(path) if by_name or not same_suffix else None
    if by_name and wanted is None and not same_suffix and suffix:
        choices = ", ".join(known.extensions[0] for known in FORMATS)
        raise InputError(
            _(
                "The name {file} does not say which format to write. End it with one of: {choices}.",
                file=path.name,
                choices=choices,
            )
        )
    # One record, an array and lines all go by .json.
    if (
        wanted is None
        or type(wanted) is type(source)
        or (same_suffix and isinstance(source, MarcJson) and isinstance(wanted, MarcJson))
        or (same_suffix and isinstance(source, TextRecords))  # it shares .txt with MarcEdit text
    ):
        return Target(source, to_utf8, in_place=not to_utf8 or isinstance(source, Iso2709))
    return Target(wanted, to_utf8)


def render(target: Target, name: str, parcel: Parcel) -> ConvertedParcel:
    """`name` is that of the source file, for messages."""
    rendered, pieces, at = ConvertedParcel(), list[bytes](), 0
    for (index, record, _profile), (start, end) in zip(parcel.records(), parcel.spans, strict=True):
        if record.rival_encoding and (target.to_utf8 or not target.in_place):
            rendered.notices += (
                (index, each.message) for each in record.damage if each.kind == "guessed-encoding"
            )
        if target.in_place:
            try:
                pieces += (parcel.data[at:start], _kept(record, target, index, rendered))
            except InputError as error:
                raise InputError(at_record(name, index, error)) from None
            rendered.count, at = rendered.count + 1, end
        elif written := _converted(record, parcel.overlay.format, target, index, rendered):
            pieces.append(written)
            rendered.count += 1
    rendered.data = (
        b"".join([*pieces, parcel.data[at:]]) if target.in_place else target.format.separator.join(pieces)
    )
    return rendered


def _kept(record: Record, target: Target, index: int, rendered: ConvertedParcel) -> bytes:
    if not target.to_utf8:
        return record.to_bytes()
    try:
        if record.locked:
            raise InputError(record.locked)
        declared = encodings.declare_utf8(record)
        if record.encoding == "utf-8":
            return declared.to_bytes()
        data = target.format.write(declared, "utf-8")
        rendered.losses += ((index, _("It would lose {what}.", what=what)) for what in _undecodable(record))
        return data
    except InputError as error:
        rendered.notices.append((index, _("It is left in its own encoding. {cause}", cause=error)))
        return record.to_bytes()


def _undecodable(record: Record) -> list[str]:
    if "\ufffd".encode() in record.raw:
        return []  # the replacement character is the record's own
    tags = sorted({each.tag for each in record.fields() if "\ufffd" in each.content()})
    return [_("bytes in {tag} that cannot be decoded", tag=tag) for tag in tags]


def _converted(
    record: Record, source: Format, target: Target, index: int, rendered: ConvertedParcel
) -> bytes:
    written = target.format
    try:
        as_it_is = isinstance(source, Export) or not written.is_unicode
        if type(written) is type(source) and as_it_is and not target.to_utf8:
            return record.to_bytes()
        if not record.tags:
            raise InputError(record.locked or _("It has no fields."))
        fields = record.fields()
        lost = _undecodable(record) + written.losses(record)
        if any(damage.kind == "unreadable-record" for damage in record.damage):
            lost.append(_("the part that cannot be read"))
        if (
            isinstance(record.original, LineRecord)
            and record.original.asides
            and not isinstance(written, Export)
        ):
            lost.append(_("its comments and other lines that are not fields"))
        stays_marc8 = record.encoding == "marc-8" and not target.to_utf8 and not written.is_unicode
        # An XML or JSON file is UTF-8 whatever its leaders say, and so they should say that.
        is_mislabelled = written.is_unicode and not source.is_unicode and not is_unimarc(record)
        newly_utf8 = record.encoding != "utf-8" or (source.is_unicode and as_it_is) or is_mislabelled
        if target.to_utf8 or (
            not stays_marc8 and newly_utf8 and not all(each.content().isascii() for each in fields)
        ):
            record = encodings.declare_utf8(record)
        data = written.write(record, "marc-8" if stays_marc8 else "utf-8")
    except InputError as error:
        rendered.losses.append((index, _("It would be left out. {cause}", cause=error)))
        rendered.omitted += 1
        return b""
    rendered.losses += ((index, _("It would lose {what}.", what=what)) for what in dict.fromkeys(lost))
    # The system that wrote the source has shown what it takes in its own format.
    if type(written) is not type(source) and (faults := ", ".join(dict.fromkeys(written.faults(record)))):
        message = _(
            "A strict reader of {format} may refuse it, because of: {faults}.",
            format=_(written.name),
            faults=faults,
        )
        rendered.losses.append((index, message))
    return data


def joined(target: Target, parts: Iterable[ConvertedParcel], total: ConvertedParcel) -> Iterator[bytes]:
    """The pieces of the file that the parts make. Their counts and remarks are added to `total`."""
    frame = not target.in_place
    yield target.format.header if frame else b""
    for part in parts:
        yield target.format.separator if frame and total.count and part.count else b""
        yield part.data
        total.count += part.count
        total.omitted += part.omitted
        total.losses += part.losses
        total.notices += part.notices
    yield target.format.footer if frame else b""


def write_new(file: BinaryIO, path: Path, target: Target, pieces: Iterable[bytes]) -> None:
    """Write a file that is no copy of its source, packed if its name ends in .gz or .zip."""
    archives.write(file, archives.packing_for(path, target.format.extensions[0]), pieces)
