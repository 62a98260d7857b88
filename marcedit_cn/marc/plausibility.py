"""How likely a scrap of text is in a catalog, by how often each of its letters follows the one before.

The counts are in resources/codes/letter-pairs.tsv, which tests/benchmarks/encodings.py writes.
"""

import re
import unicodedata
from collections import Counter
from functools import cache, lru_cache
from itertools import pairwise
from math import log10

from marcedit_cn.bundled import code_table

BETWEEN_WORDS = "_"
_NO_LETTER = re.compile(r"[\x00-/:-@\[-`{-\x7f]")
_DIGIT = re.compile(r"[1-9]")
_SMOOTHING = 30  # a letter that was seen only this often is half judged by what follows any letter
_OTHER_LANGUAGES = 0.1  # the share of text whose pairs are unlike any that were counted
# The least chance of a character, by the first letter of its Unicode category, however seldom it was counted.
_LEAST = {"P": 1e-4, "Z": 1e-4, "L": 1e-6, "S": 1e-6, "N": 1e-6, "M": 1e-8, "C": 1e-8}
_UNDECODABLE = 1e-12
_SIGN_INSIDE_A_WORD = 1e-6
_CAPITAL_AFTER_SMALL = 0.003
_SMALL_AFTER_TWO_CAPITALS = 0.02


def counted_form(text: str) -> str:
    """Small composed letters, with one sign for all ASCII punctuation and one for all digits."""
    return _DIGIT.sub("0", _NO_LETTER.sub(BETWEEN_WORDS, unicodedata.normalize("NFC", text).lower()))


@cache
def _followers(letter: str) -> Counter[str]:
    """Those of the empty text are the counts of all letters. A cell is a letter and its count."""
    return Counter({cell[0]: int(cell[1:]) for cell in code_table("letter-pairs").get(letter, ())})


@cache
def _total(letter: str) -> int:
    return _followers(letter).total()


@lru_cache(maxsize=8192)
def _pair(first: str, second: str) -> float:
    least = _UNDECODABLE if second == "\ufffd" else _LEAST[unicodedata.category(second)[0]]
    anywhere = max(_followers("")[second] / _total(""), least)
    after_first = (_followers(first)[second] + _SMOOTHING * anywhere) / (_total(first) + _SMOOTHING)
    return log10((1 - _OTHER_LANGUAGES) * after_first + _OTHER_LANGUAGES * anywhere)


def _is_sign(char: str) -> bool:
    return unicodedata.category(char)[0] == "S" or char == "ℓ"


def _out_of_place(text: str) -> float:
    """What the counts do not show, since they are of small letters, and of two at a time."""
    score = 0.0
    for before, middle, after in zip(" " + text, text, text[1:], strict=False):
        if before.isalpha() and after.isalpha() and not middle.isascii() and _is_sign(middle):
            score += log10(_SIGN_INSIDE_A_WORD)
        elif middle.islower() and after.isupper():
            score += log10(_CAPITAL_AFTER_SMALL)
        elif before.isupper() and middle.isupper() and after.islower():
            score += log10(_SMALL_AFTER_TWO_CAPITALS)
    return score


def plausibility(text: str) -> float:
    """The logarithm of the chance that the rest of the text follows its first character."""
    return sum(_pair(*pair) for pair in pairwise(counted_form(text))) + _out_of_place(text)
