"""Looking numbers up in the window."""

import pytest
from keyring.backends import fail
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from marcedit_cn.document.settings import Settings
from marcedit_cn.ui.widgets.progress import ProgressDialog
from marcedit_cn.workflows.record_list.facets import Topic
from marcedit_cn.workflows.servers import passwords
from marcedit_cn.workflows.servers.addresses import PRESETS
from tests.records import notations
from tests.ui import counts
from tests.workflows.supply import mock
from tests.workflows.supply.keystore import MemoryKeyring, all_bytes, using
from tests.workflows.supply.mock import mock_server
from tests.workflows.supply.test_matching import ISBN, ISSN, LC, NUMBER, OCLC, OTHER, book
from tests.workflows.supply.test_sru import read

MARKUP = "245 10$a<h1>Pigs</h1> &amp; hogs"
LCCN, ABSENT = "010 ##$a99000001", "035 ##$a(OCoLC)5"
THEIRS = [book(OCLC, NUMBER, LC), book(ISBN, NUMBER), book(ISBN, OTHER), book(LCCN, OTHER, MARKUP)]
OURS = [book(OCLC), book(ISBN), book(LCCN), book(ISSN), book(OCLC, OTHER)]


@pytest.fixture(autouse=True)
def server(monkeypatch):
    """The presets lead here too, so that no stray key can reach a library."""
    with mock_server(read(*THEIRS)) as running:
        for name, preset in PRESETS.items():
            monkeypatch.setitem(PRESETS, name, preset._replace(address=running.address, interval=0))
        yield running


@pytest.fixture(autouse=True)
def store():
    with using(MemoryKeyring()) as memory:
        yield memory


def numbers(page, tag="070"):
    return [notations(page.file.document.record(at), tag) for at in range(len(page.file.document))]


def column(dialog, at):
    return [dialog.model.index(row, at).data() for row in range(dialog.model.rowCount())]


def test_only_sure_numbers_are_applied_unasked_in_one_step_of_undo(user, make_file, server, qtmodeltester):
    def supply(dialog):
        user.press("Return")
        assert (dialog.trouble.text(), dialog.ok.isEnabled()) == ("Tick a source, or add one.", False)
        user.press("Space")
        assert server.requests == []
        user.press("Return")
        assert dialog.summary.text() == "1 sure, 2 doubtful, 1 not found, 0 failed"
        assert column(dialog, 2) == ["Sure", "Doubtful", "Doubtful", "Doubtful", "Not found"]
        qtmodeltester.check(dialog.model)
        user.click(dialog.tick_none)
        user.click(dialog.tick_sure)
        assert numbers(page)[0] == []
        user.click(dialog.ok)

    page = user.start(make_file(*OURS))
    user.will(supply)
    user.press("Ctrl+Shift+J")
    assert numbers(page) == [[NUMBER], [], [], [], [OTHER]]
    user.press("Ctrl+Z")
    assert page.file.document.unsaved() == []


def test_doubtful_matches_are_side_by_side_and_a_record_takes_one(user, make_file):
    def decide(dialog):
        user.press("Return")
        user.choose(dialog.listed, "doubtful")
        dialog.table.setFocus()
        assert all(text in dialog.records.toPlainText() for text in (NUMBER, OTHER, "Another that matches"))
        user.press("Space", "Down", "Space", "Down")
        assert dialog.remark.text() == "The source's record has another title."
        assert all(text in dialog.records.toPlainText() for text in ("Poultry keeping", MARKUP[8:]))
        user.choose(dialog.listed, "none")
        dialog.table.setFocus()
        user.press("Space")
        assert dialog.ok.text() == "Apply 2 numbers"
        user.press("Return")

    page = user.start(make_file(*OURS), ticked_sources=["nal"])
    user.will(decide)
    user.press("Ctrl+Shift+J")
    assert numbers(page)[:4] == [[NUMBER], [OTHER], [], []]


def test_one_records_number_is_compared_and_replaced_only_if_ticked(user, make_file):
    def compare(dialog, result, *keys):
        user.press("Return")
        assert (column(dialog, 2), dialog.ok.isEnabled()) == ([result], False)
        user.press(*keys)

    page = user.start(make_file(*OURS), ticked_sources=["lc"])
    user.go_to(5)
    for result, keys, number in (
        ("Different", ["Return", "Esc"], OTHER),
        ("Different", ["Space", "Return"], NUMBER),
        ("The same", ["Space", "Esc"], NUMBER),
    ):
        user.will(lambda dialog, result=result, keys=keys: compare(dialog, result, *keys))
        user.press("Ctrl+J")
        assert numbers(page) == [[], [], [], [], [number]]


def test_sources_are_added_remembered_and_removed(user, make_file, server):
    source = make_file(*THEIRS, name="source.mrc")

    def address(dialog):
        user.type("catalog")
        user.press("Return")
        assert "not a server's address" in dialog.remark.text()
        user.press("Ctrl+A")
        user.type(server.address)
        user.press("Return")

    def add(dialog):
        user.will(source, address)
        user.press("Tab", "Space", "Tab", "Tab", "Space", "Space")
        user.choose(dialog.tag, "050")
        user.press("Return")
        user.press("Return")

    def remove(dialog):
        assert (dialog.sources.ticked(), dialog.tag.value()) == ([str(source)], "050")
        user.press("Return")
        assert "no such file" in dialog.trouble.text()
        for _each in range(3):
            user.click(dialog.sources.remove)
        assert dialog.sources.list.count() == len(PRESETS)
        user.press("Esc")

    page = user.start(make_file(*OURS))
    user.will(add)
    user.press("Ctrl+Shift+J")
    assert (numbers(page, "050")[0], server.requests) == ([LC], [])
    assert Settings.load().sources == [server.address, str(source)]
    source.unlink()
    user.will(remove)
    user.press("Ctrl+Shift+J")
    assert (Settings.load().sources, Settings.load().ticked_sources) == ([], [])


@pytest.mark.parametrize(
    ("fault", "result", "message"),
    [(mock.stall, "Not looked up", "was stopped"), (mock.hang_up, "Failed", "was dropped")],
)
def test_a_search_that_is_cut_short_keeps_what_it_found(user, make_file, server, fault, result, message):
    def cancel():
        shown = QApplication.activeModalWidget()
        if isinstance(shown, ProgressDialog) and len(server.requests) > 1 and fault is mock.stall:
            QTest.keyClick(shown, Qt.Key.Key_Escape)

    def supply(dialog):
        timer = QTimer(interval=20)
        timer.timeout.connect(cancel)
        timer.start()
        user.press("Return")
        timer.stop()
        assert (column(dialog, 2), message in dialog.trouble.text()) == (["Sure", result], True)
        user.press("Return")

    server.script[:] = [mock.honest, fault]
    page = user.start(make_file(*OURS[:2]), ticked_sources=["nal"])
    user.will(supply)
    user.press("Ctrl+Shift+J")
    assert numbers(page) == [[NUMBER], []]


def test_what_was_ticked_and_unticked_outlasts_another_look_up(user, make_file):
    def supply(dialog):
        user.press("Return", "Space", "Down", "Down", "Space")
        for tag, ticked in (("070", 1), ("050", 2), ("070", 1)):
            user.choose(dialog.tag, tag)
            user.click(dialog.go)
            assert len(dialog.model.ticks) == ticked
        user.click(dialog.ok)

    page = user.start(make_file(*OURS), ticked_sources=["nal"])
    user.will(supply)
    user.press("Ctrl+Shift+J")
    assert numbers(page)[:3] == [[], [OTHER], []]

    def again(dialog):
        user.press("Return")
        assert (column(dialog, 2)[0], dialog.model.ticks) == ("Sure", {})
        user.click(dialog.tick_sure)
        user.click(dialog.ok)

    user.will(again)
    user.press("Ctrl+Shift+J")
    assert numbers(page)[0] == [NUMBER]


def type_password(user):
    def typing(dialog):
        assert (dialog.user.text(), dialog.password.hasFocus()) == ("ann", True)
        user.type("hush")
        user.press("Return")

    return typing


@pytest.mark.parametrize("has_store", [True, False])
def test_a_password_goes_to_the_store_or_is_asked_for_each_time(
    user, make_file, server, store, home, has_store
):
    def address(_dialog):
        user.type(server.address)
        user.press("Tab")
        user.type("ann")
        user.press("Tab")
        user.type("hush")
        user.press("Return")

    def supply(dialog):
        user.click(dialog.go)
        assert dialog.summary.text().startswith("1 sure")
        assert ("until you close" in dialog.passwords.text()) == dialog.passwords.isVisible() != has_store
        user.press("Esc")

    def add(dialog):
        user.will(address)
        user.click_button(dialog, "Add a server…")
        user.choose(dialog.tag, "070")
        supply(dialog)

    server.script[:] = [mock.behind_login(b"ann:hush")]
    with using(store if has_store else fail.Keyring()):
        user.start(make_file(OURS[0]))
        user.will(add)
        user.press("Ctrl+Shift+J")
        passwords._until_closing.clear()  # as at the next start
        user.will(supply, *[type_password(user)] * (not has_store))
        user.press("Ctrl+Shift+J")
    assert Settings.load().sources == [server.address.replace("//", "//ann@")]
    assert b"hush" not in all_bytes(home / "config")


@pytest.mark.parametrize("has_store", [True, False])
def test_a_password_in_the_settings_is_moved_at_the_start_or_else_pointed_out(
    user, make_file, store, has_store
):
    def look(dialog):
        assert ("still in settings.json" in dialog.passwords.text()) != has_store
        user.click(dialog.sources.remove)
        assert not dialog.passwords.isVisible()
        user.press("Esc")

    with using(store if has_store else fail.Keyring()):
        user.start(make_file(OURS[0]), sources=["http://ann:hush@127.0.0.1:9/db"])
        assert len(store.held) == has_store
        user.will(look)
        user.press("Ctrl+Shift+J")
    assert (Settings.load().sources, store.held) == ([], {})


def test_it_opens_on_the_field_that_the_records_listed_lack(user, make_file):
    user.start(make_file(*OURS), my_fields=["050"], supply_tag="082")
    opened_on = []
    for topic in (Topic.ALL, Topic.UNNUMBERED):
        counts.choose(user, topic)
        user.will(lambda dialog: (opened_on.append(dialog.tag.value()), user.press("Esc")))
        user.press("Ctrl+Shift+J")
    assert opened_on == ["082", "050"]
