import csv

import openpyxl

from marcedit_cn import i18n
from marcedit_cn.workflows.spreadsheets import writer
from tests.records import cli, iso

CELLS = [
    "1.90",
    "001.64",
    "=1+1",
    "@SUM(A1)",
    " +1",
    "-2",
    "\tx",
    "x;=1",
    "https://example.org",
    "<r><t>x</t></r>",
    "é\x1b",
]


def test_every_cell_of_a_workbook_is_text(tmp_path):
    writer.write_report(tmp_path / "r.xlsx", ["Record"] * 12, [[7, *CELLS]])
    _headings, row = openpyxl.load_workbook(tmp_path / "r.xlsx").active.iter_rows()
    assert {(cell.data_type, cell.number_format, cell.hyperlink) for cell in row} == {("s", "@", None)}
    assert [cell.value.rstrip() for cell in row[:-1]] == ["7", *CELLS[:-1]]


def test_a_long_report_goes_on_to_another_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "_SHEET_ROWS", 2)
    writer.write_report(tmp_path / "r.xlsx", ["Record"], [[n] for n in range(5)])
    assert [
        [row[0] for row in sheet.values][1:] for sheet in openpyxl.load_workbook(tmp_path / "r.xlsx")
    ] == [["0", "1"], ["2", "3"], ["4"]]


def test_no_cell_of_a_csv_is_a_formula(tmp_path):
    writer.write_report(tmp_path / "r.csv", ["Record"], [CELLS])
    with (tmp_path / "r.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file))[1] == [*CELLS[:2], *("'" + cell for cell in CELLS[2:7]), *CELLS[7:]]


def test_a_french_report_opens_in_columns_and_a_script_still_gets_commas(tmp_path, make_file):
    i18n.set_language("fr")
    writer.write_report(tmp_path / "r.csv", ["Record", "Title"], [[1, "Poules; œufs"]])
    assert (tmp_path / "r.csv").read_bytes().decode() == '\ufeff"Notice";"Titre"\r\n"1";"Poules; œufs"\r\n'
    listed = cli("list", make_file(iso("070 0#$aSF1")), "--format", "csv", "--lang", "fr").stdout
    assert listed.startswith('record,id,title,tag,field,scheme\n"1","t1",')
