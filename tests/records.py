"""Builds the tests' own records, and reads the shared corpus where there is one."""

import csv
import io
import shutil
import subprocess
import sys
from pathlib import Path

import pymarc
import pytest

from marcedit_cn.marc.field import Field, from_pieces
from marcedit_cn.marc.iso2709 import Iso2709
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.marc.record import Decoded
from marcedit_cn.marc.stream import RecordStream
from tests.systems import needs

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
CORPUS = SHARED / "corpus"
needs_shared = needs("corpus", present=SHARED.is_dir(), reason="../shared is absent")

FIXED = "990101nuuuuuuuudcu           000 0 eng d"
UNIMARC_100 = "100 ##$a19990101d1921    m  y0frey50      ba"
FRAMES = {
    "marc21-bib": ("00000nam a2200000 a 4500", [f"008 {FIXED}", "245 10$aPoultry keeping"]),
    "marc21-authority": (
        "00000nz  a2200000n  4500",
        ["008 990101n| acaaaaaan          |a ana      ", "130 #0$aFarm notes", "646 ##$ac$5DNAL"],
    ),
    "marc21-holdings": ("00000nx  a22000001n 4500", ["004 b1", "008 9901010u    8   4001uueng0990101"]),
    "unimarc-bib": ("00000nam0 2200000   450 ", [UNIMARC_100, "200 1#$aLes poules"]),
    "unimarc-authority": ("00000nx  j2200000   45  ", ["100 ##$a19990101afrey50      ba0", "250 ##$aPoules"]),
}


def field(notation):
    """Read our notation exactly, spaces and all."""
    tag, rest = notation[:3], notation[4:]
    if tag < "010":
        return Field(tag, text=rest)
    pieces = (rest[:2].replace("#", " ") + rest[2:]).split("$")
    return from_pieces(tag, [piece.replace("{dollar}", "$") for piece in pieces])


def decoded(*notations, kind="marc21-bib", leader=None, number="t1"):
    """A sound record of `kind` with these fields, which replace its own of the same tags."""
    own_leader, frame = FRAMES[kind.replace("oclc", "marc21").removesuffix("-1999")]
    given = {notation[:3] for notation in notations}
    lines = [line for line in (f"001 {number}", *frame) if line[:3] not in given] + list(notations)
    return Decoded(leader or own_leader, sorted(map(field, lines), key=lambda each: each.tag))


def iso(*notations, encoding="utf-8", **options):
    record = decoded(*notations, **options)
    if encoding == "marc-8":
        record.leader = record.leader[:9] + " " + record.leader[10:]
    return Iso2709().write(record, encoding)


def record(*notations, **options):
    return Iso2709().read(iso(*notations, **options))


def file_of(file_format, records):
    written = (file_format.write(each, "utf-8") for each in records)
    return file_format.header + file_format.separator.join(written) + file_format.footer


def read_all(source):
    data = source if isinstance(source, bytes) else source.read_bytes()
    stream = RecordStream(io.BytesIO(data), "test")
    return [
        stream.format.read(block.data[start:end]) for block in stream.blocks() for start, end in block.spans
    ]


def by_pymarc(data):
    return list(pymarc.MARCReader(data, force_utf8=True))


def table(path):
    if not path.is_file():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def manifest():
    return [row for row in table(CORPUS / "MANIFEST.tsv") if not row["path"].startswith("callnumber-order")]


def notations(record, *tags):
    return [to_notation(each) for each in record.fields(tags or None)]


def corpus_names():
    return [row["path"] for row in manifest()]


needs_yaz = pytest.mark.skipif(not shutil.which("yaz-marcdump"), reason="YAZ is not installed")


def cli(*arguments, **options):
    """Run the real command."""
    command = [sys.executable, "-m", "marcedit_cn.cli", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, cwd=ROOT, **({"encoding": "utf-8"} | options))
