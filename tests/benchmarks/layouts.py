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
from marcedit_cn.profiles.inference.columns import is_local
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
    copies_have: str = ""  # the code that tells copies from the other fields of their tag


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
    "Brooklyn's vendor, no numbers": Export("libraries/bpl-vendor-order.mrc", "960", "", "i"),
    "Australia, among prices": Export("libraries/australia.mrc", "980", "", "b", copies_have="a"),
    "New York, some barcodes": Export("libraries/nypl-shelf-ready.mrc", "949", "a", "i"),
}
# Their scores were noted before the signs were last adjusted, and were not looked at until that was done.
KEPT_BACK = {
    "901 of mixed-books": Export("libraries/mixed-books.mrc", "901", "ab", "i", True),
    "955 of mixed-books, no numbers": Export("libraries/mixed-books.mrc", "955", "", "r", True),
    "955 of mixed-books": Export("libraries/mixed-books.mrc", "955", "h", "p", True),
    "999 of mixed-books": Export("libraries/mixed-books.mrc", "999", "a", "i", True),
    "945 of Temple, no numbers": Export("libraries/alma-temple.xml", "945", "", "h", True),
    "991 of many catalogues": Export("messy/pride-and-prejudice-many-catalogues.mrc", "991", "hi", "p", True),
    "949 of many catalogues": Export("messy/pride-and-prejudice-many-catalogues.mrc", "949", "h", "p", True),
    "BnF, no barcodes": Export("unimarc/bnf-sru.xml", "930", "a", ""),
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
    return chance.choice([tag for tag in tags if tag not in used and is_local(tag)])


def scrambled(records, export, chance):
    """The records, and for each the barcode and number of its copies."""
    if export.part_only:
        wanted = {*export.number[:1], *export.barcode}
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
            Field(tag, item.ind1, item.ind2).with_subfields((codes[code], value) for code, value in each)
            for item, each in zip(items, pairs, strict=True)
        ]
        result.append(with_items(record, export.tag, renamed))
        copies = [each for each in items if not export.copies_have or each.get(export.copies_have)]
        truth.append(
            [
                (each.get(export.barcode or "?").strip(), " ".join(each.values(export.number)))
                for each in copies
            ]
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


def made_up(records, chance, sizes=(25, 80, 300)):
    style, is_split = (
        chance.choice(("lc", "lc", "dewey", "dewey", "fiction", "accession")),
        chance.random() < 0.4,
    )
    is_split = is_split and style != "accession"
    records = [each for each in records if style != "lc" or "050" in each.tags]
    records = chance.sample(records, chance.choice(sizes))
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


def hard(records, chance):
    """A made-up export with gaps, a constant, and perhaps other fields of the same tag."""
    records, truth = made_up(records, chance, sizes=(1, 5, 25, 80))
    tag, (barcode, number) = records[0].tags[-1], truth[0][0]
    first = records[0].first(tag)
    barcode_code = next(code for code, value in first.subfields if value == barcode)
    number_codes = "".join(code for code, value in first.subfields if len(value) > 1 and value in number)[:2]
    no_barcode, no_number = chance.choice((0, 0, 0.5)), chance.choice((0, 0, 0.5, 1))
    constant = (
        chance.choice([code for code in CODES if not first.get(code)]),
        chance.choice(("b", "F", "100", "-")),
    )
    other_kind = chance.choice((None, " ", "0"))
    other_codes = [barcode_code, *chance.sample([code for code in CODES if not first.get(code)], 2)]
    result, new_truth = [], []
    for record, copies in zip(records, truth, strict=True):
        items, kept = [], []
        for item, (barcode, number) in zip(record.fields([tag]), copies, strict=True):
            lacks_number = chance.random() < no_number
            lacks_barcode = not lacks_number and chance.random() < no_barcode
            gone = number_codes * lacks_number + barcode_code * lacks_barcode
            items.append(
                item.with_subfields([*(each for each in item.subfields if each.code not in gone), constant])
            )
            kept.append((barcode * (not lacks_barcode), number * (not lacks_number)))
        if other_kind:
            values = (
                f"{chance.uniform(3, 300):.2f}",
                "USD",
                f"{chance.randint(1, 12):02}-{chance.randint(1, 28):02}-21",
            )
            items.append(
                Field(tag, other_kind, other_kind).with_subfields(zip(other_codes, values, strict=True))
            )
        result.append(with_items(record, tag, items))
        new_truth.append(kept)
    return result, new_truth


class Score(NamedTuple):
    right: int
    total: int  # the copies, and any labels that were made for what is no copy
    is_unsure: bool = False


def _is_right(barcode, number, labels, tag):
    """A copy with no number of its own must not be given one from its field."""
    own = [label for label in labels.labels if label.barcode == barcode]
    if number:
        return any(spelling("".join(label.lines)).startswith(spelling(number)) for label in own)
    return any(label.tag != tag for label in own) or any(each.barcode == barcode for each in labels.skipped)


def measure(records, truth):
    """How many copies get their own number and barcode, or no other in place of one that they lack."""
    proposal = LayoutSurvey(records[:: len(records) // THOROUGH + 1]).best
    layout = proposal and build_profile("", proposal.layout.to_profile(""))
    content, tag = (
        Content(parts=("prefix", "number", "volume", "copy", "suffix")),
        proposal and proposal.layout.tag,
    )
    profiles, right, total = {}, 0, 0
    for record, copies in zip(records, truth, strict=True):
        if (kind := kind_of(record)) not in profiles:
            profiles[kind] = load_profile(kind).with_items(layout) if layout else load_profile(kind)
        labels = labels_of(0, record, profiles[kind], content)
        barcodes = [barcode for barcode, _number in copies]
        total += len({each.barcode for each in (*labels.labels, *labels.skipped)} - {"", *barcodes}) * (
            tag in record.tags
        )
        for barcode, number in copies:
            is_number = not number or (
                spelling(number) and not is_status(number) and not is_copy_number(number)
            )
            if is_number and (barcodes.count(barcode) == 1 if barcode else number):
                total += 1
                right += bool(layout) and _is_right(barcode, number, labels, tag)
    return Score(right, total, bool(proposal and proposal.close_guesses))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--made-up", type=int, default=100, help="how many exports to make up")
    arguments = parser.parse_args()
    chance = random.Random(arguments.seed)
    exports = EXPORTS | KEPT_BACK
    files = {path: read_all(CORPUS / path) for path in {export.path for export in exports.values()}}
    print("| Export | Copies | Right | Says that it is unsure |\n|---|--:|--:|---|")
    for name, export in exports.items():
        right, total, is_unsure = measure(*scrambled(files[export.path], export, chance))
        print(f"| {name} | {total:,} | {right / total:.1%} | {'yes' * is_unsure} |")
    books = files["libraries/mixed-books.mrc"] + files["libraries/australia.mrc"]
    books = [each for each in books if kind_of(each) == "marc21-bib"]
    for make, name in ((made_up, "made up"), (hard, "made up, small and with gaps")):
        scores = [measure(*make(books, chance)) for _ in range(arguments.made_up)]
        right, total, unsure = map(sum, zip(*scores, strict=True))
        good = sum(each.right >= 0.95 * each.total or each.is_unsure for each in scores)
        name = f"{len(scores)} {name}, of which {good} reach 95% or are unsure"
        print(f"| {name} | {total:,} | {right / total:.1%} | {unsure} |")


if __name__ == "__main__":
    main()
