"""The pieces that shelf keys are made of.

A key is a string, so that Python and SQLite order it alike. Its pieces are separated by spaces,
which sort before everything else: a number that stops files before one that goes on.
"""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from marcedit_cn.marc.notation import is_invisible
from marcedit_cn.schemes.cutter import filing_form
from marcedit_cn.schemes.ending import CAPTION
from marcedit_cn.schemes.reading import BOUNDARY, Part, pattern
from marcedit_cn.schemes.sierra_marks import unmarked

APART = "~"  # opens the key of what is not a class number, which files last
LETTERS = r"[^\x00-@\[-`{-\x7f]+"  # of any script
_PIECES = pattern(rf"(?=[^\s.])({LETTERS})? ?(?:(:?)(\d+)({LETTERS}+(?!\d))?)?")
_CLASS = pattern(r"(\d+)(?:\.(\d+))?")
_NOT_FILED = str.maketrans("", "", " /'’′[]")
_ACCENTED = pattern(r"[À-ÖØ-öø-ɏḀ-ỿʹ-ʼ\u0300-\u036f\ufe20-\ufe2f]+")
_IN_A_NAME = pattern(r"\b([A-Za-z]+)['’](?=[A-Za-z])")  # the apostrophe of O'Brien
# C alone, and D and M, are far more often letters of the alphabet.
_ROMAN_VOLUME = pattern(
    rf"(GAP(?:{CAPTION}\.|[Tt]\.|[Tt]ome |Teil |Heft ) ?)(?i:(?!C\b)(?=[IVXLC])"
    r"(C{0,3}(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})))\b(?!-\d)"
)
_ROMAN_DIGITS = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100}


def _without_accents(letters: re.Match[str]) -> str:
    """Their case is kept, since the grammars go by it."""
    return "".join(filing_form(each).upper() if each.isupper() else filing_form(each) for each in letters[0])


def _in_arabic(volume: re.Match[str]) -> str:
    values = [_ROMAN_DIGITS[letter] for letter in volume[2].upper()]
    signed = (-value if value < after else value for value, after in pairwise([*values, 0]))
    return volume[1] + str(sum(signed)) if values else volume[0]


def normalised(text: str) -> str:
    """Set aside what does not count in filing: spacing, invisible characters, accents and apostrophes.

    A volume's roman numeral becomes its number.
    """
    if not (text.isascii() and "  " not in text and text.replace(BOUNDARY, "").isprintable()):
        text = "".join(char for char in text if char.isspace() or not is_invisible(char))
        text = _ACCENTED.sub(_without_accents, unicodedata.normalize("NFKC", text))
        text = BOUNDARY.join(" ".join(value.split()) for value in text.split(BOUNDARY))
    if "'" in text or "’" in text:
        text = _IN_A_NAME.sub(r"\1", text)
    return _ROMAN_VOLUME.sub(_in_arabic, unmarked(text.strip()))


def whole(digits: str) -> str:
    """A whole number, led by its length so that 9 files before 10."""
    digits = digits.lstrip("0")
    return "1" + chr(48 + min(len(digits), 74)) + digits


def class_key(text: str) -> str:
    """A whole number and a fraction; empty if the class is a word."""
    text = text.translate(_NOT_FILED)
    match = _CLASS.match(text)
    if not match:
        return ""
    key = f"{whole(match[1])}.{match[2]}" if match[2] else whole(match[1])
    return key if match.end() == len(text) else key + item_key([Part("other", 0, 0, text[match.end() :])])


def item_key(parts: Sequence[Part]) -> str:
    """The key of all that follows a class: Cutters and marks as fractions, other numbers as whole ones."""
    key = ""
    for name, _start, _end, text in parts:
        is_cutter = name in ("cutter", "mark")
        for letters, colon, digits, work in _PIECES.findall(text.upper()):
            if not digits:
                key += f" {letters}" if letters else ""
            elif is_cutter and colon:
                key += f"!{digits}"  # a place files before its parts: N4 1990, N4 E63, then N4:2C4
            elif is_cutter and letters:
                key += f" {letters}{digits}"
            else:
                key += f" {letters} {whole(digits)}" if letters else f" {whole(digits)}"
            # A work letter stays with its Cutter or date: H67 1990, then H67a, then H672.
            key += f"!{work}" if work else ""
    return key
