"""The lines of one label."""

import re
import unicodedata

from marcedit_cn.profiles.copies import Copy
from marcedit_cn.profiles.numbers import Shelved
from marcedit_cn.workflows.labels.options import Content

_BOUNDARY = "\x1f"
_WORDS = re.compile(r"(?i:(?:v|vol|nos?|nr|pt|bd|t|ser|c|cop|ex)\.|copy|tome|heft|part|reel|disc) \d\S*|\S+")
_BARE = re.compile(r"\d{1,3}(?:[-/]\d+)?[a-zA-Z]?")  # not a year, and with no caption of its own
_DECIMAL = re.compile(r"([A-Za-z]{0,3} ?\d+)(\.\d.*)")
# Many item fields do not name their scheme. These shapes are sure enough to break lines by.
_SHAPES = re.compile(
    r"(?P<lc>[A-Z]{1,3} ?\d{1,4}(?:\.\d+)?[ \x1f]?[ \x1f.][A-Z]\d)"
    r"|(?P<nal>a[A-Z]{1,3}\d{1,4}(?:\.\d+)?[ \x1f]?\.[A-Z]\d)"
    r"|(?P<dewey>\d{3}/?\.\d[\d/]*(?![^ \x1f]))"
)


def _number_lines(number: Shelved, free_text: bool, break_decimal: bool) -> list[str]:
    if number.scheme == "none":
        if free_text:
            return number.text.split(_BOUNDARY)
        if not (shape := _SHAPES.match(number.text)):
            return _WORDS.findall(number.text)
        number = number._replace(scheme=shape.lastgroup or "none")
    lines = number.label_lines()
    if break_decimal and number.scheme != "sudoc":
        # The class is the first line with a digit.
        at = next((at for at, line in enumerate(lines) if any(map(str.isdigit, line))), 0)
        if lines and (decimal := _DECIMAL.fullmatch(lines[at])):
            return [*lines[:at], *decimal.groups(), *lines[at + 1 :]]
    return lines


def _numbering(text: str, caption: str, number: list[str]) -> list[str]:
    """A volume or a copy, unless the number ends with it already."""
    lines: list[str] = _WORDS.findall(caption + text if _BARE.fullmatch(text) else text)
    own, whole = ("".join(each).replace(" ", "").lower() for each in (lines, number[-len(lines) :]))
    return [] if own == whole else lines


def printable(line: str) -> str:
    """A line without the characters that would print as boxes, or turn the text round."""
    if not line.isprintable():
        line = "".join(" " if char.isspace() else char * char.isprintable() for char in line)
    return line.strip() if line.isascii() else unicodedata.normalize("NFC", line.strip())


def lines_of(copy: Copy, content: Content, free_text: bool = False) -> list[str]:
    """In `free_text`, as in a 099, each subfield is a line."""
    number, lines = _number_lines(copy.number, free_text, content.break_decimal), []
    for part in content.parts:
        if part == "number":
            lines += [*number, copy.title] if copy.title else number
        elif part == "prefix":
            lines += copy.prefix
        elif part == "suffix":
            lines += copy.suffix
        elif part == "volume" and copy.volume:
            lines += _numbering(copy.volume, content.volume_caption, number)
        elif part == "copy" and copy.copy and (content.first_copy or copy.copy.lstrip("0") not in ("", "1")):
            lines += _numbering(copy.copy.lstrip("0"), content.copy_caption, number)
        elif part == "library":
            lines += copy.location[:-1][:1]
        elif part == "location":
            lines += copy.location[1:] or copy.location
    whole = "".join(lines)
    return [*filter(None, map(str.strip if whole.isascii() and whole.isprintable() else printable, lines))]
