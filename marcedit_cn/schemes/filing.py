"""The pieces that shelf keys are made of.

A key is a string, so that Python and SQLite order it alike. Its pieces are separated by spaces,
which sort before everything else: a number that stops files before one that goes on.
"""

import unicodedata
from collections.abc import Sequence

from marcedit_cn.marc.notation import is_invisible
from marcedit_cn.schemes.reading import BOUNDARY, Part, pattern

APART = "~"  # opens the key of what is not a class number, which files last
LETTERS = r"[^\x00-@\[-`{-\x7f]+"  # of any script
_PIECES = pattern(rf"(?=[^\s.])({LETTERS})? ?(?:(:?)(\d+)({LETTERS}+(?!\d))?)?")
_CLASS = pattern(r"(\d+)(?:\.(\d+))?")
_NOT_FILED = str.maketrans("", "", " /'’′[]")


def normalised(text: str) -> str:
    """Set aside what does not count in filing: spacing and invisible characters."""
    if text.isascii() and "  " not in text and text.replace(BOUNDARY, "").isprintable():
        return text.strip()
    text = "".join(char for char in text if char.isspace() or not is_invisible(char))
    return BOUNDARY.join(
        " ".join(value.split()) for value in unicodedata.normalize("NFKC", text).split(BOUNDARY)
    )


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
