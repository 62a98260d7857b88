"""A command of the menus, and the keys that give it."""

from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

from PySide6.QtGui import QKeySequence

from marcedit_cn import system
from marcedit_cn.i18n import _

Need = Literal[
    "nothing",
    "file",
    "writable",
    "field",
    "writable field",
    "edited",
    "dismissed",
    "undo",
    "redo",
    # A command that edits with no question asked needs the keyboard to be inside what it edits.
    "in record",
    "in field",
    "in subfield",
]


class Command(NamedTuple):
    id: str  # stored in the settings with reassigned keys
    text: str
    keys: str  # separated by "; "
    needs: Need
    run: Callable[[Any], object]  # given the tabs of the open files


def keys_for(command: Command, chosen: Mapping[str, str]) -> list[QKeySequence]:
    return [
        QKeySequence(text)
        for text in chosen.get(command.id, system.default_keys(command.keys)).split("; ")
        if text
    ]


def plain_name(text: str) -> str:
    return _(text).replace("&", "").removesuffix("…")
