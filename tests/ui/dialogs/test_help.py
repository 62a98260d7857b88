"""The manual inside the program, and the details for a bug report."""

import logging
import re

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices, QImage
from PySide6.QtWidgets import QApplication

from marcedit_cn import log
from marcedit_cn.bundled import MANUAL, VERSION
from marcedit_cn.ui.dialogs import manual
from marcedit_cn.ui.dialogs.manual import CONTENTS, ManualWindow
from marcedit_cn.ui.widgets import theme
from tests.records import ROOT

LONG = "\n\n".join(["Some words."] * 150)


@pytest.fixture
def reader(qtbot, user):
    """Opens the manual from the menu."""

    def open_manual():
        user.start()
        user.menu("manual")
        window = user.window.tabs.findChild(ManualWindow)
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        return window

    return open_manual


@pytest.fixture
def pages(tmp_path, monkeypatch):
    (tmp_path / "guide").mkdir()
    for name, text in {
        "index.md": f"# Index\n\n[Deep](guide/deep.md#whats-next) [Web](https://example.org/)\n\n{LONG}",
        "guide/deep.md": f"# Deep\n\n![A wide one](../wide.png)\n\n{LONG}\n\n## What's `next`?\n\n{LONG}",
    }.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    wide = QImage(4000, 400, QImage.Format.Format_RGB32)
    wide.fill(0)
    wide.save(str(tmp_path / "wide.png"))
    monkeypatch.setattr(manual, "CONTENTS", tmp_path / "index.md")
    return tmp_path


def press(qtbot, *keys):
    for key in keys:
        qtbot.keySequence(QApplication.focusWidget(), key)


def test_every_page_is_reached_from_the_contents_and_every_link_leads_to_its_heading(reader):
    window = reader()
    seen, broken, waiting = set(), [], [(CONTENTS.resolve(), "")]
    while waiting:
        if (cursor := waiting.pop()) in seen:
            continue
        seen.add(cursor)
        page, anchor = cursor
        assert page.suffix == ".md" and page.is_relative_to(MANUAL.resolve()), f"{page} is not shipped"
        window.go_to(page, anchor)
        if anchor and window.view.textCursor().atStart():
            broken.append(f"{page.name}#{anchor}")
        for link in map(QUrl, re.findall(r'href="([^"]+)"', window.view.toHtml())):
            if not link.scheme():
                waiting.append(((page.parent / (link.path() or page.name)).resolve(), link.fragment()))
    assert broken == []
    assert {page for page, _anchor in seen} == set(MANUAL.resolve().rglob("*.md"))


def test_a_link_is_followed_by_keyboard_and_back_returns(qtbot, pages, reader):
    window = reader()
    view, bar = window.view, window.view.verticalScrollBar()
    press(qtbot, "Tab", "Return")
    assert (view.page.name, view.textCursor().block().text()) == ("deep.md", "What's next?")
    assert 0 <= view.cursorRect().top() < 3 * view.fontMetrics().height()
    assert window.view.horizontalScrollBar().maximum() == 0, "the picture is fitted to the window"
    there = bar.value()
    window.go_to(pages / "index.md")
    window.back.click()
    assert (view.page.name, bar.value()) == ("deep.md", there)
    window.back.click()
    assert (view.page.name, window.back.isEnabled(), view.hasFocus()) == ("index.md", False, True)


def test_the_web_is_left_to_the_browser(qtbot, pages, reader, monkeypatch):
    monkeypatch.setattr(QDesktopServices, "openUrl", (opened := []).append)
    window = reader()
    press(qtbot, "Tab", "Tab", "Return")
    assert (opened, window.view.page.name) == ([QUrl("https://example.org/")], "index.md")


def test_a_missing_page_is_named_and_the_open_one_stays(user, pages, reader):
    window = reader()
    user.will("OK")
    window.go_to(pages / "gone.md")
    assert ("gone.md" in user.told[0], window.view.page.name, window.back.isEnabled()) == (
        True,
        "index.md",
        False,
    )


def test_finding_goes_round_the_page(qtbot, pages, reader):
    window = reader()
    window.view.moveCursor(window.view.textCursor().MoveOperation.End)
    press(qtbot, "Ctrl+F")
    qtbot.keyClicks(QApplication.focusWidget(), "deep\r")
    assert (window.view.textCursor().selectedText(), window.notice.text()) == ("Deep", "")
    qtbot.keyClicks(QApplication.focusWidget(), "er\r")
    assert (window.notice.text(), window.isVisible()) == ("Not on this page", True)


def test_an_open_page_follows_the_theme(user, pages, reader):
    window = reader()
    theme.apply("dark", 100)
    QApplication.processEvents()
    assert theme.colour("accent").name() in window.view.toHtml()


def test_there_is_one_manual_and_it_leaves_the_editor_free(user, reader):
    window = reader()
    user.menu("manual")
    assert (user.window.tabs.findChildren(ManualWindow), window.isModal()) == ([window], False)


def copied_details(user):
    user.start()
    user.will("OK")
    user.menu("bug-report")
    return QApplication.clipboard().text()


def test_the_details_name_the_versions_even_with_no_log(user):
    details = copied_details(user)
    assert details.startswith(f"marcedit-cn {VERSION}\nPython 3.")
    assert details.endswith("End of the log:\n(empty)\n")


def fail_over(text):
    try:
        {}[text]
    except KeyError as error:
        raise ValueError(text) from error


@pytest.mark.parametrize(
    "private",
    [
        "Secret",
        "https://me:Secret@catalog.example/sru",
        "245 10$aA title\nSecret\n  Secret\nSecret: more",
        'x\n  File "Secret.py", line 1, in Secret\nSecret',
        r"C:\Users\Secret\copy.mrc",
    ],
)
def test_the_details_say_where_it_failed_and_quote_nothing(user, private):
    with pytest.raises(ValueError) as raised:
        fail_over(private)
    log.report(raised.value)
    logging.getLogger("marcedit_cn.ui").warning("Qt: %s", private)
    assert log.log_path().read_text(encoding="utf-8").count("Secret") >= 3
    details = copied_details(user)
    assert "Secret" not in details and str(ROOT) not in details
    assert re.search(
        r"test_help.py, line \d+, in fail_over\n  KeyError\n.*\n  ValueError\n.* WARNING ", details, re.S
    )
