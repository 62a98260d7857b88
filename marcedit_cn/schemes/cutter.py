"""LC's Cutter table (Shelflisting Manual G 63), and fitting a Cutter into a shelf list."""

import re
import unicodedata
from bisect import bisect
from collections.abc import Iterable, Sequence
from itertools import count

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _

# The first letter of each digit's range, up to that of 9. A letter that is omitted takes the digit before it.
_AFTER_VOWEL, _AFTER_QU, _AFTER_CONSONANT, _FURTHER = "adlnprsu", "aeiorty", "aeioruy", "aeimptw"
_AFTER_S = ("a", "ch", "e", "h", "m", "t", "u", "w")
_NOT_FILED = re.compile(r"[^\w\s]|[_ʹʺʻʼ]")
_SPECIAL_LETTERS = str.maketrans(
    {"æ": "ae", "œ": "oe", "ø": "o", "đ": "d", "ð": "d", "ł": "l", "þ": "th", "ı": "i", "-": " ", "/": " "}
)
_NOT_SEARCHED = bytes(code for code in range(128) if not chr(code).isalnum())


def filing_form(text: str) -> str:
    """Lowercase words with no diacritics or punctuation, as they are filed."""
    text = text.casefold()
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text)
    return " ".join(_NOT_FILED.sub("", text.translate(_SPECIAL_LETTERS)).split())


def search_form(text: str) -> str:
    """Text as it is searched: with no case, accents, punctuation or spaces."""
    if text.isascii():  # about 5% of indexing real records
        return text.encode().translate(None, _NOT_SEARCHED).decode().lower()
    return filing_form(text).replace(" ", "")


def _digit(table: Sequence[str], letters: str) -> str:
    return str(max(9 - len(table) + bisect(table, letters), 2))


def from_table(entry: str) -> str:
    """The table's two-digit Cutter for a heading or title."""
    word = filing_form(entry).replace(" ", "")
    if word[:1].isdigit():
        return "A15"
    if not "a" <= word[:1] <= "z":
        raise InputError(_("A Cutter needs Latin letters. Enter the romanized form."))
    at = 1 + word.startswith("qu")
    if word[0] == "q" and at == 1:
        return "Q2" + _digit(_FURTHER, word[1:])
    table = (
        _AFTER_VOWEL if word[0] in "aeiou" else {"q": _AFTER_QU, "s": _AFTER_S}.get(word[0], _AFTER_CONSONANT)
    )
    following = word[at + (2 if word.startswith("sch") else 1) :]
    return word[0].upper() + _digit(table, word[at:]) + (_digit(_FURTHER, following) if following else "")


def name_letters(entry: str) -> str:
    """The book mark of many Dewey libraries: the first three letters of the surname or title."""
    word = filing_form(entry.partition(",")[0]).replace(" ", "")[:3]
    if not (letters := re.match("[a-z]+", word)):
        raise InputError(_("A book mark needs Latin letters. Spell out a number, or romanize the name."))
    return letters[0].upper()


def fitted(entry: str, shelf: Iterable[tuple[str, str]]) -> str:
    """A free Cutter for `entry` that keeps the (Cutter, entry) pairs of its class in order."""
    ideal, mine = from_table(entry), filing_form(entry)
    letter = ideal[0]
    taken = [(cutter[1:], filing_form(other)) for cutter, other in shelf if cutter[:1] == letter]
    # A Cutter made from something else, such as a topic, says nothing about alphabetical order.
    guides = [(digits, other) for digits, other in taken if other[:1] == mine[:1]]
    low = max((digits for digits, other in guides if other <= mine), default="1")
    high = min((digits for digits, other in guides if other > mine and digits.rstrip("0") > low), default=":")
    used = {digits for digits, _other in taken}
    if low < ideal[1:] < high and ideal[1:] not in used:
        return ideal
    for length in count(2):
        first = int(low[:length].ljust(length, "0"))
        steps = (f"{value:0{length}}" for value in range(first, min(first + 1000, 10**length)))
        free = [
            digits
            for digits in steps
            if low < digits < high and digits[-1] not in "01" and digits not in used
        ]
        if free:
            # Stay near the table's number if the gap is open-ended; otherwise leave room on both sides.
            near = free[min(2, len(free) - 1)] if ideal[1:] <= low else free[max(-3, -len(free))]
            return letter + (free[len(free) // 2] if len(free) < 7 else near)
    raise AssertionError
