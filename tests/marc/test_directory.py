from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marcedit_cn.marc.directory import TAGS, sound_keys
from marcedit_cn.marc.iso2709 import Iso2709
from marcedit_cn.marc.record import Decoded
from tests.records import record

tags = st.integers(10, 999)
fields = st.lists(st.tuples(tags, st.integers(3, 9998)), max_size=9) | st.lists(
    st.tuples(tags, st.integers(3, 60)), max_size=60
)


def written(fields):
    tags, contents = [1, *(tag for tag, _size in fields)], [b"r1", *(b"  \x1f".ljust(n) for _, n in fields)]
    starts = accumulate((len(each) + 1 for each in contents), initial=0)
    entries = zip(tags, (len(each) + 1 for each in contents), starts, strict=False)
    return b"".join(b"%03d%04d%05d" % entry for entry in entries), contents


@given(fields | st.just([(999, 20)] * 3000))
def test_a_sound_directory_gives_its_tags(fields):
    assert [int(TAGS[key]) for key in sound_keys(*written(fields))] == [1, *(tag for tag, _size in fields)]


@given(fields, st.data())
def test_any_other_character_in_a_length_or_a_start_is_noticed(fields, data):
    directory, contents = written(fields)
    at = 12 * data.draw(st.integers(0, len(fields))) + data.draw(st.integers(3, 11))
    for wrong in set(b"0123456789 af") - {directory[at]}:
        assert not sound_keys(directory[:at] + bytes([wrong]) + directory[at + 1 :], contents)


@given(fields)
def test_so_is_a_field_that_has_grown_or_gone(fields):
    directory, contents = written(fields)
    assert not sound_keys(directory, contents[1:])
    for at in range(len(contents)):
        assert not sound_keys(directory, [each + b"x" * (n == at) for n, each in enumerate(contents)])


@pytest.mark.parametrize("opening", [b"   ", b" \x1fa", b"\x1fab", b" \x1f\x1f"])
@pytest.mark.parametrize("at", [1, 2, 3])
def test_and_one_without_its_indicators(opening, at):
    directory, contents = written([(10, 3), (245, 3), (650, 3)])
    contents[at] = opening
    assert not sound_keys(directory, contents)


@pytest.mark.parametrize("more", [[], ["FMT ##$aBK"]], ids=["regular", "irregular"])
def test_a_record_answers_as_its_decoded_fields_do(more):
    raw = record("005 x", "070 0#$aSF485$b.R63", "070 1#$aé$$b", "200 1#$aA", "245 04$aThe hen$cB", *more).raw
    quick = Iso2709().read(raw)
    plain = Decoded(quick.leader, Iso2709().read(raw).fields())
    for tag in ("001", "005", "070", "071", "245", "999", "FMT", ""):
        assert (quick.find(tag), quick.control(tag)) == (plain.find(tag), plain.control(tag))
        for wanted in (frozenset([tag]), frozenset([tag, "200"]), (tag,)):
            assert quick.positions(wanted) == plain.positions(wanted)
            assert quick.values(wanted, "bc") == plain.values(wanted, "bc")
            assert quick.holds(wanted, "R63") == plain.holds(wanted, "R63") == (tag == "070")
    for at, tag in enumerate(plain.tags):
        assert (quick.field(at).tag, quick.contents()[at]) == (tag, plain.contents()[at])
        assert (quick.indicator(at, 2), quick.value(at, "b")) == (
            plain.indicator(at, 2),
            plain.value(at, "b"),
        )
