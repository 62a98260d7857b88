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
