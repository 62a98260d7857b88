"""Choosing among the 8-bit encodings by the text that each gives, in the record and in its file."""

import io
import unicodedata
from contextlib import closing

import pytest

from marcedit_cn.document.document import Document
from marcedit_cn.errors import InputError
from marcedit_cn.marc import stream
from marcedit_cn.marc.mrk import Mrk
from tests.benchmarks import encodings as benchmark
from tests.records import CORPUS, cli, decoded, field, file_of, iso, needs_shared, read_all

BLANK_09 = "00000nam  2200000 a 4500"
WESTERN = ["São Paulo", "Köln", "María", "Zürich", "Société d'économie", "Gènes", "Niños", "Tromsø"]
TEXTS = {
    **dict.fromkeys(("latin-1", "marc-8", "cp850", "mac-roman"), WESTERN),
    "cp1252": ["L’œuvre", "“Köln” – María"],
    "cp1250": ["Łódź", "Książka", "Dějiny české", "Państwowe", "Přehled", "Część", "Społeczeństwo"],
    "cp1251": ["Москва", "Война и мир", "Наука"],
}
CLOSE, CLOSE_IN_MARC8 = "João", "Joô"


def about(text, encoding):
    return iso(f"651 #0$a{text}", encoding=encoding, leader=BLANK_09)


def places(data):
    return [unicodedata.normalize("NFC", record.control("651")) for record in read_all(data)]


def doubts(record):
    return [damage.message for damage in record.damage if damage.kind == "guessed-encoding"]


@pytest.mark.parametrize("encoding", TEXTS)
def test_a_file_is_read_as_it_was_written(encoding):
    data = b"".join(about(text, encoding) for text in TEXTS[encoding])
    assert places(data) == TEXTS[encoding]
    assert {(record.encoding, *doubts(record)) for record in read_all(data)} == {(encoding,)}


@pytest.mark.parametrize("text", WESTERN[:5])
@pytest.mark.parametrize("encoding", ["latin-1", "marc-8"])
def test_a_record_alone_is_read_by_its_words(text, encoding):
    assert places(about(text, encoding)) == [text]


@pytest.mark.parametrize(("encoding", "read"), [("latin-1", CLOSE), ("marc-8", CLOSE_IN_MARC8)])
def test_records_far_later_in_the_file_decide_one_that_could_be_either(encoding, read):
    filler = iso("500 ##$a" + "x" * 9000) * 150
    assert len(filler) > 2 * stream.BLOCK_BYTES
    data = about(CLOSE, "latin-1") + filler + b"".join(about(text, encoding) for text in WESTERN)
    assert (places(data)[0], doubts(read_all(data)[0])) == (read, [])


def test_a_file_may_join_records_in_several_encodings():
    records = [(text, "marc-8") for text in WESTERN] + [("Zürich, Köln", "latin-1"), ("Łódź", "utf-8")]
    assert places(b"".join(about(*each) for each in records)) == [text for text, _encoding in records]


def test_a_close_guess_shows_both_readings():
    (message,) = doubts(read_all(about(CLOSE, "latin-1"))[0])
    assert all(words in message for words in ("Latin-1", f"“{CLOSE}”", "MARC-8", f"“{CLOSE_IN_MARC8}”"))


def test_converting_tells_of_a_close_guess_and_can_be_told_the_encoding(make_file, tmp_path):
    path, out = make_file(about(CLOSE, "latin-1") + about("Łódź", "utf-8")), tmp_path / "out.xml"
    assert "record 1: The encoding is a guess." in cli("convert", path, "-o", out).stderr
    for encoding, text in (("latin-1", CLOSE), ("marc-8", CLOSE_IN_MARC8)):
        assert "guess" not in cli("convert", path, "-o", out, "--encoding", encoding).stderr
        assert places(out) == [text, "Łódź"]


@pytest.mark.parametrize("suffix", [".xml", ".json"])
def test_utf8_under_a_blank_leader_is_declared_in_xml_and_json(make_file, tmp_path, suffix):
    out = tmp_path / f"out{suffix}"
    cli("convert", make_file(about("Łódź", "utf-8") + about("Lodz", "utf-8")), "-o", out)
    assert [record.leader[9] for record in read_all(out)] == ["a", " "]


def test_a_text_file_is_in_the_code_page_that_all_its_records_fit():
    texts = ["Kraków", *TEXTS["cp1250"]]
    written = [Mrk().write(decoded(f"651 #0$a{text}"), "utf-8") for text in texts]
    assert places(Mrk.separator.join(written).decode().encode("cp1250")) == texts


def test_records_that_wait_for_the_vote_are_given_before_a_later_failure(monkeypatch):
    monkeypatch.setattr(stream, "MAX_RECORD_BYTES", 2**17)
    blocks = stream.RecordStream(io.BytesIO(about("Köln", "latin-1") + b"0" * 2**21), "test").blocks()
    assert len(next(blocks).spans) == 1
    with pytest.raises(InputError, match="record 2"):
        next(blocks)


@needs_shared
@pytest.mark.parametrize("encoding", ["latin-1", "marc-8"])
def test_a_real_library_comes_through_whole(encoding):
    records = benchmark.unicode_records(CORPUS / "libraries" / "koha-roubaix.mrc")
    together, _alone = benchmark.measure([records], encoding)
    assert together["whole"] >= 0.98 * together.total() > 400


def with_accent_typed(path, index):
    """The bytes of a record, once Café has been typed into its 651 and the file has been saved."""
    with closing(Document(path)) as document:
        record = document.record(index)
        document.apply({index: record.replaced(record.find("651"), field("651 #0$aCafé")).revision})
        document.save()
    return read_all(path)[index].raw


@pytest.mark.parametrize("leader", [BLANK_09, BLANK_09[:9] + "a" + BLANK_09[10:]])
@pytest.mark.parametrize("encoding", ["latin-1", "cp850", "utf-8"])
def test_an_accent_typed_into_an_ascii_record_is_written_as_the_files_others_are(tmp_path, encoding, leader):
    records = (iso(f"651 #0$a{text}", encoding=encoding, leader=leader) for text in ("Ohio", *WESTERN))
    (path := tmp_path / "a.mrc").write_bytes(b"".join(records))
    assert "Café".encode(encoding) in with_accent_typed(path, 0)


def test_an_ascii_record_follows_accents_that_come_far_on_in_the_file(tmp_path):
    plain = about("Ohio", "latin-1")
    accented = b"".join(about(text, "latin-1") for text in WESTERN)
    (path := tmp_path / "a.mrc").write_bytes(plain * (3 * stream.BLOCK_BYTES // len(plain)) + accented)
    assert b"Caf\xe9" in with_accent_typed(path, 0)


def test_an_ascii_record_of_a_text_file_follows_its_code_page(tmp_path):
    text = file_of(Mrk(), [decoded(f"651 #0$a{text}") for text in ("Ohio", *WESTERN)]).decode()
    (path := tmp_path / "a.mrk").write_bytes(text.encode("cp1252"))
    assert b"Caf\xe9" in with_accent_typed(path, 0)


@pytest.mark.parametrize(
    ("first", "others", "written"),
    [
        (iso("651 #0$aOhio"), ["latin-1"] * 8, "Café".encode()),  # it declares what they do not
        (about("Ohio &#x2603;", "latin-1"), ["latin-1"] * 8, b"Caf\xe2e"),  # only MARC-8 has these
        (about("Ohio", "marc-8"), ["utf-8"] + ["marc-8"] * 7, b"Caf\xe2e"),  # one stray is no guide
    ],
)
def test_an_ascii_record_keeps_a_declaration_that_its_file_does_not_belie(tmp_path, first, others, written):
    (path := tmp_path / "a.mrc").write_bytes(first + b"".join(map(about, WESTERN, others)))
    assert written in with_accent_typed(path, 0)


@pytest.mark.parametrize(("encoding", "has_fix"), [("latin-1", False), ("utf-8", True)])
def test_a_mislabelled_record_has_a_fix_or_names_the_way_to_convert_it(encoding, has_fix):
    (damage,) = read_all(about("Société d'économie", encoding))[0].damage
    assert (bool(damage.leader), "Convert to UTF-8" in damage.message) == (has_fix, not has_fix)
