"""Deciding whether the evidence against a well-formed number is enough to report.

1. Each near miss that a witness suggests is a suspicion, whose likelihood is the product of its clues.
2. Suspicions about the same portion of the number are rivals. They make one doubt, and its fixes.
3. A doubt's odds are the starting odds times its suspicions' likelihoods. They decide its severity.
4. A date or a volume may also plainly contradict the record, with no slip to explain it.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from marcedit_cn.i18n import _
from marcedit_cn.rules import by_eye
from marcedit_cn.rules.evidence import dates, volumes
from marcedit_cn.rules.evidence.grounds import as_hint, grounds_of, judged, odds_of, starting_odds
from marcedit_cn.rules.evidence.hearing import near_misses, objecting_to
from marcedit_cn.rules.evidence.near_misses import NearMiss
from marcedit_cn.rules.evidence.objections import objection
from marcedit_cn.rules.evidence.weights import Question, weigh
from marcedit_cn.rules.evidence.witness import Source, Witness
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.mending import MOST_FIXES
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import Finding, Ground
from marcedit_cn.schemes.reading import display


class _Suspicion(NamedTuple):
    miss: NearMiss
    likelihood: float  # how many times commoner its clues are on slipped numbers than on sound ones
    witness: Witness  # the one whose message tells of it

    def is_rival_of(self, other: "_Suspicion") -> bool:
        return self.witness.portion is other.witness.portion or self.witness.rule is other.witness.rule


def check_evidence(number: FieldNumber, context: Context, hints: bool) -> list[Finding]:
    """What the evidence has against a number that can be read."""
    if run_in := dates.run_in(number, context):
        return [run_in]
    if not (objecting := objecting_to(number, context, hints)):
        return []
    doubts = (_doubt(number, context, rivals) for rivals in _rivalries(number, context, objecting))
    findings = [doubt for doubt in doubts if doubt]
    for source in (dates, volumes):
        if source in objecting and (found := source.contradiction(number, context)):
            contradiction = judged(found.finding, grounds_of(found.clues, context.is_typed(number)))
            findings = _with_contradiction(findings, contradiction)
    return findings


def _chief_witness(miss: NearMiss) -> Witness:
    """Of the rule whose witnesses weigh most together, the one that weighs most alone."""

    def worth(witness: Witness) -> tuple[float, float]:
        allies = [ally.testimony.for_near_miss for ally in miss.supporters if ally.rule is witness.rule]
        together = weigh(Question.SLIP, dict.fromkeys(allies))
        return together, weigh(Question.SLIP, [witness.testimony.for_near_miss])

    return max(miss.objectors, key=worth)


def _suspicions(number: FieldNumber, context: Context, objecting: Sequence[Source]) -> list[_Suspicion]:
    """The likeliest first."""
    suspicions = [
        _Suspicion(miss, weigh(Question.SLIP, miss.clues), _chief_witness(miss))
        for miss in near_misses(number, context, objecting)
    ]
    return sorted(suspicions, key=lambda suspicion: -suspicion.likelihood)


def _rivalries(
    number: FieldNumber, context: Context, objecting: Sequence[Source]
) -> Iterator[list[_Suspicion]]:
    """Two places can each be wrong, and each can have more than one explanation."""
    left = _suspicions(number, context, objecting)
    while left and left[0].likelihood * starting_odds(context.is_typed(number)) >= by_eye.FOR_A_HINT:
        best = left[0]
        yield [suspicion for suspicion in left if suspicion.is_rival_of(best)]
        left = [suspicion for suspicion in left if not suspicion.is_rival_of(best)]


def _doubt(number: FieldNumber, context: Context, rivals: Sequence[_Suspicion]) -> Finding | None:
    """None if the witness is another number, and the slip is clearly in that."""
    best, is_typed = rivals[0], context.is_typed(number)
    grounds = grounds_of(best.miss.clues, is_typed, display(best.miss.text))
    if len(rivals) > 1:
        gain = sum(suspicion.likelihood for suspicion in rivals) / best.likelihood
        grounds.append(Ground(_("Another slip in the same place would explain it too."), gain))
    odds, counter_odds = odds_of(grounds), _odds_against_speaker(number, context, best.witness)
    if counter_odds > odds * by_eye.CLEARLY_LIKELIER:
        return None
    least = best.likelihood / by_eye.CLEARLY_LIKELIER
    fixes = [suspicion.miss.text for suspicion in rivals[:MOST_FIXES] if suspicion.likelihood >= least]
    finding = judged(objection(number, best.miss, best.witness, fixes), grounds)
    if counter_odds * by_eye.CLEARLY_LIKELIER >= odds:
        message = f"{finding.message} {_('The slip may be in either number.')}"
        finding = finding._replace(message=message, is_doubtful=True)
    if finding.is_problem and not is_typed and all(witness.is_weak for witness in best.miss.objectors):
        remark = Ground(_("Sound numbers often differ from such evidence, so it gives only a hint."), 1)
        finding = as_hint(finding)._replace(clues=(*grounds, remark))
    return finding


def _odds_against_speaker(number: FieldNumber, context: Context, witness: Witness) -> float:
    """Where the witness is another number, the odds that it is that one which has the slip."""
    if not (speaker := witness.speaker):
        return 0

    def is_raised_by_number(suspicion: _Suspicion) -> bool:
        speakers = (supporter.speaker for supporter in suspicion.miss.supporters)
        return any(other and other.position == number.position for other in speakers)

    suspicions = filter(is_raised_by_number, _suspicions(speaker, context, objecting_to(speaker, context)))
    return starting_odds(context.is_typed(speaker)) * sum(suspicion.likelihood for suspicion in suspicions)


def _with_contradiction(doubts: list[Finding], contradiction: Finding) -> list[Finding]:
    """A slip says more than a contradiction in the same place, unless only the contradiction warns."""
    same_place = [doubt for doubt in doubts if _overlap(doubt, contradiction)]
    if same_place and (not contradiction.is_problem or any(doubt.is_problem for doubt in same_place)):
        return doubts
    return [*(doubt for doubt in doubts if doubt not in same_place), contradiction]


def _overlap(first: Finding, second: Finding) -> bool:
    assert first.span and second.span
    (start, end), (other_start, other_end) = first.span, second.span
    return first.subfield == second.subfield and start <= other_end and other_start <= end
