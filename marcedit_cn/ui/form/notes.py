"""What is said under a form: the parts of its number, and what is wrong."""

from collections.abc import Sequence

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.message import Message
from marcedit_cn.ui.form.words import Words, wrapped_size
from marcedit_cn.ui.widgets import theme

# Stand-ins for a long finding, and for one with the parts of a number: room is kept for so much text.
_FINDING, _BOTH = "letter " * 21, "letter " * 36


class Notes(QWidget):
    """They share a height that typing never changes. If both will not fit, the finding comes first."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._shown: object = None
        self.parts, self.message = Words(self, muted=True), Message(self, parent)

    def show_notes(self, parts: str, findings: Sequence[Finding]) -> None:
        if (shown := (parts, findings, theme.current, theme.line_height())) != self._shown:
            self._shown = shown
            self.parts.setText(parts)
            self.message.show_findings(findings)
            self._share()

    def height_at(self, width: int, generous: bool) -> int:
        kept = wrapped_size(self.font(), _BOTH if generous else _FINDING, width).height()
        needed = self.parts.height_at(width) + self.message.height_at(width)
        return max(needed, max(kept, 2 * theme.line_height()) + (6 if generous else 0))

    def _share(self) -> None:
        width, line = self.width(), theme.line_height()
        message = min(self.message.height_at(width), self.height())
        parts = min(self.parts.height_at(width), (self.height() - message) // line * line)
        self.parts.setGeometry(0, 0, width, parts)
        self.message.setGeometry(0, parts, width, min(self.height() - parts, message + 6))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share()
