"""The dialog that shows how a file's items are read, on its own first few, and lets that be corrected."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QLineEdit, QVBoxLayout

from marcedit_cn.document.document import Progress
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.printing.drawing import Typesetter
from marcedit_cn.profiles.inference.columns import Row
from marcedit_cn.profiles.item_layout import ItemLayout, Part
from marcedit_cn.profiles.layouts import CloseGuess, LayoutSurvey
from marcedit_cn.profiles.loader import LAYOUTS, build_profile
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.checker import load_profile
from marcedit_cn.ui.labels.preview import LabelPreview
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.widgets.controls import Dropdown, ElidedLabel
from marcedit_cn.ui.widgets.dialog import FormDialog, add_row
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.ui.widgets.tab_order import order_tabs
from marcedit_cn.ui.widgets.tables import RowsModel, Table, TableRow
from marcedit_cn.ui.widgets.text import readable
from marcedit_cn.workflows.copies.layout_sample import QUICK, THOROUGH, save_layout, survey_of
from marcedit_cn.workflows.labels.label import LabelSet
from marcedit_cn.workflows.labels.options import LabelOptions
from marcedit_cn.workflows.labels.record_labels import label_of_field

_SHOWN = (Part.BARCODE, Part.LOCATION)  # beside the label, which shows the other parts
_EXAMPLES = 3  # of a subfield's values, in a dropdown


def _spaced(field: Field) -> str:
    return readable("  ".join([field.tag, *(f"${code} {value.strip()}" for code, value in field.subfields)]))


def _surveyed(page: FilePage, size: int) -> LayoutSurvey:
    def work(progress: Progress) -> LayoutSurvey:
        page.file.document.load(progress)  # the items may all be near the end
        return survey_of(page.file.document, size)

    return run_with_progress(page, _("Looking at the items…"), work)


def read_items(page: FilePage) -> "LayoutDialog | None":
    """A system's usual layout is taken at once. Anything else is shown first."""
    doubt = _surveyed(page, QUICK).doubt(page.items.in_use())
    if doubt and doubt.is_plain and doubt.proposal.bundled:
        page.items.use(doubt.proposal.bundled.id)
        return None
    return show_layout(page)


def show_layout(page: FilePage) -> "LayoutDialog | None":
    survey = _surveyed(page, THOROUGH)
    if not survey.candidate_tags:
        page.said.emit(_("No field of this file seems to stand for a copy."))
        return None
    return LayoutDialog(page, survey)


class LayoutDialog(FormDialog):
    def __init__(self, page: FilePage, survey: LayoutSurvey) -> None:
        super().__init__(page, _("Layout of Items"), _("Read the Items"))
        self._page, self._survey = page, survey
        self._options = LabelOptions.from_settings(page.file.preferences.settings.labels)
        tags = [(tag, _spaced(survey.tables[tag].rows[0].field)) for tag in survey.candidate_tags]
        self.tag, self.start = Dropdown("", tags, width=30), Dropdown("", width=30)
        self.parts = {part: Dropdown("", width=26) for part in Part}
        self.name = QLineEdit(_("Items of {file}", file=page.file.document.path.stem))
        self.verdict, self.whole, self.notice = ElidedLabel(3), ElidedLabel(3, muted=True), ElidedLabel(3)
        self.items: RowsModel[Row] = RowsModel(
            _("Label text"), *(_(part.value) for part in _SHOWN), _("The other reading")
        )
        self.table, self.preview = Table(_("Items"), self.items, (0, 17, 14, 0)), LabelPreview()
        self._lay_out()
        self.tag.activated.connect(self._show_tag)
        self.start.activated.connect(self._start_over)
        for part, box in self.parts.items():
            box.activated.connect(partial(self._correct, part))
        self.table.selectionModel().currentRowChanged.connect(self._show_item)
        self.name.textChanged.connect(self._enable)
        self._show_tag()
        self.size_for(140, 33)
        self.table.setFocus()

    def _lay_out(self) -> None:
        self.add(_("Field for a copy"), self.tag)
        self.add(_("Start from"), self.start)
        form, columns, middle, side, foot = (
            QFormLayout(),
            QHBoxLayout(),
            QVBoxLayout(),
            QVBoxLayout(),
            QFormLayout(),
        )
        for part, box in self.parts.items():
            add_row(form, _(part.value), box)
        middle.addWidget(self.table, 1)
        middle.addWidget(self.whole)
        side.addWidget(self.preview, 1)
        side.addWidget(self.notice)
        for column, share in ((form, 0), (middle, 3), (side, 1)):
            columns.addLayout(column, share)
        add_row(foot, _("Save it as"), self.name)
        self.body.addWidget(self.verdict)
        self.body.addLayout(columns, 1)
        self.body.addLayout(foot)
        order_tabs(self)

    def _show_tag(self) -> None:
        tag = self.tag.value()
        self._proposal = proposal = self._survey.proposal_for(tag)
        self._columns = {column.code: column for column in proposal.guess.table.columns()}
        in_use = [profile for profile in self._page.items.in_use() if tag in profile.fields]
        known = {profile.id: profile for profile in (*filter(None, [proposal.bundled]), *in_use)}
        self._starts = {"": proposal.layout} | {
            name: ItemLayout.of(each.fields[tag]) for name, each in known.items()
        }
        own = next((profile.id for profile in in_use if profile.id not in LAYOUTS), "")
        titles = [(name, _(profile.title)) for name, profile in known.items()]
        self.start.offer([("", _("What the data shows")), *titles], own)
        self._rows = proposal.guess.table.first_few()
        self._start_over()
        self.table.selectRow(0)

    def _start_over(self) -> None:
        self._corrections: dict[Part, str] = {}
        self._show(self._starts[self.start.value()])

    def _correct(self, part: Part, _index: int) -> None:
        """All are made afresh, so that the arrow keys can pass over a subfield that another part holds."""
        self._corrections.pop(part, None)
        self._corrections[part] = self.parts[part].value()
        layout = self._starts[self.start.value()]
        for each, code in self._corrections.items():
            layout = layout.with_code(each, code)
        self._show(layout)

    def _entry(self, codes: str) -> tuple[str, str]:
        values = (text for code in codes if code in self._columns for text in self._columns[code].counts)
        examples = ", ".join(readable(text) for text, _at in zip(values, range(_EXAMPLES), strict=False))
        return codes, "  ".join(
            (" ".join(f"${code}" for code in codes), examples or _("(not in these items)"))
        )

    def _show(self, layout: ItemLayout) -> None:
        self.item_layout = layout
        for part, box in self.parts.items():
            codes = sorted(
                {*self._columns, layout.code(part), self._starts[self.start.value()].code(part)} - {""}
            )
            box.offer([("", _("None")), *map(self._entry, codes)], layout.code(part))
        # A guess that the cataloger has changed is no longer one.
        close = [each for each in self._proposal.close_guesses if each.part not in self._corrections]
        close = [] if self.start.value() else close
        self._profiles = self._profiles_with(layout)
        self.items.show([TableRow(row, self._cells(row, close)) for row in self._rows])
        # The other reading takes the place of the location, so that it is in view.
        self.table.setColumnHidden(len(_SHOWN), bool(close))
        self.table.setColumnHidden(len(_SHOWN) + 1, not close)
        self.verdict.show_text(" ".join((self._verdict(close), layout.which_fields())).strip())
        self._show_item()
        self._enable()

    def _verdict(self, close: list[CloseGuess]) -> str:
        doubts = [dispute.describe() for dispute in self._proposal.disputes_with(self.item_layout)]
        doubts += [guess.describe() for guess in close]
        if close:
            doubts.append(_("Compare the two readings below, and choose the right subfield."))
        advice = _("Is each label what is on the book? If not, choose the subfield that holds each part.")
        return " ".join(["⚠", *doubts]) if doubts else advice

    def _profiles_with(self, layout: ItemLayout) -> dict[str, Profile]:
        items = build_profile("", layout.to_profile(""))
        return {kind: load_profile(kind).with_items(items) for kind in {row.book.kind for row in self._rows}}

    def _label_of(self, row: Row, profiles: dict[str, Profile]) -> LabelSet:
        profile, content = profiles[row.book.kind], replace(self._options.content, own_number=True)
        if row.field.tag not in profile.fields:  # a record of another format
            return LabelSet([], [])
        return label_of_field(0, row.book.record, profile, content, row.position)

    def _label_text(self, row: Row, profiles: dict[str, Profile]) -> str:
        return " ".join(next((label.lines for label in self._label_of(row, profiles).labels), ["–"]))

    def _cells(self, row: Row, close: list[CloseGuess]) -> list[str]:
        values = (" ".join(row.field.values(self.item_layout.code(part))) for part in _SHOWN)
        other = self._other_reading(row, close[0]) if close else ""
        return [self._label_text(row, self._profiles), *map(readable, values), other]

    def _other_reading(self, row: Row, close: CloseGuess) -> str:
        """The barcode or the label that the copy would have if the guess were wrong."""
        layout = close.otherwise(self.item_layout)
        if close.part is Part.BARCODE:
            return readable(" ".join(row.field.values(layout.code(Part.BARCODE)))) or "–"
        return self._label_text(row, self._profiles_with(layout))

    def _show_item(self) -> None:
        row = self._rows[min(max(self.table.currentIndex().row(), 0), len(self._rows) - 1)]
        labels, skipped = self._label_of(row, self._profiles)
        lines = next((label.lines for label in labels), [])
        said = [
            *(notice.text for label in labels for notice in label.notices),
            *(each.reason for each in skipped),
        ]
        self.preview.show_label(lines, Typesetter(self._options.stock, self._options.lettering))
        self.whole.show_text(_spaced(row.field))
        self.notice.show_text(" ".join(said))

    def _enable(self) -> None:
        has_key = Part.NUMBER in self.item_layout.codes or Part.BARCODE in self.item_layout.codes
        self.ok.setEnabled(has_key and bool(self.name.text().strip()))

    def accept(self) -> None:
        """A bundled layout that is kept against the data is saved as the library's own, to settle it."""
        is_disputed = bool(self._proposal.disputes_with(self.item_layout))
        same = (name for name, layout in self._starts.items() if name and layout == self.item_layout)
        name = next((name for name in same if not (is_disputed and name in LAYOUTS)), "")
        self._page.items.use(name or str(save_layout(self.item_layout.to_profile(self.name.text().strip()))))
        super().accept()
