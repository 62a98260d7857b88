from PySide6.QtCore import Qt

from marcedit_cn.workflows.tasks import steps, storage
from tests.cli.test_tasks import REPORT, SLIPPED, UNTOUCHED, write_task
from tests.records import cli, iso, notations
from tests.workflows.shelflisting.test_series import volume
from tests.workflows.supply.mock import mock_server
from tests.workflows.supply.test_matching import NUMBER, OCLC, book
from tests.workflows.supply.test_sru import read


def apply(user):
    def answer(dialog):
        user.qtbot.waitUntil(dialog.ok.isEnabled)
        user.click(dialog.ok)

    return answer


def replace(user, old, new):
    def answer(dialog):
        user.type(old)
        user.press("Tab")
        user.type(new)
        user.press("Return", "Return")

    user.will(answer)
    user.press("Ctrl+H")


def save_as(user, name, *keys):
    user.will(lambda dialog: (user.type(name), user.press(*keys, "Return")))
    user.press("Shift+F9")
    return storage.load(storage.locate(name))


def test_steps_are_saved_and_give_the_same_bytes_in_the_window_and_by_command(
    user, make_file, tmp_path, qtmodeltester
):
    user.start(make_file(SLIPPED), profiles=["oclc-bib"])
    user.will(apply(user), apply(user))
    user.press("Ctrl+Shift+F", "Ctrl+Shift+R")
    replace(user, "1921", "1922")
    user.will(lambda dialog: user.press("Down", "Tab", "Tab", "Down", "Return"), tmp_path / "any.csv")
    user.press("Ctrl+Shift+E")
    task = save_as(user, "Weekly")
    assert task.profiles == ("oclc-bib",)
    assert task.steps == (
        steps.Fixes(),
        steps.Shelflist("090", "070"),
        steps.Replace("070", "1921", "1922"),
        steps.Report("changes", "{name}-changes-made.csv"),
    )

    week = make_file(UNTOUCHED, SLIPPED, SLIPPED, name="week.mrc")
    (tmp_path / "by").mkdir()
    assert cli("run", "Weekly", week, "-o", tmp_path / "by/week.mrc").returncode == 0
    user.window.tabs.open(week)
    user.settle()

    def run(dialog):
        assert not dialog.ok.isEnabled()
        user.press("Return")
        assert [row.cells[2] for row in dialog.steps.rows[1:3]] == [
            "1 record changed, 2 left alone",  # its twin may not take the same number
            "2 records changed, 1 left alone",
        ]
        qtmodeltester.check(dialog.model)
        assert not user.page.file.modified
        assert not (tmp_path / "week-changes-made.csv").exists()
        user.press("Return")

    user.will(run)
    user.press("F9", "Ctrl+Z")
    assert user.page.file.document.unsaved() == []
    user.press("Ctrl+Y", "Ctrl+S")
    assert notations(user.page.file.document.record(1), "090") == ["090 ##$aSF485$b.R63 1921"]
    for name in ("week.mrc", "week-changes-made.csv"):
        assert (tmp_path / name).read_bytes() == (tmp_path / "by" / name).read_bytes()


def test_steps_can_be_ordered_and_one_that_was_undone_is_left_out(user, make_file):
    user.start(make_file(SLIPPED))
    for old, new in (("1921", "1922"), ("R63", "R64"), ("485", "486")):
        replace(user, old, new)
    user.press("Ctrl+Z")
    task = save_as(user, "Two", "Tab", "Alt+Down")
    assert [step.find for step in task.steps] == ["R63", "1921"]


def test_a_name_is_no_path_and_replaces_nothing_unasked(user, make_file):
    user.start(make_file(SLIPPED))
    mine = write_task(storage.tasks_folder() / "Mine.json", REPORT)

    def save(dialog):
        user.type("../Mine")
        assert not dialog.ok.isEnabled()
        dialog.model.item(0).setCheckState(Qt.CheckState.Checked)
        user.press("Return")
        assert "not a plain file name" in dialog.remark.text()
        user.press("Home", "Del", "Del", "Del", "Return", "Esc")

    user.will(save, "Cancel")
    user.press("Shift+F9")
    assert storage.load(mine).steps[0].kind == "report"


def test_a_report_that_is_there_is_replaced_only_if_the_user_says_so(user, make_file, tmp_path):
    user.start(make_file(SLIPPED))
    write_task(storage.tasks_folder() / "t.json", {"do": "fix"}, REPORT)
    (report := tmp_path / "copy-changes.csv").write_text("mine")

    def run(dialog):
        user.press("Return", "Return")
        assert (report.read_text(), user.page.file.modified) == ("mine", False)
        user.press("Return")

    user.will(run, "Cancel", "Replace")
    user.press("F9")
    assert "SF485" in report.read_text("utf-8")


def test_a_faulty_task_is_explained_and_cannot_be_run(user, make_file, tmp_path):
    user.start(make_file(SLIPPED))

    def choose(dialog):
        assert dialog.summary.text().startswith("No task is saved yet.")
        user.press("Space")
        assert "sent.json, step 1: “shell” is not one of" in dialog.summary.text()
        user.press("Return", "Esc")

    user.will(choose, write_task(tmp_path / "sent.json", {"do": "shell"}))
    user.press("F9")
    assert not user.page.file.modified


def test_a_look_up_is_a_step_whose_server_is_named_before_it_is_asked(user, make_file):
    with mock_server(read(book(OCLC, NUMBER))) as server:
        user.start(make_file(book(OCLC)), sources=[server.address], ticked_sources=[server.address])
        user.will(lambda dialog: user.press("Return", "Return"))
        user.press("Ctrl+Shift+J")
        assert save_as(user, "Ask").steps == (steps.Supply((server.address,)),)
        user.window.tabs.open(make_file(book(OCLC), book("035 ##$a(OCoLC)5"), name="week.mrc"))
        user.settle()
        server.requests.clear()

        def run(dialog):
            assert "It asks 127.0.0.1" in dialog.notice.text()
            assert (dialog.show_preview.text(), server.requests) == ("Ask the servers and preview", [])
            user.press("Return")
            assert server.requests
            user.press("Return")

        user.will(run)
        user.press("F9")
    assert user.fields("070") == [NUMBER]


def test_a_look_up_that_finds_nothing_leads_to_a_proposal(user, make_file):
    source = str(make_file(iso("245 10$aOaks"), name="source.mrc"))
    user.start(
        make_file(volume("8"), volume("7", "$aSD11$b.A2 no.7")), sources=[source], ticked_sources=[source]
    )

    user.will(lambda dialog: user.press("Return", "Return"))
    user.press("Ctrl+J", "Return")
    assert user.fields() == ["070 ##$aSD11$b.A2 no.8"]
