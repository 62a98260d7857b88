"""Keys go where the cataloger is looking, whatever finishes in the background."""

import threading
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QInputMethodEvent, QInputMethodQueryEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from marcedit_cn.document.document import Document
from marcedit_cn.ui.form.field_editor import FieldEditor
from marcedit_cn.ui.page import problem_navigator
from marcedit_cn.ui.state.cursor import Cursor
from marcedit_cn.ui.widgets import progress
from tests.records import iso, notations, read_all

NUMBERS = ["050 00$aSF485$b.R63", "070 0#$aSF485", "092 ##$a636.5$bROB"]
ITEMS = [f"999 ##$aSF485 .R63$wLC$iX{n}" for n in (1, 2)]
SOUND = iso(*NUMBERS, *ITEMS)
FAULTY = iso("070 0#$aHCl06$b.U53", "245 10$aZebras", number="t2")


@pytest.fixture
def slow_f8(monkeypatch):
    """F8 looks at one record in each turn of the event loop, as it does in a large file."""
    monkeypatch.setattr(problem_navigator, "_SLICE", -1)


@pytest.fixture
def slow_save(monkeypatch):
    """A save lasts until the event is set, and shows its progress at once."""
    may_end, save = threading.Event(), Document.save

    def waiting(document, path, report, *more):
        while not may_end.wait(0.002):
            report(0.5)
        return save(document, path, report, *more)

    monkeypatch.setattr(Document, "save", waiting)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    yield may_end
    may_end.set()


def save_while(user, may_end, act):
    may_end.clear()
    QTimer.singleShot(0, lambda: (act(), may_end.set()) if progress.busy() else None)
    user.window.commands["save"][1].trigger()


def test_typing_calls_off_an_f8_that_has_not_arrived(user, make_file, slow_f8):
    page = user.start(make_file(*[iso(NUMBERS[1])] * 12, FAULTY))
    user.press("Ctrl+L", "F8")
    user.type("SB608.A2 L66 1990 suppl. 2")
    assert (page.file.index, user.fields()) == (0, ["070 0#$aSB608.A2 L66 1990 suppl. 2"])
    user.press("F8")
    user.qtbot.waitUntil(lambda: page.file.index == 12)


def test_keys_pressed_during_a_save_reach_their_cells(user, make_file, slow_save):
    page = user.start(make_file(iso(NUMBERS[0]), iso(NUMBERS[1])))
    user.press("Ctrl+L", "Tab", "X")

    def go_on():
        assert any(
            each.isVisible() and "Esc" in each.text() for each in user.window.findChildren(QPushButton)
        )
        user.press("Ctrl+A")
        user.type(".B44 1999 no.12")
        user.press("Alt+Right", "Ctrl+L", "End", "9")

    save_while(user, slow_save, go_on)
    user.settle()
    document = page.file.document
    assert notations(read_all(document.path)[0], "050") == ["050 00$aSF485$bx"]
    assert notations(document.record(0), "050") == ["050 00$aSF485$b.B44 1999 no.12"]
    assert (user.fields(), page.file.modified) == (["070 0#$aSF4859"], True)


def test_only_esc_cancels_a_save_and_that_is_said(user, make_file, slow_save):
    page = user.start(make_file(SOUND))
    user.press("Ctrl+L", "X")
    QTimer.singleShot(0, lambda: user.press("Esc"))
    user.window.commands["save"][1].trigger()
    assert (page.file.document.path.read_bytes(), page.file.modified) == (SOUND, True)
    assert "cancelled" in user.window.statusBar().currentMessage()


def test_arrows_go_from_field_to_field_and_to_the_items(user, make_file):
    page = user.start(make_file(SOUND), profiles=["symphony"])
    page.editor.go_to(Cursor(page.editor.positions[0], 0))
    seen = []
    for key in ["Down"] * 8 + ["Up"] * 8:
        user.press(key)
        seen.append(user.card.tag.text())
    down = ["050", "070", "070", "092", "092", "999", "999", "999"]
    assert seen == [*down, "999", "092", "092", "070", "070", "050", "050", "050"]
    assert not page.file.modified


def compose(widget, text):
    """As an input method does: it asks first whether the widget takes text."""
    QApplication.sendEvent(widget, query := QInputMethodQueryEvent(Qt.InputMethodQuery.ImEnabled))
    assert query.value(Qt.InputMethodQuery.ImEnabled)
    QApplication.sendEvent(widget, QInputMethodEvent("´", []))
    (commit := QInputMethodEvent()).setCommitString(text)
    QApplication.sendEvent(widget, commit)


def test_a_dead_key_works_as_the_first_key_anywhere(user, make_file):
    def correct(dialog):
        user.qtbot.waitUntil(lambda: dialog.table.currentIndex().isValid())
        compose(user.focus, "É")
        user.press("Return")
        dialog.accept()

    page = user.start(make_file(FAULTY))
    user.will(correct)
    user.press("F7", "Ctrl+Shift+M", "Ctrl+End")
    compose(user.focus, "É")
    user.press("Return", "Ctrl+L", "Return", "Down")
    compose(user.focus, "À")
    assert user.fields("070", "245") == ["070 0#$aÉ$bÀ", "245 10$aZebrasÉ"]
    page.records.table.setFocus()
    compose(user.focus, "É")
    assert page.records.search.text() == "É"


@pytest.mark.parametrize("text", ["SF485\n" * 500, "x" * 30_000, "$ax" * 3000], ids=len)
def test_what_no_field_can_hold_is_declined_in_words(user, make_file, text):
    page = user.start(make_file(SOUND))
    user.may(lambda dialog: dialog.accept())
    user.press("Ctrl+L")
    user.paste(text)
    assert not page.file.modified
    assert user.told or user.window.statusBar().currentMessage()


# Each “text” is a character that the record does not have, so it can be looked for afterwards.
KEYS = st.sampled_from(["text", "text", "text", " ", "7", "Tab", "Tab", "Return"])


def test_no_typing_changes_another_field_or_is_lost(user, make_file, slow_f8, slow_save):
    page = user.start(make_file(SOUND, *[iso(number="t3")] * 9, FAULTY), profiles=["symphony"])
    file, editor, marks = page.file, page.editor, map(chr, count(0x4E00))

    def strike(key):
        if key in ("Tab", "Return"):
            user.press(key)
            return
        user.type(char := next(marks) if key == "text" else key)
        assert isinstance(user.focus, FieldEditor), "The key opened no cell"
        assert user.focus.text()[: user.focus.selection()[0]].endswith(char)
        assert char in file.field.content()

    @settings(max_examples=25)
    @given(
        nth=st.integers(0, 4),
        subfield=st.integers(0, 1),
        is_open=st.booleans(),
        first=st.sampled_from(["q", Qt.Key.Key_Tab, Qt.Key.Key_Return]),
        asked=st.sampled_from(["", "F8", "search"]),
        steps=st.lists(st.one_of(KEYS, KEYS, KEYS, st.sampled_from(["check", "wait", "save"])), max_size=14),
    )
    def run(nth, subfield, is_open, first, asked, steps):
        page.records.clear_filters()
        file.go_to(0)
        file.edit(file.record.revised(original.slots()), "start again")
        user.settle()
        position = editor.positions[nth]
        editor.go_to(Cursor(position, min(subfield, len(original.field(position).subfields) - 1)), is_open)
        if asked == "F8":
            page.navigator.go(1)
        elif asked == "search":
            page.records.search.setText("Zebras")
            page.records._search()
        QTest.keyClick(user.focus, first)  # before the answer can come
        for step in steps:
            if step == "check":
                file.recheck_edits()
            elif step == "wait":
                user.settle()
            elif step == "save":
                char = next(marks)
                save_while(user, slow_save, lambda char=char: user.type(char))
                user.settle()
                assert char in file.field.content()
            else:
                strike(step)
        user.settle()
        assert (file.index, file.cursor.position) == (0, position)
        others = [at for at in range(len(original.tags)) if at != position]
        assert [file.record.field(at) for at in others] == [original.field(at) for at in others]
        assert (len(file.record.tags), set(file.document.overlay.edits) - {0}) == (len(original.tags), set())

    original = file.record
    run()
