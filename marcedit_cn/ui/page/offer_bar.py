"""A bar that offers something without taking the focus or asking for an answer."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import ElidedLabel, Look, announce, button, holds_focus
from marcedit_cn.ui.widgets.keys import with_key


class OfferBar(QFrame):
    def __init__(
        self, command: str, say: Callable[[str], None], leave: Callable[[], object], lines: int = 1
    ) -> None:
        """`command` accepts the offer. `leave` takes the focus away, if the bar has that when it goes."""
        super().__init__()
        self._command, self._say, self._leave, self._accept_text = command, say, leave, ""
        self.line, self._buttons = ElidedLabel(lines), list[QPushButton]()
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(theme.MARGIN, 3, theme.GAP, 3)
        self._row.addWidget(self.line, 1)
        self.setAutoFillBackground(True)
        self.hide()

    def add_button(self, text: str, action: Callable[[], object]) -> None:
        """The first one accepts."""
        self._accept_text = self._accept_text or text
        self._buttons.append(button(text, action, Look.PLAIN if self._buttons else Look.PRIMARY))
        self._row.addWidget(self._buttons[-1])

    def reword_buttons(self, *texts: str) -> None:
        self._accept_text = texts[0]
        for each, text in zip(self._buttons, texts, strict=True):
            each.setText(text)

    def give_command(self) -> None:
        """It may open a dialog, which a page knows nothing of."""
        for action in self.window().actions():
            if action.objectName() == self._command:
                action.trigger()

    def restyle(self) -> None:
        palette = self.palette()
        palette.setColor(self.backgroundRole(), theme.colour("shade"))
        self.setPalette(palette)

    def offer(self, text: str, details: str = "") -> None:
        self._buttons[0].setText(
            with_key(self, self._accept_text, self._command) if self._command else self._accept_text
        )
        if self.isHidden():
            self.restyle()
            announce(self, f"{text} {self._buttons[0].text()}")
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
