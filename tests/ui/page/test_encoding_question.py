from tests.records import iso

BLANK_09 = "00000nam  2200000 a 4500"
CLOSE = iso("070 0#$aSF485$b.R63", "600 00$aJoão", encoding="latin-1", leader=BLANK_09)
UNICODE = iso("070 0#$aSB1$b.A1", "600 00$aŁukasz")


def test_a_close_guess_is_asked_about_in_its_record_and_the_answer_holds_for_that_alone(user, make_file):
    path = make_file(UNICODE + CLOSE)
    page = user.start(path)
    assert page.encoding.isHidden()
    user.press("F8")
    assert page.encoding.isVisible() and "guessed-encoding" in user.rules()
    user.click_button(page.encoding, "João (Latin-1)")
    assert page.encoding.isHidden() and "guessed-encoding" not in user.rules()
    assert user.fields("600") == ["600 00$aJoão"]
    user.press("Alt+Left")
    assert user.fields("600") == ["600 00$aŁukasz"]
    assert path.read_bytes() == UNICODE + CLOSE


def test_the_guess_can_be_confirmed_by_keyboard(user, make_file):
    page = user.start(make_file(CLOSE))
    guessed = page.file.record.encoding
    for _panel in range(8):
        if not page.encoding.isAncestorOf(user.focus):
            user.press("F6")
    user.press("Space")
    assert page.encoding.isHidden() and page.file.record.encoding == guessed


def test_saying_that_the_guess_is_right_ends_the_question(user, make_file):
    page = user.start(make_file(CLOSE))
    assert page.encoding.isVisible()
    user.press("F8", "Alt+Shift+Return")
    assert page.encoding.isHidden()
