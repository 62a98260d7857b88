"""Finding what a faulty number was meant to be: undo likely slips, and keep what reads as sound.

The search takes a number's faults from left to right. It undoes each slip that could have caused the first,
reads the results, and goes on from the likeliest of those that are less faulty, until some are sound.
A fault is *graded* when the reader knows what was meant. Its cure is then no gamble, and costs no odds.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from marcedit_cn.rules import by_eye
from marcedit_cn.rules.machinery import slips
from marcedit_cn.rules.machinery.slips import Slip
from marcedit_cn.schemes.keyboard import ORDINARY, slip_between
from marcedit_cn.schemes.reading import BOUNDARY, NEVER, Fault, Reading, pattern
from marcedit_cn.schemes.scheme import LONGEST_NUMBER, Scheme

MOST_FIXES = 3
_MOST_SLIPS = 6
_MOST_PURSUED = 2  # half-mended texts that are taken further
_REACH = 14  # characters on each side of a fault in which its cause is looked for


class Edit(NamedTuple):
    """One slip, undone."""

    slip: Slip
    fault: Fault  # which it answers; its span is in `before`
    before: str  # the text with the slip, and with any earlier edits made
    after: str
    start: int  # of what it changes, in the number as it was typed
    end: int
    part: str = ""  # the name of the part that it mends


class Mending(NamedTuple):
    """A text that the number may have been meant to be, and the edits that lead to it."""

    reading: Reading
    edits: tuple[Edit, ...]
    odds: float

    @property
    def likelihood(self) -> float:
        """Its odds, less what is unusual or still faulty in its form."""
        return self.odds * by_eye.RARER_FORM ** (self.reading.rarity + self.kinds_of_fault)

    @property
    def kinds_of_fault(self) -> int:
        """A way of writing, such as an apostrophe at every break, is no odder for being kept throughout."""
        faults = self.reading.faults
        return len({fault.why if fault.why.grade else fault for fault in faults})

    @property
    def gambles(self) -> int:
        """How many of its edits answer a fault that the reader is unsure of."""
        return sum(not edit.fault.why.grade for edit in self.edits)

    @property
    def is_guess(self) -> bool:
        return any(edit.slip in slips.GUESSES for edit in self.edits)

    @property
    def is_of_the_eye(self) -> bool:
        """Whether a rule names each of its slips, so that no key was merely mistyped."""
        return all(edit.slip in slips.OF_THE_EYE for edit in self.edits)

    @classmethod
    def of_evidence(cls, typed: Reading, meant: Reading) -> "Mending":
        """A slip such as a dropped digit, which can be undone only by knowing what was meant."""
        fault = next(fault for fault in typed.faults if not fault.why.grade)
        edit = Edit(slips.BY_EVIDENCE, fault, typed.text, meant.text, *difference(typed.text, meant.text))
        is_ordinary = slip_between(typed.text, meant.text) in ORDINARY
        return cls(meant, (edit,), slips.BY_EVIDENCE.odds * (1 if is_ordinary else by_eye.LOOSE_SLIP))


def difference(old: str, new: str) -> tuple[int, int]:
    """The span of `old` that differs from `new`."""
    start, most = 0, min(len(old), len(new))
    while start < most and old[start] == new[start]:
        start += 1
    same = 0
    while same < most - start and old[-1 - same] == new[-1 - same]:
        same += 1
    return start, len(old) - same


def fits(old: str, new: str, may_split: bool) -> bool:
    """Whether the subfields of one text can hold the other, with one more if it `may_split`."""
    added = new.count(BOUNDARY) - old.count(BOUNDARY)
    return (added == 0 or (added == 1 and may_split)) and all(new.split(BOUNDARY))


def _undone(text: str, start: int, end: int, table: Iterable[Slip]) -> dict[str, Slip]:
    """The texts that are one slip away between two places, each with the table's first slip that gives it."""
    found: dict[str, Slip] = {}
    for slip in table:
        # The lookahead finds those that overlap.
        for typed in pattern(f"(?=({slip.find}))").finditer(text, start):
            if typed.start() > end:
                break
            for meant in slip.undo(typed[1]):
                if meant != typed[1]:
                    found.setdefault(text[: typed.start()] + meant + text[typed.end(1) :], slip)
    return found


@lru_cache
def _cures(rule: str) -> list[Slip]:
    return [slip for slip in slips.OF_THE_EYE if {rule, "*"} & set(slip.cures.split())]


def _candidates(reading: Reading, fault: Fault, mistyped_keys: bool) -> dict[str, Slip]:
    """The texts in which a slip that could have caused the fault is undone."""
    if fault.why.grade:
        return _undone(reading.text, max(fault.start - 1, 0), fault.end, _cures(fault.why.rule))
    table: tuple[Slip, ...] = slips.OF_THE_EYE
    if mistyped_keys:
        table += (*slips.OF_THE_FINGERS, slips.dropped(fault.why.words), *slips.GUESSES)
    # The reader may have stumbled only after the slip, so the part before is searched too.
    part_before = max((part.start for part in reading.parts if part.start < fault.start), default=0)
    start, end = max(part_before, fault.start - _REACH), min(fault.end, fault.start + _REACH)
    return _undone(reading.text, start, end, table)


def _count(rule: str, reading: Reading) -> int:
    return sum(fault.why.rule == rule for fault in reading.faults)


class _Search(NamedTuple):
    """The search for one number's mendings. `mendings` says what its fields are."""

    scheme: Scheme
    style: str
    typed: Reading
    tolerated: frozenset[str]
    mistyped_keys: bool
    may_split: bool

    def run(self) -> list[Mending]:
        pursued = [Mending(self.typed, (), 1.0)]
        for _depth in range(_MOST_SLIPS):
            reached = [further for mending in pursued for further in self._one_edit_further(mending)]
            reached.sort(key=lambda mending: mending.likelihood)
            if sound := [mending for mending in reached if not self._faults_to_mend(mending.reading)]:
                # Where two ways lead to one text, the likelier comes later, and is kept.
                return self._with_form_in_odds({mending.reading.text: mending for mending in sound}.values())
            pursued = reached[-_MOST_PURSUED:]
        return []

    def _faults_to_mend(self, reading: Reading) -> list[Fault]:
        return [
            fault for fault in reading.faults if not (fault.why.grade and fault.why.rule in self.tolerated)
        ]

    def _faultiness(self, reading: Reading) -> int:
        """A fault that the reader is unsure of counts double, so that trading it for a graded one gains."""
        return sum(1 if fault.why.grade else 2 for fault in self._faults_to_mend(reading))

    def _one_edit_further(self, mending: Mending) -> list[Mending]:
        fault = self._faults_to_mend(mending.reading)[0]
        found = list(self._answers_to(fault, mending))
        if not found or not fault.why.grade:
            return found
        cure = min(found, key=lambda further: (self._faultiness(further.reading), -further.likelihood))
        return [cure._replace(odds=mending.odds)]

    def _answers_to(self, fault: Fault, mending: Mending) -> Iterator[Mending]:
        before, is_first_gamble = mending.reading, not mending.gambles
        odds = mending.odds if is_first_gamble else mending.odds * by_eye.ANOTHER_SLIP
        for text, slip in _candidates(before, fault, self.mistyped_keys and is_first_gamble).items():
            after = self.scheme.read_afresh(text, self.style)
            if self._is_progress(fault, slip, before, after) and self._may_be_offered(after):
                edit = self._edit(fault, slip, before, after)
                # One key is not mistyped twice, though a Cutter that is mended may then lack its period.
                only_adds = fault.why.grade and edit.start == edit.end
                if only_adds or not any(
                    earlier.start == edit.start < earlier.end for earlier in mending.edits
                ):
                    yield Mending(after, (*mending.edits, edit), odds * slip.odds)

    def _is_progress(self, fault: Fault, slip: Slip, before: Reading, after: Reading) -> bool:
        gain, rule = self._faultiness(before) - self._faultiness(after), fault.why.rule
        if gain < 0:
            return False
        if _count(rule, after) < _count(rule, before):
            return gain > 0 or bool(fault.why.grade)  # a sure cure may uncover another fault
        # The rule still finds a fault. It is no cure that the fault has become one that is tolerated.
        return gain > 0 and (rule not in self.tolerated or "*" in slip.cures)

    def _may_be_offered(self, reading: Reading) -> bool:
        is_far_fetched = reading.rarity - self.typed.rarity >= NEVER
        doubles_a_period = reading.text.count("..") > self.typed.text.count("..")
        return (
            not is_far_fetched
            and not doubles_a_period
            and fits(self.typed.text, reading.text, self.may_split)
        )

    def _edit(self, fault: Fault, slip: Slip, before: Reading, after: Reading) -> Edit:
        start, end = difference(before.text, after.text)
        part = next((part.name for part in after.parts if part.end > start), "")
        added = len(before.text) - len(self.typed.text)  # by the earlier edits, which lie to the left
        return Edit(slip, fault, before.text, after.text, max(start - added, 0), max(end - added, 0), part)

    def _with_form_in_odds(self, sound: Iterable[Mending]) -> list[Mending]:
        """A mending loses odds by an unusual form, but not for what none of them can help."""
        sound = list(sound)
        least_rarity = min(self.typed.rarity, *(mending.reading.rarity for mending in sound))
        fewest_faults = min(mending.kinds_of_fault for mending in sound)
        unavoidable = by_eye.RARER_FORM ** (least_rarity + fewest_faults)
        return [mending._replace(odds=mending.likelihood / unavoidable) for mending in sound]


@lru_cache(maxsize=1024)
def mendings(
    scheme: Scheme, style: str, text: str, tolerated: frozenset[str], mistyped_keys: bool, may_split: bool
) -> list[Mending]:
    """The sound texts that are the fewest slips away.

    Graded faults of the `tolerated` rules may remain. Slips of the eye are always tried, and those of the
    fingers with `mistyped_keys`. If the number `may_split`, a mending may move its end to a new subfield.
    """
    if len(text) > LONGEST_NUMBER:
        return []
    return _Search(scheme, style, scheme.read(text, style), tolerated, mistyped_keys, may_split).run()


def offered(found: Iterable[Mending]) -> list[Mending]:
    """The likeliest few, or none if too many are as likely: no fix is better than a guess."""
    ranked = sorted(found, key=lambda mending: (-mending.odds, mending.reading.text))
    if ranked and not ranked[0].gambles:
        return ranked[:1]
    if not (known := [mending for mending in ranked if not mending.is_guess]):
        return []
    # Of those that are equally likely, all are offered or none.
    first_left_out = known[MOST_FIXES].odds if len(known) > MOST_FIXES else 0
    least = max(known[0].odds * by_eye.RUNNER_UP, first_left_out)
    best = [mending for mending in known if mending.odds > least]
    all_odds = by_eye.UNKNOWN_CAUSE + sum(mending.odds for mending in ranked)
    return best if sum(mending.odds for mending in best) >= by_eye.CONFIDENCE * all_odds else []
