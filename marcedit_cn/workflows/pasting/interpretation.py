"""Deciding what pasted text means, and saying so where it could have meant something else."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from marcedit_cn.i18n import _
from marcedit_cn.marc.clipboard import Pasted, ways_to_read
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules.checker import Checker
from marcedit_cn.rules.registry import ERROR
from marcedit_cn.workflows.editing.crosswalk import carry
from marcedit_cn.workflows.pasting.bare_numbers import read_number, record_of

_MOST_WEIGHED = 200  # fields; with more, their own lines have settled the notation


class Interpretation(NamedTuple):
    pasted: Pasted
    remark: str = ""  # how it was read, if that was a choice


def interpret(text: str, checker: Checker) -> Interpretation | None:
    """The records or fields in some text. Of several ways to read it, the one with the fewest faults."""
    ways = ways_to_read(text)
    if not ways:
        return None
    if len(ways) == 1 or len(ways[0].fields) > _MOST_WEIGHED:
        return Interpretation(ways[0])
    best = min(ways, key=lambda way: _faults(way, checker))
    others = [way.fields for way in ways if way is not best]
    tags = checker.profile_for(best.records[0]).tags
    doubted = [
        field for field in best.fields if field.tag in tags and any(field not in each for each in others)
    ]
    return Interpretation(best, _("Read as {field}", field=to_notation(doubted[0])) if doubted else "")


def _faults(way: Pasted, checker: Checker) -> tuple[int, int]:
    found = [each for record in way.records for each in checker.check(record, hints=False, fixes=False)]
    return sum(each.severity == ERROR for each in found), len(found)


def interpret_number(text: str, checker: Checker, own_tags: Sequence[str]) -> Interpretation | None:
    """One line with a number and no tag, as a record with that field alone."""
    lines = [line for line in text.splitlines() if line.strip()]
    if len(lines) != 1 or not (found := read_number(lines[0], checker, own_tags)):
        return None
    field, notation = found
    return Interpretation(
        Pasted([record_of([field])], notation, []), _("Read as {field}", field=to_notation(field))
    )


class Fitted(NamedTuple):
    """Pasted fields as a record can take them."""

    fields: list[Field]
    conversions: list[str]  # in words, as are the losses
    losses: list[str]
    others: list[Field]  # that are no call-number fields


def fit(fields: Iterable[Field], profile: Profile) -> Fitted:
    fitted = Fitted([], [], [], [])
    for field in fields:
        if field.tag in profile.fields:
            subfields = profile.fields[field.tag].subfields
            supplied = [
                code for code, each in subfields.items() if each.system_supplied and field.values(code)
            ]
            fitted.losses.extend(
                _("${code} is supplied by the system, and was left out.", code=code) for code in supplied
            )
            fitted.fields.append(field.without("".join(supplied)))
        elif carried := carry(field, profile):
            names = {"old": field.tag, "new": carried.fields[0].tag}
            fitted.fields.extend(carried.fields)
            fitted.conversions.append(_("Converted {old} to {new}.", **names))
            fitted.losses.extend(
                _("{old} became {new}, which has no place for {lost}.", lost=lost, **names)
                for lost in carried.lost
            )
        else:
            fitted.others.append(field)
    return fitted._replace(fields=[field for field in fitted.fields if field.subfields])
