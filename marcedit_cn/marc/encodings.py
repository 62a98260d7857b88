"""The encodings, and what a record declares of them. `detection` chooses among them."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc import iso5426, marc8
from marcedit_cn.marc.kinds import is_unimarc, kind_of
from marcedit_cn.marc.record import Damage, Record

Scores = Mapping[str, float]  # how likely each encoding is

NAMES = {
    "utf-8": "UTF-8",
    "marc-8": "MARC-8",
    "iso-5426": "ISO 5426",
    "latin-1": "Latin-1",
    "cp1252": "Windows-1252",
    "cp1250": "Windows-1250",
    "cp1251": "Windows-1251",
    "cp850": "DOS 850",
    "mac-roman": "Mac OS Roman",
}
TEXT_ENCODINGS = ("utf-8", "cp1252", "latin-1", "cp1250", "cp1251", "cp850", "mac-roman")
# CESU-8, which Oracle calls UTF8, spells a character beyond U+FFFF as two surrogates.
_SURROGATE_PAIR = re.compile(rb"\xed[\xa0-\xaf][\x80-\xbf]\xed[\xb0-\xbf][\x80-\xbf]")
_BEYOND_FFFF = re.compile("[\U00010000-\U0010ffff]")
# Windows leaves five codes unassigned; reading them as Latin-1 keeps every byte.
_WINDOWS = {n: bytes([n]).decode("cp1252", "ignore") or chr(n) for n in range(0x80, 0xA0)}
_FROM_WINDOWS = {ord(char): byte for byte, char in _WINDOWS.items()}
_WIDE = {
    b"\xff\xfe\0\0": "utf-32-le",
    b"\0\0\xfe\xff": "utf-32-be",
    b"\xff\xfe": "utf-16-le",
    b"\xfe\xff": "utf-16-be",
}
_HIGH = bytes(range(0x80, 0x100))


class FileEncoding(NamedTuple):
    """What the records of a file, so far as it has been read, show of its encoding."""

    leanings: Scores | None = None  # how likely they make each 8-bit encoding
    usual: str = ""  # that of most of those which are not all ASCII
    declared: str = ""  # what those records declare


_UNKNOWN = FileEncoding()


def name_of(encoding: str) -> str:
    return NAMES.get(encoding, encoding.upper())


def _pairs_joined(data: bytes) -> bytes:
    def join(pair: re.Match[bytes]) -> bytes:
        halves = pair[0].decode("utf-8", "surrogatepass")
        return halves.encode("utf-16", "surrogatepass").decode("utf-16").encode()

    return _SURROGATE_PAIR.sub(join, data)


def _as_pair(char: re.Match[str]) -> str:
    high, low = divmod(ord(char[0]) - 0x10000, 0x400)
    return chr(0xD800 + high) + chr(0xDC00 + low)


def decode(data: bytes, encoding: str) -> str:
    if encoding == "cesu-8":
        return _pairs_joined(data).decode("utf-8", "replace")
    if encoding == "marc-8":
        return marc8.decode(data)
    if encoding == "iso-5426":
        return iso5426.decode(data)
    if encoding == "cp1252":
        return data.decode("latin-1").translate(_WINDOWS)
    return data.decode(encoding, "replace")


def encode(text: str, encoding: str, errors: str = "strict") -> bytes:
    try:
        if encoding == "marc-8":
            return marc8.encode(text)
        if encoding == "iso-5426":
            return iso5426.encode(text)
        if encoding == "cesu-8":
            return _BEYOND_FFFF.sub(_as_pair, text).encode("utf-8", "surrogatepass")
        if encoding == "cp1252":
            return text.translate(_FROM_WINDOWS).encode("latin-1", errors)
        return text.encode(encoding, errors)
    except UnicodeEncodeError as error:
        char = error.object[error.start]
        message = _(
            "{encoding} has no character U+{point:04X}. Remove it, or export the file as UTF-8.",
            encoding=name_of(encoding),
            point=ord(char),
        )
        raise InputError(message) from None


def is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def mostly_utf8(data: bytes) -> bool:
    """True of UTF-8 with a few broken characters, as when a field was cut short."""
    high = len(data) - len(data.translate(None, _HIGH))
    broken = len(data) - len(data.decode("utf-8", "ignore").encode("utf-8"))
    return broken * 2 < high


def wide_encoding(head: bytes) -> str:
    """Which UTF-16 or UTF-32 a file is in, if it is in one."""
    for mark, encoding in _WIDE.items():
        if head.startswith(mark):
            return encoding
    if re.match(rb"(?:[^\0]\0){4}", head):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[^\0]){4}", head) else ""


def _is_cesu8(data: bytes) -> bool:
    return bool(_SURROGATE_PAIR.search(data)) and mostly_utf8(_pairs_joined(data))


def text_encoding(data: bytes) -> str:
    """The encoding of a text file that declares none."""
    if is_utf8(data):
        return "utf-8"
    return "cesu-8" if _is_cesu8(data) else "utf-8" if mostly_utf8(data) else "cp1252"


def choose_for_text(
    data: bytes, override: str, of_file: FileEncoding = _UNKNOWN
) -> tuple[str, tuple[Damage, ...]]:
    """The encoding of a record in a text file, and what the user should know of it."""
    if override in TEXT_ENCODINGS[1:]:
        return override, ()
    if of_file.usual in TEXT_ENCODINGS and data.isascii():
        return of_file.usual, ()
    found, leanings = text_encoding(data), of_file.leanings
    if found == "utf-8":
        return found, undecodable(data, found)
    if found == "cp1252" and leanings:
        found = max(filter(TEXT_ENCODINGS.__contains__, leanings), key=leanings.__getitem__, default=found)
    message = _("The text is not UTF-8, so it is read as {found}.", found=name_of(found))
    return found, (Damage("guessed-encoding", message), *undecodable(data, found))


def charset_position(record: Record) -> int:
    """Where UNIMARC 100 $a names the character sets."""
    return 13 if kind_of(record) == "unimarc-authority" else 26


def declared(record: Record) -> str:
    if not is_unimarc(record):
        return "utf-8" if record.leader[9:10] == "a" else "marc-8"
    general, start = record.first("100"), charset_position(record)
    sets = general.get("a")[start : start + 4] if general else ""
    return "iso-5426" if "03" in (sets[:2], sets[2:]) else "utf-8"


def undecodable(data: bytes, encoding: str) -> tuple[Damage, ...]:
    if encoding not in ("utf-8", "cesu-8") or is_utf8(_pairs_joined(data) if encoding == "cesu-8" else data):
        return ()
    return (Damage("undecodable-text", _("Some bytes are not valid UTF-8. They are kept as they are.")),)


def mislabelling(data: bytes, record: Record) -> list[Damage]:
    """Compare the encoding in use with the record's declaration."""
    found, claimed = record.encoding, declared(record)
    damage = list(undecodable(data, found))
    if found == claimed:
        return damage
    if is_unimarc(record):
        message = _("The text is {found}, which field 100 does not declare.", found=name_of(found))
        return [*damage, Damage("undeclared-charset", message)]
    message = _(
        "The leader says {claimed}, but the text is {found}.", claimed=name_of(claimed), found=name_of(found)
    )
    code = {"utf-8": "a", "marc-8": " "}.get(found)
    leader = record.leader[:9] + code + record.leader[10:] if code else ""
    if not code:
        message += " " + _(
            "No leader can declare that, so convert the file: choose File > Export Records and tick "
            "Convert to UTF-8, or run convert --to-utf8."
        )
    return [*damage, Damage("mislabelled-encoding", message, leader)]


def declare_utf8(record: Record) -> Record:
    """Set the declaration that the record's format has for UTF-8."""
    if not is_unimarc(record):
        return record.revised(record.slots(), record.leader[:9] + "a" + record.leader[10:])
    general, start = record.first("100"), charset_position(record)
    value = general.get("a") if general else ""
    if not general or len(value) < start + 2:
        return record
    index = [code for code, _value in general.subfields].index("a")
    changed = general.with_value(index, value[:start] + "50      "[: len(value) - start] + value[start + 8 :])
    return record.replaced(record.tags.index("100"), changed)
