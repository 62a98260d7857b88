"""Gathers what the evidence says of a library's numbers: untouched, and with a slip put into them."""

import random
from contextlib import closing
from typing import NamedTuple

from marcedit_cn.marc.notation import to_notation
from marcedit_cn.rules.evidence import hearing, ranking
from marcedit_cn.rules.evidence.weights import Question
from marcedit_cn.rules.machinery.mending import UNKNOWN_CAUSE
from marcedit_cn.rules.record_check import RecordCheck
from marcedit_cn.schemes.slots import fold
from tests.benchmarks.libraries import Trial, looser_slips, mistyped, ordinary_slips

LOOSER_SHARE = 0.2  # of the slips; the rest are of the four ordinary kinds
_PASSES = 4  # over each file, with other slips; with one, chance moved some factors twofold


class Example(NamedTuple):
    notation: str
    question: Question
    is_slipped: bool
    share: float  # how many of the file's numbers it stands for
    options: list[tuple[float, frozenset[str]]]  # the odds of each before the evidence, and its clues
    right: int | None  # the option that is the true number


def _check(overlay, at, record):
    return RecordCheck(record, overlay.profile(at, record), overlay.facts(at), frozenset())


def _names(clues):
    return frozenset(clue.name for clue in clues)


def _example(check, position, share, true_text=None):
    number = check.number_at(position)
    if not number or not number.text:
        return None
    if number.is_legible:
        objecting = hearing.objecting_to(number, check.context)
        question, misses = Question.SLIP, hearing.near_misses(number, check.context, objecting)
        options = {miss.text: (1, _names(miss.clues)) for miss in misses}
    else:
        question, found = Question.FIX, number.mendings(number.field_rules.lesser, mistyped_keys=True)
        options = {
            mending.reading.text: (mending.odds / UNKNOWN_CAUSE, _names(clues))
            for mending, clues in ranking.choices(number, check.context, found)
        }
    texts = list(options)
    right = next((at for at, text in enumerate(texts) if text == true_text), None)
    if right is None and true_text and question is Question.SLIP:  # the same but for a space
        right = next((at for at, text in enumerate(texts) if fold(text) == fold(true_text)), None)
    return (
        Example(
            to_notation(number.field), question, true_text is not None, share, list(options.values()), right
        )
        if options
        else None
    )


def _share(number, numbers):
    """A number and its copies count as one."""
    return 1 / sum(each.folded == number.folded for each in numbers)


def _of_file(trial, chance):
    sound, chosen = {}, {}
    for at, record in trial.records.items():
        check = _check(trial.overlay, at, record)
        numbers = filter(None, map(check.number_at, record.positions(check.profile.tags)))
        if numbers := [each for each in numbers if each.is_legible and check.is_weighed(each)][:5]:
            sound[at] = numbers
            yield from (_example(check, each.position, _share(each, numbers)) for each in numbers)

    def slip(at):
        number = chosen[at] = chance.choice(sound[at])
        slips = looser_slips if chance.random() < LOOSER_SHARE else ordinary_slips
        field = mistyped(number.field, number.subfields, chance, slips)
        return field and trial.records[at].replaced(number.position, field)

    for _pass in range(_PASSES):
        for at, record in trial.slipped(sound, slip, chance):
            number, share = chosen[at], _share(chosen[at], sound[at]) * len(sound[at]) / _PASSES
            yield _example(_check(trial.overlay, at, record), number.position, share, number.text)


def examples_of(library):
    found = []
    for file in library.files:
        with closing(library.open(file)) as document:
            found += filter(None, _of_file(Trial(document), random.Random(file)))
    return found
