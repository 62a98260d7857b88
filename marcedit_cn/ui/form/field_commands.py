"""What the Edit and Record menus do to the current record."""

from collections.abc import Callable
from functools import partial

from marcedit_cn.i18n import _
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.linkage import replace_field
from marcedit_cn.marc.notation import to_notation
from marcedit_cn.rules.checker import dismissal
from marcedit_cn.rules.families import series
from marcedit_cn.rules.registry import Finding, Fix
from marcedit_cn.ui.form.popup import Popup
from marcedit_cn.ui.form.record_editor import RecordEditor
from marcedit_cn.ui.form.subfield_model import SubfieldModel
from marcedit_cn.ui.form.tag_menu import TagMenu
from marcedit_cn.ui.state.cursor import Cursor, cursor_of
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.text import menu_text

_MOST_FINDINGS = 8  # in the menu of fixes


class FieldCommands:
    def __init__(self, file: OpenFile, editor: RecordEditor, say: Callable[[str], None]) -> None:
        self._file, self._editor, self._say = file, editor, say

    def _focus(self) -> tuple[int, Field]:
        """Commands that use this are disabled when there is no field."""
        assert self._file.cursor
        return self._file.cursor.position, self._file.record.field(self._file.cursor.position)

    def choose_field(self, add_other: Callable[[], object]) -> None:
        """`add_other` starts a field that is no call number."""
        menu = TagMenu(self._editor, self._file.profile, self._add_field, add_other)
        menu.open_below(
            self._editor.profile if self._editor.add.visibleRegion().isEmpty() else self._editor.add, "070"
        )

    def _add_field(self, tag: str, indicators: str) -> None:
        organization = self._file.preferences.settings.organization
        self._insert([self._file.profile.fields[tag].new_field(organization, indicators)], _("new field"))

    def _insert(self, fields: list[Field], text: str, blank: int | None = None) -> None:
        """`blank` is the position of an empty field to give up for them."""
        record = self._file.record if blank is None else replace_field(self._file.record, blank, None)
        for field in fields:
            at = record.place_for(field.tag)
            record = record.inserted(at, field)
        with self._editor.blanks.watching():
            self._file.edit(record, text, Cursor(at, 0))
        self._editor.go_to(Cursor(at, 0), edit=not fields[-1].subfields[0].value)

    def duplicate_field(self) -> None:
        at, field = self._focus()
        # $6 links one field to one 880.
        record = self._file.record.inserted(at + 1, field.without("6"))
        with self._editor.blanks.watching():
            self._file.edit(record, _("new field"), Cursor(at + 1, 0))
        self._editor.go_to(self._file.number_at(at + 1))

    def delete_field(self) -> None:
        at, field = self._focus()
        self._file.edit_field(Cursor(at), None, _("deletion"))
        self._editor.go_to(Cursor(at))
        self._say(_("Deleted {field}", field=to_notation(field)))

    def move_field(self, step: int) -> None:
        """Change places with the next call-number field, which leaves all others where they are."""
        at, positions = self._focus()[0], self._editor.positions
        if 0 <= (neighbour := positions.index(at) + step) < len(positions):
            slots, other, cursor = (
                self._file.record.slots(),
                positions[neighbour],
                self._file.cursor or Cursor(at),
            )
            slots[at], slots[other] = slots[other], slots[at]
            self._file.edit(self._file.record.revised(slots), _("move"), Cursor(other))
            self._editor.go_to(cursor._replace(position=other), edit=False)

    def on_subfield(self, command: Callable[[SubfieldModel, int], None]) -> None:
        if form := self._editor.form:
            command(form.model, form.row())

    def start_subfield(self) -> None:
        if holder := self._editor.holder:
            holder.start_subfield()
            self._say(_("Type the subfield's code, or go on with its value."))

    def move(self, step: int) -> None:
        self.on_subfield(lambda model, row: model.move(row, step))

    def paste(self, fields: list[Field]) -> None:
        """An empty field in hand gives way to a pasted one of its tag."""
        at, field = self._focus() if self._file.cursor else (None, None)
        is_blank = field and field.tag == fields[0].tag and self._editor.blanks.is_blank(field)
        self._insert(fields, _("paste"), at if is_blank else None)

    def offer_fixes(
        self, explain: Callable[[Finding], None], ways_out: Callable[[Finding], dict[str, Callable[[], None]]]
    ) -> None:
        """List the findings at the focus, or else all of the record's, with what each fix would give."""
        self._file.check_in_full()
        cursor, findings = self._file.cursor, self._file.findings
        shown = self._editor.finding
        near = [each for each in findings if shown and each.position == shown.position]
        findings = sorted(
            near or findings,
            key=lambda each: (
                not each.fixes,
                each != shown,
                not each.is_problem,
                not cursor or each.subfield != cursor.subfield,
            ),
        )
        if not findings:
            self._say(_("There is nothing to fix in this record."))
            return
        menu, delimiter = Popup(self._editor), self._file.preferences.settings.delimiter
        for finding in findings[:_MOST_FINDINGS]:
            menu.addSeparator()
            for fix in finding.fixes:
                result = to_notation(fix.field, delimiter) if fix.field else _("Delete the field")
                action = menu.addAction(
                    f"{menu_text(result)}\t{_('safe') if fix.safe else _('check it first')}",
                    partial(self._fix, finding, fix),
                )
                action.setFont(theme.data_font(bold=True))
            for text, way_out in ways_out(finding).items():
                menu.addAction(text, way_out)
            menu.addAction(
                theme.icon(finding.severity),
                menu_text(_("Explain: {message}", message=finding.message), 90),
                partial(explain, finding),
            )
            menu.addAction(_("It is right"), partial(self.dismiss, finding))
        message = self._editor.current_message
        menu.open_below(message.line if message.isVisible() else self._editor.about)

    def _finding_on_show(self) -> Finding | None:
        """None too if a closer look changes it: the key was meant for what the user could see."""
        seen = self._editor.finding
        self._file.check_in_full()
        if not seen or not seen.rule:
            self._say(_("There is no finding here to answer."))
        return seen if seen and seen.rule and seen in self._file.findings else None

    def use_fix(self) -> None:
        if finding := self._finding_on_show():
            if finding.fixes:
                self._fix(finding, finding.fixes[0])
            elif finding.rule == series.ORDER.id and finding.position is not None:
                self._put_in_order(finding.position)
            else:
                self._editor.go_to_finding(finding)
                self._say(_("There is no fix to offer. Type the right number."))

    def _put_in_order(self, position: int) -> None:
        """It changes several fields, so it is no `Fix`."""
        field, record = self._file.record.field(position), series.in_order(self._file.record, position)
        cursor = Cursor(next(at for at in record.positions({field.tag}) if record.field(at) == field))
        self._file.edit(record, _("move"), cursor)
        self._editor.go_to(cursor, edit=False)
        self._say(_("The {tag} fields are now in order, with the current one first.", tag=field.tag))

    def say_it_is_right(self) -> None:
        if finding := self._finding_on_show():
            self.dismiss(finding)

    def _fix(self, finding: Finding, fix: Fix) -> None:
        cursor = cursor_of(finding)
        self._file.edit(finding.apply(self._file.record, fix), _("fix"), cursor)
        if cursor:
            self._editor.go_to(cursor._replace(span=None), edit=False)
        self._say(_("Fixed. {field}", field=fix.notation))

    def dismiss(self, finding: Finding) -> None:
        file = self._file
        file.dismiss({dismissal(file.record, finding)}, [file.index], {}, _("It is right"))
        self._say(_("Noted as right for this record. Undo takes that back."))

    def revert(self) -> None:
        self._file.edit(self._file.document.baseline(self._file.index), _("revert"))
