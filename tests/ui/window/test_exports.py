"""Packed files and library systems' exports, in the window."""

import pytest
from PySide6.QtWidgets import QLineEdit

from tests.marc.test_archives import gzipped, inside, zipped
from tests.marc.test_exports import ALEPH, SYMPHONY
from tests.records import iso, notations, read_all

RECORD = iso("070 0#$aSF485$b.R63 1921")
FILES = {
    "copy.mrc.gz": (RECORD, gzipped),
    "copy.zip": (ALEPH.encode(), zipped),
    "copy.seq": (ALEPH.encode(), bytes),
    "copy.flat": (SYMPHONY.encode(), bytes),
}
every_file = pytest.mark.parametrize("name", FILES)


def opened(user, make_file, name):
    data, pack = FILES[name]
    user.start(path := make_file(pack(data), name=name))
    user.press("Ctrl+L")
    user.type("SF486")
    return (
        path,
        data.replace(b"SF485", b"SF486"),
        (lambda each: each.read_bytes()) if pack is bytes else inside,
    )


@every_file
def test_it_is_edited_and_saved_as_it_came(user, make_file, name):
    path, expected, content = opened(user, make_file, name)
    user.press("Ctrl+S")
    assert content(path) == expected


@every_file
def test_save_as_keeps_its_kind_unless_told(user, make_file, name):
    path, expected, content = opened(user, make_file, name)

    def rename(dialog):
        box = dialog.findChild(QLineEdit, "fileNameEdit")
        box.setText(str(path.with_name("new")))
        dialog.accept()

    user.will(rename)
    user.press("Ctrl+Shift+S")
    assert content(path.with_name("new" + path.suffix)) == expected


@every_file
def test_it_is_exported_as_iso_2709(user, make_file, name):
    path, _expected, _content = opened(user, make_file, name)
    user.will(lambda dialog: user.click(dialog.ok), path.with_name("out.mrc"))
    user.press("Ctrl+E")
    assert notations(read_all(path.with_name("out.mrc"))[0], "070") == ["070 0#$aSF486$b.R63 1921"]


def test_the_librarys_list_may_be_packed(user, make_file):
    shelf = make_file(gzipped(iso("070 0#$aSF485$b.R63 1921", "245 10$aAnother", number="t2")), name="all.gz")
    user.start(make_file(RECORD), shelf_list=str(shelf))
    assert "same-number" in user.rules()
