"""A number against other records'. The shelf list finds the clashes; here they are heard."""

from collections.abc import Iterator
from math import log2

from marcedit_cn.i18n import _, later, number
from marcedit_cn.rules.evidence.telling import how_telling
from marcedit_cn.rules.evidence.witness import Witness
from marcedit_cn.rules.machinery.file_facts import Clash
from marcedit_cn.rules.machinery.number import NumberPlace
from marcedit_cn.rules.registry import WARNING, Finding, rule

SAME_NUMBER = rule(
    "same-number",
    WARNING,
    "Same number on another title",
    "Two titles with one call number cannot be told apart on the shelf. Collected sets, serials, class-only "
    "numbers and shelf stems such as Fiche S-133 are expected to share a number, and are not reported.",
)
SIBLING_CASE = rule(
    "sibling-case",
    WARNING,
    "Case differs from its siblings",
    "Many records in the file have this class and mark, and this one differs from them only in the case of "
    "one letter.",
)
SIBLING = rule(
    "sibling-mismatch",
    WARNING,
    "One slip from its siblings",
    "The other volumes of its series, the other books on its subject, or many other numbers have a class and "
    "mark that is the same but for one slip. Those in the library's own list count too.",
    unfinished=True,
)
RULE_IDS = (SAME_NUMBER.id, SIBLING_CASE.id, SIBLING.id)
_MANY = later("{count} other numbers have {right}.")
# By what the records have in common: the slot that they speak of, the points of one record, and the message.
_KIN = {
    "series": ("stem", 2.4, later("{count} other volumes of this series have {right}.")),
    "title": ("stem", 3, later("The same title has {right}.")),
    "subject": ("class", 1, later("{count} other books on this subject have {right}.")),
    "class": ("stem", 0.5, _MANY),
    "letters": ("class", -0.3, _MANY),
    "marks": ("stem", 0.5, _MANY),
}


def clashes_of(place: NumberPlace) -> list[Clash]:
    return [clash for clash in place.case.clashes if clash.tag == place.tag and clash.number == place.folded]


def doubts(place: NumberPlace) -> bool:
    return any(clash.kin != "number" for clash in clashes_of(place))


def _weight(kin: str, count: int) -> tuple[float, bool]:
    """The points of so many records, and whether they may differ from a number on purpose."""
    return _KIN[kin][1] + min(log2(count), 5) * 0.6, kin != "series" or count < 4


def is_worth_hearing(kin: str, count: int, mine: str, theirs: str) -> bool:
    """Whether a difference of one slip from so many kin could, with other evidence, come to a finding."""
    (points, loose), (telling, doubt) = _weight(kin, count), how_telling(mine, theirs)
    return points + telling - min(doubt * loose, points) >= 1.5 and (kin == "series" or telling >= 0)


def witnesses(place: NumberPlace) -> Iterator[Witness]:
    for clash in clashes_of(place):
        if clash.kin in _KIN:
            (slot, _points, says), (points, loose) = _KIN[clash.kin], _weight(clash.kin, clash.figure)
            details = {"count": number(clash.figure), "listed": clash.listed}
            yield Witness(SIBLING, slot, clash.other, points, says, details, loose)


def check_same(place: NumberPlace) -> Iterator[Finding]:
    for clash in clashes_of(place):
        if clash.kin == "number":
            if clash.figure:
                message = _(
                    "Record {record} has the same number: {title}", record=clash.figure, title=clash.other
                )
            else:
                message = _("The library's shelf list has the same number: {title}", title=clash.other)
            at = place.subfields[-1]
            yield SAME_NUMBER.found(message, at, (0, len(place.field.subfields[at].value)))
