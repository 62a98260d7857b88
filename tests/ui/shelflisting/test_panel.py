import pytest
from PySide6.QtWidgets import QWidget

from marcedit_cn.ui.shelflisting.panel import NumberPanel
from tests.records import iso
from tests.workflows.shelflisting.shelves import book, shelved

FOOD = "650 #0$aFood stamps$zMaryland."
COPY = "070 0#$aaHV696.F6"
OURS = "090 ##$aHV696.F6$bM33 2014"
SHELF = (
    shelved("HV696.F6 L48 2009", "Levedahl, J.", "Use", FOOD),
    shelved("HV696.F6 M67 2011", "Morris, Ann", "Benefits", FOOD),
)


def mabli(*fields):
    return book("Mabli, James", "Diets", FOOD, *fields, year="2014")


def panel_of(user):
    return next((each for each in user.page.findChildren(NumberPanel) if each.isVisible()), None)


def test_two_keys_make_the_number_ours_as_one_step(user, make_file, qtmodeltester):
    page = user.start(make_file(mabli(COPY)), shelf_list=str(make_file(*SHELF, name="list.mrc")))
    user.press("Ctrl+N")
    panel = panel_of(user)
    qtmodeltester.check(panel.neighbours)
    assert [tuple(row.cells[:2]) for row in panel.neighbours.rows] == [
        ("HV696.F6 L48 2009", "Levedahl, J."),
        ("▸ HV696.F6 M33 2014", "Mabli, James"),
        ("HV696.F6 M67 2011", "Morris, Ann"),
    ]
    assert "The table gives M33" in panel.reasons.text()
    assert not page.file.modified
    user.press("Return")
    assert (user.fields(), panel_of(user), page.file.field.tag) == ([COPY, OURS], None, "090")
    user.press("Ctrl+N", "Return", "Ctrl+Z")
    assert user.fields() == [COPY]


@pytest.mark.parametrize("keys", [["Esc"], ["Alt+Right", "Alt+Left"], ["Ctrl+N", "Esc"], ["Ctrl+L"]])
def test_leaving_changes_nothing(user, make_file, keys):
    page = user.start(make_file(mabli(COPY), *SHELF))
    user.press("Ctrl+N", *keys)
    assert (panel_of(user), page.file.modified) == (None, False)


def test_no_run_of_typing_reaches_the_record(user, make_file):
    page = user.start(make_file(mabli(COPY, "852 0#$aX$hQK1$i.A1")))
    user.press("Ctrl+L", "Ctrl+N")
    for _stop in range(12):
        user.type("x")
        user.press("Down", "Tab")
        assert panel_of(user).isAncestorOf(user.focus)
    assert not page.file.modified


def test_every_control_has_a_name(user, make_file):
    user.start(make_file(mabli(COPY, "852 ##$aX")))
    user.press("Ctrl+N")
    stops = [
        each
        for each in panel_of(user).findChildren(QWidget)
        if each.isVisible() and each.focusPolicy().value & 1
    ]
    assert len(stops) > 7
    assert all(each.accessibleName() or each.text() for each in stops)


def test_the_arrows_change_what_the_cutter_stands_for(user, make_file):
    user.start(make_file(mabli("050 #4$aHN79")))
    user.press("Ctrl+N")
    panel, numbers = panel_of(user), []
    assert "schedules" in panel.questions.text()
    for _choice in range(3):
        user.press("Down")
        numbers.append(panel.proposal.number)
    assert numbers == ["HN79.D54 2014", "HN79.F66 M33 2014", "HN79.M3 M33 2014"]
    user.press("Return")
    assert user.fields("090") == ["090 ##$aHN79.M3$bM33 2014"]


def test_a_name_in_another_script_is_typed_in_latin_letters_and_the_date_corrected(user, make_file):
    user.start(make_file(book("Толстой", "Куры", "050 00$aSF487")))
    user.press("Ctrl+N", "Return")
    assert "romanized" in panel_of(user).questions.text()
    user.press("End", "Tab")
    user.type("Tolstoy")
    user.press("Tab", "Tab")
    user.type("1890")
    user.press("Return")
    assert user.fields("090") == ["090 ##$aSF487$b.T65 1890"]


def test_a_book_with_no_class_is_offered_those_of_our_own_books(user, make_file, qtmodeltester):
    other = shelved("HD9005.C65 2011", "Cole, Ann", "Prices", FOOD)
    user.start(make_file(mabli("070 0#$a47$bM11"), *SHELF, other))
    user.press("Ctrl+N")
    panel = panel_of(user)
    qtmodeltester.check(panel.finder.model)
    assert [row.cells[::2] for row in panel.finder.model.rows] == [
        ("HV696", "2 titles on its subjects"),
        ("HD9005", "1 title on its subjects"),
    ]
    assert panel.proposal.number == "HV696.F6 M33 2014"
    assert "only suggested" in panel.questions.text()
    user.press("Down", "Return")
    assert user.fields() == ["070 0#$a47$bM11", "090 ##$aHD9005$b.M33 2014"]


@pytest.mark.parametrize(
    ("field", "typed", "after"),
    [
        ("070 0#$aA99.9$bF76", "forest soils", ["070 0#$aA99.9$bF76", "090 ##$aSD390$b.M33 2014"]),
        ("090 ##$aSF1$b.A1 2014$eq", "sd390.2", ["090 ##$aSD390.2$b.M33 2014$eq"]),
        ("092 ##$a641$bMAB", "domestic animals", ["092 ##$a636$bMAB"]),
        ("090 ##$aSF1$b.A1 2014", "qqqzz", ["090 ##$aSF1$b.A1 2014"]),
    ],
)
def test_find_a_class_takes_words_or_a_class(user, make_file, field, typed, after):
    user.start(make_file(mabli(field)))
    user.press("Ctrl+Shift+T")
    user.type(typed)
    user.press("Return")
    assert user.fields() == after


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("070 0#$aSF485$b.R63 no.296", "070 0#$aSF485$b.S74 no.296"),
        ("070 0#$aaSF485$b.R63 1921 v.2 c.3", "070 0#$aaSF485$b.S74 1921 v.2 c.3"),
        ("070 0#$aSF485$b.R63 v.2, 1990", "070 0#$aSF485$b.S74 v.2, 1990"),
        ("070 0#$aSF967.B7$bR63 no.5", "070 0#$aSF967.B7$bS74 no.5"),
        ("070 0#$aSF485$bno.5", "070 0#$aSF485$b.S74 no.5"),
        ("070 0#$aSF485$b1921", "070 0#$aSF485$b.S74 1921"),
        ("070 0#$aSF485.R63 1921", "070 0#$aSF485$b.S74 1921"),
        ("070 0#$aSF485$b.R63 no.2$aSF1$b.A1", "070 0#$aSF485$b.S74 no.2$aSF1$b.A1"),
        ("070 0#$aSF485$b.R63", "070 0#$aSF485$b.S74 1988"),
        ("070 0#$aSF485", "070 0#$aSF485$b.S74 1988"),
        ("082 04$a641.5$223", "082 04$a641.5$bSTE$223"),
        ("092 ##$a641.5$bRAY 1990 v.2", "092 ##$a641.5$bSTE 1990 v.2"),
        ("092 ##$a641.5 RAY", "092 ##$a641.5$bSTE"),
        ("092 ##$aB$bR21c$223", "092 ##$aB$bSTE$223"),
    ],
)
def test_a_new_cutter_changes_nothing_else_in_the_field_that_the_keyboard_is_in(user, make_file, old, new):
    user.start(make_file(book("Steel, A.", "Hens", old)))
    user.press("Ctrl+L", "Ctrl+T", "Return")
    assert user.fields() == [new]


def test_from_outside_a_national_librarys_field_is_left_as_it_came(user, make_file):
    user.start(make_file(mabli(COPY)))
    user.press("Ctrl+T", "Return")
    assert user.fields() == [COPY, OURS]


def test_ctrl_r_starts_from_the_070_though_the_050_would_win(user, make_file):
    user.start(make_file(mabli("050 00$aHV697$b.M3 2014", COPY)))
    user.press("Ctrl+N")
    assert panel_of(user).proposal.number == "HV697.M3 2014"
    user.press("Ctrl+R", "Return")
    assert user.fields("090") == [OURS]


def test_another_field_and_the_copies_are_a_few_keys_away(user, make_file):
    user.start(make_file(mabli("082 04$a363.8$223", COPY, "852 ##$aX")))
    user.press("Ctrl+N")
    panel = panel_of(user)
    user.choose(panel.tag, "092")
    user.click(panel.copies, panel.copies.rect().topLeft() + type(panel.pos())(8, panel.copies.height() // 2))
    user.press("Return")
    assert user.fields("092", "852") == ["092 ##$a363.8$bMAB", "852 1#$aX$h363.8$iMAB"]


def test_the_settings_of_an_earlier_release_hold_until_house_rules_are_stated(user, make_file):
    user.start(make_file(mabli("082 04$a363.8$223")), proposed_tag="092", book_mark="cutter")
    user.press("Ctrl+N", "Return")
    assert user.fields("092") == ["092 ##$a363.8$bM33"]


def test_a_number_just_taken_is_not_offered_to_the_next_book(user, make_file):
    user.start(make_file(mabli(COPY), book("Mabry, Ann", "Meals", FOOD, COPY, year="2014")))
    user.press("Ctrl+N", "Return", "Alt+Right", "Ctrl+N", "Return")
    assert OURS < user.fields("090")[0] < "090 ##$aHV696.F6$bM4"


def test_an_authority_record_gets_no_number(user, make_file):
    user.start(make_file(iso(kind="marc21-authority")))
    user.will("OK")
    user.press("Ctrl+N")
    assert "bibliographic records only" in user.told[-1]


def test_a_neighbour_stands_at_our_number_alone_or_is_marked_as_not_having_one(user, make_file):
    numbered = shelved("HV696.F6 L48 2009", "Levedahl, J.", "Use", "050 00$aHV696.F6$bL4")
    user.start(make_file(mabli(COPY), numbered, book("Morris, A.", "Benefits", "050 00$aHV696.F6$bM67")))
    user.press("Ctrl+N")
    assert [row.cells[::2] for row in panel_of(user).neighbours.rows] == [
        ("HV696.F6 L48 2009", "Use"),
        ("▸ HV696.F6 M33 2014", "Diets"),
        ("HV696.F6 M67", "(its 050) Benefits"),
    ]


def test_the_first_class_of_a_range_is_asked_about_and_tab_opens_no_empty_list(user, make_file):
    user.start(make_file(mabli(COPY)))
    user.press("Ctrl+N", "Tab")
    panel = panel_of(user)
    assert (panel.finder.box.hasFocus(), panel.finder.table.isVisible()) == (True, False)
    assert "Shelflisting Manual" in panel.parts.toolTip()
    user.type("horses")
    assert (panel.proposal.classed, panel.finder.table.isVisible()) == ("SF277", True)
    assert "Which class in SF277-360.4 is it?" in panel.questions.text()


def test_a_number_that_is_passed_over_leads_to_the_house_rules(user, make_file):
    page = user.start(make_file(mabli(COPY), mabli(COPY, "090 ##$aHV1$b.A1")))
    user.press("Ctrl+N", "Return", "Alt+Right")
    user.settle()
    assert page.our_field.isVisible()
    user.press("Ctrl+Z")
    user.settle()
    assert not page.our_field.isVisible()
    user.press("Ctrl+Y")
    user.settle()
    user.will(lambda dialog: user.click(dialog.ok))
    user.click_button(page.our_field, "House rules…")
    user.go_to(1)
    user.settle()
    assert (page.our_field.isVisible(), page.file.field.tag) == (False, "090")


def test_the_house_rules_can_be_put_off(user, make_file):
    page = user.start(make_file(mabli(COPY), mabli(COPY)))
    user.press("Ctrl+N", "Return")
    user.settle()
    user.click_button(page.our_field, "Not now")
    user.press("Alt+Right", "Ctrl+N", "Return")
    user.settle()
    assert (len(page.file.document.edited()), page.our_field.isVisible()) == (2, False)
