"""Sets the project up in .venv, if that is not done yet, and runs it. It needs nothing but Python.

python packaging/run.py [FILE...]      the editor
python packaging/run.py cli ARGS...    marcedit-cn-cli
python packaging/run.py test ARGS...   the quick tests; with -m, those that it chooses
python packaging/run.py build [FOLDER] the installer, or whatever else this system's users download
"""

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
QUICK_TESTS = "not (slow or corpus or desktop or builds or wine)"
# Each mode's extra packages, and its arguments to Python.
MODES = {
    "": ("", ["-m", "marcedit_cn"]),
    "cli": ("", ["-m", "marcedit_cn.cli"]),
    "test": ("[test]", ["-m", "pytest", "-n", "logical", "--dist", "worksteal", "-m", QUICK_TESTS]),
    "build": ("[build]", [str(ROOT / "packaging" / "make.py")]),
}
# The libraries that Qt needs on Linux, with their packages on Debian or Ubuntu, and on Fedora.
LIBRARIES = {
    "libEGL.so.1": ("libegl1", "mesa-libEGL"),
    "libGL.so.1": ("libgl1", "mesa-libGL"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
}


def is_present(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def provide_libraries() -> None:
    """Install them if we are allowed to; otherwise give the line that does."""
    missing = [names for library, names in LIBRARIES.items() if not is_present(library)]
    if not missing:
        return
    debian = not shutil.which("dnf")
    command = ["apt-get" if debian else "dnf", "install", "-y", *(names[not debian] for names in missing)]
    if os.geteuid() or not shutil.which(command[0]):
        sys.exit(
            f"Qt needs some system libraries. Run this, and then try again:\n\n    sudo {' '.join(command)}\n"
        )
    if debian:
        subprocess.run(["apt-get", "update"], check=False, stdout=sys.stderr)
    subprocess.run(
        command, check=True, stdout=sys.stderr, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    )


def install(extras: str) -> None:
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed{extras}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Setting up in .venv. This is done once, and takes a minute or so.", file=sys.stderr)
    if (
        not PYTHON.exists()
        and subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=False).returncode
    ):
        shutil.rmtree(ENVIRONMENT, ignore_errors=True)
        sys.exit(
            "Python could not make an environment. On Debian or Ubuntu: sudo apt-get install python3-venv"
        )
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--editable", f".{extras}"], check=True, cwd=ROOT, stdout=sys.stderr)
    stamp.write_text(wanted)


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("marcedit-cn needs Python 3.11 or later.")
    mode = sys.argv[1] if sys.argv[1:] and sys.argv[1] in MODES else ""
    extras, arguments = MODES[mode]
    try:
        if sys.platform == "linux" and mode != "cli":
            provide_libraries()
        install(extras)
    except subprocess.CalledProcessError as error:
        sys.exit(f"Setting up failed at: {' '.join(error.cmd)}")
    command = [str(PYTHON), *arguments, *sys.argv[2 if mode else 1 :]]
    if mode == "test":
        os.chdir(ROOT)
    if os.name == "posix":
        os.execv(PYTHON, command)
    return subprocess.run(command, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
