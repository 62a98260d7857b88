"""The record's other numbers, a line each."""

from typing import Any, NamedTuple

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QAbstractItemView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.profiles.profile import FieldDefinition
from marcedit_cn.rules import RULES
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.number_parts import ShownNumber
from marcedit_cn.ui.form.subfield_model import in_words
from marcedit_cn.ui.form.wrapped_label import wrapped_size
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.clicks import ACTS_AT_ONCE
from marcedit_cn.ui.widgets.marks import Index, Marked, draw_marked
from marcedit_cn.ui.widgets.tables import DISPLAY, ROOT, SPOKEN, TOOLTIP, HeadedModel, Table
from marcedit_cn.ui.widgets.text import readable, tooltip, visible_value
from marcedit_cn.workflows.record_list.status import status_of

_MOST_ROWS = 8  # shown without scrolling


class NumberLine(NamedTuple):
    position: int
    field: Field
    definition: FieldDefinition
    findings: list[Finding]
    is_changed: bool = False

    def gravest(self) -> Finding | None:
        """Matters of style are only underlined."""
        weighty = (each for each in self.findings if each.is_problem or each.is_doubtful)
        return max(weighty, key=lambda each: status_of([each]), default=None)

    def number_and_remark(self) -> tuple[Marked, str]:
        """The remark says what it applies to; then its problem, or else its subject, or else the field."""
        number, finding = ShownNumber(self.field, self.definition), self.gravest()
        marked = number.marked(self.findings) if number.text else Marked(to_notation(self.field)[6:])
        about = number.words() or number.subject() or _(self.definition.label)
        remarks = [*number.applies_to(), *[_("Edited")] * self.is_changed]
        return marked, readable(" · ".join([*remarks, _(RULES[finding.rule].title) if finding else about]))


class NumberModel(HeadedModel):
    def __init__(self) -> None:
        super().__init__([_("Call number")])
        self.lines: list[NumberLine] = []

    def show(self, lines: list[NumberLine]) -> None:
        if lines != self.lines:
            self._refill(self.lines, lines)
            if lines:
                self.dataChanged.emit(self.index(0, 0), self.index(len(lines) - 1, 0))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.lines)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if not index.isValid() or role not in (DISPLAY, SPOKEN, TOOLTIP):
            return None
        line = self.lines[index.row()]
        text = f"{line.field.tag} {line.number_and_remark()[0].text}"
        if role == DISPLAY:
            return text
        words = "\n".join(
            [text, _(line.definition.label), line.number_and_remark()[1], *map(in_words, line.findings)]
        )
        return tooltip(words) if role == TOOLTIP else words


class _LinePainter(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model = index.model()
        assert isinstance(model, NumberModel)
        line, size = model.lines[index.row()], theme.line_height()
        (marked, remark), finding = line.number_and_remark(), line.gravest()
        rect, centred = (
            option.rect.adjusted(theme.MARGIN - 3, 0, -theme.GAP, 0),
            Qt.AlignmentFlag.AlignVCenter,
        )
        painter.save()
        if option.state & QStyle.StateFlag.State_MouseOver:
            painter.fillRect(option.rect, theme.colour("shade"))
        if index.row():
            painter.fillRect(rect.left(), rect.top(), rect.width(), 1, theme.colour("rule"))
        painter.setFont(theme.data_font(bold=True))
        painter.setPen(theme.colour("accent"))
        painter.drawText(rect, centred, line.field.tag)
        rect.setLeft(rect.left() + painter.fontMetrics().horizontalAdvance("000") + theme.MARGIN)
        painter.setPen(theme.colour("text"))
        draw_marked(painter, rect, marked, theme.data_font())
        width = wrapped_size(theme.data_font(), "".join(visible_value(marked.text))).width() + theme.MARGIN
        left = min(rect.left() + max(width, rect.width() * 2 // 5), rect.right() - size)
        if finding:
            theme.icon(finding.severity).paint(painter, QRect(left, rect.top(), size, rect.height()))
        rect.setLeft(left + size + 4)
        painter.setFont(option.font)
        painter.setPen(theme.colour(finding.severity if finding and finding.is_problem else "muted"))
        painter.drawText(
            rect, centred, option.fontMetrics.elidedText(remark, Qt.TextElideMode.ElideRight, rect.width())
        )
        painter.restore()


class NumberList(Table):
    """It takes no focus: a line opens as soon as an arrow or a click reaches it."""

    reached = Signal(int)  # the position of a field

    def __init__(self) -> None:
        self.numbers = numbers = NumberModel()
        super().__init__(_("Other numbers"), numbers, (0,))
        self.setItemDelegate(_LinePainter(self))
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setProperty("look", "bare")
        self.horizontalHeader().hide()
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.viewport().setProperty(ACTS_AT_ONCE, True)

    def needed_height(self) -> int:
        return min(self.numbers.rowCount(), _MOST_ROWS) * self.verticalHeader().defaultSectionSize()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (index := self.indexAt(event.position().toPoint())).isValid():
            self.reached.emit(self.numbers.lines[index.row()].position)
