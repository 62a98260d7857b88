"""Works the window as a person would: by keys and clicks that go wherever the focus is."""

from collections import deque

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit, QMenu, QMessageBox

from marcedit_cn.document.settings import Settings
from marcedit_cn.ui.launch import open_window
from marcedit_cn.ui.widgets.progress import busy
from tests.records import notations


class Cataloger:
    def __init__(self, qtbot):
        self.qtbot, self.window = qtbot, None
        self.told = []  # the text of each message box
        self._answers, self._failures, self._answering = deque(), [], []
        self._optional = None
        self._watch()

    def _watch(self):
        """A dialog runs an event loop of its own, so it is answered from a timer."""
        self._timer = QTimer(interval=5)
        self._timer.timeout.connect(self._answer)
        self._timer.start()

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if not dialog or busy() or dialog in self._answering:
            return
        self._answering.append(dialog)
        self._timer.stop()
        old = self._timer
        self._watch()  # a timer does not fire while its own slot runs
        try:
            # A preview that begins at once shows its progress meanwhile, and that takes the activation.
            self.qtbot.waitUntil(lambda: dialog.activateWindow() or dialog.isActiveWindow(), timeout=120_000)
            self.told += [dialog.text()] if isinstance(dialog, QMessageBox) else []
            answer = self._answers.popleft() if self._answers else self._optional
            assert answer, f"Unexpected dialog: {dialog.windowTitle()} {self.told[-1:]}"
            answer(dialog)
            assert not dialog.isVisible(), "The dialog was left open"
        except Exception as error:
            self._failures.append(error)
            dialog.reject()
        self._answering.remove(dialog)
        old.deleteLater()

    def will(self, *answers):
        """Queue what to do in the next dialogs: a function, a button's text, or a file to name."""
        for answer in answers:
            if callable(answer):
                self._answers.append(answer)
            elif isinstance(answer, str):
                self._answers.append(lambda dialog, text=answer: self.click_button(dialog, text))
            else:
                self._answers.append(lambda dialog, path=answer: self._name_file(dialog, path))

    def may(self, answer):
        """What to do in a dialog that may or may not come."""
        self._optional = answer

    def _name_file(self, dialog, path):
        assert isinstance(dialog, QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    def report(self):
        if self._failures:
            raise self._failures[0]
        assert not self._answers, "A dialog that was expected never came"

    def start(self, *paths, **settings):
        stored = Settings.load()
        vars(stored).update(settings)
        self.window = open_window(stored, paths)
        self.window.setWindowState(Qt.WindowState.WindowNoState)
        self.window.resize(1366, 740)
        self.qtbot.waitUntil(lambda: not self._answers)
        self.settle()
        return self.page

    def settle(self):
        """Wait for the background work, and for its answers to be shown."""
        for _round in range(2):
            QApplication.processEvents()
            for page in self.window.tabs.pages():
                page.file.recheck_edits()
                self.qtbot.waitUntil(lambda page=page: page.file.settled, timeout=60_000)
        self._activate()

    def _activate(self):
        QApplication.processEvents()
        top = QApplication.activeModalWidget() or self.window
        if (
            top
            and not QApplication.activePopupWidget()
            and top.isVisible()
            and QApplication.activeWindow() is not top
        ):
            top.activateWindow()
            self.qtbot.waitUntil(lambda: QApplication.activeWindow() is top)

    def leave(self):
        if self.window:
            while popup := QApplication.activePopupWidget():
                popup.close()
            for page in self.window.tabs.pages():
                self.window.tabs.remove(page)
            self.window.close()
            self.window.deleteLater()
        self._timer.stop()

    @property
    def page(self):
        return self.window.tabs.page

    @property
    def focus(self):
        # PySide 6.8 takes a widget for deleted once the wrapper that returned it is gone.
        popup = self._popup = QApplication.activePopupWidget()
        return (popup.focusWidget() or popup) if popup else QApplication.focusWidget()

    @property
    def form(self):
        return self.page.editor.form

    @property
    def card(self):
        return self.page.editor.card

    def open_field(self, nth):
        """Click the line of one of the record's numbers, unless it is in hand."""
        editor = self.page.editor
        others = [line.position for line in editor.numbers.numbers.lines]
        if editor.positions[nth] in others:
            self.click_cell(editor.numbers, others.index(editor.positions[nth]))
        return self.form

    def click_value(self, nth, row=0):
        self.click_cell(self.open_field(nth).grid, row, 1)

    def field_menu(self, command):
        self.click(self.card.menu_button)
        QApplication.activePopupWidget().setActiveAction(self.window.commands[command][1])
        self.press("Return")

    def double_click(self, widget, point=None):
        """Through the window, so that the second click goes to whatever is then under the pointer."""
        self._activate()
        top = widget.window()
        point = widget.mapTo(top, point or widget.rect().center())
        QTest.mouseDClick(top.windowHandle(), Qt.MouseButton.LeftButton, pos=point)
        self._activate()

    def fields(self, *tags):
        return notations(self.page.file.record, *(tags or self.page.file.profile.fields))

    def rules(self):
        return [finding.rule for finding in self.page.file.findings]

    def listed(self):
        self.settle()
        return [index + 1 for index in self.page.records.model.indexes]

    def press(self, *keys):
        for text in keys:
            self._activate()
            combination = QKeySequence(text.replace("Shift+Tab", "Shift+Backtab"))[0]
            QTest.keyClick(self.focus, combination.key(), combination.keyboardModifiers())
        self._activate()

    def type(self, text):
        for char in text:
            self._activate()
            if " " <= char <= "~":
                QTest.keyClicks(self.focus, char)
            else:
                QApplication.sendEvent(
                    self.focus, QKeyEvent(QEvent.Type.KeyPress, 0, Qt.KeyboardModifier.NoModifier, char)
                )

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.press("Ctrl+V")

    def click(self, widget, point=None):
        self._activate()
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=point or widget.rect().center())
        self._activate()

    def click_button(self, parent, text):
        (button,) = [
            each
            for each in parent.findChildren(QAbstractButton)
            if text in (each.text().replace("&", ""), each.accessibleName()) and each.isVisible()
        ]
        self.click(button)

    def click_cell(self, table, row, column=0):
        index = table.model().index(row, column)
        table.scrollTo(index)
        self.click(table.viewport(), table.visualRect(index).center())

    def choose(self, box, value):
        """Pick from a dropdown with the arrow keys."""
        box.setFocus()
        steps = box.values().index(value) - box.currentIndex()
        self.press(*["Down" if steps > 0 else "Up"] * abs(steps))

    def menu(self, command):
        """Choose a command that has no key."""
        action = self.window.commands[command][1]
        (menu,) = [each for each in action.associatedObjects() if isinstance(each, QMenu)]
        menu.popup(self.window.pos())
        menu.setActiveAction(action)  # Qt 6.8 ignores a click in a menu that the mouse has not moved over
        self.press("Return")

    def go_to(self, record):
        self.will(lambda dialog: (self.type(str(record)), self.press("Return")))
        self.press("Ctrl+G")
