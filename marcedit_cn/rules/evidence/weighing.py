"""Hearing the witnesses: which near miss of a number do they bear out, and is that enough to say so?

Evidence is counted in points. A near miss has those of the witnesses that agree with it, less those of the
witnesses that agree with the number as it stands, and a little more if the slip is hard to make on purpose.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from marcedit_cn.i18n import _, counted
from marcedit_cn.rules.evidence import cutters, dates, siblings, subjects, twins, volumes, words
from marcedit_cn.rules.evidence.telling import how_telling
from marcedit_cn.rules.evidence.witness import Case, Source, Trial, Witness
from marcedit_cn.rules.mending import MOST_FIXES, Mending, difference
from marcedit_cn.rules.place import NumberPlace
from marcedit_cn.rules.registry import HINT, RULES, WARNING, Finding
from marcedit_cn.schemes import keyboard
from marcedit_cn.schemes.reading import NEVER, display, pattern
from marcedit_cn.schemes.slots import Values, counted_places, fold

_OTHER_NUMBERS: tuple[Source, ...] = (twins, siblings)
# The sources in a record's description: the parts that each can doubt, and the others that it speaks of.
_DESCRIPTION: dict[Source, tuple[set[str], set[str]]] = {
    dates: ({"date"}, set()),
    volumes: ({"volume"}, set()),
    cutters: ({"cutter"}, {"mark"}),
    words: ({"volume", "other"}, set()),
    subjects: ({"letters"}, {"prefix"}),
}
_FOR_A_WARNING, _FOR_A_HINT, _FOR_A_FIX = 3, 2, 1.5
_ODDS_OF_A_POINT = 3


class NearMiss(NamedTuple):
    values: Values
    points: float
    witness: Witness  # the weightiest for it


def _towards(text: str, places: list[int], start: int, expected: str) -> Iterator[str]:
    """The texts in which one slip is undone, at the first place after `start` that is not as expected.

    `places` are those of the characters that count, and then the end twice.
    """
    first, same = bisect_left(places, start), 0
    while same < len(expected) and text.startswith(expected[same], places[first + same]):
        same += 1
    at, after, wanted = places[first + same], places[first + same + 1], expected[same : same + 1]
    if not all(char in text[at:] for char in expected[same + 1 :]):
        return  # more than one slip away
    yield text[:at] + text[at + 1 :]
    if wanted:
        yield text[:at] + wanted + text[at + 1 :]
        yield (
            text[:at] + text[after : after + 1] + text[at + 1 : after] + text[at : at + 1] + text[after + 1 :]
        )
        for gap in range(
            places[first + same - 1] + 1 if same else start, at + 1 + (text[at : at + 1] == ".")
        ):
            yield text[:gap] + wanted + text[gap:]


def _near_misses(place: NumberPlace, mine: Values, heard: Sequence[Witness]) -> list[Values]:
    """The sound texts one slip away that some witness expects."""
    text, typed = place.text, place.reading
    found: dict[str, Values] = {}
    unsound: set[str] = set()
    lesser, folded = len(typed.faults) if place.is_legible else 0, place.folded
    places = [*counted_places(text), len(text), len(text)]
    for slot, expected in {each[1:3] for each in heard if each.says and each.expected not in mine[each.slot]}:
        half = len(expected) // 2
        if expected[: max(half - 1, 0)] not in folded and expected[half + 1 :] not in folded:
            continue  # one slip leaves one end whole
        spans = zip(mine.spans.get(slot, ()), mine[slot], strict=True)
        starts = {
            span[0]
            for span, value in spans
            if not place.is_legible or keyboard.slip_between(value, expected) or slot.startswith("first")
        }
        if not place.is_legible:  # the reader may have taken one part for another
            starts |= {
                part.start + (part.text[0] == ".")
                for part in typed.parts
                if part.name != "date" or slot == "date"
            }
        for new in {new for start in starts for new in _towards(text, places, start, expected)}:
            if (
                new in found
                or new in unsound
                or expected not in fold(new)
                or not keyboard.slip_between(text, new)
            ):
                continue
            reading = place.scheme.read_afresh(new, place.usage.style)
            faults = sum(fault.why.grade != "style" for fault in reading.faults) if reading.faults else 0
            if faults > lesser or reading.rarity - typed.rarity >= NEVER:
                unsound.add(new)
            elif expected in (theirs := Values(reading))[slot]:
                found[new] = theirs
    return [found[new] for new in sorted(found)]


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


def _hear(case: Case, place: NumberPlace, sources: Iterable[Source]) -> list[Witness]:
    return [each for source in sources for each in source.witnesses(case, place)]


def rank(case: Case, place: NumberPlace, found: Sequence[Mending]) -> list[Mending]:
    """The mendings of a faulty number, with those that only evidence can find, and its odds on each."""
    typed, known = Values(place.reading), {each.reading.text: each for each in found}
    heard = _hear(case, place, _sources(place))
    for new in _near_misses(place, typed, heard):
        text, gained = (
            new.reading.text,
            (each for each in _agreeing(new, heard) if each.expected not in typed[each.slot]),
        )
        if (text not in known or known[text].is_guess) and sum(each.points for each in gained) >= _FOR_A_FIX:
            known[text] = Mending.of_evidence(place.reading, new.reading)
    if (
        len({(each.reading.last.get("letters"), each.reading.last.get("class")) for each in known.values()})
        > 1
    ):
        heard += subjects.of_classes(case, place, [each.reading for each in known.values()])
    points = {
        text: sum(each.points for each in _agreeing(Values(one.reading), heard))
        for text, one in known.items()
    }
    base = min(sum(each.points for each in _agreeing(typed, heard)), max(points.values(), default=0))
    return [
        each._replace(odds=each.odds * _ODDS_OF_A_POINT ** (points[text] - base))
        for text, each in known.items()
    ]


def check(trials: Sequence[Trial]) -> None:
    """What the evidence has against numbers that can be read."""
    doubting: defaultdict[NumberPlace, list[Source]] = defaultdict(list)
    described = [(case, place) for case, place, _findings in trials if place.scheme.follows_record]
    for source, (parts, _others) in _DESCRIPTION.items():
        for case, place in described:
            if not parts.isdisjoint(place.last) and source.doubts(case, place):
                doubting[place].append(source)
    for case, place, _findings in trials:
        if (len(case.numbers) > 1 or case.unread or place not in case.numbers) and twins.doubts(case, place):
            doubting[place].append(twins)
        if case.clashes and siblings.doubts(case, place):
            doubting[place].append(siblings)
    for case, place, findings in trials:
        if place.scheme.follows_record and (run_in := dates.check_run_in(case, place)):
            findings.append(run_in)
        elif place in doubting:
            findings += _tried(case, place, doubting[place])


def _speaks_of(source: Source, names: set[str]) -> bool:
    return source not in _DESCRIPTION or any(parts & names for parts in _DESCRIPTION[source])


def _tried(case: Case, place: NumberPlace, doubting: list[Source]) -> list[Finding]:
    typed, doubts = Values(place.reading), _hear(case, place, doubting)
    misses: list[NearMiss] = []
    findings: list[Finding] = []
    if near := _near_misses(place, typed, doubts):
        # Only those that speak of a part in question can tell the near misses from the number.
        mine = {(part.name, part.text) for part in place.reading.parts}
        names = {
            name
            for each in near
            for name, _text in mine ^ {(part.name, part.text) for part in each.reading.parts}
        }
        others = (each for each in _sources(place) if each not in doubting and _speaks_of(each, names))
        heard = doubts + _hear(case, place, others)
        if any(each["class"] != typed["class"] for each in near):
            heard += subjects.captions(case, (each.reading for each in (typed, *near)))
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
            found = place.found(
                each.rule,
                message,
                start,
                end,
                *place.fixes(place.text[:start] + each.expected + place.text[end:]),
            )
            findings = [
                *(one for one in findings if one.rule != each.rule.id),
                found._replace(severity=each.insists),
            ]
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
        rule, message = (
            RULES["digit-for-letter"],
            f"{_('A zero stands where the letter O belongs.')} {message}",
        )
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
