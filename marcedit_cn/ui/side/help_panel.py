"""Help on the element in focus, and on the rules behind what has been found there."""

from collections.abc import Iterator, Sequence
from html import escape

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTextBrowser

from marcedit_cn.i18n import _, later
from marcedit_cn.marc.notation import from_notation
from marcedit_cn.profiles.profile import FieldDefinition, SubfieldDefinition
from marcedit_cn.rules import RULES
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.indicator_box import INDICATOR_NAMES, indicator_choices
from marcedit_cn.ui.form.number_parts import ShownNumber
from marcedit_cn.ui.side.clues_table import clues_html
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets import theme
from marcedit_cn.ui.widgets.text import visible

_STANDARDS = {
    "M": later("Mandatory"),
    "A": later("Required if applicable"),
    "O": later("Optional"),
    "S": later("System supplied"),
}


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(visible(text))}</{name}>" if text else ""


def _rule() -> str:
    return f"<hr style='background-color: {theme.colour('rule').name()}'>"


def _facts(element: FieldDefinition | SubfieldDefinition) -> str:
    facts = [_("repeatable") if element.repeatable else _("not repeatable")]
    facts += [_("required")] * element.required + [_("obsolete")] * element.deprecated
    html = f"<p><i>{escape(', '.join(facts).capitalize())}</i></p>"
    if element.standard:
        full, minimal = (_(_STANDARDS[code]) for code in element.standard)
        html += _tag(
            "p",
            _("Input standards: Full level, {full}; Minimal level, {minimal}.", full=full, minimal=minimal),
        )
    return html


def _teaching(definition: FieldDefinition) -> Iterator[str]:
    """How the field is typed, and examples, each with its parts named."""
    yield _tag("h4", _("Input conventions")) * bool(definition.conventions)
    yield from (_tag("p", _(sentence)) for sentence in definition.conventions)
    yield _tag("h4", _("Examples")) * bool(definition.examples)
    for example in definition.examples:
        line = f"{definition.tag} {example}"
        number = ShownNumber(field, definition) if (field := from_notation(line)) else None
        words = [number.words() or number.own.explanation(), *number.applies_to()] if number else []
        yield f"<p><b>{escape(visible(line))}</b><br>{escape(visible(' · '.join(filter(None, words))))}</p>"


class HelpPanel(QTextBrowser):
    def __init__(self, file: OpenFile) -> None:
        super().__init__(openExternalLinks=True)
        self.setTabChangesFocus(True)
        self.document().setDocumentMargin(theme.MARGIN)
        self._file, self._html = file, ""
        self.setAccessibleName(_("Help"))
        file.shown_in_full.connect(self.refresh)
        file.cursor_changed.connect(self.refresh)
        file.preferences.look_changed.connect(self.refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if self.isVisible():
            cursor, findings = self._file.cursor, self._file.findings
            here = [
                each
                for each in findings
                if each.position is None or (cursor and each.position == cursor.position)
            ]
            self.explain(sorted(here, key=lambda each: not cursor or each.subfield != cursor.subfield))

    def explain(self, findings: Sequence[Finding]) -> None:
        html = "".join(self._parts(list({(each.rule, each.clues): each for each in findings}.values())))
        if html != self._html:
            self._html = html
            self.setHtml(html)

    def _parts(self, findings: Sequence[Finding]) -> Iterator[str]:
        for finding in findings:
            rule = RULES[finding.rule]
            colour = theme.colour(finding.severity).name()
            yield f"<h4 style='color: {colour}'>{escape(_(rule.title))}</h4>"
            yield clues_html(finding)
            yield _tag("p", _(rule.explanation))
            yield f"<p style='color: {theme.colour('muted').name()}'><small>[{rule.id}]</small></p>" + _rule()
        cursor = self._file.cursor
        if not cursor:
            yield _tag("p", _("This record has no call number."))
            return
        field = self._file.record.field(cursor.position)
        definition = self._file.profile.fields[field.tag]
        code = cursor.code if cursor.subfield is None else field.subfields[cursor.subfield].code
        if cursor.indicator:
            indicator = definition.indicators[cursor.indicator - 1]
            yield _tag(
                "h3",
                _("{name}: {parts}", name=_(INDICATOR_NAMES[cursor.indicator]), parts=_(indicator.label)),
            )
            yield from (_tag("div", text) for _code, text in indicator_choices(indicator))
            yield _tag("p", _("Type a code to choose it, or # or a space for blank.")) + _rule()
        elif subfield := definition.subfields.get(code):
            yield (
                _tag("h3", f"${code} {_(subfield.label)}")
                + _tag("p", _(subfield.description))
                + _facts(subfield)
            )
            if isinstance(subfield.codes, dict):
                yield from (
                    _tag("div", f"{value} – {_(meaning.label)}") for value, meaning in subfield.codes.items()
                )
            yield _rule()
        yield (
            _tag("h3", f"{field.tag} {_(definition.label)}")
            + _tag("p", _(definition.description))
            + _facts(definition)
        )
        yield from _teaching(definition)
        if definition.url.startswith(("https://", "http://")):
            words = _("Read the standard for {tag}", tag=field.tag)
            yield f'<p><a href="{escape(definition.url)}">{escape(words)}</a></p>'
        yield _tag("h4", _("Subfields"))
        for code, each in definition.subfields.items():
            yield "" if each.deprecated else _tag("div", f"${code} {_(each.label)}")
