"""A number against other records'. The shelf list finds the clashes; here they are heard."""

from collections.abc import Iterator
from typing import NamedTuple

from marcedit_cn import i18n
from marcedit_cn.i18n import later
from marcedit_cn.marc.headings import numbering_of, subject_of
from marcedit_cn.rules import by_eye
from marcedit_cn.rules.evidence.clues import Testimony, caveat, testimony
from marcedit_cn.rules.evidence.witness import Bond, Witness
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.file_facts import Clash, Kin
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import WARNING, rule
from marcedit_cn.schemes.portions import Portion, fold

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
    "Related records have a class and mark that differ from this one by a single typing slip. They may be "
    "the other volumes of its series, the documents with the same 074, the books on the same subject, or "
    "simply many other numbers. Records in the library's own list count too.",
    unfinished=True,
)


class _Kinship(NamedTuple):
    says: str
    witness: str  # the same kin, as a phrase for their clues
    start: float


_MANY = _Kinship(
    later("{count} other numbers begin with {right_stem}, not {my_stem}."), later("{count} other numbers"), 5
)
_KINSHIPS = {
    Kin.SERIES: _Kinship(
        later("{count} other volumes of this series have {right_stem}, not {my_stem}."),
        later("{count} other volumes of this series"),
        30,
    ),
    Kin.ITEM_NUMBER: _Kinship(
        later("{count} other documents with this item number (074) have {right_stem}, not {my_stem}."),
        later("{count} other documents with this item number"),
        20,
    ),
    Kin.TITLE: _Kinship(
        later("Another record of this title has {right_stem}, not {my_stem}."),
        later("another record of this title"),
        20,
    ),
    Kin.SUBJECT: _Kinship(
        later("{count} other books on {subject} are in class {right}, not {mine}."),
        later("{count} other books on {subject}"),
        3,
    ),
    Kin.LETTERS: _Kinship(
        later("{count} other books are in class {right}, and hardly any is in {mine}."),
        later("the class of {count} other books"),
        3,
    ),
    Kin.CLASS: _MANY,
    Kin.MARKS: _MANY,
}
_BY_CLASS_ALONE = (Kin.SUBJECT, Kin.LETTERS)
_STEPS = (6, 24)  # there is a further clue for each of these counts that the kin reach
_OF_COPIES = frozenset(("852", "876", "ITM", "HLD", *map(str, range(900, 1000))))


class _KinClues(NamedTuple):
    at_all: Testimony
    at_least: dict[int, Testimony]
    three_in_four: Testimony
    not_alone: Testimony


def _declared(name: str, kinship: _Kinship) -> _KinClues:
    return _KinClues(
        testimony(name, kinship.witness, kinship.start),
        {step: testimony(f"{name}, {step} or more", kinship.witness, 2) for step in _STEPS},
        testimony(f"{name}, three in four of them", kinship.witness, 2),
        caveat(
            f"{name}, though another has this form", later("Another record has the same as this one."), 0.3
        ),
    )


# GPO's numbers lie so close together that their kin are counted apart.
_CLUES, _SUDOC_CLUES = (
    {kin: _declared(f"{heading} by {kin}", kinship) for kin, kinship in _KINSHIPS.items()}
    for heading in ("kin", "SuDoc kin")
)


def may_object(number: FieldNumber, context: Context) -> bool:
    return bool(context.facts.clashes and context.clashes(number))


def _testimonies(clash: Clash, number: FieldNumber) -> Iterator[Testimony]:
    clues = (_SUDOC_CLUES if number.scheme.is_from_gpo else _CLUES)[clash.kin]
    yield clues.at_all
    yield from (worth for step, worth in clues.at_least.items() if clash.times >= step)
    if clash.times * 4 >= (clash.among - clash.alike) * 3:
        yield clues.three_in_four
    if clash.alike > 1:
        yield clues.not_alone


def _is_case(clash: Clash, number: FieldNumber) -> bool:
    return number.portions[Portion.STEM][0].lower() == clash.theirs.lower()


def _has_a_copy_in_its_class(number: FieldNumber, context: Context) -> bool:
    """Whether another field, of holdings or of an item in any layout, opens with the number's class."""
    record, mine = context.record, number.portions[Portion.CLASS][0]
    copies = (record.field(at) for at in record.positions(_OF_COPIES) if at != number.position)
    marks = (fold(value) for field in copies for _code, value in field.subfields)
    return any(mark.startswith(mine) and not mark[len(mine) :][:1].isdigit() for mark in marks)


def _repeats_the_record(number: FieldNumber, context: Context) -> bool:
    """Whether it is a copy's number, in the class of one of the record's own."""
    classes = (other.portions[Portion.CLASS] for other in context.others(number))
    return number.usage.role in ("location", "item") and number.portions[Portion.CLASS] in classes


def _telling(number: FieldNumber, context: Context, is_in_series: bool) -> list[Clash]:
    """Those of its clashes that are worth hearing."""
    clashes = context.clashes(number)
    # One body's series have neighbouring numbers, so a volume answers first to its own series.
    if is_in_series and number.is_legible and not any(clash.kin is Kin.SERIES for clash in clashes):
        clashes = [
            clash for clash in clashes if clash.kin not in (Kin.CLASS, Kin.MARKS) or _is_case(clash, number)
        ]
    # A class is a matter of judgment. One that a book has been shelved by outweighs what other books have.
    is_by_class_alone = (
        clashes and number.is_legible and all(clash.kin in _BY_CLASS_ALONE for clash in clashes)
    )
    if is_by_class_alone and (
        _has_a_copy_in_its_class(number, context) or _repeats_the_record(number, context)
    ):
        return []
    return clashes


def _record_has_theirs_too(number: FieldNumber, context: Context, clash: Clash) -> bool:
    """As a document does that GPO has moved, or has put in two classes. $z holds a cancelled number."""
    stems = (fold(text).partition(":")[0] for text in context.record.values(frozenset([number.tag]), "az"))
    return clash.theirs.rstrip(":") in stems


def _may_differ_on_purpose(number: FieldNumber, context: Context, clash: Clash) -> bool:
    """Whether sound numbers differ from such kin too often for a warning."""
    if _is_case(clash, number):
        return False
    if number.scheme.is_from_gpo:
        # One item number often covers a few neighbouring classes.
        is_small_item = clash.kin is Kin.ITEM_NUMBER and clash.times < by_eye.ITEM_NUMBER_KIN
        return is_small_item or _record_has_theirs_too(number, context, clash)
    if clash.kin in _BY_CLASS_ALONE:
        return clash.kin is Kin.LETTERS  # a right class is often rare
    # A book that is classed apart from any series has the last digit of its Cutter fitted to the shelf.
    shorter, longer = sorted((number.portions[Portion.STEM][0], clash.theirs), key=len)
    return "cutter" in number.last and "volume" not in number.last and shorter.startswith(longer[:-1])


def witnesses(number: FieldNumber, context: Context) -> Iterator[Witness]:
    is_in_series = "volume" in number.last and bool(numbering_of(context.record))
    for clash in _telling(number, context, is_in_series):
        portion = Portion.CLASS if clash.kin in _BY_CLASS_ALONE else Portion.STEM
        bond = Bond.SERIES if is_in_series and clash.kin is Kin.SERIES else Bond.KIN
        subject = subject_of(context.record, context.kind).rstrip(" .,")
        details = {"count": i18n.number(clash.times), "listed": clash.listed, "subject": subject}
        says, is_weak = _KINSHIPS[clash.kin].says, _may_differ_on_purpose(number, context, clash)
        for worth in _testimonies(clash, number):
            yield Witness(SIBLING, bond, worth, portion, clash.theirs, says, details, is_weak=is_weak)
