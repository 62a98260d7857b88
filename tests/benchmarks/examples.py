"""Gathers what the evidence says of a library's numbers: untouched, and with a slip put into them."""

import random
from collections import defaultdict
from contextlib import closing
from typing import NamedTuple

from marcedit_cn.marc.headings import series_of
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.rules.by_eye import UNKNOWN_CAUSE
from marcedit_cn.rules.evidence import hearing, ranking
from marcedit_cn.rules.evidence.weights import Question
from marcedit_cn.rules.record_check import RecordCheck
from marcedit_cn.schemes.portions import fold
from tests.benchmarks.libraries import Trial, keyboard_slips, mistyped, other_slips, wrong_characters
from tests.rules.known_cases import KNOWN_CASES

# Each one's share of the slips. Most of the real slips among the known cases are of the first kind.
KINDS = {keyboard_slips: 0.6, wrong_characters: 0.3, other_slips: 0.1}
COPIED_SHARE = 0.2  # of the slips in a series' number, which the next volume takes over
# A small file is gone over several times, with other slips, so that chance moves its clues' factors less.
_SLIPS_WANTED, _MOST_PASSES = 8000, 4
_KNOWN = {(case.file, case.record - 1, case.field): case for case in KNOWN_CASES}


class Option(NamedTuple):
    odds: float  # before the evidence
    clues: frozenset[str]


class Example(NamedTuple):
    notation: str
    question: Question
    options: list[Option]  # the texts that the number may have been meant to be
    right: int | None  # the option that is the true number
    share: float  # how many of the file's numbers it stands for
    slip: str = ""  # the kind that was put into it, if any
    expected: str = ""  # if it is a known case, what it must get


def _check(overlay, at, record):
    return RecordCheck(record, overlay.profile(at, record), overlay.facts(at), frozenset())


def _names(clues):
    return frozenset(clue.name for clue in clues)


def _example(number, context, share, is_true):
    """`is_true` tells whether a text is what the number should be."""
    if not number or not number.text:
        return None
    if number.is_legible:
        misses = hearing.near_misses(number, context, hearing.objecting_to(number, context))
        question, options = Question.SLIP, {miss.text: Option(1, _names(miss.clues)) for miss in misses}
    else:
        question, found = Question.FIX, number.mendings(number.field_rules.lesser, mistyped_keys=True)
        options = {
            mending.reading.text: Option(mending.odds / UNKNOWN_CAUSE, _names(clues))
            for mending, clues in ranking.choices(number, context, found)
        }
    right = next((at for at, text in enumerate(options) if is_true(text)), None)
    return (
        Example(to_notation(number.field), question, list(options.values()), right, share)
        if options
        else None
    )


def _share(number, numbers):
    """A number and its copies count as one."""
    return 1 / sum(other.folded == number.folded for other in numbers)


class _File:
    def __init__(self, name, trial):
        self._name, self._trial, self._chance = name, trial, random.Random(name)
        self._sound = {}  # each record's numbers that can be weighed
        self._volumes = defaultdict(list)  # the records of each series
        self._chosen = {}  # the number of each record that has a slip now, and the kind of slip

    def untouched(self):
        for at, record in self._trial.records.items():
            check = _check(self._trial.overlay, at, record)
            numbers = filter(None, map(check.number_at, record.positions(check.profile.tags)))
            numbers = [number for number in numbers if number.is_legible and check.is_weighed(number)][:5]
            if numbers:
                self._sound[at] = numbers
                self._volumes[series_of(record)].append(at)
            yield from (self._untouched(at, number, check.context) for number in numbers)

    def _untouched(self, at, number, context):
        case = _KNOWN.get((self._name, at, to_notation(context.record.field(number.position))))

        def is_true(text):
            return bool(case and case.fix) and [fix.notation for fix in number.fixes(text)] == [case.fix]

        example = _example(number, context, _share(number, self._sound[at]), is_true)
        return example._replace(expected=case.expected) if example and case else example

    def _slip(self, at):
        [kind] = self._chance.choices(list(KINDS), list(KINDS.values()))
        number = self._chance.choice(self._sound[at])
        self._chosen[at] = number, kind.__name__
        field = mistyped(number.field, number.subfields, self._chance, kind)
        return field and self._trial.records[at].replaced(number.position, field)

    def _copies(self, slipped):
        """Other volumes, into whose numbers some of the slips in a series' class or mark are copied."""
        copies = {}
        for at, record in slipped.items():
            if (series := series_of(record)) and self._chance.random() < COPIED_SHARE:
                other = self._chance.choice(self._volumes[series])
                number = self._chosen[at][0]
                if twin := next((twin for twin in self._sound[other] if twin.tag == number.tag), None):
                    field = _with_same_slip(twin.field, number.field, record.field(number.position))
                    copies[other] = self._trial.records[other].replaced(twin.position, field)
        return copies

    def slipped(self):
        passes = min(max(round(_SLIPS_WANTED / len(self._sound)), 1), _MOST_PASSES)
        for _pass in range(passes):
            yield from (example._replace(share=example.share / passes) for example in self._pass() if example)

    def _pass(self):
        for at, record in self._trial.slipped(self._sound, self._slip, self._chance, self._copies):
            (true, kind), numbers = self._chosen[at], self._sound[at]
            check, share = _check(self._trial.overlay, at, record), _share(true, numbers) * len(numbers)
            number = check.number_at(true.position)
            # A well-formed near miss may differ from the true number by a space, which is not compared.
            form = fold if number and number.is_legible else str
            example = _example(
                number,
                check.context,
                share,
                lambda text, form=form, true=true: form(text) == form(true.text),
            )
            yield example and example._replace(slip=kind)


def _with_same_slip(field, sound, slipped):
    """The field, with any word of its own that the other has mistyped."""
    for at, (old, new) in enumerate(
        zip(sound.subfields[: len(field.subfields)], slipped.subfields, strict=False)
    ):
        mistypings = dict(zip(old.value.split(" "), new.value.split(" "), strict=False))
        words = field.subfields[at].value.split(" ")
        field = field.with_value(at, " ".join(mistypings.get(word, word) for word in words))
    return field


def examples_of(library):
    found = []
    for name in library.files:
        with closing(library.open(name)) as document:
            file = _File(name, Trial(document))
        found += file.untouched()
        found += file.slipped()
    return list(filter(None, found))
