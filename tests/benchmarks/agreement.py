"""Forces one identifier onto different records with alike titles: python -m tests.benchmarks.agreement

No pair may be supplied. Two records are taken to be different if they share no identifier and each has
an OCLC number, or each an LCCN: that is, if those who cataloged them kept them apart.
With --growth, it times a look-up among thousands of made records that share a title and an identifier.
"""

import argparse
import random
import re
import tempfile
import time
from collections import Counter
from contextlib import closing
from itertools import combinations
from pathlib import Path

from marcedit_cn.document.document import Document
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.marc.record import Decoded
from marcedit_cn.workflows.supply.lookup import look_up
from marcedit_cn.workflows.supply.matching import Matcher, wanted_from
from tests.records import CORPUS, field, iso, read_all

TUNED_ON = (
    "nal/nal-copy.mrc",
    "nal/nal-catalog-usda-serials.mrc",
    "libraries/gpo.mrc",
    "libraries/temple.mrc",
)
HELD_OUT = (
    "libraries/australia.mrc",
    "libraries/mixed-books.mrc",
    "marc21-bib/pennstate-sample.mrc",
    "marc8/virginia-2000.mrc",
    "messy/pride-and-prejudice-many-catalogues.mrc",
    "other-formats/library-carpentry.mrk",
)
FORCED = {
    "OCLC number": "035 ##$a(OCoLC)999000111222",
    "LCCN": "010 ##$a2099000111",
    "ISBN": "020 ##$a9780306406157",
    "ISSN": "022 ##$a0378-5955",
    "vendor's number": "035 ##$a(Sirsi) a99000111",
}
_IDENTIFIERS = ("001", "003", "010", "019", "020", "022", "035")
_MOST_OF_ONE_TITLE = 200  # pairs, so that a few common titles do not make up the whole
_OPENING_WORDS = 5


def _words(record):
    return re.findall(r"\w+", "".join(each.get("a") for each in record.fields(["245"])).lower())


def _numbers(record, tags, opening=""):
    texts = (text for each in record.fields(tags) for text in each.values("az") if text.startswith(opening))
    return {found[0] for text in texts if (found := re.search(r"[1-9]\d{2,}", text.replace("-", "")))}


def _kept_apart(one, other):
    if _numbers(one, _IDENTIFIERS) & _numbers(other, _IDENTIFIERS):
        return False
    kinds = ((["035"], "(OCoLC)"), (["010"], ""))
    return any(_numbers(one, *kind) and _numbers(other, *kind) for kind in kinds)


def pairs_of(names):
    """Those with the same title proper, and then those whose titles open alike."""
    chance, same, alike = random.Random(21), {}, {}
    for name in names:
        for record in read_all(CORPUS / name):
            if words := tuple(_words(record)):
                same.setdefault(words, []).append(record)
    for words, records in same.items():
        alike.setdefault(words[:_OPENING_WORDS], []).append(records[0])

    def drawn(groups):
        for records in groups.values():
            every = list(combinations(records, 2))
            some = chance.sample(every, min(len(every), _MOST_OF_ONE_TITLE))
            yield from (pair for pair in some if _kept_apart(*pair))

    return list(drawn(same)), list(drawn(alike))


def _with(record, forced, alone):
    kept = [each for each in record.fields() if not (alone and each.tag in _IDENTIFIERS)]
    return Decoded(record.leader, [*kept, field(forced)])


def is_sure(ours, theirs, forced, alone):
    """With `alone`, the records lose their own identifiers, and only their descriptions tell them apart."""
    wanted = wanted_from(0, _with(ours, forced, alone), ("070",))
    matcher = Matcher([wanted], ["070"])
    matcher.add("", _with(theirs, forced, alone))
    return any(not match.doubt for match in matcher.matches(wanted))


def supplied(pairs, forced, alone):
    return [pair for pair in pairs if is_sure(*pair, forced, alone) or is_sure(*pair[::-1], forced, alone)]


def _show(pair):
    lines = [Counter(to_notation(each) for each in record.fields() if each.tag < "856") for record in pair]
    print("\n", *(each.get("a") for each in pair[0].fields(["245"])))
    for sign, own, other in (("<", *lines), (">", *lines[::-1])):
        print(*(f"{sign} {line[:130]}" for line in own - other), sep="\n")


CROWDS = {
    "A title, and no identifier": ["110 2#$aStation {n}"],
    "A series' ISSN": [FORCED["ISSN"], "490 0#$aBulletin ;$vno. {n}"],
    "A set's ISBN": [FORCED["ISBN"], "035 ##$a(OCoLC){n}"],
    "An ISBN, and all but the number": [FORCED["ISBN"]],
}


def _growth(sizes=(500, 1000, 2000, 4000)):
    print("| Seconds, where all share |", *(f"{size:,} |" for size in sizes), "Supplied |")
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "ours.mrc"), Path(folder, "theirs.mrc")
        for name, fields in CROWDS.items():
            print(f"| {name} |", end="")
            for size in sizes:
                for path, more in ((ours, []), (theirs, ["070 0#$aS21$b.A6 no.{n}"])):
                    made = (
                        iso(*(each.format(n=n + 1) for each in (*fields, "260 ##$c1999", *more)))
                        for n in range(size)
                    )
                    path.write_bytes(b"".join(made))
                start = time.process_time()
                with closing(Document(ours)) as document:
                    results = look_up(document, [str(theirs)])
                print(f" {time.process_time() - start:.1f} |", end="", flush=True)
            print(f" {len(list(results.sure())):,} |")


def _forced(group, show):
    same, alike = pairs_of(TUNED_ON if group == "tuned" else HELD_OUT)
    print(f"\n{group}: {len(same):,} pairs with one title proper, {len(alike):,} that open alike")
    print("| Forced on both | Supplied | Supplied, with their own identifiers taken out |\n|---|--:|--:|")
    for name, forced in FORCED.items():
        beside, alone = (supplied(same + alike, forced, alone) for alone in (False, True))
        print(f"| {name} | {len(beside)} | {len(alone)} |", flush=True)
        for pair in alone if show and name == "OCLC number" else ():
            _show(pair)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--libraries", choices=("tuned", "held-out"), action="append")
    parser.add_argument("--show", action="store_true", help="how the pairs that an OCLC number joins differ")
    parser.add_argument("--growth", action="store_true")
    arguments = parser.parse_args()
    if arguments.growth:
        _growth()
    else:
        for group in arguments.libraries or ("tuned", "held-out"):
            _forced(group, arguments.show)


if __name__ == "__main__":
    main()
