"""Builds the benchmarks' files from real records, which are repeated only when they run out."""

import random
from itertools import cycle, islice

from tests.records import CORPUS, read_all

LIBRARIES = [CORPUS / "libraries" / name for name in ("temple.mrc", "mixed-books.mrc", "gpo.mrc")]


def real_records(paths):
    """Shuffled, so that any number of them is a fair sample. The peers stop at a damaged one."""
    records = [record for path in paths for record in read_all(path)]
    sound = [each for each in records if not each.locked and each.raw[:5] == b"%05d" % len(each.raw)]
    random.Random(70).shuffle(sound)
    return sound


def build(path, records, count, file_format=None):
    chosen = islice(cycle(records), count)
    with path.open("wb") as file:
        if file_format is None:
            file.writelines(record.raw for record in chosen)
            return path
        file.write(file_format.header)
        for at, record in enumerate(chosen):
            file.write(file_format.separator * bool(at) + file_format.write(record, "utf-8"))
        file.write(file_format.footer)
    return path
