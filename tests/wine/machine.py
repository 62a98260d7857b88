"""A Windows machine of the tests' own: a Wine prefix, with its drive C and its registry."""

import os
import shutil
import subprocess
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path, PureWindowsPath

from tests.xvfb import virtual_display

ROOT = Path(__file__).parents[2]
_FONTS = Path("/usr/share/fonts/truetype")
# Liberation has the widths of Arial and Courier New, and not those of the tests on Linux.
_FONT_FILES = (
    "liberation2/LiberationSans-*.ttf",
    "liberation2/LiberationMono-*.ttf",
    "dejavu/DejaVuSans.ttf",
)
_SETTINGS = {
    "WINEDEBUG": "-all",
    # No offer to fetch .NET or a browser, no entry in Linux's own menus, and no debugger to wait on a crash.
    "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",
    "LC_ALL": "C.UTF-8",  # the encoding of names on disk
}
_TRIES = 3
_KEPT = ("PATH", "HOME", "USER", "CI", "PYTEST_ADDOPTS")


class Machine:
    """Within `with` it has a screen, and on leaving all its programs are ended."""

    def __init__(self, prefix):
        self.prefix, self.drive = prefix, prefix / "drive_c"
        kept = {name: os.environ[name] for name in _KEPT if name in os.environ}
        self.environment = kept | _SETTINGS | {"WINEPREFIX": str(prefix)}

    def __enter__(self):
        with ExitStack() as stack:
            self.environment["DISPLAY"] = stack.enter_context(virtual_display("1920x1080"))
            stack.callback(self._shut_down)
            self._provide_fonts()
            self._boot()
            self._set_up(["winecfg", "-v", "win10"])
            self._leave = stack.pop_all().close
        return self

    def __exit__(self, *failure):
        self._leave()

    def _provide_fonts(self):
        """These alone, whatever else the Linux machine has."""
        (folder := self.prefix / "fonts").mkdir(parents=True)
        for pattern in _FONT_FILES:
            for font in _FONTS.glob(pattern):
                shutil.copy(font, folder)
        settings = self.prefix / "fonts.conf"
        settings.write_text(f"<fontconfig><dir>{folder}</dir><cachedir>{self.prefix}</cachedir></fontconfig>")
        # Wine drops variables named QT_..., and passes on those named WINEQT_... in their place.
        self.environment |= {"FONTCONFIG_FILE": str(settings), "WINEQT_QPA_FONTDIR": self.spelled(folder)}

    def _boot(self):
        """Left to itself, Wine's server would stop and start again between one program and the next."""
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        subprocess.run(["wineserver", "--persistent"], env=self.environment, check=True, timeout=60, **quiet)
        # After a failure the prefix may be half made, and only --update goes through it all again.
        self._set_up(["wineboot"], again=["wineboot", "--update"])

    def _set_up(self, command, again=None):
        """On a busy machine, Wine's own programs fail now and then, and every test would fail with them."""
        for _try in range(_TRIES - 1):
            if self.run(*command, seconds=600)[0] == 0:
                return
            command = again or command
        self.output(*command, seconds=600)

    def restart(self):
        """As a power cut would."""
        self._shut_down()
        self._boot()

    def _shut_down(self):
        for order in ("--kill", "--wait"):
            subprocess.run(["wineserver", order], env=self.environment, timeout=60)

    def set_scale(self, percent):
        key, dots = r"HKCU\Control Panel\Desktop", str(96 * percent // 100)
        self.output("reg", "add", key, "/v", "LogPixels", "/t", "REG_DWORD", "/d", dots, "/f")
        self.restart()

    def spelled(self, path):
        if path.is_relative_to(self.drive):
            return str(PureWindowsPath("C:/", path.relative_to(self.drive)))
        return str(PureWindowsPath("Z:/", path))

    @contextmanager
    def running(self, *command, hear, folder=ROOT, variables=None):
        """Start a program, and give `hear` each piece of what it prints. A Path is spelled as on Windows.

        It prints to a pipe, since Python cannot start on a file that Linux has opened.
        """
        words = [self.spelled(word) if isinstance(word, Path) else word for word in command]
        process = subprocess.Popen(
            ["wine", *words],
            cwd=folder,
            env=self.environment | (variables or {}),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        process.stdin.close()

        def listen():
            with process.stdout:
                while piece := process.stdout.read1():
                    hear(piece)

        (listener := threading.Thread(target=listen, daemon=True)).start()
        try:
            yield process
        finally:
            process.kill()
            process.wait()
            listener.join(2)  # Wine's services may hold the pipe for as long as they run

    def run(self, *command, seconds=300, **options):
        """The exit status, and what was printed."""
        pieces = []
        with self.running(*command, hear=pieces.append, **options) as process:
            status = process.wait(seconds)
        return status, b"".join(pieces).decode("utf-8", "replace")

    def output(self, *command, **options):
        status, printed = self.run(*command, **options)
        assert status == 0, f"{command} ended with {status}:\n{printed}"
        return printed
