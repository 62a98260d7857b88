"""Running every family of rules over one record."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.numbers import numbers_in
from marcedit_cn.profiles.profile import Profile, chosen_severity
from marcedit_cn.rules.evidence import ranking, shared_numbers, weighing
from marcedit_cn.rules.families import (
    local_fields,
    number_form,
    number_subfields,
    structure,
    undivided,
    values,
)
from marcedit_cn.rules.families import record as whole_record
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.field_rules import FieldRules, rules_for
from marcedit_cn.rules.machinery.file_facts import FileFacts
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import HINT, Finding
from marcedit_cn.schemes.portions import fold

_MOST_COMPARED = 12  # however many copies a record has, each is weighed against only a few numbers


class _ReadField(NamedTuple):
    field: Field
    field_rules: FieldRules
    findings: list[Finding]  # on all but its numbers
    numbers: list[FieldNumber]  # its own, and then any alternatives
    shelf_mark: str = ""  # that of a copy whose scheme is not known


@lru_cache(maxsize=4096)
def _has_sound_structure(field_rules: FieldRules, full: bool, hints: bool) -> bool:
    found = structure.check_structure(field_rules.model, field_rules.definition, field_rules.usage, full)
    severities = {field_rules.severity(each.rule, each.shape) or each.severity for each in found}
    return severities <= ({"off"} if hints else {"off", HINT})


class RecordCheck:
    """Reads all the fields first, since each number is judged against the others."""

    def __init__(self, record: Record, profile: Profile, facts: FileFacts, rules_off: frozenset[str]) -> None:
        self.record, self.profile, self._facts, self._rules_off = record, profile, facts, rules_off
        self._full = profile.is_full(record.leader)
        self._fields = {at: self._read(at, record.field(at)) for at in record.positions(profile.tags)}
        numbers, unread = list[FieldNumber](), dict[str, str]()
        for each in self._fields.values():
            if each.numbers and each.numbers[0].is_legible and each.field_rules.usage.role != "item":
                numbers.append(each.numbers[0])
            elif each.shelf_mark and len(unread) < _MOST_COMPARED:
                unread[fold(each.shelf_mark)] = each.field.tag
        self.context = Context(record, profile.kind, facts, numbers[:_MOST_COMPARED], unread)

    def number_at(self, position: int) -> FieldNumber | None:
        return next(iter(self._fields[position].numbers), None)

    def is_weighed(self, number: FieldNumber) -> bool:
        """Whether it is a number of the very book that the record describes."""
        return number.usage.role in ("call", "location", "item") and self.profile.kind.endswith("bib")

    def findings(self, hints: bool) -> Iterator[tuple[int | None, list[Finding]]]:
        """Those of the record as a whole, and then of each field that has any. No fix is vetted yet."""
        of_record: defaultdict[int | None, list[Finding]] = defaultdict(list)
        fields = {position: read.field for position, read in self._fields.items()}
        for position, finding in whole_record.check_record(self.record, self.profile, fields):
            of_record[position].append(finding)
        if None in of_record:
            severity = partial(chosen_severity, self.profile.overrides, marc=Field(""))
            graded = ((each, severity(each.rule, shape=each.shape)) for each in of_record[None])
            yield None, self._wanted(graded, hints)
        for position, read in self._fields.items():
            if found := self._check_field(position, read, hints, of_record.get(position, [])):
                yield position, found

    def findings_with(self, position: int, field: Field, hints: bool) -> list[Finding]:
        """What another field would be found to have, in the place of one of the record's."""
        return self._check_field(position, self._read(position, field), hints, [])

    def _read(self, position: int, field: Field, strict: frozenset[str] = frozenset()) -> _ReadField:
        scheme = self._facts.local_schemes.get(field.tag, "")
        field_rules = rules_for(field, self.profile.fields[field.tag], scheme, strict)
        findings, tidy, origins = values.check_values(field, field_rules, self._full)
        if not tidy:
            return _ReadField(field, field_rules, findings, [])
        if field_rules.is_linked:
            findings += whole_record.check_link(self.record, tidy)
        # An empty subfield, which is always a finding, holds no part of a number.
        places = (
            [each.subfields for each in numbers_in(tidy, field_rules.usage)]
            if findings
            else field_rules.numbers
        )
        if field_rules.scheme:
            numbers = [FieldNumber(position, tidy, field_rules, each, origins) for each in places]
            return _ReadField(field, field_rules, findings, numbers)
        mark = (
            [tidy.subfields[at].value for at in places[0]]
            if places and field_rules.usage.role == "location"
            else []
        )
        return _ReadField(field, field_rules, findings, [], " ".join(mark))

    def _check_field(
        self, position: int, read: _ReadField, hints: bool, more: list[Finding]
    ) -> list[Finding]:
        if read.numbers and (strict := local_fields.strict_rules(read.numbers[0], self.context)):
            read = self._read(position, read.field, strict)
        field_rules = read.field_rules
        found: list[Finding] = []
        if not _has_sound_structure(field_rules, self._full, hints):
            found += structure.check_structure(
                read.field, field_rules.definition, field_rules.usage, self._full
            )
        found += read.findings
        if read.numbers:
            found += self._check_numbers(read.numbers, hints)
        elif hints and read.shelf_mark:
            found += number_form.check_other_scheme(read.field, field_rules, read.shelf_mark)
        found += more
        return found and self._wanted(
            ((each, field_rules.severity(each.rule, each.shape)) for each in found), hints
        )

    def _check_numbers(self, numbers: list[FieldNumber], hints: bool) -> Iterator[Finding]:
        """Evidence bears on a field's own number, and not on its alternatives."""
        own, context = numbers[0], self.context
        misplaced = number_subfields.check_subfields(numbers)
        if misplaced:
            yield misplaced
        if not own.text:
            return
        if whole := undivided.check_undivided(own, context):
            yield whole
            if whole.is_problem:
                return  # any other fault comes of reading two numbers as one
        if own.reading.faults:
            rank = partial(ranking.rank, own, context) if context.kind.endswith("bib") else list
            yield from number_form.check_form(own, context, hints, rank)
        for other in () if misplaced else number_subfields.alternatives(numbers):
            if other.reading.faults and other.text:
                yield from number_form.check_form(other, context, hints, list)
        if self.is_weighed(own) and own.is_legible:
            yield from weighing.check_evidence(own, context, hints)
        if context.facts.clashes:
            yield from shared_numbers.check_shared(own, context)

    def _wanted(self, graded: Iterator[tuple[Finding, str]], hints: bool) -> list[Finding]:
        """Takes each finding with the severity that the profile gives it, if any."""
        findings = (each._replace(severity=severity) if severity else each for each, severity in graded)
        return [
            each
            for each in findings
            if each.severity != "off" and (hints or each.is_problem) and each.rule not in self._rules_off
        ]
