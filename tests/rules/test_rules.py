"""What each rule finds, where it points, and what it offers. The verdicts are model-labelled."""

import re

import pytest

from marcedit_cn.rules import RULES
from marcedit_cn.rules.checker import Checker, Practice, dismissal
from marcedit_cn.rules.registry import is_half_typed
from tests.records import CORPUS, decoded, needs_shared, notations, read_all

BOOK = "008 990101s1979    dcu           000 0 eng d"
# The rule, the faulty field, the characters marked, what the first fix gives, and the rest of the record.
FAULTS = [
    ("letter-for-digit", "070 0#$aHCl06$b.U53", "l", "070 0#$aHC106$b.U53"),
    ("letter-for-digit", "070 0#$aSF48l$bS-133", "l", None),
    ("letter-for-digit", "082 04$a63O.5$223", "O", "082 04$a630.5$223"),
    ("digit-for-letter", "050 00$aHF5429$b.025", "0", "050 00$aHF5429$b.O25"),
    (
        "digit-for-letter",
        "070 0#$a407$bG29B no.2000-0",
        "0",
        "070 0#$a407$bG29B no.2000-O",
        "830 #0$aBulletin ;$v2000-O.",
    ),
    ("look-alike-character", "070 0#$aQL596.\u04219$bK49", "\u0421", "070 0#$aQL596.C9$bK49"),
    ("invisible-character", "070 0#$aS619\u200b$b.I77", "\u200b", "070 0#$aS619$b.I77"),
    ("stray-space", "070 0#$aS619 $b.I77", " ", "070 0#$aS619$b.I77"),
    ("class-case", "050 #4$asf485$b.R63", "sf", "050 #4$aSF485$b.R63"),
    ("class-space", "050 #4$aSF 485$b.R63", " ", "050 #4$aSF485$b.R63"),
    ("prefix-case", "070 0#$aASD11$b.A42", "A", "070 0#$aaSD11$b.A42"),
    ("cutter-case", "070 0#$a242.1$bUN34M", "N", "070 0#$a242.1$bUn34M"),
    ("cutter-case", "050 #4$aQA76.P98$bl88", "l", "050 #4$aQA76.P98$bL88"),
    ("cutter-case", "090 ##$aQA76.P98 l446 2013", "l", "090 ##$aQA76.P98 L446 2013"),
    ("cutter-case", "090 ##$aQA76.P98 m88 2013", "m", "090 ##$aQA76.P98 M88 2013"),
    ("letter-for-digit", "050 #4$aQA76.P98$bl988", "l", "050 #4$aQA76.P98$b1988"),
    ("undivided-number", "050 00$aPS1767.M4 1900$b.M3 1899", None, "050 00$aPS1767$b.M4 1900"),
    ("edition-in-number", "082 04$a813.4$b23", None, "082 04$a813.4$223"),
    ("comma-for-point", "070 0#$aS591,5$b.S65", ",", "070 0#$aS591.5$b.S65"),
    ("misplaced-period", "070 0#$aS591..5$b.S65", None, "070 0#$aS591.5$b.S65"),
    ("missing-period", "082 04$a6365$223", None, "082 04$a636.5$223"),
    ("cutter-period", "070 0#$aTD420$bN32", None, "070 0#$aTD420$b.N32"),
    ("second-cutter-period", "050 #4$aSF967.B7$b.U54", None, "050 #4$aSF967.B7$bU54"),
    ("run-together", "070 0#$aA281.9$bAg83no.268", None, "070 0#$aA281.9$bAg83 no.268"),
    ("caption-case", "070 0#$a1$bAg84M No.12", "N", "070 0#$a1$bAg84M no.12"),
    ("typed-delimiter", "070 0#$aSF485 ǂb .R63", None, "070 0#$aSF485$b.R63"),
    ("a-for-b", "070 0#$aSF271$a.C44", ".C44", "070 0#$aSF271$b.C44"),
    ("unknown-class", "070 0#$aYF485$b.R63", "YF", None),
    ("class-range", "070 0#$a9622$bS4St2", "9622", None),
    ("impossible-date", "070 0#$aSF485$b.R63 19211", "19211", "070 0#$aSF485$b.R63 1921"),
    ("unknown-caption", "070 0#$a1$bAg84M on.12", "on.12", "070 0#$a1$bAg84M no.12"),
    ("invisible-character", "070 0#\u200e$aS619$b.I77", None, "070 0#$aS619$b.I77"),
    ("dewey-digits", "082 04$a25.4$223", "25.4", "082 04$a025.4$223"),
    ("edition-in-number", "082 04$a636.5 21", "21", "082 04$a636.5$221"),
    ("edition-in-number", "082 04$a843/.52--dc22", "--dc22", "082 04$a843/.52$222"),
    ("edition-in-number", "082 04$a914.04$bdc23", "dc23", "082 04$a914.04$223"),
    ("book-mark", "082 04$a636.5 ROB$223", "ROB", "082 04$a636.5$bROB$223"),
    ("dewey-edition", "082 04$a636.5$225", "25", None),
    ("unbalanced-brackets", "070 0#$aFiche$bS-133 (I 19", "(I 19", "070 0#$aFiche$bS-133 (I 19)"),
    ("unbalanced-brackets", "070 0#$aFiche$bS-133))", ")", "070 0#$aFiche$bS-133"),
    ("wrong-scheme", "070 0#$aA 13.78:NE-12", "A 13.78:NE-12", None),
    ("malformed-number", "070 0#$aonline", "online", None),
    ("label-marks", "050 #4$aPS'9455'H68", None, "050 #4$aPS9455.H68"),
    ("shelving-scheme", "852 1#$aDLC$hSF485$i.R63", None, "852 0#$aDLC$hSF485$i.R63"),
    (
        "volume-mismatch",
        "070 0#$aaSD11.U5936$bno.25",
        "25",
        "070 0#$aaSD11.U5936$bno.8",
        "830 #0$aReport ;$v8.",
    ),
    ("date-mismatch", "070 0#$aSF485$b.R63 1997", "1997", "070 0#$aSF485$b.R63 1979", BOOK),
    ("duplicate-field", "070 0#$aSF485$b.R63", None, "", "070 0#$aSF485$b.R63"),
    ("broken-link", "070 0#$6880-01$aSF485", None, "070 0#$aSF485"),
    ("empty-subfield", "070 0#$aSF485$b", None, "070 0#$aSF485"),
    ("subfield-syntax", "070 0#$aSF485$1not a uri", "not a uri", None),
    ("undefined-code", "082 04$a636.5$mx$223", "x", None),
    ("unknown-code", "084 ##$aZD 51000$2RVK", "RVK", "084 ##$aZD 51000$2rvk"),
    ("undefined-indicator", "070 5#$aSF485", None, "070 ##$aSF485"),
    ("obsolete-value", "050 0#$aSF485", None, "050 00$aSF485"),
    ("undefined-subfield", "070 0#$aSF485$B.R63", None, "070 0#$aSF485$b.R63"),
    ("local-subfield", "070 0#$aSF485$9mine", None, None),
    ("repeated-subfield", "070 0#$aSF485$b.R63$b.R63", None, "070 0#$aSF485$b.R63"),
    ("missing-subfield", "086 ##$aA 13.79:NE-196", None, "086 0#$aA 13.79:NE-196"),
    ("unexpected-subfield", "086 0#$aA 13.79:NE-196$2sudocs", None, None),
    ("subfield-order", "070 0#$b.R63$aSF485", None, "070 0#$aSF485$b.R63"),
    ("stray-text", "070 0#SF485$b.R63", None, "070 0#$aSF485$b.R63"),
]
SERIES_FAULTS = [
    ("series-practice", "070 ##$a99.8$bF76322", "646 ##$as$5DNAL"),
    ("not-a-series", "070 ##$a99.8$bF76322", "008 990101n| acannaabn          |a ana      "),
    ("series-order", "070 ##$a99.8$bF76$dno. 1-200", "070 ##$aSD11$b.A42$dno. 201-"),
    ("series-overlap", "070 ##$aSD11$b.A42$dv. 15-", "070 ##$a99.8$bF76$dv. 1-20"),
    ("several-ranges", "070 ##$a99.8$bF76$dno. 1-200, no. 300-400"),
]


def found(rule, record):
    return next(finding for finding in Checker().check(record) if finding.rule == rule)


@pytest.mark.parametrize("case", FAULTS, ids=lambda case: case[1])
def test_fault_is_found_marked_and_fixed(case):
    rule, notation, marked, fixed, *rest = case
    record = decoded(notation, *rest)
    finding = found(rule, record)
    if marked:
        assert (
            record.field(finding.position).subfields[finding.subfield].value[slice(*finding.span)] == marked
        )
    if fixed is not None:
        assert finding.fixes[0].notation == fixed
        assert rule not in [each.rule for each in Checker().check(finding.apply(record, finding.fixes[0]))]


@pytest.mark.parametrize("case", SERIES_FAULTS, ids=lambda case: case[0])
def test_series_fault_is_a_warning_and_is_never_fixed_unasked(case):
    record = decoded(*case[1:], kind="marc21-authority")
    assert found(case[0], record).severity == "warning"
    assert Checker().fix(record) is record


def test_every_rule_about_fields_has_a_case():
    elsewhere = {"same-number", "sibling-case", "missing-field", "repeated-field", "sibling-mismatch"}
    elsewhere |= {"number-mismatch", "cutter-mismatch", "word-mismatch", "subject-mismatch"}
    storage = {"unreadable-record", "oversize-record", "record-framing", "leader-length", "field-damage"}
    storage |= {"alphabetic-tag", "mislabelled-encoding", "undeclared-charset", "undecodable-text"}
    storage |= {"leader-character", "guessed-encoding", "wrapped-line", "stray-line"}
    assert {case[0] for case in FAULTS + SERIES_FAULTS} == set(RULES) - elsewhere - storage


@pytest.mark.parametrize(
    "fields",
    [
        ("070 0#$a1$bAg84M no.14", "490 1#$aBulletin ;$vXIV"),
        ("070 0#$a1$bAg84M no.14", "490 1#$aBulletin ;$vno. 10-"),
        ("070 0#$aSF485$b.R63 1979", BOOK),
        ("070 0#$aSF485$b.R63 1980", BOOK),
        ("070 ##$aQH545.A$bT6",),
        ("070 0#$aR241.5$bAm3",),
        ("050 00$aG4362.L522C55 1997$b.D5",),
        ("050 00$aMLCS 83/5180 (P)",),
        ("060 00$aW1$bRE359",),
        ("080 ##$a633.13(410)$22nd",),
        ("099 ##$aany thing, at all",),
    ],
    ids=lambda fields: " ".join(fields),
)
def test_sound_numbers_raise_no_alarm(fields):
    assert [finding for finding in Checker().check(decoded(*fields)) if finding.is_problem] == []


@needs_shared
@pytest.mark.parametrize(
    ("name", "number", "right"), [("nal-copy", 602, "no.2000-O"), ("nal-catalog-usda-serials", 308, "no.8")]
)
def test_real_volumes_that_differ_from_their_series(name, number, right):
    findings = Checker().check(read_all(CORPUS / "nal" / f"{name}.mrc")[number - 1])
    assert [fix.notation.endswith(right) for each in findings if each.tag == "070" for fix in each.fixes] == [
        True
    ]


def test_the_scheme_follows_the_system_code():
    assert found("letter-for-digit", decoded("686 ##$aHCl06$2usnal", kind="unimarc-bib")).tag == "686"
    assert Checker().check(decoded("686 ##$aHCl06$2msc", kind="unimarc-bib")) == []


def test_675_is_a_call_number_only_in_unimarc():
    assert (
        Checker().check(decoded("675 ##$aNot found (in any source", "070 ##$a99.8", kind="marc21-authority"))
        == []
    )


def test_choosing_oclc_leaves_other_formats_alone():
    checker = Checker(Practice(("oclc-bib",)))
    assert [checker.profile_for(decoded(kind=kind)).id for kind in ("marc21-bib", "unimarc-bib")] == [
        "oclc-bib",
        "unimarc-bib",
    ]


def test_a_fix_that_moves_a_number_is_not_safe():
    record = decoded("070 0#$a\u200b$a $b407")
    assert not all(fix.safe for finding in Checker().check(record) for fix in finding.fixes)
    assert Checker().fix(record).first("070").values("a")


def test_a_message_does_not_seem_to_repeat_a_final_period():
    assert found("misplaced-period", decoded("082 04$a823.$223")).message.endswith("“823”.")


def test_review_fixes_wait_to_be_named():
    record = decoded("070 0#$aHCl06 $b.U53")
    assert notations(Checker().fix(record), "070") == ["070 0#$aHCl06$b.U53"]
    assert notations(Checker().fix(record, ["letter-for-digit"]), "070") == ["070 0#$aHC106$b.U53"]


@pytest.mark.parametrize("number", ["QH545.A1", "aSD11.A42", "A280.39", "1.9622"])
def test_no_stage_of_typing_a_sound_number_is_nagged_at(number):
    for length in range(len(number) + 1):
        findings = Checker().check(decoded(f"070 0#$a{number[:length]}"))
        assert [
            each.rule for each in findings if each.is_problem and not is_half_typed(each, number[:length])
        ] == []


def test_a_dismissal_lapses_when_the_field_changes():
    record = decoded("070 0#$aHCl06")
    checker = Checker(Practice(dismissed=frozenset([dismissal(record, found("letter-for-digit", record))])))
    assert checker.check(record) == []
    assert checker.check(decoded("070 0#$aHCl07"))
    assert checker.check(decoded("070 0#$aHCl06", number="another"))


@pytest.mark.parametrize(
    ("notation", "reason"),
    [
        ("070 0#$aSF485$b.R63 192", "The year 192 does not have four digits."),
        ("070 0#$aSF485$b.R63 2199", "The year 2199 has not come yet."),
        ("070 0#$aSF485.B4$b246", "“246” is not a Cutter"),
        ("082 04$aREF 636.5$223", "“REF” is not part of the number."),
        ("086 0#$aA", "A SuDoc number begins with an agency's letters and number"),
        ("050 00$aSF485$bR63", "The Cutter lacks its period."),
        ("090 ##$aSF485$b.R63$mx", "$m is not defined for 090"),
    ],
)
def test_a_message_gives_the_reason(notation, reason):
    assert Checker().check(decoded(notation))[0].message.startswith(reason)


@pytest.mark.parametrize("number", ["A 13.78:NE-12", "13.78:NE-12"])
def test_a_dewey_field_that_holds_the_records_sudoc_number_is_told_so(number):
    finding = found("wrong-scheme", decoded(f"082 04$a{number}", "086 0#$aA 13.78:NE-12"))
    assert finding.message == "This is the record's SuDoc number, which is in its 086 already."
    assert [(fix.field, fix.safe) for fix in finding.fixes] == [(None, False)]


@pytest.mark.parametrize(
    ("notation", "severities"),
    [
        ("852 1#$h590.52An7 v.16", []),
        ("092 ##$a590.52An7", ["hint"]),
        ("082 04$a590.52An7", ["warning"]),
        ("852 7#$hPhon R262$2Mu", ["hint"]),
        ("852 7#$h636.5$2DDC", ["warning"]),
    ],
)
def test_what_may_be_a_librarys_own_way_is_no_problem(notation, severities):
    assert [each.severity for each in Checker().check(decoded(notation))] == severities


def test_no_fix_is_offered_where_many_would_do():
    assert found("malformed-number", decoded("070 0#$aSF485$b.63", "245 00$a鶏")).fixes == ()


def test_a_fix_leaves_what_the_profile_allows():
    record = decoded("090 ##$aPR4O34$bP94")
    assert found("letter-for-digit", record).fixes[0].notation == "090 ##$aPR4034$bP94"


def test_a_fix_that_would_repeat_another_field_deletes_its_own():
    record = decoded("070 0#$aHCl06$b.U53", "070 0#$aHC106$b.U53")
    assert [(fix.field, fix.safe) for fix in found("letter-for-digit", record).fixes] == [(None, False)]


def test_a_dismissal_holds_when_its_fault_is_given_another_name():
    record = decoded("086 0#$aA 77:15:41-116")
    identity, rule, field = dismissal(record, Checker().check(record)[0])
    assert rule != "malformed-number"
    assert Checker(Practice(dismissed=frozenset([(identity, "malformed-number", field)]))).check(record) == []


def test_thousands_of_faulty_fields_are_all_fixed():
    record = decoded(
        *(f"852 0#$aDLC$hSF{at % 900 + 1} $i.R63 v.{at}" for at in range(2000)), kind="marc21-holdings"
    )
    assert [field.get("h") for field in Checker().fix(record).fields(["852"])] == [
        f"SF{at % 900 + 1}" for at in range(2000)
    ]


@pytest.mark.parametrize(
    ("notation", "fixes"),
    [
        ("050 00$aDS146.G4$bP 85", ["$aDS146.G4$bP85"]),
        ("050 #4$asf485,5$b,r63 l999", ["$aSF485.5$b.R63 1999"]),
        ("082 04$a823'.914’09$222", ["$a823/.914/09$222"]),
        ("070 0#$a1$bAg84M o.12", ["$a1$bAg84M no.12"]),
        ("070 0#$aSF951$b.V47 tp.2", ["$aSF951$b.V47 pt.2"]),
        ("070 0#$aSB123$b.B68 3018", ["$aSB123$b.B68 2018"]),
        ("070 0#$aaSD144.A14$b246", []),
        ("070 0#$aFi", []),
        ("070 0#$aiche$bS-133", ["$aFiche$bS-133"]),
        ("070 0#$aFolm$b1736", ["$aFilm$b1736"]),
        # A class letter may have been dropped, and any of several would do.
        ("070 0#$aaH1393$b.B87", []),
        ("050 00$aR2981$b.A3", []),
        ("070 0#$aaX356$b.L48", []),
        ("050 00$aB,530$b.B47", ["$aBM530$b.B47"]),
        ("070 0#$aTaG450$b.N44", ["$aaTG450$b.N44"]),
        ("070 0#$a41P73$b1906", ["$a41$bP73 1906"]),
        ("070 0#$a4A23$bR316Co", ["$aA423$bR316Co"]),
        ("082 04$a25.4", ["$a025.4"]),
        ("082 04$a57.5/2636", []),  # no spreadsheet has had a number with a prime mark
        ("082 04$a557.8/022/", ["$a557.8/02/2"]),
        ("050 00$aBL'545'F4", ["$aBL545.F4"]),
    ],
)
def test_only_sensible_fixes_are_offered(notation, fixes):
    findings = Checker().check(decoded(notation))
    assert findings
    assert list(dict.fromkeys(fix.notation[6:] for each in findings for fix in each.fixes)) == fixes


@pytest.mark.parametrize(
    ("lc", "dewey", "offered"),
    [("PR4034", "23/.7", {"823/.7"}), ("Z696", "25.4", {"025.4"}), ("TD883", "28.5", {"628.5", "028.5"})],
)
def test_the_lc_class_shows_which_digit_a_dewey_class_has_lost(lc, dewey, offered):
    [finding] = Checker().check(decoded(f"050 00$a{lc}$b.B3", f"082 04$a{dewey}"))
    assert {fix.field.get("a") for fix in finding.fixes} == offered


@pytest.mark.parametrize("number", ["HD1393.5B87", "DD256.5W66x 1969", "SF485R63"])
def test_a_cutter_with_no_period_is_not_taken_for_swapped_keys(number):
    [finding] = Checker().check(decoded(f"050 00$a{number}"))
    right = re.sub(r"(?<=\d)(?=[A-Z])", ".", number)
    assert (finding.rule, [fix.field.get("a") for fix in finding.fixes]) == ("cutter-period", [right])


def test_the_record_shows_which_class_letter_was_dropped():
    record = decoded("050 00$aHD1390.5$b.B8", "070 0#$aaH1393$b.B87", "650 #0$aLand use")
    [finding] = Checker().check(record)
    assert finding.fixes[0].field.get("a") == "aHD1393"


@pytest.mark.parametrize("number", ["GV722 2032$b.A3", "KJC2155.A41957", "PZ3.G7626$bG 3", "BX830 325$b.A3"])
def test_what_the_schedules_call_for_is_sound(number):
    assert Checker().check(decoded(f"050 00$a{number}")) == []


def test_a_volume_alone_is_not_made_into_a_class():
    [finding] = Checker().check(decoded("050 00$aV. 1 1984"))
    assert finding.message == "This is only a volume. The class number before it is missing."
    assert not finding.fixes


def test_an_agency_is_not_taken_for_a_prefix():
    assert "no part of the number" not in Checker().check(decoded("086 0#$aEP 23/8:600/7-80"))[0].message
