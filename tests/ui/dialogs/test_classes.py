from tests.records import iso


def test_a_class_is_found_by_keyboard_and_is_one_step(user, make_file, qtmodeltester):
    page = user.start(make_file(iso("050 #4$aSF485$b.R63", "070 0#$aaSF485$b.R63")))

    def find(dialog):
        assert not dialog.ok.isEnabled()
        user.type("qqq")
        user.press("Return", "Ctrl+A")
        user.type("SD")
        qtmodeltester.check(dialog.model)
        user.press("Down", "Down", "Up")
        assert dialog.outcome.text() == "070 0#$aaSD11$b.R63"
        user.press("Ctrl+A")
        user.type("forest soil")
        assert dialog.model.rows[0].cells == ("SD390-390.43", "Forestry > Forest soils")
        user.press("Return")

    user.will(find)
    user.press("Ctrl+Shift+T")
    assert user.fields() == ["050 #4$aSF485$b.R63", "070 0#$aaSD390$b.R63"]
    assert page.file.undo.count() == 1
    user.type(".2")
    assert user.fields("070") == ["070 0#$aaSD390.2$b.R63"]
    user.press("Ctrl+Z", "Ctrl+Z")
    assert not page.file.record.revision


def test_a_new_empty_field_takes_the_class(user, make_file):
    user.start(make_file(iso("050 #4$aSF485$b.R63")))
    user.press("Ctrl+Return", "Return")
    user.will(lambda dialog: (user.type("forest roads"), user.press("Return")))
    user.press("Ctrl+Shift+T")
    assert [each[:3] + each[6:] for each in user.fields()] == ["050$aSF485$b.R63", "070$aSD389"]


def test_with_nowhere_to_put_a_class_the_outline_can_still_be_read(user, make_file):
    page = user.start(make_file(iso("082 04$a636.5$223"), iso()))
    said = []

    def browse(dialog):
        user.type("poultry")
        user.press("Return")
        said.append((bool(dialog.model.rows), dialog.outcome.text()))
        user.press("Escape")

    user.will(browse, browse)
    user.press("Ctrl+Shift+T", "Alt+Right", "Ctrl+Shift+T")
    assert said == [
        (True, "This 082 is not for an LC class."),
        (True, "This record has no call-number field to put a class in."),
    ]
    assert not page.file.modified
