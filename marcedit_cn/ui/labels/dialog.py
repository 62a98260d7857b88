"""The dialog that previews, prints and saves spine labels."""

from functools import partial
from typing import Any

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QDialogButtonBox, QDoubleSpinBox, QFormLayout, QHBoxLayout, QSpinBox, QWidget

from marcedit_cn.document.document import Progress
from marcedit_cn.i18n import _, counted, later
from marcedit_cn.printing.drawing import UNITS, Typesetter
from marcedit_cn.printing.pdf import save_pdf
from marcedit_cn.printing.stock import Lettering, Page, Stock
from marcedit_cn.profiles.numbers import shelved
from marcedit_cn.ui.labels.print_job import print_pages
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.page.scope import ScopeBox
from marcedit_cn.ui.widgets import prompts, theme
from marcedit_cn.ui.widgets.controls import Choice, Line, button
from marcedit_cn.ui.widgets.dialog import FormDialog, add_row
from marcedit_cn.ui.widgets.tasks import run_task
from marcedit_cn.workflows.labels import MEASURES, Label, from_settings, labels_in, to_settings

_MEASURES = {
    "width": later("Label width"),
    "height": later("Label height"),
    "points": later("Type size"),
    "left": later("Left margin"),
    "top": later("Top margin"),
    "across": later("Gap across"),
    "down": later("Gap down"),
}
_OF_SHEETS = ("left", "top", "across", "down")


class LabelPreview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.lines: list[str] = []
        self.typesetter = Typesetter(Stock(), Lettering())
        self.setMinimumSize(240, 240)
        self.setAccessibleName(_("Preview"))

    def paintEvent(self, event: QPaintEvent) -> None:
        width, height = self.typesetter.stock.width * UNITS, self.typesetter.stock.height * UNITS
        scale = min((self.width() - 20) / width, (self.height() - 20) / height, 8 / UNITS)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate((self.width() - width * scale) / 2, (self.height() - height * scale) / 2)
            painter.setPen(theme.colour("border"))
            painter.setBrush(Qt.GlobalColor.white)
            painter.drawRoundedRect(QRectF(0, 0, width * scale, height * scale), 6, 6)
            painter.scale(scale, scale)
            self.typesetter.draw(painter, self.lines)


class LabelDialog(FormDialog):
    def __init__(self, page: FilePage) -> None:
        super().__init__(page, _("Spine Labels"), None)
        self._page, self._file = page, page.file
        file, form, (stock, lettering) = (
            page.file,
            page.editor.form,
            from_settings(page.file.preferences.settings.labels),
        )
        self.preview, self.warning = LabelPreview(), Line(2)
        self.scope = ScopeBox(page.records, len(file.document))
        self.tag = Choice(
            "", [("", _("The number in the record list")), *((tag, tag) for tag in file.profile.fields)]
        )
        self._own = (
            shelved(form.model.field, file.profile.fields[form.model.field.tag]).label_lines() if form else []
        )
        if form and self._own:
            self.scope.add_first("field", _("Only the field in focus"))
            self.tag.choose(form.model.field.tag)
        self.paper = Choice("", [("roll", _("Roll")), ("letter", _("Sheet, Letter")), ("a4", _("Sheet, A4"))])
        self.paper.choose(stock.paper)
        self.measures = {
            name: QDoubleSpinBox(decimals=1, minimum=least, maximum=most)
            for name, (least, most) in MEASURES.items()
            if name in _MEASURES
        }
        self.start = QSpinBox(minimum=1)
        options = QFormLayout()
        row = QHBoxLayout()
        row.addLayout(options)
        row.addWidget(self.preview, 1)
        self.body.addLayout(row)
        for label, box in ((_("Records"), self.scope), (_("Field"), self.tag), (_("Labels"), self.paper)):
            add_row(options, label, box)
            box.activated.connect(self._refresh)
        for name, spin in self.measures.items():
            spin.setSuffix(" pt" if name == "points" else " mm")
            spin.setValue(getattr(lettering if name == "points" else stock, name))
            spin.valueChanged.connect(self._refresh)
            add_row(options, _(_MEASURES[name]), spin)
        add_row(options, _("Start at label"), self.start)
        self.body.addWidget(self.warning)
        self.print_button, self.pdf_button = (
            button(_("Print…"), self._print),
            button(_("Save as PDF…"), self._save),
        )
        for each in (self.print_button, self.pdf_button):
            self.buttons.addButton(each, QDialogButtonBox.ButtonRole.ActionRole)
        self._refresh()
        self.size_for(90)
        self.scope.setFocus()

    def stock(self) -> Stock:
        sizes: dict[str, Any] = {
            name: spin.value() for name, spin in self.measures.items() if name != "points"
        }
        return Stock(self.paper.value(), **sizes)

    def lettering(self) -> Lettering:
        return Lettering(self.measures["points"].value())

    def _refresh(self) -> None:
        stock = self.stock()
        self.preview.typesetter = Typesetter(stock, self.lettering())
        for spin in (*(self.measures[name] for name in _OF_SHEETS), self.start):
            spin.setEnabled(stock.paper != "roll")
        self.start.setMaximum(len(stock.places()))
        self.tag.setEnabled(self.scope.value() != "field")
        lines = self._own
        if self.scope.value() != "field":
            found = labels_in(self.tag.value(), next(self._file.document.parcels([self._file.index])))
            lines = found[0].lines if found else []
        self.preview.lines = lines
        self.preview.setAccessibleDescription(", ".join(lines))
        self.preview.update()
        if not self.preview.typesetter.is_legible(lines):
            self.warning.show_text("⚠ " + _("The type would be too small to read."))
        elif stock.paper != "roll":
            self.warning.show_text(
                counted("{n} label to a sheet.", "{n} labels to a sheet.", len(stock.places()))
            )
        else:
            self.warning.show_text("")

    def _labels(self) -> list[Label]:
        """The labels to make; none if the user thinks again."""
        stock, document, indexes = self.stock(), self._file.document, self.scope.indexes()
        lettering, job, single = (
            self.lettering(),
            partial(labels_in, self.tag.value()),
            self.scope.value() == "field",
        )

        def work(progress: Progress) -> tuple[list[Label], str]:
            parts = [[Label(self._file.index, self._own)]] if single else document.run(job, indexes, progress)
            labels = [label for part in parts for label in part]
            legible = Typesetter(stock, lettering).is_legible
            return labels, "\n".join(
                f"{label.record + 1}: {' '.join(label.lines)}" for label in labels if not legible(label.lines)
            )

        labels, too_big = run_task(self, _("Making the labels…"), work)
        if not labels:
            prompts.tell(self, _("None of these records has that field."))
        elif too_big and prompts.ask(
            self,
            _("On these labels the type would be too small to read."),
            [_("Go on"), _("Cancel")],
            listing=too_big,
        ):
            return []
        return labels

    def _pages(self, labels: list[Label]) -> list[Page]:
        return self.stock().pages([label.lines for label in labels], self.start.value() - 1)

    def _save(self) -> None:
        proposed = self._file.beside("-labels.pdf")
        if (labels := self._labels()) and (
            path := prompts.file_to_write(self, _("Save as PDF"), proposed, {"PDF": [".pdf"]})
        ):
            run_task(
                self,
                _("Making the labels…"),
                partial(save_pdf, path, self._pages(labels), self.stock(), self.lettering()),
            )
            self._page.said.emit(_("Wrote {file}", file=path))

    def _print(self) -> None:
        if (labels := self._labels()) and (
            count := print_pages(self, self._pages(labels), self.stock(), self.lettering())
        ):
            self._page.said.emit(counted("Sent {n} label to print.", "Sent {n} labels to print.", count))

    def done(self, result: int) -> None:
        self._file.preferences.settings.labels = to_settings(self.stock(), self.lettering())
        super().done(result)
