"""From a heading to its Cutter, by the tables of LC's Shelflisting Manual, with no regard to a shelf list."""

import re
import unicodedata
from bisect import bisect
from collections.abc import Sequence
from enum import Enum
from functools import cache
from itertools import count
from typing import NamedTuple

from marcedit_cn.bundled import RESOURCES, code_table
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
    """The two-digit Cutter of G 63 for a heading or title. Numerals share A12 to A19."""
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


def fits(cutter: str, heading: str, leeway: int = 1) -> bool:
    """Whether a Cutter could stand for a heading, if its first digit may have been moved by `leeway`."""
    try:
        table = from_table(heading)
    except InputError:
        return False
    return (
        cutter[:1] == table[0] and cutter[1:2].isdecimal() and abs(int(cutter[1]) - int(table[1])) <= leeway
    )


class Span(NamedTuple):
    """The Cutters that a table keeps for one kind of work, such as A61 to Z458."""

    first: str = "A1"
    last: str = "Z"

    def holds(self, cutter: str) -> bool:
        return self.first <= cutter and cutter[: len(self.last)] <= self.last

    def cutter_for(self, heading: str) -> str:
        table = from_table(heading)
        word = filing_form(heading).replace(" ", "")
        if self.first[0] == self.last[0]:
            return self._spread(word)
        if table[0] != self.first[0] or self.first == "A1":
            return table
        # The A's are squeezed into what is left: Aa-Af A6, Ag-Al A7, Am-Ar A8, As-Az A9 (G 320).
        lowest, quarter = int(self.first[1]), bisect("gms", word[1:2])
        if word[0].isdigit():
            return self.first + "2"
        return f"A{lowest + quarter * (10 - lowest) // 4}{_digit(_FURTHER, word[2:])}"

    def _spread(self, word: str) -> str:
        """The whole alphabet is laid evenly over the span."""
        first, last = self.first[1:], self.last[1:]
        for width in count(len(first)):
            low, high = int(first.ljust(width, "0")), int(last[:width].ljust(width, "9"))
            if high - low >= 6:
                break
        low += max(2 - low % 10, 0)  # no Cutter ends in 0 or 1
        initial, second = (min(max(ord(letter) - ord("a"), 0), 25) for letter in word[:2].ljust(2, "a"))
        value = low + (high - low + 1) * (initial * 26 + second) // 26**2
        return f"{self.first[0]}{value + max(2 - value % 10, 0)}"


def span_for(kind: str) -> Span | None:
    """A row of cutter-spans.tsv, such as "author letters"."""
    row = code_table("cutter-spans").get(kind)
    return Span(row[0], row[-1]) if row else None


def translation_digits(language: str) -> str:
    """What a translation adds to its original's Cutter. A language that G 150 omits fits between two."""
    table = {name: row[0] for name, row in code_table("cutter-translations").items()}
    if language in table:
        return table[language]
    listed = sorted(name for name in table if name != "Polyglot")
    at = bisect(listed, language)
    before = table[listed[at - 1] if at else "Polyglot"]
    after = table[listed[at]] if at < len(listed) else "2"
    return before + ("5" if before + "5" < after else "2")


@cache
def _places() -> dict[str, list[str]]:
    return {filing_form(name): [name, *row] for name, row in code_table("cutter-places").items()}


def listed_place(place: str) -> tuple[str, str] | None:
    """The name and the Cutter that G 300 or G 302 gives a country, region, state or province."""
    row = _places().get(filing_form(place)) or _places().get(filing_form(place.removesuffix(" (State)")))
    if not row:
        return None
    name, cutter, instead = row
    return (name, cutter) if cutter else listed_place(instead)


class Arrangement(Enum):
    """What the first Cutter of a class stands for, where that is known without the schedules."""

    AUTHORS = "authors"
    AUTHORS_BY_SECOND_LETTER = "authors-by-second-letter"  # the class number stands for the initial
    JUVENILE = "juvenile"
    PERSONS = "persons"
    COMMITTEES = "committees"


@cache
def _arranged_classes() -> dict[str, list[tuple[float, float, Arrangement]]]:
    classes: dict[str, list[tuple[float, float, Arrangement]]] = {}
    lines = (RESOURCES / "codes" / "cutter-classes.tsv").read_text(encoding="utf-8").splitlines()
    for letters, first, last, name in (line.split("\t") for line in lines if not line.startswith("#")):
        classes.setdefault(letters, []).append((float(first), float(last), Arrangement(name)))
    return classes


def arrangement_of(letters: str, number: float) -> Arrangement | None:
    ranges = _arranged_classes().get(letters, ())
    return next((arrangement for first, last, arrangement in ranges if first <= number <= last), None)


def after_initial(name: str) -> str:
    """What an author's Cutter is made from where the class stands for the initial: Lahiri is PS3562.A35."""
    return filing_form(name)[1:]


def name_letters(entry: str, how_many: int = 3) -> str:
    """The book mark of many Dewey libraries: the first letters of the surname or title."""
    word = filing_form(entry.partition(",")[0]).replace(" ", "")[:how_many]
    if not (letters := re.match("[a-z]+", word)):
        raise InputError(_("A book mark needs Latin letters. Spell out a number, or romanize the name."))
    return letters[0].upper()
