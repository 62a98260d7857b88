"""Measures how many ordinary typing slips are caught in real numbers, and whether their fixes are right.

python -m tests.benchmarks.slips [--seeds N] [--misses]

The slips owe nothing to the rules. In each round a tenth of a file's clean records get one, so that most
siblings stay sound, and the file is checked as by `check --shelf`.
"""

import argparse
import random
from collections import Counter
from contextlib import closing

from marcedit_cn.document.document import Document
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.workflows.survey import survey
from tests.records import CORPUS

FILES = {
    "070": ["nal/nal-copy.mrc", "nal/nal-catalog-usda-serials.mrc", "nal/nal-catalog-books.mrc"],
    "050": [
        "nal/nal-copy.mrc",
        "marc8/virginia-2000.mrc",
        "marc21-bib/pennstate-sample.mrc",
        "marc21-bib/lc-books-2014.mrc",
    ],
}
KEYS = " 1234567890- qwertyuiop asdfghjkl zxcvbnm,./ "
ROUNDS = 10


def outcomes(value, at):
    """What each kind of slip can make of the key at one place."""
    before, key, after = value[:at], value[at], value[at + 1 :]
    place = KEYS.find(key.lower())
    others = (KEYS[place - 1] + KEYS[place + 1]).strip() if place > 0 else ""
    return (
        [before + after[0] + key + after[1:]] if after[:1] not in ("", " ", key) else [],
        [before + after],
        [before + key + key + after],
        [before + (other.upper() if key.isupper() else other) + after for other in others],
    )


def mistyped(field, chance):
    possible = [
        (index, texts)
        for index, (code, value) in enumerate(field.subfields)
        for at, key in enumerate(value)
        if code in "ab" and key != " "
        for texts in outcomes(value, at)
        if texts
    ]
    index, texts = chance.choice(possible)
    return field.with_value(index, chance.choice(texts))


def problems(document, tag):
    """The fixes offered, for each record that has a problem in the tag."""
    document.overlay.clashes = {}
    found = {}
    for record in survey(document, (), hints=False):
        for finding in record.findings:
            if finding.tag == tag:
                found.setdefault(record.at, {}).update(dict.fromkeys(fix.field for fix in finding.fixes))
    return found


def measure(path, tag, seeds, on_miss=lambda *details: None):
    count = Counter()
    with closing(Document(path)) as document:
        flagged = problems(document, tag)
        having = [at for at in range(len(document)) if tag in document.original(at).tags]
        count.update(records=len(having), flagged=len(flagged))
        for chance in map(random.Random, seeds):
            clean = [
                at for at in having if at not in flagged and len(document.original(at).first(tag).get("a"))
            ]
            chance.shuffle(clean)
            for chosen in (clean[start::ROUNDS] for start in range(ROUNDS)):
                records = {at: document.original(at) for at in chosen}
                typed = {at: mistyped(record.first(tag), chance) for at, record in records.items()}
                document.overlay.edits = {
                    at: record.replaced(record.tags.index(tag), typed[at]).revision
                    for at, record in records.items()
                }
                found = problems(document, tag)
                for at, record in records.items():
                    fixes = list(found.get(at, ()))[:3]
                    is_right = record.first(tag) in fixes
                    count.update(slips=1, caught=at in found, offered=bool(fixes), right=is_right)
                    if not is_right:
                        on_miss(to_notation(record.first(tag)), to_notation(typed[at]), at in found)
    return count


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument(
        "--misses", action="store_true", help="print each slip that did not get its right fix"
    )
    arguments = parser.parse_args()
    print("| Tag | File | Slips | Caught | Of those, with a fix | Of those, right | Untouched, flagged |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for tag, names in FILES.items():
        counts = {
            name.partition("/")[2]: measure(
                CORPUS / name, tag, range(arguments.seeds), print if arguments.misses else lambda *_: None
            )
            for name in names
        }
        for name, count in (counts | {"all": sum(counts.values(), Counter())}).items():
            pairs = (("caught", "slips"), ("offered", "caught"), ("right", "offered"))
            shares = " | ".join(f"{count[part] / count[whole]:.0%}" for part, whole in pairs)
            flagged = count["flagged"] / count["records"]
            print(f"| {tag} | {name} | {count['slips']:,} | {shares} | {flagged:.1%} |")


if __name__ == "__main__":
    main()
