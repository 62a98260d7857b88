"""Review all on the records that are not ready to shelve."""

from threading import Event

import pytest

from marcedit_cn.ui.batch.preview import NOTE
from marcedit_cn.ui.batch.review import ReviewDialog
from marcedit_cn.ui.batch.review_model import DECISION, NOW, PROPOSED
from marcedit_cn.workflows.record_list.facets import Topic
from marcedit_cn.workflows.record_list.file_index import FileIndex
from tests.records import iso, notations
from tests.ui import counts
from tests.ui.batch.test_review import column, review

NOT_READY = "Not ready to shelve"


def book(name, title, *numbers):
    return iso(f"100 1#$a{name}", f"245 10$a{title}", "260 ##$c2014.", *numbers, number=title)


@pytest.fixture
def page(user, make_file):
    page = user.start(
        make_file(
            book("Adams, Ann", "Ready", "090 ##$aSF485$b.A33 2014"),
            book("Roberts, Jo", "Copied", "050 00$aTX9$b.R63 2014", "070 0#$a1$bAg84M"),
            book("Mabli, James", "Hens", "070 0#$aaSF487"),
            book("Mabry, Kim", "Geese", "090 ##$aSF487"),
            book("Young, Lee", "Unclassed"),
        )
    )
    counts.choose(user, Topic.NOT_READY)
    return page


def ours(page):
    return [" ".join(notations(page.file.document.record(at), "090")) for at in range(1, 5)]


def test_each_book_gets_its_number_with_one_key_and_no_two_get_the_same(user, page, qtmodeltester):
    assert (counts.shown(user)[NOT_READY], user.listed()) == (4, [2, 3, 4, 5])

    def work(dialog):
        qtmodeltester.check(dialog.model)
        user.qtbot.waitUntil(lambda: "…" not in column(dialog, PROPOSED))
        assert column(dialog, NOW)[0] == "050 00$aTX9$b.R63 2014"
        first, second = column(dialog, PROPOSED)[1:3]
        assert first == second  # as long as neither is taken
        user.press("Return", "Return", "Return")
        assert column(dialog, PROPOSED)[3] == "No proposal"
        assert "no class" in column(dialog, NOTE)[3]
        user.press("Return", "Return")

    review(user, work)
    copied, hens, geese, unclassed = ours(page)
    assert (copied, hens, unclassed) == ("090 ##$aTX9$b.R63 2014", "090 ##$aSF487$b.M33 2014", "")
    assert geese.startswith("090 ##$aSF487$b.M3") and geese > hens
    assert counts.shown(user)[NOT_READY] == 1
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert (counts.shown(user)[NOT_READY], page.file.modified) == (4, False)


def test_a_number_is_typed_for_a_book_that_has_none(user, page):
    def work(dialog):
        user.press("Down", "Down", "Down")
        user.type("QK495")
        user.press("Return")
        assert column(dialog, DECISION)[3] == "Still has a problem"
        user.click_cell(dialog.table, 3)
        user.type("QK495 .Y68 2014")
        user.press("Return")
        assert column(dialog, DECISION)[3] == "Corrected"
        user.press("Return")

    review(user, work)
    assert (ours(page)[3], counts.shown(user)[NOT_READY]) == ("090 ##$aQK495$b.Y68 2014", 3)


def test_a_review_that_is_begun_during_the_check_has_the_whole_count(user, make_file, monkeypatch):
    go_on, filling = Event(), FileIndex._indexing

    def slowly(*given):
        for fraction in filling(*given):
            yield fraction
            while not go_on.wait(0.01):
                yield fraction

    notes = ["500 ##$a" + "x" * 9000] * 9
    page = user.start(make_file(*(book("Adams, Ann", f"Part {n}", *notes) for n in range(10))))
    counts.choose(user, Topic.NOT_READY)
    monkeypatch.setattr(FileIndex, "_indexing", slowly)
    page.file.reread()
    user.qtbot.waitUntil(lambda: 0 < len(page.file.indexer.statuses) < 10)
    page.records.show_topic(Topic.NOT_READY)
    user.qtbot.waitUntil(lambda: 0 < len(page.records.model.indexes) < 10)
    dialog = ReviewDialog(page)
    go_on.set()
    dialog.show()
    user.qtbot.waitUntil(lambda: bool(dialog.model.rows), timeout=60_000)
    assert (len(dialog.model.rows), dialog.scope.currentText()) == (10, "Those listed by the filter (10)")
    dialog.reject()


def test_space_shows_what_else_the_cutter_could_stand_for(user, page):
    def work(dialog):
        user.press("Down", "Space")
        assert "Hens" in column(dialog, NOTE)[1]
        user.press("Return", "Esc")

    review(user, work)
    assert ours(page)[1] == "090 ##$aSF487$b.H46 2014"
