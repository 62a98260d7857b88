import csv
from collections import Counter
from pathlib import Path

import pytest

from marcedit_cn.document.settings import Settings
from marcedit_cn.ui.launch import use_language
from marcedit_cn.workflows.checks.local_practice import title_of
from marcedit_cn.workflows.record_list.status import Status
from tests.records import iso, notations

ACCESSIONS = [f"050 #4$a{5490 + n}" for n in range(25)]
SPACED = [f"050 #4$aM {1300 + 7 * n}$b.H{n + 21}" for n in range(22)]
OTHERS = ["050 #4$aSF485$b.R63", "050 #4$a?!", "051 ##$aM 1500$b.B4$cCopy 2."]


@pytest.fixture
def path(make_file):
    fields = [*ACCESSIONS, *SPACED, *OTHERS]
    return make_file(*(iso(each, number=f"r{n}") for n, each in enumerate(fields)))


def counts(user):
    user.settle()
    found = Counter()
    for each in user.page.counts.triage.kinds:
        found[each.rule, Status(each.status).name.lower()] += each.findings
    return dict(found)


def numbers(page):
    document = page.file.document
    return [notations(document.record(at), "050", "051")[0] for at in range(len(document))]


def test_f8_the_counts_the_filter_and_the_report_agree(user, path, tmp_path):
    page = user.start(path)
    told = counts(user)
    assert (told["malformed-number", "hint"], told["class-space", "hint"]) == (24, 21)
    assert user.window.toolbar.position.text() == "4 problems"
    visited = [(user.press("F8"), page.file.index + 1)[1] for _stop in range(5)]
    assert visited == [1, 26, 49, 50, 1]
    user.press("Ctrl+Shift+P")
    assert user.listed() == [1, 26, 49, 50]
    user.press("Ctrl+Shift+A")
    user.will(lambda dialog: user.press("Return"), report := tmp_path / "problems.csv")
    user.press("Ctrl+Shift+E")
    rows = list(csv.DictReader(report.read_text("utf-8-sig").splitlines()))
    assert [row["Record"] for row in rows] == ["1", "26", "49", "50"]
    assert "25 of this file's 49 050s" in rows[0]["Message"]


def test_the_notice_follows_the_edits(user, path):
    page = user.start(path)
    user.press("Ctrl+L", "Ctrl+Shift+K")
    user.settle()
    assert not page.habits.habit()
    user.press("Alt+Right")
    assert "24 of this file's 48 050s" in page.file.findings[0].message
    user.press("Ctrl+Z")
    user.settle()
    assert "25 of this file's 49 050s" in page.file.findings[0].message


def test_fixing_them_all_touches_only_that_tag_rule_and_shape(user, path):
    page = user.start(path)
    user.go_to(30)

    def apply(dialog):
        user.qtbot.waitUntil(dialog.ok.isEnabled)
        assert len(dialog.model.rows) == 22 and not dialog.verdict.isVisible()
        user.press("Return")

    user.will(apply)
    user.menu("fix-habit")
    assert numbers(page) == [*ACCESSIONS, *(each.replace("M ", "M") for each in SPACED), *OTHERS]
    assert ("class-space", "hint") not in counts(user)
    user.press("Ctrl+Z")
    assert counts(user)["class-space", "hint"] == 21


def test_a_habit_with_no_fix_says_so(user, path):
    user.start(path)

    def look(dialog):
        user.qtbot.waitUntil(dialog.verdict.isVisible)
        assert "no fix to offer" in dialog.verdict.text()
        assert len(dialog.model.rows) == 25 and not dialog.ok.isEnabled()
        user.press("Escape")

    user.will(look)
    user.menu("fix-habit")


def test_an_accepted_habit_stays_accepted_until_it_is_taken_back(user, path, qtmodeltester):
    page = user.start(path)
    before = counts(user)
    user.will("OK")
    user.menu("accept-habit")
    (profile,) = Settings.load().profiles
    assert "as in 050 #4$a5490" in user.told[-1]
    assert profile in user.told[-1] and Path(profile).is_file()
    after = {key: count for key, count in before.items() if key != ("malformed-number", "hint")}
    after["malformed-number", "warning"] -= 1
    assert counts(user) == after and not page.file.modified
    user.leave()
    user._timer.start()
    user.start(path)
    assert counts(user) == after

    def take_back(dialog):
        qtmodeltester.check(dialog.model)
        user.click(dialog.take_back)
        assert not dialog.model.rows and not dialog.take_back.isEnabled()
        user.press("Escape")

    user.will(take_back)
    user.menu("accepted")
    assert counts(user) == before


def test_accepting_can_be_taken_back_at_once_and_works_under_a_chosen_format(user, path):
    page = user.start(path)
    page.file.read_as("oclc-bib", "")
    before = counts(user)
    user.will("Take it back")
    user.menu("accept-habit")
    assert counts(user) == before
    user.will("OK")
    user.menu("accept-habit")
    assert ("malformed-number", "hint") not in counts(user)
    assert "OCLC" in page.file.profile.title


def test_a_record_with_no_habit_offers_neither_way_out(user, path):
    page = user.start(path)
    user.go_to(49)
    assert not page.habits.habit()
    user.menu("accept-habit")
    assert "Nothing found in this record is done throughout" in user.window.statusBar().currentMessage()
    assert Settings.load().profiles == []


def test_the_menu_of_fixes_offers_the_ways_out_of_each_habit_of_a_field(user, make_file):
    fields = (f"050 #4$aM {1300 + 7 * n}$b.h{n + 21}" for n in range(22))
    user.start(make_file(*(iso(each, number=f"r{n}") for n, each in enumerate(fields))))
    first, second = user.rules()

    def choose(text, which):
        user.press("Ctrl+L", "Ctrl+.")
        wanted = [each for each in user.focus.actions() if each.text() == text][which]
        while user.focus.activeAction() is not wanted:
            user.press("Down")
        user.press("Return")
        user.settle()

    user.will("OK")
    choose("Accept as our practice", 1)
    assert user.rules() == [first] != [second]
    user.will(lambda dialog: (user.qtbot.waitUntil(dialog.ok.isEnabled), user.press("Return")))
    choose("Fix them all…", 0)
    assert user.fields() == ["050 #4$aM1300$b.h21"]


def test_the_profile_speaks_of_our_practice_only_while_it_has_some(user, path, qapp):
    page = user.start(path)
    user.will("OK")
    user.menu("accept-habit")
    assert title_of(page.file.profile) == "MARC 21 Bibliographic, with our practice"
    use_language(qapp, "fr")
    assert "notre pratique" in title_of(page.file.profile) and "Bibliographic" not in title_of(
        page.file.profile
    )
    user.will(lambda dialog: (user.click(dialog.take_back), user.press("Escape")))
    user.menu("accepted")
    assert page.file.profile.title == "MARC 21 Bibliographic"
