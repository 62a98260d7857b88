"""The table of weights, against the clues that the code gives."""

from marcedit_cn.rules.evidence.weights import Question, factors, weigh


def test_a_witness_never_counts_for_the_other_side():
    slips = {clue: factor for (question, clue), factor in factors().items() if question is Question.SLIP}
    speaking_for = [factor for clue, factor in slips.items() if clue[:4] == "for:" and "though" not in clue]
    against = [factor for clue, factor in slips.items() if clue.startswith("against:")]
    assert min(speaking_for) >= 1 >= max(against)


def test_clues_multiply_and_one_never_counted_changes_nothing():
    clues = ["slip: swapped", "place: class digit"]
    first, second = (factors()[Question.SLIP, clue] for clue in clues)
    assert weigh(Question.SLIP, [*clues, "a new clue"]) == first * second != 1
