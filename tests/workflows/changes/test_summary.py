import random
from contextlib import closing

import pytest

from marcedit_cn.document.document import Document
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.marc.record import Decoded
from marcedit_cn.rules.checker import Practice
from marcedit_cn.workflows.changes.cautions import Caution, Output
from marcedit_cn.workflows.changes.summary import since_file, since_originals
from tests.records import CORPUS, file_of, iso, needs_shared, read_all


@pytest.fixture
def compare(make_file):
    def run(olds, news, *profiles):
        paths = make_file(*olds, name="old.mrc"), make_file(*news, name="new.mrc")
        old, new = (Document(path, Practice(profiles)) for path in paths)
        with closing(old), closing(new):
            return since_file(old, new)

    return run


def rows(summary):
    return [(row.record + 1, row.tag, row.barcode, row.old, row.new) for row in summary.rows]


def item(number, barcode):
    return f"999 ##$a{number}$wLC$i{barcode}$lSTACKS$mMAIN"


def koha(number, barcode="B1", key="7"):
    return f"952 ##$2lcc$aMAIN$bMAIN$o{number}$p{barcode}$yBK$9{key}"


def test_records_and_items_are_matched_in_any_order_and_listed_in_the_old_shelf_order(compare):
    same = iso("050 00$aA1", item("A1 .A1", "X9"), item("A2 .A1", "X8"), number="c")
    old = [
        iso(item("SF100 .A1", "X1"), item("SF99 .A1", "X2"), number="a"),
        iso("050 00$aQ9$b.B2", number="b"),
        same,
    ]
    new = [
        iso("050 00$aA1", item("A2 .A1", "X8"), item("A1 .A1", "X9"), number="c"),
        iso("050 00$aZ9$b.B2", number="b"),
        iso(item("SF100 .A1", "X2"), item("SF99 .A1", "X1"), number="a"),
    ]
    summary = compare(old, new, "symphony")
    assert rows(summary) == [
        (2, "050", "", "Q9.B2", "Z9.B2"),
        (3, "999", "X2", "SF99 .A1", "SF100 .A1"),
        (3, "999", "X1", "SF100 .A1", "SF99 .A1"),
    ]
    assert (summary.records, summary.remarks) == ([1, 2], ())


def test_another_format_and_encoding_is_no_change(compare):
    old = [iso("245 10$aLe\u0301gumes", f"070 0#$aSB{n}", number=f"r{n}", encoding="marc-8") for n in (1, 2)]
    new = file_of(MarcXml(), read_all(b"".join(old))).replace(b"SB2", b"SB3")
    summary = compare(old, [new.replace("e\u0301".encode(), "é".encode())])
    assert (rows(summary), summary.records) == ([(2, "070", "", "SB2", "SB3")], [1])


def test_records_that_share_an_id_or_have_none_are_told_apart(compare):
    def book(title, number, name):
        return iso(f"245 10$a{title}", f"070 0#$a{number}", number=name)

    old = [book("Figs", "A1", "x"), book("Nuts", "B1", "x"), book("Oats", "C1", ""), book("Rye", "D1", "")]
    new = [book("Rye", "D2", ""), book("Nuts", "B2", "x"), book("Oats", "C2", ""), book("Figs", "A2", "x")]
    assert [(row.old, row.new) for row in compare(old, new).rows] == [(f"{c}1", f"{c}2") for c in "ABCD"]


def test_the_systems_own_number_outweighs_the_001(compare):
    old = [iso("070 0#$aA1", "907 ##$a.b10000001"), iso("070 0#$aB1", "907 ##$a.b10000002")]
    new = [iso("070 0#$aB2", "907 ##$a.b10000002", number="new"), iso("070 0#$aC1", "907 ##$a.b10000003")]
    summary = compare(old, new)
    assert [(row.system_id, row.old, row.new) for row in summary.rows] == [
        (".b10000002", "B1", "B2"),
        (".b10000003", "", "C1"),
    ]
    assert summary.remarks == (
        "1 record is not in old.mrc, and is listed as new.",
        "1 record is only in old.mrc, and is not listed.",
    )


@pytest.mark.parametrize(
    ("old", "new", "layout", "expected"),
    [
        ([koha("Q1 .A1")], [koha("Q2 .A1", "B2")], "koha", [("952", "B2", "Q1 .A1", "Q2 .A1")]),
        ([item("Q1 .A1", "X1")], [item("Q1 .A1", "X2")], "symphony", []),
        (
            [item("Q1 .A1", "X1")],
            [item("Q2 .A1", "X2")],
            "symphony",
            [("999", "X1", "Q1 .A1", ""), ("999", "X2", "", "Q2 .A1")],
        ),
        (
            ["070 0#$aA1", "070 0#$aSF485$b.R63"],
            ["070 0#$aSF486$b.R63"],
            "koha",
            [("070", "", "A1", ""), ("070", "", "SF485.R63", "SF486.R63")],
        ),
        (
            ["945 ##$aQ1$b.A1$i31"],
            ["945 ##$fRef$aQ1$b.A1$i31"],
            "sierra",
            [("945", "31", "Q1.A1", "Ref Q1.A1")],
        ),
        (["HLD 0#$bMAIN$hQ1$i.A1"], ["HLD 0#$bMAIN$hQ2$i.A1"], "koha", [("HLD", "", "Q1.A1", "Q2.A1")]),
        (
            ["090 ##$aQ1$b.A1", "945 ##$i31$lmain"],
            ["090 ##$aQ2$b.A1", "945 ##$i31$lmain"],
            "sierra",
            [("090", "", "Q1.A1", "Q2.A1"), ("945", "31", "Q1.A1", "Q2.A1")],
        ),
        (
            ["852 0#$bMAIN$hQ1$i.A1", "876 ##$a1$p31"],
            ["852 0#$bMAIN$hQ2$i.A1", "876 ##$a1$p31"],
            "koha",
            [("852", "", "Q1.A1", "Q2.A1"), ("876", "31", "Q1.A1", "Q2.A1")],
        ),
        (["099 ##$aFIC$aRAY"], ["099 ##$aFIC$aROY"], "koha", [("099", "", "FIC RAY", "FIC ROY")]),
        (["086 0#$aA 1.2:R 34"] * 2, ["086 0#$aA 1.2:R 34"], "koha", []),
        (["050 00$aQ1$b.A1", "050 14$aQ1 .A1"], ["050 00$aQ1$b.A1"], "koha", []),
        (["050 00$aQ1"] * 2, ["050 00$aQ2"], "koha", [("050", "", "Q1", "Q2")]),
        ([item("Q1 .A1", "X1")] * 2, [item("Q1 .A1", "X1")], "symphony", []),
        (["852 0#$bMAIN$hQ1"] * 2, ["852 0#$bMAIN$hQ1"], "koha", [("852", "", "Q1", "")]),
        (["050 00$aQ1"], ["050 14$aQ1"], "koha", []),
    ],
    ids=[
        "item number",
        "new barcode",
        "another book",
        "one deleted",
        "prefix",
        "holdings",
        "no number of its own",
        "piece",
        "free text",
        "duplicate deleted",
        "duplicate with other spacing",
        "duplicate deleted and the other changed",
        "one book listed twice",
        "one of two like copies",
        "indicators",
    ],
)
def test_each_book_has_its_row(compare, old, new, layout, expected):
    summary = compare([iso(*old)], [iso(*new)], layout)
    assert ([row[1:] for row in rows(summary)], summary.records) == (expected, [0])


@pytest.mark.parametrize("old_record_stays", [True, False])
def test_an_item_is_followed_to_another_record(compare, old_record_stays):
    old = [iso(item("Q1 .A1", "X1"), item("Q1 .A1", "X2"), number="a"), iso(item("R1 .A1", "X3"), number="b")]
    merged = iso(item("R1 .A1", "X3"), item("R1 .A1", "X1"), item("Q1 .A1", "X2"), number="b")
    summary = compare(old, [merged, *[iso(number="a")] * old_record_stays], "symphony")
    assert rows(summary) == [(1, "999", "X1", "Q1 .A1", "R1 .A1")]


def test_every_changed_record_has_a_row_or_a_reason(compare):
    old = [iso(item("Q1", "X1"), number="a"), iso(number="b"), iso("050 00$aQ1 ", number="c")]
    new = [iso(number="a"), iso(item("Q1", "X1"), number="b"), iso("050 00$aQ1", number="c")]
    summary = compare(old, new, "symphony")
    assert (summary.rows, summary.cautions.of(Output.TABLE)) == ([], {Caution.NO_ROW: [0, 1, 2]})


def test_items_that_name_no_scheme_are_in_shelf_order_too(compare):
    numbers = ["641.45 RAY", "641.5 RAY", "QA9 .B45", "QA9 .B5", "QA76 .A1", "DVD 9", "DVD 10"]
    old, new = (
        [iso(*(f"945 ##$a{each}{end}$i3{at}" for at, each in enumerate(numbers[::-1])))] for end in ("", " x")
    )
    assert [row.old for row in compare(old, new, "sierra").rows] == numbers


KOHA_ID, KOHA = "999 ##$c5$d5", {Caution.KOHA_REPLACES}
SIERRA = "945 ##$a{}$i31$y.i10000001"


@pytest.mark.parametrize(
    ("old", "new", "layout", "of_table", "of_records"),
    [
        ([item("Q1", "X1")], [item("Q2", "X1")], "symphony", set(), set()),
        ([koha("Q1"), KOHA_ID], [koha("Q2"), KOHA_ID], "koha", set(), KOHA),
        ([koha("Q1")], [koha("Q2")], "koha", set(), KOHA | {Caution.NO_KOHA_ID}),
        ([koha("Q1", "", "")], [koha("Q2", "", "")], "koha", {Caution.NO_ITEM_KEY}, {Caution.NO_ITEM_KEY}),
        (
            [koha("Q1"), KOHA_ID],
            [koha("Q2").replace("$yBK", ""), KOHA_ID],
            "koha",
            set(),
            KOHA | {Caution.PARTIAL_ITEM},
        ),
        (["952 ##$oQ1$pB1"], ["952 ##$oQ2$pB1"], "koha", set(), {Caution.PARTIAL_ITEM}),
        (
            [SIERRA.format("Q1")],
            [SIERRA.format("Q2")],
            "sierra",
            set(),
            {Caution.SIERRA_ADDS, Caution.NO_SIERRA_ID},
        ),
        (["852 0#$hQ1 "], ["852 0#$hQ1"], "koha", {Caution.NO_ROW}, set()),
        (
            ["945 ##$lold", "ITM ##$iL61 .I5"],
            ["945 ##$lold", "ITM ##$iL62 .I5"],
            "sierra",
            {Caution.UNREAD},
            {Caution.NO_ITEM_KEY},
        ),
        (
            ["090 ##$aL61$b.I5", "ITM ##$iL61 .I5"],
            ["090 ##$aL62$b.I5", "ITM ##$iL61 .I5"],
            "koha",
            {Caution.UNREAD_WAITING},
            {Caution.UNREAD_WAITING},
        ),
        ([koha("Q1")], [koha("Q2")], "sierra", {Caution.UNREAD}, set()),
        (["001 ", "050 00$aQ1"], ["001 ", "050 00$aQ2"], "koha", {Caution.NO_ID}, {Caution.NO_ID}),
        (
            ["050 00$aQ1$b.A1", item("Q1 .A1", "X")],
            ["050 00$aQ2$b.A1", item("Q1 .A1", "X")],
            "symphony",
            {Caution.WAITING},
            {Caution.WAITING},
        ),
        (
            [item("Q1", "X"), item("R1", "X")],
            [item("Q2", "X"), item("R2", "X")],
            "symphony",
            {Caution.SHARED_BARCODE},
            {Caution.SHARED_BARCODE},
        ),
    ],
)
def test_what_a_load_would_get_wrong_is_said(compare, old, new, layout, of_table, of_records):
    cautions = compare([iso(*old)], [iso(*new)], layout).cautions
    assert (set(cautions.of(Output.TABLE)), set(cautions.of(Output.RECORDS))) == (of_table, of_records)


def test_a_caution_names_its_records(compare):
    old, new = ([iso(f"070 0#$a{letter}{n}", f"245 10$aBook {n}") for n in range(7)] for letter in "AB")
    assert compare(old, new).cautions.messages(Output.RECORDS) == [
        "7 records (1, 2, 3, 4, 5, …): Another changed record has the same id, "
        "so a load may overlay the wrong one."
    ]


@needs_shared
@pytest.mark.parametrize(
    ("name", "layout", "tag", "number", "barcode"),
    [
        ("libraries/koha-demo.mrc", "koha", "952", "o", "p"),
        ("libraries/koha-roubaix.mrc", "koha", "995", "k", "f"),
        ("libraries/sierra-brown.mrc", "sierra", "945", "a", "i"),
        ("marc21-bib/pennstate-sample.mrc", "symphony", "949", "a", "i"),
        ("marc8/virginia-2000.mrc", "symphony", "999", "a", "i"),
    ],
)
def test_real_items_are_found_in_a_shuffled_export(make_file, name, layout, tag, number, barcode):
    """Half of the items get a mark. Then the records and their items are shuffled, and written as XML."""
    chance, marked, shuffled = random.Random(5), [], []
    some = make_file(*(each.raw for each in read_all(CORPUS / name)[:180]))
    with closing(Document(some, Practice((layout,)))) as old:
        old.load()
        for index in range(len(old)):
            record = old.record(index)
            for at in record.positions((tag,)):
                each = record.field(at)
                if each.get(number).strip() and not record.locked and chance.random() < 0.5:
                    place = [code for code, _value in each.subfields].index(number)
                    record = record.replaced(at, each.with_value(place, f"{each.get(number).strip()} ZZ9"))
                    marked.append(each.get(barcode).strip())
            old.apply({index: record.revision})
            items = chance.sample(record.fields((tag,)), record.tags.count(tag))
            shuffled.append(Decoded(record.leader, [*(f for f in record.fields() if f.tag != tag), *items]))
        own = since_originals(old)
        old.overlay.edits.clear()
        chance.shuffle(shuffled)
        with closing(
            Document(make_file(file_of(MarcXml(), shuffled), name="new.xml"), old.overlay.practice)
        ) as new:
            summary = since_file(old, new)
    assert marked
    assert sorted(row.barcode for row in summary.rows) == sorted(marked)
    assert all(
        row.new.replace(" ZZ9", "").replace(" ", "") == row.old.replace(" ", "") for row in summary.rows
    )
    assert sorted((row.barcode, row.old) for row in own.rows) == sorted(
        (row.barcode, row.old) for row in summary.rows
    )
    assert summary.remarks == ()
