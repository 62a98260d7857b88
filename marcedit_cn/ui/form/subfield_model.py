"""The model of one field's subfields. It proposes changes, and shows the field that it is then given."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.profiles.profile import FieldDefinition
from marcedit_cn.rules.registry import SEVERITY_NAMES, Finding
from marcedit_cn.ui.form.form_rows import Row, place_for, rows_of
from marcedit_cn.ui.form.subfield_codes import SubfieldCodes
from marcedit_cn.ui.widgets.marks import MARKED_ROLE, Index, Mark, Marked
from marcedit_cn.ui.widgets.tables import DESCRIPTION, DISPLAY, EDIT, ROOT, SPOKEN, TOOLTIP, HeadedModel
from marcedit_cn.ui.widgets.text import tooltip, visible

CODE, VALUE = range(2)
SIGN_ROLE, NAME_ROLE = MARKED_ROLE + 1, MARKED_ROLE + 2  # a code's $a, and what that stands for
MEANING_ROLE = MARKED_ROLE + 3  # of a value that is a code


def in_words(finding: Finding) -> str:
    return _("{name}: {parts}", name=_(SEVERITY_NAMES[finding.severity]), parts=finding.message)


class SubfieldModel(HeadedModel):
    restructured = Signal(object, int, str)  # the field as it would be, a subfield, and the undo step's name

    def __init__(self) -> None:
        super().__init__([_("Subfield"), _("Value")])
        self.field = Field("")
        self.rows: list[Row] = []
        self.codes = SubfieldCodes(None)
        self._findings: dict[int, list[Finding]] = {}  # by subfield
        self.delimiter, self._locked = "$", False

    def show(
        self,
        field: Field,
        definition: FieldDefinition,
        findings: Sequence[Finding],
        delimiter: str,
        locked: bool,
    ) -> None:
        before = (
            self._row_states()
            if (definition, delimiter, locked) == (self.codes.definition, self.delimiter, self._locked)
            else []
        )
        self._refill(self.rows, rows_of(field, None if locked else definition))
        self.field, self.codes, self._findings = field, SubfieldCodes(definition), {}
        for finding in findings:
            if finding.subfield is not None:
                self._findings.setdefault(finding.subfield, []).append(finding)
        self.delimiter, self._locked = delimiter, locked
        for row, state in enumerate(self._row_states()):
            for column in (CODE, VALUE):
                if row >= len(before) or before[row][column] != state[column]:
                    self.dataChanged.emit(self.index(row, column), self.index(row, column))

    def _row_states(self) -> list[tuple[object, object]]:
        """What each cell is drawn from, so that a keystroke repaints only its own."""
        return [(each.code, (each.value, self.findings_at(row))) for row, each in enumerate(self.rows)]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def subfields_before(self, row: int) -> int:
        return sum(each.subfield not in (None, -1) for each in self.rows[:row])

    def with_row(self, row: int) -> tuple[Field, int]:
        """The field, and a row's subfield in it. One that it lacks is added, empty."""
        if (at := self.rows[row].subfield) is not None:
            return self.field, at
        at = self.subfields_before(row)
        return self.field.spliced(at, at, (self.rows[row].code, "")), at

    def _sign(self, code: str) -> str:
        return self.delimiter + visible(code) if code else ""

    def code_name(self, code: str) -> str:
        if not code:
            return _("No subfield code")
        return _(self.codes.defined[code].label) if code in self.codes.defined else _("Not defined")

    def code_text(self, code: str) -> str:
        return f"{self._sign(code)}  {self.code_name(code)}".strip()

    def code_choices(self, row: int) -> list[tuple[str, str]]:
        """The codes that may be given, with their repeatability; and the row's own, whatever it is."""
        own, usable, choices = self.rows[row].code, self.codes.usable, []
        for code, subfield in self.codes.defined.items():
            if code == own or code in usable:
                repeats = _("repeatable") if subfield.repeatable else _("not repeatable")
                choices.append((code, f"{self.code_text(code)} ({repeats})"))
        return choices if own in self.codes.defined else [(own, self.code_text(own)), *choices]

    def findings_at(self, row: int) -> list[Finding]:
        at = self.rows[row].subfield
        return [] if at is None else self._findings.get(at, [])

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        fixed = (
            self._locked
            or self.codes.is_supplied(self.rows[index.row()].code)
            or (self.rows[index.row()].subfield == -1 and index.column() == VALUE)
        )
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags if fixed else flags | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if not index.isValid():
            return None
        row, column = index.row(), index.column()
        code, value, _at = self.rows[row]
        meaning = self.codes.meaning(code, value)
        if role in (DISPLAY, EDIT):
            return value if column == VALUE else code if role == EDIT else self.code_text(code)
        if role in (SIGN_ROLE, NAME_ROLE):
            return self._sign(code) if role == SIGN_ROLE else self.code_name(code)
        if role == MEANING_ROLE:
            return meaning
        if role == MARKED_ROLE and column == VALUE:
            return Marked(
                value,
                (Mark(*(each.span or (0, len(value))), each.severity) for each in self.findings_at(row)),
            )
        if role == SPOKEN:
            words = filter(None, (value, meaning) if column == VALUE else ())
            return ", ".join((f"{self.field.tag} {self.code_text(code)}", *words))
        if role in (TOOLTIP, DESCRIPTION):
            notes = list(map(in_words, self.findings_at(row)))
            notes += [
                _("Supplied by the system. It is kept, and cannot be edited.")
            ] * self.codes.is_supplied(code)
            if role == DESCRIPTION:
                return " ".join(notes)
            return tooltip("\n".join(notes) or self.data(index))
        return None

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        """For a code. A value is typed in the editor."""
        if (
            role != EDIT
            or index.column() != CODE
            or not self.flags(index) & Qt.ItemFlag.ItemIsEditable
            or value == self.data(index, EDIT)
        ):
            return False
        field, at = self.with_row(index.row())
        if self.codes.is_supplied(value):
            return False
        if at < 0:
            self.restructured.emit(
                self.field._replace(text="").spliced(0, 0, (value, self.field.text)), 0, _("change of code")
            )
        else:
            self.restructured.emit(field.with_code(at, value), at, _("change of code"))
        return True

    def addable(self) -> list[str]:
        """The codes that have no row, or may have another."""
        shown = {each.code for each in self.rows}
        return [code for code in self.codes.usable if code not in shown or self.codes.repeats(code)]

    def add(self, code: str) -> None:
        assert self.codes.definition
        at = place_for(code, [each.code for each in self.field.subfields], self.field, self.codes.definition)
        self.restructured.emit(self.field.spliced(at, at, (code, "")), at, _("new subfield"))

    def _changeable(self, row: int) -> int | None:
        """A row's subfield, if it has one that may be changed."""
        is_editable = self.flags(self.index(row, CODE)) & Qt.ItemFlag.ItemIsEditable
        return self.rows[row].subfield if is_editable else None

    def duplicate(self, row: int) -> None:
        if (at := self._changeable(row)) is not None and at >= 0:
            self.restructured.emit(
                self.field.spliced(at, at, self.field.subfields[at]), at + 1, _("new subfield")
            )

    def delete(self, row: int) -> None:
        if (at := self._changeable(row)) is not None:
            field = self.field._replace(text="") if at < 0 else self.field.spliced(at, at + 1)
            self.restructured.emit(field, max(min(at, len(field.subfields) - 1), 0), _("deletion"))

    def move(self, row: int, step: int) -> None:
        at = self._changeable(row)
        if at is not None and 0 <= (first := min(at, at + step)) < len(self.field.subfields) - 1:
            swapped = self.field.spliced(first, first + 2, *reversed(self.field.subfields[first : first + 2]))
            self.restructured.emit(swapped, at + step, _("move"))
