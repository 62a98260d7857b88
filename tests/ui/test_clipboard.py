"""Paste, fix, copy back: working beside another program, with no file."""

import pytest
from PySide6.QtGui import QClipboard
from PySide6.QtWidgets import QApplication

from marcedit_cn.document.settings import Settings
from marcedit_cn.ui.window.scratch_tabs import open_records
from tests.records import iso, notations, read_all

CONNEXION = (
    "040  DLC ǂc DLC\r\n050 4QA76.73 ǂb .P98 2020\r\n0700 SF485 ǂb .r63\r\n24510Hens / ǂc A. Reed.\r\n"
)
KOHA = "000 00000nam a2200000 a 4500\n070 0 _ ‡aSF485‡b.r63\n245 1 0 ‡aHens /‡cA. Reed."


def copied():
    return QApplication.clipboard().text()


def said(user):
    return user.window.statusBar().currentMessage()


@pytest.fixture
def hens(user, make_file):
    return user.start(make_file(iso("070 0#$aSF485$b.R63")))


@pytest.mark.parametrize(
    ("pasted", "given_back"),
    [
        (CONNEXION, "0700 SF485 ǂb .R63"),
        (KOHA, "070 0 _ ‡aSF485‡b.R63"),
        ("=LDR  00000nam a2200000 a 4500\n=070  0\\$aSF485$b.r63\n=245  10$aHens", "=070  0\\$aSF485$b.R63"),
        ("070 0# $$a SF485 $$b .r63", "070 0# $$a SF485 $$b .R63"),
        ("$$a SF485 $$b .r63", "$$a SF485 $$b .R63"),
        ("070 0#$aSF485$b.r63", "070 0#$aSF485$b.R63"),
        ("SF485.r63", "SF485.R63"),
    ],
    ids=["Connexion", "Koha", "MarcEdit", "Alma", "subfields", "ours", "number"],
)
def test_four_keys_lead_from_the_clipboard_to_the_corrected_field(user, pasted, given_back):
    user.start()
    user.paste(pasted)
    user.settle()
    user.press("F8")
    user.settle()
    user.press("Alt+Return", "Ctrl+C")
    assert copied() == given_back


def test_the_tab_closes_without_a_question_and_leaves_nothing(user):
    user.start()
    user.paste(CONNEXION)
    path = user.page.file.document.path
    assert user.window.windowTitle().startswith("Hens")
    user.press("Ctrl+L")
    user.type("SF487")
    user.press("Ctrl+W")
    assert (user.page, path.exists(), Settings.load().recent) == (None, False, [])


def test_it_can_be_saved_as_a_file_all_the_same(user, tmp_path):
    user.start()
    user.paste(KOHA)
    user.will(tmp_path / "hens.mrc")
    user.press("Ctrl+S")
    assert notations(read_all(tmp_path / "hens.mrc")[0]) == [
        "070 0#$aSF485$b.r63",
        "245 10$aHens /$cA. Reed.",
    ]


def test_on_the_record_list_a_paste_opens_a_tab_and_changes_no_record(user, hens):
    user.paste("099 9FIC SMITH")
    assert user.fields() == ["099 #9$aFIC SMITH"]
    assert said(user).startswith("Pasted from Connexion.")
    assert user.page is not hens
    assert not hens.file.modified


def test_a_line_with_two_readings_says_which_was_taken(user):
    user.start()
    user.paste("070  1 Ag84F")
    assert said(user) == "Pasted from Connexion. Read as 070 ##$a1 Ag84F"


@pytest.mark.parametrize(
    ("my_fields", "number", "field"),
    [
        ([], "QM25 .K3413 2002", "050 #4$aQM25$b.K3413 2002"),
        (["070"], "QM25 .K3413 2002", "070 ##$aQM25$b.K3413 2002"),
        (["070"], "813/.54", "082 0#$a813/.54"),
        ([], "1 Ag84F no.31", "070 ##$a1$bAg84F no.31"),
        ([], "A 1.2:R 34", "086 0#$aA 1.2:R 34"),
        ([], "FIC SMITH", "099 ##$aFIC SMITH"),
    ],
)
def test_a_bare_number_gets_the_field_that_it_reads_best_in(user, my_fields, number, field):
    user.start(my_fields=my_fields)
    user.paste(number)
    assert user.fields() == [field]
    assert said(user).endswith(f"Read as {field}")


def test_copy_as_is_remembered_for_what_comes_from_the_same_program(user, make_file):
    user.start()
    user.paste("0700 SF485 ǂb .R63")
    user.menu("copy-as-alma")
    assert copied() == "$$a SF485 $$b .R63"
    user.paste("0700 SF1 ǂb .A1")
    user.press("Ctrl+C")
    assert copied() == "$$a SF1 $$b .A1"
    user.paste("070 0 _ ‡aSF2‡b.A2")
    user.press("Ctrl+C")
    assert copied() == "070 0 _ ‡aSF2‡b.A2"
    user.window.tabs.open(make_file(iso("070 0#$aSF3$b.A3")))
    user.press("Ctrl+C")
    assert copied() == "$$a SF3 $$b .A3"
    assert Settings.load().copy_as == {"connexion": "alma", "file": "alma", "fetched": "koha"}


def test_whoever_has_chosen_kohas_delimiter_copies_what_koha_takes(user, make_file):
    user.start(make_file(iso("050 #4$aQA76$b.P98")), delimiter="‡")
    user.press("Ctrl+C")
    assert copied() == "050 _ 4 ‡aQA76‡b.P98"


def test_a_text_file_gives_its_fields_back_in_its_own_notation(user, tmp_path):
    (tmp_path / "day.txt").write_text(CONNEXION, encoding="utf-8", newline="")
    user.start(tmp_path / "day.txt")
    user.press("Ctrl+L")
    user.type("SF487")
    user.press("Ctrl+C", "Ctrl+S")
    assert copied() == "0700 SF487 ǂb .r63"
    assert (tmp_path / "day.txt").read_bytes() == CONNEXION.replace("SF485", "SF487").encode()


def test_in_a_cell_a_whole_records_numbers_are_offered(user, hens):
    user.press("Ctrl+L")
    user.will("Cancel")
    user.paste(CONNEXION.replace("r63", "R63"))
    assert not hens.file.modified
    user.will("Add them")
    user.press("Ctrl+V")
    assert "050 #4$aQA76.73$b.P98 2020" in user.told[0]
    assert user.fields() == ["050 #4$aQA76.73$b.P98 2020", "070 0#$aSF485$b.R63"]
    user.press("Ctrl+Z")
    assert user.fields() == ["070 0#$aSF485$b.R63"]


@pytest.mark.parametrize(
    ("line", "answer", "words"),
    [("QA76 .P98", "OK", "500 lines, which are neither"), ("050 4QA76 ǂb .P98", "Cancel", "too much")],
)
def test_in_a_cell_a_long_column_is_declined(user, hens, line, answer, words):
    user.press("Ctrl+L")
    user.will(answer)
    user.paste(f"{line}\r\n" * 500)
    assert words in user.told[0]
    assert not hens.file.modified


def test_the_next_books_record_gets_a_tab_of_its_own(user):
    user.start()
    user.paste(CONNEXION)
    user.press("Ctrl+L", "Return")
    user.paste(KOHA)
    first, second = user.window.tabs.pages()
    assert not first.file.modified
    assert user.page is second


@pytest.mark.parametrize("next_book", ["050 4PT31 ǂb .M9", "PS3569.I445 A53 2014"])
def test_once_a_field_is_copied_back_any_paste_is_the_next_books(user, next_book):
    user.start()
    user.paste(CONNEXION)
    user.click_value(0)
    user.press("Ctrl+A")
    user.type("QA77")
    user.press("Ctrl+C")
    user.press("Ctrl+C")
    assert copied().startswith("050 4QA77")
    user.paste(next_book)
    first, second = user.window.tabs.pages()
    assert len(first.file.record.fields(("050",))) == 1
    assert user.page is second


def test_a_record_from_a_server_is_copied_as_the_last_pasted_one_was(user):
    user.start()
    user.paste(KOHA)
    user.press("Ctrl+C")
    open_records(user.window.tabs, read_all(iso("050 00$aHV1431$b.E25")), "Fetched")
    user.press("Ctrl+C")
    assert copied() == "050 0 0 ‡aHV1431‡b.E25"


def test_the_record_pane_takes_any_field_for_its_own_record(user, hens):
    hens.view.setFocus()
    user.paste("650 0Poultry ǂx Feeding.")
    assert user.page is hens
    assert user.fields("650") == ["650 #0$aPoultry$xFeeding."]


def test_a_line_that_is_open_in_the_record_pane_takes_a_field(user, hens):
    hens.view.setFocus()
    user.press("Insert")
    user.paste("650 0Poultry ǂx Feeding.")
    user.press("Return")
    assert (user.page, user.fields("650")) == (hens, ["650 #0$aPoultry$xFeeding."])


def test_text_that_is_no_record_opens_nothing(user):
    user.start()
    user.will("OK")
    user.paste("see you at 5")
    assert "no record, field or call number" in user.told[0]
    assert user.page is None


def test_the_clipboard_is_read_only_when_asked(user, make_file, monkeypatch):
    reads = []
    monkeypatch.setattr(QClipboard, "text", lambda _clipboard: reads.append(1) or "")
    user.start(make_file(iso("070 0#$aSF485$b.R63")))
    user.press("Ctrl+L", "Tab", "Return", "Ctrl+1", "F6")
    assert not reads
    user.page.records.table.setFocus()
    user.press("Ctrl+V")
    assert reads


def test_a_proposed_number_is_what_is_copied_and_can_still_be_taken(user):
    user.start()
    user.paste("050 4PS3563.O8749\r\n1001 Morrison, Toni.\r\n24512A mercy\r\n260  ǂc 2008\r\n")
    user.press("Ctrl+N", "Ctrl+C")
    assert (copied(), user.fields("090")) == ("090  PS3563.O8749 ǂb M47 2008", [])
    user.press("Return")
    assert user.fields("090") == ["090 ##$aPS3563.O8749$bM47 2008"]
