"""A number as the parts that it is built up from, each with its reason."""

from collections.abc import Sequence
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.numbers import numbers_in
from marcedit_cn.profiles.profile import Usage
from marcedit_cn.schemes import lc
from marcedit_cn.schemes.reading import Reading, display


class Part(NamedTuple):
    kind: str  # as a reading names it: class, cutter, mark, date, volume and so on
    text: str  # a Cutter has no period here
    label: str = ""  # a word or two, to stand under it
    reason: str = ""
    rule: str = ""  # of the Shelflisting Manual, such as G 63
    question: str = ""  # what the record cannot show, and a cataloger has to judge
    is_fitted: bool = False  # whether the shelf, and not the table, has decided it


Parts = tuple[Part, ...]


def parts_in(reading: Reading) -> Parts:
    """The letters and the number of a class make one part. So do a map's area and subject: G4322.C5E63."""
    is_map, last_end = reading.part("letters") == "G" and lc.class_number(reading) >= 1000, -1
    parts: list[Part] = []
    for name, start, end, text in reading.parts:
        if name == "class":
            parts.append(Part("class", reading.part("letters") + text))
        elif is_map and name == "cutter" == parts[-1].kind and start == last_end:
            parts[-1] = Part("cutter", parts[-1].text + text)
        elif (
            name == "other"
            and text.isalpha()
            and reading.part("letters") == "PZ"
            and parts[-1].kind == "cutter"
        ):
            parts.append(Part("mark", text))  # of the title, in children's fiction
        elif name != "letters":
            parts.append(Part(name, text.lstrip(".") if name == "cutter" else display(text)))
        last_end = end
    return tuple(parts)


def cutters_in(parts: Sequence[Part]) -> list[str]:
    return [part.text for part in parts if part.kind == "cutter"]


def _joint(before: Part, part: Part) -> str:
    """Only the first Cutter has a period, unless a date stands between two (G 70)."""
    if part.kind == "cutter":
        return {"class": ".", "cutter": " "}.get(before.kind, " .")
    is_nals_prefix = before.kind == "prefix" and before.text in ("a", "A")
    return "" if is_nals_prefix or part.kind == "punctuation" else " "


def text_of(parts: Sequence[Part]) -> str:
    return "".join((_joint(parts[at - 1], part) if at else "") + part.text for at, part in enumerate(parts))


def shown_texts(parts: Sequence[Part]) -> list[str]:
    """Each part with the period that it has in the number."""
    return [(_joint(parts[at - 1], part).strip() if at else "") + part.text for at, part in enumerate(parts)]


def divided(parts: Sequence[Part]) -> tuple[str, str]:
    """The class part and the item part, as LC divides them. A book mark opens the item part."""
    kinds = [part.kind for part in parts]
    if "mark" in kinds:
        at = kinds.index("mark")
        return text_of(parts[:at]), text_of(parts[at:])
    text, start = text_of(parts), kinds.index("class") if "class" in kinds else 0
    prefix = text.removesuffix(text_of(parts[start:]))
    number, item = lc.split_item(text[len(prefix) :])
    return prefix + number, item


def with_number(field: Field, usage: Usage, number: str, item: str) -> Field:
    """Only the subfields of the field's own number change. Empty ones that wait for it are filled."""
    pairs = (
        [(usage.number[0], number), (usage.item, item)]
        if usage.item
        else [(usage.number[0], f"{number} {item}")]
    )
    held = next((each.subfields for each in numbers_in(field, usage)), ())
    codes = usage.number[0] + usage.item
    replaced = [
        at
        for at, (code, value) in enumerate(field.subfields)
        if at in held or (code and code in codes and (not value.strip() or not held))
    ]
    # In an 852 the number follows the location and the prefix, and precedes the copy's own details.
    later = (at for at, (code, _value) in enumerate(field.subfields) if code not in "abcefgk368")
    free = {"call": 0, "location": next(later, len(field.subfields))}.get(usage.role, len(field.subfields))
    place = replaced[0] if replaced else free
    for at in reversed(replaced):
        field = field.spliced(at, at + 1)
    return field.spliced(place, place, *((code, value.strip()) for code, value in pairs if value))
