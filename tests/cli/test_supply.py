import subprocess
import sys

import pytest

from tests.records import ROOT, cli
from tests.supply.mock import honest, mock_server, refusal
from tests.supply.test_matching import ISBN, ISSN, LC, NUMBER, OCLC, OTHER, book
from tests.supply.test_sru import read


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
    assert ("supply.sru" in imported, "urllib3" in imported) == (True, False)
