"""How much a difference between two numbers says, by its kind and its place."""

from marcedit_cn.rules.machinery.mending import difference
from marcedit_cn.schemes import keyboard
from marcedit_cn.schemes.reading import pattern

_DRIFT = 5  # more than any one shelf list can outweigh
_SLIP_POINTS = {
    keyboard.SWAPPED: 1.5,
    keyboard.DOUBLED: 1.8,
    keyboard.WRONG_KEY: -1.5,
    keyboard.EXTRA_KEY: -1.5,
}


def how_telling(old: str, new: str) -> tuple[float, float]:
    """The points that a slip adds; and those it loses if only shelf lists, which differ on purpose, speak."""
    kind, (start, end) = keyboard.slip_between(old, new), difference(old, new)
    changed = old[start:end] + new[start : end + len(new) - len(old)]
    if old.lower() == new.lower() or set(changed) == {"0", "O"}:
        return 1.2, 0
    points = _SLIP_POINTS.get(kind, 0) + (kind == keyboard.NEXT_KEY and changed.isalpha())
    if kind == keyboard.SWAPPED:
        return points, 1.5 * (changed.isdigit() and abs(int(changed[0]) - int(changed[1])) == 1)
    before, after = old[:start], old[end:]
    in_cutter = pattern(r"\d[.\s¦]*[A-Z][a-z]?\d*$").search(before)
    is_last_digit = changed.isdigit() and not after[:1].isdigit()
    # A whole number that gains or loses a digit lands far away.
    if is_last_digit and (in_cutter or len(old) == len(new) or pattern(r"\.\d*$").search(before)):
        return points, 3 if kind == keyboard.DOUBLED else _DRIFT
    if (
        changed.isalpha()
        and pattern(r"\d[A-Za-z]*$").search(before)
        and not pattern(r"[A-Za-z]*\d").match(after)
    ):
        return points, _DRIFT if kind != keyboard.DOUBLED else 0  # a work letter
    return points, 1.6 if in_cutter and changed.isdigit() and kind != keyboard.DOUBLED else 0
