import json
import random

import pytest

from marcedit_cn.marc.record import Decoded
from marcedit_cn.profiles.item_layout import ItemLayout, Part
from marcedit_cn.profiles.layouts import LayoutSurvey
from marcedit_cn.profiles.loader import LAYOUTS, build_profile
from marcedit_cn.profiles.shape import check_profile
from marcedit_cn.rules import RULES
from marcedit_cn.rules.checker import Checker, load_profile
from marcedit_cn.workflows.labels.options import Content
from marcedit_cn.workflows.labels.record_labels import labels_of
from tests.benchmarks import layouts
from tests.records import CORPUS, cli, decoded, field, iso, needs_shared, read_all

BOOKS = [
    ("Ray", "SF485", "641.5"),
    ("Brown", "QA76.9", "005.74"),
    ("Eliot", "PR4650", "823.8"),
    ("Kim", "S21", "630"),
]


def export(item, build=decoded, copies=1):
    """`item` is a field with places for each book's own values."""
    return [
        build(
            f"100 1#$a{name}, Ann",
            *(
                item.format(
                    lc=lc,
                    dewey=dewey,
                    mark=name[:3].upper(),
                    cutter=f".{name[0]}6{at}",
                    n=at * 4 + copy,
                    copy=copy + 1,
                )
                for copy in range(copies)
            ),
        )
        for at, (name, lc, dewey) in enumerate(BOOKS)
    ]


def codes(layout):
    return {part.name.lower(): code for part, code in layout.codes.items()}


@pytest.mark.parametrize(
    ("item", "expected"),
    [
        (
            "ITM ##$r22327346820003811$tBOOK$93907401691{n:04}$estacks$8233273461{n:04}3811"
            "$cv.{copy}$q2017-06-20$i{lc} {cutter}",
            {"number": "i", "barcode": "9", "volume": "c", "location": "e"},
        ),
        (
            "987 ##$a{mark}$b12.95$c{copy}$dT 4782{n:02}$e{dewey}$fjuv$gAvailable$hddc",
            {
                "number": "e",
                "item": "a",
                "barcode": "d",
                "copy": "c",
                "location": "f",
                "status": "g",
                "scheme": "h",
            },
        ),
        (
            "957 ff$e{lc} {cutter}$f{lc} {cutter}x$1it0000000{n:04}$m3907400001{n:04}",
            {"number": "e", "barcode": "m"},
        ),
        ("Z30 ##$1FIC {mark}$210{n:02}$3000561{n:02}$4FOLIO", {"number": "1", "barcode": "3", "prefix": "4"}),
        ("852 ##$c{lc} {cutter}$g3123400012{n:04}$bMAIN", {"number": "c", "barcode": "g", "location": "b"}),
    ],
)
def test_a_layout_is_worked_out_from_the_values(item, expected):
    proposal = LayoutSurvey(export(item, copies=2)).doubt([]).proposal
    assert (proposal.layout.tag, codes(proposal.layout)) == (item[:3], expected)
    check_profile(json.loads(json.dumps(proposal.layout.to_profile("Ours"))), RULES)


@pytest.mark.parametrize(
    "other",
    [
        "938 ##$aYBP Library Services$bYANK$n1224945{n}",
        "945 ##$dARS$e92/09/18$fRY$g92/09/2{n}",
        "852 0#$822147079{n}3811$bMAIN$cstacks$h{lc}$i{cutter}",
        "090 ##$a{lc}$b{cutter}$mMAIN$q3123400012{n:04}",
    ],
)
def test_other_fields_are_not_taken_for_items(other):
    assert LayoutSurvey(export(other)).best is None


@pytest.mark.parametrize(
    ("item", "disputed"),
    [
        ("949 #1$a{lc}$b{cutter}$cv.{copy}$g1$i3123400012{n:04}$lmain", {}),
        ("949 #1$a{lc}$b{cutter}$dv.{copy}$i3123400012{n:04}$lmain", {"d": Part.VOLUME}),
        ("949 #1$a{lc}$b{cutter}$c1$i3123400012{n:04}$lmain", {"c": Part.COPY}),
        ("945 ##$h{lc} {cutter}$i3123400012{n:04}$lmain", {"h": Part.NUMBER}),
    ],
)
def test_a_bundled_layout_is_disputed_only_where_the_data_is_against_it(item, disputed):
    survey = LayoutSurvey(export(item))
    assert (survey.best.bundled.id, {each.code: each.part for each in survey.best.disputes}) == (
        "sierra",
        disputed,
    )
    assert all(survey.best.layout.code(part) == code for code, part in disputed.items())
    assert bool(survey.doubt([load_profile("sierra")])) == bool(disputed)
    assert survey.doubt([build_profile("ours", survey.best.layout.to_profile(""))]) is None


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_bundled_layout_can_be_saved_as_a_local_one(name):
    for tag, definition in load_profile(name).fields.items():
        again = build_profile("", ItemLayout.of(definition).to_profile("")).fields[tag]
        assert (ItemLayout.of(again), again.copy) == (ItemLayout.of(definition), definition.copy)


def with_fields(records, *notations):
    return [Decoded(each.leader, [*each.fields(), *map(field, notations)]) for each in records]


def labelled(records):
    """Each label's barcode and text by the layout that is offered, after that has been saved and loaded."""
    saved = json.loads(json.dumps(LayoutSurvey(records).doubt([]).proposal.layout.to_profile("Ours")))
    check_profile(saved, RULES)
    profile = load_profile("marc21-bib").with_items(build_profile("", saved))
    labels = (label for record in records for label in labels_of(0, record, profile, Content()).labels)
    return [(label.barcode, " ".join(label.lines)) for label in labels]


@pytest.mark.parametrize(
    ("indicators", "other", "said"),
    [
        ("91", "999 00$b11-02-21$q05-12-19$cm$da", "whose first indicator is 9"),
        ("##", "999 ##$b197.99$g1$zUSD", "that has $i or $l or $q"),
    ],
)
def test_other_fields_of_the_items_tag_are_not_copies(indicators, other, said):
    item = f"999 {indicators}" + "$ii12345{n:02}$lstax$b3123400012{n:04}$q|a{lc}|b{cutter}"
    records = with_fields(export(item), other)
    assert labelled(records)[:2] == [("31234000120000", "SF 485 .R60"), ("31234000120004", "QA 76.9 .B61")]
    assert len(labelled(records)) == len(BOOKS)
    layout = LayoutSurvey(records).best.layout
    assert said in layout.which_fields()
    assert ItemLayout.of(build_profile("", layout.to_profile("")).fields["999"]) == layout


@pytest.mark.parametrize("constant", ["b", "B", "FIC", "100", "DVD 1", "2021/2022"])
def test_a_constant_is_never_the_number_or_the_volume(constant):
    items = export("960 ##$i3123400012{n:04}$t1$lstacks$r" + constant)
    assert {text for _barcode, text in labelled(with_fields(items, "099 ##$a508.73$aM"))} == {"508.73 M"}


def test_a_constant_is_no_number_though_a_few_items_have_something_like_a_mark():
    items = export("960 ##$i3123400012{n:04}$t1$lstacks$rF$h{cutter}")[:1]
    items += export("960 ##$i3123400012{n:04}$t1$lstacks$rF")[1:]
    assert "F" not in {text.split()[0] for _barcode, text in labelled(with_fields(items, "099 ##$a508.73"))}


def test_items_need_not_all_have_a_barcode():
    records = (
        export("987 ##$a{lc} {cutter}$i3123400012{n:04}")[:2] + export("987 ##$a{lc} {cutter}$p7.77")[2:]
    )
    assert [barcode for barcode, _text in labelled(records)] == ["31234000120000", "31234000120004", "", ""]


def test_one_record_with_local_marks_and_barcodes_of_many_shapes_is_offered():
    barcodes = [
        f"{start}{n:03}"
        for start in ("39074012345", "A123", "000123", "771234-", "ULB009")
        for n in (1, 5, 9)
    ]
    items = [
        f"ITM ##$8232624427{n:02}003811$gstacks$9{barcode}$iMag {20 + n % 3}/{400 + n % 5} a"
        for n, barcode in enumerate(barcodes)
    ]
    assert [barcode for barcode, _text in labelled([decoded(*items)])] == barcodes


TWO_BARCODES = "987 ##$a{lc} {cutter}$iA1234{n:03}$kB9876{n:03}$lstacks"


def test_a_close_guess_says_so_and_a_plain_one_does_not(make_file):
    said = cli("layout", make_file(*export(TWO_BARCODES, iso))).stderr
    assert "This layout is unsure." in said
    assert "Barcode: it may be $i (“A1234000”) or $k (“B9876000”)." in said
    twice = "987 ##$a{lc} {cutter}$b{lc} {cutter} v.1$i3123400012{n:04}$lstacks"
    assert LayoutSurvey(export(twice)).best.close_guesses == []


@needs_shared
@pytest.mark.parametrize("name", ["unimarc/bnf-6.mrc", "messy/swb-alphabetic-tags.marc21"])
def test_a_real_file_with_no_items_is_offered_none(name):
    assert LayoutSurvey(read_all(CORPUS / name)).doubt([]) is None


def test_the_command_prints_what_profile_takes(make_file, tmp_path):
    path = make_file(*export("ITM ##$9390740169{n:05}$estacks$i{lc} {cutter}", iso))
    assert "layout of its own" in cli("labels", path).stderr
    result = cli("layout", path)
    (profile := tmp_path / "ours.json").write_text(result.stdout, "utf-8")
    labels = cli("labels", path, "--profile", profile, "--format", "jsonl")
    row = json.loads(labels.stdout.splitlines()[1])
    assert (row["barcode"], row["lines"]) == ("39074016900004", ["QA", "76.9", ".B61"])
    assert ("$9 Barcode" in result.stderr, labels.stderr.splitlines()) == (
        True,
        [f"{path}: 4 labels, 0 skipped"],
    )


def test_the_command_on_files_with_no_layout(make_file, tmp_path):
    standard, bare = make_file(iso("852 0#$bMain$hS21")), make_file(iso("050 00$aS21"), name="bare.mrc")
    (profile := tmp_path / "ours.json").write_text(cli("layout", standard).stdout, "utf-8")
    assert cli("labels", standard, "--profile", profile).stdout == "S\n21\n\n"
    for result in (cli("layout", bare), cli("layout", standard, "--tag", "949")):
        assert (result.returncode, result.stdout, ".mrc" in result.stderr) == (2, "", True)


@needs_shared
@pytest.mark.parametrize("name", [name for name, each in layouts.EXPORTS.items() if not each.part_only])
def test_a_real_export_is_read_under_any_tag_and_codes(name):
    each = layouts.EXPORTS[name]
    records = read_all(CORPUS / each.path)[None if each.copies_have else -400 :]
    right, total, _is_unsure = layouts.measure(*layouts.scrambled(records, each, random.Random(name)))
    assert right >= 0.95 * total > 0


def test_a_tag_that_a_layout_reads_is_no_longer_remarked_on():
    (record,) = read_all(iso("ITM ##$939074016900004$iSF485 .R63", "FMT ##$aBK"))
    items = build_profile("", ItemLayout("ITM", ("marc21-bib",), {Part.NUMBER: "i"}).to_profile(""))
    plain = load_profile("marc21-bib")
    said = [
        [each.message for each in Checker().check(record, profile) if each.rule == "alphabetic-tag"]
        for profile in (plain, plain.with_items(items))
    ]
    assert said == [["Tags that are not numbers: FMT, ITM."], ["Tags that are not numbers: FMT."]]
