"""Local fields may hold anything, until the file or the record shows which scheme they follow."""

from collections import Counter
from collections.abc import Iterable

from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.numbers import local_prefix, numbers_in
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules import by_eye
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.field_rules import is_local
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.keyboard import slip_between
from marcedit_cn.schemes.reading import pattern
from marcedit_cn.schemes.scheme import is_classed

_MOST_OF_A_RECORD = 3  # a serial's hundreds of items count as a few
_NO_RULES = frozenset[str]()


def _scheme_shown(text: str) -> str:
    """The scheme whose shape a shelf mark plainly has. A bare 636 or CD12 could be a running number."""
    for name in ("lc", "dewey"):
        scheme = SCHEMES[name]
        reading = scheme.read(text[scheme.start_of(text) :])
        is_full = "cutter" in reading.last or "mark" in reading.last or "." in reading.part("class")
        if reading.is_legible and is_classed(reading) and is_full:
            return name
    return ""


def local_schemes(records: Iterable[tuple[Record, Profile]]) -> dict[str, str]:
    """For each local tag, the scheme that nearly all these records' numbers follow, if there is one."""
    votes: dict[str, Counter[str]] = {}
    for record, profile in records:
        seen = Counter[str]()
        for field in record.fields(profile.tags):
            definition = profile.fields[field.tag]
            usage = definition.usage(field)
            numbers = numbers_in(field, usage) if is_local(field, usage) else ()
            # Words alone, such as FIC SMI, are no scheme's number, and no slip for one.
            if (
                numbers
                and pattern(r"\d").search(text := numbers[0].text)
                and seen[field.tag] < _MOST_OF_A_RECORD
            ):
                seen[field.tag] += 1
                scheme = _scheme_shown(text[local_prefix(text, definition) :].strip())
                votes.setdefault(field.tag, Counter())[scheme] += 1
    leaders = ((tag, *counts.most_common(1)[0], counts.total()) for tag, counts in votes.items())
    return {
        tag: scheme
        for tag, scheme, times, total in leaders
        if scheme and times >= max(by_eye.LOCAL_SCHEME_NUMBERS, by_eye.LOCAL_SCHEME_SHARE * total)
    }


def strict_rules(number: FieldNumber, context: Context) -> frozenset[str]:
    """The rules that should warn of a faulty local number, because it is a slip and not of another kind."""
    if number.is_legible or not number.field_rules.is_local:
        return _NO_RULES
    copies = (*context.unread, *(other.folded for other in context.others(number)))
    is_slip = any(slip_between(number.folded, text) for text in copies) or (
        number.field_rules.is_confirmed
        and any(
            mending.gambles == 1 for mending in number.mendings(number.field_rules.lesser, mistyped_keys=True)
        )
    )
    unsure = [fault.why.rule for fault in number.reading.faults if not fault.why.grade]
    return frozenset(("malformed-number", *unsure)) if is_slip else _NO_RULES
