"""The dropdown with which a dialog asks which records to work on."""

from collections.abc import Sequence

from marcedit_cn.i18n import _, number
from marcedit_cn.ui.page.record_panel import RecordPanel
from marcedit_cn.ui.widgets.controls import Choice


class ScopeBox(Choice):
    """Which records a command works on. It starts at the narrowest that the user has marked out."""

    def __init__(self, records: RecordPanel, total: int) -> None:
        super().__init__(_("Records"))
        selected, filters = records.selected_count(), records.listed.filters
        pairs = [("all", _("All ({count})", count=number(total)))]
        pairs += [
            ("listed", _("Those listed by the filter ({count})", count=number(len(records.model.indexes))))
        ] * filters
        pairs += [("selected", _("Those selected ({count})", count=number(selected)))] * bool(selected)
        self.offer(pairs, "selected" if selected > 1 else "listed" if filters else "all")
        self._indexes = {"listed": records.model.indexes, "selected": records.selected()}

    def add_first(self, value: str, text: str) -> None:
        self.offer([(value, text), *self.pairs], value)

    def only(self, *indexes: int) -> None:
        self._indexes["given"] = list(indexes)
        text = _("These records ({count})", count=number(len(indexes)))
        self.offer([("given", _("This record") if len(indexes) == 1 else text)])

    def indexes(self) -> Sequence[int] | None:
        return self._indexes.get(self.value())
