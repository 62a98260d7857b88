import json

from marcedit_cn.profiles.loader import local_folder
from marcedit_cn.workflows.record_list.facets import Topic
from tests.records import notations
from tests.ui import counts
from tests.workflows.shelflisting.shelves import book

HENS = book(
    "Brown, A.", "Hens", "070 0#$aaSF487.B76", "082 04$a636.5$223", "650 #0$aHens$vJuvenile literature."
)
DUCKS = book("Cole, A.", "Ducks", "070 0#$aaSF505")
OLD = book("Dale, A.", "Geese", "070 0#$a47$bD15")


def examples(dialog):
    return {row.cells[0]: row.cells[2] for row in dialog.model.rows}


def test_house_rules_show_their_effect_and_are_kept_in_a_local_profile(user, make_file, qtmodeltester):
    def state(dialog):
        qtmodeltester.check(dialog.model)
        before = examples(dialog)
        user.choose(dialog.lists["local_mark"], "x")
        user.choose(dialog.lists["cutter"], "refit")
        user.choose(dialog.sources, dialog.sources.values()[1])
        user.choose(dialog.lists["volume"], "spaced")
        after = examples(dialog)
        assert (before["This record"], after["This record"]) == ("SF487.B76 1988", "SF487.B76x 1988")
        assert (before["In a series"], after["In a series"]) == ("SD11.A42 no.71", "SD11.A42x no. 71")
        both = "Both LC's and NAL's"
        assert (before[both], after[both]) == ("S591.L36 1999", "S592.14.L36x 1999")
        user.choose(dialog.lists["series"], "separately")
        assert examples(dialog)["In a series"] == "SD397.O12 H37x 1988"
        assert after["Out of order on our shelf"] < "SB363.M6" < before["Out of order on our shelf"]
        user.press("Return")

    user.start(make_file(HENS))
    user.will(state)
    user.menu("house-rules")
    user.press("Ctrl+N", "Return")
    assert user.fields("090") == ["090 ##$aSF487$b.B76x 1988"]
    [path] = local_folder().glob("*.json")
    version, _extends, rules = json.loads(path.read_bytes())["rules"]
    assert (version["version"], rules["local_mark"], "add_date" in rules) == (4, "x", False)


def test_the_field_of_the_house_rules_stands_for_the_record(user, make_file):
    page = user.start(make_file(HENS))
    user.press("Ctrl+N", "Return")
    assert page.file.record.tags[page.file.lead.position] == "070"
    user.will(lambda _dialog: user.press("Return"))
    user.menu("house-rules")
    assert page.file.record.tags[page.file.lead.position] == "090"


def test_a_dewey_library_states_its_rules_twice_and_the_last_hold(user, make_file, tmp_path):
    (table := tmp_path / "authors.csv").write_text("Bro,876\n", encoding="utf-8")

    def first(dialog):
        user.choose(dialog.tag, "092")
        dialog.prefix.setFocus()
        user.type("J")
        assert examples(dialog)["For children"] == "J 595.799 DAL"
        user.press("Return")

    def second(dialog):
        user.choose(dialog.lists["book_mark"], "table")
        assert (dialog.ok.isEnabled(), "author table" in dialog.trouble.text()) == (False, True)
        user.will(table)
        user.click_button(dialog, "Choose…")
        user.click(dialog.ok)

    page = user.start(make_file(HENS))
    for answer in (first, second):
        user.will(answer)
        user.menu("house-rules")
    user.press("Ctrl+N", "Return")
    assert user.fields("092") == ["092 ##$aJ 636.5$bB876"]
    assert not [each for each in page.file.findings if each.is_problem]
    assert len([*local_folder().glob("*.json")]) == 1


def test_for_a_whole_file_only_the_sure_numbers_are_ticked_and_they_are_one_step(user, make_file):
    def apply(dialog):
        user.qtbot.waitUntil(dialog.ok.isEnabled)
        assert [(row.record, row.ticked, row.change.refused) for row in dialog.model.rows] == [
            (2, True, False),
            (1, False, False),
            (0, False, True),
        ]
        user.press("Return")

    page = user.start(make_file(OLD, DUCKS, HENS))
    assert counts.shown(user)["Not ready to shelve"] == 3
    user.will(apply)
    user.press("Ctrl+Shift+N")
    assert [notations(page.file.document.record(at), "090") for at in range(3)] == [
        [],
        [],
        ["090 ##$aSF487$b.B76 1988"],
    ]
    counts.choose(user, Topic.NOT_READY)
    assert user.listed() == [1, 2]
    user.press("Ctrl+Z")
    assert not page.file.modified


def test_a_search_for_a_range_finds_its_books(user, make_file):
    numbers = (
        "070 0#$aaSD11.A42",
        "050 00$aSD200.5$b.A1",
        "050 00$aSD2000$b.A1",
        "050 00$aSB20$b.A1",
        "082 04$a639.2",
    )
    user.start(make_file(*(book("Abel, A.", "x", number) for number in numbers)))
    for text, found in (("SD1-SD200", [1, 2]), ("sb1-999", [4]), ("630-639", [5])):
        user.press("Ctrl+F", "Ctrl+A")
        user.type(text)
        user.qtbot.waitUntil(lambda found=found: user.listed() == found)
