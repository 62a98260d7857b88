"""The counts as a table. One heading at a time is open, with as many of its kinds as there is room for."""

from collections.abc import Mapping

from PySide6.QtCore import QItemSelectionModel, QModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from marcedit_cn.i18n import _, counted, number
from marcedit_cn.rules.registry import SEVERITY_NAMES
from marcedit_cn.ui.page.count_rows import MEANINGS, Count, headings, kinds_under
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import Look
from marcedit_cn.ui.widgets.marks import Index
from marcedit_cn.ui.widgets.tables import DESCRIPTION, DISPLAY, TOOLTIP, RowsModel, Table, TableRow
from marcedit_cn.ui.widgets.text import tooltip, visible
from marcedit_cn.workflows.record_list.facets import OF_FINDINGS, Facet, Topic
from marcedit_cn.workflows.record_list.triage import Triage

_LEAST_KINDS = 3  # shown even if the table must then scroll
_WAITING = (Topic.COPIES, Topic.UNFINISHED)
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def _row(count: Count) -> TableRow[Count | None]:
    words = visible(f"{count.facet.tag} {count.name}".strip())
    severity = _(SEVERITY_NAMES[count.severity]) if count.severity else ""
    return TableRow(
        count, (_("{name}: {parts}", name=words, parts=number(count.number)),), icon_words=severity
    )


class CountsModel(RowsModel[Count | None]):
    """A row with no count stands for the kinds that there is no room for."""

    def data(self, index: Index, role: int = DISPLAY) -> object:
        count = self.rows[index.row()].subject if index.isValid() else None
        if count and not count.facet.rule and role in (TOOLTIP, DESCRIPTION):
            meaning = _(MEANINGS[count.facet.topic])
            return tooltip(meaning) if role == TOOLTIP else meaning
        return super().data(index, role)


class _CountPainter(QStyledItemDelegate):
    def __init__(self, table: "CountTable") -> None:
        super().__init__(table)
        self._table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        count, size = self._table.counts.rows[index.row()].subject, theme.line_height()
        room = option.rect.adjusted(theme.GAP // 2, 0, -theme.GAP, 0)
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour("selection"))
            painter.drawRoundedRect(option.rect, theme.RADIUS, theme.RADIUS)
        if count:
            self._draw(painter, room, count)
        else:
            painter.setPen(theme.colour("accent"))
            painter.drawText(room.adjusted(size + theme.GAP // 2, 0, 0, 0), _LEFT, index.data())
        painter.restore()

    def _sign(self, count: Count) -> str:
        facet = count.facet
        if facet.rule:
            return count.severity or "tick"
        if facet.topic in OF_FINDINGS and count.number:
            return "down" if facet.topic is self._table.opened else "next"
        return "warning" if facet.topic in _WAITING and count.number else ""

    def _draw(self, painter: QPainter, room: QRect, count: Count) -> None:
        facet, size = count.facet, theme.line_height()
        font = theme.font(1, bold=not facet.rule and facet.topic in (Topic.PROBLEMS, *_WAITING))
        metrics, figure = QFontMetrics(font), number(count.number)
        painter.setFont(font)
        painter.setPen(theme.colour("text" if count.number else "muted"))
        painter.drawText(room, _RIGHT, figure)
        room.adjust(
            (size + theme.GAP // 2) * bool(facet.rule), 0, -metrics.horizontalAdvance(figure) - theme.GAP, 0
        )
        if sign := self._sign(count):
            theme.icon(sign).paint(painter, room.left(), room.top(), size - 2, room.height())
        room.adjust(size + theme.GAP // 2, 0, 0, 0)
        if facet.tag:
            painter.setPen(theme.colour("accent"))
            painter.drawText(room, _LEFT, visible(facet.tag))
            room.adjust(metrics.horizontalAdvance(visible(facet.tag)) + theme.GAP, 0, 0, 0)
        painter.setPen(theme.colour("text"))
        painter.drawText(
            room, _LEFT, metrics.elidedText(count.name, Qt.TextElideMode.ElideRight, room.width())
        )


class CountTable(Table):
    facet_chosen = Signal(object)

    def __init__(self) -> None:
        self.counts = CountsModel(_("Counts"))
        super().__init__(_("Counts"), self.counts, (0,))
        self.facet, self.opened = Facet(), Topic.PROBLEMS
        self._triage, self._records = Triage([]), dict[Topic, int]()
        self._in_full = self._arranging = False
        self.setProperty("look", Look.BARE.value)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().hide()
        self.setItemDelegate(_CountPainter(self))
        self.selectionModel().currentRowChanged.connect(self._row_reached)

    @property
    def count(self) -> Count | None:
        """The one that is chosen."""
        counts = (row.subject for row in self.counts.rows)
        return next((each for each in counts if each and each.facet == self.facet), None)

    def show_counts(self, triage: Triage, records: Mapping[Topic, int]) -> None:
        self._triage, self._records = triage, dict(records)
        self._arrange()

    def show_facet(self, facet: Facet) -> None:
        self.facet = facet
        if facet.topic in OF_FINDINGS and facet.topic is not self.opened:
            self.opened, self._in_full = facet.topic, False
        self._arrange()

    def _kind_rows(self, heading: Facet, room: int) -> list[TableRow[Count | None]]:
        kinds = kinds_under(self._triage, heading, self.facet)
        room = max(room, _LEAST_KINDS + 1)
        if self._in_full or len(kinds) <= room:
            return list(map(_row, kinds))
        shown = kinds[: room - 1]
        shown[-1:] = [each for each in kinds[room - 1 :] if each.facet == self.facet] or shown[-1:]
        more = counted("{n} more kind…", "{n} more kinds…", len(kinds) - len(shown))
        return [*map(_row, shown), TableRow(None, (more,))]

    def _arrange(self) -> None:
        if not self._records:
            return
        tops, rows = headings(self._triage, self._records, self.facet), []
        room = self.viewport().height() // self.verticalHeader().defaultSectionSize() - len(tops)
        for heading in tops:
            rows.append(_row(heading))
            rows += self._kind_rows(heading.facet, room) if heading.facet.topic is self.opened else ()
        self._arranging = True
        if rows != self.counts.rows:
            self.counts.show(rows)
        at = next(at for at, row in enumerate(rows) if row.subject and row.subject.facet == self.facet)
        if at != self.currentIndex().row() or not self.selectionModel().isRowSelected(at):
            self.selectionModel().setCurrentIndex(
                self.counts.index(at, 0), QItemSelectionModel.SelectionFlag.ClearAndSelect
            )
        self._arranging = False

    def _choose_row(self, row: int) -> None:
        if count := self.counts.rows[row].subject:
            self.facet_chosen.emit(count.facet)
        else:
            self._in_full = True
            self._arrange()

    def _row_reached(self, current: QModelIndex) -> None:
        """An arrow key goes on through the kinds that were out of sight."""
        if current.isValid() and not self._arranging:
            row = current.row()
            if not self.counts.rows[row].subject:
                self._choose_row(row)
            self._choose_row(row)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        self._arrange()  # Qt selects the row that it went to, which may have moved since

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Rows move as a heading opens, so only the press counts. On the chosen row, it lists afresh."""
        if (index := self.indexAt(event.position().toPoint())).isValid():
            self._choose_row(index.row())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pass

    mouseReleaseEvent = mouseDoubleClickEvent = mouseMoveEvent

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()
