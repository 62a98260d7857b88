import errno
import os
import subprocess
import sys

import pytest

from marcedit_cn.document import atomic, recovery
from marcedit_cn.document.document import ChangedOutsideError, Document, stamped
from marcedit_cn.errors import CancelledError, InputError
from tests.records import ROOT, field, iso, read_all, record

RECORDS = [iso(f"070 0#$aSF48{n}", number=f"r{n}") for n in range(3)]
DATA = b"\r\n".join(RECORDS) + b"\x1a"
EDITED = DATA.replace(b"SF481", b"SF999")
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def edit(document, index=1, notation="070 0#$aSF999"):
    old = document.record(index)
    document.apply({index: old.replaced(old.tags.index("070"), field(notation)).revision})
    return document


@pytest.fixture
def document(make_file):
    opened = Document(make_file(DATA))
    opened.load()
    return edit(opened)


def names(folder):
    return sorted(path.name for path in folder.iterdir() if path.is_file())


def test_a_save_keeps_filler_and_a_backup(document):
    document.save()
    assert document.path.read_bytes() == EDITED
    assert document.path.with_name("copy.mrc.bak").read_bytes() == DATA
    assert names(document.path.parent) == ["copy.mrc", "copy.mrc.bak"]
    assert (document.unsaved(), document.changed_outside()) == ([], False)


def test_the_backup_is_the_file_as_opened_however_often_it_is_saved(document):
    document.save()
    edit(document, 0).save()
    assert document.path.with_name("copy.mrc.bak").read_bytes() == DATA
    assert names(document.path.parent) == ["copy.mrc", "copy.mrc.bak"]


def test_what_is_overwritten_gets_a_backup_of_its_own(document):
    document.save()
    document.path.write_bytes(RECORDS[0])
    document.save(overwrite=True)
    assert [document.path.with_name(f"copy.mrc{end}").read_bytes() for end in ("", ".bak", ".2.bak")] == [
        EDITED,
        DATA,
        RECORDS[0],
    ]


@pytest.mark.parametrize("history", ["untouched", "undone", "saved"])
def test_a_save_with_no_change_writes_nothing(make_file, history):
    document = Document(path := make_file(DATA))
    if history == "undone":
        edit(document).apply({1: None})
    elif history == "saved":
        edit(document).save()
    before = {each: atomic.signature_of(each) for each in path.parent.iterdir()}
    document.save()
    assert {each: atomic.signature_of(each) for each in path.parent.iterdir()} == before


@posix
def test_a_save_keeps_permissions_and_links(make_file):
    target = make_file(DATA)
    target.chmod(0o640)
    (link := target.with_name("link.mrc")).symlink_to(target)
    edit(Document(link)).save()
    assert (link.is_symlink(), target.read_bytes(), target.stat().st_mode & 0o777) == (True, EDITED, 0o640)


@pytest.mark.parametrize(
    ("call", "number"), [("fsync", errno.ENOSPC), ("replace", errno.EACCES)], ids=["full disk", "locked"]
)
def test_a_failed_save_leaves_the_file_and_the_edits(document, monkeypatch, call, number):
    def fail(*arguments):
        raise OSError(number, os.strerror(number))

    with monkeypatch.context() as patch:
        patch.setattr(atomic.os, call, fail)
        with pytest.raises(OSError, match=r"copy\.mrc"):
            document.save()
    assert (document.path.read_bytes(), names(document.path.parent), document.unsaved()) == (
        DATA,
        ["copy.mrc"],
        [1],
    )


def test_a_read_only_file_is_not_replaced(document, monkeypatch):
    monkeypatch.setattr(atomic.os, "access", lambda path, mode: False)  # root may write anything
    with pytest.raises(PermissionError):
        document.save()
    assert document.path.read_bytes() == DATA


def test_a_cancelled_save_leaves_nothing_behind(document):
    def cancel(fraction):
        raise CancelledError

    with pytest.raises(CancelledError):
        document.save(progress=cancel)
    assert (document.path.read_bytes(), names(document.path.parent)) == (DATA, ["copy.mrc"])


def test_a_field_too_long_is_refused_by_record_and_tag(document):
    with pytest.raises(InputError, match=r"copy\.mrc, record 3: Field 070 has 10,005 bytes"):
        edit(document, 2, "070 0#$a" + "x" * 10_000).save()
    assert document.path.read_bytes() == DATA


@pytest.mark.parametrize(
    "theirs", [b"", DATA[:50], RECORDS[2] + RECORDS[0]], ids=["emptied", "truncated", "rewritten"]
)
def test_another_programs_change_is_neither_shown_nor_overwritten(document, theirs):
    document.path.write_bytes(theirs)
    assert [document.record(at).control("001") for at in range(3)] == ["r0", "r1", "r2"]
    with pytest.raises(ChangedOutsideError):
        document.save()
    assert document.path.read_bytes() == theirs
    document.save(overwrite=True)
    assert document.path.read_bytes() == EDITED


def test_a_removed_file_is_written_again(document):
    document.path.unlink()
    assert document.changed_outside()
    document.save()
    assert document.path.read_bytes() == EDITED


def test_of_two_windows_on_one_file_the_second_is_stopped(document):
    other = edit(Document(document.path), 0)
    document.save()
    with pytest.raises(ChangedOutsideError):
        other.save()


def test_a_file_changed_while_it_is_read_is_never_saved(make_file):
    path = make_file(*RECORDS * 4000)
    opened = Document(path)
    with path.open("r+b") as file:
        file.truncate(100_000)
    for _attempt in range(2):
        with pytest.raises(InputError, match="changed while"):
            opened.save(path.with_name("new.mrc"))
    assert names(path.parent) == ["copy.mrc"]


def test_005_is_stamped_and_comes_back_with_the_rest():
    old = record("005 20000101000000.0", "070 0#$aSF1")
    new = stamped(old.replaced(3, field("070 0#$aSF2")), "20260101000000.0")
    assert new.control("005") == "20260101000000.0"
    assert stamped(new.replaced(3, old.field(3)), "20270101000000.0") is old


KILLED = """
import os, sys
from pathlib import Path
from marcedit_cn.document.document import Document
from marcedit_cn.document.recovery import Journal
from tests.document.test_saving import edit

document = edit(Document(Path(sys.argv[1])))
journal = Journal(document)
journal.note([1])
journal.flush()
calls, fatal = [0], int(sys.argv[2])

def dying(call):
    def wrapped(*arguments):
        calls[0] += 1
        if calls[0] == fatal:
            os._exit(9)
        return call and call(*arguments)
    return wrapped

os.fsync, os.link, os.replace = map(dying, (os.fsync, os.link, os.replace))
document.save(progress=dying(None))
os._exit(0)
"""


def test_a_kill_at_any_step_of_a_save_loses_nothing(make_file, home):
    seen = set()
    for step in range(1, 20):
        path = make_file(DATA)
        status = subprocess.run([sys.executable, "-c", KILLED, path, str(step)], cwd=ROOT).returncode
        seen.add(path.read_bytes())
        (journal,) = recovery.journals()
        reopened = Document(path)
        placed, lost = recovery.place(reopened, recovery.read_journal(journal)[1])
        reopened.apply(placed)
        reopened.save()
        journal.unlink()
        assert (path.read_bytes(), lost) == (EDITED, [])
        if status == 0:
            break
    assert seen == {DATA, EDITED}
    assert len(read_all(path)) == 3
