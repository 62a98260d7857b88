"""The tab of one open file. It puts the panels side by side and passes messages between them."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from marcedit_cn.i18n import _
from marcedit_cn.marc.notation import Notation
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.field_commands import FieldCommands
from marcedit_cn.ui.form.field_editor import FieldEditor
from marcedit_cn.ui.form.record_editor import RecordEditor
from marcedit_cn.ui.form.subfield_model import in_words
from marcedit_cn.ui.page.copies_offer import CopiesOffer, CopiesReminder
from marcedit_cn.ui.page.counts_panel import CountsPanel
from marcedit_cn.ui.page.current_habit import CurrentHabit
from marcedit_cn.ui.page.encoding_question import EncodingQuestion
from marcedit_cn.ui.page.layout_barrier import LayoutBarrier
from marcedit_cn.ui.page.layout_offer import LayoutOffer
from marcedit_cn.ui.page.our_field_offer import OurFieldOffer
from marcedit_cn.ui.page.problem_navigator import ProblemNavigator
from marcedit_cn.ui.page.record_panel import RecordPanel
from marcedit_cn.ui.side.help_panel import HelpPanel
from marcedit_cn.ui.side.record_pane import RecordPane
from marcedit_cn.ui.side.record_view import RecordView
from marcedit_cn.ui.side.shelf_panel import ShelfPanel
from marcedit_cn.ui.state.cursor import Cursor
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.controls import announce, button, holds_focus, plain_label
from marcedit_cn.workflows.pasting.scratch import is_scratch
from marcedit_cn.workflows.record_list.facets import Topic
from marcedit_cn.workflows.record_list.search import match_in, terms_of

_SIZES = {"panels": [340, 666, 360], "counts": [300, 330]}


class FilePage(LayoutBarrier):
    commanded = Signal(str)
    said = Signal(str)

    def __init__(self, file: OpenFile) -> None:
        super().__init__()
        self.file = file
        self.pasted_as: Notation | None = None  # in which Ctrl+C gives a field back
        self.counts = CountsPanel(file)
        self.records, self.editor = RecordPanel(file, self.counts), RecordEditor(file)
        self.habits = CurrentHabit(file, self.editor, self.commanded.emit)
        self.view, self.shelf, self.help = (
            RecordView(file),
            ShelfPanel(file, self.editor),
            HelpPanel(file),
        )
        self.pane = RecordPane(file, self.view, self.said.emit)
        self.fields = FieldCommands(file, self.editor, self.said.emit)
        self.navigator = ProblemNavigator(file, self.records, self.go_to_finding, self.said.emit)
        self.copies = CopiesOffer(file, self.said.emit, lambda: self.editor.go_to(file.cursor, edit=False))
        self.encoding = EncodingQuestion(file, self.said.emit, self.records.table.setFocus)
        self.items = LayoutOffer(file, self.said.emit, self.records.table.setFocus)
        self.our_field = OurFieldOffer(file, self.said.emit, self.records.table.setFocus)
        self.reminder = CopiesReminder(
            file, self.said.emit, self.records.table.setFocus, partial(self.show_waiting, Topic.COPIES)
        )
        self.side = QTabWidget(documentMode=True)
        self.side.tabBar().setAccessibleName(_("Side panel"))
        for panel, name in ((self.pane, _("Record")), (self.shelf, _("Shelf")), (self.help, _("Help"))):
            self.side.addTab(panel, name)
        self.take_focus: Callable[[], object] = self.records.table.setFocus  # where it was last
        self._lay_out()
        self.editor.commanded.connect(self.commanded)
        self.editor.said.connect(self.said)
        self.copies.updated.connect(self.pane.point_at)
        self.counts.commanded.connect(self.commanded)
        self.records.entered.connect(self._edit_listed)
        for signal in (self.records.relisted, self.records.table.selectionModel().currentRowChanged):
            signal.connect(self._show_match)

    def _lay_out(self) -> None:
        self.banner, self.banner_text, sign = QFrame(), plain_label(wrap=True), QLabel()
        self.banner.setFrameShape(QFrame.Shape.StyledPanel)
        self.banner.hide()
        sign.setPixmap(theme.icon("warning").pixmap(20, 20))
        self._reload = button(_("Reload and keep my edits"), lambda: self.commanded.emit("reload"))
        row = QHBoxLayout(self.banner)
        row.addWidget(sign)
        row.addWidget(self.banner_text, 1)
        row.addWidget(self._reload)
        row.addWidget(button(_("Save As…"), lambda: self.commanded.emit("save-as")))
        panels = QSplitter()
        for widget in (self.records, self._middle(), self.side):
            panels.addWidget(widget)
        panels.setCollapsible(1, False)
        self._splitters = {"panels": panels, "counts": self.records.splitter}
        layout = QVBoxLayout(self.inside)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.banner)
        layout.addWidget(panels, 1)
        layout.addWidget(self.reminder)
        layout.addWidget(self.items)
        layout.addWidget(self.our_field)
        stored = self.file.preferences.settings.layout
        self.arrange(stored)
        self.side.setCurrentIndex({"1": 1, "2": 2}.get(stored.get("side", ""), 0))
        for signal in (panels.splitterMoved, self.records.splitter.splitterMoved, self.side.currentChanged):
            signal.connect(lambda: self.file.preferences.keep_layout(self.arrangement()))

    def _middle(self) -> QWidget:
        """An offer takes its room from below, so that nothing moves under the cursor."""
        middle = QWidget()
        layout = QVBoxLayout(middle)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.editor, 1)
        layout.addWidget(self.copies)
        layout.addWidget(self.encoding)
        return middle

    def _matched(self) -> int | None:
        """The position of the field in which the search has found the current record."""
        terms = terms_of(self.records.listed.text)
        match = match_in(self.file.record, self.file.profile, terms) if terms else None
        return match.position if match else None

    def _copy_found(self) -> Cursor | None:
        """A scanned barcode stands for its own copy, of however many."""
        at, file = self._matched(), self.file
        return Cursor(at) if at is not None and file.record.tags[at] in file.profile.item_tags else None

    def _field_counted(self) -> int | None:
        """While one kind of finding is listed, the position of the field that has it."""
        facet = self.records.listed.facet
        return (
            next((each.position for each in self.file.findings if facet.covers(each)), None)
            if facet.rule
            else None
        )

    def _listed_for(self) -> Cursor | None:
        """The field that has put the current record in the list."""
        return self._copy_found() if (at := self._field_counted()) is None else Cursor(at)

    def _show_match(self) -> None:
        at = self._field_counted() if (matched := self._matched()) is None else matched
        if at is not None and not holds_focus(self.pane):
            self.pane.point_at(at)
            self.note_focus()
            self.editor.close_gaps()

    def _edit_listed(self) -> None:
        self.editor.go_to(cursor) if (cursor := self._listed_for()) else self.editor.edit_first()

    def arrange(self, stored: dict[str, str]) -> None:
        for name, splitter in self._splitters.items():
            sizes = [int(word) for word in stored.get(name, "").split() if word.isdecimal() and len(word) < 6]
            splitter.setSizes(sizes if len(sizes) == splitter.count() and any(sizes) else _SIZES[name])

    def arrangement(self) -> dict[str, str]:
        sizes = {name: " ".join(map(str, splitter.sizes())) for name, splitter in self._splitters.items()}
        return sizes | {"side": str(self.side.currentIndex())}

    def look_outside(self) -> None:
        """Say so if another program has touched the file."""
        document = self.file.document
        changed = document.changed_outside()
        if changed:
            exists, name = document.path.exists(), document.path.name
            text = (
                _("{file} has been changed by another program.", file=name)
                if exists
                else _("{file} has been moved or deleted.", file=name)
            )
            self.banner_text.setText(
                text + " " + _("What you see here is as you opened it, with your edits.")
            )
            self._reload.setVisible(exists)
            if self.banner.isHidden():
                announce(self, text)
        self.banner.setVisible(changed)

    def note_focus(self) -> None:
        self.editor.focus.settle()
        self._note_list()

    def focus_moved(self) -> None:
        self.editor.focus.settle_soon()
        self._note_list()

    def _note_list(self) -> None:
        if holds_focus(self.records):
            cursor = self._listed_for()
            # With none, the number meant is the one listed; but a pasted record keeps the field just copied.
            if cursor or not is_scratch(self.file.document.path):
                self.file.point_at(cursor)

    def hideEvent(self, event: QHideEvent) -> None:
        """Another tab is coming up. The cell that is open is about to close, so note where it is."""
        focus, cursor = self.window().focusWidget(), self.file.cursor
        if not focus or not self.isAncestorOf(focus):
            focus = self.records.table
        is_typing = isinstance(focus, FieldEditor)
        if holds_focus(self.editor) and cursor:
            span = focus.span() if isinstance(focus, FieldEditor) else None
            self.take_focus = partial(self.editor.go_to, cursor._replace(span=span), edit=is_typing)
        else:
            self.take_focus = self.pane.enter if is_typing else focus.setFocus

    def go_to_finding(self, finding: Finding) -> None:
        self.editor.go_to_finding(finding)
        announce(self, in_words(finding))

    def show_side(self, panel: QWidget) -> None:
        self.side.setCurrentWidget(panel)
        panels = self._splitters["panels"]
        if not panels.sizes()[2]:
            panels.setSizes(_SIZES["panels"])

    def choose_shelf_list(self) -> None:
        """The panel shows which list is loaded."""
        self.show_side(self.shelf)
        self.shelf.choose_list()

    def show_waiting(self, topic: Topic) -> None:
        """List the records with unfinished text or copies to update, and go to the first."""
        self.file.go_to(min(self.file.records_of(topic), default=self.file.index))
        self.records.show_topic(topic)
        self.edit_record() if topic is Topic.UNFINISHED else self.records.table.setFocus()

    def edit_record(self) -> None:
        self.show_side(self.pane)
        self.pane.enter()

    def add_any_field(self) -> None:
        self.show_side(self.pane)
        self.pane.add()

    def explain(self, finding: Finding | None = None) -> None:
        """Help on a finding, or on whatever has the focus."""
        self.file.end_typing()
        self.show_side(self.help)
        if self.counts.table.hasFocus() and (count := self.counts.table.count) and count.severity:
            finding = finding or Finding(count.facet.rule, count.severity, "")
        if finding:
            self.help.explain([finding])
        announce(self, self.help.toPlainText()[:600])

    def focus_search(self) -> None:
        self.records.search.setFocus()
        self.records.search.selectAll()

    def next_panel(self) -> None:
        """Each panel is listed with the way into it."""
        ways_in: dict[QWidget, Callable[[], object]] = {
            self.records.table: self.records.table.setFocus,
            self.editor: lambda: self.editor.go_to(self.file.cursor, edit=False),
            **{
                bar: bar.take_focus
                for bar in (self.copies, self.encoding, self.reminder, self.items, self.our_field)
                if bar.isVisible()
            },
            self.side: self.side.tabBar().setFocus,
            self.counts: self.counts.table.setFocus,
        }
        following = (after for before, after in pairwise(ways_in) if holds_focus(before))
        ways_in[next(following, self.records.table)]()
