"""The toolbar, the tabs, the file choosers and the pane of the whole record."""

import subprocess
import sys

import pytest
from PySide6.QtWidgets import QApplication, QComboBox, QDialog, QLineEdit
from shiboken6 import delete

from marcedit_cn import system
from marcedit_cn.bundled import SAMPLE
from marcedit_cn.document.settings import Settings
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.ui.widgets.focus_ring import FocusRing, ring
from marcedit_cn.ui.widgets.keys import keys_for
from marcedit_cn.ui.window import menus
from tests.records import ROOT, decoded, file_of, iso
from tests.ui.form.test_editing import DUCKS, HENS


def test_the_toolbar_saves_and_undoes_without_taking_the_keyboard(user, make_file):
    user.start(path := make_file(HENS))
    user.press("Ctrl+L")
    user.type("SF99")
    user.click_button(user.window.toolbar, "Save")
    assert b"SF99\x1f" in path.read_bytes()
    user.type("9")
    assert user.fields("070")[0].startswith("070 0#$aSF999$b")
    user.click_button(user.window.toolbar, "Undo")
    assert not user.page.file.modified


def test_no_two_tabs_are_alike(user, make_file, tmp_path):
    long = "records-exported-from-the-catalog-for-the-branch-on-the-day-of-"
    names = ["a/in/copy.mrc", "b/in/copy.mrc", "b/copy.mrc", "other.mrc", f"{long}1.mrc", f"{long}2.mrc"]
    for name in names:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
    user.start(*(make_file(HENS, name=name) for name in names))
    texts = [user.window.tabs.tabText(at) for at in range(len(names))]
    assert texts[:4] == ["copy.mrc – a", "copy.mrc – b (1)", "copy.mrc – b (2)", "other.mrc"]
    assert [text[-5:] for text in texts[4:]] == ["1.mrc", "2.mrc"]


def shows(view, tag):
    found = view.document().find(f"{tag} 0#")
    return not found.isNull() and view.viewport().rect().contains(view.cursorRect(found).center())


@pytest.mark.parametrize("count", [60, 400])
def test_the_whole_record_scrolls_to_the_current_field(user, make_file, count):
    fields = ["035 ##$a" + "word " * 12] * count + ["070 0#$aSF1"] + ["500 ##$aNote"] * 60 + ["852 0#$hSF1"]
    page = user.start(make_file(iso(*fields), HENS, iso(*fields)))
    assert shows(page.view, "070")
    user.press("Ctrl+2", "Down", "Down", "Ctrl+1")
    assert shows(page.view, "070")
    user.click_value(1)
    assert (shows(page.view, "852"), shows(page.view, "070")) == (True, False)


def test_recent_files_are_stored_before_the_window_closes(user, make_file, qtbot):
    user.start(path := make_file(HENS))
    qtbot.waitUntil(lambda: Settings.load().recent == [str(path)])


@pytest.mark.parametrize("recent", ["copy.mrc", "gone/away/copy.mrc"])
def test_the_open_dialog_starts_in_a_folder_with_no_name(user, tmp_path, recent):
    def look(dialog):
        name = dialog.findChild(QLineEdit, "fileNameEdit").text()
        assert (name, dialog.directory().path()) == ("", tmp_path.as_posix())
        user.press("Esc")

    user.start(recent=[str(tmp_path / recent)])
    user.will(look)
    user.press("Ctrl+O")


def naming(user, name, kind=""):
    def answer(dialog):
        box = dialog.findChild(QComboBox, "fileTypeCombo")
        box.setFocus()
        while kind not in box.currentText():
            assert box.currentIndex() < box.count() - 1
            user.press("Down")
        edit = dialog.findChild(QLineEdit, "fileNameEdit")
        edit.setFocus()
        edit.setText(name)
        dialog.accept()

    return answer


@pytest.mark.parametrize(
    ("name", "kind", "written", "opening"),
    [
        ("batch 12.20", "*.xml", "batch 12.20.xml", b"<?xml"),
        ("no. 5", "*.mrk", "no. 5.mrk", b"=LDR"),
        ("v1.2", "*.mrc", "v1.2.mrc", HENS),
        ("plain", "*.mrk", "plain.mrk", b"=LDR"),
        ("typed.MRK", "*.mrc", "typed.MRK", b"=LDR"),
        ("v1.2.gz", "*.xml", "v1.2.xml.gz", b"\x1f\x8b"),
        ("load.001", "All files", "load.001", HENS),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_save_as_uses_the_type_chosen(user, make_file, name, kind, written, opening):
    user.start(make_file(HENS))
    user.will(naming(user, name, kind))
    user.press("Ctrl+Shift+S")
    path = user.page.file.document.path
    assert (path.name, path.read_bytes().startswith(opening)) == (written, True)


@pytest.mark.parametrize("name", ["export", "export.001"])
def test_a_file_with_an_odd_name_is_not_converted_unasked(user, make_file, name):
    user.start(path := make_file(file_of(MarcXml(), [decoded("070 0#$aSF1")]), name=name))
    user.will(naming(user, f"new-{name}"))
    user.press("Ctrl+Shift+S")
    assert path.with_name(f"new-{name}").read_bytes() == path.read_bytes()


def test_a_completed_name_is_not_replaced_unasked(user, make_file):
    other = make_file(DUCKS, name="v1.2.mrc")
    user.start(make_file(HENS))
    user.will(naming(user, "v1.2"), "Cancel", lambda dialog: user.press("Esc"))
    user.press("Ctrl+Shift+S")
    assert other.read_bytes() == DUCKS
    user.will(naming(user, "v1.2"), "Replace")
    user.press("Ctrl+Shift+S")
    assert other.read_bytes() == HENS


def test_a_report_with_a_dot_in_its_name_is_still_a_workbook(user, make_file):
    user.start(path := make_file(HENS))
    user.will("Export…", naming(user, "problems 20.12"))
    user.press("Ctrl+Shift+E")
    assert path.with_name("problems 20.12.xlsx").read_bytes()[:2] == b"PK"


def test_on_macos_no_command_has_a_key_of_the_systems(user, monkeypatch):
    monkeypatch.setattr(system, "MACOS", True)
    keys = [each.toString() for _menu, command in menus.all_commands() for each in keys_for(command, {})]
    assert len(keys) == len(set(keys))
    assert not {"Ctrl+H", "Ctrl+Tab", "Alt+Left", "Alt+Right", "Alt+Up", "Alt+Shift+Down"} & set(keys)
    page = user.start(SAMPLE, keys={"previous-record": "Alt+Left"})
    user.press("Ctrl+Alt+Right", "Ctrl+Alt+Right", "Alt+Left")
    assert page.file.index == 1


LAUNCHED = """
import os, sys
from PySide6.QtWidgets import QApplication
from marcedit_cn import system
from marcedit_cn.ui import launch

system.switch_interval = lambda: 0.003
QApplication.exec = lambda self: print(round(sys.getswitchinterval(), 4), flush=True) or os._exit(0)
launch.launch([])
"""


def test_the_switch_interval_is_the_systems():
    done = subprocess.run([sys.executable, "-c", LAUNCHED], capture_output=True, cwd=ROOT, timeout=60)
    assert done.stdout.strip() == b"0.003"


def test_what_has_had_the_focus_ring_outlives_a_dialog_that_takes_it(user, make_file):
    user.start(make_file(iso("070 0#$aSF1")))
    ring(user.window.menuBar())
    dialog = QDialog(user.window)
    ring(QLineEdit(dialog))
    delete(dialog)
    user.window.recent_menu.aboutToShow.emit()
    assert len(user.window.recent_menu.actions()) == 1


def test_the_focus_ring_follows_its_widget(user, make_file):
    page = user.start(make_file(iso("070 0#$aSF1")))
    user.press("Ctrl+F")
    [shown] = user.window.findChildren(FocusRing)
    page.records.search.setFixedWidth(90)
    QApplication.processEvents()
    assert shown.isVisible() and shown.geometry() == page.records.search.geometry().adjusted(-2, -2, 2, 2)
    user.press("Ctrl+L", "Esc")
    assert not shown.isVisible()  # the grid marks its own cell
