"""The table of weights, against the clues that the code gives."""

import pytest

from marcedit_cn.rules.evidence.clues import CLUES, Clue
from marcedit_cn.rules.evidence.weights import Question, factors, weigh


def test_a_witness_never_counts_for_the_other_side():
    counted = {name: factor for (question, name), factor in factors().items() if question is Question.SLIP}
    witnesses = [clue for clue in CLUES.values() if clue.witness and clue.name in counted]
    assert len(witnesses) > 50
    assert [clue.name for clue in witnesses if (counted[clue.name] - 1) * (clue.start - 1) < 0] == []


def test_clues_multiply_and_a_new_one_speaks_before_it_is_counted():
    clues = [CLUES["slip: swapped"], CLUES["place: class digit"]]
    first, second = (factors()[Question.SLIP, clue.name] for clue in clues)
    assert weigh(Question.SLIP, [*clues, Clue("a new clue", "", 7)]) == pytest.approx(first * second * 7)


def test_every_row_of_the_table_is_a_declared_clue():
    assert {name for _question, name in factors()} - CLUES.keys() == set()


def test_most_witnesses_have_been_counted():
    """A clue that is renamed falls back to its starting weight, which this would show."""
    counted = {name for _question, name in factors()}
    supporting = [clue.name for clue in CLUES.values() if clue.witness and clue.name.startswith("for:")]
    assert sum(name in counted for name in supporting) >= 0.8 * len(supporting)
