"""The problems of the current record, and those of the whole file by rule."""

from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from marcedit_cn.i18n import _, counted, number
from marcedit_cn.rules import RULES
from marcedit_cn.rules.registry import ERROR, HINT, SEVERITY_NAMES, WARNING, Finding
from marcedit_cn.ui.page.habit_buttons import HabitButtons
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets.controls import Line, button
from marcedit_cn.ui.widgets.tables import RowsModel, Table, TableRow
from marcedit_cn.ui.widgets.text import visible
from marcedit_cn.workflows.catalog import Catalog, RuleCount

T = TypeVar("T")


def _row(subject: T, cells: tuple[str, ...], severity: str) -> TableRow[T]:
    """A column for the severity's name would leave the rest no room in large text."""
    return TableRow(subject, cells, severity, icon_words=_(SEVERITY_NAMES[severity]))


class ProblemsPanel(QSplitter):
    finding_chosen = Signal(object)
    rule_chosen = Signal(str, str)  # and the severity of its row
    fixes_wanted = Signal(str)  # a rule, or nothing for the safe fixes

    def __init__(self, file: OpenFile) -> None:
        super().__init__(childrenCollapsible=False)
        self._file = file
        self._findings: list[Finding] | None = None
        self.findings = RowsModel[Finding](_("This record"), _("Message"))
        self.rules = RowsModel[RuleCount](_("Whole file"), _("Findings"), _("Records"))
        self.finding_table = Table(_("Problems in this record"), self.findings, (13, 0))
        self.rule_table = Table(_("Problems in the whole file"), self.rules, (0, 7, 7))
        self.habits = HabitButtons(file, self.finding_table)
        self.total = Line(2, muted=True)
        self.fix_rule = button(_("Fix this rule…"), lambda: self.fixes_wanted.emit(self.rule_to_fix()))
        self.fix_rule.setEnabled(False)
        self._lay_out()
        self.finding_table.chosen.connect(
            lambda row: self.finding_chosen.emit(self.findings.rows[row].subject)
        )
        self.rule_table.chosen.connect(lambda row: self.rule_chosen.emit(*self.rules.rows[row].subject[:2]))
        self.rule_table.selectionModel().currentRowChanged.connect(self._offer_fixes)
        file.shown_in_full.connect(self._show_findings)
        file.indexer.updated.connect(self._ask)
        self._show_findings()

    def _lay_out(self) -> None:
        left, right, side = QWidget(), QWidget(), QVBoxLayout()
        side.addWidget(button(_("Safe fixes…"), lambda: self.fixes_wanted.emit("")))
        side.addWidget(self.fix_rule)
        side.addWidget(self.total)
        side.addStretch()
        for widget, table, margins in (
            (left, self.finding_table, (6, 2, 2, 2)),
            (right, self.rule_table, (2, 2, 6, 2)),
        ):
            layout = QHBoxLayout(widget)
            layout.setContentsMargins(*margins)
            layout.addWidget(table, 1)
            self.addWidget(widget)
            if widget is left:
                layout.addWidget(self.habits)
        layout.addLayout(side)

    def _current(self) -> RuleCount | None:
        row = self.rule_table.currentIndex().row()
        return self.rules.rows[row].subject if 0 <= row < len(self.rules.rows) else None

    def rule_to_fix(self) -> str:
        if current := self._current():
            return current.rule
        return next((row.subject.rule for row in self.rules.rows if row.subject.fixable), "")

    def _offer_fixes(self) -> None:
        current = self._current()
        self.fix_rule.setEnabled(bool(current and current.fixable))
        by_hand = current and not current.fixable
        self.fix_rule.setToolTip(_("These must be fixed one by one. F8 goes to the next.") if by_hand else "")

    def _show_findings(self) -> None:
        file, rows = self._file, []
        if file.findings != self._findings:
            self._findings = file.findings
            for finding in file.findings:
                code = finding.code(file.record)
                part = f"${code}" if code else ""
                if finding.indicator:
                    part = _("ind. {which}", which=finding.indicator)
                cells = (visible(f"{finding.tag or ''} {part}".strip()), visible(finding.message))
                rows.append(_row(finding, cells, finding.severity))
            self.findings.show(rows)

    def _ask(self) -> None:
        self._file.indexer.ask(self, Catalog.triage, self._show_rules)

    def _show_rules(self, counts: list[RuleCount]) -> None:
        if counts and counts == [row.subject for row in self.rules.rows]:
            return
        chosen = self._current()
        self.rules.show(
            [
                _row(
                    each,
                    (_(RULES[each.rule].title), number(each.findings), number(each.records)),
                    each.severity,
                )
                for each in counts
            ]
        )
        row = next((row for row, each in enumerate(counts) if chosen and each[:2] == chosen[:2]), -1)
        if row != self.rule_table.currentIndex().row():
            self.rule_table.setCurrentIndex(self.rules.index(row, 0))
        self._offer_fixes()
        errors, warnings, hints = (
            sum(each.findings for each in counts if each.severity == kind) for kind in (ERROR, WARNING, HINT)
        )
        totals = [
            counted("{n} error", "{n} errors", errors),
            counted("{n} warning", "{n} warnings", warnings),
        ]
        self.total.show_text(", ".join(totals), ", ".join([*totals, counted("{n} hint", "{n} hints", hints)]))
