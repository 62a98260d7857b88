"""How often a proposal is the real number: python -m tests.benchmarks.proposals [-v] [--tag TAG] [FILE...]

One record at a time loses its field, and the rest of its file is all that is at hand. The records with the
same title lose theirs with it, or they would give the answer away.
"""

import re
from argparse import ArgumentParser
from collections import Counter, defaultdict
from contextlib import closing
from pathlib import Path

from marcedit_cn.document.document import Document
from marcedit_cn.marc.linkage import replace_fields
from marcedit_cn.workflows.proposals.numbers import propose
from marcedit_cn.workflows.record_list.file_index import FileIndex
from tests.records import CORPUS

FILES = ("nal-copy.mrc", "nal-catalog-books.mrc", "nal-catalog-usda-serials.mrc", "nal-worldcat-sru.xml")


def plain(field):
    """Without case, spaces, periods and the division into subfields."""
    return re.sub(r"[ .]", "", "".join(field.values("ab"))).lower()


def class_of(field):
    found = re.match(r"a?([A-Z]* ?\d+(?:\.\d+)?)", field.get("a"))
    return found and found[1]


def verdict(field, real):
    if plain(field) in map(plain, real):
        return "the real number"
    if any(re.fullmatch(re.escape(plain(field)) + r"(1[89]|20)\d\d", plain(each)) for each in real):
        return "it, less a date"
    return "its class only" if class_of(field) in map(class_of, real) else "wrong"


def measure(path, tag, verbose):
    counts, twins = Counter(), defaultdict(list)
    with closing(Document(path)) as document, closing(FileIndex(document)) as file_index:
        file_index.build()
        for at in range(len(document)):
            record = document.record(at)
            if tag in record.tags and not record.locked:
                title = record.first("245")
                twins[re.sub(r"\W", "", "".join(title.values("abnp")).lower()) if title else at].append(at)
        for group in twins.values():
            records = {at: document.record(at) for at in group}
            document.apply(
                {
                    at: replace_fields(each, dict.fromkeys(each.positions((tag,)))).revision
                    for at, each in records.items()
                }
            )
            file_index.refresh(group)
            for at, record in records.items():
                real = record.fields((tag,))
                for made in propose(document, file_index.shelf, tag, indexes=[at]):
                    said = verdict(made.change.new, real) if made.ground else "no proposal"
                    counts[made.ground, said] += 1
                    if verbose and made.ground and said != "the real number":
                        shown = [" ".join(each.values("ab")) for each in (made.change.new, *real)]
                        print(at + 1, said, *shown, made.change.note, sep=" | ")
            document.apply(dict.fromkeys(group))
            file_index.refresh(group)
    return counts


def main():
    parser = ArgumentParser()
    parser.add_argument("files", nargs="*", type=Path, default=[CORPUS / "nal" / name for name in FILES])
    parser.add_argument("--tag", default="070")
    parser.add_argument("-v", action="store_true")
    arguments = parser.parse_args()
    for path in arguments.files:
        counts = measure(path, arguments.tag, arguments.v)
        print(f"{path.name}: {counts.total()} records")
        for (ground, said), count in sorted(counts.items()):
            print(f"  {ground:8} {said:16} {count:5}")


if __name__ == "__main__":
    main()
