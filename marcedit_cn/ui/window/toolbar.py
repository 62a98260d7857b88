"""The buttons for the commonest commands. None takes the focus, so each acts where the keyboard is."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QAction, QFontMetrics, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from marcedit_cn.i18n import _, number
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.state.preferences import Preferences
from marcedit_cn.ui.widgets import clicks, theme
from marcedit_cn.ui.widgets.controls import plain_label
from marcedit_cn.ui.widgets.keys import Command, keys_for, plain_name
from marcedit_cn.ui.widgets.text import tooltip

# Each command with its icon.
_ICONS = {"open": "open", "save": "save", "undo": "undo", "redo": "redo"}
_ICONS |= {"previous-problem": "previous", "next-problem": "next", "review": "list", "safe-fixes": "tick"}


def _spacer() -> QWidget:
    spacer = QWidget()
    spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    return spacer


class Toolbar(QToolBar):
    def __init__(self, commands: Mapping[str, tuple[Command, QAction]], preferences: Preferences) -> None:
        super().__init__(
            _("Toolbar"), movable=False, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon
        )
        self._commands, self._preferences = commands, preferences
        self.setAccessibleName(_("Toolbar"))
        self.toggleViewAction().setVisible(False)  # hidden by a stray right click, it could not be had back
        self.position = plain_label()
        self.position.setFont(theme.bold_font())
        self.position.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._add("open", "save")
        self.addSeparator()
        self._add("undo", "redo")
        self.addWidget(_spacer())
        self._add("previous-problem")
        self.addWidget(self.position)
        self._add("next-problem")
        self.addWidget(_spacer())
        self._add("review", "safe-fixes")
        commands["review"][1].setIconText(_("Review all"))
        self.button("previous-problem").setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        for name in ("undo", "redo", "previous-problem", "next-problem"):
            self.button(name).setProperty(clicks.COUNTS, True)
        preferences.look_changed.connect(self._restyle)
        preferences.keys_changed.connect(self._restyle)
        self._restyle()

    def _add(self, *names: str) -> None:
        for name in names:
            command, action = self._commands[name]
            action.setIconText(plain_name(command.text))  # the menu's Undo names its step, and so varies
            action.setIconVisibleInMenu(False)
            self.addAction(action)

    def button(self, name: str) -> QToolButton:
        button = self.widgetForAction(self._commands[name][1])
        assert isinstance(button, QToolButton)
        return button

    def show_page(self, page: FilePage | None) -> None:
        self.position.setText(page.navigator.words if page else "")
        # Until the file is checked, some of them may yet turn out to be a habit.
        safe = page.counts.safe_fixes if page and not page.counts.is_checking else 0
        text = _("Safe fixes ({count})", count=number(safe)) if safe else _("Safe fixes")
        if text != self.button("safe-fixes").text():
            self._commands["safe-fixes"][1].setIconText(text)
            self._fit()

    def _fit(self) -> None:
        """With large text, the buttons that everyone knows by their icons give up their words."""
        for style in (Qt.ToolButtonStyle.ToolButtonTextBesideIcon, Qt.ToolButtonStyle.ToolButtonIconOnly):
            for name in ("open", "save", "undo", "redo"):
                self.button(name).setToolButtonStyle(style)
            if self.sizeHint().width() <= self.width():
                break

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
        super().resizeEvent(event)

    def _key(self, name: str) -> str:
        keys = keys_for(self._commands[name][0], self._preferences.settings.keys)[:1]
        return "".join(f" ({each.toString(QKeySequence.SequenceFormat.NativeText)})" for each in keys)

    def _restyle(self) -> None:
        self.setIconSize(QSize(theme.line_height(), theme.line_height()))
        # Next stays under the pointer as the words change.
        widest = _("Problem {at} of {total}", at="0000", total="0000")
        self.position.setMinimumWidth(QFontMetrics(theme.font(1, bold=True)).horizontalAdvance(widest))
        for name, icon in _ICONS.items():
            command, action = self._commands[name]
            action.setIcon(theme.icon(icon))
            action.setToolTip(tooltip(plain_name(command.text) + self._key(name)))
        self._commands["next-problem"][1].setIconText(_("Next") + self._key("next-problem"))
        QTimer.singleShot(0, self, self._fit)  # once the buttons have the new font
