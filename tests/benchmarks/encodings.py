"""How many records come through whole when real UTF-8 records are written again in each 8-bit encoding.

python -m tests.benchmarks.encodings [--count]

--count writes resources/codes/letter-pairs.tsv anew, from the files that are not measured.
"""

import argparse
import unicodedata
from collections import Counter, defaultdict
from contextlib import suppress
from itertools import pairwise

from marcedit_cn.bundled import RESOURCES
from marcedit_cn.errors import InputError
from marcedit_cn.marc import encodings
from marcedit_cn.marc.iso2709 import Iso2709
from marcedit_cn.marc.kinds import is_unimarc
from marcedit_cn.marc.plausibility import counted_form
from marcedit_cn.marc.record import Decoded
from tests.benchmarks.findings import corpus_files
from tests.records import CORPUS, read_all

MEASURED = (
    "libraries/mixed-books.mrc",
    "libraries/australia.mrc",
    "libraries/koha-roubaix.mrc",
    "libraries/koha-archires.mrc",
    "nal/nal-catalog-books.mrc",
    "other-formats/dnb.xml",
)
ENCODINGS = ("latin-1", "cp1252", "marc-8", "iso-5426", "cp1250", "cp1251", "cp850", "mac-roman")
_HEADING = """\
# How often each letter follows another in catalog records, as marc/plausibility.py counts them.
# Written by tests/benchmarks/encodings.py. The first row, with no letter before it, counts all letters.
"""
_MOST_ALONE = 150  # of a file's records, to be tried as files of their own


def composed(text):
    return unicodedata.normalize("NFC", text)


def is_garbled(text):
    """Some libraries' UTF-8 was converted twice, so that é is Ã©."""
    with suppress(UnicodeError):
        return text.encode("latin-1").decode("utf-8") != text
    return "\ufffd" in text


def unicode_records(path):
    records = (each for each in read_all(path) if each.encoding == "utf-8" and not each.raw.isascii())
    return [each for each in records if not each.locked and not any(map(is_garbled, each.contents()))]


def is_counted(char):
    """Chinese and the like are in none of the 8-bit sets."""
    return char.isprintable() and (
        char < "\u0530" or "\u1e00" <= char < "\u2700" or "\ufe20" <= char < "\ufe30"
    )


def count_pairs():
    paths = [path for path in corpus_files() if path.relative_to(CORPUS).as_posix() not in MEASURED]
    fields = (field for path in paths for record in unicode_records(path) for field in record.fields())
    values = {value for field in fields for _code, value in field.subfields if not value.isascii()}
    followers = defaultdict(Counter)
    for value in values:
        for first, second in pairwise(counted_form(f" {value} ")):
            if is_counted(first) and is_counted(second):
                followers[first][second] += 1
                followers[""][second] += 1
    rows = (
        "\t".join([first, *(f"{second}{count}" for second, count in sorted(counts.items()))])
        for first, counts in sorted(followers.items())
    )
    (RESOURCES / "codes" / "letter-pairs.tsv").write_text(
        _HEADING + "\n".join(rows) + "\n", "utf-8", newline="\n"
    )


def _fits(text, encoding):
    try:
        return (
            text.isascii() or composed(encodings.decode(encodings.encode(text, encoding), encoding)) == text
        )
    except InputError:
        return False


def written_in(record, encoding):
    """The bytes and the true text of the fields that the encoding can hold, under a blank Leader/09."""
    fields = [
        each.with_subfields((code, composed(value)) for code, value in each.subfields)
        for each in record.fields()
    ]
    fields = [each for each in fields if all(_fits(value, encoding) for _code, value in each.subfields)]
    leader = record.leader if is_unimarc(record) else record.leader[:9] + " " + record.leader[10:]
    try:
        return Iso2709().write(Decoded(leader, fields), encoding), [each.content() for each in fields]
    except InputError:
        return b"", []


def outcome(record, truth):
    if list(map(composed, record.contents())) == list(map(composed, truth)):
        return "whole, but asked about" if is_doubted(record) else "whole"
    return "wrong, but asked about" if is_doubted(record) else "wrong"


def is_doubted(record):
    return any(damage.kind == "guessed-encoding" for damage in record.damage)


def measure(files, encoding):
    """The outcomes of the records that are not all ASCII: in their files, and each as a file of its own."""
    together, alone = Counter(), Counter()
    for records in files:
        written = [
            each for each in (written_in(record, encoding) for record in records) if not each[0].isascii()
        ]
        if written:
            read = read_all(b"".join(data for data, _truth in written))
            together.update(
                outcome(record, truth) for record, (_data, truth) in zip(read, written, strict=True)
            )
            alone.update(outcome(read_all(data)[0], truth) for data, truth in written[:_MOST_ALONE])
    return together, alone


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", action="store_true")
    if parser.parse_args().count:
        count_pairs()
    files = [unicode_records(CORPUS / path) for path in MEASURED]
    outcomes = ("whole", "whole, but asked about", "wrong, but asked about", "wrong")
    print(
        "| Encoding | Read | Records | "
        + " | ".join(map(str.capitalize, outcomes))
        + " |\n|---|---|"
        + "--:|" * 5
    )
    for encoding in ENCODINGS:
        for how, counts in zip(("in its file", "alone"), measure(files, encoding), strict=True):
            shares = " | ".join(f"{counts[each] / counts.total():.1%}" for each in outcomes)
            print(f"| {encodings.name_of(encoding)} | {how} | {counts.total():,} | {shares} |")


if __name__ == "__main__":
    main()
