"""The slips that can be made in any number, each with the edits that undo it and the rule that names it."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

from marcedit_cn.i18n import later
from marcedit_cn.schemes.dewey import PRIME
from marcedit_cn.schemes.ending import COMMA, LOOK_ALIKE, STRAY_PERIOD
from marcedit_cn.schemes.keyboard import BESIDE
from marcedit_cn.schemes.nal import PREFIX_CASE
from marcedit_cn.schemes.reading import BOUNDARY
from marcedit_cn.schemes.scheme import PARTNERS


class Slip(NamedTuple):
    find: str  # a pattern for what was typed
    undo: Callable[[str], Iterable[str]]  # what may have been meant
    odds: float  # against two keys swapped
    cures: str = ""  # the ids of rules, its own first; "*" for any other too
    reason: str = ""


def _to(*texts: str) -> Callable[[str], Iterable[str]]:
    return lambda _typed: texts


def _swap(wrong: str, right: str) -> Callable[[str], Iterable[str]]:
    return lambda typed: [typed.translate(str.maketrans(wrong, right))]


def _cases(word: str) -> list[str]:
    return [word.upper(), word.capitalize(), word.lower(), word[0].swapcase() + word[1:]]


def _delimited(rest: str) -> list[str]:
    return [BOUNDARY + rest.lstrip(" b").replace(BOUNDARY, " ")]


_FOR_DIGIT = later("A letter stands where a digit belongs.")
_FOR_LETTER = later("A digit stands where a letter belongs.")
_FOR_O = later("A zero stands where the letter O belongs.")
_NO_PERIOD = later("A period is missing.")
CASE = Slip("[A-Za-z]+", _cases, 10, "class-case prefix-case cutter-case caption-case")
LEADING_ZERO = Slip(
    r"^(?=\d\d?(?:\.\d+)?(?:¦|$))", _to("0", "00"), 20, "dewey-digits"
)  # as spreadsheets drop it
# The rule for a slip of case goes by the part that it is in.
_CUTTER_CASE = "cutter-case", later("A letter of the Cutter or mark is in the wrong case.")
CASE_RULES = {
    "prefix": ("prefix-case", PREFIX_CASE.reason),
    "letters": ("class-case", later("A class letter is not a capital.")),
    "cutter": _CUTTER_CASE,
    "mark": _CUTTER_CASE,
}
# Slips of the eye or of habit, which name a fault. Where two give the same text, the first counts.
OF_THE_EYE = (
    Slip(r"[lO][\dlO]*", _swap("lO", "10"), 40, "letter-for-digit *", LOOK_ALIKE.reason),
    Slip("[Io]", _swap("Io", "10"), 4, "letter-for-digit", _FOR_DIGIT),
    Slip(r"0(?=\d{1,2}(?!\d)|[.a-z])", _to("O"), 8, "digit-for-letter *", _FOR_O),
    Slip(r"(?<=n)0|(?<=vo)1|(?<=upp)1", _swap("01", "ol"), 20, "digit-for-letter *", _FOR_LETTER),
    Slip(r"1(?=[a-z]?\d)", _to("I"), 0.2, "digit-for-letter", _FOR_LETTER),
    Slip(",", _to("."), 20, "comma-for-point *", COMMA.reason),
    CASE,
    Slip(
        r"(?<=\d) ?b ?\.?[A-Z][^¦]*$",
        _delimited,
        20,
        "typed-delimiter",
        later("This b is a subfield code that has lost its delimiter."),
    ),
    Slip(
        r"(?<=[\d,])(?:[A-Z][a-z]?\d| \D).*",
        _delimited,
        4,
        "run-together book-mark",
        later("The subfield delimiter before the item number is missing."),
    ),
    Slip(" -- ", _to(BOUNDARY, " "), 20, "typed-delimiter"),
    Slip(r"(?<=\d) (?=\d)", _to(""), 0.3, "stray-space", later("There is a stray space.")),
    Slip(" ", _to(""), 5, "stray-space class-space", later("There is a stray space.")),
    Slip(
        r"(?<=[^\s¦.])(?=[^\s¦])",
        _to(" "),
        3,
        "run-together",
        later("Two parts of the number are run together."),
    ),
    Slip(r"(?<=\.)\.", _to(""), 20, "misplaced-period", STRAY_PERIOD.reason),
    Slip(r"\.(?=¦|$)", _to(""), 5, "misplaced-period", STRAY_PERIOD.reason),
    # In a SuDoc stem, taking one from between two digits would invent a series.
    Slip(
        r"(?<!\d)\.|\.(?!\d[^¦]*:)", _to(""), 2, "misplaced-period second-cutter-period", STRAY_PERIOD.reason
    ),
    Slip(r"\.[\d/]+\.(?=\d)", lambda typed: [typed[:-1] + "/"], 2, "misplaced-period", STRAY_PERIOD.reason),
    # Catalogers who are used to LC's Cutters put a period before other marks too.
    Slip(r"(?<=\d)\.(?=[A-Z])", _to(" "), 20, "misplaced-period", STRAY_PERIOD.reason),
    Slip(
        r"\.[^ .]|[^ .]\.",
        lambda pair: [pair[::-1]],
        2,
        "misplaced-period",
        later("This period is out of place."),
    ),
    Slip(r"(?<=\d)(?=\d)", _to("."), 0.7, "missing-period", _NO_PERIOD),
    # A Cutter's period is left out far more often than any other. An O there is rather a zero.
    Slip(r"(?<=\d)(?=[A-NP-Z]\d)", _to("."), 40, "cutter-period missing-period", _NO_PERIOD),
    Slip(r"(?<!\.)(?=[^.¦])", _to("."), 2, "missing-period cutter-period", _NO_PERIOD),
    Slip(r"(?<=\d)[ :](?=\d)|(?<=\w)/", _to("."), 4, "missing-period", _NO_PERIOD),
    Slip("['’′].*", _swap("'’′", "///"), 10, "malformed-number", PRIME.reason),
    Slip("'", _to(" ", ".", ""), 10, "label-marks"),
    Slip(r'[)\]>"]+', _to(""), 10, "unbalanced-brackets"),
    Slip(r'[(\[<"].*', lambda rest: [rest + PARTNERS[rest[0]]], 10, "unbalanced-brackets"),
    LEADING_ZERO,
)
# Slips of the fingers. A longer number is less likely than a shorter, so the odds favour the shorter.
OF_THE_FINGERS = (
    Slip(r"(?P<key>[^\s¦.])(?P=key)", lambda pair: pair[0], 6),
    Slip(r"(?P<key>[^\s¦.])(?!(?P=key))[^\s¦.]", lambda pair: [pair[::-1]], 1),
    Slip(r"[^\s¦]", lambda key: BESIDE.get(key, ""), 0.6),
)
# Any digit or capital would do as well as the one that is tried, so these only cast doubt on other fixes.
GUESSES = (
    Slip(r"(?<=[\d./A-Za-z])|(?=[\d.])", _to("1"), 0.7),
    Slip(r"(?<![A-Za-z ])(?=[\da-z])", _to("M"), 0.7),
)
BY_EVIDENCE = Slip("", _to(), 0.3)  # any slip at all, once evidence has shown it


@cache
def dropped(words: Callable[[], Iterable[str]]) -> Slip:
    """A key left out of a known word. Where many words would do, each is less likely."""
    known, whole = sorted(words()), defaultdict(list)
    for word in known:
        for at in range(len(word)):
            whole[word[:at] + word[at + 1 :]].append(word)
    odds = min(150 / (len(known) or 1), 0.7)
    return Slip(r"[A-Za-z]+|(?<!\d)\d+", lambda typed: whole.get(typed, ()), odds)
