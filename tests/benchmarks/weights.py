"""Counts what each clue is worth, and rewrites resources/evidence-weights.tsv.

python -m tests.benchmarks.weights

A clue's factor is how much commoner it is on the true near miss of a slipped number than on the near misses
of untouched ones. Clues overlap, so the factors are fitted together, by logistic regression, until their
products give the counts. Each sets out from its starting weight, and the known cases must keep their
verdicts.
"""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from math import log

import numpy
from scipy import optimize, sparse

from marcedit_cn.rules.by_eye import FOR_A_HINT, FOR_A_WARNING, ODDS_IN_COPY
from marcedit_cn.rules.evidence.clues import CLUES
from marcedit_cn.rules.evidence.weights import TABLE, Question
from tests.benchmarks.examples import examples_of
from tests.benchmarks.libraries import LIBRARIES
from tests.rules.known_cases import HINT_AT_LEAST, NO_WARNING, NOTHING, WARNING

SLIPPED_SHARE = 0.5  # slips are rare, so the fit attends most to the untouched numbers
SPREAD = 2  # of a factor's logarithm about its starting weight's: a rare clue stays near that
FEWEST = 5  # a clue that is met less often is left out, and keeps its starting weight
MARGIN = 1.5  # by which a known case must be on its side of the threshold
INSISTENCE = 200  # how many examples a known case outweighs when it is on the wrong side
_LEAST_ODDS = {WARNING: FOR_A_WARNING * MARGIN, HINT_AT_LEAST: FOR_A_HINT * MARGIN}
_MOST_ODDS = {NO_WARNING: FOR_A_WARNING / MARGIN, NOTHING: FOR_A_HINT / MARGIN}
_HEADING = """\
# Written by python -m tests.benchmarks.weights. Do not edit it.
# The question; the clue; how often it was met on the true number, and otherwise; its factor.
"""


def _bounds(question, clue):
    """Of a factor's logarithm. Chance in a small count must not turn a witness to the other side."""
    keeps_its_side = question is Question.SLIP or clue.name.startswith("against:")
    if not keeps_its_side or clue.start == 1:
        return -12, 12
    return (0, 12) if clue.start > 1 else (-12, 0)


def _limits(example, at):
    """The least and the most that the logarithm of an option's likelihood may be."""
    if example.expected in _LEAST_ODDS and at == example.right:
        return log(_LEAST_ODDS[example.expected] / ODDS_IN_COPY), numpy.inf
    if example.expected in _MOST_ODDS:
        return -numpy.inf, log(_MOST_ODDS[example.expected] / ODDS_IN_COPY)
    return -numpy.inf, numpy.inf


def _uncounted(option, counted):
    """The logarithm of an option's odds, with the starting weights of the clues that are not fitted."""
    return log(option.odds) + sum(log(CLUES[name].start) for name in option.clues if name not in counted)


def _fit(question, examples, names):
    """Each example is a choice among its options and none of them."""
    column = {name: at for at, name in enumerate(names)}
    rows = [
        (n, at, option) for n, example in enumerate(examples) for at, option in enumerate(example.options)
    ]
    cells = [
        (row, column[name]) for row, (*_, option) in enumerate(rows) for name in option.clues & column.keys()
    ]
    has_clue = sparse.csr_array(([1.0] * len(cells), numpy.array(cells).T), shape=(len(rows), len(names)))
    owner = numpy.array([n for n, _at, _option in rows])
    prior = numpy.array([_uncounted(option, column) for _n, _at, option in rows])
    least, most = numpy.array([_limits(examples[n], at) for n, at, _option in rows]).T
    is_right = numpy.array([examples[n].right == at for n, at, _option in rows])
    is_unsolved = numpy.array([example.right is None for example in examples])
    starts = numpy.log([CLUES[name].start for name in names])
    # Some untouched numbers hold real slips, so they too may have the clues of one.
    ours, real = (SLIPPED_SHARE, ODDS_IN_COPY) if question is Question.SLIP else (1, 0)
    share = numpy.array([example.share * (ours if example.slip else 1) for example in examples])

    def misfit(logs):
        score = prior + has_clue @ logs
        odds = numpy.exp(score)
        any_option = numpy.bincount(owner, odds)
        total, unsolved = 1 + (ours + real) * any_option, 1 + real * any_option
        loss = share @ (numpy.log(total) - is_unsolved * numpy.log(unsolved))
        loss -= (share[owner] * is_right) @ score
        pull = (ours + real) / total - is_unsolved * real / unsolved
        beyond, moved = score - numpy.clip(score, least, most), (logs - starts) / SPREAD
        slope = has_clue.T @ (share[owner] * (odds * pull[owner] - is_right) + INSISTENCE * beyond)
        return loss + (INSISTENCE * beyond @ beyond + moved @ moved) / 2, slope + moved / SPREAD

    bounds = [_bounds(question, CLUES[name]) for name in names]
    return numpy.exp(optimize.minimize(misfit, starts, jac=True, bounds=bounds).x)


def table(examples):
    """Rows of the question, the clue, its two counts and its factor."""
    rows = []
    for question in Question:
        asked = [example for example in examples if example.question is question]
        true, false = Counter(), Counter()
        for example in asked:
            for at, option in enumerate(example.options):
                if at == example.right:
                    true.update(option.clues)
                elif question is Question.FIX or not example.slip:
                    false.update(option.clues)
        names = sorted(name for name, times in (true + false).items() if times >= FEWEST)
        factors = zip(names, _fit(question, asked, names), strict=True)
        rows += [
            (question, name, true[name], false[name], float(f"{factor:.3g}")) for name, factor in factors
        ]
    return rows


def gathered():
    """The examples of each library."""
    with ProcessPoolExecutor() as pool:
        return dict(zip(LIBRARIES, pool.map(examples_of, LIBRARIES), strict=True))


def factors_without(library, examples):
    others = [example for source, found in examples.items() if source != library for example in found]
    return {(question, name): factor for question, name, _true, _false, factor in table(others)}


def write(examples):
    rows = table([example for found in examples.values() for example in found])
    lines = ("\t".join(map(str, row)) + "\n" for row in rows)
    TABLE.write_text(_HEADING + "".join(lines), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    write(gathered())
    print("Now run tests/rules/test_known_cases.py.")
