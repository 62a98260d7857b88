"""Asking the sources of evidence about a number."""

from collections.abc import Sequence

from marcedit_cn.rules.evidence import cutters, dates, other_numbers, siblings, subjects, volumes, words
from marcedit_cn.rules.evidence.near_misses import NearMiss, expected_readings, near_miss
from marcedit_cn.rules.evidence.witness import Source, Witness
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.schemes.portions import Portion

_ABLE_TO_WARN: tuple[Source, ...] = (dates, volumes, words, subjects, other_numbers, siblings)
SOURCES = (*_ABLE_TO_WARN, cutters)
# The rules that name a likely slip after whatever speaks most against it.
NAMING_RULES = (cutters.CUTTER, subjects.SUBJECT, other_numbers.OTHER_NUMBER, siblings.SIBLING)


def hear(number: FieldNumber, context: Context, sources: Sequence[Source] = SOURCES) -> list[Witness]:
    return [witness for source in sources for witness in source.witnesses(number, context)]


def objecting_to(number: FieldNumber, context: Context, hints: bool = True) -> list[Source]:
    """The sources that may have something against a number."""
    objecting = [source for source in _ABLE_TO_WARN if source.may_object(number, context)]
    # Alone, a Cutter's heading only hints at imported copy. Not asking it saves a twelfth of a check.
    if (objecting or hints or context.is_typed(number)) and cutters.may_object(number, context):
        objecting.append(cutters)
    return objecting


def near_misses(number: FieldNumber, context: Context, objecting: Sequence[Source]) -> list[NearMiss]:
    """Those of a number that can be read. Only a source that objects may suggest one, but all are heard."""
    typed, heard = number.portions, hear(number, context, objecting)
    if not (suggested := list(expected_readings(number, heard))):
        return []
    heard += hear(number, context, [source for source in SOURCES if source not in objecting])
    if any(meant[Portion.CLASS] != typed[Portion.CLASS] for meant in suggested):
        heard += subjects.captions(context.record, (typed, *suggested))
    return [near_miss(typed, meant, heard) for meant in suggested]
