"""What the column of counts says: its headings, and under each the kinds of finding by tag and rule."""

from collections.abc import Mapping
from typing import NamedTuple

from marcedit_cn.i18n import _, later, number
from marcedit_cn.workflows.record_list.facets import OF_FINDINGS, Facet, Topic
from marcedit_cn.workflows.record_list.status import Status
from marcedit_cn.workflows.record_list.triage import KindCount, Triage

MEANINGS = {
    Topic.ALL: later("Every record of the file."),
    Topic.PROBLEMS: later("These break the standard, or are very probably wrong."),
    Topic.ELSEWHERE: later("These are outside the fields that you look after."),
    Topic.DOUBTS: later("These may well be right, but something speaks against them."),
    Topic.STYLE: later("Obsolete or unusual forms, and what this file does throughout. None is a problem."),
    Topic.UNFINISHED: later(
        "Text typed in the Record pane that is not a field yet, and so would not be saved."
    ),
    Topic.COPIES: later("Records in which a number was changed, and its copies still have the old one."),
    Topic.UNNUMBERED: later("Records that lack a number."),
    Topic.NOT_READY: later("Records that have no number of ours, or one that stops at its class."),
    Topic.EDITED: later("Records that you have changed, and have not yet handed over."),
}
_ALWAYS_SHOWN = (Topic.ALL, Topic.PROBLEMS, Topic.EDITED)


class Count(NamedTuple):
    facet: Facet
    number: int
    severity: str = ""
    fixable: bool = False
    throughout: int = 0  # if it stands for a habit, how many fields have that

    @property
    def name(self) -> str:
        """A habit counts as one problem, so its name says how many fields there are."""
        if self.throughout > self.number and self.facet.topic is not Topic.STYLE:
            return _("{name} (in {count} fields)", name=self.facet.name, count=number(self.throughout))
        return self.facet.name


def _kinds(triage: Triage, heading: Facet) -> list[KindCount]:
    return [each for each in triage.kinds if heading.counts(each.grade, each.tag, each.rule)]


def safe_fixes(triage: Triage, fields: frozenset[str]) -> int:
    return sum(each.safe for each in _kinds(triage, Facet(Topic.PROBLEMS, fields)))


def _throughout(triage: Triage, kind: KindCount) -> int:
    return sum(each.habitual for each in triage.kinds if (each.tag, each.rule) == (kind.tag, kind.rule))


def habits_in_words(triage: Triage, fields: frozenset[str]) -> list[str]:
    """Those that are among the problems of some fields."""
    counts = kinds_under(triage, Facet(Topic.PROBLEMS, fields), Facet())
    return [f"{count.facet.tag} {count.name}" for count in counts if count.throughout]


def headings(triage: Triage, records: Mapping[Topic, int], chosen: Facet) -> list[Count]:
    """`records` has the counts that the file's index does not know. Most empty headings are left out."""
    numbers = {Topic.UNNUMBERED: triage.unnumbered, Topic.NOT_READY: triage.not_ready, **records}
    for topic in OF_FINDINGS:
        numbers[topic] = sum(each.findings for each in _kinds(triage, Facet(topic, chosen.fields)))
    return [
        Count(Facet(topic, chosen.fields), numbers[topic])
        for topic in Topic
        if numbers[topic] or topic in (*_ALWAYS_SHOWN, chosen.topic)
    ]


def kinds_under(triage: Triage, heading: Facet, chosen: Facet) -> list[Count]:
    """The kind that is chosen stays when its last finding has been mended."""
    counts = [
        Count(
            heading._replace(tag=each.tag, rule=each.rule),
            each.findings,
            Status(each.status).name.lower(),
            bool(each.fixable),
            _throughout(triage, each) if each.habitual else 0,
        )
        for each in _kinds(triage, heading)
    ]
    is_gone = chosen.rule and chosen.topic is heading.topic and all(each.facet != chosen for each in counts)
    return [*counts, Count(chosen, 0)] if is_gone else counts
