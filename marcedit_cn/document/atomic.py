"""Replacing a file so that a failure or a kill leaves either the old one or the new one."""

import errno
import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count, takewhile
from operator import itemgetter
from pathlib import Path
from typing import BinaryIO, NamedTuple

from marcedit_cn import system
from marcedit_cn.errors import InputError
from marcedit_cn.folders import folder
from marcedit_cn.marc import archives

_CHUNK = 2**20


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


def digest_of(pieces: Iterable[bytes]) -> str:
    from hashlib import sha256  # not needed at start-up

    total = sha256()
    for piece in pieces:
        total.update(piece)
    return total.hexdigest()[:24]


def content_digest(path: Path) -> str:
    """Of what a file holds, unpacked. It is empty if the file cannot be read."""
    try:
        with path.open("rb") as file:
            unpacked = archives.Unpacked(file, path.name)
            return digest_of(iter(lambda: unpacked.read(_CHUNK), b""))
    except (OSError, InputError):
        return ""


def store_path(file: Path) -> Path:
    """Where a file's changes are kept. While they are, its backup has the originals and is not replaced."""
    return folder("state") / "changes" / f"{digest_of([os.fsencode(os.path.realpath(file))])}.jsonl"


@contextmanager
def replacing(
    path: Path,
    backup: bool = False,
    spare_backup: bool = False,
    only_if_changed: bool = False,
    ready: Callable[[Path], None] | None = None,
) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path` once the block ends without an exception.

    With `spare_backup`, a backup that is there already stays, and the new one is numbered.
    `ready` is given the finished draft, as the last step before that is renamed.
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
    spares = [draft, previous]
    spare_backup = backup and (spare_backup or store_path(target).exists())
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
        if backup:  # under a backup's name at once, so that a kill cannot leave it nameless
            _duplicate(target, previous)
            kept = _free_backup_name(target)
            system.patiently(lambda: os.replace(previous, kept))
            spares.append(kept)
        if ready:
            ready(draft)
        system.patiently(lambda: os.replace(draft, target))
    except BaseException as error:
        for spare in spares:
            with suppress(OSError):
                system.patiently(spare.unlink)
        if isinstance(error, OSError) and error.filename in (None, str(draft), str(previous)):
            error.filename = str(path)  # the draft's name would mean nothing to the user
        raise
    if backup and not spare_backup:  # only now, so that a save that fails leaves the old backup too
        _make_first_backup(kept, target)
    _sync_folder(target.parent)


def _hold_the_same(draft: Path, target: Path) -> bool:
    try:
        with draft.open("rb") as new, target.open("rb") as old:
            return archives.hold_the_same(new, old)
    except (OSError, InputError):
        return False


def _beside(target: Path) -> Path:
    """Without a leading dot, for which some Samba shares hide a file even after it is renamed."""
    return target.with_name(f"{target.name.lstrip('.')[:50] or 'draft'}.{os.urandom(4).hex()}.saving")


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


def backups_of(path: Path) -> list[tuple[Path, Signature]]:
    """NAME.bak, NAME.2.bak and so on, as far as there are any."""
    found = ((name, signature_of(name)) for name in _backup_names(Path(os.path.realpath(path))))
    return [(name, signature) for name, signature in takewhile(itemgetter(1), found) if signature]


def _backup_names(target: Path) -> Iterator[Path]:
    return (Path(f"{target}.bak" if n == 1 else f"{target}.{n}.bak") for n in count(1))


def _free_backup_name(target: Path) -> Path:
    return next(name for name in _backup_names(target) if not os.path.lexists(name))


def _make_first_backup(kept: Path, target: Path) -> None:
    """If NAME.bak cannot be replaced, the new backup keeps its number."""
    if kept != (first := Path(f"{target}.bak")):
        with suppress(OSError):
            system.patiently(lambda: os.replace(kept, first))
            kept.unlink()  # renaming does nothing if the backup was already a link to it


def _sync_folder(path: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder
        handle = os.open(path, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
