import json
import os
import subprocess
import sys

import pytest

from tests.cups import measured, needs_poppler
from tests.records import FIXED, ROOT, cli, iso


@pytest.fixture
def path(make_file):
    return make_file(
        iso("050 00$aSF485$b.R63", "852 0#$hSF485$i.R63$p0391", "852 0#$hSF485$i.R63$t2$p0392", number="r1"),
        iso("050 00$aISSN RECORD", number="r2"),
        iso("050 00$aS21", "070 0#$a1$bAg84M", number="r3"),
        b"00099nam a22 cut short",
    )


def test_jsonl_has_a_row_for_each_copy_and_the_rest_are_named(path):
    result = cli("labels", path, "--format", "jsonl")
    assert [json.loads(line) for line in result.stdout.splitlines()] == [
        {"record": 1, "id": "r1", "tag": "852", "barcode": "0391", "lines": ["SF", "485", ".R63"]},
        {"record": 1, "id": "r1", "tag": "852", "barcode": "0392", "lines": ["SF", "485", ".R63", "c.2"]},
        {"record": 3, "id": "r3", "tag": "070", "barcode": None, "lines": ["1", "Ag84M"]},
    ]
    status, damaged, summary = result.stderr.splitlines()
    assert ("record 2" in status, "ISSN RECORD" in status) == (True, True)
    assert ("record 4" in damaged, "cut short" in damaged) == (True, True)
    assert (summary, result.returncode) == (f"{path}: 3 labels, 2 skipped", 0)


@pytest.mark.parametrize(
    ("options", "text"),
    [
        (["--tag", "070"], "1\nAg84M\n\n"),
        (["--order", "lc", "--parts", "number"], "SF\n485\n.R63\n\n" * 2 + "S\n21\n\n"),
    ],
)
def test_text(path, options, text):
    assert cli("labels", path, *options).stdout == text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_list_of_barcodes(path, tmp_path, encoding):
    (scans := tmp_path / "scans.txt").write_text("392\r\n777\r\n0391\r\n", encoding)
    result = cli("labels", path, "--barcodes", scans, "--format", "jsonl")
    assert [json.loads(line)["barcode"] for line in result.stdout.splitlines()] == ["0392", "0391"]
    assert ("No label for 777" in result.stderr, "ISSN" in result.stderr) == (True, False)


def test_text_imports_no_qt(path):
    code = "import sys; from marcedit_cn.cli.main import main; sys.exit(main() or 'PySide6' in sys.modules)"
    result = subprocess.run([sys.executable, "-c", code, "labels", path], cwd=ROOT, capture_output=True)
    assert (result.returncode, b"Ag84M" in result.stdout) == (0, True)


@needs_poppler
@pytest.mark.parametrize("platform", [{}, {"QT_QPA_PLATFORM": "xcb"}])
def test_a_pdf_needs_no_display(path, tmp_path, platform):
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    bare = {name: value for name, value in os.environ.items() if name not in unset} | platform
    result = cli("labels", path, "-o", tmp_path / "a.pdf", "--stock", "avery-5160", "--start", "29", env=bare)
    first, second = measured(tmp_path / "a.pdf")
    assert (result.returncode, result.stdout, len(result.stderr.splitlines())) == (0, "", 3)
    assert (first.size, second.words) == (pytest.approx((215.9, 279.4), abs=0.2), ["1", "Ag84M"])
    assert first.ink[:2] == pytest.approx((76.3, 243.6), abs=0.5)


@pytest.mark.skipif(sys.platform != "linux", reason="only fontconfig can be told to have no fonts")
def test_a_machine_with_no_fonts_gets_a_message_and_no_blank_labels(path, tmp_path):
    (fonts := tmp_path / "fonts.conf").write_text(f"<fontconfig><cachedir>{tmp_path}</cachedir></fontconfig>")
    result = cli("labels", path, "-o", tmp_path / "a.pdf", env=os.environ | {"FONTCONFIG_FILE": str(fonts)})
    assert (result.returncode, "No font" in result.stderr, (tmp_path / "a.pdf").exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["-o", "{path}"], "not the name of a PDF"),
        (["-o", "{path}.pdf", "--tag", "096"], "no labels"),
        (["-o", "{path}/no/a.pdf"], "a.pdf"),
        (["--tag", "50"], "three characters"),
        (["--start", "0"], "from 1 to 1"),
        (["--set", "width=2"], "from 8 to 200"),
        (["--parts", "copy"], "must include"),
        (["--barcodes", "{path}.txt"], "no such file"),
    ],
)
def test_mistakes_are_named_and_nothing_is_written(path, options, cause):
    before = path.read_bytes()
    result = cli("labels", path, *(option.format(path=path) for option in options))
    assert (result.returncode, cause in result.stderr.splitlines()[-1]) == (2, True), result.stderr
    assert (path.read_bytes(), list(path.parent.glob("*.pdf"))) == (before, [])


def test_a_layout_is_suggested_and_not_assumed(make_file):
    result = cli("labels", make_file(iso("050 00$aS21", "999 ##$aSF485 .R63$wLC$i391")))
    assert (result.stdout, "--profile symphony" in result.stderr) == ("S\n21\n\n", True)


def test_notices_go_to_standard_error_and_leave_the_rows_alone(make_file):
    path = make_file(iso("852 0#$bref$hHCl06$i.U53$jPPA$p1"), iso("852 0#$hS21$i.A1", "876 ##$p2$jlost"))
    result = cli("labels", path, "--skip-lost", "--location", "ref=REF", "--breaks", "E179 / .G76")
    left_out, problem, lost, summary = result.stderr.splitlines()
    assert ("“PPA”" in left_out, "HC106" in problem, "is lost" in lost) == (True, True, True)
    assert (result.stdout, summary) == (
        "REF\nHCl06\n.U53\n\n",
        f"{path}: 1 label, 1 skipped, 1 with a notice",
    )


def test_a_list_and_a_column(tmp_path):
    (table := tmp_path / "new.csv").write_text("Title,Spine\nFarms,S21 .A1\nHens,HCl06 .U53\n", "utf-8")
    result = cli("labels", table, "--column", "Spine", "--scheme", "lc", "--format", "jsonl")
    first = {"record": 2, "id": None, "tag": None, "barcode": None, "lines": ["S", "21", ".A1"]}
    assert (json.loads(result.stdout.splitlines()[0]), "line 3" in result.stderr) == (first, True)
    assert cli("labels", "-", "--list", input="641.5 RAY\n").stdout == "641.5\nRAY\n\n"
    assert "“Title”, “Spine”" in cli("labels", table, "--list").stderr


def test_a_well_formed_number_is_weighed_only_for_a_pdf_or_a_list_of_barcodes(make_file, tmp_path):
    path = make_file(
        iso("852 0#$hS21$i.A1 1995$p1", "008 " + FIXED.replace("nuuuu", "s1959"), "260 ##$c1959")
    )
    (scans := tmp_path / "scans.txt").write_text("1", "utf-8")
    assert ["1959" in cli("labels", path, *more).stderr for more in ([], ["--barcodes", scans])] == [
        False,
        True,
    ]
