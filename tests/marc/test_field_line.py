import pytest
from hypothesis import given
from hypothesis import strategies as st

from marcedit_cn.marc.field import Field, Subfield
from marcedit_cn.marc.field_line import FieldLine, FieldValue
from tests.records import field

AWKWARD = st.lists(st.sampled_from([*"a1 $ǂ‡|#\\_{}é\n𝔸", "{dollar}", "{lcub}", "dollar}"]), max_size=6).map(
    "".join
)
ONE = st.sampled_from([*"a0 #_\\${ǂ"])
FIELDS = st.builds(
    Field,
    st.just("070"),
    ONE,
    ONE,
    st.lists(st.builds(Subfield, ONE, AWKWARD), max_size=4).map(tuple),
    AWKWARD,
)
DELIMITERS = st.sampled_from("$ǂ‡|")
HENS = field("070 0#$aSF485$b.R63")


@given(FIELDS, DELIMITERS)
def test_a_line_spells_its_field_exactly(original, delimiter):
    other = HENS.appended("z", "\n")
    assert FieldLine(other, delimiter, FieldLine(original, delimiter).text).field == original
    assert (
        FieldLine(other, delimiter, FieldLine(original, delimiter, tagged=True).text, True).field == original
    )


@given(FIELDS, AWKWARD)
def test_so_does_a_value(original, value):
    original = original.appended("z", value)
    shown = FieldValue(original, len(original.subfields) - 1)
    assert shown.text.isprintable()
    assert shown.retyped(shown.text + "X").field.subfields[-1].value == value + "X"


@pytest.mark.parametrize("name", ["{U+001E}", "{U+000A}", "{U+D800}", "{U+FFFFFF}"])
def test_no_name_brings_a_character_that_would_break_the_record(name):
    assert FieldValue(HENS, 0, name).field.get("a") == name


@given(FIELDS, DELIMITERS, st.data())
def test_typing_at_a_span_changes_that_character_alone(original, delimiter, data):
    original = original.appended("z", "a$b")
    at = data.draw(st.integers(0, len(original.subfields) - 1))
    value = original.subfields[at].value
    start = data.draw(st.integers(0, len(value)))
    line = FieldLine(original, delimiter)
    left, right = line.span(at, 0, (start, start + 1))
    edited = FieldLine(original, delimiter, line.text[:left] + "X" + line.text[right:])
    assert edited.field == original.with_value(at, value[:start] + "X" + value[start + 1 :])
    assert edited.part_at(left + 1) == (at, 0)


def test_what_a_line_cannot_spell_is_kept_while_it_is_left_alone():
    odd = Field("070", "", "10", (Subfield("ab", "x"), Subfield("", ""), Subfield("b", "y")))
    assert FieldLine(odd, "$", FieldLine(odd).text + "z").field == odd.with_value(2, "yz")


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("1\\ǂaQA1‡bB2", "070 1#$aQA1$bB2"),
        ("070 1_$aQA1", "070 1#$aQA1"),
        ("$aQA1$", "070 ##$aQA1"),
        ("0#$c{dollar}5", "070 0#$c{dollar}5"),
        ("0#QA1$bB2", "070 0#QA1$bB2"),
        ("", "070 ##"),
    ],
)
def test_any_text_reads_as_a_field(text, meant):
    assert FieldLine(HENS, "$", text).field == field(meant)


def test_a_control_field_has_no_indicators_or_delimiters():
    assert FieldLine(field("001 a1"), "$", "#b $2").field == Field("001", text="#b $2")
