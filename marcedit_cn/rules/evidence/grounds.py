"""The grounds of a doubt: its clues in words, whose factors multiply to the odds that it is right."""

from collections.abc import Sequence
from math import prod

from marcedit_cn import i18n
from marcedit_cn.i18n import _
from marcedit_cn.rules import by_eye
from marcedit_cn.rules.evidence.clues import Clues
from marcedit_cn.rules.evidence.weights import Question, weigh
from marcedit_cn.rules.registry import HINT, WARNING, Finding, Ground


def starting_odds(is_typed: bool) -> float:
    return by_eye.ODDS_IN_TYPING if is_typed else by_eye.ODDS_IN_COPY


def grounds_of(clues: Clues, is_typed: bool, meant: str = "") -> list[Ground]:
    """The starting odds, and then the clues. `meant` is the near miss that they bear on, if any."""
    if is_typed:
        opening = _("Few numbers that have just been typed are wrong.")
    else:
        opening = _("Very few numbers that come with a record are wrong.")
    factors = {opening: starting_odds(is_typed)}
    for clue, details in clues.items():
        words = clue.in_words({"meant": meant, **details})
        factors[words] = factors.get(words, 1) * weigh(Question.SLIP, [clue])
    return [Ground(words, factor) for words, factor in factors.items()]


def odds_of(grounds: Sequence[Ground]) -> float:
    return prod(ground.factor for ground in grounds)


def as_hint(finding: Finding) -> Finding:
    return finding._replace(severity=HINT, is_doubtful=True)


def judged(finding: Finding, grounds: Sequence[Ground]) -> Finding:
    """The finding with its grounds, as a warning if they are strong enough and otherwise as a hint."""
    finding = finding._replace(clues=tuple(grounds), severity=WARNING, is_slip=True)
    return finding if odds_of(grounds) >= by_eye.FOR_A_WARNING else as_hint(finding)


def _rounded(value: float) -> str:
    """Two figures are all that the counts bear out."""
    value = float(f"{value:.2g}")
    if value.is_integer():
        return i18n.number(int(value))
    return _("{whole}.{tenths}", whole=int(value), tenths=round(value % 1 * 10))


def factor_in_words(factor: float) -> str:
    """Such as × 34 for a clue that speaks for a slip, and ÷ 20 for one that speaks against."""
    return f"× {_rounded(max(factor, 1))}" if round(factor, 1) >= 1 else f"÷ {_rounded(1 / factor)}"


def verdict(grounds: Sequence[Ground]) -> str:
    """A sentence on what a doubt's grounds come to."""
    odds = odds_of(grounds)
    if odds >= 1:
        return _("Together these give odds of {odds} to 1 that the number is wrong.", odds=_rounded(odds))
    return _("Together these give odds of {odds} to 1 that the number is right.", odds=_rounded(1 / odds))
