"""Preferences: the common local choices, with no JSON to write."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListView,
    QSpinBox,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from marcedit_cn.document.settings import DELIMITERS, ZOOM_RANGE
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import LANGUAGES, _, later
from marcedit_cn.marc.notation import storable
from marcedit_cn.profiles.loader import BUNDLED, LAYOUTS, local_folder
from marcedit_cn.profiles.profile import LAYOUT
from marcedit_cn.profiles.shape import KINDS
from marcedit_cn.rules import RULES
from marcedit_cn.rules.checker import load_profile
from marcedit_cn.ui.state.preferences import Preferences
from marcedit_cn.ui.widgets import prompts, theme
from marcedit_cn.ui.widgets.controls import Dropdown, ElidedLabel, button, plain_label
from marcedit_cn.ui.widgets.dialog import FormDialog, add_row
from marcedit_cn.workflows.checks.local_practice import title_of

THEME_NAMES = {
    "system": later("As the system"),
    "light": later("Light"),
    "dark": later("Dark"),
    "contrast": later("High contrast"),
}


class PreferencesDialog(FormDialog):
    def __init__(self, parent: QWidget, preferences: Preferences) -> None:
        super().__init__(parent, _("Preferences"))
        self._preferences, self._settings = preferences, preferences.settings
        self.tabs = QTabWidget()
        self.tabs.tabBar().setAccessibleName(_("Preferences"))
        for page, name in (
            (self._general(), _("General")),
            (self._profiles(), _("Profiles")),
            (self._rules(), _("Rules")),
        ):
            self.tabs.addTab(page, name)
        self.body.addWidget(self.tabs)
        self.size_for(90, 32)
        self.tabs.setFocus()

    def _general(self) -> QWidget:
        page, settings = QWidget(), self._settings
        self.language = Dropdown("", [("", _("As the system")), *LANGUAGES.items()])
        self.theme = Dropdown("", [(name, _(text)) for name, text in THEME_NAMES.items()])
        self.delimiter = Dropdown("", [(mark, f"{mark}a") for mark in DELIMITERS])
        self.zoom = QSpinBox(
            minimum=ZOOM_RANGE[0], maximum=ZOOM_RANGE[-1], singleStep=10, suffix=" %", value=settings.zoom
        )
        self.organization = QLineEdit(settings.organization, placeholderText="DNAL")
        self.update_005 = QCheckBox(_("Update the 005 of an edited record"))
        self.update_005.setChecked(settings.update_005)
        for box, value in (
            (self.language, settings.language),
            (self.theme, settings.theme),
            (self.delimiter, settings.delimiter),
        ):
            box.choose(value)
        form = QFormLayout(page)
        add_row(form, _("Language (at the next start)"), self.language)
        add_row(form, _("Theme"), self.theme)
        add_row(form, _("Text size"), self.zoom)
        add_row(form, _("Delimiter shown"), self.delimiter)
        add_row(form, _("Our organization code, for $5 and 852"), self.organization)
        form.addRow("", self.update_005)
        return page

    def _profiles(self) -> QWidget:
        page, form, row = QWidget(), QFormLayout(), QHBoxLayout()
        self.defaults = {kind: Dropdown("", width=24) for kind in (*KINDS, LAYOUT)}
        self.defaults[LAYOUT].offer([(LAYOUT, _("Not read"))])
        self.faults = plain_label(wrap=True)
        self.faults.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._faulty: list[str] = []
        load_profile.cache_clear()
        for name in dict.fromkeys(
            (*BUNDLED, *LAYOUTS, *map(str, sorted(local_folder().glob("*.json"))), *self._settings.profiles)
        ):
            self._offer(name, name in self._settings.profiles)
        for kind, box in self.defaults.items():
            add_row(form, _("Item fields") if kind == LAYOUT else _(load_profile(kind).title), box)
        row.addWidget(button(_("Use a profile file…"), self._add_profile))
        row.addWidget(button(_("Open the profiles folder"), self._open_folder))
        row.addStretch()
        layout = QVBoxLayout(page)
        layout.addWidget(
            plain_label(
                _("Each record is checked against the profile chosen here for its format."), wrap=True
            )
        )
        layout.addLayout(form)
        layout.addLayout(row)
        layout.addWidget(self.faults)
        layout.addStretch()
        return page

    def _offer(self, name: str, chosen: bool) -> None:
        try:
            profile = load_profile(name)
        except InputError as error:
            self.faults.setText(f"{self.faults.text()}\n{str(error)[:500]}".strip())
            self._faulty += [name] * (name in self._settings.profiles)
            return
        box = self.defaults[profile.kind]
        text = _(profile.title) if name in BUNDLED + LAYOUTS else f"{title_of(profile)} ({Path(name).name})"
        box.offer({**dict(box.pairs), name: text}.items(), name if chosen else None)

    def _add_profile(self) -> None:
        for path in prompts.files_to_open(
            self, _("Use a Profile File"), local_folder(), [_("Profiles") + " (*.json)"]
        ):
            self._offer(str(path), chosen=True)

    def _open_folder(self) -> None:
        local_folder().mkdir(parents=True, exist_ok=True)
        QDesktopServices.openUrl(QUrl.fromLocalFile(local_folder()))

    def _rules(self) -> QWidget:
        page, self.rule_list, explanation = QWidget(), QListView(), ElidedLabel(4, muted=True)
        self.rules, self._rule_ids = (
            QStandardItemModel(self),
            sorted(RULES, key=lambda rule: _(RULES[rule].title).casefold()),
        )
        for rule in map(RULES.__getitem__, self._rule_ids):
            item = QStandardItem(theme.icon(rule.severity), f"{_(rule.title)}  [{rule.id}]")
            item.setEditable(False)
            item.setCheckable(True)
            item.setCheckState(
                Qt.CheckState.Unchecked if rule.id in self._settings.rules_off else Qt.CheckState.Checked
            )
            self.rules.appendRow(item)
        self.rule_list.setAccessibleName(_("Rules"))
        self.rule_list.setIconSize(QSize(theme.line_height(), theme.line_height()))
        self.rule_list.setModel(self.rules)
        self.rule_list.selectionModel().currentRowChanged.connect(
            lambda index: explanation.show_text(_(RULES[self._rule_ids[index.row()]].explanation))
        )
        layout = QVBoxLayout(page)
        for widget in (plain_label(_("Untick a rule to turn it off.")), self.rule_list, explanation):
            layout.addWidget(widget)
        return page

    def accept(self) -> None:
        settings = self._settings
        settings.language, settings.theme, settings.zoom = (
            self.language.value(),
            self.theme.value(),
            self.zoom.value(),
        )
        settings.delimiter, settings.update_005 = self.delimiter.value(), self.update_005.isChecked()
        settings.organization = storable(self.organization.text()).strip()
        chosen = [box.value() for kind, box in self.defaults.items() if box.value() != kind]
        # A profile on a drive that is away today is not forgotten, unless the user says so.
        if self._faulty and not prompts.ask(
            self,
            _("These profiles cannot be read."),
            [_("Keep them"), _("Forget them")],
            listing="\n".join(self._faulty),
        ):
            chosen = self._faulty + chosen
        settings.profiles = chosen
        off = [
            rule
            for row, rule in enumerate(self._rule_ids)
            if self.rules.item(row).checkState() != Qt.CheckState.Checked
        ]
        settings.rules_off = sorted(off + [rule for rule in settings.rules_off if rule not in RULES])
        self._preferences.apply_look()
        self._preferences.apply_practice()
        super().accept()
