"""The model of a record's item fields, a row to each. It reads rows on demand."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import Qt

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.profiles.profile import FieldDefinition, Profile
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.subfield_model import in_words
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.marks import MARKED_ROLE, Index, Mark, Marked
from marcedit_cn.ui.widgets.tables import DESCRIPTION, DISPLAY, EDIT, ICON, ROOT, SPOKEN, TOOLTIP, HeadedModel
from marcedit_cn.ui.widgets.text import tooltip, visible
from marcedit_cn.workflows.record_list.status import status_of


class Column(NamedTuple):
    heading: str
    code: Callable[[FieldDefinition], str]  # of the subfield that it shows, if the layout has one


COLUMNS = (
    Column("#", lambda _each: ""),
    Column(later("Call number"), lambda each: max(usage.number[:1] for usage in each.usages)),
    Column(later("Item part"), lambda each: max(usage.item[:1] for usage in each.usages)),
    Column(later("Vol."), lambda each: each.copy.volume[:1]),
    Column(later("Cop."), lambda each: each.copy.copy[:1]),
    Column(later("Barcode"), lambda each: each.copy.barcode[:1]),
    Column(later("Location"), lambda each: each.copy.location[-1:]),
    Column(later("Library"), lambda each: each.copy.location[:-1][:1]),
)
NUMBER, ITEM_PART = 1, 2
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable


class ItemModel(HeadedModel):
    def __init__(self) -> None:
        super().__init__([_(column.heading) for column in COLUMNS])
        self.positions: list[int] = []
        self.record, self._definitions = Record(), dict[str, FieldDefinition]()
        self._codes: dict[str, list[str]] = {}  # by tag, for each column
        self._findings: dict[int | None, list[Finding]] = {}

    def show(
        self, record: Record, profile: Profile, positions: list[int], findings: Sequence[Finding]
    ) -> None:
        found: dict[int | None, list[Finding]] = {}
        for each in findings:
            found.setdefault(each.position, []).append(each)
        same = record.original is self.record.original and profile.fields is self._definitions
        same = same and list(record.tags) == list(self.record.tags)
        changed = range(len(positions))
        if same:
            old, new = self.record.slots(), record.slots()
            rows = [
                row
                for row, at in enumerate(positions)
                if old[at] != new[at] or self._findings.get(at) != found.get(at)
            ]
            changed = range(rows[0], rows[-1] + 1) if rows else range(0)
        else:
            self._refill(self.positions, self.positions[: len(positions)])
        self.record, self._definitions, self._findings = record, profile.fields, found
        if not same:
            tags = {record.tags[at] for at in positions}
            self._codes = {tag: [column.code(profile.fields[tag]) for column in COLUMNS] for tag in tags}
            self.positions[:] = positions[: len(self.positions)]
            self._refill(self.positions, positions)
        if changed:
            self.dataChanged.emit(self.index(changed[0], 0), self.index(changed[-1], len(COLUMNS) - 1))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.positions)

    def field(self, row: int) -> Field:
        return self.record.field(self.positions[row])

    def definition(self, row: int) -> FieldDefinition:
        return self._definitions[self.record.tags[self.positions[row]]]

    def findings(self, row: int) -> list[Finding]:
        return self._findings.get(self.positions[row], [])

    def has_column(self, column: int) -> bool:
        return not column or any(codes[column] for codes in self._codes.values())

    def _code(self, row: int, column: int) -> str:
        return self._codes[self.record.tags[self.positions[row]]][column]

    def subfield(self, row: int, column: int) -> int | None:
        wanted = self._code(row, column)
        return next(
            (at for at, pair in enumerate(self.field(row).subfields) if wanted and pair.code == wanted), None
        )

    def column_in(self, row: int, field: Field, subfield: int) -> int | None:
        """The column that shows a subfield of a row's field, which may be as typing is about to make it."""
        codes, columns = [pair.code for pair in field.subfields], self._codes[self.field(row).tag]
        code = codes[subfield] if subfield < len(codes) else ""
        return columns.index(code) if code and code in columns and codes.index(code) == subfield else None

    def with_cell(self, row: int, column: int) -> tuple[Field, int]:
        """A row's field, and a column's subfield in it. One that it lacks is added, empty."""
        field = self.field(row)
        if (at := self.subfield(row, column)) is not None:
            return field, at
        number = self.subfield(row, NUMBER)
        at = number + 1 if column == ITEM_PART and number is not None else len(field.subfields)
        return field.spliced(at, at, (self._code(row, column), "")), at

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        return _EDITABLE if self._code(index.row(), index.column()) and not self.record.locked else _FIXED

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in _ROLES or not index.isValid():
            return None
        row, column = index.row(), index.column()
        findings = self.findings(row)
        if role == ICON:
            return theme.icon(status_of(findings).name.lower()) if findings and not column else None
        if role in (TOOLTIP, DESCRIPTION) and findings:
            words = "\n".join(map(in_words, findings))
            return tooltip(words) if role == TOOLTIP else words
        at = self.subfield(row, column)
        value = str(row + 1) if not column else "" if at is None else self.field(row).subfields[at].value
        if role == MARKED_ROLE:
            own = [each for each in findings if at is not None and each.subfield == at]
            marks = (Mark(*(each.span or (0, len(value))), each.severity) for each in own)
            return Marked(value, marks) if own or column in (NUMBER, ITEM_PART) else None
        if role == SPOKEN:
            return _("Item {n}, {column}: {value}", n=row + 1, column=_(COLUMNS[column].heading), value=value)
        if role == TOOLTIP:
            return tooltip(value)
        return {EDIT: value, DISPLAY: visible(value)}.get(role)


_ROLES = frozenset((DISPLAY, EDIT, ICON, TOOLTIP, DESCRIPTION, SPOKEN, MARKED_ROLE))
