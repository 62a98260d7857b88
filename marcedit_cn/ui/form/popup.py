"""The menus that open beside a form."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QMenu, QWidget


class Popup(QMenu):
    """A menu that is used once. Typing digits picks the entry that starts with them."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._digits = ""
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

    def open_below(self, widget: QWidget, preferred: str = "") -> None:
        self.popup(widget.mapToGlobal(QPoint(0, widget.height())))
        usable = [action for action in self.actions() if action.isEnabled() and not action.isSeparator()]
        self.setActiveAction(
            next((action for action in usable if action.text().startswith(preferred)), usable[0])
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.text().isdigit():
            super().keyPressEvent(event)
            return
        for self._digits in (self._digits + event.text(), event.text()):  # noqa: B020
            if match := next(
                (action for action in self.actions() if action.text().startswith(self._digits)), None
            ):
                self.setActiveAction(match)
                return
