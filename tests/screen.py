"""Runs the real program on a virtual screen, and works it with real key events."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

from tests.records import iso
from tests.systems import needs
from tests.xvfb import virtual_display

needs_screen = needs(
    "desktop",
    present=shutil.which("Xvfb") and shutil.which("xdotool"),
    reason="Xvfb or xdotool is not installed",
)
SOUND = iso("070 0#$aSF485$b.R63", number="r1")
SLIP = iso("070 0#$aHCl06$b.U53", "500 ##$aCafé", number="r2", encoding="marc-8")


def eventually(condition):
    for _try in range(1200):
        if result := condition():
            return result
        time.sleep(0.05)
    raise AssertionError("It never happened")


class Screen:
    def __init__(self, display):
        self.environment = os.environ | {"DISPLAY": display, "QT_QPA_PLATFORM": "xcb"}

    def xdotool(self, *arguments):
        return subprocess.run(
            ["xdotool", *arguments], env=self.environment, capture_output=True, text=True, timeout=60
        ).stdout.split()

    def windows(self, title):
        return self.xdotool("search", "--onlyvisible", "--name", title)

    def photograph(self, path):
        code = "QGuiApplication([]).primaryScreen().grabWindow(0).save(sys.argv[1])"
        command = [
            sys.executable,
            "-c",
            f"import sys; from PySide6.QtGui import QGuiApplication; {code}",
            path,
        ]
        subprocess.run(command, env=self.environment, check=True, timeout=60)

    def focus(self, title):
        window = eventually(lambda: self.windows(title))[-1]
        self.xdotool("windowfocus", "--sync", window)
        time.sleep(0.5)  # Qt takes a moment to act on the focus, and nothing outside it can tell when

    @contextmanager
    def running(self, command, folder):
        with subprocess.Popen(command, env=self.environment, cwd=folder) as process:
            try:
                yield process
            finally:
                process.kill()


@contextmanager
def virtual_screen():
    with virtual_display("1366x768") as display:
        yield Screen(display)


def open_fix_and_save(command, folder, cwd=None):
    (path := folder / "copy.mrc").write_bytes(SOUND + SLIP)
    with virtual_screen() as screen, screen.running([*command, path], cwd or folder) as process:
        screen.focus("copy.mrc")
        screen.xdotool("key", "--delay", "150", "F8", "1", "ctrl+s")
        eventually(lambda: path.read_bytes() == SOUND + SLIP.replace(b"HCl06", b"HC106"))
        screen.focus("copy.mrc .{1,3} marcedit")  # with no star: the save has ended
        screen.xdotool("key", "ctrl+q")
        assert process.wait(60) == 0
