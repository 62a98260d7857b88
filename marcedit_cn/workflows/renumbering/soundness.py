"""Whether a new number is fit to be written."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Decoded
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.profiles.shelf_marks import scheme_by_shape
from marcedit_cn.rules.checker import Checker, load_profile
from marcedit_cn.rules.registry import HINT, Finding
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
    shape = _shape(number)
    if own and not (shape and _reads_as(number, shape) and not _reads_as(number, own)):
        faults = partial(_faults_in_field, holder, profile, checker)
        return Verdict(_new_fault(faults(field), lambda: faults(holder.field)))
    # A slip can take a number's shape away, so one with none is judged as the old number would be.
    old_shape = _shape(holder.number)
    if scheme := shape or _shape(number.upper()) or old_shape:
        alone = partial(_faults_alone, holder, scheme, checker)
        found = [each for each in alone(number) if shape or each.fixes]
        if fault := _new_fault(found, lambda: alone(holder.number) if scheme is old_shape else []):
            return Verdict(fault)
    if not own or shape is old_shape:
        return Verdict()
    misfit = _("Field {tag} is for another scheme: {scheme}.", tag=field.tag, scheme=_(own.name))
    return Verdict("" if holder.is_copy else misfit, is_other_scheme=True)


def _shape(number: str) -> Scheme | None:
    return SCHEMES.get(scheme_by_shape(number)[0])


def _new_fault(faults: list[Finding], of_old: Callable[[], list[Finding]]) -> str:
    """What the old number had too is the library's way of writing, unless it is a slip."""
    habits = {(each.rule, each.shape) for each in of_old()} if faults else set()
    return next(
        (each.message for each in faults if each.is_slip or (each.rule, each.shape) not in habits), ""
    )


def _reads_as(number: str, scheme: Scheme) -> bool:
    reading = scheme.read(number)
    return is_classed(reading) and reading.is_legible and not reading.words


def _faults_in_field(holder: Holder, profile: Profile, checker: Checker, field: Field) -> list[Finding]:
    if field.tag not in profile.fields:  # holdings under a system's own tag
        field, profile = field._replace(tag=holder.source.definition.tag), load_profile("marc21-holdings")
    found = checker.check(Decoded(_LEADER, [field]), profile, hints=False, fixes=False)
    return [each for each in found if not each.is_doubtful and each.subfield in places(field, holder.usage)]


def _faults_alone(holder: Holder, scheme: Scheme, checker: Checker, number: str) -> list[Finding]:
    """For a number whose field names no scheme, or another. The field's profile may still excuse a fault."""
    found = checker.check(as_location(number, scheme), hints=False)
    severity = partial(holder.source.definition.severity, marc=holder.field)
    return [each for each in found if not each.is_doubtful and severity(each.rule) not in ("off", HINT)]
