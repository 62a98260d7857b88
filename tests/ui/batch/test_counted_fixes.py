"""What is counted is what is done."""

import shutil

import pytest

from marcedit_cn.ui.page import counts_panel
from marcedit_cn.workflows.record_list.facets import OF_FINDINGS, Topic
from tests.records import CORPUS, cli, iso, needs_shared, notations, read_all
from tests.ui import counts

SPACED = [iso(f"090 ##$aSF{n + 1} $b.R63", number=f"h{n}") for n in range(30)]
OTHERS = [iso("070 0#$aSF485$b.R63 ", number="r1"), iso("070 0#$aHCl06", number="r2")]


def previewed(user, opening):
    """The changes that are ticked, and the fields that are listed with no fix."""
    seen = []

    def look(dialog):
        dialog.preview()
        seen.extend((sum(dialog.model.ticks), sum(row.change.refused for row in dialog.model.rows)))
        user.press("Esc")

    user.will(look)
    opening()
    return tuple(seen)


def safe_fixes(user):
    user.settle()
    return user.page.counts.safe_fixes, previewed(user, lambda: user.press("Ctrl+Shift+F"))[0]


def test_safe_fixes_leave_a_habit_to_its_own_button(user, make_file):
    page = user.start(make_file(*SPACED, *OTHERS))
    assert user.window.toolbar.button("safe-fixes").text() == "Safe fixes (1)"
    assert "090 Stray space (in 30 fields): 1" in [row.cells[0] for row in page.counts.table.counts.rows]

    def apply(dialog):
        assert dialog.habits.isVisible() and "090 Stray space (in 30 fields)" in dialog.habits.text()
        counts.apply(user)(dialog)

    user.will(apply)
    user.press("Ctrl+Shift+F")
    assert (page.file.document.unsaved(), safe_fixes(user)) == ([30], (0, 0))
    counts.choose(user, Topic.STYLE, rule="stray-space")
    assert counts.offered(user) == ["Review these…", "Fix them all…"]
    user.will(counts.apply(user))
    counts.take(user, "Fix them all…")
    assert page.file.document.unsaved() == list(range(31))


def test_safe_fixes_never_show_a_figure_from_the_middle_of_a_check(user, make_file, monkeypatch):
    monkeypatch.setattr(counts_panel, "_SECONDS_BETWEEN_COUNTS", 0)
    page, seen = user.start(make_file(*SPACED, *OTHERS)), set()
    page.counts.counted.connect(lambda: seen.add(user.window.toolbar.button("safe-fixes").text()))
    for _again in range(3):
        page.file.reread()
        user.settle()
    assert seen - {"Safe fixes"} == {"Safe fixes (1)"}


def test_the_fix_command_still_mends_a_habit(make_file, tmp_path):
    cli("fix", make_file(*SPACED), "-o", tmp_path / "out.mrc")
    assert {notations(each, "090")[0].count(" $") for each in read_all(tmp_path / "out.mrc")} == {0}


def test_safe_fixes_open_on_the_whole_count_whatever_is_listed(user, make_file):
    user.start(make_file(*SPACED[:3], *OTHERS))
    user.type("HCl06")
    user.qtbot.waitUntil(lambda: user.listed() == [5])
    assert safe_fixes(user) == (4, 4)


def test_my_fields_do_not_narrow_a_format_that_lacks_them(user, make_file):
    unimarc = make_file(iso("676 ##$a636.5 $zxx", kind="unimarc-bib"), name="unimarc.mrc")
    page = user.start(unimarc, my_fields=["070"])
    shown = counts.shown(user)
    assert shown["Problems"] and not shown.keys() & {"No 070", "Problems in other fields"}
    assert page.counts.my_fields.text() == "My fields: all (no 070 in this format)"
    user.press("F8")
    assert page.navigator.words.startswith("Problem 1 of")


def test_my_fields_hold_in_a_file_that_only_begins_in_another_format(user, make_file):
    page = user.start(make_file(iso("676 ##$a636.5 ", kind="unimarc-bib"), *OTHERS), my_fields=["070"])
    assert (counts.shown(user)["Problems"], page.counts.my_fields.text()) == (2, "My fields: 070")


@needs_shared
@pytest.mark.parametrize(
    ("name", "profiles"), [("marc8/laurentian-french-100.mrc", ["symphony"]), ("nal/nal-copy.mrc", [])]
)
def test_each_count_of_a_real_file_opens_on_what_it_counted(user, tmp_path, name, profiles):
    page = user.start(shutil.copyfile(CORPUS / name, tmp_path / "copy.mrc"), profiles=profiles)
    counted, ticked = safe_fixes(user)
    assert counted == ticked
    kinds = [kind for kind in page.counts.triage.kinds if kind.fixable and kind.grade in OF_FINDINGS]
    assert kinds
    for kind in kinds:
        counts.choose(user, Topic(kind.grade), kind.rule, kind.tag)
        ticked, refused = previewed(user, lambda: counts.take(user, "Fix these…"))
        assert (ticked, ticked + refused) == (kind.fixable, kind.findings), kind
