"""Numbers against the rest of their file and the library's list, in the window and in the command."""

import json
import os
import sqlite3
from contextlib import closing

import pytest

from marcedit_cn.document.document import Document
from marcedit_cn.rules.checker import Practice
from marcedit_cn.workflows.checks.whole_file import check_together
from marcedit_cn.workflows.record_list.file_index import FileIndex
from marcedit_cn.workflows.shelf_list import library_list
from marcedit_cn.workflows.shelf_list.library_list import LibraryList
from tests.records import cli, field, iso


def volume(number, stem="$aA99.9$bF7622U", series="Research note NE"):
    return iso(f"070 0#{stem} no.{number}", f"245 00$aNote {number}", f"830 #0$a{series} ;$v{number}.")


SERIES = [volume(number) for number in range(1, 31)]


def rows(*arguments):
    return [json.loads(line) for line in cli("check", "--format=jsonl", *arguments).stdout.splitlines()]


def in_window(document):
    states = ((at, document.record(at)) for at in range(len(document)))
    return [
        (at, each.rule, each.severity, each.message)
        for at, record in states
        for each in document.overlay.findings(at, record, document.overlay.profile(at, record))
    ]


def in_command(path, lists=()):
    records = check_together(Document(path), lists, hints=True)
    return [
        (record.at, each.rule, each.severity, each.message) for record in records for each in record.findings
    ]


@pytest.mark.parametrize("stem", ["$aA99.9$bF7625U", "$a99.9$bF7622U", "$aA99.9$bF76222U", "$aA9.99$bF7622U"])
def test_a_volume_is_held_to_its_series(make_file, stem):
    [row] = rows(make_file(*SERIES, volume(42, stem)), "--shelf", "--hints")
    assert (row["record"], row["rule"]) == (31, "sibling-mismatch")
    assert row["fixes"] == [{"safe": False, "field": "070 0#$aA99.9$bF7622U no.42"}]
    typed = stem.removeprefix("$a").replace("$b", " ")
    assert row["message"] == f"30 other volumes of this series have A99.9 F7622U, not {typed}."


@pytest.mark.parametrize(("others", "said"), [(1, []), (3, ["3 other volumes"])])
def test_a_record_is_not_counted_among_its_own_siblings(make_file, others, said):
    def issue(number, *fields):
        ours, series = f"090 ##$aSF951$b.V47 v.{number}", f"830 #0$aVeterinary clinics ;$vv. {number}."
        return iso(*fields, ours, f"245 00$aPart {number}", series)

    path = make_file(issue(18, "050 #0$aSF951$b.V43 v.18"), *map(issue, range(1, others + 1)))
    found = [row for row in rows(path, "--shelf", "--hints") if row["rule"] == "sibling-mismatch"]
    assert [row["message"][:15] for row in found] == said


def test_a_common_slip_against_a_whole_series_is_a_warning(make_file):
    [row] = rows(make_file(*SERIES, volume(42, "$aA99.9$bF76222U")), "--shelf")
    assert (row["record"], row["severity"]) == (31, "warning")


def test_another_series_may_have_a_neighbouring_mark(make_file):
    assert in_command(make_file(*SERIES, volume(42, "$aA99.9$bF7625U", "Research note PNW"))) == []


def test_a_near_miss_of_a_stem_that_many_share_needs_no_series(make_file):
    [row] = rows(make_file(*SERIES, iso("070 0#$aA99.9$bF6722U no.50")), "--shelf", "--hints")
    assert row["message"] == "30 other numbers begin with A99.9 F7622U, not A99.9 F6722U."


def test_siblings_choose_among_the_fixes_of_a_faulty_number(make_file):
    faulty = volume(42, "$aA99.9$b7622U")
    assert rows(make_file(faulty))[0]["fixes"] == []
    assert (
        rows(make_file(*SERIES, faulty), "--shelf")[0]["fixes"][0]["field"] == "070 0#$aA99.9$bF7622U no.42"
    )


def test_one_new_record_has_the_benefit_of_the_librarys_list(make_file):
    new, held = make_file(volume(42, "$aA99.9$bF7625U")), make_file(*SERIES, name="ours.mrc")
    assert rows(new, "--shelf", "--hints") == []
    [row] = rows(new, "--against", held, "--hints")
    assert row["message"].endswith(
        "have A99.9 F7622U, not A99.9 F7625U. 30 of them are in the library's list."
    )


def test_two_lists_count_together(make_file):
    lists = [make_file(*SERIES[at::2], name=f"{at}.mrc") for at in (0, 1)]
    assert in_command(make_file(volume(42, "$aA99.9$bF7625U")), lists)[0][3].startswith("30 other volumes")


def test_the_list_knows_the_same_title(make_file):
    new, held = (iso(f"070 0#$aSF{number}$b.P68", "245 00$aPoultry") for number in (458, 485))
    assert "this title has SF485" in in_command(make_file(new), [make_file(held, name="ours.mrc")])[0][3]


def steps_to_open(path):
    with closing(LibraryList(path, Practice())) as library:
        steps = list(library.loading())
        return len(steps), library.rows("SELECT count(*) FROM numbers")[0][0]


def test_the_index_is_kept_until_the_list_changes_or_it_is_damaged(make_file, home):
    held = make_file(*SERIES)
    assert (steps_to_open(held)[0] > 0, steps_to_open(held)) == (True, (0, 30))
    make_file(*SERIES[:5])
    assert steps_to_open(held)[1] == 5
    [index] = (home / "cache").glob("list-*")
    index.write_bytes(b"not a database" * 100)
    assert (steps_to_open(held)[1], steps_to_open(held)) == (5, (0, 5))


def test_damage_anywhere_in_an_index_changes_no_answer(make_file, home):
    new, held = make_file(volume(42, "$aA99.9$bF7625U"), volume(7)), [make_file(*SERIES, name="ours.mrc")]
    expected = in_command(new, held)
    [index] = (home / "cache").glob("list-*")
    whole, page = index.read_bytes(), 4096
    assert expected and len(whole) > 2 * page
    for start in range(0, len(whole), page):
        index.write_bytes(whole[:start] + bytes(page) + whole[start + page :])
        assert in_command(new, held) == expected


def test_an_index_that_is_stopped_leaves_nothing(make_file, home):
    steps = LibraryList(make_file(*SERIES), Practice()).loading()
    next(steps)
    steps.close()
    assert os.listdir(home / "cache") == []


def test_a_full_disk_names_the_list(make_file, monkeypatch):
    def full(*_arguments):
        raise sqlite3.OperationalError("database or disk is full")

    monkeypatch.setattr(library_list, "insert", full)
    with pytest.raises(ValueError, match=r"ours\.mrc cannot be indexed: database or disk is full"):
        steps_to_open(make_file(*SERIES, name="ours.mrc"))


@pytest.mark.parametrize(("content", "cause"), [(None, "no such file"), (b"SF485 .R63\n", "not a MARC file")])
def test_a_bad_list_is_named(make_file, tmp_path, content, cause):
    held = make_file(content, name="ours.mrc") if content else tmp_path / "ours.mrc"
    done = cli("check", make_file(*SERIES), "--against", held)
    assert (done.returncode, "ours.mrc" in done.stderr, cause in done.stderr) == (2, True, True)


def accessions(count, sound):
    return [
        *(iso(f"050 #4$aSF{n + 1}$b.P68") for n in range(sound)),
        *(iso(f"050 #4$a{5000 + n}") for n in range(count)),
    ]


@pytest.mark.parametrize(("count", "sound", "warnings"), [(20, 380, 1), (19, 0, 19), (20, 381, 20)])
def test_a_habit_is_said_once(make_file, count, sound, warnings):
    found = rows(make_file(*accessions(count, sound)), "--shelf", "--hints")
    assert [row["severity"] for row in found] == ["warning"] * warnings + ["hint"] * (count - warnings)
    assert ("20 of this file's 400 050s" in found[0]["message"]) == (warnings == 1)


def test_a_habit_hides_no_other_kind_and_plain_check_gives_each_error(make_file):
    path = make_file(*accessions(20, 0), iso("050 #4$aonline"), *[iso("050 54$aSF485")] * 25)
    found = [(row["record"], row["severity"]) for row in rows(path, "--shelf")]
    assert found == [(1, "warning"), (21, "warning"), (22, "error")]
    errors = [row["record"] for row in rows(path) if row["severity"] == "error"]
    assert errors == list(range(22, 47))


def test_a_profile_can_accept_one_shape(make_file, tmp_path):
    rule = {"class": "severity", "rule": "malformed-number", "severity": "off", "shape": "9"}
    ours = {"rules": [{"class": "extends", "profile": "marc21-bib"}], "fields": {"050": {"rules": [rule]}}}
    (profile := tmp_path / "ours.json").write_text(json.dumps(ours))
    found = rows(make_file(*accessions(3, 0), iso("050 #4$aonline")), "--profile", profile, "--hints")
    assert [row["record"] for row in found] == [4]


def test_after_each_edit_the_window_says_what_the_command_would(make_file, tmp_path):
    document = Document(make_file(*SERIES[:3], volume(42, "$aA99.9$bF7262U"), *accessions(20, 0)))
    (file_index := FileIndex(document)).build()
    edits = [
        (3, "070 0#$aA99.9$bF7622U no.42"),
        (0, "070 0#$aA99.9$bF7262U no.1"),
        (4, "050 #4$aSF485"),
        (4, "050 #4$a17"),
        (1, "070 0#$aA99.9$bF7622U no.3"),
    ]
    seen = []
    for at, notation in edits:
        record = document.record(at)
        document.apply({at: record.replaced(record.tags.index(notation[:3]), field(notation)).revision})
        file_index.refresh([at])
        document.save(tmp_path / "now.mrc")
        seen.append(in_window(document))
        assert seen[-1] == in_command(tmp_path / "now.mrc")
        flagged = {each[0] for each in seen[-1] if each[2] == "warning"}
        assert {at for at, status in enumerate(file_index.statuses) if status >= 3} == flagged
    assert len(set(map(tuple, seen))) == len(edits)
