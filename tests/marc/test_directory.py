from itertools import accumulate

from hypothesis import given
from hypothesis import strategies as st

from marcedit_cn.marc.directory import sound_tags

fields = st.lists(st.tuples(st.integers(0, 999), st.integers(0, 9998)), min_size=2, max_size=10) | st.lists(
    st.tuples(st.integers(0, 999), st.integers(0, 60)), min_size=2, max_size=60
)


def written(fields):
    starts = accumulate((size + 1 for _tag, size in fields), initial=0)
    entries = (b"%03d%04d%05d" % (tag, size + 1, at) for (tag, size), at in zip(fields, starts, strict=False))
    return b"".join(entries), [b"x" * size for _tag, size in fields]


@given(fields)
def test_a_sound_directory_gives_its_tags(fields):
    assert sound_tags(*written(fields)) == [f"{tag:03}" for tag, _size in fields]


def test_so_does_one_of_thousands_of_fields():
    assert sound_tags(*written([(999, 20)] * 3000)) == ["999"] * 3000


@given(fields, st.data())
def test_any_other_character_in_a_length_or_a_start_is_noticed(fields, data):
    directory, contents = written(fields)
    at = 12 * data.draw(st.integers(0, len(fields) - 1)) + data.draw(st.integers(3, 11))
    for wrong in set(b"0123456789 af") - {directory[at]}:
        assert sound_tags(directory[:at] + bytes([wrong]) + directory[at + 1 :], contents) is None


@given(fields)
def test_so_is_a_field_that_has_grown_or_gone(fields):
    directory, contents = written(fields)
    assert sound_tags(directory, contents[1:]) is None
    for at in range(len(contents)):
        assert sound_tags(directory, [each + b"x" * (n == at) for n, each in enumerate(contents)]) is None
