"""The editor of a subfield's value."""

from collections.abc import Callable

from PySide6.QtCore import QPersistentModelIndex, Qt
from PySide6.QtWidgets import QApplication, QCompleter, QWidget

from marcedit_cn.bundled import code_table
from marcedit_cn.i18n import _
from marcedit_cn.marc.field_line import DOLLAR
from marcedit_cn.marc.notation import storable
from marcedit_cn.profiles.profile import SubfieldDefinition
from marcedit_cn.ui.form.marked_edit import MarkedEdit
from marcedit_cn.ui.form.subfield_model import CODE, SubfieldModel
from marcedit_cn.ui.widgets.tables import SPOKEN


class CodeCompleter(QCompleter):
    """Completes a code from its list, and shows what each stands for."""

    def __init__(self, codes: dict[str, str], parent: QWidget) -> None:
        super().__init__([f"{code} – {label}" for code, label in codes.items()], parent)
        self.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)

        self._after_slash = "/" in next(iter(codes))

    def splitPath(self, path: str) -> list[str]:
        """An edition alone is complete, so a language is offered only after its slash."""
        return ["/"] if self._after_slash and "/" not in path else [path]

    def pathFromIndex(self, index: object) -> str:
        return super().pathFromIndex(index).partition(" – ")[0]  # type: ignore[arg-type]


def completions(subfield: SubfieldDefinition | None) -> dict[str, str]:
    if not subfield:
        return {}
    if subfield.syntax == "dewey-edition":
        languages = code_table("languages").items()
        return {f"{edition}/{code}": row[-1] for edition in (23, 22, 15, 14) for code, row in languages}
    if isinstance(subfield.codes, str):
        return {code: row[-1] for code, row in code_table(subfield.codes).items()}
    return {code: _(meaning.label) for code, meaning in subfield.codes.items()}


class CellEditor(MarkedEdit):
    def __init__(
        self, parent: QWidget, model: SubfieldModel, cell: QPersistentModelIndex, go_on: Callable[[int], None]
    ) -> None:
        """`go_on` is given the row of a subfield that typing has started, by when this editor is closed."""
        super().__init__(parent)
        self._go_on = go_on
        self._model, self._cell, self.delimiter = model, cell, model.delimiter
        code, value = model.pair(cell.row())
        self.setStyleSheet("border: none; padding: 0")
        self.setProperty("marks_focus", True)
        self.setText(value)
        self.keep_typing()
        self.setAccessibleName(model.index(cell.row(), CODE).data(SPOKEN))
        if codes := completions(model.subfield_definition(code)):
            self.setCompleter(CodeCompleter(codes, self))
        self.textChanged.connect(self._store)

    def _store(self) -> None:
        self._model.setData(self._cell, self.stored_text())

    def entered(self, text: str) -> None:
        before, after = self.around()
        if before.endswith(DOLLAR):
            self._retype(before.removesuffix(DOLLAR) + "$", after)
        else:
            super().entered(text)

    def _retype(self, before: str, after: str) -> None:
        self.put(before + after, len(before))
        self._store()

    def start_subfield(self, before: str, code: str, after: str) -> None:
        if not self._model.is_supplied(code):
            # The run of typing ends without the delimiter, so that undo never brings that back as data.
            self._retype(before if after else before.rstrip(" "), after)
            self._go_on(self._model.split(self._cell.row(), before, after, code))

    def paste(self) -> None:
        pasted, (before, after) = QApplication.clipboard().text(), self.around(selection=True)
        if not self._model.paste(self._cell.row(), before, pasted, after):
            self.insert(storable(pasted).replace(DOLLAR, "$"))
