"""Review all: a list of problems, each of which is decided with one key."""

from collections.abc import Collection, Sequence
from functools import partial
from itertools import islice, pairwise

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QWidget

from marcedit_cn.document.document import Progress
from marcedit_cn.i18n import _, counted, number
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.profiles.entries import entries
from marcedit_cn.ui.batch.correction_line import CorrectionLine
from marcedit_cn.ui.batch.preview import NOTE
from marcedit_cn.ui.batch.review_decisions import Decision
from marcedit_cn.ui.batch.review_model import DECISION, NOW, PROPOSED, ReviewModel
from marcedit_cn.ui.form.wrapped_label import wrapped_size
from marcedit_cn.ui.page.current_habit import WAYS_OUT
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.page.scope import ScopeBox, within
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import ElidedLabel, Look, announce, button, plain_label
from marcedit_cn.ui.widgets.dialog import FormDialog
from marcedit_cn.ui.widgets.failures import guarded
from marcedit_cn.ui.widgets.keys import gives
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.ui.widgets.tables import Table
from marcedit_cn.ui.widgets.text import readable, visible
from marcedit_cn.ui.widgets.text_box import ENTER
from marcedit_cn.workflows.batch import previews
from marcedit_cn.workflows.batch.operations import BatchRecord
from marcedit_cn.workflows.batch.review import Question, Review
from marcedit_cn.workflows.batch.shelving_review import ShelvingReview
from marcedit_cn.workflows.record_list.facets import Topic
from marcedit_cn.workflows.record_list.query import Query

# No call number opens with = or a space, so both are free to be keys where typing edits.
_ACCEPT, _RIGHT, _ANOTHER, _TAKE_BACK = "Return", "=", "Space", "Ctrl+Z"
_LONGEST_TITLE, _MOST_OTHERS = 300, 8
_NO_QUESTION = Question("", [], [])


def _with_key(text: str, key: str) -> str:
    name = (
        _("Enter") if key == _ACCEPT else QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText)
    )
    return f"{text} ({name})"


def _other_numbers(subject: BatchRecord, position: int | None) -> str:
    """They are often what tells whether a number is right."""
    others = (each for each in entries(subject.record, subject.profile) if each.position != position)
    named = dict.fromkeys(f"{each.field.tag}  {each.number.shown}" for each in islice(others, _MOST_OTHERS))
    return _("{name}: {parts}", name=_("Other numbers"), parts="  ·  ".join(named)) if named else ""


class ReviewDialog(FormDialog):
    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Review All"), None)
        self.page, self.file = page, page.file
        facet, organization = page.records.listed.facet, self.file.preferences.settings.organization
        is_shelving = facet.topic is Topic.NOT_READY
        self._review = ShelvingReview(facet, organization) if is_shelving else Review(facet.stops)
        self._question = _NO_QUESTION  # that of the current row, as it is shown
        self.scope = ScopeBox(page.records, len(self.file.document))
        self.model = ReviewModel(self.file, self._review)
        self.table = Table(_("Changes"), self.model, (7, 20, 0, 0, 0), marked=(NOW, PROPOSED))
        self.summary, self.title, self.others = ElidedLabel(), ElidedLabel(), ElidedLabel(muted=True)
        self.correction = CorrectionLine(self.file)
        self.take = button(_with_key(_("Accept"), _ACCEPT), self._accept_row, Look.PRIMARY)
        self.right = button(_with_key(_("It is right"), _RIGHT), self._find_right)
        self.another = button(_with_key(_("Another proposal"), _ANOTHER), self._propose_another)
        self.ways_out = [
            button(_(text), partial(self._take_way_out, command)) for command, text in WAYS_OUT.items()
        ]
        self.take_back = button(_with_key(_("Take back"), _TAKE_BACK), self._take_back, Look.QUIET)
        self._lay_out()
        self._connect()
        self._show_row()
        self.table.setFocus()
        QTimer.singleShot(0, self, self.list_rows)

    def _lay_out(self) -> None:
        self.form.addRow(_("{label}:", label=_("To review")), plain_label(self._review.facet.full_name))
        self.add(_("Records"), self.scope)
        self.table.setAlternatingRowColors(True)
        self.table.setWordWrap(True)
        self.table.verticalHeader().setDefaultSectionSize(2 * theme.line_height() + theme.GAP)
        self.title.setFont(theme.font(1.1, bold=True))
        advice, above, below = ElidedLabel(muted=True), QHBoxLayout(), QHBoxLayout()
        advice.show_text(_("Or just type the correction. The down arrow passes over a row."))
        above.addWidget(self.summary, 1)
        above.addWidget(self.take_back)
        buttons = (self.take, self.right, self.another, *self.ways_out)
        for each in buttons:
            below.addWidget(each)
        below.addWidget(advice, 1)
        self.body.addLayout(above)
        for widget in (self.table, self.title, self.others, self.correction):
            self.body.addWidget(widget)
        self.body.addLayout(below)
        for pair in pairwise(
            (self.scope, self.take_back, self.table, self.correction.editor, *buttons, self.ok)
        ):
            QWidget.setTabOrder(*pair)
        self.take.setDefault(True)  # until Close has the focus, after the last row
        self.size_for(175, 48)

    def _connect(self) -> None:
        self.scope.activated.connect(self.list_rows)
        self.correction.listen_to(self.table)
        self.table.installEventFilter(self)  # the later filter has the first say
        self.table.selectionModel().currentRowChanged.connect(self._show_row)
        self.table.doubleClicked.connect(lambda: self.correction.enter())
        self.correction.entered.connect(self._correction_entered)
        self.correction.left.connect(self.table.setFocus)
        self.correction.typed.connect(self._typed)
        self.file.records_changed.connect(self._judge_again)

    def list_rows(self) -> None:
        file, listed = self.file, Query(facet=self._review.facet)

        def work(indexes: Sequence[int] | None, progress: Progress) -> list[previews.Row]:
            found = file.indexer.consult(lambda file_index: file_index.select(listed), progress)
            return previews.plan(file.document, self._review, within(found, indexes), progress=progress)

        with guarded(self):
            file.recheck_edits()
            self.model.show(
                run_with_progress(self, _("Working out the changes…"), partial(work, self.scope.indexes()))
            )
            self._go_to(0) if self.model.rows else self._show_row()
            announce(self, self.summary.text())

    @property
    def _at(self) -> int:
        return self.table.currentIndex().row()

    def _judge_again(self, indexes: Collection[int] | None) -> None:
        self.model.judge_again(indexes)
        is_renewed = self._at >= 0 and self.model.question(self._at) != self._question
        self._show_row() if is_renewed and not self.correction.editor.hasFocus() else self._show_state()

    def _end_typing(self) -> None:
        typed = self.model.decisions.being_typed
        self.model.decisions.end_typing()
        if typed is not None:
            self.model.judge_again([self.model.rows[typed].record])

    def _show_row(self) -> None:
        at, model = self._at, self.model
        self._end_typing()
        if at < 0:
            self._question = _NO_QUESTION
            self.title.show_text("")
            self.others.show_text("")
            self.correction.show_row(None, [])
        else:
            self.file.go_to(model.rows[at].record)
            self._question, subject = model.question_to_decide(at), model.subject(at)
            self.title.show_text(readable(title_of(subject.record, subject.profile.kind)[:_LONGEST_TITLE]))
            self.others.show_text(visible(_other_numbers(subject, model.decisions.position(at))))
            self.correction.show_row(model.present(at), model.faults(at) or self._question.findings)
        self._show_state()

    def _show_state(self) -> None:
        decided, rows, question = len(self.model.decisions), len(self.model.rows), self._question
        words = _(
            "{decided} of {rows} decided. Each decision changes the record at once.",
            decided=number(decided),
            rows=number(rows),
        )
        self.summary.show_text(words if rows else _("There is nothing to review."))
        self.scope.setEnabled(not decided)  # in another list they could not be taken back
        self.take_back.setEnabled(bool(decided))
        self.take.setEnabled(bool(question.proposals))
        self.take.setText(_with_key(self._accepting_in_words(), _ACCEPT))
        self.right.setEnabled(bool(question.findings))
        self.right.setVisible(not isinstance(self._review, ShelvingReview))
        self.another.setVisible(len(question.proposals) > 1)
        for each in self.ways_out:
            each.setVisible(any(finding.times for finding in question.findings))
        if self._at >= 0:
            self._fit_reason()

    @property
    def _would_delete(self) -> bool:
        return bool(self._question.proposals) and not self.model.proposal(self._at)

    def _accepting_in_words(self) -> str:
        if self._would_delete:
            return _("Delete the field")
        is_habit = any(finding.times for finding in self._question.findings)
        return _("Accept for this field") if is_habit else _("Accept")

    def _fit_reason(self) -> None:
        """The row that is to be decided grows, so that no word of its reason is cut off."""
        table, reason = self.table, self.model.index(self._at, NOTE).data()
        needed = wrapped_size(table.font(), reason, table.columnWidth(NOTE) - 2 * theme.GAP).height()
        height = max(needed + theme.GAP, table.verticalHeader().defaultSectionSize())
        if height != table.rowHeight(self._at):
            table.setRowHeight(self._at, height)
            table.scrollTo(table.currentIndex())

    def _go_to(self, row: int) -> None:
        is_listed = row < len(self.model.rows)
        if is_listed and row != self._at:
            self.table.setCurrentIndex(self.model.index(row, 0))
        else:
            self._show_row()
        (self.table if is_listed else self.ok).setFocus()

    def _go_on(self) -> None:
        """The row that is left may be out of sight by now, so a problem that it still has is said aloud."""
        at = self._at
        self.model.judge_again([self.model.rows[at].record])
        self._go_to(at + 1)
        if self.model.faults(at):
            announce(self, self.model.index(at, DECISION).data())

    def _accept_row(self) -> None:
        """With no proposal, or with a correction, it only goes on."""
        at, decisions = self._at, self.model.decisions
        if self._question.proposals and decisions.choice(at).decision is not Decision.TYPED:
            decisions.accept(at, self.model.proposal(at))
        self._go_on()

    def _find_right(self) -> None:
        if self._question.findings:
            self.model.decisions.find_right(self._at, self._question.findings)
        self._go_on()

    def _typed(self, field: Field | None) -> None:
        decisions = self.model.decisions
        decisions.type(self._at, field) if field else decisions.take_back_typing()
        self._judge_again([self.model.rows[self._at].record])

    def _correction_entered(self) -> None:
        choice, old = self.model.decisions.choice(self._at), self.model.rows[self._at].change.old
        if choice.decision is Decision.NONE and not self._would_delete:  # the line shows the field as it is
            self._accept_row()
        elif choice.decision is Decision.TYPED and choice.new == old and self._question.findings:
            self.model.decisions.take_back_typing()
            self._find_right()
        else:
            self._go_on()

    def _propose_another(self) -> None:
        at, model = self._at, self.model
        if len(self._question.proposals) > 1:
            model.propose_another(at)
            if model.decisions.choice(at).decision is not Decision.NONE:
                model.decisions.accept(at, model.proposal(at))
            self._show_row()
            announce(self, model.index(at, PROPOSED).data())

    def _take_way_out(self, command: str) -> None:
        """It changes what there is to review, so the review ends."""
        habit = next(each for each in self._question.findings if each.times)
        self.accept()
        QTimer.singleShot(0, self.page, partial(self.page.habits.run, command, habit))

    def _take_back(self) -> None:
        if (at := self.model.decisions.take_back()) is not None:
            self.model.judge_again([self.model.rows[at].record])
            self._go_to(at)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._take_back() if event.matches(QKeySequence.StandardKey.Undo) else super().keyPressEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The keys of the list. Those that decide in the window do so here too."""
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent) or self._at < 0:
            return False
        if event.text() == _RIGHT or gives(self.page, event, "it-is-right"):
            self._find_right()
        elif event.key() in ENTER:
            self._accept_row()
        elif event.key() == Qt.Key.Key_Space:
            self._propose_another()
        else:
            return False
        return True

    def _outcome(self) -> str:
        model, decided = self.model, self.model.decisions.decided()
        changed = len({model.rows[at].record for at, choice in decided.items() if choice.edits})
        right = sum(choice.decision is Decision.RIGHT for choice in decided.values())
        faulty = sum(bool(model.faults(at)) for at in decided)
        sentences = (
            (changed, counted("Changed {n} record.", "Changed {n} records.", changed)),
            (right, counted("{n} field is marked as right.", "{n} fields are marked as right.", right)),
            (
                faulty,
                counted(
                    "{n} correction still has a problem.", "{n} corrections still have problems.", faulty
                ),
            ),
        )
        return " ".join(sentence for count, sentence in sentences if count)

    def done(self, result: int) -> None:
        if self.isVisible():
            self.model.decisions.end_typing()
            self.file.records_changed.disconnect(self._judge_again)
            if outcome := self._outcome():
                self.page.said.emit(outcome)
        super().done(result)


def review_all(page: FilePage) -> ReviewDialog | None:
    if page.navigator.is_over and page.records.listed.facet.topic is not Topic.NOT_READY:
        page.said.emit(_("There is nothing to review."))
        return None
    return ReviewDialog(page)
