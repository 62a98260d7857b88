"""Checking and fixing whole records."""

from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc import marc8
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.kinds import kind_of, title_of
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.loader import build_profile, read_profile
from marcedit_cn.profiles.numbers import shelved
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules import RULES, context, files, series, shelf, structure
from marcedit_cn.rules.field_check import check_field
from marcedit_cn.rules.registry import Finding, Fix

_MOST_FIXES = 200  # far above what a record needs; a backstop, since fixes converge


Dismissal = tuple[str, str, str]  # the record, the rule and the field


class Practice(NamedTuple):
    """A library's choices. It is small and is sent to worker processes."""

    profiles: tuple[str, ...] = ()  # ids or paths; each replaces the default of its own format
    forced: str = ""  # a profile for every record, whatever its format
    rules_off: frozenset[str] = frozenset()
    dismissed: frozenset[Dismissal] = frozenset()


@lru_cache(maxsize=32)
def load_profile(name: str) -> Profile:
    return build_profile(name, read_profile(name, RULES))


def require_rules(ids: Iterable[str]) -> tuple[str, ...]:
    rules = tuple(ids)
    for rule in rules:
        if rule not in RULES:
            raise InputError(
                _("“{value}” is not one of: {choices}", value=rule, choices=", ".join(sorted(RULES)))
            )
    return rules


def identity_of(record: Record) -> str:
    title = title_of(record, kind_of(record))
    if record.encoding == "marc-8" and not title.isascii():
        title = marc8.in_halves(title)  # as the dismissals of release 1.0.0 have it
    return f"{record.control('001')} {title[:60]}"


def dismissal(record: Record, finding: Finding) -> Dismissal:
    """What identifies a finding wherever its record goes. Editing the field brings it back."""
    return (
        identity_of(record),
        finding.rule,
        "" if finding.position is None else to_notation(record.field(finding.position)),
    )


def _vetted(fix: Fix, field: Field, profile: Profile) -> Fix:
    """Whatever its rule believes, a fix that moves a number on the shelf is not safe."""
    if fix.safe and fix.field and (definition := profile.fields.get(field.tag)):
        return fix._replace(safe=shelved(fix.field, definition).key() == shelved(field, definition).key())
    return fix


class Checker:
    def __init__(self, practice: Practice | None = None) -> None:
        """Raises InputError if a profile cannot be loaded."""
        self.practice = practice or Practice()
        self._profiles = {profile.kind: profile for profile in map(load_profile, self.practice.profiles)}
        self._forced = load_profile(self.practice.forced) if self.practice.forced else None
        self._dismissed_rules = {rule for _identity, rule, _field in self.practice.dismissed}

    def profile_for(self, record: Record) -> Profile:
        if self._forced:
            return self._forced
        kind = kind_of(record)
        return self._profiles.get(kind) or load_profile(kind)

    def check(
        self, record: Record, profile: Profile | None = None, clashes: Sequence[shelf.Clash] = ()
    ) -> list[Finding]:
        """The record's findings, in the order of its fields."""
        profile = profile or self.profile_for(record)
        definitions, full = profile.fields, profile.is_full(record.leader)
        fields = {at: record.field(at) for at, tag in enumerate(record.tags) if tag in definitions}
        found: list[tuple[int | None, Finding]] = []
        if record.damage:
            found += ((None, finding) for finding in files.check_storage(record))
        for tag in profile.required:
            if tag not in record.tags and record.tags:
                found.append((None, structure.MISSING_FIELD.found(_("Add a {tag}.", tag=tag))))
        seen: set[Field] = set()
        for at, field in fields.items():
            definition = definitions[field.tag]
            for finding in check_field(record, field, definition, full):
                found.append((at, finding))
            # Two copies in one place have two identical locations.
            if field in seen and definition.usage(field).role != "location":
                found.append((at, context.duplicate(field)))
            if not definition.repeatable and record.tags.index(field.tag) < at:
                found.append(
                    (at, structure.REPEATED_FIELD.found(_("{tag} may occur only once.", tag=field.tag)))
                )
            seen.add(field)
        if fields and profile.kind == "marc21-authority":
            found += series.check_series(record, profile, fields)
        if clashes:
            found += shelf.check_clashes(fields, profile, clashes)
        found.sort(key=lambda pair: -1 if pair[0] is None else pair[0])
        return self._settle(record, profile, found) if found else []

    def _settle(
        self, record: Record, profile: Profile, found: Iterable[tuple[int | None, Finding]]
    ) -> list[Finding]:
        """Give findings their place and the severity that the profile and the user want."""
        findings = []
        for at, finding in found:
            field = Field("") if at is None else record.field(at)
            overrides = profile.overrides if at is None else profile.fields[field.tag].overrides
            chosen = (
                each.severity for each in overrides if each.rule == finding.rule and each.when.holds(field)
            )
            severity = next(chosen, "default")
            if severity == "off" or finding.rule in self.practice.rules_off:
                continue
            finding = finding._replace(
                position=at,
                tag=field.tag or None,
                severity=finding.severity if severity == "default" else severity,
                fixes=() if record.locked else tuple(_vetted(fix, field, profile) for fix in finding.fixes),
            )
            if (
                finding.rule not in self._dismissed_rules
                or dismissal(record, finding) not in self.practice.dismissed
            ):
                findings.append(finding)
        return findings

    def fix(
        self,
        record: Record,
        rules: Collection[str] = (),
        profile: Profile | None = None,
        clashes: Sequence[shelf.Clash] = (),
    ) -> Record:
        """Apply the safe fixes of errors and warnings; or, given rules, those rules' fixes, safe or not.

        A finding with several fixes needs a person to choose, and is left alone.
        """
        profile = profile or self.profile_for(record)
        for _round in range(_MOST_FIXES):
            for finding in self.check(record, profile, clashes):
                safe = finding.is_problem and all(fix.safe for fix in finding.fixes)
                if len(finding.fixes) == 1 and (finding.rule in rules if rules else safe):
                    record = finding.apply(record, finding.fixes[0])
                    break
            else:
                break
        return record


@lru_cache(maxsize=8)
def checker_for(practice: Practice) -> Checker:
    return Checker(practice)
