"""A bar that offers something without taking the focus or asking for an answer."""

from collections.abc import Callable

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import Line, announce, button, holds_focus


class OfferBar(QFrame):
    def __init__(self, command: str, say: Callable[[str], None], leave: Callable[[], object]) -> None:
        """`command` accepts the offer. `leave` takes the focus away, if the bar has that when it goes."""
        super().__init__()
        self._command, self._say, self._leave, self._accept_text = command, say, leave, ""
        self.line, self._buttons = Line(), list[QPushButton]()
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(8, 2, 4, 2)
        self._row.addWidget(self.line, 1)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.hide()

    def add_button(self, text: str, action: Callable[[], object]) -> None:
        """The first one accepts."""
        self._accept_text = self._accept_text or text
        self._buttons.append(button(text, action))
        self._row.addWidget(self._buttons[-1])

    def restyle(self) -> None:
        palette = self.palette()
        palette.setColor(self.backgroundRole(), theme.colour("shade"))
        self.setPalette(palette)

    def offer(self, text: str, details: str = "") -> None:
        keys = (each.shortcut() for each in self.window().actions() if each.objectName() == self._command)
        key = next(keys, QKeySequence()).toString(QKeySequence.SequenceFormat.NativeText)
        self._buttons[0].setText(f"{self._accept_text} ({key})" if key else self._accept_text)
        if self.isHidden():
            self.restyle()
            words, holder = f"{text} {self._buttons[0].text()}", self.parentWidget()
            if holder and holder.isVisible() and not holder.height():
                self._say(words)  # the panel that it is in has been closed up
            else:
                announce(self, words)
        self.line.show_text(text, details)
        for each in self._buttons:
            each.setAccessibleDescription(text)
        self.show()

    def withdraw(self) -> None:
        if holds_focus(self):
            self._leave()
        self.hide()

    def take_focus(self) -> None:
        self._buttons[0].setFocus()
