"""The menus that open beside a form."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QWidget


class Popup(QMenu):
    """A menu that is used once."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

    def open_below(self, widget: QWidget, preferred: str = "") -> None:
        self.popup(widget.mapToGlobal(QPoint(0, widget.height())))
        usable = [action for action in self.actions() if action.isEnabled() and not action.isSeparator()]
        self.setActiveAction(
            next((action for action in usable if action.text().startswith(preferred)), usable[0])
        )
