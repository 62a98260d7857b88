"""The kinds of batch change. Each says what it would do to one record."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from marcedit_cn.document.changes import Change, differences
from marcedit_cn.document.parcel import Overlay
from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.book import Book
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.notation import storable
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules import habits
from marcedit_cn.rules.registry import Finding
from marcedit_cn.workflows.batch import derived_fields
from marcedit_cn.workflows.record_list.facets import grade_of
from marcedit_cn.workflows.record_list.triage import has_counted_fix, has_safe_fix

_PATTERN_SECONDS = 1


class BatchRecord(NamedTuple):
    """A record that an operation is asked about."""

    at: int
    record: Record
    profile: Profile
    overlay: Overlay

    def fields(self, tag: str) -> Iterator[tuple[int, Field]]:
        """Only call-number fields: 675 is UDC in UNIMARC, but a source note in a MARC 21 authority."""
        if tag in self.profile.fields:
            yield from (
                (at, self.record.field(at)) for at, other in enumerate(self.record.tags) if other == tag
            )


class Operation(ABC):
    """Instances are sent to worker processes."""

    @abstractmethod
    def changes(self, target: BatchRecord) -> Iterator[Change]: ...


def _fixes(
    target: BatchRecord, rules: tuple[str, ...], only: Callable[[Finding], bool] | None = None
) -> Iterator[Change]:
    at, record, profile, overlay = target
    fixed = overlay.fixed(at, record, profile, rules, only)
    if fixed is not record:
        # An 880 follows its partner when the change is applied.
        yield from (each for each in differences(record, fixed) if not each.old or each.old.tag != "880")


@dataclass(frozen=True)
class ApplyFixes(Operation):
    rules: tuple[str, ...] = ()  # none means every safe fix
    tags: tuple[str, ...] = ()  # none means every field, and the record as a whole

    def changes(self, target: BatchRecord) -> Iterator[Change]:
        return _fixes(target, self.rules, lambda finding: not self.tags or finding.tag in self.tags)


def _fixes_or_reasons(
    target: BatchRecord, rule: str, meant: Callable[[Finding], bool], only: Callable[[Finding], bool]
) -> Iterator[Change]:
    """Each field with a finding that is `meant` gets a row: a fix that `only` allows, or why it has none."""
    at, record, profile, overlay = target
    left = {each.position: each for each in filter(meant, overlay.unfolded(at, record, profile))}
    for change in _fixes(target, (rule,), lambda each: meant(each) and only(each)) if left else ():
        left.pop(change.position, None)
        yield change
    for position, finding in left.items():
        if finding.batch_fix and not only(finding):
            why = _("The file does this throughout, so it is fixed only by Fix them all.")
        elif len(finding.fixes) > 1:
            why = _("It has several possible fixes.")
        else:
            why = _("It may be right as it is.") if finding.fixes else _("There is no fix to offer.")
        yield Change(position, None if position is None else record.field(position), None, why, refused=True)


@dataclass(frozen=True)
class FixCounted(ApplyFixes):
    """The fixes that the window counts: those of one rule, or else the safe ones. No habit is among them."""

    grade: str = ""  # with a rule, the count that its findings are under; empty for any

    def changes(self, target: BatchRecord) -> Iterator[Change]:
        def shown(finding: Finding) -> Finding:
            return target.overlay.said_once(target.at, [finding])[0]

        def is_meant(finding: Finding) -> bool:
            is_of_kind = not self.rules or (
                finding.rule in self.rules and self.grade in ("", grade_of(shown(finding)))
            )
            return is_of_kind and (not self.tags or (finding.tag or "") in self.tags)

        if self.rules:
            return _fixes_or_reasons(
                target, self.rules[0], is_meant, lambda each: has_counted_fix(shown(each))
            )
        return _fixes(target, (), lambda each: is_meant(each) and has_safe_fix(shown(each)))


@dataclass(frozen=True)
class FixHabit(Operation):
    kind: habits.Kind

    def changes(self, target: BatchRecord) -> Iterator[Change]:
        tag, rule, _shape = self.kind
        kinds = habits.kinds_with(self.kind, target.overlay.habits)

        def has_it(finding: Finding) -> bool:
            return finding.is_problem and habits.kind_of(finding) in kinds

        if tag in target.record.tags:
            yield from _fixes_or_reasons(target, rule, has_it, has_it)


@dataclass(frozen=True)
class Replace(Operation):
    tag: str
    code: str  # empty for every subfield
    find: str
    replacement: str
    is_pattern: bool = False
    match_case: bool = True

    def replaced(self, text: str) -> str:
        """Raises InputError for a faulty pattern. Unlike re, regex can give up on one that runs away."""
        import regex

        find = self.find if self.is_pattern else regex.escape(self.find)
        replacement = self.replacement if self.is_pattern else self.replacement.replace("\\", "\\\\")
        try:
            flags = 0 if self.match_case else regex.IGNORECASE
            new = regex.sub(find, replacement, text, flags=flags, timeout=_PATTERN_SECONDS)
        except TimeoutError:
            raise InputError(_("The regular expression takes too long. Make it simpler.")) from None
        except (regex.error, IndexError, OverflowError, RecursionError) as error:
            raise InputError(_("The regular expression has a mistake: {cause}", cause=error)) from None
        return text if new == text else storable(new)

    def changes(self, target: BatchRecord) -> Iterator[Change]:
        for at, field in target.fields(self.tag):
            fixed = {
                code
                for code, each in target.profile.fields[self.tag].subfields.items()
                if each.system_supplied
            }
            new = field.with_subfields(
                (code, self.replaced(value) if self.code in ("", code) and code not in fixed else value)
                for code, value in field.subfields
            )
            if new != field:
                yield Change(at, field, new)


@dataclass(frozen=True)
class SetIndicator(Operation):
    tag: str
    which: int
    value: str

    def changes(self, target: BatchRecord) -> Iterator[Change]:
        for at, field in target.fields(self.tag):
            if field.indicator(self.which) != self.value:
                yield Change(at, field, field.with_indicator(self.which, self.value))


def _addition(record: Record, new: Field, source: Field | None = None) -> Iterator[Change]:
    existing = record.fields((new.tag,))
    if new not in existing:
        yield Change(None, source, new, _("The record already has a {tag}.", tag=new.tag) if existing else "")


@dataclass(frozen=True)
class AddField(Operation):
    field: Field

    def changes(self, target: BatchRecord) -> Iterator[Change]:
        if self.field.tag in target.profile.fields:
            yield from _addition(target.record, self.field)


@dataclass(frozen=True)
class DeleteField(Operation):
    tag: str
    containing: str = ""

    def changes(self, target: BatchRecord) -> Iterator[Change]:
        for at, field in target.fields(self.tag):
            if self.containing in " ".join(value for _code, value in field.subfields):
                yield Change(at, field, None)


@dataclass(frozen=True)
class Derive(Operation):
    tag: str
    organization: str = ""

    def changes(self, target: BatchRecord) -> Iterator[Change]:
        made, book = list[Field](), Book(target.record, target.profile.kind)
        for at, field in target.fields("070"):
            try:
                new = derived_fields.from_nal(field, self.tag, target.profile, self.organization, book)
            except InputError as error:
                yield Change(None, field, None, str(error), refused=True)
                continue
            for change in _addition(target.record, new, field) if new not in made else ():
                yield change._replace(note=change.note or self._doubt(target, at, bool(made)))
            made.append(new)

    @staticmethod
    def _doubt(target: BatchRecord, position: int, is_later: bool) -> str:
        findings = target.overlay.findings(target.at, target.record, target.profile)
        problem = next((each for each in findings if each.position == position and each.is_problem), None)
        return problem.message if problem else _("Another 070 of this record comes first.") * is_later
