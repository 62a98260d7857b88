from tests.records import iso


def test_a_copy_that_names_no_scheme_stands_among_its_neighbours(user, make_file):
    marks = ("FIC$iØST", "FIC$iZOL", "863.64$iGAR", "FIC$iÉLU")
    page = user.start(make_file(*(iso(f"852 ##$h{mark}") for mark in marks)))
    user.settle()
    user.press("Ctrl+2")
    user.qtbot.waitUntil(lambda: page.shelf.model.rowCount() == 3)
    assert [page.shelf.model.index(row, 0).data() for row in range(3)] == ["FIC ÉLU", "FIC ØST", "FIC ZOL"]
