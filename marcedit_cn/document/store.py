"""The file in which the originals of a file's changed records are kept until they are handed over.

It is JSON lines: a header, and then one line for each changed record.
"""

import json
import logging
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from marcedit_cn import system
from marcedit_cn.document.atomic import replacing, store_path
from marcedit_cn.document.recovery import field_from_json
from marcedit_cn.document.versions import ChangedRecord, Excerpt
from marcedit_cn.errors import InputError
from marcedit_cn.folders import folder
from marcedit_cn.i18n import _

STORE_VERSION = 2  # version 1 is that of `old_saves`
DAMAGE = (ValueError, KeyError, TypeError, AttributeError)
_KEPT_SECONDS = 90 * 24 * 3600  # for a store that has no changes, and only guards a backup
_log = logging.getLogger(__name__)


class Header(NamedTuple):
    file: Path
    round: str  # the same from the first save until the changes are handed over
    changed: int  # records
    ours: tuple[str, ...] = ()  # the digests of what we wrote to the file, which needs no backup
    size: int = 0  # of the file as we left it


def _header(line: str, path: Path) -> Header:
    try:
        entry = json.loads(line)
        if entry["version"] == STORE_VERSION:
            ours = tuple(map(str, entry["ours"]))
            return Header(
                Path(entry["file"]), str(entry["round"]), int(entry["changed"]), ours, int(entry["size"])
            )
    except DAMAGE:
        raise InputError(_("The list of changes in {file} is damaged.", file=path)) from None
    raise InputError(_("The list of changes in {file} is from a newer version of this program.", file=path))


def header_at(path: Path) -> Header:
    """Raises OSError or InputError."""
    with path.open(encoding="ascii", errors="replace") as file:
        return _header(file.readline(), path)


def headers() -> Iterator[Header]:
    """Those of every store that can be read."""
    for path in sorted((folder("state") / "changes").glob("*.jsonl")):
        with suppress(OSError, InputError):
            yield header_at(path)


def _excerpt(entry: Sequence[Any]) -> Excerpt:
    leader, order, fields = entry
    return Excerpt(str(leader), tuple(map(str, order)), tuple(map(field_from_json, fields)))


def _changed_record(line: str) -> ChangedRecord:
    entry = json.loads(line)
    digests, tags = tuple(map(str, entry["digests"])), frozenset(map(str, entry["tags"]))
    before, after = _excerpt(entry["before"]), _excerpt(entry["after"])
    for excerpt in (before, after):
        if not digests or [each.tag for each in excerpt.fields] != [t for t in excerpt.order if t in tags]:
            raise ValueError(line)
    return ChangedRecord(abs(int(entry["record"])), str(entry["id"]), digests, tags, before, after)


def read(file: Path) -> tuple[Header, list[ChangedRecord]]:
    """A damaged line is passed over, so there may be fewer records than the header counts."""
    path, records = store_path(file), []
    with path.open(encoding="ascii", errors="replace") as lines:
        header = _header(lines.readline(), path)
        for line in lines:
            with suppress(*DAMAGE):
                records.append(_changed_record(line))
    return header, records


def write(header: Header, records: Iterable[ChangedRecord]) -> None:
    path = store_path(header.file)
    path.parent.mkdir(parents=True, exist_ok=True)
    first = {"version": STORE_VERSION, **header._asdict(), "file": str(header.file)}
    entries = (each._asdict() | {"tags": sorted(each.tags)} for each in records)
    with replacing(path) as file:
        file.write(json.dumps(first).encode() + b"\n")
        file.writelines(json.dumps(entry, separators=(",", ":")).encode() + b"\n" for entry in entries)
    _prune()


def contents(file: Path) -> bytes | None:
    try:
        return store_path(file).read_bytes()
    except OSError:
        return None


def restore(file: Path, earlier: bytes | None) -> None:
    """Put a store back as it was before a save that failed."""
    with suppress(OSError):
        if earlier is None:
            remove(file)
        else:
            with replacing(store_path(file), only_if_changed=True) as written:
                written.write(earlier)


def remove(file: Path) -> None:
    system.patiently(lambda: store_path(file).unlink(missing_ok=True))


def set_aside(file: Path) -> Path:
    """A store that cannot be read is never written over."""
    path = store_path(file)
    return path.replace(path.with_suffix(f".{int(time.time())}.unread"))


def _prune() -> None:
    for header in headers():
        try:
            if not header.changed and time.time() - store_path(header.file).stat().st_mtime > _KEPT_SECONDS:
                remove(header.file)
        except OSError as error:
            _log.warning("Cannot remove the store of %s: %s", header.file, error)
