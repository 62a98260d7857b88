import subprocess
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymarc.marc8_mapping import CODESETS

from marcedit_cn.marc import iso5426, marc8
from marcedit_cn.marc.iso2709 import Iso2709
from marcedit_cn.marc.marcjson import MarcJson
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.marc.mrk import Mrk
from marcedit_cn.marc.stream import FORMATS
from marcedit_cn.rules.checker import Checker
from tests.records import decoded, field, file_of, iso, needs_yaz, read_all

SAMPLES = [
    "Café à l'œuf, Łódź",
    "Толстой, Ґалаґан",
    "Γεωργία",
    "חקלאות",
    "زراعة",
    "農業",
    "H₂O x²",
    "© ß €",
    "Việt Nam",
    "T\u0361Sentr, ī\u0361á, n\u0360g",
]


def nfc(text):
    return unicodedata.normalize("NFC", text)


def yaz_iconv(data, source, target):
    return subprocess.run(
        ["yaz-iconv", "-f", source, "-t", target], input=data, capture_output=True, check=True
    ).stdout


@needs_yaz
@pytest.mark.parametrize("text", SAMPLES)
def test_marc8_agrees_with_yaz_both_ways(text):
    assert nfc(yaz_iconv(marc8.encode(text), "marc8", "utf8").decode()) == text
    assert nfc(marc8.decode(yaz_iconv(unicodedata.normalize("NFD", text).encode(), "utf8", "marc8"))) == text


@needs_yaz
def test_iso_5426_agrees_with_yaz():
    data = iso5426.encode("Élève, garçon, œuvre, Łódź, Straße")
    assert (
        nfc(yaz_iconv(data, "iso5426", "utf8").decode())
        == nfc(iso5426.decode(data))
        == "Élève, garçon, œuvre, Łódź, Straße"
    )


@given(
    st.text(st.characters(exclude_categories=("Cc", "Cs", "Cn")), max_size=8)
    | st.sampled_from(["&#x41;", "\u0301a", "t\ufe20s", "t\u0361", "a\u0361b\u0361c", "t\u0361\u2603"])
)
def test_marc8_holds_any_text(text):
    assert nfc(marc8.decode(marc8.encode(text))) == nfc(text)


@pytest.mark.parametrize(
    ("data", "whole", "halves"),
    [(b"\xebt\xecs", "t\u0361s", "t\ufe20s\ufe21"), (b"\xfan\xfbg", "n\u0360g", "n\ufe22g\ufe23")],
)
def test_a_double_diacritic_is_one_mark_and_either_form_is_written(data, whole, halves):
    assert (marc8.decode(data), marc8.encode(whole), marc8.encode(halves)) == (whole, data, data)


def test_a_half_without_its_fellow_is_kept():
    assert marc8.decode(b"\xebts t\xecs") == "t\ufe20s ts\ufe21"


@needs_yaz
def test_every_east_asian_code_agrees_with_yaz():
    codes = [b"\x1b$1" + code.to_bytes(3) + b"\x1b(B" for code in CODESETS[0x31]]
    record = b"".join(code.ljust(16, b"x") for code in codes)  # so that none straddles YAZ's buffer
    text = yaz_iconv(record, "marc8", "utf8").decode()
    assert marc8.decode(record) == text
    assert (
        yaz_iconv(
            b"".join(marc8.encode(char).ljust(16, b"x") for char in text[::8]), "marc8", "utf8"
        ).decode()
        == text
    )


def test_codes_that_lc_lacks_are_read_but_never_written():
    assert marc8.decode(b"\x1b$1\x7f\x20\x14\x7f\x21\x22") == "—™"
    assert marc8.encode("—’™…") == b"&#x2014;&#x2019;&#x2122;&#x2026;"


def test_what_marc8_lacks_becomes_a_reference():
    assert marc8.encode("a\u2603") == b"a&#x2603;"


def test_an_edited_marc8_record_is_still_marc8():
    record = Iso2709().read(iso("070 0#$aSF485", "500 ##$aCafé", encoding="marc-8"))
    written = record.replaced(record.tags.index("070"), field("070 0#$aSF485$bé")).to_bytes()
    assert (written[9:10], written.count(b"\xe2e")) == (b" ", 2)


@pytest.mark.parametrize(("encoding", "claim", "right"), [("utf-8", b" ", "a"), ("marc-8", b"a", " ")])
def test_a_mislabelled_record_reads_well_and_its_leader_can_be_mended(encoding, claim, right):
    data = iso("500 ##$aCafé crème", encoding=encoding)
    record = Iso2709().read(data[:9] + claim + data[10:])
    assert nfc(record.first("500").get("a")) == "Café crème"
    (finding,) = Checker().check(record)
    assert (finding.rule, finding.fixes[0].safe) == ("mislabelled-encoding", False)
    assert finding.apply(record, finding.fixes[0]).to_bytes() == data
    assert chr(data[9]) == right


def test_latin_1_is_the_last_resort_and_the_user_has_the_last_word():
    data = iso("500 ##$aDéjà vu, très été", encoding="latin-1")
    assert Iso2709().read(data).first("500").get("a") == "Déjà vu, très été"
    assert Iso2709().read(data, "marc-8").encoding == "marc-8"


def test_unimarc_is_read_by_its_bytes_and_its_leader_is_left_alone():
    declared = "100 ##$a19990101d1921    m  y0frey0103    ba"
    for encoding in ("utf-8", "iso-5426"):
        record = Iso2709().read(iso(declared, "200 1#$aÉlevage", kind="unimarc-bib", encoding=encoding))
        assert (record.encoding, nfc(record.first("200").get("a"))) == (encoding, "Élevage")
        assert [each.rule for each in Checker().check(record)] == ["undeclared-charset"] * (
            encoding == "utf-8"
        )
        written = record.inserted(3, field("676 ##$a636")).to_bytes()
        assert (written[5:12], written[17:24]) == (record.raw[5:12], record.raw[17:24])


CESU = b"\xed\xa1\x80\xed\xb0\x8b"  # U+2000B


@pytest.mark.parametrize("file_format", [known() for known in FORMATS], ids=lambda each: each.name)
def test_cesu_8_is_read_as_unicode_reported_and_kept(file_format):
    data = file_of(file_format, [decoded("070 0#$aSF485", "500 ##$aXXXXXX")]).replace(b"XXXXXX", CESU)
    (record,) = read_all(data)
    assert record.first("500").get("a") == "\U0002000b"
    assert ["CESU-8" in damage.message for damage in record.damage] == [True]
    edited = record.inserted(3, field("099 ##$a\U0002000b")).to_bytes()
    assert file_format.read(edited).first("099").get("a") == "\U0002000b"
    assert b"\xf0" not in edited


@pytest.mark.parametrize("references", [b"&#xD840;&#xDC0B;", b"&#55360;&#56331;"])
def test_references_to_two_surrogates_are_one_character(references):
    (record,) = read_all(file_of(MarcXml(), [decoded("500 ##$aXX", "900 ##$a1")]).replace(b"XX", references))
    assert record.first("500").get("a") == "\U0002000b"
    assert record.replaced(4, field("900 ##$a2")).to_bytes() == record.raw.replace(b">1<", b">2<")


@pytest.mark.parametrize("file_format", [Mrk(), MarcJson()], ids=lambda each: each.name)
@pytest.mark.parametrize("encoding", ["cp850", "mac-roman", "cp1250"])
def test_a_code_page_is_not_guessed_in_silence_and_can_be_chosen(file_format, encoding):
    raw = file_format.write(decoded("500 ##$aCafé"), "utf-8").decode().encode(encoding)
    assert [damage.kind for damage in file_format.read(raw).damage] == ["guessed-encoding"]
    chosen = file_format.read(raw, encoding)
    assert (chosen.first("500").get("a"), chosen.damage) == ("Café", ())
