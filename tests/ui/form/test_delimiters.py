"""Starting a subfield as catalogers do: the same in the grid, a field's one line and the Record pane."""

import pytest
from PySide6.QtGui import QInputMethodEvent
from PySide6.QtWidgets import QApplication

from tests.records import iso


@pytest.fixture(params=["grid", "line", "pane"])
def edit(request, user, make_file):
    """Open a field with its first value selected."""

    def start(*fields, **settings):
        page = user.start(make_file(iso(*fields)), **settings)
        if request.param == "pane":
            user.press("Ctrl+Shift+M", "Return")
            user.focus.go_to(page.file.cursor._replace(subfield=0))
        else:
            user.press("Ctrl+L", *["Ctrl+Shift+L", "Ctrl+L"] * (request.param == "line"))
        return request.param

    return start


@pytest.mark.parametrize(
    ("typed", "result"),
    [
        ("aSD11.A42$bno.297", "$aaSD11.A42$bno.297"),
        ("$bno.297", "$aSD11$bno.297"),
        ("$aSD12$bB2$aSD13", "$aSD12$bB2$aSD13"),
    ],
)
def test_a_subfield_that_cannot_be_repeated_is_replaced_and_esc_takes_it_all_back(user, edit, typed, result):
    edit("070 0#$aSD11$b.A42 no.296")
    user.type(typed)
    assert user.fields() == [f"070 0#{result}"]
    user.press("Esc")
    assert (user.fields(), user.page.file.undo.count()) == (["070 0#$aSD11$b.A42 no.296"], 0)


def test_so_is_one_that_is_pasted(user, edit):
    edit("070 0#$aSD11$b.A42 no.296")
    user.paste("SF485 ǂb .R63")
    assert user.fields() == ["070 0#$aSF485$b.R63"]


@pytest.mark.parametrize("keys", [["$", "b"], ["Ctrl+D", "b"]])
def test_what_follows_the_caret_joins_the_subfield_that_is_there(user, edit, keys):
    edit("070 0#$aSF485 .R63$b1921")
    user.press("Right", *["Left"] * 4, *keys)
    assert user.fields() == ["070 0#$aSF485$b.R63 1921"]
    user.press("Esc")
    assert not user.page.file.modified


def test_an_invisible_character_is_spelled_and_erased_whole(user, edit):
    edit("070 0#$aSF485\u200b")
    assert "SF485{U+200B}" in user.focus.text()
    user.press("End", "Backspace")
    assert user.fields() == ["070 0#$aSF485"]


@pytest.mark.parametrize("typed", ["$b.R63", "ǂb.R63", " ‡b .R63", " $b .R63"])
def test_a_delimiter_and_a_code_start_a_subfield(user, edit, typed):
    edit("070 0#$aQA1")
    user.type("SF485" + typed)
    assert user.fields() == ["070 0#$aSF485$b.R63"]


def test_so_does_the_delimiter_that_is_shown(user, edit):
    edit("070 0#$aQA1", delimiter="|")
    user.type("SF485|b.R63")
    assert user.fields() == ["070 0#$aSF485$b.R63"]


def test_an_input_method_can_enter_the_delimiter(user, edit):
    edit("070 0#$aQA1")
    user.press("End")
    event = QInputMethodEvent()
    event.setCommitString("ǂ")
    QApplication.sendEvent(user.focus, event)
    user.type("bB2")
    assert user.fields() == ["070 0#$aQA1$bB2"]


def test_undo_goes_back_a_subfield_at_a_time_and_never_leaves_the_delimiter(user, edit):
    is_one_step = edit("070 0#$aQA1") == "pane"
    user.type("SF485$b.R63")
    seen = []
    while user.page.file.undo.canUndo():
        user.press("Ctrl+Z")
        seen += user.fields()
    assert [each for each in seen if not each.endswith("$b")] == ["070 0#$aSF485", "070 0#$aQA1"][
        is_one_step:
    ]


def test_a_literal_dollar_is_typed_by_name(user, edit):
    edit("099 ##$ax")
    user.type("US{dollar}5")
    assert user.page.file.field.subfields == (("a", "US$5"),)


def test_a_dollar_that_the_record_had_is_data(user, edit):
    edit("099 ##$aUS{dollar}")
    user.press("End")
    user.type("5")
    assert user.page.file.field.subfields == (("a", "US$5"),)


@pytest.mark.parametrize("lefts", [4, 5])
@pytest.mark.parametrize(
    ("typed", "result"), [("", "$b.R63"), ("b", "$b.R63"), ("8 x", "$8x.R63"), ("A", "$bA.R63")]
)
def test_ctrl_d_splits_at_the_cursor_and_takes_a_code(user, edit, lefts, typed, result):
    edit("070 0#$aSF485 .R63")
    user.press("End", *["Left"] * lefts, "Ctrl+D")
    user.type(typed)
    assert user.fields() == [f"070 0#$aSF485{result}"]


def test_one_undo_joins_what_ctrl_d_split(user, edit):
    edit("070 0#$aSF485 .R63")
    user.press("End", *["Left"] * 4, "Ctrl+D", "B", "Ctrl+Z")
    assert (user.fields(), user.page.file.modified) == (["070 0#$aSF485 .R63"], False)


def test_ctrl_d_keeps_text_that_is_selected(user, edit):
    edit("070 0#$aSF485")
    user.press("Ctrl+D")
    user.type("b.R63")
    assert user.fields() == ["070 0#$aSF485$b.R63"]


def test_a_subfield_that_the_system_supplies_cannot_be_started(user, edit):
    if edit("070 0#$aSF485", profiles=["oclc-bib"]) == "pane":
        pytest.skip("the Record pane holds a field to no profile")
    user.press("End")
    user.type("$6")
    assert [code for code, _value in user.page.file.field.subfields] == ["a"]


@pytest.mark.parametrize("typed", ["$a636.5$223", "636.5 ǂ2 23"])
def test_a_delimiter_goes_to_the_empty_subfield_that_is_waiting(user, make_file, typed):
    user.start(make_file(iso("082 04$a$2")))
    user.press("Ctrl+L")
    user.type(typed)
    assert user.fields() == ["082 04$a636.5$223"]


def test_in_a_cell_a_dollar_with_no_code_is_data(user, make_file):
    user.start(make_file(iso("099 ##$ax")))
    user.press("Ctrl+L")
    user.type("A$ B$C")
    assert user.page.file.field.subfields == (("a", "A$ B$C"),)


ITEM = "999 ##$aSF485 .R63$wLC$iX1"


@pytest.mark.parametrize(
    ("keys", "typed", "result"),
    [
        (["End"], " $v v.2", "999 ##$aSF485 .R63$vv.2$wLC$iX1"),
        (["End", "Ctrl+D"], "vv.2", "999 ##$aSF485 .R63$vv.2$wLC$iX1"),
        (["End"], "$iX2", "999 ##$aSF485 .R63$wLC$iX2"),
        (["End"], "$zWorn", "999 ##$aSF485 .R63$zWorn$wLC$iX1"),
        (["Tab"], "v.2$c3", ITEM + "$vv.2$c3"),
    ],
)
def test_an_items_cell_takes_delimiters_too(user, make_file, keys, typed, result):
    page = user.start(make_file(iso(ITEM)), profiles=["symphony"])
    user.press("Ctrl+L", *keys)
    user.type(typed)
    assert user.fields() == [result]
    table = page.editor.items.table
    assert table.editor.is_line or table.currentIndex().data() == table.editor.text()
    user.press("Esc")
    assert (user.fields(), page.file.undo.count()) == ([ITEM], 0)
