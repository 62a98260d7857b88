"""Reading the list of saved changes that release 1.1 left after a crash: version 1 of the store.

It is JSON lines: a header, then for each saved record the revision that takes the edits out again.
"""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from marcedit_cn.document.atomic import Signature, content_digest, store_path
from marcedit_cn.document.document import Document
from marcedit_cn.document.recovery import revision_from_json
from marcedit_cn.document.store import DAMAGE, Header
from marcedit_cn.document.versions import ChangedRecord, Excerpt, differing_tags, digest
from marcedit_cn.errors import InputError
from marcedit_cn.folders import folder
from marcedit_cn.marc.record import Revised


def path_of(file: Path) -> Path:
    return folder("state") / "saves" / store_path(file).name


def headers() -> Iterator[Header]:
    """Such a list does not name its file, but the file is among those that were written."""
    for path in sorted((folder("state") / "saves").glob("*.jsonl")):
        with suppress(OSError, *DAMAGE), path.open(encoding="ascii") as lines:
            written = map(Path, json.loads(lines.readline())["written"])
            yield from (Header(file, "", len(list(lines))) for file in written if path_of(file) == path)


def _changed_record(document: Document, entry: dict[str, Any], is_as_left: bool) -> ChangedRecord:
    index, digests = int(entry["record"]), tuple(map(str, entry["digests"]))
    after = document.original(index)
    before = Revised(after, revision_from_json(entry))
    if not is_as_left and digest(before.to_bytes()) not in digests:
        raise ValueError(index)  # it is not the record that the revision was made for
    tags = frozenset(differing_tags(before, after).union(map(str, entry["touched"])))
    versions = Excerpt.of(before, tags), Excerpt.of(after, tags)
    return ChangedRecord(index, after.control("001"), (digest(after.raw), *digests), tags, *versions)


def read(document: Document) -> tuple[Header, list[ChangedRecord]]:
    """As `store.read`, for a document that is loaded."""
    records, is_as_left = [], False
    first, *lines = path_of(document.path).read_text("ascii", "replace").splitlines() or [""]
    with suppress(*DAMAGE):
        is_as_left = Signature(*json.loads(first)["on_disk"]) == document.on_disk
    for line in lines:
        with suppress(IndexError, InputError, *DAMAGE):
            records.append(_changed_record(document, json.loads(line), is_as_left))
    ours = (content_digest(document.path),) if is_as_left else ()
    return Header(document.path, "", len(lines), ours), records
