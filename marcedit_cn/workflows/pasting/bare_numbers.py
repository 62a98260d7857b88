"""Finding the field for a number that comes without a tag."""

import re
from collections.abc import Sequence

from marcedit_cn.marc.clipboard import read_subfields
from marcedit_cn.marc.field import Field, Subfield
from marcedit_cn.marc.notation import Notation, from_notation, storable
from marcedit_cn.marc.record import Decoded, Record
from marcedit_cn.marc.text_records import leader_for
from marcedit_cn.profiles.dividing import with_number
from marcedit_cn.profiles.numbers import shelved
from marcedit_cn.profiles.profile import FieldDefinition
from marcedit_cn.profiles.shelf_marks import scheme_by_shape
from marcedit_cn.rules.checker import Checker
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.scheme import is_classed

NUMBER_ALONE = Notation("number", "", "", "")  # stands for a number as it is shelved, with no subfields
_TAGS = ("050", "082", "070", "060", "086", "080")  # the likeliest first
_FREE_TEXT, _LOCATION = "099", "852"
_LONGEST, _MOST_WORDS = 60, 8
_NO_NUMBER = re.compile(r"://|@|\A[\d-]{8,}X?\Z|\A[a-z]+ [a-z]+ ")  # an address, a barcode, an ISBN or prose
_SOUND, _MENDABLE, _FOREIGN = range(3)


def record_of(fields: Sequence[Field]) -> Record:
    return Decoded(leader_for({field.tag for field in fields}), fields)


def read_number(line: str, checker: Checker, own_tags: Sequence[str]) -> tuple[Field, Notation] | None:
    """A number, or its subfields, in the field where it reads best. Of equals, one of `own_tags` is taken."""
    text, definitions = storable(line).strip(), checker.profile_for(record_of([])).fields
    subfields, notation = read_subfields(text) or ([], NUMBER_ALONE)
    if (tagged := from_notation(text)) and tagged.tag in definitions:  # 050 QA76.73 .P98, with no indicators
        if len(tagged.subfields) > 1 and subfields[0].value != tagged.tag:
            return tagged, notation._replace(opening="{tag} {ind1}{ind2} ")
        if scheme_by_shape(tagged.get("a"))[0] != "none" or re.match(r"\d{3}\.\d", tagged.get("a")):
            return _filled(definitions[tagged.tag], tagged.get("a"), []), NUMBER_ALONE
    opens_with_code = bool(subfields) and not notation.implies_a
    if not opens_with_code and not _may_be_number(text):
        return None
    if any(code == "h" for code, _value in subfields) and _LOCATION in definitions:
        return Field(_LOCATION, " ", " ", tuple(subfields)), notation
    fields = [_filled(definitions[tag], text, subfields) for tag in (*own_tags, *_TAGS) if tag in definitions]
    best = min(fields, key=lambda field: _rank(field, checker, own_tags))
    if _rank(best, checker, own_tags)[0] == _FOREIGN and _FREE_TEXT in definitions:
        best = _filled(definitions[_FREE_TEXT], text, subfields)
    return best, notation


def _may_be_number(text: str) -> bool:
    words = text.split()
    is_short = 0 < len(words) <= _MOST_WORDS and len(text) <= _LONGEST
    return is_short and not _NO_NUMBER.search(text) and (words[0].isupper() or bool(re.search(r"\d", text)))


def _filled(definition: FieldDefinition, text: str, subfields: list[Subfield]) -> Field:
    field = definition.new_field().with_subfields(subfields)
    # An 086 holds a SuDoc number only if its indicator says so.
    when = next((usage.when for usage in definition.usages if usage.scheme in SCHEMES), None)
    if when and when.indicator1 and definition.usage(field).scheme not in SCHEMES:
        field = field.with_indicator(1, when.indicator1[0])
    return field if subfields else with_number(field, text, definition)


def _rank(field: Field, checker: Checker, own_tags: Sequence[str]) -> tuple[int, bool, bool]:
    record = record_of([field])
    profile = checker.profile_for(record)
    number = shelved(field, profile.fields[field.tag])
    has_its_shape = scheme_by_shape(number.shown)[0] == number.scheme
    problems = [each for each in checker.check(record, profile, hints=False) if each.subfield is not None]
    if number.scheme not in SCHEMES or not re.search(r"\d", number.text):
        fit = _FOREIGN
    elif problems:
        fit = _MENDABLE if has_its_shape or all(each.fixes for each in problems) else _FOREIGN
    else:
        fit = _SOUND if is_classed(SCHEMES[number.scheme].read(number.text)) else _FOREIGN
    return fit, field.tag not in own_tags, not has_its_shape
