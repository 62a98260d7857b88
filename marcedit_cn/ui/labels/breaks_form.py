"""Choosing where each scheme's lines break, on an example."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from marcedit_cn.i18n import _
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import Dropdown, button, plain_label
from marcedit_cn.ui.widgets.dialog import add_row
from marcedit_cn.workflows.labels import breaks
from marcedit_cn.workflows.labels.options import Content

_OTHER_EXAMPLE = "CA/CE 84 b MUKE"


class BreaksForm(QWidget):
    changed = Signal()
    example_changed = Signal()

    def __init__(self, content: Content) -> None:
        super().__init__()
        self.choices = content.line_breaks
        self._examples = {name: scheme.example for name, scheme in SCHEMES.items()}
        self._examples[breaks.NO_SCHEME] = _OTHER_EXAMPLE
        # LC is the commonest, so the form opens on it.
        names = [(name, _(SCHEMES[name].name)) for name in dict.fromkeys(("lc", *SCHEMES))]
        self.scheme = Dropdown("", [*names, (breaks.NO_SCHEME, _("Any other number"))])
        self.example, self.pieces = QLineEdit(), QListWidget()
        self.pieces.setAccessibleName(_("Tick what starts a line"))
        for widget in (self.example, self.pieces):
            widget.setFont(theme.data_font())
        self.reset_button = button(_("Use the Scheme's Own Breaks"), self._reset)
        form, layout = QFormLayout(), QVBoxLayout(self)
        add_row(form, _("Scheme"), self.scheme)
        add_row(form, _("Example"), self.example)
        layout.addLayout(form)
        layout.addWidget(plain_label(_("{label}:", label=self.pieces.accessibleName())))
        layout.addWidget(self.pieces, 1)
        layout.addWidget(self.reset_button, 0, Qt.AlignmentFlag.AlignLeft)
        self.scheme.activated.connect(self._show_scheme)
        self.example.textEdited.connect(self._use_example)
        self.pieces.itemChanged.connect(self._tick)
        self._show_scheme()

    def _show_scheme(self) -> None:
        self.example.setText(self._examples.get(self.scheme.value(), ""))
        self._show_pieces()

    def _use_example(self, text: str) -> None:
        self._examples[self.scheme.value()] = text
        self._show_pieces()

    def _pieces(self) -> list[breaks.Piece]:
        return breaks.pieces_of(self.scheme.value(), self.example.text().strip(), self.choices)

    def lines(self) -> list[str]:
        return breaks.joined(self._pieces())

    def _show_pieces(self) -> None:
        with QSignalBlocker(self.pieces):
            self.pieces.clear()
            for at, piece in enumerate(self._pieces()):
                item = QListWidgetItem(piece.text, self.pieces)
                if not at:
                    item.setFlags(Qt.ItemFlag.NoItemFlags)  # the first line starts whatever is chosen
        self.pieces.setCurrentRow(1)
        self._show_ticks()

    def _show_ticks(self) -> None:
        """One choice may hold for several pieces, such as each slash."""
        with QSignalBlocker(self.pieces):
            for at, piece in enumerate(self._pieces()):
                is_ticked = piece.starts_line or not at
                self.pieces.item(at).setCheckState(
                    Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked
                )
        self.example_changed.emit()

    def _choose(self, choices: tuple[str, ...]) -> None:
        self.choices = choices
        self._show_ticks()
        self.changed.emit()

    def _tick(self, item: QListWidgetItem) -> None:
        joint, is_ticked = (
            self._pieces()[self.pieces.row(item)].joint,
            item.checkState() == Qt.CheckState.Checked,
        )
        self._choose(breaks.with_choice(self.choices, self.scheme.value(), joint, is_ticked))

    def _reset(self) -> None:
        self._choose(breaks.without_scheme(self.choices, self.scheme.value()))
