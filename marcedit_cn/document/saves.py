"""What has been saved to a file since it was opened, kept on disk until the file is closed.

After a crash it lets the file go on with its backup and its list of changes. It is JSON lines: a header,
then for each saved record the revision that takes the edits out again.
"""

import json
import logging
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from marcedit_cn.document.atomic import Signature, replacing
from marcedit_cn.document.document import Document, EarlierEdits, Progress, no_progress
from marcedit_cn.document.recovery import revision_from_json, saves_path
from marcedit_cn.document.reload import earlier_edits_of

SAVES_VERSION = 1
_KEPT_SECONDS = 90 * 24 * 3600  # for a file that is not opened again
_log = logging.getLogger(__name__)


def _entries(document: Document) -> Iterator[dict[str, Any]]:
    yield {
        "version": SAVES_VERSION,
        "on_disk": document.on_disk,
        "written": {str(path): each for path, each in document.written.items()},
    }
    for index in sorted({*document.saved, *document.earlier_edits}):
        digests, touched, opened = earlier_edits_of(document, index)
        if opened:
            yield {
                "record": index,
                "digests": [each.hex() for each in digests],
                "touched": sorted(touched),
                "leader": opened.leader,
                "fields": opened.slots,
            }


def keep(document: Document) -> None:
    """A failure is only logged: the file itself is saved."""
    path = saves_path(document.path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as file:
            file.writelines(json.dumps(entry).encode() + b"\n" for entry in _entries(document))
        for each in path.parent.iterdir():
            if time.time() - each.stat().st_mtime > _KEPT_SECONDS:
                each.unlink()
    except OSError as error:
        _log.warning("Cannot write %s: %s", path, error)


def _earlier_edits(entry: dict[str, Any]) -> EarlierEdits:
    digests, touched = map(bytes.fromhex, entry["digests"]), map(str, entry["touched"])
    return EarlierEdits(tuple(digests), frozenset(touched), revision_from_json(entry))


def resume(document: Document, progress: Progress = no_progress) -> None:
    """If another program has written the file since, its records may be others, and only the backup holds."""
    path = saves_path(document.path)
    try:
        with path.open(encoding="ascii") as file:
            header = json.loads(file.readline())
            if header["version"] != SAVES_VERSION:
                return
            document.written = {
                Path(name): Signature(*each) for name, each in header["written"].items() if each
            }
            if Signature(*header["on_disk"]) != document.on_disk:
                return
            earlier = {int(entry["record"]): _earlier_edits(entry) for entry in map(json.loads, file)}
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        _log.warning("Cannot read %s: %s", path, error)
        return
    document.load(progress)
    document.earlier_edits = {index: each for index, each in earlier.items() if 0 <= index < len(document)}
