"""Volumes and copy numbers, however their captions are spelled."""

import re
from collections.abc import Sequence

# A short caption needs its period, or it could be a class, a book mark or a Cutter.
VOLUME_CAPTION = (
    r"(?i:(?:[vt]|vols?|nos?|nr|pts?|bd|ser|suppl|fasc)\.|(?:vol|suppl|tome|heft|part|disc|reel)\b)"
)
COPY_CAPTION = r"(?i:(?:c|cop|ex)\.|copy)"
_LOOSE_CAPTION = rf"(?:{VOLUME_CAPTION}|[Nn]o|[Pp]t|[Bb]d)"
_VOLUME = re.compile(rf"{_LOOSE_CAPTION} ?\d")
_COPY = re.compile(rf"{COPY_CAPTION} ?\d{{1,3}}")
_WORD = re.compile(rf"(?:(?:{_LOOSE_CAPTION}|{COPY_CAPTION}) \d\S*|\S+)(?: [-–&](?!\S))?")
_CAPTIONED = re.compile(r"([a-z])[a-z]*(?:\. ?| )0*(\d.*)")
# What a library adds for its own copy: c.2, 1999eb, Online.
_COPY_MARK = re.compile(
    r"(?:^|,? +|(?<=\d),?)(?:c\.|ex\.|(?i:cop\.?|copy)) ?\d{1,3}(?:-\d\d?)?(?![\w-])|(?<=\d) +C\. ?\d\d?$"
)
_ONLINE = re.compile(
    r"(?:(?<=\d{4})|(?<=\d{4}[a-z])|^| +)\(?(?i:eb|e-?book|online|internet|electronic)\)?\.? *$"
)


def is_volume(text: str) -> bool:
    return bool(_VOLUME.match(text))


def is_copy_number(text: str) -> bool:
    return bool(_COPY.fullmatch(text))


def less_copy_marks(text: str) -> str:
    """A number without what is true only of one library's copy."""
    return _ONLINE.sub("", _COPY_MARK.sub("", text))


def words_of(text: str) -> list[str]:
    """A caption stays with its figure, and a lone dash with the word before."""
    return _WORD.findall(text)


def _spelling(word: str) -> str:
    """The same for v.2, V. 2, and Vol 2."""
    word = word.lower().rstrip(",.")
    return ".".join(found.groups()) if (found := _CAPTIONED.fullmatch(word)) else word


def unsaid(words: Sequence[str], before: Sequence[str]) -> Sequence[str]:
    """The words of a volume or a copy that those `before` them do not give already."""
    new, old = [*map(_spelling, words)], [*map(_spelling, before)]
    if new and new[0][:1].isalpha() and any(old[at : at + len(new)] == new for at in range(len(old))):
        return []
    if old and is_volume(before[-1]) and new == [old[-1][2:]]:  # 2, after no.2
        return []
    return words[next((size for size in range(len(new), 0, -1) if old[-size:] == new[:size]), 0) :]
