"""What every file format provides."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import NamedTuple

from marcedit_cn.i18n import _
from marcedit_cn.marc.encodings import TEXT_ENCODINGS, FileEncoding
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Damage, Record

MAX_RECORD_BYTES = 16 * 2**20
MAX_NESTING = 64

Span = tuple[int, int]


class Block(NamedTuple):
    """A stretch of a file. Joined, the blocks are the whole file, filler and envelope included."""

    data: bytes
    spans: list[Span]  # its records
    first: int  # the index of its first record in the file


class Format(ABC):
    """A file format. Instances are small and are sent to worker processes."""

    name: str
    extensions: tuple[str, ...]
    header = separator = footer = b""  # of a new file
    is_unicode = False
    encodings: tuple[str, ...] = TEXT_ENCODINGS  # that the user may have it read as
    file_encoding = FileEncoding()

    @abstractmethod
    def split(self, data: bytes, final: bool) -> tuple[list[Span], int]:
        """Find the whole records in `data`. Also return how many bytes need not be seen again."""

    @abstractmethod
    def read(self, raw: bytes, encoding: str = "") -> Record:
        """Read one record, however damaged, without raising. `encoding` overrides detection."""

    @abstractmethod
    def write(self, record: Record, encoding: str) -> bytes:
        """Write a record that came from any format, or raise InputError."""

    def losses(self, record: Record) -> list[str]:
        """What of the record this format cannot hold."""
        return []

    def faults(self, record: Record) -> list[str]:
        """What of the record is written although this format does not allow it."""
        return []


def check_fields(fields: Iterable[Field]) -> tuple[Damage, ...]:
    """Report the fields that do not open with two indicators and a delimiter, and odd tags."""
    fields = list(fields)
    broken = {
        f.tag for f in fields if f.tag.isdigit() and not f.is_control and (f.text or not f.ind2 or not f.ind1)
    }
    damage = []
    if broken:
        message = _(
            "Indicators are missing, or text precedes the first subfield, in {tags}.", tags=listed(broken)
        )
        damage.append(Damage("field-damage", message))
    return (*damage, *check_tags(field.tag for field in fields))


def check_tags(tags: Iterable[str]) -> tuple[Damage, ...]:
    odd = {tag for tag in tags if not tag.isdigit()}
    return (
        (Damage("alphabetic-tag", _("Tags that are not numbers: {tags}.", tags=listed(odd))),) if odd else ()
    )


def listed(tags: set[str]) -> str:
    return ", ".join(sorted(tags)[:12])


def stray_text_losses(record: Record) -> list[str]:
    strays = (field for field in record.fields() if field.text and not field.is_control)
    return [_("the text before the first subfield of {tag}", tag=field.tag) for field in strays]
