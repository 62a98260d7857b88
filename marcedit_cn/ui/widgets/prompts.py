"""Message boxes and file choosers."""

from collections.abc import Sequence
from os.path import isdir, lexists
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QMessageBox, QWidget

from marcedit_cn.bundled import NAME
from marcedit_cn.i18n import _
from marcedit_cn.marc import archives
from marcedit_cn.marc.stream import FORMATS, OPENED_EXTENSIONS

_MOST_DETAIL = 100_000


def run_dialog(dialog: QDialog) -> bool:
    """Show a dialog once. It can still be read until the event loop next runs."""
    parent = dialog.parentWidget()
    # A bare X server, as on some thin clients, has no window manager to move the focus.
    QTimer.singleShot(0, dialog, dialog.activateWindow)
    try:
        return dialog.exec() == QDialog.DialogCode.Accepted
    finally:
        if parent:
            parent.activateWindow()
        dialog.deleteLater()


def ask(
    parent: QWidget | None,
    text: str,
    choices: Sequence[str],
    more: str = "",
    listing: str = "",
    grave: bool = True,
    default: int = 0,
) -> int:
    """Return the index of the choice made. Escape gives the last."""
    box = QMessageBox(parent)
    box.setWindowTitle(NAME)
    box.setIcon(QMessageBox.Icon.Warning if grave else QMessageBox.Icon.Information)
    box.setTextFormat(Qt.TextFormat.PlainText)
    lines = listing.splitlines()
    opening = "\n".join([line[:200] for line in lines[:6]] + ["…"] * (len(lines) > 6))
    box.setText("\n\n".join(filter(None, (text, opening, more))))
    if len(lines) > 6:
        box.setDetailedText(listing[:_MOST_DETAIL])
    roles = [QMessageBox.ButtonRole.AcceptRole] * (len(choices) - 1) + [QMessageBox.ButtonRole.RejectRole]
    buttons = [box.addButton(choice, role) for choice, role in zip(choices, roles, strict=True)]
    for row in box.findChildren(QDialogButtonBox):
        row.setContentsMargins(2, 2, 2, 2)  # room for the focus ring
    box.setDefaultButton(buttons[default])
    box.setEscapeButton(buttons[-1])
    run_dialog(box)
    return next((at for at, each in enumerate(buttons) if each is box.clickedButton()), len(choices) - 1)


def tell(parent: QWidget | None, text: str, more: str = "", listing: str = "", grave: bool = True) -> None:
    ask(parent, text, [_("OK")], more, listing, grave)


def _chooser(parent: QWidget, title: str, folder: Path) -> QFileDialog:
    dialog = QFileDialog(parent, title)
    # The constructor would take a folder that has gone for a file, and put it in the name box.
    dialog.setDirectory(str(next((each for each in (folder, *folder.parents) if isdir(each)), Path.home())))
    # Qt's own French lacks these two.
    dialog.setLabelText(QFileDialog.DialogLabel.LookIn, _("Look in:"))
    dialog.setLabelText(QFileDialog.DialogLabel.FileType, _("Files of type:"))
    return dialog


def files_to_open(
    parent: QWidget, title: str, folder: Path, kinds: Sequence[str] = (), several: bool = False
) -> list[Path]:
    patterns = " ".join(f"*{extension}" for extension in OPENED_EXTENSIONS)
    dialog = _chooser(parent, title, folder)
    dialog.setNameFilters([*(kinds or [_("MARC files") + f" ({patterns})"]), _("All files") + " (*)"])
    dialog.setOption(QFileDialog.Option.HideNameFilterDetails)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles if several else QFileDialog.FileMode.ExistingFile)
    return [Path(name) for name in dialog.selectedFiles()] if run_dialog(dialog) else []


def file_to_write(
    parent: QWidget, title: str, proposed: Path, kinds: dict[str, Sequence[str]]
) -> Path | None:
    """`kinds` gives each type's extensions. A type with none takes any name as it is typed."""
    filters = {
        f"{name} ({' '.join('*' + each for each in known[:3]) or '*'})": known
        for name, known in kinds.items()
    }
    chosen = next(
        (text for text, known in filters.items() if proposed.suffix.lower() in known or not known),
        next(iter(filters)),
    )
    while True:
        dialog = _chooser(parent, title, proposed.parent)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilters(list(filters))
        dialog.selectNameFilter(chosen)

        def suggest(text: str, dialog: QFileDialog = dialog) -> None:
            dialog.setDefaultSuffix(next(iter(filters[text]), ""))

        suggest(chosen)
        dialog.filterSelected.connect(suggest)
        dialog.selectFile(proposed.name)
        if not run_dialog(dialog):
            return None
        typed = Path(dialog.selectedFiles()[0])
        chosen = dialog.selectedNameFilter() if dialog.selectedNameFilter() in filters else chosen
        proposed = _of_type(typed, filters[chosen], [each for known in kinds.values() for each in known])
        # The chooser has asked about replacing the name as typed, but not about this one.
        question = _("{file} already exists. Replace it?", file=proposed.name)
        if (
            proposed == typed
            or not lexists(proposed)
            or not ask(parent, question, [_("Replace"), _("Cancel")], default=1)
        ):
            return proposed


def _of_type(path: Path, chosen: Sequence[str], offered: Sequence[str]) -> Path:
    """Qt takes whatever follows a dot for an extension. Only a known one outweighs the type chosen."""
    inner = archives.inner_path(path) if set(offered) & set(OPENED_EXTENSIONS) else path
    if not chosen or path.suffix.lower() in chosen or inner.suffix.lower() in offered:
        return path
    return path.with_name(inner.name.rstrip(".") + chosen[0] + (path.suffix if inner != path else ""))


def marc_kinds(own_suffix: str = "") -> dict[str, Sequence[str]]:
    """A packed file, or a library system's export, can also be saved as what it is."""
    kinds: dict[str, Sequence[str]] = {_(known.name): known.extensions for known in FORMATS}
    suffix = own_suffix.lower()
    if suffix in OPENED_EXTENSIONS and not any(suffix in known for known in kinds.values()):
        kinds[_("As it was opened")] = (suffix,)
    return kinds
