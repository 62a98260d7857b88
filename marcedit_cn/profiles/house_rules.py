"""A library's choices in making its own numbers: the `house-rules` rule of a local profile."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _

TAGS = ("090", "050", "092", "680", "852", "070")
SOURCE_TAGS = ("090", "050", "070", "055", "092", "082", "680", "676", "686")


@dataclass(frozen=True)
class HouseRules:
    """The members are the rule's keys."""

    tag: str = ""  # the field to write; empty if the library has not said
    sources: tuple[str, ...] = SOURCE_TAGS  # the fields to copy from, the first of which wins
    series: str = "together"
    cutter: str = "keep"  # that of the copy
    add_date: bool = True
    volume: str = "copy"
    local_mark: str = ""
    local_mark_after: str = "cutter"
    copies: bool = False  # whether those with no number are given ours
    # For Dewey.
    book_mark: str = "letters"
    letters: int = 3
    author_table: str = ""  # the path of the library's own
    work_mark: bool = False
    juvenile_prefix: str = ""
    fiction_class: str = ""
    biography_class: str = ""
    biography_mark: str = "subject"

    def stated(self) -> dict[str, Any]:
        """As a profile holds them: only what differs from the defaults."""
        values = {member.name: getattr(self, member.name) for member in fields(self)}
        return {name: value for name, value in values.items() if value != getattr(HouseRules, name)}


CHOICES: dict[str, tuple[object, ...]] = {
    "tag": TAGS,
    "series": ("together", "separately"),
    "cutter": ("keep", "refit"),
    "volume": ("copy", "closed", "spaced"),
    "local_mark_after": ("cutter", "date"),
    "book_mark": ("letters", "cutter", "table"),
    "letters": tuple(range(1, 11)),
    "fiction_class": ("", "F", "Fic", "FIC"),
    "biography_class": ("", "B", "92", "920", "921"),
    "biography_mark": ("subject", "author"),
    "local_mark": ("", *"abcdefghijkmnpqrstuvwxyz"),
}
_EXAMPLES = {str: '"…"', int: "3", bool: "true, false", tuple: '["050", "070"]'}
_PREFIX = re.compile(r"[^\W\d_]{0,12}")


def _require(value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        named = ", ".join(str(choice) for choice in choices if choice != "")
        raise InputError(_("“{value}” is not one of: {choices}", value=value, choices=named))


def _checked(key: str, value: Any) -> Any:
    _require(key, tuple(member.name for member in fields(HouseRules)))
    value = tuple(value) if isinstance(value, list) else value
    if type(value) is not (kind := type(getattr(HouseRules, key))):
        raise InputError(_("expected {expected}", expected=_EXAMPLES[kind]))
    if key in CHOICES:
        _require(value, CHOICES[key])
    for tag in value if key == "sources" else ():
        _require(tag, SOURCE_TAGS)
    if key == "juvenile_prefix" and not _PREFIX.fullmatch(value):
        raise InputError(_("A prefix is one short word, such as J."))
    return value


def house_rules_of(rule: Mapping[str, Any], place: str = "") -> HouseRules:
    """Raises InputError, which names the key at `place` that is wrong."""
    values = {}
    for key, value in rule.items():
        if key != "class" and not key.startswith("_"):
            try:
                values[key] = _checked(key, value)
            except InputError as error:
                raise InputError(_("at {place}: {cause}", place=f"{place}/{key}", cause=error)) from None
    rules = HouseRules(**values)
    if rules.book_mark == "table" and not rules.author_table:
        cause = _("“{key}” is missing", key="author_table")
        raise InputError(_("at {place}: {cause}", place=place or "/", cause=cause))
    return rules
