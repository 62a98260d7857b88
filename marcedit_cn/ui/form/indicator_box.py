"""The dropdown of an indicator."""

from PySide6.QtCore import QEvent, QRect, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent

from marcedit_cn.i18n import _, later
from marcedit_cn.profiles.profile import IndicatorDefinition
from marcedit_cn.rules.registry import ERROR, WARNING
from marcedit_cn.ui.form.cell_painter import ARROW, PADDING, draw_box
from marcedit_cn.ui.form.wrapped_label import WRAPPED, show_tip, wrapped_size
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import Dropdown
from marcedit_cn.ui.widgets.text import visible

INDICATOR_NAMES = {1: later("First indicator"), 2: later("Second indicator")}


def indicator_choices(definition: IndicatorDefinition, own: str | None = None) -> list[tuple[str, str]]:
    """The current codes with their meanings; and the field's own value, whatever it is."""
    meanings = {
        code: _("{meaning} (obsolete)", meaning=_(meaning.label)) if meaning.deprecated else _(meaning.label)
        for code, meaning in definition.codes.items()
        if code == own or not meaning.deprecated
    }
    if own is not None and own not in meanings:
        meanings[own] = _("Not defined") if own else _("Missing")
    # A literal # is a common fault, and must not look like a blank.
    shown = {" ": "#", "#": "“#”", "": "?"}
    return [(code, f"{shown.get(code) or visible(code)} – {meaning}") for code, meaning in meanings.items()]


class IndicatorBox(Dropdown):
    """A long meaning wraps. A fault is shown by a sign in place of the arrow, which moves nothing."""

    picked = Signal(str)

    def __init__(self) -> None:
        super().__init__("", width=6)
        self.severity = ""
        self.activated.connect(lambda: self.picked.emit(self.value()))

    def text_height(self, width: int) -> int:
        return wrapped_size(self.font(), self.currentText(), width - PADDING - ARROW).height()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip:
            return show_tip(self, event, f"{self.accessibleName()}\n{self.accessibleDescription()}".strip())
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        is_undefined = self.values() == [" "]  # and so there is nothing to choose
        size = theme.line_height() if self.severity else 14
        with QPainter(self) as painter:
            edge = (
                self.severity if self.severity in (ERROR, WARNING) else "rule" if is_undefined else "outline"
            )
            draw_box(painter, self.rect(), "base" if self.isEnabled() else "window", edge)
            painter.setPen(theme.colour("muted" if is_undefined else "text"))
            painter.drawText(self.rect().adjusted(PADDING, 0, -ARROW, 0), WRAPPED, self.currentText())
            if self.severity or not is_undefined:
                theme.icon(self.severity or "down").paint(
                    painter, QRect(self.width() - size - 5, 0, size, self.height())
                )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """A digit is taken even if the profile lacks it: rules inform, and do not block."""
        text = event.text()
        if (
            len(text) == 1
            and text in "0123456789#_\\ "
            and not event.modifiers() & Qt.KeyboardModifier.ControlModifier
        ):
            self.picked.emit(text if text.isdigit() else " ")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.showPopup()
        else:
            super().keyPressEvent(event)
