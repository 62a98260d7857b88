"""Every command, in the order of the menus."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from marcedit_cn.bundled import SAMPLE
from marcedit_cn.i18n import later
from marcedit_cn.ui import dialogs, restoring
from marcedit_cn.ui.file_page import FilePage
from marcedit_cn.ui.form.subfield_model import SubfieldModel
from marcedit_cn.ui.keys import Command, Need
from marcedit_cn.ui.prompts import run_dialog

if TYPE_CHECKING:
    from marcedit_cn.ui.window import MainWindow

RECENT = "recent"  # where the submenu of recent files goes
Menu = list[Command | str | tuple[str, list[Command]]]  # an empty string is a separator


def _window(id: str, text: str, keys: str, run: Callable[["MainWindow"], object]) -> Command:
    return Command(id, text, keys, "nothing", run)


def _tab(id: str, text: str, keys: str, run: Callable[["MainWindow", FilePage], object]) -> Command:
    return Command(id, text, keys, "file", lambda window: run(window, window.tabs.page))


def _page(id: str, text: str, keys: str, run: Callable[[FilePage], object], needs: Need = "file") -> Command:
    return Command(id, text, keys, needs, lambda window: run(window.tabs.page))


def _export(dialog: "dialogs.exporting.ExportDialog | dialogs.exporting.ReportDialog") -> None:
    if run_dialog(dialog):
        dialog.write()


def _cutter(page: FilePage) -> None:
    assert page.editor.place
    run_dialog(dialogs.record.CutterDialog(page, page.editor.place.position))


_FILE: Menu = [
    _window("open", later("&Open…"), "Ctrl+O", lambda window: window.tabs.choose()),
    RECENT,
    _window("open-sample", later("Open the Sa&mple"), "", lambda window: window.tabs.open(SAMPLE)),
    "",
    _tab("save", later("&Save"), "Ctrl+S", lambda window, page: window.tabs.save(page)),
    _tab("save-as", later("Save &As…"), "Ctrl+Shift+S", lambda window, page: window.tabs.save_as(page)),
    _tab(
        "reload",
        later("Re&load and Keep Edits"),
        "",
        lambda window, page: restoring.reload(window.tabs, page),
    ),
    "",
    _page(
        "export",
        later("&Export Records…"),
        "Ctrl+E",
        lambda page: _export(dialogs.exporting.ExportDialog(page)),
    ),
    _page(
        "report",
        later("Export a Repor&t…"),
        "Ctrl+Shift+E",
        lambda page: _export(dialogs.exporting.ReportDialog(page)),
    ),
    _page(
        "labels", later("S&pine Labels…"), "Ctrl+P", lambda page: run_dialog(dialogs.labels.LabelDialog(page))
    ),
    "",
    _tab("close", later("&Close"), "Ctrl+W", lambda window, page: window.tabs.close_page(page)),
    _window("quit", later("&Quit"), "Ctrl+Q", lambda window: window.close()),
]
_EDIT: Menu = [
    _page("undo", later("&Undo"), "Ctrl+Z", lambda page: page.file.undo.undo(), "undo"),
    _page("redo", later("&Redo"), "Ctrl+Y; Ctrl+Shift+Z", lambda page: page.file.undo.redo(), "redo"),
    "",
    _page("copy", later("&Copy Field"), "Ctrl+C", lambda page: page.fields.copy()),
    _page(
        "copy-number",
        later("Copy Call &Number"),
        "Ctrl+Shift+C",
        lambda page: page.fields.copy_number(),
        "field",
    ),
    _page("paste", later("&Paste Fields"), "Ctrl+V", lambda page: page.fields.paste(), "writable"),
    "",
    _page(
        "add-field",
        later("&Add Field…"),
        "Ctrl+Return; Ctrl+Enter",
        lambda page: page.fields.choose_field(),
        "writable",
    ),
    _page(
        "duplicate-field",
        later("Dup&licate Field"),
        "Ctrl+Shift+Return; Ctrl+Shift+Enter",
        lambda page: page.fields.duplicate_field(),
        "writable field",
    ),
    _page(
        "delete-field",
        later("&Delete Field"),
        "Ctrl+Shift+K",
        lambda page: page.fields.delete_field(),
        "writable field",
    ),
    _page(
        "field-up",
        later("Move Field Up"),
        "Alt+Shift+Up",
        lambda page: page.fields.move_field(-1),
        "writable field",
    ),
    _page(
        "field-down",
        later("Move Field Down"),
        "Alt+Shift+Down",
        lambda page: page.fields.move_field(1),
        "writable field",
    ),
    "",
    _page(
        "add-subfield",
        later("Add &Subfield"),
        "Ctrl+D",
        lambda page: page.fields.on_subfield(SubfieldModel.add_after),
        "writable field",
    ),
    _page(
        "duplicate-subfield",
        later("Duplicate Su&bfield"),
        "Ctrl+Shift+D",
        lambda page: page.fields.on_subfield(SubfieldModel.duplicate),
        "writable field",
    ),
    _page(
        "delete-subfield",
        later("D&elete Subfield"),
        "Ctrl+K",
        lambda page: page.fields.on_subfield(SubfieldModel.delete),
        "writable field",
    ),
    _page("move-up", later("&Move Up"), "Alt+Up", lambda page: page.fields.move(-1), "writable field"),
    _page("move-down", later("Move Do&wn"), "Alt+Down", lambda page: page.fields.move(1), "writable field"),
    "",
    _window(
        "preferences",
        later("Pre&ferences…"),
        "Ctrl+,",
        lambda window: run_dialog(dialogs.preferences.PreferencesDialog(window, window.preferences)),
    ),
]
_RECORD: Menu = [
    _page("previous-record", later("&Previous Record"), "Alt+Left", lambda page: page.records.step(-1)),
    _page("next-record", later("&Next Record"), "Alt+Right", lambda page: page.records.step(1)),
    _page(
        "go-to", later("&Go to Record…"), "Ctrl+G", lambda page: run_dialog(dialogs.record.GoToDialog(page))
    ),
    _page("edit", later("&Edit Call Number"), "Ctrl+L", lambda page: page.editor.edit_first()),
    "",
    _page("next-problem", later("Ne&xt Problem"), "F8", lambda page: page.walk.go(1)),
    _page("previous-problem", later("Pre&vious Problem"), "Shift+F8", lambda page: page.walk.go(-1)),
    _page("quick-fix", later("&Quick Fixes…"), "Ctrl+.", lambda page: page.fields.offer_fixes(page.explain)),
    _page(
        "restore-dismissed",
        later("Restore Dis&missed Findings"),
        "",
        lambda page: page.file.change_dismissed(set(), page.file.dismissed()),
        "dismissed",
    ),
    "",
    _page("cutter", later("Propose a C&utter…"), "Ctrl+T", _cutter, "writable field"),
    _page(
        "derive",
        later("&Derive from 070…"),
        "Ctrl+R",
        lambda page: run_dialog(dialogs.batch_options.DeriveDialog(page, single=True)),
        "writable field",
    ),
    "",
    _page(
        "compare",
        later("&Compare with Original…"),
        "Ctrl+Shift+O",
        lambda page: run_dialog(dialogs.record.CompareDialog(page)),
        "edited",
    ),
    _page("revert", later("&Revert Record"), "", lambda page: page.fields.revert(), "edited"),
    _page(
        "read-as",
        later("&Format and Encoding…"),
        "",
        lambda page: run_dialog(dialogs.record.ReadAsDialog(page)),
    ),
]
_TOOLS: Menu = [
    _page(
        "safe-fixes",
        later("Apply &Safe Fixes…"),
        "Ctrl+Shift+F",
        lambda page: run_dialog(dialogs.batch_options.FixesDialog(page)),
    ),
    _page(
        "rule-fixes",
        later("Apply One R&ule's Fixes…"),
        "",
        lambda page: run_dialog(dialogs.batch_options.FixesDialog(page, page.problems.rule_to_fix())),
    ),
    _page(
        "replace",
        later("Find and &Replace…"),
        "Ctrl+H",
        lambda page: run_dialog(dialogs.batch_options.ReplaceDialog(page)),
    ),
    _page(
        "set-indicator",
        later("Set &Indicator…"),
        "",
        lambda page: run_dialog(dialogs.batch_options.IndicatorDialog(page)),
    ),
    _page(
        "add-to-records",
        later("&Add a Field to Records…"),
        "",
        lambda page: run_dialog(dialogs.batch_options.AddDialog(page)),
    ),
    _page(
        "delete-from-records",
        later("D&elete a Field from Records…"),
        "",
        lambda page: run_dialog(dialogs.batch_options.DeleteDialog(page)),
    ),
    _page(
        "derive-all",
        later("&Derive Fields from 070…"),
        "Ctrl+Shift+R",
        lambda page: run_dialog(dialogs.batch_options.DeriveDialog(page)),
    ),
    "",
    _page("shelf-list", later("Load the &Library's Shelf List…"), "", lambda page: page.shelf.choose_list()),
]
_VIEW: Menu = [
    _page("search", later("&Search"), "Ctrl+F", lambda page: page.focus_search()),
    _page(
        "problems-only",
        later("Only Records with &Problems"),
        "Ctrl+Shift+P",
        lambda page: page.records.toggle_problems(),
    ),
    _page(
        "filter-by-tag",
        later("Filter by &Tag…"),
        "",
        lambda page: run_dialog(dialogs.record.TagFilterDialog(page)),
    ),
    _page("clear-filters", later("&All Records"), "Ctrl+Shift+A", lambda page: page.records.clear_filters()),
    (
        later("S&ort By"),
        [
            _page("sort-number", later("Record Number"), "", lambda page: page.records.sort_by(0)),
            _page("sort-status", later("Status"), "", lambda page: page.records.sort_by(1)),
            _page("sort-call-number", later("Shelf Order"), "", lambda page: page.records.sort_by(2)),
            _page("sort-title", later("Title"), "", lambda page: page.records.sort_by(3)),
            _page("sort-id", later("Id"), "", lambda page: page.records.sort_by(4)),
        ],
    ),
    "",
    _page("show-record", later("&Whole Record"), "Ctrl+1", lambda page: page.show_side(page.view)),
    _page("show-shelf", later("S&helf List"), "Ctrl+2", lambda page: page.show_side(page.shelf)),
    _page("next-panel", later("&Next Panel"), "F6", lambda page: page.next_panel()),
    _tab("next-file", later("Next &File"), "Ctrl+Tab", lambda window, _page: window.tabs.next_file()),
    _page("reset-layout", later("&Reset Layout"), "", lambda page: page.arrange({})),
    "",
    _window("zoom-in", later("&Larger Text"), "Ctrl++; Ctrl+=", lambda window: window.preferences.zoom(10)),
    _window("zoom-out", later("S&maller Text"), "Ctrl+-", lambda window: window.preferences.zoom(-10)),
    _window("zoom-reset", later("Normal T&ext"), "Ctrl+0", lambda window: window.preferences.zoom(0)),
]
_HELP: Menu = [
    _page("help", later("&Help on This Element"), "F1", lambda page: page.explain()),
    _window("keys", later("&Keyboard Shortcuts…"), "Ctrl+/", lambda window: window.edit_keys()),
    _window("about", later("&About"), "", lambda window: dialogs.about.show_about(window)),
]
MENUS = {
    later("&File"): _FILE,
    later("&Edit"): _EDIT,
    later("&Record"): _RECORD,
    later("&Tools"): _TOOLS,
    later("&View"): _VIEW,
    later("&Help"): _HELP,
}


def all_commands() -> list[tuple[str, Command]]:
    """Each command with the name of its menu."""
    found: list[tuple[str, Command]] = []
    for name, items in MENUS.items():
        for item in items:
            if isinstance(item, Command):
                found.append((name, item))
            elif isinstance(item, tuple):
                found += ((item[0], command) for command in item[1])
    return found
