"""Review all: the batch preview, in which each problem is decided with one key."""

from collections.abc import Callable
from functools import partial
from itertools import islice, pairwise

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QWidget

from marcedit_cn.document.document import Edits, Progress
from marcedit_cn.i18n import _, counted, number
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.profiles.entries import entries
from marcedit_cn.rules.checker import dismissal
from marcedit_cn.ui.batch.correction_line import CorrectionLine
from marcedit_cn.ui.batch.dialog import PreviewDialog
from marcedit_cn.ui.batch.preview import NOTE
from marcedit_cn.ui.batch.review_model import PROPOSED, Decision, ReviewModel
from marcedit_cn.ui.form.wrapped_label import wrapped_size
from marcedit_cn.ui.page.current_habit import WAYS_OUT
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.widgets import prompts, theme
from marcedit_cn.ui.widgets.controls import ElidedLabel, Look, announce, button, plain_label
from marcedit_cn.ui.widgets.keys import gives
from marcedit_cn.ui.widgets.text import readable, visible
from marcedit_cn.ui.widgets.text_box import ENTER, typed_text
from marcedit_cn.workflows.batch import operations, previews
from marcedit_cn.workflows.batch.review import Question, Review
from marcedit_cn.workflows.record_list.query import Query

# No call number opens with = or a space, so both are free to be keys where typing edits.
_ACCEPT, _RIGHT, _ANOTHER, _TAKE_BACK = "Return", "=", "Space", "Ctrl+Z"
_LONGEST_TITLE, _MOST_OTHERS = 300, 8


def _with_key(text: str, key: str) -> str:
    name = (
        _("Enter") if key == _ACCEPT else QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText)
    )
    return f"{text} ({name})"


class ReviewDialog(PreviewDialog):
    complete_at_once = True
    widths = (7, 13, 0, 0, 0)
    model_class = ReviewModel
    model: ReviewModel

    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Review All"))
        self._review = Review(facet := page.records.listed.facet.stops)
        self._question = Question([], [])
        self._untyped: tuple[Decision, Field | None] = Decision.NONE, None  # the row as it was reached
        self._asked: dict[int, dict[int | None, Question]] = {}  # by record
        self.model.findings_of = lambda row: self._ask(row).findings
        self.title, self.others, self.correction = (
            ElidedLabel(),
            ElidedLabel(muted=True),
            CorrectionLine(self.file),
        )
        self.title.setFont(theme.font(1.1, bold=True))
        self.take = button(_with_key(_("Accept"), _ACCEPT), self._accept_row, Look.PRIMARY)
        self.right = button(_with_key(_("It is right"), _RIGHT), lambda: self._decide(Decision.RIGHT))
        self.another = button(_with_key(_("Another proposal"), _ANOTHER), self._propose_another)
        self.ways_out = [
            button(_(text), partial(self._take_way_out, command)) for command, text in WAYS_OUT.items()
        ]
        self.take_back = button(_with_key(_("Take back"), _TAKE_BACK), self._take_back, Look.QUIET)
        self.form.addRow(_("{label}:", label=_("To review")), plain_label(facet.full_name))
        self.finish()
        self._lay_out()
        self.table.selectionModel().currentRowChanged.connect(self._show_row)
        self.table.doubleClicked.connect(lambda: self.correction.enter())
        self.correction.entered.connect(self._correction_entered)
        self.correction.left.connect(self.table.setFocus)
        self.correction.typed.connect(self._typed)
        self._show_row()
        self.table.setFocus()

    def tools(self) -> list[QWidget]:
        return [self.take_back]

    def _lay_out(self) -> None:
        self.show_preview.hide()
        self.table.setWordWrap(True)
        self.table.verticalHeader().setDefaultSectionSize(2 * theme.line_height() + theme.GAP)
        advice, row = ElidedLabel(muted=True), QHBoxLayout()
        advice.show_text(_("Or just type the correction. The down arrow passes over a row."))
        buttons = (self.take, self.right, self.another, *self.ways_out)
        for each in buttons:
            row.addWidget(each)
        row.addWidget(advice, 1)
        self.body.addWidget(self.title)
        self.body.addWidget(self.others)
        self.body.addWidget(self.correction)
        self.body.addLayout(row)
        stops = (self.table, self.correction.editor, *buttons, *self.buttons.buttons())
        for first, second in pairwise(stops):
            self.setTabOrder(first, second)
        self.size_for(175, 48)

    def planner(self) -> Callable[[Progress], list[previews.Row]]:
        file, indexes = self.file, self.scope.indexes()
        listed = Query(facet=self._review.facet)

        def work(progress: Progress) -> list[previews.Row]:
            found = file.indexer.consult(lambda file_index: file_index.select(listed), progress)
            chosen = found if indexes is None else list(filter(set(found).__contains__, indexes))
            return previews.plan(file.document, self._review, chosen, self._now, progress)

        return work

    def preview(self) -> None:
        super().preview()
        self.table.setColumnHidden(NOTE, False)
        self._go_to(0)
        self._show_row()

    def count(self) -> None:
        decided, rows = len(self.model.decisions), len(self.model.rows)
        self.ok.setEnabled(bool(decided))
        self.ok.setDefault(bool(rows) and decided == rows)
        self.ok.setText(_("Apply {count}", count=number(decided)) if decided else _("Apply"))
        self.take_back.setEnabled(bool(decided))
        self.scope.setEnabled(not decided)  # another list would drop them
        words = _(
            "{decided} of {rows} decided. Nothing changes until you apply them.",
            decided=number(decided),
            rows=number(rows),
        )
        self.summary.show_text(words if rows else _("There is nothing to review."))

    @property
    def _at(self) -> int:
        return self.table.currentIndex().row()

    def _subject(self, index: int) -> operations.BatchRecord:
        record, overlay = self.file.document.record(index), self.file.document.overlay
        return operations.BatchRecord(index, record, overlay.profile(index, record), overlay)

    def _ask(self, row: previews.Row) -> Question:
        if row.record not in self._asked:
            self._asked[row.record] = self._review.questions(self._subject(row.record))
        return self._asked[row.record].get(row.change.position, Question([], []))

    def _title_of(self, index: int) -> str:
        subject = self._subject(index)
        return title_of(subject.record, subject.profile.kind)[:_LONGEST_TITLE]

    def _other_numbers(self, row: previews.Row) -> str:
        """They are often what tells whether a number is right."""
        subject = self._subject(row.record)
        others = (
            each for each in entries(subject.record, subject.profile) if each.position != row.change.position
        )
        named = dict.fromkeys(
            f"{each.field.tag}  {each.number.shown}" for each in islice(others, _MOST_OTHERS)
        )
        return _("{name}: {parts}", name=_("Other numbers"), parts="  ·  ".join(named)) if named else ""

    def _show_row(self) -> None:
        row = self.model.rows[self._at] if self._at >= 0 else None
        self._question = self._ask(row) if row else Question([], [])
        self._untyped = self.model.decision(self._at), row.change.new if row else None
        self.title.show_text(readable(self._title_of(row.record)) if row else "")
        self.others.show_text(visible(self._other_numbers(row)) if row else "")
        self.correction.show_row(row, self._question.findings)
        self._enable()
        if row:
            self._fit_reason()

    def _fit_reason(self) -> None:
        """The row that is to be decided grows, so that no word of its reason is cut off."""
        table, reason = self.table, self.model.index(self._at, NOTE).data()
        needed = wrapped_size(table.font(), reason, table.columnWidth(NOTE) - 2 * theme.GAP).height()
        table.setRowHeight(self._at, max(needed + theme.GAP, table.verticalHeader().defaultSectionSize()))
        table.scrollTo(table.currentIndex())

    def _enable(self) -> None:
        row = self.model.rows[self._at] if self._at >= 0 else None
        self.take.setEnabled(bool(row and not row.change.refused))
        self.right.setEnabled(bool(row))
        for each in self.ways_out:
            each.setVisible(any(finding.times for finding in self._question.findings))
        self.another.setVisible(len(self._question.proposals) > 1)

    def _go_to(self, row: int) -> None:
        if row < len(self.model.rows):
            self.table.setCurrentIndex(self.model.index(row, 0))
            self.table.setFocus()
        elif self.ok.isEnabled():
            self.ok.setDefault(True)
            self.ok.setFocus()

    def _decide(self, decision: Decision, new: Field | None = None) -> None:
        if (at := self._at) >= 0:
            self.model.decide(at, decision, new)
            self._show_row()
            self._go_to(at + 1)

    def _accept_row(self) -> None:
        """With no proposal, it only goes on."""
        change = self.model.rows[self._at].change
        if change.refused or self.model.decision(self._at) is Decision.TYPED:
            self._go_to(self._at + 1)
        else:
            self._decide(Decision.ACCEPTED, change.new)

    def _typed(self, field: Field | None) -> None:
        """Each keystroke is a decision, so that none is lost by going to another row."""
        if not field:
            self.model.decide(self._at, *self._untyped)
        elif field == self.model.rows[self._at].change.old:
            self.model.decide(self._at, Decision.RIGHT)
        else:
            self.model.decide(self._at, Decision.TYPED, field)
        self._enable()

    def _correction_entered(self) -> None:
        self._accept_row() if self.model.decision(self._at) is Decision.NONE else self._go_to(self._at + 1)

    def _propose_another(self) -> None:
        proposals = self._question.proposals
        if len(proposals) > 1:
            shown = self.model.rows[self._at].change.new
            following = proposals[(proposals.index(shown) + 1) % len(proposals) if shown in proposals else 0]
            self.model.decide(self._at, Decision.NONE, following)
            self._show_row()
            announce(self, self.model.index(self._at, PROPOSED).data())

    def _take_way_out(self, command: str) -> None:
        """It changes what there is to review, so the decisions so far are applied, and the review ends."""
        habit = next(each for each in self._question.findings if each.times)
        index = self.model.rows[self._at].record
        self.accept()
        self.file.go_to(index)
        QTimer.singleShot(0, self.page, partial(self.page.habits.run, command, habit))

    def _take_back(self) -> None:
        if self.model.decisions:
            self.model.decide(at := next(reversed(self.model.decisions)), Decision.NONE)
            self._go_to(at)
            self._show_row()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._take_back() if event.matches(QKeySequence.StandardKey.Undo) else super().keyPressEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The keys of the list. Those that decide in the window do so here too."""
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent) or self._at < 0:
            return False
        if event.text() == _RIGHT or gives(self.page, event, "it-is-right"):
            self._decide(Decision.RIGHT)
        elif event.key() in ENTER:
            self._accept_row()
        elif event.key() == Qt.Key.Key_Space:
            self._propose_another()
        elif event.key() == Qt.Key.Key_F2:
            self.correction.enter()
        elif typed_text(event) or event.matches(QKeySequence.StandardKey.Paste):
            self.correction.enter(event)
        else:
            return False
        return True

    def _found_right(self) -> list[previews.Row]:
        return [self.model.planned[at] for at, each in self.model.decisions.items() if each is Decision.RIGHT]

    def apply(self, edits: Edits) -> str:
        for at, decision in self.model.decisions.items():
            row = self.model.rows[at]
            if decision is Decision.TYPED and row.change.new:
                self.file.document.overlay.note_typed(row.record, row.change.new.tag)
        if not (rows := self._found_right()):
            return super().apply(edits)
        record = self.file.document.record
        found = {dismissal(record(row.record), each) for row in rows for each in self._ask(row).findings}
        self.file.dismiss(found, {row.record for row in rows}, edits, self.windowTitle())
        changed = counted("Changed {n} record.", "Changed {n} records.", len(edits))
        marked = counted("{n} field is marked as right.", "{n} fields are marked as right.", len(rows))
        return f"{changed} {marked}" if edits else marked

    def reject(self) -> None:
        question = counted(
            "Apply the {n} decision that you have made?",
            "Apply the {n} decisions that you have made?",
            len(self.model.decisions),
        )
        choices = [_("Apply"), _("Discard"), _("Go on reviewing")]
        match prompts.ask(self, question, choices, grave=False) if self.model.decisions else 1:
            case 0:
                self.accept()
            case 1:
                super().reject()


def review_all(page: FilePage) -> ReviewDialog | None:
    if page.navigator.is_over:
        page.said.emit(_("There is nothing to review."))
        return None
    return ReviewDialog(page)
