"""What differs by system. Errors and libraries that Wine cannot show either are stood in for."""

import ctypes
import errno
import gzip
import os
import subprocess
import sys
import zipfile
from contextlib import closing
from types import SimpleNamespace

import pytest

from marcedit_cn import __main__ as editor
from marcedit_cn import system
from marcedit_cn.cli.main import main
from marcedit_cn.document import snapshot
from marcedit_cn.document.atomic import replacing
from marcedit_cn.errors import InputError, describe
from tests.records import ROOT, iso


class Windows:
    """Keeps an access list for each file, by inode so that it follows a rename."""

    def __init__(self):
        self.lists, self.boxes, self.freed, self.waited = {}, [], [], []

    def GetNamedSecurityInfoW(self, name, kind, what, owner, group, entries, audit, descriptor):
        assert (kind, what) == (1, 4)
        if os.stat(name).st_ino not in self.lists:
            return 50  # not supported, as on FAT
        entries._obj.value, self.control = self.lists[os.stat(name).st_ino]
        descriptor._obj.value = 99
        return 0

    def GetSecurityDescriptorControl(self, descriptor, control, revision):
        control._obj.value = self.control
        return 1

    def SetNamedSecurityInfoW(self, name, kind, what, owner, group, entries, audit):
        assert os.stat(name).st_size == 0, "nothing is written before the list is in place"
        self.lists[os.stat(name).st_ino] = entries.value, {0x80000004: 0x1004, 0x20000004: 4}[what.value]

    def LocalFree(self, descriptor):
        self.freed.append(descriptor.value)

    def MessageBoxW(self, parent, text, title, icon):
        self.boxes.append((text, icon))


@pytest.fixture
def windows(monkeypatch):
    fake = Windows()
    monkeypatch.setattr(system, "WINDOWS", True)
    monkeypatch.setattr(ctypes, "WinDLL", lambda name: fake, raising=False)
    monkeypatch.setattr(system, "time", SimpleNamespace(sleep=fake.waited.append))
    return fake


@pytest.fixture
def path(make_file):
    make_file(b"oldest", name="copy.mrc.bak")
    return make_file(b"old")


def block(monkeypatch, name, code, times=10**6):
    """Renaming onto `name` fails as it does while another program has that file open."""
    replace, left = os.replace, [times]

    def blocked(source, target):
        if os.path.basename(target) == name and left[0]:
            left[0] -= 1
            error = PermissionError(errno.EACCES, "Access is denied", str(source), None, str(target))
            error.winerror = code
            raise error
        replace(source, target)

    monkeypatch.setattr(os, "replace", blocked)


def save(path):
    with replacing(path, backup=True) as file:
        file.write(b"new")


def contents(path):
    files = [each for each in path.parent.iterdir() if each.is_file()]
    assert {each.stat().st_nlink for each in files} == {1}
    return {each.name: each.read_bytes() for each in files}


@pytest.mark.parametrize("name", ["copy.mrc", "copy.mrc.bak"])
@pytest.mark.parametrize("code", [5, 32, 33])
def test_a_save_waits_for_a_virus_scanner(windows, path, monkeypatch, name, code):
    block(monkeypatch, name, code, times=4)
    save(path)
    assert (contents(path), len(windows.waited)) == ({"copy.mrc": b"new", "copy.mrc.bak": b"old"}, 4)


@pytest.mark.parametrize(("code", "seconds"), [(32, 3), (None, 0)], ids=["Windows", "elsewhere"])
def test_a_save_that_stays_blocked_leaves_the_file_and_its_backup(windows, path, monkeypatch, code, seconds):
    monkeypatch.setattr(system, "WINDOWS", bool(code))
    block(monkeypatch, "copy.mrc", code)
    with pytest.raises(OSError) as raised:
        save(path)
    assert describe(raised.value).startswith(f"{path}: Access is denied")
    assert contents(path) == {"copy.mrc": b"old", "copy.mrc.bak": b"oldest"}
    assert round(sum(windows.waited)) == seconds


def test_a_backup_that_stays_blocked_loses_no_version(windows, path, monkeypatch):
    block(monkeypatch, "copy.mrc.bak", 32)
    save(path)
    assert contents(path) == {"copy.mrc": b"new", "copy.mrc.bak": b"oldest", "copy.mrc.2.bak": b"old"}


def test_a_backup_left_linked_to_its_file_is_parted_from_it(make_file):
    os.link(path := make_file(b"old"), f"{path}.bak")
    save(path)
    assert contents(path) == {"copy.mrc": b"new", "copy.mrc.bak": b"old"}


@pytest.mark.parametrize("control", [4, 0x1004], ids=["inheriting", "protected"])
def test_the_access_list_goes_to_the_file_and_its_backup(windows, path, control):
    windows.lists[path.stat().st_ino] = 1234, control
    save(path)
    assert [windows.lists[os.stat(name).st_ino] for name in (path, f"{path}.bak")] == [(1234, control)] * 2
    assert windows.freed == [99, 99]


def test_the_want_of_an_access_list_is_not_copied(windows, path):
    windows.lists[old := path.stat().st_ino] = None, 0
    save(path)
    assert list(windows.lists) == [old]


@pytest.fixture
def long_file(windows, make_file, monkeypatch):
    """One that takes several reads."""
    monkeypatch.setattr(snapshot, "_GULP", 2**12)
    return make_file(*(iso(f"500 ##$a{os.urandom(500).hex()}") for _record in range(2000)))


def read_whole(opened):
    with closing(opened):
        while opened.load_more():
            pass
        return opened.read(0, opened.size)


@pytest.mark.parametrize("suffix", [".mrc", ".gz", ".zip"])
def test_a_file_that_is_partly_read_is_free_to_be_moved(long_file, suffix):
    records, packed = long_file.read_bytes(), long_file.with_suffix(suffix)
    if suffix == ".gz":
        packed.write_bytes(gzip.compress(records))
    elif suffix == ".zip":
        with zipfile.ZipFile(packed, "w") as archive:
            archive.write(long_file, long_file.name)
    opened = snapshot.Snapshot(packed)
    assert 0 < len(opened) < 2000
    packed.rename(packed.with_name("away")).rename(packed)  # Windows refuses this while it is open
    assert read_whole(opened) == records


def test_a_file_replaced_between_two_reads_is_not_mixed_with_the_new_one(long_file):
    opened = snapshot.Snapshot(long_file)
    with replacing(long_file) as file:
        file.write(long_file.read_bytes().replace(b"Poultry", b"Rabbits"))
    with pytest.raises(InputError, match="changed while"):
        read_whole(opened)


def test_wildcards_are_expanded_on_windows_alone(windows, make_file, tmp_path, monkeypatch):
    for name in ("b.mrc", "A.mrc", "a.mrk", "[1] c.mrc"):
        make_file(name=name)
    monkeypatch.chdir(tmp_path)
    given = ["check", "?.mrc", "[1]*", "*.xml"]
    assert system.expand_wildcards(given) == ["check", "A.mrc", "b.mrc", "[1] c.mrc", "*.xml"]
    monkeypatch.setattr(system, "WINDOWS", False)
    assert system.expand_wildcards(given) == given


@pytest.fixture
def launch(monkeypatch):
    """Starts the editor's program with something else in place of its window."""

    def run(module, *arguments):
        monkeypatch.setattr(editor, "gc", SimpleNamespace(disable=lambda: None))
        monkeypatch.setitem(sys.modules, "marcedit_cn.ui.launch", module and SimpleNamespace(launch=module))
        monkeypatch.setattr(sys, "argv", ["marcedit-cn", *arguments])
        return editor.main()

    return run


def test_both_programs_take_wildcards(windows, make_file, tmp_path, monkeypatch, launch, capsys):
    names = [str(make_file(iso(), name=name)) for name in ("a.mrc", "b.mrc")]
    assert launch(list, str(tmp_path / "*.mrc")) == names
    monkeypatch.setattr("marcedit_cn.cli.main.collect_seldom", lambda: None)
    monkeypatch.setattr(sys, "argv", ["marcedit-cn-cli", "check", str(tmp_path / "*.mrc")])
    assert (main(), capsys.readouterr().err.count("1 record")) == (0, 2)


def refuse(arguments):
    print("no such option", file=sys.stderr)
    sys.exit(2)


@pytest.mark.parametrize(
    ("window", "words"),
    [(None, "Qt cannot be loaded"), (refuse, "no such option"), (lambda arguments: 1 / 0, "ZeroDivision")],
)
def test_a_failure_to_start_is_shown_without_a_console(windows, launch, monkeypatch, window, words):
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(sys, "stderr", None)
        launch(window)
    ((text, icon),) = windows.boxes
    assert (words in text, icon) == (True, 0x10)


def test_the_switch_interval_is_a_whole_millisecond_on_windows(windows):
    assert int(system.switch_interval() * 1e6) // 1000 == 1  # as Python reckons it


def test_macos_keeps_its_own_keys(monkeypatch):
    monkeypatch.setattr(system, "MACOS", False)
    assert system.default_keys("Ctrl+H") == "Ctrl+H"
    monkeypatch.setattr(system, "MACOS", True)
    assert system.default_keys("Ctrl+Tab; F6; Alt+Left") == "Meta+Tab; F6; Ctrl+Alt+Left"


def test_it_is_light_to_import():
    code = "import sys, marcedit_cn.system; sys.exit(bool({'ctypes', 'PySide6'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
