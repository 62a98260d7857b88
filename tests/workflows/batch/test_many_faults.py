"""Fixing a field that has many faulty subfields."""

import pytest

from marcedit_cn.rules.checker import Checker
from marcedit_cn.rules.record_check import RecordCheck
from tests.records import notations, record


@pytest.mark.parametrize(
    ("faulty", "fixed", "rules"),
    [
        ("$a X{} ", "$aX{}", ()),
        ("$aX\u200b{}", "$aX{}", ()),
        ("$aX{}$a", "$aX{}", ()),
        ("$aX{}ǂay", "$aX{}$ay", ("typed-delimiter",)),
    ],
)
def test_the_field_is_read_no_oftener_for_having_more_faults(monkeypatch, faulty, fixed, rules):
    read, readings = RecordCheck._read, []
    monkeypatch.setattr(RecordCheck, "_read", lambda *given: (readings.append(size), read(*given))[1])
    for size in (25, 400):
        made = Checker().fix(record("099 ##" + "".join(map(faulty.format, range(size)))), rules)
        assert notations(made, "099") == ["099 ##" + "".join(map(fixed.format, range(size)))]
    assert readings.count(400) == readings.count(25) < 10


def test_a_fix_that_does_not_hold_is_left_out_of_the_others():
    """With every space gone, the field would repeat its neighbour, and deleting it is not safe."""
    tidy = "099 ##" + "".join(f"$aX{n}" for n in range(20))
    untidy = "099 ##" + "".join(f"$a X{n}" for n in range(20))
    first, second = notations(Checker().fix(record(tidy, untidy)), "099")
    assert (first, second.count(" X"), second.replace(" X", "X")) == (tidy, 1, tidy)
