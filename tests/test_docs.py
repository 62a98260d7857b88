import doctest
import re
import subprocess
import sys

import pymarc
import pytest

import marcedit_cn
from docs import generate
from marcedit_cn.rules.checker import Checker, Practice
from tests.records import ROOT, decoded, iso

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_api_examples_run():
    results = doctest.testfile(
        str(ROOT / "docs" / "reference" / "python.md"), module_relative=False, encoding="utf-8"
    )
    assert (results.failed, results.attempted > 10) == (0, True)


def test_the_public_names_are_those_documented():
    page = (ROOT / "docs" / "reference" / "python.md").read_text(encoding="utf-8")
    assert all(getattr(marcedit_cn, name) and name in page for name in marcedit_cn.__all__)


def test_the_api_imports_no_qt():
    code = "import sys; from marcedit_cn import *; sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


@pytest.mark.parametrize("to_unicode", [True, False])
def test_the_api_leaves_its_argument_and_other_fields_alone(to_unicode):
    data = iso("070 0#$aSF485 ", "500 ##$aCafé")
    record = pymarc.Record(data, to_unicode=to_unicode)
    assert marcedit_cn.fix_record(record).as_marc() == iso("070 0#$aSF485", "500 ##$aCafé")
    assert record.as_marc() == data
    with pytest.raises(ValueError, match="no-such"):
        marcedit_cn.fix_record(record, rules=["no-such"])


def test_the_example_profile_does_what_it_says(tmp_path):
    page = (ROOT / "docs" / "reference" / "profiles.md").read_text(encoding="utf-8")
    (path := tmp_path / "ours.json").write_text(re.search(r"```json\n(.*?)```", page, re.DOTALL)[1])
    findings = Checker(Practice((str(path),))).check(
        decoded("070 0#$a1$bAg84M No.5", "949 ##$aRef SF485$bR63")
    )
    assert [(each.rule, each.severity) for each in findings] == [
        ("missing-field", "error"),
        ("cutter-period", "error"),
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_generated_tables_are_current(page):
    text = page.read_text(encoding="utf-8")
    assert text == generate.regenerated(text), "Run python -m docs.generate"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
