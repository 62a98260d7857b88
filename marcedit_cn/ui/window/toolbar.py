"""The buttons for the commonest commands. None takes the focus, so each acts where the keyboard is."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QToolBar

from marcedit_cn.i18n import _
from marcedit_cn.ui.state.preferences import Preferences
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.keys import Command, keys_for, plain_name
from marcedit_cn.ui.widgets.text import tooltip

# Each group gives its commands' icons.
_GROUPS = (
    {"open": "open", "save": "save"},
    {"undo": "undo", "redo": "redo"},
    {"previous-problem": "up", "next-problem": "down", "safe-fixes": "tick"},
)


class Toolbar(QToolBar):
    def __init__(self, commands: Mapping[str, tuple[Command, QAction]], preferences: Preferences) -> None:
        super().__init__(
            _("Toolbar"), movable=False, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon
        )
        self._commands, self._preferences = commands, preferences
        self.setAccessibleName(_("Toolbar"))
        self.toggleViewAction().setVisible(False)  # hidden by a stray right click, it could not be had back
        for group in _GROUPS:
            if self.actions():
                self.addSeparator()
            for name in group:
                command, action = commands[name]
                action.setIconText(plain_name(command.text))  # the menu's Undo names its step, and so varies
                action.setIconVisibleInMenu(False)
                self.addAction(action)
        preferences.look_changed.connect(self._restyle)
        preferences.keys_changed.connect(self._restyle)
        self._restyle()

    def _restyle(self) -> None:
        self.setIconSize(QSize(theme.line_height(), theme.line_height()))
        for name, icon in (pair for group in _GROUPS for pair in group.items()):
            command, action = self._commands[name]
            keys = keys_for(command, self._preferences.settings.keys)[:1]
            shown = [f"({each.toString(QKeySequence.SequenceFormat.NativeText)})" for each in keys]
            action.setIcon(theme.icon(icon))
            action.setToolTip(tooltip(" ".join([action.iconText(), *shown])))
