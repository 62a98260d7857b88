"""Replacing a file so that a failure or a kill leaves either the old one or the new one."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple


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
def replacing(path: Path, backup: bool = False) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path` once the block ends without an exception."""
    if path.exists() and not path.is_file():
        with path.open("wb") as device:  # a pipe or a device must not be renamed over
            yield device
        return
    target = Path(os.path.realpath(path))
    exists = target.exists()
    if exists and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    draft = _beside(target)
    try:
        with draft.open("xb") as file:
            if exists:
                _copy_permissions(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        if backup and exists:
            _back_up(target)
        os.replace(draft, target)
        _sync_folder(target.parent)
    except OSError as error:
        if error.filename in (None, str(draft)):
            error.filename = str(path)  # the draft's name would mean nothing to the user
        raise
    finally:
        with suppress(OSError):
            draft.unlink()


def _beside(target: Path) -> Path:
    return target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.saving")


def _copy_permissions(source: Path, target: Path) -> None:
    # Some network and removable drives have no owners or modes.
    if hasattr(os, "chown"):
        status = source.stat()
        for owner in (-1, status.st_uid):
            with suppress(OSError):
                os.chown(target, owner, status.st_gid)
    with suppress(OSError):
        shutil.copystat(source, target)


def _back_up(target: Path) -> None:
    """Keep the previous file as NAME.bak: by a link where possible, which copies nothing."""
    spare = _beside(target)
    try:
        try:
            os.link(target, spare)
        except OSError:
            shutil.copy2(target, spare)
        os.replace(spare, target.with_name(target.name + ".bak"))
    finally:
        with suppress(OSError):
            spare.unlink()


def _sync_folder(path: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder
        handle = os.open(path, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
