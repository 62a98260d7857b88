"""Finding changed records again in a file that may have been rewritten, and carrying edits over to it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from marcedit_cn.document.document import Document, Progress
from marcedit_cn.document.versions import ChangedRecord, Excerpt, digest
from marcedit_cn.marc.record import Revision


def _take_nearest(free: list[int], choices: Iterable[int], index: int) -> int:
    free.remove(nearest := min(choices, key=lambda at: abs(at - index)))
    return nearest


def _find(
    document: Document, changed: Sequence[ChangedRecord], unedited: Iterable[bytes], progress: Progress
) -> dict[int, int]:
    """Where each of `changed` is: by its bytes; or by its id, if it has our changes among others."""
    found: dict[int, int] = {}
    taken: set[int] = set()
    for nth, each in enumerate(changed):
        at = each.record
        if at < len(document) and at not in taken and digest(document.snapshot.raw(at)) in each.digests:
            found[nth] = at
            taken.add(at)
    if len(found) == len(changed):
        return found
    places: dict[str, list[int]] = {}
    for at in range(len(document)):
        progress(at / len(document))
        if at not in taken:
            places.setdefault(digest(document.snapshot.raw(at)), []).append(at)
    # A record that we never edited accounts for one with its bytes, so that no edit lands on a twin.
    others = Counter(map(digest, unedited))
    for nth, each in enumerate(changed):
        progress(-1)
        for version in each.digests if nth not in found else ():
            if len(twins := places.get(version, [])) > others[version]:
                found[nth] = _take_nearest(twins, twins, each.record)
                break
    by_id: dict[str, list[int]] = {}
    for version, twins in places.items() if len(found) < len(changed) else ():
        progress(-1)
        for at in twins[others[version] :]:
            by_id.setdefault(document.original(at).control("001"), []).append(at)
    for nth, each in enumerate(changed):
        progress(-1)
        named, tags = by_id.get(each.id, []) if nth not in found else [], each.changed_tags()
        # With no id, only its place says that it is the same record.
        same = named if each.id else [each.record] * (each.record in named)
        if agreeing := [at for at in same if each.after.is_in(document.original(at), tags)]:
            found[nth] = _take_nearest(named, agreeing, each.record)
    return found


def as_found(document: Document, at: int, changed: ChangedRecord) -> ChangedRecord:
    """`changed`, restated for the version that the file has of it."""
    own = digest(document.snapshot.raw(at))
    if own == changed.digests[0]:
        return changed._replace(record=at)
    record = document.original(at)
    before = changed.before.laid_over(record, changed.tags)
    return changed._replace(
        record=at,
        digests=tuple(dict.fromkeys((own, *changed.digests))),
        before=Excerpt.of(before, changed.tags),
        after=Excerpt.of(record, changed.tags),
    )


class Found(NamedTuple):
    changed: ChangedRecord
    at: int | None  # None if its record has been removed, or changed in some other way
    edit: Revision | None  # what brings it up to date, if the file has an earlier version


def find(
    document: Document, changed: Sequence[ChangedRecord], progress: Progress, unedited: Iterable[bytes] = ()
) -> list[Found]:
    """`unedited` gives the bytes of the other records of the file in which the changes were made."""
    document.load(progress)
    places, found = _find(document, changed, unedited, progress), []
    for nth, each in enumerate(changed):
        progress(-1)
        at, edit = places.get(nth), None
        if at is not None and digest(document.snapshot.raw(at)) in each.digests[1:]:
            edit = each.after.laid_over(document.original(at), each.tags).revision
        found.append(Found(each, at, edit))
    return found
