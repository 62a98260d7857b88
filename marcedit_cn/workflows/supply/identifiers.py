"""A record's identifiers, each reduced to one spelling."""

import re
from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record

OCLC, SYSTEM, UNNAMED, LCCN, ISBN, ISSN, TITLE = "oclc", "system", "unnamed", "lccn", "isbn", "issn", "title"
Key = tuple[str, str]  # a kind, and the number in its one spelling
IDENTIFIER_TAGS = frozenset(("001", "010", "019", "020", "022", "035"))

# Old tapes put the date of the transaction after the number.
_OCLC = re.compile(
    r"(\(ocolc(?:-m)?\))? ?(ocm|ocn|on|ocl7|ocolc)? ?0*([1-9]\d{0,11})(?: \d{6})?\.?", re.ASCII
)
_BARE = re.compile("[1-9][0-9]{0,11}")
_SYSTEM = re.compile(r"\(([^()]+)\) ?(.*\d.*)")
_LCCN = re.compile(r"([a-z]{0,3}) ?(?:(\d\d|\d{4}) ?- ?(\d{1,6})|(\d{8}|\d{10}))(?![\d-])", re.ASCII)
_ISBN = re.compile(
    r"(?:isbn[: ]*)?(97[89](?:[- ]?\d){10}|\d(?:[- ]?\d){8}[- ]?[\dx]|\d{8}[\dx])(?!\d)", re.ASCII
)
_ISSN = re.compile(r"(?:issn[: ]*)?(\d{4})[- ]?(\d{3}[\dx])(?!\d)", re.ASCII)
_SET = re.compile(r"\b(?:set|series|ensemble|série|gesamtwerk|obra completa|o\.c\.)", re.IGNORECASE)
# Each library that has the software numbers its own records from 1.
_SOFTWARE = re.compile(
    r"\((?:sirsi|symphony|unicorn|dynix|horizon|iii|innopac|millennium|sierra|polaris|virtua|vtls|voyager|"
    r"aleph|alma|exl|koha|evergreen|folio|notis|geac|tlc|follett|destiny|local|ils)[^a-z)]*[a-z]*\)"
)
_TYPED = re.compile(r"(?:(isbn|lccn|oclc)(?:-1[03]| no\.?| number)?[ :#]*|(#) ?)?(.*)")  # as in LCCN 85-1234
_HYPHENATED_LCCN = re.compile(r"(?:\d\d|\d{4})-\d{1,6}")  # 2001-012345 has the ten digits of an ISBN
_SCANNED = re.compile(r"(97[89]\d{10}) ?(?:\d{2}|\d{5})")  # a book's barcode, and the price beside it
_DASHES = dict.fromkeys(map(ord, "‐‑‒–—−"), "-")


class Standing(IntEnum):
    """How far an identifier can be trusted to name this record and no other."""

    CANCELLED = 0
    LOOSE = 1  # of a set or a series, of a library that is not named, or with a wrong check digit
    FIRM = 2


class Identifier(NamedTuple):
    key: Key
    standing: Standing
    written: str


def _control_number(text: str) -> tuple[Key, bool] | None:
    if (found := _OCLC.fullmatch(text)) and (found[1] or found[2]):
        return (OCLC, found[3]), True
    if found := _SYSTEM.fullmatch(text):
        return (SYSTEM, f"({found[1].strip()}){found[2].replace(' ', '')}"), not _SOFTWARE.match(text)
    return ((UNNAMED, text), False) if _BARE.search(text) else None


def _lccn(text: str) -> tuple[Key, bool] | None:
    """A suffix or a revision date is no part of it, and the serial number has six digits."""
    found = _LCCN.match(text)
    digits = found and (found[4] or found[2] + found[3].zfill(6))
    return ((LCCN, found[1] + digits), True) if found and digits and digits.strip("0") else None


def check_digit_10(digits: str) -> str:
    """Of an ISBN of ten digits, or an ISSN."""
    return "0123456789x"[-sum(int(digit) * at for at, digit in enumerate(reversed(digits), 2)) % 11]


def _check_digit_13(digits: str) -> str:
    return str(-(sum(map(int, digits[::2])) + 3 * sum(map(int, digits[1::2]))) % 10)


def _isbn(text: str) -> tuple[Key, bool] | None:
    found = _ISBN.match(text)
    digits = found[1].replace("-", "").replace(" ", "").zfill(10) if found else ""  # an SBN has nine
    if not digits.strip("0"):
        return None
    if len(digits) == 13:
        return (ISBN, digits), digits[12] == _check_digit_13(digits[:12])
    if digits[9] != check_digit_10(digits[:9]):
        return (ISBN, digits), False
    return (ISBN, f"978{digits[:9]}{_check_digit_13('978' + digits[:9])}"), True


def _issn(text: str) -> tuple[Key, bool] | None:
    found = _ISSN.match(text)
    digits = found[1] + found[2] if found else ""
    return ((ISSN, digits), digits[7] == check_digit_10(digits[:7])) if digits.strip("0") else None


_READERS = {"010": _lccn, "020": _isbn, "022": _issn}


def _plain(text: str) -> str:
    return " ".join((text if text.isascii() else text.translate(_DASHES)).lower().split())


def _numbers_in(record: Record) -> Iterator[tuple[Key, bool, Field, str, str]]:
    """Each key, whether it is well formed, and the field, code and value that hold it."""
    for field in record.fields(IDENTIFIER_TAGS):
        tag = field.tag
        values: Iterable[tuple[str, str]] = field.subfields
        if tag == "001":
            agency = record.control("003").strip()
            values = [("a", f"({agency}){field.text.strip()}" if agency else field.text)]
        elif tag == "019":
            values = [("z", f"(OCoLC){value}") for value in field.values("a")]
        for code, value in values:
            if code not in ("a", "z"):
                continue
            if value[:7] == "(OCoLC)" and tag == "035" and _BARE.fullmatch(value, 7):  # most of them
                yield (OCLC, value[7:]), True, field, code, value
            elif read := _READERS.get(tag, _control_number)(_plain(value)):
                key, sound = read
                if key[0] != UNNAMED or (tag == "035" and code == "a"):
                    yield key, sound, field, code, value


def keys_of(record: Record) -> list[Key]:
    return [each[0] for each in _numbers_in(record)]


def identifiers_of(record: Record) -> list[Identifier]:
    """Of a MARC 21 bibliographic record. One that is given twice has its better standing."""
    found: dict[Key, Identifier] = {}
    for key, firm, field, code, value in _numbers_in(record):
        if field.tag == "001":  # systems put their own number here, and leave the old 003
            firm = key[0] == OCLC and field.text.lstrip()[:1] == "o"
        elif field.tag == "020":
            firm = firm and not _SET.search(" ".join((value, *field.values("qb"))))
        elif field.tag == "022":  # on a book, it is that of the series
            firm = firm and record.leader[7:8] in ("s", "i")
        standing = Standing.CANCELLED if code == "z" else Standing.FIRM if firm else Standing.LOOSE
        if key not in found or found[key].standing < standing:
            found[key] = Identifier(key, standing, value.strip())
    return list(found.values())


def _kinds_by_shape(text: str) -> list[str]:
    """Bare digits may be of several kinds."""
    if _HYPHENATED_LCCN.fullmatch(text):
        return [LCCN]
    if not text.isdigit():
        if _OCLC.fullmatch(text):
            return [OCLC]
        return [kind for kind, shape in ((ISBN, _ISBN), (LCCN, _LCCN)) if shape.match(text)]
    is_padded = text.startswith("0") and len(text) > 9  # OCLC pads to eight digits, or nine
    fits = {
        ISBN: len(text) in (10, 13),
        LCCN: len(text) == 8 or (len(text) == 10 and text.startswith("20")),
        OCLC: len(text) <= 10 and not is_padded,
    }
    return [kind for kind, it_fits in fits.items() if it_fits]


def identifiers_typed(text: str) -> list[Identifier]:
    """Each ISBN, LCCN or OCLC number that a typed or scanned text may be."""
    found = _TYPED.match(_plain(text))
    assert found
    label, number = OCLC if found[2] else found[1], found[3]
    number = scanned[1] if (scanned := _SCANNED.fullmatch(number)) else number
    oclc = _OCLC.fullmatch(number)
    readings = {ISBN: _isbn(number), LCCN: _lccn(number), OCLC: ((OCLC, oclc[3]), True) if oclc else None}
    return [
        Identifier(reading[0], Standing.FIRM if reading[1] else Standing.LOOSE, number)
        for kind in ([label] if label else _kinds_by_shape(number))
        if (reading := readings[kind])
    ]
