import csv
import json
from zipfile import ZipFile

import pytest

from marcedit_cn.cli.main import main
from tests.records import iso, notations, read_all

ITEM = "952 ##$2lcc$aMAIN$bMAIN$cGEN$hv.2$o{} .R63$p0031$yBK$977"
SAME, NOTED = iso("070 0#$aA1", number="b"), iso("070 0#$aB1", "500 ##$aA note", number="c")
CHANGED = iso("245 10$a=Hens", ITEM.format("SF523"), "999 ##$c5$d5", number="a")


@pytest.fixture
def files(make_file):
    first = iso("245 10$a=Hens", ITEM.format("SF485"), "999 ##$c5$d5", number="a")
    old = make_file(first, SAME, iso("070 0#$aB1", number="c"), name="old.mrc")
    return old, make_file(SAME, CHANGED, NOTED, name="new.mrc")


def run(capsys, *arguments):
    status = main(["changes", *map(str, arguments)])
    return status, *capsys.readouterr()


def test_each_format_has_the_row(capsys, files):
    row = {"record": 2, "id": "a", "title": "=Hens", "tag": "952", "barcode": "0031"}
    row |= {"old": "SF485 .R63", "new": "SF523 .R63"}
    status, out, said = run(capsys, *files, "--profile", "koha", "--format", "jsonl")
    totals, no_row = said.splitlines()
    assert (status, json.loads(out), totals) == (0, row, "2 records have changed. 1 number differs.")
    assert no_row.startswith("Record 3: No number differs as it is shelved")
    assert run(capsys, *files, "--profile", "koha")[1] == "2\ta\t952\t0031\tSF485 .R63\tSF523 .R63\t=Hens\n"
    lines = run(capsys, *files, "--profile", "koha", "--format", "csv")[1].splitlines()
    assert list(csv.DictReader(lines)) == [row | {"record": "2", "title": "'=Hens"}]


def test_the_table_has_every_key(capsys, files, tmp_path):
    assert run(capsys, *files, "--profile", "koha", "-o", tmp_path / "moves.csv")[:2] == (0, "")
    assert list(csv.reader((tmp_path / "moves.csv").read_text("utf-8-sig").splitlines())) == [
        [
            "barcode",
            "id",
            "system id",
            "item id",
            "location",
            "title",
            "volume",
            "tag",
            "old",
            "new",
            "record",
        ],
        ["0031", "a", "5", "77", "MAIN GEN", "'=Hens", "v.2", "952", "SF485 .R63", "SF523 .R63", "2"],
    ]


def test_a_workbook_keeps_a_barcodes_zeros(capsys, files, tmp_path):
    run(capsys, *files, "--profile", "koha", "-o", tmp_path / "moves.xlsx")
    with ZipFile(tmp_path / "moves.xlsx") as workbook:
        assert b"<t>0031</t>" in workbook.read("xl/worksheets/sheet1.xml")


def test_the_changed_records_are_written_whole(capsys, files, tmp_path):
    status, out, said = run(capsys, *files, "--profile", "koha", "-o", tmp_path / "load.mrc")
    assert (status, out, (tmp_path / "load.mrc").read_bytes()) == (0, "", CHANGED + NOTED)
    assert "Record 2: Koha replaces an item whole" in said
    run(capsys, *files, "-o", tmp_path / "load.xml")
    assert list(map(notations, read_all(tmp_path / "load.xml"))) == list(
        map(notations, read_all(CHANGED + NOTED))
    )


def test_items_that_are_not_read_are_not_passed_over_in_silence(capsys, files):
    status, out, said = run(capsys, *files)
    assert (status, out, "Record 2: A local field has changed" in said, "--profile" in said) == (
        0,
        "",
        True,
        True,
    )


def test_what_a_strict_reader_would_refuse_is_named_and_written(capsys, make_file, tmp_path):
    old, new = (make_file(iso(f"090 ##$a{each}", "HLD "), name=f"{each}.mrc") for each in ("A1", "B1"))
    status, _out, said = run(capsys, old, new, "-o", tmp_path / "load.xml")
    assert (status, "strict reader" in said, read_all(tmp_path / "load.xml")[0].tags[-1]) == (0, True, "HLD")


def test_no_change_writes_no_records(capsys, files, tmp_path):
    status, _out, said = run(capsys, files[0], files[0], "-o", tmp_path / "load.mrc")
    assert (status, "was not written" in said, (tmp_path / "load.mrc").exists()) == (0, True, False)


@pytest.mark.parametrize(
    ("out", "cause"), [("new.mrc", "compared"), ("old.mrc", "compared"), ("a.pdf", "format")]
)
def test_a_bad_name_is_refused(capsys, files, tmp_path, out, cause):
    before = [each.read_bytes() for each in files]
    status, _out, said = run(capsys, *files, "-o", tmp_path / out)
    assert (status, cause in said, [each.read_bytes() for each in files]) == (2, True, before)


def test_a_file_that_is_no_marc_is_named(capsys, files, make_file):
    status, _out, said = run(capsys, make_file(b"\x00\x01junk", name="junk.mrc"), files[1])
    assert (status, "junk.mrc" in said) == (2, True)
