"""Colours, fonts and zoom."""

from functools import cache
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QFontMetrics, QIcon, QPainter, QPalette, QPen, QPixmap
from PySide6.QtWidgets import QApplication, QToolTip

from marcedit_cn.ui.widgets.style_sheet import STYLE_SHEET

# In pixels: between neighbours, round a group, and of a group's corners.
GAP, MARGIN, RADIUS = 8, 12, 6


class Theme(NamedTuple):
    window: str
    base: str
    stripe: str
    button: str
    text: str
    muted: str
    disabled: str
    border: str  # of what must stand out, such as an empty tick box
    outline: str  # of a control
    rule: str  # a hairline between things
    selection: str
    selected_text: str
    accent: str  # tags, links, the focus ring, and the button to press
    on_accent: str
    shade: str  # a tint of the accent
    error: str
    warning: str
    hint: str
    good: str
    error_ground: str
    warning_ground: str
    removed: str  # behind text
    added: str


THEMES = {
    "light": Theme(
        window="#f3f4f6",
        base="#ffffff",
        stripe="#f7f8fa",
        button="#ffffff",
        text="#1b1d21",
        muted="#565c66",
        disabled="#8b919b",
        border="#80868f",
        outline="#bcc2cb",
        rule="#dfe2e7",
        selection="#d3e3fb",
        selected_text="#101214",
        accent="#1a5bb8",
        on_accent="#ffffff",
        shade="#eaf1fc",
        error="#b3261e",
        warning="#8a5200",
        hint="#3b5f8a",
        good="#1c6b37",
        error_ground="#fdeeec",
        warning_ground="#fff5dc",
        removed="#ffd4cf",
        added="#c4efc9",
    ),
    "dark": Theme(
        window="#191b1f",
        base="#23262b",
        stripe="#282b31",
        button="#30343b",
        text="#eceef1",
        muted="#aeb4bd",
        disabled="#7a808a",
        border="#858b95",
        outline="#535963",
        rule="#373b43",
        selection="#2d4d7c",
        selected_text="#ffffff",
        accent="#8ebcff",
        on_accent="#0e1a2d",
        shade="#28354a",
        error="#ff9186",
        warning="#f2c063",
        hint="#a5c3e8",
        good="#86d39d",
        error_ground="#40292a",
        warning_ground="#3a3323",
        removed="#6e2a25",
        added="#1f5229",
    ),
    "contrast": Theme(
        window="#000000",
        base="#000000",
        stripe="#000000",
        button="#000000",
        text="#ffffff",
        muted="#ffffff",
        disabled="#909090",
        border="#ffffff",
        outline="#ffffff",
        rule="#b0b0b0",
        selection="#0b3cc1",
        selected_text="#ffffff",
        accent="#ffff00",
        on_accent="#000000",
        shade="#0a2470",
        error="#ff9e9e",
        warning="#ffd75e",
        hint="#7ff3ff",
        good="#8dff9e",
        error_ground="#3d0000",
        warning_ground="#332600",
        removed="#7a0000",
        added="#004d00",
    ),
}
# Fusion derives its outlines from the window colour, and black gives it none.
_OUTLINES = """
QAbstractSpinBox, QMenu { border: 1px solid white; }
QMenu::item:selected { background: #0b3cc1; }
"""
# In each of these, 1, l and I differ, and so do 0 and O.
_DATA_FAMILIES = [
    "Cascadia Mono",
    "Consolas",
    "Menlo",
    "DejaVu Sans Mono",
    "Noto Sans Mono",
    "Liberation Mono",
]

current = THEMES["light"]


@cache
def _system_size() -> float:
    size = QFontDatabase.systemFont(QFontDatabase.SystemFont.GeneralFont).pointSizeF()
    return max(size, 9.0)


def _system_theme() -> str:
    hints = QApplication.styleHints()
    if hasattr(hints, "accessibility") and hints.accessibility().contrastPreference().name == "HighContrast":
        return "contrast"
    return "dark" if hints.colorScheme() == Qt.ColorScheme.Dark else "light"


def apply(name: str, zoom: int) -> None:
    global current
    name = name if name in THEMES else _system_theme()
    current = THEMES[name]
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    if not application.property("styled"):
        application.setProperty("styled", True)
        application.setStyle("Fusion")
    palette = _palette(current)
    application.setPalette(palette)
    QToolTip.setPalette(palette)
    lettering = application.font()
    lettering.setPointSizeF(_system_size() * zoom / 100)
    application.setFont(lettering)
    # Last, since a styled widget takes up a new font or palette only when it is styled again.
    application.setStyleSheet(STYLE_SHEET.substitute(current._asdict()) + _OUTLINES * (name == "contrast"))


def _palette(theme: Theme) -> QPalette:
    palette, role = QPalette(QColor(theme.button), QColor(theme.window)), QPalette.ColorRole
    for colour, roles in (
        (theme.base, (role.Base, role.ToolTipBase)),
        (theme.stripe, (role.AlternateBase,)),
        (theme.text, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.border, (role.Mid,)),
        (theme.selection, (role.Highlight,)),
        (theme.selected_text, (role.HighlightedText,)),
        (theme.accent, (role.Link, role.LinkVisited, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.disabled))
    return palette


def dialog_style() -> str:
    """On a dark ground, Fusion's empty tick box cannot be seen."""
    boxes = "QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked"
    return "" if current is THEMES["light"] else f"{boxes} {{ border: 1px solid {current.border}; }}"


def colour(name: str) -> QColor:
    return QColor(getattr(current, name))


def font(scale: float = 1, bold: bool = False) -> QFont:
    """At the present zoom."""
    made = QApplication.font()
    made.setPointSizeF(made.pointSizeF() * scale)
    made.setBold(bold)
    return made


def data_font(bold: bool = False, scale: float = 1) -> QFont:
    return QFont(_data_font(QApplication.font().pointSizeF() * scale, bold))


@cache
def _data_font(size: float, bold: bool) -> QFont:
    font = QFont(_DATA_FAMILIES)
    font.setStyleHint(QFont.StyleHint.Monospace)
    font.setPointSizeF(size * 1.05)
    font.setBold(bold)
    return font


def line_height() -> int:
    """Just after a zoom, a widget's own font is still the old one."""
    return QFontMetrics(QApplication.font()).height()


def bold_font() -> QFont:
    """Only the weight is set, so that it follows the zoom."""
    font = QFont()
    font.setBold(True)
    return font


def _through(*points: tuple[float, float]) -> list[tuple[float, float, float, float]]:
    return [(*start, *end) for start, end in pairwise(points)]


# Strokes on a 32-unit square. Each severity has a shape of its own as well as a colour.
_STROKES: dict[str, list[tuple[float, float, float, float]]] = {
    "error": [(11, 11, 21, 21), (21, 11, 11, 21)],
    "warning": [(16, 12, 16, 19), (16, 24.5, 16, 24.6)],
    "hint": [(16, 15, 16, 22), (16, 9.5, 16, 9.6)],
    "down": [(8, 12, 16, 20), (16, 20, 24, 12)],
    "previous": [(20, 8, 12, 16), (12, 16, 20, 24)],
    "next": [(12, 8, 20, 16), (20, 16, 12, 24)],
    "delete": [(9, 9, 23, 23), (23, 9, 9, 23)],
    "open": _through((4, 26), (4, 7), (12, 7), (15, 11), (25, 11), (25, 15))
    + _through((4, 26), (9, 16), (29, 16), (24, 26), (4, 26)),
    "save": _through((5, 5), (22, 5), (27, 10), (27, 27), (5, 27), (5, 5))
    + _through((11, 27), (11, 18), (21, 18), (21, 27))
    + _through((11, 11), (18, 11)),
    "undo": _through((12, 6), (5, 13), (12, 20)) + _through((5, 13), (21, 13), (26, 17), (26, 22), (21, 26)),
    "redo": _through((20, 6), (27, 13), (20, 20)) + _through((27, 13), (11, 13), (6, 17), (6, 22), (11, 26)),
    "list": [(start, y, end, y) for y in (8, 16, 24) for start, end in ((5, 6), (13, 27))],
    "same": [(7, 12, 25, 12), (7, 21, 25, 21)],
    "tick": _through((6, 17), (13, 24), (26, 8)),
    "good": _through((6, 17), (13, 24), (26, 8)),
}


def icon(name: str) -> QIcon:
    return _icon(name, current)


@cache
def _icon(name: str, theme: Theme) -> QIcon:
    pixmap = QPixmap(64, 64)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(2, 2)
        ink = QColor(getattr(theme, name, theme.text))
        painter.setPen(QPen(ink, 2.5))
        if name in ("error", "warning"):
            painter.setBrush(ink)
            ink = QColor(theme.base)
        if name == "warning":
            painter.drawPolygon([QPointF(16, 3), QPointF(30, 28), QPointF(2, 28)])
        elif name in ("error", "hint"):
            painter.drawEllipse(QRectF(3, 3, 26, 26))
        painter.setPen(QPen(ink, 3.4, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))
        for x1, y1, x2, y2 in _STROKES[name]:
            painter.drawLine(QPointF(x1, y1), QPointF(x2, y2))
    drawn = QIcon(pixmap)
    drawn.addPixmap(pixmap, QIcon.Mode.Selected)
    return drawn
