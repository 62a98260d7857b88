"""Stands where a screen reader would: on an accessibility bus of its own, beside a virtual screen."""

import json
import shutil
import subprocess
import tempfile
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.screen import eventually
from tests.systems import needs

SYSTEM_PYTHON = "/usr/bin/python3"
LAUNCHER = Path("/usr/libexec/at-spi-bus-launcher")
needs_atspi = needs(
    "desktop",
    present=(
        LAUNCHER.exists()
        and Path("/usr/lib/python3/dist-packages/pyatspi").is_dir()
        and shutil.which("dbus-daemon")
    ),
    reason="at-spi2-core, python3-pyatspi or dbus is not installed",
)


class ScreenReader:
    def __init__(self, listener):
        self._listener, self.events, self.passed = listener, [], []
        threading.Thread(target=self._listen, daemon=True).start()
        self.hears("ready")

    def _listen(self):
        for line in self._listener.stdout:
            self.events.append(json.loads(line))

    def hears(self, event, **parts):
        """Wait for an event whose named parts hold these words, and move those up to it to `passed`."""

        def is_wanted(each):
            return event in each["event"] and all(words in each.get(key, "") for key, words in parts.items())

        try:
            found = eventually(lambda: next(filter(is_wanted, self.events), None))
        except AssertionError:
            raise AssertionError(f"No {event} with {parts} among {self.events}") from None
        count = self.events.index(found) + 1
        self.passed, self.events[:count] = self.events[:count], []
        return found

    def tree(self):
        """Every element on show, in reading order."""
        print(file=self._listener.stdin, flush=True)
        return self.hears("tree")["tree"]


@contextmanager
def _serving(command, environment, **pipes):
    with subprocess.Popen(command, env=environment, text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def screen_reader(screen):
    """Programs that the screen runs from now on can be read."""
    environment, pipe = screen.environment, subprocess.PIPE
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())  # short enough for a socket's name
        environment.pop("AT_SPI_BUS_ADDRESS", None)
        environment |= {"XDG_RUNTIME_DIR": folder, "GSETTINGS_BACKEND": "memory"}
        command = ["dbus-daemon", "--session", "--print-address", f"--address=unix:path={folder}/bus"]
        bus = stack.enter_context(_serving(command, environment, stdout=pipe))
        environment["DBUS_SESSION_BUS_ADDRESS"] = bus.stdout.readline().strip()
        command = [LAUNCHER, "--launch-immediately", "--a11y=1", "--screen-reader=1"]
        stack.enter_context(_serving(command, environment))
        eventually(lambda: any(Path(folder).glob("at-spi/bus*")))
        command = [SYSTEM_PYTHON, "-I", Path(__file__).with_name("listener.py")]
        yield ScreenReader(stack.enter_context(_serving(command, environment, stdin=pipe, stdout=pipe)))
