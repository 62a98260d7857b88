"""What text from the clipboard holds: records, fields, subfields, or none of them."""

import io
import re
from typing import NamedTuple

from marcedit_cn.errors import InputError
from marcedit_cn.marc.field import Field, Subfield
from marcedit_cn.marc.mrk import Mrk
from marcedit_cn.marc.notation import MARCEDIT, Notation, delimiter_in, spacing_of, split_subfields, storable
from marcedit_cn.marc.record import Record
from marcedit_cn.marc.stream import RecordStream
from marcedit_cn.marc.text_records import TextRecords, notations_of

_TITLES = {"200", "245"}
_FORMAT = re.compile(r"\A\s*[<{\[]|^=LDR|\*\*\* DOCUMENT BOUNDARY|\A\s*\d{9} \w{3}", re.MULTILINE)


class Pasted(NamedTuple):
    records: list[Record]  # some fields are a record too
    notation: Notation | None  # None for a format such as MARCXML
    strays: list[str]  # the lines that are no fields

    @property
    def fields(self) -> list[Field]:
        return [field for record in self.records for field in record.fields()]

    @property
    def is_whole_record(self) -> bool:
        return any(
            _TITLES.intersection(each.tags) or "008" in each.tags or "040" in each.tags
            for each in self.records
        )


def read_fields(text: str) -> Pasted | None:
    """The fields in some text, in whatever notation. None if it has none."""
    return next(iter(ways_to_read(text)), None)


def ways_to_read(text: str) -> list[Pasted]:
    """The likeliest first. Connexion's `070  1 Ag84F` has no indicators; a printout's `099  9 FIC` has."""
    text = re.sub("[\x1e\u2028\u2029]", "\n", text).removeprefix("\ufeff")
    data = text.encode("utf-8", "replace")
    if _FORMAT.search(text[:4096]) and (pasted := _in_a_file_format(data)):
        return [pasted]
    ways: list[Pasted] = []
    for notation in notations_of(text.splitlines()):
        reader = TextRecords(notation)
        spans = reader.split(data, final=True)[0]
        records = [reader.read(data[start:end], "utf-8") for start, end in spans]
        heading = data[: spans[0][0]].decode().splitlines() if spans else []
        strays = [*filter(str.strip, heading), *(line for record in records for line in record.strays)]
        pasted = Pasted([record for record in records if record.tags], notation, strays)
        if pasted.records and all(pasted.fields != other.fields for other in ways):
            ways.append(pasted)
    return ways


def _in_a_file_format(data: bytes) -> Pasted | None:
    try:
        stream = RecordStream(io.BytesIO(data), "")
        raws = [block.data[start:end] for block in stream.blocks() for start, end in block.spans]
    except InputError:
        return None
    records = [record for record in map(stream.format.read, raws) if record.tags]
    return Pasted(records, MARCEDIT if isinstance(stream.format, Mrk) else None, []) if records else None


def read_subfields(line: str) -> tuple[list[Subfield], Notation] | None:
    """Subfields without their tag, as Alma's editor has them: `$$a QA76.73 $$b .P98`."""
    line = line.strip()
    if not (delimiter := delimiter_in(line)):
        return None
    lead, subfields = split_subfields(line, delimiter)
    implied = [Subfield("a", value)] if (value := storable(lead).strip()) else []
    return implied + subfields, spacing_of(line, delimiter)
