import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QAbstractButton, QLabel, QTabWidget

from marcedit_cn import i18n
from marcedit_cn.document.settings import Settings
from marcedit_cn.ui.labels.locations_form import LocationModel
from marcedit_cn.ui.launch import use_language
from marcedit_cn.ui.state import keystrokes
from tests.cups import measured, needs_poppler
from tests.records import iso

pytestmark = needs_poppler
RECORDS = [
    iso("070 0#$aSF485$b.R63", "099 ##$aA 13.80", number="r1"),
    iso("050 00$aS21$b.A1", "852 ##$bMain$p11", "852 ##$bMain$t2$p12", "852 0#$hS22$i.B2$p13", number="r2"),
    iso("050 00$aISSN RECORD", number="r3"),
]


@pytest.fixture
def page(user, make_file):
    return user.start(make_file(*RECORDS))


@pytest.fixture
def saved(user, page, tmp_path):
    """Work the dialog, save a PDF from it at once, and return what each page says."""

    def save(work=lambda dialog: None, *answers):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.pdf"
        user.will(
            lambda dialog: (work(dialog), user.click(dialog.pdf_button), user.press("Esc")), *answers, path
        )
        user.press("Ctrl+P")
        user.report()
        return [" ".join(each.words) for each in measured(path)]

    return save


def show(user, dialog, scope, count):
    user.choose(dialog.chooser.scope, scope)
    user.qtbot.waitUntil(lambda: dialog.labels.rowCount() + dialog.skipped.rowCount() == count)


def test_it_starts_at_the_number_in_hand_or_at_the_records_copies(user, saved):
    user.press("Ctrl+L")
    assert saved() == ["SF 485 .R63"]
    user.go_to(2)
    assert saved() == ["S 21 .A1", "S 21 .A1 c.2", "S 22 .B2"]


def test_what_is_skipped_is_listed_with_its_reason(user, saved):
    def work(dialog):
        show(user, dialog, "all", 5)
        assert dialog.skipped.index(0, 0).data() == "3"
        assert "ISSN RECORD" in dialog.skipped.index(0, 2).data()
        assert "1 skipped" in dialog.summary.text()

    assert len(saved(work)) == 4


def test_labels_are_corrected_and_unticked_and_no_record_changes(user, page, saved):
    def work(dialog):
        dialog.table.setFocus()
        user.press("Space", "Down", "Return", "Ctrl+End", "Return")
        user.type("<b>Gift")
        assert dialog.preview.lines == ["S", "21", ".A1", "c.2", "<b>Gift"]
        dialog.table.setFocus()
        user.press("Down", "F2")
        user.type("oops")
        user.click(dialog.restore_button)
        show(user, dialog, "all", 5)
        assert dialog.summary.text().startswith("3 labels")

    user.go_to(2)
    assert saved(work) == ["A 13.80", "S 21 .A1 c.2 &lt;b&gt;Gift", "S 22 .B2"]
    assert not page.file.modified


def test_labels_for_what_i_changed_outlast_a_save(user, saved):
    def changed(dialog):
        user.choose(dialog.chooser.scope, "changed")

    user.go_to(2)
    user.press("Ctrl+L")
    user.type("S23")
    assert saved(changed) == ["S 23 .A1", "S 23 .A1 c.2"]
    user.press("Ctrl+S")
    user.go_to(1)
    assert saved(changed) == ["S 23 .A1", "S 23 .A1 c.2"]


def test_barcodes_are_scanned_pasted_and_read_from_a_file(user, saved, tmp_path):
    def work(dialog):
        user.choose(dialog.chooser.scope, "barcodes")
        user.press("Return", "Tab")  # Enter, astray, does nothing
        assert user.focus is dialog.chooser.barcodes
        user.type("13")
        user.press("Tab")
        user.paste("99\n11")
        user.press("Return", "Tab", "Space")
        user.qtbot.waitUntil(lambda: dialog.labels.rowCount() == 3)
        assert "99 – No copy" in dialog.summary.text()

    (scans := tmp_path / "scans.txt").write_text("12\r\n", "utf-16")
    assert saved(work, scans) == ["S 22 .B2", "S 21 .A1", "S 21 .A1 c.2"]


def test_the_librarys_choices_are_used_and_kept(user, saved):
    def work(dialog):
        user.press("Alt+O")
        user.choose(dialog.content.order, "lc")
        user.press("Tab", "Tab", "Tab", "Space", "Tab", "Tab", "Tab", "Tab")
        user.press("Down", "Space", "Alt+Down", "Alt+Down", "Alt+K")
        user.choose(dialog.stock.named, "avery-l7651")
        assert "65 labels to a sheet" in dialog.summary.text()

    user.go_to(2)
    assert saved(work) == saved() == ["S 21 .A1 Main S 21 .A1 Main c.2 S 22 .B2"]
    user.window.close()
    assert Settings.load().labels["tags"] == "099 098 090 050 092"


def test_type_too_small_to_read_is_asked_about(user, saved):
    def work(dialog):
        user.press("Alt+L")
        user.type("W" * 30)
        assert "too small" in dialog.warning.text()

    user.press("Ctrl+L")
    assert saved(work, "Go on") == ["W" * 30 + "SF 485 .R63"]


@pytest.mark.parametrize("language", i18n.LANGUAGES)
def test_no_two_controls_share_a_key(user, qapp, make_file, language):
    def inspect(dialog):
        texts = [each.text() for kind in (QAbstractButton, QLabel) for each in dialog.findChildren(kind)]
        texts += map(dialog.tabs.tabText, range(dialog.tabs.count()))
        keys = [key for text in texts if (key := QKeySequence.mnemonic(text).toString())]
        assert len(set(keys)) == len(keys) >= 7, keys
        user.press("Esc")

    use_language(qapp, language)
    user.start(make_file(*RECORDS))
    user.will(inspect)
    user.press("Ctrl+P")


def test_item_fields_are_chosen_in_preferences(user, saved, make_file):
    def choose(dialog):
        dialog.findChild(QTabWidget).setCurrentIndex(1)
        user.choose(dialog.defaults["layout"], "symphony")
        user.click(dialog.ok)

    user.window.tabs.open(
        make_file(iso("999 ##$aS1 .A1 1990$wLC$i1", "999 ##$aS2 .B2 1990$wLC$i2"), name="items.mrc")
    )
    user.will(choose)
    user.menu("preferences")
    assert (Settings.load().profiles, saved()) == (["symphony"], ["S 1 .A1 1990", "S 2 .B2 1990"])


def test_the_stock_is_stored_before_the_dialog_closes(user, page):
    def work(dialog):
        user.press("Alt+K")
        user.choose(dialog.stock.named, "avery-5160")
        user.qtbot.waitUntil(lambda: Settings.load().labels.get("width") == "66.68")
        user.press("Esc")

    user.will(work)
    user.press("Ctrl+P")


def test_line_breaks_are_chosen_on_an_example_and_kept(user, saved):
    def work(dialog):
        user.press("Alt+B", "Tab", "Tab", "Space")
        assert dialog.preview.lines[:2] == ["PN1997.2", ".H37"]
        user.press("Shift+Tab", "Ctrl+A")
        user.type("E179.5 .G76")
        assert dialog.preview.lines == ["E179.5", ".G76"]

    def reset(dialog):
        user.press("Alt+B")
        user.click(dialog.breaks.reset_button)

    user.press("Ctrl+L")
    assert (saved(work), saved(), saved(reset)) == (["SF485 .R63"], ["SF485 .R63"], ["SF 485 .R63"])


def test_words_are_typed_for_a_location(user, saved, qtmodeltester):
    def work(dialog):
        user.press("Alt+T")
        user.type("EAST")
        user.press("Return")
        qtmodeltester.check(dialog.locations.model)

    user.go_to(2)
    assert saved(work) == saved() == ["EAST S 21 .A1", "EAST S 21 .A1 c.2", "S 22 .B2"]


def test_notices_lead_to_their_labels_and_lost_copies_can_be_left_out(user, saved, make_file):
    def look(dialog):
        user.press("Alt+N")
        user.click_cell(dialog.notice_table, 1)
        assert (dialog.preview.lines[-1], dialog.warning.text()) == ("v.2", "This copy is lost.")
        user.press("Alt+O")
        user.click(dialog.content.skip_lost, dialog.content.skip_lost.rect().topLeft() + QPoint(8, 8))

    pieces = ["852 0#$hS21$jPPA$81", "852 0#$hS22$82", "876 ##$81$3v.1$p1", "876 ##$82$3v.2$p2$jLost"]
    user.window.tabs.open(make_file(iso(*pieces), name="items.mrc"))
    assert saved(look, "Go on") == ["S 21 v.1"]
    assert "852 $j “PPA” is not on the label." in user.told[-1]


def test_printing_tells_of_a_copy_that_has_not_followed_its_number(user, saved, make_file, monkeypatch):
    monkeypatch.setattr(keystrokes, "_MOMENT_MS", 60_000)  # as if Ctrl+P came straight after the last key
    user.window.tabs.open(make_file(iso("070 0#$aSF485$b.R63", "852 0#$hSF485$i.R63$p1"), name="items.mrc"))
    user.press("Ctrl+L")
    user.type("QL696")
    assert saved(lambda dialog: None, "Go on") == ["SF 485 .R63"]
    assert "changed to QL696.R63, and this copy still has SF485.R63" in user.told[-1]
    user.press("Ctrl+U")
    assert saved() == ["QL 696 .R63"]


def test_a_typed_list_and_a_spreadsheet_need_no_file_of_records(user, tmp_path):
    def work(dialog):
        user.type("S21 .A1")
        user.press("Return")
        user.type("J / FIC SMI")
        user.click(dialog.chooser.table_button)
        user.click(dialog.pdf_button)
        user.press("Esc")

    def choose(dialog):
        user.choose(dialog.column, "Spine")
        user.press("Return")

    (table := tmp_path / "new.csv").write_text("Title;Spine\nPoules;636.5 ROB\n", "utf-8")
    user.start()
    user.will(work, table, choose, tmp_path / "a.pdf")
    user.press("Ctrl+P")
    user.report()
    assert [" ".join(each.words) for each in measured(tmp_path / "a.pdf")] == [
        "S 21 .A1",
        "J FIC SMI",
        "636.5 ROB",
    ]


def test_location_codes_stay_in_order_as_more_are_met(qapp):
    model = LocationModel("")
    for codes in (["west"], ["EAST", "Yard"]):
        model.add_codes(codes)
    assert [model.index(row, 0).data() for row in range(3)] == ["EAST", "west", "Yard"]


def test_type_that_shrinks_much_is_a_notice_until_the_label_is_wider(user, make_file):
    def look(dialog):
        assert "The type shrinks" in dialog.notices.index(0, 2).data()
        dialog.stock.measures["width"].setValue(60)
        user.qtbot.waitUntil(lambda: dialog.tabs.tabText(1) == "&Notices (0)")
        user.press("Esc")

    user.start(make_file(iso("099 ##$aBRANDENBURGISCHE")))
    user.will(look)
    user.press("Ctrl+P")
