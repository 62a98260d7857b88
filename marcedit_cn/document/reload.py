"""Carrying every edit made since opening, saved or not, over to the file as it has been rewritten."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from hashlib import sha256
from typing import NamedTuple

from marcedit_cn.document.document import Document, EarlierEdits, Edits, Progress, no_progress
from marcedit_cn.document.recovery import restated
from marcedit_cn.errors import InputError
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record, Revised
from marcedit_cn.rules.registry import LEADER_TAG


class _Trail(NamedTuple):
    """What has been done to one record."""

    digests: tuple[bytes, ...]  # of each state that a file may have it in, the likeliest first
    touched: frozenset[str]  # the tags that differ between any of those
    changed: frozenset[str]  # those that now differ from the record as opened, or as last saved


def _digest(raw: bytes) -> bytes:
    return sha256(raw).digest()[:12]


def _codes(leader: str) -> str:
    """Without the two lengths, which any edit changes."""
    return leader[5:12] + leader[17:]


def _differing(document: Document, index: int, one: Record, other: Record) -> set[str]:
    """The tags in which two states of a record differ."""
    ones, others = one.slots(), other.slots()
    tags = {
        record.tags[at]
        for record, own, theirs in ((one, ones, set(others)), (other, others, set(ones)))
        for at, slot in enumerate(own)
        if slot not in theirs or isinstance(slot, Field)
    }
    tags = {tag for tag in tags if one.fields((tag,)) != other.fields((tag,))}
    if [slot for slot in ones if slot in others] != [slot for slot in others if slot in ones]:
        tags.update(document.overlay.profile(index, one).fields)  # they have changed places
    return tags | ({LEADER_TAG} if _codes(one.leader) != _codes(other.leader) else set())


def _trail(document: Document, index: int) -> _Trail:
    original, current = document.original(index), document.record(index)
    revisions = (document.saved.get(index), *reversed(document.superseded.get(index, ())), None)
    states = [Revised(original, each) if each else original for each in dict.fromkeys(revisions)]
    earlier, digests = document.earlier_edits.get(index, EarlierEdits()), []
    for state in (*states, current):
        with suppress(InputError):  # one that is too long to write is in no file
            digests.append(_digest(state.to_bytes()))
    differing = [_differing(document, index, each, current) for each in (document.as_opened(index), *states)]
    return _Trail(
        tuple(dict.fromkeys((*digests, *earlier.digests))),
        earlier.touched.union(*differing),
        frozenset(differing[0] | differing[1]) - {"005"},
    )


def earlier_edits_of(document: Document, index: int) -> EarlierEdits:
    """A record's earlier edits, were the file opened again as it was last saved."""
    original, opened, earlier = (
        document.original(index),
        document.as_opened(index),
        document.earlier_edits.get(index, EarlierEdits()),
    )
    stored = Revised(original, document.saved[index]) if index in document.saved else original
    touched = _differing(document, index, opened, stored)
    digests = tuple(dict.fromkeys((_digest(original.raw), *earlier.digests)))
    return EarlierEdits(digests, earlier.touched | touched, restated(opened, stored) if touched else None)


def _trails(document: Document, progress: Progress) -> dict[int, _Trail]:
    indexes, trails = (
        sorted({*document.overlay.edits, *document.saved, *document.superseded, *document.earlier_edits}),
        {},
    )
    for done, index in enumerate(indexes):
        progress(done / len(indexes))
        trails[index] = _trail(document, index)
    return trails


def _with_fields(record: Record, source: Record, tags: frozenset[str]) -> Record:
    """`record`, with the fields of these tags as `source` has them."""
    leader = record.leader
    if LEADER_TAG in tags:
        leader = leader[:5] + source.leader[5:12] + leader[12:17] + source.leader[17:]
    kept = [at for at, tag in enumerate(record.tags) if tag not in tags]
    if [record.tags[at] for at in kept] == [tag for tag in source.tags if tag not in tags]:
        slots, own = record.slots(), iter(kept)
        return record.revised(
            (source.field(at) if tag in tags else slots[next(own)] for at, tag in enumerate(source.tags)),
            leader,
        )
    for tag in sorted(tags):
        places, fields = record.positions((tag,)), source.fields((tag,))
        for at in reversed(places[len(fields) :]):
            record = record.replaced(at, None)
        for at, field in zip(places, fields, strict=False):
            record = record.replaced(at, field)
        for field in fields[len(places) :]:
            record = record.inserted(record.place_for(tag), field)
    return record.revised(record.slots(), leader)


def _agrees(record: Record, ours: Record, tags: frozenset[str]) -> bool:
    same_leader = LEADER_TAG not in tags or _codes(record.leader) == _codes(ours.leader)
    return same_leader and record.fields(tags) == ours.fields(tags)


def _find(old: Document, new: Document, trails: dict[int, _Trail], progress: Progress) -> dict[int, int]:
    """Where each edited record now is, by its bytes; or by its id, if it has our changes among others."""
    found = {
        at: at
        for at, trail in trails.items()
        if at < len(new) and _digest(new.snapshot.raw(at)) in trail.digests
    }
    if len(found) == len(trails):
        return found
    places: dict[bytes, list[int]] = {}
    for at in range(len(new)):
        progress(at / len(new))
        if at not in found:
            places.setdefault(_digest(new.snapshot.raw(at)), []).append(at)
    # A record that we never edited accounts for one with its bytes, so that no edit lands on a twin.
    unedited = Counter(_digest(old.snapshot.raw(at)) for at in range(len(old)) if at not in trails)
    for index in sorted(trails.keys() - found.keys()):
        progress(-1)
        for digest in trails[index].digests:
            if len(twins := places.get(digest, [])) > unedited[digest]:
                found[index] = _take_nearest(twins, twins, index)
                break
    by_id: dict[str, list[int]] = {}
    for digest, twins in places.items() if len(found) < len(trails) else ():
        progress(-1)
        for at in twins[unedited[digest] :]:
            by_id.setdefault(new.original(at).control("001"), []).append(at)
    for index in sorted(trails.keys() - found.keys()):
        progress(-1)
        ours = old.record(index)
        named = by_id.get(identifier := ours.control("001"), [])
        # With no id, only its place says that it is the same record.
        same = named if identifier else [index] * (len(old) == len(new) and index in named)
        if agreeing := [at for at in same if _agrees(new.original(at), ours, trails[index].changed)]:
            found[index] = _take_nearest(named, agreeing, index)
    return found


def _take_nearest(free: list[int], choices: Iterable[int], index: int) -> int:
    free.remove(nearest := min(choices, key=lambda at: abs(at - index)))
    return nearest


def _remember(old: Document, index: int, trail: _Trail, new: Document, at: int) -> None:
    opened = _with_fields(new.original(at), old.as_opened(index), trail.touched)
    new.earlier_edits[at] = EarlierEdits(trail.digests, trail.touched, opened.revision)


def after_reload(old: Document, new: Document, progress: Progress = no_progress) -> tuple[Edits, list[int]]:
    """The edits that `new` lacks, and the records of `old` whose edits have no place in it."""
    new.written = dict(old.written)
    if not (trails := _trails(old, progress)):
        return {}, []
    new.load(progress)
    found, edits = _find(old, new, trails, progress), {}
    for index, at in found.items():
        progress(-1)
        trail = trails[index]
        if index in old.overlay.encodings:
            new.overlay.encodings[at] = old.overlay.encodings[index]
        _remember(old, index, trail, new, at)
        if _digest(new.snapshot.raw(at)) in trail.digests:
            edits[at] = _with_fields(new.original(at), old.record(index), trail.touched).revision
    lost = [index for index, trail in trails.items() if trail.changed and index not in found]
    return {at: revision for at, revision in edits.items() if revision}, lost


def after_conversion(old: Document, new: Document, progress: Progress = no_progress) -> None:
    """`new` was written from `old`. Tell it what its records were when first opened, if it has them all."""
    if trails := _trails(old, progress):
        new.load(progress)
        for index, trail in trails.items() if len(new) == len(old) else ():
            progress(-1)
            _remember(old, index, trail._replace(digests=()), new, index)
