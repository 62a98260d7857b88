"""A habit is not a fault: what a file does throughout is said once."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from marcedit_cn.i18n import _, number
from marcedit_cn.rules.registry import HINT, Finding

_LEAST, _ONE_IN = 20, 20  # a habit is in at least twenty fields, and in one of twenty with its tag

Kind = tuple[str, str, str]  # the tag, the rule and the shape


class Habit(NamedTuple):
    first: int  # the record that tells of it
    times: int
    fields: int  # with its tag, in the whole file


def kind_of(finding: Finding) -> Kind:
    return finding.tag or "", finding.rule, finding.shape


def kinds_in(findings: Iterable[Finding]) -> list[Kind]:
    """One for each field that has an error or a warning of the kind."""
    return [
        kind
        for kind, _at in {(kind_of(each), each.position) for each in findings if each.is_problem and each.tag}
    ]


class Tally:
    def __init__(self) -> None:
        self.fields: Counter[str] = Counter()  # by tag
        self.records: dict[Kind, Counter[int]] = {}

    def note(self, index: int, kinds: Iterable[Kind]) -> None:
        for kind in kinds:
            self.records.setdefault(kind, Counter())[index] += 1

    def forget(self, indexes: Iterable[int]) -> None:
        chosen = set(indexes)
        for records in self.records.values():
            for index in (
                chosen & records.keys()
                if len(records) > len(chosen)
                else [at for at in records if at in chosen]
            ):
                del records[index]

    def habits(self) -> dict[Kind, Habit]:
        found = {}
        for kind, records in self.records.items():
            times = records.total()
            if times >= _LEAST and times * _ONE_IN >= self.fields[kind[0]]:
                found[kind] = Habit(min(records), times, max(times, self.fields[kind[0]]))
        return found


def folded(findings: list[Finding], index: int, habits: Mapping[Kind, Habit]) -> list[Finding]:
    """A record's findings, with each habit told of on its first field and a hint on the others."""
    told, result = set(), []
    for finding in findings:
        kind = kind_of(finding)
        habit = habits.get(kind) if finding.is_problem else None
        if habit and habit.first == index and kind not in told:
            told.add(kind)
            notice = _(
                "{times} of this file's {fields} {tag}s are alike in this, so it is said once. "
                "Fix them all, or accept it as your library's practice.",
                times=number(habit.times),
                fields=number(habit.fields),
                tag=finding.tag,
            )
            finding = finding._replace(message=f"{finding.message} {notice}", times=habit.times)
        elif habit:
            finding = finding._replace(severity=HINT, times=habit.times)
        result.append(finding)
    return result
