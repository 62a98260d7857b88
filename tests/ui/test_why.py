"""Questioning a doubt in the window."""

from tests.records import iso
from tests.ui.state.test_evidence import volume


def test_why_lists_a_doubts_clues_and_their_factors(user, make_file):
    page = user.start(make_file(volume(1, "F7262U"), *(volume(n) for n in range(2, 9))))
    user.click_button(user.card, "Why?")
    shown = page.help.toPlainText()
    assert page.help.isVisible()
    assert "“A99.9 F7622U no.1” agrees with 7 other volumes of this series." in shown
    assert ("÷ 100" in shown, "to 1 that the number is wrong." in shown) == (True, True)


def test_a_plain_fault_has_no_why(user, make_file):
    user.start(make_file(iso("070 0#$aHCl06$b.U53")))
    assert (user.card.message.fix.isVisible(), user.card.message.why.isVisible()) == (True, False)


def test_record_text_in_a_clue_stays_text(user, make_file):
    page = user.start(
        make_file(iso("050 00$aPS3562.S35$bP68", "090 ##$aPS3562.A35$bP68", "100 1#$aLahiri <b>J."))
    )
    user.press("F1")
    assert "for “Lahiri <b>J”" in page.help.toPlainText()
