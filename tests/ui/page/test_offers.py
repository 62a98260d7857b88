import threading
import time

import pytest

from marcedit_cn.document.settings import Settings
from marcedit_cn.document.snapshot import Snapshot
from marcedit_cn.marc.stream import BLOCK_BYTES
from tests.records import iso

ITEMS = [f"999 ##$aSF485 .R63 v.{volume}$wLC$iX00{volume}$lSTACKS$mMAIN" for volume in (1, 2)]
OTHER = "999 ##$aMicfilm 12$wALPHANUM$iX003$lSTACKS$mMAIN"
BOOK = iso("070 0#$aSF485$b.R63", "852 ##$aDNAL$iSF485.R63", *ITEMS, OTHER)


def numbers(user):
    return [
        each.get("i" if each.tag == "852" else "a") for each in user.page.file.record.fields(("852", "999"))
    ]


def shown(user, bar):
    user.qtbot.waitUntil(bar.isVisible)
    return bar.line.text()


def stays_hidden(user, bar):
    user.qtbot.wait(700)
    return bar.isHidden()


@pytest.fixture
def page(user, make_file):
    return user.start(make_file(BOOK, iso("070 0#$aSB1$b.A1")), profiles=["symphony"])


def test_copies_follow_by_one_key_and_go_back_by_one_undo(user, page):
    before, cursor = numbers(user), page.editor.pos()
    user.press("Ctrl+L")
    user.type("SF48")
    assert shown(user, page.copies) == "SF485.R63 is still in 3 copies. Make it SF48.R63?"
    assert (numbers(user), page.editor.pos()) == (before, cursor)
    user.type("7")
    user.press("Ctrl+U")
    assert numbers(user) == ["SF487.R63", "SF487 .R63 v.1", "SF487 .R63 v.2", "Micfilm 12"]
    assert "SF487 .R63 v.2" in page.view.textCursor().block().text()
    assert stays_hidden(user, page.copies)
    user.press("Ctrl+Z")
    assert (numbers(user), user.fields("070")) == (before, ["070 0#$aSF487$b.R63"])
    assert shown(user, page.copies)
    user.press("Ctrl+Z")
    assert stays_hidden(user, page.copies)


def test_copies_follow_a_second_change_and_one_made_in_two_steps(user, page):
    user.press("Ctrl+L")
    user.type("SF1")
    user.press("Ctrl+U", "Ctrl+L")
    user.type("SF2")
    user.press("Return", "Ctrl+L")
    user.type("SF3")
    user.press("Ctrl+U")
    assert numbers(user)[:2] == ["SF3.R63", "SF3 .R63 v.1"]


def test_copies_follow_a_field_pasted_in_place_of_another(user, page):
    user.press("Ctrl+L")
    user.paste("070 0#$aSF1$b.A2")
    user.press("Ctrl+L", "Ctrl+Shift+K")
    shown(user, page.copies)
    user.click_button(page.copies, "Update (Ctrl+U)")
    assert numbers(user)[:2] == ["SF1.A2", "SF1 .A2 v.1"]
    assert page.editor.isAncestorOf(user.focus)


def test_copies_follow_a_quick_fix(user, make_file):
    page = user.start(make_file(iso("070 0#$aHCl06$b.U53", "852 ##$aDNAL$iHCl06.U53")))
    user.press("F8", "Ctrl+.", "Return")
    shown(user, page.copies)
    user.press("Ctrl+U")
    assert numbers(user) == ["HC106.U53"]


def test_copies_follow_a_proposed_cutter(user, page):
    user.press("Ctrl+L", "Ctrl+T", "End", "Tab")
    user.type("Wood")
    user.press("Return", "Ctrl+U")
    cutter = page.file.record.first("070").get("b")
    assert cutter.startswith(".W")
    assert numbers(user)[:2] == [f"SF485{cutter}", f"SF485 {cutter} v.1"]


def test_the_offer_waits_in_its_record_until_it_is_declined(user, page):
    user.press("Ctrl+L")
    user.type("SF1")
    shown(user, page.copies)
    user.press("Alt+Right")
    assert page.copies.isHidden()
    user.press("Ctrl+U")
    assert page.file.document.unsaved() == [0]
    user.press("Alt+Left")
    shown(user, page.copies)
    user.click_button(page.copies, "Leave them")
    user.press("Alt+Right", "Alt+Left")
    assert stays_hidden(user, page.copies)
    assert numbers(user)[0] == "SF485.R63"


def test_a_layout_is_offered_and_never_assumed(user, make_file):
    page = user.start(make_file(BOOK), profiles=["koha", "oclc-bib"])
    assert "Symphony items" in shown(user, page.items)
    assert "Koha items would no longer" in page.items.line.text()
    assert "999" not in page.file.profile.fields
    user.press("Ctrl+I")
    assert "999" in page.file.profile.fields
    assert Settings.load().profiles == ["oclc-bib", "symphony"]
    assert stays_hidden(user, page.items)


def test_a_layout_is_offered_for_items_at_the_end_of_a_file_that_is_slow_to_read(
    user, make_file, monkeypatch
):
    def slowly(snapshot):
        time.sleep(0.4 * (threading.current_thread().name == "indexer" and not snapshot.complete))
        return load_more(snapshot)

    load_more = Snapshot.load_more
    monkeypatch.setattr(Snapshot, "load_more", slowly)
    long = iso(*[f"505 0#$a{'Contents. ' * 900}"] * 10)
    page = user.start(make_file(*[long] * (5 * BLOCK_BYTES // len(long)), *[BOOK] * 10))
    assert "Symphony items" in shown(user, page.items)


@pytest.mark.parametrize(("answer", "again"), [("Not now", True), ("Never", False)])
def test_a_layout_can_be_declined(user, make_file, answer, again):
    page = user.start(make_file(BOOK))
    shown(user, page.items)
    user.press(*["F6"] * 2)
    assert page.items.isAncestorOf(user.focus)
    user.click_button(page.items, answer)
    assert page.items.isHidden()
    assert Settings.load().layouts_declined == ["symphony"] * (not again)
    other = user.window.tabs.open(make_file(BOOK, name="other.mrc"))
    assert stays_hidden(user, other.items) != again


def test_no_layout_is_offered_for_local_fields_of_another_kind(user, make_file):
    page = user.start(make_file(iso("070 0#$aSF485$b.R63", "945 ##$aabc$d19990101")))
    assert stays_hidden(user, page.items)
    user.will("Cancel")
    user.press("Ctrl+I")
    assert Settings.load().profiles == []


def test_a_faulty_number_is_not_spread(user, page):
    user.press("Ctrl+L")
    user.type("SF4l6")
    assert stays_hidden(user, page.copies)
    user.press("Ctrl+U")
    assert numbers(user)[0] == "SF485.R63"
    assert "wait until it is sound" in user.window.statusBar().currentMessage()
    assert page.file.copies.behind() == [0]
    user.press("Ctrl+.", "Return")
    assert "Make it SF416.R63?" in shown(user, page.copies)


def test_a_local_number_is_not_counted_as_a_copy(user, make_file):
    page = user.start(
        make_file(iso("050 00$aSF485$b.R63", "090 ##$aSF485$b.R63", *ITEMS)), profiles=["symphony"]
    )
    user.press("Ctrl+L")
    user.type("SF523")
    assert "still in the 090 and 2 copies" in shown(user, page.copies)
