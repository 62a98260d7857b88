"""What every file format provides."""

from abc import ABC, abstractmethod
from collections.abc import Iterable

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Damage, Record

MAX_RECORD_BYTES = 16 * 2**20
MAX_NESTING = 64

Span = tuple[int, int]


class Format(ABC):
    """A file format. Instances are small and are sent to worker processes."""

    name: str
    extensions: tuple[str, ...]
    header = separator = footer = b""  # of a new file
    is_unicode = False
    encodings: tuple[str, ...] = ("utf-8", "cp1252", "latin-1")  # that the user may have it read as

    @abstractmethod
    def split(self, data: bytes, final: bool) -> tuple[list[Span], int]:
        """Find the whole records in `data`. Also return how many bytes need not be seen again."""

    @abstractmethod
    def read(self, raw: bytes, encoding: str = "") -> Record:
        """Read one record, however damaged, without raising. `encoding` overrides detection."""

    @abstractmethod
    def write(self, record: Record, encoding: str) -> bytes:
        """Write a record that came from any format, or raise InputError."""

    def losses(self, field: Field) -> list[str]:
        """What of the field this format cannot hold."""
        return []


def check_leader(leader: str) -> tuple[Damage, ...]:
    if len(leader) == 24:
        return ()
    return (Damage("leader-length", _("The leader has {count} characters, not 24.", count=len(leader))),)


def check_fields(fields: Iterable[Field]) -> tuple[Damage, ...]:
    """Report the fields that do not open with two indicators and a delimiter, and odd tags."""
    fields = list(fields)
    broken = {
        f.tag for f in fields if f.tag.isdigit() and not f.is_control and (f.text or not f.ind2 or not f.ind1)
    }
    odd = {field.tag for field in fields if not field.tag.isdigit()}
    damage = []
    if broken:
        message = _(
            "Indicators are missing, or text precedes the first subfield, in {tags}.", tags=_listed(broken)
        )
        damage.append(Damage("field-damage", message))
    if odd:
        damage.append(Damage("alphabetic-tag", _("Tags that are not numbers: {tags}.", tags=_listed(odd))))
    return tuple(damage)


def _listed(tags: set[str]) -> str:
    return ", ".join(sorted(tags)[:12])


def stray_text_loss(field: Field) -> list[str]:
    if field.text and not field.is_control:
        return [_("the text before the first subfield of {tag}", tag=field.tag)]
    return []
