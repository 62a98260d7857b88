"""Builds the benchmark's files: real records, repeated, with call numbers that do not repeat."""

import random
import re
from itertools import cycle, islice

from marcedit_cn.marc.iso2709 import Iso2709
from marcedit_cn.rules.checker import Checker
from tests.records import CORPUS, read_all

_VARIED = re.compile(rb"(?<=[A-Za-z.:/-])\d{1,4}(?![\d.])")
_CAPTION = re.compile(rb"(?:no|v)\. ?[\d-]*$", re.IGNORECASE)


def templates(source=None):
    """Each sound record, with the places of the digits that can change and leave a number well formed."""
    paths = (
        [source]
        if source
        else sorted(path for name in ("nal", "marc21-bib", "marc8") for path in (CORPUS / name).glob("*.mrc"))
    )
    found, checker = [], Checker()
    for record in (record for path in paths for record in read_all(path)):
        if record.locked or record.raw[:5] != b"%05d" % len(record.raw):
            continue  # the peers stop at these
        places = []
        for field in record.fields(checker.profile_for(record).fields):
            start = record.raw.find(content := field.content().encode("ascii", "replace") + b"\x1e")
            numbers = re.match(rb"..(?:\x1f[abhi][^\x1e\x1f]*)*", content)
            for match in _VARIED.finditer(content, 4, numbers.end()) if start > 0 and numbers else ():
                if not _CAPTION.search(content[: match.start()]):
                    places += range(start + match.start() + (len(match[0]) > 2), start + match.end())
        found.append((record.raw, places))
    random.Random(70).shuffle(found)
    return found


def varied_records(found, count):
    chance = random.Random(70)
    for raw, places in islice(cycle(found), count):
        record = bytearray(raw)
        for at, digit in zip(places, chance.choices(b"23456789", k=len(places)), strict=True):
            record[at] = digit
        yield bytes(record)


def build(path, found, count, file_format=None):
    with path.open("wb") as file:
        if file_format is None:
            file.writelines(varied_records(found, count))
            return path
        file.write(file_format.header)
        for at, raw in enumerate(varied_records(found, count)):
            file.write(file_format.separator * bool(at) + file_format.write(Iso2709().read(raw), "utf-8"))
        file.write(file_format.footer)
    return path
