"""How Qt's own controls look. The names after $ are a theme's colours."""

from string import Template

STYLE_SHEET = Template("""
QPushButton, QToolButton {
    background: $button; border: 1px solid $outline; border-radius: 5px; padding: 4px 12px;
}
QToolButton { padding: 3px 5px; }
QToolButton[autoRaise="true"], QPushButton[look="quiet"] {
    background: transparent; border-color: transparent;
}
QPushButton[look="quiet"] { color: $accent; padding: 4px 6px; }
QPushButton:hover, QToolButton:hover, QToolButton:checked, QPushButton:checked {
    background: $shade; border-color: $outline;
}
QPushButton:pressed, QToolButton:pressed { background: $selection; }
QPushButton[look="primary"], QPushButton:default {
    background: $accent; border-color: $accent; color: $on_accent;
}
QPushButton[look="primary"]:hover, QPushButton:default:hover { border-color: $text; }
QPushButton:disabled { background: transparent; border-color: $rule; color: $disabled; }
QPushButton[look="quiet"]:disabled { border-color: transparent; }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }

QLineEdit, Dropdown { background: $base; border: 1px solid $outline; border-radius: 5px; padding: 3px 6px; }
QAbstractSpinBox QLineEdit { border: none; padding: 0; }
Dropdown { combobox-popup: 0; }
Dropdown::drop-down { border: none; width: 18px; }
Dropdown[look="quiet"] { background: transparent; border-color: transparent; color: $muted; padding: 0 6px; }
Dropdown QAbstractItemView { border: 1px solid $border; }
Dropdown QAbstractItemView::item { padding: 3px 4px; }
Dropdown QAbstractItemView::item:selected { background: $selection; color: $selected_text; }
Dropdown:hover { border-color: $border; }

QAbstractItemView, QTextEdit, QPlainTextEdit { border: 1px solid $rule; }
QPlainTextEdit[look="typed"] {
    background: $base; border: 1px solid $outline; border-radius: 4px; padding: 1px 4px;
}
QPlainTextEdit[look="typed"]:focus { border: 2px solid $accent; padding: 0 3px; }
QPlainTextEdit[look="typed"][wraps="true"], QPlainTextEdit[look="typed"][wraps="true"]:focus {
    border: 1px solid $accent; border-radius: 2px; padding: 0 3px;
}
QTableView { gridline-color: $rule; }
*[look="bare"], QHeaderView { border: none; }
QHeaderView::section {
    background: $base; color: $muted; border: none; border-bottom: 1px solid $rule; padding: 3px 4px;
}
QHeaderView { background: $base; }

QScrollBar { background: transparent; border: none; }
QScrollBar:vertical { width: 12px; }
QScrollBar:horizontal { height: 12px; }
QScrollBar::handle { background: $outline; border-radius: 3px; margin: 3px; }
QScrollBar::handle:vertical { min-height: 28px; }
QScrollBar::handle:horizontal { min-width: 28px; }
QScrollBar::handle:hover { background: $border; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: transparent; }

QDialog QTabWidget::pane { border: none; border-top: 1px solid $rule; }
QTabBar { qproperty-drawBase: 0; }
QTabBar::tab { color: $muted; border: none; border-bottom: 2px solid transparent; padding: 6px 12px; }
QTabBar::tab:hover { color: $text; }
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTabBar::tab:selected:focus { background: $selection; }
QTabBar QToolButton[autoRaise="true"] { color: $muted; padding: 0; }

QToolBar { border: none; border-bottom: 1px solid $rule; padding: 2px 6px; spacing: 2px; }
QToolBar::separator { background: $rule; width: 1px; margin: 5px 6px; }
QMenuBar { background: $window; }
QMenuBar::item:selected { background: $selection; }
QSplitter::handle { background: $window; }
QSplitter::handle:hover { background: $rule; }
QStatusBar { color: $muted; }
""")
