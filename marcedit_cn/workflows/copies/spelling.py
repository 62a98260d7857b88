"""Making the change of a number in a copy of it, which has its own spacing, subfields, prefix and volume."""

import re
from difflib import SequenceMatcher
from typing import NamedTuple

from marcedit_cn.schemes.reading import BOUNDARY

# Libraries differ on spaces, subfields and every period but a decimal point, so those lie between words.
# So does the apostrophe with which some mark where a label's lines break: BR'842'G6'1922.
_WORD = re.compile(r"([\s.']*)(\d+(?:\.\d+)*|[^\W\d_]+|[^\s.'])")
_CUTTER = re.compile(r"[\s']*\.?[A-Z]\d")
_MOST_WORDS = 60  # no call number has more


class _Word(NamedTuple):
    gap: str  # what stands before it
    text: str
    start: int
    end: int

    @property
    def kind(self) -> str:
        return "digits" if self.text[0].isdigit() else "letters" if self.text[0].isalpha() else "mark"


Words = tuple[_Word, ...]


def _words(text: str) -> Words:
    found = _WORD.finditer(text.rstrip(".' " + BOUNDARY)[:1000])
    return tuple(_Word(match[1], match[2], *match.span(2)) for match in found)


def _texts(words: Words) -> list[str]:
    return [word.text for word in words]


def _is_apart(word: _Word) -> bool:
    return bool(word.gap.strip(".")) or word.text == ","


def _find(number: Words, copy: Words, prefix: int) -> int | None:
    """The word of `copy` at which all of `number` stands, after nothing but a prefix."""
    wanted = [word.text.casefold() for word in number]
    for at, first in enumerate(copy):
        end = at + len(number)
        if (
            (not at or _is_apart(first) or first.start == prefix)
            and [word.text.casefold() for word in copy[at:end]] == wanted
            and (end == len(copy) or _is_apart(copy[end]))
        ):
            return at
        if first.kind == "digits" and first.start >= prefix:
            break
    return None


def _joint(words: Words, at: int) -> tuple[str, str, str]:
    """The sort of place at which a word joins the last. A library spaces all those of one sort alike."""
    gap = words[at].gap
    return words[at - 1].kind, words[at].kind, "." if "." in gap else " " * bool(gap)


def _counterparts(old: Words, new: Words) -> dict[int, int]:
    """For each word of `new`, the word of `old` that it is, or stands in place of."""
    steps = SequenceMatcher(None, _texts(old), _texts(new), False).get_opcodes()
    return {
        new_at: old_at
        for _kind, start, stop, new_start, new_stop in steps
        for old_at, new_at in zip(range(start, stop), range(new_start, new_stop), strict=False)
    }


def _breaks(words: Words) -> list[bool]:
    return [BOUNDARY in word.gap for word in words[1:]]


def _spelled(old: Words, new: Words, own: Words, splits: bool) -> str:
    """`new`, written as `own` writes `old`."""
    counterparts, mirrors = _counterparts(old, new), splits and _breaks(own) == _breaks(old)
    habits = {_joint(old, at): own[at].gap for at in range(1, len(old)) if old[at].gap}
    capitals = "".join(_texts(own)).isupper() and not "".join(_texts(old)).isupper()
    marks_breaks = any("'" in word.gap for word in own)
    text = ""
    for at, word in enumerate(new):
        was = counterparts.get(at)
        if at:
            # An apostrophe says nothing of spacing, so there the copy keeps its own.
            alike = was and (_joint(old, was) == _joint(new, at) or "'" in old[was].gap)
            gap = own[was].gap if was and alike else habits.get(_joint(new, at), word.gap)
            if "'" in gap and not marks_breaks:
                gap = gap.replace("'", " ")
            if BOUNDARY in (word.gap if mirrors else own[was].gap if was else ""):
                text += gap if BOUNDARY in gap else BOUNDARY + gap.strip()
            else:
                text += word.gap if mirrors and BOUNDARY in gap else gap.replace(BOUNDARY, " ")
        if was is not None and old[was].text == word.text:
            text += own[was].text
        else:
            text += word.text.upper() if capitals else word.text
    return text


def _without_doubled_end(old: Words, new: Words, rest: Words) -> Words:
    """A date or volume that is added to a number is not added to a copy that has one of its own."""
    for at in range(len(old), len(new)) if rest else ():
        if _is_apart(new[at]) and (
            new[at].text.casefold() == rest[0].text.casefold() or new[at].kind == rest[0].kind == "digits"
        ):
            return new[:at]
    return new


def carries(copy: str, number: str, prefix: int = 0, is_class: bool = False) -> bool:
    """Whether `number` stands in `copy`. See `respelled`."""
    wanted, words = _words(number), _words(copy)
    at = _find(wanted, words, prefix) if 0 < len(wanted) < _MOST_WORDS else None
    return at is not None and (is_class or not _CUTTER.match(copy, words[at + len(wanted) - 1].end))


def respelled(
    copy: str, old: str, new: str, prefix: int = 0, splits: bool = False, is_class: bool = False
) -> str:
    """`copy` with `new` in place of `old`; or as it is, if it does not carry `old`.

    `prefix` is the length of a prefix that `copy` is known to have, and `splits` whether it has a subfield
    for the item part. If `old` `is_class` alone, a Cutter after it is the copy's book mark; otherwise that
    makes another number.
    """
    before, after, words = _words(old), _words(new), _words(copy)
    if not 0 < len(before) < _MOST_WORDS or not 0 < len(after) < _MOST_WORDS:
        return copy
    at = _find(before, words, prefix)
    if at is None or _texts(before) == _texts(after):
        return copy
    own, rest = words[at : at + len(before)], words[at + len(before) :]
    if not is_class and _CUTTER.match(copy, own[-1].end):
        return copy
    if len(after) > len(before) and _find(after, words, prefix) == at:
        return copy
    after = _without_doubled_end(before, after, rest)
    splits = splits and not any(BOUNDARY in word.gap for word in rest)
    return copy[: own[0].start] + _spelled(before, after, own, splits) + copy[own[-1].end :]
