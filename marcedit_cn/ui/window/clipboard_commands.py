"""Copy and Paste. The clipboard is read here, and only when the user gives one of them."""

from PySide6.QtWidgets import QApplication, QPlainTextEdit, QTextEdit

from marcedit_cn.i18n import _, counted, later
from marcedit_cn.marc.clipboard import Pasted
from marcedit_cn.marc.field import Field
from marcedit_cn.marc.kinds import kind_of, title_of
from marcedit_cn.marc.notation import CONNEXION, KOHA, NOTATIONS, OURS, Notation, to_notation
from marcedit_cn.marc.text_records import TextRecords
from marcedit_cn.profiles.numbers import shelved
from marcedit_cn.rules.checker import checker_for
from marcedit_cn.ui.form.field_editor import FieldEditor
from marcedit_cn.ui.page.file_page import FilePage
from marcedit_cn.ui.state.cursor import FocusDepth
from marcedit_cn.ui.widgets import prompts
from marcedit_cn.ui.widgets.controls import holds_focus
from marcedit_cn.ui.widgets.keys import key_of
from marcedit_cn.ui.window.file_tabs import FileTabs
from marcedit_cn.ui.window.scratch_tabs import open_records
from marcedit_cn.workflows.pasting.bare_numbers import NUMBER_ALONE
from marcedit_cn.workflows.pasting.interpretation import Interpretation, fit, interpret, interpret_number
from marcedit_cn.workflows.pasting.scratch import is_scratch

_MOST_FIELDS = 30  # that go into a record at once
_NOTHING = later("Nothing could be pasted.")
# A choice of notation is remembered under the key of the one that was pasted, or else under one of these.
_FILE, _FETCHED = "file", "fetched"
_KEYS = {notation: key for key, notation in NOTATIONS.items()} | {NUMBER_ALONE: "number"}


def _source(page: FilePage) -> Notation | None:
    """The notation that a tab's fields came in."""
    file_format = page.file.document.overlay.format
    return page.pasted_as or (file_format.notation if isinstance(file_format, TextRecords) else None)


def _key(page: FilePage) -> str:
    """Empty for a notation that has no name."""
    if source := _source(page):
        return _KEYS.get(source, "")
    return _FETCHED if is_scratch(page.file.document.path) else _FILE


def _notation_for(page: FilePage) -> Notation:
    """The one chosen for fields that came as these did; or else the one that they came in."""
    settings, source = page.file.preferences.settings, _source(page)
    chosen = NOTATIONS.get(settings.copy_as.get(_key(page), ""))
    if chosen == OURS:
        return OURS._replace(delimiter=settings.delimiter)
    # Whoever has chosen Koha's delimiter, or Connexion's, works with that program.
    usual = next((each for each in (CONNEXION, KOHA) if each.delimiter == settings.delimiter), None)
    return chosen or source or usual or OURS._replace(delimiter=settings.delimiter)


def copy(page: FilePage) -> None:
    widget = QApplication.focusWidget()
    if isinstance(widget, QPlainTextEdit | QTextEdit) and widget.textCursor().hasSelection():
        widget.copy()
    elif field := _in_sight(page):
        _copy_field(page, field, _notation_for(page))
    else:
        page.said.emit(_("This record has no call number to copy."))


def copy_as(page: FilePage, key: str) -> None:
    """Copy in one of NOTATIONS, and go on doing so."""
    if not _key(page):
        page.pasted_as = NOTATIONS[key]  # a notation with no name cannot be remembered beyond its tab
    _remember(page, {_key(page): key, _FILE: key, _FETCHED: key})
    if field := _in_sight(page):
        _copy_field(page, field, _notation_for(page))


def copy_number(page: FilePage) -> None:
    if field := _in_sight(page):
        _copy_field(page, field, NUMBER_ALONE)


def _in_sight(page: FilePage) -> Field | None:
    """A number that is being proposed covers the field in hand."""
    return page.editor.proposed or page.file.field


def _copy_field(page: FilePage, field: Field, notation: Notation) -> None:
    field = field.with_subfields(each for each in field.subfields if each.value)
    if notation == NUMBER_ALONE:
        text = shelved(field, page.file.profile.fields[field.tag]).shown
    else:
        text = notation.write(field)
    QApplication.clipboard().setText(text)
    if page.editor.proposed:  # the keyboard stays, so that Enter can still take it
        page.said.emit(_("Copied the number that is proposed: {text}", text=text))
        return
    if is_scratch(page.file.document.path):
        _finish_with(page, notation)
    if program := _program(notation):
        page.said.emit(_("Copied for {program}: {text}", program=program, text=text))
    else:
        page.said.emit(_("Copied {text}", text=text))


def _finish_with(page: FilePage, notation: Notation) -> None:
    """A pasted record has been handed back, so the next paste is the next book's, and must not go into it."""
    page.records.table.setFocus()
    if notation in NOTATIONS.values():
        _remember(page, {_FETCHED: _KEYS[notation]})


def _remember(page: FilePage, choices: dict[str, str]) -> None:
    settings = page.file.preferences.settings
    settings.copy_as = settings.copy_as | choices
    settings.save()


def _program(notation: Notation | None) -> str:
    return notation.name if notation and notation.name not in (OURS.name, NUMBER_ALONE.name) else ""


def paste(tabs: FileTabs) -> None:
    """Into the record, if the keyboard is in it; and otherwise into a tab of its own."""
    text, page, checker = QApplication.clipboard().text(), tabs.page, checker_for(tabs.preferences.practice)
    lines = [each for each in text.splitlines() if each.strip()]
    if not lines:
        tabs.said.emit(_("The clipboard holds no text."))
        return
    found = interpret(text, checker)
    if not page or (page.file.depth < FocusDepth.RECORD and not holds_focus(page.pane)):
        found = found or interpret_number(text, checker, sorted(tabs.preferences.my_fields))
        _open(tabs, found) if found else _decline(tabs, lines, in_record=False)
    elif len(lines) == 1 and (editor := _editor_for(page, is_field=bool(found))):
        editor.paste()
    elif found:
        _paste_in_record(tabs, page, found)
    else:
        _decline(tabs, lines, in_record=True)


def _editor_for(page: FilePage, is_field: bool) -> FieldEditor | None:
    """The Record pane opens a line for any one field. A cell takes a value, when the menu was used."""
    if page.view.hasFocus():
        page.pane.add() if is_field else page.pane.edit()
    elif is_field and not page.pane.box.hasFocus():
        return None
    focus = QApplication.focusWidget()
    return focus if isinstance(focus, FieldEditor) else None


def _decline(tabs: FileTabs, lines: list[str], in_record: bool) -> None:
    if len(lines) > 1:
        cause = counted(
            "The clipboard has {n} line, which is neither a record nor a field.",
            "The clipboard has {n} lines, which are neither a record nor fields.",
            len(lines),
        )
        cause += " " + _("For a column of new numbers, use Tools > New Numbers from a Spreadsheet.")
    elif in_record:
        cause = _("The clipboard holds no field. To paste a number, go to its subfield first.")
    else:
        cause = _("The clipboard holds no record, field or call number.")
    prompts.tell(tabs, _(_NOTHING), cause, "\n".join(lines[:6]))


def _open(tabs: FileTabs, found: Interpretation) -> None:
    pasted = found.pasted
    first = pasted.records[0]
    name = title_of(first, kind_of(first)) if len(pasted.records) == 1 and pasted.is_whole_record else ""
    if not (page := open_records(tabs, pasted.records, name or _("Pasted"))):
        return
    page.pasted_as = pasted.notation
    program = _program(pasted.notation)
    said = [_("Pasted from {program}.", program=program) if program else _("Pasted.")]
    advice = _("{key} copies a field back.", key=key) if (key := key_of(page, "copy")) else ""
    if pasted.strays:
        said.append(
            counted(
                "{n} line is no field, and was left out: “{line}”.",
                "{n} lines are no fields, and were left out, such as “{line}”.",
                len(pasted.strays),
                line=pasted.strays[0].strip()[:60],
            )
        )
    tabs.said.emit(" ".join(filter(None, [*said, found.remark or advice])))


def _paste_in_record(tabs: FileTabs, page: FilePage, found: Interpretation) -> None:
    pasted = found.pasted
    if page.file.record.locked:
        prompts.tell(page, _(_NOTHING), page.file.record.locked)
    elif pasted.is_whole_record or len(pasted.records) > 1 or len(pasted.fields) > _MOST_FIELDS:
        _offer(tabs, page, found)
    else:
        _add_fields(page, pasted, found.remark)


def _offer(tabs: FileTabs, page: FilePage, found: Interpretation) -> None:
    """A whole record may be the next book's, so nothing of it is added unasked."""
    pasted, file = found.pasted, page.file
    is_pasted_tab = is_scratch(file.document.path)
    if is_pasted_tab and not isinstance(QApplication.focusWidget(), FieldEditor):
        _open(tabs, found)
        return
    own = file.record.fields(file.profile.tags)
    # Another record's copies are not this one's.
    numbers = [each for each in pasted.fields if each.tag not in file.profile.copy_tags]
    fields = [each for each in fit(numbers, file.profile).fields if each not in own]
    if len(pasted.records) > 1 or len(fields) > _MOST_FIELDS:
        question, fields = _("The clipboard holds too much to paste into one record."), []
    elif fields:
        question = _("The clipboard holds a whole record. Add its numbers to this one?")
    else:
        question = _("The clipboard holds a whole record, with no call number that this one lacks.")
    in_new_tab, cancel = _("Open in a new tab"), _("Cancel")
    choices = [_("Add them"), in_new_tab, cancel] if fields else [in_new_tab, cancel]
    listing, default = "\n".join(map(to_notation, fields)), choices.index(in_new_tab) if is_pasted_tab else 0
    choice = choices[prompts.ask(page, question, choices, listing=listing, grave=False, default=default)]
    if choice == in_new_tab:
        _open(tabs, found)
    elif choice != cancel:
        page.fields.paste(fields)


def _add_fields(page: FilePage, pasted: Pasted, remark: str) -> None:
    fitted = fit(pasted.fields, page.file.profile)
    refused = [*map(to_notation, fitted.others), *pasted.strays]
    losses = fitted.losses + [
        _("Not a call-number field of this format: {text}", text=text) for text in refused
    ]
    if fitted.fields:
        page.fields.paste(fitted.fields)
        page.pasted_as = pasted.notation or page.pasted_as
        added = _("Added {field}", field=" ".join(map(to_notation, fitted.fields)))
        page.said.emit(" ".join((*fitted.conversions, remark or added)))
    if losses:
        heading = _("Not everything could be pasted.") if fitted.fields else _(_NOTHING)
        prompts.tell(page, heading, listing="\n".join(losses), grave=not fitted.fields)
