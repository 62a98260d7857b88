"""A number that came with the copy is made ours."""

import pytest

from tests.records import iso
from tests.workflows.shelflisting.shelves import SERIAL, book, said, shelved

FOOD = "650 #0$aFood stamps$zUnited States."


def brown(*fields, **options):
    return book("Brown, Ann", "Hens", *fields, **options)


@pytest.mark.parametrize(
    ("copy", "ours"),
    [
        ("070 0#$aaSF487.B76 1988", "$aSF487$b.B76 1988"),
        ("070 0#$aaHV696$b.F6 B76 1988", "$aHV696.F6$bB76 1988"),
        ("070 0#$aaHV696.F6B76", "$aHV696.F6$bB76 1988"),
        ("070 0#$aaSD11.A42$bno.71", "$aSD11$b.A42 no.71"),
        ("070 0#$aSF487.B76", "$aSF487$b.B76 1988"),
        ("070 0#$aSF487 B76 1988", "$aSF487$b.B76 1988"),
        ("050 00$aG4322.C5E63 2017$b.U53", "$aG4322.C5E63 2017$b.U53"),
        ("050 00$aPZ7.B76$bHe 1988", "$aPZ7.B76$bHe 1988"),
        ("050 00$aJK1968 2014$b.B76 2017$aSF1", "$aJK1968 2014$b.B76 2017"),
        ("050 00$aD570.3 15th$b.B76 1988", "$aD570.3 15th$b.B76 1988"),
    ],
)
def test_it_loses_its_prefix_and_is_divided_and_dated_as_lc_would(proposal, copy, ours):
    made = proposal(brown(copy))
    assert (said(made), made.sure) == (f"090 ##{ours}", True)


def test_one_that_stops_at_its_class_is_finished_and_is_not_sure(proposal):
    made = proposal(book("Mabli, James", "Diets", "070 0#$aaHV696.F6", FOOD, year="2014"))
    assert (said(made), made.sure) == ("090 ##$aHV696.F6$bM33 2014", False)
    assert [(part.text, part.label, part.rule) for part in made.parts] == [
        ("HV696", "class", ""),
        ("F6", "from 070", ""),
        ("M33", "Mabli", "G 63"),
        ("2014", "published", "G 140"),
    ]


@pytest.mark.parametrize(
    ("copy", "why"),
    [
        ("070 0#$aA99.9$bF76", "old USDA"),
        ("070 0#$aFiche S-133", "accession"),
        ("070 0#$aSF4B7.B76", "Correct it"),
    ],
)
def test_a_number_that_cannot_be_used_says_why(proposal, copy, why):
    made = proposal(brown(copy))
    assert not made.field
    assert why in said(made)


def test_a_number_that_the_checks_doubt_is_not_sure(proposal):
    made = proposal(brown("070 0#$aaSD11.A42$bno.17", "830 #0$aForest notes ;$vno. 71."))
    assert (said(made), made.sure) == ("090 ##$aSD11$b.A42 no.17", False)
    assert "71" in made.questions[0]


BOTH = "050 00$aSD397$b.B76 1988", "070 0#$aaSD11.A42$bno.71", "830 #0$aForest notes ;$vno. 71."


@pytest.mark.parametrize(
    ("rules", "ours"),
    [
        ({}, "$aSD397$b.B76 1988"),
        ({"sources": ("070", "050")}, "$aSD11$b.A42 no.71"),
        ({"sources": ("070", "050"), "series": "separately"}, "$aSD397$b.B76 1988"),
        ({"sources": ("070",), "volume": "spaced"}, "$aSD11$b.A42 no. 71"),
        ({"sources": ("070",), "local_mark": "x"}, "$aSD11$b.A42x no.71"),
        ({"local_mark": "x"}, "$aSD397$b.B76 1988"),
    ],
)
def test_the_house_rules_say_which_number_wins_and_how_it_is_written(proposal, rules, ours):
    made = proposal(brown(*BOTH), **rules)
    assert (said(made), made.sure) == (f"090 ##{ours}", True)


@pytest.mark.parametrize(
    ("copy", "title", "year"),
    [
        ("QL615.F5", "Fish physiology", "1990"),
        ("aQL615.F5", "Fish physiology", "1972"),
        ("aTD426.O2", "ORD plan", "1990"),
    ],
)
def test_a_lone_cutter_that_could_be_the_books_own_is_taken_so(proposal, copy, title, year):
    made = proposal(book("", title, f"070 0#$a{copy}", "650 #0$aFishes.", year=year))
    assert (made.number, made.sure) == (f"{copy.lstrip('a')} {year}", True)


def test_a_whole_number_wins_over_a_class_alone(proposal):
    assert proposal(brown("050 00$aSF488", "070 0#$aaSF487.B76 1988")).number == "SF487.B76 1988"


def test_our_own_class_stands_and_copy_in_it_shows_how_it_goes_on(proposal):
    assert proposal(brown("090 ##$aSF488", "070 0#$aaSF487.B7 1988")).number == "SF488.B76 1988"
    assert said(proposal(brown("090 ##$aSF487$eq", "070 0#$aaSF487.B7 1988"))) == "090 ##$aSF487$b.B7 1988$eq"


def test_a_date_is_added_only_to_a_book_and_only_if_wanted(proposal):
    copy = "070 0#$aaSF487$b.B76"
    assert proposal(brown(copy), add_date=False).number == "SF487.B76"
    assert proposal(brown(copy, leader=SERIAL)).number == "SF487.B76"
    assert proposal(brown(copy, "300 ##$a1 volume (loose-leaf)")).number == "SF487.B76"
    assert proposal(brown(copy), local_mark="x", local_mark_after="date").number == "SF487.B76 1988x"


def test_a_cutter_that_is_out_of_order_is_kept_with_a_remark_or_else_moved(proposal):
    record, listed = brown("070 0#$aaSF487.B76 1988"), [shelved("SF487.B7 1950", "Bryce, Tom")]
    kept = proposal(record, listed=listed)
    assert (kept.number, kept.sure) == ("SF487.B76 1988", True)
    assert "would call for B6" in " ".join(kept.reasons)
    moved = proposal(record, listed=listed, cutter="refit")
    assert ("SF487.B6" < moved.number < "SF487.B7", moved.sure) == (True, False)
    assert proposal(record, listed=[shelved("SF487.B8 1950", "Bryce, Tom")], cutter="refit").sure


def test_a_number_that_another_work_has_is_moved(proposal):
    made = proposal(brown("070 0#$aaSF487.B76 1988"), listed=[shelved("SF487.B76 1988", "Brooks, Tom")])
    assert ("SF487.B76 1988" < made.number < "SF487.C", made.sure) == (True, False)


@pytest.mark.parametrize(
    ("of", "number", "asks"), [("b1", "SF487.B76 1988", False), ("b2", "SF487.B76 1988b", True)]
)
def test_holdings_are_never_taken_for_another_work(proposal, of, number, asks):
    record = brown("070 0#$aaSF487.B76 1988", number="b1")
    holdings = iso(f"004 {of}", "852 0#$aBarn$hSF487$i.B76 1988", kind="marc21-holdings")
    for made in (proposal(record, holdings), proposal(record, listed=[holdings])):
        assert (made.number, "another copy" in " ".join(made.questions), made.sure) == (
            number,
            asks,
            not asks,
        )


@pytest.mark.parametrize("number", ["SD11.A42 no.71", "SF487.Z99 1988"])
def test_a_number_that_another_work_has_is_never_sure(proposal, number):
    made = proposal(brown(f"070 0#$aa{number}"), listed=[shelved(number, "Adams, Tom", "Ducks")])
    assert (made.number != number, made.sure) == (True, False)


def test_the_list_may_hold_this_very_record(proposal):
    record = brown("050 00$aSF487$b.B76 1988")
    assert proposal(record, listed=[record]).sure
    twin = proposal(record, listed=[brown("050 00$aSF487$b.B76 1988", number="other")])
    assert (twin.number, twin.sure) == ("SF487.B76 1988b", False)
    assert "another copy" in twin.questions[0]


@pytest.mark.parametrize(
    ("tag", "fields", "ours"),
    [
        ("050", [], "050 #4$aSF487$b.B76 1988"),
        ("852", [], "852 0#$aDNAL$hSF487$i.B76 1988"),
        ("852", ["852 ##$aX$bStacks$p123"], "852 0#$aX$bStacks$hSF487$i.B76 1988$p123"),
    ],
)
def test_other_fields_can_be_ours(proposal, tag, fields, ours):
    assert said(proposal(brown("070 0#$aaSF487.B76 1988", *fields), tag=tag, organization="DNAL")) == ours


def test_lcs_own_field_is_left_and_ours_is_added(proposal):
    change = proposal(brown("050 00$aSF487"), tag="050").change
    assert (change.position, change.new.ind2) == (None, "4")


def test_unimarc_gets_a_680(proposal):
    record = iso("680 ##$aSF487", "700 #1$aBrun$bAnne", kind="unimarc-bib")
    assert said(proposal(record)) == "680 ##$aSF487$b.B78 1921"


def test_an_authority_record_gets_no_number(proposal):
    assert "bibliographic" in said(proposal(iso(kind="marc21-authority")))


def test_a_volume_with_no_caption_is_still_that_of_the_series(proposal):
    record = brown("070 0#$aaSB763.C2$bR46 87-15", "830 #0$aReport ;$vno. 87-15.")
    assert proposal(record).sure
    assert "number of a series" in said(proposal(record, series="separately"))


@pytest.mark.parametrize(
    ("fields", "rules", "asked"),
    [
        (["070 0#$aSF285.3.B7$bB"], {}, "Does “B” belong"),
        (["050 00$aSF959.R47$bA66 1988"], {"cutter": "refit"}, "“Brown” would have B76"),
        (["050 #0$aSF601$b.V58", "830 #0$aVeterinary clinics ;$vv. 15."], {}, "What does V58 stand for?"),
        (["050 00$aPZ4.B76$bHe"], {}, "Do you use PZ4?"),
        (["050 #4$aQH324.2-324.25"], {}, "is a span of classes"),
        (["050 #4$aSF487$b.B76 1988 eb"], {}, "Does “eb” belong"),
        (["050 #4$aSF487$b.B76 1988eb"], {}, "Does “eb” belong"),
        (["050 #4$aSF487$b.B76 1988 c.2"], {}, "Does “c.2” belong"),
    ],
)
def test_a_copied_number_that_may_not_suit_is_asked_about(proposal, fields, rules, asked):
    made = proposal(brown(*fields), **rules)
    assert (asked in " ".join(made.questions), made.sure) == (True, False)


def test_a_library_that_uses_the_old_classes_for_fiction_is_not_asked(proposal):
    assert proposal(brown("050 00$aPZ4.B76$bHe"), listed=[shelved("PZ4.A24 Du", "Abel, A.")]).sure


def test_lcs_alternative_class_is_offered(proposal):
    record = book("Walser, M.", "Einhorn", "050 00$aPZ4.W222$bEi$aPT2685.A48")
    assert [each.name for each in proposal(record).starts] == ["050 PZ4.W222 Ei", "050 PT2685.A48"]
    assert proposal(record, start="050 PT2685.A48").number == "PT2685.A48 E36 1988"


def test_an_edition_whose_title_varies_keeps_the_cutter_that_it_shares(proposal):
    listed = [shelved("SF285.W23 1880", "Walsh, J.", "Horse, in the stable")]
    made = proposal(
        book("Walsh, J.", "Horse in stable", "050 00$aSF285$b.W23 1988"), listed=listed, cutter="refit"
    )
    assert (made.number, made.sure) == ("SF285.W23 1988", True)


@pytest.mark.parametrize("cutter", ["keep", "refit"])
def test_the_copy_may_have_a_cutter_where_our_rules_would_give_none(proposal, cutter):
    fields = "050 00$aPR3720$b.A2 1988", "100 1#$aSwift, J.,$d1667-1745.", "240 10$aWorks."
    made = proposal(book("", "All", *fields), cutter=cutter)
    assert (made.number, made.sure) == ("PR3720.A2 1988", True)


@pytest.mark.parametrize(
    ("fields", "ours"),
    [
        (["050 0#$aSF487$b.B76"], "SF487.B76 1988"),
        (["050 #4$aPZ7.B76$bHe"], "PZ7.B76 Hex 1988"),
        (["050 #4$aPS3552.R69", "240 10$aWorks."], "PS3552.R69 1988x"),
    ],
)
def test_the_local_mark_spares_lcs_old_numbers_and_an_authors_cutter(proposal, fields, ours):
    assert proposal(brown(*fields), local_mark="x").number == ours


def test_a_cutter_of_another_librarys_making_is_not_fitted(proposal):
    listed = [shelved("SF487.B7 1950", "Bryce, Tom")]
    assert (
        proposal(brown("050 #4$aSF487$b.B887FS"), listed=listed, cutter="refit").number == "SF487.B887FS 1988"
    )


@pytest.mark.parametrize(("author", "title", "asks"), [("Byrd, Al", "Geese", True), ("", "", False)])
def test_our_own_number_is_kept_but_asked_about_if_another_work_has_it(proposal, author, title, asks):
    ours = "090 ##$aSF487$b.B76 1988"
    other = book(author, title, ours) if asks else brown(ours, number="another copy")
    made = proposal(brown(ours), listed=[other])
    assert (said(made), "is taken by “Geese”" in " ".join(made.questions), made.sure) == (
        ours,
        asks,
        not asks,
    )


def test_a_record_with_only_a_dewey_number_is_pointed_to_the_092(proposal):
    assert "082 636.5: It is a Dewey number" in said(proposal(brown("082 04$a636.5$223")))


@pytest.mark.parametrize(
    ("typed", "ours"),
    [
        ("DF232.A33 C37 1987", "$aDF232.A33$bC37 1987"),
        ("SF487 .C37 1987", "$aSF487$b.C37 1987"),
        ("HV636 2005 .N4", "$aHV636 2005 .N4$bB76 1988"),
    ],
)
def test_a_whole_number_typed_for_the_class_is_not_finished_again(proposal, typed, ours):
    assert said(proposal(brown(), class_number=typed)) == f"090 ##{ours}"
