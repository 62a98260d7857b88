"""Every real file can be worked in the window. An exception in any slot fails the test."""

import shutil

import pytest

from tests.records import CORPUS, corpus_names, needs_shared


@needs_shared
@pytest.mark.parametrize("name", corpus_names())
def test_problems_can_be_walked_and_edits_undone(user, tmp_path, name):
    path = shutil.copyfile(CORPUS / name, tmp_path / "copy")
    page = user.start(path)
    assert page.records.model.rowCount() == len(page.file.document) > 0
    for panel in ("Ctrl+1", "Ctrl+2", "F1"):
        user.press(panel, "F8", "Ctrl+L", "X", "Tab", "Alt+Right")
        assert not user.window.grab().isNull()
    edited = bool(page.file.document.unsaved())
    user.press("Ctrl+S")  # or the next save would have nothing to write
    user.press("Ctrl+L", *["Ctrl+Z"] * page.file.undo.index(), "Ctrl+S")
    assert path.read_bytes() == (CORPUS / name).read_bytes()
    assert path.with_name("copy.bak").exists() == edited
