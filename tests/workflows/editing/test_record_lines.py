import random

import pytest

from marcedit_cn.document.document import Document
from marcedit_cn.errors import InputError
from marcedit_cn.marc.iso2709 import Iso2709
from marcedit_cn.workflows.editing.record_lines import LEADER, RecordLine
from tests.records import CORPUS, corpus_names, needs_shared, notations, record

LINKED = ("245 10$6880-01$aPtitsy", "880 10$6245-01$aПтицы")


def line(of, tag):
    return RecordLine(
        of, {"LDR": LEADER, "": None}[tag] if tag in ("LDR", "") else of.tags.index(tag), Iso2709()
    )


@pytest.mark.parametrize(
    ("tag", "text", "expected"),
    [
        ("245", "246 3#$aHens$bUS{dollar}5", "246 3#$aHens$bUS{dollar}5"),
        ("245", "245 10 ǂa Hens ǂb ducks", "245 10$aHens$bducks"),
        ("", "=500  \\\\$aOne", "500 ##$aOne"),
        ("245", "=245  1\\$aHens", "245 1#$aHens"),
        ("", "=007  cr\\cn", "007 cr cn"),
        ("245", "003 DNAL", "003 DNAL"),
        ("001", "001 a$b ", "001 a$b "),
        ("001", "035 ##$a1", "035 ##$a1"),
        ("", "010 ##$a   85012345 ", "010 ##$a   85012345 "),
        ("", "500 \\_$aOne\x1d\x1f", "500 ##$aOne"),
    ],
)
def test_a_line_becomes_a_field(tag, text, expected):
    changed, at, _remark = line(record(), tag).changed_to(text)
    assert notations(Iso2709().read(changed.to_bytes()))[at] == expected


@pytest.mark.parametrize(
    ("tag", "text", "message"),
    [
        ("", "", "three digits"),
        ("", "50 ##$aA", "three digits"),
        ("", "LDR 00000nam a2200000 a 4500", "three digits"),
        ("", "٥٠٠ ##$aA", "three digits"),
        ("", "500 A note", "two indicators"),
        ("", "500 ###$aA", "two indicators"),
        ("", "500 ##$a ", "needs a subfield"),
        ("", "500 ##$aCosts $ 5", "no subfield code"),
        ("", "007 ", "Type the data"),
        ("", "500 ##$a" + "x" * 10_000, "ISO 2709 allows 9,999"),
        ("LDR", "LDR 00000nam", "not 24"),
        ("LDR", "500 ##$aA", "starts with LDR"),
    ],
)
def test_a_line_that_cannot_be_a_field_says_why(tag, text, message):
    with pytest.raises(InputError, match=message):
        line(record(), tag).changed_to(text)


def test_only_the_codes_of_the_leader_can_change():
    leader = line(record(), "LDR")
    assert leader.changed_to(leader.text.replace("nam", "cas")).record.to_bytes()[5:8] == b"cas"
    with pytest.raises(InputError, match="Leader/09"):
        leader.changed_to(leader.text.replace("a22", " 22"))
    with pytest.raises(InputError, match="must keep its leader"):
        leader.deleted()


def test_a_shifted_008_is_remarked_on():
    fixed = line(record(), "008")
    assert "had 40 characters and now has 39" in fixed.changed_to(fixed.text[:-1]).remark


@pytest.mark.parametrize(
    ("text", "remarked"), [("$aCosts $5.60", True), ("$aCosts $25", True), ("$aA$5DLC", False)]
)
def test_an_amount_that_reads_as_a_subfield_is_remarked_on(text, remarked):
    assert ("starts a subfield" in line(record(), "").changed_to(f"500 ##{text}").remark) == remarked


def test_unseen_characters_are_spelled_and_kept():
    note = line(record("500 ##$aA\u00a0b\u2029c\u200f"), "500")
    assert note.text == "500 ##$aA{U+00A0}b{U+2029}c{U+200F}"
    assert note.changed_to(note.text + "!").record.first("500").get("a") == "A\u00a0b\u2029c\u200f!"


def test_links_to_880s_are_kept_sound():
    linked = record(*LINKED)
    assert notations(line(linked, "245").changed_to("246 30$6880-01$aPtitsy").record, "880") == [
        "880 30$6246-01$aПтицы"
    ]
    assert notations(line(linked, "245").deleted(), "880") == ["880 10$6245-00$aПтицы"]
    assert notations(line(linked, "880").deleted(), "245", "880") == ["245 10$aPtitsy"]


@needs_shared
@pytest.mark.parametrize("name", corpus_names())
def test_typing_in_any_real_field_changes_only_what_is_typed(name):
    try:
        document = Document(CORPUS / name)
    except InputError:
        pytest.skip("not a file of records")
    chance, form = random.Random(4), document.overlay.format
    for index in chance.sample(range(len(document)), min(len(document), 6)):
        before = document.record(index)
        for at in chance.sample(range(len(before.tags)), 0 if before.locked else min(len(before.tags), 8)):
            old, opened = before.field(at), RecordLine(before, at, form)
            if old.subfields or old.is_control:
                new = opened.changed_to(opened.text + "Z").record
                assert form.read(new.to_bytes()).field(at).content() == old.content() + "Z"
                assert len(set(before.slots()) - set(new.slots())) <= 1 + bool(old.get("6"))
    document.close()
