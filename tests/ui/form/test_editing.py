import shutil

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from PySide6.QtWidgets import QApplication

from marcedit_cn.marc.field_line import FieldLine
from marcedit_cn.ui.widgets.marks import MARKED_ROLE
from tests.records import CORPUS, iso, needs_shared, read_all

HENS = iso("070 0#$aSF485$b.R63", number="r1")
DUCKS = iso("070 0#$aSF505$b.D8", "082 04$a636.597$223", "245 00$aDucks", number="r2")
BARE = iso("245 00$aGeese", number="r3")


@pytest.fixture
def page(user, make_file):
    return user.start(make_file(HENS, DUCKS, BARE))


def marks(form, row):
    return [tuple(mark) for mark in form.model.index(row, 1).data(MARKED_ROLE).marks]


def test_a_slip_is_marked_while_it_is_typed_and_the_save_changes_one_record(user, page):
    user.press("Ctrl+L")
    assert user.focus.selectedText() == "SF485"
    before, geometry = user.focus.grab().toImage(), user.form.geometry()
    user.type("SF48l")
    assert user.focus is user.form.grid.editor
    assert marks(user.form, 0) == [(4, 5, "warning")]
    assert "SF481" in user.card.message.line.text()
    assert "SF481" in user.focus.accessibleDescription()
    assert user.form.geometry() == geometry
    underlined = user.focus.grab().toImage()
    tinted = [
        sum(
            image.pixelColor(x, y).red() - image.pixelColor(x, y).blue() > 60
            for x in range(80)
            for y in range(image.height())
        )
        for image in (before, underlined)
    ]
    assert tinted[1] > tinted[0]
    user.qtbot.waitUntil(user.window.isWindowModified)
    user.press("Backspace")
    user.type("6")
    assert user.card.message.finding is None
    user.press("Ctrl+S")
    assert page.file.document.path.read_bytes() == HENS.replace(b"SF485", b"SF486") + DUCKS + BARE
    assert not user.window.isWindowModified()
    assert "copy.mrc" in user.window.windowTitle()


@needs_shared
@pytest.mark.parametrize(
    ("name", "tag", "wrong", "right"),
    [
        ("nal/nal-copy.mrc", "070", "SF48l", "SF481"),
        ("nal/nal-copy-marc8.mrc", "070", "SF48l", "SF481"),
        ("marc21-authority/lc-series-646.mrc", "050", "SF48l", "SF481"),
        ("unimarc/mixed-catalogues-676-680.mrc", "676", "63O", "630"),
    ],
)
def test_the_main_job_on_real_files(user, tmp_path, name, tag, wrong, right):
    path = shutil.copyfile(CORPUS / name, tmp_path / "copy.mrc")
    before = read_all(path)
    index = max(at for at, record in enumerate(before) if tag in record.tags)
    page = user.start(path)
    user.go_to(index + 1)
    user.click_value([page.file.record.tags[at] for at in page.editor.positions].index(tag))
    user.press("Ctrl+A")
    user.type(wrong)
    assert marks(user.form, 0) == [(len(wrong) - 1, len(wrong), "warning")]
    user.press("Backspace")
    user.type(right[-1])
    user.press("Ctrl+S")
    after = read_all(path)
    assert [at for at, pair in enumerate(zip(before, after, strict=True)) if pair[0].raw != pair[1].raw] == [
        index
    ]
    assert (after[index].first(tag).get("a"), after[index].encoding) == (right, before[index].encoding)


def test_a_half_typed_value_is_left_in_peace_until_it_is_left(user, page):
    user.press("Ctrl+L")
    user.type("SF485 (")
    page.file.recheck_edits()
    assert (user.rules(), "Warning" in page.records.model.index(0, 0).data()) == ([], False)
    user.press("Return")
    assert "unbalanced-brackets" in user.rules()
    assert "Warning" in page.records.model.index(0, 0).data()


def test_a_run_of_typing_is_one_step_and_undo_shows_its_record(user, page):
    user.press("Ctrl+L")
    user.type("SF999")
    user.press("Ctrl+S", "Alt+Right", "Ctrl+L")
    user.type("QA1")
    user.press("Ctrl+Z")
    assert (user.fields("070"), user.window.isWindowModified()) == (["070 0#$aSF505$b.D8"], False)
    user.press("Ctrl+Z")
    assert (page.file.index, user.fields(), user.window.isWindowModified()) == (
        0,
        ["070 0#$aSF485$b.R63"],
        True,
    )
    user.press("Ctrl+Y", "Ctrl+Y")
    assert (page.file.index, user.fields("070")) == (1, ["070 0#$aQA1$b.D8"])


def test_escape_takes_back_a_cell_and_leaves_no_step(user, page):
    user.press("Ctrl+L")
    user.type("oops")
    user.press("Esc")
    assert (user.fields(), page.file.undo.count(), user.window.isWindowModified()) == (
        ["070 0#$aSF485$b.R63"],
        0,
        False,
    )


def test_indicators_take_their_code_as_a_key(user, page):
    user.press("Ctrl+L", "Shift+Tab", "Shift+Tab", "Shift+Tab")
    assert (user.focus, user.focus.currentText()) == (user.form.boxes[1], "0 – Item is in NAL")
    for key, shown in (("1", "1#"), ("#", "##"), ("7", "7#")):
        user.type(key)
        assert user.fields() == [f"070 {shown}$aSF485$b.R63"]
    assert (user.focus.currentText(), user.rules()) == ("7 – Not defined", ["undefined-indicator"])


def test_subfields_are_added_recoded_moved_and_deleted(user, page):
    user.press("Ctrl+L", "Tab", "Ctrl+D")
    assert user.rules() == []
    user.type("ax")
    user.press("Shift+Tab")
    user.type("8")
    assert user.fields() == ["070 0#$aSF485$b.R63$8x"]
    user.press("Alt+Up", "Ctrl+Shift+D")
    assert user.fields() == ["070 0#$aSF485$8x$8x$b.R63"]
    user.press("Ctrl+K", "Up", "Ctrl+K")
    assert (user.fields(), page.file.record.revision) == (["070 0#$aSF485$b.R63"], None)


def test_the_code_dropdown_names_each_code(user, page):
    user.click_cell(user.form.grid, 1, 0)
    assert user.focus.activeAction().text() == "$b  Item number (not repeatable)"
    user.press("Up", "Return")
    assert user.fields() == ["070 0#$aSF485$a.R63"]


def test_a_record_with_no_number_gets_one_in_tag_order(user, page):
    user.go_to(3)
    user.press("Ctrl+Return", "Return")
    user.type("SF505")
    user.press("Ctrl+Return")
    user.type("050")
    user.press("Return")
    user.type("SF5")
    assert (page.file.record.tags, user.fields()) == (
        ["001", "008", "050", "070", "245"],
        ["050 #4$aSF5", "070 ##$aSF505"],
    )


def test_fields_are_duplicated_moved_and_deleted_by_mouse(user, page):
    user.click_cell(page.records.table, 1)
    user.open_field(1)
    user.field_menu("field-up")
    user.open_field(1)
    user.field_menu("duplicate-field")
    assert [each[:3] for each in user.fields()] == ["082", "070", "070"]
    user.open_field(0)
    user.field_menu("delete-field")
    assert [each[:3] for each in user.fields()] == ["070", "070"]
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert page.file.record.revision is None


def test_whole_fields_are_copied_and_pasted(user, page):
    user.press("Ctrl+L", "Return", "Ctrl+C", "Alt+Right", "Alt+Right", "Ctrl+V")
    user.press("Ctrl+L")
    user.paste("=050  00$aSF1$b.A1\r\n086 0  A 1.2:F 22 ǂz old\r\n")
    assert user.fields() == ["050 00$aSF1$b.A1", "070 0#$aSF485$b.R63", "086 0#$aA 1.2:F 22$zold"]
    user.go_to(1)
    user.press("Ctrl+Shift+C")
    assert QApplication.clipboard().text() == "SF485.R63"


def test_delimited_text_pasted_in_a_cell_becomes_subfields(user, page):
    user.press("Ctrl+L", "Tab", "Ctrl+K", "Ctrl+L")
    user.paste("407 ǂb G29B no.5")
    assert user.fields() == ["070 0#$a407$bG29B no.5"]


def test_terminators_cannot_be_entered(user, page):
    user.press("Ctrl+L")
    user.paste("S\x1dF\x1e1\n")
    user.focus.insertPlainText("\x1f2")  # as a middle click or an input method would
    assert user.fields() == ["070 0#$aSF12$b.R63"]


def test_a_field_from_unimarc_is_converted_and_the_loss_is_told(user, page):
    user.press("Ctrl+L")
    user.will("OK")
    user.paste("676 ##$a636.5$v21$3123")
    assert user.fields("082") == ["082 0#$a636.5$221"]
    assert "$3 123" in user.told[0]


def test_under_oclc_a_link_is_kept_and_cannot_be_edited_or_added(user, make_file):
    user.start(make_file(iso("070 0#$6880-01$aSF485", "880 0#$6070-01$aSF485")), profiles=["oclc-bib"])
    user.press("Ctrl+L", "Up")
    user.type("x")
    user.press("Ctrl+K", "Down", "Left")
    user.type("6")
    assert user.fields() == ["070 0#$6880-01$aSF485"]
    user.type("SF9")
    assert user.fields("070", "880") == ["070 0#$6880-01$aSF9", "880 0#$6070-01$aSF9"]


def test_stray_text_is_shown_and_can_be_given_a_code(user, make_file):
    user.start(make_file(iso("070 0#SF485$b.R63")))
    assert [user.form.model.index(0, column).data() for column in (0, 1)] == ["No subfield code", "SF485"]
    user.press("Ctrl+L", "Shift+Tab", "Up")
    user.type("a")
    assert user.fields() == ["070 0#$aSF485$b.R63"]


def test_a_source_code_completes(user, make_file):
    user.start(make_file(iso("084 ##$a1$2x")))
    user.press("Ctrl+L", "Tab", "Tab")
    user.type("rv")
    user.press("Down", "Return")
    assert user.fields() == ["084 ##$a1$2rvk"]


def test_a_language_completes_after_the_edition(user, make_file):
    user.start(make_file(iso("082 04$a636$2x")))
    user.press("Ctrl+L", "Tab", "Tab")
    user.type("23")
    assert QApplication.activePopupWidget() is None
    user.type("/fre")
    assert user.focus.model().index(0, 0).data() == "23/fre – French"


def test_an_edit_says_that_it_has_repaired_the_framing(user, make_file):
    page = user.start(make_file(b"00099" + HENS[5:]))
    assert "Editing the record repairs this" in page.editor.message.line.text()
    user.press("Ctrl+L", "1", "Ctrl+S")
    assert ("Framing repaired" in page.editor.about.text(), read_all(page.file.document.path)[0].damage) == (
        True,
        (),
    )


def test_a_series_shows_its_range_and_the_format_can_be_overridden(user, make_file):
    page = user.start(make_file(iso("070 ##$a99.8$bF76$dno. 1-200$0(DNAL)1", kind="marc21-authority")))
    assert "Applies to: no. 1-200" in user.card.caption.text()
    assert (page.editor.profile.currentText(), [each[:3] for each in user.fields()]) == (
        "MARC 21 Authority (detected)",
        ["070", "646"],
    )
    page.editor.profile.setFocus()
    user.choose(page.editor.profile, "marc21-authority-1999")
    assert user.rules() == ["undefined-subfield"]


def test_an_edited_record_is_marked_compared_and_reverted(user, page):
    user.press("Ctrl+L")
    user.type("SF9")
    user.settle()
    assert "edited" in page.records.model.index(0, 0).data()

    def compare(dialog):
        assert [dialog.model.index(0, column).data() for column in (0, 1)] == [
            "070 0#$aSF485$b.R63",
            "070 0#$aSF9$b.R63",
        ]
        user.click_button(dialog, "Revert record")

    user.will(compare)
    user.press("Ctrl+Shift+O")
    assert (page.file.record.revision, "edited" in page.records.model.index(0, 0).data()) == (None, False)


def test_a_damaged_record_says_why_and_cannot_be_edited(user, make_file):
    page = user.start(make_file(HENS[:-10], DUCKS))
    assert "cut short" in page.editor.message.line.text()
    user.press("Ctrl+L", "Ctrl+K", "Ctrl+Shift+K")
    user.type("x")
    assert (page.file.undo.count(), page.records.model.rowCount()) == (0, 2)


def test_a_record_with_very_many_fields_lists_them_all(user, make_file):
    page = user.start(make_file(iso(*(f"852 0#$hSF{n + 1}" for n in range(300)), "852 0#$hSF48l")))
    user.press("F8")
    assert (user.focus.text(), page.editor.numbers.model().rowCount()) == ("SF48l", 300)
    for _scroll in range(2):
        page.view.setFocus()
        user.press("Ctrl+End")
    assert "SF48l" in page.view.toPlainText()


def test_005_is_updated_only_by_preference(user, make_file):
    page = user.start(make_file(iso("005 20000101000000.0", "070 0#$aSF1")), update_005=True)
    user.press("Ctrl+L")
    user.type("SF2")
    assert page.file.record.control("005") > "2025"
    user.press("Ctrl+Z")
    assert page.file.record.revision is None


KEYS = """
    Ctrl+L Ctrl+Shift+L Ctrl+D Ctrl+K Ctrl+Shift+D Ctrl+Shift+K Ctrl+Shift+Return Ctrl+Return Return Alt+Up
    Alt+Down Alt+Shift+Down Alt+Left Alt+Right Tab Shift+Tab Up Down Left Home Esc F8 Ctrl+Z Ctrl+Y Ctrl+C
    Ctrl+S Backspace 1 L . $ B
""".split()  # noqa: SIM905


def test_any_keys_then_undo_of_all_saves_the_original_bytes(user, make_file):
    data = (
        HENS
        + b"\n"
        + iso("070 0#Qé$6880-01$aSF1", "880 0#$6070-01$aSF1", encoding="marc-8")
        + b"00099"
        + DUCKS[5:]
        + BARE
    )
    page = user.start(make_file(data))

    @settings(max_examples=40, phases=[Phase.generate])  # shrinking would take many minutes
    @given(st.lists(st.sampled_from(KEYS), min_size=10, max_size=30))
    def check(keys):
        user.press("Ctrl+L")
        for key in keys:
            user.press(key)
            if form := user.form:
                shown = page.file.record.field(form.position)
                assert form.model.field == shown
                assert not form.as_line or FieldLine(shown, "$", form.line.text()).field == shown
        while popup := QApplication.activePopupWidget():
            popup.close()
        user.press("Ctrl+Shift+A", "Ctrl+L")
        user.press(*["Ctrl+Z"] * page.file.undo.index(), "Ctrl+S")
        assert page.file.document.path.read_bytes() == data

    check()
