"""A number that another title has too. The shelf list finds them; here they are reported."""

from collections.abc import Iterator

from marcedit_cn.i18n import _, later
from marcedit_cn.rules.evidence.clues import Clues, clue
from marcedit_cn.rules.evidence.grounds import grounds_of, judged
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import HINT, Finding, rule

SAME_NUMBER = rule(
    "same-number",
    HINT,
    "Same number on another title",
    "Two titles with one call number cannot be told apart on the shelf. Records from several libraries "
    "often share a number, so this is a warning only if you typed the number, or if an unrelated title in "
    "your library's own list has it. Nothing is reported of sets, serials, classes alone, titles that are "
    "bound or shelved together, or one work that is entered twice.",
)
_SHARED = clue("contradiction: another title's number", later("Another title has this very number."), 50)
_ON_THE_SHELF = clue(
    "contradiction: another title's number, in the library's list",
    later("That title is on your own shelves, and has nothing to do with this one."),
    10,
)


def check_shared(number: FieldNumber, context: Context) -> Iterator[Finding]:
    # With no item number or date it may be a class that ends in a Cutter, or a bound volume of documents.
    is_whole = len(number.subfields) > 1 or "date" in number.last or "volume" in number.last
    for sharer in context.sharers(number):
        clues: Clues = {_SHARED: {}}
        if sharer.record:
            message = _(
                "Record {record} has the same number: {title}", record=sharer.record, title=sharer.title
            )
        else:
            message = _("The library's shelf list has the same number: {title}", title=sharer.title)
            if is_whole and not sharer.is_related:
                clues[_ON_THE_SHELF] = {}
        at = number.subfields[-1]
        finding = SAME_NUMBER.found(message, at, (0, len(number.field.subfields[at].value)))
        yield judged(finding, grounds_of(clues, context.is_typed(number)))
