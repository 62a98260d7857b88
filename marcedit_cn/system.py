"""What differs between Windows, macOS and the other systems. It imports no Qt, and little else."""

import gc
import io
import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any

from marcedit_cn.bundled import NAME

WINDOWS = sys.platform == "win32"
MACOS = sys.platform == "darwin"

# In Qt's spelling for macOS, Ctrl is Command, Meta is Control and Alt is Option. The system hides the
# program on Command+H, switches programs on Command+Tab, and moves through text on Option with an arrow.
MACOS_KEYS = {
    "Ctrl+H": "Ctrl+Alt+F",
    "Ctrl+Tab": "Meta+Tab",
    "Ctrl+Shift+Tab": "Meta+Shift+Tab",
    **{
        f"Alt+{shift}{arrow}": f"Ctrl+Alt+{shift}{arrow}"
        for shift in ("", "Shift+")
        for arrow in ("Left", "Right", "Up", "Down")
    },
}

_BLOCKED = (5, 32, 33)  # Windows' access denied, sharing violation and lock violation
_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 0.75, 0.75)  # seconds: three in all


def default_keys(keys: str) -> str:
    """A command's keys, separated by "; ", with substitutes for those that this system keeps for itself."""
    return "; ".join(MACOS_KEYS.get(key, key) for key in keys.split("; ")) if MACOS else keys


def switch_interval() -> float:
    """How long a background thread may keep the window waiting, in seconds.

    On Windows, Python waits in whole milliseconds, so less than one would make its threads spin.
    """
    return 0.001 if WINDOWS else 0.0005


def has_display() -> bool:
    """Without one, Qt would abort the program."""
    return WINDOWS or MACOS or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def collect_seldom() -> None:
    """Imports and checking make many objects and hardly any garbage, so collecting it only costs time."""
    gc.freeze()
    gc.set_threshold(300_000)


def start_method(is_command: bool) -> str:
    """How worker processes start. Forking saves importing everything again, but is sound only on Linux,
    and only in a process that has no window and no other thread."""
    import threading

    return "fork" if is_command and sys.platform == "linux" and threading.active_count() == 1 else "spawn"


def expand_wildcards(arguments: Sequence[str]) -> list[str]:
    """Windows' shells leave * and ? to the program. A pattern that matches nothing stays as it is."""
    if not WINDOWS:
        return list(arguments)
    from glob import glob

    expanded: list[str] = []
    for argument in arguments:
        is_pattern = not argument.startswith("-") and ("*" in argument or "?" in argument)
        # Brackets are ordinary in a Windows name.
        matches = glob(argument.replace("[", "[[]")) if is_pattern else []
        expanded += sorted(matches, key=str.casefold) or [argument]
    return expanded


def _library(name: str) -> Any:
    import ctypes

    return vars(ctypes)["WinDLL"](name)


@contextmanager
def last_words_shown() -> Iterator[None]:
    """Under pythonw there is no console, so what the program says as it exits goes in a message box."""
    if not WINDOWS or sys.stderr is not None:
        yield
        return
    said = io.StringIO()
    try:
        with redirect_stdout(said), redirect_stderr(said):
            yield
    except SystemExit as ending:
        if text := ending.code if isinstance(ending.code, str) else said.getvalue():
            error_icon, information_icon = 0x10, 0x40
            _library("user32").MessageBoxW(None, text, NAME, error_icon if ending.code else information_icon)
        raise


def patiently(action: Callable[[], object]) -> None:
    """Windows cannot rename or remove a file while an indexer or a virus scanner looks at it."""
    for pause in _PAUSES:
        try:
            action()
            return
        except OSError as error:
            if getattr(error, "winerror", None) not in _BLOCKED:
                raise
        time.sleep(pause)
    action()


def link(source: Path, target: Path) -> bool:
    """Give a file a second name. Not on Windows, which can refuse to remove it while the first is open."""
    if WINDOWS:
        return False
    try:
        os.link(source, target)
    except OSError:
        return False
    return True


def copy_permissions(source: Path, target: Path) -> None:
    """As far as the drive has them: some network and removable ones have no owners, modes or lists."""
    import shutil

    if WINDOWS:
        _copy_access_list(str(source), str(target))
    elif hasattr(os, "chown"):
        status = source.stat()
        for owner in (-1, status.st_uid):
            with suppress(OSError):
                os.chown(target, owner, status.st_gid)
    with suppress(OSError):
        shutil.copystat(source, target)  # on Linux this carries the ACL


def _copy_access_list(source: str, target: str) -> None:
    """ReplaceFile would do this too, but a failure halfway through it leaves no file under the name."""
    from ctypes import byref, c_uint16, c_uint32, c_void_p

    a_file, the_dacl, is_protected, protected, unprotected = 1, 4, 0x1000, 0x8000_0000, 0x2000_0000
    security = _library("advapi32")
    entries, descriptor, control, revision = c_void_p(), c_void_p(), c_uint16(), c_uint32()
    if security.GetNamedSecurityInfoW(
        source, a_file, the_dacl, None, None, byref(entries), None, byref(descriptor)
    ):
        return
    try:
        # Setting no list at all would open the file to everyone.
        if entries and security.GetSecurityDescriptorControl(descriptor, byref(control), byref(revision)):
            what = c_uint32(the_dacl | (protected if control.value & is_protected else unprotected))
            security.SetNamedSecurityInfoW(target, a_file, what, None, None, entries, None)
    finally:
        _library("kernel32").LocalFree(descriptor)
