"""Real records lose their numbers, and must get them back: python -m pytest -s prints the figures."""

import random
import re
from collections import Counter
from contextlib import closing, contextmanager

import pytest

from marcedit_cn.document.document import Document
from marcedit_cn.workflows.supply import lookup
from tests.benchmarks import agreement
from tests.records import CORPUS, needs_shared, read_all
from tests.workflows.servers.z3950_mock import mock_z3950
from tests.workflows.supply.mock import at_random, mock_server
from tests.workflows.supply.test_servers import PASSING
from tests.workflows.supply.test_sru import read, unpaced
from tests.workflows.supply.zebra import needs_zebra, over_z3950, serving

pytestmark = needs_shared
NAMES = ("nal-copy.mrc", "nal-catalog-usda-serials.mrc")
WAYS = pytest.mark.parametrize("way", ["file", pytest.param("zebra", marks=needs_zebra)])


def without(record, *tags):
    return record.revised(at for at, tag in enumerate(record.tags) if tag not in tags)


def changed(record, change):
    fields = ((at, record.field(at)) for at in range(len(record.tags)))
    return record.revised(
        at if (new := change(field)) == field else new for at, field in fields if change(field)
    )


def respelled(record, chance):
    """As another catalog would spell them. What this cannot respell is taken out, so it cannot help."""

    def spelling(tag, text):
        if tag == "035" and (found := re.fullmatch(r"\(OCoLC\)(?:ocm)?0*(\d+)[ \d]*", text)):
            digits = found[1].zfill(8)
            prefix = {8: "ocm", 9: "ocn", 10: "on"}[len(digits)]
            return chance.choice([f"(OCoLC){prefix}{digits}", f"{prefix}{digits}"])
        if tag == "010" and (found := re.match(r" *([a-z]*) *(\d+)(\d{6})", text)):
            return f"{found[1]}{found[2]}-{int(found[3])}"
        if tag == "020" and (found := re.match(r"(\d{9})[\dX](?!\d)", text)):
            total = sum(int(digit) * (1, 3)[at % 2] for at, digit in enumerate("978" + found[1]))
            return f"978{found[1]}{-total % 10} (pbk. : alk. paper)"
        return text.replace("-", "") if tag == "022" else ""

    def change(field):
        if field.tag not in ("001", "010", "020", "022", "035"):
            return field
        text = spelling(field.tag, field.get("a"))
        return field.with_subfields([("a", text)]) if text else None

    known = {field: change(field) for field in record.fields()}
    return changed(record, known.get)


@contextmanager
def source_of(way, records, folder):
    data = b"".join(record.to_bytes() for record in records)
    if way == "file":
        (folder / "source.mrc").write_bytes(data)
        yield str(folder / "source.mrc")
    elif way == "failing":
        failing = at_random(random.Random(61), list(PASSING.values()))
        with mock_server(records, failing) as server:
            yield unpaced(server.address)
    elif way == "z3950 mock":
        with mock_z3950(records) as server:
            yield unpaced(server.address)
    else:
        with serving(data, folder / "zebra") as address:
            yield unpaced(over_z3950(address) if way == "z3950" else address)


def supplied(way, targets, sources, tag, folder):
    """The records as they are saved."""
    (folder / "in.mrc").write_bytes(b"".join(record.to_bytes() for record in targets))
    with source_of(way, sources, folder) as source, closing(Document(folder / "in.mrc")) as document:
        results = lookup.look_up(document, [source], [tag])
        document.apply(lookup.edits_for(document, results.sure()))
        document.save(folder / "out.mrc")
    assert results.failures == []
    return read_all(folder / "out.mrc"), results


def unspaced(field):
    return "".join(field.values("ab")).replace(" ", "")


def in_print(field):
    """The ways in which these files mark an electronic copy, which is not to be taken."""
    return field.with_subfields(
        (code, re.sub(r" ?eb$| \(INTERNET\)$", "", value)) for code, value in field.subfields
    )


def tally(originals, targets, saved, tag):
    counts, every = Counter(), {field for each in originals for field in each.fields([tag])}
    for original, target, record in zip(originals, targets, saved, strict=True):
        assert without(record, tag).to_bytes() == target.to_bytes()
        own, got = [*map(in_print, original.fields([tag]))], record.fields([tag])
        if tag == "050" and got and not own:
            got = [field._replace(tag="090", ind2=" ") for field in got]
            own = original.fields(["090"])
        counts["had"] += bool(own)
        if got:
            # Of several 050s, only the better kind is taken.
            right = got == own or (tag == "050" and set(got) <= set(own))
            # A few editions are in the file twice, and their two numbers may differ by a space.
            twin = [*map(unspaced, got)] == [*map(unspaced, own)] and got[0] in every
            counts["back" if right else "from its twin" if twin else "wrong"] += 1
    return counts


@WAYS
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(("tag", "respell"), [("070", False), ("070", True), ("050", False)])
def test_the_numbers_come_back(way, name, tag, respell, tmp_path):
    originals, chance = read_all(CORPUS / "nal" / name), random.Random(70)
    sources = [respelled(each, chance) for each in originals] if respell else originals
    targets = [without(each, tag) for each in originals]
    saved, results = supplied(way, targets, sources, tag, tmp_path)
    counts = tally(originals, targets, saved, tag)
    # Respelling takes away the only identifier of a few records.
    findable = counts["had"] - sum(
        tag in each.tags and not each.fields(["010", "020", "022", "035"]) for each in sources
    )
    print(f"\n{name} {tag} {way} {respell=}: {dict(counts)}, {findable} findable; {results.summary()}")
    assert (counts["wrong"], counts["from its twin"] <= respell) == (0, True)
    # More 050s have faults or hold no number, and those are not supplied.
    assert counts["back"] >= (0.97 if tag == "070" else 0.95) * findable > 400


@WAYS
@pytest.mark.parametrize("name", NAMES)
def test_nothing_comes_from_the_same_identifier_on_another_title(way, name, tmp_path):
    """Each record takes the title that files next to its own, which is the likeliest to deceive."""
    originals = read_all(CORPUS / "nal" / name)

    def title(record):
        return re.sub(r"\W", "", "".join(record.first("245").values("abnp")).lower())

    by_title = {title(each): each.first("245") for each in originals}
    order = sorted(by_title)
    following = dict(zip(order, order[1:] + order[:1], strict=True))
    sources = [each.replaced(each.tags.index("245"), by_title[following[title(each)]]) for each in originals]
    targets = [without(each, "070") for each in originals]
    saved, results = supplied(way, targets, sources, "070", tmp_path)
    print(f"\n{name} {way} another title: {results.summary()}")
    assert [title(each) for each in saved if "070" in each.tags] == []


@pytest.mark.parametrize("way", ["failing", pytest.param("z3950", marks=needs_zebra)])
def test_the_numbers_come_back_from_a_server_that_fails_a_third_of_its_requests_and_over_z3950(way, tmp_path):
    originals = read_all(CORPUS / "nal" / "nal-copy.mrc")
    targets = [without(each, "070") for each in originals]
    saved, results = supplied(way, targets, originals, "070", tmp_path)
    counts = tally(originals, targets, saved, "070")
    print(f"\nnal-copy.mrc 070 {way}: {dict(counts)}; {results.summary()}")
    assert (counts["wrong"], counts["back"] >= 0.97 * len(originals)) == (0, True)


def test_one_isbn_forced_onto_different_records_with_one_title_supplies_nothing():
    same, _alike = agreement.pairs_of([f"nal/{name}" for name in NAMES])
    assert (len(same) > 200, agreement.supplied(same, agreement.FORCED["ISBN"], alone=True)) == (True, [])


def test_marc8_records_are_supplied_from_utf8_ones(tmp_path):
    originals = read_all(CORPUS / "nal" / "nal-copy-marc8.mrc")
    targets = [without(each, "070") for each in originals]
    saved, results = supplied("file", targets, read_all(CORPUS / "nal" / "nal-copy.mrc"), "070", tmp_path)
    counts = tally(originals, targets, saved, "070")
    print(f"\nnal-copy-marc8.mrc: {dict(counts)}; {results.summary()}")
    assert not counts["wrong"]
    assert counts["back"] >= 0.95 * len(originals)


@pytest.mark.parametrize("code", [b" ", b"a"], ids=["labelled", "mislabelled"])
def test_the_numbers_come_back_from_a_z3950_server_that_sends_marc8(tmp_path, code):
    in_marc8 = read_all(CORPUS / "nal" / "nal-copy-marc8.mrc")  # some of the same records
    numbers = {each.first("035").get("a") for each in in_marc8}
    originals = [
        each for each in read_all(CORPUS / "nal" / "nal-copy.mrc") if each.first("035").get("a") in numbers
    ]
    sent = (each.raw[:9] + code + each.raw[10:] for each in in_marc8)
    targets = [without(each, "070") for each in originals]
    saved, results = supplied("z3950 mock", targets, read(*sent), "070", tmp_path)
    counts = tally(originals, targets, saved, "070")
    print(f"\nnal-copy.mrc 070 from MARC-8 {code}: {dict(counts)}; {results.summary()}")
    assert (counts["wrong"], counts["back"] >= 0.97 * len(in_marc8)) == (0, True)
