"""Counts what each clue is worth, and rewrites resources/evidence-weights.tsv.

python -m tests.benchmarks.weights

A clue's factor is how much commoner it is on the true near miss of a slipped number than on the near misses
of untouched ones. Clues overlap, so the factors are fitted together, by logistic regression, until their
products give the counts.
"""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy
from scipy import optimize, sparse

from marcedit_cn.rules.by_eye import ODDS_IN_COPY
from marcedit_cn.rules.evidence.weights import TABLE, Question
from tests.benchmarks.examples import examples_of
from tests.benchmarks.libraries import LIBRARIES

SLIPPED_SHARE = 0.5  # slips are rare, so the fit attends most to the untouched numbers
SPREAD = 3  # of the factors' logarithms, before anything is counted: a rare clue stays near 1
FEWEST = 5  # a clue that is met less often is left out
_HEADING = """\
# Written by python -m tests.benchmarks.weights. Do not edit it.
# The question; the clue; how often it was met on the true number, and otherwise; its factor.
"""


def _bounds(question, clue):
    """Of a factor's logarithm. Chance in a small count must not turn a witness to the other side."""
    if question is Question.SLIP and clue.startswith("for:") and "though" not in clue:
        return 0, 12
    return -12, 0 if clue.startswith("against:") else 12


def _fit(question, examples, clues):
    """Each example is a choice among its options and none of them."""
    column = {clue: at for at, clue in enumerate(clues)}
    options = [(n, at, *option) for n, each in enumerate(examples) for at, option in enumerate(each.options)]
    cells = [
        (row, column[clue]) for row, option in enumerate(options) for clue in option[3] if clue in column
    ]
    has_clue = sparse.csr_array(([1.0] * len(cells), numpy.array(cells).T), shape=(len(options), len(clues)))
    owner = numpy.array([option[0] for option in options])
    prior = numpy.log([option[2] for option in options])
    is_right = numpy.array([examples[n].right == at for n, at, *_rest in options])
    is_unsolved = numpy.array([each.right is None for each in examples])
    # Some untouched numbers hold real slips, so they too may have the clues of one.
    ours, real = (SLIPPED_SHARE, ODDS_IN_COPY) if question is Question.SLIP else (1, 0)
    share = numpy.array([each.share * (ours if each.is_slipped else 1) for each in examples])

    def misfit(logs):
        score = prior + has_clue @ logs
        odds = numpy.exp(score)
        any_option = numpy.bincount(owner, odds)
        total, unsolved = 1 + (ours + real) * any_option, 1 + real * any_option
        loss = (
            share @ (numpy.log(total) - is_unsolved * numpy.log(unsolved)) - (share[owner] * is_right) @ score
        )
        pull = (ours + real) / total - is_unsolved * real / unsolved
        slope = has_clue.T @ (share[owner] * (odds * pull[owner] - is_right))
        return loss + logs @ logs / (2 * SPREAD**2), slope + logs / SPREAD**2

    bounds = [_bounds(question, clue) for clue in clues]
    return numpy.exp(optimize.minimize(misfit, numpy.zeros(len(clues)), jac=True, bounds=bounds).x)


def table(examples):
    """Rows of the question, the clue, its two counts and its factor."""
    rows = []
    for question in Question:
        asked = [each for each in examples if each.question is question]
        true, false = Counter(), Counter()
        for each in asked:
            for at, (_odds, clues) in enumerate(each.options):
                if at == each.right:
                    true.update(clues)
                elif question is Question.FIX or not each.is_slipped:
                    false.update(clues)
        clues = sorted(clue for clue, times in (true + false).items() if times >= FEWEST)
        factors = zip(clues, _fit(question, asked, clues), strict=True)
        rows += [
            (question, clue, true[clue], false[clue], float(f"{factor:.3g}")) for clue, factor in factors
        ]
    return rows


def gathered():
    """The examples of each library."""
    with ProcessPoolExecutor() as pool:
        return dict(zip(LIBRARIES, pool.map(examples_of, LIBRARIES), strict=True))


def factors_without(library, examples):
    others = [each for source, found in examples.items() if source != library for each in found]
    return {(question, clue): factor for question, clue, _true, _false, factor in table(others)}


def write(examples):
    rows = table([each for found in examples.values() for each in found])
    lines = ("\t".join(map(str, row)) + "\n" for row in rows)
    TABLE.write_text(_HEADING + "".join(lines), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    write(gathered())
