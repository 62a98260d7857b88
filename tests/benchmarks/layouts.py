"""How many copies get their own number and barcode by a layout that was worked out.

python -m tests.benchmarks.layouts

Each real export gets a new tag, new codes and a new order of subfields, so that only its values can tell.
Made-up exports put real records' numbers into items of random design.
"""

import argparse
import random
import re
from string import ascii_lowercase, ascii_uppercase, digits
from typing import NamedTuple

from marcedit_cn.marc.field import Field
from marcedit_cn.marc.kinds import kind_of
from marcedit_cn.marc.record import Decoded
from marcedit_cn.profiles.layouts import LayoutSurvey
from marcedit_cn.profiles.loader import build_profile
from marcedit_cn.profiles.numbering import is_copy_number
from marcedit_cn.profiles.numbers import is_status
from marcedit_cn.rules.checker import load_profile
from marcedit_cn.workflows.copies.layout_sample import THOROUGH
from marcedit_cn.workflows.labels.options import Content
from marcedit_cn.workflows.labels.record_labels import labels_of
from tests.records import CORPUS, read_all

CODES = ascii_lowercase + digits


class Export(NamedTuple):
    path: str
    tag: str
    number: str  # its codes
    barcode: str
    part_only: bool = False  # the file joins many libraries' records, so take those that have these codes


EXPORTS = {
    "Virginia, Symphony": Export("marc8/virginia-2000.mrc", "999", "a", "i"),
    "Penn State, Symphony": Export("marc21-bib/pennstate-sample.mrc", "949", "a", "i"),
    "Laurentian, Symphony": Export("marc8/laurentian-french-100.mrc", "949", "a", "i"),
    "Koha's demonstration": Export("libraries/koha-demo.mrc", "952", "o", "p"),
    "Roubaix, Koha": Export("libraries/koha-roubaix.mrc", "995", "k", "f"),
    "ArchiRès, Koha": Export("libraries/koha-archires.mrc", "995", "k", "f"),
    "Brown, Sierra": Export("libraries/sierra-brown.mrc", "945", "ab", "i"),
    "Temple, Alma": Export("libraries/alma-temple.xml", "ITM", "i", "9"),
    "Duke, 940": Export("messy/duke-empty-subfields.mrc", "940", "h", "p"),
    "991 of one long serial": Export("messy/oversize-then-two-good.mrc", "991", "a", "i"),
    "966 of mixed-books": Export("libraries/mixed-books.mrc", "966", "s", "b", True),
    "949 of mixed-books": Export("libraries/mixed-books.mrc", "949", "h", "p", True),
    "974 of mixed-books": Export("libraries/mixed-books.mrc", "974", "h", "a", True),
    "945 of mixed-books": Export("libraries/mixed-books.mrc", "945", "ab", "i", True),
    "991 of mixed-books": Export("libraries/mixed-books.mrc", "991", "hi", "p", True),
}


def spelling(text):
    return re.sub(r"[\W_]", "", text)


def with_items(record, old_tag, items):
    return Decoded(record.leader, [each for each in record.fields() if each.tag != old_tag] + items)


def new_tag(chance, records):
    used = {tag for record in records for tag in record.tags}
    tags = [f"9{chance.randrange(10, 100)}" for _ in range(20)] + [
        "".join(chance.sample(ascii_uppercase, 3))
    ] * 8
    return chance.choice([tag for tag in tags if tag not in used])


def scrambled(records, export, chance):
    """The records, and for each the barcode and number of its copies."""
    if export.part_only:
        wanted = {export.number[0], export.barcode}
        records = [
            each for each in records if wanted <= dict((each.first(export.tag) or Field("")).subfields).keys()
        ]
    old = sorted(
        {code for record in records for each in record.fields([export.tag]) for code, _ in each.subfields}
    )
    codes, tag = dict(zip(old, chance.sample(CODES, len(old)), strict=True)), new_tag(chance, records)
    order = {code: chance.random() for code in old}
    result, truth = [], []
    for record in records:
        items = record.fields([export.tag])
        pairs = (sorted(each.subfields, key=lambda pair: order[pair.code]) for each in items)
        renamed = [
            Field(tag, " ", " ").with_subfields((codes[code], value) for code, value in each)
            for each in pairs
        ]
        result.append(with_items(record, export.tag, renamed))
        truth.append(
            [(each.get(export.barcode).strip(), " ".join(each.values(export.number))) for each in items]
        )
    return result, truth


def _barcodes(chance):
    start, width = chance.randrange(10**4, 10**5), chance.choice((6, 8, 9, 10))
    stem, letters = (
        chance.randrange(1000, 9999),
        "".join(chance.sample(ascii_uppercase, chance.randint(1, 3))),
    )
    return chance.choice(
        [
            lambda n: f"3{stem}{n + start:09}",
            lambda n: f"3 {stem} {n + start:05} {n * 7 % 10000:04}",
            lambda n: f"{letters}{n + start:0{width}}",
            lambda n: f"{n + start:0{width}}",
            lambda n: f"T {n + start}",
            lambda n: str(stem * 1000 + n),
        ]
    )


def _decoys(chance):
    """What else systems put in an item. Each takes the item's serial number and the record."""
    first = chance.randrange(1, 10**6)

    def day():
        return chance.randint(1995, 2024), chance.randint(1, 12), chance.randint(1, 28)

    every = [
        lambda n, record: str(first + n),
        lambda n, record: f"23{first * 99 + n * 10:011}3811",
        lambda n, record: f".i{first + n:08}{n % 10}",
        lambda n, record: "{:08x}-{:04x}-4000-8000-{:012x}".format(*map(chance.getrandbits, (32, 16, 48))),
        lambda n, record: "{}-{:02}-{:02}".format(*day()),
        lambda n, record: "{}{:02}{:02}".format(*day()),
        lambda n, record: "{2}/{1}/{0}".format(*day()),
        lambda n, record: f"{chance.uniform(3, 180):.2f}",
        lambda n, record: str(chance.choice((0, 0, 1, 1, 2, 5, 17, 104))),
        lambda n, record: chance.choice(("BOOK", "BOOK", "DVD", "REF")),
        lambda n, record: chance.choice(("Available", "Available", "Checked out", "Lost")),
        lambda n, record: chance.choice(("", "", "", "Gift of J. Smith, 1998", "Spine repaired")),
        lambda n, record: record.control("001"),
        lambda n, record: record.control("245")[:30],
        lambda n, record: record.control("020"),
        lambda n, record: f"PO-{chance.randrange(2000, 2400)}",
    ]
    return chance.sample(every, chance.randint(2, 9))


def _shelf_mark(record, chance, style):
    """A class and an item part."""
    name = spelling(record.control("100") or record.control("245")).upper() or "X"
    lc, dewey = record.first("050"), record.control("082").replace("/", "").split(" ")[0]
    if style == "lc":
        return (lc.get("a"), lc.get("b")) if lc else ("", "")
    if style == "accession":
        return chance.choice(("DVD", "CD", "MF")), str(chance.randrange(1, 9000))
    if style == "fiction" or not dewey[:3].isdigit() or dewey[0] == "8":
        return chance.choice(("FIC", "FIC", "J FIC", "E", "MYS")), name[: chance.choice((3, 3, 8))]
    return dewey, name[:3]


def made_up(records, chance):
    style, is_split = (
        chance.choice(("lc", "lc", "dewey", "dewey", "fiction", "accession")),
        chance.random() < 0.4,
    )
    is_split = is_split and style != "accession"
    records = [each for each in records if style != "lc" or "050" in each.tags]
    records = chance.sample(records, chance.choice((25, 80, 300)))
    barcode, decoys, codes, tag = (
        _barcodes(chance),
        _decoys(chance),
        chance.sample(CODES, 20),
        new_tag(chance, records),
    )
    serials, result, truth, count = chance.sample(range(9000), 2000), [], [], 0
    for record in records:
        mark, items, copies = _shelf_mark(record, chance, style), [], []
        for copy in range(chance.choice((1, 1, 1, 1, 2, 3))):
            count += 1
            values = [*(mark if is_split else (" ".join(mark), "")), barcode(serials[count]), str(copy + 1)]
            values += [
                chance.choice(("STACKS", "STACKS", "JUV", "ANNEX")),
                *(each(count, record) for each in decoys),
            ]
            pairs = sorted(pair for pair in zip(codes, values, strict=False) if pair[1].strip())
            items.append(Field(tag, " ", " ").with_subfields(pairs))
            copies.append((values[2], " ".join(mark)))
        kept = [each for each in record.fields() if each.tag < "800"]
        result.append(Decoded(record.leader, kept + items))
        truth.append(copies)
    return result, truth


def measure(records, truth):
    """How many copies are right, out of those with a barcode of their own and a number to print."""
    proposal = LayoutSurvey(records[:: len(records) // THOROUGH + 1]).best
    layout = proposal and build_profile("", proposal.layout.to_profile(""))
    profiles, right, total = {}, 0, 0
    for record, copies in zip(records, truth, strict=True):
        if (kind := kind_of(record)) not in profiles:
            profiles[kind] = load_profile(kind).with_items(layout) if layout else load_profile(kind)
        labels = labels_of(
            0, record, profiles[kind], Content(parts=("prefix", "number", "volume", "copy", "suffix"))
        )
        printed = {label.barcode: spelling("".join(label.lines)) for label in labels.labels}
        barcodes = [barcode for barcode, _number in copies]
        for barcode, number in copies:
            is_number = spelling(number) and not is_status(number) and not is_copy_number(number)
            if barcode and barcodes.count(barcode) == 1 and is_number:
                total += 1
                right += printed.get(barcode, "").startswith(spelling(number))
    return right, total


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--made-up", type=int, default=100, help="how many exports to make up")
    arguments = parser.parse_args()
    chance = random.Random(arguments.seed)
    files = {path: read_all(CORPUS / path) for path in {export.path for export in EXPORTS.values()}}
    print("| Export | Copies | Right |\n|---|--:|--:|")
    for name, export in EXPORTS.items():
        right, total = measure(*scrambled(files[export.path], export, chance))
        print(f"| {name} | {total:,} | {right / total:.1%} |")
    books = files["libraries/mixed-books.mrc"] + read_all(CORPUS / "libraries" / "australia.mrc")
    books = [each for each in books if kind_of(each) == "marc21-bib"]
    results = [measure(*made_up(books, chance)) for _ in range(arguments.made_up)]
    right, total = map(sum, zip(*results, strict=True))
    good = sum(right >= 0.95 * total for right, total in results)
    print(f"| {len(results)} made up, of which {good} reach 95% | {total:,} | {right / total:.1%} |")


if __name__ == "__main__":
    main()
