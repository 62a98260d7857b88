import pytest

from tests.records import iso


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("$aSF485$b.R63 no.296", "$aSF485$b.S74 no.296"),
        ("$aaSF485$b.R63 1921 v.2 c.3", "$aaSF485$b.S74 1921 v.2 c.3"),
        ("$aSF485$b.R63 v.2, 1990", "$aSF485$b.S74 v.2, 1990"),
        ("$aSF485$b.R63a 1921b Suppl.", "$aSF485$b.S74a 1921b Suppl."),
        ("$aSF485$b.R63 A3 1921", "$aSF485$b.S74 A3 1921"),
        ("$aSF967.B7$bR63 no.5", "$aSF967.B7$bS74 no.5"),
        ("$aSF485$bno.5", "$aSF485$b.S74 no.5"),
        ("$aSF485$b1921", "$aSF485$b.S74 1921"),
        ("$aSF485.R63 no.296", "$aSF485$b.S74 no.296"),
        ("$aSF485.R63 1921", "$aSF485$b.S74 1921"),
        ("$aSF485$b.R63 no.2$aSF1$b.A1", "$aSF485$b.S74 no.2$aSF1$b.A1"),
        ("$aSF485$b.R63", "$aSF485$b.S74 1988"),
        ("$aSF485", "$aSF485$b.S74 1988"),
    ],
)
def test_only_the_cutter_changes(user, make_file, old, new):
    user.start(make_file(iso(f"070 0#{old}", "100 1#$aSteel, A.", "264 #1$c[1988]")))
    user.will("Use it")
    user.press("Ctrl+T")
    assert user.fields() == [f"070 0#{new}"]


@pytest.mark.parametrize(
    ("style", "name", "old", "new"),
    [
        ("letters", "Steel, A.", "$a641.5", "$a641.5$bSTE"),
        ("letters", "Li, Wei", "$a641.5$bRAY 1990 v.2", "$a641.5$bLI 1990 v.2"),
        ("letters", "Élan, B.", "$a641.5 RAY", "$a641.5$bELA"),
        ("letters", "De la Mare, W.", "$aB$bR21c$223", "$aB$bDEL$223"),
        ("letters", "O'Brien, P.", "$a641.5$bv.2", "$a641.5$bOBR v.2"),
        ("cutter", "Ray, R.", "$a641.5$bSTEc", "$a641.5$bR39"),
        ("cutter", "Ray, R.", "$a641.5$bB12c 1990", "$a641.5$bR39c 1990"),
        ("cutter", "Stern, A.", "$a641.5", "$a641.5$bS77"),
    ],
)
def test_a_dewey_number_gets_the_book_mark_that_is_preferred(user, make_file, style, name, old, new):
    shelved = iso("092 ##$a641.5$bS74", "100 1#$aSteel, A.", number="t2")
    user.start(make_file(iso(f"092 ##{old}", f"100 1#$a{name}", "264 #1$c1988"), shelved), book_mark=style)
    user.will("Use it")
    user.press("Ctrl+T")
    assert user.fields() == [f"092 ##{new}"]


def test_the_other_book_mark_is_a_key_away(user, make_file):
    user.start(make_file(iso("082 04$a641.5$223", "100 1#$aSteel, A.")))
    user.will(lambda dialog: user.press("Tab", "Down", "Return"))
    user.press("Ctrl+T")
    assert user.fields() == ["082 04$a641.5$bS74$223"]
