"""Where the groups of the middle column go. The items stay in sight, and what is above them scrolls."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from marcedit_cn.i18n import _
from marcedit_cn.ui.form.finding_box import FindingBox
from marcedit_cn.ui.form.item_form import ItemForm
from marcedit_cn.ui.form.number_card import NumberCard, name_fix
from marcedit_cn.ui.form.number_list import NumberList
from marcedit_cn.ui.form.panel import Panel, title_height
from marcedit_cn.ui.form.wrapped_label import WrappedLabel
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import EmptyState, Look, button, set_look

_SIDE = theme.GAP  # on the left. On the right, the margin is the scroll bar's room.
_RING = 3  # the room that a focus ring takes
_EMPTY_LINES = 12  # the height of what stands in for the card


class MiddleColumn(QWidget):
    def __init__(self, file: OpenFile, command: Callable[[str], None]) -> None:
        super().__init__()
        self.setMinimumWidth(300)
        self._scroller, self._column = QScrollArea(self), QWidget()
        self._scroller.setWidget(self._column)
        self._scroller.setFrameShape(QScrollArea.Shape.NoFrame)
        self._scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.card, self._blank = NumberCard(self._column, file), Panel(self._column)
        self.empty = EmptyState(self._blank)
        # Of the record as a whole. It comes after the card, so that its coming and going moves no cell.
        self.message = FindingBox(self._column, self, lambda finding: name_fix(file, finding))
        self._others, self._list_panel = WrappedLabel(self._column, "muted"), Panel(self._column)
        self._others.setText(_("Other numbers"))
        self._others.setFont(theme.bold_font())
        self.numbers = NumberList()
        self.numbers.setParent(self._list_panel)
        self.add = button(_("Add a field…"), partial(command, "add-field"), Look.QUIET)
        # For a record that has no number.
        self.offers = [
            button(_("Look it up…"), partial(command, "look-up")),
            button(_("Propose one…"), partial(command, "propose")),
        ]
        for each in (self.add, *self.offers):
            each.setParent(self._column)
        self.items = ItemForm(self, file)
        self._shape: object = None
        self._position = -1  # of the field that the card was last arranged for
        # These only grow while a record is worked on, so that nothing moves under the pointer.
        self._message_height = self._upper_height = 0

    def arrange(self, anew: bool = False) -> None:
        """It does nothing unless something that the arrangement depends on has changed."""
        card = None if self.card.isHidden() else self.card.shape()
        shape = card, self.numbers.numbers.rowCount(), len(self.items.positions), self.message.finding
        if not anew and shape == self._shape:
            return
        width = self.width() - _SIDE - theme.MARGIN
        if anew:
            self._upper_height = 0
        if anew or self.card.position != self._position:
            self._message_height = self.card.message.height_at(width - 2 * theme.MARGIN)
        self._shape, self._position = shape, self.card.position
        height = self._arrange_column(width)
        self._column.resize(width + _SIDE, height)
        self._upper_height = max(self._upper_height, height)
        least, most = self.items.heights(width)
        room = self.height() - theme.GAP // 2
        upper = min(self._upper_height, max(room - least, room // 2)) if least else self.height()
        self._scroller.setGeometry(0, 0, self.width(), upper)
        self.items.setGeometry(_SIDE, upper, width, min(most, room - upper))
        self.items.setVisible(bool(least))

    def _arrange_column(self, width: int) -> int:
        has_card = not self.card.isHidden()
        self._blank.setVisible(not has_card)
        set_look(self.add, Look.QUIET if has_card else Look.PRIMARY)
        for each in self.offers:
            each.setVisible(not has_card)
        top = self._arrange_card(width) if has_card else self._arrange_blank(width)
        if self.message.finding:
            self.message.setGeometry(_SIDE, top + theme.GAP, width, self.message.height_at(width))
            top = self.message.geometry().bottom() + 1
        self.message.setVisible(bool(self.message.finding))
        rows = self.numbers.needed_height()
        for widget in (self._others, self._list_panel):
            widget.setVisible(bool(rows))
        if has_card:
            add, title = self.add.sizeHint().width(), title_height()
            self._others.setGeometry(_SIDE + 2, top + 2, width - add - 2 * _RING, title)
            self.add.setGeometry(_SIDE + width - add - _RING, top + 4, add, title - 4)
            top += title + 2
        if rows:
            self._list_panel.setGeometry(_SIDE, top, width, rows + 2 * Panel.EDGE)
            self.numbers.setGeometry(self._list_panel.inside())
            top = self._list_panel.geometry().bottom() + 1
        return top + 2

    def _arrange_card(self, width: int) -> int:
        self.card.setGeometry(_SIDE, 0, width, self.card.arrange(width, self._message_height))
        return self.card.height()

    def _arrange_blank(self, width: int) -> int:
        """Words, and under them a row of buttons."""
        height, buttons = _EMPTY_LINES * theme.line_height(), [self.add, *self.offers]
        self._blank.setGeometry(_SIDE, 0, width, height)
        self.empty.setGeometry(0, 0, width, height * 2 // 3)
        sizes = [each.sizeHint() for each in buttons]
        left = _SIDE + max(width + theme.GAP - sum(size.width() + theme.GAP for size in sizes), 0) // 2
        for each, size in zip(buttons, sizes, strict=True):
            each.setGeometry(left, self.empty.height(), size.width(), size.height())
            left += size.width() + theme.GAP
        return height

    def scroll_to_top(self) -> None:
        self._scroller.verticalScrollBar().setValue(0)

    def reveal(self, widget: QWidget | None) -> None:
        if widget and self._column.isAncestorOf(widget):
            self._scroller.ensureWidgetVisible(widget, 0, theme.MARGIN)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.arrange(anew=True)
