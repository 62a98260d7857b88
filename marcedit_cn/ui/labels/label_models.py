"""The labels about to be printed, with the user's ticks and corrections; and the copies that get none."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import Qt

from marcedit_cn.i18n import _
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.marks import Index
from marcedit_cn.ui.widgets.tables import (
    CHECK,
    DESCRIPTION,
    EDIT,
    FONT,
    ICON,
    ROOT,
    TOOLTIP,
    HeadedModel,
    cell_data,
)
from marcedit_cn.ui.widgets.text import tooltip
from marcedit_cn.workflows.labels.label import Label, Skipped

Titles = Callable[[int], str]  # a record's title, read only for the rows that are seen
Key = tuple[int, int | str]


def _key(label: Label) -> Key:
    """A typed number is known by its text, since another may be typed in its place."""
    return label.record, label.position if label.tag else "".join(label.lines).replace(" ", "")


class LabelModel(HeadedModel):
    """Ticks and corrections belong to the copy, so they outlast a change of options or of records."""

    def __init__(self, titles: Titles) -> None:
        super().__init__((_("Record"), _("Label text"), _("Field"), _("Barcode"), _("Title")))
        self._titles = titles
        self._labels: Sequence[Label] = []
        self._keys: set[Key] = set()
        self._corrected: dict[Key, list[str]] = {}
        self._unticked: set[Key] = set()

    def show(self, labels: Sequence[Label]) -> None:
        self.beginResetModel()
        self._labels, self._keys = labels, set(map(_key, labels))
        self.endResetModel()

    def key(self, row: int) -> Key:
        return _key(self._labels[row])

    def label(self, row: int) -> Label:
        return self._labels[row]

    def lines(self, row: int) -> list[str]:
        return self._corrected.get(self.key(row), self._labels[row].lines)

    def is_corrected(self, row: int) -> bool:
        return self.key(row) in self._corrected

    def correct(self, row: int, lines: list[str] | None) -> None:
        """None gives the label its own lines again."""
        if lines is None or lines == self._labels[row].lines:
            self._corrected.pop(self.key(row), None)
        else:
            self._corrected[self.key(row)] = lines
        self.dataChanged.emit(self.index(row, 0), self.index(row, 1))

    def is_ticked(self, row: int) -> bool:
        return self.key(row) not in self._unticked

    def tick(self, rows: Sequence[int], ticked: bool) -> None:
        (self._unticked.difference_update if ticked else self._unticked.update)(map(self.key, rows))
        if rows:
            self.dataChanged.emit(self.index(min(rows), 0), self.index(max(rows), 0))

    def _left_out(self) -> set[Key]:
        return self._unticked | {key for key, lines in self._corrected.items() if not any(lines)}

    def chosen_count(self) -> int:
        return len(self._labels) - len(self._keys & self._left_out())

    def chosen(self) -> list[Label]:
        left_out, corrected = self._left_out(), self._corrected
        return [
            label._replace(lines=corrected[key], notices=()) if key in corrected else label
            for label in self._labels
            if (key := _key(label)) not in left_out
        ]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._labels)

    def flags(self, index: Index) -> Qt.ItemFlag:
        ticks = index.isValid() and not index.column()
        return super().flags(index) | (Qt.ItemFlag.ItemIsUserCheckable if ticks else Qt.ItemFlag.NoItemFlags)

    def data(self, index: Index, role: int = 0) -> Any:
        if not index.isValid():
            return None
        row, column = index.row(), index.column()
        if role == CHECK:
            state = Qt.CheckState.Checked if self.is_ticked(row) else Qt.CheckState.Unchecked
            return None if column else state.value
        if role == FONT:
            return theme.bold_font() if column == 1 and self.is_corrected(row) else None
        label = self._labels[row]
        if role == ICON and column == 1 and label.notices:
            return theme.icon("warning" if label.doubts else "hint")
        if role in (TOOLTIP, DESCRIPTION) and column == 1 and label.notices:
            words = "\n".join(notice.text for notice in label.notices)
            return tooltip(words) if role == TOOLTIP else words
        cells = (str(label.record + 1), " ".join(self.lines(row)), label.tag, label.barcode)
        return cell_data(cells[column] if column < len(cells) else self._titles(label.record), role)

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        if role != CHECK or not index.isValid():
            return False
        self.tick([index.row()], Qt.CheckState(value) == Qt.CheckState.Checked)
        return True


class SkippedModel(HeadedModel):
    """A sentence for each copy: why it is skipped, or else what `heading` names."""

    def __init__(self, titles: Titles, heading: str = "") -> None:
        super().__init__((_("Record"), _("Barcode"), heading or _("Reason"), _("Title")))
        self._titles = titles
        self.rows: Sequence[Skipped] = []

    def show(self, rows: Sequence[Skipped]) -> None:
        self.beginResetModel()
        self.rows = rows
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def data(self, index: Index, role: int = 0) -> Any:
        if not index.isValid():
            return None
        record, barcode, reason = self.rows[index.row()]
        cells = ("", "") if record is None else (str(record + 1), self._titles(record))
        return cell_data((cells[0], barcode, reason, cells[1])[index.column()], role)
