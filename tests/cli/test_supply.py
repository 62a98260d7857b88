import gzip
import subprocess
import sys

import pytest

from tests.records import ROOT, cli, notations, read_all
from tests.workflows.servers.z3950_mock import behind_login, mock_z3950
from tests.workflows.supply.mock import honest, mock_server, refusal
from tests.workflows.supply.test_matching import ISBN, ISSN, LC, NUMBER, OCLC, OTHER, book
from tests.workflows.supply.test_sru import read


@pytest.fixture
def files(make_file, tmp_path):
    ours = make_file(book(OCLC), b"\r\n", book(ISBN), book(ISSN), book(OCLC, OTHER))
    theirs = make_file(book(OCLC, NUMBER, LC), book(ISBN, OTHER, "245 10$aPigs"), name="source.mrc")
    return ours, theirs, tmp_path / "out.mrc"


def test_it_supplies_what_is_sure_and_changes_nothing_else(files):
    ours, theirs, out = files
    done = cli("supply", ours, "-o", out, "--from", theirs)
    assert (done.returncode, done.stderr) == (0, f"{ours}: 1 supplied, 1 doubtful, 1 not found, 0 failed\n")
    assert out.read_bytes() == ours.read_bytes().replace(book(OCLC), book(OCLC, NUMBER))
    assert done.stdout.splitlines() == [
        "Record 1 (t1)",
        f"+ {NUMBER}",
        "Record 2 (t1)",
        f"? {OTHER}",
        "  source.mrc, t1: Pigs (1999)",
        "  The source's record has another title.",
    ]


@pytest.mark.parametrize(
    ("name", "opening"), [("out.xml", b"<?xml"), ("out.mrk", b"=LDR"), ("out.001", b"00")]
)
def test_the_name_gives_the_format_as_it_does_for_fix(files, name, opening):
    ours, theirs, out = files
    assert cli("supply", ours, "-o", out := out.with_name(name), "--from", theirs).returncode == 0
    assert out.read_bytes().startswith(opening)
    assert [notations(each, "070") for each in read_all(out)] == [[NUMBER], [], [], [OTHER]]


@pytest.mark.parametrize(("name", "pack"), [("copy.mrc", bytes), ("copy.mrc.gz", gzip.compress)])
def test_a_command_that_changes_nothing_leaves_the_file_and_its_backup(files, make_file, name, pack):
    ours, theirs = make_file(original := pack(book(OCLC)), name=name), files[1]

    def folder():
        return {each.name: each.stat().st_mtime_ns for each in ours.parent.iterdir() if each.is_file()}

    before = folder()
    assert (cli("fix", ours, "-o", ours).returncode, folder()) == (0, before)
    cli("supply", ours, "-o", ours, "--from", theirs)
    before = folder()
    for command, *more in (["fix"], ["convert"], ["supply", "--from", theirs]):
        assert (cli(command, ours, "-o", ours, *more).returncode, folder()) == (0, before)
    assert ours.with_name(f"{name}.bak").read_bytes() == original


def test_a_dry_run_with_two_tags_and_a_comparison(files):
    ours, theirs, out = files
    done = cli(
        "supply",
        ours,
        "-o",
        out,
        "--from",
        theirs,
        theirs,
        "--tag=050",
        "--tag=070",
        "--compare",
        "--dry-run",
    )
    assert (f"+ {LC}" in done.stdout, f"= {OTHER}\n? {NUMBER}" in done.stdout, out.exists()) == (
        True,
        True,
        False,
    )
    assert "0 the same, 1 different, 3 supplied" in done.stderr


def test_a_source_that_fails_is_named_and_what_was_found_is_written(files):
    ours, _theirs, out = files
    with mock_server(read(book(OCLC, NUMBER)), honest, refusal(2, "Closed")) as server:
        done = cli("supply", ours, "-o", out, "--from", server.address, "--lang", "fr")
    assert (done.returncode, out.read_bytes().startswith(book(OCLC, NUMBER))) == (2, True)
    assert done.stderr.splitlines()[0].endswith("Le serveur répond : Closed")
    assert done.stderr.endswith("1 fournie(s), 0 douteuse(s), 0 introuvable(s), 2 en échec\n")


@pytest.mark.parametrize(("more", "message"), [(["absent.mrc"], "no such file"), (["--tag", "852"], "070")])
def test_a_mistake_is_refused_before_anything_is_sent(files, more, message):
    ours, _theirs, out = files
    with mock_server() as server:
        done = cli("supply", ours, "-o", out, "--from", server.address, *more)
    assert (done.returncode, message in done.stderr, server.requests, out.exists()) == (2, True, [], False)


def test_the_http_library_is_not_loaded_for_a_file(files):
    ours, theirs, out = files
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "marcedit_cn.cli",
        "supply",
        ours,
        "-o",
        out,
        "--from",
        theirs,
    ]
    imported = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=True).stderr
    assert ("servers.client" in imported, "urllib3" in imported, "pyasn1" in imported) == (True, False, False)


def test_a_z3950_server_is_a_source_and_its_login_is_said_to_be_unencrypted(files):
    ours, _theirs, out = files
    with mock_z3950(read(book(OCLC, NUMBER)), init=behind_login(b"ann/hush")) as server:
        done = cli("supply", ours, "-o", out, "--from", server.address.replace("//", "//ann:hush@"))
    assert (done.returncode, done.stderr.count("unencrypted"), "hush" in done.stderr + done.stdout) == (
        0,
        1,
        False,
    )
    assert out.read_bytes() == ours.read_bytes().replace(book(OCLC), book(OCLC, NUMBER))
