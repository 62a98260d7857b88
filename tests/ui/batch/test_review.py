import shutil

import pytest

from marcedit_cn.ui.batch.preview import NOTE
from marcedit_cn.ui.batch.review_model import DECISION, PROPOSED
from marcedit_cn.workflows.record_list.facets import Topic
from tests.records import CORPUS, iso, needs_shared, notations
from tests.ui import counts
from tests.ui.window.test_unfinished_work import crash

FAULTY = ["070 0#$aHCl06$b.U53", "070 0#$aTD420$bN32 1978", "070 0#$a?!", "070 0#$aSB1 $b.A1"]


@pytest.fixture
def page(user, make_file):
    fields = ["070 0#$aSF485$b.R63", *FAULTY]
    return user.start(make_file(*(iso(each, number=f"r{n}") for n, each in enumerate(fields))))


def numbers(page):
    document = page.file.document
    return [" ".join(notations(document.record(at), "070")) for at in range(1, len(document))]


def review(user, work, *later):
    user.will(lambda dialog: (user.qtbot.waitUntil(lambda: bool(dialog.model.rows)), work(dialog)), *later)
    user.press("F7")
    user.settle()


def column(dialog, which):
    return [dialog.model.index(row, which).data() for row in range(dialog.model.rowCount())]


def test_one_key_each_and_each_is_an_edit_at_once(user, page, qtmodeltester):
    def work(dialog):
        qtmodeltester.check(dialog.model)
        assert dialog.model.index(0, PROPOSED).data() == "070 0#$aHC106$b.U53"
        user.press("Return", "=")
        user.type("QK495")
        user.press("Return", "Down")
        assert numbers(page) == ["070 0#$aHC106$b.U53", FAULTY[1], "070 0#$aQK495", FAULTY[3]]
        assert column(dialog, DECISION) == ["Accepted", "It is right", "Corrected", ""]
        user.click(dialog.ok)

    review(user, work)
    assert counts.shown(user)["Problems"] == 1
    assert user.window.statusBar().currentMessage() == "Changed 2 records. 1 field is marked as right."
    user.press("Ctrl+Z")
    assert (numbers(page)[2], counts.shown(user)["Problems"]) == (FAULTY[2], 2)
    user.press("Ctrl+Z", "Ctrl+Z")
    assert (numbers(page), counts.shown(user)["Problems"]) == (FAULTY, len(FAULTY))
    assert not page.file.undo.canUndo()


def test_decisions_outlast_a_crash_in_the_middle_of_a_review(user, page, home, tmp_path):
    def work(dialog):
        user.press("Return", "=")
        user.type("QK495")
        user.settle()
        page.file.journal.flush()
        shutil.copytree(home, tmp_path / "at the crash", ignore=shutil.ignore_patterns("*.lock", "*.log"))
        user.press("Esc", "Ctrl+Z", "Ctrl+Z", "Esc")

    review(user, work)
    assert numbers(page) == FAULTY
    path = page.file.document.path
    crash(user, home)
    shutil.copytree(tmp_path / "at the crash", home, dirs_exist_ok=True)
    user.will("Recover")
    page = user.start(path)
    assert numbers(page) == ["070 0#$aHC106$b.U53", FAULTY[1], "070 0#$aQK495", FAULTY[3]]
    assert counts.shown(user)["Problems"] == 1


def test_a_correction_that_still_has_a_problem_says_so(user, page):
    def work(dialog):
        user.type("HC1O6")
        assert column(dialog, DECISION)[0] == "Being typed"
        user.press("Return")
        assert column(dialog, DECISION)[0] == "Still has a problem"
        assert "O" in column(dialog, NOTE)[0]
        user.press("Up")
        user.type("HC107")
        user.press("Return")
        assert column(dialog, DECISION)[0] == "Corrected"
        user.press("Ctrl+Z", "Esc")

    review(user, work)
    assert numbers(page)[0] == "070 0#$aHC1O6$b.U53"
    assert user.window.statusBar().currentMessage().endswith("1 correction still has a problem.")


@pytest.mark.parametrize(
    "correct",
    [lambda user: user.type("SF485 .R63"), lambda user: user.paste("070 0#$aSF485$b.R63")],
    ids=["typed whole", "pasted"],
)
def test_a_whole_number_takes_the_place_of_the_whole_number(user, make_file, correct):
    page = user.start(make_file(iso(FAULTY[3].replace(" $b", "$b")), iso("070 0#$aSF485$b.r63", number="r2")))

    def work(dialog):
        correct(user)
        user.press("Return")
        assert column(dialog, DECISION) in (["Corrected"], ["Accepted"])
        user.press("Return")

    review(user, work)
    assert numbers(page) == ["070 0#$aSF485$b.R63"]


def test_a_change_of_mind_leaves_nothing_of_the_first_decision(user, page):
    review(user, lambda dialog: user.press("=", "Return", "Up", "Up", "Return", "=", "Esc"))
    assert numbers(page) == ["070 0#$aHC106$b.U53", *FAULTY[1:]]
    assert [field for _record, _rule, field in page.file.preferences.practice.dismissed] == [FAULTY[1]]


def test_a_row_finds_its_field_after_another_is_deleted(user, make_file):
    twice = ["050 00$aQA76$b.A1"] * 2
    page = user.start(make_file(iso(FAULTY[0]), iso(*twice, FAULTY[1], "070 1#$a?!", number="r2")))

    def work(dialog):
        user.press("Down")
        assert column(dialog, PROPOSED)[1] == "Delete the field"
        assert dialog.take.text() == "Delete the field (Enter)"
        user.press("F2", "Return", "Up")
        assert not page.file.modified
        user.press("Return", "Return")
        user.type("QK495")
        user.press("Return", "Return")

    review(user, work)
    made = [twice[0], "070 0#$aTD420$b.N32 1978", "070 1#$aQK495"]
    assert notations(page.file.document.record(1), "050", "070") == made


def test_a_row_that_another_decision_has_settled_says_so(user, make_file):
    titles = ("Apples of the north", "Sheep dipping")
    books = [iso("090 ##$aSF485$b.R63 1990", f"245 10$a{each}", number=each) for each in titles]
    page = user.start(make_file(*books))
    (shared,) = page.counts.triage.kinds
    counts.choose(user, Topic(shared.grade))

    def work(dialog):
        assert len(dialog.model.rows) == 2
        user.type(".S54 1990")
        user.press("Return")
        user.settle()
        assert column(dialog, DECISION) == ["Corrected", "Settled"]
        user.press("=", "Return")

    review(user, work)
    assert not page.file.preferences.practice.dismissed


def test_enter_passes_over_a_row_with_no_proposal_and_at_the_end_closes(user, page):
    review(user, lambda dialog: user.press(*["Return"] * 5))
    assert numbers(page) == ["070 0#$aHC106$b.U53", "070 0#$aTD420$b.N32 1978", FAULTY[2], "070 0#$aSB1$b.A1"]


def test_a_decision_is_taken_back_and_escape_undoes_typing(user, page):
    def work(dialog):
        user.press("Return", "=", "Ctrl+Z")
        user.type(".X9l")
        assert "⚠" in dialog.correction.verdict.text()
        user.press("Esc")
        assert (list(dialog.model.decisions.decided()), user.focus) == ([0], dialog.table)
        user.type(".N33")
        user.click_cell(dialog.table, 3)
        user.click(dialog.ok)

    review(user, work)
    assert numbers(page) == ["070 0#$aHC106$b.U53", "070 0#$aTD420$b.N33", *FAULTY[2:]]


def test_leaving_keeps_the_decisions_and_asks_nothing(user, page):
    review(user, lambda dialog: user.press("Return", "Esc"))
    assert page.file.document.unsaved() == [1]


def test_the_mouse_alone_will_do(user, page):
    def work(dialog):
        user.qtbot.waitUntil(dialog.take.isEnabled)
        for each in (dialog.right, dialog.take, dialog.ok):
            user.click(each)

    user.will(work)
    user.click(user.window.toolbar.button("review"))
    assert (page.file.document.unsaved(), counts.shown(user)["Problems"]) == ([2], 2)


def test_two_faults_of_a_field_are_one_row(user, make_file):
    page = user.start(make_file(iso("070 0#$aSF485$b.R63"), iso("070 05$aHCl06$b.U53", number="r2")))
    assert counts.shown(user)["Problems"] == 2
    review(user, lambda dialog: user.press("Return", "Return"))
    assert numbers(page) == ["070 0#$aHC106$b.U53"]


def test_it_keeps_to_the_count_that_is_chosen(user, page):
    counts.choose(user, rule="cutter-period")
    review(user, lambda dialog: user.press("Return", "Return"))
    assert page.file.document.unsaved() == [2]


@needs_shared
def test_the_070s_of_real_copy_take_one_key_each(user, tmp_path):
    page = user.start(
        shutil.copyfile(CORPUS / "nal" / "nal-copy.mrc", tmp_path / "copy.mrc"), my_fields=["070"]
    )
    before = counts.shown(user)

    def work(dialog):
        assert len(dialog.model.rows) == before["Problems"] > 10
        counts.decide_all(user, dialog)

    review(user, work)
    after = counts.shown(user)
    assert (after["Problems"], after["Problems in other fields"]) == (0, before["Problems in other fields"])
    assert notations(page.file.document.record(283), "070") == ["070 ##$aHC106.U53"]


def test_what_the_file_does_throughout_is_one_row_that_leads_to_fixing_it_all(user, make_file):
    fields = ["070 0#$aHCl06$b.U53", *(f"070 0#$aSF{n + 1}$bR63" for n in range(30))]
    page = user.start(make_file(*(iso(each, number=f"r{n}") for n, each in enumerate(fields))))

    def work(dialog):
        assert len(dialog.model.rows) == 2
        user.press("Return")
        user.click_button(dialog, "Fix them all…")

    review(user, work, counts.apply(user))
    user.qtbot.waitUntil(lambda: len(page.file.document.unsaved()) == 31)


def test_another_proposal_is_one_key_away(user, make_file):
    page = user.start(make_file(iso("070 0#$aSF485$b.R63"), iso("070 5#$aSF1$b.R63", number="r2")))
    page.file.go_to(1)
    (finding,) = page.file.findings
    review(user, lambda dialog: user.press("Space", "Return", "Return"))
    assert numbers(page) == [finding.fixes[1].notation]


def test_a_row_shows_the_records_other_numbers(user, make_file):
    user.start(make_file(iso("050 00$aHC106$b.U5", FAULTY[0], "082 04$a330$223")))
    shown = []
    review(user, lambda dialog: (shown.append(dialog.others.text()), user.press("Esc")))
    assert shown == ["Other numbers: 050  HC106.U5  ·  082  330"]


def test_the_row_to_decide_shows_all_of_a_long_reason(user, make_file):
    user.start(make_file(iso(FAULTY[0]), iso("070 57$aHCl06 $bU53$qx$q$yz", number="r2")))

    def work(dialog):
        user.press("Down")
        table = dialog.table
        assert table.rowHeight(1) >= table.sizeHintForRow(1) > table.rowHeight(0)
        user.press("Esc")

    review(user, work)
