"""The fields of a record that hold a number, and putting another number in one."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.copies import parts_in
from marcedit_cn.profiles.dividing import Halves, halves
from marcedit_cn.profiles.mark_parts import split_whole
from marcedit_cn.profiles.numbers import local_prefix, numbers_in
from marcedit_cn.profiles.profile import FieldDefinition, Profile, Usage
from marcedit_cn.profiles.shelf_marks import scheme_by_shape
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.reading import BOUNDARY, display
from marcedit_cn.workflows.changes.numbers import as_shelved
from marcedit_cn.workflows.copies.pairing import NumberField, number_fields
from marcedit_cn.workflows.copies.spelling import respelled
from marcedit_cn.workflows.labels.sources import LOCAL_TAGS, OF_COPIES

_WORD = re.compile(r"\d+(?:\.\d+)*|[^\W\d_]+|[^\s.']")
_SEGMENTATION = re.compile(r"(?<=\d)[/'′](?=\.?\d)")


def match_key(number: str) -> str:
    """The same for all the ways in which libraries space, punctuate and capitalize one number."""
    text = _SEGMENTATION.sub("", number) if number[:3].isdigit() else number
    return " ".join(_WORD.findall(text.casefold()))


class Holder:
    """A field that holds a number, or could. Most are never asked for it, so it is read only then."""

    def __init__(self, source: NumberField, of_title: Sequence["Holder"] = ()) -> None:
        """`of_title` are the record's fields that are not copies."""
        self.source, self.field, self._of_title = source, source.field, of_title
        self.usage = source.definition.usage(source.field)
        self.is_copy = self.usage.role in OF_COPIES
        # The library shelves by it, as it need not by the number that an agency gave.
        self.is_own = self.is_copy or self.field.tag in LOCAL_TAGS

    @cached_property
    def whole(self) -> str:
        """As it is shelved."""
        return as_shelved(self.source)

    @cached_property
    def parts(self) -> tuple[str, str, str]:
        """The text of its number's subfields: a prefix, the title's number, and what is one copy's alone."""
        text = _text(self.field, self.usage)
        if not self.is_copy:
            return "", text, ""
        known = local_prefix(text, self.source.definition) or scheme_by_shape(text)[1]
        prefix, number, volume, copy, suffix = split_whole(text, "none", known)
        # In S21 .A6 no.31, the volume is part of the title's number.
        if volume and any(match_key(each.number).endswith(match_key(volume)) for each in self._of_title):
            number, volume = number + volume, ""
        return prefix, number, volume + copy + suffix

    @property
    def number(self) -> str:
        return self.parts[1]

    @property
    def prefix(self) -> str:
        """What it is shelved under, such as REF. A copy with no number has that of the title's 09X."""
        if not self.number:
            return next((each.prefix for each in self._of_title if each.is_own and each.number), "")
        parts = parts_in(self.field, self.source.definition.copy, self.usage.number)
        return " ".join((*parts.get("prefix", ()), self.parts[0])).strip()


def places(field: Field, usage: Usage) -> list[int]:
    """The subfields that a field's own number stands in."""
    may_have_others = usage.role not in OF_COPIES and (usage.scheme != "none" or usage.role != "call")
    if may_have_others and (numbers := numbers_in(field, usage)):
        return list(numbers[0].subfields)
    for codes in (usage.number + usage.item, usage.control_number):
        if found := [at for code in codes for at, each in enumerate(field.subfields) if each.code == code]:
            return found
    return []


def _text(field: Field, usage: Usage) -> str:
    return display(BOUNDARY.join(filter(None, (field.subfields[at].value for at in places(field, usage)))))


def number_in(holder: Holder, field: Field) -> str:
    """That of another version of the holder's field, without a prefix."""
    return _bare(_text(field, holder.usage))


def loses_prefix(holder: Holder, field: Field) -> bool:
    """`field` is the holder's, renumbered."""
    return bool(prefix := holder.prefix) and prefix not in as_shelved(holder.source._replace(field=field))


def holds_numbers(definition: FieldDefinition) -> bool:
    return definition.tag in LOCAL_TAGS or any(usage.role != "practice" for usage in definition.usages)


def holders_of(record: Record, profile: Profile) -> list[Holder]:
    sources = [each for each in number_fields(record, profile) if holds_numbers(each.definition)]
    of_title = [Holder(each) for each in sources if each.role not in OF_COPIES]
    return of_title + [Holder(each, of_title) for each in sources if each.role in OF_COPIES]


def renumbered(holder: Holder, new: str, old: str, for_one_copy: bool) -> Field:
    """The field with `new` for its number. What is a copy's alone stays, unless `old` or `new` has it."""
    field, text = holder.field, new
    is_named_whole = bool(old) and match_key(old) == match_key(holder.whole)
    if holder.is_copy or holder.whole != holder.number:
        field, text = _with_affixes(field, holder.source.definition, new, is_named_whole)
    if old and old not in (holder.whole, holder.number) and match_key(old) == match_key(holder.number):
        own_spelling = respelled(holder.number, old, text)
        text = text if own_spelling == holder.number else own_spelling
    if not is_named_whole and holder.is_copy:
        prefix, _number, volume = holder.parts
        start = scheme_by_shape(text)[1]
        parts = split_whole(text, "none", start)
        keeps_prefix = not start and not text.startswith(prefix) and (bool(old) or not for_one_copy)
        text = prefix * keeps_prefix + text + volume * (not parts.volume and not parts.copy)
    return _filled(field, holder.usage, _divided(text, field, holder.usage))


def _with_affixes(
    field: Field, definition: FieldDefinition, new: str, is_named_whole: bool
) -> tuple[Field, str]:
    """Settle a prefix and a suffix that have subfields, as 852 $k and $m, and take them off `new`."""
    usage = definition.usage(field)
    parts = parts_in(field, definition.copy, usage.number)
    prefix, suffix = (" ".join(parts.get(name, ())) for name in ("prefix", "suffix"))
    start = scheme_by_shape(new)[1]
    if prefix and new.startswith(f"{prefix} "):
        new = new.removeprefix(prefix).strip()
    elif start and definition.copy.prefix and (prefix or _text(field, usage) == _bare(_text(field, usage))):
        field, new = (
            _with_prefix(field, definition, parts.get("prefix", ()), new[:start].strip()),
            new[start:],
        )
    elif is_named_whole:
        field = _without_values(field, definition.copy.prefix, parts.get("prefix", ()))
    if suffix and new.endswith(f" {suffix}"):
        new = new.removesuffix(suffix).strip()
    elif is_named_whole:
        field = _without_values(field, definition.copy.suffix, parts.get("suffix", ()))
    return field, new


def _bare(text: str) -> str:
    return text[scheme_by_shape(text)[1] :]


def _without_values(field: Field, codes: str, values: tuple[str, ...]) -> Field:
    return field.with_subfields(
        (code, value) for code, value in field.subfields if code not in codes or value.strip() not in values
    )


def _with_prefix(field: Field, definition: FieldDefinition, old: tuple[str, ...], new: str) -> Field:
    codes = definition.copy.prefix
    own = [at for at, (code, value) in enumerate(field.subfields) if code in codes and value.strip() in old]
    at = min(own or places(field, definition.usage(field)), default=len(field.subfields))
    return _without_values(field, codes, old).spliced(
        at, at, (field.subfields[at].code if own else codes[0], new)
    )


def _halves(text: str, usage: Usage) -> Halves | None:
    """A copy's number may be of another scheme than its field says, or its field may say none."""
    shape = scheme_by_shape(text)[0]
    if usage.role in OF_COPIES and shape in SCHEMES and shape != usage.scheme:
        usage = usage._replace(scheme=shape, style="")
    return halves(text, usage._replace(whole=False))


def _form(text: str) -> str:
    """A9 .A9 for QA76.73 .P98."""
    return re.sub(r"\d+(?:\.\d+)*", "9", re.sub(r"[^\W\d_]+", "A", text))


def _divided_alike(text: str, values: list[str]) -> list[str]:
    """Divide a number after as many words as each of `values` has."""
    ends = [word.end() for word in _WORD.finditer(text)]
    counts = accumulate(len(_WORD.findall(value)) for value in values[:-1])
    cuts = [0, *(ends[count - 1] for count in counts), len(text)]
    return [text[start:end].strip() for start, end in pairwise(cuts)]


def _divided(text: str, field: Field, usage: Usage) -> list[str]:
    """Divide a number between subfields as the field's old one is divided, or else as the standard has it."""
    values = [value for at in places(field, usage) if (value := field.subfields[at].value.strip())]
    old = display(BOUNDARY.join(values))
    if (
        len(values) > 1
        and all(map(_WORD.search, values))
        and _form(text).replace(" .", ".") == _form(old).replace(" .", ".")
    ):
        return _divided_alike(text, values)
    split = _halves(text, usage)
    if len(values) == 1:
        usual = _halves(old, usage)
        was_left_whole = usual and (
            usage.role in OF_COPIES or not usual.may_be_class or _form(text) == _form(old)
        )
        if was_left_whole or field.values("j"):
            return [text]
    if split and (len(values) != 1 or not usage.whole):
        return [split.number, split.item]
    # Free text, such as a 099, has a line of the label in each subfield.
    is_by_words = len(values) > 1 and not any(" " in value for value in values[:-1])
    return text.split(None, len(values) - 1) if is_by_words else [text]


def _filled(field: Field, usage: Usage, values: list[str]) -> Field:
    own = places(field, usage)
    if not own:
        codes = (usage.number[0], *usage.item)
        at = next(
            (at for at, each in enumerate(field.subfields) if each.code > codes[0]), len(field.subfields)
        )
        return field.spliced(at, at, *zip(codes, values, strict=False))
    for at, value in zip(own, values, strict=False):
        field = field.with_value(at, value)
    field = field.spliced(own[-1] + 1, own[-1] + 1, *((usage.item, value) for value in values[len(own) :]))
    for at in sorted(own[len(values) :], reverse=True):
        field = field.spliced(at, at + 1)
    return field
