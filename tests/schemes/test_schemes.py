from itertools import pairwise

import pytest

from marcedit_cn.errors import InputError
from marcedit_cn.profiles.shelf_marks import scheme_by_shape
from marcedit_cn.schemes import SCHEMES, cutter, lc
from tests.records import CORPUS, SHARED, needs_shared, table

ORDERS = [
    ("lc", "QA76 .A543 B6", "QA76 .A5435 B6"),
    ("lc", "PZ7.M3567585 Bs", "PZ7.M3567585 Km", "PZ7.M3567585 Stp", "PZ7.M3567585 Wel"),
    ("lc", "QA76 .S73 no.93-999", "QA76 .S73 no.93-1483"),
    ("lc", "D21.1.D58 1981", "D761 .W54", "E11", "E806 .H67a"),
    ("lc", "QA9.1", "QA80.1", "QA700.1"),
    ("lc", "SF485 .B3", "SF485 .B3 1990", "SF485 .B3 1990a", "SF485 .B3 A5", "Microfilm 83/2"),
    ("nal", "9.1", "80.1", "700.1"),
    (
        "nal",
        "1 Ag84M no.99",
        "1 Ag84M no.1017",
        "1.9 A2",
        "A280.39 M34",
        "aS21 .A8",
        "SD11 .A4",
        "aSD11 .A42",
        "Fiche S-133",
    ),
    ("dewey", "9.1", "80.1", "700.1"),
    ("dewey", "025.4/31 CHA", "025.44", "636.5 R63", "636.508"),
    ("dewey", "616.858 8", "616.858 82", "616.85883", "616.858 9"),
    ("lc", "CD 6003", "CD-6004", "CD 6005"),
    ("lc", "BL545 .E9", "BL'545'F4", "BL545 .F5"),
    ("nlm", "QS 4 A1", "QS 18.2 A1", "W1 RE359", "WF 102 N972a 1969"),
    ("udc", "622+669", "622/623", "622", "622:338", "622(410)", "622.1"),
    ("sudoc", "A 1.2:F 22", "A 1.10:5", "A 13.78:NE-2", "A 13.78:NE-12", "AE 1.2:"),
    ("dewey", "843 ECA", "843 ÉCH", "843 E\u0301CO", "843 ŒUF", "843 Østby", "843 ZOL", "843 ЧЕХ"),
    ("dewey", "FIC OATES", "FIC O'BRIEN", "FIC O’CONNOR", "FIC ODELL"),
    ("dewey", "B-L736k", "B L8", "B-L98b"),
    ("dewey", "J 636.7 B38", "J 641.5", "J FIC SMITH", "J ROW", "M CHR"),
    ("udc", "631.4", "631.4 ABE", "631.4 B38", "631.4 B4", "631.4:632 BRO", "631.4(03) COX", "631.41 ABE"),
    ("lc", *(f"PA25 .H2 v.{each}" for each in ("IV", "V", "6", "ix", "X", "XLIX", "L", "CI"))),
    ("lc", "PQ2 .A1 t. V", "PQ2 .A1 t. IX"),
    ("lc", "S21 .A6 pt.B", "S21 .A6 pt.C", "S21 .A6 pt.D"),
    ("lc", "QA76.8 .R63", "|aQA76.9|b.R63 2001", "QA76.9|b.R64", "|aQA76.9 .S1  ", "QA77 .A1"),
    ("sudoc", "A 1.1:", "A 1.1/A:", "A 1.1/1:", "A 1.2:"),
    (
        "codoc",
        "CA1 AG W53",
        "CA1 AG29",
        "CA1 AG 30 A11",
        "CA1 AG245",
        "CA1 AGA",
        "CA2 ON AG",
        "CA2ON NR403",
        "UN9 MG",
    ),
    (
        "codoc",
        "CA1 EA200 Z99",
        "CA1 EA200 86.N55",
        "CA1 EA200 86N6",
        "CA1 EA200 1999 H43",
        "CA1 EA200 2003.G78",
    ),
    ("dewey", "092 ABE", "641.5944 CHI", "999 ZED", "92 ADA", "92 BÖL", "92 BRO", "B ADA", "FIC ÉLU"),
]


@pytest.mark.parametrize("case", ORDERS, ids=lambda case: case[1])
def test_shelf_order(case):
    keys = [SCHEMES[case[0]].key(number) for number in case[1:]]
    assert all(before < after for before, after in pairwise(keys))


@needs_shared
@pytest.mark.parametrize("row", table(SHARED / "cases" / "shelf-order.tsv"), ids=lambda row: row["why"])
def test_the_shared_orders(row):
    test_shelf_order((row["scheme"], *row["numbers in order"].split("|")))


@needs_shared
@pytest.mark.parametrize(
    "path", sorted((CORPUS / "callnumber-order").glob("*.txt")), ids=lambda path: path.name
)
def test_published_orders(path):
    key, lines = SCHEMES[path.name.split("-")[0]].key, path.read_text(encoding="utf-8").splitlines()
    out_of_order = [pair for pair in pairwise(lines) if key(pair[0]) > key(pair[1])]
    # docs/reference/rules.md gives the two places where we differ.
    differences = {"lc-stanford.txt": ["M5 .L3 K2"], "sudoc-stanford.txt": ["J 32.21:9"]}
    assert [pair[0][:9] for pair in out_of_order] == differences.get(path.name, [])


@pytest.mark.parametrize(
    ("scheme", "number", "parts"),
    [
        ("lc", "SF485 .R63 1921", "letters=SF class=485 cutter=.R63 date=1921"),
        ("nal", "aSD11.A42 no.140", "prefix=a letters=SD class=11 cutter=.A42 volume=no.140"),
        ("lc", "S544.A5 1949d", "letters=S class=544 cutter=.A5 date=1949d"),
        (
            "lc",
            "Ref QA76.15 v.2, c.1",
            "prefix=Ref letters=QA class=76.15 volume=v.2 punctuation=, volume=c.1",
        ),
        ("nal", "j.9 F7", "prefix=j other=.9 other=F7"),
        ("nal", "A280.39 M34Am", "prefix=A class=280.39 mark=M34Am"),
        ("codoc", "CA1 HW 29 1999 H43", "jurisdiction=CA1 agency=HW 29 date=1999 mark=H43"),
        ("codoc", "UN9 MG 2003.G78 .ENG", "jurisdiction=UN9 agency=MG date=2003 mark=.G78 other=.ENG"),
        ("lc", "|aQA76.9|b.R63 2001", "letters=QA class=76.9 cutter=.R63 date=2001"),
        ("dewey", "C813/.54 ATW", "prefix=C class=813/.54 mark=ATW"),
    ],
)
def test_named_parts(scheme, number, parts):
    assert " ".join(f"{part.name}={part.text}" for part in SCHEMES[scheme].read(number).parts) == parts


@pytest.mark.parametrize(
    ("style", "number", "rules"),
    [
        ("", "J 636.7¦B38", []),
        ("", "YA FIC¦SMITH", []),
        ("", "M¦Christie", []),
        ("", "B-L736k", []),
        ("", "J", ["malformed-number"]),
        ("", "972.34 S", ["book-mark"]),
        ("published", "972.34 S", ["class-case"]),
        ("published", "C 813.54", ["malformed-number"]),
        ("published", "347.440 1609", []),
        ("published", "636.512 1995", ["book-mark"]),
        ("published", "677.02 028", ["stray-space"]),
    ],
)
def test_a_library_may_add_to_a_dewey_number_what_an_agency_may_not(style, number, rules):
    reading = SCHEMES["dewey"].read(number.replace("¦", "\x1f"), style)
    assert [fault.why.rule for fault in reading.faults] == rules


def test_a_fault_among_sierras_marks_is_found_where_it_is():
    text = "|aQA76.9|bR63 2001"
    (fault,) = SCHEMES["lc"].read(text).faults
    assert (fault.why.rule, text[fault.start : fault.end]) == ("cutter-period", "R63")


@pytest.mark.parametrize(
    ("mark", "found"),
    [
        ("GOVDC CA1 HW 29 1999 H43", ("codoc", 6)),
        ("Y 4.B22/1:104-5", ("sudoc", 0)),
        ("Ref Desk QA76 .R63", ("lc", 9)),
        ("843 ÉCH", ("dewey", 0)),
        ("DVD 1234", ("none", 0)),
    ],
)
def test_a_shelf_marks_shape_names_its_scheme(mark, found):
    assert scheme_by_shape(mark) == found


def test_the_explanation_names_the_subject():
    assert "Animal culture" in SCHEMES["nal"].explain("aSF485 .R63")
    assert "Agricultur" in SCHEMES["dewey"].explain("636.5")


@pytest.mark.parametrize(
    ("scheme", "number", "lines"),
    [
        ("lc", "SF485.R63 1921b", ["SF", "485", ".R63", "1921b"]),
        ("lc", "sf485 r63", ["sf", "485", "r63"]),
        ("nal", "aSD11.A42 no.140", ["aSD", "11", ".A42", "no.140"]),
        ("nal", "1 Ag84M no.1017", ["1", "Ag84M", "no.1017"]),
        ("codoc", "CA2ON NR403 80P15", ["CA2ON", "NR403", "80P15"]),
        ("lc", "|aQA76.9|b.R63 2001", ["QA", "76.9", ".R63", "2001"]),
        ("dewey", "|fREF|a636.7 |bB38", ["REF", "636.7", "B38"]),
        ("dewey", "025.4/31 CHA / L", ["025.431", "CHA", "/", "L"]),
    ],
)
def test_label_lines(scheme, number, lines):
    assert SCHEMES[scheme].label_lines(number) == lines


@pytest.mark.parametrize("unit", ["A1", "1.", ".A1", " ", "(", "Ab1", "1/", "a", ":1", "1 ", "A ", "-1"])
def test_long_repetitive_text_is_parsed(unit):
    """A pattern that backtracked exponentially would never finish these."""
    for scheme in SCHEMES.values():
        for opening in ("", "QA76 .", "1 ", "A 1.2:", "636."):
            text = opening + unit * 1500 + "\x00"
            assert "".join(scheme.label_lines(text)).endswith("\x00")
            assert not scheme.read(text).well_formed


@pytest.mark.parametrize(
    ("number", "split"),
    [
        ("SF485.R63 1921", ("SF485", ".R63 1921")),
        ("SF967.B7 U54 1982", ("SF967.B7", "U54 1982")),
        ("SD11.A34 no.140", ("SD11", ".A34 no.140")),
        ("E457.92 1967", ("E457.92", "1967")),
        ("CS71.C323 1977", ("CS71.C323", "1977")),
        ("TS850", ("TS850", "")),
    ],
)
def test_lc_rule_for_subfields(number, split):
    assert lc.split_item(number) == split


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ("Campbell", "C36"),
        ("Idaho", "I33"),
        ("Schreiber", "S37"),
        ("Steel", "S74"),
        ("Quade", "Q33"),
        ("Émile", "E45"),
        ("Øster", "O88"),
        ("101 uses", "A15"),
    ],
)
def test_cutter_table(entry, expected):
    assert cutter.from_table(entry) == expected


def test_a_cutter_needs_latin_letters():
    with pytest.raises(InputError, match="romanized"):
        cutter.from_table("Толстой")
