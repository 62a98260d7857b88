import io
import zipfile
from datetime import datetime

import openpyxl
import pytest

from marcedit_cn.errors import InputError
from marcedit_cn.workflows.labels.barcodes import read_barcodes
from marcedit_cn.workflows.labels.list_labels import read_numbers
from marcedit_cn.workflows.spreadsheets.reader import NoColumnError, find_table, read_table
from tests.records import cli


def workbook(*sheets, formats=None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for at, rows in enumerate(sheets):
        sheet = book.create_sheet() if at else book.active
        for row in rows:
            sheet.append(row)
    for cell, number_format in (formats or {}).items():
        book.active[cell].number_format = number_format
    book.save(file)
    return file.getvalue()


def test_cells_are_read_as_they_are_shown():
    cells = [641.5, 20.5, 813, 31234000123456, 9.91000123456789e17, datetime(2020, 3, 1), 'a "b", c', "=A1"]
    data = workbook([["Cote"], *([cell] for cell in cells)], formats={"A3": "000.00"})
    assert read_table(data, "t", "cote").values == [
        *("641.5", "020.50", "813", "31234000123456", "9.91000E+17", "2020-03-01", 'a "b", c')
    ]


def test_the_table_may_be_on_any_sheet_and_under_a_title():
    data = workbook([["Read me"]], [["Project 7"], [], ["Title", "NEW"], ["Hens,\nand more", "SF487"]])
    table = find_table(data, "t", "new")
    assert (table.first_row, table.column("NEW"), table.column("Title")) == (
        4,
        ["SF487"],
        ["Hens,\nand more"],
    )


def test_a_missing_column_is_told_with_those_that_there_are():
    with pytest.raises(NoColumnError, match="It has: “Title”, “Old”"):
        read_table(workbook([["Read me"]], [["Title", "Old"]]), "t", "new")


def test_labels_take_their_barcodes_and_numbers_from_a_workbook(tmp_path):
    (tmp_path / "t.xlsx").write_bytes(
        data := workbook([["Barcode", "Call number"], [31234000123456, "QA76 .A1"]])
    )
    assert read_barcodes(tmp_path / "t.xlsx") == ["31234000123456"]
    assert read_numbers(data, "t") == ["", "QA76 .A1"]
    (tmp_path / "t.xlsx").write_bytes(workbook([[31234000123456], ["X77"]]))
    assert read_barcodes(tmp_path / "t.xlsx") == ["31234000123456", "X77"]
    assert read_numbers(workbook([["QA76", ".A1, v.2"]]), "t") == ["QA76 .A1, v.2"]


def test_sort_gives_a_workbook_back_as_text(tmp_path):
    (tmp_path / "t.xlsx").write_bytes(workbook([["Title", "Number"], ["-b", "QA76"], ["a", "QA9"]]))
    done = cli("sort", "--scheme", "lc", "--column", "number", tmp_path / "t.xlsx")
    assert done.stdout == '\ufeff"Title","Number"\n"a","QA9"\n"\'-b","QA76"\n'
    (tmp_path / "t.xlsx").write_bytes(workbook([["QA76"], ["QA9"]]))
    assert cli("sort", "--scheme", "lc", tmp_path / "t.xlsx").stdout == "QA9\nQA76\n"


def with_sheet(content):
    source, file = zipfile.ZipFile(io.BytesIO(workbook([["new"]]))), io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            archive.writestr(name, content if name.endswith("sheet1.xml") else source.read(name))
    return file.getvalue()


def test_a_damaged_workbook_is_named():
    with pytest.raises(InputError, match=r"^t is a workbook, and is damaged"):
        read_table(with_sheet(b"<worksheet><sheetData><row"), "t", "new")


def test_one_that_unpacks_without_end_is_refused(monkeypatch):
    monkeypatch.setattr("marcedit_cn.workflows.spreadsheets.workbook.ALWAYS_ALLOWED", 2**20)
    with pytest.raises(InputError, match="unpacks to more"):
        read_table(with_sheet(b" " * 2**23), "t", "new")
