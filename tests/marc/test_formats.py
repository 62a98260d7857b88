"""What every file format must do."""

import codecs
import io
import json

import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st

from marcedit_cn.document.document import Document
from marcedit_cn.errors import InputError
from marcedit_cn.marc import stream
from marcedit_cn.marc.format import MAX_RECORD_BYTES
from marcedit_cn.marc.marcjson import MarcJson
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.marc.mrk import Mrk
from marcedit_cn.marc.stream import FORMATS, RecordStream
from marcedit_cn.rules.checker import Checker
from tests.records import decoded, field, file_of, notations, read_all
from tests.strategies import damaged, fields

RECORDS = [
    decoded("070 0#$aSF485$b.R63 1921", '500 ##$aCosts {dollar}5 <&> {x} \\ "é" 农业 𝔸', number="r1"),
    decoded("070 0#$a1$bAg84M no.1017", "082 04$a636.5$223", number="r2"),
    decoded(number="r3"),
]
every_format = pytest.mark.parametrize(
    "file_format", [known() for known in FORMATS], ids=lambda each: each.name
)
storable_text = st.text(st.characters(exclude_categories=("Cc", "Cs", "Cn")), max_size=8)


@every_format
def test_it_is_recognised_by_content_and_reads_what_it_wrote(file_format):
    data = file_of(file_format, RECORDS)
    assert type(RecordStream(io.BytesIO(data), "misnamed.mrc").format) is type(file_format)
    assert [each.fields() for each in read_all(data)] == [each.fields() for each in RECORDS]
    assert [each.damage for each in read_all(data)] == [()] * 3


@every_format
@pytest.mark.parametrize("size", [1, 7, 100])
def test_records_survive_any_block_boundary(file_format, size, monkeypatch):
    data = file_of(file_format, RECORDS * 3)
    expected = [each.raw for each in read_all(data)]
    monkeypatch.setattr(stream, "BLOCK_BYTES", size)
    monkeypatch.setattr(stream, "_HEAD_BYTES", 400)
    assert [each.raw for each in read_all(data)] == expected


@every_format
@given(data=st.data())
def test_any_edits_read_back_and_touch_no_other_field(file_format, data):
    original = record = read_all(file_of(file_format, RECORDS))[data.draw(st.integers(0, 2))]
    for _edit in range(data.draw(st.integers(1, 4))):
        at, new = (
            data.draw(st.integers(3, len(record.tags))),
            data.draw(fields(["070", "090"], storable_text)),
        )
        choices = [record.inserted(at, new)]
        if at < len(record.tags):
            choices += [record.replaced(at, new), record.replaced(at, None), record.moved(at, 3)]
        record = data.draw(st.sampled_from(choices))
    assert file_format.read(record.to_bytes()).fields() == record.fields()
    assert record.revised(original.fields()).to_bytes() == original.raw


@every_format
@given(data=st.data())
def test_damage_never_raises_or_loses_bytes(file_format, data):
    broken = data.draw(damaged(file_of(file_format, RECORDS)))
    try:
        source = RecordStream(io.BytesIO(broken), "broken")
        blocks = list(source.blocks())
    except InputError as error:
        assert "broken" in str(error)
        return
    assert b"".join(source.widened(block.data for block in blocks)) == broken
    for record in read_all(broken):
        Checker().check(record)
        if not record.locked:
            edited = record.inserted(len(record.tags), field("090 ##$aSF1"))
            try:
                written = edited.to_bytes()
            except InputError:
                continue
            assert (
                source.format.read(written, record.encoding).fields()[: len(record.tags)] == record.fields()
            )


@pytest.mark.parametrize("file_format", [MarcXml(), Mrk(), MarcJson()], ids=lambda each: each.name)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_text_files_are_edited_in_the_encoding_they_came_in(file_format, encoding, make_file):
    text = file_of(file_format, [decoded("070 0#$aSF485", "500 ##$aCafé “noir”")] * 2).decode()
    path = make_file(text.encode(encoding))
    document = Document(path)
    record = document.record(0)
    assert record.first("500").get("a") == "Café “noir”"
    document.apply({0: record.replaced(record.tags.index("070"), field("070 0#$aSF486")).revision})
    document.save()
    assert path.read_bytes() == text.replace("SF485", "SF486", 1).encode(encoding)


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b" \n",
        b"Dear colleague,\n",
        b"%PDF-1.7\n\x00\x01",
        b"<html><p>hi</p></html>",
        b'{"a": 1}',
    ],
)
def test_other_files_get_a_plain_message(data):
    with pytest.raises(InputError, match=r"^test (is empty|is not a MARC file|holds no MARC records)"):
        read_all(data)


@pytest.mark.parametrize(
    "opening",
    [
        b"<record><leader>",
        b"=LDR  00000nam\n=500  \\\\$a",
        b'{"leader": "x", "fields": ["',
        b"99999nam a2200037 a 4500001000300000\x1e",
    ],
)
def test_an_endless_record_is_refused_without_being_read_to_its_end(opening):
    file = io.BytesIO(opening + b"x" * (3 * MAX_RECORD_BYTES))
    with pytest.raises(InputError, match=r"big, record 1: .* limit of 16 MB"):
        list(RecordStream(file, "big").blocks())
    assert file.tell() < 2 * MAX_RECORD_BYTES


def test_deep_nesting_is_named_as_the_cause():
    # Deep enough for the JSON parser of a later Python, which allows more levels than 3.11 does.
    text = b'{"leader": "", "fields": ' + b"[" * 200_000 + b"]" * 200_000 + b"}\n"
    xml = b"<c><record><leader>" + b"<a>" * 5000 + b"</leader></record></c>"
    for data in (xml, text):
        (deep,) = read_all(data)
        assert "nested" in deep.locked


def test_deep_nesting_spoils_only_its_own_record():
    xml = (
        b"<c><record><leader>"
        + b"<a>" * 5000
        + b"</leader></record>"
        + MarcXml().write(RECORDS[1], "")
        + b"</c>"
    )
    text = (
        b'{"leader": "", "fields": ' + b"[" * 5000 + b"]" * 5000 + b"}\n" + MarcJson().write(RECORDS[1], "")
    )
    for data in (xml, text):
        deep, sound = read_all(data)
        assert deep.damage[0].kind == "unreadable-record"
        assert sound.fields() == RECORDS[1].fields()


def test_pymarc_reads_our_xml_and_json():
    from_xml = pymarc.parse_xml_to_array(io.BytesIO(file_of(MarcXml(), RECORDS)))
    from_json = list(pymarc.JSONReader(file_of(MarcJson(), RECORDS).decode()))
    for records in (from_xml, from_json):
        assert records[0]["500"]["a"] == RECORDS[0].first("500").get("a")


ENVELOPE = """<?xml version="1.0"?>
<!DOCTYPE r [<!ENTITY secret SYSTEM "SECRET"><!ENTITY laugh "ha">]>
<zs:response xmlns:zs="urn:sru"><zs:record><zs:recordData>
  <m:record xmlns:m="info:lc/xmlns/marcxchange-v2">
    <m:leader>00000nam a2200000 a 450</m:leader>
    <!-- <record> in a comment -->
    <m:datafield ind2=' ' tag='070' ind1='0'>
      <m:subfield code="a">SF485</m:subfield>
    </m:datafield>
    <m:datafield tag="245" ind1="0" ind2="0">
      <m:subfield code="a">&secret;&laugh;<![CDATA[<b>]]></m:subfield></m:datafield>
  </m:record>
</zs:recordData></zs:record></zs:response>
"""


def test_xml_in_an_envelope_keeps_its_prefix_and_expands_no_entity(tmp_path):
    (tmp_path / "secret").write_text("hidden")
    (record,) = read_all(ENVELOPE.replace("SECRET", (tmp_path / "secret").as_uri()).encode())
    assert record.first("245").get("a") == "&secret;&laugh;<b>"
    assert [damage.kind for damage in record.damage] == ["leader-length", "undecodable-text"]
    edited = record.replaced(0, field("070 0#$aSF486")).to_bytes()
    assert edited == record.raw.replace(b"SF485", b"SF486").replace(
        b"ind2=' ' tag='070' ind1='0'", b'tag="070" ind1="0" ind2=" "'
    )


def test_mrk_mnemonics_and_loose_layout():
    text = "\r\n\r\n=LDR  00000nam\\\\2200000\\a\\4500\r\n"
    text += "=245  00$aCaf{acute}e {dollar}5 {aelig}\r\n\r\n\r\n\r\n=LDR  00000nam a2200000 a 4500\n=001  2"
    first, second = read_all(codecs.BOM_UTF8 + text.encode())
    assert first.first("245").get("a") in ("Cafe\u0301 $5 æ", "Café $5 æ")
    assert second.control("001") == "2"
    assert (
        first.inserted(0, field("099 ##$aé{dollar}")).to_bytes().count(b"=099  \\\\$a{acute}e{dollar}\r\n")
        == 1
    )


def test_json_as_one_indented_record_keeps_its_layout():
    value = json.loads(MarcJson().write(RECORDS[1], ""))
    (record,) = read_all(json.dumps(value, indent=2).encode())
    edited = record.replaced(record.tags.index("082"), field("082 04$a636.6$223"))
    assert edited.to_bytes() == record.raw.replace(b"636.5", b"636.6")
    assert notations(edited, "082") == ["082 04$a636.6$223"]


@pytest.mark.parametrize("file_format", [known() for known in FORMATS[1:]], ids=lambda each: each.name)
@pytest.mark.parametrize("preamble", [b"// exported today\n", b"Here they are:\n\n```\n"])
def test_text_may_stand_before_the_records(file_format, preamble):
    data = preamble + file_of(file_format, RECORDS)
    assert type(RecordStream(io.BytesIO(data), "test").format) is type(file_format)
    assert [each.fields() for each in read_all(data)] == [each.fields() for each in RECORDS]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"leader": ""}', "no list of “fields”"),
        ('{"fields": [{"001": "a"}, {"070": {"ind1": "0"}}]}', "field 2 is not"),
        ('{"fields": [{“001”: "a"}]}', "curly quotation mark"),
        ("<record><datafield tag=“070”/></record>", "curly quotation mark"),
    ],
)
def test_a_broken_record_names_its_cause(text, cause):
    assert cause in read_all(text.encode())[0].locked


def test_a_new_field_of_xml_moves_no_comment_or_line_break():
    number, title, note = (
        f'<datafield tag="{tag}" ind1=" " ind2=" "><subfield code="a">{tag}</subfield></datafield>'
        for tag in ("090", "245", "500")
    )
    head = '<record><leader>00000nam a2200000 a 4500</leader><controlfield tag="001">1</controlfield>'
    tail = f"<!-- title -->{title}\n{note}</record>"
    record = MarcXml().read((head + tail).encode())
    assert record.inserted(1, field("090 ##$a090")).to_bytes().decode() == head + number + tail
    assert record.replaced(1, field("245 ##$a246")).to_bytes().decode() == head + tail.replace(">245", ">246")
