"""Whether a new number is fit to be written."""

from typing import NamedTuple

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Decoded
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.profiles.shelf_marks import scheme_by_shape
from marcedit_cn.rules.checker import Checker, load_profile
from marcedit_cn.rules.registry import Finding
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.scheme import Scheme, is_classed
from marcedit_cn.workflows.labels.list_labels import as_location
from marcedit_cn.workflows.renumbering.holders import Holder, number_in, places

_LEADER = "00000nam a2200000   4500"


class Verdict(NamedTuple):
    fault: str = ""  # in words
    is_other_scheme: bool = False  # whether it is sound, but not of the scheme that its field says


def judge(holder: Holder, field: Field, profile: Profile, checker: Checker) -> Verdict:
    """`field` is the holder's, renumbered. It is judged alone: the old numbers would speak against it."""
    number, own = number_in(holder, field), SCHEMES.get(holder.usage.scheme)
    shape = SCHEMES.get(scheme_by_shape(number)[0])
    is_other_scheme = bool(own and shape and shape is not own and not _reads_as(number, own))
    if own and not is_other_scheme:
        faults = _faults(field, holder, profile, checker)
        if faults:  # what the old number had too is the library's way of writing, unless it is a slip
            habits = {(each.rule, each.shape) for each in _faults(holder.field, holder, profile, checker)}
            faults = [each for each in faults if each.is_slip or (each.rule, each.shape) not in habits]
        return Verdict(faults[0].message if faults else "")
    # A slip can take a number's shape away, so one with none is judged as the old number would be.
    old_shape = SCHEMES.get(scheme_by_shape(holder.number)[0])
    scheme = shape or old_shape
    found = checker.check(as_location(number, scheme), hints=False, fixes=False) if scheme else []
    if slip := next((each for each in found if each.is_slip), None):
        return Verdict(slip.message)
    if not own or shape is old_shape:
        return Verdict()
    misfit = _("Field {tag} is for another scheme: {scheme}.", tag=field.tag, scheme=_(own.name))
    return Verdict("" if holder.is_copy else misfit, is_other_scheme=True)


def _reads_as(number: str, scheme: Scheme) -> bool:
    reading = scheme.read(number)
    return is_classed(reading) and reading.is_legible and not reading.words


def _faults(field: Field, holder: Holder, profile: Profile, checker: Checker) -> list[Finding]:
    if field.tag not in profile.fields:  # holdings under a system's own tag
        field, profile = field._replace(tag=holder.source.definition.tag), load_profile("marc21-holdings")
    found, own = (
        checker.check(Decoded(_LEADER, [field]), profile, hints=False, fixes=False),
        places(field, holder.usage),
    )
    return [each for each in found if each.subfield in own and not each.is_doubtful]
