"""A habit is not a fault: what a file does throughout is said once."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from marcedit_cn.i18n import _, number
from marcedit_cn.rules import NUMBER_RULES, by_eye
from marcedit_cn.rules.registry import HINT, Finding

Kind = tuple[str, str, str]  # the tag, the rule and the shape


class Sighting(NamedTuple):
    """What a tally needs to know of one field's problem."""

    kind: Kind
    is_slip: bool
    unlike: str


class Habit(NamedTuple):
    first: int  # the record that tells of it
    times: int
    fields: int  # with its tag, in the whole file
    kinds: frozenset[Kind]  # one fault of a number may have several shapes
    unlike: str = ""  # if the fields hold another kind of code, the scheme that they should follow


def kind_of(finding: Finding) -> Kind:
    return finding.tag or "", finding.rule, finding.shape


def kinds_in(findings: Iterable[Finding]) -> list[Sighting]:
    """One for each field that has an error or a warning of the kind."""
    problems = {
        (kind_of(finding), finding.position): finding
        for finding in findings
        if finding.is_problem and finding.tag
    }
    return [Sighting(kind, finding.is_slip, finding.unlike) for (kind, _at), finding in problems.items()]


def kinds_with(kind: Kind, habits: Mapping[Kind, Habit]) -> frozenset[Kind]:
    """All the kinds of the habit that this one belongs to."""
    return habits[kind].kinds if kind in habits else frozenset([kind])


def is_another_code(kind: Kind, habits: Mapping[Kind, Habit]) -> bool:
    """Whether a fix would only make something else look like a call number."""
    return kind in habits and bool(habits[kind].unlike)


class Tally:
    def __init__(self) -> None:
        self.fields: Counter[str] = Counter()  # by tag
        # How many fields of each record have a kind; how many of those as a slip; how many with no fix.
        self.records: dict[Kind, Counter[int]] = {}
        self._slips: dict[Kind, Counter[int]] = {}
        self._unexplained: dict[Kind, Counter[int]] = {}
        self._schemes: dict[Kind, str] = {}

    def note(self, index: int, sightings: Iterable[Sighting]) -> None:
        for kind, is_slip, unlike in sightings:
            self.records.setdefault(kind, Counter())[index] += 1
            if is_slip:
                self._slips.setdefault(kind, Counter())[index] += 1
            if unlike:
                self._unexplained.setdefault(kind, Counter())[index] += 1
                self._schemes[kind] = unlike

    def forget(self, indexes: Iterable[int]) -> None:
        chosen = set(indexes)
        for records in (*self.records.values(), *self._slips.values(), *self._unexplained.values()):
            for index in records.keys() & chosen:
                del records[index]

    def habits(self) -> dict[Kind, Habit]:
        """The habit that each kind belongs to, if any."""
        found: dict[Kind, Habit] = {}
        for kinds, unlike in (*self._other_codes(), *self._one_fault_each()):
            if habit := self._habit([kind for kind in kinds if kind not in found], unlike):
                found |= dict.fromkeys(habit.kinds, habit)
        return found

    @staticmethod
    def _times(counts: Mapping[Kind, Counter[int]], kinds: Iterable[Kind]) -> int:
        return sum(counts[kind].total() for kind in kinds if kind in counts)

    def _other_codes(self) -> Iterator[tuple[list[Kind], str]]:
        """For each tag, the kinds of every recurring shape that fixes often fail to explain."""
        by_shape = defaultdict(list)
        for kind in self.records:
            tag, rule, shape = kind
            if shape and rule in NUMBER_RULES:
                by_shape[tag, shape].append(kind)
        by_tag: dict[str, list[Kind]] = defaultdict(list)
        for (tag, _shape), kinds in by_shape.items():
            least = max(by_eye.RECURRING_FIELDS, by_eye.UNEXPLAINED_SHARE * self._times(self.records, kinds))
            if self._times(self._unexplained, kinds) >= least:
                by_tag[tag] += kinds
        for kinds in by_tag.values():
            commonest = max(sorted(kinds), key=lambda kind: self._times(self._unexplained, [kind]))
            yield kinds, self._schemes[commonest]

    def _one_fault_each(self) -> Iterator[tuple[list[Kind], str]]:
        """Each kind alone, but for the recurring shapes of one fault in a number, which go together."""
        by_rule = defaultdict(list)
        for kind, records in self.records.items():
            tag, rule, _shape = kind
            if (
                rule in NUMBER_RULES
                and records.total() >= by_eye.RECURRING_FIELDS
                and not self._are_slips([kind])
            ):
                by_rule[tag, rule].append(kind)
            else:
                yield [kind], ""
        yield from ((kinds, "") for kinds in by_rule.values())

    def _are_slips(self, kinds: Sequence[Kind]) -> bool:
        return self._times(self._slips, kinds) * 2 > self._times(self.records, kinds)

    def _habit(self, kinds: Sequence[Kind], unlike: str) -> Habit | None:
        if self._times(self.records, kinds) < by_eye.HABIT_FIELDS:
            return None
        by_shape: defaultdict[str, Counter[int]] = defaultdict(Counter)
        for kind in kinds:
            by_shape[kind[2]] |= self.records[kind]  # one field may have its shape under two rules
        records = sum(by_shape.values(), Counter[int]())
        times, fields = records.total(), self.fields[kinds[0][0]]
        is_common = times >= max(by_eye.HABIT_FIELDS, by_eye.HABIT_SHARE * fields)
        # Any large file has hundreds of typing slips, and each needs a look of its own.
        is_numerous = times >= by_eye.HABIT_FIELDS_ANYHOW and not self._are_slips(kinds)
        if not is_common and not is_numerous:
            return None
        return Habit(min(records), times, max(times, fields), frozenset(kinds), unlike)


def _notice(habit: Habit, tag: str | None) -> str:
    counts = {"times": number(habit.times), "fields": number(habit.fields), "tag": tag}
    if habit.unlike:
        return _(
            "{times} of this file's {fields} {tag}s are not {scheme} numbers, and seem to hold another kind "
            "of code. This is reported once, with no fix. You can accept it as your library's practice.",
            scheme=_(habit.unlike),
            **counts,
        )
    return _(
        "{times} of this file's {fields} {tag}s have this fault, so it is reported once. "
        "You can fix them all, or accept it as your library's practice.",
        **counts,
    )


def _as_part_of(habit: Habit, finding: Finding) -> Finding:
    if habit.unlike and not finding.unlike:  # its message proposes a fix
        message = _("This has the same shape as other codes in the file that are not call numbers.")
        finding = finding._replace(message=message, fixes=())
    return finding._replace(times=habit.times)


def said_once(findings: list[Finding], index: int, habits: Mapping[Kind, Habit]) -> list[Finding]:
    """A record's findings, with each habit told of on its first field and a hint on the others."""
    told, result = set(), []
    for finding in findings:
        if finding.is_problem and (habit := habits.get(kind_of(finding))):
            finding = _as_part_of(habit, finding)
            if habit.first == index and habit not in told:
                told.add(habit)
                finding = finding._replace(message=f"{finding.message} {_notice(habit, finding.tag)}")
            else:
                finding = finding._replace(severity=HINT)
        result.append(finding)
    return result
