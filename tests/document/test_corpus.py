"""Every real file opens, is written back identical, and takes an edit that changes one record alone."""

import json
import shutil
import subprocess
import unicodedata
from contextlib import closing

import pymarc
import pytest

from marcedit_cn.document.document import Document
from marcedit_cn.marc.iso2709 import Iso2709
from marcedit_cn.marc.marcjson import MarcJson
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.marc.mrk import Mrk
from marcedit_cn.rules.checker import Checker
from tests.records import CORPUS, field, manifest, needs_shared, needs_yaz, read_all

pytestmark = needs_shared
every_file = pytest.mark.parametrize("row", manifest(), ids=lambda row: row["path"])


@pytest.fixture
def document(row, tmp_path):
    with closing(Document(shutil.copyfile(CORPUS / row["path"], tmp_path / "copy"))) as opened:
        opened.load()
        yield opened


@every_file
def test_it_opens_whole_and_saves_identical(row, document):
    # The manifest counts terminators, so it leaves out a last record that lacks its own.
    last = document.snapshot.raw(len(document) - 1)
    unterminated = isinstance(document.overlay.format, Iso2709) and not last.endswith(b"\x1d")
    assert len(document) - unterminated == int(row["records"])
    assert document.save(document.path.with_name("again"))
    assert document.path.read_bytes() == (CORPUS / row["path"]).read_bytes()


@every_file
def test_one_edit_changes_one_record_and_others_can_read_it(row, document, tmp_path):
    records, checker = read_all(document.path), Checker()
    open_to_edits = [at for at, record in enumerate(records) if not record.locked]
    if not open_to_edits:
        assert all(record.damage for record in records)
        return
    index = next(
        (at for at in open_to_edits if records[at].fields(checker.profile_for(records[at]).fields)),
        open_to_edits[0],
    )
    record = records[index]
    tags = checker.profile_for(record).fields
    at = next((at for at, tag in enumerate(record.tags) if tag in tags and record.field(at).subfields), None)
    if at is None:
        edited = record.inserted(record.place_for(max(tags)), field(f"{max(tags)} ##$aZZ999"))
    else:
        edited = record.replaced(at, record.field(at).with_value(0, "ZZ999"))
    document.apply({index: edited.revision})
    document.save()

    saved = read_all(document.path)
    assert [at for at, (old, new) in enumerate(zip(records, saved, strict=True)) if old.raw != new.raw] == [
        index
    ]
    assert [each[:4] for each in saved[index].fields()] == [each[:4] for each in edited.fields()]
    assert saved[index].encoding == record.encoding
    if not document.snapshot.stream.wide:
        before, snapshot = (CORPUS / row["path"]).read_bytes(), document.snapshot
        assert (
            document.path.read_bytes()
            == before[: snapshot.starts[index]] + saved[index].raw + before[snapshot.ends[index] :]
        )
    assert "ZZ999" in read_by_a_peer(document.overlay.format, saved[index], tmp_path)


def read_by_a_peer(file_format, record, folder):
    if isinstance(file_format, Iso2709) and shutil.which("yaz-marcdump"):
        (folder / "one").write_bytes(record.raw)
        return subprocess.run(["yaz-marcdump", folder / "one"], capture_output=True).stdout.decode("latin-1")
    if isinstance(file_format, MarcXml):
        return " ".join(
            str(each) for parsed in pymarc.parse_xml_to_array(str(folder / "copy")) for each in parsed.fields
        )
    if isinstance(file_format, Mrk):
        # Neither peer reads mnemonics, so they are given the record as we convert it.
        return str(next(iter(pymarc.JSONReader(MarcJson().write(record, "utf-8").decode()))))
    if isinstance(file_format, Iso2709):
        pytest.skip("YAZ is not installed")
    return str(next(iter(pymarc.JSONReader(json.dumps([json.loads(record.raw)])))))


@needs_yaz
@pytest.mark.parametrize("name", ["nal/nal-copy-marc8.mrc"])
def test_real_marc8_decodes_as_yaz_decodes_it(name):
    command = ["yaz-marcdump", "-f", "marc8", "-t", "utf8", "-o", "marc", "-l", "9=97", CORPUS / name]
    theirs = read_all(subprocess.run(command, capture_output=True, check=True).stdout)
    pairs = [
        pair for pair in zip(read_all(CORPUS / name), theirs, strict=True) if pair[0].encoding == "marc-8"
    ]
    assert any(not ours.raw.isascii() for ours, _theirs in pairs)
    for pair in pairs:
        ours, yaz = (
            unicodedata.normalize("NFC", " ".join(each.content() for each in record.fields()))
            for record in pair
        )
        assert ours == yaz
