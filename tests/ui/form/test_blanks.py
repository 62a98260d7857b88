"""What is added and never filled in does not stay."""

import pytest

from tests.records import iso

ONE = iso("005 20000101000000.0", "082 04$a636.5$223", "099 ##$aWEB", number="r1")
TWO = iso("070 0#$aSF505$b", number="r2")
ADD_070 = ["Ctrl+Return", "Return"]


@pytest.fixture
def page(user, make_file):
    return user.start(make_file(ONE, TWO), organization="DNAL", update_005=True)


def untouched(page):
    history = page.file.undo
    return (page.file.document.record(0).revision, history.count(), page.file.modified) == (None, 0, False)


@pytest.mark.parametrize(
    "added", [ADD_070, ["Ctrl+Return", "0", "5", "5", "Return"], ["Ctrl+L", "Ctrl+D", "8"]]
)
@pytest.mark.parametrize("keys", [["Alt+Right"], ["Ctrl+S"], ["Ctrl+F"], ["F6"], ["Down"] * 5])
def test_moving_on_by_key_leaves_no_trace(user, page, added, keys):
    user.press(*added)
    assert page.file.record.revision
    user.press(*keys)
    assert untouched(page)
    assert not user.window.commands["redo"][1].isEnabled()
    assert page.file.document.path.read_bytes() == ONE + TWO


def test_nor_does_a_click_in_the_list_or_closing_the_window(user, page):
    user.press(*ADD_070)
    user.click_cell(page.records.table, 1)
    assert (untouched(page), page.file.index) == (True, 1)
    user.press("Alt+Left", *ADD_070)
    assert user.window.close()  # with no question


def test_a_click_in_a_later_field_goes_on_in_that_field(user, page):
    user.press(*ADD_070)
    user.click_value(1)
    user.press("End")
    user.type("9")
    assert user.fields() == ["082 04$a636.59$223", "099 ##$aWEB"]


def test_a_button_of_a_later_field_acts_on_that_field(user, page):
    user.press(*ADD_070)
    user.open_field(1)
    user.field_menu("delete-field")
    assert (user.fields(), page.file.undo.count()) == (["099 ##$aWEB"], 1)


def test_the_field_waits_while_its_indicators_are_set_or_help_is_read(user, page):
    user.press(*ADD_070, "Shift+Tab", "Shift+Tab", "Shift+Tab", "0", "F1", "Tab", "Tab")
    user.type("SF1")
    user.press("Alt+Right", "Alt+Left")
    assert user.fields("070") == ["070 0#$aSF1"]


def test_a_second_new_field_takes_the_place_of_an_empty_first(user, page):
    user.press(*ADD_070, *ADD_070)
    user.type("SF1")
    user.press("Ctrl+S")
    assert user.fields("070") == ["070 ##$aSF1"]


def test_typing_is_kept_and_only_the_empty_subfield_goes(user, page):
    user.press(*ADD_070)
    user.type("SF1$b")
    user.press("Ctrl+S")
    assert user.fields("070") == ["070 ##$aSF1"]


def test_a_blank_that_the_record_had_is_not_ours_to_remove(user, page):
    user.press("Alt+Right", "Ctrl+L")
    user.type("SF1$8")
    user.press("Ctrl+S")
    assert user.fields() == ["070 0#$aSF1$b"]


def test_undo_goes_back_through_the_dropping_of_one_of_two_blanks(user, page):
    user.press("Ctrl+L", "9", "Ctrl+D", "8", *ADD_070)
    assert user.fields() == ["070 ##$a", "082 04$a9$223", "099 ##$aWEB"]
    user.press(*["Ctrl+Z"] * page.file.undo.index())
    assert page.file.record.revision is None


def test_typing_that_was_undone_can_still_be_redone(user, page):
    user.press(*ADD_070)
    user.type("SF1")
    user.press("Ctrl+Z", "Ctrl+F")
    assert user.fields("070") == []
    user.press("Ctrl+Y", "Ctrl+Y")
    assert user.fields("070") == ["070 ##$aSF1"]


def click_the_tabs_x(user, at):
    bar = user.window.tabs.tabBar()
    user.click(bar.tabButton(at, bar.ButtonPosition.RightSide))


def from_another_tab(leave):
    return lambda user: (user.click(bar := user.window.tabs.tabBar(), bar.tabRect(0).center()), leave(user))


CLOSINGS = {
    "x": lambda user: click_the_tabs_x(user, 1),
    "window": lambda user: user.window.close(),
    "close": lambda user: user.press("Ctrl+W"),
    "quit": lambda user: user.press("Ctrl+Q"),
}
CLOSINGS |= {f"{name} from another tab": from_another_tab(CLOSINGS[name]) for name in ("x", "window")}


@pytest.mark.parametrize("close", CLOSINGS.values(), ids=CLOSINGS)
@pytest.mark.parametrize("edited", [False, True])
def test_no_way_of_closing_saves_a_blank_or_asks_about_one(user, make_file, tmp_path, close, edited):
    (path := tmp_path / "second.mrc").write_bytes(ONE)
    user.start(make_file(TWO), path)
    if edited:
        user.press("Ctrl+L", "End", "9")
        user.will("Save")
    user.press(*ADD_070)
    close(user)
    assert path not in [page.file.document.path for page in user.window.tabs.pages()]
    saved = iso("005 20000101000000.0", "082 04$a636.59$223", "099 ##$aWEB", number="r1")
    assert path.read_bytes() == (saved if edited else ONE)
