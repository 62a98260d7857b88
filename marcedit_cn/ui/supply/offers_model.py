"""The table of what was found: a row for each offer, of which a record can take one."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.ui.widgets.marks import Index, Marked
from marcedit_cn.ui.widgets.tables import CHECK, DISPLAY, EDIT, ROOT, HeadedModel, cell_data
from marcedit_cn.ui.widgets.text import readable
from marcedit_cn.workflows.supply.offers import Answer, Offer, Outcome

Question = tuple[int, str]  # a record and a tag
PRESENT, OFFERED = 3, 4
_OUTCOMES = {
    Outcome.SUPPLIED: later("Sure"),
    Outcome.DOUBTFUL: later("Doubtful"),
    Outcome.NOT_FOUND: later("Not found"),
    Outcome.FAILED: later("Failed"),
    Outcome.STOPPED: later("Not looked up"),
    Outcome.SAME: later("The same"),
    Outcome.DIFFERENT: later("Different"),
}
_REMARKS = {
    Outcome.SUPPLIED: later("They share an identifier, and agree in all that both say."),
    Outcome.NOT_FOUND: later("No source has this number for this edition."),
    Outcome.FAILED: later("The search did not finish for this record."),
    Outcome.STOPPED: later("The search was stopped before it reached this record."),
    Outcome.SAME: later("The record has the source's number."),
    Outcome.DIFFERENT: later("Tick the row to replace the record's number with the source's."),
}


def remark(answer: Answer, offer: Offer | None) -> str:
    return readable(offer.doubt) if offer and offer.doubt else _(_REMARKS.get(answer.outcome, ""))


class OffersModel(HeadedModel):
    ticks_changed = Signal()

    def __init__(self, delimiter: str, declined: Iterable[Question] = ()) -> None:
        super().__init__(
            [_("Record"), _("Title"), _("Result"), _("In the record"), _("In the source"), _("Note")]
        )
        self._delimiter = delimiter
        self.answers: Sequence[Answer] = ()
        self.ticks: dict[int, int] = {}  # for an answer, the offer that is taken
        # What the user has ticked, or None if unticked. It outlasts the search.
        self._decided: dict[Question, tuple[Field, ...] | None] = dict.fromkeys(declined)
        self._rows: list[tuple[int, int]] = []

    def show(self, answers: Sequence[Answer], listed: Collection[Outcome]) -> None:
        self.beginResetModel()
        self.answers = answers
        self._rows = [
            (at, choice)
            for at, answer in enumerate(answers)
            if answer.outcome in listed
            for choice in range(len(answer.offers) or 1)
        ]
        self.endResetModel()
        self._tick()

    def at(self, row: int) -> tuple[Answer, Offer | None]:
        answer = self.answers[self._rows[row][0]]
        return answer, answer.offers[self._rows[row][1]] if answer.offers else None

    def chosen(self) -> Iterator[tuple[int, Offer]]:
        return (
            (self.answers[at].record, self.answers[at].offers[self.ticks[at]]) for at in sorted(self.ticks)
        )

    def declined(self) -> list[Question]:
        return [question for question, fields in self._decided.items() if fields is None]

    def tick_sure(self, ticked: bool) -> None:
        """Nothing ticks doubtful rows wholesale: each is a decision."""
        for answer in self.answers:
            if ticked:
                self._decided.pop((answer.record, answer.tag), None)
            elif answer.offers:
                self._decided[answer.record, answer.tag] = None
        self._tick()

    def _taken(self, answer: Answer) -> int | None:
        """The offer that the user chose, if it is still made; or for want of a decision, one that is sure."""
        if (answer.record, answer.tag) not in self._decided:
            return 0 if answer.outcome is Outcome.SUPPLIED else None
        fields = self._decided[answer.record, answer.tag]
        return next(
            (at for at, each in enumerate(answer.offers) if each.fields == fields and each.changes), None
        )

    def _tick(self) -> None:
        taken = enumerate(map(self._taken, self.answers))
        self.ticks = {at: choice for at, choice in taken if choice is not None}
        self._ticked()

    def toggle(self, row: int) -> None:
        ticked = self.data(self.index(row, 0), CHECK) == Qt.CheckState.Checked
        self.setData(self.index(row, 0), Qt.CheckState.Unchecked if ticked else Qt.CheckState.Checked, CHECK)

    def _ticked(self) -> None:
        if self._rows:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self._rows) - 1, 0))
        self.ticks_changed.emit()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def _is_tickable(self, index: Index) -> bool:
        offer = self.at(index.row())[1] if index.isValid() and not index.column() else None
        return bool(offer and offer.changes)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsUserCheckable if self._is_tickable(index) else flags

    def _shown(self, fields: Sequence[Field]) -> Marked:
        return Marked(" | ".join(to_notation(field, self._delimiter) for field in fields))

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if not index.isValid():
            return None
        if role == CHECK:
            at, choice = self._rows[index.row()]
            state = Qt.CheckState.Checked if self.ticks.get(at) == choice else Qt.CheckState.Unchecked
            return state if self._is_tickable(index) else None
        answer, offer = self.at(index.row())
        if index.column() in (PRESENT, OFFERED):
            fields = answer.present if index.column() == PRESENT else offer.fields if offer else ()
            return cell_data(self._shown(fields), role)
        note = readable(offer.doubt or offer.copy.source) if offer else ""
        cells = (str(answer.record + 1), readable(answer.title), _(_OUTCOMES[answer.outcome]), "", "", note)
        return cell_data(cells[index.column()], role)

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        if role != CHECK or not self._is_tickable(index):
            return False
        at, choice = self._rows[index.row()]
        answer = self.answers[at]
        if Qt.CheckState(value) == Qt.CheckState.Checked:
            self.ticks[at] = choice
            self._decided[answer.record, answer.tag] = answer.offers[choice].fields
        elif self.ticks.get(at) == choice:
            del self.ticks[at]
            self._decided[answer.record, answer.tag] = None
        self._ticked()
        return True
