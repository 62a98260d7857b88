import pytest

from marcedit_cn.errors import InputError
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.iso2709 import Iso2709
from tests.records import by_pymarc, field, iso, notations, read_all, record

SOUND = iso("070 0#$aSF485$b.R63", number="r1")
NEXT = iso("070 0#$aSF486", number="r2")
REPAIRABLE = {
    "length too short": b"00099" + SOUND[5:],
    "length too long": b"09999" + SOUND[5:],
    "length not a number": b"     " + SOUND[5:],
    "wrong base address": SOUND[:12] + b"00070" + SOUND[17:],
    "no record terminator": SOUND[:-1],
    "no last field terminator": SOUND[:-2] + b"\x1d",
    "wrong field length": SOUND[:27] + b"0009" + SOUND[31:],
    "text grew without a recount": SOUND.replace(b"Poultry", "Poultrý".encode()),
}


@pytest.mark.parametrize("data", REPAIRABLE.values(), ids=REPAIRABLE)
def test_wrong_framing_hides_nothing_and_an_edit_repairs_it(data):
    first, second = read_all(data + NEXT)
    assert (first.raw, second.raw) == (data, NEXT)
    assert {damage.kind for damage in first.damage} == {"record-framing"}
    assert "repairs" in first.damage[0].message
    written = first.replaced(first.tags.index("070"), field("070 0#$aSF487")).to_bytes()
    assert Iso2709().read(written).damage == ()
    assert by_pymarc(written)[0]["070"]["a"] == "SF487"


@pytest.mark.parametrize("between", [b"\n", b"\r\n", b"\x00\x00", b"\x1d", b"\x1a"])
def test_filler_between_records_is_no_record(between):
    assert [each.raw for each in read_all(SOUND + between + NEXT + between)] == [SOUND, NEXT]


@pytest.mark.parametrize(
    "data",
    [SOUND[:40], SOUND[:-25], b"not a record at all\x1d"],
    ids=["in the directory", "in a field", "junk"],
)
def test_a_broken_record_is_read_only_with_its_cause(data):
    _first, broken, last = read_all(NEXT + data + NEXT)
    assert (broken.raw, last.raw) == (data, NEXT)
    assert broken.locked
    assert broken.damage[0].kind == "unreadable-record"


def test_an_oversize_record_is_readable_and_hides_nothing():
    notes = [b"  \x1fa" + b"x" * 9000] * 12
    directory = b"".join(b"500%04d%05d" % (9005, at * 9005 % 100000) for at in range(12))
    big = b"99999nam a2200169 a 4500" + directory + b"\x1e" + b"\x1e".join(notes) + b"\x1e\x1d"
    first, second = read_all(big + NEXT)
    assert (len(first.fields()), first.damage[0].kind, second.raw) == (12, "oversize-record", NEXT)


def test_odd_fields_are_shown_and_kept():
    odd = record("070 0#SF485$b.R63", "090 ##$āx", "FMT ##$aBK")
    assert notations(odd, "070", "090", "FMT") == ["070 0#SF485$b.R63", "090 ##$āx", "FMT ##$aBK"]
    assert {damage.kind for damage in odd.damage} == {"field-damage", "alphabetic-tag"}
    assert odd.inserted(0, field("003 x")).to_bytes().endswith(odd.raw[odd.raw.index(b"\x1e") + 1 :])


def test_an_edit_changes_only_the_field_the_directory_and_the_lengths():
    old = Iso2709().read(SOUND[:17] + b"Ki 4504" + SOUND[24:])
    new = old.replaced(old.tags.index("070"), field("070 0#$aSF485$b.R634")).to_bytes()
    assert new[5:24] == old.raw[5:24]
    assert new[new.index(b"\x1e") :] == old.raw[old.raw.index(b"\x1e") :].replace(b".R63", b".R634")


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ([field("090 ##$a" + "x" * 9995)], r"Field 090 has 10,000 bytes"),
        ([field("090 ##$a" + "x" * 9000)] * 12, r"The record has 108,\d+ bytes"),
        ([Field("090", " ", " ").appended("a", "x\x1ey")], "Field 090: Delimiter and terminator"),
    ],
)
def test_what_cannot_be_written_is_refused_by_name(fields, message):
    sound = Iso2709().read(SOUND)
    with pytest.raises(InputError, match=message):
        sound.revised([*sound.slots(), *fields]).to_bytes()
