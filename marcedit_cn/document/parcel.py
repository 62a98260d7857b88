"""Records packed with all that is needed to read and check them, in this process or another."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

from marcedit_cn.marc.format import Format, Span
from marcedit_cn.marc.record import Record, Revised, Revision
from marcedit_cn.marc.stream import RecordStream
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.checker import Checker, Practice, checker_for
from marcedit_cn.rules.habits import Habit, Kind, is_another_code, kind_of, said_once
from marcedit_cn.rules.machinery.file_facts import Clashes, FileFacts
from marcedit_cn.rules.registry import Finding

T = TypeVar("T")


@dataclass
class Overlay:
    """What is known of a file's records beyond their bytes. Most dicts are keyed by record index."""

    format: Format
    practice: Practice
    encoding: str = ""  # the user's override for the whole file
    edits: dict[int, Revision] = field(default_factory=dict)
    encodings: dict[int, str] = field(default_factory=dict)
    profiles: dict[int, str] = field(default_factory=dict)
    clashes: dict[int, Clashes] = field(default_factory=dict)
    habits: dict[Kind, Habit] = field(default_factory=dict)
    local_schemes: dict[str, str] = field(default_factory=dict)  # by tag
    typed: dict[int, frozenset[str]] = field(default_factory=dict)  # the tags that the user has typed in

    _known: tuple[Practice, Checker] | None = field(default=None, init=False)

    @property
    def checker(self) -> Checker:
        # Looking it up each time would compare every dismissal.
        known = self._known
        if not known or known[0] is not self.practice:
            known = self._known = self.practice, checker_for(self.practice)
        return known[1]

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_known": None}

    def encoding_of(self, index: int) -> str:
        return self.encodings.get(index, self.encoding)

    def revised(self, index: int, original: Record) -> Record:
        revision = self.edits.get(index)
        return Revised(original, revision) if revision else original

    def profile(self, index: int, record: Record) -> Profile:
        return (
            self.checker.named(self.profiles[index])
            if index in self.profiles
            else self.checker.profile_for(record)
        )

    def facts(self, index: int) -> FileFacts:
        return FileFacts(self.clashes.get(index, ()), self.local_schemes, self.typed.get(index, frozenset()))

    def said_of(self, index: int, identity: str) -> tuple[object, ...]:
        """All that the user has said of one record, which its findings depend on besides its bytes."""
        overrides = (self.edits.get(index), self.encodings.get(index), self.profiles.get(index))
        return *overrides, sorted(self.typed.get(index, ())), self.checker.dismissed_in(identity)

    def note_typed(self, index: int, tag: str) -> None:
        """A number that the user types is far likelier to hold a slip than one that came with the copy."""
        self.typed[index] = self.typed.get(index, frozenset()) | {tag}

    def unfolded(self, index: int, record: Record, profile: Profile, hints: bool = True) -> list[Finding]:
        """A record's findings, with every one of a habit at its own severity."""
        return self.checker.check(record, profile, self.facts(index), hints)

    def findings(self, index: int, record: Record, profile: Profile, hints: bool = True) -> list[Finding]:
        return self.said_once(index, self.unfolded(index, record, profile, hints))

    def said_once(self, index: int, findings: list[Finding]) -> list[Finding]:
        return said_once(findings, index, self.habits) if self.habits else findings

    def fixed(
        self,
        index: int,
        record: Record,
        profile: Profile,
        rules: Collection[str] = (),
        only: Callable[[Finding], bool] | None = None,
    ) -> Record:
        """See `Checker.fix`. No fix makes another kind of code look like a call number."""

        def is_wanted(finding: Finding) -> bool:
            return not is_another_code(kind_of(finding), self.habits) and (not only or only(finding))

        return self.checker.fix(record, rules, profile, self.facts(index), is_wanted)

    def part(self, indexes: Iterable[int]) -> "Overlay":
        def of(values: dict[int, T]) -> dict[int, T]:
            # One lookup each, since the window may be editing while this runs.
            return {at: value for at in indexes if (value := values.get(at))} if values else {}

        return replace(
            self,
            edits=of(self.edits),
            encodings=of(self.encodings),
            profiles=of(self.profiles),
            clashes=of(self.clashes),
            typed=of(self.typed),
        )


class Parcel(NamedTuple):
    overlay: Overlay
    data: bytes
    spans: list[Span]
    indexes: Sequence[int]

    def records(self) -> Iterator[tuple[int, Record, Profile]]:
        overlay, data = self.overlay, self.data
        for index, (start, end) in zip(self.indexes, self.spans, strict=True):
            record = overlay.revised(index, overlay.format.read(data[start:end], overlay.encoding_of(index)))
            yield index, record, overlay.profile(index, record)

    def checked(
        self, hints: bool = True, fixes: bool = True
    ) -> Iterator[tuple[int, Record, Profile, list[Finding]]]:
        """As `records`, with their findings, of which no habit is yet said once."""
        overlay, records = self.overlay, list(self.records())
        with_facts = ((record, profile, overlay.facts(index)) for index, record, profile in records)
        for each, found in zip(records, overlay.checker.check_all(with_facts, hints, fixes), strict=True):
            yield *each, found


def stream_parcels(stream: RecordStream, overlay: Overlay) -> Iterator[Parcel]:
    """A file's parcels, read once and not kept. Their data, joined, is the whole file."""
    for block in stream.blocks():
        indexes = range(block.first, block.first + len(block.spans))
        yield Parcel(overlay.part(indexes), block.data, block.spans, indexes)
