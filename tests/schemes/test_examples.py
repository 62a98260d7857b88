"""Each step of a grammar has an example, and each scheme has one."""

import pytest

from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import BOUNDARY, pattern

GRAMMARS = [grammar for scheme in SCHEMES.values() for grammar in scheme.grammars.values()]
STEPS = [step for grammar in GRAMMARS for steps in grammar.states.values() for step in steps]


def steps_taken(grammar, text):
    """The example of each step that reads this text, with the span that the step reads."""
    state, at = "start", 0
    while at < len(text):
        tries = ((step, pattern(step.pattern).match(text, at)) for step in grammar.states[state])
        step, match = next(((step, match) for step, match in tries if match), (None, None))
        if not step:
            return
        yield step.example, match.span(1)
        state, at = step.then, match.end(1)


@pytest.mark.parametrize("example", sorted({step.example for step in STEPS} - {""}), ids=ascii)
def test_a_step_reads_its_example(example):
    """It fails too if an earlier step has come to take the example away."""
    before, part, after = example.replace("¦", BOUNDARY).replace("»", "«").split("«")
    expected = example, (len(before), len(before + part))
    assert any(expected in steps_taken(grammar, before + part + after) for grammar in GRAMMARS)


def test_only_a_step_that_passes_to_another_state_has_no_example():
    assert {(step.name, step.pattern, step.check) for step in STEPS if not step.example} == {("", "()", None)}


@pytest.mark.parametrize("name", SCHEMES)
def test_a_schemes_example_is_sound_and_its_parts_are_named(name):
    scheme = SCHEMES[name]
    assert scheme.read(scheme.example).is_legible
    assert len(scheme.label_lines(scheme.example)) > 1
    assert set(scheme.part_names) >= {part.name for part in scheme.read(scheme.example).parts} - {"other"}
