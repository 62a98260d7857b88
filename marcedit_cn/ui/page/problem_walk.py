"""Going to the next or previous problem, across records."""

from collections.abc import Callable, Iterator
from time import monotonic

from PySide6.QtCore import QObject, QTimer

from marcedit_cn.i18n import _
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.form.record_editor import RecordEditor
from marcedit_cn.ui.page.record_panel import RecordPanel
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.workflows.summary import Status

_SLICE = 0.03  # seconds of searching between turns of the event loop


def _rank(finding: Finding) -> tuple[int, int]:
    within = finding.indicator - 3 if finding.subfield is None else finding.subfield
    return -1 if finding.position is None else finding.position, within


class ProblemWalk(QObject):
    def __init__(
        self,
        file: OpenFile,
        records: RecordPanel,
        editor: RecordEditor,
        show: Callable[[Finding], None],
        say: Callable[[str], None],
    ) -> None:
        super().__init__(editor)
        self._file, self._records, self._show, self._say = file, records, show, say
        self._last: tuple[int, tuple[int, int]] | None = None  # the record and rank last gone to
        self._candidates: Iterator[int] = iter(())
        self._step = 1
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._search)
        file.leaving.connect(self._timer.stop)

    def _wanted(self, findings: list[Finding]) -> list[Finding]:
        """With the list filtered by a rule, that rule's findings, hints too."""
        listed = self._records.listed
        kind = listed.rule, listed.severity
        chosen = (
            each
            for each in findings
            if ((each.rule, each.severity) == kind if listed.rule else each.is_problem)
        )
        return sorted(chosen, key=_rank)[:: self._step]

    def go(self, step: int) -> None:
        self._step, file = step, self._file
        file.check_in_full()
        ahead = self._wanted(file.findings)
        if self._last and self._last[0] == file.index:
            last = self._last[1]
            ahead = [each for each in ahead if (_rank(each) > last if step > 0 else _rank(each) < last)]
        elif step < 0:
            ahead = []
        if ahead:
            self._arrive(ahead[0])
            return
        file.recheck_edits()
        self._candidates = self._records.following(step, wrap=True)
        self._search()

    def _search(self) -> None:
        file, started = self._file, monotonic()
        statuses, overlay = file.indexer.statuses, file.document.overlay
        least = Status.HINT if self._records.listed.rule else Status.WARNING
        for index in self._candidates:
            # What the background check has not reached, or may not have seen edited, is checked here.
            if index >= len(statuses) or statuses[index] >= least or index in overlay.edits:
                record = file.document.record(index)
                if self._wanted(overlay.findings(index, record, overlay.profile(index, record))):
                    file.go_to(index)
                    file.check_in_full()
                    # The background check may have found since that it is only a habit.
                    if wanted := self._wanted(file.findings):
                        self._arrive(wanted[0])
                        return
            if monotonic() - started > _SLICE:
                self._timer.start()
                return
        self._say(_("There are no problems in the records listed."))

    def _arrive(self, finding: Finding) -> None:
        self._last = (self._file.index, _rank(finding))
        self._show(finding)
