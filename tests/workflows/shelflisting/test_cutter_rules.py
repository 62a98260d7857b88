"""The rules of LC's Shelflisting Manual, on books that have only a class."""

import pytest

from tests.workflows.shelflisting.shelves import SERIAL, book, said, shelved

LAHIRI, KING = "Lahiri, Jhumpa", "King, Martin Luther"
SWIFT = "100 1#$aSwift, Jonathan,$d1667-1745."
NOVEL = "650 #0$aImmigrants$vFiction."


def about(name, more=""):
    return f"600 10$a{name}{more}"


CASES = {
    "main entry": ("SF487", "Campbell, A.", "Hens", [], "SF487.C36 1988"),
    "title less its article": ("SF487", "", "x", ["245 04$aThe hen"], "SF487.H46 1988"),
    "numeral": ("SF487", "", "100 best hens", [], "SF487.A15 1988"),
    "body": ("SF487", "", "Hens", ["110 2#$aNeedham Club.$bPoultry Section."], "SF487.N44 1988"),
    "meeting": ("SF487", "", "Hens", ["111 2#$aPoultry Congress$d(1986 :$cRome)"], "SF487.P68 1986"),
    "translation": ("JN6760", "Rousseau, J.", "On law", ["240 10$aDu droit.$lEnglish"], "JN6760.R6813 1988"),
    "into two languages": (
        "JN6760",
        "Rousseau, J.",
        "x",
        ["240 10$aDroit.$lGerman & French"],
        "JN6760.R6815 1988",
    ),
    "into an unlisted one": ("JN6760", "Rousseau, J.", "x", ["240 10$aDroit.$lGreek"], "JN6760.R68152 1988"),
    "a body's translation": (
        "SF487",
        "",
        "x",
        ["110 2#$aNeedham Club.", "240 10$aHens.$lFrench"],
        "SF487.N44 1988",
    ),
    "author by second letter": ("PS3562", LAHIRI, "Namesake", [NOVEL], "PS3562.A35 N36 1988"),
    "author by first letter": ("PR9199.3", "Munro, Alice", "Runaway", [NOVEL], "PR9199.3.M86 R86 1988"),
    "author's number given": ("PS3562.A316", LAHIRI, "Namesake", [], "PS3562.A316 N36 1988"),
    "outside the listed ranges": ("PB1648.L36", "Lang, Alison", "Cainnt", [NOVEL], "PB1648.L36 C35 1988"),
    "a title in A": ("PS3562.A316", LAHIRI, "Amber", [], "PS3562.A316 A83 1988"),
    "a title in Z": ("PS3562.A316", LAHIRI, "Zoo", [], "PS3562.A316 Z43 1988"),
    "a novel about somebody": (
        "PS3562.A316",
        LAHIRI,
        "Paris",
        [about("Picasso, P.", "$vFiction")],
        "PS3562.A316 P37 1988",
    ),
    "a novel translated": (
        "PS3562.A316",
        LAHIRI,
        "Le nom",
        ["240 14$aThe namesake.$lFrench"],
        "PS3562.A316 N3614 1988",
    ),
    "collected works": ("PS3562.A316", LAHIRI, "All", ["240 10$aWorks"], "PS3562.A316 1988"),
    "selections": (
        "PS3562.A316",
        LAHIRI,
        "Some",
        ["240 10$aShort stories.$kSelections"],
        "PS3562.A316 A6 1988",
    ),
    "works translated": ("PS3562.A316", LAHIRI, "Tout", ["240 10$aWorks.$lFrench"], "PS3562.A316 A3 1988"),
    "an author's life": ("PS3562.A316", LAHIRI, "Me", [about(LAHIRI)], "PS3562.A316 Z46 1988"),
    "an author's letters": (
        "PS3562.A316",
        LAHIRI,
        "Me",
        [about(LAHIRI, "$vCorrespondence")],
        "PS3562.A316 Z48 1988",
    ),
    "a concordance": (
        "PS3562.A316",
        "Hall, A.",
        "x",
        [about(LAHIRI, "$vConcordances")],
        "PS3562.A316 Z459 1988",
    ),
    "criticism": ("PS3562.A316", "Hall, A.", "On her", [about(LAHIRI)], "PS3562.A316 Z67 1988"),
    "criticism of a work": (
        "PS3562.A316",
        "Cole, A.",
        "x",
        [about(LAHIRI, "$tNamesake")],
        "PS3562.A316 N3632 1988",
    ),
    "an earlier author": (
        "PS2384",
        "",
        "Moby Dick",
        ["100 1#$aMelville, H.,$d1819-1891", NOVEL],
        "PS2384.M63 1988",
    ),
    "an earlier author's selections": (
        "PR3722",
        "",
        "Major works",
        [SWIFT, "240 10$aSelections.", "700 12$aSwift, Jonathan.$tTale of a tub.", "700 1#$aRoss, Angus."],
        "PR3722.R67 1988",
    ),
    "with no editor": ("PR3720", "", "Complete Swift", [SWIFT, "240 10$aWorks."], "PR3720 1988"),
    "one work with an editor": ("PR3724", "", "Tale", [SWIFT, "700 1#$aRoss, Angus."], "PR3724.T35 1988"),
    "an anonymous classic": (
        "PB2363.M2",
        "",
        "The Mabinogion",
        ["130 0#$aMabinogion.$lEnglish.", "700 1#$aDavies, Sioned."],
        "PB2363.M2 D38 1988",
    ),
    "selected stories": ("PS3562.A316", LAHIRI, "x", ["240 10$aStories.$kSelections"], "PS3562.A316 A6 1988"),
    "an author's work that is not coded as literature": (
        "PB1648.L36",
        "Lang, Alison",
        "Cainnt",
        ["651 #0$aScotland$vLiterary collections."],
        "PB1648.L36 C35 1988",
    ),
    "a critic whose name is like the topic's": (
        "PR478.M6",
        "Moore, A.",
        "On it",
        ["650 #0$aEnglish literature$xHistory and criticism."],
        "PR478.M6 M66 1988",
    ),
    "for children": ("PZ7.T47", "Thomas, A.", "When it rains", [], "PZ7.T47 Wh 1988"),
    "with a second letter a": ("PZ7", "Thomas, A.", "Cats", ["240 10$aKatzen.$lEnglish"], "PZ7.T46 Cat 1988"),
    "with no author": ("PZ7", "", "Cats", [], "PZ7.C38 1988"),
    "biography": ("E185.97", "Oates, S.", "Trumpet", [about(KING)], "E185.97.K56 O28 1988"),
    "by an author in A": ("E185.97.K5", "Abbott, S.", "x", [about(KING)], "E185.97.K5 A63 1988"),
    "autobiography": ("E185.97.K5", KING, "My life", [about(KING)], "E185.97.K5 A3 1988"),
    "speeches": ("E185.97.K5", KING, "Dream", ["240 10$aSpeeches"], "E185.97.K5 A5 1988"),
    "in a class that is not listed": (
        "HD8073.V37",
        "Vance, J.",
        "Elegy",
        [about("Vance, J.")],
        "HD8073.V37 A3 1988",
    ),
    "an exhibition": (
        "N6537.D447",
        "Cole, A.",
        "x",
        [about("De Kooning, W.", "$vExhibitions")],
        "N6537.D447 A4 1988",
    ),
    "an artist's life": (
        "N6537.D447",
        "De Kooning, W.",
        "x",
        [about("De Kooning, W.")],
        "N6537.D447 A2 1988",
    ),
    "about an artist": ("N6537.D447", "Abbott, S.", "x", [about("De Kooning, W.")], "N6537.D447 A83 1988"),
    "about a society": ("AM101.M87", "Abbott, S.", "x", ["610 20$aMuseum of Hens."], "AM101.M87 A83 1988"),
    "by a society": ("AM101.M87", "", "Guide", ["110 2#$aMuseum of Hens."], "AM101.M87 A59 1988"),
    "a map": ("G3701.S1", "Unwin, A.", "x", [], "G3701.S1 1988 .U59"),
    "a hearing": (
        "KF27",
        "",
        "Hens :$bhearing before the Committee, first session, May 2, 1987.",
        ["110 1#$aUnited States.$bCongress.$bHouse.$bCommittee on the Judiciary.$bSubcommittee on Crime."],
        "KF27.J83 1987",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_each_rule(proposal, case):
    number, author, title, fields, expected = CASES[case]
    made = proposal(book(author, title, f"050 00$a{number}", *fields))
    assert (made.number, made.sure, made.doubts) == (expected, False, ())
    assert all(part.reason for part in made.parts if part.rule)


def test_a_serial_has_no_date(proposal):
    assert proposal(book("", "Hens", "050 00$aSF481", leader=SERIAL)).number == "SF481.H46"


MARYLAND = "650 #0$aSocial surveys$zMaryland."


@pytest.mark.parametrize(
    ("number", "subject", "stands_for", "expected"),
    [
        ("HN79", MARYLAND, "", "HN79.B76 1988"),
        ("HN79", MARYLAND, "place", "HN79.M3 B76 1988"),
        ("HN79", MARYLAND, "title", "HN79.H46 1988"),
        ("HN79", MARYLAND, "topic", "HN79.S63 B76 1988"),
        ("HN79", "651 #0$aScotland$xSurveys.", "place", "HN79.G7 B76 1988"),
        ("HN79", "651 #0$aNew York (State)", "place", "HN79.N7 B76 1988"),
        ("HN80", "651 #0$aBaltimore (Md.)", "place", "HN80.B35 B76 1988"),
        ("HV1478.A2", MARYLAND, "place", "HV1478.A2 M32 1988"),
        ("DS135", about("Cohen, Eli"), "person", "DS135.C64 B76 1988"),
        ("DS135.E6", about("Cohen, Eli"), "person", "DS135.E6 C642 1988"),
        ("Q125", about("Cohen, Eli", "$tStars"), "commentary", "Q125.C643 B76 1988"),
    ],
)
def test_the_cataloger_says_what_the_cutter_stands_for(proposal, number, subject, stands_for, expected):
    made = proposal(book("Brown, Ann", "Hens", f"050 00$a{number}", subject), stands_for=stands_for)
    assert made.number == expected
    assert ("schedules divide" in " ".join(made.questions)) == (not stands_for)


def test_a_name_in_another_script_needs_its_romanized_form(proposal):
    record = book("Толстой", "Куры", "050 00$aSF487")
    assert "romanized" in said(proposal(record))
    assert proposal(record, stands_for="typed", words="Tolstoy").number == "SF487.T65 1988"


BODY = "110 2#$aNeedham Club."
COMMITTEE = "110 1#$aUnited States.$bCongress.$bHouse.$bCommittee on Transportation."
OHIO, TEXAS = "650 #0$aSoils$zOhio.", "650 #0$aSoils$zTexas."
KEPT = {
    "a later edition": (
        book("Barnes, A.", "Hens", "050 00$aSF487"),
        ["SF487.B3 1950", "Barnes, A."],
        "SF487.B3 1988",
    ),
    "one of the same year": (
        book("Barnes, A.", "Hens", "050 00$aSF487", number="x"),
        ["SF487.B3 1988", "Barnes, A."],
        "SF487.B3 1988b",
    ),
    "a translation": (
        book("Barnes, A.", "Poules", "050 00$aSF487", "240 10$aHens.$lFrench"),
        ["SF487.B3 1950", "Barnes, A."],
        "SF487.B314 1988",
    ),
    "the original of a translation": (
        book("Barnes, A.", "Hens", "050 00$aSF487"),
        ["SF487.B314 1950", "Barnes, A.", "Poules", "240 10$aHens.$lFrench"],
        "SF487.B3 1988",
    ),
    "a body": (
        book("", "Ducks", "050 00$aSF487", BODY),
        ["SF487.N3 1950", "", "Hens", BODY],
        "SF487.N3 1988",
    ),
    "a committee that has been renamed": (
        book("", "Bridges", "050 00$aKF27", COMMITTEE),
        ["KF27.P89 1950", "", "Roads", COMMITTEE],
        "KF27.P89 1988",
    ),
    "a literary author": (
        book(LAHIRI, "Lowland", "050 00$aPS3562"),
        ["PS3562.A316 N36 2003", LAHIRI],
        "PS3562.A316 L69 1988",
    ),
    "an author who is only written about": (
        book(LAHIRI, "Lowland", "050 00$aPS3562"),
        ["PS3562.A316 Z67 2003", "Hall, A.", "On her", about(LAHIRI)],
        "PS3562.A316 L69 1988",
    ),
    "a children's author": (
        book("Thomas, A.", "Why", "050 00$aPZ7"),
        ["PZ7.T3696 Wh 1950", "Thomas, A.", "When"],
        "PZ7.T3696 Why 1988",
    ),
    "an author in the old class for fiction": (
        book("Mann, T.", "Young Joseph", "050 00$aPZ3"),
        ["PZ3.M3184 De", "Mann, T.", "Death in Venice"],
        "PZ3.M3184 Yo 1988",
    ),
    "a person": (
        book("Oates, S.", "x", "050 00$aE185.97", about(KING)),
        ["E185.97.K5 A3 1975", KING],
        "E185.97.K5 O28 1988",
    ),
    "a commentary": (
        book("Brown, A.", "x", "050 00$aQ125", about("Cohen, Eli", "$tStars")),
        ["Q125.C67 1950", "Cohen, Eli", "Stars"],
        "Q125.C673 B76 1988",
    ),
    "a topic": (
        book("Brown, A.", "x", "050 00$aHV696", "650 #0$aFood stamps."),
        ["HV696.F6 L48 2009", "Levedahl, J.", "y", "650 #0$aFood stamps."],
        "HV696.F6 B76 1988",
    ),
}


@pytest.mark.parametrize("case", KEPT)
def test_the_shelf_outranks_the_tables(proposal, case):
    record, other, expected = KEPT[case]
    assert proposal(record, listed=[shelved(*other)]).number == expected
    assert proposal(record, shelved(*other)).number == expected


def test_in_law_each_of_a_bodys_works_has_its_own_cutter(proposal):
    made = proposal(
        book("", "Tax", "050 00$aKF6369", BODY), listed=[shelved("KF6369.N44 1950", "", "Hens", BODY)]
    )
    assert "KF6369.N44 1988" < made.number < "KF6369.N5"


def test_another_work_of_an_author_stands_beside_the_first(proposal):
    listed = [shelved("SF487.B3 1950", "Barnes, A."), shelved("SF487.B32 1950", "Barr, B.")]
    assert proposal(book("Barnes, A.", "Turkeys", "050 00$aSF487"), listed=listed).number.startswith(
        "SF487.B3"
    )


def test_an_authors_works_keep_the_first_digit_of_the_name(batch):
    titles = ("Hens", "Turkeys", "Ducks", "Waders", "Auks")
    made = batch(*(book("Birch, T.", title, "050 00$aSF487") for title in titles)).proposals
    assert {each.number[:8] for each in made} == {"SF487.B5"}


def test_the_shelf_shows_that_a_class_is_divided_by_place_and_what_each_place_has(proposal):
    listed = [
        shelved("S599.O4 A24 1950", "Abel, A.", "x", OHIO),
        shelved("S599.T4 C65 1950", "Cole, A.", "y", TEXAS),
    ]
    numbers = [
        proposal(book("Brown, A.", "z", "050 00$aS599", f"650 #0$aSoils$z{place}."), listed=listed).number
        for place in ("Ohio", "Utah")
    ]
    assert numbers == ["S599.O4 B76 1988", "S599.U8 B76 1988"]


@pytest.mark.parametrize(
    ("fields", "date"),
    [
        (["264 #1$c[2008?]"], "2008"),
        (["264 #4$c©2009", "264 #1$c2008"], "2008"),
        (["260 ##$c1971, c1972."], "1972"),
        (["260 ##$c1980, c1978."], "1980"),
        (["260 ##$c1979 [i.e. 1978]"], "1978"),
        (["260 ##$c1978-1980."], "1978"),
        (["260 ##$c[199-?]"], "1990z"),
        (["260 ##$c[18--?]", "008 990101q18801899xx            000 0 eng d"], "1880"),
        (["260 ##$c[199-?]", "008 990101q19901999xx            000 0 eng d"], "1990z"),
        (["260 ##$c[199-?]", BODY], "1990"),
        (["260 ##$c1429 [2008]", "008 990101s2008    xx            000 0 eng d"], "2008"),
        (["260 ##$c1990.", "500 ##$aFacsimile reprint. Originally published: London, 1952."], "1952a"),
        (["260 ##$c1952.", "533 ##$aPhotocopy.$d1990."], "1952a"),
        (["260 ##$c1952.", "533 ##$aElectronic reproduction.$d2010."], "1952"),
    ],
)
def test_the_date(proposal, fields, date):
    assert proposal(book("", "Hens", "050 00$aSF487", *fields)).parts[-1].text == date


@pytest.mark.parametrize(
    ("field", "asks"),
    [
        ("245 10$aYoung Joseph /$ctranslated from the German.", True),
        ("041 1#$aeng$hger", True),
        ("041 0#$aeng$ager", False),
    ],
)
def test_a_translation_with_no_uniform_title_is_asked_about(proposal, field, asks):
    made = proposal(book("Mann, T.", "Young Joseph", "050 00$aPT2625.A44", field))
    assert (made.number, "translation" in " ".join(made.questions)) == ("PT2625.A44 Y68 1988", asks)


@pytest.mark.parametrize(("date", "asks"), [("19x", True), ("1990b", False), ("", False)])
def test_a_typed_date_that_is_no_year_is_asked_about(proposal, date, asks):
    made = proposal(book("Brown, A.", "Hens", "050 00$aSF487"), date=date)
    assert ("four digits" in " ".join(made.questions)) == asks
