"""The errand of docs/guide/nal-copy.md, by what the screen offers."""

import shutil

import openpyxl
import pytest
from PySide6.QtTest import QTest

from marcedit_cn.workflows.record_list.facets import Topic
from tests.records import CORPUS, needs_shared, read_all
from tests.ui import counts

pytestmark = needs_shared


def when_listed(user, work):
    return lambda dialog: (
        user.qtbot.waitUntil(lambda: bool(dialog.model.rows), timeout=60_000),
        work(dialog),
    )


def by_mouse(user, report):
    toolbar = user.window.toolbar
    user.click(user.page.counts.my_fields)
    menu = user.focus
    point = menu.actionGeometry(
        next(each for each in menu.actions() if each.text().startswith("070"))
    ).center()
    for step in range(9):  # a menu ignores a click that the mouse has not travelled to
        QTest.mouseMove(menu, point + type(point)(step, 0))
    user.click(menu, point)
    user.settle()
    user.will(counts.apply(user))
    user.click(toolbar.button("safe-fixes"))

    def decide(dialog):
        for _row in dialog.model.rows:
            user.click(dialog.take if dialog.take.isEnabled() else dialog.right)
        user.click(dialog.ok)

    user.will(when_listed(user, decide))
    user.click(toolbar.button("review"))
    user.will(counts.apply(user))
    counts.take(user, "Make our numbers…")
    user.click(toolbar.button("save"))
    counts.choose(user, Topic.EDITED)
    user.will("Export…", report)
    user.press("Ctrl+Shift+E")


def by_keyboard(user, report):
    user.menu("my-fields")
    while not user.focus.activeAction().text().startswith("070"):
        user.press("Down")
    user.press("Return")
    user.will(enter := when_listed(user, lambda dialog: user.press("Return")))
    user.press("Ctrl+Shift+F")
    user.will(when_listed(user, lambda dialog: counts.decide_all(user, dialog)), enter)
    user.press("F7", "Ctrl+Shift+R", "Ctrl+S")
    user.will(lambda dialog: user.press("Down", "Return"), report)
    user.press("Ctrl+Shift+E")


@pytest.mark.parametrize("errand", [by_mouse, by_keyboard])
def test_the_errand(user, tmp_path, errand):
    path = shutil.copyfile(CORPUS / "nal" / "nal-copy.mrc", tmp_path / "copy.mrc")
    before, page = read_all(path), user.start(path)
    errand(user, tmp_path / "changes.xlsx")
    assert (counts.shown(user)["Problems"], page.file.modified) == (0, False)
    pairs = list(zip(before, read_all(path), strict=True))
    added = [field for old, new in pairs for field in new.fields() if field not in old.fields()]
    assert {field.tag for field in added} == {"070", "090"}
    _headings, *rows = openpyxl.load_workbook(tmp_path / "changes.xlsx").active.values
    assert len(rows) == len(added) > 100
