"""New numbers from a spreadsheet."""

import csv

import pytest

from marcedit_cn.cli.main import main
from marcedit_cn.marc.marcxml import MarcXml
from tests.records import cli, file_of, iso, notations, read_all

HENS = iso(
    "050 00$aSF485$b.R63",
    "090 ##$aSF485$b.R63",
    "952 ##$2lcc$aMAIN$oSF485 .R63 v.1$p0011",
    "952 ##$2lcc$aMAIN$oREF SF485 .R63 v.2 c.2$p0012",
    number="b1",
)
GEESE = iso("070 0#$aSF505$b.G4 1990", "245 10$aGeese", number="b2")
NOVEL = iso("092 ##$a813.54$bSMI", "952 ##$2ddc$aMAIN$o813.54 SMI$p0031", number="b3")
TAGS = ("050", "070", "082", "090", "092", "099", "852", "952")


class Run:
    def __init__(self, folder, capsys):
        self.folder, self.capsys = folder, capsys

    def __call__(self, rows, *records, options=("--profile", "koha")):
        """Returns the fields that are new, and keeps what was said."""
        source, table, out = (self.folder / name for name in ("in.mrc", "table.csv", "out.mrc"))
        source.write_bytes(b"".join(records or (HENS, GEESE, NOVEL)))
        with table.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
        self.status = main(["renumber", str(source), "--from", str(table), "-o", str(out), *options])
        self.printed, self.said = self.capsys.readouterr()
        if not out.exists():
            return None
        pairs = zip(read_all(source), read_all(out), strict=True)
        return [
            each for old, new in pairs for each in notations(new, *TAGS) if each not in notations(old, *TAGS)
        ]


@pytest.fixture
def renumber(tmp_path, capsys):
    return Run(tmp_path, capsys)


def test_a_barcode_names_one_copy_which_keeps_its_volume(renumber):
    assert renumber([("Barcode", "New"), ("11", "SF487 .R64")]) == ["952 ##$2lcc$aMAIN$oSF487 .R64 v.1$p0011"]


@pytest.mark.parametrize("key", [("id", "b1"), ("old", "sf485.R63")])
def test_a_title_takes_its_copies_along_and_leaves_an_agencys_number(renumber, key):
    assert renumber([(key[0], "new"), (key[1], "SF487 .R64 2020")]) == [
        "090 ##$aSF487$b.R64 2020",
        "952 ##$2lcc$aMAIN$oSF487 .R64 2020 v.1$p0011",
        "952 ##$2lcc$aMAIN$oREF SF487 .R64 2020 v.2 c.2$p0012",
    ]


def test_no_other_byte_changes(renumber, tmp_path):
    marc8 = iso("070 0#$aSF1$b.A1", "245 10$aÉlevage", encoding="marc-8", number="b4")
    renumber(
        [("old", "new"), ("SF1 .A1", "SF2 .B2"), ("SF505 .G4 1990", "SF506 .G5 1991")],
        HENS,
        b"\r\n",
        marc8,
        GEESE,
    )
    before = (tmp_path / "in.mrc").read_bytes()
    meant = before.replace(b"SF1\x1fb.A1", b"SF2\x1fb.B2").replace(b"505\x1fb.G4 1990", b"506\x1fb.G5 1991")
    assert (tmp_path / "out.mrc").read_bytes() == meant != before


@pytest.mark.parametrize("workers", ["0", "2"])
def test_nor_does_what_stands_round_the_records(tmp_path, monkeypatch, workers):
    monkeypatch.setenv("MARCEDIT_CN_WORKERS", workers)
    before = file_of(MarcXml(), read_all(HENS + GEESE)).replace(b"<record", b"<!-- one -->\n<record")
    (tmp_path / "in.xml").write_bytes(before)
    (tmp_path / "t.csv").write_text("id,new\nb2,SF506 .G4 1990\n", encoding="utf-8")
    words = tmp_path / "in.xml", "--from", tmp_path / "t.csv", "-o", tmp_path / "in.xml"
    done = cli("renumber", *words, "--profile", "koha")
    assert done.stderr == "Changed 1 record.\n"
    assert (tmp_path / "in.xml").read_bytes() == before.replace(b"SF505", b"SF506")
    assert (tmp_path / "in.xml.bak").read_bytes() == before


def test_two_titles_can_change_places(renumber):
    one, other = iso("090 ##$aSF1$b.A1", number="1"), iso("090 ##$aSF2$b.B2", number="2")
    rows = [("old", "new"), ("SF1 .A1", "SF2 .B2"), ("SF2 .B2", "SF1 .A1")]
    assert renumber(rows, one, other) == ["090 ##$aSF2$b.B2", "090 ##$aSF1$b.A1"]


@pytest.mark.parametrize(
    ("row", "why"),
    [
        (("99", "", "", "SF1 .A1"), "No copy in this file has this barcode"),
        (("3.1234E+13", "", "", "SF1 .A1"), "A spreadsheet has rounded it"),
        (("", "b9", "", "SF1 .A1"), "No record has this id"),
        (("", "", "QA1 .A1", "SF1 .A1"), "No record has this number"),
        (("", "", "SF505 .G4 1990", "SF1 .A1"), "It matches several titles, in records 2, 4"),
        (("0011", "b2", "", "SF1 .A1"), "those of different records"),
        (("0011", "", "SF400 .R63", "SF1 .A1"), "It has SF485 .R63 v.1, and not the old number"),
        (("0011", "", "", "HCl06 .F37"), "The new number has a problem"),
        (("", "b2", "", "SF505 .g4"), "The new number has a problem"),
        (("", "b2", "", "SF4812 .R63 1990"), "4812 is too high"),
        (("0011", "", "", "636.5 ROE 1990 1990 ("), "The new number has a problem"),
        (("", "b2", "", "#N/A"), "a spreadsheet's error"),
        *(
            (("0011", "", "", note), "looks like a note")
            for note in ("withdraw", "?", "n/a", "N/A", "Same", "ask Jane", "ON ORDER", "--")
        ),
        (("", "", "QA1 .A1", "SF485 .R63"), "record 1 has the new one"),
        (("", "", "", "SF1 .A1"), "no barcode, id or old number"),
    ],
)
def test_a_row_that_cannot_be_done_is_named_and_the_others_are_done(renumber, row, why):
    twin = iso("070 0#$aSF505$b.G4 1990", "245 10$aGanders", number="b4")
    rows = [("Reclassified in May",), ("barcode", "id", "old", "new"), row, ("0031", "", "", "823 SMI")]
    assert renumber(rows, HENS, GEESE, NOVEL, twin) == ["952 ##$2ddc$aMAIN$o823 SMI$p0031"]
    named, total = renumber.said.splitlines()
    assert "table.csv, row 3" in named
    assert why in named
    assert (total, renumber.status) == ("Changed 1 record. 1 row is skipped.", 0)


def test_rows_that_disagree_are_both_left_but_a_copys_outranks_its_titles(renumber):
    rows = [("barcode", "id", "new"), ("", "b2", "SF1 .A1"), ("", "b2", "SF2 .B2")]
    assert renumber([*rows, ("", "b3", "823 SMI"), ("0031", "", "833 SMI")]) == [
        "092 ##$a823$bSMI",
        "952 ##$2ddc$aMAIN$o833 SMI$p0031",
    ]
    assert "row 2 (b2): Row 3 gives it another number" in renumber.said


def test_from_dewey_to_lc_the_copies_change_and_their_coding_is_mentioned(renumber):
    assert renumber([("id", "new"), ("b3", "PS3569 .M5 1999")]) == [
        "952 ##$2ddc$aMAIN$oPS3569 .M5 1999$p0031"
    ]
    assert "1 copy is still coded for the scheme of its old number" in renumber.said


def test_a_copy_that_names_no_scheme_has_its_new_number_judged_by_its_shape(renumber):
    record = iso("952 ##$aMAIN$oSF485 .R63$p1", "952 ##$aMAIN$oSF485 .R63$p2", "952 ##$aMAIN$oSF485 .R63$p3")
    rows = [
        ("barcode", "new"),
        ("1", "HCl06 .F37"),
        ("2", "SF4812 .R63"),
        ("2", "hv1432 .E25"),
        ("3", "DVD 12"),
    ]
    assert renumber(rows, record) == ["952 ##$aMAIN$oDVD 12$p3"]


def test_an_oclc_number_is_found_without_its_prefix(renumber):
    record = iso("090 ##$aSF1$b.A1", number="ocn145524215")
    assert renumber([("id", "new"), ("145524215", "SF2 .B2")], record) == ["090 ##$aSF2$b.B2"]


def test_a_copy_with_no_number_gets_one_in_its_usual_place(renumber):
    record = iso("852 0#$bMAIN$p77")
    assert renumber([("barcode", "new"), ("77", "SF2 .B2 1990")], record) == [
        "852 0#$bMAIN$hSF2$i.B2 1990$p77"
    ]


def test_a_tag_names_the_field_and_adds_it_if_need_be(renumber):
    rows = [("id", "tag", "new"), ("b1", "50", "SF486 .R63"), ("b3", "090", "PS3569 .M5 1999")]
    assert renumber(rows) == ["050 00$aSF486$b.R63", "090 ##$aPS3569$b.M5 1999"]


@pytest.mark.parametrize(
    ("before", "old", "new", "after"),
    [
        ("852 0#$kREF$hQA76$i.A1$mDVD", "", "QA77 .B2 2020", "852 0#$kREF$hQA77$i.B2 2020$mDVD"),
        ("852 0#$kREF$hQA76$i.A1", "REF QA76 .A1", "QA77 .B2", "852 0#$hQA77$i.B2"),
        ("852 0#$kREF$hQA76$i.A1", "", "FOLIO QA77 .B2", "852 0#$kFOLIO$hQA77$i.B2"),
        ("852 0#$bMAIN$hQA76 .A1 1990", "", "QA77 .B2 2020", "852 0#$bMAIN$hQA77 .B2 2020"),
        ("852 0#$hBR'842'G6'1922", "BR842 .G6 1922", "BR843 .H7 1922", "852 0#$hBR'843'H7'1922"),
        ("852 4#$jDVD 12", "", "DVD 13", "852 4#$jDVD 13"),
        ("099 #9$aFIC$aSMITH", "", "FIC JONES", "099 #9$aFIC$aJONES"),
        ("082 04$a813/.54$223", "813.54", "823,92", "082 04$a823.92$223"),
    ],
)
def test_a_number_is_written_as_its_field_has_it(renumber, before, old, new, after):
    assert renumber([("id", "old", "new"), ("t1", old, new)], iso(before)) == [after]


def test_pieces_that_share_a_holdings_number_change_together_or_not_at_all(renumber):
    holdings = iso("852 0#$hQA76$i.A1", "876 ##$p21", "876 ##$p22", kind="marc21-holdings")
    assert renumber([("barcode", "new"), ("21", "QA77 .B2")], holdings) == []
    assert "Other copies share its number" in renumber.said
    assert renumber([("barcode", "new"), ("21", "QA77 .B2"), ("22", "QA77 .B2")], holdings) == [
        "852 0#$hQA77$i.B2"
    ]


@pytest.mark.parametrize("key", [("id", "b1"), ("old", "QA76 .A1")])
def test_a_title_and_its_holdings_record_are_one_title(renumber, key):
    title, holdings = iso("050 00$aQA76$b.A1", number="b1"), iso("852 0#$hQA76$i.A1", kind="marc21-holdings")
    assert renumber([(key[0], "new"), (key[1], "QA77 .B2")], title, holdings) == ["852 0#$hQA77$i.B2"]
    assert renumber.said == "Changed 1 record.\n"


def test_rows_that_are_done_or_undecided_are_only_counted(renumber):
    assert renumber([("id", "new"), ("b2", "SF505 .G4 1990"), ("b3", ""), ("", "")]) == []
    assert renumber.said == "Changed 0 records. 1 row needs no change. 1 row has no new number.\n"


def test_only_a_table_of_changes_deletes_a_field_and_that_is_said(renumber):
    rows = [("record", "id", "tag", "old", "new"), ("2", "b2", "070", "SF505.G4 1990", "")]
    renumber([row[1:] for row in rows])
    assert renumber.said == "Changed 0 records. 1 row has no new number.\n"
    renumber(rows)
    assert renumber.said == "Changed 1 record. 1 field is deleted.\n"


def test_other_headings_can_be_named(renumber):
    rows = [("Bib", "LC"), ("b2", "SF1 .A1")]
    assert renumber(rows) is None
    assert (renumber.status, "no column “new”. It has: “Bib”, “LC”" in renumber.said) == (2, True)
    assert renumber(rows, options=("--column", "new=lc")) is None
    assert "no column “barcode”, “id” or “old”" in renumber.said
    assert renumber(rows, options=("--column", "new=lc", "--column", "id=Bib")) == ["070 0#$aSF1$b.A1"]


def test_a_dry_run_shows_the_fields_and_writes_nothing(renumber):
    assert renumber([("id", "new"), ("b2", "SF1 .A1")], options=("--dry-run",)) is None
    assert renumber.printed == "Record 2 (b2)\n- 070 0#$aSF505$b.G4 1990\n+ 070 0#$aSF1$b.A1\n"


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_what_changes_writes_is_read(tmp_path, language, suffix):
    def version(*fields):
        return b"".join(iso(*each, number=f"b{at}") for at, each in enumerate(fields))

    old, new, table, out = (tmp_path / name for name in ("old.mrc", "new.mrc", f"table{suffix}", "out.mrc"))
    old.write_bytes(
        version(
            ["050 00$aSF485$b.R63", "952 ##$aMAIN$oSF485 .R63 v.1$p11", "952 ##$aMAIN$oSF485 .R63 v.2$p12"],
            ["082 04$a020.50", "099 ##$a=WEB"],
            ["852 0#$bMAIN$hQA76$i.A1", "852 0#$bLAW$hQA76$i.A1"],
            ["090 ##$aQA76$b.A1", "952 ##$aMAIN$p41"],
        )
    )
    new.write_bytes(
        version(
            ["050 00$aSF487$b.R63", "952 ##$aMAIN$oSF485 .R63 v.1$p11", "952 ##$aMAIN$oSF487 .R63$p12"],
            ["082 04$a020.60", "090 ##$aZ665$b.B2 1990"],
            ["852 0#$bMAIN$hQA76$i.A1", "852 0#$bLAW$kREF$hQA77$i.B2"],
            ["090 ##$aQA78$b.C3", "952 ##$aMAIN$p41"],
        )
    )
    assert (
        main(["changes", str(old), str(new), "--profile", "koha", "-o", str(table), "--lang", language]) == 0
    )
    assert (
        main(
            ["renumber", str(old), "--from", str(table), "--profile", "koha", "-o", str(out), "--lang", "en"]
        )
        == 0
    )
    assert out.read_bytes() == new.read_bytes()


@pytest.mark.parametrize("mark", ["FIC SMI", "Fic Smith", "E"])
def test_a_mark_needs_no_figure(renumber, mark):
    record = iso("952 ##$aMAIN$o813.54 SMI$p31")
    assert renumber([("barcode", "new"), ("31", mark)], record) == [f"952 ##$aMAIN$o{mark}$p31"]


FOLIO = iso("090 ##$fFolio$aM286$b.A38", "952 ##$aMAIN$p41", number="b4")


@pytest.mark.parametrize(
    ("barcode", "new", "is_lost"),
    [
        ("12", "SF487 .R64", True),
        ("12", "REF SF487 .R64", False),
        ("11", "SF487 .R64", False),
        ("41", "M287 .A38", True),
    ],
)
def test_a_copy_that_loses_its_prefix_is_mentioned(renumber, barcode, new, is_lost):
    assert renumber([("barcode", "new"), (barcode, new)], HENS, FOLIO)
    assert ("1 copy loses its prefix" in renumber.said) == is_lost


@pytest.mark.parametrize(
    ("old", "new", "field"),
    [
        ("M286 .A38", "M287 .A38", "090 ##$fFolio$aM287$b.A38"),
        ("Folio M286 .A38", "Folio M287 .A38", "090 ##$fFolio$aM287$b.A38"),
        ("Folio M286 .A38", "M287 .A38", "090 ##$aM287$b.A38"),
    ],
)
def test_a_09x_is_found_with_its_prefix_or_without(renumber, old, new, field):
    assert renumber([("old", "new"), (old, new)], FOLIO) == [field]


def test_items_that_are_not_read_are_mentioned(renumber):
    records = [
        iso(f"082 04$a63{at}", f"952 ##$2ddc$aMAIN$o63{at} SMI$p3123400{at}$yBK", number=f"b{at}")
        for at in range(1, 9)
    ]
    renumber([("old", "new"), ("631", "639.2")], *records, options=())
    assert "Each 952 seems to be a copy" in renumber.said and "--profile" in renumber.said
    renumber([("old", "new"), ("631 SMI", "639.2 SMI")], *records)
    assert renumber.said == "Changed 1 record.\n"


def test_a_record_with_no_id_is_known_by_its_title_and_not_by_its_place(renumber):
    def untold(title):
        record = read_all(iso(f"245 10$a{title}"))[0]
        return record.replaced(record.find("001"), None).to_bytes()

    rows = [
        ("id", "title", "tag", "old", "new", "record"),
        ("", "Hens", "090", "", "SF487 .B7", "1"),
        ("", "Ducks", "090", "", "SF505 .D8", "2"),
    ]
    assert renumber(rows, untold("Geese"), untold("Hens")) == ["090 ##$aSF487$b.B7"]
    assert notations(read_all(renumber.folder / "out.mrc")[0], "090") == []
    assert "(Ducks): No record without an id has this title." in renumber.said
