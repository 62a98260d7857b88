"""Builds what users of this system download: python packaging/run.py build [FOLDER]

Windows gets an MSI and a zip, macOS a disk image, and Linux an archive. They go in FOLDER, or in dist.
If MARCEDIT_CN_SIGN holds a command, it is run with the path of each thing that should be signed.
"""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
sys.path.insert(0, str(ROOT))

from marcedit_cn.bundled import NAME, RESOURCES, SAMPLE, VERSION  # noqa: E402


def run(*command):
    subprocess.run(command, check=True)


def sign(path):
    if command := os.environ.get("MARCEDIT_CN_SIGN"):
        subprocess.run(f'{command} "{path}"', shell=True, check=True)


def freeze(scratch):
    """Build the folder of programs, and see that it works."""
    places = ["--distpath", scratch, "--workpath", scratch / "work"]
    run(sys.executable, "-m", "PyInstaller", "--log-level", "WARN", *places, HERE / f"{NAME}.spec")
    run(scratch / NAME / f"{NAME}-cli", "labels", SAMPLE, "-o", scratch / "labels.pdf")
    return scratch / NAME


def for_windows(programs, stem):
    for program in sorted(programs.glob("*.exe")):
        sign(program)
    shutil.make_archive(stem, "zip", programs.parent, programs.name)
    run(sys.executable, HERE / "msi.py", programs, VERSION, f"{stem}.msi")
    sign(f"{stem}.msi")


def for_macos(programs, stem):
    (volume := programs.parent / "volume").mkdir()
    sign(programs.with_suffix(".app").rename(volume / f"{NAME}.app"))
    (volume / "Applications").symlink_to("/Applications")
    run("hdiutil", "create", "-ov", "-format", "UDZO", "-volname", NAME, "-srcfolder", volume, f"{stem}.dmg")
    sign(f"{stem}.dmg")


def for_linux(programs, stem):
    for path in (HERE / f"{NAME}.desktop", HERE / f"{NAME}-mime.xml", RESOURCES / "icon.png"):
        shutil.copy(path, programs)
    shutil.make_archive(stem, "gztar", programs.parent, programs.name)


def main(folder):
    system, pack = {
        "win32": ("windows", for_windows),
        "darwin": ("macos", for_macos),
        "linux": ("linux", for_linux),
    }[sys.platform]
    folder.mkdir(parents=True, exist_ok=True)
    stem = folder / f"{NAME}-{VERSION}-{system}-{platform.machine().lower()}"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        pack(freeze(Path(scratch)), str(stem))
    print(*sorted(folder.glob(f"{stem.name}.*")), sep="\n")


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1]).absolute() if sys.argv[1:] else ROOT / "dist")
    except subprocess.CalledProcessError as error:
        sys.exit(f"Building failed: {error}")
