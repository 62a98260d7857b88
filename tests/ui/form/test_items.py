import random

import pytest
from PySide6.QtWidgets import QAbstractButton, QComboBox

from marcedit_cn.profiles.entries import entries, leading
from marcedit_cn.rules.checker import Checker, Practice
from marcedit_cn.ui.form.item_model import NUMBER, ItemModel
from marcedit_cn.ui.widgets.controls import holds_focus
from marcedit_cn.ui.widgets.marks import MARKED_ROLE
from tests.records import CORPUS, iso, needs_shared, record


def item(number, barcode):
    return f"999 ##$a{number}$wLC$iX{barcode}$lSTACKS$mMAIN"


MANY = [item(f"HC{'l' if n == 400 else '1'}06 .U53 v.{n}", n) for n in range(1, 501)]
SET, SINGLE = iso("050 00$aHC106$b.U53", *MANY), iso(item("SF485 .R63", 9), number="t2")
BARE = iso("050 00$aSB1$b.A1", number="t3")


@pytest.fixture
def page(user, make_file):
    return user.start(make_file(SET, SINGLE, BARE), profiles=["symphony"])


def test_the_model(qtmodeltester):
    checker, model = Checker(Practice(("symphony", "sierra"))), ItemModel()
    for fields in (MANY[397:402], ["945 ##$aQA76$b.R6$i1"], [], MANY[:2]):
        shown = record("050 00$aHC106$b.U53", *fields)
        profile = checker.profile_for(shown)
        model.show(shown, profile, shown.positions(profile.item_tags), checker.check(shown))
        assert model.rowCount() == len(fields)
        qtmodeltester.check(model)


def test_items_are_one_table_that_opens_at_its_problem(user, page):
    items = page.editor.items
    assert (user.card.tag.text(), items.model.rowCount()) == ("050", 500)
    assert items.name.text() == "500 items (999), 1 with a problem"
    assert [items.model.index(399, column).data() for column in (1, 5, 6, 7)] == [
        "HCl06 .U53 v.400",
        "X400",
        "STACKS",
        "MAIN",
    ]
    assert [mark[:2] for mark in items.model.index(399, NUMBER).data(MARKED_ROLE).marks] == [(2, 3)]
    assert items.table.viewport().rect().contains(items.table.visualRect(items.table.currentIndex()).center())


@pytest.mark.parametrize("keys", [["1"], ["Ctrl+.", "Return"]])
def test_f8_then_a_key_or_a_quick_fix_mends_an_item(user, page, keys):
    user.press("F8", *keys, "Ctrl+S")
    assert page.file.document.path.read_bytes() == SET.replace(b"HCl06", b"HC106") + SINGLE + BARE
    user.press("Alt+Right", "Ctrl+Z")
    assert (page.file.index, page.file.field.get("a")) == (0, "HCl06 .U53 v.400")
    assert user.focus is page.editor.items.table


def test_ctrl_l_opens_the_number_of_a_record_that_has_only_items(user, make_file):
    page = user.start(make_file(iso("952 ##$aMAIN$2lcc$oSF485 .R63$p1")), profiles=["koha"])
    user.press("Ctrl+L")
    user.type("SF48l .R63")
    user.qtbot.waitUntil(user.card.message.fix.isVisible)
    assert user.fields() == ["952 ##$aMAIN$2lcc$oSF48l .R63$p1"]
    user.press("Escape")
    assert not page.file.modified


def test_typing_adds_a_subfield_that_an_item_lacks(user, page):
    user.press("Alt+Right", "Ctrl+L", "Tab")
    user.type("v.2")
    assert user.fields() == [item("SF485 .R63", 9) + "$vv.2"]
    user.press("Backspace", "Backspace", "Backspace")
    assert not page.file.modified
    user.press("Tab")
    user.type("12")
    user.press("Return", "Right")
    user.paste("X77")
    assert user.fields() == [item("SF485 .R63", 77) + "$c12"]
    user.press("Ctrl+Z", "Ctrl+Z")
    assert not page.file.modified


def test_the_row_is_the_place_for_commands_and_goes_along_to_the_next_record(user, page):
    user.click_cell(page.editor.items.table, 1, 5)
    assert page.file.field.get("i") == "X2"
    user.press("Down", "Ctrl+Shift+K")
    assert [each.get("i") for each in page.file.record.fields(("999",))[:3]] == ["X1", "X2", "X4"]
    user.press("Ctrl+Shift+L", "Return")
    assert page.pane.box.text() == page.view.textCursor().block().text().replace(" $", "$") == MANY[3]
    user.click_cell(page.editor.items.table, 0, 5)
    user.press("Alt+Right")
    user.type("X8")
    assert user.fields() == [item("SF485 .R63", 8)]
    user.press("Alt+Right")
    user.type("Z")
    assert (page.editor.items, page.file.record.revision) == (None, None)


def test_an_item_whose_tag_is_retyped_keeps_its_row(user, page):
    user.press("Alt+Right", "Ctrl+Shift+M", "Return", "Ctrl+A")
    user.paste("949 ##$aSF1 .A1$wLC")
    assert page.editor.items.model.index(0, NUMBER).data() == "SF1 .A1"


def test_an_item_that_is_added_and_left_empty_is_dropped(user, page):
    user.press("Alt+Right", "Ctrl+L")
    page.fields._insert([page.file.profile.fields["999"].new_field()], "new field")
    assert page.editor.items.model.rowCount() == 2
    user.press("Up")
    assert (page.editor.items.model.rowCount(), page.file.modified) == (1, False)


def test_the_other_items_follow_one_that_is_changed(user, page):
    user.click_cell(page.editor.items.table, 0, NUMBER)
    user.press("Home", "Delete", "Delete")
    user.type("SB")
    user.press("Ctrl+U")
    numbers = [each.get("a") for each in page.file.record.fields(("999",))]
    assert numbers == [f"{'HCl' if n == 400 else 'SB1'}06 .U53 v.{n}" for n in range(1, 501)]
    assert user.fields("050") == ["050 00$aHC106$b.U53"]


def test_a_long_record_keeps_its_findings_while_one_item_is_typed_in(user, page):
    file = page.file
    user.click_cell(page.editor.items.table, 2, NUMBER)
    user.press("Home", "Right", "Right", "Right", "Delete")
    user.type("O")
    user.press("Return")
    at_once = [(file.record.field(each.position).get("i"), each.rule) for each in file.findings]
    assert [barcode for barcode, _rule in at_once] == ["X3", "X400"]
    user.press("Up", "Ctrl+Shift+K")
    assert [(file.record.field(each.position).get("i"), each.rule) for each in file.findings] == at_once


def test_f8_does_not_wait_for_a_long_record_to_be_checked(user, make_file):
    page = user.start(make_file(*[BARE] * 200, SET), profiles=["symphony"])
    user.press("F8")
    assert (page.file.index, page.file.field.get("i")) == (200, "X400")


@needs_shared
def test_long_real_records_come_to_have_all_their_findings(user):
    file = user.start(CORPUS / "marc21-bib" / "pennstate-sample.mrc", profiles=["symphony"]).file
    overlay, records = file.document.overlay, map(file.document.record, range(len(file.document)))
    long = [index for index, each in enumerate(records) if each.tags.count("949") > 200]
    assert len(long) > 5
    for index in long:
        file.go_to(index)
        at_once = list(file.findings)
        user.settle()
        assert file.findings == overlay.findings(index, file.record, file.profile)
        assert [each for each in at_once if each not in file.findings] == []
        assert file.lead.position == leading(entries(file.record, file.profile)).position


KEYS = (
    "Up Down Left Right Tab Shift+Tab Return Escape Backspace Delete Insert Home End F8 Shift+F8 F6 7 A $ "
    "Ctrl+L Ctrl+U Ctrl+Z Ctrl+Y Ctrl+D Ctrl+Shift+K Ctrl+Shift+L Ctrl+Shift+M Ctrl+Shift+Return "
    "Alt+Left Alt+Right Alt+Shift+Up Alt+Shift+Down"
)


@pytest.mark.parametrize("seed", range(2))
def test_keys_in_any_order_raise_nothing_and_can_all_be_undone(user, make_file, seed):
    records = iso("050 00$aHC106$b.U53", *MANY[380:410]), SINGLE, BARE, iso(*MANY[398:401], "999 ##$iX1")
    page, chance = user.start(make_file(*records), profiles=["symphony"]), random.Random(seed)
    for key in chance.choices(KEYS.split(), k=250):
        if chance.random() < 0.15 and page.editor.items:
            table = page.editor.items.table
            table.go_to(chance.randrange(table.items.rowCount()), chance.choice([0, 1, 3, 5]))
        if not isinstance(user.focus, QAbstractButton | QComboBox) or "+" in key:
            user.press(key)
        if page.editor.items and holds_focus(page.editor.items.table):
            assert page.file.cursor.position == page.editor.items.position, key
    page.file.undo.setIndex(0)
    assert page.file.document.overlay.edits == {}


def test_a_scanned_barcode_puts_its_own_copy_in_hand(user, page):
    user.go_to(3)
    user.type("X437")
    user.press("Return")
    assert (user.listed(), user.card.number.marked.text) == ([1], "HC106 .U53 v.437")
    table = page.editor.items.table
    assert table.viewport().rect().contains(table.visualRect(table.model().index(436, NUMBER)).center())
    assert table.height() > page.editor.height() // 3
    user.press("Return")
    assert user.focus.selectedText() == "HC106 .U53 v.437"


def test_a_number_of_no_stated_scheme_is_not_called_sound(user, make_file):
    page = user.start(make_file(iso("852 ##$h64l.5$iTYP"), iso("852 1#$h641.5$iTYP")))
    assert "not checked" in page.editor.card.message.line.text()
    user.go_to(2)
    assert page.editor.card.message.line.text() == "No problem found in this field."
