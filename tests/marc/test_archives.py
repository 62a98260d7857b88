import gzip
import io
import random
import tarfile
import zipfile
from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marcedit_cn.document.convert import target_for
from marcedit_cn.document.document import Document
from marcedit_cn.errors import InputError
from marcedit_cn.marc import archives
from marcedit_cn.marc.mrk import Mrk
from marcedit_cn.marc.stream import RecordStream
from marcedit_cn.workflows.reports.export import export
from tests.document.test_saving import DATA, EDITED, edit
from tests.records import cli, decoded, file_of, iso, read_all
from tests.strategies import damaged


def zipped(data, *others, name="in/März.mrc", method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        archive.writestr(zipfile.ZipInfo(name), data, method)
        for other in others:
            archive.writestr(other, b"")
    return file.getvalue()


def gzipped(data):
    return gzip.compress(data, mtime=0)


def inside(path):
    """What the standard library finds in it."""
    if not zipfile.is_zipfile(path):
        return gzip.decompress(path.read_bytes())
    with zipfile.ZipFile(path) as archive:
        (name,) = archive.namelist()
        return archive.read(name)


both = pytest.mark.parametrize(("pack", "ending"), [(gzipped, ".mrc.gz"), (zipped, ".ZIP")])


@both
@pytest.mark.parametrize("misnamed", [False, True])
def test_it_opens_and_is_saved_as_it_came(make_file, pack, ending, misnamed):
    path = make_file(pack(DATA), name="copy.mrc" if misnamed else "copy" + ending)
    document = Document(path)
    document.load()
    edit(document).save()
    assert (inside(path), path.read_bytes()[:2], document.snapshot.fraction_loaded) == (
        EDITED,
        pack(b"")[:2],
        1,
    )
    assert pack is gzipped or zipfile.ZipFile(path).namelist() == ["in/März.mrc"]


@both
def test_a_new_name_says_whether_to_pack(make_file, tmp_path, pack, ending):
    with closing(Document(make_file(pack(DATA), name="copy" + ending))) as document:
        document.save(tmp_path / "plain.mrc")
        document.save(tmp_path / "other.mrc.zip")
        path = tmp_path / "text.mrk.gz"
        export(document, path, target_for(document.overlay.format, document.path, path), allow_loss=True)
    assert (tmp_path / "plain.mrc").read_bytes() == inside(tmp_path / "other.mrc.zip") == DATA
    assert zipfile.ZipFile(tmp_path / "other.mrc.zip").namelist() == ["other.mrc"]
    assert inside(path).startswith(b"=LDR")


@both
def test_every_command_takes_it(make_file, tmp_path, pack, ending):
    data = iso("070 0#$aSF485 ") + iso("070 0#$aSF48l", number="t2")
    plain, packed = make_file(data, name="plain"), make_file(pack(data), name="copy" + ending)
    for command in (["check"], ["check", "--shelf"], ["list"], ["fix", "--dry-run"]):
        expected = cli(*command, plain).stdout.replace(str(plain), str(packed))
        assert cli(*command, packed).stdout == expected != ""
    cli("fix", packed, "-o", packed)
    assert inside(packed) == iso("070 0#$aSF485") + iso("070 0#$aSF48l", number="t2")
    cli("convert", packed, "-o", tmp_path / "out.xml.zip")
    assert inside(tmp_path / "out.xml.zip").count(b"<record>") == 2


def test_packed_utf16_stays_utf16(make_file):
    text = file_of(Mrk(), [decoded("070 0#$aSF481")]).decode()
    edit(Document(path := make_file(gzipped(text.encode("utf-16")), name="a.mrk.gz")), 0).save()
    assert inside(path) == text.replace("SF481", "SF999").encode("utf-16")


@pytest.mark.parametrize(
    "data",
    [
        gzipped(DATA[:100]) + gzipped(DATA[100:]),
        gzipped(DATA) + b"\n",
        gzipped(DATA[:100]) + b"\r\n" + gzipped(DATA[100:]) + b"\r\n\x1a" + bytes(2**17),
        zipped(DATA) + b"\r\n",
        zipped(DATA, "in/", "__MACOSX/in/._März.mrc", ".DS_Store"),
        zipped(DATA, method=zipfile.ZIP_STORED),
    ],
    ids=[
        "gzip in parts",
        "a line end after",
        "parts with padding",
        "zip and a line end",
        "zip from a Mac",
        "stored",
    ],
)
def test_other_ways_of_packing(data):
    assert [each.raw for each in read_all(data)] == [each.raw for each in read_all(DATA)]


def tarred():
    with tarfile.open(mode="w", fileobj=(file := io.BytesIO())) as archive:
        entry = tarfile.TarInfo("20260.mrc")
        entry.size = len(DATA)
        archive.addfile(entry, io.BytesIO(DATA))
    return file.getvalue()


def with_header(data, at, value):
    """Change a byte of the zip's directory entry."""
    at += data.index(b"PK\x01\x02")
    return data[:at] + bytes([value]) + data[at + 1 :]


REFUSED = {
    r"holds 2 files \(in/März.mrc, notes.txt\)": zipped(DATA, "notes.txt"),
    "needs a password": with_header(zipped(DATA), 8, 1),
    "is packed by a method": with_header(zipped(DATA), 10, 9),
    "is packed, and is damaged or cut short": gzipped(DATA)[:-20],
    "is packed, and is damaged or cut": gzipped(DATA) + b"\n" + gzipped(DATA)[1:],
    "is packed, and is damaged": zipped(DATA)[:-30],
    "is not a MARC file: it is an archive": gzipped(tarred()),
    "is not a MARC file: it is an archive. Unpack": zipped(gzipped(DATA)),
    "is empty": gzipped(b""),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_unpacked_is_named(cause):
    with pytest.raises(InputError, match=f"^test {cause}"):
        read_all(REFUSED[cause])


@given(data=st.data(), pack=st.sampled_from([gzipped, zipped]))
def test_damage_to_the_packing_gets_a_message(data, pack):
    try:
        read_all(data.draw(damaged(pack(DATA))))
    except InputError as error:
        assert str(error).startswith("test")


class Pipe(io.BytesIO):
    def seekable(self):
        return False


def test_a_file_that_unpacks_past_the_limit_is_refused_before_any_record_is_read(monkeypatch):
    monkeypatch.setattr(archives, "ALWAYS_ALLOWED", 4 * 2**20)
    endless = iso() * 80_000
    in_parts = gzipped(endless) + gzipped(DATA)  # its trailer gives the last part's size alone
    for data in (gzipped(endless), zipped(endless)):
        with pytest.raises(InputError, match="big unpacks past the limit: to over 4 MB, and 100 times"):
            RecordStream(io.BytesIO(data), "big")
    for file in (io.BytesIO(in_parts), Pipe(in_parts)):
        with pytest.raises(InputError, match="big unpacks past the limit"):
            list(RecordStream(file, "big").blocks())


@both
def test_a_large_file_of_real_variety_is_not_refused(monkeypatch, pack, ending):
    monkeypatch.setattr(archives, "ALWAYS_ALLOWED", 2**16)
    choose = random.Random(1)
    data = b"".join(iso(f"070 0#$aSF{choose.random()}") for _each in range(5000))
    assert len(read_all(pack(data))) == 5000
