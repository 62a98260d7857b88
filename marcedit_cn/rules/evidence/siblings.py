"""A number against other records'. The shelf list finds the clashes; here they are heard."""

from collections.abc import Iterator

from marcedit_cn import i18n
from marcedit_cn.i18n import _, later
from marcedit_cn.marc.headings import numbering_of
from marcedit_cn.rules.evidence.witness import Bond, Witness
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.file_facts import Clash, Kin
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import HINT, WARNING, Finding, rule
from marcedit_cn.schemes.slots import Slot

SAME_NUMBER = rule(
    "same-number",
    WARNING,
    "Same number on another title",
    "Two titles with one call number cannot be told apart on the shelf. Collected sets, serials, class-only "
    "numbers and shelf stems such as Fiche S-133 are expected to share a number, and are not reported. "
    "Titles of one author or set, a number that may be a class, and a SuDoc number get a hint.",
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
    "The other volumes of its series, the other documents with its 074, the other books on its subject, or "
    "many other numbers have a class and mark that is the same but for one slip. Those in the library's own "
    "list count too.",
    unfinished=True,
)
_MANY = later("{count} other numbers have {right}.")
_SAYS = {
    Kin.SERIES: later("{count} other volumes of this series have {right}."),
    Kin.ITEM_NUMBER: later("{count} other documents with this item number (074) have {right}."),
    Kin.TITLE: later("The same title has {right}."),
    Kin.SUBJECT: later("{count} other books on this subject have {right}."),
}
_STEPS = (6, 24)  # there is a further clue for each of these counts that the kin reach


def may_object(number: FieldNumber, context: Context) -> bool:
    return bool(context.facts.clashes and context.clashes(number))


def _clues(clash: Clash, number: FieldNumber) -> Iterator[str]:
    kin = f"{'SuDoc ' * ('agency' in number.last)}kin by {clash.kin}"
    yield kin
    yield from (f"{kin}, {step} or more" for step in _STEPS if clash.times >= step)
    if clash.times * 4 >= (clash.among - clash.alike) * 3:
        yield f"{kin}, three in four of them"
    if clash.alike > 1:
        yield f"{kin}, though another has this form"


def _is_case(clash: Clash, number: FieldNumber) -> bool:
    return number.slots[Slot.STEM][0].lower() == clash.theirs.lower()


def witnesses(number: FieldNumber, context: Context) -> Iterator[Witness]:
    clashes = context.clashes(number)
    is_in_series = "volume" in number.last and bool(numbering_of(context.record))
    # One body's series have neighbouring numbers, so a volume answers first to its own series.
    if is_in_series and number.is_legible and not any(each.kin is Kin.SERIES for each in clashes):
        clashes = [
            each for each in clashes if each.kin not in (Kin.CLASS, Kin.MARKS) or _is_case(each, number)
        ]
    for clash in clashes:
        slot = Slot.CLASS if clash.kin in (Kin.SUBJECT, Kin.LETTERS) else Slot.STEM
        bond = Bond.SERIES if is_in_series and clash.kin is Kin.SERIES else Bond.NONE
        details = {"count": i18n.number(clash.times), "listed": clash.listed}
        # A right class is often near a commoner one.
        says, is_weak = _SAYS.get(clash.kin, _MANY), clash.kin is Kin.LETTERS
        for clue in _clues(clash, number):
            yield Witness(SIBLING, clue, slot, clash.theirs, says, details, bond=bond, is_weak=is_weak)


def check_shared(number: FieldNumber, context: Context) -> Iterator[Finding]:
    # With no item number or date it may be a class that ends in a Cutter, or a bound volume of documents.
    is_whole = len(number.subfields) > 1 or "date" in number.last or "volume" in number.last
    for sharer in context.sharers(number):
        if sharer.record:
            message = _(
                "Record {record} has the same number: {title}", record=sharer.record, title=sharer.title
            )
        else:
            message = _("The library's shelf list has the same number: {title}", title=sharer.title)
        is_sure = (is_whole and not sharer.is_related) or context.is_typed(number)
        at = number.subfields[-1]
        finding = SAME_NUMBER.found(message, at, (0, len(number.field.subfields[at].value)))
        yield finding if is_sure else finding._replace(severity=HINT, is_doubtful=True)
