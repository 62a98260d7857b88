"""What a release stored must open whole in every later one.

The files in releases/1.0.0 were written by that release, from its window and its `check`. ours.json and
local.mrk were written for it to read. Never change them: add a folder for each new release.
"""

import json
import shutil
from dataclasses import asdict

import pytest

from marcedit_cn.document import recovery
from marcedit_cn.document.document import Document
from marcedit_cn.document.settings import Settings, change_dismissed, load_dismissed
from marcedit_cn.rules import RULES
from marcedit_cn.rules.checker import Checker, Practice, load_profile
from marcedit_cn.workflows.labels.options import LabelOptions
from tests.records import ROOT, cli, read_all

STORED = ROOT / "tests" / "releases" / "1.0.0"


@pytest.fixture(autouse=True)
def config(home):
    (home / "config").mkdir(parents=True)
    for name in ("settings.json", "dismissed.json"):
        shutil.copy(STORED / name, home / "config")


def test_every_setting_is_read_and_outlives_a_save():
    stored = json.loads((STORED / "settings.json").read_bytes())
    del stored["version"]
    settings = Settings.load()
    assert {name: asdict(settings)[name] for name in stored} == stored
    settings.zoom = 130
    settings.save()
    assert {name: asdict(Settings.load())[name] for name in stored} == stored | {"zoom": 130}


def test_the_rules_that_were_turned_off_still_exist():
    assert set(Settings.load().rules_off) <= RULES.keys()


def test_dismissed_findings_stay_dismissed():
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


def test_the_label_stock_is_read():
    options = LabelOptions.from_settings(Settings.load().labels, strict=True)
    stock, lettering = options.stock, options.lettering
    measures = (stock.width, stock.height, lettering.points, stock.left, stock.top, stock.across, stock.down)
    assert (stock.paper, measures) == ("a4", (30, 42, 9, 10, 14, 2, 1))
    assert len(stock.places()) == 36
