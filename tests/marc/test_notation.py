import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from marcedit_cn.marc.clipboard import read_subfields
from marcedit_cn.marc.field import Field, Subfield
from marcedit_cn.marc.linkage import replace_field
from marcedit_cn.marc.notation import (
    ALMA,
    CONNEXION,
    KOHA,
    MARCEDIT,
    NOTATIONS,
    OPENINGS,
    OURS,
    from_notation,
    is_whole_field,
    read_as,
    storable,
    to_notation,
)
from tests.records import decoded, field, notations


@pytest.mark.parametrize(
    "line",
    [
        "070 0#$aSF485$b.R63 1921",
        "=070  0\\$aSF485$b.R63 1921",
        "070 0_ $a SF485 $b .R63 1921",
        "070 0  SF485 ǂb .R63 1921",
        "070 0 ‡a SF485 ‡b .R63 1921",
        "0700 $$aSF485$$b.R63 1921",
        "070 0_ |a SF485 |b .R63 1921\r\n",
        "070\t0\t\tSF485 ǂb .R63 1921",
        "0700 SF485 ǂb .R63 1921",
    ],
)
def test_other_tools_notations(line):
    assert to_notation(from_notation(line)) == "070 0#$aSF485$b.R63 1921"
    assert is_whole_field(line)


@pytest.mark.parametrize("text", ["407 $bG29B", "070.4", "636.5/08", "100 C12", "SF485 $b .R63", "082"])
def test_a_value_is_not_taken_for_a_field(text):
    assert not is_whole_field(text)


def test_a_doubled_delimiter_is_no_code():
    assert to_notation(from_notation("050 4QA76 ǂǂb .P98")) == "050 #4$aQA76 ǂ$b.P98"


def test_a_dollar_sign_survives():
    assert from_notation("099 ##$aUS{dollar}5").get("a") == "US$5"
    assert to_notation(from_notation("099 ## ǂa US$5")) == "099 ##$aUS{dollar}5"


def test_structural_characters_cannot_be_stored():
    assert storable("a\x1d\x1e\x1fb\tc\r\n") == "ab c"


def test_an_880_follows_its_partner():
    record = decoded("070 0#$6880-01$aSF485$b.R63", "880 0#$6070-01/(N$aSF485$b.Р63")
    at = record.tags.index("070")
    edited = replace_field(record, at, field("070 1#$6880-01$aSF486$b.R64"))
    assert notations(edited, "880") == ["880 1#$6070-01/(N$aSF486$b.Р63"]
    assert notations(replace_field(record, at, None), "070", "880") == ["880 0#$6070-00/(N$aSF485$b.Р63"]


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("050 4QA76.73 ǂb .P98 2020", "050 #4$aQA76.73$b.P98 2020"),
        ("099 9FIC SMITH", "099 #9$aFIC SMITH"),
        ("092  92 ǂb LIN", "092 ##$a92$bLIN"),
        ("099  92 ǂa LIN", "099 ##$a92$aLIN"),
        ("070  1 ǂb Ag84F", "070 ##$a1$bAg84F"),
        ("08204813/.54", "082 04$a813/.54"),
        ("08204813", "082 04$a813"),
        ("0860 A 1.2:R 34", "086 0#$aA 1.2:R 34"),
        ("099  US$5", "099 ##$aUS{dollar}5"),
        ("8520 ǂb MAIN ǂh QA76", "852 0#$bMAIN$hQA76"),
        ("050\xa0\xa04\xa0QA76 ǂb .P98", "050 #4$aQA76$b.P98"),
        ("050  00 QA76 ǂb .P98", "050 00$aQA76$b.P98"),
        ("852 7#$bgen$hH", "852 7#$bgen$hH"),
        ("=700  \\|$3139$aBurian", "700 #|$3139$aBurian"),
        ("676  327", "676 ##$a327"),
        ("070 0$aSF485", "070 0#$aSF485"),
        ("050 _ 4 ‡aQA76 ‡b.P98", "050 #4$aQA76 $b.P98"),  # to Koha the space is part of the value
        ("=070  0\\$a SF485 $b .R63", "070 0#$aSF485$b.R63"),
    ],
)
def test_indicators_are_told_from_the_number(line, meant):
    assert to_notation(from_notation(line)) == meant
    assert is_whole_field(line)


@pytest.mark.parametrize("text", ["0801234567", "080442957X", "05012345", "092 LIN", "407 ǂb G29B"])
def test_nor_is_a_barcode_or_an_isbn(text):
    assert not is_whole_field(text)


@pytest.mark.parametrize("example", OPENINGS)
def test_each_opening_reads_its_example(example):
    read = read_as(example, example).field
    assert read.get("a") in ("QA76", "SF485", "FIC")
    assert read.ind2 == ("4" if read.tag == "050" else " ")


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("connexion", "050 4QA76.73 ǂb .P98 2020"),
        ("koha", "050 _ 4 ‡aQA76.73‡b.P98 2020"),
        ("alma", "$$a QA76.73 $$b .P98 2020"),
        ("marcedit", "=050  \\4$aQA76.73$b.P98 2020"),
        ("ours", "050 #4$aQA76.73$b.P98 2020"),
    ],
)
def test_a_field_is_written_as_each_program_has_it(name, line):
    assert NOTATIONS[name].write(field("050 #4$aQA76.73$b.P98 2020")) == line


_VALUES = st.text("ABQabz0149 .,:/-#_\\{}é$", min_size=1, max_size=12).map(str.strip).filter(bool)
_SUBFIELDS = st.lists(st.builds(Subfield, st.sampled_from("abdz268"), _VALUES), min_size=1, max_size=4)
_INDICATORS = st.sampled_from(" 0149")
_FIELDS = st.builds(
    Field,
    st.sampled_from(["050", "070", "099", "245", "852"]),
    _INDICATORS,
    _INDICATORS,
    _SUBFIELDS.map(tuple),
    st.just(""),
)


@pytest.mark.parametrize("notation", [CONNEXION, KOHA, MARCEDIT, OURS], ids=lambda each: each.name)
@given(_FIELDS)
def test_what_is_written_is_read_back(notation, written):
    assume(not (notation.implies_a and written.subfields[0].value.startswith("$")))
    assert notation.read(notation.write(written)) == written


@given(_FIELDS)
def test_so_are_the_subfields_that_alma_takes(written):
    assume(not any("$$" in value for _code, value in written.subfields))
    assert read_subfields(ALMA.write(written)) == (list(written.subfields), ALMA)
