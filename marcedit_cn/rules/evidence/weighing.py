"""Hearing the witnesses: which near miss of a number do they bear out, and is that enough to say so?

Evidence is counted in points. A near miss has those of the witnesses that agree with it, less those of the
witnesses that agree with the number as it stands, and a little more if the slip is hard to make on purpose.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from marcedit_cn.i18n import _, counted
from marcedit_cn.rules.evidence import cutters, dates, siblings, subjects, volumes, words
from marcedit_cn.rules.evidence import other_numbers as twins
from marcedit_cn.rules.evidence.near_misses import near_misses
from marcedit_cn.rules.evidence.telling import how_telling
from marcedit_cn.rules.evidence.witness import Source, Witness
from marcedit_cn.rules.machinery.mending import MOST_FIXES, Mending, difference
from marcedit_cn.rules.machinery.number import NumberPlace
from marcedit_cn.rules.registry import HINT, RULES, WARNING, Finding
from marcedit_cn.schemes.reading import display, pattern
from marcedit_cn.schemes.slots import Values

_OTHER_NUMBERS: tuple[Source, ...] = (twins, siblings)
# The sources in a record's description, with the parts that each speaks of.
_DESCRIPTION: dict[Source, set[str]] = {
    dates: {"date"},
    volumes: {"volume"},
    cutters: {"cutter", "mark"},
    words: {"volume", "other"},
    subjects: {"letters"},
}
_FOR_A_WARNING, _FOR_A_HINT, _FOR_A_FIX = 3, 2, 1.5
_ODDS_OF_A_POINT = 3


class NearMiss(NamedTuple):
    values: Values
    points: float
    witness: Witness  # the weightiest for it


def _agreeing(values: Values, heard: Sequence[Witness]) -> list[Witness]:
    """One source is heard once on each slot, however many times the record repeats it."""
    best: dict[tuple[str, str], Witness] = {}
    for each in heard:
        if (
            each.expected in values[each.slot]
            and best.setdefault((each.rule.id, each.slot), each).points < each.points
        ):
            best[each.rule.id, each.slot] = each
    return list(best.values())


def _weighed(typed: Values, new: Values, heard: Sequence[Witness]) -> NearMiss | None:
    points, doubt = how_telling(typed.reading.text, new.reading.text)
    before = _agreeing(typed, heard)
    gained = [each for each in _agreeing(new, heard) if each.expected not in typed[each.slot]]
    if not gained:
        return None
    points += sum(each.points for each in gained) - min(
        doubt, sum(each.points for each in gained if each.loose)
    )
    points -= sum(each.points for each in before if each.expected not in new[each.slot])
    total = {each.rule: sum(other.points for other in gained if other.rule is each.rule) for each in gained}
    return NearMiss(new, points, max(gained, key=lambda each: (total[each.rule], each.points)))


def _sources(place: NumberPlace) -> tuple[Source, ...]:
    return (*_DESCRIPTION, *_OTHER_NUMBERS) if place.scheme.follows_record else _OTHER_NUMBERS


def _hear(place: NumberPlace, sources: Iterable[Source]) -> list[Witness]:
    return [each for source in sources for each in source.witnesses(place)]


def rank(place: NumberPlace, found: Sequence[Mending]) -> list[Mending]:
    """The mendings of a faulty number, with those that only evidence can find, and its odds on each."""
    typed, known = Values(place.reading), {each.reading.text: each for each in found}
    heard = _hear(place, _sources(place))
    for new in near_misses(place, typed, heard):
        text = new.reading.text
        gained = (each for each in _agreeing(new, heard) if each.expected not in typed[each.slot])
        if (text not in known or known[text].is_guess) and sum(each.points for each in gained) >= _FOR_A_FIX:
            known[text] = Mending.of_evidence(place.reading, new.reading)
    readings = [each.reading for each in known.values()]
    if len({(each.last.get("letters"), each.last.get("class")) for each in readings}) > 1:
        heard += subjects.of_classes(place, readings)
    points = {
        text: sum(each.points for each in _agreeing(Values(one.reading), heard))
        for text, one in known.items()
    }
    base = min(sum(each.points for each in _agreeing(typed, heard)), max(points.values(), default=0))
    return [
        each._replace(odds=each.odds * _ODDS_OF_A_POINT ** (points[text] - base))
        for text, each in known.items()
    ]


def check(places: Sequence[NumberPlace]) -> None:
    """Note what the evidence has against numbers that can be read."""
    doubting: defaultdict[NumberPlace, dict[Source, None]] = defaultdict(dict)
    described = [place for place in places if place.scheme.follows_record]
    for source, parts in _DESCRIPTION.items():
        for part in parts:
            for place in filter(source.doubts, [place for place in described if part in place.last]):
                doubting[place][source] = None
    for place in filter(twins.doubts, places):
        doubting[place][twins] = None
    for place in filter(siblings.doubts, [place for place in places if place.case.clashes]):
        doubting[place][siblings] = None
    for place, finding in dates.run_in(described):
        place.note([finding])
        doubting.pop(place, None)
    for place, sources in doubting.items():
        place.note(_tried(place, list(sources)))


def _concerned(place: NumberPlace, near: Sequence[Values]) -> list[Source]:
    """The sources that can tell a number from its near misses."""
    mine = {(part.name, part.text) for part in place.reading.parts}
    differing = (mine ^ {(part.name, part.text) for part in each.reading.parts} for each in near)
    names = {name for parts in differing for name, _text in parts}
    return [each for each in _sources(place) if each not in _DESCRIPTION or _DESCRIPTION[each] & names]


def _tried(place: NumberPlace, doubting: list[Source]) -> list[Finding]:
    typed, doubts = Values(place.reading), _hear(place, doubting)
    misses: list[NearMiss] = []
    findings: list[Finding] = []
    if near := near_misses(place, typed, doubts):
        heard = doubts + _hear(place, (each for each in _concerned(place, near) if each not in doubting))
        if any(each["class"] != typed["class"] for each in near):
            heard += subjects.captions(place.record, (each.reading for each in (typed, *near)))
        misses = sorted(
            filter(None, (_weighed(typed, each, heard) for each in near)), key=lambda each: -each.points
        )
    # Two places can each be wrong, and each place can have more than one reading.
    while misses and misses[0].points >= _FOR_A_HINT:
        best = misses[0]
        rivals = [
            each
            for each in misses
            if each.witness.slot == best.witness.slot or each.witness.rule is best.witness.rule
        ]
        findings.append(
            _finding(place, typed, best, [each for each in rivals if each.points > best.points - 1])
        )
        misses = [each for each in misses if each not in rivals]
    for each in doubts:
        if (
            each.insists
            and typed[each.slot]
            and each.expected not in typed[each.slot]
            and all(
                one.rule != each.rule.id or (not one.is_problem and each.insists == WARNING)
                for one in findings
            )
        ):
            start, end = typed.spans[each.slot][-1]
            message = _(each.says, mine=place.text[start:end], right=each.expected, **each.details)
            fixes = place.fixes(place.text[:start] + each.expected + place.text[end:])
            found = place.found(each.rule, message, start, end, *fixes)
            findings = [one for one in findings if one.rule != each.rule.id]
            findings.append(found._replace(severity=each.insists))
    return findings


def _word(text: str, at: int) -> tuple[int, int]:
    words = [word.span() for word in pattern(r"[^\s¦]+").finditer(text)]
    return next((span for span in words if span[1] >= at), words[-1])


def _finding(place: NumberPlace, typed: Values, best: NearMiss, rivals: Sequence[NearMiss]) -> Finding:
    witness, old, new = best.witness, place.text, best.values.reading.text
    start, end = difference(old, new)
    mine, right = (
        next((span for span in each.spans.get(witness.slot, ()) if span[0] <= start <= span[1]), None)
        for each in (typed, best.values)
    )
    if not mine or not right or witness.slot in ("stem", "core", "whole", "rest"):
        mine, right = _word(old, start), _word(new, start)
    rule, details = witness.rule, {"mine": display(old[slice(*mine)]), "right": display(new[slice(*right)])}
    message = _(witness.says, **{name: text.strip("()") for name, text in details.items()}, **witness.details)
    if old[start:end] + new[start:end] == "0O":
        rule = RULES["digit-for-letter"]
        message = f"{_('A zero stands where the letter O belongs.')} {message}"
    elif rule is siblings.SIBLING and old.lower() == new.lower():
        rule = siblings.SIBLING_CASE
    if listed := witness.details.get("listed"):
        assert isinstance(listed, int)
        message += " " + counted("{n} is in the library's list.", "{n} are in the library's list.", listed)
    span = mine if rule.unfinished else (start, end)
    finding = place.found(
        rule, message, *span, *place.fixes(*(each.values.reading.text for each in rivals[:MOST_FIXES]))
    )
    severity = WARNING if best.points >= _FOR_A_WARNING else HINT
    return finding._replace(severity=severity, shape=f"{details['mine']} {details['right']}")
