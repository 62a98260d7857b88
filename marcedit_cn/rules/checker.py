"""Checking and fixing whole records."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import lru_cache, reduce
from typing import NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc import marc8
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.kinds import kind_of, title_of
from marcedit_cn.marc.linkage import replace_fields
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.loader import build_profile, read_profile
from marcedit_cn.profiles.numbers import local_prefix, numbers_in
from marcedit_cn.profiles.profile import LAYOUT, FieldDefinition, Profile, chosen_severity
from marcedit_cn.rules import NUMBER_RULES, RULES
from marcedit_cn.rules.families import record as context
from marcedit_cn.rules.machinery.file_facts import Case, Clash
from marcedit_cn.rules.machinery.number import NumberPlace
from marcedit_cn.rules.record_check import check_numbers, read_field
from marcedit_cn.rules.registry import HINT, Finding, Fix
from marcedit_cn.schemes import SCHEMES

_MOST_ROUNDS = 200  # far above what a field needs; a backstop, since fixes converge
_MOST_STEPS = 3  # fixes that are joined into one, each uncovered by the last


Dismissal = tuple[str, str, str]  # the record, the rule and the field


class Practice(NamedTuple):
    """A library's choices. It is small and is sent to worker processes."""

    profiles: tuple[str, ...] = ()  # ids or paths; each replaces the default of its own format, or adds items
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


def _keys(field: Field, definition: FieldDefinition) -> list[str]:
    usage = definition.usage(field)
    numbers = numbers_in(field, usage) if usage.scheme in SCHEMES else ()
    return [SCHEMES[usage.scheme].key(each.text[local_prefix(each.text, definition) :]) for each in numbers]


class Checker:
    def __init__(self, practice: Practice | None = None) -> None:
        """Raises InputError if a profile cannot be loaded."""
        self.practice = practice or Practice()
        loaded = list(map(load_profile, self.practice.profiles))
        self._layouts = [profile for profile in reversed(loaded) if profile.kind == LAYOUT]
        self._names = {profile.kind: profile.id for profile in loaded}
        self._stacked: dict[str, Profile] = {}
        self._forced = self.named(self.practice.forced) if self.practice.forced else None
        self._dismissed: dict[tuple[str, str], set[str]] = {}
        for identity, rule, notation in self.practice.dismissed:
            self._dismissed.setdefault((identity, notation), set()).add(rule)

    def named(self, name: str) -> Profile:
        """A profile, with the item fields of the library's layouts."""
        if name not in self._stacked:
            self._stacked[name] = reduce(Profile.with_items, self._layouts, load_profile(name))
        return self._stacked[name]

    def profile_for(self, record: Record) -> Profile:
        if self._forced:
            return self._forced
        kind = kind_of(record)
        return self.named(self._names.get(kind, kind))

    def check(
        self,
        record: Record,
        profile: Profile | None = None,
        clashes: Sequence[Clash] = (),
        hints: bool = True,
    ) -> list[Finding]:
        """The record's findings, in the order of its fields."""
        return self.check_all([Case(record, profile or self.profile_for(record), clashes)], hints)[0]

    def check_all(self, cases: Sequence[Case], hints: bool) -> list[list[Finding]]:
        """Taking many records through each stage together saves a fifth of the time."""
        places: list[NumberPlace] = []
        for case in cases:
            for at in case.tags:
                read_field(case, at, hints, places)
        check_numbers(places, hints)
        for case in cases:
            context.check_whole(case)
        settled = [self._settled(case, hints) if case.found else [] for case in cases]
        for case in cases:
            case.numbers.clear()  # they refer to it, and cycles are seldom collected
        return settled

    def _settled(self, case: Case, hints: bool) -> list[Finding]:
        """The findings in order and in their places, as the library grades them, with the fixes that hold."""
        record, settled = case.record, []
        fields = set(map(record.field, case.tags if case.with_fixes else ()))
        for position in sorted(case.found, key=lambda at: -1 if at is None else at):
            field = Field("") if position is None else record.field(position)
            findings = self._graded(case.found.pop(position), field, case.profile, hints)
            for finding in self._undismissed(record, field, findings) if self._dismissed else findings:
                fixes = finding.fixes if case.with_fixes else ()
                if fixes and position is not None:
                    vetted = (self._vetted(case, position, fields, findings, finding, fix) for fix in fixes)
                    fixes = tuple(dict.fromkeys(filter(None, vetted)))
                settled.append(finding._replace(position=position, tag=field.tag or None, fixes=fixes))
        return settled

    def _graded(self, findings: list[Finding], field: Field, profile: Profile, hints: bool) -> list[Finding]:
        """Give findings the severity that the profile and the user want."""
        overrides, graded = profile.fields[field.tag].overrides if field.tag else profile.overrides, []
        for finding in findings:
            severity = chosen_severity(overrides, finding.rule, field, finding.shape) or finding.severity
            if (
                severity != "off"
                and (hints or severity != HINT)
                and finding.rule not in self.practice.rules_off
            ):
                graded.append(finding._replace(severity=severity))
        return graded

    def _undismissed(self, record: Record, field: Field, findings: list[Finding]) -> list[Finding]:
        dismissed = self._dismissed.get((identity_of(record), to_notation(field) if field.tag else ""), set())
        # An earlier release may have had another name for what is wrong with the number.
        if (dismissed & NUMBER_RULES) - {finding.rule for finding in findings}:
            dismissed = dismissed | NUMBER_RULES
        return [finding for finding in findings if finding.rule not in dismissed]

    def _vetted(
        self, case: Case, at: int, fields: set[Field], findings: list[Finding], finding: Finding, fix: Fix
    ) -> Fix | None:
        """Whatever its rule believes, a fix must bring no new problem, and a safe one must move nothing."""
        profile, field = case.profile, case.record.field(at)
        definition, hints = profile.fields[field.tag], not finding.is_problem
        allowed = Counter(
            each.rule
            for each in findings
            if each is not finding and (each.is_problem or each.rule == finding.rule)
        )
        for _step in range(_MOST_STEPS):
            if not fix.field or (fix.field in fields and not context.may_recur(field, definition)):
                return Fix(None)
            places: list[NumberPlace] = []
            read_field(case, at, hints, places, fix.field)
            check_numbers(places, hints)
            after = self._graded(case.found.pop(at, []), fix.field, profile, True)
            after = [each for each in after if each.is_problem or each.rule == finding.rule]
            excess = Counter(each.rule for each in after) - allowed if after else ()
            if not excess:
                return Fix(fix.field, fix.safe and _keys(fix.field, definition) == _keys(field, definition))
            uncovered = next(each for each in after if each.rule in excess)
            if finding.indicator or len(uncovered.fixes) != 1:
                break
            fix = Fix(uncovered.fixes[0].field, fix.safe and uncovered.fixes[0].safe)
        return None

    def fix(
        self,
        record: Record,
        rules: Collection[str] = (),
        profile: Profile | None = None,
        clashes: Sequence[Clash] = (),
        only: Callable[[Finding], bool] | None = None,
    ) -> Record:
        """Apply the safe fixes of errors and warnings; or, given rules, those rules' fixes, safe or not.

        A finding with several fixes needs a person to choose, and is left alone.
        """
        profile = profile or self.profile_for(record)
        for _round in range(_MOST_ROUNDS):
            chosen = {
                finding.position: finding
                for finding in filter(only, reversed(self.check(record, profile, clashes, hints=bool(rules))))
                if finding.batch_fix and (finding.rule in rules if rules else finding.batch_fix.safe)
            }
            if not chosen:
                break
            fields = {at: finding.fixes[0].field for at, finding in chosen.items() if at is not None}
            record = (
                replace_fields(record, fields)
                if fields
                else chosen[None].apply(record, chosen[None].fixes[0])
            )
        return record


@lru_cache(maxsize=8)
def checker_for(practice: Practice) -> Checker:
    return Checker(practice)
