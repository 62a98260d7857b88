"""The pieces that shelf keys are made of.

A key is a string, so that Python and SQLite order it alike. Its pieces are separated by spaces,
which sort before everything else: a number that stops files before one that goes on.
"""

import unicodedata

from marcedit_cn.marc.notation import is_invisible
from marcedit_cn.schemes.scheme import BOUNDARY, pattern

APART = "~"  # opens the key of what is not a class number, which files last
_LOOSE_POINT = pattern(r"(?<=\d) ?\. ?(?=\d)")
_PIECES = {
    # LC Cutters have one letter; Cutter-Sanborn marks, up to two or three.
    letters: pattern(rf"(?<![A-Z])([A-Z]{{1,{letters}}})(\d+)|([A-Z]+|[^\x00-\x7f]+)|(\d+)")
    for letters in (1, 3)
}


def normalised(text: str) -> str:
    """Set aside what does not count in filing: case, spacing and invisible characters."""
    if not text.isascii() or not text.replace(BOUNDARY, "").isprintable():
        text = "".join(char for char in text if char.isspace() or not is_invisible(char))
        text = unicodedata.normalize("NFKC", text)
    text = " ".join(text.upper().split())
    return _LOOSE_POINT.sub(".", text) if " ." in text or ". " in text else text


def whole(digits: str) -> str:
    """A whole number, led by its length so that 9 files before 10."""
    digits = digits.lstrip("0")
    return "1" + chr(48 + min(len(digits), 74)) + digits


def fraction(digits: str | None) -> str:
    return "." + digits if digits else ""


def item_key(text: str, start: int, cutter_letters: int = 1) -> str:
    """The key of all that follows a class: Cutters as fractions, other numbers as whole ones."""
    key, previous_end, numbered = "", -1, False
    for piece in _PIECES[cutter_letters].finditer(text, start):
        letters, digits, word, number = piece.groups()
        if number:
            key += " " + whole(number)
            numbered = True
        elif word:
            # A work letter stays with its Cutter or date: H67 1990, then H67a, then H672.
            key += ("!" if piece.start() == previous_end else " ") + word
        elif letters == "NO" or (numbered and letters == "V" and text[piece.start() - 1] != "."):
            key += f" {letters} {whole(digits)}"
        else:
            key += f" {letters}{digits}"
        previous_end = -1 if word else piece.end()
    return key


_WORDS = pattern(r"(\d+)|[^\x00-@\[-`{-\x7f]+")


def shelf_number_key(text: str) -> str:
    """Accession and pseudo numbers file after all classes, by word and then by whole number."""
    return APART + " ".join(whole(piece[1]) if piece[1] else piece[0] for piece in _WORDS.finditer(text))
