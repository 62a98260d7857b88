"""Letting the evidence choose among the fixes of a number that is plainly faulty."""

from collections.abc import Sequence

from marcedit_cn.rules.evidence import subjects
from marcedit_cn.rules.evidence.circumstances import SLIP_KINDS, kind_of_slip
from marcedit_cn.rules.evidence.clues import Clue, Clues, clue
from marcedit_cn.rules.evidence.hearing import hear
from marcedit_cn.rules.evidence.near_misses import expected_readings, testimonies
from marcedit_cn.rules.evidence.weights import Question, weigh
from marcedit_cn.rules.machinery import slips
from marcedit_cn.rules.machinery.context import Context
from marcedit_cn.rules.machinery.mending import Mending
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.schemes.portions import Portion

_BY_EVIDENCE, _BY_GUESS, _BY_SEARCH = (
    {kind: clue(f"found by {how}: {kind}", words) for kind, words in SLIP_KINDS.items()}
    for how in ("evidence", "a guess", "search")
)


def _how_found(number: FieldNumber, mending: Mending) -> Clue | None:
    """None for a slip of the eye. Those are not among the slips that are counted, and keep their odds."""
    slip = mending.edits[0].slip
    if slip in slips.OF_THE_EYE:
        return None
    by_kind = _BY_EVIDENCE if slip is slips.BY_EVIDENCE else _BY_GUESS if mending.is_guess else _BY_SEARCH
    return by_kind[kind_of_slip(number.text, mending.reading.text)]


def choices(number: FieldNumber, context: Context, found: Sequence[Mending]) -> list[tuple[Mending, Clues]]:
    """The mendings that were found, and those that only a witness can suggest, each with its clues."""
    typed, heard = number.portions, hear(number, context)
    by_text = {mending.reading.text: mending for mending in found}
    for suggested in expected_readings(number, heard):
        text = suggested.reading.text
        if text not in by_text or by_text[text].is_guess:
            by_text[text] = Mending.of_evidence(number.reading, suggested.reading)
    candidates = [number.scheme.portions(mending.reading) for mending in by_text.values()]
    if len({tuple(meant[Portion.CLASS]) for meant in candidates}) > 1:
        heard += subjects.of_classes(number, context, candidates)
    with_clues = []
    for mending, meant in zip(by_text.values(), candidates, strict=True):
        clues = testimonies(
            [witness for witness in heard if witness.prefers(meant, typed)],
            [witness for witness in heard if witness.prefers(typed, meant)],
        )
        if how := _how_found(number, mending):
            clues[how] = {}
        with_clues.append((mending, clues))
    return with_clues


def rank(number: FieldNumber, context: Context, found: Sequence[Mending]) -> list[Mending]:
    """The same mendings as `choices` gives, with the evidence in their odds."""
    return [
        mending._replace(odds=mending.odds * weigh(Question.FIX, clues))
        for mending, clues in choices(number, context, found)
    ]
