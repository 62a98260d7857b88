import random
import re

import pytest

from marcedit_cn.document.document import Document
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.rules.checker import Checker, Practice
from marcedit_cn.workflows.batch import operations, previews
from marcedit_cn.workflows.copies.sync import followers
from tests.records import CORPUS, field, iso, needs_shared, notations, read_all, record

LC, CLASS = "050 00$aQA76.9$b.R63 1982", "050 00$aQA77$b.R63 1982"


def offered(old, new, *copies, layout="symphony"):
    before = record(old, *copies)
    after = before.replaced(before.fields().index(field(old)), field(new))
    profile = Checker(Practice((layout,))).profile_for(before)
    return [to_notation(each.field) for each in followers(after, before, profile)]


@pytest.mark.parametrize(
    ("old", "new", "copy", "expected"),
    [
        ("092 ##$a636.8BAK", "092 ##$a636.8 BAK", "999 ##$a636.8BAK$wDEWEY", "999 ##$a636.8 BAK$wDEWEY"),
        ("092 ##$a598. CLA", "092 ##$a598$bCLA", "999 ##$a598. CLA$wDEWEY", "999 ##$a598 CLA$wDEWEY"),
        (LC, CLASS, "090 ##$aQA76.9$b.R63 1982$mVA@", "090 ##$aQA77$b.R63 1982$mVA@"),
        (LC, CLASS, "099 ##$aREF$aQA$a76.9$a.R63$a1982", "099 ##$aREF$aQA$a77$a.R63$a1982"),
        (LC, CLASS, "852 0#$kRef$hQA76.9$i.R63 1982$t2", "852 0#$kRef$hQA77$i.R63 1982$t2"),
        (LC, CLASS, "999 ##$aREF QA 76.9 R63 1982 v.2 c.3$wLC", "999 ##$aREF QA 77 R63 1982 v.2 c.3$wLC"),
        (LC, "050 00$aQA76.9$b.R63", "999 ##$aQA76.9.R63 1982 v.2$wLC", "999 ##$aQA76.9.R63 v.2$wLC"),
        (LC, "050 00$aQA76.9.D3$bR63 1982", "090 ##$aQA76.9$b.R63 1982", "090 ##$aQA76.9.D3$bR63 1982"),
        (
            LC,
            "050 00$aQA76.9.D3$bR63 1982",
            "999 ##$aQA76.9 .R63 1982$wLC",
            "999 ##$aQA76.9 .D3 R63 1982$wLC",
        ),
        ("050 00$aQA76.D3$bR63", "050 00$aQA76$b.R63", "852 0#$hQA76.D3$iR63", "852 0#$hQA76$i.R63"),
        (
            "050 00$aQA76.D3$bR63",
            "050 00$aQA76.D3$bS7",
            "999 ##$aQA76.D3R63 1990$wLC",
            "999 ##$aQA76.D3S7 1990$wLC",
        ),
        ("050 00$aQA76", "050 00$aQA76$b.R63", "090 ##$aQA76$mX", "090 ##$aQA76$b.R63$mX"),
        ("050 00$aHCl06$b.U5", "050 00$aHC106$b.U5", "999 ##$aHCl06 .U5$wLC", "999 ##$aHC106 .U5$wLC"),
        (
            "050 00$aQ1$b.A2 no.3",
            "050 00$aQ1$b.A2 pt.4",
            "999 ##$aQ1 .A2 NO. 3$wLC",
            "999 ##$aQ1 .A2 PT. 4$wLC",
        ),
        ("050 00$aQ1$b.A2", "050 00$aQ2$b.A2 1990", "999 ##$aQ1 .A2 1985$wLC", "999 ##$aQ2 .A2 1985$wLC"),
        (
            "070 0#$a1$bAg84M no.2",
            "070 0#$a1.9$bAg84M no.3",
            "852 ##$i1 Ag84M no.2",
            "852 ##$i1.9 Ag84M no.3",
        ),
        ("070 0#$aaSF1$b.U4", "070 0#$aaSF2$b.U4", "090 ##$aSF1$b.U4", "090 ##$aSF2$b.U4"),
        (
            "082 04$a641/.5$223",
            "082 04$a641/.59$223",
            "999 ##$a641.5 R26$wDEWEY",
            "999 ##$a641.59 R26$wDEWEY",
        ),
        (
            "999 ##$aQ1 .A2 v.1$wLC",
            "999 ##$aQ2 .A2 v.1$wLC",
            "999 ##$aQ1 .A2 v.2$wLC",
            "999 ##$aQ2 .A2 v.2$wLC",
        ),
    ],
)
def test_a_copy_follows_in_its_own_style(old, new, copy, expected):
    assert offered(old, new, copy) == [expected]


@pytest.mark.parametrize(
    ("old", "new", "copy"),
    [
        (LC, CLASS, "999 ##$aQA76.9 .R63 1982b$wLC"),
        (LC, CLASS, "999 ##$aQA76.9 .R635 1982$wLC"),
        (LC, CLASS, "999 ##$aQA769 .R63 1982$wLC"),
        (LC, CLASS, "060 00$aQA76.9$b.R63 1982"),
        (LC, "050 00$aQA76.9$bR63  1982", "999 ##$aQA76.9 .R63 1982$wLC"),
        (LC, "050 00$a$b", "999 ##$aQA76.9 .R63 1982$wLC"),
        ("050 00$aQA76$b.D3", "050 00$aQA77$b.D3", "999 ##$aQA76 .D3 R63$wLC"),
        ("050 00$aQ1$b.A2", "050 00$aQ1$b.A2 1985", "999 ##$aQ1 .A2 1985$wLC"),
        ("050 00$aQ1$b.A2", "050 00$aQ1$b.A2 v.1", "999 ##$aQ1 .A2 v.2$wLC"),
        ("082 04$a572", "082 04$a573", "999 ##$aHD 572 .M2$wLC"),
        ("099 ##$a23", "099 ##$a24", "999 ##$aQ1 .A2 v. 23$wLC"),
        ("999 ##$aQ1 .A2 v.1$wLC", "999 ##$aQ1 .A2 v.3 c.2$wLC", "999 ##$aQ1 .A2 v.1$wLC$i2"),
    ],
)
def test_what_did_not_carry_the_number_is_left_alone(old, new, copy):
    assert offered(old, new, copy) == []


def test_an_apostrophe_between_parts_is_as_a_space():
    old, item = "050 00$aBR'842'G6", "999 ##$aBR 842 G6 v.2$wLC"
    assert offered(old, "050 00$aBR'843'G6'1922", item) == ["999 ##$aBR 843 G6 1922 v.2$wLC"]
    assert offered(old, "050 00$aBR843$b.G6", item) == ["999 ##$aBR 843 G6 v.2$wLC"]
    assert offered(old, "050 00$aBR842$b.G6", item) == []


@pytest.mark.parametrize(
    "holdings", ["HLD 0#$bMAIN$h{}$i.R63 1982$822", "HLD ##$h{} .R63 1982", "951 0#$bMAIN$h{} .R63 1982"]
)
def test_a_holdings_field_is_a_copy(holdings):
    assert offered(LC, CLASS, holdings.format("QA76.9")) == [holdings.format("QA77")]


def waiting(*states, retyped=()):
    """Each state lists the numbers of the 050, the 090 and the item. The first is the original."""

    def version(lc, local, item):
        return record(f"050 00$a{lc}", f"090 ##$a{local}", f"999 ##$a{item}$wLC$iX1")

    before, after = (version(*each) for each in states)
    profile = Checker(Practice(("symphony",))).profile_for(before)
    return [each.field.get("a") for each in followers(after, before, profile, retyped=retyped)]


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        (("Q3 .A1", "Q2 .A1", "Q2 .A1 v.1"), ["Q3 .A1", "Q3 .A1 v.1"]),
        (("Q3 .A1", "Q3 .A1", "REF Q2 .A1 v.7"), ["REF Q3 .A1 v.7"]),
        (("Q3 .A1", "Q3 .A1", "Q3 .A1 1990 v.1"), []),
        (("Q1 .A1 1986", "Q1 .A1 1985", "Q1 .A1 1985 v.1"), ["Q1 .A1 1986", "Q1 .A1 1986 v.1"]),
        (("Q1 .A1", "Q3 .A1", "Q2 .A1 v.1"), ["Q3 .A1 v.1"]),
        (("Q1 .A1", "Q1 .A1", "Q2 .A1 v.1"), ["Q2 .A1"]),
    ],
    ids=["half way", "own prefix and volume", "own date", "added date", "after the 090", "after the item"],
)
def test_a_copy_waits_until_it_carries_the_present_number(now, expected):
    assert waiting(("Q1 .A1", "Q1 .A1", "Q1 .A1 v.1"), now) == expected


@pytest.mark.parametrize(
    ("retyped", "expected"), [({"050"}, ["Q1 .A1", "Q1 .A1 v.1"]), ({"050", "090"}, []), (set(), [])]
)
def test_copies_go_back_only_with_a_number_that_was_typed_back(retyped, expected):
    states = ("Q1 .A1", "Q1 .A1", "Q1 .A1 v.1"), ("Q1 .A1", "Q2 .A1", "Q2 .A1 v.1")
    assert waiting(*states, retyped=retyped) == expected


def test_a_copy_that_never_carried_the_number_does_not_wait():
    assert waiting(("Q1 .A1", "Q9 .Z9", "Film 12"), ("Q3 .A1", "Q8 .Z9", "Film 13")) == []


def test_the_other_layouts_follow():
    assert offered(LC, CLASS, "945 ##$fRef$aQA76.9$b.R63 1982$cv.2", layout="sierra") == [
        "945 ##$fRef$aQA77$b.R63 1982$cv.2"
    ]
    assert offered(LC, CLASS, "952 ##$2lcc$oQA76.9 .R63 1982", layout="koha") == [
        "952 ##$2lcc$oQA77 .R63 1982"
    ]


def test_a_batch_lists_the_copies_unticked(make_file):
    path = make_file(iso("050 00$aHCl06$b.U5", "999 ##$aREF HCl06.U5 v.2$wASIS", "999 ##$aHC107 .U5$wASIS"))
    document = Document(path, Practice(("symphony",)))
    rows = previews.plan(document, operations.Replace("050", "a", "l", "1"))
    assert [(row.change.new.tag, row.ticked) for row in rows] == [("050", True), ("999", False)]
    for ticks, number in (([1, 0], "HCl06"), ([1, 1], "HC106")):
        document.apply(previews.edits_for(document, rows, ticks))
        assert notations(document.record(0), "999") == [
            f"999 ##$aREF {number}.U5 v.2$wASIS",
            "999 ##$aHC107 .U5$wASIS",
        ]
        document.apply({0: None})
    document.close()


def bare(text):
    return re.sub(r"[ .]", "", text).upper()


@needs_shared
@pytest.mark.parametrize(
    ("name", "tag", "item", "least"),
    [
        ("marc8/virginia-2000.mrc", "090", "999", 2000),
        ("marc21-bib/pennstate-sample.mrc", "050", "949", 1000),
    ],
)
def test_real_items_follow_any_mistyped_character(name, tag, item, least):
    """The judge knows only that spaces, periods and case do not tell two numbers apart."""
    chance, checker = random.Random(13), Checker(Practice(("symphony",)))
    carriers, followed, missed = 0, 0, []
    for before in read_all(CORPUS / name):
        source = before.first(tag)
        if (
            not source
            or before.locked
            or [code for code, _ in source.subfields if code in "ab"] != ["a", "b"]
        ):
            continue
        at = [code for code, _ in source.subfields].index(chance.choice("ab"))
        value = source.subfields[at].value
        if not (spots := [spot for spot, char in enumerate(value) if char.isascii() and char.isalnum()]):
            continue
        spot = chance.choice(spots)
        typed = chance.choice(
            [each for each in ("379" if value[spot].isdigit() else "KWZ") if each != value[spot].upper()]
        )
        changed = source.with_value(at, value[:spot] + typed + value[spot + 1 :])
        old, new = (bare("".join(each.values("ab"))) for each in (source, changed))
        after = before.replaced(before.tags.index(tag), changed)
        found = {each.position: each.field for each in followers(after, before, checker.profile_for(before))}
        for position in before.positions({item}):
            was, now = before.field(position), found.get(position)
            words = was.get("a").split()
            carrier = any(bare("".join(words[:count])) == old for count in range(len(words) + 1))
            carriers += carrier
            if now:
                followed += 1
                assert bare(now.get("a")) == bare(was.get("a")).replace(old, new, 1) != bare(was.get("a"))
                assert sum(one != other for one, other in zip(was.get("a"), now.get("a"), strict=True)) == 1
                assert now.without("a") == was.without("a")
            elif carrier:
                missed.append((to_notation(source), was.get("a")))
    assert followed > least
    assert len(missed) <= carriers / 100
