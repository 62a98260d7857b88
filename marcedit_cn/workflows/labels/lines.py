"""The lines of one label."""

import re
import unicodedata
from collections.abc import Sequence

from marcedit_cn.profiles.copies import Copy
from marcedit_cn.profiles.numbering import unsaid, words_of
from marcedit_cn.schemes.reading import BOUNDARY
from marcedit_cn.schemes.sierra_marks import unmarked
from marcedit_cn.workflows.labels.breaks import LINE_MARK, number_lines, volume_runs_on
from marcedit_cn.workflows.labels.options import Content

_BARE = re.compile(r"\d{1,3}(?:[-/]\d+)?[a-zA-Z]?")  # not a year, and with no caption of its own


def is_first_copy(text: str) -> bool:
    """Most systems fill this in unasked."""
    return text.lstrip("0") in ("", "1")


def _numbering(text: str, caption: str, number: Sequence[str]) -> Sequence[str]:
    """A volume or a copy, unless the number has it already."""
    words = words_of(caption + text if _BARE.fullmatch(text) else text)
    return unsaid(words, words_of(" ".join(number)))


def _once(words: Sequence[str], others: Sequence[str]) -> list[str]:
    """A prefix or a suffix may be both in a subfield of its own and in the number."""
    seen, lines = {each.casefold() for each in others}, []
    for word in words:
        if word.casefold() not in seen:
            seen.add(word.casefold())
            lines.append(word)
    return lines


def _place_lines(codes: Sequence[str], content: Content, is_wanted: bool) -> list[str]:
    """The library's words for a code are printed even where codes are not."""
    words = (content.words_by_code.get(code.casefold(), code * is_wanted) for code in codes)
    return [line for each in words if each for line in each.split(LINE_MARK)]


def printable(line: str) -> str:
    """A line without Sierra's marks, or the characters that would print as boxes or turn the text round."""
    line = unmarked(line)
    if not line.isprintable():
        line = "".join(" " if char.isspace() else char * char.isprintable() for char in line)
    return line.strip() if line.isascii() else unicodedata.normalize("NFC", line.strip())


def _places(copy: Copy, content: Content, prefix: Sequence[str]) -> dict[str, Sequence[str]]:
    codes = {"library": copy.location[:-1][:1], "location": copy.location[1:] or copy.location}
    return {part: _once(_place_lines(codes[part], content, part in content.parts), prefix) for part in codes}


def lines_of(copy: Copy, content: Content, free_text: bool = False) -> list[str]:
    """In `free_text`, as in a 099, each subfield is a line."""
    scheme, _prefix, text = copy.number
    number = text.split(BOUNDARY) if free_text else number_lines(scheme, text, content.line_breaks)
    parts: dict[str, Sequence[str]] = {"number": [*number, copy.title]}
    if copy.prefix:
        # A prefix such as J or Q may be the letter of the class as well.
        parts["prefix"] = _once(copy.prefix, [line for line in number[:1] if len(line) > 2])
    if copy.volume:
        parts["volume"] = _numbering(copy.volume, content.volume_caption, number)
    if copy.copy and (content.first_copy or not is_first_copy(copy.copy)):
        before = [*number, *parts.get("volume", ())]
        parts["copy"] = _numbering(copy.copy.lstrip("0"), content.copy_caption, before)
    if copy.suffix:
        parts["suffix"] = _once(copy.suffix, number[-1:])
    if copy.location and content.prints_places:
        parts |= _places(copy, content, [*copy.prefix, *number[:1]] if "prefix" in content.parts else ())
    if content.breaks and content.has_volume_after_number and volume_runs_on(scheme, text, content.breaks):
        *above, last = [*filter(None, parts["number"])] or [""]
        parts |= {"number": above, "volume": [" ".join([last, *parts.get("volume", ())])]}
    lines = [line for part in content.order for line in parts.get(part, ())]
    whole = "".join(lines)
    return [*filter(None, map(str.strip if whole.isascii() and whole.isprintable() else printable, lines))]
