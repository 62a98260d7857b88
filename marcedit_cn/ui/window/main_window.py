"""The main window. It wires the menus to the open files, and does no work itself."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow, QMenu, QStackedWidget, QWidget

from marcedit_cn.bundled import NAME
from marcedit_cn.i18n import _
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.state.cursor import FocusDepth
from marcedit_cn.ui.state.preferences import Preferences
from marcedit_cn.ui.widgets import progress
from marcedit_cn.ui.widgets.clicks import SingleClicks
from marcedit_cn.ui.widgets.controls import announce
from marcedit_cn.ui.widgets.failures import guarded
from marcedit_cn.ui.widgets.focus_ring import ring
from marcedit_cn.ui.widgets.keys import Command, Need, keys_for
from marcedit_cn.ui.widgets.prompts import run_dialog
from marcedit_cn.ui.widgets.text import menu_text, visible
from marcedit_cn.ui.window import menus
from marcedit_cn.ui.window.file_tabs import FileTabs
from marcedit_cn.ui.window.key_priority import KeyPriority
from marcedit_cn.ui.window.start_page import StartPage
from marcedit_cn.ui.window.toolbar import Toolbar

_ROLES = {
    "quit": QAction.MenuRole.QuitRole,
    "about": QAction.MenuRole.AboutRole,
    "preferences": QAction.MenuRole.PreferencesRole,
}


def _needs_met(page: FilePage | None) -> set[Need]:
    if not page:
        return {"nothing"}
    file = page.file
    writable, has_field = not file.record.locked, bool(page.editor.positions)
    met: dict[Need, bool] = {"nothing": True, "file": True, "writable": writable, "field": has_field}
    met |= {
        "writable field": writable and has_field,
        "edited": file.document.is_edited(file.index),
        "dismissed": bool(file.dismissed()),
    }
    met |= {
        "in record": writable and file.depth >= FocusDepth.RECORD,
        "in field": writable and has_field and file.depth >= FocusDepth.FIELD,
        "in subfield": writable and has_field and file.depth >= FocusDepth.SUBFIELD,
    }
    met |= {"undo": file.undo.canUndo(), "redo": file.undo.canRedo()}
    return {need for need, is_met in met.items() if is_met}


class MainWindow(QMainWindow):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.preferences: Preferences = preferences
        self.tabs: FileTabs = FileTabs(preferences)
        self.start, self._pages = StartPage(preferences), QStackedWidget()
        self.commands: dict[str, tuple[Command, QAction]] = {}
        self._key_priority = KeyPriority(self)
        self._met: set[Need] = set()
        self._pages.addWidget(self.start)
        self._pages.addWidget(self.tabs)
        self.setCentralWidget(self._pages)
        self.statusBar()
        self._build_menus()
        self.toolbar = Toolbar(self.commands, preferences)
        self.addToolBar(self.toolbar)
        self.tabs.changed.connect(self._refresh)
        self.tabs.needs_changed.connect(self._enable_commands)
        self.tabs.said.connect(self.say)
        self.tabs.outdated.connect(self.statusBar().clearMessage)
        self.tabs.counted.connect(lambda: self.toolbar.show_page(self.tabs.page))
        self.tabs.commanded.connect(self.run)
        preferences.keys_changed.connect(self._bind_keys)
        self.start.commanded.connect(self.run)
        self.start.path_chosen.connect(self.tabs.open)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        SingleClicks(application, self)
        application.focusChanged.connect(self._focus_moved)
        application.styleHints().colorSchemeChanged.connect(preferences.apply_look)
        geometry = QByteArray.fromBase64(
            preferences.settings.layout.get("window", "").encode("ascii", "ignore")
        )
        if not self.restoreGeometry(geometry):
            room = self.screen().availableSize()
            self.resize(room.boundedTo(QSize(1440, 900)))
            if self.size().width() == room.width() or self.size().height() == room.height():
                self.setWindowState(Qt.WindowState.WindowMaximized)  # or the frame would not fit
        self._refresh()

    def _build_menus(self) -> None:
        for name, items in menus.MENUS.items():
            menu = self.menuBar().addMenu(_(name))
            for item in items:
                if isinstance(item, Command):
                    self._add_action(menu, item)
                elif isinstance(item, tuple):
                    submenu = menu.addMenu(_(item[0]))
                    for command in item[1]:
                        self._add_action(submenu, command)
                elif item == menus.RECENT:
                    self.recent_menu = menu.addMenu(_("Open &Recent"))
                    self.recent_menu.aboutToShow.connect(self._list_recent)
                else:
                    menu.addSeparator()
        self._bind_keys()

    def _add_action(self, menu: QMenu, command: Command) -> None:
        action = QAction(_(command.text), self)
        action.setObjectName(command.id)
        action.setMenuRole(_ROLES.get(command.id, QAction.MenuRole.NoRole))
        action.triggered.connect(lambda: self.run(command.id))
        menu.addAction(action)
        self.addAction(action)
        self.commands[command.id] = (command, action)

    def _bind_keys(self) -> None:
        for command, action in self.commands.values():
            action.setShortcuts(keys_for(command, self.preferences.settings.keys))

    def _list_recent(self) -> None:
        self.recent_menu.clear()
        for name in self.preferences.settings.recent:
            self.recent_menu.addAction(menu_text(name), partial(self.tabs.open, Path(name)))
        if self.recent_menu.isEmpty():
            self.recent_menu.addAction(_("No recent files")).setEnabled(False)

    def run(self, command_id: str) -> None:
        command, action = self.commands[command_id]
        if page := self.tabs.page:
            page.note_focus()  # no signal tells of it while another window is active
            page.file.catch_up()
        if action.isEnabled() and not progress.busy():
            with guarded(self):
                if isinstance(opened := command.run(self.tabs), QDialog):
                    run_dialog(opened)

    def say(self, message: str) -> None:
        self.statusBar().showMessage(visible(message)[:400], 10_000)
        announce(self, message)

    def _refresh(self) -> None:
        page = self.tabs.page
        shown = self.tabs if page else self.start
        if self._pages.currentWidget() is not shown:
            self._pages.setCurrentWidget(shown)
            (page.records.table if page else self.start.open).setFocus()
        title = (
            f"{page.file.document.path.name.replace('[*]', '[*][*]')}[*] – {NAME}" if page else f"{NAME}[*]"
        )
        self.setWindowTitle(title)
        self.toolbar.show_page(page)
        self.setWindowModified(bool(page and page.file.modified))
        self._enable_commands()

    def _enable_commands(self) -> None:
        page = self.tabs.page
        if (met := _needs_met(page)) != self._met:
            self._met = met
            for command, action in self.commands.values():
                action.setEnabled(command.needs in met)
        for name, step in (
            ("undo", page and page.file.undo.undoText()),
            ("redo", page and page.file.undo.redoText()),
        ):
            command, action = self.commands[name]
            action.setText(
                _("{name}: {parts}", name=_(command.text), parts=step) if step else _(command.text)
            )

    def _focus_moved(self, old: QWidget | None, new: QWidget | None) -> None:
        ring(new)
        self._key_priority.watch(new)
        if page := self.tabs.page:
            page.focus_moved()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        for path in [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]:
            self.tabs.open(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()
        with guarded(self):
            if not progress.busy() and self.tabs.close_all():
                self.preferences.settings.layout["window"] = bytes(
                    self.saveGeometry().toBase64().data()
                ).decode()
                self.preferences.settings.save()
                event.accept()
