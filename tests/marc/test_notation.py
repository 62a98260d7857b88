import pytest

from marcedit_cn.marc.linkage import replace_field
from marcedit_cn.marc.notation import from_notation, is_whole_field, storable, to_notation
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
