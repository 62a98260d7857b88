"""The choices of what labels are printed on, and in what type."""

from typing import Any

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QFormLayout, QHBoxLayout, QVBoxLayout, QWidget

from marcedit_cn.i18n import _, later
from marcedit_cn.printing.stock import LIMITS, POINTS, STOCKS, Lettering, Stock, stock_id
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import Dropdown
from marcedit_cn.ui.widgets.dialog import add_row

_PAPERS = {"roll": later("Roll"), "letter": later("Sheet, Letter"), "a4": later("Sheet, A4")}
_OF_LABELS = {"width": later("Label width"), "height": later("Label height")}
_OF_SHEETS = {
    "left": later("Left margin"),
    "top": later("Top margin"),
    "across": later("Gap across"),
    "down": later("Gap down"),
    "columns": later("Labels across"),
    "rows": later("Labels down"),
}
_COUNTS = ("columns", "rows")


def _described(name: str, stock: Stock) -> str:
    return f"{name} ({stock.width:.0f} × {stock.height:.0f} mm) – {_(_PAPERS[stock.paper])}"


class StockForm(QWidget):
    changed = Signal()

    def __init__(self, stock: Stock, lettering: Lettering) -> None:
        super().__init__()
        self._own = stock  # what "Your own" goes back to
        named = ((key, _described(*each)) for key, each in STOCKS.items())
        self.named = Dropdown("", [("", _("Your own")), *named], width=20)
        self.paper = Dropdown("", ((key, _(text)) for key, text in _PAPERS.items()))
        self.points = QDoubleSpinBox(decimals=1, minimum=POINTS[0], maximum=POINTS[1])
        self.points.setSuffix(" pt")
        self.points.setValue(lettering.points)
        self.centred = QCheckBox(_("Centre each line"))
        self.centred.setChecked(lettering.centred)
        self.measures: dict[str, QDoubleSpinBox] = {}
        top, left, right = QFormLayout(), QFormLayout(), QFormLayout()
        add_row(top, _("Label stock"), self.named)
        add_row(left, _("Paper"), self.paper)
        self._add_measures(left, _OF_LABELS)
        add_row(left, _("Type size"), self.points)
        left.addRow(self.centred)
        self._add_measures(right, _OF_SHEETS)
        layout, columns = QVBoxLayout(self), QHBoxLayout()
        layout.addLayout(top)
        layout.addLayout(columns, 1)
        columns.addLayout(left)
        columns.addSpacing(theme.MARGIN)
        columns.addLayout(right)
        self._show(stock)
        self.named.choose(stock_id(stock))
        self.named.activated.connect(self._use_named)
        self.paper.activated.connect(self._measured)
        self.points.valueChanged.connect(self.changed)
        self.centred.toggled.connect(self.changed)

    def _add_measures(self, form: QFormLayout, names: dict[str, str]) -> None:
        for name, text in names.items():
            spin = self.measures[name] = QDoubleSpinBox(decimals=0 if name in _COUNTS else 2)
            spin.setRange(*LIMITS[name])
            if name in _COUNTS:
                spin.setSpecialValueText(_("All that fit"))
            else:
                spin.setSuffix(" mm")
                spin.setSingleStep(0.5)
            spin.valueChanged.connect(self._measured)
            add_row(form, _(text), spin)

    def _show(self, stock: Stock) -> None:
        self.paper.choose(stock.paper)
        for name, spin in self.measures.items():
            with QSignalBlocker(spin):
                spin.setValue(getattr(stock, name))
        self._enable()

    def _enable(self) -> None:
        for name in _OF_SHEETS:
            self.measures[name].setEnabled(self.paper.value() != "roll")

    def _use_named(self) -> None:
        self._show(STOCKS[self.named.value()][1] if self.named.value() else self._own)
        self.changed.emit()

    def _measured(self) -> None:
        self._own = self.stock()
        self.named.choose(stock_id(self._own))
        self._enable()
        self.changed.emit()

    def stock(self) -> Stock:
        sizes: dict[str, Any] = {name: spin.value() for name, spin in self.measures.items()}
        return Stock(self.paper.value(), **sizes | {name: int(sizes[name]) for name in _COUNTS})

    def lettering(self) -> Lettering:
        return Lettering(self.points.value(), self.centred.isChecked())
