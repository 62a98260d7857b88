"""Installs an MSI silently, runs what it installed, and removes it.

    python packaging/try_msi.py FILE.msi FOLDER [PROPERTY=VALUE...]

FOLDER is where the programs are expected to go.
"""

import subprocess
import sys
from pathlib import Path


def main(msi, folder, *properties):
    package, programs = Path(msi).absolute(), Path(folder)
    subprocess.run(["msiexec", "/i", package, "/qn", *properties], check=True)
    try:
        subprocess.run([programs / "marcedit-cn-cli.exe", "--version"], check=True)
    finally:
        subprocess.run(["msiexec", "/x", package, "/qn", *properties], check=True)
    if programs.exists():
        sys.exit(f"Removing it has left {programs}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
