"""The open files, one to a tab: opening, saving and closing them."""

import gc
from collections.abc import Callable
from functools import partial
from os.path import realpath
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QTabBar, QTabWidget, QToolButton

from marcedit_cn.document.account import Account, outstanding_files
from marcedit_cn.document.atomic import backups_of
from marcedit_cn.document.convert import target_for
from marcedit_cn.document.document import ChangedOutsideError, Document, Progress
from marcedit_cn.errors import CancelledError, InputError, describe
from marcedit_cn.i18n import _
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.state.preferences import Preferences
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.widgets.progress import busy, run_with_progress
from marcedit_cn.ui.widgets.text import tooltip
from marcedit_cn.ui.window import missing_changes, unfinished_work
from marcedit_cn.ui.window.tab_names import tab_names
from marcedit_cn.workflows.pasting import scratch

T = TypeVar("T")


class FileTabs(QTabWidget):
    changed = Signal()  # anything that the window's title or menus show
    needs_changed = Signal()  # which commands can be given
    counted = Signal()  # the problems or the safe fixes of a file
    commanded = Signal(str)
    said = Signal(str)
    outdated = Signal()  # what was last said may no longer be so

    def __init__(self, preferences: Preferences) -> None:
        super().__init__(documentMode=True, movable=True, tabBarAutoHide=True)
        self.preferences = preferences
        self.tabBar().setAccessibleName(_("Open files"))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # a hidden tab bar would swallow Tab
        self.currentChanged.connect(self._changed)
        self.currentChanged.connect(self.outdated)
        self.currentChanged.connect(lambda: self.page.take_focus() if self.page else None)
        self._watch = QTimer(self, interval=1500)
        self._watch.timeout.connect(self._look_outside)
        self._watch.start()

    def pages(self) -> list[FilePage]:
        return [page for at in range(self.count()) if isinstance(page := self.widget(at), FilePage)]

    @property
    def page(self) -> FilePage | None:
        page = self.currentWidget()
        return page if isinstance(page, FilePage) else None

    def _changed(self) -> None:
        pages = self.pages()
        paths = tuple(page.file.document.path for page in pages)
        for at, (page, path, name) in enumerate(zip(pages, paths, tab_names(paths), strict=True)):
            if self.tabText(at) != (text := name + "*" * page.file.modified):
                self.setTabText(at, text)
            self.setTabToolTip(at, tooltip(str(path)))
        self.changed.emit()

    def _history_changed(self) -> None:
        if not (self.page and self.page.file.typing):
            self._changed()

    def _look_outside(self) -> None:
        if (page := self.page) and not busy():
            page.look_outside()
            page.file.follow_other_windows()
            if error := page.file.journal.failure:
                self.said.emit(
                    _("Edits cannot be kept for recovery, so save often. {cause}", cause=describe(error))
                )

    def next_file(self) -> None:
        self.setCurrentIndex((self.currentIndex() + 1) % self.count())

    def choose(self) -> None:
        for path in prompts.files_to_open(self, _("Open"), self.preferences.folder(), several=True):
            self.open(path)

    def open(self, path: Path) -> FilePage | None:
        """A file that is open already is brought to the front."""
        page = self._page_of(path)
        if not page and not path.exists() and path in outstanding_files():
            missing_changes.ask_about_gone_file(self, path)
        elif not page:
            if not (read := self._read(path, Account.resume)):
                return None
            page = self._add(read[0], self.count())
            self._bring_up(page)
            if self.window().isVisible():  # or else the offer of recovery, at the start, sees to it
                missing_changes.offer(page)
        else:
            self._bring_up(page)
        return page

    def open_successor(
        self, page: FilePage, path: Path, carry: Callable[[Account, Progress], T]
    ) -> tuple[FilePage, T] | None:
        """Open a file that takes the place of a tab's, beside it. `carry` works on it before it is shown."""
        page.file.end_typing()
        if not (read := self._read(path, carry)):
            return None
        new = self._add(read[0], self.indexOf(page) + 1)
        self._bring_up(new)
        new.file.go_to(page.file.index)
        missing_changes.tell_fault(new)
        return new, read[1]

    def _read(self, path: Path, prepare: Callable[[Account, Progress], T]) -> tuple[Account, T] | None:
        practice = self.preferences.practice

        def work(progress: Progress) -> tuple[Account, T]:
            account = Account(Document(path, practice))
            try:
                return account, prepare(account, progress)
            except BaseException:
                account.document.close()
                raise

        try:
            return run_with_progress(self, _("Reading the file…"), work)
        except (InputError, OSError) as error:
            prompts.tell(self, _("The file cannot be opened."), describe(error))
            return None

    def _bring_up(self, page: FilePage) -> None:
        self.setCurrentWidget(page)
        page.records.table.setFocus()
        self._remember(page)

    def _page_of(self, path: Path) -> FilePage | None:
        """Of several tabs of one file, the one that has it as it now is."""
        pages = [page for page in self.pages() if realpath(page.file.document.path) == realpath(path)]
        return min(pages, key=lambda page: page.file.document.changed_outside(), default=None)

    def _remember(self, page: FilePage) -> None:
        if page.file.is_users_own:
            self.preferences.remember(page.file.document.path)

    def _add(self, account: Account, at: int) -> FilePage:
        if self.page and self.page.isVisible():
            self.preferences.settings.layout |= self.page.arrangement()
        page = FilePage(OpenFile(account.document, self.preferences, account))
        page.commanded.connect(self.commanded)
        page.said.connect(self.said)
        page.navigator.counted.connect(self.counted)
        page.counts.counted.connect(self.counted)
        page.file.undo.indexChanged.connect(self.outdated)
        page.file.shown_in_full.connect(self._changed)
        for signal in (page.file.undo.cleanChanged, page.file.undo.indexChanged):
            signal.connect(self._history_changed)
        page.file.undo.indexChanged.connect(self.needs_changed)
        page.file.cursor_changed.connect(self.needs_changed)
        page.file.indexer.failed.connect(self._failed)
        self.insertTab(at, page, "")
        # Qt's own button is a red square in every theme.
        close = QToolButton(self.tabBar(), autoRaise=True)
        close.setText("×")
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        close.setAccessibleName(_("Close"))
        close.clicked.connect(lambda: self.close_page(page))
        self.tabBar().setTabButton(at, QTabBar.ButtonPosition.RightSide, close)
        self._changed()
        return page

    def _failed(self, cause: str) -> None:
        prompts.tell(self, cause)
        for page in self.pages():
            if page.file.document.snapshot.failed and not page.file.modified and not busy():
                self.remove(page)

    def save(self, page: FilePage) -> bool:
        return unfinished_work.may_save(page) and self._save(page)

    def save_as(self, page: FilePage) -> bool:
        return unfinished_work.may_save(page) and self._save_as(page)

    def _save(self, page: FilePage) -> bool:
        path = page.file.document.path
        return self._save_to(page, path) if page.file.is_users_own else self._save_as(page)

    def _save_as(self, page: FilePage) -> bool:
        document = page.file.document
        proposed = page.file.beside(document.path.suffix if page.file.is_users_own else ".mrc")
        kinds = prompts.marc_kinds(proposed.suffix) | {_("All files"): ()}
        path = prompts.file_to_write(self, _("Save As"), proposed, kinds)
        if not path:
            return False
        target = target_for(document.overlay.format, document.path, path, by_name=False)
        if target.in_place:
            former = document.path
            if saved := self._save_to(page, path):
                scratch.discard(former)
            return saved
        from marcedit_cn.ui.dialogs.export import write_records  # not needed at start-up

        whole = write_records(page, path, target)
        # After a loss the original stays open, since it alone has everything.
        if (
            whole is not None
            and self.open_successor(
                page, path, lambda new, progress: new.after_conversion(page.file.account, progress)
            )
            and whole
            and not page.file.unfinished
        ):
            self.remove(page)
        return whole is not None

    def _save_to(self, page: FilePage, path: Path, overwrite: bool = False) -> bool:
        file = page.file
        file.end_typing()
        file.follow_other_windows()
        backups = backups_of(path)
        work = partial(file.account.save, path, overwrite=overwrite)
        try:
            written = run_with_progress(self, _("Saving {file}…", file=path.name), work)
        except CancelledError:
            self.said.emit(
                _("The save was cancelled. The file on disk is unchanged, and your edits are still here.")
            )
            return False
        except ChangedOutsideError as error:
            return self._settle_conflict(page, path, str(error))
        except (InputError, OSError) as error:
            more = (
                describe(error) + "\n\n" + _("The file on disk is unchanged, and your edits are still here.")
            )
            choice = prompts.ask(self, _("The file could not be saved."), [_("Save As…"), _("Cancel")], more)
            return choice == 0 and self._save_as(page)
        file.mark_saved()
        page.look_outside()
        self._remember(page)
        self._changed()
        said = _("Saved {file}", file=path) if written else _("There are no changes to save.")
        if made := [each for each in backups_of(path) if each not in backups]:
            said += " – " + _("What it held before is kept as {file}.", file=made[-1][0].name)
        self.said.emit(said)
        missing_changes.tell_fault(page)
        page.reminder.remind()
        return True

    def _settle_conflict(self, page: FilePage, path: Path, cause: str) -> bool:
        choices = [_("Reload and keep my edits"), _("Save As…"), _("Overwrite"), _("Cancel")]
        more = _("Overwriting would replace its changes. Nothing has been saved yet.")
        match prompts.ask(self, cause, choices, more):
            case 0:
                self.commanded.emit("reload")
            case 1:
                return self._save_as(page)
            case 2:
                return self._save_to(page, path, overwrite=True)
        return False

    def close_page(self, page: FilePage) -> bool:
        if not self._may_close(page):
            return False
        if page in self.pages():
            self.remove(page)
        return True

    def close_all(self) -> bool:
        """No tab closes until every question has been answered."""
        if not all(map(self._may_close, self.pages())):
            return False
        for page in sorted(self.pages(), key=lambda each: each is self.page):
            self.remove(page)
        return True

    def _may_close(self, page: FilePage) -> bool:
        """What is saved is no longer safe once another program has removed or replaced the file."""
        page.editor.move_on()  # neither a tab's button nor the window's takes the focus from a blank
        if scratch.is_scratch(page.file.document.path):
            return True
        if not unfinished_work.may_close(page, partial(self.setCurrentWidget, page)):
            return False
        document, more = page.file.document, ""
        name = document.path.name
        question = _("Save the changes to {file}?", file=name)
        if document.changed_outside():
            if not document.path.exists():
                question = _("{file} has been moved or deleted.", file=name)
                more = _("This may be the only copy. Save it before closing?")
            elif document.edited():
                more = _("Another program has changed the file, which may no longer have your edits.")
        if not more and not page.file.modified:
            return True
        self.setCurrentWidget(page)
        choice = prompts.ask(self, question, [_("Save"), _("Discard"), _("Cancel")], more)
        return self._save(page) if choice == 0 else choice == 1

    def remove(self, page: FilePage) -> None:
        if page is self.page and page.isVisible():
            self.preferences.settings.layout |= page.arrangement()
        page.editor.close_editors()
        self.removeTab(self.indexOf(page))
        page.hide()
        page.file.close()
        if not self._page_of(page.file.document.path):
            scratch.discard(page.file.document.path)
        page.deleteLater()
        self._changed()
        QTimer.singleShot(500, self, gc.collect)
