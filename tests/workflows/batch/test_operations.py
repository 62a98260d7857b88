import pytest

from marcedit_cn.document import changes
from marcedit_cn.document.document import Document
from marcedit_cn.errors import InputError
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.marc.record import Record
from marcedit_cn.rules.checker import load_profile
from marcedit_cn.workflows.batch import derived_fields, operations, previews
from marcedit_cn.workflows.editing import crosswalk
from tests.records import decoded, field, iso, notations

BIB = load_profile("marc21-bib")


@pytest.fixture
def document(make_file):
    return Document(
        make_file(
            iso("070 0#$aSF485 $b.R63", "070 1#$aHCl06$b.U5 ", "082 04$a636.5$223"),
            iso("070 0#$a1$bAg84M No.5"),
        )
    )


def outcome(document, operation, ticks=None):
    rows = previews.plan(document, operation)
    document.apply(previews.edits_for(document, rows, ticks or [row.ticked for row in rows]))
    return [notations(document.record(at), *BIB.fields) for at in document.unsaved()]


@pytest.mark.parametrize(
    ("operation", "expected"),
    [
        (operations.ApplyFixes(), [["070 0#$aSF485$b.R63", "070 1#$aHCl06$b.U5", "082 04$a636.5$223"]]),
        (operations.ApplyFixes(("caption-case",)), [["070 0#$a1$bAg84M no.5"]]),
        (operations.Replace("070", "b", "no.", r"\1 ", match_case=False), [["070 0#$a1$bAg84M \\1 5"]]),
        (
            operations.Replace("070", "", r"No\.(\d)", "no. \\1\x1f", is_pattern=True),
            [["070 0#$a1$bAg84M no. 5"]],
        ),
        (operations.Replace("070", "a", "Ag", "x"), []),
        (
            operations.SetIndicator("070", 1, "0"),
            [["070 0#$aSF485 $b.R63", "070 0#$aHCl06$b.U5 ", "082 04$a636.5$223"]],
        ),
        (operations.DeleteField("070", "HC"), [["070 0#$aSF485 $b.R63", "082 04$a636.5$223"]]),
        (operations.AddField(field("082 04$a636.5$223")), [["070 0#$a1$bAg84M No.5", "082 04$a636.5$223"]]),
    ],
    ids=str,
)
def test_operations(document, operation, expected):
    assert outcome(document, operation) == expected


def test_one_row_of_a_record_can_be_left_out(document):
    assert outcome(document, operations.ApplyFixes(), [False, True])[0][:2] == [
        "070 0#$aSF485 $b.R63",
        "070 1#$aHCl06$b.U5",
    ]


def test_nothing_is_derived_unasked_from_a_doubtful_070(make_file):
    records = (
        iso("070 0#$aSF1$b.A1", "070 0#$aSF2"),
        iso("070 0#$aSF271$a.C44"),
        iso("070 0#$aSF1", "090 ##$aQA1"),
    )
    rows = previews.plan(Document(make_file(*records)), operations.Derive("090"))
    assert [row.ticked for row in rows] == [True, False, False, False]


def test_a_read_only_record_is_listed_and_left_alone(make_file):
    document = Document(make_file(iso("070 0#$aSF485")[:-10]))
    (row,) = previews.plan(document, operations.SetIndicator("070", 1, "1"))
    assert (row.change.refused, previews.edits_for(document, [row], [row.ticked])) == (True, {})


@pytest.mark.parametrize(
    ("pattern", "replacement", "cause"),
    [("(", "", "mistake"), ("a", r"\7", "mistake"), (r"(a|aa)+$", "", "too long")],
)
def test_a_bad_pattern_is_refused(pattern, replacement, cause, monkeypatch):
    monkeypatch.setattr(operations, "_PATTERN_SECONDS", 0.05)
    with pytest.raises(InputError, match=cause):
        operations.Replace("070", "", pattern, replacement, is_pattern=True).replaced("a" * 90 + "!")


@pytest.mark.parametrize(
    ("source", "tag", "expected"),
    [
        ("$aaSD11.A42$bno.140", "090", "090 ##$aSD11$b.A42 no.140"),
        ("$aSF959.J64J385$b1996", "050", "050 #4$aSF959.J64$bJ385 1996"),
        ("$aaSF967.B7$bU54 1982", "852", "852 0#$aDNAL$hSF967.B7$iU54 1982"),
        ("$aAS21", "090", "090 ##$aAS21"),
    ],
)
def test_derived_fields(source, tag, expected):
    assert to_notation(derived_fields.from_nal(field(f"070 0#{source}"), tag, BIB, "DNAL")) == expected


@pytest.mark.parametrize(
    ("source", "reason"),
    [("$aA280.39$bM34", "old USDA"), ("$aFiche$bS-133", "accession"), ("$aHCl06", "Correct it")],
)
def test_what_cannot_be_derived_is_refused_with_the_reason(source, reason):
    with pytest.raises(InputError, match=reason):
        derived_fields.from_nal(field(f"070 0#{source}"), "090", BIB)


@pytest.mark.parametrize(
    ("source", "profile", "expected", "lost"),
    [
        ("676 ##$a636.5$v13a$zfre", "marc21-bib", ["082 1#$a636.5$213/fre"], []),
        ("680 ##$aSF485$b.R63$3123", "marc21-bib", ["050 #4$aSF485$b.R63"], ["$3 123"]),
        ("686 ##$a281.9$bC81A$2usnal", "marc21-bib", ["070 ##$a281.9$bC81A"], []),
        ("686 ##$aW1$2usnlm", "marc21-bib", ["060 #4$aW1"], []),
        ("686 ##$a1$b2$b3$c4$2frTAV", "marc21-bib", ["084 ##$a1$b2$2frtav"], ["$b 3", "$c 4"]),
        ("070 0#$a281.9$bC81A", "unimarc-bib", ["686 ##$a281.9$bC81A$2usnal"], ["indicator 1 (0)"]),
        ("080 ##$a633.13$x(410)$bX$22", "unimarc-bib", ["675 ##$a633.13(410)$v2"], ["$b X"]),
        (
            "082 1#$a557$a553$214/eng/20230717",
            "unimarc-bib",
            ["676 ##$a557$v14a$zeng", "676 ##$a553$v14a$zeng"],
            ["the date 20230717 in $2"],
        ),
        ("680 ##$aSF1$bSF9$cHens", "marc21-authority", ["053 #4$aSF1$bSF9$cHens"], []),
    ],
)
def test_crosswalk(source, profile, expected, lost):
    carried = crosswalk.carry(field(source), load_profile(profile))
    assert (list(map(to_notation, carried.fields)), carried.lost) == (expected, lost)


def test_the_changes_to_one_record_are_made_together(monkeypatch):
    record = decoded(*(f"852 0#$aDNAL$hSF{n}" for n in range(1, 301)))
    rows = [changes.Change(at, None, field(f"852 0#$aDLC$hSF{at}")) for at in record.positions({"852"})]
    made, revised = [], Record.revised
    monkeypatch.setattr(Record, "revised", lambda *given: made.append(1) or revised(*given))
    after = changes.applied(record, [rows[0]._replace(new=None), *rows[1:]])
    assert (after.fields({"852"}), len(made)) == ([row.new for row in rows[1:]], 1)
