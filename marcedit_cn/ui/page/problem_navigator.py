"""Going to the next or previous problem, across records."""

from collections.abc import Callable, Iterator
from time import monotonic

from PySide6.QtCore import QObject, QTimer, Signal

from marcedit_cn.i18n import _, counted, number
from marcedit_cn.rules.registry import Finding
from marcedit_cn.ui.page.record_panel import RecordPanel
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets.pending_jump import PendingJump
from marcedit_cn.workflows.record_list.facets import Topic
from marcedit_cn.workflows.record_list.status import Status

_SLICE = 0.03  # seconds of searching between turns of the event loop


def _rank(finding: Finding) -> tuple[int, int]:
    within = finding.indicator - 3 if finding.subfield is None else finding.subfield
    return -1 if finding.position is None else finding.position, within


class ProblemNavigator(QObject):
    """It stops at the findings of the count that is chosen, or else at the problems in the user's fields."""

    counted = Signal()

    def __init__(
        self,
        file: OpenFile,
        records: RecordPanel,
        show: Callable[[Finding], None],
        say: Callable[[str], None],
    ) -> None:
        super().__init__(records)
        self._file, self._records, self._show, self._say = file, records, show, say
        self._last: tuple[int, tuple[int, int]] | None = None  # the record and rank last gone to
        self._candidates: Iterator[int] = iter(())
        self._step = 1
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._go_on)
        self._jump = PendingJump(self)
        self._counted = -1, 0, 0  # a record, the stops before it, and those of the whole list
        file.leaving.connect(self._jump.end)
        file.shown_in_full.connect(self.counted)
        for signal in (file.indexer.updated, records.relisted):
            signal.connect(self._count)

    @property
    def _is_of_hints(self) -> bool:
        return self._records.listed.facet.topic in (Topic.DOUBTS, Topic.STYLE)

    def _wanted(self, findings: list[Finding]) -> list[Finding]:
        return sorted(filter(self._records.listed.facet.stops.covers, findings), key=_rank)[:: self._step]

    def _count(self) -> None:
        query, given, index = self._records.listed, self._records.given(), self._last[0] if self._last else 0

        def hear(stops: tuple[int, int]) -> None:
            self._counted = index, *stops
            self.counted.emit()

        self._file.indexer.ask(self, lambda file_index: file_index.stops(query, index, given), hear)

    @property
    def is_over(self) -> bool:
        """Whether it is known that there is nowhere to stop."""
        return self._file.settled and self._counted[0] >= 0 and not self._counted[2]

    @property
    def words(self) -> str:
        """How far F8 has come."""
        index, before, total = self._counted
        are_problems = not self._is_of_hints
        ranks = sorted(map(_rank, self._wanted(self._file.findings)))
        if (
            self._last
            and self._last[0] == index == self._file.index
            and self._last[1] in ranks
            and before < total
        ):
            text = _("Problem {at} of {total}") if are_problems else _("Hint {at} of {total}")
            return text.format(at=number(before + ranks.index(self._last[1]) + 1), total=number(total))
        if not total and (self._file.indexer.activity or index < 0):
            return _("Checking") + "…"
        if are_problems and not total:
            listed = self._records.listed
            if listed.filters:
                return _("No problems listed")
            return _("No problems in my fields") if listed.facet.fields else _("No problems")
        if are_problems:
            return counted("{n} problem", "{n} problems", total)
        return counted("{n} hint", "{n} hints", total)

    def go(self, step: int) -> None:
        self._step, file = step, self._file
        file.check_in_full()
        if self._records.listed.facet.topic in (Topic.COPIES, Topic.UNFINISHED) and self._go_to_waiting():
            return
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

    def _go_on(self) -> None:
        is_wanted = self._jump.is_wanted and self._records.isVisible()
        self._jump.end()
        if is_wanted:
            self._search()

    def _search(self) -> None:
        file, started = self._file, monotonic()
        statuses, overlay = file.indexer.statuses, file.document.overlay
        least = Status.HINT if self._is_of_hints else Status.WARNING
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
                self._jump.begin()
                self._timer.start()
                return
        if self._go_to_waiting():
            return
        stops = self._records.listed.facet.stops
        if stops.fields and stops.topic is Topic.PROBLEMS:
            self._say(_("There are no problems in your fields of the records listed."))
        else:
            self._say(_("There are no problems in the records listed."))

    def _go_to_waiting(self) -> bool:
        """The last stops are the records with unfinished text, or with copies to update."""
        file = self._file
        waiting = {*file.copies.known, *file.unfinished}
        index = (
            next(filter(waiting.__contains__, self._records.following(self._step, wrap=True)), None)
            if waiting
            else None
        )
        if index is not None:
            file.go_to(index)
            self._say(
                _("This record has unfinished text.")
                if index in file.unfinished
                else _("This record has copies to update.")
            )
        return index is not None

    def _arrive(self, finding: Finding) -> None:
        self._last = (self._file.index, _rank(finding))
        self._show(finding)
        self._count()
