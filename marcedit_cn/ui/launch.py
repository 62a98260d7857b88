"""Starting the application."""

import argparse
import gc
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QEvent, QLibraryInfo, QLocale, QObject, QTimer, QTranslator
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from marcedit_cn import i18n, log, system
from marcedit_cn.bundled import NAME, RESOURCES, VERSION
from marcedit_cn.document.settings import Settings
from marcedit_cn.i18n import _
from marcedit_cn.ui.state import thread_priority
from marcedit_cn.ui.state.preferences import Preferences
from marcedit_cn.ui.widgets import failures, prompts
from marcedit_cn.ui.window import edit_recovery
from marcedit_cn.ui.window.main_window import MainWindow


def use_language(application: QApplication, code: str) -> None:
    """Ours, and that of Qt's own buttons and dialogs."""
    i18n.set_language(code)
    for old in application.findChildren(QTranslator):
        application.removeTranslator(old)
    translator = QTranslator(application)
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if i18n.language() != "en" and translator.load(f"qtbase_{i18n.language()}", folder):
        application.installTranslator(translator)
    QLocale.setDefault(QLocale(i18n.language()))


def collect_on_this_thread(application: QApplication) -> None:
    """Left alone, Python's collector could destroy a Qt object from another thread, or stall the window."""
    gc.disable()
    timer = QTimer(application, interval=250)
    timer.timeout.connect(lambda: gc.collect(1) if gc.get_count()[0] > 2000 else None)
    timer.start()


class _Finder(QObject):
    """macOS hands over double-clicked files as events, not as arguments."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self._window.tabs.open(Path(event.file()))
        return False


@contextmanager
def _styled_afterwards() -> Iterator[None]:
    """Under a style sheet, Qt styles a widget again whenever it gets a new parent: a seventh of start-up."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    style_sheet = application.styleSheet()
    application.setStyleSheet("")
    try:
        yield
    finally:
        application.setStyleSheet(style_sheet)


def open_window(settings: Settings, paths: Sequence[Path]) -> MainWindow:
    preferences = Preferences(settings)

    def greet() -> None:
        from marcedit_cn.workflows.servers import passwords

        if faults := window.preferences.profile_faults:
            prompts.tell(
                window,
                _("A local profile cannot be used, so the bundled one stands in for it."),
                "\n\n".join(faults),
            )
        edit_recovery.offer_recovery(window.tabs)
        passwords.move_to_store(settings)

    with _styled_afterwards():
        window = MainWindow(preferences)
        for path in paths:
            try:
                window.tabs.open(path)
            except Exception as error:  # with no event loop yet, the hook could not show it
                failures.show_failure(error, window)
    window.show()
    window.activateWindow()
    QTimer.singleShot(0, window, greet)
    return window


def launch(argv: Sequence[str]) -> int:
    log.start()
    settings = Settings.load()
    language = i18n.language_argument(argv) or settings.language or QLocale.system().uiLanguages()[0][:2]
    i18n.set_language(language)
    parser = argparse.ArgumentParser(prog=NAME, description=_("Edit the call numbers in MARC files."))
    parser.add_argument("files", metavar="FILE", nargs="*", type=Path)
    parser.add_argument("--lang", choices=i18n.LANGUAGES, help=_("the language of messages"))
    parser.add_argument("--version", action="version", version=f"{NAME} {VERSION}")
    arguments = parser.parse_intermixed_args(argv)
    if not system.has_display():
        parser.exit(
            2, _("There is no display to open a window on. marcedit-cn-cli works without one.") + "\n"
        )
    application = QApplication([NAME])
    application.setApplicationName(NAME)
    application.setDesktopFileName(NAME)
    application.setWindowIcon(QIcon(str(RESOURCES / "icon.png")))
    use_language(application, language)
    failures.install_hooks()
    collect_on_this_thread(application)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # the journal keeps the edits
    sys.setswitchinterval(system.switch_interval())
    window = open_window(settings, arguments.files)
    if system.MACOS:
        application.installEventFilter(_Finder(window))
    thread_priority.watch_event_loop()
    gc.freeze()
    return application.exec()
