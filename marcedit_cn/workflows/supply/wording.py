"""Texts reduced so that two catalogs' spellings of one thing compare equal."""

import re
import unicodedata
from collections.abc import Iterable

_LETTERS = {"æ": "ae", "œ": "oe", "ø": "o", "đ": "d", "ð": "d", "ł": "l", "þ": "th", "ı": "i", "&": " and "}
_LETTERS |= {"♯": "#", "♭": "b", "+": "+", "#": "#"} | dict.fromkeys("'’ʹʺʻʼʾʿ", "")
_TOKEN = re.compile(r"\d+|[^\d ]+")
_NUMBER = re.compile(r"\d+")
_ORDINAL_ENDING = re.compile(r"(?<=\d)(?:d|e|re|er|ère|ème|a)\b(?=\.? [eé]d)")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_SAME_WORDS = {word: str(at) for at, word in enumerate(_ORDINALS, 1)}
_SAME_WORDS |= {word: str(at) for at, word in enumerate(("one", "two", "three", "four"), 1)}
_SAME_WORDS |= {word: str(at) for at, word in enumerate(("i", "ii", "iii", "iv"), 1)}
_SAME_WORDS |= {"revised": "rev", "enlarged": "enl", "corrected": "corr", "premiere": "1", "deuxieme": "2"}
_CAPTIONS = re.compile(r"ed|edn|edition|st|nd|rd|th|and|no|nos|nr|number|v|vol|volume|bd|band|pt|part|#")
_WORD = re.compile(r"[^\s.]+\.?")
_POSTAL_CODE = re.compile(r"(?<=, )[A-Z]{2}\b")  # MA is short for Mass.
_UNKNOWN = re.compile(
    r"\bs\. ?[nl]\b|\bn\. ?p\b|.*not identified|\bet al\b|\band \w* ?others\b|\betc\b", re.IGNORECASE
)
# They join words, or say what a name is of, and each cataloger keeps or drops them.
_SMALL_WORDS = frozenset(
    "an and at by de der des du et for in la le of on the und von with "  # noqa: SIM905
    "books co company corp corporation editions inc limited ltd pr press pub publ publications publisher "
    "publishers publishing sons verlag compiled ed edited editor editors eds prepared written".split()
)

Words = tuple[str, ...]  # one that may be short for a longer one ends in a period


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


def squeezed(text: str) -> str:
    """Without spaces, since "ground water" is "groundwater"; but "1-2" is not "12"."""
    return text and _NUMBER.sub(r"\g<0>.", _folded(text)).replace(" ", "")


def numbering(text: str) -> str:
    """ "Second edition" and "2nd ed." are both "2"."""
    words = _TOKEN.findall(_folded(_ORDINAL_ENDING.sub("", text))) if text else []
    return " ".join(
        _SAME_WORDS.get(word, word.lstrip("0") or "0") for word in words if not _CAPTIONS.fullmatch(word)
    )


def numbers_in(text: str) -> Words:
    return tuple(each.lstrip("0") or "0" for each in _NUMBER.findall(text))


def _with_initials(words: Iterable[str]) -> Words:
    return tuple(word + "." * (len(word) == 1 and word.isascii()) for word in words)


def words_of_heading(text: str) -> Words:
    """In a heading only initials and Dept. are short forms: India. is not Indiana."""
    return _with_initials("department" if word == "dept" else word for word in _folded(text).split())


def words_of(text: str) -> Words:
    """Of a transcribed text, those that tell one name from another."""
    pieces = _POSTAL_CODE.sub(r"\g<0>.", _UNKNOWN.sub("", text)).split(".")
    folded = ". ".join(_folded(piece).rstrip() for piece in pieces)
    return _with_initials(word for word in _WORD.findall(folded) if word.rstrip(".") not in _SMALL_WORDS)


def _is_short_for(short: str, word: str) -> bool:
    """As Govt. is for Government: it has its first letter, and others of it in order."""
    letters = iter(word)
    is_cut = short[-1] == "." and short[0] == word[0] and short[0].isalpha()
    return is_cut and all(letter in letters for letter in short[:-1])


def same_word(one: str, other: str) -> bool:
    return one.rstrip(".") == other.rstrip(".") or _is_short_for(one, other) or _is_short_for(other, one)


def _is_within(few: Words, many: Words) -> bool:
    rest, run_together = iter(many), "".join(few).replace(".", "")
    spellings = "".join(many).replace(".", ""), "".join(word[0] for word in many)
    if run_together.isalpha() and run_together in spellings:  # McGraw Hill; GPO
        return True
    return all(any(same_word(word, other) for other in rest) for word in few)


def words_agree(one: Words, other: Words) -> bool:
    """Whether one says no more than the other does, in the same order: Wiley, and J. Wiley & Sons."""
    return _is_within(one, other) or _is_within(other, one)
