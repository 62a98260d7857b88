"""The counts, the list that each filters, the toolbar and the batches agree."""

import pytest

from marcedit_cn.bundled import SAMPLE
from marcedit_cn.document.settings import Settings
from marcedit_cn.workflows.record_list.facets import Topic
from tests.records import iso
from tests.ui import counts

MIXED = (
    iso("082 04$a636,5$223", "070 0#$aSF485$b.R63", number="r1"),
    iso("050 00$aSF486 $b.R63", "070 0#$aSF486$b.R63", number="r2"),
    iso("070 0#$aHCl06$b.U53", number="r3"),
    iso("070 0#$aSB1 $b.A1", number="r4"),
    iso("050 00$aSB2$b.A1", number="r5"),
    iso("500 ##$aNo number at all", number="r6"),
)


@pytest.fixture
def habit(make_file):
    """The first Cutter never has its period: a warning once, and then hints."""
    return make_file(*(iso(f"070 0#$aSF{n + 1}$bR63", number=f"r{n}") for n in range(30)))


def position(user):
    user.settle()
    return user.window.toolbar.position.text()


def keep_to(user, tag):
    user.click(user.page.counts.my_fields)
    while not user.focus.activeAction().text().startswith(tag):
        user.press("Down")
    user.press("Return")
    user.settle()


def test_the_arrow_keys_reach_every_count_and_each_lists_what_it_counts(user, qtmodeltester):
    page, seen = user.start(SAMPLE), []
    table = page.counts.table
    qtmodeltester.check(table.counts)
    table.setFocus()
    while table.facet not in seen:
        seen.append(facet := table.facet)
        listed = [at - 1 for at in user.listed()]
        records = [(at, page.file.document.record(at)) for at in listed]
        overlay = page.file.document.overlay
        found = [
            sum(map(facet.covers, overlay.findings(at, each, overlay.profile(at, each))))
            for at, each in records
        ]
        assert table.count.number == (sum(found) if facet.stops == facet else len(listed)), facet
        assert all(found) or facet.stops != facet
        user.press("Down")
    assert len([each for each in seen if each.rule]) == len(page.counts.triage.kinds) > 10
    assert seen[-1].topic is Topic.EDITED


def test_my_fields_are_remembered_and_kept_to(user, make_file):
    page = user.start(path := make_file(*MIXED))
    assert (position(user), counts.shown(user)["No call number"]) == ("4 problems", 1)
    assert user.window.toolbar.button("safe-fixes").text() == "Safe fixes (2)"
    keep_to(user, "070")
    shown = counts.shown(user)
    assert [shown[name] for name in ("Problems", "Problems in other fields", "No 070")] == [2, 2, 2]
    assert user.window.toolbar.button("safe-fixes").text() == "Safe fixes (1)"
    walked = [(user.press("F8"), position(user), page.file.index + 1)[1:] for _stop in range(3)]
    assert walked == [("Problem 1 of 2", 3), ("Problem 2 of 2", 4), ("Problem 1 of 2", 3)]
    assert [page.records.model.summary(row).severity for row in range(4)] == ["", "", "warning", "warning"]
    user.will(counts.apply(user))
    user.press("Ctrl+Shift+F")
    assert page.file.document.unsaved() == [3]
    counts.choose(user, Topic.ELSEWHERE)
    user.press("F8")
    assert (user.listed(), page.file.field.tag) == ([1, 2], "082")
    assert Settings.load().my_fields == ["070"]
    user.leave()
    user._timer.start()
    assert user.start(path).counts.my_fields.text() == "My fields: 070"


def test_the_position_follows_the_order_of_the_list(user, make_file):
    page = user.start(make_file(*MIXED))
    user.choose(page.records.order, "call_number")
    assert user.listed()[:4] == [5, 3, 4, 1]
    user.go_to(3)
    assert [(user.press("F8"), position(user))[1][8] for _stop in range(4)] == list("1234")


def test_a_habit_is_fixed_whole_from_its_one_warning(user, habit):
    page = user.start(habit)
    assert {page.records.model.summary(row).severity for row in range(1, 30)} == {""}
    counts.choose(user, rule="cutter-period")
    user.will(counts.apply(user))
    counts.take(user, "Fix them all…")
    assert len(page.file.document.unsaved()) == 30


def test_a_count_is_the_scope_of_a_batch(user, make_file):
    page = user.start(make_file(*MIXED))
    counts.choose(user, rule="stray-space", tag="050")
    user.will(counts.apply(user))
    counts.take(user, "Fix these…")
    assert page.file.document.unsaved() == [1]
    counts.choose(user, Topic.UNNUMBERED)
    user.will(
        lambda dialog: (user.type("099 ##$aWEB"), user.click(dialog.show_preview), user.click(dialog.ok))
    )
    user.menu("add-to-records")
    counts.choose(user, Topic.EDITED)
    assert user.listed() == [2, 6]


def test_an_earlier_search_hides_none_of_a_rules_records(user):
    page = user.start(SAMPLE)
    user.press("Ctrl+F")
    user.type("no such title")
    user.press("Return")
    assert (user.listed(), page.records.table.empty.isVisible()) == ([], True)
    page.records.filter_by_marks(lacks_tag="070")
    counts.choose(user, rule="stray-space")
    assert user.listed() == [4, 18]


def test_the_count_follows_edits_both_ways(user):
    page = user.start(SAMPLE)
    total = len(page.file.document)
    counts.choose(user, rule="stray-space")
    user.press("F8", "Ctrl+.", "Return")
    assert (user.listed(), page.counts.table.count.number) == ([4, 18], 1)
    assert page.records.count.text() == f"1 of {total} records · 1 done"
    counts.choose(user, rule="stray-space")
    assert user.listed() == [18]
    user.press("Ctrl+Z")
    assert (user.listed(), page.records.count.text()) == ([4, 18], f"2 of {total} records")


def test_fix_these_is_offered_just_when_it_would_fix_something(user):
    page, seen = user.start(SAMPLE), set()
    document, overlay = page.file.document, page.file.document.overlay
    records = [document.record(at) for at in range(len(document))]
    for kind in page.counts.triage.kinds:
        counts.choose(user, Topic(kind.grade), kind.rule, kind.tag)
        covers = page.records.listed.facet.covers
        fixes = any(
            overlay.fixed(at, each, overlay.profile(at, each), (kind.rule,), covers) is not each
            for at, each in enumerate(records)
        )
        assert ("Fix these…" in counts.offered(user)) == fixes, kind
        seen.add(fixes)
    assert seen == {True, False}


def test_f8_goes_on_past_a_problem_that_is_gone_on_arrival(user, monkeypatch):
    file = user.start(SAMPLE).file
    real = file.findings_of
    monkeypatch.setattr(file, "findings_of", lambda at, *rest: [] if at == 1 else real(at, *rest))
    monkeypatch.setattr(file, "check_in_full", file.end_typing)
    user.press("F8")
    assert (file.index, any(each.is_problem for each in file.findings)) == (2, True)


def test_the_list_its_order_and_the_form_lead_with_my_field(user, make_file):
    page = user.start(
        make_file(*(iso(f"070 0#$aSF{n}", f"090 ##$aQK{9 - n}", number=f"r{n}") for n in (1, 2)))
    )
    keep_to(user, "090")
    assert (page.records.model.summary(0).number, user.card.tag.text()) == ("QK8", "090")
    user.choose(page.records.order, "call_number")
    assert user.listed() == [2, 1]
    user.press("Ctrl+L")
    assert (user.focus.selectedText(), position(user)) == ("QK8", "No problems in my fields")
    user.press("F7")
    assert user.window.statusBar().currentMessage() == "There is nothing to review."


def test_a_row_says_in_which_other_fields_its_problems_are(user, make_file):
    records = (iso("050 00$aHCl06", own) for own in ("070 0#$aSF485", "070 0#$aHCl06"))
    model = user.start(make_file(*records)).records.model
    assert [model.summary(row).tags for row in (0, 1)] == ["in 050", "also in 050"]


def test_the_current_record_stays_in_sight_when_a_bar_takes_room(user, make_file):
    page = user.start(make_file(*(iso(f"070 0#$aSF{n}", number=f"r{n}") for n in range(1, 60))))
    user.go_to(40)
    page.items.offer("Read the items?")
    user.settle()
    table = page.records.table
    assert table.viewport().rect().contains(table.visualRect(table.currentIndex()))


def test_a_kind_of_finding_opens_the_field_that_has_it(user, make_file):
    records = (iso("070 0#$aSF485$b.R63", f"082 04$a63{n},5$223", number=f"r{n}") for n in range(2))
    page = user.start(make_file(iso("070 0#$aSF1$b.A1"), *records))
    counts.choose(user, rule="comma-for-point")
    assert (page.file.index, page.file.field.tag) == (1, "082")
    page.records.table.setFocus()
    user.press("Down")
    assert (page.file.index, page.editor.card.message.finding.rule) == (2, "comma-for-point")
