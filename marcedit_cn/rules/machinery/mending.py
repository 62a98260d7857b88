"""Finding what a faulty number was meant to be: undo likely slips, and keep what reads as sound."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from marcedit_cn.rules.machinery import slips
from marcedit_cn.rules.machinery.slips import Slip
from marcedit_cn.schemes.keyboard import ORDINARY, slip_between
from marcedit_cn.schemes.reading import BOUNDARY, NEVER, Fault, Reading, pattern
from marcedit_cn.schemes.scheme import LONGEST_NUMBER, Scheme

MOST_FIXES = 3
_MOST_SLIPS = 6
_BEAM = 2  # half-mended texts that are taken further
_REACH = 14  # characters on each side of a fault in which its cause is looked for
_ANOTHER_SLIP = 0.02  # the odds of a further slip that the reader is not sure of
UNKNOWN_CAUSE = 0.25  # the odds of a cause that is not among the candidates
_CONFIDENCE = 0.6  # the share of all the odds that the offered fixes must have


class Edit(NamedTuple):
    slip: Slip
    fault: Fault
    start: int  # of what it changes, in the number as it was typed
    end: int
    part: str  # the name of the part that it mends


class Mending(NamedTuple):
    reading: Reading
    edits: tuple[Edit, ...]
    odds: float

    @property
    def likelihood(self) -> float:
        return self.odds * 0.1 ** (self.reading.rarity + len(self.reading.faults))

    @property
    def is_guess(self) -> bool:
        return any(edit.slip in slips.GUESSES for edit in self.edits)

    @classmethod
    def of_evidence(cls, typed: Reading, reading: Reading) -> "Mending":
        """A slip such as a dropped digit, which can be undone only by knowing what was meant."""
        fault = next(fault for fault in typed.faults if not fault.why.grade)
        is_ordinary = slip_between(typed.text, reading.text) in ORDINARY
        edit = Edit(slips.BY_EVIDENCE, fault, *difference(typed.text, reading.text), "")
        return cls(reading, (edit,), slips.BY_EVIDENCE.odds * (1 if is_ordinary else 0.1))


def difference(old: str, new: str) -> tuple[int, int]:
    """The span of `old` that differs from `new`."""
    start, most = 0, min(len(old), len(new))
    while start < most and old[start] == new[start]:
        start += 1
    same = 0
    while same < most - start and old[-1 - same] == new[-1 - same]:
        same += 1
    return start, len(old) - same


def undone(text: str, start: int, end: int, table: Iterable[Slip]) -> Iterator[tuple[Slip, str]]:
    """The texts that are one slip of the table away, between two places."""
    for slip in table:
        # The lookahead finds those that overlap.
        for typed in pattern(f"(?=({slip.find}))").finditer(text, start):
            if typed.start() > end:
                break
            for meant in slip.undo(typed[1]):
                if meant != typed[1]:
                    yield slip, text[: typed.start()] + meant + text[typed.end(1) :]


@lru_cache
def _cures(rule: str) -> list[Slip]:
    return [slip for slip in slips.OF_THE_EYE if {rule, "*"} & set(slip.cures.split())]


def _candidates(reading: Reading, fault: Fault, keyed: bool) -> Iterator[tuple[Slip, str]]:
    text, why = reading.text, fault.why
    if why.grade:
        return undone(text, max(fault.start - 1, 0), fault.end, _cures(why.rule))
    # The reader may have stumbled only after the slip, so the part before is searched too.
    before = max((part.start for part in reading.parts if part.start < fault.start), default=0)
    by_fingers = (*slips.OF_THE_FINGERS, slips.dropped(why.words), *slips.GUESSES) if keyed else ()
    start, end = max(before, fault.start - _REACH), min(fault.end, fault.start + _REACH)
    return undone(text, start, end, (*slips.OF_THE_EYE, *by_fingers))


def _times(fault: Fault, reading: Reading) -> int:
    return sum(each.why.rule == fault.why.rule for each in reading.faults)


def fits(old: str, new: str, may_split: bool) -> bool:
    """Whether the subfields of one text can hold the other."""
    return 0 <= new.count(BOUNDARY) - old.count(BOUNDARY) <= may_split and all(new.split(BOUNDARY))


@lru_cache(maxsize=1024)
def mendings(
    scheme: Scheme, style: str, text: str, allowed: frozenset[str], keyed: bool, may_split: bool
) -> list[Mending]:
    """The sound texts that are the fewest slips away. Graded faults of the `allowed` rules may remain."""

    def faults_of(reading: Reading) -> list[Fault]:
        return [fault for fault in reading.faults if not (fault.why.grade and fault.why.rule in allowed)]

    def weight(reading: Reading) -> int:
        return sum([(why.rule not in allowed) if why.grade else 2 for why, _start, _end in reading.faults])

    def steps(reading: Reading, edits: tuple[Edit, ...], odds: float) -> list[Mending]:
        """The texts that one more slip undone makes less faulty."""
        fault, grown, worst = faults_of(reading)[0], len(reading.text) - len(text), weight(reading)
        is_further = any(not edit.fault.why.grade for edit in edits)
        found, seen = [], set()
        for slip, new in _candidates(reading, fault, keyed and not is_further):
            if new in seen:
                continue
            seen.add(new)
            mended = scheme.read_afresh(new, style)
            gain = worst - weight(mended)
            if gain < (not fault.why.grade) or not fits(text, new, may_split):
                continue
            is_gone = _times(fault, mended) < _times(fault, reading)
            # A sure cure may uncover another fault. Swapping a fault for its allowed twin is no cure.
            is_better = gain > 0 or is_gone
            is_cured = is_gone or fault.why.rule not in allowed or "*" in slip.cures
            if is_better and is_cured and mended.rarity - typed.rarity < NEVER:
                start, end = difference(reading.text, new)
                if any(edit.start == start - grown < edit.end for edit in edits):
                    continue  # one key is not mistyped twice
                part = next((part.name for part in mended.parts if part.end > start), "")
                edit = Edit(slip, fault, max(start - grown, 0), max(end - grown, 0), part)
                found.append(Mending(mended, (*edits, edit), odds * slip.odds * _ANOTHER_SLIP**is_further))
        if found and fault.why.grade:  # the reader knows what was meant, so this is no gamble
            return [min(found, key=lambda each: (weight(each.reading), -each.likelihood))._replace(odds=odds)]
        return found

    typed = scheme.read(text, style)
    beam = [Mending(typed, (), 1.0)]
    for _depth in range(_MOST_SLIPS if len(text) <= LONGEST_NUMBER else 0):
        reached = sorted((new for each in beam for new in steps(*each)), key=lambda each: each.likelihood)
        if sound := {each.reading.text: each for each in reached if not faults_of(each.reading)}:
            usual = min(typed.rarity, *(each.reading.rarity for each in sound.values()))
            usual += min(len(each.reading.faults) for each in sound.values())
            return [each._replace(odds=each.likelihood * 10**usual) for each in sound.values()]
        beam = reached[-_BEAM:]
    return []


def offered(found: Iterable[Mending]) -> list[Mending]:
    """The likeliest few, or none if too many are as likely: no fix is better than a guess."""
    ranked = sorted(found, key=lambda each: (-each.odds, each.reading.text))
    if ranked and all(edit.fault.why.grade for edit in ranked[0].edits):
        return ranked[:1]
    known = [each for each in ranked if not each.is_guess]
    least = max(known[0].odds / 8, *(each.odds for each in known[MOST_FIXES:]), 0) if known else 0
    best = [each for each in known if each.odds > least]  # of equals, all or none
    total = UNKNOWN_CAUSE + sum(each.odds for each in ranked)
    return best if sum(each.odds for each in best) >= _CONFIDENCE * total else []
