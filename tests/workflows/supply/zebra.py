"""Real servers on the loopback interface: Index Data's Zebra over some records, and YAZ's test server."""

import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

import pytest

needs_zebra = pytest.mark.skipif(
    not (shutil.which("zebrasrv") and shutil.which("zebraidx")), reason="Zebra (idzebra-2.0) is not installed"
)
needs_ztest = pytest.mark.skipif(not shutil.which("yaz-ztest"), reason="YAZ is not installed")

# What is indexed, its Bib-1 attribute by name and number, and its CQL index at a Bath and at an Alma address.
_INDEXES = (
    ("010$a", "LC-card-number", 9, "bath.lccn", "alma.lccn"),
    ("020$a", "ISBN", 7, "bath.isbn", "alma.isbn"),
    ("022$a", "ISSN", 8, "bath.issn", "alma.issn"),
    ("035$a", "Identifier-standard", 1007, "bath.standardIdentifier", "alma.other_system_number"),
    ("245", "Title", 4, "dc.title", "alma.title"),
)
BATH, ALMA, KOHA = "bath", "alma", "koha"  # the names of the databases
# Koha has one index for every standard number, which its explain lists, and two of Bath's, which it does not.
_KOHA = {"dc.identifier": 1007, "dc.title": 4, "bath.isbn": 7, "bath.issn": 8}


def _free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _front_end(port, database, xml_only):
    root = Element("yazgfs")
    SubElement(root, "listen", id="loopback").text = f"tcp:127.0.0.1:{port}"
    server = SubElement(root, "server", listenref="loopback")
    SubElement(server, "config").text = "zebra.cfg"
    SubElement(server, "cql2rpn").text = "cql.properties"
    formats = SubElement(server, "retrievalinfo")
    if not xml_only:
        SubElement(formats, "retrieval", syntax="usmarc")
    schema = SubElement(formats, "retrieval", syntax="xml", name="marcxml")
    stored = SubElement(schema, "backend", syntax="usmarc", name="F")
    SubElement(stored, "marc", inputformat="marc", outputformat="marcxml", inputcharset="utf-8")
    if database == KOHA:
        listed = SubElement(
            SubElement(server, "explain", xmlns="http://explain.z3950.org/dtd/2.0/"), "indexInfo"
        )
        for name in ("title", "identifier"):
            SubElement(SubElement(SubElement(listed, "index"), "map"), "name", set="dc").text = name
    return tostring(root, "unicode")


def _configure(folder, port, database, without, xml_only, login):
    indexes = _KOHA if database == KOHA else {row[4 if database == ALMA else 3]: row[2] for row in _INDEXES}
    standard = ",Identifier-standard" * (database == KOHA)
    sets = {name.partition(".")[0] for name in indexes} | {"cql"}
    tables = Path(shutil.which("zebraidx")).resolve().parent.parent / "share" / "idzebra-2.0" / "tab"
    files = {
        "zebra.cfg": [
            f"profilePath: .:{tables}",
            "attset: bib1.att",
            "attset: explain.att",
            "recordType: grs.marcxml.copy",
            "storeData: 1",
            "encoding: utf-8",
            *["passwd: logins", "perm.anonymous: rw", "perm.ann: r"] * bool(login),
        ],
        "copy.abs": ["attset bib1.att", "marc usmarc.mar", "esetname F @", "encoding utf-8", "xpath disable"]
        + [f"melm {place} {attribute}{standard * (place < '035')}" for place, attribute, *_rest in _INDEXES],
        "cql.properties": [f"set.{name} = urn:test:{name}" for name in sets]
        + [f"index.{name} = 1={use}" for name, use in indexes.items() if name not in without]
        + ["relation.eq = 2=3", "structure.* = 4=1", "position.any = 3=3", "truncation.none = 5=100"],
        "front.xml": [_front_end(port, database, xml_only)],
        "logins": [login],
    }
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n")


@contextmanager
def serving(records, folder, database=BATH, without=(), xml_only=False, login=""):
    """Yields the address. `records` is ISO 2709 in UTF-8, and `without` names indexes to leave out."""
    folder.mkdir()
    port = _free_port()
    _configure(folder, port, database, without, xml_only, login)
    (folder / "records.mrc").write_bytes(records)
    index = ["zebraidx", "-c", "zebra.cfg", "-d", database, "-l", "index.log", "update", "records.mrc"]
    subprocess.run(index, cwd=folder, check=True, timeout=120)
    with _running(["zebrasrv", "-f", "front.xml"], folder, port):
        yield f"http://127.0.0.1:{port}/{database}"


def over_z3950(address):
    """Zebra answers both protocols on one port."""
    return address.replace("http://", "z3950://")


@contextmanager
def ztest(folder):
    port = _free_port()
    with _running(["yaz-ztest", f"tcp:127.0.0.1:{port}"], folder, port):
        yield f"z3950://127.0.0.1:{port}/Default"


@contextmanager
def _running(command, folder, port):
    # -S keeps it to one process, so that ending it leaves none behind.
    server = subprocess.Popen([command[0], "-S", "-l", "server.log", *command[1:]], cwd=folder)
    try:
        deadline = time.monotonic() + 20
        while True:
            with socket.socket() as probe:
                if not probe.connect_ex(("127.0.0.1", port)):
                    break
            assert server.poll() is None and time.monotonic() < deadline, (folder / "server.log").read_text()
            time.sleep(0.02)
        yield
    finally:
        server.kill()
        server.wait()
