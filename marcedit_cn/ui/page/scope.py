"""The dropdown with which a dialog asks which records to work on."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from marcedit_cn.i18n import _, number
from marcedit_cn.ui.page.record_panel import RecordPanel
from marcedit_cn.ui.state.history import CompletedStep
from marcedit_cn.ui.widgets.controls import Dropdown

if TYPE_CHECKING:
    from marcedit_cn.workflows.tasks import steps


def within(found: Sequence[int], scope: Sequence[int] | None) -> Sequence[int]:
    """Those of the records found that are in a scope, in its order."""
    return found if scope is None else list(filter(set(found).__contains__, scope))


def _listed_in_words(indexes: Sequence[int]) -> str:
    return _("Those listed by the filter ({count})", count=number(len(indexes)))


class ScopeBox(Dropdown):
    """Which records a command works on. It starts at the narrowest that the user has marked out."""

    def __init__(self, records: RecordPanel, total: int) -> None:
        super().__init__(_("Records"))
        self._query, self._preferences = records.listed, records.preferences
        self._records, self._is_growing = records, records.is_growing
        selected, filters = records.selected_count(), records.listed.filters
        pairs = [("all", _("All ({count})", count=number(total)))]
        pairs += [("listed", _listed_in_words(records.model.indexes))] * filters
        pairs += [("selected", _("Those selected ({count})", count=number(selected)))] * bool(selected)
        self.offer(pairs, "selected" if selected > 1 else "listed" if filters else "all")
        self._indexes = {"listed": records.model.indexes, "selected": records.selected()}

    def only(self, *indexes: int) -> None:
        self._indexes["given"] = list(indexes)
        text = _("These records ({count})", count=number(len(indexes)))
        self.offer([("given", _("This record") if len(indexes) == 1 else text)])

    def note_step(self, step: "steps.OnRecords") -> CompletedStep:
        """A step done on a filter keeps it. One done on records that no filter could find again says so."""
        from marcedit_cn.workflows.tasks.filters import filter_of  # not needed at start-up

        only = filter_of(self._query) if self.value() == "listed" else None
        return self._preferences.note_step(replace(step, only=only or {}), not only and self.value() != "all")

    def indexes(self) -> Sequence[int] | None:
        """It may have to wait for the file to be checked, and so raise CancelledError."""
        if self.value() == "listed" and self._is_growing:
            self._indexes["listed"], self._is_growing = self._records.complete_list(self.window()), False
            self.setItemText(self.currentIndex(), _listed_in_words(self._indexes["listed"]))
        return self._indexes.get(self.value())
