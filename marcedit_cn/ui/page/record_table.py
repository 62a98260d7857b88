"""The record list as it is drawn: a line for the number, one for the title, and one for a match."""

from PySide6.QtCore import QEvent, QRect, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from marcedit_cn.i18n import _
from marcedit_cn.ui.page.record_list import RecordListModel, Summary
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import EmptyState
from marcedit_cn.ui.widgets.first_key import FirstKey
from marcedit_cn.ui.widgets.marks import Index
from marcedit_cn.ui.widgets.tables import Table
from marcedit_cn.ui.widgets.text_box import typed_text

_PADDING = 3
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignAbsolute
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class _RowPainter(QStyledItemDelegate):
    def __init__(self, table: Table, model: RecordListModel) -> None:
        super().__init__(table)
        self._model = model
        self.restyle()

    def restyle(self) -> None:
        """A row is drawn too often to look these up each time."""
        self._plain, self._small, self._data = (
            (font, QFontMetrics(font)) for font in (theme.font(1), theme.font(0.9), theme.data_font())
        )
        self.line = max(self._plain[1].height(), self._data[1].height())

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        row, rect, selected = (
            self._model.summary(index.row()),
            option.rect,
            option.state & QStyle.StateFlag.State_Selected,
        )
        painter.save()
        if selected:
            painter.fillRect(rect, theme.colour("selection"))
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.fillRect(QRect(rect.left(), rect.top(), _PADDING, rect.height()), theme.colour("accent"))
        painter.fillRect(QRect(rect.left(), rect.bottom(), rect.width(), 1), theme.colour("rule"))
        room = QRect(rect.left() + theme.GAP, rect.top() + _PADDING, rect.width() - 2 * theme.GAP, self.line)
        if row.severity:
            theme.icon(row.severity).paint(painter, room.left(), room.top(), self.line - 2, self.line)
        room.adjust(self.line + theme.GAP // 2, 0, 0, 0)
        self._draw(painter, room, row, "text" if selected else "muted")
        painter.restore()

    def _draw(self, painter: QPainter, room: QRect, row: Summary, quiet: str) -> None:
        top, middle = QRect(room), room.translated(0, self.line)
        self._aside(painter, top, row.record_number, quiet)
        self._aside(painter, top, row.tags, row.severity)
        if row.number:
            self._write(painter, top, row.number, self._data, "text")
        else:
            self._write(painter, top, _("No call number"), self._small, quiet)
        self._aside(painter, middle, row.state, "accent")
        self._write(painter, middle, row.title, self._plain, quiet)
        self._write(painter, room.translated(0, 2 * self.line), row.match, self._small, "accent")

    def _aside(self, painter: QPainter, room: QRect, text: str, colour: str) -> None:
        """At the right. It takes its width from `room`."""
        if text:
            font, metrics = self._small
            painter.setFont(font)
            painter.setPen(theme.colour(colour))
            painter.drawText(room, _RIGHT, text)
            room.adjust(0, 0, -metrics.horizontalAdvance(text) - theme.GAP, 0)

    @staticmethod
    def _write(
        painter: QPainter, room: QRect, text: str, face: tuple[QFont, QFontMetrics], colour: str
    ) -> None:
        if text:
            painter.setFont(face[0])
            painter.setPen(theme.colour(colour))
            painter.drawText(room, _LEFT, face[1].elidedText(text, Qt.TextElideMode.ElideRight, room.width()))


class RecordTable(Table):
    typed = Signal(str)  # a character, with which a search begins

    def __init__(self, model: RecordListModel) -> None:
        super().__init__(_("Records"), model, (0,))
        self._list, self._painter = model, _RowPainter(self, model)
        self.empty = EmptyState(self.viewport())
        self.empty.hide()
        self.setItemDelegate(self._painter)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().hide()
        model.modelReset.connect(self._fit_rows)
        FirstKey(self, lambda event: self.typed.emit(event.commitString()))
        self._fit_rows()

    def _fit_rows(self) -> None:
        lines = 3 if self._list.query.text else 2
        self.verticalHeader().setDefaultSectionSize(self._painter.line * lines + 2 * _PADDING + 1)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange and hasattr(self, "_painter"):
            self._painter.restyle()
            self._fit_rows()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.empty.resize(self.viewport().size())
        if 0 <= self.visualRect(self.currentIndex()).top() < event.oldSize().height():
            self.scrollTo(self.currentIndex())  # a bar that comes up must not cover the current record

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """So that one book after another can be scanned."""
        if typed_text(event).strip():
            self.typed.emit(event.text())
        else:
            super().keyPressEvent(event)
