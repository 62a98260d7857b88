"""The choices of what a label says."""

from functools import partial

from PySide6.QtCore import QRegularExpression, Qt, Signal
from PySide6.QtGui import QKeySequence, QRegularExpressionValidator
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from marcedit_cn import system
from marcedit_cn.i18n import _, later
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.ui.widgets.controls import Dropdown, button, plain_label
from marcedit_cn.ui.widgets.dialog import add_row
from marcedit_cn.workflows.labels.options import ORDERS, PARTS, Content

_ORDER_NAMES = {
    **{scheme.id: scheme.name for scheme in SCHEMES.values() if scheme.label_tags},
    "canadian": later("Canadian"),
}
_PART_NAMES = {
    "library": later("Library"),
    "location": later("Location"),
    "prefix": later("Prefix"),
    "number": later("Call number"),
    "volume": later("Volume"),
    "copy": later("Copy number"),
    "suffix": later("Suffix"),
}
_PART = Qt.ItemDataRole.UserRole


class ContentForm(QWidget):
    changed = Signal()

    def __init__(self, content: Content) -> None:
        super().__init__()
        named = ((name, _(text)) for name, text in _ORDER_NAMES.items())
        self.order = Dropdown("", [("", _("NAL, then any number")), *named, ("own", _("Your own"))])
        self.tags = QLineEdit(" ".join(content.tags), placeholderText=" ".join(ORDERS["nal"]) + " …")
        self.tags.setValidator(
            QRegularExpressionValidator(QRegularExpression(r"([0-9A-Za-z]{3}[ ,]+)*[0-9A-Za-z]{0,3}"))
        )
        self.own_number = QCheckBox(_("A copy's own number comes first"))
        self.skip_lost = QCheckBox(_("Leave out lost and withdrawn copies"))
        self.first_copy = QCheckBox(_("Print the number of copy 1"))
        self.volume_caption, self.copy_caption = map(
            QLineEdit, (content.volume_caption, content.copy_caption)
        )
        form = QFormLayout()
        add_row(form, _("Order of tags"), self.order)
        add_row(form, _("Tags"), self.tags)
        for name in ("own_number", "skip_lost", "first_copy"):
            (box := getattr(self, name)).setChecked(getattr(content, name))
            form.addRow(box)
            box.toggled.connect(self.changed)
        add_row(form, _("Before a volume"), self.volume_caption)
        add_row(form, _("Before a copy"), self.copy_caption)
        for edit in (self.tags, self.volume_caption, self.copy_caption):
            edit.textChanged.connect(self.changed)
        self.order.activated.connect(self._use_order)
        self.tags.textEdited.connect(self._name_order)
        layout = QHBoxLayout(self)
        layout.addLayout(form, 3)
        layout.addLayout(self._parts_column(content.parts), 2)
        self._name_order()

    def _parts_column(self, chosen: tuple[str, ...]) -> QVBoxLayout:
        self.parts = QListWidget()
        self.parts.setAccessibleName(_("Parts, from top to bottom"))
        order = list(chosen)
        for at, part in enumerate(PARTS):
            if part not in order:
                order.insert(at, part)
        for part in order:
            item = QListWidgetItem(_(_PART_NAMES[part]), self.parts)
            item.setData(_PART, part)
            item.setCheckState(Qt.CheckState.Checked if part in chosen else Qt.CheckState.Unchecked)
            if part == "number":
                item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsUserCheckable)
        self.parts.setCurrentRow(0)
        self.parts.itemChanged.connect(self.changed)
        column, row = QVBoxLayout(), QHBoxLayout()
        for text, keys, step in ((_("Higher"), "Alt+Up", -1), (_("Lower"), "Alt+Down", 1)):
            row.addWidget(mover := button(text, partial(self._move, step)))
            action = self.parts.addAction(text, QKeySequence(system.default_keys(keys)))
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            action.triggered.connect(mover.click)
        column.addWidget(plain_label(_("{label}:", label=self.parts.accessibleName()), wrap=True))
        column.addWidget(self.parts)
        column.addLayout(row)
        return column

    def _move(self, step: int) -> None:
        at = self.parts.currentRow()
        if 0 <= at + step < self.parts.count():
            self.parts.insertItem(at + step, self.parts.takeItem(at))
            self.parts.setCurrentRow(at + step)
            self.changed.emit()

    def _use_order(self) -> None:
        if self.order.value() != "own":
            self.tags.setText(" ".join(ORDERS.get(self.order.value(), ())))

    def _name_order(self) -> None:
        names = {tags: name for name, tags in ORDERS.items()} | {(): ""}
        self.order.choose(names.get(self.content().tags, "own"))

    def content(self) -> Content:
        items = map(self.parts.item, range(self.parts.count()))
        return Content(
            tags=tuple(tag for tag in self.tags.text().replace(",", " ").split() if len(tag) == 3),
            own_number=self.own_number.isChecked(),
            parts=tuple(item.data(_PART) for item in items if item.checkState() == Qt.CheckState.Checked),
            skip_lost=self.skip_lost.isChecked(),
            first_copy=self.first_copy.isChecked(),
            volume_caption=self.volume_caption.text(),
            copy_caption=self.copy_caption.text(),
        )
