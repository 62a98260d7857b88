"""The table of the file's problems, the list that it filters, and the button beside it agree."""

import pytest

from marcedit_cn.bundled import SAMPLE
from tests.records import iso
from tests.ui.test_whole_file import rule_row


@pytest.fixture
def habit(make_file):
    """The first Cutter never has its period: a warning once, and then hints."""
    return make_file(*(iso(f"070 0#$aSF{n + 1}$bR63", number=f"r{n}") for n in range(30)))


def test_each_row_lists_as_many_records_as_it_counts(user, habit):
    page = user.start(habit)
    rows = [row.subject for row in page.problems.rules.rows]
    assert len({row.rule for row in rows}) < len(rows)
    for at, row in enumerate(rows):
        user.click_cell(page.problems.rule_table, at)
        assert (len(user.listed()), page.problems.rule_table.currentIndex().row()) == (row.records, at)


def test_a_habit_is_fixed_whole_from_its_one_warning(user, habit):
    page = user.start(habit)
    user.click_cell(page.problems.rule_table, 0)
    user.settle()
    user.will(lambda dialog: (user.qtbot.waitUntil(dialog.ok.isEnabled), user.click(dialog.ok)))
    user.click(page.problems.fix_rule)
    assert len(page.file.document.unsaved()) == 30


def test_an_earlier_search_hides_none_of_a_rules_records(user):
    page = user.start(SAMPLE)
    user.press("Ctrl+F")
    user.type("no such title")
    user.choose(page.records.field, "not 070")
    user.click_cell(page.problems.rule_table, rule_row(page, "stray-space"))
    assert user.listed() == [4, 18]


def test_the_count_follows_edits_both_ways(user):
    page = user.start(SAMPLE)
    total = len(page.file.document)
    user.click_cell(page.problems.rule_table, rule_row(page, "stray-space"))
    user.settle()
    user.click(user.form.message.fix)
    user.press("Return")
    assert user.listed() == [4, 18]
    assert page.records.count.text() == f"1 of {total} records · 1 more is now mended"
    user.click_cell(page.problems.rule_table, rule_row(page, "stray-space"))
    assert user.listed() == [18]
    user.press("Ctrl+Z")
    assert (user.listed(), page.records.count.text()) == ([4, 18], f"2 of {total} records")


def test_fix_this_rule_is_enabled_just_when_it_would_fix_something(user):
    page, seen = user.start(SAMPLE), set()
    document = page.file.document
    records = [document.record(at) for at in range(len(document))]
    for row, rule in enumerate(each.subject.rule for each in page.problems.rules.rows):
        user.click_cell(page.problems.rule_table, row)
        fixes = any(
            document.overlay.checker.fix(each, (rule,), None, document.overlay.clashes.get(at, ()))
            is not each
            for at, each in enumerate(records)
        )
        assert page.problems.fix_rule.isEnabled() == fixes, rule
        seen.add(fixes)
    assert seen == {True, False}


def test_f8_goes_on_past_a_problem_that_is_gone_on_arrival(user, monkeypatch):
    file = user.start(SAMPLE).file
    real = file.findings_of
    monkeypatch.setattr(file, "findings_of", lambda at, *rest: [] if at == 1 else real(at, *rest))
    monkeypatch.setattr(file, "check_in_full", file.end_typing)
    user.press("F8")
    assert (file.index, any(each.is_problem for each in file.findings)) == (2, True)
