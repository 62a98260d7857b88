"""The line under a form that says what is wrong."""

from collections.abc import Sequence

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from marcedit_cn.i18n import _
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.subfield_model import in_words
from marcedit_cn.ui.form.words import Words, wrapped_size
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import announce, button, holds_focus
from marcedit_cn.ui.widgets.text import visible
from marcedit_cn.workflows.summary import status_of


class Message(QWidget):
    """The gravest finding in words, with a button for its fixes."""

    fix_wanted = Signal()

    def __init__(self, parent: QWidget, subject: QWidget) -> None:
        """A new finding is spoken if the focus is in `subject`."""
        super().__init__(parent)
        self._subject, self._severity, self._spoken = subject, "", ""
        # One command may take a field through several states, of which only the last is worth saying.
        self._settling = QTimer(self, singleShot=True)
        self._settling.timeout.connect(self._speak)
        self.line, self.fix = Words(self), button("", self._want_fix)
        self.fix.setParent(self)
        self.fix.hide()

    def _speak(self) -> None:
        before, self._spoken = self._spoken, self.line.accessibleName()
        if before != self._spoken and holds_focus(self._subject):
            announce(self, self._spoken)

    def _want_fix(self) -> None:
        self.fix.setFocus()  # a click does not give it on every system
        self.fix_wanted.emit()

    def show_findings(self, findings: Sequence[Finding]) -> None:
        first = max(findings, key=lambda each: status_of([each]), default=None)
        text = visible(first.message) if first else ""
        text = text.replace("« ", "«\u00a0").replace(" »", "\u00a0»")  # or a line could start with one
        if findings[1:]:
            text += " " + _("(+{count} more)", count=len(findings) - 1)
        spoken = in_words(first) if first else ""
        if text != self.line.text():
            self._settling.start()
        self._severity = first.severity if first else ""
        self.line.setText(text)
        self.line.tip = "\n".join(map(in_words, findings))
        self.line.setAccessibleName(spoken)
        self.fix.setText(_("Fix…") if any(each.fixes for each in findings) else _("More…"))
        self.fix.setAccessibleDescription(spoken)
        self.fix.setVisible(bool(findings))
        self._lay_out()
        self.update()

    def _margins(self) -> tuple[int, int]:
        """The widths of the sign and of the button."""
        return theme.line_height() + 4, wrapped_size(self.font(), self.fix.text()).width() + 28

    def height_at(self, width: int) -> int:
        return self.line.height_at(width - sum(self._margins()) - 2)

    def _lay_out(self) -> None:
        (left, right), height = self._margins(), min(self.height(), theme.line_height() + 6)
        self.line.setGeometry(left, 0, self.width() - left - right - 2, self.height())
        self.fix.setGeometry(self.width() - right, (self.height() - height) // 2, right, height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._severity:
            with QPainter(self) as painter:
                theme.icon(self._severity).paint(painter, 0, 0, theme.line_height(), self.height())
