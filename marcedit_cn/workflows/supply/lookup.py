"""Looking a document's records up in the sources. Nothing here changes the document."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby
from pathlib import Path

from marcedit_cn.document.changes import Change, applied
from marcedit_cn.document.document import Document, Progress, no_progress, stamped
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.errors import CancelledError, InputError
from marcedit_cn.i18n import _, counted, number
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.record import Revision
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.workflows.batch.operations import BatchRecord
from marcedit_cn.workflows.batch.previews import Row
from marcedit_cn.workflows.servers.addresses import is_server, server_named
from marcedit_cn.workflows.supply.matching import Matcher, WantedRecord, wanted_from
from marcedit_cn.workflows.supply.offers import Answer, Offer, Outcome, answer, source_tags
from marcedit_cn.workflows.supply.server_source import ServerSource
from marcedit_cn.workflows.supply.sources import KIND, FileSource, Search, Source

DEFAULT_TAG = "070"
_READING, _SEARCHING = 0.05, 0.85  # their shares of the progress


def source_named(name: str, fresh: bool = False) -> Source:
    """`nal`, `lc`, a server's address or a path. It sends nothing. Raises OSError or InputError."""
    return ServerSource(server_named(name), fresh) if is_server(name) else FileSource(Path(name))


def suppliable_tags(profile: Profile) -> list[str]:
    """Not those of a copy or a location: another library's are not ours."""
    return [
        tag
        for tag, definition in profile.fields.items()
        if tag < "098" and definition.usage(Field(tag)).role not in ("copy", "location", "item")
    ]


@dataclass
class Results:
    answers: list[Answer] = field(default_factory=list)  # in the order of the records
    failures: list[str] = field(default_factory=list)  # why a source gave less than it has
    notices: list[str] = field(default_factory=list)
    cancelled: bool = False

    def summary(self, applied: bool = True) -> str:
        counts = Counter(each.outcome for each in self.answers)
        sure = number(counts[Outcome.SUPPLIED])
        parts = [
            _("{count} supplied", count=sure) if applied else _("{count} sure", count=sure),
            _("{count} doubtful", count=number(counts[Outcome.DOUBTFUL])),
            _("{count} not found", count=number(counts[Outcome.NOT_FOUND])),
            _("{count} failed", count=number(counts[Outcome.FAILED])),
        ]
        if counts[Outcome.STOPPED]:
            parts.append(_("{count} not looked up", count=number(counts[Outcome.STOPPED])))
        if any(each.present for each in self.answers):
            parts[:0] = [
                _("{count} the same", count=number(counts[Outcome.SAME])),
                _("{count} different", count=number(counts[Outcome.DIFFERENT])),
            ]
        return ", ".join(parts)

    def sure(self) -> Iterator[tuple[int, Offer]]:
        """What may be applied unasked, with the index of its record."""
        return ((each.record, each.offers[0]) for each in self.answers if each.outcome is Outcome.SUPPLIED)

    def rows(self, document: Document, now: str = "") -> list[Row]:
        """For a batch preview and `previews.edits_for`. A doubtful number is listed, but cannot be ticked."""
        edits, rows = edits_for(document, self.sure(), now), list[Row]()
        for each in self.answers:
            for offer in each.offers if each.outcome in (Outcome.SUPPLIED, Outcome.DOUBTFUL) else ():
                doubtful = [Change(None, field, None, offer.doubt, refused=True) for field in offer.fields]
                changes = doubtful if offer.doubt else offer.changes
                rows += (Row(each.record, each.title, change, edits.get(each.record)) for change in changes)
        return rows


def edits_for(
    document: Document, chosen: Iterable[tuple[int, Offer]], now: str = "", progress: Progress = no_progress
) -> dict[int, Revision | None]:
    """The new state of each record. `chosen` is in the order of the records."""
    edits = {}
    for at, group in groupby(chosen, lambda each: each[0]):
        progress(at / len(document))
        changes = [change for _at, offer in group for change in offer.changes]
        edits[at] = stamped(applied(document.record(at), changes), now).revision
    return edits


def _wanted_in(tags: tuple[str, ...], compare: bool, parcel: Parcel) -> tuple[list[WantedRecord], int]:
    """Also how many records are of another kind."""
    wanted, others = [], 0
    for at, record, profile in parcel.records():
        if profile.kind != KIND or not record.tags:
            others += 1
        elif lacking := tuple(t for t in tags if t in profile.fields and (compare or t not in record.tags)):
            wanted.append(wanted_from(at, record, lacking))
    return wanted, others


def _require_tags(document: Document, tags: Iterable[str]) -> tuple[str, ...]:
    checker = document.overlay.checker
    names = (KIND, *filter(None, (checker.practice.forced, *checker.practice.profiles)))
    profiles = (profile for profile in map(checker.named, names) if profile.kind == KIND)
    known = sorted({tag for profile in profiles for tag in suppliable_tags(profile)})
    for tag in tags:
        if tag not in known:
            raise InputError(_("“{value}” is not one of: {choices}", value=tag, choices=", ".join(known)))
    return tuple(sorted(set(tags)))


def look_up(
    document: Document,
    sources: Sequence[str | Source],
    tags: Sequence[str] = (DEFAULT_TAG,),
    indexes: Sequence[int] | None = None,
    progress: Progress = no_progress,
    compare: bool = False,
    helping: bool = False,
) -> Results:
    """Look up the records that lack a tag, or with `compare` all of them, in every source.

    Raises OSError or InputError, before anything is sent, if a source or a tag cannot be used. If a source
    fails later, or `progress` cancels the search, the results say so and hold what was found.
    """
    tags, results = _require_tags(document, tags), Results()
    opened = [source_named(each) if isinstance(each, str) else each for each in dict.fromkeys(sources)]
    wanted, others = list[WantedRecord](), 0
    job = partial(_wanted_in, tags, compare)
    for some, count in document.run(job, indexes, lambda done: progress(done * _READING), helping):
        wanted += some
        others += count
    if others:
        results.notices.append(
            counted(
                "{n} record is not a MARC 21 bibliographic record, and was not looked up.",
                "{n} records are not MARC 21 bibliographic records, and were not looked up.",
                others,
            )
        )
    matcher = Matcher(wanted, (each for tag in tags for each in source_tags(tag)))
    unfinished: dict[int, Outcome] = {}
    for place, source in enumerate(opened if wanted else ()):
        share = _SEARCHING / len(opened)
        search = Search(
            wanted, matcher, partial(_part_of, progress, _READING + place * share, share), helping
        )
        try:
            if not results.cancelled:
                source.search(search)
        except CancelledError:
            results.cancelled = True
        outcome = Outcome.STOPPED if results.cancelled else Outcome.FAILED
        unfinished = {each.at: outcome for each in wanted if each.at not in search.settled} | unfinished
        results.failures += dict.fromkeys(search.failures)
        results.notices += dict.fromkeys(search.notices)
    for done, each in enumerate(wanted):
        with suppress(CancelledError):  # what has been found is kept, so it must be weighed
            _part_of(progress, _READING + _SEARCHING, 1 - _READING - _SEARCHING, done / len(wanted))
        record = document.record(each.at)
        target = BatchRecord(each.at, record, document.overlay.profile(each.at, record), document.overlay)
        matches, title = matcher.matches(each), title_of(record, KIND)[:80]
        otherwise = unfinished.get(each.at, Outcome.NOT_FOUND)
        results.answers += (answer(target, title, tag, matches, otherwise) for tag in each.tags)
    return results


def _part_of(progress: Progress, start: float, share: float, done: float) -> None:
    progress(start + share * done)
