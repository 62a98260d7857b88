"""Times the longest pastes, and a keystroke after each: python -m tests.benchmarks.long_fields"""

import gc
import os
import tempfile
from pathlib import Path
from time import thread_time

from tests.benchmarks.timing import table
from tests.benchmarks.window import Errand
from tests.records import iso

LONGEST = 9_950  # leaves room for the rest of the field
PASTES = {
    "one word": "x" * LONGEST,
    "a number, again and again": "SF485 .R63 1921 " * (LONGEST // 16),
    "accented letters": "é" * (LONGEST // 2),
    "60 faulty subfields": "$aHCl06" * 60,
    "500 lines": "SF485 .R63 1921\n" * 500,
}
# Fields that come so in the file. A digit is pasted into each.
FIELDS = {"1,421 faulty subfields": "$aHCl06" * (LONGEST // 7), "3,316 subfields": "$ax" * (LONGEST // 3)}
PLACES = {"cell": ["Ctrl+L"], "line": ["Ctrl+L", "Ctrl+Shift+L"], "Record pane": ["Ctrl+Shift+M", "End"]}


def measure(path, keys, text):
    """The time of the window's own thread, in milliseconds. Other programs do not add to that."""
    from PySide6.QtCore import QTimer
    from PySide6.QtGui import QKeySequence
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from marcedit_cn.document.settings import Settings
    from marcedit_cn.ui.launch import open_window

    window = open_window(Settings(), [path])
    errand, times = Errand(window), []
    closer = QTimer(interval=20, timeout=lambda: (box := QApplication.activeModalWidget()) and box.reject())
    closer.start()
    QApplication.clipboard().setText(text)
    for key in (*keys, "Ctrl+V", "7", "Return"):
        window.activateWindow()
        errand.wait(0.2)
        started, combination = thread_time(), QKeySequence(key)[0]
        QTest.keyClick(window.focusWidget(), combination.key(), combination.keyboardModifiers())
        QApplication.processEvents()
        window.tabs.page.file.catch_up()
        QApplication.processEvents()
        times.append(round((thread_time() - started) * 1000))
    closer.stop()
    window.tabs.remove(window.tabs.page)
    window.close()
    return times[-3:]


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"MARCEDIT_CN_HOME": folder, "QT_QPA_PLATFORM": "offscreen"}
        from PySide6.QtWidgets import QApplication

        QApplication([])
        gc.disable()  # as the editor does
        cases = {name: ("$aSF485$b.R63", text) for name, text in PASTES.items()}
        cases |= {f"a field of {name}": (subfields, "1") for name, subfields in FIELDS.items()}
        rows, path = {}, Path(folder) / "copy.mrc"
        for name, (subfields, text) in cases.items():
            path.write_bytes(iso(f"070 0#{subfields}"))
            rows |= {f"{name}, in the {place}": measure(path, keys, text) for place, keys in PLACES.items()}
    table("Milliseconds", ["Paste", "Next key", "Enter"], rows)


if __name__ == "__main__":
    main()
