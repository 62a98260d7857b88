"""A layout is used beside any other profile."""

import json
from collections import Counter

import pymarc
import pytest

import marcedit_cn
from marcedit_cn.document.parcel import Overlay
from marcedit_cn.marc.iso2709 import Iso2709
from marcedit_cn.rules.checker import Checker, Practice
from marcedit_cn.workflows.labels.options import Content
from marcedit_cn.workflows.labels.record_labels import labels_of
from tests.records import CORPUS, cli, decoded, iso, needs_shared, read_all
from tests.workflows.labels.test_labels import made, texts


def profile_of(*names, kind="marc21-bib", **practice):
    return Checker(Practice(names, **practice)).profile_for(decoded(kind=kind))


@pytest.mark.parametrize("names", [("symphony", "oclc-bib"), ("oclc-bib", "symphony")])
def test_the_other_profile_stays_in_force(names):
    profile = profile_of(*names)
    assert (profile.id, {"070", "949", "999"} <= profile.fields.keys()) == ("oclc-bib", True)
    assert profile.fields["070"].subfields["6"].system_supplied


@pytest.mark.parametrize(
    ("kind", "tags"),
    [
        ("marc21-bib", {"952"}),
        ("marc21-holdings", {"952"}),
        ("unimarc-bib", {"995"}),
        ("marc21-authority", set()),
    ],
)
def test_each_format_gets_its_own_item_field(kind, tags):
    assert profile_of("koha", kind=kind).fields.keys() - profile_of(kind=kind).fields.keys() == tags


def test_items_stay_when_a_file_or_a_record_is_given_another_profile():
    assert "952" in profile_of("koha", forced="oclc-bib").fields
    overlay = Overlay(Iso2709(), Practice(("koha",)), profiles={0: "unimarc-bib"})
    assert "995" in overlay.profile(0, decoded()).fields


def test_a_local_profile_of_format_1_lends_its_prefixes_and_keeps_its_fields(tmp_path):
    rules = [
        {"class": "version", "version": 1},
        {"class": "extends", "profile": "marc21-bib"},
        {"class": "prefix", "prefixes": ["Q2"]},
    ]
    (path := tmp_path / "ours.json").write_text(
        json.dumps({"rules": rules, "fields": {"949": {"label": "Ours"}}})
    )
    assert profile_of("symphony", str(path)).fields["949"].label == "Ours"
    parts = ("number", "prefix")
    assert texts("999 ##$aQ2 SF485 .R63$wLC", profiles=("symphony", str(path)), parts=parts) == [
        "SF|485|.R63|Q2"
    ]


@pytest.mark.parametrize(
    ("layout", "notations"),
    [
        ("symphony", ["999 ##$aSF485 .R63$wLC$i1$z1$z2", "999 ##$a641.5 RAY$wDEWEY$i2$z1$z2"] * 2),
        ("koha", ["952 ##$00$2ddc$6641_500000000000000_RAY$8NF$95$aMAIN$o641.5 RAY$p1"]),
        ("sierra", ["945 ##$a641.5$bRAY$g1$lmain $o $y.i1", "949 ##$a*recs=b;", "949 #1$z092$a641.5$bRAY"]),
    ],
)
def test_sound_items_raise_no_alarm(layout, notations):
    record = pymarc.Record(iso(*notations))
    assert marcedit_cn.check_record(record, profile=layout) == []


def test_the_scheme_is_that_of_each_item(make_file):
    path = make_file(iso("999 ##$aHCl06 .U53$wASIS"), iso("999 ##$aHCl06 .U53$wLC"))
    rows = cli("check", path, "--profile", "symphony", "--format", "jsonl").stdout.splitlines()
    assert [(row["record"], row["tag"]) for row in map(json.loads, rows)] == [(2, "999")]


@pytest.mark.parametrize(
    ("layout", "notation", "content", "text"),
    [
        ("symphony", "999 ##$aREF QA76.5 .R63 v.2$wLC$c3$i1", {}, "REF|QA|76.5|.R63|v.2|c.3"),
        ("symphony", "999 ##$aQA76 .R63 c.1$wLC$v4$c1", {}, "QA|76|.R63|v.4|c.1"),
        ("symphony", "999 ##$aREF QA76 v.2$wLC", {"tags": ("050",), "own_number": False}, "REF|S|21|.A1|v.2"),
        ("koha", "952 ##$2ddc$o641.5 RAY$t2$aMAIN$cNF", {"parts": ("location", "number")}, "NF|641.5|RAY"),
        ("sierra", "945 ##$aSF485$b.R63$fRef$kKit$g2", {}, "Ref|SF|485|.R63|c.2|Kit"),
        ("sierra", "945 ##$cv.3$i391$lmain", {}, "S|9|v.3"),
    ],
)
def test_an_items_label(layout, notation, content, text):
    assert texts("050 00$aS21$b.A1", "852 0#$hS9", notation, profiles=(layout,), **content) == [text]


def test_a_volume_is_labelled_once():
    labels, (skipped,) = made("949 ##$aS1$wLC$i391", "999 ##$aS2$wLC$i391", profiles=("symphony",))
    assert ([label.tag for label in labels], skipped.barcode) == (["999"], "391")
    holding = {"profiles": ("symphony",), "kind": "marc21-holdings"}
    assert "holding" in made("852 0#$hS1", **holding).skipped[0].reason
    assert texts("852 0#$hS1", tags=("852",), **holding) == ["S|1"]


@needs_shared
@pytest.mark.parametrize(
    ("name", "tag", "most_skipped"),
    [
        ("marc8/virginia-2000.mrc", "999", 6),
        ("marc8/virginia-multiscript.mrc", "999", 5),
        ("marc8/laurentian-french-100.mrc", "949", 0),
        ("marc21-bib/pennstate-sample.mrc", "949", 107),
    ],
)
def test_every_real_item_has_a_label_with_all_its_characters_or_a_reason(name, tag, most_skipped):
    checker, counts = Checker(Practice(("symphony",))), Counter()
    for record in read_all(CORPUS / name):
        labels, skipped = labels_of(0, record, checker.profile_for(record), Content())
        printed = {label.barcode: "".join(label.lines) for label in labels}
        for item in record.fields([tag]):
            counts[labelled := item.get("i") in printed] += 1
            if labelled:
                wanted, got = (
                    "".join(filter(str.isalnum, text)) for text in (item.get("a"), printed[item.get("i")])
                )
                assert got.startswith(wanted)
            else:
                assert item.get("i") in [each.barcode for each in skipped]
    assert (counts[True] > 100, counts[False] <= most_skipped) == (True, True)
