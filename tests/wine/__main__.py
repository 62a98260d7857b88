"""Runs Python for Windows under Wine, on a new machine: python -m tests.wine -m pytest tests/marc"""

import os
import sys
import tempfile
from pathlib import Path

from tests.wine import runtime
from tests.wine.machine import Machine

if __name__ == "__main__":
    python = runtime.python()
    with (
        tempfile.TemporaryDirectory() as prefix,
        Machine(Path(prefix)) as machine,
        machine.running(python, *sys.argv[1:], hear=lambda piece: os.write(1, piece)) as process,
    ):
        sys.exit(process.wait())
