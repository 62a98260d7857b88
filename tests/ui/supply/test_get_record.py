"""Getting a record in the window, and adding a Z39.50 server."""

import shutil

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from marcedit_cn.document.settings import Settings
from marcedit_cn.ui.widgets.progress import ProgressDialog
from marcedit_cn.workflows.servers import passwords
from tests.ui.supply.test_supply import server as presets  # noqa: F401
from tests.ui.supply.test_supply import store, type_password  # noqa: F401
from tests.workflows.servers import z3950_mock
from tests.workflows.servers.z3950_mock import mock_z3950
from tests.workflows.supply.keystore import all_bytes
from tests.workflows.supply.test_matching import ISBN, NUMBER, OCLC, OTHER, book
from tests.workflows.supply.test_passwords import RELEASED
from tests.workflows.supply.test_sru import read

GET = "Ctrl+Shift+G"
SLIP, SHARED = "070 0#$aHCl06$b.U53", "020 ##$a080442957X"
THEIRS = [
    book(ISBN, OCLC, SLIP),
    book(SHARED, NUMBER, "245 10$a<h1>Pigs</h1>", "260 ##$bWiley,$c1999."),
    book(SHARED, OTHER, "245 10$a../Hogs: a <b>?"),
]


@pytest.fixture
def catalog():
    with mock_z3950(read(*THEIRS)) as running:
        yield running


def scan(user, text):
    user.type(text)
    user.press("Return")


def test_a_scanned_isbn_opens_its_record_in_a_tab_that_needs_no_saving(user, catalog):
    user.start(sources=["last-year.mrc", catalog.address])
    user.will(lambda _dialog: scan(user, "978030640615751995"))
    user.press(GET)
    user.settle()
    assert (user.fields("070"), len(user.page.file.document)) == ([SLIP], 1)
    user.press("F8", "Alt+Return")
    assert user.fields("070") == ["070 0#$aHC106$b.U53"]
    user.press("Ctrl+W")
    assert (user.page, user.told) == (None, [])


def test_several_hits_are_listed_to_choose_from(user, catalog, qtmodeltester):
    def choose(dialog):
        scan(user, "080442957X")
        assert dialog.model.rows[0].cells[::2] == ["<h1>Pigs</h1>", "Wiley, 1999.", "ISBN"]
        qtmodeltester.check(dialog.model)
        user.press("Down")
        assert (dialog.remark.text(), OTHER in dialog.text.toPlainText()) == ("2 records were found.", True)
        user.press("Return")

    user.start(sources=[catalog.address])
    user.will(choose)
    user.press(GET)
    assert user.fields("070") == [OTHER]


@pytest.mark.parametrize("first", ["080442957X", "7", "poultry"])
def test_the_next_scan_replaces_whatever_came_of_the_last(user, catalog, first):
    user.start(sources=[catalog.address])
    user.will(lambda _dialog: (scan(user, first), scan(user, "1773189")))
    user.press(GET)
    assert user.fields("070") == [SLIP]


def test_no_preset_is_asked_until_it_is_chosen_and_the_choice_is_remembered(user, presets):  # noqa: F811
    def first(dialog):
        user.click(dialog.number)
        scan(user, "1773189")
        assert (dialog.remark.text(), presets.requests, presets.explains) == (
            "Choose a server first.",
            [],
            [],
        )
        user.choose(dialog.server, "lc")
        user.click(dialog.go)

    user.start()
    user.will(first)
    user.press(GET)
    user.will(lambda _dialog: scan(user, "1773189"))
    user.press(GET)
    assert (len(user.window.tabs.pages()), Settings.load().record_server) == (2, "lc")


def test_a_server_is_added_by_host_port_and_database_tried_and_removed(user, catalog, home, store):  # noqa: F811
    def address(dialog):
        user.press("Shift+Tab", "Down", "Tab")
        assert "unencrypted" in dialog.remark.text()
        user.type(f"127.0.0.1:{catalog.port}")
        user.press("Return")
        assert (dialog.remark.text(), dialog.port.text()) == (
            "Give the name of the database.",
            str(catalog.port),
        )
        user.type("db")
        user.press("Tab", "Tab")
        user.type("ann")
        user.press("Tab", "Tab", "Space")
        assert "refused the login" in dialog.remark.text()
        user.click(dialog.password)
        user.type("hush")
        user.click(dialog.trial)
        assert dialog.remark.text().startswith("The server answers searches by title, ISBN")
        user.click(dialog.ok)

    def add(dialog):
        user.will(address)
        user.click(dialog.add_server)
        scan(user, "0306406152")

    def remove(dialog):
        assert dialog.server.currentText() == f"127.0.0.1:{catalog.port}/db (Z39.50)"
        user.click(dialog.remove)
        assert (dialog.server.value(), dialog.remove.isEnabled()) == ("", False)
        user.press("Esc")

    catalog.init = z3950_mock.behind_login(b"ann/hush")
    user.start()
    user.will(add)
    user.press(GET)
    assert (user.fields("070"), Settings.load().sources) == (
        [SLIP],
        [catalog.address.replace("//", "//ann@")],
    )
    assert (b"hush" in all_bytes(home), len(store.held)) == (False, 1)
    user.will(remove)
    user.press(GET)
    assert (Settings.load().sources, store.held) == ([], {})


def test_a_wrong_port_is_mended_and_the_password_follows(user, catalog, store):  # noqa: F811
    def mend(dialog):
        boxes = (dialog.host, dialog.port, dialog.database, dialog.user)
        assert ([box.text() for box in boxes], dialog.encoding.value()) == (
            ["127.0.0.1", "9", "a b", "ann"],
            "utf-8",
        )
        user.press("Tab")
        scan(user, str(catalog.port))

    def get(dialog):
        user.will(mend)
        user.click(dialog.edit)
        scan(user, "1773189")

    catalog.init = z3950_mock.behind_login(b"ann/hu@sh")
    old = passwords.keep("z3950://ann:hu%40sh@127.0.0.1:9/a%20b?encoding=utf-8")
    user.start(sources=[old], ticked_sources=[old])
    user.will(get)
    user.press(GET)
    new, settings = old.replace(":9/", f":{catalog.port}/"), Settings.load()
    assert (user.fields("070"), settings.sources, settings.ticked_sources) == ([SLIP], [new], [new])
    assert [name for _service, name in store.held] == [new]


def test_a_missing_password_is_asked_for(user, catalog):
    catalog.init = z3950_mock.behind_login(b"ann/hush")
    name = catalog.address.replace("//", "//ann@")
    user.start(sources=[name], ticked_sources=[name])
    user.will(lambda _dialog: scan(user, "1773189"), type_password(user))
    user.press(GET)
    assert (user.fields("070"), Settings.load().ticked_sources) == ([SLIP], [name])


def test_cancel_leaves_the_dialog_ready_for_another_try(user, catalog):
    def cancel():
        if catalog.requests and isinstance(shown := QApplication.activeModalWidget(), ProgressDialog):
            timer.stop()
            shown.reject()

    def get(dialog):
        scan(user, "1773189")
        assert dialog.remark.text() == "The search was stopped."
        user.press("Return")

    catalog.script[:] = [z3950_mock.stall, z3950_mock.honest]
    (timer := QTimer(interval=20, timeout=cancel)).start()
    user.start(sources=[catalog.address])
    user.will(get)
    user.press(GET)
    assert user.fields("070") == [SLIP]


def test_missing_numbers_are_supplied_from_a_z3950_server_in_the_stored_list(user, catalog, make_file):
    user.start(
        make_file(book(SHARED, "245 10$a../Hogs: a <b>?")),
        sources=[catalog.address],
        ticked_sources=[catalog.address],
    )
    user.will(lambda _dialog: user.press("Return", "Return"))
    user.press("Ctrl+Shift+J")
    assert user.fields("070") == [OTHER]


def test_the_servers_that_a_release_stored_are_offered(user, home):
    def look(dialog):
        offered.extend(text for _name, text in dialog.server.pairs)
        user.press("Esc")

    shutil.copytree(RELEASED, home / "config")
    offered = []
    user.start()
    user.will(look)
    user.press(GET)
    assert offered == [
        "127.0.0.1:9/db",
        "127.0.0.1:9/sru",
        "National Agricultural Library",
        "Library of Congress",
    ]
