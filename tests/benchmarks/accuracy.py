"""Measures false alarms on the corpus, and how many typing slips put into its real 070s are caught.

python -m tests.benchmarks.accuracy [--misses]
"""

import random
import re
import sys
from collections import Counter
from functools import cache

from marcedit_cn.marc.notation import to_notation
from marcedit_cn.rules.checker import Checker
from tests.records import CORPUS, field, manifest, read_all

CYRILLIC = dict(zip("ABCEHKMOPTXaceop", "АВСЕНКМОРТХасеор", strict=True))
# Each slip rewrites one random match in the notation after `070 0#`, with no regard to what is detectable.
SLIPS = {
    "l for 1": ("1", "l"),
    "O for 0": ("0", "O"),
    "0 for O, 1 for l": ("[Ol]", lambda text: "0" if text == "O" else "1"),
    "look-alike letter": (f"(?<!\\$)[{''.join(CYRILLIC)}]", CYRILLIC.get),
    "invisible character": (r"(?<=[^$])", "\u200b"),
    "odd space": (" |$", "\u00a0"),
    "class letters in small": (r"(?:(?<=^\$a)|(?<=^\$aa))[A-Z]{1,3}(?=\d)", str.lower),
    "prefix in capital": (r"(?<=^\$a)a", "A"),
    "unknown class letters": (r"(?:(?<=^\$a)|(?<=^\$aa))[B-Z][A-Z]?(?=\d)", lambda text: "Y" + text[1:]),
    "comma for period": (r"\.", ","),
    "doubled period": (r"\.", ".."),
    "missing period": (r"\.", ""),
    "misplaced period": (r"\.[A-Z]|\$b\.", lambda text: text[1] + "." if text[0] == "." else ".$b"),
    "delimiter as text": (r"\$b", " ǂb "),
    "$a for $b": (r"\$b", "$a"),
    "parts run together": (r"(?<!\.) |\$b(?!\.)", ""),
    "unbalanced bracket": (r"\)|(?<!\))$", lambda text: "" if text else ")"),
    "another scheme": (
        "^.+",
        lambda _text: random.choice(["$a636.5/08", "$aA 13.78:NE-12", "$aWF 102$bN972a"]),
    ),
    "no number": ("^.+", lambda _text: random.choice(["$aonline", "$a0080-A (MF)", "$aSee shelf list"])),
}


@cache
def corpus_records():
    return [record for row in manifest() for record in read_all(CORPUS / row["path"])]


def problems(checker, record, position):
    return [each for each in checker.check(record) if each.position == position and each.is_problem]


def alarm_counts(records):
    """(flagged, all) for each tag; LC's own 050s and 082s are also counted apart."""
    checker, flagged, total = Checker(), Counter(), Counter()
    for record in records:
        positions = {finding.position for finding in checker.check(record) if finding.is_problem}
        tags = checker.profile_for(record).fields
        for position, tag in enumerate(record.tags):
            if tag in tags:
                by_lc = tag in ("050", "082") and record.field(position).ind2 == "0"
                for name in [tag] + [f"{tag} by LC"] * by_lc:
                    total[name] += 1
                    flagged[name] += position in positions
    return {name: (flagged[name], total[name]) for name in sorted(total)}


def slip_counts(records, each=300, on_miss=lambda *details: None):
    """(caught, tried) for each kind of slip, put into 070s that are clean without it."""
    random.seed(70)
    checker, counts = Checker(), {}
    places = [(record, at) for record in records for at, tag in enumerate(record.tags) if tag == "070"]
    clean = [
        (record, at, to_notation(record.field(at)))
        for record, at in places
        if not problems(checker, record, at)
    ]
    for name, (find, replace) in SLIPS.items():
        candidates = [place for place in clean if re.search(find, place[2][6:])]
        caught, chosen = 0, random.sample(candidates, min(each, len(candidates)))
        for record, at, notation in chosen:
            text = notation[6:]
            match = random.choice(list(re.finditer(find, text)))
            slipped = (
                text[: match.start()]
                + (replace(match[0]) if callable(replace) else replace)
                + text[match.end() :]
            )
            if problems(checker, record.replaced(at, field(notation[:6] + slipped)), at):
                caught += 1
            else:
                on_miss(name, text, slipped)
        counts[name] = (caught, len(chosen))
    return counts


def main():
    records = corpus_records()
    slips = slip_counts(records, on_miss=print if "--misses" in sys.argv else lambda *details: None)
    slips["all slips"] = tuple(map(sum, zip(*slips.values(), strict=True)))
    for name, (part, whole) in (alarm_counts(records) | slips).items():
        print(f"| {name} | {part} | {whole} | {part / whole:.1%} |")


if __name__ == "__main__":
    main()
