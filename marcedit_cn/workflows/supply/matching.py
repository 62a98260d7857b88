"""Whether a source's record is of the same edition as ours. Whatever speaks against that is a doubt."""

import re
from collections.abc import Iterable
from itertools import chain, islice, product
from typing import NamedTuple

from marcedit_cn.i18n import _
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.record import Decoded, Record
from marcedit_cn.workflows.supply.description import Description, describe
from marcedit_cn.workflows.supply.identifiers import (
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

# What a cataloger looks at to tell two editions apart.
DESCRIBING_TAGS = frozenset(
    "001 008 010 020 022 035 100 110 111 130 245 250 260 264 300 362 440 490 800 810 811 830".split()  # noqa: SIM905
)
_CLOSENESS = {SYSTEM: 8, OCLC: 4, LCCN: 2, ISBN: 1, ISSN: 1}
_MOST_OTHERS = 20  # of the records that share an identifier but not the title and year


class Wanted(NamedTuple):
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


def wanted_from(at: int, record: Record, tags: tuple[str, ...]) -> Wanted:
    """A record that has no identifier to go by is sought by its title."""
    identifiers, description = identifiers_of(record), describe(record)
    if description.title and not any(each.standing and each.key[0] != UNNAMED for each in identifiers):
        title = " ".join(field.get("a") for field in record.fields(("245",)))
        identifiers.append(Identifier((TITLE, description.title), Standing.LOOSE, title))
    return Wanted(at, tags, tuple(identifiers), description)


def _title_doubt(ours: Description, theirs: Description) -> str:
    if not ours.title or not theirs.title:
        return _("There is no title to confirm the match.")
    if not _subtitles_agree(ours, theirs):
        if {ours.title, ours.full_title}.isdisjoint((theirs.title, theirs.full_title)):
            return _("The source's record has another title.")
        if ours.subtitle and theirs.subtitle:
            return _("The source's record has another subtitle.")
    return _("The source's record is of another part.") if ours.part != theirs.part else ""


def _dates_agree(ours: Description, theirs: Description) -> bool | None:
    """None if they neither confirm nor contradict each other."""
    verdicts = []
    if ours.year and theirs.year:
        if any(a != b and "u" not in (a, b) for a, b in zip(ours.year, theirs.year, strict=True)):
            return False
        if "u" not in ours.year + theirs.year:
            verdicts.append(True)
    # A serial is known by the year it began. Its imprint follows the issue in hand, and is closed later.
    if ours.imprint_years and theirs.imprint_years and not (ours.continuing and verdicts):
        verdicts.append(max(ours.imprint_years) == max(theirs.imprint_years) or _year_shared(ours, theirs))
    if not verdicts:
        for coded, years in ((ours.year, theirs.imprint_years), (theirs.year, ours.imprint_years)):
            if coded and years:
                if not any(re.fullmatch(coded.replace("u", "."), year) for year in years):
                    return False
                verdicts += [True] * ("u" not in coded)
    return all(verdicts) if verdicts else None


def _year_shared(ours: Description, theirs: Description) -> bool:
    """ "1999, c1998" is "c1998" only if 008 says so: else it may be a later issue."""
    shared = ours.imprint_years & theirs.imprint_years
    return bool(shared) and (ours.continuing or (bool(ours.year) and ours.year == theirs.year))


def _volumes_differ(ours: Description, theirs: Description) -> bool:
    if not ours.volumes or not theirs.volumes:
        return False
    mine, other = dict(ours.volumes - theirs.volumes), dict(theirs.volumes - ours.volumes)
    numbers = {number for _series, number in ours.volumes}
    return bool(mine.keys() & other.keys()) or numbers.isdisjoint(each[1] for each in theirs.volumes)


def _edition_doubt(ours: Description, theirs: Description) -> str:
    if ours.continuing != theirs.continuing:
        return _("One record is of a serial, and the other is not.")
    if _dates_agree(ours, theirs) is False:
        return _("The source's record has another date.")
    if (ours.edition or "1") != (theirs.edition or "1"):
        return _("The source's record is of another edition.")
    if _volumes_differ(ours, theirs):
        return _("The source's record has another number in the series.")
    if ours.language and theirs.language and ours.language != theirs.language:
        return _("The source's record is in another language.")
    if (
        ours.author
        and theirs.author
        and ours.author not in theirs.author
        and theirs.author not in ours.author
    ):
        return _("The source's record has another author.")
    return ""


def _firm(identifiers: Iterable[Identifier], kind: str) -> set[Key]:
    return {each.key for each in identifiers if each.key[0] == kind and each.standing == Standing.FIRM}


def _firm_kinds(shared: dict[Key, Standing]) -> set[str]:
    return {kind for (kind, _number), standing in shared.items() if standing == Standing.FIRM}


def _subtitles_agree(ours: Description, theirs: Description) -> bool:
    mine, other = ({each.title + each.subtitle, each.full_title + each.subtitle} for each in (ours, theirs))
    return not mine.isdisjoint(other)


def _identifier_doubt(wanted: Wanted, copy: Copy, shared: dict[Key, Standing]) -> str:
    """The less the shared identifiers prove, the more of the description must be there and agree."""
    ours, theirs = wanted.description, copy.description
    firm = _firm_kinds(shared)
    if not any(standing for key, standing in shared.items() if key[0] != TITLE):
        if Standing.CANCELLED in shared.values():
            return _("The records share only a cancelled or invalid number.")
        return _("The records share a title, but no identifier.")
    if copy.record.leader[5:6] == "d":
        return _("The source's record is marked as deleted.")
    # A vendor's brief record has an ISBN and no subtitle. Elsewhere a subtitle tells editions apart.
    is_brief = ISBN in firm and not ours.subtitle and _dates_agree(ours, theirs)
    if not is_brief and not _subtitles_agree(ours, theirs):
        return _("Only one of the records has a subtitle.")
    if firm & {OCLC, SYSTEM}:
        return ""
    for kind, name in ((LCCN, "LCCN"), (ISSN, "ISSN"), (ISBN, "ISBN")):
        mine, other = _firm(wanted.identifiers, kind), _firm(copy.identifiers, kind)
        # Two volumes share the ISBN of their set, and each has one of its own.
        if mine - other and other - mine:
            return _("The source's record has another {identifier}.", identifier=name)
    if (ours.material, ours.form) != (theirs.material, theirs.form):
        return _("The source's record is of another form, such as microfilm or online.")
    if not _dates_agree(ours, theirs) and not firm & {LCCN, ISSN}:
        return _("There is no date to confirm the match.")
    # The ISSN of a series names no volume: only the number in the series does.
    needs_volume = (
        ours.volumes or theirs.volumes or (not ours.continuing and {key[0] for key in shared} == {ISSN})
    )
    if not firm and (
        ours.extent != theirs.extent or (needs_volume and not (ours.volumes and theirs.volumes))
    ):
        return _("The number that the records share may stand on other titles too.")
    return ""


class Matcher:
    """Collects what the sources have under our records' identifiers, and matches it to those records."""

    def __init__(self, wanted: Iterable[Wanted], number_tags: Iterable[str]) -> None:
        self._number_tags = frozenset(number_tags)
        self._kept_tags = DESCRIBING_TAGS | self._number_tags
        self._copies: dict[Key, dict[tuple[str, str], dict[object, tuple[Copy, Standing]]]] = {}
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
        # A file that holds one record a thousand times costs no more to match than if it held it once.
        alike = (description, kept.leader[5:6], *kept.fields(self._number_tags))
        for each in (*copy.identifiers, Identifier((TITLE, description.title), Standing.LOOSE, "")):
            if each.key in self.keys:
                self._note_title(each, description)
                groups = self._copies.setdefault(each.key, {})
                group = groups.setdefault((description.title, description.year), {})
                others = [other.key for other in copy.identifiers if other.key in self.keys]
                group.setdefault((alike, each.standing, *others), (copy, each.standing))

    def matches(self, wanted: Wanted) -> list[Match]:
        """The likeliest first."""
        ours = wanted.description
        found: dict[int, tuple[Copy, dict[Key, Standing]]] = {}
        for key, standing, _written in wanted.identifiers:
            groups = self._copies.get(key)
            if not groups:
                continue
            most = Standing.LOOSE if key[0] in (ISBN, ISSN) and self._is_on_several(key) else standing
            likely = (
                groups.get(name, {}) for name in product((ours.title, ours.full_title), (ours.year, ""))
            )
            for group in chain(likely, islice(groups.values(), _MOST_OTHERS)):
                for copy, theirs in group.values():
                    if standing or theirs:
                        found.setdefault(id(copy), (copy, {}))[1][key] = min(standing, most, theirs)
        graded = []
        for copy, shared in found.values():
            other_title = _title_doubt(ours, copy.description)
            other_edition = other_title or _edition_doubt(ours, copy.description)
            firm, kinds = _firm_kinds(shared), {key[0] for key, standing in shared.items() if standing}
            # Under a number that proves little, another book is only to be expected.
            if not other_edition or firm or ISBN in kinds or not (other_title or kinds == {TITLE}):
                doubt = other_edition or _identifier_doubt(wanted, copy, shared)
                closeness = sum(_CLOSENESS[kind] for kind in firm)
                graded.append((bool(other_title), bool(other_edition), Match(copy, doubt, closeness)))
        return [each[2] for each in sorted(graded, key=lambda each: (each[0], each[1], -each[2].closeness))]
