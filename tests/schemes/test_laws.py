"""What must hold of every scheme's reading of any text, and of every real number."""

import random
import sqlite3
from contextlib import closing
from functools import cache

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from marcedit_cn.profiles.numbers import numbers_in
from marcedit_cn.rules.checker import Checker
from marcedit_cn.schemes import SCHEMES
from marcedit_cn.schemes.scheme import is_classed
from marcedit_cn.schemes.sierra_marks import unmarked
from tests.benchmarks.accuracy import corpus_records
from tests.records import needs_shared
from tests.strategies import any_text, sound_numbers

every_scheme = pytest.mark.parametrize("name", SCHEMES)
SEEDS = {
    "lc": ["QH545.A1\x1fC66 1990", "SD11\x1f.A42 no. 5-2"],
    "nal": ["aSD11\x1f.A42 no.5 1990", "A99.9\x1fF7625U no.42", "1\x1fAg84M"],
    "dewey": ["636.5/08"],
    "sudoc": ["A 13.150:W 64/2", "Y 4.B 22/1:104-5"],
}


def bare(text):
    return "".join(text.split())


def has_a_usual_form(grammar, text):
    if quick := grammar.read_usual(text):
        slow = grammar.read(text)
        assert (slow.faults, slow.rarity) == ((), 0)
        assert (quick.parts, list(quick.last.items())) == (slow.parts, list(slow.last.items()))
    return bool(quick)


def less_break_marks(scheme, part):
    """Dewey's prime marks, and the apostrophes of BL'545'F4, are not for the label."""
    if (scheme.id, part.name) == ("dewey", "class"):
        return part.text.replace("/", "")
    return "" if (part.name, part.text) == ("punctuation", "'") else part.text


def check_reading(scheme, text):
    for style, grammar in scheme.grammars.items():
        has_a_usual_form(grammar, text)
        reading, at = scheme.read(text, style), 0
        for part in reading.parts:
            assert (bare(unmarked(text[at : part.start])), text[part.start : part.end]) == ("", part.text)
            assert at <= part.start < part.end
            at = part.end
        assert not bare(unmarked(text[at:]))
        assert all(
            0 <= fault.start <= fault.end <= len(text) and fault.why.reason for fault in reading.faults
        )
    printed = "".join(less_break_marks(scheme, part) for part in scheme.read(text).parts)
    assert bare("".join(scheme.label_lines(text))) == bare(printed)
    assert scheme.explain(text)


@every_scheme
@settings(max_examples=400)
@given(text=st.one_of(any_text, st.lists(any_text, min_size=2, max_size=2).map("\x1f".join)))
def test_the_parts_and_the_label_hold_the_whole_text(name, text):
    check_reading(SCHEMES[name], text)


@pytest.mark.parametrize(
    "name", [name for name, scheme in SCHEMES.items() if scheme.grammars[""].usual_forms]
)
def test_a_usual_form_reads_as_the_steps_do(name):
    """Walk at random through the texts that a usual form takes, a key or two at a time."""
    grammar, chance, taken = SCHEMES[name].grammars[""], random.Random(11), set()
    keys = [*"0123456789AGJKORSalsv./-: \x1f", "19", "20", "1990", " no.", " s", "th"]
    for text in SEEDS[name] * 4:
        for _step in range(2500):
            at = chance.randrange(len(text) + 1)
            new = text[:at] + chance.choice(["", chance.choice(keys)]) + text[at + chance.randrange(3) :]
            if has_a_usual_form(grammar, new):
                taken.add(text := new)
    assert len(taken) > 200


@every_scheme
@given(texts=st.lists(any_text, max_size=6))
def test_any_texts_have_one_order(name, texts):
    key = SCHEMES[name].key
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute("CREATE TABLE shelf (key)")
        database.executemany("INSERT INTO shelf VALUES (?)", [[key(text)] for text in texts])
        in_database = [row[0] for row in database.execute("SELECT key FROM shelf ORDER BY key")]
    assert in_database == sorted(map(key, texts))
    assert all(key(f" {text}\u200b ") == key(text) for text in texts)


@every_scheme
@given(data=st.data(), prefix=st.sampled_from(["Ref ", "REF ", "Oversize ", "Q ", "Rare Folio ", "juv. "]))
def test_a_prefix_changes_nothing_after_it(name, data, prefix):
    scheme = SCHEMES[name]
    first, second = data.draw(sound_numbers(name)), data.draw(sound_numbers(name))
    assert scheme.read(first).well_formed
    assume(prefix != "Q " or name not in ("nal", "sudoc"))  # Q 47 is a class there, or an agency
    plain = scheme.key(first), scheme.key(second)
    prefixed = scheme.key(prefix + first), scheme.key(prefix + second)
    assert (plain[0] < plain[1], plain[0] == plain[1]) == (
        prefixed[0] < prefixed[1],
        prefixed[0] == prefixed[1],
    )


@cache
def real_numbers():
    found, checker = {name: set() for name in SCHEMES}, Checker()
    for record in corpus_records():
        definitions = checker.profile_for(record).fields
        for field in record.fields(definitions):
            usage = definitions[field.tag].usage(field)
            found.get(usage.scheme, set()).update(number.text for number in numbers_in(field, usage))
    return found


@needs_shared
@pytest.mark.parametrize("name", sorted(SCHEMES.keys() - {"codoc"}))  # the corpus has none of those
def test_the_laws_hold_of_every_real_number(name):
    scheme, texts = SCHEMES[name], sorted(real_numbers()[name])
    for text in texts:
        check_reading(scheme, text)
    readings = [scheme.read(text) for text in texts]
    sound = [each.text for each in readings if each.well_formed and is_classed(each) and not each.words]
    assert len(sound) > 100
    assert sorted(sound, key=lambda text: scheme.key("Ref " + text)) == sorted(sound, key=scheme.key)
