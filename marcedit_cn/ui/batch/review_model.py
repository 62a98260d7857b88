"""The list of Review all: each row with what has been decided of it, and what is still wrong with it."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.batch.preview import NOTE
from marcedit_cn.ui.batch.review_decisions import Decision, Decisions
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.comparison import compared
from marcedit_cn.ui.widgets.marks import MARKED_ROLE, Index, Mark, Marked
from marcedit_cn.ui.widgets.tables import DISPLAY, ICON, ROOT, SPOKEN, TOOLTIP, HeadedModel, cell_data
from marcedit_cn.ui.widgets.text import readable
from marcedit_cn.workflows.batch.operations import BatchRecord
from marcedit_cn.workflows.batch.previews import Row
from marcedit_cn.workflows.batch.review import Question, Review, reason_of
from marcedit_cn.workflows.batch.shelving_review import ShelvingReview
from marcedit_cn.workflows.record_list.file_index import FileIndex

DECISION, NOW, PROPOSED = 1, 2, 3
_HEADINGS = (later("Record"), later("Decision"), later("Now"), later("Proposed"), later("Reason"))
_ROLES = (DISPLAY, TOOLTIP, ICON, SPOKEN, MARKED_ROLE)  # a view asks for many more, at each keystroke
AWAITED = Question("…", [], [])


class ReviewModel(HeadedModel):
    """A row is judged as the file now stands, since one decision may settle another row or unsettle it."""

    def __init__(self, file: OpenFile, review: Review) -> None:
        super().__init__([_(each) for each in _HEADINGS])
        self._file, self._review, self._delimiter = file, review, file.preferences.settings.delimiter
        self.rows: list[Row] = []  # as they were listed
        self.decisions = Decisions(file, review)
        self._questions: dict[int, Question] = {}  # by row, like the next two
        self._faults: dict[int, list[Finding]] = {}
        self._proposed: dict[int, int] = {}  # which of its proposals is on show

    def show(self, rows: list[Row]) -> None:
        self.beginResetModel()
        self.rows, self.decisions = rows, Decisions(self._file, self._review, rows)
        self._questions, self._faults, self._proposed = {}, {}, {}
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def judge_again(self, indexes: Collection[int] | None) -> None:
        """These records, or all, have changed. A row that is decided keeps the question that it answered."""
        decided = self.decisions.decided()
        for at in [at for at in self._questions if indexes is None or self.rows[at].record in indexes]:
            self._faults.pop(at, None)
            if at not in decided:
                del self._questions[at]
            self._show_again(at)

    def subject(self, at: int) -> BatchRecord:
        document, index = self._file.document, self.rows[at].record
        record = document.record(index)
        return BatchRecord(index, record, document.overlay.profile(index, record), document.overlay)

    def question(self, at: int) -> Question:
        """One that needs the shelf is `AWAITED` until the indexer has answered."""
        if at not in self._questions:
            if isinstance(self._review, ShelvingReview):
                self._questions[at] = AWAITED
                self._file.indexer.ask((self, at), self._on_shelf(at), partial(self._hear, self.rows, at))
            else:
                self._questions[at] = self._review.question(self.subject(at), self.decisions.position(at))
        return self._questions[at]

    def question_to_decide(self, at: int) -> Question:
        """A number is proposed afresh as its row is reached, so that none is given to two books."""
        if isinstance(self._review, ShelvingReview) and self.decisions.choice(at).decision is Decision.NONE:
            self._file.recheck_edits()
            self._questions[at] = self._file.indexer.answer_now(self._on_shelf(at))
            self._show_again(at)
        return self.question(at)

    def _on_shelf(self, at: int) -> Callable[[FileIndex], Question]:
        review, document, subject = self._review, self._file.document, self.subject(at)
        assert isinstance(review, ShelvingReview)
        return lambda file_index: review.question_on_shelf(document, file_index.shelf, subject)

    def _hear(self, rows: list[Row], at: int, question: Question) -> None:
        if rows is self.rows and self._questions.get(at) is AWAITED:
            self._questions[at] = question
            self._show_again(at)

    def _show_again(self, at: int) -> None:
        self.dataChanged.emit(self.index(at, 0), self.index(at, NOTE))

    def faults(self, at: int) -> list[Finding]:
        """The problems of the field that a decision has made. Half a number is not judged."""
        if at == self.decisions.being_typed:
            return []
        if at not in self._faults:
            position = self.decisions.position(at) if self.decisions.choice(at).edits else None
            self._faults[at] = [] if position is None else self._review.faults(self.subject(at), position)
        return self._faults[at]

    def _on_show(self, at: int) -> int:
        return self._proposed.get(at, 0) % max(len(self.question(at).proposals), 1)

    def proposal(self, at: int) -> Field | None:
        """The one on show, if it has any. None deletes the field."""
        proposals = self.question(at).proposals
        return proposals[self._on_show(at)] if proposals else None

    def propose_another(self, at: int) -> None:
        self._proposed[at] = self._proposed.get(at, 0) + 1
        self._show_again(at)

    def present(self, at: int) -> Row:
        """The row with its field where it is now, and what has been decided or else is proposed for it."""
        row, choice = self.rows[at], self.decisions.choice(at)
        new = choice.new if choice.edits else None if choice.dismissed else self.proposal(at)
        new = new or self.question(at).blank
        return row._replace(change=row.change._replace(position=self.decisions.position(at), new=new))

    def _underlined(self, at: int) -> Marked:
        """With no difference to mark, the characters at fault are."""
        if not (field := self.rows[at].change.old):
            return Marked("")

        def offset(subfield: int, length: int) -> int:
            code, value = field.subfields[subfield]
            upto = field.spliced(subfield, len(field.subfields), (code, value[:length]))
            return len(to_notation(upto, self._delimiter))

        marks = (
            Mark(offset(each.subfield, each.span[0]), offset(each.subfield, each.span[1]), each.severity)
            for each in self.question(at).findings
            if each.subfield is not None and each.span
        )
        return Marked(to_notation(field, self._delimiter), marks)

    def _sides(self, at: int) -> tuple[Marked, Marked | str]:
        change, choice, question = self.present(at).change, self.decisions.choice(at), self.question(at)
        source = question.sources[self._on_show(at)] if question.sources else None
        before, after = compared(source or change.old, change.new, self._delimiter)
        if question is AWAITED:
            return Marked(before.text), "…"
        if choice.decision is Decision.RIGHT or (question.is_settled and not choice.edits):
            return Marked(before.text), _("Left as it is")
        if not choice.edits and not question.proposals:
            return self._underlined(at), _("No proposal")
        return before, after if change.new else _("Delete the field")

    def _verdict(self, at: int) -> tuple[str, str, str]:
        """The name of the row's icon, its decision in words, and its reason."""
        decision, question = self.decisions.choice(at).decision, self.question(at)
        if at == self.decisions.being_typed:
            return "", _("Being typed"), question.reason
        if faults := self.faults(at):
            return "warning", _("Still has a problem"), reason_of(faults)
        if decision is Decision.NONE and question.is_settled:
            return "same", _("Settled"), _("Another decision has settled this.")
        icon = {Decision.NONE: "", Decision.RIGHT: "same"}.get(decision, "tick")
        reason = question.reasons[self._on_show(at)] if question.reasons else question.reason
        return icon, _(decision.value), reason

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in _ROLES or not index.isValid():
            return None
        at, column = index.row(), index.column()
        if column in (NOW, PROPOSED):
            return cell_data(self._sides(at)[column - NOW], role)
        if role == SPOKEN and not column:  # the row is decided on as a whole, so it is read as one
            return ", ".join(filter(None, (self.index(at, each).data() for each in range(NOTE + 1))))
        icon, decision, reason = self._verdict(at)
        if role == ICON:
            return theme.icon(icon) if column == DECISION and icon else None
        cells = {0: str(self.rows[at].record + 1), DECISION: decision, NOTE: readable(reason)}
        return cell_data(cells[column], role)
