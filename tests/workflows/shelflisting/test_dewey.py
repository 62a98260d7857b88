import pytest

from marcedit_cn.errors import InputError
from marcedit_cn.workflows.shelflisting import author_table
from tests.workflows.shelflisting.shelves import book, said

CHILD = "650 #0$aBees$vJuvenile literature."
NOVEL = "650 #0$aBees$vFiction."
LIFE = "600 10$aBush, George."
TABLE = "Name\tNumber\nBur\t61\nBus\t62\nDi\t547\nDick\t548\nDid\t549\nSc\tSch1\n"


@pytest.fixture
def table(tmp_path):
    """It is invented, and is nobody's real table."""
    (tmp_path / "authors.tsv").write_text(TABLE, encoding="utf-8")
    return tmp_path / "authors.tsv"


@pytest.mark.parametrize(
    ("copy", "subject", "rules", "ours"),
    [
        ("636.5/08", CHILD, {}, "$a636.508$bDIC"),
        ("636.5", CHILD, {"letters": 5, "juvenile_prefix": "J"}, "$aJ 636.5$bDICKE"),
        ("636.5", NOVEL, {"book_mark": "cutter"}, "$a636.5$bD53"),
        ("823.8", NOVEL, {"book_mark": "table", "work_mark": True}, "$a823.8$bD548o"),
        ("823.8", NOVEL, {"work_mark": True}, "$a823.8$bDIC o"),
        ("823.8", NOVEL, {"fiction_class": "FIC", "juvenile_prefix": "J"}, "$aFIC$bDIC"),
        ("811.5", NOVEL, {"fiction_class": "F"}, "$a811.5$bDIC"),
        ("[Fic]", NOVEL, {}, "$aFic$bDIC"),
        ("973.931", LIFE, {}, "$a973.931$bBUS"),
        ("973.931", LIFE, {"biography_class": "B"}, "$aB$bBUS"),
        ("973.931", LIFE, {"biography_mark": "author"}, "$a973.931$bDIC"),
        ("973.931", LIFE, {"book_mark": "table"}, "$a973.931$bB62 D548"),
    ],
)
def test_the_mark_follows_the_house_rules(proposal, table, copy, subject, rules, ours):
    record = book("Dickens, C.", "Oliver", f"082 04$a{copy}$223", subject)
    made = proposal(record, tag="092", author_table=str(table), **rules)
    assert (said(made), made.sure) == (f"092 ##{ours}", False)
    assert "its Cutter or mark did not come with the record" in made.reasons[0]


ZUKOFSKY, POETS = "600 10$aZukofsky, Louis.", "650 #0$aPoets, American$vBiography."


@pytest.mark.parametrize(
    ("fields", "ours"),
    [
        (["008 " + "070101s2007".ljust(34) + "beng d", POETS, ZUKOFSKY], "B ZUK"),
        ([ZUKOFSKY, POETS], "B ZUK"),
        ([ZUKOFSKY], "B ZUK"),
        ([ZUKOFSKY, "650 #0$aObjectivism (Philosophy)"], "811.52 SCR"),
        ([ZUKOFSKY, "600 10$aOppen, George.", POETS], "811.52 SCR"),
    ],
)
def test_the_class_of_biography_is_for_the_life_of_one_person(proposal, fields, ours):
    record = book("Scroggins, Mark", "The poem", "082 04$a811.52$223", *fields)
    assert proposal(record, tag="092", biography_class="B").number == ours


def test_the_class_of_a_series_is_not_the_books(proposal):
    assert not proposal(book("Brown, A.", "Hens", "082 00$a630 s$223"), tag="092").field


def test_an_author_keeps_the_mark_and_two_works_are_told_apart(batch):
    listed = [book("Dickens, C.", "Bleak House", "092 ##$a823.8$bD55b")]
    titles = ("Oliver", "Our friend", "Oliver")
    records = [
        book("Dickens, C.", title, "082 04$a823.8$223", number=str(at)) for at, title in enumerate(titles)
    ]
    made = batch(*records, listed=listed, tag="092", book_mark="cutter", work_mark=True)
    assert [each.number for each in made.proposals] == ["823.8 D55o", "823.8 D55ou", "823.8 D55o 1988"]


def test_letters_alone_are_shared(batch):
    records = [book(name, "Hens", "082 04$a636.5$223") for name in ("Steel, A.", "Stern, B.")]
    assert [each.number for each in batch(*records, tag="092").proposals] == ["636.5 STE"] * 2


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        TABLE.replace("\t", ","),
        TABLE.replace("\t", "  "),
        "548;Dick\r\n549;Did\r\nSch1;Sc\r\n",
        "548 Dick\nSch1 Sc",
        "Our table\n\nName,Number\nDick,548\nSc,Sch1\n",
        'sep=,\nDick, 548\n"Dickens, D.",549\nSc,,Sch1,\n',
        "Dick\tD 548\nSc\tSch1",
    ],
)
def test_a_table_may_be_laid_out_in_several_ways(table, text):
    table.write_bytes(text.encode("utf-16"))
    marks = author_table.load(table)
    assert (marks.mark_for("Dickens, Charles"), marks.mark_for("Schmidt")) == ("D548", "Sch1")
    with pytest.raises(InputError, match="no line for “Zola”"):
        marks.mark_for("Zola")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"Di\t547\nDick\n", "Line 2 has “Dick”"),
        (b"Di,547\nDick,548,9\n", "Line 2"),
        (b"", "no line"),
        (b"\x00\x01\xff" * 50, "authors.tsv"),
    ],
)
def test_a_faulty_table_is_named_with_its_line(table, data, cause):
    table.write_bytes(data)
    with pytest.raises(InputError, match=cause):
        author_table.load(table)


def test_a_table_that_is_away_gives_a_reason_and_no_number(proposal, tmp_path):
    made = proposal(
        book("Brown, A.", "x", "082 04$a636.5"),
        tag="092",
        book_mark="table",
        author_table=str(tmp_path / "gone.csv"),
    )
    assert "gone.csv" in said(made)
