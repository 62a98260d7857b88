"""What a record says of its edition, reduced so that two catalogs' spellings compare equal."""

import re
import unicodedata
from typing import NamedTuple

from marcedit_cn.marc.headings import filing_title
from marcedit_cn.marc.record import Record

_LETTERS = {"æ": "ae", "œ": "oe", "ø": "o", "đ": "d", "ð": "d", "ł": "l", "þ": "th", "ı": "i", "&": " and "}
_LETTERS |= {"♯": "#", "♭": "b", "+": "+", "#": "#"} | dict.fromkeys("'’ʹʺʻʼʾʿ", "")
_TOKEN = re.compile(r"\d+|[^\d ]+")
_NUMBER = re.compile(r"\d+")
_ORDINAL_ENDING = re.compile(r"(?<=\d)(?:d|e|re|er|ère|ème|a)\b(?=\.? [eé]d)")
_YEAR = re.compile(r"(?<!\d)(?:1[4-9]|20)\d\d(?!\d)")
_CODED_YEAR = re.compile(r"[12][\du]{3}")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_SAME_WORDS = {word: str(at) for at, word in enumerate(_ORDINALS, 1)}
_SAME_WORDS |= {"revised": "rev", "enlarged": "enl", "corrected": "corr", "premiere": "1", "deuxieme": "2"}
_CAPTIONS = re.compile(r"ed|edn|edition|st|nd|rd|th|and|no|nos|nr|number|v|vol|volume|bd|band|pt|part|#")
_SERIES_TAGS = frozenset(("440", "490", "800", "810", "811", "830"))
_DESCRIBED_TAGS = frozenset(("100", "245", "250", "260", "264", "300"))
_FORMS = (
    dict.fromkeys("abc", "microform") | dict.fromkeys("oqs", "electronic") | {"d": "large", "f": "braille"}
)


class _Folding(dict[int, str]):
    def __missing__(self, point: int) -> str:
        char = chr(point)
        # Accents and ligature halves go. The vowel signs of other scripts spell the word, and stay.
        accent = 0x300 <= point < 0x370 or 0xFE20 <= point < 0xFE30 or unicodedata.category(char) == "Cf"
        kept = char if unicodedata.category(char)[0] in "LNM" else " "
        self[point] = folded = "" if accent else _LETTERS.get(char, kept)
        return folded


_FOLDING = _Folding()


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKD", text).casefold().translate(_FOLDING)


def _squeezed(text: str) -> str:
    """Without spaces, since "ground water" is "groundwater"; but "1-2" is not "12"."""
    return text and _NUMBER.sub(r"\g<0>.", _folded(text)).replace(" ", "")


def _numbering(text: str) -> str:
    """ "Second edition" and "2nd ed." are both "2"."""
    words = _TOKEN.findall(_folded(_ORDINAL_ENDING.sub("", text))) if text else []
    return " ".join(
        _SAME_WORDS.get(word, word.lstrip("0") or "0") for word in words if not _CAPTIONS.fullmatch(word)
    )


class Description(NamedTuple):
    title: str  # the title proper, as it files
    full_title: str  # with its article
    subtitle: str
    part: str
    year: str  # from 008, with u for a digit that is not known
    imprint_years: frozenset[str]
    continuing: bool
    edition: str
    volumes: frozenset[tuple[str, str]]  # each series, and the number in it
    author: str
    language: str
    material: str
    form: str
    extent: tuple[str, ...]  # the numbers in it


def title_key(record: Record) -> str:
    return _squeezed(filing_title(record, "marc21-bib"))


def describe(record: Record) -> Description:
    fields = record.fields(_DESCRIBED_TAGS)

    def text(tags: tuple[str, ...], codes: str) -> str:
        return " ".join([value for field in fields if field.tag in tags for value in field.values(codes)])

    title = title_key(record)
    fixed, material = record.control("008"), record.leader[6:7].replace("t", "a")
    year, language = re.sub("[-?|x ]", "u", fixed[7:11]), fixed[35:38]
    form = fixed[29:30] if material in ("e", "f", "g", "k", "o", "r") else fixed[23:24]
    return Description(
        title,
        _squeezed(text(("245",), "a")) or title,
        _squeezed(text(("245",), "b")),
        " ".join(filter(None, (_numbering(text(("245",), "n")), _squeezed(text(("245",), "pkfs"))))),
        year if _CODED_YEAR.fullmatch(year) else "",
        frozenset(_YEAR.findall(text(("260", "264"), "c"))),
        record.leader[7:8] in ("s", "i"),
        _numbering(text(("250",), "a")),
        frozenset(
            (_squeezed(" ".join(field.values("atnp"))), number)
            for field in record.fields(_SERIES_TAGS)
            if (number := _numbering(" ".join(field.values("v"))))
        ),
        _squeezed(text(("100",), "a").partition(",")[0]),
        language if language.isalpha() and language not in ("und", "mul", "zxx") else "",
        material,
        _FORMS.get(form, ""),
        tuple(_NUMBER.findall(text(("300",), "a"))),
    )
