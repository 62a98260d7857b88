"""A doubt shows its grounds, and they are the ones that it was judged by."""

import csv
import io
import json
import re
from math import prod

import pytest

from marcedit_cn import i18n
from marcedit_cn.rules import by_eye
from marcedit_cn.rules.checker import Checker
from marcedit_cn.rules.evidence.clues import CLUES
from marcedit_cn.rules.evidence.grounds import factor_in_words, verdict
from marcedit_cn.rules.registry import Ground
from tests.records import ROOT, cli, decoded, iso
from tests.rules.test_evidence import BOOK, DOUBTS, SLIPS, as_typed, on_first

WEIGHED = [case for case in SLIPS + DOUBTS if case[2].endswith("-mismatch")]
SWAPPED_DATE = ("070 0#$aSF485$b.R63 1997", BOOK)


def odds(finding):
    return prod(ground.factor for ground in finding.clues)


@pytest.mark.parametrize("case", WEIGHED, ids=lambda case: case[0])
def test_the_factors_come_to_the_odds_that_set_the_severity(case):
    notation, _right, _rule, *evidence = case
    [imported], [typed] = on_first(notation, *evidence), as_typed(notation, *evidence)
    assert odds(typed) == pytest.approx(odds(imported) * by_eye.ODDS_IN_TYPING / by_eye.ODDS_IN_COPY)
    assert odds(imported) >= by_eye.FOR_A_HINT
    is_held_back = "only a hint" in imported.clues[-1].words
    assert imported.is_problem == (odds(imported) >= by_eye.FOR_A_WARNING and not is_held_back)


def test_the_clues_name_the_witness_the_slip_and_its_place():
    [finding] = on_first(*SWAPPED_DATE)
    assert [ground.words for ground in finding.clues] == [
        "Very few numbers that come with a record are wrong.",
        "“SF485.R63 1979” agrees with the year of publication.",
        "The slip would be two characters swapped.",
        "It would be in an early digit of the date.",
    ]


def test_a_contradiction_that_no_slip_explains_has_clues_too():
    [nal], [lc] = on_first("070 0#$aSF485$b.R63 2005", BOOK), on_first("050 00$aSF485$b.R63 2005", BOOK)
    assert (nal.severity, lc.severity) == ("warning", "hint")
    assert lc.clues[:-1] == nal.clues
    assert "schedules" in lc.clues[-1].words


def test_a_fault_of_form_is_not_a_doubt():
    [finding] = Checker().check(decoded("070 0#$aHCl06$b.U53"))
    assert finding.clues == ()


@pytest.mark.parametrize("language", ["en", "fr"])
def test_every_clue_is_a_whole_sentence(language):
    i18n.set_language(language)
    names = ("meant", "count", "subject", "tag", "number", "cutter", "entry", "place")
    sentences = [clue.in_words(dict.fromkeys(names, "X")) for clue in CLUES.values()]
    assert [text for text in sentences if not re.fullmatch(r"[A-Z“«][^{}]+\.", text)] == []


def test_factors_are_shown_without_fractions_of_one():
    shown = [factor_in_words(factor) for factor in (34.1, 2.36, 0.999, 0.05, 0.3, 12_345)]
    assert shown == ["× 34", "× 2.4", "× 1", "÷ 20", "÷ 3.3", "× 12,000"]
    assert verdict([Ground("", 0.01), Ground("", 500)]).endswith("5 to 1 that the number is wrong.")
    assert verdict([Ground("", 0.01), Ground("", 50)]).endswith("2 to 1 that the number is right.")
    i18n.set_language("fr")
    assert factor_in_words(2.36) == "× 2,4"


@pytest.mark.parametrize("scope", [(), ("--shelf",)])
def test_the_command_lists_the_clues_only_when_asked(make_file, scope):
    path = make_file(iso(*SWAPPED_DATE), iso("070 0#$aHCl06$b.U53"))
    doubt, fault = map(json.loads, cli("check", path, *scope, "--why", "--format=jsonl").stdout.splitlines())
    [finding] = on_first(*SWAPPED_DATE)
    assert [clue["clue"] for clue in doubt["clues"]] == [ground.words for ground in finding.clues]
    assert prod(clue["factor"] for clue in doubt["clues"]) == pytest.approx(odds(finding), rel=0.02)
    assert fault["clues"] == []
    assert "clues" not in cli("check", path, *scope, "--format=jsonl").stdout


def test_text_and_tables_have_the_clues_for_a_person(make_file):
    path = make_file(iso(*SWAPPED_DATE))
    first, *clues, last = cli("check", path, "--why").stdout.splitlines()
    assert [first] == cli("check", path).stdout.splitlines()
    assert clues[0].split(None, 2) == ["÷", "100", "Very few numbers that come with a record are wrong."]
    assert last.endswith("to 1 that the number is wrong.")
    [row] = csv.DictReader(io.StringIO(cli("check", path, "--why", "--format=csv").stdout))
    assert row["clues"].split(" | ") == [" ".join(line.split()) for line in (*clues, last)]


def test_the_manual_lists_every_figure_that_is_set_by_eye():
    manual = (ROOT / "docs" / "reference" / "rules.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `([A-Z_]+)` \| ([\d.]+)(?:/(\d+))? \|", manual, re.MULTILINE)
    listed = {name: float(above) / int(below or 1) for name, above, below in rows}
    assert listed == {name: value for name, value in vars(by_eye).items() if name.isupper()}


def test_the_manuals_examples_of_evidence_are_found():
    manual = (ROOT / "docs" / "reference" / "rules.md").read_text(encoding="utf-8")
    examples = re.findall(r"^\| [^`|]+ \| `([a-z]+-mismatch)` \| (.+) \|$", manual, re.MULTILINE)
    found = [
        [finding.rule for finding in as_typed(*re.findall("`(.+?)`", fields))] for _rule, fields in examples
    ]
    assert len(examples) == 6
    assert found == [[rule] for rule, _fields in examples]
