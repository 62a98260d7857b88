import json
import random

import pytest

from marcedit_cn.profiles.item_layout import ItemLayout, Part
from marcedit_cn.profiles.layouts import LayoutSurvey
from marcedit_cn.profiles.loader import LAYOUTS, build_profile
from marcedit_cn.profiles.shape import check_profile
from marcedit_cn.rules import RULES
from marcedit_cn.rules.checker import load_profile
from tests.benchmarks import layouts
from tests.records import CORPUS, cli, decoded, iso, needs_shared, read_all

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
    records = read_all(CORPUS / each.path)[-400:]
    right, total = layouts.measure(*layouts.scrambled(records, each, random.Random(name)))
    assert right >= 0.95 * total > 0
