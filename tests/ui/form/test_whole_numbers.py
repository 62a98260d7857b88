"""A number is typed as it is written, into a form that has a row for each of its usual subfields."""

import re

import pytest
from PySide6.QtWidgets import QApplication

from marcedit_cn.marc.notation import to_notation
from marcedit_cn.ui.form.subfield_model import MEANING_ROLE
from marcedit_cn.ui.launch import use_language
from tests.records import SHARED, field, iso, needs_shared, notations, read_all

LOCAL = "092 ##$a635.3$bCAB"
SERIES = {"kind": "marc21-authority"}


def add(user, typed):
    user.press("Ctrl+Return")
    user.type(typed)
    user.press("Return")


def rows(user):
    return "".join(row.code for row in user.form.model.rows)


def saved(user, *tags):
    user.press("Ctrl+S")
    return notations(read_all(user.page.file.document.path)[user.page.file.index], *tags)


def test_the_class_tab_and_the_cutter_make_a_field_and_change_nothing_else(user, make_file):
    page = user.start(make_file(iso(LOCAL)))
    add(user, "070")
    user.type("S417.C3")
    user.press("Tab")
    user.type("H47")
    user.press("Tab", "Tab")
    assert "end of the field" in user.window.statusBar().currentMessage()
    user.type(" 2011")
    user.press("Ctrl+S")
    assert page.file.document.path.read_bytes() == iso("070 ##$aS417.C3$bH47 2011", LOCAL)


def source_page_examples():
    """They are read from the pages, which print them in three ways."""
    for path in sorted((SHARED / "spec" / "source-pages").glob("*.txt")):
        text = path.read_text(encoding="utf-8").replace("»", "#").replace("¼", "$")
        for tag, rest in re.findall(r"\b(0[57]\d|6[78]\d)[ |]+([#\d]{2}\$[^|\[\n]+)", text):
            yield f"{tag} {rest.strip()}"


@needs_shared
def test_every_example_of_the_source_pages_takes_only_its_own_text_tab_and_enter(user, make_file):
    examples = [field(each).without("3") for each in dict.fromkeys(source_page_examples())]
    assert len(examples) == 18
    kinds = ("marc21-authority" if each.tag < "100" else "unimarc-bib" for each in examples)
    for kind, wanted in zip(kinds, examples, strict=True):
        path = make_file(iso(kind=kind), name=f"{examples.index(wanted)}.mrc")
        user.window.tabs.open(path) if user.window else user.start(path)
        add(user, to_notation(wanted)[:6])
        for code in rows(user):
            user.type(wanted.get(code))
            user.press("Tab")
        user.press("Return")
        assert saved(user, wanted.tag) == [to_notation(wanted)]
        user.press("Ctrl+W")


def test_empty_rows_follow_the_indicators_and_are_never_saved(user, make_file):
    original = iso("055 #0$aHB31", **SERIES)
    page = user.start(make_file(original))
    user.press("Ctrl+L", "Tab", "X", "Backspace", "Tab", "Tab")
    assert (rows(user), page.file.modified, page.file.undo.count()) == ("abd", False, 0)
    user.form.boxes[2].setFocus()
    user.press("4")
    assert (rows(user), saved(user, "055")) == ("abd5", ["055 #4$aHB31"])


def test_a_row_keeps_its_place_as_it_is_filled_emptied_and_undone(user, make_file):
    user.start(make_file(iso("082 04$a636.5$qDLC$223", "852 0#$bmain$cstacks$kRef$p123")))
    user.press("Ctrl+L", "Tab")
    user.type("ROB")
    assert user.fields("082") == ["082 04$a636.5$bROB$qDLC$223"]
    user.press("Ctrl+Z")
    user.type("SMI")
    assert user.fields("082") == ["082 04$a636.5$bSMI$qDLC$223"]
    user.press("Ctrl+A", "Delete", "Tab", "Delete")
    assert saved(user, "082") == ["082 04$a636.5$223"]
    user.open_field(1)
    assert rows(user) == "bckhip"


def test_any_other_subfield_is_added_from_a_button(user, make_file):
    page = user.start(make_file(iso("050 #4$aSF485$b.R63")))
    user.click_button(page.editor, "Add a subfield…")
    menu = QApplication.activePopupWidget()
    menu.setActiveAction(next(each for each in menu.actions() if each.text().startswith("$3")))
    user.press("Return")
    user.type("v. 2")
    assert user.fields() == ["050 #4$aSF485$b.R63$3v. 2"]


@pytest.mark.parametrize("leave", ["Return", "Tab", "Down", "Ctrl+S", "Ctrl+F", "Alt+Right"])
def test_a_whole_number_is_divided_however_it_is_left(user, make_file, leave):
    page = user.start(make_file(iso(LOCAL), iso(LOCAL)))
    add(user, "050")
    user.type("QM25 .K3413 2002")
    user.press(leave)
    assert notations(page.file.document.record(0), "050", "092") == ["050 #4$aQM25$b.K3413 2002", LOCAL]
    user.press("Ctrl+Z")
    assert user.fields("050") == ["050 #4$aQM25 .K3413 2002"]


def test_a_pasted_number_is_divided_at_once_and_typing_goes_on_after_it(user, make_file):
    user.start(make_file(iso(LOCAL)))
    add(user, "070 0")
    user.paste("1 Ag84F")
    user.type(" no.31")
    assert user.fields("070") == ["070 0#$a1$bAg84F no.31"]


@pytest.mark.parametrize(
    ("old", "typed", "offered"),
    [
        ("070 0#$aSB608", "S417.C3", "070 0#$aS417$b.C3"),
        ("070 0#$aSF485$b.R63", "QM25 .K3413 2002", "070 0#$aQM25$b.K3413 2002"),
    ],
)
def test_a_doubtful_division_is_only_offered(user, make_file, old, typed, offered):
    page = user.start(make_file(iso(old)))
    user.press("Ctrl+L")
    user.type(typed)
    user.press("Return")
    assert (page.file.field.get("a"), page.editor.finding.rule) == (typed, "undivided-number")
    user.press("Alt+Return")
    assert user.fields() == [offered]


def test_mending_one_character_does_not_divide_what_came_undivided(user, make_file):
    user.start(make_file(iso("070 0#$aHCl06 .F37 1984")))
    user.press("F8", "1", "Return")
    assert saved(user, "070") == ["070 0#$aHC106 .F37 1984"]


@pytest.mark.parametrize(
    ("enter", "text", "keys", "result"),
    [
        ("type", "SF485 .R63", [], "$aSF485$b.R63"),
        ("paste", "070 0#$aSF485$b.R63", [], "$aSF485$b.R63"),
        ("type", "QM25 .K3413", [], "$aSF485$bQM25 .K3413"),
        ("type", "QM25 .K3413", ["Alt+Return"], "$aQM25$b.K3413"),
        ("type", ".R63", ["Tab", "Tab", "Space", "2", "0", "0", "2"], "$aSF485$b.R63 2002"),
    ],
)
def test_a_correction_in_review_all_is_divided_too(user, make_file, enter, text, keys, result):
    def correct(dialog):
        user.qtbot.waitUntil(lambda: dialog.table.currentIndex().isValid())
        getattr(user, enter)(text)
        user.press(*keys, "Return")
        dialog.accept()

    user.start(make_file(iso("070 0#$aSF485$b.r63")))
    user.will(correct)
    user.press("F7")
    assert user.fields() == [f"070 0#{result}"]


@pytest.mark.parametrize(("typed", "code"), [("fr", "fre"), ("German", "ger"), ("fro", "fro")])
def test_a_code_is_completed_by_its_meaning(user, make_file, typed, code):
    user.start(make_file(iso("676 ##$a944$v21", kind="unimarc-bib")))
    user.press("Ctrl+L", "Tab", "Tab")
    user.type(typed)
    assert user.focus.model().index(0, 0).data().startswith(f"{code} – ")
    user.press("Tab")
    assert saved(user, "676") == [f"676 ##$a944$v21$z{code}"]


def test_a_command_works_while_codes_are_listed(user, make_file):
    user.start(make_file(iso("084 ##$a1")))
    user.press("Ctrl+L", "Tab", "Tab")
    user.type("rvk")
    assert saved(user, "084") == ["084 ##$a1$2rvk"]


def test_a_646_is_shown_in_words_with_no_number_or_label(user, make_file):
    user.start(make_file(iso(**SERIES)))
    words = "Volumes are classified as a collection"
    assert (user.card.number.accessibleName(), user.card.label.isVisible()) == (words, False)
    assert (rows(user), user.form.model.index(0, 1).data(MEANING_ROLE)) == ("ad5", words)
    user.press("Return")
    user.type("sep")
    user.press("Down", "Return")
    assert user.fields() == ["646 ##$as$5DNAL"]


def test_series_ranges_are_shown_and_put_in_order_with_one_key(user, make_file):
    earlier, current = "070 ##$a99.8$bF76$dv. 1-20", "070 ##$a99.8$bF76$dv. 21-"
    page = user.start(make_file(iso(earlier, current, **SERIES)))
    assert "v. 21-" in page.editor.numbers.numbers.lines[0].number_and_remark()[1]
    user.press("F8")
    assert user.card.message.fix.accessibleName() == "Put them in order"
    user.press("Alt+Return")
    assert (user.fields("070"), user.rules()) == ([current, earlier], [])


@pytest.mark.parametrize(
    ("language", "words"), [("en", ["Input conventions", "Examples"]), ("fr", ["Conventions", "Exemples"])]
)
def test_help_teaches_the_field(user, qapp, make_file, language, words):
    use_language(qapp, language)
    page = user.start(make_file(iso("055 #0$aHB31", **SERIES)))
    user.press("Ctrl+L", "Tab", "F1")
    text = page.help.toPlainText()
    assert [each for each in (*words, "055 #4$aQC1$bC35$5CaOON") if each not in text] == []
    assert text.startswith("$b")
    assert ("Canadian number" in text) == (language == "en")


def test_what_has_been_changed_is_marked(user, make_file):
    page = user.start(make_file(iso("070 0#$aSF485$b.R63", LOCAL)))
    user.press("Ctrl+L", "End", "9", "Return")
    user.settle()
    assert "Was 0#$aSF485$b.R63" in user.card.caption.text()
    formats = [page.view.document().findBlockByNumber(at).layout().formats() for at in range(6)]
    marked = [any(each.format.fontUnderline() for each in line) for line in formats]
    assert marked == [at == page.file.cursor.position + 1 for at in range(6)]


@pytest.mark.parametrize(
    ("typed", "added"),
    [
        ("050BR370 .A8 1990", "050 #4$aBR370$b.A8 1990"),
        ("090PS9525.A754 R4", "090 ##$aPS9525.A754$bR4"),
        ("082 04 $a818.5409 $2 22", "082 04$a818.5409$222"),
        ("082\t636.2", "082 0#$a636.2"),
        ("082 153.2", "082 0#$a153.2"),
        ("070 0 SB608", "070 0#$aSB608"),
        ("070\t281.9\nAg8", "070 ##$a281.9$bAg8"),
        ("070\nSB191.W5 B76\t1922", "070 ##$aSB191.W5$bB76 1922"),
        ("500 A note", "500 ##$aA note"),
        ("500\nA note", "500 ##$aA note"),
    ],
)
def test_a_new_field_takes_whatever_is_typed_after_its_tag(user, make_file, typed, added):
    page = user.start(make_file(iso(LOCAL)))
    user.press("Ctrl+Return")
    for piece in re.split("([\t\n])", typed + "\n"):
        user.press({"\t": "Tab", "\n": "Return"}[piece]) if piece.isspace() else user.type(piece)
    user.press("Ctrl+S")
    fields = set(map(to_notation, read_all(page.file.document.path)[0].fields()))
    assert fields - set(map(to_notation, page.file.document.baseline(0).fields())) == {added}


def test_enter_after_a_code_from_the_list_goes_on_to_the_next_empty_row(user, make_file):
    user.start(make_file(iso(**SERIES)))
    add(user, "646")
    user.press("Down", "Return")
    user.type("v. 1-3")
    assert "646 ##$ac$dv. 1-3" in user.fields("646")


def test_typing_where_no_field_is_open_says_so(user, make_file):
    page = user.start(make_file(iso(LOCAL), iso()))
    user.press("Ctrl+L", "Alt+Right", "S")
    assert "No field is open" in user.window.statusBar().currentMessage()
    assert not page.file.modified


def test_a_whole_number_typed_beside_the_old_item_number_is_the_one_problem(user, make_file):
    page = user.start(make_file(iso("050 #4$aK831$b.R44 1900")))
    user.press("Ctrl+L")
    user.type("K831 .R45 1983")
    user.press("Return")
    assert [(each.rule, each.severity) for each in page.file.findings] == [("undivided-number", "warning")]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("852 0#$aDNAL$bStacks$hSD11", "852 0#$aDNAL$bStacks$hSD12"),
        ("852 ##$aDNAL$iU585", "852 ##$aDNAL$hSD12$iU585"),
        ("852 4#$aDNAL$j1042", "852 4#$aDNAL$jSD12"),
        ("050 #4$6880-01$aSD11$b.U5", "050 #4$6880-01$aSD12$b.U5"),
    ],
)
def test_editing_the_call_number_begins_at_the_number_whatever_stands_before_it(
    user, make_file, before, after
):
    user.start(make_file(iso(before)))
    user.press("Ctrl+L")
    user.type("SD12")
    assert saved(user, before[:3]) == [after]


def test_dividing_a_typed_number_keeps_its_year_though_the_record_has_another(user, make_file):
    user.start(make_file(iso("070 0#$a42$bC67", "100 1#$aColeman, Joseph.", "260 ##$c1876.")))
    user.press("Ctrl+L")
    user.type("SF907 .C65 1867")
    user.press("Return", "Alt+Return")
    assert (saved(user, "070"), user.rules()) == (["070 0#$aSF907$b.C65 1867"], ["date-mismatch"])


@pytest.mark.parametrize(
    ("lines", "subfields"),
    [
        (["PZ3", ".G654", "1899"], "$aPZ3$b.G654 1899"),
        (["QM25", ".K34", "2002", "v.2"], "$aQM25$b.K34 2002 v.2"),
        (["NE", "1112", ".L56", "1976"], "$aNE1112$b.L56 1976"),
        (["QM25 .K34 2002", "v.2"], "$aQM25$b.K34 2002 v.2"),
    ],
)
def test_no_line_of_a_spine_is_lost_with_enter_between_them(user, make_file, lines, subfields):
    user.start(make_file(iso(LOCAL)))
    add(user, "090")
    for line in lines:
        user.type(line)
        user.press("Return")
    assert saved(user, "090") == [f"090 ##{subfields}"]


@pytest.mark.parametrize("keys", [["Return"], ["Up", "Down"], ["Alt+Right"]])
def test_typing_replaces_a_value_that_is_come_to_afresh(user, make_file, keys):
    user.start(make_file(iso(LOCAL), iso("090 ##$aPZ3$b.A1")))
    add(user, "090")
    for line in ("PZ3", ".G654"):
        user.type(line)
        user.press("Return")
    user.press(*keys)
    user.type(".H7")
    assert user.fields("090") == ["090 ##$aPZ3$b.H7"]


def test_a_646_is_not_taken_for_the_call_number(user, make_file):
    page = user.start(make_file(iso("646 ##$as$5DLC", **SERIES)))
    user.press("Ctrl+L")
    user.type("QA1 .M3")
    assert not page.file.modified


def test_a_range_typed_after_a_series_number_is_offered_its_own_subfield(user, make_file):
    user.start(make_file(iso("646 ##$ac$5DLC", **SERIES)))
    add(user, "050 #0")
    user.type("PQ4001 .E35 no. 1-50")
    user.press("Return", "Alt+Return")
    assert saved(user, "050") == ["050 #0$aPQ4001$b.E35$dno. 1-50"]


def test_nor_is_a_line_lost_that_is_typed_over_an_old_number(user, make_file):
    user.start(make_file(iso("050 00$aTD196.O73$bV47")))
    user.press("Ctrl+L")
    for line in ("TD196", ".O73", "V48", "1977"):
        user.type(line)
        user.press("Return")
    user.press("Alt+Return")
    assert saved(user, "050") == ["050 00$aTD196.O73$bV48 1977"]
