"""MARC-8, on pymarc's tables.

pymarc's own decoder blanks or drops characters, and it has no encoder.
"""

import re
import unicodedata
from functools import cache

ASCII, ANSEL, EAST_ASIAN = 0x42, 0x45, 0x31
UNDECODABLE = "\ufffd"
_SHORT_ESCAPES = b"gbp"  # Greek symbols, subscripts, superscripts
_HIGH_SETS = (ANSEL, 0x51, 0x34)
_CONTROLS = {0x88: "\x98", 0x89: "\x9c", 0x8D: "\u200d", 0x8E: "\u200c"}
ESCAPE = re.compile(rb"\x1b(?:([gbps])|\$?([(,)\-])!?([1-4BENQS])|\$(1))")
# A ligature or a double tilde is two halves in MARC-8, and one mark between its letters in Unicode.
_HALVES = {"\u0361": ("\ufe20", "\ufe21"), "\u0360": ("\ufe22", "\ufe23")}
# Where pymarc has a placeholder, a private code or a compatibility form, LC's table has these.
_EAST_ASIAN_CORRECTIONS = {
    0x214339: 0x6674,
    0x215061: 0x7CBE,
    0x215C32: 0x9038,
    0x215F71: 0x9756,
    0x217559: 0x212C4,
    0x222A34: 0x2251B,
    0x223339: 0x22C4D,
    0x4B333E: 0x51B7,
    0x4B4B3E: 0x73B2,
    0x4B5F58: 0x96F6,
    0x4B7421: 0x56F9,
    0x6F7625: 0x318D,
    0x6F773C: 0xC717,
}
_PLAIN_RUN = re.compile(rb"[ -%'-~]+")
_REFERENCE = re.compile(rb"&#x([0-9A-Fa-f]{4,6});")


def _reference(data: bytes, at: int) -> tuple[str, int] | None:
    match = _REFERENCE.match(data, at)
    if not match:
        return None
    point = int(match[1], 16)
    if point > 0x10FFFF or 0xD800 <= point <= 0xDFFF or 0x1D <= point <= 0x1F:
        return None
    return chr(point), match.end()


def decode(data: bytes) -> str:
    """Decode one subfield. What has no meaning becomes U+FFFD; nothing is dropped."""
    text = data.decode("latin-1")
    if text.isascii() and "\x1b" not in text and "&#x" not in text:
        return text
    from pymarc.marc8_mapping import CODESETS, ODD_MAP  # most files never need them

    sets = [ASCII, ANSEL]
    out: list[str] = []
    marks: list[str] = []  # MARC-8 puts diacritics before their letter; Unicode, after
    at = letter = 0  # `letter` is where the last one stands in `out`
    while at < len(data):
        if not marks and sets[0] == ASCII and (plain := _PLAIN_RUN.match(data, at)):
            letter, at = len(out), plain.end()
            out.append(plain[0].decode("ascii"))
            continue
        byte, combining = data[at], False
        charset = sets[byte >> 7]
        if byte == 0x1B and (escape := ESCAPE.match(data, at)):
            final = (escape[1] or escape[3] or escape[4])[0]
            sets[escape[2] in (b")", b"-")] = ASCII if final == ord("s") else final
            at = escape.end()
            continue
        if byte == 0x26 and charset == ASCII and (reference := _reference(data, at)):
            char, at = reference
        elif byte <= 0x20 or (byte == 0x7F and charset != EAST_ASIAN) or byte in _CONTROLS:
            char, at = UNDECODABLE if byte == 0x1B else _CONTROLS.get(byte, chr(byte)), at + 1
        elif charset == EAST_ASIAN:
            width = len(data[at : at + 3].partition(b"\x1b")[0])
            code = int.from_bytes(data[at : at + width]) & 0x7F7F7F
            point = CODESETS[charset][code][0] if code in CODESETS[charset] else ODD_MAP.get(code, 0xFFFD)
            char, at = chr(_EAST_ASIAN_CORRECTIONS.get(code, point)), at + width
        else:
            table = CODESETS[charset]
            entry = (table.get(byte) or table.get(byte ^ 0x80)) if byte & 0x7F > 0x20 else None
            char, combining = (chr(entry[0]), bool(entry[1])) if entry else (UNDECODABLE, False)
            at += 1
        if combining:
            marks.append(char)
        else:
            for whole, (first, second) in _HALVES.items() if marks else ():
                if second in marks and first in out[letter + 1 :]:
                    out[out.index(first, letter + 1)] = whole
                    marks.remove(second)
            letter = len(out)
            out += char, *marks
            marks.clear()
    return "".join(out + marks)


def in_halves(text: str) -> str:
    """Spell each ligature and double tilde as its two halves."""
    for whole, (first, second) in _HALVES.items():
        text = re.sub(f"{whole}([\u0300-\u036f]*.)", rf"{first}\1{second}", text)
    return text


@cache
def _codes() -> dict[str, tuple[int, bytes, bool]]:
    """Each character's set, bytes and whether it combines. Earlier sets are preferred."""
    from pymarc.marc8_mapping import CODESETS

    codes: dict[str, tuple[int, bytes, bool]] = {}
    for charset in (ASCII, ANSEL, 0x4E, 0x51, 0x53, 0x32, 0x33, 0x34, 0x62, 0x70, EAST_ASIAN):
        for code, (point, combining) in CODESETS[charset].items():
            if point >= 0x20 and code not in _EAST_ASIAN_CORRECTIONS:
                data = code.to_bytes(3 if charset == EAST_ASIAN else 1)
                codes.setdefault(chr(point), (charset, data, bool(combining)))
    for code, point in _EAST_ASIAN_CORRECTIONS.items():
        for form in (point, CODESETS[EAST_ASIAN][code][0]):  # text that pymarc decoded can go back too
            codes.setdefault(chr(form), (EAST_ASIAN, code.to_bytes(3), False))
    return codes


def _decompose(char: str) -> str:
    """Take off accents one at a time, since some accented letters have codes of their own."""
    parts = unicodedata.decomposition(char).split()
    if char in _codes() or len(parts) != 2 or parts[0].startswith("<"):
        return char
    split = _decompose(chr(int(parts[0], 16))) + chr(int(parts[1], 16))
    return split if all(part in _codes() for part in split) else char


def _designate(charset: int, leaving: int) -> bytes:
    if charset in _SHORT_ESCAPES:
        return b"\x1b%c" % charset
    if charset == ASCII and leaving in _SHORT_ESCAPES:
        return b"\x1bs"
    if charset in _HIGH_SETS:
        return b"\x1b)!E" if charset == ANSEL else b"\x1b)%c" % charset
    return b"\x1b$1" if charset == EAST_ASIAN else b"\x1b(%c" % charset


def _letter_follows(entries: list[tuple[int, bytes, bool] | None], at: int) -> bool:
    """Whether a character that has a code comes next, after any other diacritics."""
    at += 1
    while at < len(entries) and (entry := entries[at]):
        if not entry[2]:
            return True
        at += 1
    return False


def encode(text: str) -> bytes:
    """Encode one subfield, with a numeric character reference for whatever MARC-8 lacks."""
    if text.isascii() and "&#x" not in text and "\x1b" not in text:
        return text.encode("ascii")
    units: list[tuple[int, bytes]] = []
    base: int | None = None  # where the last letter that can carry a diacritic stands
    text = "".join(map(_decompose, text))
    entries = [None if text.startswith("&#x", at) else _codes().get(char) for at, char in enumerate(text)]
    waiting: list[tuple[int, bytes]] = []  # the second half, for the next letter
    for at, (char, entry) in enumerate(zip(text, entries, strict=True)):
        if char in _HALVES and base is not None and _letter_follows(entries, at):
            entry, second = (_codes()[half] for half in _HALVES[char])
            waiting.append(second[:2])
        if entry and not entry[2]:
            units += (*waiting, entry[:2])
            base, waiting = len(units) - 1, []
        elif entry and base is not None:
            units.insert(base, entry[:2])
            base += 1
        else:
            base = None
            units.append((ASCII, b"&#x%04X;" % ord(char)))
    out, sets = bytearray(), [ASCII, ANSEL]
    for charset, data in (*units, (ASCII, b""), (ANSEL, b"")):
        high = charset in _HIGH_SETS
        if sets[high] != charset:
            out += _designate(charset, sets[high])
            sets[high] = charset
        out += data
    return bytes(out)
