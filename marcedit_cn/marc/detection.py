"""Deciding a record's encoding from its bytes, its declaration and the rest of its file.

UTF-8 and MARC-8's escapes show themselves. Any other bytes can be read in every 8-bit set, so each reading is
scored by how plausible its text is. All scores are logarithms: 1 means ten times as likely.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from math import fsum
from typing import NamedTuple

from marcedit_cn.i18n import _
from marcedit_cn.marc import encodings, marc8
from marcedit_cn.marc.encodings import FileEncoding, Scores
from marcedit_cn.marc.kinds import is_unimarc
from marcedit_cn.marc.plausibility import plausibility
from marcedit_cn.marc.record import Damage, Record

WESTERN = "cp1252"  # stands for Latin-1 too, which it only adds to
EIGHT_BIT = ("marc-8", "iso-5426", WESTERN, "cp1250", "cp1251", "cp850", "mac-roman")

# These are set by eye, and held to real records by tests/benchmarks/encodings.py.
_DECLARED, _OF_ITS_FORMAT, _WESTERN, _OF_ANOTHER_FORMAT, _RARE = (
    0,
    -0.5,
    -1,
    -2,
    -4,
)  # before any text is seen
_MOST_OF_A_RECORD = 5  # in the file's vote, so that a long record does not outvote many
_MOST_OF_THE_FILE = 4  # in a record's favour, since a file may join records from anywhere
_CLOSE = 1.5
_ORDINARY = -1.5  # for each byte of a scrap of real text
_DECISIVE = 30
_MOST_VOTES = 100
_MOST_SCRAPS, _FEW_SCRAPS = 8, 2

_ALL_ALIKE = bytes.maketrans(
    bytes(range(0x80, 0x100)), b"\x80" * 128
)  # one byte is quicker to find than a range
# High bytes, and the two after them: the letter that a diacritic may belong to, and that letter's follower.
_SCRAP = re.compile(rb"\x80(?:[^\x80]{0,2}\x80){0,7}[^\x80]{0,2}")
_NOT_FILED_MARKS = re.compile(rb"\x88([^\x88\x89]{0,30})\x89|\x98([^\x98\x9c]{0,30})\x9c")  # round an article
_REPEATED = re.compile(rb"([\x80-\xff])\1{2,}")
_WINDOWS_ONLY = re.compile(rb"[\x80-\x9f]")
_WORD = re.compile(rb"(?<!\x1f)[\x80-\xffA-Za-z]*[\x80-\xff][\x80-\xffA-Za-z]*")


class Guess(NamedTuple):
    encoding: str
    rival: str = ""  # one that gives other text, and is nearly as likely


def _without_marks(data: bytes) -> bytes:
    return _NOT_FILED_MARKS.sub(rb"\1\2", data) if 0x88 in data or 0x98 in data else data


def _scraps(data: bytes, most: int) -> set[bytes]:
    """The first few places at which the readings differ, each with the character before it."""
    data, scraps = b"  " + _without_marks(data), set()
    for found in islice(_SCRAP.finditer(data.translate(_ALL_ALIKE)), most):
        start, end = found.span()
        is_code = data[start - 2] == 0x1F  # a subfield's code is no part of the word that follows it
        scraps.add(b" " + data[start:end] if is_code else data[start - 1 : end])
    return scraps


@lru_cache(maxsize=16384)
def _score(scrap: bytes, encoding: str) -> float:
    """A byte that is repeated draws a line, and says no more for that."""
    return plausibility(encodings.decode(_REPEATED.sub(rb"\1", scrap), encoding))


def _text_scores(data: bytes) -> Scores:
    scraps = _scraps(data, _MOST_SCRAPS)
    return {name: fsum(_score(scrap, name) for scrap in scraps) for name in EIGHT_BIT}


def _reads_well(data: bytes, encoding: str) -> bool:
    scraps = _scraps(data, _FEW_SCRAPS)
    return sum(_score(scrap, encoding) for scrap in scraps) >= _ORDINARY * sum(map(len, scraps))


def _expected(record: Record) -> Scores:
    native, other = ("iso-5426", "marc-8") if is_unimarc(record) else ("marc-8", "iso-5426")
    return dict.fromkeys(EIGHT_BIT, _RARE) | {
        native: _DECLARED if encodings.declared(record) == native else _OF_ITS_FORMAT,
        other: _OF_ANOTHER_FORMAT,
        WESTERN: _WESTERN,
    }


def _leanings_of(record: Record, leanings: Scores | None) -> Scores:
    """A record may be in another set than its file, but hardly in one that is rare as well."""
    expected = _expected(record)
    if not leanings:
        return expected
    return {name: max(leanings[name], 2 * expected[name] - _MOST_OF_THE_FILE) for name in leanings}


def _evident(data: bytes) -> str:
    """The encoding of bytes that are not all ASCII, if it needs no guess."""
    if encodings.is_utf8(data):
        return "utf-8"
    if 0x1B in data and marc8.ESCAPE.search(data):
        return "marc-8"
    found = encodings.text_encoding(data)
    return "" if found == WESTERN else found


def widest(encoding: str) -> str:
    return WESTERN if encoding == "latin-1" else encoding


def named_by_user(encoding: str) -> FileEncoding:
    """For a file whose 8-bit encoding needs no vote."""
    return FileEncoding({widest(encoding): 0})


def _named(encoding: str, data: bytes) -> str:
    is_latin1 = encoding == WESTERN and not _WINDOWS_ONLY.search(_without_marks(data))
    return "latin-1" if is_latin1 else encoding


def _of_ascii(data: bytes, record: Record, of_file: FileEncoding) -> str:
    """An accent that is typed into such a record is to be written as its file's other accents are."""
    if 0x1B in data and marc8.ESCAPE.search(data):
        return "marc-8"
    declared = encodings.declared(record)
    is_mislabelled = declared == of_file.declared and declared != of_file.usual
    has_references = is_mislabelled and declared == "marc-8" and b"&#x" in data
    return _named(of_file.usual, data) if is_mislabelled and not has_references else declared


def detect(data: bytes, record: Record, of_file: FileEncoding) -> Guess:
    """`record` need only have its ASCII right."""
    if data.isascii():
        return Guess(_of_ascii(data, record, of_file))
    if evident := _evident(data):
        return Guess(evident)
    leanings = of_file.leanings
    # Most records read well as their file does. Trying every set on them triples the time to read MARC-8.
    usual = [name for name, leaning in (leanings or {}).items() if leaning > -_MOST_OF_THE_FILE]
    if len(usual) == 1 and _reads_well(data, usual[0]):
        return Guess(_named(usual[0], data))
    own = _text_scores(data)
    scores = {name: own[name] + leaning for name, leaning in _leanings_of(record, leanings).items()}
    best, *others = sorted(scores, key=lambda name: -scores[name])
    close = (name for name in others if scores[best] - scores[name] < _CLOSE)
    rival = next((name for name in close if both_readings(data, best, name)), "")
    return Guess(_named(best, data), _named(rival, data))


def both_readings(data: bytes, first: str, second: str) -> tuple[str, ...]:
    """The first word that two encodings read differently, as each reads it; empty if there is none."""
    for word in _WORD.findall(_without_marks(data)):
        texts = tuple(unicodedata.normalize("NFC", encodings.decode(word, each)) for each in (first, second))
        if texts[0] != texts[1]:
            return texts
    return ()


def doubt(data: bytes, guess: Guess) -> Damage:
    text, other = both_readings(data, *guess)
    message = _(
        "The encoding is a guess. The text is read as {found}, which gives “{text}”, "
        "but it may be {rival}, which gives “{other}”.",
        found=encodings.name_of(guess.encoding),
        rival=encodings.name_of(guess.rival),
        text=text,
        other=other,
    )
    return Damage("guessed-encoding", message)


class Vote:
    """What a file's records in 8-bit sets say of their encoding, taken together."""

    def __init__(self, record: Record, choices: Sequence[str]) -> None:
        """`record` is one of them, and `choices` are the encodings that its format can be in."""
        self._expected = {name: score for name, score in _expected(record).items() if name in choices}
        self._totals, self._votes = dict(self._expected), 0

    @staticmethod
    def counts(data: bytes) -> bool:
        return not data.isascii() and not _evident(data)

    def add(self, data: bytes) -> None:
        own = _text_scores(data)
        best = max(own[name] for name in self._totals)
        for name in self._totals:
            self._totals[name] += max(own[name] - best, -_MOST_OF_A_RECORD)
        self._votes += 1

    @property
    def is_settled(self) -> bool:
        second, first = sorted(self._totals.values())[-2:]
        return first - second >= _DECISIVE or self._votes >= _MOST_VOTES

    def leanings(self) -> Scores:
        best = max(self._totals.values())
        return {name: total - best for name, total in self._totals.items()}
