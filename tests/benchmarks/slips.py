"""Measures how many typing slips are caught in real numbers, and how many sound records are warned of.

python -m tests.benchmarks.slips [--seed N] [--shipped] [--misses]

Each library is measured with weights counted without it, which takes some minutes, unless --shipped is
given. Every clean number gets a slip of the keyboard, and then any wrong digit or letter, and is checked
as by `check --shelf`.
"""

import argparse
import random
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path

from marcedit_cn.marc.notation import to_notation
from tests.benchmarks.libraries import (
    LIBRARIES,
    Trial,
    keyboard_slips,
    mistyped,
    use_factors,
    wrong_characters,
)

MEASURED = {
    "nal/nal-copy.mrc": ("070", "050"),
    "nal/nal-catalog-usda-serials.mrc": ("070",),
    "nal/nal-catalog-books.mrc": ("070",),
    "libraries/gpo.mrc": ("050", "086"),
    "libraries/temple.mrc": ("090",),
    "libraries/mixed-books.mrc": ("050", "082"),
    "marc8/virginia-2000.mrc": ("050",),
    "marc21-bib/pennstate-sample.mrc": ("050",),
    "libraries/australia.mrc": ("082",),
}
KINDS = {"keyboard": keyboard_slips, "any character": wrong_characters}


def is_of_evidence(finding):
    return finding.rule.endswith("-mismatch") or finding.rule in ("sibling-case", "same-number")


def problems(trial, at, record):
    return trial.overlay.unfolded(at, record, trial.overlay.profile(at, record), hints=False)


def measure(trial, tag, untouched, chance, slips, on_miss=lambda *details: None):
    """`untouched` has each record's problems before any slip."""
    having = [at for at, record in trial.records.items() if tag in record.tags]
    clean = [at for at in having if all(each.tag != tag for each in untouched[at])]
    count = Counter(records=len(having), flagged=len(having) - len(clean))

    def slip(at):
        record = trial.records[at]
        subfields = [n for n, (code, _value) in enumerate(record.first(tag).subfields) if code in "ab"]
        field = mistyped(record.first(tag), subfields, chance, slips)
        return field and record.replaced(record.find(tag), field)

    for at, record in trial.slipped(clean, slip, chance):
        found = [each for each in problems(trial, at, record) if each.tag == tag]
        fixes = list(dict.fromkeys(fix.field for each in found for fix in each.fixes))[:3]
        right = trial.records[at].first(tag)
        count.update(slips=1, caught=bool(found), offered=bool(fixes), right=right in fixes)
        if right not in fixes:
            offers = [to_notation(each) for each in fixes if each]
            on_miss(to_notation(right), to_notation(record.first(tag)), offers if found else "missed")
    return count


def of_library(seed, misses, library, factors):
    """The counts of each file and tag; and of its records, and those that evidence warns of."""
    use_factors(factors)
    counts, on_miss = {}, partial(print, sep="\t") if misses else lambda *_: None
    for file in library.files:
        with closing(library.open(file)) as document:
            trial = Trial(document)
        untouched = {at: problems(trial, at, record) for at, record in trial.records.items()}
        warned = sum(any(map(is_of_evidence, found)) for found in untouched.values())
        counts[file, "", ""] = Counter(records=len(untouched), flagged=warned)
        for tag in MEASURED.get(file, ()):
            for kind, slips in KINDS.items():
                counts[file, tag, kind] = measure(trial, tag, untouched, random.Random(seed), slips, on_miss)
    return counts


def factors_for_each(shipped):
    """Those with which each library is measured. None stands for the shipped ones."""
    if shipped:
        return [None] * len(LIBRARIES)
    from tests.benchmarks.weights import factors_without, gathered  # which need SciPy

    examples = gathered()
    return [factors_without(library, examples) for library in LIBRARIES]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--shipped", action="store_true", help="use the weights in resources")
    parser.add_argument(
        "--misses", action="store_true", help="print each slip that did not get its right fix"
    )
    arguments = parser.parse_args()
    factors = factors_for_each(arguments.shipped)
    with ProcessPoolExecutor() as pool:
        counted = pool.map(partial(of_library, arguments.seed, arguments.misses), LIBRARIES, factors)
        report({key: count for counts in counted for key, count in counts.items()})


def _shares(count, *pairs):
    return " | ".join(f"{count[part] / max(count[whole], 1):.0%}" for part, whole in pairs)


def report(counts):
    """`counts` are by file, tag and kind of slip."""
    print("| File | Records | Warned of by evidence | In 1,000 |\n|---|--:|--:|--:|")
    files = {Path(file).name: count for (file, tag, _kind), count in counts.items() if not tag}
    for name, count in (files | {"all": sum(files.values(), Counter())}).items():
        rate = 1000 * count["flagged"] / count["records"]
        print(f"| {name} | {count['records']:,} | {count['flagged']} | {rate:.1f} |")
    headings = " | ".join(f"{kind}: caught | with a fix | right" for kind in KINDS)
    print(f"\n| Tag | File | Numbers | {headings} | Untouched, flagged |\n|---|---|{'--:|' * 8}")
    for tag, file in sorted({(tag, file) for file, tag, _kind in counts if tag}):
        of_kinds = [counts[file, tag, kind] for kind in KINDS]
        pairs = (("caught", "slips"), ("offered", "caught"), ("right", "offered"))
        shares = " | ".join(_shares(count, *pairs) for count in of_kinds)
        first = of_kinds[0]
        flagged = first["flagged"] / first["records"]
        print(f"| {tag} | {Path(file).name} | {first['slips']:,} | {shares} | {flagged:.1%} |")


if __name__ == "__main__":
    main()
