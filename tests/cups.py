"""A print server of the tests' own, on a Unix socket, whose printers write PDF files; and measuring those."""

import os
import re
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.screen import eventually
from tests.systems import needs

DRIVER = Path("/usr/share/ppd/cups-pdf/CUPS-PDF_noopt.ppd")
MM = 25.4 / 72
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler-utils is not installed")
needs_cups = needs(
    "desktop",
    present=all(map(shutil.which, ("cupsd", "lpadmin", "pdftotext")))
    and DRIVER.exists()
    and os.getuid() == 0,
    reason="needs CUPS, printer-driver-cups-pdf and poppler-utils, and root, as that driver does",
)


class Page(NamedTuple):
    size: tuple[float, float]
    words: list[str]
    ink: tuple[float, ...]  # the left, top, right and bottom of what is printed


def _ink(path, page):
    command = ["pdftoppm", "-gray", "-r", "254", "-f", str(page), "-l", str(page), path]
    _kind, size, _depth, dots = subprocess.run(command, capture_output=True, check=True).stdout.split(
        b"\n", 3
    )
    width, dots = int(size.split()[0]), dots.translate(b"#" * 128 + b" " * 128)
    rows = {at // width: row for at in range(0, len(dots), width) if b"#" in (row := dots[at : at + width])}
    if not rows:
        return ()
    left, right = min(row.find(b"#") for row in rows.values()), max(row.rfind(b"#") for row in rows.values())
    return tuple(edge / 10 for edge in (left, min(rows), right, max(rows)))


def measured(path):
    """A PDF's pages as poppler sees them, in millimetres."""
    text = subprocess.run(["pdftotext", "-raw", "-bbox", path, "-"], capture_output=True, check=True).stdout
    pages = re.findall(r'(?s)<page width="(.*?)" height="(.*?)">(.*?)</page>', text.decode())
    return [
        Page((float(width) * MM, float(height) * MM), re.findall(r">(.*)</word>", words), _ink(path, at))
        for at, (width, height, words) in enumerate(pages, 1)
    ]


class PrintServer:
    def __init__(self, folder):
        self.folder, self.socket = folder, str(folder / "socket")
        # With no system bus, neither the server nor a client looks for printers on the network.
        self.variables = {"CUPS_SERVER": self.socket, "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/none"}

    def run(self, *command):
        environment = os.environ | self.variables | {"LC_ALL": "C"}
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout

    def add_printer(self, name, driver):
        (path := self.folder / f"{name}.ppd").write_text(driver)
        self.run("lpadmin", "-p", name, "-E", "-v", f"cups-pdf:/{self.folder.name}", "-P", path)

    def printed(self):
        """The pages of each job since this was last asked, once the queues are empty."""
        eventually(lambda: not self.run("lpstat", "-o"))
        paths = sorted((self.folder / "out").glob("*.pdf"))
        jobs = [measured(path) for path in paths]
        for path in paths:
            path.unlink()
        return jobs


@contextmanager
def print_server():
    """`any` takes paper of any size, `office` only the usual sheets, and `roll` cannot reach its top 6 mm."""
    with tempfile.TemporaryDirectory(prefix="labels") as name:
        server = PrintServer(folder := Path(name))
        folder.chmod(0o755)  # the filters run as another user
        places = {"ServerRoot": "", "StateDir": "", "CacheDir": "cache", "RequestRoot": "jobs"}
        places |= {"ErrorLog": "errors", "AccessLog": "access", "PageLog": "pages", "Printcap": "printcap"}
        (folder / "files.conf").write_text("".join(f"{key} {folder / to}\n" for key, to in places.items()))
        (folder / "cupsd.conf").write_text(
            f"Listen {server.socket}\nBrowsing No\nWebInterface No\nDefaultAuthType None\n"
            "<Policy default>\n<Limit All>\nOrder deny,allow\n</Limit>\n</Policy>\n"
        )
        # The driver reads its settings from this folder and no other.
        settings = Path(f"/etc/cups/cups-pdf-{folder.name}.conf")
        settings.write_text(f"Out {folder}/out\nSpool {folder}/spool\nLog {folder}\nLabel 1\nGrp root\n")
        command = ["cupsd", "-f", "-c", folder / "cupsd.conf", "-s", folder / "files.conf"]
        with subprocess.Popen(command, env=os.environ | server.variables) as process:
            try:
                eventually(Path(server.socket).exists)
                driver = DRIVER.read_text("latin-1")
                server.add_printer("any", driver)
                custom = r'(?m)^\*(CustomPageSize True: "[^"]*"\s*\*End|.*(CustomPageSize|VariablePaper).*)\n'
                server.add_printer("office", re.sub(custom, "", driver))
                server.add_printer("roll", driver.replace("*HWMargins: 0 0 0 0", "*HWMargins: 0 0 0 17"))
                server.run("lpadmin", "-d", "any")
                yield server
            finally:
                process.terminate()
                settings.unlink()
