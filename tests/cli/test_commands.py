import csv
import io
import json
import os
import subprocess
import sys
import unicodedata

import pytest

from marcedit_cn.cli import check
from marcedit_cn.cli.main import main
from marcedit_cn.marc.marcxml import MarcXml
from marcedit_cn.marc.mrk import Mrk
from marcedit_cn.marc.stream import FORMATS
from tests.records import ROOT, by_pymarc, cli, decoded, file_of, iso, notations, read_all

CLEAN = iso("070 0#$aSF485$b.R63", number="r1")
SLIP = iso("070 0#$aHCl06 $b.U53", "500 ##$aCafé", number="r2", encoding="marc-8")
WRONG = iso("070 5#$aSF485", "245 00$a=HYPERLINK(1)\x1b[2J", number="r3")


@pytest.fixture
def run(capsys):
    def command(*arguments):
        return main(list(map(str, arguments))), *capsys.readouterr()

    return command


@pytest.mark.parametrize(("record", "status"), [(CLEAN, 0), (SLIP, 0), (WRONG, 1), (b"Dear colleague", 2)])
def test_check_exits_by_what_it_found(run, make_file, record, status):
    assert run("check", make_file(record))[0] == status


def test_check_as_json_lines(run, make_file):
    path = make_file(CLEAN, SLIP, CLEAN[:30])
    _status, out, err = run("check", path, "--format", "jsonl")
    first, _second, last = map(json.loads, out.splitlines())
    assert first.pop("message")
    assert first == {
        "file": str(path),
        "record": 2,
        "id": "r2",
        "tag": "070",
        "subfield": "a",
        "severity": "warning",
        "rule": "stray-space",
        "fixes": [{"safe": True, "field": "070 0#$aHCl06$b.U53"}],
    }
    assert (last["record"], last["tag"], last["rule"]) == (3, None, "unreadable-record")
    assert err == f"{path}: 3 records, 1 error, 2 warnings\n"


def test_one_bad_file_does_not_stop_the_rest(run, make_file, tmp_path):
    status, out, err = run("check", tmp_path / "gone.mrc", tmp_path, make_file(WRONG))
    assert (status, "undefined-indicator" in out, "gone.mrc" in err, "Traceback" in err) == (
        2,
        True,
        True,
        False,
    )


def test_hints_and_profiles_are_asked_for(run, make_file):
    path = make_file(iso("070 0#$a1$bAg84M No.5"), iso("070 ##$a99.8$0(DNAL)1", kind="marc21-authority"))
    assert run("check", path)[1] == ""
    assert "caption-case" in run("check", path, "--hints")[1]
    assert "undefined-subfield" in run("check", path, "--profile", "marc21-authority-1999")[1]
    assert run("check", path, "--profile", "none-such")[::2][0] == 2


def test_list_in_each_form(run, make_file):
    path = make_file(WRONG)
    expected = {
        "record": 1,
        "id": "r3",
        "title": "=HYPERLINK(1)\x1b[2J",
        "tag": "070",
        "field": "070 5#$aSF485",
        "scheme": "nal",
    }
    assert json.loads(run("list", path, "--format", "jsonl")[1]) == expected
    (row,) = csv.DictReader(io.StringIO(run("list", path, "--format", "csv")[1]))
    assert (list(row), row["title"]) == (list(expected), "'=HYPERLINK(1)␛[2J")
    assert "\x1b" not in run("list", path)[1]


@pytest.mark.parametrize("source", FORMATS, ids=lambda each: each.name)
def test_list_says_when_a_record_is_garbled(run, make_file, source):
    data = file_of(source(), [decoded("245 00$aÉlevé à côté X")]).replace(b" X", b" \xe9")
    assert "copy.mrc, record 1: " in run("list", make_file(data))[2]


def test_fix_changes_only_what_is_safe_or_named(run, make_file, tmp_path):
    path, out = make_file(CLEAN, b"\n", SLIP, b"\n"), tmp_path / "out.mrc"
    assert (
        run("fix", path, "-o", out, "--dry-run")[1]
        == "Record 2 (r2)\n- 070 0#$aHCl06 $b.U53\n+ 070 0#$aHCl06$b.U53\n"
    )
    assert not out.exists()
    run("fix", path, "-o", out)
    assert (
        out.read_bytes()
        == CLEAN + b"\n" + iso("070 0#$aHCl06$b.U53", "500 ##$aCafé", number="r2", encoding="marc-8") + b"\n"
    )
    run("fix", out, "-o", out, "--rule", "letter-for-digit")
    assert notations(read_all(out)[1], "070") == ["070 0#$aHC106$b.U53"]
    assert run("fix", path, "-o", out, "--rule", "none-such")[0] == 2


@pytest.mark.parametrize("source", FORMATS, ids=lambda each: each.name)
@pytest.mark.parametrize("target", FORMATS, ids=lambda each: each.name)
def test_every_conversion_keeps_every_field(run, make_file, tmp_path, source, target):
    records = [decoded("070 0#$aSF485", "500 ##$a{dollar}5 é 农"), decoded(kind="unimarc-bib")]
    path, out = make_file(file_of(source(), records), name="in.dat"), tmp_path / f"out{target.extensions[0]}"
    assert run("convert", path, "-o", out)[0] == 0
    assert [each.fields() for each in read_all(out)] == [each.fields() for each in records]
    assert (out.read_bytes() == path.read_bytes()) == (source is target)


def test_marc8_goes_through_mrk_and_back_unchanged(run, make_file, tmp_path):
    run("convert", make_file(SLIP), "-o", tmp_path / "a.mrk")
    run("convert", tmp_path / "a.mrk", "-o", tmp_path / "b.mrc")
    assert (b"{acute}e" in (tmp_path / "a.mrk").read_bytes(), (tmp_path / "b.mrc").read_bytes()) == (
        True,
        SLIP,
    )


def test_utf8_comes_on_request_with_its_declaration(run, make_file, tmp_path):
    unimarc = iso(
        "100 ##$a19990101d1921    m  y0frey0103    ba", "200 1#$aÉté", kind="unimarc-bib", encoding="iso-5426"
    )
    run("convert", make_file(SLIP, unimarc, CLEAN), "-o", tmp_path / "out.mrc", "--to-utf8")
    first, second, _third = by_pymarc((tmp_path / "out.mrc").read_bytes())
    assert (first.leader[9], unicodedata.normalize("NFC", first["500"]["a"])) == ("a", "Café")
    assert (second.leader[9], second["100"]["a"][26:34]) == (" ", "50      ")
    assert (tmp_path / "out.mrc").read_bytes().endswith(CLEAN)


@pytest.mark.parametrize(
    ("data", "name", "loss"),
    [
        (CLEAN + CLEAN[:30], "out.json", "record 2: It would be left out"),
        (
            file_of(MarcXml(), [decoded(), decoded("500 ##$a" + "x" * 10_000)]),
            "out.mrc",
            "record 2: It would be left out. Field 500",
        ),
    ],
    ids=["unreadable", "too long"],
)
def test_no_record_is_left_out_unasked(run, make_file, tmp_path, data, name, loss):
    status, _out, err = run("convert", make_file(data, name="in"), "-o", tmp_path / name)
    assert (status, loss in err, (tmp_path / name).exists()) == (2, True, False)
    assert run("convert", tmp_path / "in", "-o", tmp_path / name, "--skip-unwritable")[0] == 0
    assert read_all(tmp_path / name)


def test_a_smaller_loss_is_named(run, make_file, tmp_path):
    status, _out, err = run("convert", make_file(CLEAN, iso("070 0#SF485$b.R63")), "-o", tmp_path / "out.xml")
    assert (status, len(read_all(tmp_path / "out.xml"))) == (0, 2)
    assert err.index("record 2: It would lose the text before the first subfield of 070") < err.index("Wrote")


def test_the_same_format_gives_the_same_bytes_in_utf16_too(run, make_file, tmp_path):
    data = file_of(Mrk(), [decoded("500 ##$a𝔸")]).decode().encode("utf-16")
    run("convert", make_file(data), "-o", tmp_path / "out.mrk")
    assert (tmp_path / "out.mrk").read_bytes() == data


def test_sort_gives_back_the_same_lines():
    result = cli("sort", "--scheme", "nal", input=b"SF700 \xe9\n80.1 A2\naSF9\n9.1 A2", encoding=None)
    assert result.stdout == b"9.1 A2\n80.1 A2\naSF9\nSF700 \xe9\n"


def test_a_fault_of_ours_goes_to_the_log(run, make_file, monkeypatch, home):
    monkeypatch.setattr(check, "check_parcel", lambda *arguments: 1 / 0)
    status, _out, err = run("check", make_file(CLEAN))
    assert (status, "Traceback" in err) == (2, False)
    assert "Traceback" in (home / "log" / "marcedit-cn.log").read_text()


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar(make_file):
    import termios

    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    subprocess.run(
        [sys.executable, "-m", "marcedit_cn.cli", "check", make_file(CLEAN)],
        cwd=ROOT,
        stderr=theirs,
        check=True,
    )
    shown = os.read(ours, 10_000)
    os.close(ours)
    os.close(theirs)
    assert b"100%|" in shown
