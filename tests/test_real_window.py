import sys

from marcedit_cn.document.atomic import store_path
from marcedit_cn.document.recovery import journals
from tests.records import ROOT
from tests.screen import SLIP, SOUND, eventually, needs_screen, open_fix_and_save, virtual_screen

pytestmark = needs_screen
EDITOR = [sys.executable, "-m", "marcedit_cn"]


def test_open_fix_and_save(tmp_path, home):
    open_fix_and_save(EDITOR, tmp_path, ROOT)
    assert "Traceback" not in (home / "log" / "marcedit-cn.log").read_text()
    assert journals() == []


def test_typing_survives_a_kill(make_file):
    path = make_file(SOUND, SLIP)
    with virtual_screen() as screen:
        with screen.running([*EDITOR, path], ROOT):
            screen.focus("copy.mrc")
            screen.xdotool("key", "--delay", "150", "ctrl+l", "S", "F", "9", "9", "9")
            eventually(lambda: any("SF999" in journal.read_text() for journal in journals()))
        assert path.read_bytes() == SOUND + SLIP
        with screen.running(EDITOR, ROOT):
            eventually(lambda: len(screen.xdotool("search", "--onlyvisible", "--name", "^marcedit-cn$")) == 2)
            screen.focus("^marcedit-cn$")
            screen.xdotool("key", "Return")
            screen.focus("copy.mrc")
            screen.xdotool("key", "ctrl+s")
            eventually(lambda: path.read_bytes() == SOUND.replace(b"SF485", b"SF999") + SLIP)


def test_the_backup_survives_a_kill_between_two_saves(make_file):
    path = make_file(SOUND, SLIP)
    with virtual_screen() as screen:
        with screen.running([*EDITOR, path], ROOT):
            screen.focus("copy.mrc")
            screen.xdotool("key", "--delay", "150", "ctrl+l", "S", "F", "5", "2", "3", "ctrl+s")
            eventually(lambda: store_path(path).exists() and b"SF523" in path.read_bytes() and not journals())
        with screen.running([*EDITOR, path], ROOT):
            screen.focus("copy.mrc")
            screen.xdotool("key", "--delay", "150", "ctrl+l", "S", "F", "5", "2", "4", "ctrl+s")
            eventually(lambda: b"SF524" in path.read_bytes())
    assert path.with_name("copy.mrc.bak").read_bytes() == SOUND + SLIP
