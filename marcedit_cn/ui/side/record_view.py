"""The whole record, a line to a field."""

import unicodedata
from bisect import bisect_right
from functools import lru_cache, partial

from PySide6.QtCore import QMimeData, QRect, Qt, QTimer
from PySide6.QtGui import (
    QFont,
    QShowEvent,
    QSyntaxHighlighter,
    QTextCharFormat,
    QTextCursor,
    QTextFormat,
)
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit

from marcedit_cn.i18n import _, counted
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.record import Record
from marcedit_cn.ui.state.cursor import Cursor
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.text import END_ISOLATE, ISOLATE, isolated, qt_length, visible
from marcedit_cn.ui.widgets.text_box import left_to_right
from marcedit_cn.workflows.editing.record_lines import field_at

_MOST_FIELDS = 250  # shown at first; the rest follow when the view is scrolled to its end
_MOST_ITEMS = 12  # among them
_LONGEST_VALUE = 10_000
Spans = list[tuple[int, int]]


def _value(text: str) -> str:
    text = text if len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + "…"
    return (
        text
        if text.isascii() and text.isprintable()
        else isolated(visible(unicodedata.normalize("NFC", text)))
    )


def _shown_length(value: str, count: int) -> int:
    """Of a value's first characters, as the view has them."""
    return qt_length(_value(value[:count]).removesuffix(END_ISOLATE))


@lru_cache(maxsize=_MOST_FIELDS)
def _line(field: Field, delimiter: str) -> tuple[str, Spans]:
    """A field's line, and where its tag and subfield codes are."""
    indicators = (
        "" if field.is_control else ((field.ind1 or "?") + (field.ind2 or "?")).replace(" ", "#") + " "
    )
    line, spans = visible(f"{field.tag} {indicators}") + _value(field.text), [(0, len(field.tag))]
    for code, value in field.subfields:
        line += " " * (len(spans) > 1)
        spans.append((qt_length(line), 1 + len(code)))
        line += f"{delimiter}{visible(code)}{_value(value)}"
    return line, spans


def _has_other_leader(record: Record, original: Record) -> bool:
    """Its two lengths, at 00-04 and 12-16, change with any edit."""
    return (record.leader[5:12], record.leader[17:]) != (original.leader[5:12], original.leader[17:])


class _Highlighter(QSyntaxHighlighter):
    def __init__(self, view: QPlainTextEdit) -> None:
        super().__init__(view.document())
        self.lines: list[tuple[str, Spans]] = []
        self.changed: set[int] = set()  # the numbers of the lines that differ from the original

    def highlightBlock(self, text: str) -> None:
        number, colour = self.currentBlock().blockNumber(), theme.colour("accent")
        for start, length in self.lines[number][1] if 0 <= number < len(self.lines) else ():
            self.setFormat(start, length, colour)
        if number in self.changed:
            mark = QTextCharFormat()
            mark.setForeground(theme.colour("text"))
            mark.setFontUnderline(True)
            mark.setFontWeight(QFont.Weight.Bold)
            self.setFormat(0, len("LDR"), mark)


class RecordView(QPlainTextEdit):
    def __init__(self, file: OpenFile) -> None:
        super().__init__(readOnly=True, tabChangesFocus=True, undoRedoEnabled=False)
        self._file = file
        self._shown: tuple[object, ...] = ()
        self._index, self._limit = -1, _MOST_FIELDS
        self._revealed: int | None = None
        self._highlighter = _Highlighter(self)
        self.setAccessibleName(_("Whole record"))
        self.setTextInteractionFlags(
            Qt.TextInteractionFlag.TextSelectableByMouse | Qt.TextInteractionFlag.TextSelectableByKeyboard
        )
        self.viewport().setCursor(Qt.CursorShape.IBeamCursor)
        self.document().setDefaultTextOption(left_to_right())
        self.verticalScrollBar().valueChanged.connect(self._scrolled, Qt.ConnectionType.QueuedConnection)
        file.shown_in_full.connect(self.refresh)
        file.cursor_changed.connect(self._reveal)
        file.preferences.look_changed.connect(self._restyle)
        self._restyle()

    def _restyle(self) -> None:
        self.setFont(theme.data_font())
        self._shown, self._index = (), -1
        self.refresh()

    def _scrolled(self) -> None:
        if self.verticalScrollBar().value() >= self.verticalScrollBar().maximum() - 2 and self._limit < len(
            self._file.record.tags
        ):
            self._limit += min(self._limit, _MOST_FIELDS)
            self.refresh()

    def _fill(self) -> None:
        """A view that is not full cannot be scrolled to its end."""
        if self.isVisible() and not self.verticalScrollBar().maximum():
            self._scrolled()

    def fields_shown(self) -> int:
        return min(len(self._file.record.tags), self._limit)

    def show_as_far_as(self, position: int) -> None:
        if position >= self._limit:
            self._limit = position + _MOST_FIELDS
            self.refresh()

    def _position_of(self, caret: QTextCursor) -> int | None:
        at = caret.blockNumber() - 1
        return at if self._file.record.tags and at < self.fields_shown() else None

    def position(self) -> int | None:
        """Of the field that the caret is in. The leader's is LEADER."""
        return self._position_of(self.textCursor())

    def _value_starts(self, position: int) -> list[int]:
        """In the line of a field."""
        return [start + length for start, length in self._highlighter.lines[position + 1][1][1:]]

    def _cursor_at(self, point: int) -> Cursor:
        """Its span counts characters in a subfield's value, or else in the line."""
        caret = QTextCursor(self.document())
        caret.setPosition(point)
        position, column = self._position_of(caret), caret.positionInBlock()
        if position is None:
            return Cursor(self.fields_shown())
        field, starts = field_at(self._file.record, position), self._value_starts(position)
        at = bisect_right(starts, column + 1) - 1  # a caret just before a code is meant for its value
        if at < 0:
            return Cursor(position, span=(column, column))
        value = field.subfields[at].value
        lengths = range(len(value) + 1)
        # The last of those that are shown as long, so that a caret never parts a letter from its accent.
        offset = max(bisect_right(lengths, column - starts[at], key=partial(_shown_length, value)) - 1, 0)
        return Cursor(position, at, span=(offset, offset))

    def selection_ends(self) -> tuple[Cursor, Cursor]:
        caret = self.textCursor()
        return self._cursor_at(caret.selectionStart()), self._cursor_at(caret.selectionEnd())

    def point_at(self, position: int, cursor: Cursor | None = None) -> None:
        """Put the caret in a field's line: at a cursor in it, or else at its start."""
        self.show_as_far_as(position)
        position = min(position, self.fields_shown() - 1)
        caret = QTextCursor(block := self.document().findBlockByNumber(position + 1))
        if cursor and cursor.span:
            column, subfields = cursor.span[1], field_at(self._file.record, position).subfields
            if cursor.subfield is not None and cursor.subfield < len(subfields):
                column = self._value_starts(position)[cursor.subfield] + _shown_length(
                    subfields[cursor.subfield].value, column
                )
            caret.setPosition(block.position() + min(column, block.length() - 1))
        self.setTextCursor(caret)

    def rect_of(self, position: int) -> QRect:
        """Of a field's line, in the viewport."""
        block = self.document().findBlockByNumber(position + 1)
        return self.blockBoundingGeometry(block).translated(self.contentOffset()).toRect()

    def _lines(self, record: Record) -> list[tuple[str, Spans]]:
        if not record.tags:
            return [(visible(record.raw[:2000].decode("utf-8", "replace")), [])]
        delimiter, more = self._file.preferences.settings.delimiter, len(record.tags) - self._limit
        lines = [(f"LDR {visible(record.leader[:200])}", [(0, 3)])]
        lines += (_line(record.field(at), delimiter) for at in range(min(len(record.tags), self._limit)))
        return lines + [(counted("{n} more field…", "{n} more fields…", more), [])] * (more > 0)

    def refresh(self) -> None:
        self._show_lines()
        self._mark_changes()

    def _mark_changes(self) -> None:
        """A line that has been changed is tinted, and its tag is bold and underlined."""
        file, highlighter = self._file, self._highlighter
        changed = {position + 1 for position in file.changed_fields}
        if file.document.is_edited(file.index) and _has_other_leader(
            file.record, file.document.baseline(file.index)
        ):
            changed.add(0)
        before, highlighter.changed = highlighter.changed, changed
        for number in before ^ changed:
            highlighter.rehighlightBlock(self.document().findBlockByNumber(number))
        if before != changed:
            self._shade()

    def _show_lines(self) -> None:
        file, record = self._file, self._file.record
        moved, self._index = file.index != self._index, file.index
        if moved:
            self._limit = min([_MOST_FIELDS, *record.positions(file.profile.item_tags)[_MOST_ITEMS:][:1]])
            QTimer.singleShot(0, self, self._fill)
        shown = (record.original, record.revision, file.profile, self._limit)
        if shown == self._shown:
            return
        old, lines = self._highlighter.lines, self._lines(record)
        self._shown, self._highlighter.lines = shown, lines
        if not moved and len(old) == len(lines):
            for number in (number for number, line in enumerate(lines) if line != old[number]):
                # The shading starts at the first character, and would go if that were replaced.
                kept = int(old[number][0][:1] == lines[number][0][:1])
                caret = QTextCursor(self.document().findBlockByNumber(number))
                caret.setPosition(caret.position() + kept)
                caret.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
                caret.insertText(lines[number][0][kept:])
            if record.positions(file.profile.tags) == self._shaded:
                return
        else:
            scrolled = 0 if moved else self.verticalScrollBar().value()
            self.setPlainText("\n".join(text for text, _spans in lines))
            self.verticalScrollBar().setValue(scrolled)
        self._shade()
        if moved:
            self._revealed = None
            self._reveal()

    def _reveal(self) -> None:
        """Bring the current field into view, once, so that the user can still scroll away from it."""
        file, cursor = self._file, self._file.cursor
        if (
            not cursor
            or cursor.position == self._revealed
            or file.index != self._index
            or not self.isVisible()
        ):
            return
        self._revealed = cursor.position
        self.show_as_far_as(cursor.position)
        block = self.document().findBlockByNumber(cursor.position + 1)
        is_above = block.blockNumber() < self.firstVisibleBlock().blockNumber()
        end = QTextCursor(block)
        end.movePosition(QTextCursor.MoveOperation.EndOfBlock)
        if is_above or not self.viewport().rect().contains(self.cursorRect(end).bottomLeft()):
            # The cursor says which field the pane's keys act on, so it goes back to where it was.
            caret = self.textCursor()
            self.setTextCursor(QTextCursor(block))
            self.centerCursor()
            scrolled = self.verticalScrollBar().value()
            self.setTextCursor(caret)
            self.verticalScrollBar().setValue(scrolled)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        QTimer.singleShot(0, self, self._fill)
        QTimer.singleShot(0, self, self._reveal)  # once it has its size

    def _shade(self) -> None:
        """Pick out the call-number fields, and the changed lines."""
        self._shaded = self._file.record.positions(self._file.profile.tags)
        shade, selections = QTextCharFormat(), []
        shade.setProperty(QTextFormat.Property.FullWidthSelection, True)
        changed = self._highlighter.changed
        for at in {*self._shaded, *(number - 1 for number in changed)}:
            if at < self._limit:
                shade.setBackground(theme.colour("added" if at + 1 in changed else "shade"))
                selection = QTextEdit.ExtraSelection()
                caret = QTextCursor(self.document().findBlockByNumber(at + 1))
                # The last line has no block after it.
                for end in (QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveOperation.NextBlock):
                    caret.movePosition(end, QTextCursor.MoveMode.KeepAnchor)
                selection.cursor, selection.format = caret, shade
                selections.append(selection)
        self.setExtraSelections(selections)

    def createMimeDataFromSelection(self) -> QMimeData:
        data = super().createMimeDataFromSelection()
        text = data.text().replace(ISOLATE, "").replace(END_ISOLATE, "")
        data.clear()
        data.setText(text)
        return data
