"""Replacing a file so that a failure or a kill leaves either the old one or the new one."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO, NamedTuple

from marcedit_cn import system
from marcedit_cn.errors import InputError
from marcedit_cn.marc import archives


class Signature(NamedTuple):
    """What changes when another program writes or replaces a file."""

    size: int
    modified: int
    inode: int


def signature_of(path: Path) -> Signature | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return Signature(status.st_size, status.st_mtime_ns, status.st_ino)


@contextmanager
def replacing(
    path: Path, backup: bool = False, spare_backup: bool = False, only_if_changed: bool = False
) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path` once the block ends without an exception.

    With `spare_backup`, a backup that is there already stays, and the new one is numbered.
    With `only_if_changed`, a file that holds the same already is left alone, and so is its backup.
    """
    if path.exists() and not path.is_file():
        with path.open("wb") as device:  # a pipe or a device must not be renamed over
            yield device
        return
    target = Path(os.path.realpath(path))
    exists = target.exists()
    if exists and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    draft, previous = _beside(target), _beside(target)
    try:
        with draft.open("xb") as file:
            if exists:
                system.copy_permissions(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        if only_if_changed and _hold_the_same(draft, target):
            system.patiently(draft.unlink)
            return
        backup = backup and target.exists()
        if backup:
            _duplicate(target, previous)
        system.patiently(lambda: os.replace(draft, target))
    except BaseException as error:
        for spare in (draft, previous):
            with suppress(OSError):
                system.patiently(spare.unlink)
        if isinstance(error, OSError) and error.filename in (None, str(draft), str(previous)):
            error.filename = str(path)  # the draft's name would mean nothing to the user
        raise
    if backup:  # only now, so that a save that fails leaves the old backup too
        _keep_as_backup(previous, target, spare_backup)
    _sync_folder(target.parent)


def _hold_the_same(draft: Path, target: Path) -> bool:
    try:
        with draft.open("rb") as new, target.open("rb") as old:
            return archives.hold_the_same(new, old)
    except (OSError, InputError):
        return False


def _beside(target: Path) -> Path:
    return target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.saving")


def _duplicate(source: Path, target: Path) -> None:
    """By a link where possible, which copies nothing."""
    if system.link(source, target):
        return
    status = source.stat()
    with source.open("rb") as old, target.open("xb") as new:
        system.copy_permissions(source, target)
        shutil.copyfileobj(old, new)
        new.flush()
        os.fsync(new.fileno())
    with suppress(OSError):
        os.utime(target, ns=(status.st_atime_ns, status.st_mtime_ns))


def _keep_as_backup(previous: Path, target: Path, spare: bool) -> None:
    """As NAME.bak; or, if that cannot or must not be replaced, as NAME.2.bak or the next that is free."""
    if not (spare and os.path.lexists(f"{target}.bak")):
        with suppress(OSError):
            system.patiently(lambda: os.replace(previous, f"{target}.bak"))
            with suppress(OSError):
                previous.unlink()  # renaming does nothing if the backup was already a link to it
            return
    free = next(name for n in count(2) if not os.path.lexists(name := f"{target}.{n}.bak"))
    with suppress(OSError):  # the file is saved, and the previous one is still there, hidden
        system.patiently(lambda: os.replace(previous, free))


def _sync_folder(path: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder
        handle = os.open(path, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
