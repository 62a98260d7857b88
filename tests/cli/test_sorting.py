import csv
import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marcedit_cn.cli.main import main
from marcedit_cn.workflows.spreadsheets.reader import read_table

HEADER = ["Titre", "Numéro de cote", "Note"]
ROWS = [
    ["Hens; ducks, geese", "SF9 .A1", 'a "first"\nof two lines'],
    ["Café", "SF85 .B2", ""],
    ["Eggs", "SF485 .R63", "x|y"],
    ["On order", "", ""],
    ["", "", ""],
]
SHUFFLED = [ROWS[at] for at in (2, 4, 3, 1, 0)]


@pytest.fixture
def sort(make_file, capfdbinary, monkeypatch):
    monkeypatch.setattr("marcedit_cn.cli.main.collect_seldom", lambda: None)

    def run(data, *options, scheme="lc"):
        status = main(["sort", str(make_file(data, name="list.csv")), "--scheme", scheme, *options])
        out, err = capfdbinary.readouterr()
        assert (status, bool(out)) == ((2, False) if err else (0, bool(data)))
        return err.decode() or out

    return run


def saved(rows, **dialect):
    csv.writer(text := io.StringIO(), **dialect).writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac-roman", "cp850"]
)
@pytest.mark.parametrize(
    "above", [[], [["Shelf list, 2026", "", ""], ["", "", ""]], [["Numéro de cote"], []]]
)
def test_a_table_goes_out_as_it_came_but_for_the_order_of_its_rows(sort, separator, encoding, above):
    before, after = (saved([*above, HEADER, *rows], delimiter=separator) for rows in (SHUFFLED, ROWS))
    assert sort(before.encode(encoding), "--column", " NUMÉRO de cote") == after.encode(encoding)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("sep=;\nA;Cote\n1;SF10\n2;SF9", "sep=;\nA;Cote\n2;SF9\n1;SF10"),
        ("A,Cote\r1,SF10\r\r2\r3,SF9\r\x1a", "A,Cote\r3,SF9\r1,SF10\r2\r\r\x1a"),
        ('A, Cote \n1, "SF10, v.1"\n2, SF9\xa0\n', 'A, Cote \n2, SF9\xa0\n1, "SF10, v.1"\n'),
        ("Cote\nSF9 .A1 v.1,10\nSF9 .A1 v.1,9\n", "Cote\nSF9 .A1 v.1,9\nSF9 .A1 v.1,10\n"),
        ("cote,Cote\nSF1,SF3\nSF4,SF2\n", "cote,Cote\nSF4,SF2\nSF1,SF3\n"),
        ('A,Cote\n5" disk,SF10\nb,SF9\n', 'A,Cote\nb,SF9\n5" disk,SF10\n'),
        ("A,Cote", "A,Cote"),
    ],
)
def test_other_layouts(sort, before, after):
    assert sort(before.encode(), "--column", "Cote") == after.encode()


@pytest.mark.parametrize(
    ("heading", "encoding"), [("Шифр", "cp1251"), ("索书号", "gbk"), ("請求記号", "cp932")]
)
def test_the_heading_tells_the_code_page(sort, heading, encoding):
    data = f"n,{heading}\n1,SF10\n2,SF9\n".encode(encoding)
    assert sort(data, "--column", heading) == f"n,{heading}\n2,SF9\n1,SF10\n".encode(encoding)


def test_a_dewey_class_is_read_as_a_spreadsheet_leaves_it(sort):
    rows = ["c;'001.64", 'b;"=""004.6"""', "a;5,133", "d;636,08", "e;636,5"]
    data = "\n".join(["n;Cote", *rows[::-1]]).encode()
    assert sort(data, "--column", "cote", scheme="dewey").decode().split("\n")[1:] == rows


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"Shelf list\nTitle;Call no.\nHens;SF9\n", "has no column “Cote”. It has: “Title”, “Call no.”."),
        (b"Cote,Cote\n1,2\n", "several columns called “Cote”"),
        (b'A,Cote\n1,SF9\n"2,SF8\n3,SF7\n', "line 3: a quotation mark is never closed"),
        (b"PK\x03\x04....", "is a workbook"),
        (b"\n", "is empty"),
    ],
)
def test_a_table_that_cannot_be_sorted_is_named_with_the_cause(sort, data, cause):
    message = sort(data, "--column", "Cote")
    assert ("list.csv" in message, cause in message) == (True, True)


def test_the_librarys_prefixes_are_passed_over_in_filing(sort, tmp_path):
    rules = [{"class": "extends", "profile": "marc21-bib"}, {"class": "prefix", "prefixes": ["Ref", "Folio"]}]
    dewey_only = {"092": {"rules": [{"class": "prefix", "prefixes": ["R"]}]}}
    (profile := tmp_path / "ours.json").write_text(json.dumps({"rules": rules, "fields": dewey_only}))
    lines = [b"B21 .A1\n", b"Ref B21 .A1\n", b"Ref QA76 .B3\n", b"R121 .D7\n", b"SF9\n", b"Folio SF10\n"]
    assert sort(b"".join(lines[::-1]), "--profile", str(profile)) == b"".join(lines)
    assert sort(b"".join(lines[::-1])) != b"".join(lines)
    table = sort(b"Cote\n" + b"".join(lines[::-1]), "--profile", str(profile), "--column", "Cote")
    assert table == b"Cote\n" + b"".join(lines)
    assert "no profile" in sort(b"SF9\n", "--profile", "none")


@pytest.mark.parametrize(
    ("profile", "scheme", "lines"),
    [
        ("symphony", "lc", [b"B21 .A1\n", b"REF QA76 .B3\n", b"SF9\n"]),
        ("koha", "dewey", [b"100 B\n", b"REF 641.5 RAY\n", b"700 A\n"]),
    ],
)
def test_a_list_of_items_is_filed_as_items_are(sort, profile, scheme, lines):
    assert sort(b"".join(lines[::-1]), "--profile", profile, scheme=scheme) == b"".join(lines)


@given(
    st.lists(st.lists(st.text(' ,;|\t"\n\r\0aé1', max_size=5), min_size=3, max_size=3), max_size=5),
    st.sampled_from(",;\t"),
)
def test_any_cells_are_read_and_kept(rows, separator):
    data = saved([HEADER, *rows], delimiter=separator).encode()
    listing = read_table(data, "test", "Numéro de cote")
    assert listing.values == [row[1].strip() for row in rows]
    assert (
        listing.written(range(len(rows))[::-1]) == saved([HEADER, *rows[::-1]], delimiter=separator).encode()
    )
