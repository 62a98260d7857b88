"""Where the groups of the middle column go. The items stay in sight, and what is above them scrolls."""

from collections.abc import Callable, Collection
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.ui.form.field_form import FieldForm
from marcedit_cn.ui.form.finding_box import FindingBox
from marcedit_cn.ui.form.item_form import ItemForm
from marcedit_cn.ui.form.number_card import NumberCard, name_fix
from marcedit_cn.ui.form.number_list import NumberLine, NumberList
from marcedit_cn.ui.form.panel import Panel, title_height
from marcedit_cn.ui.form.wrapped_label import WrappedLabel
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import EmptyState, Look, button, holds_focus, set_look

_SIDE = theme.GAP  # on the left. On the right, the margin is the scroll bar's room.
_RING = 3  # the room that a focus ring takes
_EMPTY_LINES = 12  # the height of what stands in for the card


class MiddleColumn(QWidget):
    def __init__(self, file: OpenFile, command: Callable[[str], None]) -> None:
        super().__init__()
        self._file = file
        self.positions: list[int] = []  # of all the record's call-number fields
        self.formed: list[int] = []  # of those that are not items
        self._panel: Panel | None = None  # that stands in for the card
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
        self._others.setText(_("Other numbers") + "  ↑↓")
        self._others.setFont(theme.bold_font())
        self.numbers = NumberList()
        self.numbers.setParent(self._list_panel)
        self.add = button(_("Add a field…"), partial(command, "add-field"), Look.QUIET)
        self.add_subfield = button(_("Add a subfield…"), self._offer_subfields, Look.QUIET)
        self.add_subfield.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # Ctrl+D does the same
        # For a record that has no number.
        self.offers = [
            button(_("Look it up…"), partial(command, "look-up")),
            button(_("Propose one…"), partial(command, "propose")),
        ]
        for each in (self.add_subfield, self.add, *self.offers):
            each.setParent(self._column)
        self.items = ItemForm(self, file)
        self._shape: object = None
        self._position = -1  # of the field that the card was last arranged for
        # These only grow while a record is worked on, so that nothing moves under the pointer.
        self._message_height = self._upper_height = 0

    @property
    def form(self) -> FieldForm | None:
        """That of the field in hand. An item has none."""
        return self.card.form if self.card.position in self.formed else None

    @property
    def holder(self) -> FieldForm | ItemForm | None:
        """Where the field in hand is edited."""
        return self.form or (self.items if self.items.positions else None)

    def _offer_subfields(self) -> None:
        self.card.form.offer_subfields(self.add_subfield)

    def show_fields(self, lines: Collection[str], moved: bool) -> None:
        """`lines` are the tags that are edited as one line."""
        record, profile, cursor, card = self._file.record, self._file.profile, self._file.cursor, self.card
        if moved:
            self._scroller.verticalScrollBar().setValue(0)
        self.positions = record.positions(profile.tags)
        self.formed = [at for at in self.positions if record.tags[at] not in profile.item_tags]
        for each in (self.add_subfield, self.add, *self.offers):
            each.setEnabled(not record.locked)
        self.items.show_items(record.positions(profile.item_tags), moved)
        if cursor:
            card.show_field(cursor.position, record.tags[cursor.position] in lines)
        else:
            card.clear()
        card.form.setVisible(bool(self.form))
        self.numbers.numbers.show([self._line_of(at) for at in self.formed if at != card.position])
        self.arrange(anew=moved)

    def _line_of(self, position: int) -> NumberLine:
        file, field = self._file, self._file.record.field(position)
        findings = [each for each in file.findings if each.position == position]
        return NumberLine(
            position, field, file.profile.fields[field.tag], findings, position in file.changed_fields
        )

    @property
    def proposed(self) -> Field | None:
        return self._panel.proposed if self._panel else None

    def show_panel(self, panel: Panel) -> None:
        self.close_panel()
        self._panel = panel
        panel.setParent(self._column)
        panel.installEventFilter(self)
        panel.show()
        panel.setFocus()
        self.arrange(anew=True)

    def close_panel(self) -> bool:
        """Whether there was one, and it had the focus."""
        if not (panel := self._panel):
            return False
        self._panel, had_focus = None, holds_focus(panel)
        self.arrange(anew=True)
        panel.hide()
        panel.deleteLater()
        return had_focus

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is self._panel and event.type() == QEvent.Type.LayoutRequest:
            self.arrange(anew=True)
        return False

    def arrange(self, anew: bool = False) -> None:
        """It does nothing unless something that the arrangement depends on has changed."""
        card = self.card.shape() if self.card.position >= 0 else None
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
        has_card = self.card.position >= 0 or bool(self._panel)
        self.card.setVisible(has_card and not self._panel)
        self._blank.setVisible(not has_card)
        self.add_subfield.setVisible(bool(self.form) and not self._panel)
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
            left, title = _SIDE + width, title_height()
            for each in (self.add, self.add_subfield):
                left -= (size := min(each.sizeHint().width(), width // 3)) + _RING
                each.setGeometry(left, top + 4, size, title - 4)
            self._others.setGeometry(_SIDE + 2, top + 2, left - _SIDE - _RING, title)
            top += title + 2
        if rows:
            self._list_panel.setGeometry(_SIDE, top, width, rows + 2 * Panel.EDGE)
            self.numbers.setGeometry(self._list_panel.inside())
            top = self._list_panel.geometry().bottom() + 1
        return top + 2

    def _arrange_card(self, width: int) -> int:
        if panel := self._panel:
            panel.setGeometry(_SIDE, 0, width, max(panel.heightForWidth(width), panel.sizeHint().height()))
            return panel.height()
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

    def reveal(self, widget: QWidget | None) -> None:
        if widget and self._column.isAncestorOf(widget):
            self._scroller.ensureWidgetVisible(widget, 0, theme.MARGIN)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.arrange(anew=True)
