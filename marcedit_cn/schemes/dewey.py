"""Dewey Decimal Classification."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from string import ascii_uppercase
from typing import ClassVar

from marcedit_cn.bundled import code_table
from marcedit_cn.i18n import _, later
from marcedit_cn.schemes import decimal_captions, ending, outline
from marcedit_cn.schemes.filing import APART, item_key
from marcedit_cn.schemes.reading import (
    NEVER,
    STRAY_SPACE,
    Grammar,
    Part,
    Reading,
    Step,
    UsualForm,
    Why,
    pattern,
)
from marcedit_cn.schemes.scheme import Scheme

LAST_FULL_EDITION, LAST_ABRIDGED_EDITION = 23, 15
_CLASS = r"\d{3}(?:/?\.\d++(?:/\d++)*+)?+"
# No class ends in a decimal 0, so what follows one is more of it. So is 2075, which is no book's year.
_DATE = r"(?<!0 )(?:19\d|20[0-3])\d[a-z]?END"
# The printed schedules, and many libraries, set a space after every third decimal.
_SPACED_CLASS = rf"\d{{3}}/?\.(?:(?:\d/?){{3}} (?!{_DATE})(?=\d))+\d+(?:/\d+)*"
_EDITION_NUMBER = r"(?:2 ?)?(?:1\d|2[0-3])(?=¦|$)"
_WORD_CLASS = r"\[?(?:B|92|E|F|K|S|Fic|FIC)\]?"
_MARK = r"\.?[A-Za-z]{1,3}\d+[A-Za-z\d]*END|\.?[A-Z][A-Za-z]*(?:-[A-Za-z]+)*END"
# Public libraries have these for juvenile books, reference, mysteries and the like.
_COLLECTIONS = (*ascii_uppercase, "j", "JB", "JE", "JF", "YA", "SF", "GN", "LP")

_NO_PRIMES = str.maketrans("", "", "/'′")

_DIGITS = Why(
    later("“{text}” does not have three digits before its point."),
    "dewey-digits",
    words=lambda: map("{:03}".format, range(1000)),
)
_OPENING = Why(later("“{text}” is not a Dewey class, which begins with three digits, as in 636.5/08."))
_DECIMALS = Why(
    later("“{text}” is not a Dewey class, which has just one decimal point, after its third digit.")
)
_SLASHES = Why(later("The decimal point and each slash in “{text}” should be followed by a digit."))
_NOT_DECIMALS = Why(later("“{text}” does not belong in a Dewey class."))
_EDITION = Why(
    later("“{text}” looks like the edition, which has a subfield of its own."), "edition-in-number", "sure"
)
_BOOK_MARK = Why(later("The book mark “{text}” is typed into the class number."), "book-mark", "sure")
_DATE_IN_CLASS = _BOOK_MARK._replace(reason=later("The date {text} is typed into the class number."))
_PARTED = Why(later("A space separates the digits “{text}” from the class number."))
_SERIES_CASE = Why(later("The s that marks the number of a series should be small."), "class-case", "sure")

PRIME = Why(later("An apostrophe is typed where the segmentation mark should be a slash."), grade="sure")


def _literature(last: Mapping[str, str]) -> Why | int:
    """A country's letters may stand before its literature, as in NZ823. PR823 is an LC number."""
    return _OPENING if outline.last_number(last["prefix"]) else NEVER


def _last_decimal(last: Mapping[str, str]) -> int:
    """Dewey's decimals do not end in 0. Those of other codes do, such as the standards' 73.040."""
    return NEVER if "." in last["class"] and last["class"].endswith("0") else 0


_CLASSES = [
    Step(
        "«823'.914»",
        "class",
        r"(\d{3}(?=[\d./]*['’′])(?:['’′/]?\.\d+)?(?:['’′/]\d+)*)(?![^\s¦])",
        "classed",
        PRIME,
    ),
    Step("«616.858 82»", "class", rf"({_SPACED_CLASS}(?: s)?)END", "classed", rarity=2),
    Step(
        "«636.5/08»",
        "class",
        rf"({_CLASS}(?: s(?![^\s¦])|\*)?)(?![\d/']|\. ?\d| /?\.\d)",
        "classed",
        _last_decimal,
    ),
    Step(
        "«[Fic]»",
        "class",
        rf"(\[(?:j|[A-Z])?{_CLASS}\]|{_WORD_CLASS})(?![^\s¦])",
        "classed",
        rarity=NEVER,
    ),
    Step("«636. 5»", "class", r"(\d{3}/?\. \d[\d/]*)", "classed", STRAY_SPACE),
    Step("«636 .5»", "class", r"(\d{3} /?\.\d[\d/]*)", "classed", STRAY_SPACE._replace(grade="sure")),
    Step("«25.4»", "class", r"((?:\d{1,2}|\d{4,})(?:/?\.\d+)?(?:/\d+)*)(?![^\s¦A-Z])", "classed", _DIGITS),
    Step("«636.5//08»", "class", r"(\d{3}/?\.[\d/']*)(?![\d/'.])", "classed", _SLASHES),
    Step("«636.5.08»", "class", r"(\d[\d/.']*)", "classed", _DECIMALS),
    Step("«poultry»", "other", r"(WORD)", "tail", _OPENING),
]
_STATES = ending.ENDINGS | {
    "start": [
        Step("«C»813.54", "prefix", r"((?:\(j\)|j)[A-Z]?|[A-Z])(?=\d{3}(?!\d))", "class", rarity=2),
        Step("«NZ»823.2", "prefix", r"([A-Z]{2,3})(?=8\d\d(?!\d))", "class", _literature),
        *_CLASSES,
    ],
    "class": _CLASSES,
    "classed": [
        # Cataloging in Publication prints the edition so.
        Step("843/.52«--dc22»", "edition", rf"((?:GAP|[-–—]+)dc ?{_EDITION_NUMBER})", "tail", _EDITION),
        Step("636.5¦«R63»", "mark", rf"¦({_MARK})", "tail"),
        Step("636.5«»¦1921", "", r"()(?=¦)", "tail"),
        Step("636.5«,» R63", "punctuation", r"(,)(?= )", "classed", rarity=1),
        Step(
            "843.914 «(oeuvre)»", "other", r" (\([^\d()¦]{3,}\))END", "classed", rarity=NEVER
        ),  # the BnF's (oeuvre), (critique)
        Step("332.6 «21»", "edition", rf" ({_EDITION_NUMBER})", "tail", _EDITION),
        Step("636.5 «R63»", "mark", rf" ({_MARK}|[^\d\s¦./][^\s¦]*)", "tail", _BOOK_MARK),
        # Some libraries shelve with no space, as in 590.52An7. An O there is rather a zero.
        Step("590.52«An7»", "mark", r"((?!O\d)[A-Z][a-z]{0,2}\d+[a-z]*)END", "tail", _BOOK_MARK),
        Step("636.5 «1921»", "date", rf" ({_DATE})", "tail", _DATE_IN_CLASS),
        Step("677.02 «028»", "other", r" (\d[\d/]*)END", "tail", _PARTED),
        Step("636.5«.»", "punctuation", r"(\.)(?=GAP|$)", "classed", ending.STRAY_PERIOD),
        Step("636.5«ROB»", "mark", rf"(?![lO])({_MARK})", "tail", _NOT_DECIMALS),
        Step("636.5«?»", "other", r"GAP?(WORD)", "tail", _NOT_DECIMALS),
    ],
}
# On the shelf, a library adds letters of its own, and may join a book mark on with a hyphen.
_SHELVED = {
    "start": [
        Step(
            "«J» ROW",
            "class",
            rf"({'|'.join(_COLLECTIONS)})(?=GAP(?!{_WORD_CLASS}GAP)[^\d\s¦.])",
            "classed",
            rarity=NEVER,
        ),
        Step(
            "«B»-L736k",
            "class",
            rf"({'|'.join(_COLLECTIONS)}|{_WORD_CLASS}|{_CLASS})(?=-[A-Z])",
            "hyphen",
            rarity=NEVER,
        ),
        *_STATES["start"],
    ],
    "hyphen": [Step("B«-»L736k", "punctuation", r"(-)", "joined mark")],
    "joined mark": [Step("B-«L736k»", "mark", r"(WORD)", "tail")],
}
# A number that an agency publishes has no book mark, so an S is a series' s, and digits are its own.
_PUBLISHED = {
    "classed": [
        Step("658.6«¦23»", "edition", rf"(¦{_EDITION_NUMBER})", "tail", _EDITION),
        Step("972/.34 «S»", "other", r" (S)(?=¦|$)", "tail", _SERIES_CASE),
        Step(
            "677.02 «028»",
            "other",
            rf" (?!{_EDITION_NUMBER}|{_DATE})(\d[\d/]*)END",
            "tail",
            _PARTED._replace(rule="stray-space", grade="sure"),
        ),
        *_STATES["classed"],
    ]
}
_USUAL = UsualForm(["class"], rf"({_CLASS}(?: s)?)", lambda last: not _last_decimal(last))


@lru_cache(maxsize=2048)
def _lc_classes(number: str) -> tuple[str, ...]:
    table = code_table("dewey-to-lc")
    return tuple(each for size in (1, 2, 3) for each in table.get(number[:size], [""])[0].split())


class Dewey(Scheme):
    id = "dewey"
    name = later("Dewey")
    example = "641.5945 RAY 2010"
    source_code = "ddc"
    shelving_indicator = "1"
    system_names = ("ddc", "dewey", "dewey decimal classification", "082", "092")
    shape = r"\d{3}(?:/?\.\d[\d/]*|[ ¦](?u:[^\W\d_]{2,}))(?![^ ¦])"
    is_decimal = True
    label_tags = ("099", "098", "092", "090", "050")
    stranger = later("This looks like a Dewey number, which does not belong here.")
    grammars: ClassVar = {
        "": Grammar(_STATES | _SHELVED, {"start": _OPENING}, _USUAL, usual_words=_COLLECTIONS),
        "published": Grammar(_STATES | _PUBLISHED, {"start": _OPENING}, _USUAL),
    }

    def key_of(self, parts: Sequence[Part]) -> str:
        """92 stands for biography, as B does, and has a run of its own. It is not 092."""
        if parts and parts[0].text in ("92", "[92]"):
            return f"{APART}:{item_key(parts[1:])}"  # a colon sorts after digits and before letters
        return super().key_of(parts)

    def as_on_a_copy(self, text: str) -> str:
        return text.translate(_NO_PRIMES)

    def claims(self, reading: Reading) -> bool:
        return not reading.faults and reading.text[:3].isdigit()

    def subject(self, reading: Reading) -> str:
        """Only its first part is translated."""
        number, table = reading.part("class").replace("/", ""), code_table("dewey-classes")
        if not pattern(r"\d{3}").match(number):
            return ""
        broad = (table.get(number[:2]) or table[number[0]])[0]
        narrowest = [each.text for each in decimal_captions.path(number)[1:][-1:] if each.text != broad]
        return " > ".join([_(broad), *narrowest])

    def lc_classes(self, reading: Reading) -> tuple[str, ...]:
        return () if reading.faults else _lc_classes(reading.text[:3])

    def lines_of(self, part: Part) -> list[str]:
        """Prime marks go from the class, and from nowhere else."""
        return [part.text.replace("/", "") if part.name == "class" else part.text]
