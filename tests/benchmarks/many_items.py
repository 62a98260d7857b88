"""Times moving to, and typing in, records with many items: python -m tests.benchmarks.many_items"""

import argparse
import gc
import os
import tempfile
from pathlib import Path
from statistics import median
from time import thread_time

from tests.benchmarks.timing import table
from tests.benchmarks.window import Errand
from tests.records import iso

SIZES = (1, 50, 500)


def serial(number, size):
    items = (
        f"999 ##$aHC{number} .U53 v.{n} {1500 + n}$wLC$c1$iX{number}{n:04}$lSTACKS$mMAIN" for n in range(size)
    )
    return iso(f"050 00$aHC{number}$b.U53", *items, number=f"r{number}")


def measure(path, records):
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from marcedit_cn.document.settings import Settings
    from marcedit_cn.ui.launch import open_window
    from marcedit_cn.ui.state.cursor import Cursor

    window = open_window(Settings(profiles=["symphony"]), [path])
    errand, times = Errand(window), {}

    def timed(name, action):
        """The time of the window's own thread, until it has repainted. Other programs do not add to that."""
        errand.wait(0.15)
        started = thread_time()
        action()
        for _round in range(2):
            QApplication.sendPostedEvents()
        times.setdefault(name, []).append((thread_time() - started) * 1000)

    errand.wait(1, lambda: errand.file.settled)
    for _record in range(records - 1):
        timed("Moving to the record", lambda: window.run("next-record"))
    for name, at in (
        ("050", errand.page.editor.positions[0]),
        ("last item", errand.page.editor.positions[-1]),
    ):
        errand.page.editor.go_to(Cursor(at, 0, span=(4, 4)))
        for key in ("7", Qt.Key.Key_Backspace, "8", "9", Qt.Key.Key_Backspace) * 2:
            timed(f"A keystroke in the {name}", lambda key=key: QTest.keyClick(window.focusWidget(), key))
        if name == "050":
            timed("Updating the copies", lambda: window.run("update-copies"))
    window.tabs.remove(errand.page)  # closing would ask about the edits
    window.close()
    return {name: median(each) for name, each in times.items()}


def main():
    from PySide6.QtWidgets import QApplication

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=12)
    records = parser.parse_args().records
    gc.disable()  # as the editor does
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _application, figures = QApplication([]), []
    with tempfile.TemporaryDirectory() as folder:
        os.environ["MARCEDIT_CN_HOME"] = folder
        for size in SIZES:
            path = Path(folder, f"{size}.mrc")
            path.write_bytes(b"".join(serial(100 + at, size) for at in range(records)))
            figures.append(measure(path, records))
    table(
        "Median ms, by items in the record",
        SIZES,
        {name: [each[name] for each in figures] for name in figures[0]},
    )


if __name__ == "__main__":
    main()
