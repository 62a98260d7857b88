"""Proposing a Cutter and a date for a class number."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.numbers import Shelved, numbers_in, shelved
from marcedit_cn.profiles.profile import FieldDefinition
from marcedit_cn.schemes import SCHEMES, cutter, nal
from marcedit_cn.workflows.shelf_rows import Row, key_of


class Proposal(NamedTuple):
    field: Field
    cutter: str
    from_table: str  # differs from `cutter` if that had to be moved to fit


def class_of(field: Field, definition: FieldDefinition) -> Shelved:
    """The number less its item part. Raises InputError if an LC Cutter cannot follow it."""
    usage = definition.usage(field)
    number = shelved(field.without(usage.item), definition)
    if not usage.item or usage.scheme not in ("lc", "nal"):
        raise InputError(_("Cutters are proposed for LC and LC-style NAL call numbers only."))
    parsed = SCHEMES[usage.scheme].read(number.text)
    if usage.scheme == "nal" and nal.is_usda(parsed):
        raise InputError(_("The old USDA scheme does not use LC Cutters."))
    if not parsed.part("class"):
        raise InputError(_("Enter the class number first."))
    return number


def date_of(record: Record) -> str:
    """A book's year of publication. A serial's number has none."""
    if record.leader[7:8] in ("s", "i") or record.leader[6:7] in ("x", "y", "z"):
        return ""
    imprint = " ".join(
        text for field in record.fields(("260", "264", "210", "214")) for text in field.values("cd")
    )
    year = re.search(
        r"(?<!\d)[12]\d{3}(?!\d)",
        f"{record.control('008')[7:11] or record.control('100')[9:13]} {imprint}",
        re.ASCII,
    )
    return year[0] if year else ""


def propose(
    field: Field, definition: FieldDefinition, entry: str, date: str, shelf: Iterable[Row]
) -> Proposal:
    """`shelf` holds the numbers under the field's class."""
    usage, number = definition.usage(field), class_of(field, definition)
    start = len(key_of(number).partition("\t")[0])
    marks = ((re.match(r" ([A-Z]\d+)", row.key[start:]), row.entry) for row in shelf)
    fitted = cutter.fitted(entry, [(mark[1], other) for mark, other in marks if mark])
    # Only the first Cutter has a period, unless a date stands between the two.
    parts = SCHEMES[number.scheme].read(number.text).parts
    item = f"{'' if parts[-1].name == 'cutter' else '.'}{fitted} {date}".strip()
    bare = field.without(usage.item)
    at = numbers_in(bare, usage)[0].subfields[0] + 1
    return Proposal(bare.spliced(at, at, (usage.item, item)), fitted, cutter.from_table(entry))
