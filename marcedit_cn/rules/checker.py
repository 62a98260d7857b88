"""Checking and fixing whole records."""

from collections.abc import Callable, Collection, Iterable
from functools import lru_cache, reduce
from itertools import chain
from typing import NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc import marc8
from marcedit_cn.marc.field import Field, Subfield
from marcedit_cn.marc.kinds import kind_of, title_of
from marcedit_cn.marc.linkage import replace_fields
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.loader import build_profile, read_profile
from marcedit_cn.profiles.profile import LAYOUT, Profile
from marcedit_cn.rules import EVIDENCE_RULES, NUMBER_RULES, RULES
from marcedit_cn.rules.machinery.file_facts import NO_FACTS, FileFacts
from marcedit_cn.rules.record_check import RecordCheck
from marcedit_cn.rules.registry import Finding, Fix
from marcedit_cn.rules.vetting import Vetting

# Vetting a fix checks all its field's subfields again. In a field with hundreds, only the first findings
# show fixes, though `fix` makes them all.
_MOST_VETTED = 600  # subfields, over all of one field's findings
_MOST_ROUNDS = 200  # far above what a field needs; a backstop, since fixes converge
_MOST_SINGLY = 8  # fixes of one field; up to this many, each is judged on what the last has made

Dismissal = tuple[str, str, str]  # the record, the rule and the field


class Practice(NamedTuple):
    """A library's choices. It is small and is sent to worker processes."""

    profiles: tuple[str, ...] = ()  # ids or paths; each replaces the default of its own format, or adds items
    forced: str = ""  # a profile for every record, whatever its format
    rules_off: frozenset[str] = frozenset()
    dismissed: frozenset[Dismissal] = frozenset()


_sources: dict[str, str] = {}  # what each profile said when it was loaded


@lru_cache(maxsize=32)
def load_profile(name: str) -> Profile:
    data = read_profile(name, RULES)
    _sources[name] = ascii(data)
    return build_profile(name, data)


def profile_source(name: str) -> str | None:
    """All that a profile says. None if its file has changed since, so that a worker would read another."""
    try:
        load_profile(name)
        source = ascii(read_profile(name, RULES))
    except InputError:
        return None
    return source if source == _sources[name] else None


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


class Checker:
    def __init__(self, practice: Practice | None = None) -> None:
        """Raises InputError if a profile cannot be loaded."""
        self.practice = practice or Practice()
        loaded = list(map(load_profile, self.practice.profiles))
        self._layouts = [profile for profile in reversed(loaded) if profile.kind == LAYOUT]
        self._names = {profile.kind: profile.id for profile in loaded}
        self._stacked: dict[str, Profile] = {}
        self._forced = self.named(self.practice.forced) if self.practice.forced else None
        self._dismissed: dict[str, list[tuple[str, str]]] = {}
        for identity, rule, notation in self.practice.dismissed:
            self._dismissed.setdefault(identity, []).append((rule, notation))

    def dismissed_in(self, identity: str) -> list[tuple[str, str]]:
        """The rule and the field of each dismissal of a record."""
        return sorted(self._dismissed.get(identity, ()))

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
        facts: FileFacts = NO_FACTS,
        hints: bool = True,
        fixes: bool = True,
    ) -> list[Finding]:
        """The record's findings, in the order of its fields. Leaving out `fixes` saves vetting them."""
        return self.check_all([(record, profile or self.profile_for(record), facts)], hints, fixes)[0]

    def check_all(
        self, records: Iterable[tuple[Record, Profile, FileFacts]], hints: bool, fixes: bool
    ) -> list[list[Finding]]:
        """Reading them all before judging any saves 5% of a check of real records."""
        checks = [RecordCheck(*each, self.practice.rules_off) for each in records]
        return [self._findings(check, hints, fixes) for check in checks]

    def _findings(self, check: RecordCheck, hints: bool, fixes: bool) -> list[Finding]:
        record, vetting, found = check.record, Vetting(check), []
        for position, findings in check.findings(hints):
            field = None if position is None else record.field(position)
            may_vet = max(_MOST_VETTED // (len(field.subfields) or 1), 1) if field else 1
            for finding in self._undismissed(record, field, findings) if self._dismissed else findings:
                if not fixes or record.locked or not may_vet:
                    finding = finding._replace(fixes=())
                elif finding.fixes and position is not None:
                    finding, may_vet = vetting.vetted(position, finding, findings), may_vet - 1
                found.append(finding._replace(position=position, tag=field.tag if field else None))
        return found

    def _undismissed(self, record: Record, field: Field | None, findings: list[Finding]) -> list[Finding]:
        own = to_notation(field) if field else ""
        dismissed = {
            rule for rule, notation in self._dismissed.get(identity_of(record), ()) if notation == own
        }
        # An earlier release may have had another name for what is wrong with the number.
        for names in (NUMBER_RULES, EVIDENCE_RULES):
            if (dismissed & names) - {finding.rule for finding in findings}:
                dismissed = dismissed | names
        return [finding for finding in findings if finding.rule not in dismissed]

    def fix(
        self,
        record: Record,
        rules: Collection[str] = (),
        profile: Profile | None = None,
        facts: FileFacts = NO_FACTS,
        only: Callable[[Finding], bool] | None = None,
    ) -> Record:
        """Apply the safe fixes of errors and warnings; or, given rules, those rules' fixes, safe or not.

        A finding with several fixes, or a doubtful one, needs a person to look, and is left alone.
        """
        profile = profile or self.profile_for(record)

        def may_be_wanted(finding: Finding) -> bool:
            return finding.rule in rules if rules else any(fix.safe for fix in finding.fixes)

        def is_wanted(finding: Finding) -> bool:
            return bool(finding.batch_fix) and may_be_wanted(finding) and (not only or only(finding))

        for _round in range(0 if record.locked else _MOST_ROUNDS):
            check = RecordCheck(record, profile, facts, self.practice.rules_off)
            chosen: dict[int | None, Finding] = {}
            for position, findings in check.findings(bool(rules)):
                field = None if position is None else record.field(position)
                standing = self._undismissed(record, field, findings) if self._dismissed else findings
                fixing = _FieldFixing(check, position, findings, is_wanted)
                if finding := fixing.next_fix(list(filter(may_be_wanted, standing))):
                    chosen[position] = finding
            if not chosen:
                break
            fields = {at: finding.fixes[0].field for at, finding in chosen.items() if at is not None}
            record = (
                replace_fields(record, fields)
                if fields
                else chosen[None].apply(record, chosen[None].fixes[0])
            )
        return record


def _new_subfields(field: Field, finding: Finding) -> tuple[Subfield, ...] | None:
    """What a finding's one fix makes of its subfield. None if it changes anything else."""
    fixed, at = finding.batch_fix and finding.batch_fix.field, finding.subfield
    if not fixed or at is None:
        return None
    new = fixed.subfields[at : len(fixed.subfields) - len(field.subfields) + at + 1]
    rebuilt = field._replace(subfields=field.subfields[:at] + new + field.subfields[at + 1 :])
    return new if fixed == rebuilt else None


class _FieldFixing:
    """Choosing what to do next to one field, or to the record as a whole.

    Vetting a fix means checking the whole field again. So many fixes of different subfields are vetted
    together, and others only until one holds.
    """

    def __init__(
        self,
        check: RecordCheck,
        position: int | None,
        findings: list[Finding],
        is_wanted: Callable[[Finding], bool],
    ) -> None:
        self._vetting, self._position, self._findings, self._is_wanted = (
            Vetting(check),
            position,
            findings,
            is_wanted,
        )
        self._field = None if position is None else check.record.field(position)

    def next_fix(self, candidates: list[Finding]) -> Finding | None:
        """A finding with the one fix to apply."""
        vetted = (self._vetted(finding, self._findings) for finding in candidates if finding.fixes)
        together = self._together(candidates) if len(candidates) > _MOST_SINGLY else None
        return together or next(filter(self._is_wanted, vetted), None)

    def _placed(self, finding: Finding) -> Finding:
        return finding._replace(position=self._position, tag=self._field.tag if self._field else None)

    def _vetted(self, finding: Finding, findings: list[Finding]) -> Finding:
        if self._position is not None:
            finding = self._vetting.vetted(self._position, finding, findings)
        return self._placed(finding)

    def _together(self, candidates: list[Finding]) -> Finding | None:
        """As many as hold. Those that fail together are tried by halves."""
        apart: dict[int | None, tuple[Finding, tuple[Subfield, ...]]] = {}
        for finding in candidates if self._field else ():
            assert self._field
            new = _new_subfields(self._field, finding)
            if new is not None and self._is_wanted(self._placed(finding)):
                apart.setdefault(finding.subfield, (finding, new))
        taken: list[int | None] = []
        best, untried = None, [list(apart)] * (len(apart) > 1)
        while untried:
            some = untried.pop()
            if joined := self._joined({at: apart[at] for at in taken + some}):
                best, taken = joined, taken + some
            elif len(some) > 1:
                untried += some[len(some) // 2 :], some[: len(some) // 2]
        return best

    def _joined(self, fixes: dict[int | None, tuple[Finding, tuple[Subfield, ...]]]) -> Finding | None:
        assert self._field
        subfields = (fixes[at][1] if at in fixes else (old,) for at, old in enumerate(self._field.subfields))
        field, mended = (
            self._field.with_subfields(chain.from_iterable(subfields)),
            [each for each, _new in fixes.values()],
        )
        joined = mended[0]._replace(fixes=(Fix(field, all(each.fixes[0].safe for each in mended)),))
        gone = set(map(id, mended))
        vetted = self._vetted(joined, [each for each in self._findings if id(each) not in gone])
        holds = field.subfields and self._is_wanted(vetted) and vetted.fixes[0].field == field
        return vetted if holds else None


def layouts_in(practice: Practice) -> list[Profile]:
    return [profile for profile in map(load_profile, practice.profiles) if profile.kind == LAYOUT]


@lru_cache(maxsize=8)
def checker_for(practice: Practice) -> Checker:
    return Checker(practice)
