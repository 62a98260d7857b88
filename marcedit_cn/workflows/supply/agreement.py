"""Whether two descriptions agree, in each thing that both speak of."""

import re
from collections.abc import Callable, Sequence

from marcedit_cn.i18n import _, later
from marcedit_cn.workflows.supply.description import Description
from marcedit_cn.workflows.supply.names import Entry, Name, same_name
from marcedit_cn.workflows.supply.wording import Words, words_agree


def subtitles_agree(ours: Description, theirs: Description) -> bool:
    mine, other = ({each.title + each.subtitle, each.full_title + each.subtitle} for each in (ours, theirs))
    return not mine.isdisjoint(other)


def title_doubt(ours: Description, theirs: Description) -> str:
    if not ours.title or not theirs.title:
        return _("There is no title to confirm the match.")
    if not subtitles_agree(ours, theirs):
        if {ours.title, ours.full_title}.isdisjoint((theirs.title, theirs.full_title)):
            return _("The source's record has another title.")
        if ours.subtitle and theirs.subtitle:
            return _("The source's record has another subtitle.")
    return _("The source's record is of another part.") if ours.part != theirs.part else ""


def dates_agree(ours: Description, theirs: Description) -> bool | None:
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


def _differ(ours: object, theirs: object) -> bool:
    return bool(ours and theirs) and ours != theirs


def _dates_differ(ours: Description, theirs: Description) -> bool:
    return (
        dates_agree(ours, theirs) is False
        or _differ(ours.last_year, theirs.last_year)
        or not words_agree(ours.first_issue, theirs.first_issue)
    )


def _numbers_differ(ours: frozenset[tuple[str, str]], theirs: frozenset[tuple[str, str]]) -> bool:
    """Each number comes with what it is a number of."""
    return not dict(ours - theirs).keys().isdisjoint(dict(theirs - ours))


def _series_differ(ours: Description, theirs: Description) -> bool:
    """Two catalogs may word a series differently, but not number it so."""
    mine, other = ({number for _series, number in each.series} for each in (ours, theirs))
    return bool(mine and other) and (mine.isdisjoint(other) or _numbers_differ(ours.series, theirs.series))


def _is_among(name: Name | None, names: Sequence[Name]) -> bool:
    return name is not None and any(same_name(name, each) for each in names)


def _authors_differ(ours: Description, theirs: Description) -> bool:
    """Cataloging codes differ on which name is the main entry, so one's may be the other's added entry."""
    mine, other = ours.main_entry, theirs.main_entry
    if mine and other and mine.kind is other.kind:
        return not same_name(mine, other)
    if _is_among(mine, theirs.names) or _is_among(other, ours.names):
        return False
    if any(entry and entry.kind is not Entry.TITLE for entry in (mine, other)):
        return bool(ours.names and theirs.names)
    added, others = ([name for name in each.names if name.kind is not Entry.TITLE] for each in (ours, theirs))
    return bool(added and others) and not any(_is_among(name, others) for name in added)


def _first_named_differ(ours: Sequence[Words], theirs: Sequence[Words]) -> bool:
    """One record may name more places or publishers, but the other then has the first of them."""
    return bool(ours and theirs) and not (
        any(words_agree(ours[0], each) for each in theirs)
        or any(words_agree(theirs[0], each) for each in ours)
    )


def _volume_count(it: Description) -> int | None:
    """The ISBNs of several volumes show a set, whose size need not be known."""
    return 0 if it.extent.volumes is None and len(it.volumes) > 1 else it.extent.volumes


def _extents_differ(ours: Description, theirs: Description) -> bool:
    """A set that is still coming out may be any number of volumes but one. A serial's extent only grows."""
    counts = {_volume_count(ours), _volume_count(theirs)} - {None}
    volumes_differ = len(counts) > 1 and (0 not in counts or 1 in counts)
    return not ours.continuing and (volumes_differ or _differ(ours.extent.pages, theirs.extent.pages))


_DIFFERENCES: dict[str, Callable[[Description, Description], bool]] = {
    later("One record is of a serial, and the other is not."): lambda a, b: a.continuing != b.continuing,
    later("One record is of an article or a chapter, and the other is not."): lambda a, b: (
        a.component != b.component
    ),
    later("The source's record has another date."): _dates_differ,
    later("The source's record is of another edition."): lambda a, b: (
        (a.edition or "1") != (b.edition or "1")
    ),
    later("The source's record has another number in the series."): _series_differ,
    later("The source's record is of another volume."): lambda a, b: (
        _differ(a.volumes, b.volumes) or not words_agree(a.host, b.host)
    ),
    later("The source's record is in another language."): lambda a, b: _differ(a.language, b.language),
    later("The source's record has another author."): _authors_differ,
    later("The source's record has another uniform title."): lambda a, b: _differ(
        a.uniform_title, b.uniform_title
    ),
    later("The source's record is of another form, such as microfilm or online."): lambda a, b: (
        (a.material, a.forms) != (b.material, b.forms)
    ),
    later("The source's record has another number of pages or volumes."): _extents_differ,
    later("The source's record has another publisher."): lambda a, b: _first_named_differ(
        a.publishers, b.publishers
    ),
    later("The source's record has another place of publication."): lambda a, b: _first_named_differ(
        a.places, b.places
    ),
    later("The source's record has another statement of responsibility."): lambda a, b: (
        not words_agree(a.responsibility, b.responsibility)
    ),
    later("The source's record has another scale or area."): lambda a, b: not words_agree(a.scale, b.scale),
    later("The source's record has another report or document number."): lambda a, b: _numbers_differ(
        a.document_numbers, b.document_numbers
    ),
}


def edition_doubt(ours: Description, theirs: Description) -> str:
    """The first thing but the title in which they disagree, if any."""
    return next((_(text) for text, differ in _DIFFERENCES.items() if differ(ours, theirs)), "")
