"""Lists the warnings on untouched records in a random order, to be read and judged.

python -m tests.benchmarks.sample [--shipped] [--evidence]

Only every second record is taken: the others may be looked at in tuning, and these may not. A library that
is in the weights is checked with weights counted without it, unless --shipped is given.
"""

import argparse
import os
import random
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path

from marcedit_cn.document.workers import WORKERS_VARIABLE
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.rules.registry import WARNING
from marcedit_cn.workflows.checks.whole_file import check_together
from tests.benchmarks.libraries import LIBRARIES, Library, use_factors
from tests.benchmarks.slips import factors_for_each, is_of_evidence

NOT_IN_THE_WEIGHTS = (
    Library("Koha", ("libraries/koha-roubaix.mrc", "libraries/koha-archires.mrc", "libraries/koha-demo.mrc")),
    Library("Sierra", ("libraries/sierra-brown.mrc", "libraries/sierra-nypl.mrc")),
    Library(
        "Smaller files",
        (
            "marc21-bib/alberta-folklore-055.mrc",
            "marc21-bib/cornell-exemplars.mrc",
            "marc21-bib/gpo-legal-tangible.mrc",
            "marc8/gpo-nbs-monographs.mrc",
            "marc8/laurentian-french-100.mrc",
            "marc8/virginia-multiscript.mrc",
            "messy/pride-and-prejudice-many-catalogues.mrc",
        ),
    ),
)
_SHOWN = ("050", "060", "070", "082", "086", "088", "090", "100", "110", "245", "260", "264", "490", "830")


def warnings_of(only_evidence, library, factors):
    os.environ[WORKERS_VARIABLE] = "0"  # a worker would have the shipped weights
    use_factors(factors)
    found = []
    for file in library.files:
        with closing(library.open(file)) as document:
            for each in check_together(document, [], hints=False):
                record = document.record(each.at)
                for finding in each.findings:
                    is_wanted = is_of_evidence(finding) or not only_evidence
                    if each.at % 2 and finding.severity == WARNING and is_wanted:
                        found.append(described(file, each.at, record, finding))
    return found


def described(file, at, record, finding):
    fields = [] if finding.position is None else [record.field(finding.position)]
    fields += [each for each in record.fields(_SHOWN) if each not in fields]
    lines = [f"{finding.rule}, {Path(file).name} {at + 1}: {finding.message}"]
    lines += [f"fix: {to_notation(fix.field)}" for fix in finding.fixes if fix.field]
    return "\n    ".join(lines + [to_notation(each)[:100] for each in fields])


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--shipped", action="store_true", help="use the weights in resources")
    parser.add_argument("--evidence", action="store_true", help="list only those that rest on evidence")
    arguments = parser.parse_args()
    factors = factors_for_each(arguments.shipped) + [None] * len(NOT_IN_THE_WEIGHTS)
    with ProcessPoolExecutor(max_tasks_per_child=1) as pool:
        parts = pool.map(partial(warnings_of, arguments.evidence), LIBRARIES + NOT_IN_THE_WEIGHTS, factors)
        found = [each for part in parts for each in part]
    random.Random(0).shuffle(found)
    for count, each in enumerate(found, 1):
        print(f"{count}. {each}")


if __name__ == "__main__":
    main()
