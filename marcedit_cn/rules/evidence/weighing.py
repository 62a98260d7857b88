"""Hearing the witnesses: which near miss of a number do they bear out, and is that enough to say so?"""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from marcedit_cn.i18n import _, counted
from marcedit_cn.rules.evidence import cutters, dates, other_numbers, siblings, subjects, volumes, words
from marcedit_cn.rules.evidence.near_misses import (
    NearMiss,
    clues_to,
    expected_readings,
    looks_alike,
    slip_name,
)
from marcedit_cn.rules.evidence.weights import Question, weigh
from marcedit_cn.rules.evidence.witness import Source, Witness
from marcedit_cn.rules.families.number_rules import DIGIT_FOR_LETTER
from marcedit_cn.rules.machinery import slips
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.mending import MOST_FIXES, Mending, difference
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import HINT, WARNING, Finding
from marcedit_cn.schemes.nal import ZERO
from marcedit_cn.schemes.reading import display, pattern
from marcedit_cn.schemes.slots import Slot, Slots

_ABLE_TO_WARN: tuple[Source, ...] = (dates, volumes, words, subjects, other_numbers, siblings)
SOURCES = (*_ABLE_TO_WARN, cutters)
NAMING_RULES = (cutters.CUTTER, subjects.SUBJECT, other_numbers.OTHER_NUMBER, siblings.SIBLING)

# The odds that a number holds a slip, well formed or not. These two are assumed; all else is counted.
ODDS_IN_COPY, ODDS_IN_TYPING = 1 / 100, 1 / 10
# The least odds that are reported. Most warnings are far above theirs, so that nine in ten are right.
FOR_A_WARNING, FOR_A_HINT = 3 / 1, 1 / 4
_CLEARLY = 5  # how many times likelier one explanation must be than another to put it aside


class _Suspicion(NamedTuple):
    likelihood: float  # how many times commoner its clues are on slipped numbers than on sound ones
    miss: NearMiss

    @property
    def witness(self) -> Witness:
        """The weightiest that has something to say."""
        supporters = self.miss.supporters

        def worth(witness: Witness) -> tuple[float, float]:
            allies = {f"for: {each.clue}" for each in supporters if each.rule is witness.rule}
            return weigh(Question.SLIP, allies), weigh(Question.SLIP, [f"for: {witness.clue}"])

        return max((each for each in supporters if each.says), key=worth)


def _hear(number: FieldNumber, context: Context, sources: Sequence[Source]) -> list[Witness]:
    return [witness for source in sources for witness in source.witnesses(number, context)]


def objecting_to(number: FieldNumber, context: Context, even_cutters: bool = True) -> list[Source]:
    """The Cutter table cannot warn alone, and leaving it out saves a twelfth of a check's time."""
    objecting = [source for source in _ABLE_TO_WARN if source.may_object(number, context)]
    return (
        [*objecting, cutters]
        if (objecting or even_cutters) and cutters.may_object(number, context)
        else objecting
    )


def near_misses(number: FieldNumber, context: Context, objecting: Sequence[Source]) -> list[NearMiss]:
    """Those of a number that can be read. Only a source that objects may suggest one, but all are heard."""
    typed, heard = number.slots, _hear(number, context, objecting)
    if not (near := list(expected_readings(number, typed, heard))):
        return []
    heard += _hear(number, context, [source for source in SOURCES if source not in objecting])
    if any(each[Slot.CLASS] != typed[Slot.CLASS] for each in near):
        heard += subjects.captions(context.record, (typed, *near))
    return [clues_to(typed, each, heard) for each in near]


def _suspicions(number: FieldNumber, context: Context, objecting: Sequence[Source]) -> list[_Suspicion]:
    weighed = (
        _Suspicion(_likelihood(number, miss), miss) for miss in near_misses(number, context, objecting)
    )
    return sorted(weighed, key=lambda each: -each.likelihood)


def _likelihood(number: FieldNumber, miss: NearMiss) -> float:
    """No one sets a number apart from its record or its siblings by case or a look-alike alone."""
    is_borne_out = any(each.says and not each.speaker for each in miss.supporters) and not miss.opponents
    if is_borne_out and looks_alike(number.text, miss.text):
        return inf
    return weigh(Question.SLIP, miss.clues)


def check_evidence(number: FieldNumber, context: Context, hints: bool) -> list[Finding]:
    """What the evidence has against a number that can be read."""
    if run_in := dates.run_in(number, context):
        return [run_in]
    if not (objecting := objecting_to(number, context, hints or context.is_typed(number))):
        return []
    findings = list(_likely_slips(number, context, _suspicions(number, context, objecting)))
    # A date or a volume can be plainly other than the record's, though no slip explains it.
    contradictions = (
        source.contradiction(number, context) for source in (dates, volumes) if source in objecting
    )
    for plain in filter(None, contradictions):
        rivals = [each for each in findings if each.subfield == plain.subfield and _overlap(each, plain)]
        if not rivals or (plain.is_problem and not any(each.is_problem for each in rivals)):
            findings = [*(each for each in findings if each not in rivals), plain]
    return findings


def _overlap(first: Finding, second: Finding) -> bool:
    assert first.span and second.span
    return first.span[0] <= second.span[1] and second.span[0] <= first.span[1]


def _likely_slips(number: FieldNumber, context: Context, suspicions: list[_Suspicion]) -> Iterator[Finding]:
    """Two places can each be wrong, and each can have more than one explanation."""
    prior = ODDS_IN_TYPING if suspicions and context.is_typed(number) else ODDS_IN_COPY
    while suspicions and suspicions[0].likelihood * prior >= FOR_A_HINT:
        best, witness = suspicions[0], suspicions[0].witness
        rivals = [
            each
            for each in suspicions
            if each.witness.slot is witness.slot or each.witness.rule is witness.rule
        ]
        suspicions = [each for each in suspicions if each not in rivals]
        odds = prior * sum(each.likelihood for each in rivals)
        counter = _counter_odds(number, witness, context)
        if counter > odds * _CLEARLY:
            continue  # it is the other number that has the slip
        fixes = [
            each.miss.text for each in rivals[:MOST_FIXES] if each.likelihood * _CLEARLY >= best.likelihood
        ]
        finding = _finding(number, best.miss, witness, fixes)
        if is_contested := counter * _CLEARLY >= odds:
            finding = finding._replace(
                message=f"{finding.message} {_('Either of the two may have the slip.')}"
            )
        is_weak = all(each.is_weak for each in best.miss.supporters if each.says)
        is_sure = odds >= FOR_A_WARNING and (context.is_typed(number) or not is_weak)
        yield finding._replace(severity=WARNING if is_sure else HINT, is_doubtful=is_contested or not is_sure)


def _counter_odds(number: FieldNumber, witness: Witness, context: Context) -> float:
    """Where the witness is another number, the odds that the slip is rather in that."""
    if not (other := witness.speaker):
        return 0
    prior = ODDS_IN_TYPING if context.is_typed(other) else ODDS_IN_COPY
    return prior * sum(
        suspicion.likelihood
        for suspicion in _suspicions(other, context, objecting_to(other, context))
        if any(
            each.speaker and each.speaker.position == number.position for each in suspicion.miss.supporters
        )
    )


def _word(text: str, at: int) -> tuple[int, int]:
    spans = [word.span() for word in pattern(r"[^\s¦]+").finditer(text)]
    return next((span for span in spans if span[1] >= at), spans[-1])


def _finding(number: FieldNumber, miss: NearMiss, witness: Witness, fixes: Sequence[str]) -> Finding:
    old, new, rule = number.text, miss.text, witness.rule
    start, end = difference(old, new)
    mine, right = (
        next((span for span in reversed(each.spans[witness.slot]) if span[0] <= start <= span[1]), None)
        for each in (number.slots, miss.slots)
    )
    if not mine or not right or witness.slot in (Slot.STEM, Slot.CORE, Slot.WHOLE, Slot.REST):
        mine, right = _word(old, start), _word(new, start)
    quoted = display(old[slice(*mine)]), display(new[slice(*right)])
    message = _(witness.says, mine=quoted[0].strip("()"), right=quoted[1].strip("()"), **witness.details)
    if old[start:end] + new[start:end] == "0O":
        rule, message = DIGIT_FOR_LETTER, f"{_(ZERO.reason)} {message}"
    elif rule is siblings.SIBLING and old.lower() == new.lower():
        rule = siblings.SIBLING_CASE
    if isinstance(listed := witness.details.get("listed"), int) and listed:
        message += " " + counted("{n} is in the library's list.", "{n} are in the library's list.", listed)
    span = mine if rule.unfinished else (start, end)
    return number.found(rule, message, *span, *number.fixes(*fixes))._replace(shape=" ".join(quoted))


def choices(
    number: FieldNumber, context: Context, found: Sequence[Mending]
) -> list[tuple[Mending, set[str]]]:
    """The mendings of a faulty number, with those that only evidence can find; and the clues to each."""
    typed, heard = number.slots, _hear(number, context, SOURCES)
    known = {each.reading.text: each for each in found}
    for near in expected_readings(number, typed, heard):
        text = near.reading.text
        if text not in known or known[text].is_guess:
            known[text] = Mending.of_evidence(number.reading, near.reading)
    meant = {text: Slots(each.reading) for text, each in known.items()}
    if len({tuple(each[Slot.CLASS]) for each in meant.values()}) > 1:
        heard += subjects.of_classes(number, context, list(meant.values()))
    clued = []
    for text, mending in known.items():
        clues = {f"for: {each.clue}" for each in heard if each.agrees(meant[text]) and not each.agrees(typed)}
        clues |= {
            f"against: {each.clue}" for each in heard if each.agrees(typed) and not each.agrees(meant[text])
        }
        # Slips of the eye are not among those that are counted, and keep the odds that they have.
        if (slip := mending.edits[0].slip) not in slips.OF_THE_EYE:
            how = "evidence" if slip is slips.BY_EVIDENCE else "a guess" if mending.is_guess else "search"
            clues.add(f"found by {how}: {slip_name(number.text, text)}")
        clued.append((mending, clues))
    return clued


def rank(number: FieldNumber, context: Context, found: Sequence[Mending]) -> list[Mending]:
    """The same, with the evidence in their odds."""
    return [
        mending._replace(odds=mending.odds * weigh(Question.FIX, clues))
        for mending, clues in choices(number, context, found)
    ]
