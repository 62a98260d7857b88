import json
from contextlib import closing

import pytest

from marcedit_cn.document.document import Document
from marcedit_cn.errors import InputError
from marcedit_cn.printing.stock import STOCKS, Lettering, Stock, stock_id
from marcedit_cn.rules.checker import Checker, Practice
from marcedit_cn.workflows.labels.barcodes import BarcodeIndex, barcodes_in, read_barcodes
from marcedit_cn.workflows.labels.options import ORDERS, Content, LabelOptions
from marcedit_cn.workflows.labels.record_labels import labels_of
from marcedit_cn.workflows.labels.reprints import changed_labels
from tests.records import decoded, field, iso


def made(*notations, profiles=(), kind="marc21-bib", **content):
    record = decoded(*notations, kind=kind)
    return labels_of(0, record, Checker(Practice(profiles)).profile_for(record), Content(**content))


def texts(*notations, **options):
    return ["|".join(label.lines) for label in made(*notations, **options).labels]


LOCATION = "852 0#$bMain$cStacks$kRef$hQA76.73$i.P98 2019$mFolio$t2$p391"


@pytest.mark.parametrize(
    ("notation", "content", "text"),
    [
        (LOCATION, {}, "Ref|QA|76.73|.P98|2019|c.2|Folio"),
        (LOCATION, {"break_decimal": True, "parts": ("number",)}, "QA|76|.73|.P98|2019"),
        (
            LOCATION,
            {"parts": ("location", "number", "suffix", "copy")},
            "Stacks|QA|76.73|.P98|2019|Folio|c.2",
        ),
        (LOCATION, {"parts": ("number", "library", "prefix")}, "QA|76.73|.P98|2019|Main|Ref"),
        ("852 1#$h641.5$iRAY$t2", {"copy_caption": "ex. ", "break_decimal": True}, "641|.5|RAY|ex. 2"),
        ("852 1#$h641.5$iRAY$t1", {}, "641.5|RAY"),
        ("852 1#$h641.5$iRAY$t1", {"first_copy": True}, "641.5|RAY|c.1"),
        ("852 1#$h641.5$iRAY c.2$t2", {}, "641.5|RAY|c.2"),
        ("852 3#$hA 13.80:SO-60", {"break_decimal": True}, "A 13.80:|SO-60"),
        ("852 5#$kPer$lFarm journal", {}, "Per|Farm journal"),
        ("852 8#$hPER$lFarm journal$mIndex", {}, "PER|Farm journal|Index"),
        ("852 4#$jMicro 4354", {}, "Micro|4354"),
        ("852 ##$aDNAL$iQK867.I52 1984", {}, "QK|867|.I52|1984"),
        ("099 ##$aFIC$aLE GUIN$eLarge print$fv.2", {}, "FIC|LE GUIN|Large print|v.2"),
        ("090 ##$aSF485$b.R63$fOversize", {}, "SF|485|.R63|Oversize"),
        ("082 04$a636.5/083", {}, "636.5083"),
        ("099 ##$aA\u202eB\u200b$a $aC\tD", {}, "AB|C D"),
    ],
)
def test_the_lines_of_a_label(notation, content, text):
    assert texts(notation, **content) == [text]


EVERY = ["050 00$aS50", "055 00$aS55", "060 00$aW 60", "070 0#$aS70", "092 ##$a092"]


@pytest.mark.parametrize(
    ("order", "tag"), [("nal", "070"), ("lc", "050"), ("dewey", "092"), ("nlm", "060"), ("canadian", "055")]
)
def test_the_first_tag_of_the_librarys_order_is_used(order, tag):
    assert [label.tag for label in made(*EVERY, tags=ORDERS[order]).labels] == [tag]
    assert [label.tag for label in made(*EVERY, "099 ##$aX1", tags=ORDERS[order]).labels] == ["099"]


def test_each_copy_has_a_label_and_one_with_no_number_takes_the_records():
    fields = ["050 00$aSF485$b.R63", "852 0#$hSF485$i.R64$p1", "852 ##$kRef$t2$p2"]
    assert [label[3:6] for label in made(*fields).labels] == [
        ("852", "1", ["SF", "485", ".R64"]),
        ("050", "2", ["Ref", "SF", "485", ".R63", "c.2"]),
    ]
    assert texts(*fields, tags=("050",), own_number=False) == ["SF|485|.R63", "Ref|SF|485|.R63|c.2"]


@pytest.mark.parametrize(
    "words", ["ISSN RECORD", "NOT IN LC", "LAW", "Newspaper", "IN PROCESS (ONLINE)", "In process 2019"]
)
def test_status_words_are_named_and_not_printed(words):
    labels, (skipped,) = made(f"050 00$a{words}")
    assert (labels, f"050 has “{words}”" in skipped.reason) == ([], True)
    assert texts(f"050 00$a{words}", "092 ##$a641.5$bRAY") == ["641.5|RAY"]


@pytest.mark.parametrize(
    "notation",
    ["099 ##$aLAW", "092 ##$aFIC", "090 ##$aFIC$bSMI", "852 8#$hPeriodical", "050 00$aMLCS 85/1234"],
)
def test_a_word_that_a_library_shelves_by_is_printed(notation):
    assert len(texts(notation)) == 1


def test_what_is_skipped_has_its_reason():
    assert made("050 00$aS1", tags=("070", "090")).skipped == [(0, "", "There is no number in 070, 090.")]
    assert made("852 ##$bMain$p77").skipped == [(0, "77", "There is no call number.")]
    assert "cannot be decoded" in made("099 ##$aCaf\ufffd 1").skipped[0].reason
    # The record's number is not the one on a copy that is still on order.
    assert texts("050 00$aS1", "852 ##$hOn order") == []


COPIES = ["070 0#$aS1$b.A1", "852 0#$hS1$i.A1$p1", "852 0#$hS1$i.A2$p2", "852 0#$hS1$i.A1$p3"]


@pytest.mark.parametrize(
    ("edits", "barcodes"),
    [
        ({5: "852 0#$hS1$i.A3$p2"}, ["2"]),
        ({4: "852 0#$hS1$i.A2$p1", 5: "852 0#$hS1$i.A1$p2"}, ["1", "2"]),
        ({5: "852 0#$hS1$i.A2$p9"}, []),
        ({5: "852 0#$hS1$i.A2$p2$xA note"}, []),
        ({2: "070 0#$aS2$b.A1"}, []),
        ({4: None}, []),
        ({3: "852 0#$hS1$i.A1$p4"}, ["4"]),
    ],
)
def test_only_copies_whose_label_changed_even_after_a_save(make_file, edits, barcodes):
    with closing(Document(make_file(iso(*COPIES)))) as document:
        document.load()
        record = document.record(0)
        for at, notation in edits.items():
            record = record.replaced(at, notation and field(notation))
        document.apply({0: record.revision})
        document.save()
        labels, skipped = changed_labels(document, Content(), {})
    assert ([label.barcode for label in labels], len(skipped)) == (barcodes, int(not barcodes))


@pytest.mark.parametrize(
    ("copy", "tags", "reasons"),
    [("050 00$aS21$b.A1", ["090"], []), ("070 0#$aaS21$b.A1", [], ["not from its new 090"])],
)
def test_a_books_first_number_of_ours_has_a_label_or_a_reason(make_file, copy, tags, reasons):
    with closing(Document(make_file(iso(copy, "096 ##$aW1$bX2")))) as document:
        document.load()
        record = document.record(0)
        document.apply({0: record.inserted(record.place_for("090"), field("090 ##$aS21$b.A1")).revision})
        labels, skipped = changed_labels(document, Content(), {})
    assert [label.tag for label in labels] == tags
    assert all(words in each.reason for words, each in zip(reasons, skipped, strict=True))


def test_barcodes_choose_labels_in_their_order_and_the_rest_are_named():
    fields = [f"852 0#$hS{at}$p{code}" for at, code in enumerate(["000561", "X 77", "3001", "09", "009"], 1)]
    index = BarcodeIndex(made(*fields, "852 ##$hOn order$p55"))
    labels, skipped = index.pick(barcodes_in("A3001B\r\nx77\t561, 009\n\n404\n3001\n55\n9\n3,00E+13"))
    assert [label.barcode for label in labels] == ["3001", "X 77", "000561", "009"]
    reasons = ["No copy", "in the list already", "On order", "any of 09, 009", "rounded"]
    assert [each.barcode for each in skipped] == ["404", "3001", "55", "9", "3,00E+13"]
    assert all(reason in each.reason for reason, each in zip(reasons, skipped, strict=True))


@pytest.mark.parametrize(
    "data",
    [
        b"0391\r0392\r\x1a",
        b"0391, 0392",
        b'="0391",,\n,,\n"0392",,\n',
        "Barcode\r\n0391\r\n\r\n0392".encode("utf-16"),
        'Chariot 4\nTitre;Code-barres;Ex.\nÉté;0391;1\n;;\n"A;B";0392;2\n'.encode("cp1252"),
    ],
)
def test_a_file_of_barcodes(tmp_path, data):
    (path := tmp_path / "scans.csv").write_bytes(data)
    assert read_barcodes(path) == ["0391", "0392"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "no barcodes"),
        (b"Barcode\n", "no barcodes"),
        (b"Title,Number\nA,1\n", "no column"),
        (b"PK\x03\x04", "workbook"),
        (iso("050 00$aS1"), "not a list"),
    ],
)
def test_a_file_that_is_no_list_of_barcodes_is_refused(tmp_path, data, cause):
    (path := tmp_path / "scans.csv").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_barcodes(path)


def test_a_barcode_is_found_as_a_spreadsheet_shows_it(tmp_path):
    (path := tmp_path / "scans.csv").write_text('Barcode\n"3,000,701"\n３０００７０２\n3000703.0\n', "utf-8")
    index = BarcodeIndex(made(*(f"852 0#$hS1$p300070{digit}" for digit in "321")))
    assert [label.barcode[-1] for label in index.pick(read_barcodes(path)).labels] == ["1", "2", "3"]


def test_options_go_through_json():
    content = Content(("090", "050"), False, ("number", "location"), True, True, "t. ", "")
    options = LabelOptions(content, STOCKS["avery-5167"][1], Lettering(9.5, True))
    assert LabelOptions.from_settings(json.loads(json.dumps(options.to_settings())), strict=True) == options


@pytest.mark.parametrize(
    "stored",
    [{"paper": "x"}, {"width": "nan"}, {"rows": "1.5"}, {"parts": "copy"}, {"tags": "50"}, {"colour": "red"}],
)
def test_an_option_that_makes_no_sense_is_defaulted_or_refused(stored):
    assert LabelOptions.from_settings(stored | {"height": "50"}) == LabelOptions(stock=Stock(height=50))
    with pytest.raises(InputError, match=next(iter(stored))):
        LabelOptions.from_settings(stored, strict=True)


def test_named_stock_has_as_many_labels_as_its_packet_says():
    counts = {name: len(stock.places()) for name, (_title, stock) in STOCKS.items() if stock.paper != "roll"}
    assert counts == {
        "demco-14942260": 50,
        "ol28": 90,
        "ol114": 40,
        "avery-5160": 30,
        "avery-5167": 80,
        "avery-l7651": 65,
        "avery-l7654": 40,
    }
    assert [stock_id(stock) for _title, stock in STOCKS.values()] == list(STOCKS)
    assert stock_id(Stock()) == ""


def test_a_changed_copy_that_shares_its_barcode_is_named(make_file):
    copies = ["090 ##$aS1$b.A1", "852 0#$bMain$p1$t1", "852 0#$bMain$p1$t2"]
    with closing(Document(make_file(iso(*copies)))) as document:
        document.load()
        record = document.record(0)
        document.apply({0: record.replaced(record.find("090"), field("090 ##$aS2$b.A1")).revision})
        labels, skipped = changed_labels(document, Content(), {})
    assert (len(labels), [each.reason for each in skipped]) == (1, ["852 has the barcode of a later 852."])
