"""Hearing the witnesses: which near miss of a number do they bear out, and is that enough to say so?

Evidence is counted in points. A near miss has those of the witnesses that agree with it, less those of the
witnesses that agree with the number as it stands, and a little more if the slip is hard to make on purpose.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from marcedit_cn.i18n import _, counted
from marcedit_cn.rules.evidence import cutters, dates, siblings, subjects, twins, volumes, words
from marcedit_cn.rules.evidence.witness import Case, Witness
from marcedit_cn.rules.mending import MOST_FIXES, Mending, difference
from marcedit_cn.rules.place import NumberPlace
from marcedit_cn.rules.registry import HINT, RULES, WARNING, Finding
from marcedit_cn.schemes import keyboard
from marcedit_cn.schemes.reading import NEVER, Reading, display, pattern
from marcedit_cn.schemes.slots import IDLE, fold, slots, values

_OTHER_NUMBERS = (twins.witnesses, siblings.witnesses)
_DESCRIPTION = (
    dates.witnesses,
    volumes.witnesses,
    cutters.witnesses,
    words.witnesses,
    subjects.witnesses,
    subjects.prefix,
)
_FOR_A_WARNING, _FOR_A_HINT = 3, 2
_ODDS_OF_A_POINT = 3
_DRIFT = 5  # more than any one shelf list can outweigh
_SLIP_POINTS = {
    keyboard.SWAPPED: 1.5,
    keyboard.DOUBLED: 1.8,
    keyboard.WRONG_KEY: -1.5,
    keyboard.EXTRA_KEY: -1.5,
}


class NearMiss(NamedTuple):
    reading: Reading
    points: float
    witness: Witness  # the weightiest for it


def _towards(text: str, start: int, expected: str) -> Iterator[str]:
    """The texts in which one slip is undone, at the first place after `start` that is not as expected."""
    idle = {at for match in IDLE.finditer(text, start) for at in range(*match.span())}
    places = [at for at in range(start, len(text)) if at not in idle] + [len(text)] * 2
    same = next((n for n, char in enumerate(expected) if text[places[n] :][:1] != char), len(expected))
    at, after, wanted = places[same], places[same + 1], expected[same : same + 1]
    yield text[:at] + text[at + 1 :]
    if wanted:
        yield text[:at] + wanted + text[at + 1 :]
        yield (
            text[:at] + text[after : after + 1] + text[at + 1 : after] + text[at : at + 1] + text[after + 1 :]
        )
        for gap in range(places[same - 1] + 1 if same else start, at + 1 + (text[at : at + 1] == ".")):
            yield text[:gap] + wanted + text[gap:]


def near_misses(place: NumberPlace, heard: Sequence[Witness]) -> dict[str, Reading]:
    """The sound texts one slip away that some witness expects."""
    text, typed, found = place.text, place.reading, {}
    spans, mine = slots(typed), values(typed)
    # In a faulty number, the reader may have taken one part for another.
    anywhere = [] if place.is_legible else [(part.start + (part.text[0] == "."), 0) for part in typed.parts]
    lesser = sum(bool(fault.why.grade) for fault in typed.faults) if place.is_legible else 0
    for slot, expected in {
        each[1:3] for each in heard if each.says and each.expected not in mine.get(each.slot, ())
    }:
        for start in {start for start, _end in spans.get(slot, []) + anywhere}:
            for new in _towards(text, start, expected):
                if new not in found and expected in fold(new) and keyboard.slip_between(text, new):
                    reading = place.scheme.read_afresh(new, place.usage.style)
                    hard = sum(fault.why.grade != "style" for fault in reading.faults)
                    if (
                        hard <= lesser
                        and reading.rarity - typed.rarity < NEVER
                        and expected in values(reading).get(slot, ())
                    ):
                        found[new] = reading
    return found


def _agreeing(reading: Reading, heard: Sequence[Witness]) -> list[Witness]:
    """One source is heard once on each slot, however many times the record repeats it."""
    held, best = values(reading), dict[tuple[str, str], Witness]()
    for each in heard:
        if each.expected in held.get(each.slot, ()):
            best[each.rule.id, each.slot] = max(
                best.get((each.rule.id, each.slot), each), each, key=lambda one: one.points
            )
    return list(best.values())


def _how_telling(old: str, new: str) -> tuple[float, float]:
    """The points that a slip adds; and those it loses if only shelf lists, which differ on purpose, speak."""
    kind, (start, end) = keyboard.slip_between(old, new), difference(old, new)
    changed = old[start:end] + new[start : end + len(new) - len(old)]
    if old.lower() == new.lower() or set(changed) == {"0", "O"}:
        return 1.2, 0
    points = _SLIP_POINTS.get(kind, 0) + (kind == keyboard.NEXT_KEY and changed.isalpha())
    if kind == keyboard.SWAPPED:
        return points, 1.5 * (changed.isdigit() and abs(int(changed[0]) - int(changed[1])) == 1)
    before, after = old[:start], old[end:]
    in_cutter = pattern(r"\d[.\s¦]*[A-Z][a-z]?\d*$").search(before)
    is_last_digit = changed.isdigit() and not after[:1].isdigit()
    # A whole number that gains or loses a digit lands far away.
    if is_last_digit and (in_cutter or len(old) == len(new) or pattern(r"\.\d*$").search(before)):
        return points, 3 if kind == keyboard.DOUBLED else _DRIFT
    if (
        changed.isalpha()
        and pattern(r"\d[A-Za-z]*$").search(before)
        and not pattern(r"[A-Za-z]*\d").match(after)
    ):
        return points, _DRIFT if kind != keyboard.DOUBLED else 0  # a work letter
    return points, 1.6 if in_cutter and changed.isdigit() and kind != keyboard.DOUBLED else 0


def _weighed(typed: Reading, reading: Reading, heard: Sequence[Witness]) -> NearMiss | None:
    points, doubt = _how_telling(typed.text, reading.text)
    before, held = _agreeing(typed, heard), values(reading)
    gained = [each for each in _agreeing(reading, heard) if each not in before]
    if not gained:
        return None
    points += sum(each.points for each in gained) - min(
        doubt, sum(each.points for each in gained if each.loose)
    )
    points -= sum(each.points for each in before if each.expected not in held.get(each.slot, ()))
    total = {each.rule: sum(other.points for other in gained if other.rule is each.rule) for each in gained}
    return NearMiss(reading, points, max(gained, key=lambda each: (total[each.rule], each.points)))


def _hear(case: Case, place: NumberPlace, thorough: bool) -> list[Witness]:
    sources = _DESCRIPTION + _OTHER_NUMBERS if place.scheme.follows_record else _OTHER_NUMBERS
    return [each for source in sources for each in source(case, place, thorough)]


def rank(case: Case, place: NumberPlace, found: Sequence[Mending]) -> list[Mending]:
    """The mendings of a faulty number, with those that only evidence can find, and its odds on each."""
    heard, known = _hear(case, place, True), {each.reading.text: each for each in found}
    for text, reading in near_misses(place, heard).items():
        if text not in known or known[text].is_guess:
            known[text] = Mending.of_evidence(place.reading, reading)
    heard += subjects.captions(case, (each.reading for each in known.values()))
    points = {text: sum(each.points for each in _agreeing(one.reading, heard)) for text, one in known.items()}
    base = min(sum(each.points for each in _agreeing(place.reading, heard)), max(points.values(), default=0))
    return [
        each._replace(odds=each.odds * _ODDS_OF_A_POINT ** (points[text] - base))
        for text, each in known.items()
    ]


def check(case: Case, place: NumberPlace) -> list[Finding]:
    """What the evidence has against a number that can be read."""
    findings = list(dates.check_run_in(case, place)) if place.scheme.follows_record else []
    doubts = [] if findings else _hear(case, place, False)
    if not doubts:
        return findings
    typed, misses = place.reading, list[NearMiss]()
    if readings := list(near_misses(place, doubts).values()):
        heard = [*_hear(case, place, True), *subjects.captions(case, (typed, *readings))]
        misses = sorted(
            filter(None, (_weighed(typed, each, heard) for each in readings)),
            key=lambda each: (-each.points, each.reading.text),
        )
    # Two places can each be wrong, and each place can have more than one reading.
    while misses and misses[0].points >= _FOR_A_HINT:
        best = misses[0]
        rivals = [
            each
            for each in misses
            if each.witness.slot == best.witness.slot or each.witness.rule is best.witness.rule
        ]
        findings.append(_finding(place, best, [each for each in rivals if each.points > best.points - 1]))
        misses = [each for each in misses if each not in rivals]
    mine, spans = values(typed), slots(typed)
    for each in doubts:
        if (
            each.insists
            and each.slot in spans
            and each.expected not in mine[each.slot]
            and all(
                one.rule != each.rule.id or (not one.is_problem and each.insists == WARNING)
                for one in findings
            )
        ):
            start, end = spans[each.slot][-1]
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


def _finding(place: NumberPlace, best: NearMiss, rivals: Sequence[NearMiss]) -> Finding:
    witness, old, new = best.witness, place.text, best.reading.text
    start, end = difference(old, new)
    mine, right = (
        next((span for span in slots(each).get(witness.slot, ()) if span[0] <= start <= span[1]), None)
        for each in (place.reading, best.reading)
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
        rule, message, *span, *place.fixes(*(each.reading.text for each in rivals[:MOST_FIXES]))
    )
    severity = WARNING if best.points >= _FOR_A_WARNING else HINT
    return finding._replace(severity=severity, shape=f"{details['mine']} {details['right']}")
