"""House rules: the library's choices, each seen at once on a few books."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QSpinBox, QWidget

from marcedit_cn.document.document import Document
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _, later
from marcedit_cn.profiles.house_rules import CHOICES, SOURCE_TAGS, HouseRules, house_rules_of
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.shelflisting.commands import rules_in_force
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.widgets.controls import Dropdown, ElidedLabel, button
from marcedit_cn.ui.widgets.dialog import FormDialog
from marcedit_cn.ui.widgets.failures import guarded
from marcedit_cn.ui.widgets.progress import run_with_progress
from marcedit_cn.ui.widgets.tables import RowsModel, Table, TableRow
from marcedit_cn.ui.widgets.text import readable
from marcedit_cn.workflows.checks import local_practice
from marcedit_cn.workflows.record_list.file_index import FileIndex
from marcedit_cn.workflows.shelflisting import author_table, examples, targets
from marcedit_cn.workflows.shelflisting.proposals import Wishes

_AS_COPIED = later("As it was imported")
# The rules that are chosen from a list: the label of each, and the words for its values.
_LC_LISTS = {
    "series": (
        later("A series is classed"),
        {"together": later("Together"), "separately": later("Separately")},
    ),
    "cutter": (
        later("The imported Cutter is"),
        {"keep": later("Kept"), "refit": later("Fitted to our shelf")},
    ),
    "volume": (later("Volume"), {"copy": _AS_COPIED, "closed": "no.25", "spaced": "no. 25"}),
    "local_mark": (later("Local mark"), {"": later("None")}),
    "local_mark_after": (
        later("The local mark follows"),
        {"cutter": later("The Cutter"), "date": later("The date")},
    ),
}
_DEWEY_LISTS = {
    "book_mark": (
        later("Book mark"),
        {
            "letters": later("Letters of the name (STE)"),
            "cutter": later("Cutter from LC's table (S74)"),
            "table": later("From our author table"),
        },
    ),
    "fiction_class": (later("Class of fiction"), {"": _AS_COPIED}),
    "biography_class": (later("Class of biography"), {"": _AS_COPIED}),
    "biography_mark": (
        later("A biography is marked for"),
        {"subject": later("Its subject"), "author": later("Its author")},
    ),
}
_NAL_FIRST = ("070", *(tag for tag in SOURCE_TAGS if tag != "070"))
_SOURCES = {
    SOURCE_TAGS: later("LC's 050, then NAL's 070"),
    _NAL_FIRST: later("NAL's 070, then LC's 050"),
    ("050",): later("The 050 only"),
    ("070",): later("The 070 only"),
}


class HouseRulesDialog(FormDialog):
    def __init__(self, page: FilePage) -> None:
        """Raises InputError if the record is of a kind that gets no numbers."""
        file, rules = page.file, rules_in_force(page)
        tag = targets.usual_tag(file.record, file.profile, rules)
        super().__init__(page, _("House Rules"), _("Save"))
        self._page = page
        self.tag = Dropdown(
            "",
            [
                (each, f"{each} {_(file.profile.fields[each].label)}")
                for each in targets.tags_for(file.profile)
            ],
        )
        self.tag.choose(tag)
        self._make_controls(rules)
        self._lc: list[QWidget] = []
        self._dewey: list[QWidget] = []
        self._lay_out()
        self.model = RowsModel[None](_("Example"), _("It comes with"), _("Our number"))
        self.table = Table(_("Examples"), self.model, (0, 0, 0))
        self.trouble = ElidedLabel(2)
        self.body.addWidget(self.table)
        self.body.addWidget(self.trouble)
        self._show()
        self.size_for(110, 36)
        self.tag.setFocus()

    def _make_controls(self, rules: HouseRules) -> None:
        sources = {rules.sources: ", ".join(rules.sources)} | _SOURCES
        self.sources = Dropdown("", [(" ".join(tags), _(words)) for tags, words in sources.items()])
        self.lists: dict[str, Dropdown] = {}
        for name, (_label, words) in (_LC_LISTS | _DEWEY_LISTS).items():
            values = map(str, CHOICES[name])
            self.lists[name] = Dropdown(
                "", [(value, _(words[value]) if value in words else value) for value in values]
            )
            self.lists[name].choose(getattr(rules, name))
        self.ticks = {
            "add_date": QCheckBox(_("Add the date where the imported number lacks it")),
            "work_mark": QCheckBox(_("Add a work mark from the title")),
            "copies": QCheckBox(_("Also give our number to the copies that have none")),
        }
        self.letters = QSpinBox(minimum=1, maximum=len(CHOICES["letters"]), value=rules.letters)
        self.prefix = QLineEdit(rules.juvenile_prefix, placeholderText="J", maxLength=12)
        self.author_table = QLineEdit(rules.author_table)
        for name, tick in self.ticks.items():
            tick.setChecked(getattr(rules, name))
            tick.toggled.connect(self._show)
        for box in (self.tag, self.sources, *self.lists.values()):
            box.activated.connect(self._show)
        for signal in (self.letters.valueChanged, self.prefix.textChanged, self.author_table.textChanged):
            signal.connect(self._show)

    def _lay_out(self) -> None:
        self._table_row = QWidget()
        row = QHBoxLayout(self._table_row)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.author_table)
        row.addWidget(button(_("Choose…"), self._choose_table))
        self.author_table.setAccessibleName(_("Author table"))
        lc = [(_(label), self.lists[name]) for name, (label, _words) in _LC_LISTS.items()]
        mark, *others = ((_(label), self.lists[name]) for name, (label, _words) in _DEWEY_LISTS.items())
        dewey = [mark, (_("Letters"), self.letters), (_("Author table"), self._table_row), *others]
        dewey.append((_("Prefix of children's books"), self.prefix))
        self.add(_("Our number goes in"), self.tag)
        for shown, rows, tick in (
            (self._lc, [(_("The number that wins"), self.sources), *lc], self.ticks["add_date"]),
            (self._dewey, dewey, self.ticks["work_mark"]),
        ):
            for label, widget in rows:
                self.add(label, widget)
                shown.append(widget)
            self.form.addRow("", tick)
            shown.append(tick)
        self.form.addRow("", self.ticks["copies"])

    def _choose_table(self) -> None:
        kinds = [_("Tables") + " (*.csv *.tsv *.txt)"]
        for path in prompts.files_to_open(
            self, _("Author table"), self._page.file.preferences.folder(), kinds
        ):
            self.author_table.setText(str(path))

    @property
    def _is_dewey(self) -> bool:
        return self.tag.value() == "092"

    def rules(self) -> HouseRules:
        """Raises InputError if they cannot be used."""
        table = self.author_table.text().strip()
        if table:  # it may have been named from the folder of another profile than the one that is written
            table = str(Path(self._page.file.profile.id).absolute().parent / table)
        stated = {name: box.value() for name, box in self.lists.items()}
        if stated["book_mark"] == "table":
            if not table:
                raise InputError(_("Choose your library's author table: a file of names and their numbers."))
            author_table.load(Path(table))
        return house_rules_of(
            {
                "tag": self.tag.value(),
                "sources": list(SOURCE_TAGS) if self._is_dewey else self.sources.value().split(),
                "letters": self.letters.value(),
                "juvenile_prefix": self.prefix.text().strip(),
                "author_table": table,
                **stated,
                **{name: tick.isChecked() for name, tick in self.ticks.items()},
            }
        )

    def _show_rows(self) -> None:
        for widget in (*self._lc, *self._dewey):
            self.form.setRowVisible(widget, (widget in self._dewey) == self._is_dewey)
        mark = self.lists["book_mark"].value() if self._is_dewey else ""
        self.form.setRowVisible(self.letters, mark == "letters")
        self.form.setRowVisible(self._table_row, mark == "table")
        self.lists["local_mark_after"].setEnabled(bool(self.lists["local_mark"].value()))

    def _examples(self, rules: HouseRules) -> list[tuple[str, examples.Example]]:
        file, index, wishes = self._page.file, self._page.file.index, Wishes(rules=rules)
        own = run_with_progress(
            self,
            _("Reading the shelf list…"),
            lambda progress: file.indexer.consult(
                lambda file_index: examples.example(file.document, file_index.shelf, index, wishes), progress
            ),
        )
        wishes = replace(wishes, tag="090" if rules.tag == "680" else rules.tag)
        with closing(Document(examples.PATH)) as document, closing(FileIndex(document)) as file_index:
            file_index.build()
            named = examples.DEWEY if self._is_dewey else examples.LC
            invented = [
                (_(name), examples.example(document, file_index.shelf, at, wishes))
                for at, name in named.items()
            ]
        return [(_("This record"), own), *invented]

    def _show(self) -> None:
        self._show_rows()
        try:
            rules, trouble = self.rules(), ""
        except InputError as error:
            rules, trouble = None, str(error)
        self.trouble.show_text(trouble)
        self.ok.setEnabled(bool(rules))
        self.model.show([])
        with guarded(self):
            shown = self._examples(rules) if rules else []
            self.model.show(
                [TableRow(None, (name, readable(each.copy), readable(each.ours))) for name, each in shown]
            )

    def accept(self) -> None:
        file = self._page.file
        preferences, overlay = file.preferences, file.document.overlay
        with guarded(self):
            profiles, successors = local_practice.state_house_rules(
                self.rules(), file.profile, preferences.practice, preferences.settings.profiles
            )
            preferences.settings.profiles, forced = profiles, overlay.practice.forced
            overlay.practice = overlay.practice._replace(forced=successors.get(forced, forced))
            overlay.profiles = {at: successors.get(name, name) for at, name in overlay.profiles.items()}
            preferences.apply_practice()
            super().accept()
            self._page.said.emit(
                _("Your house rules are kept in {file}.", file=", ".join(successors.values()))
            )
