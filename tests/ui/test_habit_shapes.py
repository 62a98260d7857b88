"""A habit of several shapes is fixed, accepted and taken back as one."""

from tests.records import iso, notations
from tests.workflows.checks.test_other_libraries import standards


def problems(user):
    user.press("Ctrl+Shift+P")
    listed = user.listed()
    user.press("Ctrl+Shift+A")
    return listed


def test_another_code_is_never_made_into_a_number(user, make_file):
    user.start(make_file(*standards(200)))
    assert problems(user) == [1]

    def look(dialog):
        user.qtbot.waitUntil(dialog.verdict.isVisible)
        assert len(dialog.model.rows) == 200
        assert all(row.change.refused for row in dialog.model.rows)
        user.press("Escape")

    user.will(look)
    user.menu("fix-habit")


def test_accepting_another_code_accepts_all_its_shapes(user, make_file):
    user.start(make_file(*standards(200), iso("082 04$a63O.5$223")))
    user.will("Take it back")
    user.menu("accept-habit")
    assert problems(user) == [1, 201]
    user.go_to(1)
    user.will("OK")
    user.menu("accept-habit")
    assert problems(user) == [201]


def test_fixing_them_all_takes_in_every_shape(user, make_file):
    cutters = [f"R{n + 22}{letter}" for n in range(12) for letter in ("", "b")]
    page = user.start(make_file(*(iso(f"050 00$aQA76{cutter}") for cutter in cutters)))
    assert problems(user) == [1]

    def apply(dialog):
        user.qtbot.waitUntil(dialog.ok.isEnabled)
        user.press("Return")

    user.will(apply)
    user.menu("fix-habit")
    user.settle()
    fixed = [notations(page.file.document.record(at), "050")[0] for at in range(len(cutters))]
    assert fixed == [f"050 00$aQA76.{cutter}" for cutter in cutters]
