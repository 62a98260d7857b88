"""A command of the menus, and the keys that give it."""

from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QWidget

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
    keys: str  # separated by "; ". The first is shown: Enter, as keyboards name it, stands before Return
    needs: Need
    run: Callable[[Any], object]  # given the tabs of the open files; a dialog that it returns is run


def keys_for(command: Command, chosen: Mapping[str, str]) -> list[QKeySequence]:
    """A default yields to a key that the user gave to another command, perhaps before this one existed."""
    taken = [
        QKeySequence(text) for name, keys in chosen.items() if name != command.id for text in keys.split("; ")
    ]
    own = [
        QKeySequence(text)
        for text in chosen.get(command.id, system.default_keys(command.keys)).split("; ")
        if text
    ]
    return own if command.id in chosen else [each for each in own if each not in taken]


def action_of(widget: QWidget, command: str) -> QAction | None:
    """Of the main window that a widget, or its dialog, belongs to."""
    while parent := widget.parentWidget():
        widget = parent
    return widget.findChild(QAction, command, Qt.FindChildOption.FindDirectChildrenOnly)


def _shortcuts(widget: QWidget, command: str) -> list[QKeySequence]:
    return action.shortcuts() if (action := action_of(widget, command)) else []


def key_of(widget: QWidget, command: str) -> str:
    """The first key that gives a command as the user has assigned it."""
    keys = next(iter(_shortcuts(widget, command)), QKeySequence())
    return keys.toString(QKeySequence.SequenceFormat.NativeText)


def with_key(widget: QWidget, text: str, command: str) -> str:
    return f"{text} ({key})" if (key := key_of(widget, command)) else text


def gives(widget: QWidget, event: QKeyEvent, command: str) -> bool:
    """Whether a key is that of a command, which reaches a widget only while the command is disabled."""
    return QKeySequence(event.keyCombination()) in _shortcuts(widget, command)


def plain_name(text: str) -> str:
    return _(text).replace("&", "").removesuffix("…")
