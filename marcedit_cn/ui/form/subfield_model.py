"""The model of one field's subfields. It proposes changes, and shows the field that it is then given."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field, Subfield
from marcedit_cn.marc.notation import split_subfields, storable
from marcedit_cn.profiles.profile import FieldDefinition, SubfieldDefinition
from marcedit_cn.rules.registry import SEVERITY_NAMES, Finding
from marcedit_cn.ui.widgets.marks import MARKED_ROLE, Index, Mark, Marked
from marcedit_cn.ui.widgets.tables import DESCRIPTION, DISPLAY, EDIT, ROOT, SPOKEN, TOOLTIP, HeadedModel
from marcedit_cn.ui.widgets.text import tooltip, visible

CODE, VALUE = range(2)


def in_words(finding: Finding) -> str:
    return _("{name}: {parts}", name=_(SEVERITY_NAMES[finding.severity]), parts=finding.message)


class SubfieldModel(HeadedModel):
    typed = Signal(object, int)  # the field as it would be, and the subfield
    restructured = Signal(object, int, str)  # the same, and the name of the undo step

    def __init__(self) -> None:
        super().__init__([_("Subfield"), _("Value")])
        self.field = Field("")
        self._pairs: list[Subfield] = []
        self.definition: FieldDefinition | None = None
        self._findings: Sequence[Finding] = ()
        self.delimiter, self._locked = "$", False

    @property
    def offset(self) -> int:
        """Text before the first delimiter has a row of its own, above the subfields."""
        return int(bool(self.field.text))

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
            if (definition, delimiter, locked) == (self.definition, self.delimiter, self._locked)
            else []
        )
        self._refill(self._pairs, [Subfield("", field.text)] * bool(field.text) + list(field.subfields))
        self.field, self.definition, self._findings = field, definition, findings
        self.delimiter, self._locked = delimiter, locked
        # Cell by cell, or the view would not update an open editor.
        for row, state in enumerate(self._row_states()):
            if before[row : row + 1] == [state]:
                continue
            self.dataChanged.emit(self.index(row, CODE), self.index(row, CODE))
            self.dataChanged.emit(self.index(row, VALUE), self.index(row, VALUE))

    def _row_states(self) -> list[object]:
        return [(pair, self.findings_at(row)) for row, pair in enumerate(self._pairs)]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._pairs)

    def pair(self, row: int) -> Subfield:
        return self._pairs[row]

    def subfield_definition(self, code: str) -> SubfieldDefinition | None:
        return self.definition.subfields.get(code) if self.definition else None

    def is_supplied(self, code: str) -> bool:
        subfield = self.subfield_definition(code)
        return bool(subfield and subfield.system_supplied)

    def code_text(self, code: str) -> str:
        if not code:
            return _("No subfield code")
        subfield = self.subfield_definition(code)
        return f"{self.delimiter}{visible(code)}  {_(subfield.label) if subfield else _('Not defined')}"

    def code_choices(self, row: int) -> list[tuple[str, str]]:
        """The codes that may be given, with their repeatability; and the row's own, whatever it is."""
        own, choices = self.pair(row).code, []
        for code, subfield in self.definition.subfields.items() if self.definition else ():
            if code == own or not (subfield.system_supplied or subfield.deprecated):
                repeats = _("repeatable") if subfield.repeatable else _("not repeatable")
                choices.append((code, f"{self.code_text(code)} ({repeats})"))
        return choices if self.subfield_definition(own) else [(own, self.code_text(own)), *choices]

    def findings_at(self, row: int) -> list[Finding]:
        return [each for each in self._findings if each.subfield == row - self.offset]

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        fixed = (
            self._locked
            or self.is_supplied(self.pair(index.row()).code)
            or (index.row() < self.offset and index.column() == VALUE)
        )
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags if fixed else flags | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if not index.isValid():
            return None
        row, column = index.row(), index.column()
        code, value = self.pair(row)
        if role in (DISPLAY, EDIT):
            return value if column == VALUE else code if role == EDIT else self.code_text(code)
        if role == MARKED_ROLE and column == VALUE:
            return Marked(
                value,
                (Mark(*(each.span or (0, len(value))), each.severity) for each in self.findings_at(row)),
            )
        if role == SPOKEN:
            return f"{self.field.tag} {self.code_text(code)}" + (f", {value}" if column == VALUE else "")
        if role in (TOOLTIP, DESCRIPTION):
            notes = list(map(in_words, self.findings_at(row)))
            notes += [_("Supplied by the system. It is kept, and cannot be edited.")] * self.is_supplied(code)
            if role == DESCRIPTION:
                return " ".join(notes)
            return tooltip("\n".join(notes) or self.data(index))
        return None

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        if (
            role != EDIT
            or not self.flags(index) & Qt.ItemFlag.ItemIsEditable
            or value == self.data(index, EDIT)
        ):
            return False
        at = index.row() - self.offset
        if index.column() == VALUE:
            self.typed.emit(self.field.with_value(at, value), at)
        elif self.is_supplied(value):
            return False
        elif at < 0:
            self.restructured.emit(
                self.field._replace(text="").spliced(0, 0, (value, self.field.text)), 0, _("change of code")
            )
        else:
            self.restructured.emit(self.field.with_code(at, value), at, _("change of code"))
        return True

    def _may_change(self, row: int) -> bool:
        return 0 <= row < self.rowCount() and bool(
            self.flags(self.index(row, CODE)) & Qt.ItemFlag.ItemIsEditable
        )

    def _likeliest_code(self, at: int) -> str:
        """For a new subfield: the next letter that the field does not have yet."""
        assert self.definition
        present = {code for code, _value in self.field.subfields}
        usable = [
            code
            for code, each in self.definition.subfields.items()
            if not (each.system_supplied or each.deprecated)
        ]
        previous = self.field.subfields[at - 1].code if at else ""
        later = usable[usable.index(previous) + 1 :] if previous in usable else []
        wanted = [code for code in usable if self.definition.subfields[code].required]
        return next((code for code in (*wanted, *later, *usable) if code not in present), "a")

    def add_after(self, row: int) -> int:
        """Gives the new row."""
        at = max(row - self.offset + 1, 0)
        self.restructured.emit(
            self.field.spliced(at, at, (self._likeliest_code(at), "")), at, _("new subfield")
        )
        return at + self.offset

    def split(self, row: int, head: str, tail: str, code: str = "") -> int:
        """Start a subfield between the halves of a value, less the spaces there. Gives the new row."""
        at, own = row - self.offset, self.pair(row).code
        if not self._may_change(row) or not (tail or code):
            return self.add_after(row)
        head, tail = head.rstrip(" "), tail.lstrip(" ")
        waiting = self.field.subfields[at + 1 : at + 2] == ((code, ""),)
        # A code typed at the very start is the subfield's own.
        pairs = [(own, head)] * bool(head or waiting or not code) + [
            (code or self._likeliest_code(at + 1), tail)
        ]
        self.restructured.emit(
            self.field.spliced(at, at + 1 + waiting, *pairs), at + len(pairs) - 1, _("new subfield")
        )
        return row + len(pairs) - 1

    def duplicate(self, row: int) -> None:
        if self._may_change(row) and (at := row - self.offset) >= 0:
            self.restructured.emit(self.field.spliced(at, at, self.pair(row)), at + 1, _("new subfield"))

    def delete(self, row: int) -> None:
        if self._may_change(row):
            at = row - self.offset
            field = self.field._replace(text="") if at < 0 else self.field.spliced(at, at + 1)
            self.restructured.emit(field, max(min(at, len(field.subfields) - 1), 0), _("deletion"))

    def move(self, row: int, step: int) -> None:
        at = row - self.offset
        first = min(at, at + step)
        if self._may_change(row) and 0 <= first < len(self.field.subfields) - 1:
            swapped = self.field.spliced(first, first + 2, *reversed(self.field.subfields[first : first + 2]))
            self.restructured.emit(swapped, at + step, _("move"))

    def paste(self, row: int, before: str, text: str, after: str) -> bool:
        """Split text into subfields, between the kept ends of a value. False if it has no delimiters."""
        lead, subfields = split_subfields(text)
        at = row - self.offset
        if not subfields or at < 0 or not self._may_change(row):
            return False
        head = before + storable(lead).rstrip(" ").replace("{dollar}", "$")
        pairs = [(self.pair(row).code, head)] * bool(head) + [
            pair for pair in subfields if not self.is_supplied(pair.code)
        ]
        pairs = pairs or [(self.pair(row).code, "")]
        pairs[-1] = (pairs[-1][0], pairs[-1][1] + after)
        self.restructured.emit(self.field.spliced(at, at + 1, *pairs), at + len(pairs) - 1, _("paste"))
        return True
