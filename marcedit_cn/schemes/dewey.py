"""Dewey Decimal Classification."""

from marcedit_cn.bundled import code_table
from marcedit_cn.i18n import _, later
from marcedit_cn.schemes.filing import fraction, item_key, normalised, shelf_number_key
from marcedit_cn.schemes.scheme import CallNumber, Part, Scheme, named_parts, pattern, rest_parts, stop

LAST_FULL_EDITION, LAST_ABRIDGED_EDITION = 23, 15
_PREFIX = r"(?:\(j\)|j)?[A-Z]?"
NUMBER = rf"{_PREFIX}\d{{3}}(?:/?\.\d+(?:/\d+)*)?(?: s|\*)?"
_GRAMMAR = pattern(rf"(?:{NUMBER}|\[{NUMBER}\]|\[?(?:B|92|E|F|Fic|FIC)\]?)(?P<tail>¦.*)?")
_LOOSE = pattern(rf"\s*(?P<prefix>{_PREFIX})(?P<class>\d[\d/]*(?:\.[\d/]+)?(?: s\b)?)")
_LOOSE_MARK = pattern(r"[ ¦]*(?P<mark>\.?[A-Z]{1,3}\d*[A-Za-z]*)(?![^ ¦,])")
_KEY = pattern(r"\[?((?:\(J\)|J)?[A-Z]?)(\d{1,3})(?!\d)(?:/?\.([\d/]+))?")


class Dewey(Scheme):
    id = "dewey"
    name = later("Dewey")

    def key(self, text: str) -> str:
        text = normalised(text)
        match = _KEY.match(text)
        if not match:
            return shelf_number_key(text)
        prefix, number, decimal = match.groups("")
        key = f"{number:0>3}{fraction(decimal.replace('/', ''))}{item_key(text, match.end(), 3)}"
        return f"{key}\t{prefix}" if prefix else key

    def split(self, text: str) -> list[Part]:
        match = _LOOSE.match(text)
        if not match:
            return rest_parts(text, 0)
        parts, at = named_parts(match, "prefix", "class"), match.end()
        if mark := _LOOSE_MARK.match(text, at):
            parts, at = parts + named_parts(mark, "mark"), mark.end()
        return parts + rest_parts(text, at)

    def fault(self, text: str) -> int | None:
        return stop(_GRAMMAR, text)

    def subject(self, number: CallNumber) -> str:
        digits, table = number.part("class").partition(".")[0].strip("/ s"), code_table("dewey-classes")
        return _((table.get(digits[:2]) or table[digits[0]])[0]) if len(digits) == 3 else ""

    def label_lines(self, text: str) -> list[str]:
        """Prime marks go from the class, and from nowhere else."""
        return [
            part.text.replace("/", "") if part.name == "class" else part.text for part in self.split(text)
        ]
