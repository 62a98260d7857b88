"""A label leaves nothing out unseen."""

import re
import unicodedata
from contextlib import closing
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marcedit_cn.document.document import Document, no_progress
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Decoded
from marcedit_cn.rules.checker import Checker, Practice
from marcedit_cn.workflows.labels.label import together
from marcedit_cn.workflows.labels.options import PARTS, Content
from marcedit_cn.workflows.labels.record_labels import labels_in, labels_of
from marcedit_cn.workflows.labels.reprints import labels_for_task
from tests.cli.test_shelflist import house_rules
from tests.records import CORPUS, decoded, field, iso, needs_shared, read_all
from tests.workflows.labels.test_labels import made, texts

# The subfields that hold shelf text, from MARC 21 and the systems' own tables: not from our profiles.
SHELF_CODES = {
    ("", "852"): "hijklmt",
    ("", "090"): "abef",
    ("", "092"): "abef",
    ("", "099"): "aef",
    ("koha", "952"): "oht",
    ("koha", "995"): "kv6",
    ("sierra", "945"): "abcfgk",
    ("sierra", "949"): "abcdefgk",
    ("symphony", "949"): "avc",
    ("symphony", "999"): "avc",
    ("evergreen", "852"): "jkmt",
    ("polaris", "852"): "hikmtv",
}
FORMS = ("{}", "v.{}", "c.{}", "QA{}", ".R{}", "{}.5", "REF{}", "Micro {}", "QA76 .R{} 2001", "A 13.2:{}")


def said(*notations, **options):
    return [notice.text for label in made(*notations, **options).labels for notice in label.notices]


@given(st.data())
def test_each_subfield_with_shelf_text_is_on_the_label_once_or_is_named(data):
    layout, tag = data.draw(st.sampled_from([key for key in SHELF_CODES if key[1] != "995"]))
    pairs = data.draw(
        st.lists(
            st.tuples(st.sampled_from(SHELF_CODES[layout, tag]), st.sampled_from(FORMS)),
            min_size=1,
            max_size=6,
        )
    )
    marks = [str(311 + 7 * at) for at in range(len(pairs))]  # by which each subfield is known again
    first = data.draw(st.sampled_from(" 01348")) if tag == "852" else " "
    copy = Field(tag, first, "1").with_subfields(
        (code, form.format(mark)) for (code, form), mark in zip(pairs, marks, strict=True)
    )
    others = data.draw(st.lists(st.sampled_from(["050 00$aS21$b.A1", "070 0#$a1$bAg84M"]), unique=True))
    record = decoded(*others)
    record = Decoded(record.leader, [*record.fields(), copy])
    parts = data.draw(
        st.permutations(PARTS).map(lambda order: tuple(dict.fromkeys((*order[:5], "number"))))
        | st.just(PARTS)
    )
    content = Content(
        parts=parts, breaks=data.draw(st.sampled_from([(), ("lc-class", "lc-volume", "none-1")]))
    )
    profile = Checker(Practice((layout,) * bool(layout))).profile_for(record)
    labels, skipped = labels_of(0, record, profile, content)
    assert len(labels) + len(skipped) == 1
    for label in labels:
        for mark in marks:
            times = " ".join(label.lines).count(mark)
            assert times == 1 or (not times and any(mark in each.text for each in label.notices)), (
                copy,
                label,
            )


def spelling(text):
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text)).casefold()


@needs_shared
@pytest.mark.parametrize(
    ("name", "layout"),
    [
        ("libraries/mixed-books.mrc", ""),
        ("libraries/temple.mrc", ""),
        ("libraries/australia.mrc", ""),
        ("libraries/sierra-nypl-852-876.mrc", ""),
        ("libraries/koha-demo.mrc", "koha"),
        ("libraries/koha-roubaix.mrc", "koha"),
        ("libraries/koha-archires.mrc", "koha"),
        ("libraries/sierra-brown.mrc", "sierra"),
        ("marc8/virginia-2000.mrc", "symphony"),
        ("marc21-bib/pennstate-sample.mrc", "symphony"),
        ("marc21-holdings/bibsys-oai-pmh.xml", ""),
        ("messy/pride-and-prejudice-many-catalogues.mrc", ""),
        ("nal/nal-catalog-usda-serials.mrc", ""),
    ],
)
def test_no_real_copy_loses_a_word_unseen(name, layout):
    checker, seen, lost = Checker(Practice((layout,) * bool(layout))), 0, []
    for record in read_all(CORPUS / name):
        for label in labels_of(0, record, checker.profile_for(record), Content(first_copy=True)).labels:
            shown = spelling("".join((*label.lines, *(notice.text for notice in label.notices))))
            for each in map(record.field, {label.position, label.number_position}):
                codes = SHELF_CODES.get((layout, each.tag)) or SHELF_CODES.get(("", each.tag), "")
                words = [
                    word
                    for value in each.values(codes)
                    for word in re.findall(r"[1-9]\d+|[2-9]|[^\W\d]{4,}", value)
                ]
                seen += len(words)
                lost += [(label.id, each, word) for word in words if spelling(word) not in shown]
    assert (lost[:3], seen > 20) == ([], True)


@pytest.mark.parametrize(
    ("layout", "notations", "text"),
    [
        ("sierra", ["949 #1$fREF$aQA76.9$b.R63$dv.2"], "REF|QA|76.9|.R63|v.2"),
        ("sierra", ["949 #1$dREF$aQA76.9$b.R63$ev.2$g2"], "REF|QA|76.9|.R63|v.2|c.2"),
        ("sierra", ["949 #1$aQA76.9$b.R63$cc.2$dREF"], "REF|QA|76.9|.R63|c.2"),
        ("sierra", ["945 ##$b.R63$aQA76.9"], "QA|76.9|.R63"),
        ("sierra", ["945 ##$aI 19.3:1200"], "I 19.3:|1200"),
        ("sierra", ["945 ##$a.b22537596a", "949 ##$a*recs=b;", "099 ##$aFIC$aLLOYD"], "FIC|LLOYD"),
        ("sierra", ["090 ##$f1-SIZE$aQE1$b.U8"], "1-SIZE|QE|1|.U8"),
        ("koha", ["952 ##$oS21 .A8 v.2$hv. 2"], "S|21|.A8|v.2"),
        ("koha", ["952 ##$oS21 .A8 no.2$h2"], "S|21|.A8|no.2"),
        ("koha", ["952 ##$oS21 .A8 v.2$hVol. 2 1999"], "S|21|.A8|v.2|1999"),
        ("koha", ["952 ##$oPT1110 .V2$h2"], "PT|1110|.V2|v.2"),
        ("koha", ["952 ##$oPER$hVol 123, No 1"], "PER|Vol 123,|No 1"),
        ("koha", ["952 ##$oPER$hv. 19 - 24"], "PER|v. 19 -|24"),
        ("koha", ["852 ##$h QP376 .R47"], "QP|376|.R47"),
        ("koha", ["952 ##$oREF PT 2625 .A55"], "REF|PT|2625|.A55"),
        ("evergreen", ["852 4#$bBR1$cStacks$j641.5 RAY$p1$sAvailable$y25.00"], "641.5|RAY"),
        ("polaris", ["852 ##$h641.5$iRAY$vv.2$p1$rIn$wBook$y1"], "641.5|RAY|v.2"),
        ("koha", ["852 0#$kREF$hREF QA76$i.R63"], "REF|QA|76|.R63"),
        ("koha", ["852 0#$kJ$hJ87$i.A1"], "J|J|87|.A1"),
        ("koha", ["082 04$a031.02", "092 ##$a031.02$bB41"], "031.02|B41"),
    ],
)
def test_each_part_is_printed_once_and_in_its_place(layout, notations, text):
    assert (texts(*notations, profiles=(layout,)), said(*notations, profiles=(layout,))) == ([text], [])


@pytest.mark.parametrize(
    ("notations", "notice"),
    [
        (["852 0#$hPN6084.F8$iO54 1966$jPPA$t2"], "852 $j “PPA” is not on the label."),
        (["852 ##$h641.5$iRAY$vv.2$p1$rIn$wBook$y1"], "852 $v “v.2” is not on the label."),
        (["852 0#$3v.1-10$hS21$i.A1"], "852 $3 “v.1-10” is not on the label."),
        (["090 ##$a821.6$cY654"], "090 $c “Y654” is not on the label."),
        (["090 ##$aLEISURE KING", "050 00$aS21$b.A1"], "090 “LEISURE KING” was passed over."),
        (["091 ##$aFIC$cLLOYD", "050 00$aS21$b.A1"], "091 “FIC LLOYD” was passed over."),
        (["070 0#$aaS21$b.A1", "090 ##$aS21$b.A1"], "090 “S21.A1” was passed over."),
        (["852 ##$bMain$p1", "050 00$aS21$b.A1"], "It has no number of its own, and takes that of the 050."),
        (["050 00$aS21"], "S21 stops at its class: it has no Cutter or mark for the book."),
    ],
)
def test_what_is_left_out_is_named(notations, notice):
    assert said(*notations) == [notice]


def test_a_local_field_that_no_profile_has_can_be_asked_for():
    assert texts("091 ##$pJ$aFIC$cLLOYD", "050 00$aS21", tags=("091",)) == ["J|FIC|LLOYD"]
    assert "091 has “FIC LLOYD”" in made("091 ##$aFIC$cLLOYD").skipped[0].reason
    assert texts("099 ##$tLIV$a0", kind="unimarc-bib") == []


def test_an_item_with_no_number_takes_that_of_its_own_holding():
    holdings = ["852 0#$bEAST$hHF1379 .B2", "852 0#$bMAIN$hHF1379 .B3 2020", "852 0#$8771$hHF1379 .B4 2020"]
    items = ["952 ##$aMAIN$p1", "952 ##$aMAIN$p2$x771"]
    options = {"profiles": ("koha",)}
    assert texts("050 00$aHF1379$b.B35", *holdings, *items, **options) == [
        "HF|1379|.B3|2020",
        "HF|1379|.B4|2020",
    ]
    assert all("that of the 852" in each for each in said(*holdings, *items, **options))


def test_another_librarys_852_is_left_out_once_ours_is_known():
    fields = ["050 00$aS21", "852 ##$aOther State Library$hDoc 12", "876 ##$p77"]
    labels, (skipped,) = made(*fields, organization="OURS")
    assert ([label.lines for label in labels], "Other State Library" in skipped.reason) == (
        [["S", "21"]],
        True,
    )
    assert texts(*fields) == texts(*fields, organization="other state library") == ["Doc|12"]


def test_a_subject_category_is_no_shelf_number():
    assert texts("686 ##$a805$2Cadre de classement", kind="unimarc-bib") == texts("084 ##$a805$2bcl") == []
    assert texts("084 ##$aUA 1000$bM94$2rvk") == ["UA|1000|M94"]


def test_a_unimarc_book_marked_as_an_authority_has_labels():
    record = decoded("995 ##$f77$k712 DEF", kind="unimarc-bib", leader="00000nx   2200000   45  ")
    labels, _skipped = labels_of(0, record, Checker(Practice(("koha",))).profile_for(record), Content())
    assert [label.lines for label in labels] == [["712", "DEF"]]


@pytest.mark.parametrize(
    ("notations", "expected"),
    [
        (
            ["852 0#$hS21", "876 ##$3v.1$p1", "876 ##$32, 1 piece$p2$t2"],
            {"1": "S|21|v.1", "2": "S|21|v.2|c.2"},
        ),
        (
            [
                "852 ##$a.i1234567$hA 1$3v. 4",
                "852 ##$a.i7654321$hB 2",
                "876 ##$a.i7654321$p1",
                "876 ##$a.i1234567$p2",
            ],
            {"1": "B|2", "2": "A|1|v. 4"},
        ),
        (["852 0#$81$hS21", "852 0#$82$hS22", "877 ##$02$p1"], {"": "S|21", "1": "S|22"}),
        (
            ["852 0#$hS21", "853 20$81$av.$i(year)", "863 41$81.2$a7$i1990", "876 ##$81.2$p1"],
            {"1": "S|21|v.7|1990"},
        ),
        (["050 00$aS21", "876 ##$p1"], {"1": "S|21"}),
    ],
)
def test_each_876_has_a_label(notations, expected):
    assert {label.barcode: "|".join(label.lines) for label in made(*notations).labels} == expected


@pytest.mark.parametrize(
    ("layout", "notation", "word"),
    [
        ("koha", "952 ##$oS1$00$12", "lost"),
        ("koha", "952 ##$oS1$01$10", "withdrawn"),
        ("koha", "952 ##$oS1$00$10$cLost Creek", ""),
        ("sierra", "945 ##$aS1$sm", "lost"),
        ("symphony", "999 ##$aS1$lSTACKS$kLOST-ASSUM", "lost"),
        ("symphony", "999 ##$aS1$lWITHDRAWN", "withdrawn"),
        ("evergreen", "852 4#$jS1$sDiscard/Weed", "withdrawn"),
        ("polaris", "852 ##$hS1$rClaim Missing Parts", "lost"),
        ("koha", "876 ##$p1$jLost", "lost"),
    ],
)
def test_a_lost_or_withdrawn_copy_is_named_and_can_be_left_out(layout, notation, word):
    fields, reasons = (notation, "050 00$aS1"), [f"This copy is {word}."] * bool(word)
    assert [text for text in said(*fields, profiles=(layout,)) if "This copy" in text] == reasons
    labels, skipped = made(*fields, profiles=(layout,), skip_lost=True)
    assert (len(labels), [each.reason for each in skipped]) == (int(not word), reasons)


def test_a_problem_is_named_only_on_the_label_that_has_it(make_file):
    path = make_file(iso("050 00$aHCl06$b.U53"), iso("050 00$aHCl06$b.U53", "852 90$hHC106$i.U53"))
    with closing(Document(path)) as document:
        first, second = together(document.run(partial(labels_in, Content()))).labels
    assert ("HC106" in first.doubts[0], second.doubts) == (True, [])


@pytest.mark.parametrize("only_changed", [False, True])
def test_a_task_tells_of_a_copy_that_has_not_followed_its_number(make_file, only_changed):
    with closing(Document(make_file(iso("050 00$aS21$b.A1", "852 0#$hS21$i.A1$p1")))) as document:
        document.load()
        record = document.record(0)
        document.apply({0: record.replaced(record.find("050"), field("050 00$aS37$b.A1")).revision})
        labels, skipped = labels_for_task(document, Content(), only_changed, no_progress)
    told = [*(text for label in labels for text in label.doubts), *(each.reason for each in skipped)]
    assert "The 050 was changed to S37.A1, and this copy still has S21.A1." in told


def test_each_copy_that_lags_is_skipped_once_with_its_barcode(make_file):
    items = [f"999 ##$aS21 .A1$wLC$i{barcode}" for barcode in (71, 72)]
    path = make_file(iso("050 00$aS21$b.A1", "090 ##$aS21$b.A1", *items))
    with closing(Document(path, Practice(("symphony",)))) as document:
        document.load()
        record = document.record(0)
        document.apply({0: record.replaced(record.find("050"), field("050 00$aS37$b.A1")).revision})
        labels, skipped = labels_for_task(document, Content(), True, no_progress)
    assert (labels, [each.barcode for each in skipped]) == ([], ["71", "72"])


@pytest.mark.parametrize(
    ("location", "organization", "text", "is_asked"),
    [
        ("852 ##$aDNAL$haS21$i.A1", "", "aS|21|.A1", True),
        ("852 ##$aDNAL$haS21$i.A1", "KyU", "S|21|.A1|1990", False),
        ("852 0#$aKyU$hS21$i.A1 1990", "", "S|21|.A1|1990", False),
    ],
)
def test_an_852_that_may_be_another_librarys_does_not_hide_our_number_unsaid(
    tmp_path, location, organization, text, is_asked
):
    path = house_rules(tmp_path, tag="090")
    [label] = made("090 ##$aS21$b.A1 1990", location, profiles=(str(path),), organization=organization).labels
    assert ("|".join(label.lines), "that of DNAL" in " ".join(label.doubts)) == (text, is_asked)


def test_a_book_that_lacks_our_field_is_asked_about(tmp_path):
    profiles = (str(house_rules(tmp_path, tag="092")),)
    assert said("050 00$aS21$b.A1", profiles=profiles) == [
        "It has no number in your 092, and takes that of the 050."
    ]
    assert said("050 00$aS21$b.A1", "092 ##$a630$bSMI", profiles=profiles) == []
