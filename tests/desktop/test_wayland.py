import sys

import pytest

from tests.desktop.wayland import needs_weston, under_weston
from tests.screen import SLIP, SOUND, eventually, needs_screen, virtual_screen

pytestmark = needs_weston
EDITOR = [sys.executable, "-m", "marcedit_cn"]
TITLE = r'set_title\("(.*)"\)'
PLACED = r"xdg_popup[@#]\d+\.configure\((-?\d+), (-?\d+), (\d+), (\d+)\)"


@pytest.fixture
def path(make_file):
    return make_file(SOUND, SLIP)


def wait_for_keys(screen, editor):
    """The first keys may be lost on a busy machine, and nothing outside Qt can tell when it is ready."""
    for _try in range(20):
        screen.xdotool("key", "--delay", "500", "F8", "ctrl+period", "Escape")
        if editor.said(PLACED):
            return
    raise AssertionError("The window takes no keys")


@pytest.fixture
def desk(path):
    with virtual_screen() as screen, under_weston([*EDITOR, path], screen) as editor:
        eventually(lambda: editor.said(r"wl_surface[@#]\d+\.enter"))
        eventually(lambda: editor.said(r"wl_keyboard[@#]\d+\.enter"))
        wait_for_keys(screen, editor)
        yield screen, editor
        assert editor.complaints() == []


def test_the_window_opens_with_no_x_server(path, home):
    with under_weston([*EDITOR, path]) as editor:
        eventually(lambda: editor.said(r"wl_surface[@#]\d+\.enter"))
        assert editor.said(TITLE)[-1] == "copy.mrc – marcedit-cn"
        assert editor.said(r'set_app_id\("(.*)"\)') == ["marcedit-cn"]  # which finds the icon
        assert editor.complaints() == []
    assert (home / "log" / "marcedit-cn.log").read_text() == ""


@needs_screen
def test_fix_and_save(desk, path):
    screen, _editor = desk
    screen.xdotool("key", "--delay", "150", "F8", "1", "ctrl+s")
    eventually(lambda: path.read_bytes() == SOUND + SLIP.replace(b"HCl06", b"HC106"))


@needs_screen
def test_menus_and_dropdowns_open_beside_what_they_belong_to(desk):
    """A Wayland program cannot place a popup itself: it must tell the compositor what to anchor it to."""
    screen, editor = desk

    def opened(*keys):
        before = len(editor.said(PLACED))
        screen.xdotool("key", "--delay", "150", *keys)
        left, top, width, height = map(int, eventually(lambda: editor.said(PLACED)[before:])[0])
        screen.xdotool("key", "--delay", "150", "Escape")
        assert 0 <= left <= 1366 - width
        assert 0 <= top <= 768 - height
        return left, top

    fixes, codes = opened("F8", "ctrl+period"), opened("shift+Tab", "Return")
    indicator, menu = opened("shift+Tab", "shift+Tab", "alt+Down"), opened("alt+e")
    assert menu[0] < 100 < 300 < codes[0] < fixes[0] < indicator[0]  # the names, the finding, the values
    assert menu[1] < fixes[1] < indicator[1] < codes[1] < 500
