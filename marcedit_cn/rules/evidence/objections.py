"""Putting a witness's objection to a number into words, at the characters that it is about."""

from collections.abc import Sequence

from marcedit_cn.i18n import _, counted
from marcedit_cn.rules.evidence import siblings
from marcedit_cn.rules.evidence.near_misses import NearMiss
from marcedit_cn.rules.evidence.witness import Witness
from marcedit_cn.rules.families.number_rules import DIGIT_FOR_LETTER
from marcedit_cn.rules.machinery.mending import difference
from marcedit_cn.rules.machinery.number import FieldNumber
from marcedit_cn.rules.registry import Finding
from marcedit_cn.schemes.portions import Portion, Portions
from marcedit_cn.schemes.reading import Span, display, pattern

_LONG_PORTIONS = (
    Portion.STEM,
    Portion.CORE,
    Portion.WHOLE,
    Portion.REST,
)  # of which one word shows the slip best


def _word_at(text: str, at: int) -> Span:
    spans = [word.span() for word in pattern(r"[^\s¦]+").finditer(text)]
    return next((span for span in spans if span[1] >= at), spans[-1])


def _span_at(portions: Portions, portion: Portion, at: int) -> Span | None:
    return next((span for span in reversed(portions.spans[portion]) if span[0] <= at <= span[1]), None)


def _quoted(text: str, span: Span) -> str:
    return display(text[slice(*span)])


def objection(number: FieldNumber, miss: NearMiss, witness: Witness, fixes: Sequence[str]) -> Finding:
    old, new, rule = number.text, miss.text, witness.rule
    start, end = difference(old, new)
    mine, right = (
        _span_at(number.portions, witness.portion, start),
        _span_at(miss.portions, witness.portion, start),
    )
    if not mine or not right or witness.portion in _LONG_PORTIONS:
        mine, right = _word_at(old, start), _word_at(new, start)
    message = _(
        witness.says,
        mine=_quoted(old, mine).strip("()"),
        right=_quoted(new, right).strip("()"),
        my_stem=_quoted(old, number.portions.spans[Portion.STEM][0]),
        right_stem=_quoted(new, miss.portions.spans[Portion.STEM][0]),
        **witness.details,
    )
    if (old[start:end], new[start:end]) == ("0", "O"):
        rule, message = DIGIT_FOR_LETTER, f"{_('A zero stands where the letter O belongs.')} {message}"
    elif rule is siblings.SIBLING and old.lower() == new.lower():
        rule = siblings.SIBLING_CASE
    if isinstance(listed := witness.details.get("listed"), int) and listed:
        message += " " + counted(
            "{n} of them is in the library's list.", "{n} of them are in the library's list.", listed
        )
    marked = mine if rule.unfinished else (start, end)
    finding = number.found(rule, message, *marked, *number.fixes(*fixes))
    return finding._replace(shape=f"{_quoted(old, mine)} {_quoted(new, right)}")
