import pytest

from marcedit_cn.errors import InputError
from marcedit_cn.marc.clipboard import read_fields, ways_to_read
from marcedit_cn.marc.kinds import kind_of
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.marc.notation import CONNEXION, KOHA, MARCEDIT, OURS, to_notation
from tests.records import cli, decoded, field, file_of, notations, read_all

FIELDS = [
    "020 ##$a0801234567$c{dollar}22.95",
    "070 ##$a1 Ag84F",
    "099 #9$aFIC SMITH",
    "245 10$aPoultry keeping /$cby A. Smith.",
    "500 ##$aSold at {dollar}5 each.",
]
CONNEXION_RECORD = (
    "020  0801234567 ǂc $22.95\r\n070  1 Ag84F\r\n099 9FIC SMITH\r\n"
    "24510Poultry keeping / ǂc by A. Smith.\r\n500  Sold at $5 each.\r\n"
)
KOHA_RECORD = (
    "000 00000nam a2200000 a 4500\n020 _ _ ‡a0801234567‡c$22.95\n070 _ _ ‡a1 Ag84F\n099 _ 9 ‡aFIC SMITH\n"
    "245 1 0 ‡aPoultry keeping /‡cby A. Smith.\n500 _ _ ‡aSold at $5 each."
)
MARCEDIT_RECORD = "=LDR  00000nam a2200000 a 4500\n" + "\n".join(
    f"={line[:3]}  {line[4:]}".replace("#", "\\") for line in FIELDS
)


@pytest.mark.parametrize(
    ("text", "notation"),
    [
        (CONNEXION_RECORD, CONNEXION),
        (CONNEXION_RECORD.replace("\r\n", "\n\n"), CONNEXION),
        (KOHA_RECORD, KOHA),
        (MARCEDIT_RECORD, MARCEDIT),
        ("\n".join(FIELDS), OURS),
        (file_of(MarcXml(), [decoded(*FIELDS)]).decode(), None),
    ],
)
def test_a_whole_record_is_read_in_its_notation(text, notation):
    pasted = read_fields(text)
    (record,) = pasted.records
    assert [line for line in notations(record) if line > "010"] == FIELDS
    assert (pasted.notation, pasted.is_whole_record, record.damage) == (notation, True, ())


@pytest.mark.parametrize(
    "line",
    [
        "050 #4 $$a QA76.73 $$b .P98",
        "05004$$aQA76.73$$b.P98",
        "050\t_4 |a QA76.73 |b .P98",
        "050  4 QA76.73 ǂb .P98",
        "050 00 $aQA76.73 $b.P98",
        "050 4QA76.73 $b .P98",
    ],
)
def test_a_notation_with_no_name_is_given_back_as_it_came(line):
    pasted = read_fields(line)
    edited = pasted.fields[0].with_value(1, ".P99")
    assert pasted.notation.write(edited) == line.replace("P98", "P99")


def test_a_line_that_can_be_read_in_two_ways_is():
    ways = [to_notation(way.fields[0]) for way in ways_to_read("070  1 Ag84F")]
    assert ways == ["070 #1$aAg84F", "070 ##$a1 Ag84F"]


def test_lines_that_are_no_fields_are_set_apart_and_a_wrapped_one_is_joined():
    pasted = read_fields("OCLC 1234  Rec stat c\n05000QA76\n   ǂb .P98\n24510Python\nAction Status\n")
    assert [to_notation(each) for each in pasted.fields] == ["050 00$aQA76$b.P98", "245 10$aPython"]
    assert pasted.strays == ["OCLC 1234  Rec stat c", "Action Status"]


@pytest.mark.parametrize(
    "text",
    [
        "",
        "QA76.73 .P98",
        "407 G29B",
        "813 SMI\n823 AUS\n070 BRO",
        "31234000123456\n" * 500,
        "{",
        "<p>050</p>",
    ],
    ids=range(7),
)
def test_other_text_has_no_fields(text):
    assert read_fields(text) is None


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("676 ##$a636.5$v21", "unimarc-bib"),
        ("053 0PS3569.M537\n1001 Smith, Ann", "marc21-authority"),
        ("090  QA76", "marc21-bib"),
    ],
)
def test_fields_without_a_leader_are_of_the_format_that_has_them(text, kind):
    assert kind_of(read_fields(text).records[0]) == kind


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_of_such_lines_is_fixed_in_place(tmp_path, encoding):
    text = f"# Tuesday\r\n{CONNEXION_RECORD}\r\n0700 SF485 ǂb .R63  1921\r\n24510Hens  \r\n"
    (tmp_path / "in.txt").write_bytes(text.encode(encoding))
    assert "Fixed 1 record" in cli("fix", tmp_path / "in.txt", "-o", tmp_path / "out.txt").stderr
    assert (tmp_path / "out.txt").read_bytes() == text.replace("3  1", "3 1").encode(encoding)


def test_records_are_told_apart_by_their_leaders():
    records = read_all(f"{KOHA_RECORD}\n{KOHA_RECORD}\n".encode())
    assert [notations(record) for record in records] == [FIELDS, FIELDS]


def test_a_leader_that_is_edited_is_written_whether_or_not_it_had_a_line():
    leader = "00000cam a2200000 i 4500"
    for text in (KOHA_RECORD, CONNEXION_RECORD):
        (record,) = read_all(text.encode())
        (again,) = read_all(record.revised(record.slots(), leader).to_bytes())
        assert (again.leader, notations(again)) == (leader, FIELDS)


def test_a_value_that_the_notation_would_divide_is_refused():
    (record,) = read_all(KOHA_RECORD.encode())
    with pytest.raises(InputError, match="Field 070 cannot be stored"):
        record.replaced(1, field("070 ##$aA‡bB")).to_bytes()
