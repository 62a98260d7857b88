"""Runs the real program under Weston, and reads what it says to the compositor."""

import os
import re
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.records import ROOT
from tests.screen import eventually
from tests.systems import needs

needs_weston = needs("desktop", present=shutil.which("weston"), reason="Weston is not installed")
# With no panel, fades or on-screen keyboard, the window has all of the output at once.
_SETTINGS = "[input-method]\npath=\n[shell]\npanel-position=none\nstartup-animation=none\n"


class Client:
    def __init__(self, process, log):
        self.process, self._log = process, log

    def said(self, pattern):
        """The groups of each request or event of the protocol that matches."""
        return re.findall(pattern, self._log.read_text(errors="replace"))

    def complaints(self):
        return self.said(r"(?m)^(?!\[ *[\d.:]+\]).+")


@contextmanager
def under_weston(command, screen=None):
    """Headless Weston has no keyboard or pointer. Given a screen, it takes those of that screen."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "weston.ini").write_text(_SETTINGS)
        environment = (screen.environment if screen else os.environ) | {"XDG_RUNTIME_DIR": name}
        weston = ["weston", f"--backend={'x11' if screen else 'headless'}-backend.so", "--use-pixman"]
        weston += ["--width=1366", "--height=768", "--socket=wayland", f"--config={folder}/weston.ini"]
        with subprocess.Popen(weston, env=environment, stderr=subprocess.DEVNULL) as compositor:
            try:
                eventually((folder / "wayland").exists)
                if screen:  # a change of focus later on can take the keyboard from the program for good
                    screen.xdotool(
                        "search", "--sync", "--onlyvisible", "--class", "weston", "windowfocus", "--sync"
                    )
                # Left to itself, as on a desktop with no X server.
                environment = {
                    key: value
                    for key, value in environment.items()
                    if key not in ("DISPLAY", "QT_QPA_PLATFORM")
                }
                environment |= {"WAYLAND_DISPLAY": "wayland", "WAYLAND_DEBUG": "client", "LC_ALL": "C.UTF-8"}
                with (
                    (folder / "log").open("w") as log,
                    subprocess.Popen(command, env=environment, cwd=ROOT, stderr=log) as process,
                ):
                    try:
                        yield Client(process, folder / "log")
                    finally:
                        process.kill()
            finally:
                compositor.terminate()
