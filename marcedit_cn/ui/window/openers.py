"""What the commands of the menus open. Each imports on first use, which keeps the dialogs out of start-up."""

from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.widgets.prompts import run_dialog
from marcedit_cn.ui.window import scratch_tabs
from marcedit_cn.ui.window.file_tabs import FileTabs


def labels(tabs: FileTabs) -> object:
    """A typed list needs no file."""
    from marcedit_cn.ui.labels.dialog import LabelDialog

    if tabs.page:
        tabs.page.editor.move_on()
    return LabelDialog(tabs, tabs.preferences, tabs.page)


def get_record(tabs: FileTabs) -> None:
    from marcedit_cn.ui.supply.get_record import GetRecordDialog

    if run_dialog(dialog := GetRecordDialog(tabs, tabs.preferences)):
        scratch_tabs.open_records(tabs, [dialog.record], dialog.tab_name)


def changes(page: FilePage) -> None:
    from marcedit_cn.ui.dialogs.changes import show_changes

    show_changes(page)


def export(page: FilePage) -> None:
    from marcedit_cn.ui.dialogs.export import export_records

    export_records(page)


def report(page: FilePage) -> None:
    from marcedit_cn.ui.dialogs.export import export_report

    export_report(page)


def go_to(page: FilePage) -> object:
    from marcedit_cn.ui.dialogs.record import GoToDialog

    return GoToDialog(page)


def look_up(page: FilePage) -> object:
    from marcedit_cn.ui.supply.dialog import look_up_one

    return look_up_one(page)


def propose(page: FilePage) -> None:
    from marcedit_cn.ui.shelflisting.commands import make_number

    make_number(page)


def find_class(page: FilePage) -> None:
    from marcedit_cn.ui.shelflisting.commands import find_class

    find_class(page)


def cutter(page: FilePage) -> None:
    from marcedit_cn.ui.shelflisting.commands import change_cutter

    change_cutter(page)


def derive(page: FilePage) -> None:
    from marcedit_cn.ui.shelflisting.commands import from_nal

    from_nal(page)


def compare(page: FilePage) -> object:
    from marcedit_cn.ui.dialogs.record import CompareDialog

    return CompareDialog(page)


def read_as(page: FilePage) -> object:
    from marcedit_cn.ui.dialogs.record import ReadAsDialog

    return ReadAsDialog(page)


def review(page: FilePage) -> object:
    from marcedit_cn.ui.batch.review import review_all

    return review_all(page)


def safe_fixes(page: FilePage) -> object:
    from marcedit_cn.ui.batch.options import FixesDialog

    return FixesDialog(page)


def rule_fixes(page: FilePage) -> object:
    from marcedit_cn.ui.batch.options import fix_rule

    return fix_rule(page)


def update_all_copies(page: FilePage) -> object:
    from marcedit_cn.ui.batch.copies import CopiesDialog

    return CopiesDialog(page)


def replace(page: FilePage) -> object:
    from marcedit_cn.ui.batch.options import ReplaceDialog

    return ReplaceDialog(page)


def renumber(page: FilePage) -> object:
    from marcedit_cn.ui.batch.renumbering import renumber

    return renumber(page)


def set_indicator(page: FilePage) -> object:
    from marcedit_cn.ui.batch.options import IndicatorDialog

    return IndicatorDialog(page)


def add_to_records(page: FilePage) -> object:
    from marcedit_cn.ui.batch.options import AddDialog

    return AddDialog(page)


def delete_from_records(page: FilePage) -> object:
    from marcedit_cn.ui.batch.options import DeleteDialog

    return DeleteDialog(page)


def supply(page: FilePage) -> object:
    from marcedit_cn.ui.supply.dialog import SupplyDialog

    return SupplyDialog(page)


def propose_all(page: FilePage) -> object:
    from marcedit_cn.ui.shelflisting.whole_file import NumbersDialog

    return NumbersDialog(page)


def derive_all(page: FilePage) -> object:
    from marcedit_cn.ui.shelflisting.whole_file import from_nal

    return from_nal(page)


def house_rules(page: FilePage) -> object:
    from marcedit_cn.ui.shelflisting.house_rules import HouseRulesDialog

    return HouseRulesDialog(page)


def run_task(page: FilePage) -> object:
    from marcedit_cn.ui.tasks.run_task import RunTaskDialog

    return RunTaskDialog(page)


def save_task(page: FilePage) -> object:
    from marcedit_cn.ui.tasks.save_task import SaveTaskDialog

    return SaveTaskDialog(page)


def fix_habit(page: FilePage) -> object:
    from marcedit_cn.ui.batch.habits import fix_habit

    return fix_habit(page)


def accept_habit(page: FilePage) -> None:
    from marcedit_cn.ui.batch.habits import accept_habit

    accept_habit(page)


def accepted(page: FilePage) -> object:
    from marcedit_cn.ui.batch.habits import AcceptedDialog

    return AcceptedDialog(page)


def read_items(page: FilePage) -> object:
    from marcedit_cn.ui.labels.layout_dialog import read_items

    return read_items(page)


def item_layout(page: FilePage) -> object:
    from marcedit_cn.ui.labels.layout_dialog import show_layout

    return show_layout(page)


def filter_by_tag(page: FilePage) -> object:
    from marcedit_cn.ui.dialogs.record import TagFilterDialog

    return TagFilterDialog(page)


def preferences(tabs: FileTabs) -> object:
    from marcedit_cn.ui.dialogs.preferences import PreferencesDialog

    return PreferencesDialog(tabs, tabs.preferences)


def manual(tabs: FileTabs) -> None:
    from marcedit_cn.ui.dialogs.manual import show_manual

    show_manual(tabs)


def bug_report(tabs: FileTabs) -> None:
    from marcedit_cn.ui.dialogs.bug_report import copy_details

    copy_details(tabs)


def about(tabs: FileTabs) -> None:
    from marcedit_cn.ui.dialogs.about import show_about

    show_about(tabs)
