"""Labels go through the real print dialog and a real CUPS, and what comes out is measured."""

import ctypes
import time

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QComboBox, QLineEdit, QSpinBox, QWidget

from marcedit_cn.errors import CancelledError, InputError
from marcedit_cn.printing.drawing import Typesetter
from marcedit_cn.printing.pdf import save_pdf
from marcedit_cn.printing.stock import Lettering, Stock
from marcedit_cn.ui.labels.print_job import print_pages
from marcedit_cn.ui.widgets.progress import ProgressDialog
from tests.cups import measured, needs_cups, print_server
from tests.records import iso

pytestmark = needs_cups
# The driver keeps no text, so a label is known by how many lines it has.
LABELS = [["HH"] * count for count in range(1, 6)]


def lines_on(job):
    return [round((page.ink[3] - page.ink[1] + 1.7) / 4.5) for page in job]


@pytest.fixture(scope="module")
def cups():
    with print_server() as server, pytest.MonkeyPatch.context() as patch:
        for name, value in server.variables.items():
            patch.setenv(name, value)
        ctypes.CDLL("libcups.so.2").cupsSetServer(server.socket.encode())  # a thread reads that name once
        yield server


@pytest.fixture
def send(cups, user, make_file):
    user.start(make_file(iso("070 0#$aSF485$b.R63")))

    def send(*answers, printer="any", stock=None, labels=LABELS, then=lambda dialog: None):
        def answer(dialog):
            printers = dialog.findChild(QComboBox, "printers")
            printers.setCurrentIndex(printers.findText(printer, Qt.MatchFlag.MatchStartsWith))
            then(dialog)
            user.click_button(dialog, "Print")

        stock = stock or Stock()
        user.will(answer, *answers)
        return print_pages(user.window, stock.pages(labels), stock, Lettering())

    return send


def pick(user, dialog, name):
    if not dialog.findChild(QWidget, name).isVisible():
        user.click_button(dialog, "Options >>")
    dialog.findChild(QWidget, name).click()


@pytest.mark.parametrize(
    "stock", [Stock(), Stock(width=57, height=32), Stock("letter"), Stock("a4", left=20, top=30)], ids=str
)
def test_the_paper_and_the_ink_measure_as_in_the_pdf(cups, send, tmp_path, stock):
    assert send(stock=stock) == 5
    save_pdf(tmp_path / "own.pdf", stock.pages(LABELS), stock, Lettering(), lambda fraction: None)
    (job,) = cups.printed()
    for page, own in zip(job, measured(tmp_path / "own.pdf"), strict=True):
        assert page.size == pytest.approx(stock.page, abs=0.4)
        assert page.ink == pytest.approx(own.ink, abs=0.4)
    x, y = stock.places()[0]
    top = max(y + 1.5, stock.unreachable.top)
    assert job[0].ink[:2] == pytest.approx((x + 1.7, top + 0.8), abs=0.5)


def test_the_window_prints_a_label_on_a_page_of_its_size(cups, user, make_file):
    user.start(make_file(iso("070 0#$aSF485$b.R63")))
    user.will(lambda dialog: (user.click(dialog.print_button), user.press("Esc")), "Print")
    user.press("Ctrl+P")
    ((page,),) = cups.printed()
    assert (page.size, lines_on([page])) == (pytest.approx((25, 38), abs=0.4), [3])


def test_text_keeps_to_what_the_printer_can_reach(cups, send):
    send(printer="roll", labels=[["HH"] * 12])
    ((page,),) = cups.printed()
    assert (6 <= page.ink[1] < 7, page.ink[3] < 37) == (True, True)


@pytest.mark.parametrize("printer", ["any", "Print to File"])
def test_a_range_from_one_page_to_another(cups, user, send, tmp_path, printer):
    def choose(dialog):
        dialog.findChild(QLineEdit, "filename").setText(str(tmp_path / "out.pdf"))
        pick(user, dialog, "printRange")
        dialog.findChild(QSpinBox, "from").setValue(2)
        dialog.findChild(QSpinBox, "to").setValue(4)

    assert send(printer=printer, then=choose) == 3
    (job,) = cups.printed() or [measured(tmp_path / "out.pdf")]
    assert lines_on(job) == [2, 3, 4]


def typed(user, pages):
    return lambda dialog: (
        pick(user, dialog, "pagesRadioButton"),
        dialog.findChild(QLineEdit, "pagesLineEdit").setText(pages),
    )


def test_a_list_of_pages_is_applied_once(cups, user, send):
    assert send(then=typed(user, "2,4-5")) == 3
    assert list(map(lines_on, cups.printed())) == [[2, 4, 5]]


def test_a_range_past_the_end_is_said_to_be(cups, user, send):
    with pytest.raises(InputError, match="only 5 pages"):
        send(then=typed(user, "7-9"))
    assert cups.printed() == []


def test_copies_in_reverse(cups, user, send):
    def choose(dialog):
        pick(user, dialog, "reverse")
        dialog.findChild(QSpinBox, "copies").setValue(2)

    send(labels=LABELS[:2], then=choose)
    assert list(map(lines_on, cups.printed())) == [[2, 1, 2, 1]]


@pytest.mark.parametrize(("answer", "jobs"), [("Cancel", 0), ("Print Anyway", 1)])
def test_a_refused_paper_size_is_asked_about(cups, user, send, answer, jobs):
    assert send(answer, printer="office") == 5 * jobs
    assert "office does not take paper of 25 × 38 mm" in user.told[-1]
    assert len(cups.printed()) == jobs


def test_cancel_prints_nothing_and_leaves_no_job(cups, user, send, monkeypatch):
    def cancel():
        if (dialog := user.window.findChild(ProgressDialog)) and dialog.bar.value() > 0:
            dialog.reject()

    draw = Typesetter.draw
    monkeypatch.setattr(Typesetter, "draw", lambda *arguments: (draw(*arguments), time.sleep(0.05)))
    timer = QTimer(interval=10, timeout=cancel)
    timer.start()
    with pytest.raises(CancelledError):
        send(labels=LABELS * 100)
    timer.stop()
    assert cups.printed() == []


def test_a_printer_that_refuses_the_job_is_reported(cups, send):
    try:
        with pytest.raises(InputError, match=r"any did not take the labels\. .*not accepting"):
            send(then=lambda dialog: cups.run("cupsreject", "any"))
    finally:
        cups.run("cupsaccept", "any")
