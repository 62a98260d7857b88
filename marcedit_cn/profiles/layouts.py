"""Recognising which library system wrote a file's item fields."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.kinds import kind_of
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.loader import LAYOUTS, build_profile, read_profile
from marcedit_cn.profiles.profile import FieldDefinition, Profile

_BARCODE = re.compile(r"(?![\d/-]*/)\D{0,8}\d[\w .-]*")  # not initials, and not a date
_LEAST_SHARE = 0.1  # of the sample: a few records copied from another library are not its layout


def _likeness(field: Field, definition: FieldDefinition) -> int:
    """The length of the longest of the definition's signs that the field shows."""
    usage, barcode = definition.usage(field), field.get(definition.copy.barcode).strip()
    if not usage.number or (barcode and not _BARCODE.fullmatch(barcode)):
        return 0
    codes = {code for code, value in field.subfields if value.strip()}
    if not usage.when.source:
        codes.discard(definition.source)  # it holds something that names no scheme of this system
    return max((len(sign) for sign in definition.signs if codes.issuperset(sign)), default=0)


def recognise_layout(records: Iterable[Record], layouts: Sequence[Profile] = ()) -> str:
    """The id of the layout that a sample of records follows, or "". It is for offering, never for assuming.

    A hundred or so records are enough. `layouts` are the candidates: by default, the bundled ones.
    """
    layouts = layouts or [build_profile(name, read_profile(name, ())) for name in LAYOUTS]
    tagged, alike, weight = Counter[tuple[str, str]](), Counter[tuple[str, str]](), Counter[str]()
    size = 0
    for record in records:
        size += 1
        kind = kind_of(record)
        for layout in layouts:
            for tag, definition in layout.fields.items():
                if kind in definition.formats and (fields := record.fields((tag,))):
                    likeness = max(_likeness(field, definition) for field in fields[:5])
                    tagged[layout.id, tag] += 1
                    alike[layout.id, tag] += bool(likeness)
                    weight[layout.id] += likeness
    # Where most records use the tag for something else, the few that look alike do so by chance.
    likely = [
        key[0] for key, count in alike.items() if count * 2 >= tagged[key] and count >= size * _LEAST_SHARE
    ]
    return max(likely, key=weight.__getitem__, default="")
