"""Every command, in the order of the menus. A new one is one entry here."""

from collections.abc import Callable

from marcedit_cn.bundled import SAMPLE
from marcedit_cn.i18n import later
from marcedit_cn.ui.form.subfield_model import SubfieldModel
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.widgets.keys import Command, Need
from marcedit_cn.ui.widgets.prompts import run_dialog
from marcedit_cn.ui.window import clipboard_commands, edit_recovery, openers
from marcedit_cn.ui.window.file_tabs import FileTabs

RECENT = "recent"  # where the submenu of recent files goes
# Any other command for the whole file first drops a field that was added and left empty.
_ON_THE_SPOT = {"copy", "quick-fix", "help", "show-record", "show-shelf", "reset-layout"}
Menu = list[Command | str | tuple[str, list[Command]]]  # an empty string is a separator


def _window(id: str, text: str, keys: str, run: Callable[[FileTabs], object]) -> Command:
    return Command(id, text, keys, "nothing", run)


def _tab(id: str, text: str, keys: str, run: Callable[[FileTabs, FilePage], object]) -> Command:
    def leave_and_run(tabs: FileTabs) -> object:
        assert tabs.page
        if id not in _ON_THE_SPOT:
            tabs.page.editor.move_on()
        return run(tabs, tabs.page)

    return Command(id, text, keys, "file", leave_and_run)


def _page(id: str, text: str, keys: str, run: Callable[[FilePage], object], needs: Need = "file") -> Command:
    if needs == "file":
        return _tab(id, text, keys, lambda _tabs, page: run(page))
    return Command(id, text, keys, needs, lambda tabs: run(tabs.page))


def _copy_as(key: str, text: str) -> Command:
    return _page(f"copy-as-{key}", text, "", lambda page: clipboard_commands.copy_as(page, key), "field")


def _edit_keys(tabs: FileTabs) -> None:
    from marcedit_cn.ui.dialogs.shortcuts import KeysDialog

    if run_dialog(dialog := KeysDialog(tabs, all_commands(), tabs.preferences.settings.keys)):
        tabs.preferences.set_keys(dialog.chosen)


_FILE: Menu = [
    _window("open", later("&Open…"), "Ctrl+O", lambda tabs: tabs.choose()),
    RECENT,
    _window("get-record", later("&Get a Record…"), "Ctrl+Shift+G", openers.get_record),
    _window("open-sample", later("Open the Sa&mple"), "", lambda tabs: tabs.open(SAMPLE)),
    "",
    _tab("save", later("&Save"), "Ctrl+S", lambda tabs, page: tabs.save(page)),
    _tab("save-as", later("Save &As…"), "Ctrl+Shift+S", lambda tabs, page: tabs.save_as(page)),
    _tab("reload", later("Re&load and Keep Edits"), "", lambda tabs, page: edit_recovery.reload(tabs, page)),
    "",
    _page("changes", later("&Hand Over Changes…"), "Ctrl+Shift+H", openers.changes),
    _page("export", later("&Export Records…"), "Ctrl+E", openers.export),
    _page("report", later("Export a Repor&t…"), "Ctrl+Shift+E", openers.report),
    _window("labels", later("S&pine Labels…"), "Ctrl+P", openers.labels),
    "",
    _tab("close", later("&Close"), "Ctrl+W", lambda tabs, page: tabs.close_page(page)),
    _window("quit", later("&Quit"), "Ctrl+Q", lambda tabs: tabs.window().close()),
]
_EDIT: Menu = [
    _page(
        "undo", later("&Undo"), "Ctrl+Z", lambda page: page.editor.focus.replay(page.file.undo.undo), "undo"
    ),
    _page(
        "redo",
        later("&Redo"),
        "Ctrl+Y; Ctrl+Shift+Z",
        lambda page: page.editor.focus.replay(page.file.undo.redo),
        "redo",
    ),
    "",
    _page("copy", later("&Copy Field"), "Ctrl+C", clipboard_commands.copy),
    (
        later("Cop&y As"),
        [
            _copy_as("connexion", later("For Connexion")),
            _copy_as("koha", later("For Koha")),
            _copy_as("alma", later("For Alma")),
            _copy_as("marcedit", later("For MarcEdit")),
            _copy_as("ours", later("In This Editor’s Notation")),
        ],
    ),
    _page(
        "copy-number",
        later("Copy Call &Number"),
        "Ctrl+Shift+C",
        clipboard_commands.copy_number,
        "field",
    ),
    _window("paste", later("&Paste"), "Ctrl+V", clipboard_commands.paste),
    "",
    _page(
        "add-field",
        later("&Add Field…"),
        "Ctrl+Enter; Ctrl+Return",
        lambda page: page.fields.choose_field(page.add_any_field),
        "writable",
    ),
    _page(
        "duplicate-field",
        later("Dup&licate Field"),
        "Ctrl+Shift+Enter; Ctrl+Shift+Return",
        lambda page: page.fields.duplicate_field(),
        "in field",
    ),
    _page(
        "delete-field",
        later("&Delete Field"),
        "Ctrl+Shift+K",
        lambda page: page.fields.delete_field(),
        "in field",
    ),
    _page(
        "field-up",
        later("Move Field Up"),
        "Alt+Shift+Up",
        lambda page: page.fields.move_field(-1),
        "in field",
    ),
    _page(
        "field-down",
        later("Move Field Down"),
        "Alt+Shift+Down",
        lambda page: page.fields.move_field(1),
        "in field",
    ),
    "",
    _page(
        "add-subfield",
        later("Add &Subfield"),
        "Ctrl+D",
        lambda page: page.fields.start_subfield(),
        "in field",
    ),
    _page(
        "duplicate-subfield",
        later("Duplicate Su&bfield"),
        "Ctrl+Shift+D",
        lambda page: page.fields.on_subfield(SubfieldModel.duplicate),
        "in subfield",
    ),
    _page(
        "delete-subfield",
        later("D&elete Subfield"),
        "Ctrl+K",
        lambda page: page.fields.on_subfield(SubfieldModel.delete),
        "in subfield",
    ),
    _page("move-up", later("&Move Up"), "Alt+Up", lambda page: page.fields.move(-1), "in subfield"),
    _page("move-down", later("Move Do&wn"), "Alt+Down", lambda page: page.fields.move(1), "in subfield"),
    _page(
        "one-line",
        later("Edit as &One Line"),
        "Ctrl+Shift+L",
        lambda page: page.editor.switch_line(),
        "field",
    ),
    "",
    _window(
        "preferences",
        later("Pre&ferences…"),
        "Ctrl+,",
        openers.preferences,
    ),
]
_RECORD: Menu = [
    _page("previous-record", later("&Previous Record"), "Alt+Left", lambda page: page.records.step(-1)),
    _page("next-record", later("&Next Record"), "Alt+Right", lambda page: page.records.step(1)),
    _page("go-to", later("&Go to Record…"), "Ctrl+G", openers.go_to),
    _page("edit", later("&Edit Call Number"), "Ctrl+L", lambda page: page.editor.focus.edit_number()),
    _page("edit-record", later("Edit &Any Field"), "Ctrl+Shift+M", lambda page: page.edit_record()),
    "",
    _page("next-problem", later("Ne&xt Problem"), "F8", lambda page: page.navigator.go(1)),
    _page("previous-problem", later("Pre&vious Problem"), "Shift+F8", lambda page: page.navigator.go(-1)),
    _page(
        "quick-fix",
        later("&Quick Fixes…"),
        "Ctrl+.",
        lambda page: page.fields.offer_fixes(page.explain, page.habits.ways_out),
    ),
    _page(
        "use-fix",
        later("Use the Fix Shown"),
        "Alt+Enter; Alt+Return",
        lambda page: page.fields.use_fix(),
        "writable",
    ),
    _page(
        "it-is-right",
        later("It Is Right"),
        "Alt+Shift+Enter; Alt+Shift+Return",
        lambda page: page.fields.say_it_is_right(),
    ),
    _page(
        "restore-dismissed",
        later("Restore Dis&missed Findings"),
        "",
        lambda page: page.file.restore_dismissed(),
        "dismissed",
    ),
    "",
    _page("look-up", later("Loo&k Up the Number…"), "Ctrl+J", openers.look_up, "writable"),
    _page("propose", later("Make &Our Number"), "Ctrl+N", openers.propose, "writable"),
    (
        later("Our Number, &Beginning With"),
        [
            _page(
                "find-class",
                later("Find a C&lass"),
                "Ctrl+Shift+T",
                openers.find_class,
                "writable",
            ),
            _page("cutter", later("A New C&utter"), "Ctrl+T", openers.cutter, "writable"),
            _page("derive", later("The &070"), "Ctrl+R", openers.derive, "writable"),
        ],
    ),
    _page("update-copies", later("Update Cop&ies"), "Ctrl+U", lambda page: page.copies.accept(), "writable"),
    "",
    _page("compare", later("&Compare with Original…"), "Ctrl+Shift+O", openers.compare, "edited"),
    _page("revert", later("&Revert Record"), "", lambda page: page.fields.revert(), "edited"),
    _page("read-as", later("&Format and Encoding…"), "", openers.read_as),
]
_TOOLS: Menu = [
    _page("review", later("Revie&w All Problems…"), "F7", openers.review),
    _page("safe-fixes", later("Apply &Safe Fixes…"), "Ctrl+Shift+F", openers.safe_fixes),
    _page("rule-fixes", later("Apply One R&ule's Fixes…"), "", openers.rule_fixes),
    _page("update-all-copies", later("Update All &Copies…"), "Ctrl+Shift+U", openers.update_all_copies),
    _page("replace", later("Find and &Replace…"), "Ctrl+H", openers.replace),
    _page("renumber", later("New Num&bers from a Spreadsheet…"), "", openers.renumber),
    _page("set-indicator", later("Set &Indicator…"), "", openers.set_indicator),
    _page("add-to-records", later("&Add a Field to Records…"), "", openers.add_to_records),
    _page("delete-from-records", later("D&elete a Field from Records…"), "", openers.delete_from_records),
    _page("supply", later("Supply Missing &Numbers…"), "Ctrl+Shift+J", openers.supply),
    _page("propose-all", later("Make &Our Numbers…"), "Ctrl+Shift+N", openers.propose_all),
    _page(
        "derive-all",
        later("Make Our Numbers from the &070…"),
        "Ctrl+Shift+R",
        openers.derive_all,
    ),
    _page("house-rules", later("House Rules…"), "", openers.house_rules),
    "",
    _page("run-task", later("Run a &Task…"), "F9", openers.run_task),
    _page("save-task", later("Sa&ve Steps as a Task…"), "Shift+F9", openers.save_task),
    "",
    _page("fix-habit", later("&Fix This Throughout the File…"), "", openers.fix_habit),
    _page("accept-habit", later("Accept T&his as Our Practice"), "", openers.accept_habit),
    _page("accepted", later("Accepted &Practice…"), "", openers.accepted),
    "",
    _page("read-items", later("Read This File's Ite&ms"), "Ctrl+I", openers.read_items),
    _page("item-layout", later("La&yout of Items…"), "", openers.item_layout),
    _page("shelf-list", later("Load the &Library's Shelf List…"), "", lambda page: page.choose_shelf_list()),
]
_VIEW: Menu = [
    _page("search", later("&Search"), "Ctrl+F", lambda page: page.focus_search()),
    _page(
        "problems-only",
        later("Only Records with &Problems"),
        "Ctrl+Shift+P",
        lambda page: page.records.toggle_problems(),
    ),
    _page("my-fields", later("M&y Fields…"), "", lambda page: page.counts.choose_fields()),
    _page("filter-by-tag", later("Filter by &Tag or Scheme…"), "", openers.filter_by_tag),
    _page("clear-filters", later("&All Records"), "Ctrl+Shift+A", lambda page: page.records.clear_filters()),
    (
        later("S&ort By"),
        [
            _page("sort-number", later("Record Number"), "", lambda page: page.records.sort_by("n")),
            _page("sort-status", later("Status"), "", lambda page: page.records.sort_by("status")),
            _page(
                "sort-call-number", later("Shelf Order"), "", lambda page: page.records.sort_by("call_number")
            ),
            _page("sort-title", later("Title"), "", lambda page: page.records.sort_by("title")),
            _page("sort-id", later("Id"), "", lambda page: page.records.sort_by("id")),
        ],
    ),
    "",
    _page("show-record", later("&Whole Record"), "Ctrl+1", lambda page: page.show_side(page.pane)),
    _page("show-shelf", later("S&helf List"), "Ctrl+2", lambda page: page.show_side(page.shelf)),
    _page("next-panel", later("&Next Panel"), "F6", lambda page: page.next_panel()),
    _tab("next-file", later("Next &File"), "Ctrl+Tab", lambda tabs, _page: tabs.next_file()),
    _page("reset-layout", later("&Reset Layout"), "", lambda page: page.arrange({})),
    "",
    _window("zoom-in", later("&Larger Text"), "Ctrl++; Ctrl+=", lambda tabs: tabs.preferences.zoom(10)),
    _window("zoom-out", later("S&maller Text"), "Ctrl+-", lambda tabs: tabs.preferences.zoom(-10)),
    _window("zoom-reset", later("Normal T&ext"), "Ctrl+0", lambda tabs: tabs.preferences.zoom(0)),
]
_HELP: Menu = [
    _page("help", later("&Help on This Element"), "F1", lambda page: page.explain()),
    _window("keys", later("&Keyboard Shortcuts…"), "Ctrl+/", _edit_keys),
    _window("manual", later("&Manual"), "", openers.manual),
    _window(
        "bug-report",
        later("&Copy Details for a Bug Report"),
        "",
        openers.bug_report,
    ),
    _window("about", later("&About"), "", openers.about),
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
