"""Closing the cell that is open in a subfield grid or an item table."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QAbstractItemDelegate, QTableView, QWidget

Hint = QAbstractItemDelegate.EndEditHint
if TYPE_CHECKING:
    _View = QTableView
else:
    _View = object  # a class can have only one Qt base


class OneEditor(_View):
    """Mixed into a table whose delegate keeps the open cell's widget in `editor`."""

    editor: QWidget | None

    def close_editor(self) -> None:
        if self.editor:
            self.closeEditor(self.editor, Hint.NoHint)

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        if editor is self.editor:
            self.editor = None
            editor.blockSignals(True)
            super().closeEditor(editor, Hint.NoHint)
            self._after_closing(hint)

    def _after_closing(self, hint: Hint) -> None:
        """Where Tab leads is for the table to say, and not for Qt."""
        raise NotImplementedError
