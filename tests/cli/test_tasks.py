import json
import shutil

import pytest

from marcedit_cn.cli.main import main
from marcedit_cn.errors import InputError
from marcedit_cn.rules.checker import Checker
from marcedit_cn.rules.habits import kind_of
from marcedit_cn.workflows.batch.operations import FixHabit
from marcedit_cn.workflows.tasks import steps, storage
from marcedit_cn.workflows.tasks.task import Task
from tests.records import ROOT, cli, iso, notations, read_all
from tests.systems import needs_symlinks
from tests.workflows.supply.mock import mock_server
from tests.workflows.supply.test_matching import NUMBER, OCLC, book
from tests.workflows.supply.test_sru import read

SLIPPED, UNTOUCHED = iso("070 0#$aaSF485 $b.R63 1921"), iso("500 ##$aCafé", number="t2", encoding="marc-8")
REPORT = {"do": "report", "report": "changes", "file": "{name}-changes.csv"}


def write_task(path, *given, **more):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({"format": "marcedit-cn task", "version": 1, "steps": given} | more))
    return path


@pytest.fixture
def run(tmp_path, make_file, capsys):
    """The status, the output and the messages. OUT is out/week.mrc."""

    def run(*given, records=(SLIPPED, UNTOUCHED), options=(), **more):
        (tmp_path / "out").mkdir(exist_ok=True)
        task = write_task(tmp_path / "sent" / "t.json", *given, **more)
        status = main(
            ["run", str(task), str(make_file(*records)), "-o", str(tmp_path / "out/week.mrc"), *options]
        )
        return status, *capsys.readouterr()

    return run


def written(tmp_path):
    return sorted(path.name for path in (tmp_path / "out").iterdir())


def test_each_step_sees_the_earlier_ones_and_nothing_else_changes(run, tmp_path):
    replace = {"do": "replace", "tag": "090", "find": r"(\d{4})$", "replacement": r"\1b", "pattern": True}
    assert run({"do": "fix"}, REPORT, {"do": "derive", "tag": "090"}, replace)[0] == 0
    assert (tmp_path / "out/week.mrc").read_bytes() == iso(
        "070 0#$aaSF485$b.R63 1921", "090 ##$aSF485$b.R63 1921b"
    ) + UNTOUCHED
    report = (tmp_path / "out/week-changes.csv").read_text("utf-8")
    assert "070 0#$aaSF485$b" in report
    assert "090" not in report


def test_the_fix_of_a_habit_is_a_step(run, tmp_path):
    (finding,) = (each for each in Checker().check(read_all(SLIPPED)[0]) if each.is_problem)
    storage.save(Task(tmp_path / "t.json", (steps.step_for(FixHabit(kind_of(finding))),)))
    assert run(*json.loads((tmp_path / "t.json").read_bytes())["steps"])[0] == 0
    assert (tmp_path / "out/week.mrc").read_bytes() == iso("070 0#$aaSF485$b.R63 1921") + UNTOUCHED


def test_a_report_that_is_made_twice_gets_two_names():
    twice = steps.with_own_files([steps.Report("problems", "{name}.csv")] * 2)
    assert [step.file for step in twice] == ["{name}.csv", "{name}-2.csv"]


def test_a_dry_run_shows_the_changes_and_writes_nothing(run, tmp_path):
    status, out, said = run({"do": "fix"}, REPORT, options=["--dry-run"])
    assert out.splitlines()[:4] == [
        "1. Apply the safe fixes",
        "Record 1 (t1)",
        "- 070 0#$aaSF485 $b.R63 1921",
        "+ 070 0#$aaSF485$b.R63 1921",
    ]
    assert (status, written(tmp_path), said.splitlines()[-1]) == (0, [], "1 record would change.")


def test_what_needs_a_person_is_left_alone(run, tmp_path):
    records = [iso("070 0#$aSF485$b.R63", "090 ##$aQK1$b.A2")]
    assert "0 records changed, 1 left alone" in run({"do": "derive", "tag": "090"}, records=records)[2]
    assert (tmp_path / "out/week.mrc").read_bytes() == records[0]


def test_a_report_is_not_replaced_unasked(run, tmp_path):
    (tmp_path / "out").mkdir()
    (report := tmp_path / "out/week-changes.csv").write_text("mine")
    status, _out, said = run(REPORT)
    assert (status, "--overwrite" in said, report.read_text(), written(tmp_path)) == (
        2,
        True,
        "mine",
        [report.name],
    )
    assert run(REPORT, options=["--overwrite"])[0] == 0
    assert "Before" in report.read_text("utf-8")


@needs_symlinks
def test_a_link_does_not_lead_a_report_out_of_the_folder(run, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/week-changes.csv").symlink_to(tmp_path / "elsewhere.csv")
    assert run(REPORT, options=["--overwrite"])[0] == 2
    assert not (tmp_path / "elsewhere.csv").exists()


@pytest.mark.parametrize(
    "name",
    [
        "../x.csv",
        "..\\x.csv",
        "/x.csv",
        "C:x.csv",
        "a/b.csv",
        ".x.csv",
        "NUL.csv",
        "x.csv ",
        "x.bat",
        "{name}.mrc",
        "x\n.csv",
        "",
    ],
)
def test_a_task_names_only_a_plain_report(tmp_path, name):
    with pytest.raises(InputError, match=r"(?s)t\.json, step 1: .*(plain file name|must end in)"):
        storage.load(write_task(tmp_path / "t.json", REPORT | {"file": name}))


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ({"do": "shell"}, "“shell” is not one of: fix, "),
        ({"do": []}, "is not one of"),
        ("fix", "“do” is missing."),
        ({"do": "fix", "rule": "x"}, "There is no key “rule” here. The keys are: do, only, rules, tags"),
        ({"do": "fix", "rules": "stray-space"}, "“rules” must be a list of texts."),
        ({"do": "fix", "rules": ["stray"]}, "“stray” is not one of"),
        ({"do": "replace", "tag": "070", "find": "a"}, "“replacement” is missing."),
        ({"do": "replace", "tag": "070", "find": "", "replacement": ""}, "“find” is empty."),
        ({"do": "replace", "tag": "070", "find": "(", "replacement": "", "pattern": True}, "has a mistake"),
        ({"do": "delete-field", "tag": 70}, "“tag” must be text"),
        ({"do": "delete-field", "tag": "245"}, "“245” is not a call-number field"),
        ({"do": "add-field", "field": "500 ##$aNote"}, "“500” is not a call-number field"),
        ({"do": "add-field", "field": "INTERNET"}, "Enter the whole field"),
        ({"do": "set-indicator", "tag": "070", "indicator": True, "value": "0"}, "whole number"),
        ({"do": "set-indicator", "tag": "070", "indicator": 1, "value": "\x1e"}, "An indicator is"),
        ({"do": "derive", "tag": "082"}, "“082” is not one of: 090, 050, 852"),
        ({"do": "supply", "sources": []}, "“sources” is empty."),
        ({"do": "supply", "sources": ["gone.mrc"]}, "gone.mrc: There is no such file"),
        ({"do": "supply", "sources": ["a\0"]}, "cannot be used"),
        ({"do": "labels", "options": {"width": "0"}}, "Label option “width”"),
        (REPORT, "An earlier step writes {name}-changes.csv too."),
    ],
)
def test_a_mistake_is_named_with_its_step_and_nothing_is_written(run, tmp_path, step, cause):
    status, _out, said = run(REPORT, step)
    assert (status, written(tmp_path)) == (2, [])
    assert "t.json, step 2: " in said
    assert cause in said


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            '{"format": "marcedit-cn task", "version": 4, "novel": 1}',
            "version 4, and this program reads up to version 3",
        ),
        ('{"format": "marcedit-cn task", "version": "1"}', "“version” must be a whole number"),
        ('{"format": "marcedit-cn task", "version": 1, "steps": []}', "at least one step"),
        (
            '{"format": "marcedit-cn task", "version": 1, "steps": [{"do": "fix", "do": "labels"}]}',
            "step 1: “do” is given twice",
        ),
        ('{\n"format": “marcedit-cn task”}', "line 2, column 11: a curly"),
        ('{"a":' * 100_000, "not a task"),
        ("", "not a task"),
        (SLIPPED.decode(), "not a task"),
    ],
    ids=range(8),
)
def test_a_file_that_is_not_a_sound_task_is_refused(tmp_path, text, cause):
    (path := tmp_path / "t.json").write_text(text, "utf-8")
    with pytest.raises(InputError, match=f"t.json.*{cause}"):
        storage.load(path)


@pytest.mark.parametrize(
    "typed", [r"C:\exports\nal.mrc", r"C:\users\a.mrc", r"C:\temp\nal.mrc", r"\\host\marc"]
)
def test_a_windows_path_with_single_backslashes_is_told_what_to_type(tmp_path, typed):
    path = write_task(tmp_path / "t.json", {"do": "supply", "sources": ["PATH"]})
    text = path.read_text("utf-8")
    path.write_text(text.replace("PATH", typed), "utf-8")
    with pytest.raises(InputError, match=r"t.json.*typed twice, as in C:\\\\exports"):
        storage.load(path)
    path.write_text(text.replace("PATH", typed.replace("\\", "\\\\")), "utf-8")
    assert storage.load(path).steps[0].sources == (typed,)


def test_a_task_with_the_words_of_a_mail_before_it_is_told_so(tmp_path):
    path = write_task(tmp_path / "t.json", {"do": "fix"})
    path.write_bytes(b"Here it is:\n" + path.read_bytes())
    with pytest.raises(InputError, match="line 1, column 1: there is text before the opening brace"):
        storage.load(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_task_may_be_saved_by_notepad(tmp_path, encoding):
    storage.save(task := Task(tmp_path / "t.json", (steps.Replace("070", "é", ""),)))
    task.path.write_text(task.path.read_text("utf-8"), encoding, newline="\r\n")
    assert storage.load(task.path) == task


def test_a_server_is_named_first_and_a_dry_run_does_not_ask_it(run, tmp_path):
    with mock_server(read(book(OCLC, NUMBER))) as server:
        supply = {"do": "supply", "sources": [server.address]}
        status, _out, said = run(supply, records=[book(OCLC)], options=["--dry-run"])
        assert (status, server.requests) == (0, [])
        assert said.startswith("t: It asks 127.0.0.1")
        assert f"+ {NUMBER}" in run(supply, records=[book(OCLC)], options=["--dry-run", "--ask-servers"])[1]
        assert run(supply, records=[book(OCLC)])[0] == 0
    assert notations(read_all(tmp_path / "out/week.mrc")[0], "070") == [NUMBER]


def test_a_later_mistake_is_found_before_a_server_is_asked(run):
    with mock_server(read(book(OCLC, NUMBER))) as server:
        given = {"do": "supply", "sources": [server.address]}, {"do": "delete-field", "tag": "70"}
        assert (run(*given, records=[book(OCLC)])[0], server.requests) == (2, [])


def test_a_windows_share_counts_as_a_server(tmp_path):
    task = Task(tmp_path, (steps.Supply((r"\\one\marc\a.mrc", "b.mrc")),), shelf_list="//two/marc/list.mrc")
    assert task.servers == [r"\\two\marc", r"\\one\marc"]


def test_the_profiles_are_the_tasks_own(run, tmp_path, home):
    off = {"class": "severity", "rule": "stray-space", "severity": "off"}
    assert "“ours.json” is neither beside the task nor in" in run({"do": "fix"}, profiles=["ours.json"])[2]
    (home / "config/profiles").mkdir(parents=True)
    profile = {"fields": {}, "rules": [{"class": "extends", "profile": "marc21-bib"}, off]}
    (home / "config/profiles/ours.json").write_text(json.dumps(profile))
    assert "Changed 0 records" in run({"do": "fix"}, profiles=["ours.json"])[2]
    assert "Changed 0 records" in run({"do": "fix"}, rules_off=["stray-space"])[2]
    assert "Changed 1 record" in run({"do": "fix"})[2]


def test_a_fix_that_compares_records_sees_the_librarys_list(run, tmp_path):
    def volume(n, mark):
        return iso(f"070 0#$aA99.9$b{mark} no.{n}", f"245 10$aPart {n}", f"830 #0$aNotes ;$v{n}")

    (tmp_path / "sent").mkdir()
    (tmp_path / "sent/list.mrc").write_bytes(b"".join(volume(n, "F7622Uf") for n in range(1, 12)))
    fix = {"do": "fix", "rules": ["sibling-mismatch"]}
    assert run(fix, records=[volume(20, "F762Uf")], shelf_list="list.mrc")[0] == 0
    assert (tmp_path / "out/week.mrc").read_bytes() == volume(20, "F7622Uf")


def test_a_task_of_version_1_runs_by_its_name(tmp_path, make_file, home):
    """The file was saved from the window."""
    (home / "config/tasks").mkdir(parents=True)
    task = shutil.copy(ROOT / "tests/releases/task-1/Weekly load.json", home / "config/tasks")
    assert len({step.kind for step in storage.load(storage.locate("Weekly load")).steps}) == 8, task
    done = cli("run", "Weekly load", make_file(SLIPPED + iso("099 ##$aOLD")), "-o", tmp_path / "new.mrk")
    assert done.returncode == 0, done.stderr
    assert [notations(each, "070", "090", "099") for each in read_all(tmp_path / "new.mrk")] == [
        ["070 ##$aaSF485$b.R63 1922", "090 ##$aSF485$b.R63 1922", "099 ##$aINTERNET"],
        ["099 ##$aINTERNET"],
    ]
    assert (tmp_path / "new-labels.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "new-problems.xlsx").read_bytes().startswith(b"PK")
