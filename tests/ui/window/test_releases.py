"""The window takes up the preferences that a release stored."""

import shutil

from marcedit_cn.document import old_saves
from marcedit_cn.document.account import outstanding_files
from marcedit_cn.document.settings import Settings
from tests.test_releases import STORED, THIRD
from tests.ui import counts
from tests.ui.window.test_changes import backups, in_dialog


def test_reassigned_keys_and_the_local_profile_are_in_use(user, home, tmp_path):
    (home / "config").mkdir(parents=True)
    folder = shutil.copytree(STORED, tmp_path / "cataloging")
    shutil.copy(STORED / "copy.mrc", folder / "shelf.mrc")
    for name in ("settings.json", "dismissed.json"):
        text = (STORED / name).read_text().replace("/tmp/cataloging", folder.as_posix())
        (home / "config" / name).write_text(text)
    page = user.start(folder / "copy.mrc")
    assert (page.file.profile.title, user.told) == ("Our practice", [])
    assert "letter-for-digit" not in user.rules()
    for command, keys in Settings.load().keys.items():
        assert "; ".join(key.toString() for key in user.window.commands[command][1].shortcuts()) == keys


def test_the_window_of_the_release_with_two_bottom_tables_is_taken_up(user, home, tmp_path):
    """Its user had given F7, which is now a default, to another command; and had a crash."""
    path = shutil.copyfile(STORED / "copy.mrc", tmp_path / "copy.mrc")
    for name, folder in (("settings.json", home / "config"), ("journal.jsonl", home / "state" / "recovery")):
        folder.mkdir(parents=True)
        text = (
            (STORED.with_name("window-1") / name)
            .read_text("utf-8")
            .replace("/tmp/cataloging", tmp_path.as_posix())
        )
        (folder / name).write_text(text, "utf-8")
    user.will("Recover")
    page = user.start(path)
    assert (user.fields("070"), page.side.currentWidget()) == (["070 0#$aSF999$b.F37 1984"], page.shelf)
    assert page.editor.width() > page.records.width()
    user.will(lambda dialog: (user.told.append(dialog.windowTitle()), user.press("Esc")))
    user.press("F7")
    assert user.told[-1] == "Find and Replace"


def test_the_saves_and_the_journal_that_a_crash_of_1_1_left_open_whole(user, home, tmp_path):
    path = shutil.copyfile(THIRD / "copy.mrc", tmp_path / "copy.mrc")
    first = shutil.copyfile(THIRD / "first.mrc", tmp_path / "copy.mrc.bak").read_bytes()
    journal = home / "state" / "recovery" / "1.jsonl"
    for name, place in (("saves.jsonl", old_saves.path_of(path)), ("journal.jsonl", journal)):
        place.parent.mkdir(parents=True)
        place.write_text(
            (THIRD / name).read_text("ascii").replace("/tmp/cataloging", tmp_path.as_posix()), "ascii"
        )
    assert outstanding_files() == {path: 2}
    user.will("Recover")
    page = user.start(profiles=[str(THIRD / "config" / "profiles" / "layout-our-items.json")])
    assert (counts.shown(user)["Copies to update"], list(page.file.unfinished)) == (2, [2])
    assert sorted(in_dialog(user)) == [
        ("", "SB363.R63", "SB370.R63"),
        ("", "SB373.R63", "SB377.R63"),
        ("", "SF485.R63", "SF523.R63"),
        ("31002", "SB363 .R63", "SB370 .R63"),
    ]
    user.will("Save without it")
    user.press("Ctrl+S")
    assert (backups(path)[".bak"], outstanding_files(), old_saves.path_of(path).exists()) == (
        first,
        {path: 3},
        False,
    )
