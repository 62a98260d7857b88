"""What a release stored must open whole in every later one.

Two commits were released as 1.0.0. The first, 46e6092, wrote releases/1.0.0. Release 1.1.0 wrote 15316db,
in a window that was killed after two saves. The second 1.0.0, fca7e21, wrote the other folders.
The records, ours.json and items.json were made for them to read.
Never change these files: add a folder for each new release.
"""

import json
import shutil
from dataclasses import asdict

import pytest

from marcedit_cn.document import recovery
from marcedit_cn.document.document import Document
from marcedit_cn.document.settings import Settings, change_dismissed, load_dismissed
from marcedit_cn.rules import RULES
from marcedit_cn.rules.checker import Checker, Practice, dismissal, load_profile
from marcedit_cn.workflows.checks.local_practice import accepted
from marcedit_cn.workflows.labels.options import LabelOptions
from marcedit_cn.workflows.tasks import storage
from tests.records import ROOT, cli, decoded, read_all

STORED = ROOT / "tests" / "releases" / "1.0.0"
SECOND, THIRD = STORED.with_name("fca7e21"), STORED.with_name("15316db")


@pytest.fixture
def first(home):
    return shutil.copytree(STORED, home / "config")


@pytest.fixture
def second(home):
    return shutil.copytree(SECOND / "config", home / "config")


@pytest.fixture
def third(home):
    return shutil.copytree(THIRD / "config", home / "config")


@pytest.mark.parametrize("release", ["first", "second", "third"])
def test_every_setting_is_read_and_outlives_a_save(release, request):
    stored = json.loads((request.getfixturevalue(release) / "settings.json").read_bytes())
    del stored["version"]
    settings = Settings.load()
    assert {name: asdict(settings)[name] for name in stored} == stored
    settings.zoom = 130
    settings.save()
    assert {name: asdict(Settings.load())[name] for name in stored} == stored | {"zoom": 130}


def test_the_rules_that_were_turned_off_still_exist(first):
    assert set(Settings.load().rules_off) <= RULES.keys()


def test_dismissed_findings_stay_dismissed(first):
    def slips(checker):
        records = read_all(STORED / "copy.mrc")
        return [sum(each.is_problem for each in checker.check(record)) for record in records]

    change_dismissed({("another", "rule", "field")}, set())
    before, after = slips(Checker()), slips(Checker(Practice(dismissed=load_dismissed())))
    assert [old - new for old, new in zip(before, after, strict=True)] == [1, 1, 0, 0]


def test_the_journal_gives_the_file_that_the_release_would_have_saved(tmp_path):
    path, edits = recovery.read_journal(STORED / "journal.jsonl")
    document = Document(STORED / path.name)
    placed, lost = recovery.place(document, edits)
    document.apply(placed)
    document.save(tmp_path / "saved.mrc")
    assert (sorted(placed), lost) == ([2, 3], [])
    assert (tmp_path / "saved.mrc").read_bytes() == (STORED / "recovered.mrc").read_bytes()


def test_a_local_profile_finds_what_it_found():
    def places(lines):
        keys = ("record", "tag", "subfield", "severity", "rule")
        return {tuple(map(json.loads(line).get, keys)) for line in lines.splitlines()}

    result = cli("check", STORED / "local.mrk", "--profile", STORED / "ours.json", "--format", "jsonl")
    assert places(result.stdout) == places((STORED / "local-findings.jsonl").read_text(encoding="utf-8"))


def test_a_local_profile_keeps_what_gives_no_finding():
    profile = load_profile(str(STORED / "ours.json"))
    ours = profile.fields["949"]
    assert ("051" in profile.fields, profile.full_levels, ours.prefixes) == (False, " I", ("Folio", "Ref"))
    assert (ours.subfields["i"].constant, ours.subfields["a"].standard) == ("Barcode:", ("M", "A"))
    assert ours.indicators[0].codes["2"].deprecated


def test_the_label_stock_is_read(first):
    options = LabelOptions.from_settings(Settings.load().labels, strict=True)
    stock, lettering = options.stock, options.lettering
    measures = (stock.width, stock.height, lettering.points, stock.left, stock.top, stock.across, stock.down)
    assert (stock.paper, measures) == ("a4", (30, 42, 9, 10, 14, 2, 1))
    assert len(stock.places()) == 36


def test_no_field_whose_problems_were_all_dismissed_has_one_again(second):
    def fields_with_problems(checker):
        records = read_all(SECOND / "copy.mrk")
        found = (dismissal(record, each) for record in records for each in checker.check(record, hints=False))
        return {(record, field) for record, _rule, field in found}

    settled = {(record, field) for record, _rule, field in load_dismissed()}
    assert len(settled & fields_with_problems(Checker())) >= 10
    assert settled & fields_with_problems(Checker(Practice(dismissed=load_dismissed()))) == set()


@pytest.mark.parametrize(
    "habit", ["050 #4$a5490", "090 ##$aSF485 $b.R63", "070 0#$aS591,5$b.S65", "070 0#$aSF485$bR63"]
)
def test_an_accepted_habit_stays_accepted(second, habit):
    practice = Practice((str(second / "profiles" / "marc21-bib-accepted.json"),))
    assert Checker().check(decoded(habit), hints=False)
    assert Checker(practice).check(decoded(habit), hints=False) == []
    assert len(accepted(practice)) == 5


def test_a_task_with_every_kind_of_step_is_saved_as_it_was(second):
    written = (path := second / "tasks" / "Every step.json").read_bytes()
    task = storage.load(path)
    path.unlink()
    storage.save(task)
    assert (len({step.kind for step in task.steps}), path.read_bytes()) == (10, written)


def test_a_layout_of_format_3_gives_the_labels_that_it_gave():
    layout = THIRD / "config" / "profiles" / "layout-our-items.json"
    result = cli("labels", THIRD / "copy.mrc", "--profile", layout, "--format", "jsonl")
    assert result.stdout == (THIRD / "labels.jsonl").read_text(encoding="utf-8")


def test_label_options_of_version_2_are_read(third):
    content = LabelOptions.from_settings(Settings.load().labels, strict=True).content
    assert (content.tags, content.breaks, content.words_by_code) == (
        ("090", "070"),
        ("lc-class",),
        {"ref": "REF"},
    )
    assert (content.skip_lost, content.organization) == (True, "XX")


def test_a_task_of_version_2_keeps_its_filter(third, tmp_path):
    result = cli("run", third / "tasks" / "Filtered.json", THIRD / "first.mrc", "-o", tmp_path / "out.mrc")
    numbers = [each.first("070").get("a") for each in read_all(tmp_path / "out.mrc")]
    assert (result.returncode, numbers) == (0, ["SF485", "SB363", "SD373"])
    assert "SD373" in next(tmp_path.glob("*-changes.csv")).read_text(encoding="utf-8-sig")
