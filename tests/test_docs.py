import doctest
import re
import subprocess
import sys

import pymarc
import pytest

import marcedit_cn
from docs import generate
from marcedit_cn.rules.checker import Checker, Practice
from marcedit_cn.ui.window.menus import all_commands
from tests.messages import all_messages
from tests.records import ROOT, decoded, iso

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GUIDE = [page for page in PAGES if page.parent.name == "guide"]
FOLDERS = "docs", "marcedit_cn", "packaging", "resources", "tests"
PATHS = [path.as_posix() for folder in FOLDERS for path in (ROOT / folder).rglob("*")]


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


@pytest.fixture(scope="module")
def controls():
    """The window's texts, without their accelerators or what they fill in."""
    return {re.sub(r"&|:$|:? ?\(?\{.*", "", text) for text in all_messages()}


@pytest.mark.parametrize("page", GUIDE, ids=lambda page: page.name)
def test_the_guide_names_only_what_the_window_has(page, controls):
    text = " ".join(page.read_text(encoding="utf-8").split())
    keys = {key for _menu, command in all_commands() for key in command.keys.split("; ")}
    assert set(re.findall(r"\*\*(.+?)\*\*", text)) - controls == set()
    assert set(re.findall(r"\b(?:Ctrl|Alt)\+(?:Shift\+)?(?:\w+|\.)|\bF\d\b", text)) - keys == set()
    assert "](../images/" in text


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_files_that_a_page_names_exist(page):
    text = page.read_text(encoding="utf-8")
    named = re.findall(r"[` ]((?:\w+/)*\w+\.py|(?:resources|tests)/[\w/.-]+)`", text)
    assert [name for name in named if not any(path.endswith(f"/{name}") for path in PATHS)] == []


def test_every_generated_table_is_on_one_page():
    used = re.findall(r"<!-- generated: (\w+)", "".join(page.read_text(encoding="utf-8") for page in PAGES))
    assert sorted(used) == sorted(table.__name__ for table in generate.TABLES)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_text_is_drawn_as_a_row_of_the_table_before_it(page):
    assert re.findall(r"(?m)^\|.*\|\n([^|\n].*)", page.read_text(encoding="utf-8")) == []
