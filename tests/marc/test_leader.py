import re

import pytest

from marcedit_cn.marc.marcjson import MarcJson
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.marc.mrk import Mrk
from marcedit_cn.rules.checker import Checker
from tests.records import cli, decoded, field, file_of, iso, read_all

SOUND = iso("070 0#$aSF485", "500 ##$aCafé")
# The pattern of MARC21slim.xsd.
VALID = r"<leader>[\d ]{5}[\dA-Za-z ][\dA-Za-z][\dA-Za-z ]{3}(2| )(2| )[\d ]{5}[\dA-Za-z ]{3}(4500|    )<"


def spoiled(*places, recounted=False):
    leader, extra = list(SOUND[:24].decode()), 2 * len(places) * recounted
    leader[:5], leader[12:17] = (f"{int(SOUND[at : at + 5]) + extra:05}" for at in (0, 12))
    for at in places:
        leader[at] = "\ufffd"
    return "".join(leader).encode() + SOUND[24:]


@pytest.mark.parametrize("recounted", [False, True])
@pytest.mark.parametrize("places", [(5,), (8,), (17,), (22,), (2,), (17, 18, 19), (5, 7, 8, 17, 18, 19)])
def test_a_replacement_character_spoils_only_its_position(places, recounted):
    data = spoiled(*places, recounted=recounted)
    record, after = read_all(data + SOUND)
    assert (record.raw, record.fields(), record.encoding) == (data, after.fields(), "utf-8")
    (finding,) = Checker().check(record)
    assert re.findall(r"Leader/(\d\d)", finding.message) == [f"{at:02}" for at in places]


def test_an_edit_leaves_the_replacement_character():
    (record,) = read_all(spoiled(17, recounted=True))
    assert record.replaced(2, field("070 0#$aSF486")).to_bytes() == record.raw.replace(b"SF485", b"SF486")


def test_only_a_framing_code_has_a_fix():
    unknown, known = read_all(spoiled(17) + spoiled(22))
    assert not Checker().check(unknown)[0].fixes
    (finding,) = Checker().check(known)
    assert finding.apply(known, finding.fixes[0]).to_bytes() == SOUND


@pytest.mark.parametrize("file_format", [Mrk(), MarcXml(), MarcJson()], ids=lambda each: each.name)
def test_text_formats_flag_it_too_and_a_conversion_names_its_loss(file_format, make_file, tmp_path):
    path = make_file(
        file_of(file_format, [decoded()]).replace(b" a 4500", "\ufffda 4500".encode()), name="in"
    )
    assert [each.rule for each in Checker().check(read_all(path)[0])] == ["leader-character"]
    assert "would lose Leader/17" in cli("convert", path, "-o", tmp_path / "out.mrc").stderr
    assert read_all(tmp_path / "out.mrc")[0].damage == ()


@pytest.mark.parametrize("by_way_of", ["direct.mrk", "first.mrc"])
@pytest.mark.parametrize(
    ("leader", "valid"),
    [
        ("     nam a", True),
        ("00000nam a2200000 a 45e0", True),
        ("-----nam a22----- a 45  ", True),
        ("", False),
    ],
)
def test_marcxml_is_valid_or_the_fault_is_named(make_file, tmp_path, leader, valid, by_way_of):
    path = make_file(file_of(Mrk(), [decoded(leader=leader.ljust(24))]), name="in.mrk")
    cli("convert", path, "-o", tmp_path / by_way_of)
    said = cli("convert", tmp_path / by_way_of, "-o", tmp_path / "out.xml").stderr
    written = (tmp_path / "out.xml").read_text()
    assert "4500</leader>" in written
    assert (bool(re.search(VALID, written)), "because of: the leader" in said) == (valid, not valid)


def test_fields_that_the_schema_forbids_are_named():
    record = decoded("050 X0$aSF1", "070 0#$@x", "082 04", "090 ##$aSF1").inserted(6, field("005 late"))
    assert MarcXml().faults(record) == ["050", "070", "082", "005"]


def test_unimarc_keeps_its_own_codes():
    record = decoded("700 #|$aDupont", kind="unimarc-bib")
    assert (b"450 </leader>" in MarcXml().write(record, "utf-8"), MarcXml().faults(record)) == (True, [])
