"""What every scheme provides."""

import re
from abc import ABC, abstractmethod
from functools import cache
from typing import NamedTuple

from marcedit_cn.i18n import _, later

# Stands in a number's text where one subfield ends and the next begins. Patterns write it as ¦.
BOUNDARY = "\x1f"
CAPTION = r"(?:[Nn][Oo]s?|[Vv](?:ol)?|VOL|[Pp]t|[Ee]d|[Bb]d|[Nn]r|[Ss]uppl|[Oo]p|[Ss]er|[Rr]ev)"

_PART_NAMES = {
    "prefix": later("prefix {text}"),
    "letters": later("class letters {text}"),
    "class": later("class {text}"),
    "cutter": later("Cutter {text}"),
    "mark": later("mark {text}"),
    "date": later("date {text}"),
    "agency": later("agency {text}"),
    "series": later("series {text}"),
    "item": later("item {text}"),
    "auxiliary": later("auxiliary {text}"),
}


@cache
def pattern(text: str) -> re.Pattern[str]:
    """Compile a call-number pattern, in which only ASCII digits are digits."""
    return re.compile(text.replace("¦", r"\x1f").replace("CAPTION", CAPTION), re.ASCII | re.DOTALL)


class Part(NamedTuple):
    name: str
    start: int
    end: int
    text: str


class CallNumber(NamedTuple):
    """A parsed number. Parsing never fails: what is not understood becomes `other` parts."""

    scheme: str
    style: str  # the scheme's id, or usda, or shelf for an accession or pseudo number
    text: str
    parts: tuple[Part, ...]
    shelf_key: str

    def part(self, name: str) -> str:
        return next((part.text for part in self.parts if part.name == name), "")


class Scheme(ABC):
    id: str
    name: str

    @abstractmethod
    def key(self, text: str) -> str:
        """A string that compares in shelf order."""

    @abstractmethod
    def split(self, text: str) -> list[Part]:
        """The number's parts, in order."""

    @abstractmethod
    def fault(self, text: str) -> int | None:
        """Where the text stops being a number of this scheme; None if it is well formed."""

    def style(self, text: str) -> str:
        return self.id

    def subject(self, number: CallNumber) -> str:
        return ""

    def parse(self, text: str) -> CallNumber:
        return CallNumber(self.id, self.style(text), text, tuple(self.split(text)), self.key(text))

    def label_lines(self, text: str) -> list[str]:
        return [part.text for part in self.split(text)]

    def explain(self, text: str) -> str:
        """One line that names the number's parts."""
        number = self.parse(text)
        words = []
        for part in number.parts:
            word = _(_PART_NAMES[part.name], text=part.text) if part.name in _PART_NAMES else part.text
            if part.name == "letters" or (part.name == "class" and not number.part("letters")):
                subject = self.subject(number)
                word += f" ({subject})" if subject else ""
            words.append(word)
        styles = {
            "usda": _("USDA scheme"),
            "nal": _("NAL, LC style"),
            "shelf": _("Shelf or accession number"),
        }
        return _("{name}: {parts}", name=styles.get(number.style, _(self.name)), parts=", ".join(words))


_REST = pattern(
    r"(?P<cutter>\.[A-Z]\d+[a-z]*(?![^\s¦]))"
    r"|(?P<date>(?:1[4-9]|20)\d\d[a-z]{0,2}(?![^\s¦,.]))"
    r"|(?P<volume>(?:CAPTION\.|[Cc]opy|c\.) ?[^\s¦]+)"
    r"|(?P<other>[^\s¦,.][^\s¦]*)"
)


def named_parts(match: re.Match[str], *names: str) -> list[Part]:
    return [Part(name, *match.span(name), match[name]) for name in names if match[name]]


def rest_parts(text: str, start: int) -> list[Part]:
    """Name the dates, volumes and other words that close a number."""
    return [
        Part(found.lastgroup or "other", *found.span(), found[0]) for found in _REST.finditer(text, start)
    ]


def stop(grammar: re.Pattern[str], text: str, start: int = 0) -> int | None:
    """Where a grammar stops matching; None if it takes the whole text."""
    if grammar.fullmatch(text, start):
        return None
    match = grammar.match(text, start)
    return match.end() if match else start


def display(text: str) -> str:
    """Join a number's subfields as a catalog shows them."""
    return text.replace(BOUNDARY + ".", ".").replace(BOUNDARY, " ").strip()
