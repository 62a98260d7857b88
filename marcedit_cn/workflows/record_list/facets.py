"""The sets of records that triage counts. Each is at once a count, a filter and the scope of a batch."""

from enum import StrEnum
from typing import NamedTuple

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.entries import Entry, leading_entry
from marcedit_cn.profiles.numbers import shelved
from marcedit_cn.profiles.profile import Profile
from marcedit_cn.rules import RULES
from marcedit_cn.rules.registry import Finding


class Topic(StrEnum):
    """In the order of the column. The values are stored in tasks."""

    ALL = "all"
    PROBLEMS = "problems"
    ELSEWHERE = "other-fields"  # the problems outside the user's own fields
    DOUBTS = "doubts"
    STYLE = "style"
    UNFINISHED = "unfinished"
    COPIES = "copies"
    UNNUMBERED = "no-number"
    NOT_READY = "not-ready"
    EDITED = "edited"


_NAMES = {
    Topic.ALL: later("All records"),
    Topic.PROBLEMS: later("Problems"),
    Topic.ELSEWHERE: later("Problems in other fields"),
    Topic.DOUBTS: later("Worth a look"),
    Topic.STYLE: later("Style and local practice"),
    Topic.UNFINISHED: later("Unfinished text"),
    Topic.COPIES: later("Copies to update"),
    Topic.UNNUMBERED: later("No call number"),
    Topic.NOT_READY: later("Not ready to shelve"),
    Topic.EDITED: later("Edited records"),
}
OF_FINDINGS = (Topic.PROBLEMS, Topic.DOUBTS, Topic.STYLE, Topic.ELSEWHERE)
OF_THE_SITTING = (Topic.EDITED, Topic.COPIES, Topic.UNFINISHED)  # they mean nothing in another file


def grade_of(finding: Finding) -> Topic:
    if finding.is_problem:
        return Topic.PROBLEMS
    return Topic.DOUBTS if finding.is_doubtful and not finding.times else Topic.STYLE


class Facet(NamedTuple):
    topic: Topic = Topic.ALL
    fields: frozenset[str] = frozenset()  # the tags that the user looks after; none means all
    tag: str = ""  # with `rule`, one kind of finding; empty for the record as a whole
    rule: str = ""

    @property
    def name(self) -> str:
        """Less the tag of a kind of finding."""
        if self.rule:
            return _(RULES[self.rule].title)
        if self.topic is Topic.UNNUMBERED and self.fields:
            *some, last = sorted(self.fields)
            return _("No {tag}", tag=_("{some} or {last}", some=", ".join(some), last=last) if some else last)
        return _(_NAMES[self.topic])

    @property
    def full_name(self) -> str:
        tags = (
            [self.tag]
            if self.rule
            else []
            if self.topic in (Topic.ELSEWHERE, Topic.UNNUMBERED, Topic.NOT_READY)
            else self.fields
        )
        return f"{self.name} ({', '.join(sorted(tags))})" if any(tags) else self.name

    @property
    def lacking(self) -> str:
        """The one tag that its records lack, if that is what it counts."""
        return min(self.fields) if self.topic is Topic.UNNUMBERED and len(self.fields) == 1 else ""

    def counts(self, grade: str, tag: str, rule: str) -> bool:
        """Whether findings of this kind are among those that it stands for."""
        is_mine = not self.fields or tag in self.fields
        if self.topic is Topic.ELSEWHERE:
            fits = grade == Topic.PROBLEMS and not is_mine
        else:
            fits = grade == self.topic and is_mine
        return fits and (not self.rule or (tag, rule) == (self.tag, self.rule))

    def covers(self, finding: Finding) -> bool:
        return self.counts(grade_of(finding), finding.tag or "", finding.rule)

    @property
    def stops(self) -> "Facet":
        """The findings that are walked and reviewed while its records are listed."""
        return self if self.topic in OF_FINDINGS else Facet(Topic.PROBLEMS, self.fields)


def shown_entry(record: Record, profile: Profile, fields: frozenset[str]) -> Entry | None:
    """The number that stands for a record: one of the user's own fields, if it has any."""
    lead = leading_entry(record, profile)
    if lead and lead.field.tag in fields:
        return lead
    for at in record.positions(fields & profile.fields.keys()) if fields else ():
        definition = profile.fields[(field := record.field(at)).tag]
        if (number := shelved(field, definition)).text:
            return Entry(at, field, definition.usage(field).role, number)
    return lead
