import pytest

from marcedit_cn.document.settings import Settings
from marcedit_cn.profiles.item_layout import Part
from marcedit_cn.profiles.loader import local_folder
from tests.profiles.test_inference import TWO_BARCODES, export
from tests.records import iso
from tests.ui.page.test_offers import shown, stays_hidden

ALMA = "ITM ##$9390740169{n:05}$estacks$i{lc} {cutter}$x<b>{mark}"
UTAH = "949 #1$a{lc}$b{cutter}$c1$i3123400012{n:04}$lmain"


def test_a_layout_is_shown_corrected_and_saved(user, make_file, qtmodeltester):
    def correct(dialog):
        assert dialog.preview.lines == ["SF", "485", ".R60"]
        user.choose(dialog.parts[Part.SUFFIX], "x")
        assert dialog.parts[Part.BARCODE].value() == "9"
        dialog.table.setFocus()
        user.press("Down")
        assert dialog.preview.lines == ["QA", "76.9", ".B61", "<b>BRO"]
        assert dialog.items.index(1, 1).data() == "39074016900004"
        qtmodeltester.check(dialog.items)
        user.press("Return")

    page = user.start(make_file(*export(ALMA, iso)))
    assert "Each ITM" in shown(user, page.items)
    user.will(correct)
    user.click_button(page.items, "Read the items (Ctrl+I)")
    (saved,) = local_folder().glob("*.json")
    assert (Settings.load().profiles, page.file.profile.fields["ITM"].copy.suffix) == ([str(saved)], "x")
    assert stays_hidden(user, page.items)

    def look_again(dialog):
        assert dialog.parts[Part.SUFFIX].value() == "x"
        user.press("Return")

    user.will(look_again)
    user.press("Ctrl+I")
    assert list(local_folder().glob("*.json")) == [saved]


def test_cancelling_changes_nothing(user, make_file):
    page = user.start(make_file(*export(ALMA, iso)))
    user.will("Cancel")
    user.menu("item-layout")
    assert (Settings.load().profiles, local_folder().exists(), shown(user, page.items) != "") == (
        [],
        False,
        True,
    )


@pytest.mark.parametrize(
    ("start", "lines"), [("", ["SF", "485", ".R60"]), ("sierra", ["SF", "485", ".R60", "v.1"])]
)
def test_a_bundled_layout_that_the_data_is_against_is_asked_about_once(user, make_file, start, lines):
    def answer(dialog):
        user.choose(dialog.start, start)
        assert (dialog.preview.lines, "⚠" in dialog.verdict.text()) == (lines, bool(start))
        user.click(dialog.ok)

    page = user.start(make_file(*export(UTAH, iso)), profiles=["sierra"])
    assert "$c (“1”) looks like: Copy number." in shown(user, page.items)
    user.will(answer)
    user.press("Ctrl+I")
    assert ("c" in page.file.profile.fields["949"].copy.volume, stays_hidden(user, page.items)) == (
        bool(start),
        True,
    )


def test_evergreens_852_is_read_as_items_and_raises_no_alarm(user, make_file):
    page = user.start(make_file(iso("852 4#$bBR1$cStacks$j641.5 RAY$p1$sAvailable$y25.00")))
    assert ("Evergreen" in shown(user, page.items), user.rules() != []) == (True, True)
    user.press("Ctrl+I")
    user.settle()
    assert (Settings.load().profiles, user.rules()) == (["evergreen"], [])


def test_a_close_guess_is_asked_about_with_both_readings(user, make_file):
    def choose(dialog):
        assert "it may be $i" in dialog.verdict.text()
        row = [dialog.items.index(0, column).data() for column in (0, 1, 3)]
        assert row == ["SF 485 .R60", "A1234000", "B9876000"]
        assert not dialog.table.isColumnHidden(3)
        user.choose(dialog.parts[Part.BARCODE], "k")
        assert dialog.table.isColumnHidden(3) and "it may be" not in dialog.verdict.text()
        dialog.table.setFocus()
        user.press("Return")

    page = user.start(make_file(*export(TWO_BARCODES, iso)))
    assert "close guess" in shown(user, page.items)
    user.will(choose)
    user.press("Ctrl+I")
    assert page.file.profile.fields["987"].copy.barcode == "k"


def test_the_label_dialog_says_when_the_files_copies_are_not_read(user, make_file):
    said = []

    def look(dialog):
        said.append(dialog.unread.text() * dialog.unread.isVisible())
        user.press("Esc")

    page = user.start(make_file(*export(ALMA, iso)))
    shown(user, page.items)
    user.click_button(page.items, "Not now")
    user.will(look)
    user.press("Ctrl+P")
    user.will(lambda dialog: user.click(dialog.ok))
    user.press("Ctrl+I")
    user.will(look)
    user.press("Ctrl+P")
    assert "Each ITM" in said[0] and "Ctrl+I" in said[0]
    assert said[1] == ""
