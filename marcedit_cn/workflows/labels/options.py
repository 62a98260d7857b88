"""Every choice that a library makes about its labels, as one value that can be stored."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.printing.stock import LIMITS, PAPERS, POINTS, Lettering, Stock
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.workflows.labels.breaks import at_every_decimal, read_choices

VERSION = 2  # it only adds to 1
# The tags that OCLC Connexion tries, by the scheme that a library classes in.
ORDERS = {
    **{scheme.id: scheme.label_tags for scheme in SCHEMES.values() if scheme.label_tags},
    "canadian": ("099", "098", "055", "090", "050"),
}
PARTS = ("library", "location", "prefix", "number", "volume", "copy", "suffix")
_PLACES = PARTS[:2]


def location_pairs(text: str) -> list[tuple[str, str]]:
    """Each location's code and words."""
    pairs = [line.partition("=") for line in text.splitlines() if line.strip()]
    for code, equals, words in pairs:
        if not equals or not code.strip():
            raise InputError(
                _("“{value}” should be a code and its words, as in ref=REF", value=code + equals + words)
            )
    return [(code.strip(), words.strip()) for code, _equals, words in pairs]


def location_text(pairs: Iterable[tuple[str, str]]) -> str:
    return "\n".join(f"{code}={words}" for code, words in pairs)


@dataclass(frozen=True)
class Content:
    """What a label says."""

    tags: tuple[str, ...] = ()  # the first that has a number is used; with none, NAL's order and then any
    own_number: bool = True  # whether a copy's own number comes before those
    parts: tuple[str, ...] = PARTS[2:]  # from top to bottom
    break_decimal: bool = False
    first_copy: bool = False  # whether copy 1 is printed, which most systems fill in unasked
    volume_caption: str = "v."  # put before a bare number
    copy_caption: str = "c."
    breaks: tuple[str, ...] = ()  # the library's own, as `breaks` describes them
    location_words: str = ""  # a line for each code: ref=REF
    skip_lost: bool = False  # whether lost and withdrawn copies are left out
    organization: str = ""  # the library's own code in 852 $a

    @cached_property
    def line_breaks(self) -> tuple[str, ...]:
        return (at_every_decimal() if self.break_decimal else ()) + self.breaks

    @cached_property
    def words_by_code(self) -> dict[str, str]:
        return {code.casefold(): words for code, words in location_pairs(self.location_words)}

    @cached_property
    def order(self) -> tuple[str, ...]:
        """The parts, under the places that are printed only by their words."""
        return (*(part for part in _PLACES if part not in self.parts), *self.parts)

    @cached_property
    def has_volume_after_number(self) -> bool:
        return ("number", "volume") in pairwise(self.parts)

    @cached_property
    def prints_places(self) -> bool:
        return bool(self.words_by_code) or any(part in self.parts for part in _PLACES)

    @cached_property
    def omits_parts(self) -> bool:
        return not set(PARTS) <= set(self.order)


@dataclass(frozen=True)
class LabelOptions:
    content: Content = field(default_factory=Content)
    stock: Stock = field(default_factory=Stock)
    lettering: Lettering = field(default_factory=Lettering)

    def to_settings(self) -> dict[str, str]:
        """A flat object of texts, ready for JSON."""
        values = {"version": VERSION} | asdict(self.content) | asdict(self.stock) | self.lettering._asdict()
        return {name: _written(value) for name, value in values.items()}

    @classmethod
    def from_settings(cls, stored: Mapping[str, Any], strict: bool = False) -> "LabelOptions":
        """What is missing takes its default. So does what makes no sense, unless `strict` refuses it."""
        values = {}
        for name, value in stored.items():
            try:
                if name not in _READERS:
                    raise InputError(_("there is no such option"))
                values[name] = _READERS[name](_written(value))
            except InputError as error:
                if strict:
                    raise InputError(_("Label option “{name}”: {cause}", name=name, cause=error)) from None

        def those(names: Collection[str]) -> dict[str, Any]:
            return {name: values[name] for name in names if name in values}

        return cls(
            Content(**those(asdict(Content()))),
            Stock(**those(asdict(Stock()))),
            Lettering(**those(Lettering._fields)),
        )


def _written(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return " ".join(map(str, value)) if isinstance(value, tuple | list) else str(value)


def _one_of(choices: Collection[str], text: str) -> str:
    if text not in choices:
        raise InputError(_("“{value}” is not one of: {choices}", value=text, choices=", ".join(choices)))
    return text


def _words(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(re.findall(r"[^\s,;]+", text)))


def read_tags(text: str) -> tuple[str, ...]:
    for tag in _words(text):
        if not re.fullmatch("[0-9A-Za-z]{3}", tag):
            raise InputError(_("The tag “{tag}” does not have three characters.", tag=tag))
    return _words(text)


def read_parts(text: str) -> tuple[str, ...]:
    parts = tuple(_one_of(PARTS, word) for word in _words(text))
    if "number" not in parts:
        raise InputError(_("The parts of a label must include “number”."))
    return parts


def _measure(limits: tuple[int, int], kind: type, text: str) -> Any:
    try:
        if limits[0] <= (value := kind(text)) <= limits[1]:
            return value
    except ValueError:
        pass
    raise InputError(
        _("“{value}” is not from {least} to {most}", value=text, least=limits[0], most=limits[1])
    )


_READERS: dict[str, Callable[[str], Any]] = {
    "version": partial(_one_of, [str(each + 1) for each in range(VERSION)]),
    "tags": read_tags,
    "parts": read_parts,
    "volume_caption": str,
    "copy_caption": str,
    "breaks": read_choices,
    "location_words": lambda text: location_text(location_pairs(text)),
    "organization": str.strip,
    "paper": partial(_one_of, ["roll", *PAPERS]),
    "points": partial(_measure, POINTS, float),
    **dict.fromkeys(
        ("own_number", "break_decimal", "first_copy", "skip_lost", "centred"),
        lambda text: _one_of(("yes", "no"), text) == "yes",
    ),
    **{name: partial(_measure, limits, type(getattr(Stock, name))) for name, limits in LIMITS.items()},
}
