import errno
import os
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marcedit_cn.cli.main import main
from marcedit_cn.document import atomic
from marcedit_cn.document.account import Account, outstanding_files
from marcedit_cn.document.changes import differences
from marcedit_cn.document.document import ChangedOutsideError, Document
from marcedit_cn.document.merging import merged
from marcedit_cn.document.versions import Excerpt, differing_tags
from marcedit_cn.marc.notation import to_notation
from tests.document.test_saving import DATA, EDITED, RECORDS, edit, names
from tests.records import ROOT, field, iso, notations, record


def opened(path):
    (account := Account(Document(path))).resume()
    account.document.load()
    return account


def saved(account, index=1, notation="070 0#$aSF999"):
    edit(account.document, index, notation)
    account.save(account.document.path)
    return account


def changes(account):
    document = account.document
    return [
        (at, *(to_notation(each) if each else None for each in (change.old, change.new)))
        for at in document.edited()
        for change in differences(document.baseline(at), document.record(at))
    ]


def reloaded(old):
    edits, lost = (new := Account(Document(old.document.path))).after_reload(old)
    new.document.apply(edits)
    return new, lost


ONE = [(1, "070 0#$aSF481", "070 0#$aSF999")]


@pytest.fixture
def path(make_file):
    return saved(opened(make_file(DATA))).document.path


def test_the_original_is_that_of_the_first_sitting(path):
    saved(opened(path), 1, "070 0#$aSF1")
    saved(opened(path))
    assert (changes(opened(path)), names(path.parent)) == (ONE, ["copy.mrc", "copy.mrc.bak"])
    assert path.with_name("copy.mrc.bak").read_bytes() == DATA


def test_a_record_is_found_where_another_program_has_moved_it_and_added_to_it(path):
    path.write_bytes(iso("040 ##$aTheirs", "070 0#$aSF999", number="r1") + RECORDS[0])
    assert changes(opened(path)) == [(0, *ONE[0][1:])]


def test_the_changes_go_with_a_file_that_is_renamed_and_not_with_a_copy(path):
    (copy := path.with_name("other.mrc")).write_bytes(EDITED)
    assert changes(opened(copy)) == []
    moved = path.rename(path.with_name("monday.mrc"))
    assert (changes(opened(moved)), outstanding_files()) == (ONE, {moved: 1})


def test_a_command_spares_the_backup_while_there_are_changes(path, make_file):
    main(["convert", str(make_file(RECORDS[0], name="fresh.mrc")), "-o", str(path)])
    assert [path.with_name(f"copy.mrc{end}").read_bytes() for end in (".bak", ".2.bak")] == [DATA, EDITED]


def test_after_handing_over_the_next_sitting_begins_again(path):
    opened(path).hand_over()
    assert changes(saved(opened(path), 1, "070 0#$aSF1")) == [(1, "070 0#$aSF999", "070 0#$aSF1")]
    assert path.with_name("copy.mrc.bak").read_bytes() == EDITED


@pytest.mark.parametrize(
    ("index", "notation", "expected"),
    [
        (0, "070 0#$aQ1", [(0, "070 0#$aSF480", "070 0#$aQ1"), *ONE]),
        (1, "070 0#$aSF481$b.A1", [(1, "070 0#$aSF481", "070 0#$aSF999$b.A1")]),
    ],
    ids=["another record", "another subfield"],
)
def test_two_windows_keep_one_account(make_file, index, notation, expected):
    path = make_file(DATA)
    first, second = opened(path), opened(path)
    edit(second.document, index, notation)
    saved(first)
    with pytest.raises(ChangedOutsideError):
        second.save(path)
    second, lost = reloaded(second)
    second.save(path)
    assert (changes(opened(path)), changes(reloaded(first)[0]), lost) == (expected, expected, [])
    assert (names(path.parent), path.with_name("copy.mrc.bak").read_bytes()) == (
        ["copy.mrc", "copy.mrc.bak"],
        DATA,
    )


def test_of_two_windows_that_disagree_the_second_is_told(make_file):
    path = make_file(DATA)
    second = opened(path)
    edit(second.document, 1, "070 0#$aQ1")
    saved(opened(path))
    again, lost = reloaded(second)
    assert (changes(again), lost) == (ONE, [1])


def test_a_failed_save_leaves_the_account_as_it_was(path, monkeypatch):
    def locked(source, target):
        if target == path:
            raise OSError(errno.EACCES, "locked")
        replace(source, target)

    replace, account = os.replace, opened(path)
    with monkeypatch.context() as patch:
        patch.setattr(atomic.os, "replace", locked)
        with pytest.raises(OSError, match="locked"):
            saved(account, 0)
    assert (changes(again := opened(path)), again.missing, len(changes(account))) == (ONE, [], 2)


def test_a_file_is_saved_although_its_changes_cannot_be_kept(make_file, home):
    (home / "state").mkdir(parents=True)
    (home / "state" / "changes").write_bytes(b"")
    account = saved(opened(path := make_file(DATA)))
    assert (path.read_bytes(), changes(account), "cannot be kept" in account.fault) == (EDITED, ONE, True)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b'{"version": 2', b'{"version": 3', "newer version"),
        (b'{"version"', b"\xff", "damaged"),
        (b'"before"', b'"bef', "1 changed record cannot be read"),
        (b'"tags":["070"]', b'"tags":["245"]', "1 changed record cannot be read"),
    ],
)
def test_a_store_that_cannot_be_read_is_reported(path, old, new, cause):
    store = atomic.store_path(path)
    store.write_bytes(spoiled := store.read_bytes().replace(old, new))
    account = opened(path)
    assert (cause in account.fault, changes(account)) == (True, [])
    assert spoiled in [each.read_bytes() for each in store.parent.iterdir()]
    saved(account, 0)
    assert path.with_name("copy.mrc.bak").read_bytes() == DATA


def test_other_bytes_under_the_same_size_and_time_are_not_overwritten(path):
    account, status = opened(path), path.stat()
    with path.open("r+b") as file:
        file.write(EDITED.replace(b"SF480", b"SF000"))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    with pytest.raises(ChangedOutsideError):
        saved(account, 2)


def test_no_draft_has_a_leading_dot(tmp_path):
    with atomic.replacing(tmp_path / ".copy.mrc"):
        assert [name[:9] for name in names(tmp_path)] == ["copy.mrc."]


KILLED = """
import os, sys
from pathlib import Path
from tests.document.test_account import opened, saved

calls, replace = [0], os.replace

def dying(*arguments):
    calls[0] += 1
    if calls[0] == int(sys.argv[2]):
        os._exit(9)
    replace(*arguments)

os.replace = dying
saved(opened(Path(sys.argv[1])))
"""


@pytest.mark.parametrize("rename", [2, 3, 4])
def test_a_kill_between_the_renames_of_a_save_loses_no_original(make_file, rename):
    path = make_file(DATA)
    make_file(b"last month", name="copy.mrc.bak")
    assert subprocess.run([sys.executable, "-c", KILLED, path, str(rename)], cwd=ROOT).returncode == 9
    account = saved(opened(path))
    assert (changes(opened(path)), account.missing) == (ONE, [])
    assert DATA in [each.read_bytes() for each in path.parent.glob("*.bak")]


FIELDS = [field(f"{tag} ##$a{value}") for tag in ("050", "070", "500", "999") for value in "AB"]


@given(st.data())
def test_an_excerpt_turns_any_version_of_a_record_into_any_other(data):
    original = record(*map(to_notation, data.draw(st.lists(st.sampled_from(FIELDS), max_size=5))))
    slots = st.lists(st.sampled_from([*original.slots(), *FIELDS]), max_size=8)
    one, other = (original.revised(data.draw(slots)) for _each in range(2))
    tags = differing_tags(one, other)
    assert Excerpt.of(other, tags).laid_over(one, tags).fields() == other.fields()
    assert bool(tags) == (one.fields() != other.fields())


@pytest.mark.parametrize(
    ("ours", "theirs", "expected"),
    [
        (["070 0#$aB$bX"], ["070 1#$aA$bY"], ["070 1#$aB$bY"]),
        (["070 0#$aB$bX"], ["070 0#$aB$bX", "090 ##$aC"], ["070 0#$aB$bX", "090 ##$aC"]),
        (["050 00$aQ", "070 0#$aA$bX"], ["070 0#$aA"], ["050 00$aQ", "070 0#$aA"]),
        (["070 0#$aB$bX"], ["070 0#$aC$bX"], None),
        (["070 0#$aB$bX"], [], None),
        (["070 0#$aA$bX", "090 ##$aC"], ["070 0#$aA$bX", "090 ##$aD"], None),
    ],
)
def test_two_sets_of_edits_are_merged_unless_they_disagree(ours, theirs, expected):
    base = record("070 0#$aA$bX")
    for one, other in ((ours, theirs), (theirs, ours)):
        both = merged(base, base.revised(record(*one).fields()), record(*other))
        assert (both and notations(both, "050", "070", "090")) == expected
