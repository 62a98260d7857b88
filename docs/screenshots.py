"""Makes the manual's pictures from the bundled sample: python -m docs.screenshots"""

import os
import tempfile
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from marcedit_cn.bundled import SAMPLE
from marcedit_cn.document.settings import Settings
from marcedit_cn.folders import HOME_VARIABLE
from marcedit_cn.ui.batch.options import DeriveDialog, FixesDialog
from marcedit_cn.ui.batch.review import ReviewDialog
from marcedit_cn.ui.launch import open_window

IMAGES = Path(__file__).parent / "images"


def shoot(widget: QWidget, name: str, width: int, height: int) -> None:
    widget.show()
    widget.resize(width, height)
    for _turn in range(40):
        QTest.qWait(10)
    widget.grab().save(str(IMAGES / f"{name}.png"))


def main() -> None:
    window = open_window(Settings(theme="light"), [SAMPLE])
    page = window.tabs.page
    window.showNormal()
    while not page.file.settled:
        QTest.qWait(10)
    page.file.go_to(1)
    window.run("edit")
    QApplication.processEvents()
    page.editor.form.editor.moveCursor(QTextCursor.MoveOperation.End)
    shoot(window, "editor", 1366, 700)

    window.preferences.set_my_fields(["070"])
    page.records.toggle_problems()
    page.file.go_to(4)
    window.run("show-shelf")
    shoot(window, "triage", 1366, 700)
    page.records.clear_filters()

    review = ReviewDialog(page)
    shoot(review, "review", 1300, 620)
    for key in (Qt.Key.Key_Return, Qt.Key.Key_Equal):
        QTest.keyClick(review.table, key)
    shoot(review, "review", 1300, 620)
    review.hide()

    for name, dialog, height in (("fixes", FixesDialog(page), 300), ("derive", DeriveDialog(page), 400)):
        dialog.preview()
        shoot(dialog, name, 1300, height)
        dialog.reject()
    window.close()


if __name__ == "__main__":
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as os.environ[HOME_VARIABLE]:
        application = QApplication([])
        main()
