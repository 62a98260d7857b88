"""Whether a source's record is of the same edition as ours. Whatever speaks against that is a doubt."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.record import Decoded, Record
from marcedit_cn.workflows.supply.agreement import dates_agree, edition_doubt, subtitles_agree, title_doubt
from marcedit_cn.workflows.supply.candidates import MOST_COMPARED, Candidates
from marcedit_cn.workflows.supply.description import DESCRIBED_TAGS, Description, describe
from marcedit_cn.workflows.supply.identifiers import (
    IDENTIFIER_TAGS,
    ISBN,
    ISSN,
    LCCN,
    OCLC,
    SYSTEM,
    TITLE,
    UNNAMED,
    Identifier,
    Key,
    Standing,
    identifiers_of,
)

_KEPT_TAGS = DESCRIBED_TAGS | IDENTIFIER_TAGS
_CLOSENESS = {SYSTEM: 8, OCLC: 4, LCCN: 2, ISBN: 1, ISSN: 1}
_CONFLICTS = {
    OCLC: later("The source's record has another OCLC number."),
    LCCN: later("The source's record has another LCCN."),
    ISSN: later("The source's record has another ISSN."),
    ISBN: later("The source's record has another ISBN."),
    SYSTEM: later("The source's record has another number from the same system."),
}


class WantedRecord(NamedTuple):
    """One of our records, and the tags to look up for it."""

    at: int
    tags: tuple[str, ...]
    identifiers: tuple[Identifier, ...]
    description: Description


class Copy(NamedTuple):
    """A source's record, less the fields that neither describe it nor hold a number that is wanted."""

    source: str
    record: Record
    identifiers: tuple[Identifier, ...]
    description: Description

    @property
    def place(self) -> str:
        return ", ".join(filter(None, (self.source, self.record.control("001").strip())))

    @property
    def label(self) -> str:
        year = self.description.year
        title = title_of(self.record, "marc21-bib")[:80] + f" ({year})" * bool(year)
        return _("{name}: {parts}", name=self.place, parts=title)


class Match(NamedTuple):
    copy: Copy
    doubt: str  # empty if it is surely the same edition
    closeness: int  # greatest for another copy of our very record


def wanted_from(at: int, record: Record, tags: tuple[str, ...]) -> WantedRecord:
    """A record that has no identifier to go by is sought by its title."""
    identifiers, description = identifiers_of(record), describe(record)
    if description.title and not any(each.standing and each.key[0] != UNNAMED for each in identifiers):
        title = " ".join(field.get("a") for field in record.fields(("245",)))
        identifiers.append(Identifier((TITLE, description.title), Standing.LOOSE, title))
    return WantedRecord(at, tags, tuple(identifiers), description)


def _own_numbers(identifiers: Iterable[Identifier], others: Iterable[Identifier]) -> set[tuple[str, str]]:
    """Of which kinds, and from which systems, one record has a number that the other knows nothing of."""
    # A number that the other lists as cancelled was once its own; but such an ISBN is another edition's.
    known = {each.key for each in others if each.standing or each.key[0] != ISBN}
    own = (each.key for each in identifiers if each.standing is Standing.FIRM and each.key not in known)
    return {(kind, number.partition(")")[0] if kind == SYSTEM else "") for kind, number in own}


def _conflict(ours: Iterable[Identifier], theirs: Iterable[Identifier]) -> str:
    """Sharing another of the kind is no excuse: two volumes share the ISBN of their set."""
    kinds = {kind for kind, _system in _own_numbers(ours, theirs) & _own_numbers(theirs, ours)}
    return next((_(text) for kind, text in _CONFLICTS.items() if kind in kinds), "")


def _firm_kinds(shared: dict[Key, Standing]) -> set[str]:
    return {kind for (kind, _number), standing in shared.items() if standing == Standing.FIRM}


def _identifier_doubt(wanted: WantedRecord, copy: Copy, shared: dict[Key, Standing]) -> str:
    """The less the shared identifiers prove, the more of the description must be there and agree."""
    ours, theirs = wanted.description, copy.description
    firm = _firm_kinds(shared)
    if not any(standing for key, standing in shared.items() if key[0] != TITLE):
        if Standing.CANCELLED in shared.values():
            return _("The records share only a cancelled or invalid number.")
        return _("The records share a title, but no identifier.")
    if copy.record.leader[5:6] == "d":
        return _("The source's record is marked as deleted.")
    if conflict := _conflict(wanted.identifiers, copy.identifiers):
        return conflict
    # A vendor's brief record has an ISBN and no subtitle. Elsewhere a subtitle tells editions apart.
    is_brief = ISBN in firm and not ours.subtitle and dates_agree(ours, theirs)
    if not is_brief and not subtitles_agree(ours, theirs):
        return _("Only one of the records has a subtitle.")
    if ours.volumes != theirs.volumes and not firm - {ISBN}:
        return _("Only one of the records says which volumes its ISBNs are of.")
    # Two guesses at a book's date, as 197- and 19--, were not made from one book.
    guessed_apart = not ours.continuing and ours.year and theirs.year and ours.year != theirs.year
    if not dates_agree(ours, theirs) and (guessed_apart or not firm - {ISBN}):
        return _("There is no date to confirm the match.")
    # The ISSN of a series names no volume: only the number in the series does.
    needs_volume = (
        ours.series or theirs.series or (not ours.continuing and {key[0] for key in shared} == {ISSN})
    )
    if not firm and (ours.extent != theirs.extent or (needs_volume and not (ours.series and theirs.series))):
        return _("The number that the records share may stand on other titles too.")
    return ""


class _Holders:
    """The sources' records that have one identifier, each with the standing that it has there."""

    def __init__(self, key: Key) -> None:
        self._key = key
        self._members: list[tuple[Copy, Standing]] = []
        self._numbers: set[object] = set()

    def add(self, copy: Copy, standing: Standing, numbers: tuple[Field, ...]) -> None:
        self._members.append((copy, standing))
        self._numbers.update([numbers] if numbers else ())

    def likely(self, wanted: WantedRecord) -> tuple[list[tuple[Copy, Standing]], bool]:
        """Also whether one that is left out might match, and give another number."""
        if len(self._members) <= MOST_COMPARED:
            return self._members, False
        places = self._candidates.likely(wanted.description, wanted.identifiers)
        return [self._members[at] for at in places], len(places) > MOST_COMPARED and len(self._numbers) > 1

    @cached_property
    def _candidates(self) -> Candidates:
        """Made once every source has been searched."""
        return Candidates(
            self._key, ((copy.description, copy.identifiers) for copy, _standing in self._members)
        )


class Matcher:
    """Collects what the sources have under our records' identifiers, and matches it to those records."""

    def __init__(self, wanted: Iterable[WantedRecord], number_tags: Iterable[str]) -> None:
        self._number_tags = frozenset(number_tags)
        self._kept_tags = _KEPT_TAGS | self._number_tags
        self._holders: dict[Key, _Holders] = {}
        self._added: set[object] = set()
        self._titles: dict[Key, set[str]] = {}
        for each in wanted:
            for identifier in each.identifiers:
                self._note_title(identifier, each.description)
        self.keys = frozenset(self._titles)

    def _note_title(self, identifier: Identifier, description: Description) -> None:
        titles = self._titles.setdefault(identifier.key, set())
        # Two records of one edition may differ by a subtitle, so only a second subtitle tells of a set.
        if identifier.standing and len(titles) < 3:
            titles.add(description.title + description.part)
            titles.update([f" {description.subtitle}"] * bool(description.subtitle))

    def _is_on_several(self, key: Key) -> bool:
        kinds = [title[:1] == " " for title in self._titles[key]]
        return len(kinds) > len(set(kinds))

    def add(self, source: str, record: Record) -> None:
        kept = Decoded(record.leader, record.fields(self._kept_tags))
        description = describe(kept)
        copy = Copy(source, kept, tuple(identifiers_of(record)), description)
        numbers = tuple(kept.fields(self._number_tags))
        # A file that holds one record a thousand times costs no more to match than if it held it once.
        alike = (description, kept.leader[5:6], numbers, *(each[:2] for each in copy.identifiers))
        if alike in self._added:
            return
        self._added.add(alike)
        for each in (*copy.identifiers, Identifier((TITLE, description.title), Standing.LOOSE, "")):
            if each.key in self.keys:
                self._note_title(each, description)
                self._holders.setdefault(each.key, _Holders(each.key)).add(copy, each.standing, numbers)

    def matches(self, wanted: WantedRecord) -> list[Match]:
        """The likeliest first."""
        ours, crowded = wanted.description, ""
        found: dict[int, tuple[Copy, dict[Key, Standing]]] = {}
        for key, standing, _written in wanted.identifiers:
            if key not in self._holders:
                continue
            most = Standing.LOOSE if key[0] in (ISBN, ISSN) and self._is_on_several(key) else standing
            likely, are_more = self._holders[key].likely(wanted)
            if are_more and standing:
                crowded = _("Too many records match to compare their numbers.")
            for copy, theirs in likely:
                if standing or theirs:
                    found.setdefault(id(copy), (copy, {}))[1][key] = min(standing, most, theirs)
        graded = []
        for copy, shared in found.values():
            other_title = title_doubt(ours, copy.description)
            other_edition = other_title or edition_doubt(ours, copy.description)
            firm, kinds = _firm_kinds(shared), {key[0] for key, standing in shared.items() if standing}
            # Under a number that proves little, another book is only to be expected.
            if not other_edition or firm or ISBN in kinds or not (other_title or kinds == {TITLE}):
                doubt = other_edition or _identifier_doubt(wanted, copy, shared) or crowded
                closeness = sum(_CLOSENESS[kind] for kind in firm)
                graded.append((bool(other_title), bool(other_edition), Match(copy, doubt, closeness)))
        return [each[2] for each in sorted(graded, key=lambda each: (each[0], each[1], -each[2].closeness))]
