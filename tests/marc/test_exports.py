"""Aleph sequential and Symphony flat text. The records are invented, and laid out as those systems do."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marcedit_cn.errors import InputError
from marcedit_cn.marc import stream
from marcedit_cn.rules.checker import Checker
from tests.records import cli, field, notations, read_all
from tests.strategies import damaged

ALEPH = """\
000000012 FMT   L BK
000000012 LDR   L ^^^^^cam^a22^^^^^Ia^4500
000000012 001   L r1
000000012 008   L 990101s1921^^^^dcu^^^^^^^^^^^000^|^eng^d
000000012 010   L $$a^^^21000123
000000012 020   L $$c$5 or 9 F$$$qpbk.
000000012 0700  L $$aSF485$$b.R63 1921
000000012 24510 L $$aPoultry at the café, x^2
000000012 5050  L $$aHens -- Ducks^
000000012 5050  L $$9^^$$aand geese
000000012 5050  L $$9^$$rA. Farmer.
000000012 650 0 L $$aPoultry.
000000013 FMT   L SE
000000013 LDR   L -----nas--22------a-4500
000000013 001   L r2
000000013 0700  L $$a1$$bAg84M
"""
SYMPHONY = """\
*** DOCUMENT BOUNDARY ***
FORM=MARC
.000. |aamIa0c a
.001. |ar1
.008. |a990101s1921    dcu           000 | eng d
.010.   |a   21000123
.020.   |c$5 or 9 F$|qpbk.
.070. 0 |aSF485|b.R63 1921
.245. 10|aPoultry at the café, x^2
.505. 0 |aHens -- Ducks
and geese
|rA. Farmer.
.650.  0|aPoultry.
*** DOCUMENT BOUNDARY ***
FORM=SERIAL
.000. |aas a0n
.001. |ar2
.070. 0 |a1|bAg84M
"""
FIELDS = [
    [
        "001 r1",
        "008 990101s1921    dcu           000 | eng d",
        "010 ##$a   21000123",
        "020 ##$c{dollar}5 or 9 F{dollar}$qpbk.",
        "070 0#$aSF485$b.R63 1921",
        "245 10$aPoultry at the café, x^2",
        "505 0#$aHens -- Ducks and geese$rA. Farmer.",
        "650 #0$aPoultry.",
    ],
    ["001 r2", "070 0#$a1$bAg84M"],
]
both = pytest.mark.parametrize("text", [ALEPH, SYMPHONY], ids=["Aleph", "Symphony"])


@both
@pytest.mark.parametrize(
    "saved",
    [
        str.encode,
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode("utf-16"),
        lambda text: text.replace("\n", "  \n").encode(),
        lambda text: ("Exported today\n\n" + text + "\n\x1a").encode(),
        lambda text: text.rstrip().encode(),
    ],
)
def test_it_is_read(text, saved):
    records = read_all(saved(text))
    assert [notations(each) for each in records] == FIELDS
    assert [each.leader[5:12] + each.leader[17:] for each in records] == ["cam a22Ia 4500", "nas  22 a 4500"]
    assert [Checker().check(each) for each in records] == [[], []]


@both
@pytest.mark.parametrize("size", [1, 7, 100])
def test_records_survive_any_block_boundary(text, size, monkeypatch):
    monkeypatch.setattr(stream, "BLOCK_BYTES", size)
    monkeypatch.setattr(stream, "_HEAD_BYTES", 60)
    assert [notations(each) for each in read_all(text.encode() * 3)] == FIELDS * 3


@both
@pytest.mark.parametrize("name", ["out.mrc", "out.xml", "out.mrk", "out.json"])
def test_it_is_converted_whole(text, name, make_file, tmp_path):
    unlabelled = text.replace("cam^a", "cam^^").replace("0c a", "0c")
    result = cli("convert", make_file(unlabelled.encode(), name="in.txt"), "-o", tmp_path / name)
    records = read_all(tmp_path / name)
    assert (result.stderr.count("\n"), [notations(each) for each in records]) == (1, FIELDS)
    assert (records[0].leader[9], records[0].damage) == ("a", ())


@both
def test_a_fix_changes_its_own_line_alone(text, make_file):
    path = make_file(text.replace(".R63 1921", ".R63  1921").encode(), name="in.txt")
    cli("fix", path, "-o", path)
    assert path.read_bytes() == text.encode()


@both
def test_any_field_can_be_added_or_deleted(text):
    record = read_all(text.encode())[0]
    for at in range(len(record.tags)):
        for edited in (record.replaced(at, None), record.inserted(at, record.field(at)), record.moved(at, 0)):
            (again,) = read_all(edited.to_bytes())
            assert (again.leader, again.fields(), again.damage) == (record.leader, edited.fields(), ())


@both
def test_a_delimiter_in_a_value_is_refused(text):
    with pytest.raises(InputError, match=r"Field 099: .* cannot be stored"):
        read_all(text.encode())[0].inserted(3, field("099 ##$aA|b{dollar}{dollar}c")).to_bytes()


@both
@given(data=st.data())
def test_damage_never_raises(text, data):
    try:
        records = read_all(data.draw(damaged(text.encode())))
    except InputError as error:
        assert str(error).startswith("test")
        return
    for record in records:
        Checker().check(record)
        if not record.locked:
            assert b"SF1" in record.inserted(len(record.tags), field("090 ##$aSF1")).to_bytes()


def test_aleph_records_with_one_number_are_told_apart():
    assert [notations(each) for each in read_all(ALEPH.replace("000000013", "000000012").encode())] == FIELDS


def test_a_broken_aleph_line_is_named():
    record, _other = read_all(ALEPH.replace("the café", "the\ncafé").encode())
    assert [(each.kind, "café" in each.message) for each in record.damage] == [("stray-line", True)]


def test_symphony_in_marc8_stays_so_until_it_is_converted(make_file, tmp_path):
    data = SYMPHONY.replace("0c a", "0c").encode().replace("é".encode(), b"\xe2e")
    record = read_all(data)[0]
    assert (record.first("245").get("a"), record.damage) == ("Poultry at the cafe\u0301, x^2", ())
    assert b".099.   |a\xe2e\n" in record.inserted(5, field("099 ##$aé")).to_bytes()
    cli("convert", make_file(data, name="in.txt"), "-o", tmp_path / "out.flat", "--to-utf8")
    written = (tmp_path / "out.flat").read_text(encoding="utf-8")
    assert "FORM=MARC\n.000. |aamIa0c a\n" in written
    assert "cafe\u0301" in written


def test_symphony_may_give_a_whole_leader_and_leave_out_the_first_delimiter():
    text = "*** DOCUMENT BOUNDARY ***\n.000. |a00000cjm a2200000 a 4500\n.1003. |a77\n.070. 0 SF485|b.R63\n"
    (record,) = read_all(text.encode())
    assert (record.leader[5:8], notations(record), record.asides) == ("cjm", ["070 0#$aSF485$b.R63"], True)


def test_a_spoiled_symphony_tag_is_read_or_named():
    assert notations(read_all(SYMPHONY.replace(".070. 0 ", ".070.\xa00\xa0").encode())[0]) == FIELDS[0]
    (damage,) = read_all(SYMPHONY.replace(".245.", "x.245.").encode())[0].damage
    assert damage.message == "Another field seems to have run into 070."


def test_a_list_of_patrons_is_not_records():
    with pytest.raises(InputError, match="not a MARC file"):
        read_all(b"*** DOCUMENT BOUNDARY ***\nFORM=LDUSER\n.USER_ID.   |a1\n")


def test_nothing_is_converted_to_them(make_file, tmp_path):
    result = cli("convert", make_file(ALEPH.encode(), name="in.seq"), "-o", tmp_path / "out.flat")
    assert (result.returncode, "which format to write" in result.stderr) == (2, True)
