"""Starts the real editor on a file, works it, and prints times. speed.py runs it in a process of its own.

python -m tests.benchmarks.window empty | launch FILE | counts FILE | measure FILE | batch FILE
"""

import gc
import json
import os
import shutil
import sys
from itertools import cycle
from pathlib import Path
from time import perf_counter, process_time

MOST_IN_A_BATCH = 100_000  # records; changing every one of a million would take far longer than the rest


def empty():
    from PySide6.QtWidgets import QApplication, QMainWindow

    application, window = QApplication([]), QMainWindow()
    window.resize(1366, 768)
    window.show()
    while not window.windowHandle().isExposed():
        application.processEvents()
    window.repaint()
    print("ready", flush=True)
    os._exit(0)


def editor(path, errand):
    from marcedit_cn.__main__ import load_qt

    gc.disable()  # as the editor's own first lines do
    load_qt()
    from marcedit_cn.ui import launch

    open_window = launch.open_window

    def opened(*arguments):
        Errand.opening = perf_counter()
        window = open_window(*arguments)
        launch.QTimer.singleShot(0, lambda: begin(window))
        return window

    def begin(window):
        try:
            while not window.windowHandle().isExposed():
                launch.QApplication.processEvents()
            window.tabs.page.editor.edit_first()
            window.repaint()
            print("ready", flush=True)
            if errand != "launch":
                print(json.dumps(getattr(Errand(window), errand)()), flush=True)
        except Exception:
            sys.__excepthook__(*sys.exc_info())
        os._exit(0)

    launch.open_window = opened
    launch.launch([path])


def percentile(times, fraction=0.99):
    return sorted(times)[min(int(len(times) * fraction), len(times) - 1)] * 1000


class Errand:
    opening = 0.0  # when the window began to be made, with the file in it

    def __init__(self, window):
        from PySide6.QtCore import Qt, QTimer

        self.window, self.page, self.file = window, window.tabs.page, window.tabs.page.file
        self.figures, self._beats = {}, []
        self._pauses = cycle(range(60, 180, 7))
        self._pulse = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        self._pulse.timeout.connect(lambda: self._beats.append(perf_counter()))
        self._pulse.start()

    def wait(self, seconds=0.0, until=lambda: True, every=5):
        from PySide6.QtCore import QEventLoop, QTimer

        loop, timer, end = QEventLoop(), QTimer(interval=every), perf_counter() + seconds
        timer.timeout.connect(lambda: loop.quit() if perf_counter() >= end and until() else None)
        timer.start()
        loop.exec()

    def stall(self, name, action):
        """The longest gap between two turns of the event loop, until all that `action` starts is done."""
        self._beats = [started := perf_counter()]
        action()
        took = perf_counter() - started
        self.wait(0.3, lambda: self.file.settled and self.file.journal.written)
        self.figures[f"stall {name}"] = max(map(float.__sub__, self._beats[1:], self._beats)) * 1000
        return took

    def timed(self, action):
        """From the moment an input is due, after a quick typist's pause, to the end of its repaint."""
        from PySide6.QtCore import QEventLoop, Qt, QTimer
        from PySide6.QtWidgets import QApplication

        loop, timer = QEventLoop(), QTimer(singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(loop.quit)
        timer.start(pause := next(self._pauses))
        due = perf_counter() + pause / 1000
        loop.exec()
        action()
        for _round in range(2):
            QApplication.sendPostedEvents()
        return perf_counter() - due

    def work(self, name, records):
        from PySide6.QtCore import Qt
        from PySide6.QtTest import QTest

        keys, moves = [], []
        for _record in range(records):
            for _step in range(6):
                moves.append(self.timed(lambda: self.window.run("next-record")))
            self.page.editor.edit_first()
            if editor := self.page.editor.form and self.page.editor.form.grid.editor:
                keys += (
                    self.timed(lambda key=key, editor=editor: QTest.keyClick(editor, key))
                    for key in ("S", "F", "4", "8", "l", Qt.Key.Key_Backspace, "5")
                )
                QTest.keyClick(editor, Qt.Key.Key_Escape)
            if name == "busy" and not self.file.indexer.activity:
                break
        self.figures |= {f"keystroke {name}": percentile(keys), f"move {name}": percentile(moves)}
        self.figures[f"samples {name}"] = min(len(keys), len(moves))

    def counts(self):
        """What it costs until the file is checked, and from opening it until the counts stand as they end."""
        panel, shown, used = self.page.counts, [], process_time()
        panel.counted.connect(lambda: shown.append((perf_counter(), panel.triage)))
        self._pulse.stop()
        self.wait(0.3, lambda: self.file.settled, every=50)
        self.wait(0.1)
        last = next(at for at in reversed(range(len(shown))) if not at or shown[at - 1][1] != panel.triage)
        workers = os.times()
        return {
            "seconds": shown[last][0] - self.opening,
            "cpu": process_time() - used + workers.children_user + workers.children_system,
            "counts": repr(panel.triage.kinds),
        }

    def measure(self):
        records, started = self.page.records, perf_counter()
        self.stall("open and check", lambda: (self.wait(0.1), self.work("busy", 50)))
        self.figures["checked"] = perf_counter() - started
        self.work("idle", 40)
        self.stall("sort", lambda: records.sort_by("call_number"))
        self.stall("filter", records.toggle_problems)
        self.stall("search", lambda: (records.clear_filters(), records.search.setText("the"), self.wait(0.2)))
        self.stall("clear", lambda: (records.clear_filters(), records.sort_by("n")))
        self.save()
        print("memory", flush=True)  # the peak is read here, before a batch edits the whole file
        return self.batch() if len(self.file.document) <= MOST_IN_A_BATCH else self.figures

    def batch(self):
        """Add a field to every record. Each step lasts until the journal and the recheck have caught up."""
        from marcedit_cn.ui.batch.options import AddDialog

        self.wait(0.3, lambda: self.file.settled)
        dialog = AddDialog(self.page)
        dialog.notation.setText("099 ##$aINTERNET")
        dialog.show()
        self.wait(0.3)
        self.stall("batch plan", dialog.preview)
        self.stall("batch ticks", lambda: dialog.model.tick_all(True))
        self.stall("batch apply", dialog.accept)
        self.figures["batch records"] = len(self.file.document.overlay.edits)
        self.stall("batch closing", dialog.deleteLater)
        self.stall("batch undo", self.file.undo.undo)
        self.stall("batch redo", self.file.undo.redo)
        return self.figures

    def save(self):
        page, path = self.page, self.file.document.path
        saves, copies = [], []
        for _turn in range(3):
            os.sync()
            started = perf_counter()
            shutil.copyfile(path, copy := path.with_suffix(".copy"))
            with copy.open("rb+") as file:
                os.fsync(file.fileno())
            copies.append(perf_counter() - started)
            copy.unlink()
            Path(f"{path}.bak").unlink(missing_ok=True)
            os.sync()
            self.file.edit(self.file.record.moved(1, 2), "")
            self.wait(0.3, lambda: self.file.settled)
            saves.append(self.stall("save", lambda: self.window.tabs.save(page)))
        self.figures |= {"save": sorted(saves)[1], "copy": sorted(copies)[1]}


if __name__ == "__main__":
    empty() if sys.argv[1] == "empty" else editor(sys.argv[2], sys.argv[1])
