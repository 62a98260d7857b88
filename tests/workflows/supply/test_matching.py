"""Which records match, and what is taken from them."""

from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marcedit_cn.document.document import Document
from marcedit_cn.errors import InputError
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.marc.stream import FORMATS
from marcedit_cn.workflows.batch import previews
from marcedit_cn.workflows.supply import lookup, matching
from marcedit_cn.workflows.supply.description import describe
from marcedit_cn.workflows.supply.identifiers import identifiers_of
from marcedit_cn.workflows.supply.offers import Outcome
from marcedit_cn.workflows.supply.spellings import query_for
from tests.records import decoded, file_of, iso, notations, read_all

NUMBER, OTHER = "070 0#$aSF487$b.P68", "070 0#$aSF488$b.P68"
OCLC, ISBN, ISSN = "035 ##$a(OCoLC)1773189", "020 ##$a0306406152", "022 ##$a0378-5955"
SERIAL = "00000nas a2200000 a 4500"


def fixed(dates="s1999    ", form=" ", language="eng"):
    return f"008 990101{dates}dcu     {form}     000 0 {language} d"


def book(*fields, **options):
    return iso(*([] if any(each[:3] == "008" for each in fields) else [fixed()]), *fields, **options)


def offered(answer):
    return [[to_notation(field) for field in offer.fields] for offer in answer.offers]


@pytest.fixture
def one(look_up):
    return lambda ours, *theirs, **options: look_up([ours], list(theirs), **options).answers[0]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ([OCLC], ["035 ##$a(OCoLC)ocm01773189"]),
        ([OCLC], ["035 ##$aocm01773189 "]),
        ([OCLC], ["035 ##$a(OCoLC)ocm01773189 820305"]),
        ([OCLC], ["035 ##$a(ocolc) 001773189"]),
        ([OCLC], ["001 ocm01773189"]),
        ([OCLC], ["001 1773189", "003 OCoLC"]),
        (["035 ##$aon1234567890"], ["035 ##$a(OCoLC)1234567890"]),
        (["035 ##$a(DNAL) CAT123"], ["035 ##$a(DNAL)CAT123"]),
        (["010 ##$a   85001234 //r86"], ["010 ##$a85-1234"]),
        (["010 ##$asn 85001234 "], ["010 ##$asn85001234"]),
        (["010 ##$a  2001000002"], ["010 ##$a2001-2"]),
        ([ISBN], ["020 ##$a978-0-306-40615-7 (pbk.)"]),
        (["020 ##$a080442957x :$c{dollar}5"], ["020 ##$a9780804429573$qhardcover"]),
        ([ISBN], ["020 ##$a306406152"]),
        ([ISBN], [ISBN, "020 ##$a080442957X (pbk.)"]),
        ([ISSN, "490 0#$aBulletin ;$vno. 5"], [ISSN, "490 0#$aBulletin ;$v5"]),
        ([OCLC, "245 14$aThe ground-water & soil /"], [OCLC, "245 10$aGroundwater and soil$h[text]."]),
        ([OCLC, "245 10$aThe hen"], [OCLC, "245 14$aThe hen."]),
        ([OCLC, "245 10$aHens : a guide"], [OCLC, "245 10$aHens :$ba guide"]),
        ([OCLC, "245 10$aŒufs d'été"], [OCLC, "245 10$aOeufs d’ete"]),
        ([OCLC, "250 ##$a2nd ed."], [OCLC, "250 ##$aSecond edition."]),
        ([OCLC, "250 ##$a2d ed."], [OCLC, "250 ##$a2nd ed."]),
        ([OCLC, "250 ##$a1st ed."], [OCLC]),
        ([OCLC, "490 0#$aBulletin ;$vno. 05"], [OCLC, "830 #0$aBulletin (Farm Office) ;$v5."]),
        ([OCLC, fixed("nuuuuuuuu")], [OCLC]),
        ([ISBN, fixed("nuuuuuuuu"), "260 ##$cc1999."], [ISBN]),
        ([ISBN], [ISBN, "245 10$aPoultry keeping :$ba guide"]),
    ],
)
def test_the_same_edition_in_other_words_is_supplied(one, ours, theirs):
    answer = one(book(*ours), book(*theirs, NUMBER))
    assert (answer.outcome, offered(answer)) == (Outcome.SUPPLIED, [[NUMBER]])


@pytest.mark.parametrize(
    ("ours", "theirs", "doubt"),
    [
        ([OCLC], [OCLC, "245 10$aBee keeping"], "another title"),
        ([OCLC], [OCLC, "245 10$aPoultry keeping today"], "another title"),
        ([OCLC, "245 10$aReport 1-2"], [OCLC, "245 10$aReport 12"], "another title"),
        ([OCLC, "245 10$aC++"], [OCLC, "245 10$aC#"], "another title"),
        ([OCLC, "245 10$aかき"], [OCLC, "245 10$aかぎ"], "another title"),
        ([OCLC, "245 10$a..."], [OCLC, "245 10$a?"], "no title"),
        ([ISBN, "245 10$aSoils :$bIowa"], [ISBN, "245 10$aSoils :$bOhio"], "another subtitle"),
        ([ISBN, "245 10$aSoils :$bIowa"], [ISBN, "245 10$aSoils"], "Only one"),
        ([OCLC, "245 10$aSoils"], [OCLC, "245 10$aSoils :$bIowa"], "Only one"),
        (["020 ##$a0306406152 (set)", "245 10$aSoils"], [ISBN, "245 10$aSoils :$bIowa"], "Only one"),
        ([ISBN, "245 10$aSoils.$nPart 1"], [ISBN, "245 10$aSoils.$nPart 2"], "another part"),
        ([ISBN, "245 10$aSoils.$pIowa"], [ISBN, "245 10$aSoils"], "another part"),
        ([OCLC], [OCLC, fixed("s2000    ")], "another date"),
        ([OCLC, "260 ##$c1999"], [OCLC, "264 #1$c2004"], "another date"),
        ([ISBN, fixed("nuuuuuuuu"), "260 ##$c1980"], [ISBN], "another date"),
        ([ISBN, fixed("nuuuuuuuu")], [ISBN], "no date"),
        ([ISBN, fixed("s19uu    ")], [ISBN], "no date"),
        ([ISBN, "250 ##$a2nd ed."], [ISBN, "250 ##$a3rd ed."], "another edition"),
        ([ISBN], [ISBN, "250 ##$aRev. ed."], "another edition"),
        ([ISSN, "490 0#$aBulletin ;$vno. 5"], [ISSN, "490 0#$aBulletin ;$vno. 6"], "number in the series"),
        ([ISBN, "490 0#$aPaper ;$v20-A"], [ISBN, "490 0#$aPaper ;$v20-B"], "number in the series"),
        ([ISBN, "490 0#$aA ;$v1", "490 0#$aB ;$v7"], [ISBN, "490 0#$aA ;$v1", "490 0#$aB ;$v8"], "series"),
        ([ISSN, "490 0#$aBulletin ;$vno. 5"], [ISSN], "other titles too"),
        ([ISSN], [ISSN], "other titles too"),
        (["020 ##$a0306406152$qset", "300 ##$a210 p."], [ISBN], "other titles too"),
        ([ISBN, "020 ##$a080442957X"], [ISBN, "020 ##$a0198526636"], "another ISBN"),
        ([f"{ISBN}$q(v. 2)"], [ISBN, "300 ##$a2 v."], "which volumes"),
        ([ISBN], [ISBN, fixed(language="fre")], "another language"),
        ([ISBN], [ISBN, fixed(form="o")], "another form"),
        ([ISBN, "100 1#$aPark, A."], [ISBN, "100 1#$aPope, A."], "another author"),
        ([ISBN, "010 ##$a99000001"], [ISBN, "010 ##$a99000002"], "another LCCN"),
        ([OCLC], ["035 ##$a(OCoLC)5$z(OCoLC)1773189"], "cancelled"),
        ([OCLC], ["019 ##$a1773189"], "cancelled"),
        (["020 ##$z0306406152"], [ISBN], "cancelled"),
        (["010 ##$a99000001"], ["010 ##$z99000001"], "cancelled"),
        ([], [OCLC], "no identifier"),
    ],
)
def test_a_doubtful_match_is_not_supplied(one, ours, theirs, doubt):
    answer = one(book(*ours), book(*theirs, NUMBER))
    assert (answer.outcome, offered(answer)) == (Outcome.DOUBTFUL, [[NUMBER]])
    assert doubt in answer.offers[0].doubt


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ([OCLC], ["035 ##$a(Sirsi)1773189"]),
        ([OCLC], ["035 ##$a1773189"]),
        ([OCLC], ["001 1773189"]),
        ([OCLC], ["035 ##$a(Sirsi)ocm01773189"]),
        (["035 ##$a(DLC)17"], ["035 ##$a(DNAL)17"]),
        (["035 ##$a17"], ["035 ##$a17", "245 10$aBee keeping"]),
        (["010 ##$asn 85001234"], ["010 ##$a   85001234"]),
        (["035 ##$a(OCoLC)85001234"], ["010 ##$a85001234"]),
        ([OCLC, "020 ##$z0306406152"], ["020 ##$z0306406152"]),
        ([ISSN], ["022 ##$y0378-5955$l0378-5955"]),
        ([OCLC, "020 ##$a0000000000"], ["020 ##$a0000000000"]),
        ([], [fixed("s2000    ")]),
    ],
)
def test_digits_in_common_are_no_match(one, ours, theirs):
    assert one(book(*ours), book(*theirs, NUMBER)).outcome is Outcome.NOT_FOUND


def both_ways(one, shared, ours, theirs):
    return [one(book(shared, *a), book(shared, *b, NUMBER)) for a, b in ((ours, theirs), (theirs, ours))]


def fields_in(text):
    return text.split(" | ") if text else []


@pytest.mark.parametrize("shared", [OCLC, ISBN])
@pytest.mark.parametrize(
    ("ours", "theirs", "doubt"),
    [
        ("020 ##$a080442957X$q(v. 2)", "020 ##$a080442957X$q(v. 1)", "another volume"),
        ("020 ##$a080442957X (pbk. : vol.2)", "020 ##$a080442957X (Bd. 1)", "another volume"),
        ("020 ##$a080442957X (v. 1) | 020 ##$a0198526636 (v. 2)", "020 ##$a080442957X (v. 1)", "volume"),
        ("773 0#$tHens$gVol. 3, p. 1-9", "773 0#$tHens$gVol. 4, p. 1-9", "another volume"),
        ("300 ##$axii, 612 p.", "300 ##$axii, 340 p.", "pages or volumes"),
        ("300 ##$a2 v.", "300 ##$a340 p.", "pages or volumes"),
        ("300 ##$a2 v. (340 p.)", "300 ##$a3 volumes", "pages or volumes"),
        ("300 ##$av. <1-2>", "300 ##$a340 pages", "pages or volumes"),
        ("100 1#$aLi, Wei", "100 1#$aWilliams, Ann", "author"),
        ("100 1#$aLi, Wei", "100 1#$aLi, Weiming", "author"),
        ("100 1#$aLi, Wei.", "100 1#$aLi, Weiming.", "author"),
        ("100 1#$aLi, An", "100 1#$aLi, Wei", "author"),
        ("110 1#$aIndia.$bSeed Board.", "110 1#$aIndiana.$bSeed Board.", "author"),
        ("111 2#$aWheat Congress$n(1st)", "111 2#$aWheat Congress$n(12th)", "author"),
        ("020 ##$a080442957X (v. 1) | 020 ##$a0198526636 (v. 2)", "300 ##$a340 p.", "pages or volumes"),
        ("100 1#$aPark, A. B.", "100 1#$aPark, Ann C.", "author"),
        ("100 1#$aPark, Ann,$d1901-", "100 1#$aPark, Ann,$d1950-", "author"),
        ("100 0#$aJohn$bXXII,$cPope", "100 0#$aJohn$bXXIII,$cPope", "author"),
        ("110 2#$aOhio Seed Board.", "110 2#$aIowa Dairy Council.", "author"),
        ("110 1#$aOhio.$bSeed Board.", "110 1#$aOhio.$bSeed Board.$bLaboratory.", "author"),
        ("110 2#$aFarm Bureau (Ohio)", "110 2#$aFarm Bureau (Iowa)", "author"),
        ("111 2#$aWheat Congress$n(3rd)", "111 2#$aWheat Congress$n(4th)", "author"),
        ("111 2#$aWheat Congress (3rd)", "111 2#$aWheat Congress (4th)", "author"),
        ("111 2#$aWheat Congress$d(1999 :$cRome)", "111 2#$aWheat Congress$d(1999 :$cOslo)", "author"),
        ("130 0#$aBulletin (Ames, Iowa)", "130 0#$aBulletin (Kent, Ohio)", "author"),
        ("100 1#$aPark, Ann", "110 2#$aOhio Seed Board.", "author"),
        ("130 0#$aBible.", "110 2#$aOhio Seed Board.", "author"),
        ("100 1#$aPark, Ann", "700 1#$aPope, Ann", "author"),
        ("710 2#$aOhio Seed Board.", "710 2#$aIowa Dairy Council.", "author"),
        ("240 10$aSonatas,$nno. 1", "240 10$aSonatas,$nno. 2", "uniform title"),
        ("245 10$aHens /$cby Ann Li.", "245 10$aHens /$cby Ann Williams.", "responsibility"),
        ("260 ##$bWiley,", "264 #1$bSpringer,", "publisher"),
        ("260 ##$bUniversity of Iowa Press", "260 ##$bIowa State University Press", "publisher"),
        ("260 ##$aPortland, Or. :", "260 ##$aPortland, Me. :", "place"),
        ("007 cr |||||||||||", "", "form"),
        ("300 ##$a1 online resource (340 p.)", "300 ##$a340 p.", "form"),
        ("338 ##$aonline resource", "338 ##$avolume", "form"),
        ("338 ##$bcr", "", "form"),
        ("338 ##$aonline resource", "338 ##$acomputer disc", "form"),
        ("533 ##$aMicrofilm.", "", "form"),
        ("245 10$aPoultry keeping$h[electronic resource]", "", "form"),
        ("255 ##$aScale 1:24,000", "255 ##$aScale 1:62,500", "scale"),
        ("086 0#$aA 1.9:12", "086 0#$aA 1.9:13", "document number"),
        (fixed("s197u    "), fixed("s19uu    "), "no date"),
        ("035 ##$a(OCoLC)5", "035 ##$a(OCoLC)6", "OCLC number"),
        ("010 ##$a99000001", "010 ##$a99000002", "LCCN"),
        ("035 ##$a(DNAL)5", "035 ##$a(DNAL)6", "same system"),
    ],
)
def test_any_disagreement_makes_it_doubtful(one, shared, ours, theirs, doubt):
    for answer in both_ways(one, shared, fields_in(ours), fields_in(theirs)):
        assert (answer.outcome, doubt in answer.offers[0].doubt) == (Outcome.DOUBTFUL, True)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("020 ##$a080442957X (v.1 : pbk.)", "020 ##$a080442957X$qvolume 1"),
        ("020 ##$a080442957X (v. II)", "020 ##$a080442957X (vol. 2)"),
        ("300 ##$axii, 340 p., [8] p. of plates", "300 ##$a340 pages, 8 unnumbered pages"),
        ("300 ##$ap. cm.", "300 ##$a340 p."),
        ("300 ##$av.", "300 ##$a2 volumes"),
        ("300 ##$a1 v. (unpaged)", "300 ##$a32 p."),
        ("100 1#$aPark, A.", "100 1#$aPark, Ann M.,$d1901-1980,$eauthor."),
        ("100 1#$aMüller, Jean-Paul,$d1901-", "100 1#$aMuller, J. P.,$d1901-1980."),
        ("100 0#$aAnn Park", "100 1#$aPark, Ann."),
        ("100 1#$aPark, Ann", ""),
        ("100 1#$aPark, Ann", "700 1#$aPope, Al | 700 1#$aPark, Ann,$eeditor."),
        ("110 1#$aOhio.$bDept. of Agriculture.", "110 1#$aOhio.$bDepartment of Agriculture,$eauthor."),
        ("110 2#$aOhio Seed Board.", "130 0#$aReport (Ohio) | 710 2#$aOhio Seed Board."),
        ("111 2#$aWheat Congress$n(3d :$d1999)", "111 2#$aWheat Congress$n(3rd :$d1999 :$cRome, Italy)"),
        ("245 10$aHens /$cby A. Park ... [et al.].", "245 10$aHens /$cAnn Park, Al Pope and Wei Li."),
        ("260 ##$aNew York :$bWiley,", "264 #1$aNew York, NY ;$aLondon :$bJohn Wiley & Sons, Inc.,"),
        ("260 ##$aCambridge, MA :$bU.S. G.P.O.", "260 ##$aCambridge, Mass. :$bU.S. Govt. Print. Off."),
        ("260 ##$bGPO", "260 ##$bGovernment Printing Office"),
        ("260 ##$a[S.l. :$bs.n.]", "260 ##$aAmes :$bPark"),
        ("264 #1$b[publisher not identified] | 264 #2$bBaker", "260 ##$bPark"),
        ("007 cr ||||||||||| | 338 ##$avolume", ""),
        (fixed(form="s"), "300 ##$a1 online resource"),
        ("035 ##$a(OCoLC)5", "035 ##$a(OCoLC)6$z(OCoLC)5"),
        ("035 ##$a(Sirsi) a5", "035 ##$a(Sirsi) a6"),
    ],
)
def test_two_catalogers_wordings_are_no_disagreement(one, ours, theirs):
    answers = both_ways(one, ISBN, fields_in(ours), fields_in(theirs))
    assert [(each.outcome, each.offers[0].doubt) for each in answers] == [(Outcome.SUPPLIED, "")] * 2


@pytest.mark.parametrize(
    ("ours", "theirs", "doubt"),
    [(OCLC, "035 ##$a(OCoLC)5", "OCLC number"), ("300 ##$a340 p.", "", "other titles too")],
)
def test_a_vendors_number_proves_little(one, ours, theirs, doubt):
    for answer in both_ways(one, "035 ##$a(Sirsi) a10234", fields_in(ours), fields_in(theirs)):
        assert doubt in answer.offers[0].doubt


@pytest.mark.parametrize(
    ("theirs", "taken"),
    [
        ("$b.P68 1999 c.2", "$b.P68 1999"),
        ("$b.P68, Copy 2", "$b.P68"),
        ("$b.P68 cop.2 v.1", "$b.P68 v.1"),
        ("$b.P68 1999 c. 1-2", "$b.P68 1999"),
        ("$bc.2", ""),
        ("$b.P68 1999eb", "$b.P68 1999"),
        ("$b.P68 1999beb", "$b.P68 1999b"),
        ("$b.P68 1999 ebook", "$b.P68 1999"),
        ("$b.P68 1999eb c.2", "$b.P68 1999"),
        ("$b.P68 (Online)", "$b.P68"),
        ("$b.C2 1999b", "$b.C2 1999b"),
        ("$b.P68 sec.2", "$b.P68 sec.2"),
        ("$b.P68 Feb", "$b.P68 Feb"),
    ],
)
def test_what_is_true_only_of_the_sources_copy_is_left_behind(one, theirs, taken):
    source = book(OCLC, f"050 00$aSF487{theirs}")
    assert offered(one(book(OCLC), source, tags=["050"])) == [[f"050 00$aSF487{taken}"]]
    assert one(source, source, tags=["050"], compare=True).outcome is Outcome.SAME


@pytest.mark.parametrize(
    "own",
    ["035 ##$a(OCoLC){}", "490 0#$aBulletin ;$v{}", "300 ##$a{} p.", "110 2#$aStation {}", "260 ##$bFarm {}"],
)
def test_among_many_with_one_title_and_identifier_each_is_compared_with_few(look_up, monkeypatch, own):
    compared, compare = [], matching.edition_doubt
    monkeypatch.setattr(matching, "edition_doubt", lambda *pair: compared.append(pair) or compare(*pair))
    numbers = [f"070 0#$aSF{at}$b.P68" for at in range(1, 201)]
    ours = [book(ISBN, own.format(at)) for at in range(1, 201)]
    results = look_up(ours, [book(ISBN, own.format(at), each) for at, each in enumerate(numbers, 1)])
    assert [(offered(each), each.outcome) for each in results.answers] == [
        ([[each]], Outcome.SUPPLIED) for each in numbers
    ]
    assert len(compared) == len(ours)


def test_a_rival_among_many_that_match_is_not_overlooked(one):
    same = [book(ISBN, f"035 ##$a(Lib{at})1", NUMBER) for at in range(100)]
    assert one(book(ISBN), *same).outcome is Outcome.SUPPLIED
    assert "Too many" in one(book(ISBN), *same, book(ISBN, "035 ##$a(Last)1", OTHER)).offers[0].doubt


def test_each_title_under_one_isbn_gets_its_own_number(look_up):
    titles = ["245 10$aPoultry :$bhens", "245 10$aPoultry :$bducks", "245 10$aPoultry", "245 10$aPigs"]
    theirs = [book(ISBN, titles[1], OTHER), book(ISBN, titles[0], NUMBER)]
    answers = look_up([book(ISBN, title) for title in titles], theirs).answers
    assert [each.outcome.value for each in answers] == ["supplied", "supplied", "doubtful", "doubtful"]
    assert [offered(each) for each in answers[:2]] == [[[NUMBER]], [[OTHER]]]


def test_the_right_volume_is_found_among_hundreds(one):
    theirs = [book(ISBN, fixed(f"s{year}    "), f"070 0#$aSF487$b.P68 {year}") for year in range(1700, 2010)]
    answer = one(book(ISBN), *theirs)
    assert (answer.outcome, offered(answer)) == (Outcome.SUPPLIED, [["070 0#$aSF487$b.P68 1999"]])


@pytest.mark.parametrize(
    ("theirs", "outcome"),
    [
        ([fixed("d19501987"), "260 ##$c1951-1987."], Outcome.SUPPLIED),
        ([fixed("c19uu9999")], Outcome.SUPPLIED),
        ([fixed("c19889999")], Outcome.DOUBTFUL),
    ],
)
def test_a_serial_is_known_by_the_year_it_began(one, theirs, outcome):
    ours = book(ISSN, fixed("c19509999"), "260 ##$c1950-", leader=SERIAL)
    assert one(ours, book(ISSN, *theirs, NUMBER, leader=SERIAL)).outcome is outcome


def test_a_book_does_not_take_its_series_number(one):
    assert one(book(ISSN), book(ISSN, NUMBER, leader=SERIAL)).outcome is Outcome.DOUBTFUL


def test_a_chapter_does_not_take_its_books_number(one):
    assert "chapter" in one(book(ISBN, leader="00000naa a2200000 a 4500"), book(ISBN, NUMBER)).offers[0].doubt


def test_a_deleted_record_is_doubtful(one):
    assert "deleted" in one(book(OCLC), book(OCLC, NUMBER, leader="00000dam a2200000 a 4500")).offers[0].doubt


def test_two_that_disagree_are_both_shown_even_from_two_sources(look_up):
    ours, first, second = book(OCLC, ISBN), book(OCLC, NUMBER), book(ISBN, OTHER)
    for sources in ([[first, second]], [[first], [second]]):
        results = look_up([ours], *sources)
        assert (offered(results.answers[0]), list(results.sure())) == ([[NUMBER], [OTHER]], [])


def test_two_that_agree_give_one_field_and_claim_only_what_both_do(one):
    spaced, absent = book(ISBN, "070 0#$aSF487.P68"), book(ISBN, "070 1#$aSF487$b.P68")
    assert offered(one(book(ISBN), book(ISBN, NUMBER), spaced, book(ISBN))) == [[NUMBER]]
    assert offered(one(book(ISBN), book(ISBN, NUMBER), absent)) == [["070 ##$aSF487$b.P68"]]
    assert offered(one(book(OCLC, ISBN), absent, book(OCLC, NUMBER))) == [[NUMBER]]


LC, MEMBER, LOCAL = "050 10$aSF1$b.P68", "050 #4$aSF2$b.P68", "090 ##$aSF3$b.P68$eRef"


@pytest.mark.parametrize(
    ("tag", "theirs", "expected"),
    [
        ("050", [[LOCAL, MEMBER, LC]], LC),
        ("050", [[MEMBER], [LC], [LOCAL]], LC),
        ("050", [[LOCAL, MEMBER]], MEMBER),
        ("050", [[LOCAL, "050 00$aNOT IN LC"]], "050 #4$aSF3$b.P68"),
        ("050", [[MEMBER, "050 00$aMLCS 83/1234 (S)"]], MEMBER),
        ("090", [[LOCAL, "050 00$aSF1$b.P68$aS5"]], "090 ##$aSF1$b.P68"),
        ("070", [["070 1#$6880-01$aSF487$b.P68$81.1"]], "070 1#$aSF487$b.P68"),
    ],
)
def test_the_best_copy_is_taken_with_true_indicators(one, tag, theirs, expected):
    answer = one(book(OCLC), *(book(OCLC, *each) for each in theirs), tags=[tag])
    assert (answer.outcome, offered(answer)) == (Outcome.SUPPLIED, [[expected]])


@pytest.mark.parametrize("number", ["070 0#$aHCl06$b.P68", "070 7#$aSF487$b.P68", "070 0#$aSF487$b.P68 no.8"])
def test_a_number_with_a_problem_is_doubtful(one, number):
    answer = one(book(OCLC, "830 #0$aFarm notes ;$vno. 25"), book(OCLC, number))
    assert (answer.outcome, bool(answer.offers[0].changes)) == (Outcome.DOUBTFUL, True)


def test_marc8_and_utf8_match_and_the_record_keeps_its_encoding(make_file):
    title, number = "245 10$aPoules élevées à Łódź", "070 0#$aSF487$b.P68 Français"
    path = make_file(book(OCLC, title, encoding="marc-8"))
    with closing(Document(path)) as document:
        results = lookup.look_up(document, [str(make_file(book(OCLC, title, number), name="source.mrc"))])
        document.apply(lookup.edits_for(document, results.sure()))
        document.save()
    assert path.read_bytes() == book(OCLC, title, number, encoding="marc-8")


@pytest.mark.parametrize("known", FORMATS)
def test_every_format_can_be_supplied_and_be_a_source(make_file, known):
    def file_with(*fields):
        return file_of(known(), [decoded(OCLC, "245 10$aÉté", *fields), decoded(ISBN)])

    number = "070 0#$aSF487$b.P68 Français"
    path, source = (
        make_file(file_with(*more), name=f"{len(more)}{known.extensions[0]}") for more in ([], [number])
    )
    with closing(Document(path)) as document:
        document.apply(lookup.edits_for(document, lookup.look_up(document, [str(source)]).sure()))
        document.save()
    assert [*map(notations, read_all(path))] == [*map(notations, read_all(source))]


def test_text_that_the_encoding_cannot_hold_is_not_supplied(one):
    theirs = book(OCLC, "070 0#$aSF487$b.P68 ไทย")
    assert "stored as a code" in one(book(OCLC, encoding="marc-8"), theirs).offers[0].doubt
    latin = book(OCLC, "500 ##$aEE EE EE").replace(b"EE EE EE", b"\xe9t\xe9 \xe0 l\xe0")
    offer = one(latin, theirs).offers[0]
    assert ("has no character" in offer.doubt, offer.changes) == (True, ())


def test_a_record_with_no_room_is_not_supplied(one):
    notes = [f"500 ##$a{'x' * 9000}"] * 11
    room = 99_999 - len(book(OCLC, *notes, "520 ##$a"))
    offer = one(book(OCLC, *notes, f"520 ##$a{'x' * room}"), book(OCLC, NUMBER)).offers[0]
    assert ("99,999" in offer.doubt, offer.changes) == (True, ())


def test_a_number_that_is_there_is_only_compared_and_only_when_asked(look_up):
    ours, theirs = [book(OCLC, "070 ##$aSF487.P68"), book(OCLC, "070 0#$81$aSF488")], [book(OCLC, NUMBER)]
    assert look_up(ours, theirs).answers == []
    results = look_up(ours, theirs, compare=True)
    assert results.summary().startswith("1 the same, 1 different, 0 supplied")
    assert list(results.sure()) == []
    assert to_notation(results.answers[1].offers[0].changes[0].new) == "070 0#$81$aSF487$b.P68"


def test_other_formats_are_neither_looked_up_nor_used(look_up):
    authority = iso(OCLC, "245 10$aPoultry keeping", "070 ##$aSF487", kind="marc21-authority")
    results = look_up([iso(OCLC, kind="unimarc-bib"), book(OCLC)], [authority, book(OCLC, NUMBER)[:-30]])
    assert results.summary() == "0 supplied, 0 doubtful, 1 not found, 0 failed"
    assert [notice[:22] for notice in results.notices] == ["1 record is not a MARC", "1 record of source0.mr"]


@pytest.mark.parametrize("tag", ["852", "245", "70"])
def test_only_a_number_of_the_edition_can_be_supplied(look_up, tag):
    with pytest.raises(InputError, match="050"):
        look_up([book(OCLC)], [book(OCLC)], tags=[tag])


def test_the_rows_fit_a_batch_preview_where_no_doubtful_one_can_be_ticked(make_file):
    source = make_file(book(OCLC, NUMBER, LC), book(ISBN, NUMBER), book(ISBN, OTHER), name="source.mrc")
    with closing(Document(make_file(book(OCLC), book(ISBN)))) as document:
        rows = lookup.look_up(document, [str(source)], ["070", "050"]).rows(document)
        assert [(row.record, row.change.refused) for row in rows] == [(0, False)] * 2 + [(1, True)] * 2
        document.apply(previews.edits_for(document, rows, [row.ticked for row in rows]))
        assert [notations(document.record(at), "050", "070") for at in (0, 1)] == [[LC, NUMBER], []]


@given(st.text('0123456789xX- ()/ocmnOCL²٣\n"\\*', max_size=24) | st.text(max_size=12))
def test_any_text_can_be_read_and_asked_for(text):
    text = text.replace("$", "")
    tags = ("010", "020", "022", "035", "100", "111", "245", "250", "260", "300", "490")
    record = decoded(f"001 {text}", f"008 {text}", *(f"{tag} ##$a{text}$c{text}$v{text}" for tag in tags))
    assert " " not in describe(record).title
    assert not matching.edition_doubt(describe(record), describe(record))
    assert "".join(query_for("index", identifiers_of(record)).terms).isprintable()
