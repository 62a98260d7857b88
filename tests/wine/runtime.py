"""Python for Windows with the project's packages, set up once in the cache folder. For tests only."""

import fcntl
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from tests.wine.machine import ROOT, Machine

HOME = Path(os.environ.get("MARCEDIT_CN_WINE", Path.home() / ".cache" / "marcedit-cn-wine"))
PYTHON = HOME / "cp311" / "python.exe"
STARTUP = Path(__file__).parent / "startup" / "sitecustomize.py"
_PYTHON = "python=3.11"  # conda-forge's. What users get is built with python.org's.
_OLDEST_QT = "PySide6-Essentials==6.8.3"  # Qt 6.12 needs a library of Windows that Wine 8 lacks
_WINDOWS_ONLY = ["colorama", "pefile", "pywin32-ctypes"]  # pip reads markers for the system that it runs on
_SECONDS = 900


def _requirements():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    return [_OLDEST_QT, *project["dependencies"], *extras["test"], *extras["build"]]


def _fetch_python():
    if not shutil.which("micromamba"):
        sys.exit("Python for Windows is fetched with micromamba, which is not installed.")
    source = ["--platform", "win-64", "--override-channels", "--channel", "conda-forge"]
    create = ["micromamba", "create", "--yes", "--quiet", "--always-copy", "--prefix", PYTHON.parent]
    subprocess.run([*create, *source, _PYTHON], check=True, timeout=_SECONDS)
    # micromamba lays pip out as for Linux, in a folder that Wine cannot tell from Lib.
    shutil.rmtree(PYTHON.parent / "lib", ignore_errors=True)


def _install_packages(scratch):
    """Fetched out here, where the network is set up, and installed by Windows' own pip."""
    for_windows = ["--platform", "win_amd64", "--python-version", "3.11", "--only-binary", ":all:"]
    download = [sys.executable, "-m", "pip", "download", "--quiet", "--dest", scratch / "wheels"]
    subprocess.run(
        [*download, "--quiet", *for_windows, *_requirements(), *_WINDOWS_ONLY], check=True, timeout=_SECONDS
    )
    install = [PYTHON, "-m", "pip", "--isolated", "install", "--no-index", "--find-links", scratch / "wheels"]
    with Machine(scratch / "machine") as machine:
        machine.output(PYTHON, "-m", "ensurepip", seconds=_SECONDS)
        machine.output(*install, *_requirements(), seconds=_SECONDS)


def python():
    """The path of python.exe. It is set up anew when what it needs has changed."""
    wanted, stamp = "\n".join([_PYTHON, *_requirements()]), HOME / "installed"
    HOME.mkdir(parents=True, exist_ok=True)
    with (HOME / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not stamp.exists() or stamp.read_text() != wanted:
            print(f"Setting up Python for Windows in {HOME}.", file=sys.stderr)
            stamp.unlink(missing_ok=True)
            shutil.rmtree(PYTHON.parent, ignore_errors=True)
            _fetch_python()
            with tempfile.TemporaryDirectory() as scratch:
                _install_packages(Path(scratch))
            stamp.write_text(wanted)
        shutil.copy(STARTUP, PYTHON.parent / "Lib" / "site-packages")
    return PYTHON
