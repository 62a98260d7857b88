"""Our number for the current record: built up part by part, among its neighbours on the shelf."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from marcedit_cn.document.changes import applied
from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.entries import Entry
from marcedit_cn.ui.form.panel import Panel
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.shelflisting.class_finder import ClassFinder
from marcedit_cn.ui.shelflisting.parts_row import PartsRow
from marcedit_cn.ui.state.cursor import Cursor
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import Dropdown, ElidedLabel, Look, announce, button, plain_label
from marcedit_cn.ui.widgets.failures import guarded
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.ui.widgets.tables import RowsModel, Table, TableRow
from marcedit_cn.ui.widgets.text import readable
from marcedit_cn.workflows.record_list.file_index import FileIndex
from marcedit_cn.workflows.shelf_list.books import ShelvedBook
from marcedit_cn.workflows.shelflisting import targets
from marcedit_cn.workflows.shelflisting.building import TYPED, own_date
from marcedit_cn.workflows.shelflisting.class_suggestions import Suggestion, caption_of, suggestions
from marcedit_cn.workflows.shelflisting.parts import text_of
from marcedit_cn.workflows.shelflisting.proposals import Numbering, Proposal, Wishes

_EACH_SIDE = 2
_IN_HAND = "in hand"  # among the tags: the very field that the cataloger was in


class _Answer(NamedTuple):
    proposal: Proposal
    before: list[TableRow[None]]
    after: list[TableRow[None]]
    classes: list[Suggestion]
    entry: str
    title: str


def _neighbour(shelved: ShelvedBook, is_ours: bool) -> TableRow[None]:
    number, title = shelved.number, shelved.number.title
    title = title if is_ours else _("(its {tag}) {title}", tag=number.tag, title=title)
    return TableRow(
        None, (number.shown, readable(number.entry) * bool(shelved.book.with_author), readable(title))
    )


def _ask(page: FilePage, wishes: Wishes, with_classes: bool) -> _Answer:
    """Raises InputError, or CancelledError. A number is free only if the whole shelf has been read."""
    file, index = page.file, page.file.index

    def answer(file_index: FileIndex) -> _Answer:
        numbering = Numbering(file.document, file_index.shelf, index, wishes)
        proposal, shelf = numbering.proposal(), numbering.shelf
        filed = text_of([part for part in proposal.parts if part.kind != "prefix"])
        sides = shelf.around(filed, _EACH_SIDE) if filed else ([], [])
        before, after = ([_neighbour(each, shelf.is_ours(each)) for each in side] for side in sides)
        classes = list(proposal.classes) or (suggestions(shelf) if with_classes else [])
        return _Answer(proposal, before, after, classes, shelf.book.entry, shelf.book.title)

    file.recheck_edits()
    return run_with_progress(
        page, _("Reading the shelf list…"), lambda progress: file.indexer.consult(answer, progress)
    )


def _rows_high(table: Table, rows: int) -> None:
    header = 0 if table.horizontalHeader().isHidden() else table.horizontalHeader().sizeHint().height()
    table.setFixedHeight(header + rows * table.verticalHeader().defaultSectionSize() + 2 * table.frameWidth())
    table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)


class NumberPanel(Panel):
    def __init__(self, page: FilePage, wishes: Wishes, in_hand: Entry | None, to_find_class: bool) -> None:
        """The number may go in the field `in_hand` too. Raises InputError if the record can have none."""
        answer = _ask(page, wishes, with_classes=True)
        super().__init__()
        self._page, self._file, self._wishes = page, page.file, wishes
        self._in_hand, self.proposal = in_hand, answer.proposal
        self.setAccessibleName(_("Our number"))
        self._make_controls()
        self._lay_out()
        self._begin(answer, to_find_class)
        self.setFocusProxy(self.finder.box if to_find_class or not answer.proposal.start else self.stands_for)
        self._file.preferences.shelf_list_changed.connect(self._start_again)

    @property
    def proposed(self) -> Field | None:
        return self.proposal.field

    def _make_controls(self) -> None:
        file = self._file
        tags = [(tag, tag) for tag in targets.tags_for(file.profile)]
        if self._in_hand:
            tags.insert(0, (_IN_HAND, _("this {tag}", tag=self._in_hand.field.tag)))
        self.tag, self.start = Dropdown(_("Field"), tags), Dropdown(_("From"), width=12)
        self.tag.choose(self.proposal.tag if self._wishes.position is None else _IN_HAND)
        self.parts, self.caption = PartsRow(), ElidedLabel(muted=True)
        self.stands_for, self.words = Dropdown(_("Cutter for"), width=12), QLineEdit()
        self.words.setPlaceholderText(_("A name or a title, in Latin letters"))
        self.finder, self.date = ClassFinder(self), QLineEdit(maxLength=12)
        self.copies = QCheckBox()
        self.copies.setChecked(file.profile.house_rules.copies)
        self.use = button(_("Use it") + "  " + _("Enter"), self.accept, Look.PRIMARY)
        self.cancel = button(_("Cancel"), self._page.editor.close_panel)
        self.house_rules = button(
            _("House rules…"), lambda: self._page.editor.commanded.emit("house-rules"), Look.QUIET
        )
        self.questions, self.reasons = plain_label(wrap=True), plain_label(wrap=True)
        self.questions.setFont(theme.bold_font())
        self.neighbours = RowsModel[None](_("Call number"), _("Author"), _("Title"))
        self.shelf = Table(_("Its place on the shelf"), self.neighbours, (24, 0, 0))
        self.shelf.horizontalHeader().hide()
        self.shelf.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.shelf.setSelectionMode(Table.SelectionMode.NoSelection)
        self.tag.activated.connect(self._change_field)
        self.start.activated.connect(
            lambda: self._wish(start=self.start.value(), class_number="", stands_for="")
        )
        self.stands_for.activated.connect(self._change_heading)
        self.words.textEdited.connect(self._change_heading)
        self.date.textEdited.connect(lambda text: self._wish(date=text))
        self.finder.chosen.connect(self._change_class)
        self.finder.box.textEdited.connect(lambda: self._show_classes(True))
        self.finder.box.installEventFilter(self)
        self.finder.table.doubleClicked.connect(self.accept)

    def _lay_out(self) -> None:
        heading, grid, buttons = QHBoxLayout(), QGridLayout(), QHBoxLayout()
        title = plain_label(_("Our number"))
        title.setFont(theme.bold_font())
        widget: QWidget
        for widget in (title, self.tag, plain_label(_("from")), self.start):
            heading.addWidget(widget, widget is self.start)
        places = {
            _("Cutter for"): (self.stands_for, 0, 0, 3),
            _("Class"): (self.finder.box, 2, 0, 1),
            _("Date"): (self.date, 2, 2, 1),
        }
        for label, (widget, row, column, columns) in places.items():
            widget.setAccessibleName(label)
            grid.addWidget(plain_label(_("{label}:", label=label)), row, column)
            grid.addWidget(widget, row, column + 1, 1, columns)
        self.words.setAccessibleName(_("Other words"))
        self.date.setMaximumWidth(self.fontMetrics().horizontalAdvance("0") * 10)
        grid.addWidget(self.words, 1, 1, 1, 3)
        grid.setColumnStretch(1, 1)
        buttons.addWidget(self.use)
        buttons.addWidget(self.cancel)
        buttons.addStretch()
        buttons.addWidget(self.house_rules)
        _rows_high(self.finder.table, 5)
        _rows_high(self.shelf, 2 * _EACH_SIDE + 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(theme.MARGIN, theme.GAP, theme.MARGIN, theme.GAP)
        layout.addLayout(heading)
        layout.addWidget(self.parts)
        layout.addWidget(self.caption)
        layout.addLayout(grid)
        layout.addWidget(self.finder.table)
        layout.addWidget(self.finder.remark)
        layout.addLayout(buttons)
        for widget in (self.copies, self.questions, self.shelf, self.reasons):
            layout.addWidget(widget)
        self._stops: list[QWidget] = [
            self.tag,
            self.start,
            self.stands_for,
            self.words,
            self.finder.box,
            self.date,
        ]
        self._stops += [self.use, self.cancel, self.house_rules, self.copies]
        for pair in pairwise(self._stops):
            QWidget.setTabOrder(*pair)

    def _begin(self, answer: _Answer, to_find_class: bool) -> None:
        """For a book with no class, the likeliest of those suggested is tried on it."""
        self.finder.box.clear()
        self.finder.suggest(answer.classes, answer.proposal.scheme)
        self._show(answer)
        self._show_classes(to_find_class or not answer.proposal.start)
        if not answer.proposal.start:
            self.finder.choose_first()

    def _show_classes(self, is_shown: bool) -> None:
        self.finder.table.setVisible(is_shown)
        self.finder.remark.setVisible(is_shown)

    def _start_again(self) -> None:
        self._wishes = replace(self._wishes, start="", class_number="", stands_for="", date=None)
        with guarded(self._page):
            self._clear()
            self._begin(_ask(self._page, self._wishes, with_classes=True), to_find_class=False)

    def _clear(self) -> None:
        """So that a failure to answer does not leave the last number to be taken."""
        self._show(_Answer(Proposal(self._file.index, scheme=self.proposal.scheme), [], [], [], "", ""))

    def _change_field(self) -> None:
        in_hand = self._in_hand if self.tag.value() == _IN_HAND else None
        tag, position = ("", in_hand.position) if in_hand else (self.tag.value(), None)
        self._wishes = replace(self._wishes, tag=tag, position=position)
        self._start_again()

    def _change_class(self, text: str) -> None:
        self._wish(class_number=text, stands_for=TYPED if self._wishes.stands_for == TYPED else "")

    def _change_heading(self) -> None:
        self._wish(stands_for=self.stands_for.value(), words=self.words.text())

    def _wish(self, **wishes: str) -> None:
        self._wishes, answer = replace(self._wishes, **wishes), None  # type: ignore[arg-type]
        with guarded(self._page):
            answer = _ask(self._page, self._wishes, with_classes=False)
        self._show(answer) if answer else self._clear()
        announce(self, f"{self.proposal.number} {self.questions.text()}")

    def _show(self, answer: _Answer) -> None:
        self.proposal = proposal = answer.proposal
        self.parts.show_parts(proposal.parts)
        self.caption.show_text(caption_of(proposal.classed, proposal.scheme) if proposal.classed else "")
        self._offer_choices()
        if not self.finder.box.hasFocus():
            self.finder.box.setText(self._wishes.class_number or proposal.classed if proposal.starts else "")
        if self._wishes.date is None:
            at = own_date(proposal.parts)
            self.date.setText("" if at is None else proposal.parts[at].text)
        self.use.setEnabled(bool(proposal.change))
        self.copies.setVisible(bool(proposal.copies))
        self.copies.setText(
            counted(
                "Give it to the copy that has no number",
                "Give it to the {n} copies that have no number",
                len(proposal.copies),
            )
        )
        asked = proposal.questions if proposal.change else proposal.refusals
        if proposal.change and self.finder.question:
            asked = [self.finder.question, *asked]
        told = [*proposal.explanation, *proposal.passed_over] if proposal.change else []
        for label, lines in ((self.questions, asked), (self.reasons, told)):
            label.setText("\n".join(map(readable, lines)))
            label.setVisible(bool(lines))
        self._show_neighbours(answer)

    def _offer_choices(self) -> None:
        proposal = self.proposal
        starts = [*proposal.starts, *[proposal.start] * (proposal.start not in (None, *proposal.starts))]
        pairs = [(each.name, readable(each.name)) for each in starts if each]
        self.start.offer(pairs, proposal.start.name if proposal.start else "")
        choices = [(each.id, readable(f"{each.heading} ({each.label})")) for each in proposal.choices]
        self.stands_for.offer([*choices, (TYPED, _("Other words…"))], proposal.stands_for)
        self.words.setVisible(bool(choices) and self.stands_for.value() == TYPED)

    def _show_neighbours(self, answer: _Answer) -> None:
        author = answer.entry * (answer.entry != answer.title)
        own = TableRow(
            None, (f"▸ {self.proposal.number}", readable(author), readable(answer.title)), bold=True
        )
        self.neighbours.show([*answer.before, own, *answer.after])
        self.shelf.setColumnHidden(1, not any(row.cells[1] for row in self.neighbours.rows))
        self.shelf.setVisible(bool(self.proposal.change))

    def accept(self) -> None:
        file, change, editor = self._file, self.proposal.change, self._page.editor
        if not change or not change.new:
            return
        record = applied(file.record, [change, *(self.proposal.copies if self.copies.isChecked() else ())])
        position = next(at for at in record.positions((change.new.tag,)) if record.field(at) == change.new)
        said = _("Our number is {number}.", number=self.proposal.number)
        file.edit(record, _("our number"), Cursor(position))
        editor.close_panel()
        editor.go_to(file.number_at(position), edit=False)
        self._page.said.emit(said)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn and self.finder.model.rows:
            self._show_classes(True)
        return False

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab stays in the panel, so that no run of typing reaches a field behind it."""
        stops = [each for each in self._stops if each.isVisible() and each.isEnabled()]
        if not stops:  # it is being closed
            return False
        at = next((at for at, each in enumerate(stops) if each.hasFocus()), 0)
        reason = Qt.FocusReason.TabFocusReason if forward else Qt.FocusReason.BacktabFocusReason
        stops[(at + (1 if forward else -1)) % len(stops)].setFocus(reason)
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """No key goes on to the form behind."""
        if event.key() == Qt.Key.Key_Escape:
            self._page.editor.close_panel()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            pressed = next((each for each in (self.cancel, self.house_rules) if each.hasFocus()), self.use)
            pressed.click()
