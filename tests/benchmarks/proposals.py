"""How good our numbers are, and how quickly they come: python -m tests.benchmarks.proposals WHAT

series   One record at a time loses its 070, and is numbered from the other volumes of its series.
classes  Government documents lose their numbers, and three other files are the library's list.
speed    What Ctrl+N asks, against a list of --records invented books.
"""

import random
import re
import statistics
import tempfile
import time
from argparse import ArgumentParser
from collections import Counter, defaultdict
from contextlib import closing
from pathlib import Path
from zlib import crc32

from marcedit_cn.document.document import Document
from marcedit_cn.marc.kinds import title_of
from marcedit_cn.marc.linkage import replace_fields
from marcedit_cn.profiles.entries import entries
from marcedit_cn.schemes import outline
from marcedit_cn.schemes.cutter import from_table, search_form
from marcedit_cn.workflows.record_list.file_index import FileIndex
from marcedit_cn.workflows.shelflisting.class_suggestions import class_in, suggestions
from marcedit_cn.workflows.shelflisting.proposals import Numbering, Wishes, propose
from marcedit_cn.workflows.shelflisting.starts import Ground
from tests.records import CORPUS, iso

NAL = ("nal-copy.mrc", "nal-catalog-books.mrc", "nal-catalog-usda-serials.mrc", "nal-worldcat-sru.xml")
LISTS = [CORPUS / "libraries" / f"{name}.mrc" for name in ("temple", "mixed-books", "gpo")]
DOCUMENTS = [
    *(CORPUS / "marc21-bib" / f"gpo-{name}.mrc" for name in ("databases", "legal-tangible", "with-055")),
    *(CORPUS / "nal" / name for name in NAL[::2]),
]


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
    return "its class only" if class_of(field) in map(class_of, real) else "another class"


def measure_series(path):
    """The records with the same title lose their 070s together, or they would give the answer away."""
    counts, twins = Counter(), defaultdict(list)
    with closing(Document(path)) as document, closing(FileIndex(document)) as file_index:
        file_index.build()
        for at in range(len(document)):
            record = document.record(at)
            if "070" in record.tags and not record.locked:
                twins[search_form(title_of(record, "marc21-bib")) or at].append(at)
        for group in twins.values():
            records = {at: document.record(at) for at in group}
            for at, record in records.items():
                document.apply(
                    {at: replace_fields(record, dict.fromkeys(record.positions(("070",)))).revision}
                )
            file_index.refresh(group)
            for at, record in records.items():
                made = propose(document, file_index.shelf, at, Wishes("070"))[0]
                is_by_series = made.sure and made.start.ground is Ground.SERIES
                counts[verdict(made.field, record.fields(("070",))) if is_by_series else "not by series"] += 1
            document.apply(dict.fromkeys(group))
            file_index.refresh(group)
    return counts


def _titles(paths):
    titles = set()
    for path in paths:
        with closing(Document(path)) as document:
            document.load()
            titles |= {
                search_form(title_of(document.record(at), "marc21-bib")) for at in range(len(document))
            }
    return titles


def measure_classes(paths, lists):
    """For each file: how many books have their 050's class among those suggested, and how many there are.

    A title counts once, and not at all if the lists have it. No book of the file itself is on the shelf.
    """
    seen = _titles(lists)
    for path in paths:
        with closing(Document(path)) as document, closing(FileIndex(document)) as file_index:
            document.load()
            list(file_index.shelf.loading(lists, document.overlay.practice))
            outcomes = []
            for at in range(len(document)):
                record = document.record(at)
                found = entries(record, document.overlay.profile(at, record))
                true = next(
                    (class_in(each.number.text, "lc") for each in found if each.field.tag == "050"), ""
                )
                if (
                    true
                    and not record.locked
                    and (title := search_form(title_of(record, "marc21-bib"))) not in seen
                ):
                    seen.add(title)
                    shelf = Numbering(document, file_index.shelf, at, Wishes("090")).shelf
                    outcomes.append(true in [each.text for each in suggestions(shelf)])
        yield path.name, sum(outcomes), len(outcomes)


def split_documents(folder, fifth):
    """One fifth of gpo.mrc, by its titles; and the lists without it."""
    parts = {True: [], False: []}
    with closing(Document(LISTS[-1])) as document:
        document.load()
        for record in map(document.record, range(len(document))):
            title = search_form(title_of(record, "marc21-bib"))
            parts[crc32(title.encode()) % 5 == fifth].append(record.raw)
    for name, records in (("gpo-fifth.mrc", parts[True]), ("gpo-rest.mrc", parts[False])):
        (folder / name).write_bytes(b"".join(records))
    return [folder / "gpo-fifth.mrc"], [*LISTS[:-1], folder / "gpo-rest.mrc"]


def invented_books(count, seed, field="090 ##"):
    """As in a real library, a few classes, authors, subjects and series have thousands of books."""
    chance = random.Random(seed)
    classes = [f"{letters}{number}" for letters in outline.subclasses()[::2] for number in range(11, 400, 3)]

    def one_of(many):
        return int(many ** chance.random())

    def word(number):
        letters = random.Random(number)
        return "".join(letters.choice("bcdfghlmnprstw") + letters.choice("aeiou") for _ in range(3)).title()

    for at in range(count):
        author, title, year = word(one_of(count // 2 + 2)), word(at), chance.randrange(1950, 2025)
        subject, series = one_of(50_000), one_of(20_000) * (chance.random() < 0.2)
        classed = classes[(subject + chance.randrange(3)) % len(classes)]
        number = f"$a{classed}$b.{from_table(author)}{chance.randrange(2, 999)} {year}"
        number = f"$aS21$b.A{series + 1} no.{at}" if series else number
        yield iso(
            f"100 1#$a{author}, A.",
            f"245 10$a{title} {word(at + 1)}",
            f"264 #1$c{year}",
            f"650 #0$a{word(subject)}$z{word(one_of(200))}",
            *([f"830 #0$a{word(series)} ;$vno. {at}"] if series else []),
            *([field + (number if field == "090 ##" else f"$a{classed}")] if field else []),
            number=f"{seed}-{at}",
        )


def measure_speed(count, folder):
    """Seconds for each book's number, neighbours and classes; and for the Shelf panel's query."""
    listed, path = folder / f"list-{count}.mrc", folder / "new.mrc"
    if not listed.exists():
        with listed.open("wb") as file:
            file.writelines(invented_books(count, 1))
    path.write_bytes(b"".join([*invented_books(100, 2, "050 00"), *invented_books(100, 3, "")]))
    times = defaultdict(list)
    with closing(Document(path)) as document, closing(FileIndex(document)) as file_index:
        file_index.build()
        list(file_index.shelf.loading([listed], document.overlay.practice))
        for at in range(len(document)):
            start, clock = time.process_time(), time.perf_counter()
            numbering = Numbering(document, file_index.shelf, at, Wishes())
            made = numbering.proposal()
            classes = made.classes or suggestions(numbering.shelf)
            if not made.field and classes:
                made = numbering.proposal(Wishes(class_number=classes[0].text))
            numbering.shelf.around(made.number or "S21", 2)
            times["Ctrl+N, by the clock"].append(time.perf_counter() - clock)
            times["Ctrl+N, processor"].append(time.process_time() - start)
            if made.field:
                start, number = time.process_time(), numbering.number_in(made.field)
                file_index.shelf.neighbours(number, at, 50)
                times["the Shelf panel, processor"].append(time.process_time() - start)
    return times


def main():
    parser = ArgumentParser()
    parser.add_argument("what", choices=("series", "classes", "speed"))
    parser.add_argument("--records", type=int, default=1_000_000)
    parser.add_argument("--folder", type=Path, help="where to keep the lists that are made, for another run")
    parser.add_argument("--fifth", type=int, default=1, help="of gpo.mrc; the weights were chosen on 0")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.folder or Path(scratch)
        if arguments.what == "series":
            print(sum((measure_series(CORPUS / "nal" / name) for name in NAL), Counter()))
        elif arguments.what == "classes":
            for paths, lists in (split_documents(folder, arguments.fifth), (DOCUMENTS, LISTS)):
                for name, found, books in measure_classes(paths, lists):
                    print(f"{name}: {found} of {books}, {found / max(books, 1):.0%}")
        else:
            for name, times in measure_speed(arguments.records, folder).items():
                median, slow = statistics.median(times), statistics.quantiles(times, n=20)[-1]
                print(f"{name}: median {median:.3f} s, 95% {slow:.3f} s, most {max(times):.3f} s")


if __name__ == "__main__":
    main()
