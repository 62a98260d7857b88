"""The line under a form that says what is wrong."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QWidget

from marcedit_cn.i18n import _
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.subfield_model import in_words
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import Line, announce, button, holds_focus
from marcedit_cn.ui.widgets.text import visible
from marcedit_cn.workflows.summary import status_of


class Message(QWidget):
    """The gravest finding in words. It is always the same height, so that nothing moves as one types."""

    fix_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.icon, self.line = QLabel(), Line(2)
        self.fix = button("", self._want_fix)
        policy = self.fix.sizePolicy()
        policy.setVerticalPolicy(QSizePolicy.Policy.Ignored)
        self.fix.setSizePolicy(policy)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 2, 0)
        layout.addWidget(self.icon)
        layout.addWidget(self.line, 1)
        layout.addWidget(self.fix)

    def _want_fix(self) -> None:
        self.fix.setFocus()  # a click does not give it on every system
        self.fix_wanted.emit()

    def show_findings(self, findings: Sequence[Finding]) -> None:
        size = theme.line_height() + 2
        self.icon.setFixedWidth(size)
        self.fix.setMaximumHeight(size + 8)
        self.fix.setVisible(bool(findings))
        if not findings:
            self.icon.clear()
            self.line.show_text("")
            return
        first = max(findings, key=lambda each: status_of([each]))
        text = visible(first.message) + (
            " " + _("(+{count} more)", count=len(findings) - 1) if findings[1:] else ""
        )
        if text != self.line.text() and holds_focus(self.parentWidget() or self):
            announce(self, in_words(first))
        self.icon.setPixmap(theme.icon(first.severity).pixmap(size, size))
        self.line.show_text(text, "\n".join(map(in_words, findings)))
        self.line.setAccessibleName(in_words(first))
        self.fix.setText(_("Fix…") if any(each.fixes for each in findings) else _("More…"))
