import errno
import json
import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from marcedit_cn.bundled import SAMPLE
from marcedit_cn.document import atomic, recovery
from marcedit_cn.document.document import Document
from marcedit_cn.document.settings import Settings
from marcedit_cn.log import log_path
from marcedit_cn.ui.widgets import failures
from marcedit_cn.ui.window import clipboard_commands, edit_recovery
from tests.document.test_recovery import journaled
from tests.document.test_saving import edit
from tests.records import iso, notations, read_all
from tests.systems import WINDOWS
from tests.ui.form.test_editing import BARE, DUCKS, HENS

EDITED = HENS.replace(b"SF485", b"SF999")


@pytest.fixture
def path(user, make_file):
    """Open, with its first record edited."""
    user.start(made := make_file(HENS, DUCKS))
    user.press("Ctrl+L")
    user.type("SF999")
    return made


def test_the_start_page_offers_the_sample_which_is_never_overwritten(user, tmp_path):
    user.start()
    user.click(user.window.start.sample)
    assert user.page.file.document.path == SAMPLE
    user.will(tmp_path / "mine.mrc")
    user.press("Ctrl+S")
    assert (user.page.file.document.path.name, user.window.tabs.count()) == ("mine.mrc", 1)
    assert [each.fields() for each in read_all(tmp_path / "mine.mrc")] == [
        each.fields() for each in read_all(SAMPLE)
    ]


def test_files_open_by_dialog_drop_and_recent_list(user, make_file):
    first, second = make_file(HENS, name="a & b.mrc"), make_file(DUCKS, name="b.mrc")
    user.start()
    user.will(first)
    user.press("Ctrl+O")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(each) for each in (second, first)])
    drag = (Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(user.window, QDragEnterEvent(QPointF(9, 9).toPoint(), *drag))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(9, 9), *drag))
    assert [page.file.document.path for page in user.window.tabs.pages()] == [first, second]
    user.press("Ctrl+W", "Ctrl+W")
    user.click_cell(user.window.start.table, 1)
    assert user.page.file.document.path == second


def test_each_file_has_its_own_undo(user, make_file):
    user.start(make_file(HENS, name="a.mrc"), make_file(DUCKS, name="b.mrc"))
    user.press("Ctrl+L")
    user.type("X")
    user.press("Ctrl+Tab", "Ctrl+Z")
    assert [page.file.modified for page in user.window.tabs.pages()] == [False, True]
    assert user.window.windowTitle().startswith("a.mrc")


def test_a_file_that_is_not_marc_gets_a_plain_message(user, make_file):
    user.will("OK")
    name = "&lt;letter.mrc" if WINDOWS else "<b>letter.mrc"  # Windows allows no < in a name
    assert user.start(make_file(b"Dear colleague,", name=name)) is None
    assert f"{name} is not a MARC file" in user.told[0]


@pytest.mark.parametrize(
    ("answer", "closed", "data"), [("Cancel", False, HENS), ("Discard", True, HENS), ("Save", True, EDITED)]
)
def test_quitting_asks_about_unsaved_changes(user, path, answer, closed, data):
    user.settle()
    user.page.file.journal.flush()
    user.will(answer)
    user.press("Ctrl+Q")
    assert (user.window.isHidden(), path.read_bytes(), not recovery.journals()) == (
        closed,
        data + DUCKS,
        closed,
    )


def test_layout_and_recent_files_are_remembered(user, path):
    user.press("Ctrl+S", "Ctrl+2")
    user.page.arrange({"panels": "500 700 0"})
    user.press("Ctrl+Q")
    user.window.deleteLater()
    page = user.start(path)
    assert (page.side.currentWidget(), page.arrangement()["panels"].split()[2], Settings.load().recent) == (
        page.shelf,
        "0",
        [str(path)],
    )


def test_save_as_moves_to_the_new_file_and_keeps_undo(user, path, tmp_path):
    user.will(tmp_path / "new.mrc")
    user.press("Ctrl+Shift+S", "Ctrl+Z")
    assert (path.read_bytes(), (tmp_path / "new.mrc").read_bytes()) == (HENS + DUCKS, EDITED + DUCKS)
    assert (user.window.windowTitle()[:7], user.window.isWindowModified()) == ("new.mrc", True)


def test_a_full_disk_keeps_the_edits_and_offers_save_as(user, path, tmp_path, monkeypatch):
    real = atomic.os.replace

    def replace(source, target):
        if target.name == "copy.mrc":
            raise OSError(errno.ENOSPC, "No space left on device")
        real(source, target)

    monkeypatch.setattr(atomic.os, "replace", replace)
    user.will("Save As…", tmp_path / "elsewhere.mrc")
    user.press("Ctrl+S")
    assert "copy.mrc: The disk is full" in user.told[0]
    assert (path.read_bytes(), (tmp_path / "elsewhere.mrc").read_bytes()) == (HENS + DUCKS, EDITED + DUCKS)


def test_a_field_too_long_is_flagged_at_once_and_refused_by_name(user, path):
    user.paste("x" * 10_000)
    user.settle()
    assert "Field 070" in user.page.editor.message.line.text()
    user.will("Cancel")
    user.press("Ctrl+S")
    assert ("record 1: Field 070" in user.told[0], path.read_bytes(), user.window.isWindowModified()) == (
        True,
        HENS + DUCKS,
        True,
    )


def test_another_programs_change_is_noticed_and_merged(user, path, qtbot):
    path.write_bytes(BARE + HENS)
    qtbot.waitUntil(user.page.banner.isVisible)
    user.will("Reload and keep my edits")
    user.press("Ctrl+S")
    assert (path.read_bytes(), user.window.tabs.count(), user.page.banner.isVisible()) == (
        BARE + HENS,
        1,
        False,
    )
    user.press("Ctrl+S")
    assert path.read_bytes() == BARE + EDITED


def test_an_edit_that_cannot_be_merged_stays_in_its_tab(user, path):
    path.write_bytes(DUCKS)
    user.will("OK")
    user.menu("reload")
    assert "SF999" in user.told[0]
    assert [page.file.modified for page in user.window.tabs.pages()] == [True, False]


@pytest.mark.parametrize(("answer", "journals"), [("Recover", 1), ("Discard", 0), ("Ask me next time", 1)])
def test_the_next_start_offers_unsaved_edits_back(user, make_file, answer, journals):
    old = journaled(edit(Document(make_file(HENS, DUCKS))), 1)
    user.will(answer)
    page = user.start()
    assert len(recovery.journals()) == journals
    assert (old.path.exists(), bool(page)) == (answer == "Ask me next time", answer == "Recover")
    if page:
        assert (user.fields("070"), user.window.isWindowModified()) == (["070 0#$aSF999"], True)


def test_a_living_windows_journal_is_not_offered(user, path, qtbot):
    qtbot.waitUntil(lambda: bool(recovery.journals()) and "SF999" in recovery.journals()[0].read_text())
    edit_recovery.offer_recovery(user.window.tabs)
    assert user.told == []


def test_an_unexpected_exception_gives_a_dialog_and_a_log_entry(user, path, monkeypatch, qtbot):
    monkeypatch.setattr(sys, "excepthook", failures.hook)
    monkeypatch.setattr(clipboard_commands, "_copy_field", lambda *_arguments: 1 / 0)
    user.will("OK")
    user.press("Ctrl+Shift+C")
    qtbot.waitUntil(lambda: bool(user.told))
    assert ("Traceback" in user.told[0], "ZeroDivisionError" in log_path().read_text()) == (False, True)
    user.press("Ctrl+S")
    assert path.read_bytes() == EDITED + DUCKS


def test_a_faulty_local_profile_is_reported_and_the_editor_starts(user, make_file, tmp_path):
    (tmp_path / "ours.json").write_text(json.dumps({"rules": [{"class": "magic"}]}))
    user.will("OK")
    page = user.start(make_file(HENS), profiles=[str(tmp_path / "ours.json")])
    assert ("ours.json, at /rules/0/class" in user.told[0], page.file.profile.id) == (True, "marc21-bib")


def test_an_export_says_what_it_would_lose_before_it_writes(user, make_file, tmp_path):
    user.start(make_file(HENS, iso("070 0#SF1$b.A1"), iso("070 0#$aHCl06")))
    user.press("Ctrl+Shift+P")
    assert user.listed() == [2, 3]
    for answer in ("Cancel", "Write it all the same"):
        assert not (tmp_path / "out.xml").exists()
        user.will("Export…", tmp_path / "out.xml", answer)
        user.press("Ctrl+E")
    assert "record 2: It would lose the text" in user.told[0]
    assert [notations(each, "070") for each in read_all(tmp_path / "out.xml")] == [
        ["070 0#$b.A1"],
        ["070 0#$aHCl06"],
    ]


def test_the_encoding_can_be_overridden_without_an_edit(user, make_file):
    page = user.start(make_file(iso("245 00$aCafé")))
    user.will(
        lambda dialog: (
            user.choose(dialog.scope, "file"),
            user.choose(dialog.encoding, "latin-1"),
            user.click(dialog.ok),
        )
    )
    user.menu("read-as")
    assert (page.editor.title.text(), page.records.model.summary(0).title, page.file.modified) == (
        "CafÃ©",
        "CafÃ©",
        False,
    )
