"""Small widgets that several panels use."""

from collections.abc import Callable, Iterable
from enum import StrEnum

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import (
    QAccessible,
    QAccessibleAnnouncementEvent,
    QAccessibleEvent,
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QPalette,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QComboBox,
    QLabel,
    QPushButton,
    QSizePolicy,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionComboBox,
    QWidget,
)

from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.text import tooltip


def plain_label(text: str = "", wrap: bool = False) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    label.setText(text)
    return label


class Look(StrEnum):
    """The values of the property by which the style sheet knows a widget."""

    PLAIN = "plain"
    PRIMARY = "primary"  # the one button that is likeliest to be wanted
    QUIET = "quiet"
    BARE = "bare"  # a table or a text with no frame


def set_look(widget: QWidget, look: Look) -> None:
    """For a widget that has been shown in another."""
    if widget.property("look") != look.value:
        widget.setProperty("look", look.value)
        widget.style().polish(widget)


def button(text: str, action: Callable[[], object], look: Look = Look.PLAIN) -> QPushButton:
    made = QPushButton(text)
    made.setProperty("look", look.value)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: action())
    return made


def holds_focus(widget: QWidget) -> bool:
    """Whether the window's focus is in the widget, even if another window is active."""
    focus = widget.window().focusWidget()
    return focus is not None and widget.isAncestorOf(focus)


def announce(widget: QWidget, message: str) -> None:
    """Have a screen reader say something without moving the focus."""
    if message and QAccessible.isActive():
        QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(widget, message))


def announce_focus(widget: QWidget) -> None:
    """For one that has kept the focus but now stands for something else, which a screen reader would miss."""
    if widget.hasFocus() and QAccessible.isActive():
        QAccessible.updateAccessibility(QAccessibleEvent(widget, QAccessible.Event.Focus))


class ElidedLabel(QWidget):
    """Text that keeps its height, and takes no width from its neighbours, whatever it says."""

    def __init__(self, lines: int = 1, muted: bool = False) -> None:
        super().__init__()
        self._lines, self._text = lines, ""
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        if muted:
            self.setForegroundRole(QPalette.ColorRole.PlaceholderText)

    def show_text(self, text: str, tip: str = "") -> None:
        """Unlike a label's, this does not make the whole window lay itself out again."""
        if text != self._text:
            self._text = text
            self.setAccessibleName(text)
            self.update()
        self.setToolTip(tooltip(tip or text))

    def text(self) -> str:
        return self._text

    def sizeHint(self) -> QSize:
        return QSize(40, self.fontMetrics().lineSpacing() * self._lines + 2)

    minimumSizeHint = sizeHint

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics, flags = self.fontMetrics(), Qt.AlignmentFlag.AlignVCenter.value
        flags |= Qt.TextFlag.TextWordWrap.value if self._lines > 1 else 0
        # Wrapping wastes part of each line, so shorten the text until it really fits.
        for room in range(self.width() * self._lines, self.width() - 21, -20):
            text = metrics.elidedText(self._text, Qt.TextElideMode.ElideRight, room)
            if self._lines == 1 or metrics.boundingRect(self.rect(), flags, text).height() <= self.height():
                break
        with QPainter(self) as painter:
            painter.setPen(self.palette().color(self.foregroundRole()))
            painter.drawText(self.rect(), flags, text)


class EmptyState(QWidget):
    """Says, in the middle of a panel that has nothing to show, why that is and what can be done."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.heading = self.advice = ""

    def show_words(self, heading: str, advice: str = "") -> None:
        self.heading, self.advice = heading, advice
        self.setAccessibleName(f"{heading} {advice}".strip())
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        room = self.rect().adjusted(theme.MARGIN, 0, -theme.MARGIN, 0)
        centred = Qt.AlignmentFlag.AlignHCenter.value | Qt.TextFlag.TextWordWrap.value
        above, below = QRect(room), QRect(room)
        above.setBottom(room.center().y() - theme.GAP)
        below.setTop(room.center().y())
        with QPainter(self) as painter:
            painter.setPen(theme.colour("muted"))
            painter.drawText(below, centred, self.advice)
            painter.setFont(theme.font(1.2, bold=True))
            painter.setPen(theme.colour("text"))
            painter.drawText(above, centred | Qt.AlignmentFlag.AlignBottom.value, self.heading)


class Dropdown(QComboBox):
    """A dropdown of (value, text) pairs, which may be narrower than its longest text."""

    def __init__(self, name: str, pairs: Iterable[tuple[str, str]] = (), width: int = 0) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setAccessibleDescription(name)  # on Linux, Qt names a dropdown by its value
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(24)
        self.setItemDelegate(QStyledItemDelegate(self))  # a dropdown's own heeds no style sheet
        if width:
            self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            self.setMinimumContentsLength(width)
        self.pairs: list[tuple[str, str]] = []
        self.offer(pairs)

    def offer(self, pairs: Iterable[tuple[str, str]], chosen: str | None = None) -> None:
        pairs, chosen = list(pairs), self.value() if chosen is None else chosen
        if pairs != self.pairs:
            self.pairs = pairs
            self.clear()
            self.addItems([text for _value, text in pairs])
        self.choose(chosen)

    def values(self) -> list[str]:
        return [value for value, _text in self.pairs]

    def value(self) -> str:
        return self.pairs[self.currentIndex()][0] if 0 <= self.currentIndex() < len(self.pairs) else ""

    def choose(self, value: str) -> None:
        self.setCurrentIndex(self.values().index(value) if value in self.values() else 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Qt would cut a long text off in the middle of a letter."""
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        room = self.width() - 28 - (0 if option.currentIcon.isNull() else option.iconSize.width() + 4)
        option.currentText = self.fontMetrics().elidedText(
            option.currentText, Qt.TextElideMode.ElideRight, room
        )
        with QPainter(self) as painter:
            self.style().drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option, painter, self)
            self.style().drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option, painter, self)
            theme.icon("down").paint(painter, QRect(self.width() - 19, 0, 14, self.height()))

    def showPopup(self) -> None:
        self.view().setAccessibleName(self.accessibleName())
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 900))
        super().showPopup()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The key of a command that is disabled here must not be taken as a search for an entry."""
        held = event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
        if event.text() and held.value.bit_count() == 1:  # Windows reports AltGr as both
            event.ignore()
        elif held == Qt.KeyboardModifier.AltModifier and event.key() == Qt.Key.Key_Up:
            event.ignore()  # Qt would choose the entry above
        else:
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past a dropdown must not change a record
