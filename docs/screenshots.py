"""Makes the manual's pictures from the bundled sample: python -m docs.screenshots"""

import os
import re
import tempfile
from contextlib import chdir
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from marcedit_cn.bundled import SAMPLE
from marcedit_cn.document.settings import Settings
from marcedit_cn.folders import HOME_VARIABLE
from marcedit_cn.ui.batch.options import FixesDialog
from marcedit_cn.ui.batch.review import ReviewDialog
from marcedit_cn.ui.dialogs.changes import ChangesDialog
from marcedit_cn.ui.labels.dialog import LabelDialog
from marcedit_cn.ui.labels.layout_dialog import show_layout
from marcedit_cn.ui.launch import open_window
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.shelflisting.whole_file import NumbersDialog
from marcedit_cn.ui.supply.dialog import SupplyDialog
from marcedit_cn.ui.tasks.run_task import RunTaskDialog
from marcedit_cn.ui.tasks.save_task import SaveTaskDialog
from marcedit_cn.ui.window.main_window import MainWindow

IMAGES = Path(__file__).resolve().parent / "images"
WINDOW = 1280, 680
BOOKS = SAMPLE.read_text("utf-8").split("\n\n")[:10]
FROM_CONNEXION = """\
050 4SF487 ǂb .B76 1898
1001 Brown, Edith.
24510Raising hens on a small farm / ǂc Edith Brown.
264 1Ames : ǂb Prairie Press, ǂc 1988.
650 0Poultry.
"""


def write(name: str, records: list[str]) -> Path:
    """The path is relative, so that no picture shows a temporary folder."""
    (path := Path(name)).parent.mkdir(exist_ok=True)
    path.write_text("\n\n".join(records) + "\n", "utf-8")
    return path


def with_copies(at: int, book: str) -> str:
    """As a Symphony export has them."""
    number = " ".join(re.findall(r"=070  ..\$a(.*)\$b(.*)", book)[0]).strip()
    copies = [
        rf"=999  \\$a{number}$wLC$c{copy}$i3100200{at:03}{copy}$l{place}$mMAIN$tBOOK"
        for copy, place in enumerate(("STACKS", "REF", "ANNEX")[: 3 - at % 3], 1)
    ]
    return "\n".join([book, *copies])


def with_identifier(at: int, book: str) -> str:
    return book.replace("=070", rf"=035  \\$a(OCoLC){9900100 + at}" + "\n=070")


def pause() -> None:
    for _turn in range(60):
        QTest.qWait(10)


def shoot(widget: QWidget, name: str, width: int, height: int) -> None:
    widget.show()
    widget.resize(width, height)
    pause()
    widget.grab().save(str(IMAGES / f"{name}.png"))


def opened(path: Path, **settings: object) -> tuple[MainWindow, FilePage]:
    window = open_window(Settings(theme="light", **settings), [path])
    window.showNormal()
    window.resize(*WINDOW)
    settle(window.tabs.page)
    return window, window.tabs.page


def settle(page: FilePage) -> None:
    pause()
    while not page.file.settled:
        QTest.qWait(10)


def close(window: MainWindow) -> None:
    window.tabs.remove(window.tabs.page)
    window.close()


def fixing() -> None:
    window, page = opened(SAMPLE, my_fields=["070"])
    window.run("next-problem")
    page.editor.form.editor.moveCursor(QTextCursor.MoveOperation.End)
    shoot(window, "editor", *WINDOW)

    page.records.toggle_problems()
    page.file.go_to(4)
    window.run("show-shelf")
    shoot(window, "triage", *WINDOW)
    page.records.clear_filters()

    review = ReviewDialog(page)
    review.show()
    pause()
    for key in (Qt.Key.Key_Return, Qt.Key.Key_Equal):
        QTest.keyClick(review.table, key)
    shoot(review, "review", 1180, 620)
    review.hide()

    for name, dialog, height in (("fixes", FixesDialog(page), 300), ("numbers", NumbersDialog(page), 400)):
        dialog.preview()
        shoot(dialog, name, 1180, height)
        dialog.reject()
    close(window)


def our_number() -> None:
    window, page = opened(SAMPLE, my_fields=["070"])
    page.file.go_to(18)
    window.run("propose")
    settle(page)
    shoot(window, "our-number", *WINDOW)
    close(window)


def pasting() -> None:
    window = open_window(Settings(theme="light"), [])
    window.showNormal()
    QApplication.clipboard().setText(FROM_CONNEXION)
    window.run("paste")
    settle(window.tabs.page)
    window.run("next-problem")
    shoot(window, "pasted", 1280, 520)
    close(window)


def copies_and_labels() -> None:
    books = [BOOKS[0], *BOOKS[3:4], BOOKS[1].replace("HCl06", "HC106")]
    path = write("export.mrk", [with_copies(*each) for each in enumerate(books)])
    window, page = opened(path, profiles=["symphony"], my_fields=["070"])
    shoot(layout := show_layout(page), "layout", 1040, 500)
    layout.reject()

    labels = LabelDialog(window, window.preferences, page)
    labels.chooser.scope.choose("all")
    labels.chooser.changed.emit()
    shoot(labels, "labels", 1040, 460)
    labels.reject()

    window.activateWindow()
    window.run("edit")
    QTest.keyClicks(page.editor.form.editor, "SF488")
    settle(page)
    shoot(window, "copies", *WINDOW)

    window.run("update-copies")
    shoot(changes := ChangesDialog(page), "changes", 1040, 380)
    changes.reject()
    close(window)


def supplying() -> None:
    theirs = [with_identifier(*each) for each in enumerate([BOOKS[0], *BOOKS[5:]])]
    ours = [re.sub("=070.*\n", "", each) for each in theirs]
    ours[2] = ours[2].replace("1948", "1962")  # another edition
    source = str(write("catalogs/union.mrk", theirs[:-1]))
    window, page = opened(write("new-books.mrk", ours), sources=[source], ticked_sources=[source])
    dialog = SupplyDialog(page)
    dialog.show()
    dialog.look_up()
    dialog.table.selectRow(2)
    shoot(dialog, "supply", 1180, 660)
    dialog.reject()
    close(window)


def weekly_task() -> None:
    window, page = opened(SAMPLE, my_fields=["070"])
    for dialog_class in (FixesDialog, NumbersDialog):
        (dialog := dialog_class(page)).preview()
        dialog.accept()
    saving = SaveTaskDialog(page)
    saving.name.setText("Weekly NAL copy")
    shoot(saving, "save-task", 760, 320)
    saving.accept()
    page.file.undo.setIndex(0)

    running = RunTaskDialog(page)
    running.show()
    running.preview()
    shoot(running, "task", 1180, 520)
    running.reject()
    close(window)


if __name__ == "__main__":
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        os.environ[HOME_VARIABLE] = folder
        application = QApplication([])
        for errand in (fixing, our_number, pasting, copies_and_labels, supplying, weekly_task):
            errand()
