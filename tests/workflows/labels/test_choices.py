"""Labels as a library already makes them."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marcedit_cn.errors import InputError
from marcedit_cn.rules.checker import Checker
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.workflows.labels.barcodes import read_barcodes
from marcedit_cn.workflows.labels.breaks import choices_from_example, joined, pieces_of
from marcedit_cn.workflows.labels.list_labels import read_numbers, typed_labels
from marcedit_cn.workflows.labels.options import Content, LabelOptions
from marcedit_cn.workflows.spreadsheets.reader import NoColumnError
from tests.records import ROOT, cli
from tests.workflows.labels.test_labels import texts

RELEASES = ROOT / "tests" / "releases"


@pytest.mark.parametrize(
    ("example", "notation", "text"),
    [
        ("E179.5 / .G76", "050 00$aQA76.73$b.P98 2019", "QA76.73|.P98|2019"),
        ("E179.5 / .G76", "070 0#$aaSF485$b.R63", "aSF485|.R63"),
        ("E179.5 / .G76", "092 ##$a641.5$bRAY", "641.5|RAY"),
        ("E / 179 / .5 / .G76 B3 / 1999", "852 0#$hPN6084.3.F8$iO54 1966", "PN|6084|.3|.F8 O54|1966"),
        ("E179.5.G76 / 1999", "050 00$aS21$b.A1 1950", "S21.A1|1950"),
        ("E179 / .G76 1999 v.2", "952 ##$oREF S21 .A1 1950$h3", "REF|S21|.A1 1950 v.3"),
        ("641 / .5 RAY", "092 ##$a636.5/083$bROB", "636|.5083 ROB"),
        ("CA/CE / 84 b / MUKE", "952 ##$oGB/LN 12 c ABCD 1999", "GB/LN|12 c|ABCD|1999"),
        ("A 13 / .80: / R 31/994", "086 0#$aI 19.3:B 2/990", "I 19|.3:|B 2/990"),
        ("nlm=WB 18 / M489", "060 00$aWE 258$bO61", "WE 258|O61"),
    ],
)
def test_lines_break_as_in_the_librarys_example(example, notation, text):
    assert texts(notation, profiles=("koha",), breaks=choices_from_example(example)) == [text]


@pytest.mark.parametrize("example", ["dewey=641.59/ / 45 RAY", " "])
def test_an_example_that_cannot_be_followed_is_refused(example):
    with pytest.raises(InputError, match="cannot be followed"):
        choices_from_example(example)


@given(
    st.sampled_from([*SCHEMES]),
    st.lists(st.sampled_from([*"QA76.5 :/\x1f", " .R63", " v.2", " 1999", "641", "A 13"])).map("".join),
    st.lists(
        st.tuples(st.sampled_from("+-"), st.sampled_from(["class", "decimal", "cutter", "date", "slash"]))
    ),
)
def test_a_choice_of_breaks_changes_no_character(scheme, text, choices):
    usual = [line for line in SCHEMES[scheme].label_lines(text) if line]
    chosen = joined(pieces_of(scheme, text, tuple(f"{scheme}{sign}{joint}" for sign, joint in choices)))
    assert "".join(chosen).replace(" ", "") == "".join(usual).replace(" ", "")
    assert joined(pieces_of(scheme, text)) == usual


@pytest.mark.parametrize(
    ("notation", "parts", "text"),
    [
        ("852 0#$bMain$cRef$hS21", ("prefix", "number"), "REF|DESK|S|21"),
        ("852 0#$bMain$cstacks$hS21", ("prefix", "number"), "S|21"),
        ("852 0#$bMain$cjuv$kJ$hS21", ("prefix", "number"), "J|S|21"),
        ("852 0#$bMain$cref$hS21", ("number", "location"), "S|21|REF|DESK"),
        ("852 0#$bEast$cstacks$hS21", ("number", "location"), "EAST BR.|S|21|stacks"),
    ],
)
def test_words_are_printed_for_a_locations_code(notation, parts, text):
    assert texts(notation, parts=parts, location_words="ref=REF / DESK\njuv=J\neast=EAST BR.") == [text]


def test_a_typed_list():
    lines = [
        "REF QA76.9 .R63 v.2",
        "",
        "HCl06\t.U53",
        "E179.5 .G76",
        "CA/CE / 84 b / MUKE",
        "FIC SMITH",
        "S21 .A1",
    ]
    labels, (skipped,) = typed_labels([*lines, "#N/A"], Content(), Checker())
    assert [(label.record, "|".join(label.lines)) for label in labels] == [
        (0, "REF|QA|76.9|.R63|v.2"),
        (2, "HCl06|.U53"),
        (3, "E|179.5|.G76"),
        (4, "CA/CE|84 b|MUKE"),
        (5, "FIC|SMITH"),
        (6, "S|21|.A1"),
    ]
    assert [label.record for label in labels if label.doubts] == [2]
    assert skipped == (7, "", "“#N/A” is a spreadsheet's error.")


@pytest.mark.parametrize(
    ("data", "column"),
    [
        (b"S21 .A1 v.1, no.2\r\n\r\n641.5 RAY\r\n\x1a", ""),
        (b'"S21 .A1 v.1, no.2",,\n,,\n641.5 RAY,,\n', ""),
        (b"S21\t.A1\tv.1, no.2\n641.5\tRAY\n", ""),
        ("Chariot\nTitre;Cote\nÉté;S21 .A1 v.1, no.2\nX;641.5 RAY\n".encode("cp1252"), ""),
        ("Call Number\tSpine\nx\tS21 .A1 v.1, no.2\ny\t641.5 RAY".encode("utf-16"), "spine"),
    ],
)
def test_a_file_of_numbers(data, column):
    assert [*filter(None, read_numbers(data, "f", column))] == ["S21 .A1 v.1, no.2", "641.5 RAY"]


def test_a_table_with_no_known_heading_gives_its_headings():
    with pytest.raises(NoColumnError) as caught:
        read_numbers(b"Title,Spine\nFarms,S21 .A1\n", "f")
    assert caught.value.headings == ["Title", "Spine"]


def test_barcode_comes_before_item_id(tmp_path):
    (path := tmp_path / "alma.csv").write_bytes(b"Item ID,Barcode\n2312,391\n2313,392\n")
    assert read_barcodes(path) == ["391", "392"]


def test_the_new_options_go_through_json():
    options = LabelOptions(
        Content(breaks=("lc-class",), location_words="a b=C / D\ne=", skip_lost=True, organization="U X")
    )
    assert LabelOptions.from_settings(json.loads(json.dumps(options.to_settings())), strict=True) == options


def test_version_1_of_the_options_is_read_whole():
    stored = json.loads((RELEASES / "labels-1" / "options.json").read_bytes())
    options = LabelOptions.from_settings(stored, strict=True)
    assert options.to_settings().items() >= (stored | {"version": "2"}).items()
    assert texts("852 0#$cRef$hQA76.73$t1", **vars(options.content)) == ["Ref|QA|76|.73|ex. 1"]
    assert options.stock.unreachable.top > 5.7


def test_a_layout_of_version_2_gives_the_rows_that_it_gave():
    folder = RELEASES / "profile-2"
    result = cli("labels", folder / "export.mrk", "--profile", folder / "items.json", "--format", "jsonl")
    assert result.stdout.splitlines() == (folder / "labels.jsonl").read_text(encoding="utf-8").splitlines()
