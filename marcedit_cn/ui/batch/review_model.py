"""The preview of Review all: a row is ticked by deciding on it."""

from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.batch.preview import NOTE, PreviewModel
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.comparison import compared
from marcedit_cn.ui.widgets.marks import Index, Mark, Marked
from marcedit_cn.ui.widgets.tables import CHECK, DISPLAY, ICON, SPOKEN, cell_data
from marcedit_cn.ui.widgets.text import readable
from marcedit_cn.workflows.batch.previews import Row

DECISION, NOW, PROPOSED = 1, 2, 3


class Decision(Enum):
    NONE = ""
    ACCEPTED = later("Accepted")
    TYPED = later("Corrected")
    RIGHT = later("It is right")


_ICONS = {Decision.ACCEPTED: "tick", Decision.TYPED: "tick", Decision.RIGHT: "same"}


class ReviewModel(PreviewModel):
    headings = (later("Record"), later("Decision"), later("Now"), later("Proposed"), later("Reason"))

    def __init__(self, delimiter: str) -> None:
        super().__init__(delimiter)
        self.rows: list[Row] = []
        self.planned: Sequence[Row] = ()  # before anything was typed
        self.findings_of: Callable[[Row], list[Finding]] = lambda row: []
        self.decisions: dict[int, Decision] = {}  # by row, the latest last

    def show(self, rows: Sequence[Row], ticks: bytearray) -> None:
        self.planned, self.decisions = rows, {}
        super().show(list(rows), ticks)

    def decision(self, row: int) -> Decision:
        return self.decisions.get(row, Decision.NONE)

    def decide(self, row: int, decision: Decision, new: Field | None = None) -> None:
        """`new` takes the place of the proposal."""
        planned = self.planned[row]
        self.rows[row] = (
            planned._replace(change=planned.change._replace(new=new, refused=False)) if new else planned
        )
        self.decisions.pop(row, None)
        if decision is not Decision.NONE:
            self.decisions[row] = decision
        self.ticks[row] = decision in (Decision.ACCEPTED, Decision.TYPED)
        self.dataChanged.emit(self.index(row, 0), self.index(row, NOTE))
        self.ticks_changed.emit()

    def is_tickable(self, row: int) -> bool:
        return False

    def _underlined(self, row: Row) -> Marked:
        """With no difference to mark, the characters at fault are."""
        if not (field := row.change.old):
            return Marked("")

        def offset(subfield: int, length: int) -> int:
            code, value = field.subfields[subfield]
            upto = field.spliced(subfield, len(field.subfields), (code, value[:length]))
            return len(to_notation(upto, self._delimiter))

        marks = (
            Mark(offset(each.subfield, each.span[0]), offset(each.subfield, each.span[1]), each.severity)
            for each in self.findings_of(row)
            if each.subfield is not None and each.span
        )
        return Marked(to_notation(field, self._delimiter), marks)

    def _sides(self, row: int) -> tuple[Marked, Marked | str]:
        change = self.rows[row].change
        before, after = compared(change.old, change.new, self._delimiter)
        if self.decision(row) is Decision.RIGHT:
            return Marked(before.text), _("Left as it is")
        if change.refused:
            return self._underlined(self.planned[row]), _("No proposal")
        return before, after if change.new else _("Delete the field")

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if not index.isValid() or role == CHECK:
            return None
        at, column = index.row(), index.column()
        row, decision = self.rows[at], self.decision(at)
        if role == ICON:
            return theme.icon(_ICONS[decision]) if column == DECISION and decision in _ICONS else None
        if column in (NOW, PROPOSED):
            return cell_data(self._sides(at)[column - NOW], role)
        if role == SPOKEN and not column:  # the row is decided on as a whole, so it is read as one
            return ", ".join(filter(None, (self.index(at, each).data() for each in range(NOTE + 1))))
        cells = {
            0: str(row.record + 1),
            DECISION: _(decision.value),
            NOTE: readable(self.planned[at].change.note),
        }
        return cell_data(cells[column], role)
