import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marcedit_cn.bundled import RESOURCES
from marcedit_cn.errors import InputError
from marcedit_cn.profiles.copies import copy_of
from marcedit_cn.profiles.layouts import LayoutSurvey
from marcedit_cn.profiles.loader import LAYOUTS
from marcedit_cn.profiles.mark_parts import split_whole
from marcedit_cn.profiles.numbers import shelved
from marcedit_cn.profiles.shape import check_profile
from marcedit_cn.rules import RULES
from marcedit_cn.rules.checker import load_profile
from marcedit_cn.schemes import SCHEMES
from tests.records import CORPUS, ROOT, corpus_names, decoded, field, needs_shared, read_all


def recognise_layout(records):
    doubt = LayoutSurvey(records).doubt([])
    return doubt.proposal.bundled.id if doubt and doubt.is_plain else ""


def parts(profile, notation):
    marc = field(notation)
    copy = copy_of(marc, load_profile(profile).fields[marc.tag])
    found = copy._asdict() | {"number": copy.number.shown, "scheme": copy.number.scheme}
    return {name: value for name, value in found.items() if value and value != "none"}


@pytest.mark.parametrize("name", LAYOUTS)
def test_bundled_layouts_pass_the_check_that_local_ones_get(name):
    check_profile(json.loads((RESOURCES / "profiles" / f"{name}.json").read_bytes()), RULES)
    assert {usage.role for each in load_profile(name).fields.values() for usage in each.usages} == {"item"}


def test_a_new_sierra_949_is_an_item():
    assert load_profile("sierra").fields["949"].new_field() == field("949 #1$a")


ALL = {"volume": "3", "copy": "2", "barcode": "391", "location": ("MAIN", "REF")}
RAY = {"number": "641.5 RAY"}
AROUND = {"prefix": ("J",), "suffix": ("Kit",)}


@pytest.mark.parametrize(
    ("profile", "notation", "expected"),
    [
        (
            "koha",
            "952 ##$00$2ddc$6641_5$aMAIN$bEAST$cREF$h3$o641.5 RAY$p391$t2",
            ALL | RAY | {"scheme": "dewey"},
        ),
        ("koha", "995 ##$62$bMAIN$eREF$f391$k641.5 RAY$v3", ALL | RAY),
        ("symphony", "999 ##$a641.5 RAY$wDewey$v3$c2$i391$lREF$mMAIN", ALL | RAY | {"scheme": "dewey"}),
        ("symphony", "949 ##$aLP 6874$wALPHANUM", {"number": "LP 6874"}),
        (
            "sierra",
            "945 ##$fJ$a641.5$bRAY$kKit$c3$g2$i391$lref  ",
            ALL | RAY | AROUND | {"location": ("ref",)},
        ),
        ("sierra", "949 #1$z092$dJ$a641.5$bRAY$eKit", RAY | AROUND | {"scheme": "dewey"}),
        ("sierra", "949 ##$a*recs=b;", {}),
        ("marc21-bib", "099 ##$eJ$a641.5$aRAY$fKit", RAY | AROUND),
        ("marc21-bib", "099 ##$a641.5$aRAY$eJ$fKit", RAY | {"suffix": ("J", "Kit")}),
        ("marc21-bib", "070 0#$aSF485$b.R63", {"number": "SF485.R63", "scheme": "nal"}),
        (
            "marc21-holdings",
            "852 8#$bMAIN$cREF$kJ$h641.5$iRAY$mKit$t2$p391$lCook",
            RAY | AROUND | {"copy": "2", "barcode": "391", "location": ("MAIN", "REF"), "title": "Cook"},
        ),
        (
            "symphony",
            "999 ##$aJ 641.5 RAY v.3 1990 c.2 Kit$wDEWEY$c1",
            RAY | AROUND | {"scheme": "dewey", "volume": "v.3 1990", "copy": "c.2"},
        ),
    ],
)
def test_a_fields_copy(profile, notation, expected):
    assert parts(profile, notation) == expected


@pytest.mark.parametrize(
    ("scheme", "marked"),
    [
        ("lc", "Ref Desk |QA 76 .R63 2001| Bd.124, Heft 5| C. 1|"),
        ("lc", "|PT1110 .V2 T4 1927|||"),
        ("lc", "|Electronic resource|||"),
        ("dewey", "|FIC SMI|| copy 2| DVD"),
        ("dewey", "|j641.5 C21|||"),
        ("sudoc", "DOC |C 55.2:V 88/2|||"),
        ("none", "|Micfilm 1618| Pt.1 reel 4||"),
    ],
)
def test_a_whole_number_is_split(scheme, marked):
    assert "|".join(split_whole(marked.replace("|", ""), scheme)) == marked


@given(
    st.lists(st.sampled_from([*"QA76.5 \x1f", "REF ", " v.2", " c.3", "641"])), st.sampled_from([*SCHEMES])
)
def test_splitting_loses_nothing(pieces, scheme):
    assert "".join(split_whole("".join(pieces), scheme)) == "".join(pieces)


def test_an_item_files_by_its_number_and_not_by_its_prefix():
    definition, numbers = load_profile("symphony").fields["999"], ["B1 v.2", "REF B1 v.10", "C1", "Folio D1"]
    found = [shelved(field(f"999 ##$a{number}$wLC"), definition) for number in reversed(numbers)]
    assert [each.shown for each in sorted(found, key=lambda each: each.key())] == numbers


def test_the_example_layout_does_what_it_says(tmp_path):
    page = (ROOT / "docs" / "reference" / "profiles.md").read_text(encoding="utf-8")
    (path := tmp_path / "ours.json").write_text(re.findall(r"```json\n(.*?)```", page, re.DOTALL)[1])
    for code, scheme in (("$wMONO-SER", "lc"), ("", "lc"), ("$wNLM", "nlm")):
        found = parts(str(path), f"999 ##$aW1{code}$c2$i1$p391")
        assert found == {"number": "W1", "scheme": scheme, "copy": "2", "barcode": "391"}


@pytest.mark.parametrize(
    ("rule", "place"),
    [
        ({"class": "schemes", "subfield": "w", "values": {"LC": "lcc"}}, "values/LC"),
        ({"class": "schemes", "subfield": "$w", "values": {}}, "subfield"),
        ({"class": "copy", "barcode": 1}, "barcode"),
        ({"class": "formats", "formats": ["marc"]}, "formats/0"),
    ],
)
def test_a_mistake_in_a_layout_is_named_with_its_place(rule, place):
    with pytest.raises(InputError, match=f"/fields/999/rules/0/{place}"):
        check_profile({"fields": {"999": {"rules": [rule]}}}, RULES)


@pytest.mark.parametrize(
    ("notation", "kind", "layout"),
    [
        ("952 ##$2ddc$aMAIN$bMAIN$o641.5 RAY$p3999900001$yBK", "marc21-bib", "koha"),
        ("995 ##$bBM$f000123$kR DUM$rLIV", "unimarc-bib", "koha"),
        ("995 ##$bBM$f000123$kR DUM$rLIV", "marc21-bib", ""),
        ("945 ##$a641.5$bRAY$g1$i31234000123$lmain $y.i1234567x", "marc21-bib", "sierra"),
        ("949 #1$z090$aSF485$b.R63$i31234000123$lmain", "marc21-bib", "sierra"),
        ("949 #1$aSF485 .R63$wLC$i31234000123$lSTACKS$mMAIN", "marc21-bib", "symphony"),
        ("999 ##$c123$d123", "marc21-bib", ""),
        ("945 ##$dARS$e2003/08/19$fRY$g2003/08/19$n1", "marc21-bib", ""),
        ("852 4#$bBR1$cStacks$j641.5 RAY$p1$sAvailable$y25.00", "marc21-bib", "evergreen"),
        ("852 ##$h641.5$iRAY$vv.2$p1$rIn$wBook$y1", "marc21-bib", "polaris"),
        ("852 1#$bMain$h641.5$iRAY$p31234000123$t1", "marc21-bib", ""),
        ("945 ##$aRY$i2003/08/19$lARS", "marc21-bib", ""),
    ],
)
def test_a_layout_is_recognised_by_its_subfields_and_not_by_its_tag(notation, kind, layout):
    sample = [decoded(notation, kind=kind)] * 3
    assert recognise_layout([*sample, decoded(kind=kind)]) == layout
    assert recognise_layout(sample + [decoded(kind=kind)] * 100) == recognise_layout([]) == ""


@needs_shared
def test_only_real_exports_are_recognised():
    names = [name for name in corpus_names() if name.endswith((".mrc", ".marc", ".mrk"))]
    found = {name.partition("/")[2]: recognise_layout(read_all(CORPUS / name)[:200]) for name in names}
    exports = ("virginia-2000", "virginia-multiscript", "pennstate-sample", "laurentian-french-100")
    assert {name: layout for name, layout in found.items() if layout} == {
        f"{name}.mrc": "symphony" for name in exports
    }
