"""What the dialogs have in common."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from marcedit_cn.i18n import _
from marcedit_cn.ui.widgets import theme

Button = QDialogButtonBox.StandardButton


class FormDialog(QDialog):
    """A form above, buttons below, and room between them for more."""

    def __init__(self, parent: QWidget, title: str, action: str | None = "") -> None:
        """`action` names the OK button; with None there is only Close."""
        super().__init__(parent)
        self.setWindowTitle(title)
        self.form, self.body = QFormLayout(), QVBoxLayout()
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.buttons = QDialogButtonBox(Button.Close if action is None else Button.Ok | Button.Cancel)
        self.ok = self.buttons.button(Button.Close if action is None else Button.Ok)
        self.buttons.setContentsMargins(2, 2, 2, 2)  # room for the focus ring
        self.setStyleSheet(theme.dialog_style())
        if action:
            self.ok.setText(action)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(self.form)
        layout.addLayout(self.body, 1)
        layout.addWidget(self.buttons)
        self.ok.setDefault(True)  # only now that it is in the dialog, which must remember it

    def add(self, label: str, widget: QWidget) -> None:
        add_row(self.form, label, widget)

    def size_for(self, columns: int, lines: int = 0) -> None:
        metrics, screen = self.fontMetrics(), self.screen().availableSize()
        height = min(metrics.height() * lines, screen.height() - 60) or self.sizeHint().height()
        self.resize(min(metrics.horizontalAdvance("0") * columns, screen.width() - 40), height)


def add_row(form: QFormLayout, label: str, widget: QWidget) -> None:
    widget.setAccessibleName(label)
    form.addRow(_("{label}:", label=label), widget)
