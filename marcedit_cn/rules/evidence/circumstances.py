"""The clues in a slip itself: its kind and its place.

Shelf lists differ on purpose in some ways, such as the last digit of a Cutter, and never in others. Which
ways those are depends on the witness's bond, so each kind and place has a further clue for each bond.
"""

from collections.abc import Iterator, Mapping, Sequence

from marcedit_cn.i18n import later
from marcedit_cn.rules.evidence.clues import Clue, clue
from marcedit_cn.rules.evidence.witness import Bond
from marcedit_cn.rules.machinery.mending import difference
from marcedit_cn.schemes import keyboard
from marcedit_cn.schemes.reading import Reading, pattern

_LOOK_ALIKE, _TWO_KEYS, _SEVERAL = "case or look-alike", "two keys at once", "more than one"
SLIP_KINDS = {
    keyboard.SWAPPED: later("The slip would be two characters swapped."),
    keyboard.DROPPED: later("The slip would be a character left out."),
    keyboard.DOUBLED: later("The slip would be a character typed twice."),
    keyboard.NEXT_KEY: later("The slip would be the key beside the right one."),
    keyboard.WRONG_KEY: later("The slip would be a wrong character, from elsewhere on the keyboard."),
    keyboard.EXTRA_KEY: later("The slip would be a character too many."),
    _TWO_KEYS: later("The slip would be two neighbouring keys struck at once."),
    _LOOK_ALIKE: later("The slip would be the wrong case, or a character that looks like the right one."),
    _SEVERAL: later("It would take more than one slip."),
}
_PLACES = {
    "prefix": later("It would be in the prefix."),
    "letters": later("It would be in the class letters."),
    "class": later("It would be in the class number."),
    "class digit": later("It would be in an early digit of the class number."),
    "last class digit": later("It would be in the last digit of the class number."),
    "decimal": later("It would be after the decimal point."),
    "decimal digit": later("It would be in an early digit after the decimal point."),
    "last decimal digit": later("It would be in the last decimal, where libraries often differ."),
    "cutter": later("It would be in the Cutter or mark."),
    "cutter letter": later("It would be in the letter that opens the Cutter or mark."),
    "cutter digit": later("It would be in an early digit of the Cutter or mark."),
    "last cutter digit": later("It would be in the last digit of the Cutter, where libraries often differ."),
    "work letter": later("It would be in a letter after the Cutter, where libraries often differ."),
    "volume": later("It would be in the volume."),
    "volume digit": later("It would be in an early digit of the volume."),
    "last volume digit": later("It would be in the last digit of the volume."),
    "date": later("It would be in the date."),
    "date digit": later("It would be in an early digit of the date."),
    "last date digit": later("It would be in the last digit of the date."),
    "agency": later("It would be in the agency or its series."),
    "agency digit": later("It would be in an early digit of the agency or its series."),
    "last agency digit": later("It would be in the last digit of the agency or its series."),
    "other": later("It would be in the words that go with the number."),
}
_SAME_PLACES = {"mark": "cutter", "item": "volume", "series": "agency"}  # parts that slips treat alike
_AS_DIGITS = str.maketrans("OL", "01")


def _declared(heading: str, words: Mapping[str, str]) -> dict[str, Clue]:
    return {name: clue(f"{heading}: {name}", sentence) for name, sentence in words.items()}


_OF_KIND, _OF_PLACE = _declared("slip", SLIP_KINDS), _declared("place", _PLACES)
_OF_BOND = {bond: _declared(f"by {bond}", SLIP_KINDS | _PLACES) for bond in Bond}
_MORE_USUAL = clue("form: more usual", later("“{meant}” has a more usual form than this number."), 10)
_LESS_USUAL = clue("form: less usual", later("“{meant}” has a less usual form than this number."), 0.1)
NEVER_ON_PURPOSE = clue(
    "case or look-alike alone",
    later("Nobody sets a number apart on purpose by its case or a look-alike alone."),
    10_000,
)


def looks_alike(typed: str, meant: str) -> bool:
    """Whether they differ only in case, or by O for 0 or l for 1."""
    return typed.upper().translate(_AS_DIGITS) == meant.upper().translate(_AS_DIGITS)


def kind_of_slip(typed: str, meant: str) -> str:
    """A key of SLIP_KINDS."""
    if looks_alike(typed, meant):
        return _LOOK_ALIKE
    slip, at = keyboard.slip_between(typed, meant), difference(typed, meant)[0]
    if slip == keyboard.EXTRA_KEY:
        neighbours = typed[max(at - 1, 0) : at + 2]
        return _TWO_KEYS if set(keyboard.BESIDE.get(typed[at], "")) & set(neighbours) else slip
    return slip or _SEVERAL


def _place_of_slip(typed: str, meant: Reading) -> str:
    """A key of _PLACES."""
    start, end = difference(meant.text, typed)
    changed = meant.text[start:end] + typed[start : end + len(typed) - len(meant.text)]
    # A key too many belongs to the part before it.
    at = start - 1 if start == end else start
    part = next((part for part in meant.parts if part.end > at), meant.parts[-1])
    name = _SAME_PLACES.get(part.name, part.name)
    before, after = meant.text[part.start : start], meant.text[end : part.end]
    if name == "class" and "." in before:
        name = "decimal"
    if name == "cutter" and changed.isalpha():
        return "work letter" if pattern(r"\d").search(before) else "cutter letter"
    if changed.isdigit() and f"{name} digit" in _PLACES:
        is_last = not after[:1].isdigit() and end - start <= 1
        return f"last {name} digit" if is_last else f"{name} digit"
    return name if name in _PLACES else "other"


def circumstances(typed: Reading, meant: Reading, bonds: Sequence[Bond]) -> Iterator[Clue]:
    """`bonds` are those of the witnesses that raise the doubt."""
    kind, place = kind_of_slip(typed.text, meant.text), _place_of_slip(typed.text, meant)
    yield _OF_KIND[kind]
    yield _OF_PLACE[place]
    for bond in bonds:
        yield _OF_BOND[bond][kind]
        yield _OF_BOND[bond][place]
    if typed.rarity != meant.rarity:
        yield _MORE_USUAL if meant.rarity < typed.rarity else _LESS_USUAL
