"""The scrolling column of forms, as roomy as lets them all be seen."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QEvent, QRect, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form import arrangement
from marcedit_cn.ui.form.field_form import FieldForm
from marcedit_cn.ui.form.item_form import ItemForm
from marcedit_cn.ui.form.message import Message
from marcedit_cn.ui.form.words import Words
from marcedit_cn.ui.widgets.controls import button

_GAP = 2
_Bar = Qt.ScrollBarPolicy


class _Column(NamedTuple):
    fit: arrangement.Fit
    height: int
    places: dict[QWidget, QRect]
    plans: list[arrangement.Plan]


class Sheet(QScrollArea):
    def __init__(self, subject: QWidget, turn_page: Callable[[], None]) -> None:
        super().__init__()
        self.column = QWidget()
        self.setWidget(self.column)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(_Bar.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(_Bar.ScrollBarAlwaysOff)
        self.setMinimumWidth(300)
        # These come after the forms, so that their coming and going moves nothing.
        self.none, self.message, self.more = (
            Words(self.column),
            Message(self.column, subject),
            button("", turn_page),
        )
        self.more.setParent(self.column)
        self.items: ItemForm | None = None  # made when a record first has any
        self._rooms: dict[FieldForm, arrangement.Room] = {}  # of the forms on show
        self._fit = arrangement.Fit(0, False, True, 0)
        self._size = self.size()

    def arrange(self, forms: list[FieldForm], anew: bool = False) -> None:
        """Unless `anew`, the forms keep their density and their room."""
        code_width = max((form.grid.code_width() for form in forms), default=0)
        if not anew and forms == list(self._rooms):
            self._place(self._fit._replace(code_width=code_width))
            return
        self._size = self.size()
        for scrolls in (False, True):
            fits = arrangement.fits_for(self._width(scrolls), code_width)
            for fit in fits[-1:] if scrolls else fits:
                if scrolls or len(forms) * arrangement.least_height(fit) <= self.height():
                    self._rooms = {form: arrangement.room_for(form, fit) for form in forms}
                    column = self._plan(fit)
                    if scrolls or column.height <= self.height():
                        self._carry_out(column)
                        return

    def _width(self, scrolls: bool) -> int:
        return self.width() - scrolls * (self.verticalScrollBar().sizeHint().width() + _GAP)

    def show_foot(self, none: str, findings: list[Finding], more: str) -> None:
        before = self.none.text(), self.message.line.text(), self.more.text()
        self.none.setText(none)
        self.message.show_findings(findings)
        self.more.setText(more)
        if before != (none, self.message.line.text(), more):
            self._place(self._fit)

    def _plan(self, fit: arrangement.Fit) -> _Column:
        plans = [arrangement.plan(form, fit, room) for form, room in self._rooms.items()]
        sizes: dict[QWidget, tuple[int, int]] = {
            form: (fit.width, plan.height) for form, plan in zip(self._rooms, plans, strict=True)
        }
        least, most = self.items.heights() if self.items else (0, 0)
        sizes |= {self.items: (fit.width, least)} if self.items else {}
        sizes[self.none] = (fit.width, self.none.height_at(fit.width))
        sizes[self.message] = (
            fit.width,
            self.message.height_at(fit.width) + 6 * bool(self.message.line.text()),
        )
        sizes[self.more] = (
            self.more.sizeHint().width(),
            self.more.sizeHint().height() * bool(self.more.text()),
        )
        if self.items and least:
            spare = self.height() - sum(height + _GAP * bool(height) for _width, height in sizes.values())
            sizes[self.items] = (fit.width, min(least + max(spare, 0), most))
        top, places = 0, {}
        for widget, (width, height) in sizes.items():
            places[widget] = QRect(0, top, width, height)
            top += height + _GAP * bool(height)
        return _Column(fit, top - _GAP, places, plans)

    def _place(self, fit: arrangement.Fit) -> None:
        column = self._plan(fit)
        if column.height > self.height() and fit.width > self._width(scrolls=True):
            column = self._plan(fit._replace(width=self._width(scrolls=True)))
        self._carry_out(column)

    def _carry_out(self, column: _Column) -> None:
        self._fit, height, places, plans = column
        scrolls = height > self.height()
        for form, plan in zip(self._rooms, plans, strict=True):
            arrangement.carry_out(form, plan)
        for widget, place in places.items():
            widget.setGeometry(place)
            widget.setVisible(bool(place.height()))
        self.setVerticalScrollBarPolicy(_Bar.ScrollBarAlwaysOn if scrolls else _Bar.ScrollBarAlwaysOff)
        self.column.resize(self._fit.width, max(height, 0))

    def reveal(self, widget: QWidget) -> None:
        self.ensureVisible(0, widget.geometry().center().y(), 0, widget.height() // 2 + 1)

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() == QEvent.Type.Resize and self.size() != self._size:
            self.arrange(list(self._rooms), anew=True)
        return handled
