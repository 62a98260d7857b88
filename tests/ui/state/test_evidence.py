from marcedit_cn.workflows.shelf_list import library_list
from tests.records import iso
from tests.ui import counts

SERIES = "830 #0$aForest Service research paper ;$v{n}."


def volume(n, mark="F7622U"):
    fields = (f"070 0#$aA99.9$b{mark} no.{n}", f"245 10$aPaper number {n}", SERIES.format(n=n))
    return iso(*fields, number=f"v{n}")


def retype_item(user, text):
    user.press("Ctrl+L", "Tab", "Ctrl+A")
    user.type(text)
    user.page.file.end_typing()
    user.settle()


def flagged(user):
    user.press("Ctrl+Shift+P")
    listed = user.listed()
    user.press("Ctrl+Shift+A")
    return listed


def test_a_slip_from_the_siblings_comes_and_goes_with_the_typing(user, make_file, qtbot):
    user.start(make_file(*(volume(n) for n in range(1, 9))))
    user.press("Ctrl+L", "Tab", "Ctrl+A")
    user.type("F7262U no.1")
    qtbot.waitUntil(lambda: user.rules() == ["sibling-mismatch"])  # with the cell still open
    assert "7 other volumes of this series have" in user.page.file.findings[0].message
    user.press("Ctrl+A")
    user.type("F7622U no.1")
    assert user.rules() == []
    assert flagged(user) == []


def test_editing_the_siblings_changes_what_is_said_of_another_record(user, make_file):
    user.start(make_file(volume(1, "F7262U"), *(volume(n) for n in range(2, 9))))
    assert flagged(user) == [1]
    for n in range(2, 8):
        user.go_to(n)
        retype_item(user, f"F7262U no.{n}")
    assert flagged(user) == [8]
    user.press(*["Ctrl+Z"] * 6)
    assert flagged(user) == [1]


def test_the_librarys_list_speaks_and_is_indexed_only_once(user, make_file, monkeypatch):
    catalog = make_file(*(volume(n) for n in range(2, 30)), name="catalog.mrc")
    page = user.start(make_file(volume(1, "F7262U")))
    assert user.rules() == []
    user.will(catalog)
    user.menu("shelf-list")
    user.settle()
    assert user.rules() == ["sibling-mismatch"]
    retype_item(user, "F7622U no.1")
    assert user.rules() == []
    monkeypatch.delattr(library_list, "_build")
    user.window.tabs.open(make_file(volume(40, "F7622Y"), name="next.mrc"))
    user.settle()
    assert user.rules() == ["sibling-mismatch"]
    page.file.preferences.set_shelf_list(None)
    user.settle()
    assert user.rules() == []


def test_a_sibling_rule_is_fixed_throughout(user, make_file):
    slips = {3: "F7262U", 20: "F7622u"}
    page = user.start(make_file(*(volume(n, slips.get(n, "F7622U")) for n in range(1, 31))))
    assert flagged(user) == [3, 20]
    for rule in ("sibling-mismatch", "sibling-case"):
        counts.choose(user, rule=rule)
        user.will(counts.apply(user))
        counts.take(user, "Fix these…")
    document = page.file.document
    assert [document.record(n - 1).to_bytes() for n in slips] == [volume(n) for n in slips]
    assert flagged(user) == []
