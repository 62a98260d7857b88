"""Every model of ours goes through Qt's model tester, which goes on watching while it is used."""

from array import array
from contextlib import closing
from importlib import import_module
from pkgutil import walk_packages

from PySide6.QtCore import QAbstractItemModel

from marcedit_cn import ui
from marcedit_cn.bundled import SAMPLE
from marcedit_cn.document.document import Document
from marcedit_cn.document.settings import Settings
from marcedit_cn.ui.batch.preview import PreviewModel
from marcedit_cn.ui.batch.review_model import ReviewModel
from marcedit_cn.ui.dialogs.changes import ChangesModel
from marcedit_cn.ui.form.item_model import ItemModel
from marcedit_cn.ui.form.number_list import NumberModel
from marcedit_cn.ui.form.subfield_model import SubfieldModel
from marcedit_cn.ui.labels.label_models import LabelModel, SkippedModel
from marcedit_cn.ui.labels.locations_form import LocationModel
from marcedit_cn.ui.page.record_list import RecordListModel
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.state.preferences import Preferences
from marcedit_cn.ui.supply.offers_model import OffersModel
from marcedit_cn.ui.tasks.preview import TaskPreviewModel
from marcedit_cn.ui.widgets.tables import HeadedModel, RowsModel
from marcedit_cn.workflows.batch import operations, previews
from marcedit_cn.workflows.labels.label import Label, Skipped
from marcedit_cn.workflows.record_list.query import Query
from tests.records import iso


def test_no_model_is_left_out():
    def ours(base):
        return {each for each in base.__subclasses__() if each.__module__.startswith("marcedit_cn")}

    for module in walk_packages(ui.__path__, f"{ui.__name__}."):
        import_module(module.name)
    assert {model for base in QAbstractItemModel.__subclasses__() for model in ours(base)} == {HeadedModel}
    assert ours(HeadedModel) == {
        ChangesModel,
        NumberModel,
        ItemModel,
        LabelModel,
        LocationModel,
        OffersModel,
        PreviewModel,
        RecordListModel,
        ReviewModel,
        RowsModel,
        SkippedModel,
        SubfieldModel,
        TaskPreviewModel,
    }


def test_record_list(qapp, qtmodeltester, make_file):
    document = Document(make_file(*[iso("070 0#$aSF1", "500 ##$a" + "x" * 5000)] * 30))
    with closing(OpenFile(document, Preferences(Settings()))) as file:
        model = RecordListModel(file)
        qtmodeltester.check(model)
        assert model.rowCount() < 30
        document.load()
        model.grow()
        assert model.rowCount() == 30
        model.show(Query("sf1"), array("i", [5, 2]))
        model.forget([2])
        assert (model.summary(1).record_number, model.row_of(7)) == ("3", -1)


def test_subfields(user, qtmodeltester):
    user.start(SAMPLE)
    qtmodeltester.check(model := user.form.model)
    user.press("Ctrl+L", "Ctrl+D")
    assert model.rowCount() == 3
    user.press("Ctrl+K", "Ctrl+K", "Ctrl+K")
    assert [(row.code, row.subfield) for row in model.rows] == [("a", None), ("b", None)]
    user.press("Ctrl+D", "Alt+Right")
    assert model.index(0, 1).data() == "HCl06"


def test_rows(user, qtmodeltester):
    page = user.start(SAMPLE)
    qtmodeltester.check(page.shelf.model)
    user.press("Ctrl+2")
    user.go_to(12)
    user.settle()
    assert page.shelf.model.rows


def test_labels(qtmodeltester):
    labels, skipped = LabelModel(str), SkippedModel(str)
    labels.show([Label(0, "r1", at, "852", "", ["S", str(at)]) for at in range(3)])
    skipped.show([Skipped(None, "391", "Unknown"), Skipped(4, "", "No number")])
    for model in (skipped, labels):
        qtmodeltester.check(model)
    labels.tick([0], False)
    labels.correct(1, [])
    labels.correct(2, ["T"])
    assert ([label.lines for label in labels.chosen()], labels.chosen_count()) == ([["T"]], 1)
    assert [skipped.index(row, 0).data() for row in (0, 1)] == ["", "5"]


def test_preview(qtmodeltester):
    model, rows = PreviewModel("$"), previews.plan(Document(SAMPLE), operations.Derive("050"))
    qtmodeltester.check(model)
    model.show(rows, bytearray(row.ticked for row in rows))
    qtmodeltester.check(model)
    model.tick_all(True)
    assert list(model.ticks) == [not row.change.refused for row in rows]


def test_the_other_numbers(user, qtmodeltester):
    model = user.start(SAMPLE).editor.numbers.numbers
    assert model.rowCount()
    qtmodeltester.check(model)
