"""The window takes up the preferences that a release stored."""

import shutil

from marcedit_cn.document.settings import Settings
from tests.test_releases import STORED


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
