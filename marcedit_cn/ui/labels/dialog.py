"""The dialog in which spine labels are chosen, corrected, printed and saved."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QModelIndex, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QSpinBox,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from marcedit_cn.document.document import Progress
from marcedit_cn.errors import CancelledError
from marcedit_cn.i18n import _, counted, number
from marcedit_cn.marc.kinds import kind_of, title_of
from marcedit_cn.printing.drawing import Typesetter
from marcedit_cn.ui.labels.breaks_form import BreaksForm
from marcedit_cn.ui.labels.content_form import ContentForm
from marcedit_cn.ui.labels.copy_chooser import CopyChooser
from marcedit_cn.ui.labels.label_models import LabelModel, SkippedModel
from marcedit_cn.ui.labels.locations_form import LocationsForm
from marcedit_cn.ui.labels.preview import LabelPreview
from marcedit_cn.ui.labels.print_job import print_pages
from marcedit_cn.ui.labels.stock_form import StockForm
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.state.preferences import Preferences
from marcedit_cn.ui.widgets import prompts, theme
from marcedit_cn.ui.widgets.controls import ElidedLabel, Look, announce, button, plain_label
from marcedit_cn.ui.widgets.dialog import FormDialog, add_row
from marcedit_cn.ui.widgets.keys import key_of
from marcedit_cn.ui.widgets.progress import busy, run_with_progress
from marcedit_cn.ui.widgets.tab_order import order_tabs, tab_stops
from marcedit_cn.ui.widgets.tables import Table
from marcedit_cn.workflows.labels.label import Concern, Label, LabelSet, Notice, Skipped
from marcedit_cn.workflows.labels.lines import printable
from marcedit_cn.workflows.labels.options import LabelOptions
from marcedit_cn.workflows.labels.pdf import write_pdf
from marcedit_cn.workflows.tasks.steps import Labels


def _doubts(labels: list[Label], options: LabelOptions, progress: Progress) -> str:
    is_legible, found = Typesetter(options.stock, options.lettering).is_legible, []
    for done, label in enumerate(labels):
        progress(done / len(labels))
        doubts = label.doubts + [_("The type would be too small to read.")] * (not is_legible(label.lines))
        found += [f"{label.record + 1}: {' '.join(label.lines)} – {doubt}" for doubt in doubts]
    return "\n".join(found)


def _of_unread_copies(page: FilePage) -> str:
    if not (tag := page.items.unread_tag()):
        return ""
    text = _(
        "Each {tag} in this file seems to be a copy, but they are not being read as such, so labels may be "
        "missing or have the wrong number. To read them, close this and press {key}.",
        tag=tag,
        key=key_of(page, "read-items"),
    )
    return f"⚠ {text}"


def _shrunk(labels: list[Label], options: LabelOptions, progress: Progress) -> list[tuple[Notice, int]]:
    """A notice for each label whose type is much smaller than was asked for, with the label's row."""
    typesetter, found = Typesetter(options.stock, options.lettering), []
    for row, label in enumerate(labels):
        progress(row / len(labels))
        if text := typesetter.remark(label.lines):
            found.append((Notice(text, Concern.REMARK), row))
    return found


class LabelDialog(FormDialog):
    def __init__(self, parent: QWidget, preferences: Preferences, page: FilePage | None) -> None:
        """With no file open, there is only a typed list."""
        super().__init__(parent, _("Spine Labels"), None)
        self._page, self._preferences = page, preferences
        stored = LabelOptions.from_settings(preferences.settings.labels)
        content = replace(stored.content, organization=preferences.settings.organization.strip())
        self.chooser, self.content = CopyChooser(preferences, page, content), ContentForm(content)
        self.breaks, self.locations = BreaksForm(content), LocationsForm(content.location_words)
        self.stock = StockForm(stored.stock, stored.lettering)
        self.labels, self.skipped = LabelModel(self._title), SkippedModel(self._title)
        self.notices, self._noticed = SkippedModel(self._title, _("Notice")), list[int]()  # each one's label
        self.table = Table(_("Labels"), self.labels, (9, 0, 5, 15, 0))
        self.notice_table = Table(_("Notices"), self.notices, (7, 15, 0, 14))
        self.table.placeholder = _("No labels. The Skipped tab names any copy that gets none.")
        self.notice_table.placeholder = _("No label leaves anything out, or has a number in doubt.")
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.tabs = QTabWidget(usesScrollButtons=False)
        self.tabs.setAccessibleName(_("Spine Labels"))
        self.tabs.addTab(self.table, "")
        self.tabs.addTab(self.notice_table, "")
        self.tabs.addTab(Table(_("Skipped"), self.skipped, (7, 15, 0, 14)), "")
        self.tabs.addTab(self.content, _("C&ontent"))
        self.tabs.addTab(self.breaks, _("Line &Breaks"))
        self.tabs.addTab(self.locations, _("Loca&tions"))
        self.tabs.addTab(self.stock, _("Stoc&k"))
        self.preview, self.warning, self.summary = LabelPreview(), ElidedLabel(4), ElidedLabel(2)
        self.unread = plain_label(_of_unread_copies(page) if page else "", wrap=True)
        self.editor = QPlainTextEdit(tabChangesFocus=True)
        self.editor.setAccessibleName(_("Label text"))
        self.restore_button = button(_("Undo the Correction"), self._restore)
        self.start = QSpinBox(minimum=1)
        self.print_button = button(_("&Print…"), self._print, Look.PRIMARY)
        self.pdf_button = button(_("&Save as PDF…"), self._save)
        self._stale, self._is_typed, self._made = True, False, list[Label]()
        # The options change at each keystroke, and a scanner sends many.
        self._pause = QTimer(self, singleShot=True, interval=200)
        self._lay_out()
        self._connect()
        self._fill(LabelSet([], []))
        self.size_for(135, 36)
        self._remake()
        (self.chooser.scope if page else self.chooser.numbers).setFocus()

    def _lay_out(self) -> None:
        self.form.addRow(self.chooser)
        self.form.addRow(self.unread)
        self.editor.setFont(theme.data_font())
        self.editor.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        caption = plain_label(_("Correct this &label:"))
        caption.setBuddy(self.editor)
        middle, side, bottom, start = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(), QFormLayout()
        for widget, share in (
            (self.preview, 3),
            (self.warning, 0),
            (caption, 0),
            (self.editor, 2),
            (self.restore_button, 0),
        ):
            side.addWidget(widget, share)
        middle.addWidget(self.tabs, 3)
        middle.addLayout(side, 1)
        add_row(start, _("Start at label"), self.start)
        bottom.addWidget(self.summary, 1)
        bottom.addLayout(start)
        self.body.addLayout(middle, 1)
        self.body.addLayout(bottom)
        for each in (self.print_button, self.pdf_button):
            self.buttons.addButton(each, QDialogButtonBox.ButtonRole.ActionRole)
        # A scanner ends each barcode with Enter, which must not close the dialog wherever the focus is.
        self.ok.setAutoDefault(False)
        self.ok.setDefault(False)
        order_tabs(self)

    def _connect(self) -> None:
        self._pause.timeout.connect(self._store)
        self._pause.timeout.connect(self._remake)
        self.chooser.changed.connect(self._outdate)
        for changed in (self.content.changed, self.breaks.changed, self.locations.model.edited):
            changed.connect(self._outdate)
        self.breaks.example_changed.connect(self._show_label)
        self.stock.changed.connect(self._pause.start)
        self.notice_table.selectionModel().currentRowChanged.connect(self._go_to_notice)
        self.stock.changed.connect(self._show_label)
        self.stock.changed.connect(self._sum_up)
        self.start.valueChanged.connect(self._sum_up)
        self.labels.dataChanged.connect(self._sum_up)
        self.table.selectionModel().currentRowChanged.connect(self._edit_label)
        self.table.doubleClicked.connect(lambda: self.editor.setFocus())
        self.tabs.currentChanged.connect(self._enter_tab)
        self.editor.textChanged.connect(self._correct)
        for keys, act in (
            ("Space", self._toggle),
            ("Return", self.editor.setFocus),
            ("F2", self.editor.setFocus),
        ):
            QShortcut(QKeySequence(keys), self.table, act).setContext(Qt.ShortcutContext.WidgetShortcut)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        for each in self.findChildren(QPushButton):
            each.setDefault(False)  # the button box has just chosen one

    def _go_to_notice(self, index: QModelIndex) -> None:
        if index.isValid():
            self.table.selectRow(self._noticed[index.row()])

    def _enter_tab(self) -> None:
        self._edit_label()
        if not self.tabs.tabBar().hasFocus():
            next(tab_stops(self.tabs.currentWidget())).setFocus()

    def _title(self, index: int) -> str:
        if not self._page or self._is_typed:
            return ""
        record = self._page.file.document.record(index)
        return title_of(record, kind_of(record))

    def options(self) -> LabelOptions:
        content = replace(
            self.content.content(),
            breaks=self.breaks.choices,
            location_words=self.locations.model.text(),
            organization=self._preferences.settings.organization.strip(),
        )
        return LabelOptions(content, self.stock.stock(), self.stock.lettering())

    def _store(self) -> None:
        """At each change, since a crash would never reach the closing."""
        settings = self._preferences.settings
        settings.labels = settings.labels | self.options().to_settings()
        settings.save()

    def _outdate(self) -> None:
        self._stale = True
        self._pause.start()

    def _remake(self) -> None:
        if busy():
            return self._pause.start()
        self._pause.stop()
        if self._stale:
            try:
                self._stale = False
                made = self.chooser.make(self.options().content)
            except CancelledError:
                self._stale, made = True, LabelSet([], [])
            self._fill(made)
        elif self._measured_for != (self.stock.stock(), self.stock.lettering()):
            self._show_notices()
            self._sum_up()
        return None

    def _fill(self, made: LabelSet) -> None:
        was = self.labels.key(self._row) if self._row >= 0 else None
        self._is_typed = self.chooser.is_typed
        self.labels.show(made.labels)
        self.skipped.show(made.skipped)
        self._made = made.labels
        self._show_notices()
        self.form.setRowVisible(self.unread, bool(self.unread.text()) and not self._is_typed)
        self.locations.model.add_codes({code for label in made.labels for code in label.places})
        self.tabs.setTabText(0, _("L&abels ({count})", count=number(len(made.labels))))
        self.tabs.setTabText(2, _("Sk&ipped ({count})", count=number(len(made.skipped))))
        rows = range(len(made.labels))
        if self.chooser.barcodes.hasFocus() or self.chooser.numbers.hasFocus():
            self.table.selectRow(len(rows) - 1)  # the book in hand
        else:
            self.table.selectRow(next((row for row in rows if was and self.labels.key(row) == was), 0))
        self._edit_label()
        self._sum_up()
        announce(self.summary, self.summary.text())

    def _show_notices(self) -> None:
        """Doubts come first, and alike ones together, so that all the lost copies can be found."""
        labels, options = self._made, self.options()
        found = [(notice, row) for row, label in enumerate(labels) for notice in label.notices]
        self._measured_for = options.stock, options.lettering
        if labels:
            with suppress(CancelledError):
                found += run_with_progress(self, _("Making the labels…"), partial(_shrunk, labels, options))
        found.sort(key=lambda each: (each[0].concern.value, each[0].text))
        self._noticed = [row for _notice, row in found]
        self.notices.show(
            [Skipped(labels[row].record, labels[row].barcode, each.text) for each, row in found]
        )
        self.tabs.setTabText(1, _("&Notices ({count})", count=number(len(found))))

    @property
    def _shows_example(self) -> bool:
        return self.tabs.currentWidget() is self.breaks

    @property
    def _row(self) -> int:
        return self.table.currentIndex().row()

    def _edit_label(self) -> None:
        is_shown = self._row >= 0 and not self._shows_example
        with QSignalBlocker(self.editor):
            self.editor.setPlainText("\n".join(self.labels.lines(self._row)) if is_shown else "")
        self.editor.setEnabled(is_shown)
        self._show_label()

    def _show_label(self) -> None:
        row = -1 if self._shows_example else self._row
        lines = self.labels.lines(row) if row >= 0 else self.breaks.lines() * self._shows_example
        typesetter = Typesetter(self.stock.stock(), self.stock.lettering())
        self.preview.show_label(lines, typesetter)
        self.restore_button.setEnabled(row >= 0 and self.labels.is_corrected(row))
        notices = self.labels.label(row).notices if row >= 0 else ()
        said = ["⚠ " * (each.concern is Concern.DOUBT) + each.text for each in notices]
        if not typesetter.is_legible(lines):
            said.insert(0, "⚠ " + _("The type would be too small to read."))
        elif (points := typesetter.points(lines)) < typesetter.lettering.points:
            said.append(_("Shrunk to {points} pt", points=self.locale().toString(points, "f", 1)))
        self.warning.show_text(" ".join(said))

    def _correct(self) -> None:
        if self._row >= 0:
            text = self.editor.toPlainText().rstrip()  # a blank line above or between is meant
            self.labels.correct(self._row, [printable(line) for line in text.splitlines()])
            self._show_label()

    def _restore(self) -> None:
        self.editor.setFocus()
        self.labels.correct(self._row, None)
        self._edit_label()

    def _toggle(self) -> None:
        if self._row >= 0:
            selection = self.table.selectionModel().selection()
            spans = map(selection.at, range(selection.count()))
            rows = [row for span in spans for row in range(span.top(), span.bottom() + 1)]
            self.labels.tick(rows or [self._row], not self.labels.is_ticked(self._row))

    def _sum_up(self) -> None:
        stock, count, skipped = self.stock.stock(), self.labels.chosen_count(), self.skipped.rows
        places = len(stock.places())
        self.start.setMaximum(max(places, 1))
        self.start.setEnabled(places > 1)
        said = [counted("{n} label to print.", "{n} labels to print.", count)]
        if not places:
            said.append("⚠ " + _("No label of this size fits on the sheet within its margins."))
        elif stock.paper != "roll":
            said.append(counted("{n} label to a sheet.", "{n} labels to a sheet.", places))
        if noticed := len(set(self._noticed)):
            said.append(counted("{n} has a notice.", "{n} have a notice.", noticed))
        if skipped:
            last = " ".join(
                filter(None, (skipped[-1].barcode and f"{skipped[-1].barcode} –", skipped[-1].reason))
            )
            said.append(
                "⚠ "
                + counted("{n} skipped: {last}", "{n} skipped, the last: {last}", len(skipped), last=last)
            )
        self.summary.show_text(" ".join(said))

    def _chosen(self) -> list[Label]:
        """The labels to put on paper; none if the user thinks again."""
        self._remake()
        labels, options = self.labels.chosen(), self.options()
        if not labels:
            if not self._stale:
                prompts.tell(self, self.summary.text())
            return []
        options.stock.pages([], self.start.value() - 1)

        listing = run_with_progress(self, _("Making the labels…"), partial(_doubts, labels, options))
        text = _("These labels may not be right.")
        return (
            [] if listing and prompts.ask(self, text, [_("Go on"), _("Cancel")], listing=listing) else labels
        )

    def _save(self) -> None:
        proposed = (
            self._page.file.beside("-labels.pdf") if self._page else self._preferences.folder() / "labels.pdf"
        )
        if (labels := self._chosen()) and (
            path := prompts.file_to_write(self, _("Save as PDF"), proposed, {"PDF": [".pdf"]})
        ):
            work = partial(write_pdf, path, labels, self.options(), self.start.value() - 1)
            run_with_progress(self, _("Making the labels…"), work)
            self._delivered(_("Wrote {file}", file=path))

    def _print(self) -> None:
        if labels := self._chosen():
            options = self.options()
            pages = options.stock.pages([label.lines for label in labels], self.start.value() - 1)
            if count := print_pages(self, pages, options.stock, options.lettering):
                self._delivered(counted("Sent {n} label to print.", "Sent {n} labels to print.", count))

    def _delivered(self, message: str) -> None:
        self.summary.show_text(message)
        if self._page and not self._is_typed:
            scope = self.chooser.scope.value()
            step = Labels(
                records="changed" if scope == "changed" else "all", options=self.options().to_settings()
            )
            self._preferences.note_step(step, on_selection=scope not in ("all", "changed"))
            self._page.said.emit(message)

    def done(self, result: int) -> None:
        self._pause.stop()
        self._store()
        super().done(result)
