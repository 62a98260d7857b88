"""The table of all that a task would change, step by step."""

from collections.abc import Sequence
from typing import Any

from marcedit_cn.i18n import _
from marcedit_cn.ui.widgets.comparison import compared
from marcedit_cn.ui.widgets.marks import Index, Marked
from marcedit_cn.ui.widgets.tables import DISPLAY, ROOT, HeadedModel, cell_data
from marcedit_cn.ui.widgets.text import readable
from marcedit_cn.workflows.batch.previews import Row
from marcedit_cn.workflows.tasks.trials import Outcome

BEFORE, AFTER = 3, 4


class TaskPreviewModel(HeadedModel):
    """It has no ticks: a later step was worked out from what the earlier ones did."""

    def __init__(self, delimiter: str) -> None:
        super().__init__([_("Step"), _("Record"), _("Title"), _("Before"), _("After")])
        self._delimiter = delimiter
        self.rows: list[tuple[int, Row]] = []

    def show(self, outcomes: Sequence[Outcome]) -> None:
        self.beginResetModel()
        self.rows = [
            (at, row)
            for at, each in enumerate(outcomes)
            for row in sorted(each.rows, key=lambda row: not row.ticked)
        ]
        self.endResetModel()

    def first_row_of(self, step: int) -> int:
        return next((line for line, (at, _row) in enumerate(self.rows) if at == step), -1)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if not index.isValid():
            return None
        (step, row), column = self.rows[index.row()], index.column()
        if column < BEFORE:
            return cell_data((str(step + 1), str(row.record + 1), readable(row.title))[column], role)
        before, after = compared(row.change.old, row.change.new, self._delimiter)
        if not row.ticked:
            left = _("Left alone. {cause}", cause=readable(row.change.note))
            return cell_data(Marked(before.text) if column == BEFORE else left, role)
        return cell_data(
            before if column == BEFORE else after if row.change.new else _("Delete the field"), role
        )
